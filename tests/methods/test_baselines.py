"""The linear baselines, against statsmodels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg, ar_select_order

import tssdr

RNG = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


@given(st.integers(0, 999), st.sampled_from([0, 0.4, 0.9]))
def test_the_chosen_order_is_statsmodels(seed, phi):
    noise = RNG(seed).standard_normal((150, 2))
    y = lfilter([1], [1, -phi, 0, phi / 3], noise[:, 0])
    window = y[1:]
    lags = ar_select_order(window, 6, "bic").ar_lags
    expected = AutoReg(window, lags, hold_back=6).fit().forecast(1)[0]
    table = tssdr.compare(y, noise[:, 1], [], lags=6, test_size=1)
    assert table.loc["ar_bic", "next_forecast"] == pytest.approx(expected)
