"""Print each of Enriched's targets beside its result. It needs the extra `benchmarks`.

Usage: enriched.py [PART ...]. The part `speed` wants an idle machine.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import runpy
import timeit
import tracemalloc
from functools import partial
from statistics import geometric_mean
from typing import Any

import numpy as np
from accuracy import CONFIG, many_predictors, outcome, run, show

import tssdr
from tssdr.forecast.schedule import lagged
from tssdr.study.config.cells import design_of
from tssdr.study.config.loading import load_study
from tssdr.study.report.real_series import other_fields, real_series_table
from tssdr.study.simulation.evaluate import replicate_rows
from tssdr.study.simulation.generate import samples

MODELS = {
    "product": "2*z1[t-1]*z2[t-3]",
    "fading": " + ".join(f"{0.7**j:.3f}*z1[t-{j + 1}]^2" for j in range(8)),
    "switch": "2*z3[t-2]*(z1[t-5] > 0)",
    "noise": {"formula": "$zero*z1[t-1]"},
}
TARGETS = dict.fromkeys([*"ABCDE", "product", "fading"], 1.05) | {"switch": 1.10, "noise": 1.01}
REPLICATES = 100
RIVALS = runpy.run_path(str(CONFIG.with_name("rivals.py")))


def design_for(model: str, sources: int, length: int) -> Any:
    """Return Enriched and Refined, fitted once, on mixed AR(0.5) sources."""
    experiment = {"settings": "mixed", "models": model, "lengths": length, "refit": 100}
    experiment |= {
        "methods": ["enriched", "refined"],
        "vary": {"zero": 0} if model == "noise" else {},
    }
    mixed = {"sources": {"ar": 0.5, "count": sources}, "mixing": "random"}
    overrides = {"settings": {"mixed": mixed}, "models": MODELS, "experiments": {"e": experiment}}
    return design_of(load_study(CONFIG, (), overrides), "e")


def simulated() -> None:
    table = []
    for model, target in TARGETS.items():
        design = design_for(model, 5, 1100)
        cell, recipes = design.cells[0].cell, [point.recipe for point in design.grid]
        drawn = (next(samples([cell], replicate + 1)) for replicate in range(REPLICATES))
        rows = [replicate_rows(cell, data, recipes) for data in drawn]
        ours, refined = np.transpose([[r["rmse"] / r["oracle_rmse"] for r in two] for two in rows])
        figures = [np.median(refined), np.median(ours), ours.max(), target]
        table.append([model, *(f"{v:.3f}" for v in figures), outcome(np.median(ours) <= target)])
    headers = ["model", "Refined", "Enriched", "its worst", "target", ""]
    show("Median RMSE over the oracle's", headers, table)


def real() -> None:
    """Print the targets. The second study's page has the table behind them."""
    table = real_series_table({"lasso": RIVALS["lasso"](), "boosted": RIVALS["BoostedLasso"]()})
    ours = table["enriched"]
    checks = [
        ("Over the lasso, geometric mean", geometric_mean(ours / table["lasso"]), 0.97),
        ("Over the boosted lasso (the aim)", geometric_mean(ours / table["boosted"]), 1),
        (
            "Over the autoregression, worst of 300 rows or more",
            table.query("rows >= 300")["enriched"].max(),
            1.05,
        ),
    ]
    show_targets("Targets on real series", checks)


def show_targets(title: str, checks: list[tuple[str, float, float]]) -> None:
    rows = [
        [name, f"{value:.3g}" if value > 2 else f"{value:.3f}", limit, outcome(value <= limit)]
        for name, value, limit in checks
    ]
    show(title, ["", "result", "target", ""], rows)


def speed() -> None:
    def seconds(work: Any, *arguments: Any) -> float:
        return min(timeit.repeat(partial(work, *arguments), number=1, repeat=2))

    def drawn(model: str, length: int) -> Any:
        return next(samples([design_for(model, 3, length).cells[0].cell], 1))[:2]

    cases = {f"model {model}": drawn(model, 6000) for model in ("B", "switch", "noise")}
    for name, y, X, lags in other_fields():
        if lags == 24:
            cases[name] = y.to_numpy()[:6000], X.to_numpy()[:6000]
    fit, rows, times = tssdr.Enriched(24).fit, [], np.arange(24, 6000)
    for name, (y, x) in cases.items():
        stacked = lagged(np.column_stack([x, y]), times, range(1, 25))
        ours, theirs = seconds(fit, y, x), seconds(RIVALS["BoostedLasso"]().fit, stacked, y[times])
        figures = seconds(tssdr.Refined(24).fit, y, x), ours, theirs, ours / theirs
        rows.append([name, x.shape[1], *(f"{v:.2f}" for v in figures), outcome(ours / theirs <= 2)])
    headers = ["series", "p", "Refined, s", "Enriched, s", "boosted lasso, s", "ratio", "at most 2"]
    show("One fit to 6,000 rows, with 24 lags", headers, rows)
    short, long = (seconds(fit, *drawn("switch", length)) for length in (6000, 60_000))
    tracemalloc.start()
    fit(*drawn("switch", 60_000))
    gigabytes = tracemalloc.get_traced_memory()[1] / 1e9
    tracemalloc.stop()
    show_targets(
        "Ten times the rows",
        [
            ("Time, over that of 6,000 rows", long / short, 12),
            ("Peak allocation, GB", gigabytes, 1),
        ],
    )


def wide() -> None:
    many_predictors(tssdr.Enriched)


if __name__ == "__main__":
    run(simulated, real, wide, speed)
