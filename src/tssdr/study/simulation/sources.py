"""Source series: ARMA or statsmodels' VAR, driven by iid innovations or by arch's GARCH."""

from functools import partial
from typing import Any, NotRequired, TypedDict

import numpy as np

from tssdr.forecast.types import Array
from tssdr.study.simulation.seeds import stream

BURN_IN = 1000
MAX_BURN_IN = 1_000_000
MAX_LAG = 500  # the longest that a formula may use
HISTORY = MAX_LAG + BURN_IN  # rows before the first observation, over which y can burn in too


class Series(TypedDict):
    """What determines a set of source series."""

    seed: int
    sources: list[dict[str, Any]]
    length: int
    var: NotRequired[list[list[list[float]]]]


def persistence(ar: list[float]) -> float:
    """Return the largest modulus among the inverse roots of an AR polynomial."""
    return float(np.abs(np.roots([1, *np.negative(ar)])).max(initial=0))


def var_persistence(matrices: list[list[list[float]]]) -> float:
    """Return the largest modulus among the eigenvalues of a VAR's companion matrix."""
    top = np.hstack(matrices)
    companion = np.vstack([top, np.eye(top.shape[1] - len(top), top.shape[1])])
    return float(np.abs(np.linalg.eigvals(companion)).max())


def burn_in(root: float) -> int:
    """Return the steps after which a process of this persistence has forgotten its start."""
    return int(np.clip(10 * (1 / (1 - root)), BURN_IN, MAX_BURN_IN))


def innovations(source: dict[str, Any], rng: np.random.Generator, size: int) -> Array:
    """Draw iid innovations, with variance 1 where they have one."""
    if source["innovations"] == "t":
        df = source["df"]
        return rng.standard_t(df, size) * (np.sqrt(1 - 2 / df) if df > 2 else 1)
    if source["innovations"] == "uniform":
        return rng.uniform(-np.sqrt(3), np.sqrt(3), size)
    return rng.standard_normal(size)


def simulate_source(source: dict[str, Any], rng: np.random.Generator, length: int) -> Array:
    """Draw HISTORY + length values. Signs are R's: x[t] = ar x[t-1] + e[t] + ma e[t-1]."""
    ar, ma, alpha, beta = (source[key] for key in ("ar", "ma", "alpha", "beta"))
    size = MAX_LAG + length + burn_in(max(persistence(ar), sum(alpha) + sum(beta)))
    draw = partial(innovations, source, rng)
    # Both libraries take seconds to import, so only the jobs that need them do.
    if alpha:
        from arch.univariate import GARCH

        parameters = [1 - sum(alpha) - sum(beta), *alpha, *beta]
        values = GARCH(len(alpha), 0, len(beta)).simulate(parameters, size, draw, burn=0)[0]
    else:
        values = draw(size)
    if ar or ma:
        from scipy.signal import lfilter

        values = lfilter([1, *ma], [1, *np.negative(ar)], values)
    return values[-HISTORY - length :]


def replicate_stream(series: Series, replicate: int, part: int | str) -> np.random.Generator:
    """Return the stream of one source, or of the noise, in one replicate."""
    return stream(series["seed"], series["sources"], series["length"], replicate, part)


def through_var(matrices: list[list[list[float]]], shocks: Array) -> Array:
    """Return z[t] = A1 z[t-1] + ... + shocks[t]."""
    from statsmodels.tsa.vector_ar.util import varsim

    # Its own innovations are Gaussian, so ours enter as an intercept that changes with time.
    steps, size = shocks.shape
    return varsim(np.array(matrices), shocks, np.zeros((size, size)), steps)


def simulate_sources(series: Series, replicate: int) -> Array:
    """Return (HISTORY + length, sources); the last `length` rows have mean 0 and variance 1."""
    length, var = series["length"], series.get("var")
    extra = burn_in(var_persistence(var)) if var else 0
    columns = [
        simulate_source(source, replicate_stream(series, replicate, number), length + extra)
        for number, source in enumerate(series["sources"])
    ]
    if var:
        columns = list(through_var(var, np.column_stack(columns))[extra:].T)
    return np.column_stack([(z - z[-length:].mean()) / z[-length:].std(ddof=1) for z in columns])
