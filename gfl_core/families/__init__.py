"""The distributions that can be fitted, one file each."""
