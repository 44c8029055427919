"""The lag matrices that go beyond the paper."""

import numpy as np
import pytest
from helpers import series
from numpy.testing import assert_allclose
from statsmodels.regression.dimred import SAVE

import tssdr
from tssdr.methods.sliced import hybrids, moments
from tssdr.methods.sliced.slicing import slice_labels

pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def test_tcsave_is_statsmodels_corrected_save():
    y, x = series("high", "B", 505)
    y, x = y[5:], x[:-5] - x[:-5].mean(axis=0)
    expected = SAVE(y, x, bc=True).fit(slice_n=25)
    z = x @ np.linalg.inv(np.linalg.cholesky(x.T @ x / 500)).T
    assert_allclose(np.linalg.eigvalsh(hybrids.csave(z, slice_labels(y, 20)))[::-1], expected.eigs)


def test_in_small_slices_of_noise_csave_has_a_third_of_saves_bias():
    p, c = 3, 10
    z, labels = np.random.default_rng(0).standard_normal((100_000, p)), np.arange(100_000) // c
    bias, fourth = (p + 1) / (c - 1), (p + 2) * (1 - 1 / c) ** 2  # Wishart and Gaussian moments
    left = (c * (c - 1) * (1 + bias) - (c - 1) * fourth) / ((c - 1) ** 2 + 1) - 1
    assert_allclose(moments.save(z, labels), np.eye(p) * bias, atol=0.02)
    assert_allclose(hybrids.csave(z, labels), np.eye(p) * left, atol=0.02)


def test_tsirii_has_the_moments_of_a_half_normal():
    z = np.random.default_rng(0).standard_normal((400_000, 2))
    by_sign, by_size = slice_labels(z[:, 0], 2), slice_labels(np.abs(z[:, 0]), 2)
    assert_allclose(hybrids.squared_sir(z, by_sign), np.diag([(2 / np.pi) ** 2, 0]), atol=0.01)
    assert_allclose(hybrids.sir_ii(z, by_sign), 0, atol=0.01)
    gap = 4 * 0.67449 * 0.31778  # E(z^2 | |z| > q) - 1 is 4 q phi(q), at the median q of |z|
    assert_allclose(hybrids.sir_ii(z, by_size), np.diag([gap**2, 0]), atol=0.01)


@pytest.mark.parametrize("method", [tssdr.TCSAVE(), tssdr.TSIRII()], ids=repr)
def test_the_new_lag_matrices_find_model_d_in_both_versions(method):
    y, x = series("low", "D", 2000)
    assert method.fit(y, x).select(threshold=1)[:2] == [(1, 5), (2, 1)]
    fast, plain = (
        tssdr.rolling_forecast(y, x, method, test_size=3, engine=e) for e in ("fast", "plain")
    )
    assert_allclose(fast.forecasts, plain.forecasts)
