"""Settings and crack curves that a study or the library refuses, each with its cause."""

import numpy as np
import pytest

from airlife.errors import AirlifeError, InputError
from airlife.inspection import plan_inspections
from tests.inspection.cracks import (
    GROWTH,
    QUESTION,
)
from tests.inspection.studies import AIRLINE, LIMITED, curves, from_curves
from tests.support import run_study


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"detectable_size": 102.113}, "not below critical_size"),
        ({"growth": GROWTH | {"initial_size": 200}}, "initial_size.*not below"),
        ({"times": [2000, 1000]}, "out of order"),
        ({"times": [1000, 40_000]}, "not before service_life"),
        ({"times": [1000], "in_service": {"age": 2000}}, "not after in_service.age"),
        ({"past_inspections": [1000]}, "give in_service.age"),
        ({"past_inspections": [3000], "in_service": {"age": 2000}}, "beyond in_service.age"),
        ({"design_risk": 0.1}, "not both"),
        ({"failure_probability": None}, "give failure_probability"),
        ({"growth": None}, "either data"),
        ({"detection": 1.5}, "detection"),
        ({"detection": {"median_size": 8}}, "detection.log_sd"),
        ({"spacing": "optimal", "first_inspection": 100}, "needs spacing: equal"),
        ({"growth": GROWTH | {"scatter_estimated": True}}, "under 2 tests"),
        ({"in_service": {"age": 100, "found_crack_size": 30}}, "leaves none"),
        ({"window_margin": 1}, "window_margin"),
        ({"interval_bands": 1}, "needs spacing: programme"),
        ({"spacing": "programme", "interval_bands": 4}, "interval_bands"),
        ({"spacing": "programme", "times": [9000]}, "finds its own times"),
        ({"airline": AIRLINE}, "failure_intensity"),
    ],
)
def test_bad_settings_are_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        run_study(tmp_path, LIMITED | keys)


@pytest.mark.parametrize(
    ("times", "sizes", "message"),
    [
        ([0, 2, 1], [1, 2, 3], r"curves.csv, row \d+: the times .* out of order"),
        ([0, 1, 2], [1, 3, 2], r"curves.csv, row \d+: .* shrinks from 3 to 2"),
        ([0, 1], [1, 2], "too few points"),
        ([0, 1, 2], [2, 2, 2], "does not grow"),
    ],
)
def test_bad_curves_are_refused(tmp_path, times, sizes, message):
    with pytest.raises(InputError, match=message):
        from_curves(tmp_path, [*curves(3), np.array([times, sizes], dtype=float)])


def test_reading_noise_is_tolerated_and_other_units_are_not(tmp_path):
    (noisy,) = curves(1)
    noisy[1, 5] = 0.98 * noisy[1, 4]
    known = {"scatter": {"log_rate_sd": 0.1}}
    assert from_curves(tmp_path, [noisy], **known).value("accepted") == 1
    with pytest.raises(InputError, match=r"units\.length is in"):
        from_curves(tmp_path, [noisy], **known, units={"length": "in"})


@pytest.mark.parametrize(
    ("cracks", "message"),
    [
        ([], "pair"),
        ([([0, 1, 2], [1, 2])], "one positive size"),
        ([([0, 1, np.nan], [1, 2, 3])], "finite"),
        ([([0, 1, 2], [1, 2, 3])] * 3, "no scatter"),
        (GROWTH | {"log_rate_sd": -1}, "log_rate_sd"),
    ],
)
def test_the_library_refuses_bad_cracks(cracks, message):
    with pytest.raises(AirlifeError, match=message):
        plan_inspections(cracks, **QUESTION, failure_probability=0.01)
