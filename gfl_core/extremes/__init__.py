"""Thresholds, declustering and the generalised Pareto distribution (GPD)."""
