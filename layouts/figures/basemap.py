"""Map styles. The bundled one makes no outside request; tiles are the user's choice."""

from functools import cache
from pathlib import Path
from typing import Any

from gfl_core.records.towns import TOWNS_CREDIT
from gfl_core.results.maps.palette import COAST, LAND, RIVER, STATE_BORDER, WATER
from gfl_core.support.environment import url_prefix

BASEMAPS = {
    "outline": "Outline (offline)",
    "streets": "Streets (online)",
    "terrain": "Terrain (online)",
}
_OSM = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
_TILES = {
    "streets": ("https://tile.openstreetmap.org/{z}/{x}/{y}.png", _OSM),
    "terrain": (
        "https://tile.opentopomap.org/{z}/{x}/{y}.png",
        f'{_OSM}, SRTM | © <a href="https://opentopomap.org">OpenTopoMap</a> (CC-BY-SA)',
    ),
}
TILE_ORIGINS = tuple(url.partition("/{z}")[0] for url, _ in _TILES.values())
_OUTLINES: tuple[tuple[str, str, dict[str, Any]], ...] = (
    ("countries", "fill", {"fill-color": LAND, "fill-antialias": False}),
    ("lakes", "fill", {"fill-color": WATER}),
    ("rivers", "line", {"line-color": RIVER, "line-width": 1}),
    ("states", "line", {"line-color": STATE_BORDER, "line-width": 0.8}),
    ("countries", "line", {"line-color": COAST, "line-width": 0.8}),
)


def map_style(basemap: str, asset_url: str, towns: bool = False) -> dict[str, Any]:
    """A MapLibre style without glyphs or sprites, which would come from a CDN."""
    outline_credit = f"Natural Earth | {TOWNS_CREDIT}" if towns else "Natural Earth"
    sources: dict[str, Any] = {
        name: {
            "type": "geojson",
            "data": f"{asset_url}/{name}.json?m={_changed_at(name)}",
            "attribution": outline_credit,
            # In pixels. Fewer corners and less overlap make each frame cheaper.
            "tolerance": 0.7,
            "buffer": 8,
        }
        for name, _, _ in _OUTLINES
    }
    layers: list[dict[str, Any]] = [
        {"id": "sea", "type": "background", "paint": {"background-color": WATER}},
        *(
            {"id": f"{name}-{kind}", "type": kind, "source": name, "paint": paint}
            for name, kind, paint in _OUTLINES
        ),
    ]
    if basemap in _TILES:
        url, credit = _TILES[basemap]
        sources["tiles"] = {
            "type": "raster",
            "tiles": [url],
            "tileSize": 256,
            "maxzoom": 16,
            "attribution": credit,
        }
        faded = {"raster-opacity": 0.75, "raster-saturation": -0.5}
        layers.append({"id": "tiles", "type": "raster", "source": "tiles", "paint": faded})
    at_once = {"duration": 0, "delay": 0}
    return {
        "version": 8,
        "id": basemap,
        "transition": at_once,
        "sources": sources,
        "layers": layers,
    }


def main_map_style(basemap: str) -> dict[str, Any]:
    return map_style(basemap, f"{url_prefix()}assets/basemap", towns=True)


@cache
def _changed_at(name: str) -> int:
    """With this in its address, the browser keeps the file."""
    return int((Path(__file__).parents[2] / "assets" / "basemap" / f"{name}.json").stat().st_mtime)
