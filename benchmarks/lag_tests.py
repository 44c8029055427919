"""Print the size and the power of the two tests for the lags.

Usage: lag_tests.py [PART ...], where a part is the name of a function on its last line.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from accuracy import SIX, outcome, run, samples, show
from designs import (
    ECHOED,
    EFFECTS,
    READINGS,
    STEPS,
    echoed_series,
    helped_series,
    misleading_series,
    pushed_series,
    read_series,
    twice_read_series,
)

import tssdr
from tssdr.methods.sliced.lag_tests import LEVEL, GivenPast, lag_test

SERIES = 1000
MOST_FALSE, MOST_LOST = 0.08, 0.05
NAMES = ["TSIR", "TSAVE", "TSSH"]
ESTIMATORS = [getattr(tssdr, name)()._on_arrays.estimator for name in NAMES]


def independent_series() -> None:
    def p_values(y: Any, x: Any) -> Any:
        return tssdr.TSSH().fit(y, x).test()["p_value"]

    def power(setting: str, model: str, more_noise: float) -> str:
        drawn = samples(setting, model, 500, 100)
        tests = (p_values(y + more_noise * rng.standard_normal(500), x) for y, x, *_ in drawn)
        return f"{np.mean([test[[1, 5]].min() <= LEVEL for test in tests]):.0%}"

    rng, rows = np.random.default_rng(2), []
    for setting in SIX:
        pairs = pairwise(samples(setting, "B", 500, 1001))
        level = np.mean([p_values(a.y, b.x).min() <= LEVEL for a, b in pairs])
        cases = ("B", 0), ("D", 0), ("D", 10)
        rows.append([setting, f"{level:.1%}", *(power(setting, *case) for case in cases)])
    show("`p_value` at 5%", ["setting", "independent", "B", "D", "D, with more noise"], rows)


def given_past(y: Any, x: Any) -> list[float]:
    """Return each method's least `p_given_past`."""
    past = GivenPast(y, x, range(1, 13))
    return [past.test(estimator)[1].min() for estimator in ESTIMATORS]


def with_and_without_echoes(y: Any, x: Any) -> list[list[float]]:
    """Return the same from x as it is, which was all of the test in tssdr 0.4, and in full."""
    past = GivenPast(y, x, range(1, 13))
    first_part = [lag_test(past.new_in_y, x, estimator)[1].min() for estimator in ESTIMATORS]
    return [first_part, [past.test(estimator)[1].min() for estimator in ESTIMATORS]]


def rejections(p_values: Callable[[Any, Any], Any], draw: Callable[[], Any]) -> Any:
    return np.mean([np.array(p_values(*draw())) <= LEVEL for _ in range(SERIES)], axis=0)


def gaussian_pasts() -> None:
    def both(y: Any, x: Any) -> list[float]:
        return [lag_test(y, x, ESTIMATORS[-1])[1].min(), *given_past(y, x)]

    rng, rows = np.random.default_rng(6), []
    kinds = "independent AR(0.9)", "x echoes y", "a period of 12", "linear trends"
    nulls = {kind: partial(misleading_series, kind, rng) for kind in kinds}
    nulls |= {f"x echoes {kind}": partial(echoed_series, kind, rng, 486) for kind in ECHOED}
    effects = {
        f"x lowers the RMSE by {g:.0%}": partial(helped_series, g, rng, 486) for g in (0.02, 0.05)
    }
    strong = "y follows x[t-2]² and itself"
    effects[strong] = partial(misleading_series, strong, rng)
    for kind, draw in (nulls | effects).items():
        shares = rejections(both, draw)
        target = outcome(shares[1:].max() <= MOST_FALSE) if kind in nulls else ""
        rows.append([kind, *(f"{share:.1%}" for share in shares), target])
    headers = ["case", "TSSH's `p_value`", *NAMES, "at most 8%"]
    show("Rejections of `p_given_past` at 5%", headers, rows)


def counts_and_rain() -> None:
    rng, rows = np.random.default_rng(13), []
    for kind in STEPS:
        cases = {name: partial(read_series, kind, name, rng, 500) for name in READINGS}
        cases["two, mixed"] = partial(twice_read_series, kind, rng, 500)
        for name, draw in cases.items():
            shares = rejections(given_past, draw)
            figures = [f"{share:.1%}" for share in shares]
            rows.append([kind, name, *figures, outcome(shares.max() <= MOST_FALSE)])
    show("The same, where x is a reading of y", ["y", "reading", *NAMES, "at most 8%"], rows)


def power_lost() -> None:
    rng, rows = np.random.default_rng(11), []
    for effect in EFFECTS:
        for kind in STEPS:
            draw = partial(pushed_series, kind, effect, rng, 500)
            before, now = rejections(with_and_without_echoes, draw)
            figures = [f"{a:.0%} ({100 * (b - a):.1f})" for a, b in zip(now, before, strict=True)]
            target = outcome((before - now).max() <= MOST_LOST) if effect == "linear" else ""
            rows.append([effect, kind, *figures, target])
    title = "Its power; in brackets, the points lost by taking out echoes"
    show(title, ["effect", "y", *NAMES, "at most 5 lost"], rows)


if __name__ == "__main__":
    run(independent_series, gaussian_pasts, counts_and_rain, power_lost)
