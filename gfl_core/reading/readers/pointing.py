"""Which of the user's pointers are meant for a table: those that name its own columns.

One upload may hold files of several kinds, and a pointer must not upset those of another.
"""

import re
from dataclasses import replace
from typing import Any

from gfl_core.reading.options import ReadOptions
from gfl_core.reading.readers.vocabulary import clean
from gfl_core.support.messages import InputError

_SHARED_WITH_STATION_TABLES = ("id", "name", "lon", "lat")


def is_pointed(options: ReadOptions) -> bool:
    return options != unpointed(options)


def unpointed(options: ReadOptions) -> ReadOptions:
    if options.header_row is None and not (options.layout or options.role or options.where):
        return options
    return replace(options, header_row=None, layout=None, role=(), where=())


def pointed_titles(options: ReadOptions) -> set[str]:
    """Those that are no numbers, such as #3."""
    return {
        title for title in (*options.roles, *options.filters) if not re.fullmatch("#[0-9]+", title)
    }


def as_far_as_they_fit(options: ReadOptions, rows: list[list[str]]) -> ReadOptions:
    """Header row, layout and numbered columns hold only where a row has all the titles named."""
    titles = pointed_titles(options)
    own = {t for t in titles if options.roles.get(t) not in _SHARED_WITH_STATION_TABLES} or titles
    if not own or any(own <= set(map(clean, cells)) for cells in rows):
        return options

    def titled(pairs: dict[str, str]) -> dict[str, str]:
        return {title: value for title, value in pairs.items() if title in titles}

    by_title: Any = {"role": titled(options.roles), "where": titled(options.filters)}
    return replace(unpointed(options), **by_title)


def pointed_header(rows: list[list[str]], options: ReadOptions) -> int | None:
    """The line from 0 that the user names; in a like file with more lines above, the like one."""
    if not options.header_row:
        return None
    titles, line = pointed_titles(options), options.header_row - 1
    found = [at for at, cells in enumerate(rows) if titles & set(map(clean, cells))]
    if found and line not in found:
        return found[0]
    if line >= len(rows) or not any(rows[line]):
        raise InputError(
            f"Row {options.header_row} is empty, so it is not the header. Name another."
        )
    return line
