import pytest

from tests.crack_growth.examples import PANEL
from tests.kinds.sense import drawn


@pytest.fixture
def run(tmp_path):
    return lambda keys={}, **datasets: drawn(PANEL | keys, **datasets).run(tmp_path)
