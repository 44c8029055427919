"""Source series: ARMA from statsmodels, driven by iid innovations or by GARCH from arch."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from tssdr.methods.types import Array
from tssdr.study.simulation.seeds import stream

BURN_IN = 1000
MAX_BURN_IN = 1_000_000
MAX_HISTORY = 500  # values before the first observation: the longest lag a formula may use


class Series(TypedDict):
    """What determines a set of source series, and how much of their history is kept."""

    seed: int
    sources: list[dict[str, Any]]
    length: int
    history: int


def persistence(ar: list[float]) -> float:
    """Return the largest modulus among the inverse roots of an AR polynomial."""
    return float(np.abs(np.roots([1, *np.negative(ar)])).max(initial=0))


def innovations(source: dict[str, Any], rng: np.random.Generator, size: int) -> Array:
    """Draw iid innovations, with variance 1 where they have one."""
    if source["innovations"] == "t":
        df = source["df"]
        return rng.standard_t(df, size) * (np.sqrt(1 - 2 / df) if df > 2 else 1)
    if source["innovations"] == "uniform":
        return rng.uniform(-np.sqrt(3), np.sqrt(3), size)
    return rng.standard_normal(size)


def simulate_source(source: dict[str, Any], rng: np.random.Generator, length: int) -> Array:
    """Draw one series after a burn-in. Signs are R's: x[t] = ar x[t-1] + e[t] + ma e[t-1]."""
    ar, ma, alpha, beta = (source[key] for key in ("ar", "ma", "alpha", "beta"))
    memory = 1 / (1 - max(persistence(ar), sum(alpha) + sum(beta)))
    size = length + int(np.clip(10 * memory, BURN_IN, MAX_BURN_IN))
    draw = partial(innovations, source, rng)
    # Both libraries take seconds to import, so only the jobs that need them do.
    if alpha:
        from arch.univariate import GARCH

        parameters = [1 - sum(alpha) - sum(beta), *alpha, *beta]
        values = GARCH(len(alpha), 0, len(beta)).simulate(parameters, size, draw, burn=0)[0]
    else:
        values = draw(size)
    if ar or ma:
        from statsmodels.tsa.arima_process import arma_generate_sample

        shocks = values
        values = arma_generate_sample(
            [1, *np.negative(ar)], [1, *ma], size, distrvs=lambda size: shocks
        )
    return values[-length:]


def replicate_stream(series: Series, replicate: int, part: int | str) -> np.random.Generator:
    """Return the stream of one source, or of the noise, in one replicate."""
    return stream(series["seed"], series["sources"], series["length"], replicate, part)


def simulate_sources(series: Series, replicate: int) -> Array:
    """Return (history + length, sources); the last `length` rows have mean 0 and variance 1."""
    length = series["length"]
    columns = []
    for number, source in enumerate(series["sources"]):
        values = simulate_source(
            source, replicate_stream(series, replicate, number), MAX_HISTORY + length
        )
        observed = values[-length:]
        columns.append(
            (values[-length - series["history"] :] - observed.mean()) / observed.std(ddof=1)
        )
    return np.column_stack(columns)


def write_sources(series: Series, replicates: range, path: Path) -> None:
    """Write one array after another, so that memory does not grow with the block."""
    with path.open("wb") as file:
        for replicate in replicates:
            np.save(file, simulate_sources(series, replicate))


def read_sources(path: Path, count: int) -> Iterator[Array]:
    """Read back what `write_sources` wrote."""
    with path.open("rb") as file:
        for _ in range(count):
            yield np.load(file)
