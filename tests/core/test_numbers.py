import numpy as np
import pytest

from airlife.content.numbers import down, given, number, up


def parsed(text):
    return float(text.replace(",", "").replace("−", "-"))


def test_lives_never_round_up_and_risks_never_down():
    rng = np.random.default_rng(1)
    for value in rng.choice([-1, 1], 2000) * 10 ** rng.uniform(-15, 15, 2000):
        assert parsed(down(value)) <= value <= parsed(up(value))
        assert parsed(down(value)) == pytest.approx(value, rel=1e-3)
        assert parsed(up(value)) == pytest.approx(value, rel=1e-2)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (down(11157.6), "11,150"),
        (up(0.0500001), "0.0501"),
        (up(0.1 + 0.2), "0.3"),
        (down(0.3 - 0.1), "0.2"),
        (up(3.038e-5), "3.04e−5"),
        (number(20913.4, error=260), "20,900"),
        (down(20993.4, error=2600), "20,000"),
        (number(None), "–"),
        (number(float("inf")), "∞"),
        (given(102.113), "102.113"),
        (number(np.int64(12)), "12"),
    ],
)
def test_text(text, expected):
    assert text == expected
