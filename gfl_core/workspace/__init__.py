"""Stored data sets and exports."""
