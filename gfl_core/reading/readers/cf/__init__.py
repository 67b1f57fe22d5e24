"""CF netCDF station series."""
