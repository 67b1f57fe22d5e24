"""A fit as tables."""
