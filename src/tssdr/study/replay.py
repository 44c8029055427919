"""Recomputing one row of the results from what its file records, without the configuration."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow.dataset as ds

from tssdr.errors import ArgumentError
from tssdr.methods.types import Array
from tssdr.study.fingerprint import NUMERICAL, code_digest
from tssdr.study.results import Results
from tssdr.study.simulation.cell import Point, Sample, estimator_of, sample
from tssdr.study.simulation.evaluate import FAILURES, fit_whole, outcomes
from tssdr.study.simulation.rows import OUTCOME
from tssdr.study.simulation.sources import simulate_sources

COMPARED = OUTCOME.names
TOLERANCE = 1e-6


class Replay(NamedTuple):
    """A row as stored and as recomputed. A replicate that fails may have no data, or no L."""

    stored: Point
    recomputed: Point
    sources: Array
    data: Sample | None
    L: Array | None
    lags: tuple[int, ...]
    code_changed: bool

    @property
    def agrees(self) -> bool:
        """Whether every outcome is the same, up to rounding."""
        pairs = [(self.stored[key], self.recomputed.get(key)) for key in COMPARED]
        return all(
            np.allclose(a, b, TOLERANCE, 1e-9)
            if isinstance(a, float | list) and b is not None
            else a == b
            for a, b in pairs
        )


def replay(path: Path, row: int, is_plain: bool = False) -> Replay:
    """Simulate a row's replicate again, and evaluate its grid point."""
    results = Results(path)
    if not 0 <= row < (rows := len(results.points) * results.replicates):
        raise ArgumentError(f"There is no row {row}. Give a number from 0 to {rows - 1}.")
    (stored,) = ds.dataset(path).take([row]).to_pylist()
    cell = results.cell(stored)
    estimator = estimator_of(cell, stored)
    z = simulate_sources(cell["series"], stored["replicate"])
    data = L = None
    try:
        data = sample(cell, stored["replicate"], z)
        L = fit_whole(data, [estimator], is_plain)[0].L
        (recomputed,) = outcomes(cell, data, [stored], is_plain)
    except FAILURES as error:
        recomputed = {"failure": f"{type(error).__name__}: {error}"}
    lags = (0,) if estimator.vectorized else estimator.lags
    return Replay(
        stored,
        recomputed,
        z[cell["series"]["history"] :],
        data,
        L,
        lags,
        cell["code"] != code_digest(NUMERICAL),
    )
