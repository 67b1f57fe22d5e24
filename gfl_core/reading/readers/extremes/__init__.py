"""A user's table of annual maxima, or list of peaks over a threshold."""
