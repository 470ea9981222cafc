"""The publications that a `safe_life` study may cite, beside the project's sources."""

REFERENCES = {
    "Turnbull (1976)": (
        "Turnbull, B. W. (1976). The empirical distribution function with arbitrarily grouped, "
        "censored and truncated data. Journal of the Royal Statistical Society B 38(3), 290–295."
    ),
    "FAA (2005)": (
        "FAA (2005). Fatigue, fail-safe, and damage tolerance evaluation of metallic structure for "
        "normal, utility, acrobatic, and commuter category airplanes. Advisory Circular 23-13A."
    ),
}
