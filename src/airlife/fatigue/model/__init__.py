"""The mathematics of S-N curves, on plain arrays."""
