"""The handbook's worked examples, for the tests of both kinds that follow its flow."""

import csv
import math
from functools import cache

import numpy as np
import pytest

from airlife.stats.handbook.coupons import Coupons
from tests.support import reference_file


@cache
def example(number):
    """The conditions of CMH-17-1G's data set 8.3.11.1.1 or 8.3.11.1.2."""
    with reference_file(f"cmh17_example_8_3_11_1_{number}.csv").open() as file:
        _, *rows = csv.reader(file)
    conditions = {}
    for name in dict.fromkeys(row[0] for row in rows):
        batches, strengths = np.array([row[1:] for row in rows if row[0] == name], dtype=float).T
        conditions[name] = Coupons.of(strengths, batches)
    return conditions


def assert_equations_hold(section, values):
    """Work out the first equations as a checker would, from their printed numbers."""
    assert len(section.equations) >= len(values)
    for equation, value in zip(section.equations, values, strict=False):
        text = equation.worked.split(": ")[-1].split(" = ")[0].replace(",", "")
        text = text.replace("−", "-").replace("×", "*").replace("^", "**")
        assert eval(text, {"exp": math.exp}) == pytest.approx(value, rel=1e-4), equation
