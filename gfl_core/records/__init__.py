"""Daily values and their stations."""
