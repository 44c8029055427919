"""Print how often Refined and Enriched are far off: with heavy tails, and with steep links.

Usage: tails.py [PART ...], where a part is the name of a function on its last line.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import warnings
from typing import Any, NamedTuple

import numpy as np
from accuracy import ONE_FIT, outcome, run, show
from designs import LINKS, SOURCES, STEEP_LINKS, gaussian_sources, wild_series

import tssdr
from tssdr.forecast.linear import oracle_forecasts
from tssdr.forecast.types import rmse

SEEDS = (27, 29, 30, 31)
METHODS = {"Refined": tssdr.Refined, "Enriched": tssdr.Enriched}
HEAVY, STEEP, ORDINARY = "heavy or wandering", "steep", "Gaussian"


class Counts(NamedTuple):
    """Of some series' RMSE over the oracle's."""

    median: float
    over_1_5: int
    over_3: int
    noticed: int


# What tssdr 0.4 gave on the same series. The targets are set against it.
BEFORE = {
    ("Refined", HEAVY): Counts(1.0243, 170, 39, 711),
    ("Refined", STEEP): Counts(1.0470, 272, 126, 14),
    ("Refined", ORDINARY): Counts(1.0167, 0, 0, 9),
    ("Enriched", HEAVY): Counts(1.0316, 190, 44, 740),
    ("Enriched", STEEP): Counts(1.0565, 275, 126, 110),
    ("Enriched", ORDINARY): Counts(1.0255, 0, 0, 10),
}


def ratios(method: Any, sources: Any, link: Any, count: int, case: tuple[int, int]) -> Any:
    """Return a row for each series: its RMSE over the oracle's, and whether it got a notice."""
    rows = []
    for seed in SEEDS:
        for number in range(count):
            y, x, terms = wild_series(sources, link, np.random.default_rng([seed, number, *case]))
            oracle = oracle_forecasts(y, terms, range(1, 13), 500, 100, ONE_FIT)
            fit = method().fit(y[:500], x[:500])
            with warnings.catch_warnings(record=True, action="always") as notices:
                forecasts = fit.predict(x, y)[-100:]
            rows.append([rmse(forecasts, y[500:]) / rmse(oracle, y[500:]), bool(notices)])
    return np.array(rows)


def ratios_by_group(method: Any) -> dict[str, dict[str, Any]]:
    """Return each case's ratios, under the name of the group that has a target."""
    links, gaussian = list(enumerate(LINKS.values())), len(SOURCES)
    heavy = {
        name: np.vstack([ratios(method, sources, link, 200, (i, j)) for j, link in links])
        for i, (name, sources) in enumerate(SOURCES.items())
    }
    steep = {
        name: ratios(method, gaussian_sources, link, 100, (gaussian + 1, j))
        for j, (name, link) in enumerate(STEEP_LINKS.items())
    }
    ordinary = [ratios(method, gaussian_sources, link, 100, (gaussian, j)) for j, link in links]
    return {HEAVY: heavy, STEEP: steep, ORDINARY: {ORDINARY: np.vstack(ordinary)}}


def line_of(table: Any) -> list[str]:
    ratio, is_noticed = table.T
    over = [f"{(ratio > t).sum()} ({is_noticed[ratio > t].sum():.0f})" for t in (1.5, 3)]
    figures = [f"{np.median(ratio):.3f}", *over, f"{ratio.max():.1f}", f"{is_noticed.mean():.1%}"]
    return [f"{len(table):,}", *figures]


def counts_of(table: Any) -> Counts:
    ratio, is_noticed = table.T
    over = [int((ratio > t).sum()) for t in (1.5, 3)]
    return Counts(round(float(np.median(ratio)), 4), *over, int(is_noticed.sum()))


def targets(group: str, now: Counts, before: Counts) -> list[list[Any]]:
    """Return a line for each target: its name, the earlier figure, today's, and the limit."""
    lines = [["median", before.median, now.median, round(1.01 * before.median, 4)]]
    if group == ORDINARY:
        return [*lines, ["with a notice", before.noticed, now.noticed, before.noticed]]
    share = 0.6 if group == STEEP else 1
    return [
        *lines,
        ["over 1.5", before.over_1_5, now.over_1_5, int(share * before.over_1_5)],
        ["over 3", before.over_3, now.over_3, int(share * before.over_3)],
    ]


def tails() -> None:
    rows, checks = [], []
    for name, method in METHODS.items():
        for group, cases in ratios_by_group(method).items():
            rows += [[name, case, *line_of(table)] for case, table in cases.items()]
            now = counts_of(np.vstack(list(cases.values())))
            for line in targets(group, now, BEFORE[name, group]):
                *_, result, limit = line
                checks.append([name, group, *line, outcome(result <= limit)])
    headers = ["method", "case", "series", "median", "over 1.5", "over 3", "worst", "noticed"]
    show("RMSE over the oracle's; in brackets, how many got a notice", headers, rows)
    show("Their targets", ["method", "cases", "", "tssdr 0.4", "result", "at most", ""], checks)


def terms_in_noise() -> None:
    noise, rows = np.random.default_rng(28).standard_t(4, (1000, 500, 5)), []
    for name, method in METHODS.items():
        fits = (method().fit(table[:, 0], table[:, 1:]) for table in noise)
        share = np.mean([bool(fit.terms or getattr(fit, "products", ())) for fit in fits])
        rows.append([name, f"{share:.1%}", outcome(share <= 0.03)])
    show("A term in t4 noise", ["method", "share", "at most 3%"], rows)


if __name__ == "__main__":
    run(tails, terms_in_noise)
