"""How often Refined's intervals cover."""

import numpy as np
import pytest
from helpers import ar

import tssdr

RNG = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def test_a_leading_loadings_interval_covers_the_populations_value():
    covered = []
    for noise in RNG(4).standard_normal((100, 1200, 4)):
        x = ar(noise[:, 1:], 0.8)[200:]  # with a standard deviation of 1 / 0.6
        fit = tssdr.Refined(1).fit(3 * np.roll(x[:, 0], 1) + noise[200:, 0], x)
        covered.append(abs(fit.unmixing[0, 0] - 0.6) < 1.96 * fit.standard_errors.iloc[0, 0])
    assert 0.89 <= np.mean(covered) < 1
