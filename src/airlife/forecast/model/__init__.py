"""The mathematics of a forecast."""
