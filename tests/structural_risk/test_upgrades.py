"""Which released studies the corrections excuse."""

import pytest

from airlife.structural_risk.upgrades import CORRECTIONS
from tests.structural_risk.parts import CRACK_C, INITIATION, PANEL


@pytest.mark.parametrize(
    ("changes", "excused"),
    [
        ({}, False),
        ({"growth": CRACK_C["growth"]}, False),
        ({"growth": {"table": [[0, 0.01], [9000, 0.1], [9100, 1], [20000, 7]]}}, True),
        ({"growth": {"data": "growth"}}, True),
        ({"initiation": INITIATION | {"scale": 2}}, True),
        ({"repair": {"initiation": INITIATION | {"scale": 2}}}, True),
    ],
)
def test_only_a_spurt_or_a_wide_life_excuses_a_moved_risk(changes, excused):
    names = [c.name for c in CORRECTIONS if c.explains("failure_probability", PANEL | changes, 1)]
    assert names == ["crowded_starts"] * excused
