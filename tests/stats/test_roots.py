import math

import pytest

from airlife.errors import NoEstimateError
from airlife.stats.roots import rising_root


@pytest.mark.parametrize("root", [-1e9, -3.0, 0.0, 0.25, 1.0, 7e5])
def test_the_root_is_found_on_either_side_and_no_point_is_evaluated_twice(root):
    seen = []

    def function(x):
        seen.append(x)
        return math.asinh(x - root)

    assert rising_root(function, 0.0, 1.0, tolerance=1e-9) == pytest.approx(root, 1e-14, 1e-9)
    assert len(seen) == len(set(seen))


@pytest.mark.parametrize(
    ("root", "expected"), [(-6, -math.inf), (-5, -5), (-4.5, -4.5), (2, 2), (2.1, math.inf)]
)
def test_the_search_stays_within_its_limits_and_a_root_beyond_them_is_infinite(root, expected):
    def function(x):
        assert -5 <= x <= 2
        return x - root

    assert rising_root(function, 0, 1, tolerance=1e-9, low=-5, high=2) == pytest.approx(expected)


def test_a_start_at_the_limit_is_allowed():
    assert rising_root(lambda x: x - 1, 0.0, 1.0, tolerance=1e-9, high=0.0) == math.inf


@pytest.mark.parametrize("growth", [1.0, 2.0])
def test_a_function_that_never_crosses_zero_ends_the_search(growth):
    with pytest.raises(NoEstimateError, match="did not converge"):
        rising_root(lambda x: -1.0, 0.0, 1.0, tolerance=1e-9, growth=growth)


def test_nan_is_not_taken_for_a_crossing():
    with pytest.raises(NoEstimateError, match="could not be computed"):
        rising_root(lambda x: -1.0 if x < 2 else math.nan, 0.0, 1.0, tolerance=1e-9)
