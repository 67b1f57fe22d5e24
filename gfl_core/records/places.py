"""Named points on the globe."""

from dataclasses import dataclass

from gfl_core.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Places:
    """`lon` and `lat` are (places,) degrees on WGS 84."""

    ids: tuple[str, ...]
    lon: Floats
    lat: Floats
