"""Tail dependence, and the graphs that say which stations may share a shape."""
