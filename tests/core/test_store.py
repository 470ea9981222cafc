import numpy as np
import pytest

from airlife.core.findings import Finding, findings_table
from airlife.errors import AirlifeError, NoEstimateError
from airlife.storage import store


def test_values_come_back_as_they_were_saved(tmp_path):
    value = {
        "finding": Finding(quantity="life", value=1e-300, method="Fit"),
        (1.5, "key"): (None, True, 2**60 + 1, -np.inf, "", ("a", "b"), (), {}),
        7: {"b": 1, "a": 2},
    }
    store.save(tmp_path / "value.parquet", value)
    assert repr(store.load(tmp_path / "value.parquet", dict)) == repr(value)


@pytest.mark.parametrize(
    "array",
    [
        np.array([[0.1, np.nan], [np.inf, -0.0]]),
        np.array([True, False]),
        np.zeros((0, 3)),
        np.arange(6, dtype=np.int32).reshape(2, 3).T,
        np.array(["ä", "=1"], dtype=object),
    ],
)
def test_arrays_keep_their_shape_and_type(tmp_path, array):
    store.save(tmp_path / "array.parquet", array)
    np.testing.assert_array_equal(
        store.load(tmp_path / "array.parquet", np.ndarray), array, strict=True
    )


def test_reading_a_failed_stage_raises_its_error(tmp_path):
    store.write_failure(tmp_path / "failed.parquet", "no failures")
    with pytest.raises(AirlifeError, match="no failures"):
        store.load(tmp_path / "failed.parquet", dict)


def test_findings_are_numbers_and_are_stated_once():
    with pytest.raises(NoEstimateError, match="life"):
        findings_table([Finding(quantity="life", value=np.nan, method="Fit")])
    with pytest.raises(RuntimeError, match="2 times"):
        findings_table([Finding(quantity="life", value=v, method="Fit") for v in (1, 2)])
