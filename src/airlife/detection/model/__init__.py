"""The mathematics of a detection study. The fit itself is in `mechanics`."""
