"""The unit of values finer than a day: a depth, or an intensity."""

import re

from gfl_core.reading.options import Question
from gfl_core.reading.readers import vocabulary
from gfl_core.reading.readers.csv_table import CsvTable
from gfl_core.reading.readers.tables.layout import Layout
from gfl_core.reading.readers.tables.preamble import stated_unit
from gfl_core.records.units import RAIN_UNITS, flow_is_not_summed, split_any_unit, step_unit_named
from gfl_core.support.messages import listed, quoted

_INTENSITY = re.compile(r"(?i)intensi\w*|(?<![a-z])rate\b|(mm|in) ?(/|per) ?(h|hr|hour|min)\b")


def unit_of_steps(table: CsvTable, layout: Layout, cells: set[str]) -> str | None:
    """From the titles, a row of units, the `cells` of a column of them, or the lines above."""
    titles = [table.header[at] for at in layout.all("value")]
    texts = cells | {table.units[at] for at in layout.all("value") if at < len(table.units)}
    stated = {split_any_unit(title)[1] or title * bool(step_unit_named(title)) for title in titles}
    if layout.kind == "long" or any(map(step_unit_named, stated)):
        texts |= stated
    texts = {text for text in texts if text.strip("-–[]() ")}
    units, said = set(map(step_unit_named, texts)), table.options.unit
    if len(units) > 1:
        raise table.error(f"it mixes units ({listed(sorted(texts))}). Convert all to one.")
    unit = next(iter(units), None)
    of_water = layout.kind == "long" and vocabulary.mentions_water(titles[0])
    if of_water and not (unit or said or vocabulary.mentions_rain(titles[0])):
        raise flow_is_not_summed(table.name)
    if unit or said:
        return unit
    if texts:
        problem = f"the unit {quoted(max(texts).strip('()[] '))} is not one of rain. Which is it?"
    elif hint := _INTENSITY.search(" ".join([*titles, table.preamble])):
        problem = f"it mentions {quoted(hint[0])}. Are the values depths or intensities?"
    else:
        return stated_unit(table, titles[0])
    raise Question(f"{table.name}: {problem}", "unit", {unit: unit for unit in RAIN_UNITS})
