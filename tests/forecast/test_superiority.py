"""The test of superior predictive ability, against theory."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal, stats

from tssdr.forecast.superiority import gains_over

RNG = np.random.default_rng


@given(st.integers(0, 999), st.floats(0.5, 1.2))
def test_with_one_rival_it_is_the_paired_t_test_and_the_interval_agrees(seed, scale):
    first, second = RNG(seed).standard_normal((2, 80)) * [[1], [scale]]
    gains = gains_over(first, second[None], 1)
    expected = stats.ttest_rel(first**2, second**2, alternative="greater").pvalue
    assert gains.p_value == pytest.approx(expected, abs=0.01)
    assert gains.low[0] < gains.gain[0] < gains.high[0]
    assert abs(expected - 0.05) < 0.01 or (gains.low[0] > 0) == (expected < 0.05)


@pytest.mark.parametrize(("horizon", "df"), [(1, 1000), (1, 5), (3, 1000)])
def test_the_best_of_equal_rivals_wins_about_one_time_in_twenty(horizon, df):
    noise = stats.t(df).rvs((300, 6, 160), RNG(1))
    errors = signal.lfilter(np.ones(horizon), [1], noise + 2 * noise[:, :1])[:, 1:, 10:]
    wins = [gains_over(each[0], each[1:], horizon).p_value < 0.05 for each in errors]
    assert 0.01 <= np.mean(wins) <= 0.09


def test_the_interval_covers_the_true_gain():
    noise = RNG(2).standard_normal((300, 2, 150))
    found = [gains_over(a + 0.75 * b, a[None], 1) for a, b in noise]  # RMSEs of 1.25 and 1
    assert np.mean([g.low[0] < 0.2 < g.high[0] for g in found]) == pytest.approx(0.9, abs=0.05)


def test_a_wild_or_an_equal_rival_changes_nothing():
    a, b = RNG(3).standard_normal((2, 100))
    alone = gains_over(a + b, a[None], 1)
    among = gains_over(a + b, np.array([a, a + b, np.append(a[1:], 1e150)]), 1)
    assert (among.gain[0], among.p_value) == pytest.approx((alone.gain[0], alone.p_value), abs=1e-3)
