"""What the report calls each model, and where it comes from."""

from airlife.content.numbers import number

TITLES: dict[str, str] = {
    "osmm": "one-step Markov",
    "bmm": "binomial Markov",
    "plastic": "matrix plasticity",
    "basquin": "Basquin line",
    "rfl": "random fatigue limit",
    "local_zone": "local zone",
}
PARAMONOV = "Paramonov, Kuznetsov and Kleinhofs (2011)"
SOURCES = {
    "osmm": f"{PARAMONOV}, section 4.2.1, with start values from section 4.3",
    "bmm": f"{PARAMONOV}, section 4.2.2",
    "plastic": f"{PARAMONOV}, section 4.5.1",
    "basquin": "ln(life) is linear in ln(stress), with constant scatter",
    "rfl": "Pascual and Meeker (1999)",
    "local_zone": "Turko (2013), eqs. 4.14, 4.17 and 4.18",
}


def quantile_label(probability: float) -> str:
    return f"{number(probability, 3)} quantile"
