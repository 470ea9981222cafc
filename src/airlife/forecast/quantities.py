"""The quantities of a `forecast`. `{age}` is the unit of the lives, and `{time}` the horizon's."""

from airlife.content.life_words import PLAIN_HEADINGS
from airlife.core.quantity import Quantities

QUANTITIES = Quantities(
    {
        "distribution": "Law",
        "time": ("Time from now", "{time}"),
        "expected_cracks": "Expected cracks",
        "already_cracked": "Of these, there already but unseen",
        "chance_of_any_crack": "Chance of at least one crack",
        "mode": "Mode",
        "expected_so_far": "Expected so far",
        "cracks_seen": "Seen",
        "location": "Location",
        "scale": "Scale",
        "aic": "AIC",
        "shape": PLAIN_HEADINGS["shape"],
        **{
            name: (PLAIN_HEADINGS[name], "{age}")
            for name in ("b10_life", "median_life", "characteristic_life")
        },
        "tail": "Tail",
        "aircraft": "Aircraft",
        "age": ("Age", "{age}"),
        "age_at_horizon": ("Age at horizon", "{age}"),
        "last_known_clear": ("Last known clear", "{age}"),
        "unexplained_life": ("Age that is unexplained", "{age}"),
        "severity": "Severity",
        "crack_risk": "Risk of a crack",
    }
)
