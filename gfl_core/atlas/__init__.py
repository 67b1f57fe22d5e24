"""Levels at any place: level, spread and shape, pooled across space."""
