"""VAR sources, mixing, the response's own past, its noise, and distance, against theory."""

import numpy as np
import pytest
from helpers import cell_of, design_with, drawn, rows_of
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, stats
from statsmodels.tsa.stattools import acf

from tssdr.errors import MissingValuesError
from tssdr.study.simulation.formula import compute, parse
from tssdr.study.simulation.measures import distances

IID = {"sources": [{"count": 2}]}


def own_cell(model, setting=IID, length=40_000):
    names = {"settings": "own", "models": "own", "lengths": length}
    return cell_of(names, settings={"own": setting}, models={"own": model})


def test_a_var_has_the_correlations_of_its_lyapunov_equation():
    A = np.array([[0.5, 0.3], [0, 0.4]])
    x = drawn(own_cell("z1[t-1]", IID | {"var": [A.tolist()]})).x
    covariance = linalg.solve_discrete_lyapunov(A, np.eye(2))
    scale = np.outer(*[np.sqrt(covariance.diagonal())] * 2)
    assert_allclose(np.cov(x.T), covariance / scale, atol=0.02)
    assert_allclose(x[1:].T @ x[:-1] / len(x), A @ covariance / scale, atol=0.02)


def test_a_vars_second_matrix_is_lag_two_and_it_keeps_heavy_tails():
    setting = {"sources": [{"innovations": "t", "df": 5}], "var": [[[0]], [[0.6]]]}
    x = drawn(own_cell("z1[t-1]", setting)).x[:, 0]
    assert_allclose(acf(x, nlags=2)[1:], [0, 0.6], atol=0.02)
    assert stats.kurtosis(x[2:] - 0.6 * x[:-2]) > 2


def test_random_mixing_is_new_in_each_replicate_and_well_conditioned():
    plain, mixed = (own_cell("z1[t-1]", IID | more, 300) for more in ({}, {"mixing": "random"}))
    first, second = (np.linalg.lstsq(drawn(plain, r).x, drawn(mixed, r).x)[0] for r in (1, 2))
    assert not np.allclose(first, second, atol=0.1)
    assert max(map(np.linalg.cond, (first, second))) <= 3
    data = drawn(mixed)
    assert_array_equal(data.y, drawn(plain).y)
    assert_allclose(data.x @ data.directions[0], drawn(plain).x[:, 0])


def test_the_responses_own_past_gives_an_ar_process():
    cell = own_cell("0.6*y[t-1] + z1[t-2]")
    y, x, terms, *_ = drawn(cell)
    assert (cell["oracle"], cell["recovery"]) == (["y[t-1]", "z1[t-2]"], [[2]])
    assert_allclose(acf(y, nlags=3), 0.6 ** np.arange(4), atol=0.02)
    assert y.var() == pytest.approx(2 / (1 - 0.36), rel=0.03)
    assert_array_equal(terms[2:], np.column_stack([y[1:-1], x[:-2, 0]]))


def test_the_response_starts_in_its_stationary_state():
    cell = own_cell("0.99*y[t-1] + 1 + z1[t-1]", length=150)
    assert np.mean([drawn(cell, r).y[0] for r in range(1, 21)]) == pytest.approx(100, abs=10)


def test_an_explosion_is_named():
    cell = own_cell("z1[t-1]", length=300) | {"formula": "1.2*abs(y[t-1]) + z1[t-1]"}
    with pytest.raises(MissingValuesError, match="explodes"):
        drawn(cell)


def noise_of(**noise):
    y, x, *_ = drawn(own_cell({"formula": "z1[t-1]", "noise": noise}))
    return y[1:] - x[:-1, 0], x[:-1]


def test_heavy_tailed_noise_is_student_with_the_given_sd():
    errors, _ = noise_of(sd=2, innovations="t", df=4)
    assert stats.kstest(errors, stats.t(4, scale=2 / np.sqrt(2)).cdf).pvalue > 0.001


def test_outliers_give_a_mixture_of_normals():
    errors, _ = noise_of(sd=0.5, outliers={"share": 0.05, "sd": 10})
    mixture = lambda e: 0.95 * stats.norm.cdf(e, 0, 0.5) + 0.05 * stats.norm.cdf(e, 0, 10)  # noqa: E731
    assert stats.kstest(errors, mixture).pvalue > 0.001
    assert errors.var() == pytest.approx(0.95 * 0.25 + 5, rel=0.1)


def test_a_scale_multiplies_the_noise_and_adds_a_true_direction():
    errors, x = noise_of(scale="exp(z2[t-1]/2)")
    assert stats.kstest(errors / np.exp(x[:, 1] / 2), "norm").pvalue > 0.001
    cell = own_cell({"formula": "0", "noise": {"scale": "exp(z2[t-3])"}})
    assert (cell["oracle"], cell["recovery"], cell["directions"]) == ([], [[3]], [[0, 1]])


def test_a_scale_in_ys_past_gives_an_arch_process():
    y = drawn(own_cell({"formula": "0", "noise": {"scale": "sqrt(0.7 + 0.3*y[t-1]^2)"}})).y
    assert (y.var(), acf(y**2, nlags=1)[1]) == pytest.approx((1, 0.3), abs=0.04)


def test_comparisons_and_extremes():
    z = np.random.default_rng(0).standard_normal((50, 2))
    a, b = z[:-1].T
    formula = "max(z1[t-1], 0) - min(z1[t-1], z2[t-1], 1) + (z1[t-1] > 0) + (0 <= z2[t-1] < 1)"
    expected = a.clip(0) - np.minimum(a, b).clip(None, 1) + (a > 0) + ((b >= 0) & (b < 1))
    assert_allclose(compute(parse(formula), z, 1), expected)
    assert np.isnan(compute(parse("log(z1[t-1]) > 0"), z, 1)[a < 0]).all()


@pytest.mark.parametrize(
    ("formula", "oracle", "recovery"),
    [
        ("max(z1[t-1], 0) + 2*(z2[t-2] > 1)", ["max(z1[t-1], 0)", "z2[t-2] > 1"], [[1], [2]]),
        ("z1[t-1] > z2[t-1]", ["z1[t-1] > z2[t-1]"], [[1]]),
        ("z1[t-1] + 0*z1[t-2]*z2[t-3]", ["z1[t-1]"], [[1]]),
        ("z1[t-1]*(y[t-1] > 0)", ["(y[t-1] > 0)*z1[t-1]"], [[1]]),
    ],
)
def test_the_oracle_and_the_rule_follow(formula, oracle, recovery):
    cell = own_cell(formula)
    assert (cell["oracle"], cell["recovery"]) == (oracle, recovery)


@given(st.integers(0, 999))
def test_distance_is_the_root_mean_squared_sine_of_scipys_angles(seed):
    data = drawn(cell_of({}, settings={"low": {"mixing": "random"}}), 1 + seed % 3)
    unmixing = np.random.default_rng(seed).standard_normal((4, 4))
    centred = data.x - data.x.mean(axis=0)
    angles = linalg.subspace_angles(centred @ unmixing[:2].T, centred @ data.directions.T)
    expected = [np.sqrt(np.mean(np.sin(angles) ** 2)), 0]
    assert distances(data, [unmixing, 3 * data.directions[::-1]]) == pytest.approx(expected)


def test_distance_falls_with_length_and_ignores_mixing():
    def distance(length, **overrides):
        design = design_with({"lengths": length, "measure": "recovery"}, **overrides)
        return rows_of(design)[0]["distance"]

    assert distance(20_000) < 0.05 < distance(200)
    assert distance(3000, settings={"low": {"mixing": "random"}}) == pytest.approx(
        distance(3000), abs=1e-4
    )


def test_a_response_without_terms_has_the_mean_as_its_oracle():
    model = {"formula": "0", "noise": {"scale": "exp(z1[t-1])"}}
    design = design_with({"test_size": 1, "refit": [1, 2]}, models={"B": model})
    y = drawn(design.cells[0].cell).y
    assert [r["oracle_rmse"] for r in rows_of(design)] == pytest.approx(
        [abs(y[-1] - y[12:-1].mean())] * 2
    )
