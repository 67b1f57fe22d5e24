"""Distances on the globe."""

import numpy as np

from gfl_core.support.arrays import Floats

EARTH_KM = 6371.0088


def in_space(lon: Floats, lat: Floats) -> Floats:
    """Straight lines through the globe keep the order of distances, and know no date line."""
    east, north = np.radians(lon), np.radians(lat)
    ring = np.cos(north)
    unit: Floats = np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)])
    return EARTH_KM * unit


def arc_km(chord: Floats) -> Floats:
    """Along the surface, from the straight line's length."""
    return 2 * EARTH_KM * np.arcsin(np.minimum(chord / (2 * EARTH_KM), 1))
