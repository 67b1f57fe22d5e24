"""From records to a sample of extremes: seasons, thresholds, peaks and storms."""
