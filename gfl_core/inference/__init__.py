"""Return levels and their intervals."""
