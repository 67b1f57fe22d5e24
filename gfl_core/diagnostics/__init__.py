"""What the fit would be under other settings, for the Diagnostics tab."""
