"""The Diagnostics tab's figures, one file for one or two topics."""
