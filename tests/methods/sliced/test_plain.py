"""Properties that theory gives the estimators."""

from itertools import product

import numpy as np
import pytest
from helpers import series, signs_aligned, simulated
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import sqrtm
from scipy.stats import ortho_group

import tssdr
from tssdr.methods.sliced.plain import joint_diagonalize
from tssdr.methods.sliced.selection import select_terms
from tssdr.methods.sliced.slicing import slice_labels
from tssdr.methods.sliced.whitening import inverse_root

generators = st.integers(0, 2**32).map(np.random.default_rng)
METHODS = [tssdr.TSAVE(), tssdr.TSIR(), tssdr.TSSH(), tssdr.VectorizedSIR(), tssdr.VectorizedSAVE()]


@pytest.mark.parametrize("method", METHODS, ids=repr)
@given(generators)
def test_affine_equivariance(method, rng):
    y, x = series("low", "E", 2000)
    mixing = ortho_group.rvs(4, random_state=rng) * rng.uniform(0.1, 10, 4)
    before, after = method.fit(y, x), method.fit(y, x @ mixing.T + rng.normal(0, 100, 4))
    leading = before.components.T[:1]
    assert_allclose(signs_aligned(after.components.T[:1], leading), leading, atol=1e-4)
    assert_allclose(after.L[:, 0], before.L[:, 0], atol=1e-5)


@pytest.mark.parametrize("method", METHODS, ids=repr)
def test_components_are_white_and_l_is_ordered(method):
    fit = method.fit(*simulated("high", "B", 1000)[:2])
    assert_allclose(np.cov(fit.components.T), np.eye(len(fit.unmixing)), atol=1e-9)
    assert fit.L.sum() == pytest.approx(1)
    assert (np.diff(fit.L.sum(axis=0)) <= 0).all()


def test_only_the_order_of_the_response_matters():
    y, x = series("low", "B", 500)
    assert_array_equal(tssdr.TSSH().fit(np.exp(y), x).L, tssdr.TSSH().fit(y, x).L)


@pytest.mark.parametrize(("weight", "pure"), [(0, tssdr.TSIR(10)), (1, tssdr.TSAVE(2))])
def test_the_ends_of_the_hybrid(weight, pure):
    y, x = series("low", "E", 500)
    assert_allclose(tssdr.TSSH(weight=weight).fit(y, x).L, pure.fit(y, x).L)


@given(generators, st.integers(2, 6))
def test_jacobi_recovers_a_common_eigenbasis(rng, p):
    basis = ortho_group.rvs(p, random_state=rng)
    rotation, _, converged = joint_diagonalize(basis * rng.standard_normal((5, 1, p)) @ basis.T)
    assert converged
    assert_allclose(np.abs(rotation @ basis).max(axis=1), 1, atol=1e-9)


@given(generators)
def test_whitening_is_the_symmetric_inverse_root(rng):
    x = rng.standard_normal((50, 3)) * [0.1, 1, 10]
    assert_allclose(inverse_root(x), np.linalg.inv(sqrtm(np.cov(x.T))), atol=1e-9)


@given(generators, st.sampled_from([2, 4, 8]), st.integers(30, 90))
def test_slices_are_cut_at_interpolated_quantiles(rng, slices, size):
    y = rng.integers(0, 25, size).astype(float)
    cuts = np.quantile(y, np.arange(1, slices) / slices)
    assert_array_equal(slice_labels(y, slices), (y[:, None] > cuts).sum(axis=1))


def test_few_distinct_values_get_a_slice_each():
    assert slice_labels(np.array([7, 7, 7, 7, 7, 7, 2, 9]), 3).tolist() == [1] * 6 + [0, 2]


@given(generators, st.floats(0.05, 0.99))
def test_selections_against_exhaustive_search(rng, threshold):
    L, lags = rng.dirichlet(np.full(12, 0.5)).reshape(4, 3), (1, 2, 3, 4)
    blocks = [(k, s) for k, s in product((1, 2, 3), lags) if L[:s, :k].sum() >= threshold]
    expected = {
        "all_lags": min(block for block in blocks if block[1] == 4),
        "all_sources": min(block for block in blocks if block[0] == 3),
        "rectangle": min(blocks, key=lambda b: (b[0] * b[1], -L[: b[1], : b[0]].sum())),
    }
    for strategy, (k, s) in expected.items():
        assert select_terms(L, lags, strategy, threshold) == list(
            product(range(1, k + 1), lags[:s])
        )
    shares = [L[lag - 1, i - 1] for i, lag in select_terms(L, lags, "biggest", threshold)]
    assert shares == sorted(L.ravel(), reverse=True)[: len(shares)]
    assert sum(shares[:-1]) < threshold <= sum(shares)
