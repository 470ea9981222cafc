"""Numbers as text. Lives, inspection times and allowables round down, and risks round up."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal

MISSING = "–"
# A value this close to a round number is that number, spoilt by floating-point arithmetic.
_EXACT_DIGITS = 12


def number(value: float | None, digits: int = 4, error: float | None = None) -> str:
    """Round to nearest, to `digits` significant digits or the fewer that `error` leaves."""
    return _show(value, digits, error, ROUND_HALF_EVEN)


def down(value: float | None, digits: int = 4, error: float | None = None) -> str:
    return _show(value, digits, error, ROUND_FLOOR)


def up(value: float | None, digits: int = 3, error: float | None = None) -> str:
    return _show(value, digits, error, ROUND_CEILING)


def given(value: float | None) -> str:
    """A setting or a measurement, with all the digits it came with."""
    return _show(value, 10, None, ROUND_HALF_EVEN)


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit or '(unit not stated)'}"


def labelled(name: str, unit: str) -> str:
    """The heading of a column or an axis."""
    return f"{name} ({unit or 'unit not stated'})"


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def _show(value: float | None, digits: int, error: float | None, rounding: str) -> str:
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    exact = Decimal(f"{value:.{_EXACT_DIGITS}g}")
    if error and math.isfinite(error):
        known = exact.adjusted() - Decimal(float(error)).adjusted() + 1
        digits = max(1, min(digits, known))
    rounded = Context(prec=digits, rounding=rounding).plus(exact).normalize()
    text = f"{rounded:,f}" if -4 <= rounded.adjusted() < 9 else f"{rounded:e}".replace("+", "")
    return text.replace("-", "−")
