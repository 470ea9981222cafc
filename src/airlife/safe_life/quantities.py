"""The label and the unit of each quantity that a `safe_life` study states."""

from airlife.content.life_words import PLAIN_HEADINGS
from airlife.core.quantity import Quantities

_LIFE, _LOG_LIFE = "{time}", "ln({time})"

QUANTITIES = Quantities(
    {
        "distribution": "Distribution",
        "life": ("Life", _LIFE),
        "last_clear": ("Last clear", _LIFE),
        "entry": ("Entry", _LIFE),
        "equivalent_life": ("Equivalent life", _LIFE),
        "articles": "Articles",
        "failures": "Failures",
        "safe_life": ("Safe life", _LIFE),
        "favoured_life": ("Safe life under the favoured law", _LIFE),
        "group_safe_life": ("Governing safe life", _LIFE),
        "mode_safe_life": ("Safe life if alone", _LIFE),
        "competing_life": ("Safe life of the competing modes", _LIFE),
        "unexplained_life": ("Age that is unexplained", _LIFE),
        "safe_life_without": ("Safe life from the other lives alone", _LIFE),
        "mode_risk": "Risk at the competing life",
        "scatter_factor": "Scatter factor",
        "plug_in_life": ("Plug-in life", _LIFE),
        "plug_in_risk": "Its true risk",
        "shown_life": ("Life shown", _LIFE),
        "acceptance_factor": "Factor t₂",
        "test_time": ("Time without failure", _LIFE),
        "planned_factor": "Factor η on the shortest life",
        "faa_life": ("Life by the FAA's factor", _LIFE),
        "risk": "Risk",
        "mean_income": ("Mean income", _LIFE),
        "economic_life": ("Economic life", _LIFE),
        "economic_income": ("Its mean income", _LIFE),
        "plug_in_economic_life": ("Plug-in economic life", _LIFE),
        "plug_in_economic_income": ("Its plug-in income", _LIFE),
        "conditional_bound": ("Conditional", _LIFE),
        "pivotal_bound": ("Pivotal", _LIFE),
        "pivotal_factor": "Factor t₁",
        "linear_bound": ("Linear", _LIFE),
        "linear_factor": "Factor ν",
        "shortest_life_bound": ("Shortest-life", _LIFE),
        "shortest_life_factor": "Factor η",
        "uncorrected_bound": ("Conditional, before correction", _LIFE),
        "scale": "Scale",
        **{
            name: (label, _LIFE) if name.endswith("life") else label
            for name, label in PLAIN_HEADINGS.items()
        },
    }
)
# A table stores a location with its unit. As a finding it has always had none.
LOCATIONS = dict.fromkeys(
    ("location", "location_low", "location_high", "unbiased_location", "location_at_common_scale"),
    ("Location", _LOG_LIFE),
)
