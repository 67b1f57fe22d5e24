"""Records finer than a day: from stamps to steps, and from steps to daily windows."""
