"""The range over which links are computed. The settings read it, so it imports nothing."""

# The scales of a fibre's ln(strength): Weibull shapes from 100 to 1.
SCALE_RANGE = (0.01, 1.0)
MOST_DEFECTS = 0.9
