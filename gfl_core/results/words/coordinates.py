"""A place's coordinates as text."""


def coordinates_text(lon: float, lat: float) -> str:
    """'48.78° N, 9.18° E'. The letters leave no doubt which is which."""
    lon = (lon + 180) % 360 - 180
    north, east = (f"{round(abs(degrees), 4):.7g}°" for degrees in (lat, lon))
    return f"{north} {'S' if lat < 0 else 'N'}, {east} {'W' if lon < 0 else 'E'}"
