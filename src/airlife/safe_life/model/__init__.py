"""The mathematics of a safe life, on arrays of ln(life)."""
