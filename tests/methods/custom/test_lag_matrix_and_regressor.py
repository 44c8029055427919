"""A user's lag matrix or regressor."""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import design_with, drawn, rows_of, series
from numpy.testing import assert_allclose
from studies import agenda_of, pending, rows_in, run_study

import tssdr
from tssdr.cli.main import main
from tssdr.errors import ConfigError

CODE = """import numpy as np
from helper import POWER

seen = []


def save(z, labels, shrink=1):
    gaps = [np.eye(z.shape[1]) - shrink * np.cov(z[labels == h].T) for h in np.unique(labels)]
    matrix = np.mean([np.linalg.matrix_power(gap, POWER) for gap in gaps], axis=0)
    z[:], labels[:] = 0, 0
    return matrix


def faulty(z, labels, how):
    if how == "raise":
        return 1 / 0
    return {"nan": np.full((4, 4), np.nan), "shape": z, "skew": np.tri(4), "none": None}[how]


def noisy(z, labels):
    return np.diag(np.random.random(z.shape[1]))


class Spy:
    def __init__(self, answer=0.0):
        self.answer = answer

    def fit(self, X, y):
        seen.append((X.copy(), y.copy(), X.base, y.base))
        X[:], y[:] = 0, 0

    def predict(self, X):
        seen.append(X.copy())
        return np.full(len(X), float(self.answer))
"""
METHODS = {
    **{name: {"lag_matrix": f"mine.{name}"} for name in ("save", "faulty", "noisy")},
    "spy": {"regressor": "mine.Spy"},
    "ols": {"regressor": "sklearn.linear_model.LinearRegression"},
    "tree": {"regressor": "sklearn.tree.ExtraTreeRegressor", "options": {"max_depth": 3}},
}
OUTCOMES = ["rmse", "mean_terms", "terms", "recovered", "distance"]


@pytest.fixture(autouse=True)
def code(here):
    Path("mine.py").write_text(CODE)
    Path("helper.py").write_text("POWER = 2\n")


def config(*methods, **keys):
    experiment = {"settings": "low", "models": "B", "lengths": 300, "lags": 5, "test_size": 4}
    experiments = {"e": experiment | {"methods": list(methods)} | keys}
    return {"replicates": 2, "methods": METHODS, "experiments": experiments}


def test_a_plug_in_save_gives_tsaves_rows_and_cannot_spoil_them():
    grid = {"slices": [2, 5]}
    methods = {"method": "save"} | grid, {"method": "tsave"} | grid
    rows = rows_in(run_study(config(*methods, degree=[1, 2], refit=[1, 3])))
    own, built_in = (
        rows[rows["method"] == name].reset_index()[OUTCOMES] for name in ("save", "tsave")
    )
    assert own["rmse"].notna().all()
    pd.testing.assert_frame_equal(own, built_in, rtol=1e-8)


def test_a_lag_matrix_works_from_python():
    from tssdr.methods.custom.calls import load

    y, x = series("low", "B", 500)
    method = tssdr.LagMatrixMethod(load("mine.save"), slices=2, lags=5, shrink=1)
    assert repr(method) == "save(slices=2, lags=5, shrink=1)"
    assert_allclose(method.fit(y, x).L, tssdr.TSAVE(2, 5).fit(y, x).L, atol=1e-10)
    own, built_in = (
        tssdr.rolling_forecast(y, x, m, test_size=3) for m in (method, tssdr.TSAVE(2, 5))
    )
    assert_allclose(own.forecasts, built_in.forecasts)


def test_a_linear_regressor_with_own_lags_is_ardl():
    rows = rows_in(run_study(config("ols", "ardl", own_lags=5, horizon=2, refit=3)))
    assert_allclose(rows["rmse"][::2], rows["rmse"][1::2])


def test_a_regressor_sees_its_window_and_then_one_row_at_a_time():
    keys = {"methods": "spy", "lags": [1, 3], "test_size": 2, "refit": 2, "own_lags": 1}
    design = design_with(keys, methods=METHODS)
    rows_of(design)
    y, x, *_ = drawn(design.cells[0].cell)
    (X, target, *bases), first, second = sys.modules["mine"].seen
    assert_allclose(target, y[3:298])
    assert_allclose(X, np.column_stack([x[2:297], x[:295], y[2:297]]))
    assert_allclose([*first, *second], [[*x[t - 1], *x[t - 3], y[t - 1]] for t in (298, 299)])
    assert bases == [None, None]


def test_options_are_grids_and_columns():
    methods = {"method": "save", "options": {"shrink": [1, 0.5]}}
    tree = {"method": "tree", "options": {"max_depth": [None, 2]}}
    rows = rows_in(run_study(config(methods, tree, "tsir"))).query("replicate == 1")
    assert rows["shrink"].fillna(0).tolist() == [0.5, 1, 0, 0, 0]
    assert rows["max_depth"].fillna("").tolist() == ["", "", "2", "null", ""]
    assert rows["rmse"].nunique() == 5


def test_a_random_method_is_seeded_by_replicate_whatever_runs_beside_it():
    alone = [rows_in(run_study(config(name), name=name)) for name in ("noisy", "tree")]
    both = rows_in(run_study(config("noisy", "tree", threshold=[0.5, 0.8]), block_size=1))
    both = both[both["threshold"] != 0.5].sort_values("method", kind="stable")
    assert_allclose(both["rmse"], pd.concat(alone)["rmse"])
    assert alone[0]["terms"].nunique() == 2


@pytest.mark.parametrize("file", ["mine.py", "helper.py"])
def test_editing_the_users_code_reruns_that_method_alone(file):
    study = config("save", "tsave", "ols")
    run_study(study)
    Path(file).write_text(Path(file).read_text() + "# a remark\n")
    assert pending(agenda_of(study)) == 0
    Path(file).write_text(Path(file).read_text() + "POWER = 4\n")
    (task,) = agenda_of(study).tasks
    assert [recipe["plugin"] for recipe in task.recipes.values()] == ["mine.save"]


def test_a_fault_is_a_failed_row_that_names_the_users_line():
    faulty = {"method": "faulty", "options": {"how": ["raise", "nan", "shape", "skew", "none"]}}
    spy = {"method": "spy", "options": {"answer": ["nan", "text"]}}
    rows = rows_in(run_study(config(faulty, spy, "tsave"))).query("replicate == 1")
    expected = [
        r"NaN .*\(mine.py, line 14\)",
        r"not None \(mine.py, line 14\)",
        r"^ZeroDivisionError: division by zero \(mine.py, line 16\)",
        r"shape \(4, 4\), not shape \(295, 4\) \(mine.py, line 14\)",
        r"symmetric.*\(mine.py, line 14\)",
        r"NaN .*\(mine.py, line 32\)",
        r"^ValueError: .*\(mine.py, line 34\)",
    ]
    for pattern, failure in zip(expected, rows["failure"], strict=False):
        assert re.search(pattern, failure)
    assert rows["rmse"].notna().tolist() == [False] * 7 + [True]


@pytest.mark.parametrize(
    ("definition", "options", "message"),
    [
        ({"lag_matrix": "absent.f"}, {}, "There is no module absent"),
        ({"lag_matrix": "mine.sav"}, {}, "Did you mean 'save'?"),
        ({"lag_matrix": "mine.py"}, {}, "not an import path"),
        ({"lag_matrix": "mine.seen"}, {}, "not a function"),
        (
            {"lag_matrix": "broken.f"},
            {},
            "NameError: name 'oops' is not defined (broken.py, line 2)",
        ),
        ({"lag_matrix": "mine.save"}, {"shrnk": 1}, "Did you mean 'shrink'?"),
        ({"lag_matrix": "mine.faulty"}, {}, "missing a required argument: 'how'"),
        ({"lag_matrix": "mine.save"}, {"degree": 1}, "already have a column"),
        ({"regressor": "sklearn.linear_model.Lasso"}, {"alpha": [1, -1]}, "'alpha' parameter"),
        ({"regressor": "collections.Counter"}, {}, "needs the methods fit"),
        ({}, {}, "one of `lag_matrix`"),
    ],
)
def test_a_wrong_path_or_option_is_refused_before_any_job(definition, options, message):
    Path("broken.py").write_text("\noops\n")
    with pytest.raises(ConfigError, match=re.escape(message)):
        agenda_of(config({"method": "m", "options": options}) | {"methods": {"m": definition}})


def test_replay_runs_a_users_code_only_when_told_to(capsys):
    rows = run_study(config({"method": "save", "options": {"shrink": 0.9}}, "tsir")).plan.rows_file(
        "e"
    )
    del sys.modules["mine"]
    assert (main(["replay", rows, "1"]), main(["replay", rows, "0"])) == (0, 2)
    assert "mine" not in sys.modules
    assert "--run-code" in capsys.readouterr().err
    assert main(["replay", rows, "0", "--run-code", "--plain"]) == 0


def test_along_an_option_the_other_methods_are_level_lines(figures):
    study = config({"method": "save", "options": {"shrink": [0.5, 1]}}, "tsir", "ols")
    run_study(
        study, draw=True, figures={"f": {"experiment": "e", "kind": "distance", "x": "shrink"}}
    )
    tsir, own = (
        line.get_ydata()
        for line in sorted(figures["f"].axes[0].lines, key=lambda line: np.ptp(line.get_ydata()))
    )
    assert (len(tsir), len(own), np.ptp(tsir)) == (2, 2, 0)
    assert "for lack of directions by lag: ols" in figures["f"].caption
