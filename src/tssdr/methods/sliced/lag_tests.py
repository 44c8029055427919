"""A test for the lags. Turning x against y in a circle breaks their link, and keeps each as it is.

A lag's statistic is the trace of its matrix. Set against the largest over the lags in each turn,
the p-values hold for all lags together (Westfall and Young's maximum statistic).
"""

from collections.abc import Sequence

import numpy as np

from tssdr.forecast.types import Array
from tssdr.methods.sliced.echoes import without_echoes
from tssdr.methods.sliced.moments import save, sir
from tssdr.methods.sliced.own_past import innovations, past_lags
from tssdr.methods.sliced.slicing import slice_labels
from tssdr.methods.sliced.types import Estimator, LagMatrix
from tssdr.methods.sliced.whitening import inverse_root

LEVEL = 0.05
MAX_DIRECT_TURNS = 200  # for a lag matrix that is computed turn by turn


class SliceSums:
    """Sums by slice, of a series at every circular lag, from the FFT."""

    def __init__(self, labels: Array, least: int) -> None:
        members = labels == np.flatnonzero(np.bincount(labels) >= least)[:, None]
        self.counts, self.spectra = members.sum(axis=1, keepdims=True), np.fft.rfft(members)

    def __call__(self, series: Array) -> Array:
        """Return (slices, lags)."""
        return np.fft.irfft(self.spectra * np.fft.rfft(series).conj(), len(series))


def sir_traces(z: Array, labels: Array) -> Array:
    """Return the trace of TSIR's matrix at every circular lag."""
    sums = SliceSums(labels, 1)
    return np.sum([np.var(sums(column) / sums.counts, axis=0, ddof=1) for column in z.T], axis=0)


def save_traces(z: Array, labels: Array) -> Array:
    """Return the trace of TSAVE's matrix, the mean of |I - C|^2, at every circular lag."""
    sums, traces = SliceSums(labels, 2), np.zeros(len(z))
    totals = [sums(column) for column in z.T]
    for a, b in zip(*np.triu_indices(z.shape[1]), strict=True):
        C = (sums(z[:, a] * z[:, b]) - totals[a] * totals[b] / sums.counts) / (sums.counts - 1)
        traces += np.mean((C - 1) ** 2 if a == b else 2 * C**2, axis=0)
    return traces


ALL_TRACES = {sir: sir_traces, save: save_traces}


def traces_at(z: Array, labels: Array, matrix: LagMatrix, lags: Array) -> Array:
    """Return a matrix's trace at some circular lags."""
    if matrix in ALL_TRACES:
        return ALL_TRACES[matrix](z, labels)[lags]
    distinct, places = np.unique(lags, return_inverse=True)
    return np.array([np.trace(matrix(z, np.roll(labels, -lag))) for lag in distinct])[places]


def lag_test(y: Array, x: Array, estimator: Estimator) -> tuple[Array, Array]:
    """Return each lag's statistic and its p-value. `y` may lack the first rows."""
    n, z = len(y), ((x - x.mean(axis=0)) @ inverse_root(x))[-len(y) :]
    is_quick = all(part.matrix in ALL_TRACES for part in estimator.parts)
    count = n if is_quick else min(n, MAX_DIRECT_TURNS)
    lags = (np.arange(count)[:, None] * n // count + estimator.lags) % n
    statistics = np.sum(
        [a * traces_at(z, slice_labels(y, H), matrix, lags) for matrix, H, a in estimator.parts],
        axis=0,
    )
    largest = np.sort(statistics.max(axis=1))
    observed = statistics[0] - 1e-9 * np.abs(statistics[0])  # rounding must not break a tie
    return statistics[0], (count - np.searchsorted(largest, observed)) / count


class GivenPast:
    """What y's own past leaves unexplained, of y and of x. Any estimator's test can use it."""

    def __init__(self, y: Array, x: Array, candidates: Sequence[int]) -> None:
        lags = past_lags(len(y), candidates)
        self.x = x
        self.new_in_y = innovations(y, lags)
        self.new_in_x = without_echoes(y, x, lags)

    def test(self, estimator: Estimator) -> tuple[Array, Array]:
        """Test what is new in y against x, and against what is new in x. The larger p counts.

        The first test alone takes an echo of a count for news, and the second a shared season.
        """
        if self.new_in_y is None or not self.new_in_x.size:
            return np.zeros(len(estimator.lags)), np.ones(len(estimator.lags))
        statistics, p_values = lag_test(self.new_in_y, self.x, estimator)
        _, p_without_echoes = lag_test(self.new_in_y, self.new_in_x, estimator)
        return statistics, np.maximum(p_values, p_without_echoes)
