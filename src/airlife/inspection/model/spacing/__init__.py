"""Where to put a given number of inspections."""
