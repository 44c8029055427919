"""`tssdr forecast`."""

import json
from argparse import Namespace

import pandas as pd

from tssdr.api.estimators import Method
from tssdr.api.rolling import RollingForecast, rolling_forecast
from tssdr.api.summary import text_table
from tssdr.cli.common import (
    build_methods,
    new_axes,
    noticing,
    predictors_line,
    read_data,
    write_outputs,
)
from tssdr.errors import ArgumentError, TssdrError
from tssdr.files.series import Series
from tssdr.forecast.types import rmse
from tssdr.text import printable

NAIVE = {"mean": "naive: the window's mean", "last_value": "naive: the last value"}


def run_methods(
    data: Series, methods: dict[str, Method], arguments: Namespace, notices: list[str]
) -> dict[str, RollingForecast]:
    """Run each method. One that the data do not suit is reported, unless none is left."""
    options = {
        key: getattr(arguments, key)
        for key in ("strategy", "threshold", "degree", "knots", "test_size")
    }
    results, failures = {}, {}
    for name, method in methods.items():
        try:
            results[name] = rolling_forecast(data.y, data.X, method, progress=True, **options)
        except ArgumentError:
            raise
        except TssdrError as error:
            failures[name] = error
    if not results:
        raise next(iter(failures.values()))
    notices += [f"{methods[name]!r} is left out. {error}" for name, error in failures.items()]
    return results


def run(arguments: Namespace) -> None:
    """Compare the methods with two naive forecasts over the same windows."""
    methods, size = build_methods(arguments.method, arguments), arguments.test_size
    with noticing() as notices:
        data = read_data(arguments, notices)
        results = run_methods(data, methods, arguments, notices)

    # Each series has the test period's forecasts, then the one for the step after the data.
    window, actual = len(data.y) - size, data.y.iloc[-size:]
    series = {name: [*result.forecasts, result.next_forecast] for name, result in results.items()}
    series["mean"] = data.y.rolling(window).mean().iloc[window - 1 :].tolist()
    series["last_value"] = data.y.iloc[window - 1 :].tolist()
    forecasts = pd.DataFrame(
        {name: values[:-1] for name, values in series.items()}, index=actual.index
    )
    scores = pd.DataFrame(
        {
            "rmse": {name: rmse(forecasts[name].to_numpy(), actual.to_numpy()) for name in series},
            "next_forecast": {name: values[-1] for name, values in series.items()},
        }
    ).sort_values("rmse")

    if arguments.out:
        forecasts.insert(0, "actual", actual)
        plots = {
            f"{name}.png": result.plot(ax=new_axes(7, 3.2)) for name, result in results.items()
        }
        tables = {"rmse.csv": scores.rename_axis("method"), "forecasts.csv": forecasts}
        write_outputs(arguments.out, arguments.file, tables | plots)
    if arguments.json:
        report = {
            "response": data.y.name,
            "predictors": list(data.X.columns),
            "window": window,
            "test_size": size,
        }
        print(json.dumps(report | scores.to_dict() | {"notices": notices}, indent=1))
        return
    rows = [
        [NAIVE.get(name) or repr(methods[name]), f"{error:.5g}", f"{after:.5g}"]
        for name, error, after in scores.itertuples()
    ]
    print(predictors_line(data))
    print(
        printable(
            f"One-step forecasts of the last {size} values of {data.y.name}, "
            f"each from {window:,} rows"
        )
    )
    print("\n" + text_table(["Method", "RMSE", "Next value"], rows))
