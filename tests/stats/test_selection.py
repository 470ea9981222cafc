import math

import pytest

from airlife.stats.selection import aic, is_supported


def test_a_further_parameter_must_raise_the_log_likelihood_by_one():
    assert aic(-20.5, 2) == 45
    assert aic(-19.5, 3) == 45


@pytest.mark.parametrize("best", [-300.0, 0.0, 45.0])
@pytest.mark.parametrize(
    ("excess", "supported"), [(0, True), (10, True), (10.001, False), (math.inf, False)]
)
def test_a_model_is_supported_within_ten_of_the_best(best, excess, supported):
    assert is_supported(best + excess, best) == supported
