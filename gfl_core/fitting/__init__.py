"""The pipeline, the choices that it makes, and what it returns."""
