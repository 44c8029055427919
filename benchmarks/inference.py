"""Print the size and the power of the lag tests and of the verdict, and the intervals' coverage.

Usage: inference.py [PART ...], where a part is the name of a function on its last line.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from collections.abc import Iterable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from accuracy import SIX, outcome, run, samples, show
from arch.data import sp500
from designs import OWN_PASTS, ar, echoed_series, helped_series
from scipy import signal

import tssdr
from tssdr.api.notices import volatility_notice
from tssdr.forecast import scores

ECHOED = [*OWN_PASTS, "GARCH"]


def misleading_series(kind: str, rng: np.random.Generator, n: int = 486) -> tuple[Any, Any]:
    """Return series in which x adds nothing to y's past, or in the last case does."""
    e, x, time = rng.standard_normal(n), rng.standard_normal((n, 3)), np.arange(n)[:, None]
    if kind == "independent AR(0.9)":
        return ar(e, 0.9), ar(x, 0.9)
    if kind == "x echoes y":
        return ar(e, 0.8), x + np.roll(ar(e, 0.8), 1)[:, None] * [2, 0, 0]
    if kind == "y follows x[t-2]² and itself":
        return ar(e + np.roll(x[:, 0], 2) ** 2, 0.6), x
    waves = 2 * np.sin(2 * np.pi * (time / 12 + rng.random(4)))
    shared = waves if kind == "a period of 12" else time / n * rng.uniform(2, 6, 4)
    return e + shared[:, 0], x + shared[:, 1:]


def lag_test_given_the_past() -> None:
    rng, rows = np.random.default_rng(6), []
    nulls = "independent AR(0.9)", "x echoes y", "a period of 12", "linear trends"
    cases = {kind: partial(misleading_series, kind, rng) for kind in nulls}
    cases |= {f"x echoes {kind}": partial(echoed_series, kind, rng, 486) for kind in ECHOED}
    effects = {
        f"x lowers the RMSE by {g:.0%}": partial(helped_series, g, rng, 486) for g in (0.02, 0.05)
    }
    strong = "y follows x[t-2]² and itself"
    effects[strong] = partial(misleading_series, strong, rng)
    for kind, draw in (cases | effects).items():
        tests = (tssdr.TSSH().fit(*draw()).test() for _ in range(1000))
        plain, given = np.mean(
            [t[["p_value", "p_given_past"]].min() <= 0.05 for t in tests], axis=0
        )
        rows.append(
            [kind, f"{plain:.1%}", f"{given:.1%}", outcome(given <= 0.08) if kind in cases else ""]
        )
    show("Rejections at 5%", ["case", "`p_value`", "`p_given_past`", "at most 8%"], rows)


def verdicts() -> None:
    def share(drawn: Iterable[Any]) -> str:
        helps = [tssdr.compare(y, x, refit=20).attrs["predictors_help"] for y, x, *_ in drawn]
        return f"{sum(helps)} of {len(helps)}"

    rng, rows = np.random.default_rng(7), []
    for length in 200, 500:
        unrelated = (
            [(ar(e[:, 0], phi), ar(e[:, 1:], 0.5)) for e in rng.standard_normal((100, length, 5))]
            for phi in (0, 0.5, 0.9)
        )
        rows.append([length, *map(share, unrelated), share(samples("low", "B", length, 50))])
    show("`predictors_help`", ["rows", "white noise", "AR(0.5)", "AR(0.9)", "model B"], rows)


def lag_test() -> None:
    def p_values(y: Any, x: Any) -> Any:
        return tssdr.TSSH().fit(y, x).test()["p_value"]

    def power(setting: str, model: str, more_noise: float) -> str:
        drawn = samples(setting, model, 500, 100)
        tests = (p_values(y + more_noise * rng.standard_normal(500), x) for y, x, *_ in drawn)
        return f"{np.mean([test[[1, 5]].min() <= 0.05 for test in tests]):.0%}"

    rng, rows = np.random.default_rng(2), []
    for setting in SIX:
        pairs = pairwise(samples(setting, "B", 500, 1001))
        level = np.mean([p_values(a.y, b.x).min() <= 0.05 for a, b in pairs])
        cases = ("B", 0), ("D", 0), ("D", 10)
        rows.append([setting, f"{level:.1%}", *(power(setting, *case) for case in cases)])
    show("The lag test at 5%", ["setting", "independent", "B", "D", "D, with more noise"], rows)


def comparisons() -> None:
    rng, rows = np.random.default_rng(3), []
    for horizon in 1, 4:
        errors = signal.lfilter(np.ones(horizon), [1], rng.standard_normal((4000, 3, 110)))[
            ..., 10:
        ]
        level = np.mean([scores.diebold_mariano(*three, horizon) < 0.05 for three in errors])
        covered = []
        for y, x, *_ in samples("high", "B", 400, 400):
            known = y[:-horizon], x[:-horizon]
            row = tssdr.compare(*known, "tsave", lags=5, horizon=horizon, refit=25).loc["tsave"]
            covered.append(row["next_low"] <= y[-1] <= row["next_high"])
        rows.append([horizon, f"{level:.1%}", f"{np.mean(covered):.1%}"])
    show("Comparisons", ["horizon", "Diebold-Mariano rejects", "the interval covers"], rows)


def verdicts_power() -> None:
    def shares(series: Iterable[Any], size: int) -> Any:
        tables = (tssdr.compare(y, x, test_size=size, refit=size + 1) for y, x in series)
        found = [
            (t.attrs["predictors_help"], "nothing to gain" in t.attrs["verdict"]) for t in tables
        ]
        return np.mean(found, axis=0)

    rng, rows = np.random.default_rng(9), []
    for size, least in (100, {0.1: 0.45}), (250, {0.05: 0.55}):
        for kind in ECHOED:
            helps, nothing = shares(
                (echoed_series(kind, rng, 500 + size) for _ in range(150)), size
            )
            rows.append(
                [
                    size,
                    f"none: {kind}",
                    f"{helps:.1%}",
                    f"{nothing:.1%}",
                    "at most 7%",
                    outcome(helps <= 0.07),
                ]
            )
        for gain in 0, 0.02, 0.05, 0.1:
            helps, nothing = shares(
                (helped_series(gain, rng, 500 + size) for _ in range(300)), size
            )
            target = (
                [f"at least {least[gain]:.0%}", outcome(helps >= least[gain])]
                if gain in least
                else []
            )
            target = target if gain else ["at most 7%", outcome(helps <= 0.07)]
            rows.append(
                [size, f"{gain:.0%}" if gain else "none", f"{helps:.1%}", f"{nothing:.1%}", *target]
            )
    headers = ["forecasts", "true gain", "help", "nothing to gain", "target for help", ""]
    show("The verdict's size and power", headers, rows)


def intervals_in_volatile_times() -> None:
    """Give each day of the README's series an interval from the 250 errors before it."""
    prices = sp500.load()
    y = 100 * np.log(prices["High"] / prices["Low"])[1:]
    X = 100 * np.log(prices[["Close", "Volume"]]).diff()[1:]
    rolled = tssdr.rolling_forecast(y, X, tssdr.Enriched(), test_size=4000, refit=250)
    errors = (rolled.actual - rolled.forecasts).to_numpy()
    days = np.lib.stride_tricks.sliding_window_view(errors, 251)
    covers = np.array([abs(day[-1]) <= scores.half_width(day[:-1]) for day in days])
    is_noticed = np.array([bool(volatility_notice(day[:-1])) for day in days])
    recent = np.mean(days[:, -21:-1] ** 2, axis=1)
    parts = {
        "all": recent >= 0,
        "the most volatile fifth": recent > np.quantile(recent, 0.8),
        "with the notice": is_noticed,
        "without it": ~is_noticed,
    }
    rows = [
        [name, f"{days.mean():.0%}", f"{covers[days].mean():.0%}"] for name, days in parts.items()
    ]
    show("The 95% interval on the S&P 500", ["days", "their share", "it covers"], rows)


if __name__ == "__main__":
    run(
        lag_test,
        lag_test_given_the_past,
        comparisons,
        verdicts,
        verdicts_power,
        intervals_in_volatile_times,
    )
