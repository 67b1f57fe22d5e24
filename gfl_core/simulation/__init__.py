"""Generated networks whose truth is known."""
