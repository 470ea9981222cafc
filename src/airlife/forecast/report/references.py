"""The publications that a `forecast` study may cite, beside the project's sources."""

from airlife.content.life_words import TURNBULL

REFERENCES = TURNBULL | {
    "Abernethy et al. (1983)": (
        "Abernethy, R. B., Breneman, J. E., Medlin, C. H. and Reinman, G. L. (1983). Weibull "
        "analysis handbook. AFWAL-TR-83-2079, Air Force Wright Aeronautical Laboratories."
    ),
}
