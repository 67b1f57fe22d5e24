"""What every layer may use: arrays, messages, limits, caching and compiling."""
