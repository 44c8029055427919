"""The layout of docs/development.md, and its recipes, followed word for word."""

import ast
import json
import shutil
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, ROOT, blocks, run

from tssdr.errors import UserCodeError
from tssdr.methods.directions import DirectionsMethod
from tssdr.methods.interface import ArrayMethod, FitResult

SOURCE = ROOT / "src"
LAYERS = """cli study.run study.report study.claims study.figures study.results study.config
    study.simulation study api plots methods.catalog methods.enriched methods.refined methods.sliced
    methods.baselines methods.custom methods.directions methods.custom.calls methods.interface
    methods estimates forecast files text errors""".split()  # noqa: SIM905
MODULES = {
    ".".join(file.relative_to(SOURCE).with_suffix("").parts): file
    for file in SOURCE.glob("tssdr/**/[a-z]*.py")
}


def imports_of(file):
    """Return the modules that a file imports anywhere, also only for type checking."""
    nodes = [n for n in ast.walk(ast.parse(file.read_text())) if isinstance(n, ast.ImportFrom)]
    names = {f"{node.module}.{alias.name}" for node in nodes for alias in node.names}
    return MODULES.keys() & (names | {node.module for node in nodes})


def height(module):
    """A new family of methods stands just below the catalog."""
    layer = max((name for name in LAYERS if f"{module}.".startswith(f"tssdr.{name}.")), key=len)
    return -LAYERS.index("methods.catalog") - 0.5 if layer == "methods" else -LAYERS.index(layer)


def test_no_import_runs_upward_or_in_a_circle():
    graph = {module: imports_of(file) for module, file in MODULES.items()}
    assert [(a, b) for a in graph for b in graph[a] if height(b) > height(a)] == []
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_a_family_that_fits_has_directions_without_saying_so():
    class Plain(ArrayMethod):
        def fit(self, y, x, is_plain):
            return FitResult(x[:1])

    assert (Plain.has_directions, ArrayMethod.has_directions) == (True, False)


@pytest.mark.parametrize(
    ("found", "message"),
    [
        (FitResult(np.eye(3)[:2], [(0, 1)]), "directions count from 1"),
        (FitResult(np.eye(3)[:2], [(1, 3)]), r"one of \[1, 2\]"),
        (FitResult(np.eye(3)[:, :2]), r"shape \(k, 3\)"),
    ],
)
def test_a_new_methods_slip_is_named(found, message):
    class Slip(DirectionsMethod):
        def estimate(self, y, x, lags):
            return found

    with pytest.raises(UserCodeError, match=f"{message}.*test_layout.py"):
        Slip((1, 2)).fit(np.zeros(9), np.zeros((9, 3)), is_plain=True)


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """Return a function that runs Python on a copy of the source, with both recipes applied."""
    folder = tmp_path_factory.mktemp("recipes")
    for name in "src", "config":
        shutil.copytree(ROOT / name, folder / name)
    method, imported, entry, plot, kind = blocks("docs/development.md", "python")
    package = folder / "src/tssdr"
    (package / "methods/pls").mkdir()
    (package / "methods/pls/__init__.py").touch()
    (package / "methods/pls/method.py").write_text(method)
    (package / "plots/dots.py").write_text(plot)
    for name, top, line in (
        ("methods/catalog.py", imported, entry),
        ("study/config/kinds.py", "", kind),
    ):
        text = (package / name).read_text().replace("\n\nfrom", f"\n\n{top}from", 1)
        (package / name).write_text(text.replace("\n}\n", f"\n{line}}}\n"))
    path = f"{folder / 'src'}:{ROOT / 'tests'}"
    return folder, lambda code: run(
        sys.executable, "-W", "ignore", "-c", code, cwd=folder, PYTHONPATH=path
    )


def test_the_new_method_and_kind_work_in_yaml(extended):
    folder, python = extended
    grid = {"settings": "low", "models": "A", "lengths": 400, "lags": 2, "test_size": 20}
    study = {"replicates": 2, "experiments": {"e": grid | {"methods": "pls", "degree": [1, 2]}}}
    study["figures"] = {"f": {"experiment": "e", "kind": "dots", "captions": "beside"}}
    python(f"from studies import run_study; run_study({study}, draw=True)")
    rows = pd.read_parquet(folder / "results/mine/rows/e.parquet")
    assert (rows["distance"] < 0.2).all()
    assert (rows["rmse"] < 1.3 * rows["oracle_rmse"]).all()
    assert rows["rmse"].nunique() == 4
    assert "Each dot is one replicate." in (folder / "figures/mine/f.txt").read_text()
    (request,) = folder.glob("results/mine/requests/draw/f/*")
    assert "plots/dots.py" in request.read_text()


def test_the_new_method_works_in_python_and_on_the_command_line(extended):
    folder, python = extended
    out = python(f"""if True:
        import json, pandas as pd, tssdr
        from tssdr.cli.main import main
        X = pd.read_csv(file := {str(DATA / "model_b.csv")!r})
        y = X.pop("y")
        for command in "fit", "forecast":
            assert main([command, file, "--response", "y", "--method", "pls", "--out", "o"]) == 0
        fit, rolled = tssdr.PLS(lags=5).fit(y, X), tssdr.rolling_forecast(y, X, tssdr.PLS(5))
        ratio = tssdr.compare(y, X, "pls", lags=5).loc["pls", "ratio_to_ar"]
        print(json.dumps([fit.unmixing.tolist(), rolled.rmse / y.std(), ratio]))
    """)
    (direction,), *ratios = json.loads(out.splitlines()[-1])
    X = pd.read_csv(DATA / "model_b.csv")
    covariances = X.drop(columns="y").shift(5).corrwith(X["y"]) * X.drop(columns="y").std()
    assert abs(pd.Series(direction, covariances.index).corr(covariances)) > 0.999
    assert max(ratios) < 0.95
    assert "PLS(lags=12) for y" in out
    assert {"loadings.csv", "pls.png"} <= {file.name for file in Path(folder, "o").iterdir()}
