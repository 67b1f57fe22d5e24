"""Every duration, tied to the one that is fitted."""
