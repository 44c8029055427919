"""Agreement with the authors' R package, with the printed Table 1, and with statsmodels."""

import json

import numpy as np
import pytest
from helpers import DATA, ROOT, load, series, signs_aligned, study_with
from numpy.testing import assert_allclose
from scipy.linalg import subspace_angles
from statsmodels.regression.dimred import SAVE, SIR

import tssdr
from tssdr.api.names import CLASSES
from tssdr.methods.sliced import plain
from tssdr.methods.sliced.selection import select_terms, with_margins
from tssdr.study.claims.criteria import load_criteria
from tssdr.study.config.cells import design_of
from tssdr.study.simulation.response import sample
from tssdr.study.simulation.sources import simulate_sources

EXPECTED = json.loads((DATA / "expected.json").read_text())
pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")
each_engine = pytest.mark.parametrize("engine", ["plain", "fast"])


def name(case):
    return f"{case['data']}-{case['method']}-{case['slices']}"


def method_of(case):
    return CLASSES[case["method"]](
        **{key: case[key] for key in ("slices", "lags", "weight") if key in case}
    )


@each_engine
@pytest.mark.parametrize("case", EXPECTED["fits"], ids=name)
def test_fit(case, engine):
    y, x = load(case["data"])
    method = method_of(case)
    fit = method.fit(y, x) if engine == "fast" else plain.estimate(y, x, method._estimator)
    assert_allclose(fit.L, case["L"], rtol=0, atol=1e-6)
    assert_allclose(
        signs_aligned(fit.unmixing, case["unmixing"]), case["unmixing"], rtol=0, atol=1e-6
    )
    for selection in case["selections"]:
        rule = selection["strategy"], selection["threshold"]
        terms = fit.select(*rule) if engine == "fast" else select_terms(fit.L, case["lags"], *rule)
        assert terms == [tuple(term) for term in selection["terms"]]


@each_engine
@pytest.mark.parametrize("case", EXPECTED["forecasts"], ids=name)
def test_forecast(case, engine):
    y, x = load(case["data"])
    options = {
        key: case[key]
        for key in ("strategy", "threshold", "degree", "knots", "test_size")
        if key in case
    }
    result = tssdr.rolling_forecast(y, x, method_of(case), engine=engine, **options)
    assert_allclose(result.forecasts, case["forecasts"], rtol=0, atol=1e-6)
    assert result.rmse == pytest.approx(np.sqrt(np.mean((y[-100:] - case["forecasts"]) ** 2)))


def test_squared_l_is_the_square_of_rs_rescaled():
    case = EXPECTED["fits"][1]
    squares = np.square(case["L"]) / np.square(case["L"]).sum()
    expected = squares[:, np.argsort(-squares.sum(axis=0))]
    assert_allclose(tssdr.TSAVE(2, squared=True).fit(*load(case["data"])).L, expected, atol=1e-9)


@pytest.mark.parametrize(
    ("part", "method"), [(0, tssdr.TSAVE(5)), (1, tssdr.TSIR(10))], ids=["tsave", "tsir"]
)
def test_table_1_at_full_size(part, method):
    printed = load_criteria(ROOT / "config" / "claims.yaml")[0]["parts"][part]["printed"]
    cell = design_of(study_with(), "table1").cells[0].cell
    samples = (sample(cell, r, simulate_sources(cell["series"], r)) for r in range(1, 101))
    mean = np.mean([method.fit(y, x).L for y, x, *_ in samples], axis=0)
    assert_allclose(with_margins(mean), printed, rtol=0, atol=0.006)


@pytest.mark.parametrize("engine", ["plain", "fast"])
@pytest.mark.parametrize("kind", ["sir", "save"])
def test_vectorized_methods_find_the_subspace_that_statsmodels_finds(kind, engine):
    y, x = series("high", "B", 2005)
    stacked = np.hstack([x[5 - lag : -lag] for lag in range(1, 6)])
    if kind == "sir":
        method, theirs = tssdr.VectorizedSIR(10, 5), SIR(y[5:], stacked).fit(slice_n=200)
    else:
        method, theirs = tssdr.VectorizedSAVE(5, 5), SAVE(y[5:], stacked).fit(slice_n=400)
    ours = method.fit(y, x) if engine == "fast" else plain.estimate(y, x, method._estimator)
    # statsmodels whitens with divisor n, which moves SAVE's directions by about 1 / n.
    assert subspace_angles(ours.unmixing[:2].T, theirs.params[:, :2]).max() < (
        1e-8 if kind == "sir" else 5e-3
    )
