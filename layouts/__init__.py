"""Pure functions from results to components."""
