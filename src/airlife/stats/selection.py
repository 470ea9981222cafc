"""Choosing among fitted models by Akaike's information criterion."""

# A model whose AIC exceeds the best by more than this has essentially no support.
REJECTING_AIC = 10.0


def aic(log_likelihood: float, parameters: int) -> float:
    return 2 * parameters - 2 * log_likelihood


def is_supported(own_aic: float, best_aic: float) -> bool:
    return own_aic - best_aic <= REJECTING_AIC
