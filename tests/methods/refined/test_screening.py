"""Refined with many predictors and few rows."""

import numpy as np
import pytest
from helpers import ar
from numpy.testing import assert_allclose

import tssdr

RNG = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def wide(seed, has_factors):
    rng = RNG(seed)
    x, f = rng.standard_normal((400, 50)), ar(rng.standard_normal((400, 6)), 0.5)
    if has_factors:
        x += f @ rng.standard_normal((6, 50))
    mean = f[:, 0] * (f[:, 1] + f[:, 2] + 1) if has_factors else x[:, 0]
    return np.roll(mean, 1) + rng.standard_normal(400), x


@pytest.mark.parametrize("has_factors", [False, True])
def test_with_many_predictors_refined_beats_the_mean(has_factors):
    for seed in range(10):
        y, x = wide(seed, has_factors)
        errors = tssdr.Refined(1).fit(y[:200], x[:200]).predict(x, y)[-200:] - y[200:]
        assert np.sqrt(np.mean(errors**2)) < y[200:].std()


@pytest.mark.parametrize("seed", range(4))
def test_with_many_predictors_both_versions_of_refined_agree(seed):
    y, x = (values[:200] for values in wide(seed, True))
    fast, plain = (
        tssdr.rolling_forecast(y, x, tssdr.Refined(2), test_size=2, refit=3, engine=engine)
        for engine in ("fast", "plain")
    )
    assert_allclose(fast.forecasts, plain.forecasts, atol=1e-6)
