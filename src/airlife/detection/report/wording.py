"""The words for models, bounds and sizes."""

import math

from airlife.content.numbers import MISSING, number, up, with_unit
from airlife.detection.model.bounds import cut_off
from airlife.detection.model.names import BoundName
from airlife.mechanics.detection_trials import PodModel

_RESPONSES = {"logit": "logit", "probit": "probit", "signal": "signal", "log_signal": "log signal"}


def model_label(name: str) -> str:
    response, _, scale = name.rpartition("_")
    return f"{_RESPONSES[response]} on {'log size' if scale == 'log' else 'size'}"


def bound_label(bound: BoundName) -> str:
    if (limit := cut_off(bound)) is None:
        return "the delta method"
    return f"the likelihood ratio, with a cut-off of {number(limit)}"


def size_text(size: float, is_bound: bool = False) -> str:
    """A bound rounds up. A size that does not exist is a dash."""
    if not 0 < size < math.inf:
        return MISSING
    return up(size, 4) if is_bound else number(size)


def size_in(size: float, unit: str, is_bound: bool = False) -> str:
    return with_unit(size_text(size, is_bound), unit)


def percent(chance: float, digits: int = 3) -> str:
    return f"{number(round(100 * chance, 6), digits)}%"


def size_term(model: PodModel, symbol: str = "a") -> str:
    return f"ln {symbol}" if model.log_size else symbol
