"""The atlas as files: tables of points, grids, and a picture."""
