"""The ranges within which the mathematics holds. The settings import this, so it loads nothing."""

# Below these flexures the laws are all but lognormal; above them their likelihoods are multimodal.
FLEXURES = (0.05, 1.5)
SMALLEST_RISK = 1e-30
