"""Print the simulated figures of docs/accuracy.md. None of them was used for tuning."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import warnings
from collections.abc import Iterator
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal
from tabulate import tabulate

import tssdr
from tssdr.forecast import plain, scores
from tssdr.forecast.schedule import Schedule
from tssdr.forecast.types import rmse
from tssdr.study.config.cells import design_of
from tssdr.study.config.loading import load_study
from tssdr.study.simulation.cell import Sample
from tssdr.study.simulation.response import sample
from tssdr.study.simulation.sources import simulate_sources

CONFIG = Path(__file__).resolve().parents[1] / "config" / "config.yaml"
SIX = ["low", "high", "near_unit_root", "garch", "t4_low", "t4_high"]
SMOOTH = {
    "sine": "3*sin(z1[t-1]) + 2*cos(1.5*z2[t-4])",
    "logistic": "6/(1 + exp(-3*z1[t-2])) + 2*log(1 + z2[t-5]^2)",
    "root": "3*sqrt(1 + (z1[t-1] + z2[t-1])^2)",
}
ONE_FIT = Schedule(refit=100)


def samples(setting: str, model: str, length: int, count: int) -> Iterator[Sample]:
    """Yield replicates of the paper's settings, mixed at random."""
    experiment = {"settings": setting, "models": model, "lengths": length, "methods": "refined"}
    mixed = {setting: {"mixing": "random"}}
    study = load_study(
        CONFIG, (), {"settings": mixed, "models": SMOOTH, "experiments": {"e": experiment}}
    )
    cell = design_of(study, "e").cells[0].cell
    return (sample(cell, r, simulate_sources(cell["series"], r)) for r in range(1, count + 1))


def over_oracle(setting: str, model: str, length: int) -> str:
    """Return Refined's median RMSE over the oracle's."""
    ratios = []
    for y, x, terms, *_ in samples(setting, model, length, 60 if length == 3000 else 100):
        oracle = plain.oracle(y, terms, range(1, 13), length - 100, 100, ONE_FIT)
        refined = tssdr.rolling_forecast(y, x, tssdr.Refined(), refit=100)
        ratios.append(refined.rmse / rmse(oracle, y[-100:]))
    return f"{np.median(ratios):.3f}"


def show(title: str, headers: list[str], rows: list[list[Any]]) -> None:
    print(f"\n### {title}\n\n{tabulate(rows, headers, 'pipe', disable_numparse=True)}", flush=True)


def refined_against_the_oracle() -> None:
    rows = [[s, T, *(over_oracle(s, m, T) for m in "ABCDE")] for T, s in product((500, 3000), SIX)]
    show("Refined over the oracle", ["setting", "T", *"ABCDE"], rows)
    cases = [("ten_sources", "reconstructed", T) for T in (500, 3000)]
    cases += [("low", model, 1000) for model in SMOOTH]
    show("Other models", ["setting", "model", "T", "ratio"], [[*c, over_oracle(*c)] for c in cases])


def refined_on_noise_and_its_errors() -> None:
    noise = np.random.default_rng(1).standard_normal((1000, 500, 5))
    fits = (tssdr.Refined().fit(table[:, 0], table[:, 1:]) for table in noise)
    empty = np.mean([not (fit.terms or fit.own_lags) for fit in fits])
    print(f"\nNothing is selected in {empty:.1%} of pure-noise series.")
    rows = []
    for phi in 0, 0.7:
        covered: list[bool] = []
        for y, x, terms, directions, _ in samples("high", "B", 1000, 200):
            errors = signal.lfilter([np.sqrt(1 - phi**2)], [1, -phi], y - terms @ [1, 3])
            fit = tssdr.Refined().fit(terms @ [1, 3] + errors, x)
            for truth in directions / (x @ directions.T).std(axis=0, ddof=1)[:, None]:
                cosines = fit.unmixing @ np.cov(x.T) @ truth
                i = np.abs(cosines).argmax()
                gaps = np.abs(fit.unmixing[i] - np.sign(cosines[i]) * truth)
                covered += list(gaps < 1.96 * fit.standard_errors.iloc[i])
        rows.append([phi, f"{np.mean(covered):.1%}"])
    show(
        "Coverage of 95% intervals for the loadings",
        ["the noise's AR coefficient", "covered"],
        rows,
    )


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


def main() -> None:
    warnings.simplefilter("ignore", tssdr.TssdrWarning)
    refined_against_the_oracle()
    refined_on_noise_and_its_errors()
    lag_test()
    comparisons()


if __name__ == "__main__":
    main()
