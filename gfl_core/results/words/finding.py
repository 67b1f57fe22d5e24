"""A doubt about a station's data."""

from typing import NamedTuple

WORLD_RECORD = "beyond the world record"


class Finding(NamedTuple):
    """`dates` are the days to leave out to be rid of it; none if it concerns the whole station."""

    station: str
    kind: str
    text: str
    dates: tuple[str, ...] = ()
