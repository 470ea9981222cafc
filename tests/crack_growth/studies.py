"""Settings and helpers that the tests of whole studies share."""

import numpy as np

from airlife.crack_growth.report.warnings import warnings
from tests.crack_growth.examples import WALKER, rates

LIFE = 120_269  # of PANEL
FITTED = {"material": {"data": "rates"}, "models": ["paris", "walker"]}
THRESHOLD = WALKER | {"law": "hartman_schijve", "ratio_exponent": None, "toughness": 60}


def simulated(**keys):
    return rates(np.random.default_rng(1), **keys)


def raised(result):
    found = {each.name: each.text for each in warnings(result.outcome)}
    assert all(len(text.split()) <= 50 for text in found.values())
    return found
