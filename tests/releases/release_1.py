"""Calls whose answers under release f0eb9a8 are stored in data/release_1/answers.json."""

import contextlib
import inspect
import io
import json
from pathlib import Path

import pandas as pd

import tssdr
from tssdr.cli.main import main

FILE = Path(__file__).parents[1] / "data" / "model_b.csv"
METHODS = ["TSAVE", "TSIR", "TSSH", "VectorizedSAVE", "VectorizedSIR"]
COMMANDS = [
    "fit",
    "fit --method tssh --slices 5,2 --weight 0.3 --lags 1,2,5 --squared --strategy rectangle",
    "fit --method vectorized_sir --lags 5 --threshold 0.5 --predictors x1 x2",
    "forecast --test-size 20",
    "forecast --method tsir tsave --slices 3 --degree 3 --knots 1 --test-size 5",
]


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return {p.name: [i, p.kind.name, repr(p.default)] for i, p in enumerate(found)}


def interface():
    signatures = {name: parameters(getattr(tssdr, name)) for name in METHODS}
    signatures["rolling_forecast"] = {
        name: described[1:] for name, described in parameters(tssdr.rolling_forecast).items()
    }
    for name in "select", "transform", "summary", "plot":
        signatures[f"Fit.{name}"] = parameters(getattr(tssdr.Fit, name))
    public = {name: getattr(tssdr, name) for name in tssdr.__all__}
    errors = {
        name: {base.__name__: True for base in value.__mro__}
        for name, value in public.items()
        if name.endswith(("Error", "Warning"))
    }
    return {"names": dict.fromkeys(public, True), "signatures": signatures, "errors": errors}


def results(name):
    X = pd.read_csv(FILE)
    y, method = X.pop("y"), getattr(tssdr, name)(lags=5)
    fit, rolled = method.fit(y, X), tssdr.rolling_forecast(y, X, method, test_size=5)
    return {
        "L": fit.L.tolist(),
        "loadings": fit.loadings.head(2).to_dict("list"),
        "components": fit.components.iloc[-1, :2].to_dict(),
        "terms": [list(term) for term in fit.select()],
        "converged": fit.converged,
        "summary": str(fit),
        "forecasts": [*rolled.forecasts, rolled.next_forecast, rolled.rmse],
        "rolled": str(rolled),
    }


def report(command):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main([*command.split()[:1], str(FILE), *command.split()[1:], *JSON]) == 0
    return {key: value for key, value in json.loads(out.getvalue()).items() if key != "notices"}


JSON = ["--response", "y", "--json"]
