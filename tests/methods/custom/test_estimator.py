"""A user's estimator, and what a score is told of it and of the truth."""

import sys
from pathlib import Path

import numpy as np
import pytest
import statsmodels.api as sm
from helpers import design_with, drawn, rows_of
from numpy.testing import assert_allclose
from studies import agenda_of, pending, rows_in, run_study

from tssdr.cli.main import main
from tssdr.errors import ConfigError

CODE = """import numpy as np

seen = []


def says(y, X, lags, seed, answer="{}"):
    return eval(answer)


def told(y, X, lags, k, seed):
    return np.eye(X.shape[1])[:1]


def spy(truth, fit, seed):
    seen.append((truth, fit))
    return 0


def process(rng, length, seed, more="{}"):
    X = rng.standard_normal((length, 3))
    return {"y": 3 * np.roll(X[:, 1], 2) + rng.standard_normal(length), "X": X} | eval(more)


def draw(truth, fit):
    return fit.extra["draw"]
"""
PARTS = {
    "methods": {"says": {"estimator": "mine.says"}, "told": {"directions": "mine.told"}},
    "scores": {"spy": "mine.spy", "draw": "mine.draw"},
}
GRID = {"settings": "low", "models": "B", "lengths": 300, "lags": 5, "test_size": 1}


@pytest.fixture(autouse=True)
def code(here):
    Path("mine.py").write_text(CODE)


def says(answer):
    return {"method": "says", "options": {"answer": answer}}


def attempt(method, **keys):
    """Return a row, what its score was told, and the series."""
    design = design_with(GRID | {"methods": method, "scores": "spy"} | keys, **PARTS)
    (row,) = rows_of(design)
    return row, *sys.modules["mine"].seen[-1], drawn(design.cells[0].cell)


@pytest.mark.parametrize(
    ("answer", "terms", "k"),
    [
        ("dict(directions=np.eye(4)[[1, 0]], terms=[(1, 5), (2, 1)])", [(1, 5), (0, 1)], 2),
        ("dict(terms={(2, 5)})", [(1, 5)], None),
        ("dict(directions=[0, 0, 1, 0])", [(2, lag) for lag in range(1, 6)], 1),
        ("dict(directions=[], p=0.5)", [], 0),
        ("{}", [], None),
    ],
)
def test_forecasts_are_least_squares_on_what_it_found(answer, terms, k):
    row, _, fit, (y, x, *_) = attempt(says(answer) | {"degree": 1})
    X = np.column_stack([np.ones(295), *(x[5 - lag : -lag, i] for i, lag in terms)])
    assert row["rmse"] == pytest.approx(abs(sm.OLS(y[5:-1], X[:-1]).fit().params @ X[-1] - y[-1]))
    assert (row["mean_terms"], fit.k) == (len(terms), k)
    assert fit.extra == ({"p": 0.5} if "p=" in answer else {})


@pytest.mark.parametrize(("rows", "distance"), [("[]", 1), ("[0]", 0.5**0.5), ("[1, 0, 3]", 0)])
def test_a_missing_direction_is_at_right_angles_and_a_score_gets_all(rows, distance):
    row, _, fit, _ = attempt(says(f"dict(directions=np.eye(4)[{rows}])"), measure="recovery")
    assert row["distance"] == pytest.approx(distance, abs=1e-7)
    assert len(fit.directions) == fit.k == len(eval(rows))


def test_a_formula_gives_its_mean_and_terms_and_other_methods_their_k():
    row, truth, fit, (_, x, *_) = attempt("tsave")
    assert_allclose(truth.mean[5:], x[4:-1, 0] ** 2 + 3 * x[:-5, 1])
    assert {(truth.directions[i - 1].argmax(), lag) for i, lag in truth.terms} == {(0, 1), (1, 5)}
    assert fit.k == len({term[0] for term in row["terms"].split()})
    assert (truth.extra, fit.extra, attempt("ardl")[2].k) == ({}, {}, None)


def test_a_mix_of_directions_acts_through_each_and_pure_noise_through_none():
    models = {"mix": "z1[t-1]^2 + z2[t-2]^2 + (z1[t-3] + z2[t-3])^2", "none": "$b*z1[t-1]"}
    mixed = design_with({"models": "mix"}, models=models).cells[0].cell
    assert mixed["terms"] == [[1, 1], [1, 3], [2, 2], [2, 3]]
    keys = {"models": "none", "vary": {"b": 0}, "methods": "told", "scores": "spy"}
    (row,) = rows_of(design_with(keys, models=models, **PARTS))
    truth, fit = sys.modules["mine"].seen[-1]
    assert ("failure" in row, truth.terms, fit.k) == (False, [], None)


def study(method, more="{}", **keys):
    models = {"own": {"generator": "mine.process", "options": {"more": more}}}
    grid = {"models": "own", "lengths": 200, "lags": 3, "measure": "recovery", "methods": method}
    return PARTS | {"replicates": 2, "models": models, "experiments": {"e": grid | keys}}


@pytest.mark.parametrize("link", ["np.tanh", "lambda u: np.tanh(u)"])
def test_a_generators_terms_give_recovery_and_any_other_key_reaches_a_score(link):
    more = f"dict(terms=[(2, 2)], link={link})"
    methods = says(["dict(terms=[(2, 2)])", "dict(terms=[(2, 3)])"])
    rows = rows_in(run_study(study(methods, more, scores="spy")))
    assert rows["recovered"].tolist() == [True, False] * 2
    truth, _ = sys.modules["mine"].seen[-1]
    assert (truth.terms, truth.extra["link"](1)) == ([(2, 2)], np.tanh(1))


@pytest.mark.parametrize(
    ("answer", "more", "message"),
    [
        ("1 / 0", "{}", r"ZeroDivisionError.*line 7"),
        ("0.3", "{}", r"must return a mapping, not float \(mine.py, line 6"),
        ("dict(direction=[1, 0, 0])", "{}", "Did you mean 'directions'"),
        ("dict(terms=[(0, 1)])", "{}", "directions count from 1"),
        ("dict(terms=[(1, 4)])", "{}", r"one of \[1, 2, 3\] \(mine.py, line 6"),
        ("dict(terms=[1, 2])", "{}", r"\(direction, lag\) pairs"),
        ("dict(directions=[1, 0, 0], terms=[(2, 1)])", "{}", "there are 1"),
        ("{}", "dict(direction=1)", "Did you mean 'directions'.*line 19"),
        ("{}", "dict(terms=[(1, 0)])", "lags count from 1.*line 19"),
    ],
)
def test_a_fault_names_the_users_line(answer, more, message):
    assert rows_in(run_study(study(says(answer), more)))["failure"].str.contains(message).all()


def test_it_is_seeded_reused_and_replayed_with_lags_of_its_own():
    method = says("dict(draw=np.random.random() + seed % 7 + 10 * len(lags))")
    config = study([method, method | {"lags": 6}], scores="draw")
    rows = rows_in(agenda := run_study(config))
    assert rows["lags"].tolist() == [3, 6] * 2
    assert_allclose(rows["draw"][1::2].to_numpy() - rows["draw"][::2].to_numpy(), 30)
    assert rows["draw"].nunique() == 4
    assert main(["replay", agenda.plan.rows_file("e"), "3", "--run-code"]) == 0
    assert pending(agenda_of(study(method, scores="draw") | {"labels": {"says": "$S$"}})) == 0


def test_a_methods_own_keys_give_what_the_experiments_would():
    own = [{"method": "ar", "lags": 2}, {"method": "tsir", "degree": 3, "knots": 1, "lags": [1, 5]}]
    together = rows_of(design_with(GRID | {"methods": own}))
    alone = [design_with(GRID | {"methods": keys.pop("method")} | keys) for keys in own]
    assert [row["rmse"] for row in together] == [rows_of(design)[0]["rmse"] for design in alone]
    with pytest.raises(ConfigError, match="fits no splines"):
        design_with({"methods": {"method": "ar", "degree": 1}})
