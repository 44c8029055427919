"""The test against a rival, and the interval."""

import numpy as np
import pytest
from scipy import signal

from tssdr.forecast import scores

RNG = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


@pytest.mark.parametrize("horizon", [1, 4])
def test_the_diebold_mariano_test_has_its_level(horizon):
    errors = signal.lfilter(np.ones(horizon), [1], RNG(horizon).standard_normal((800, 3, 110)))[
        ..., 10:
    ]
    p_values = [scores.diebold_mariano(common, a, b, horizon) for common, a, b in errors]
    assert 0.03 < np.mean(np.less(p_values, 0.05)) < (0.07 if horizon == 1 else 0.10)


@pytest.mark.parametrize("count", [8, 20, 100])
def test_the_interval_covers(count):
    errors = RNG(count).standard_t(100 if count < 19 else 3, (3000, count + 1))
    covered = [abs(row[-1]) <= scores.half_width(row[:-1]) for row in errors]
    assert np.mean(covered) == pytest.approx(0.95, abs=0.012)
