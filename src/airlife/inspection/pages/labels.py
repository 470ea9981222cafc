"""The report's names for things."""

from airlife.content.numbers import down, up
from airlife.inspection.spacing.equal import TIME_DIGITS

_RISK_FLOOR = 1e-18

MODELS = {
    "exponential": "exponential, one parameter",
    "exponential_two_parameter": "exponential, two parameters",
    "power_law": "power law",
    "direct": "read from the curves",
}
SPACINGS = {
    "equal": "equal intervals",
    "first_fixed": "first fixed, then equal",
    "equal_risk": "equal conditional risk",
    "optimal": "optimal times",
}
POLICIES = {
    "continue": "the other aircraft continue as planned",
    "halve_intervals": "the other aircraft halve their remaining intervals",
    "modify_fleet": "the whole fleet is modified, and is safe from then on",
}


def time_text(time: float) -> str:
    return down(time, TIME_DIGITS)


def quantity(text: str, unit: str) -> str:
    """A sentence reads better with a bare number; the assumptions say that no unit is stated."""
    return f"{text} {unit}".rstrip()


def risk_text(risk: float, digits: int = 3, error: float | None = None) -> str:
    """The quadratures do not follow tails beyond the floor, and no decision rests on them."""
    return f"< {up(_RISK_FLOOR)}" if risk < _RISK_FLOOR else up(risk, digits, error)


def per(unit: str) -> str:
    """As in "per flight"."""
    return f"per {unit.removesuffix('s') or 'unit of time'}"
