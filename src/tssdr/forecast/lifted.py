"""Polynomial regression whose cost in a window does not depend on the window's length.

A power of a term is a fixed combination of the monomials of x[t - lag]. Their Gram matrix depends
on x alone, so it is built once and projected on each window's directions.
"""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from itertools import combinations_with_replacement
from math import comb, factorial, prod

import numpy as np

from tssdr.forecast.normal_equations import lifted_forecasts
from tssdr.forecast.window_sums import window_products
from tssdr.methods.selection import Selection
from tssdr.methods.types import Array
from tssdr.methods.windows import Windows

MAX_TABLE_ROW = 40_000  # beyond this, building each window's design matrix is cheaper


def is_liftable(predictors: int, degree: int, lags: tuple[int, ...]) -> bool:
    """Say whether there are few enough monomials."""
    return (comb(predictors + degree, degree) - 1) ** 2 * max(lags) <= MAX_TABLE_ROW


@cache
def exponents(predictors: int, degree: int) -> list[tuple[int, ...]]:
    """List the monomials of degree 1 and up, each as the columns to multiply."""
    powers = range(1, degree + 1)
    return [m for k in powers for m in combinations_with_replacement(range(predictors), k)]


def monomials(x: Array, degree: int) -> Array:
    """Return the monomials of the last axis of `x`."""
    found: dict[tuple[int, ...], Array] = {}
    for factors in exponents(x.shape[-1], degree):
        last = x[..., factors[-1]]
        found[factors] = found[factors[:-1]] * last if len(factors) > 1 else last
    return np.stack(list(found.values()), axis=-1)


@cache
def multinomials(predictors: int, degree: int) -> Array:
    """Return the c with (w'x)^k = sum of c monomials(w) monomials(x) over those of degree k."""
    return np.array(
        [
            factorial(len(factors)) / prod(map(factorial, Counter(factors).values()))
            for factors in exponents(predictors, degree)
        ]
    )


class LiftedRegression:
    """The monomials' sums for a run of windows, shared by every method and selection."""

    def __init__(self, run: Windows, lags: tuple[int, ...], degree: int) -> None:
        skipped, count = max(lags), run.count
        span, predictors = skipped - min(lags) + 1, run.x.shape[1]
        self._degree, self._rows = degree, run.length - skipped
        self._offsets = skipped - np.array(lags)
        self._bounds = np.array([comb(predictors + k, k) - 1 for k in range(degree + 1)])
        lifted = monomials(np.pad(run.x[: len(run.y)], ((0, span), (0, 0))), degree)

        # The block for lags (j, k) of one window is the block for (j + 1, k + 1) of the next, so
        # table[s] holds the products of the rows from s with those up to span - 1 steps later.
        self._table = window_products(lifted, lifted, span, self._rows, count + span - 1)
        largest = np.diagonal(self._table, axis1=1, axis2=2).max(axis=1)
        self._scales = np.lib.stride_tricks.sliding_window_view(largest, span).max(axis=1)

        self._level = np.median(run.y[: run.length])
        targets = np.column_stack([np.ones(len(run.y)), run.y - self._level])[skipped:]
        self._y_sums = window_products(targets, targets, 1, self._rows, count)[:, 0, 1].copy()
        latest = np.hstack([lifted[self._rows + d :][:count] for d in range(span)])
        self._borders = np.concatenate(
            [window_products(targets, lifted, span, self._rows, count), latest[:, None]], axis=1
        )

    def forecast(
        self, unmixing: Array, selections: Sequence[Selection], degrees: Sequence[int]
    ) -> Array:
        """Return forecasts (models, windows), with NaN where a model is ill-conditioned."""
        weights = monomials(unmixing, self._degree) * multinomials(unmixing.shape[2], self._degree)
        forecasts = lifted_forecasts(
            self._table,
            self._borders,
            self._y_sums,
            self._scales,
            self._rows,
            self._offsets,
            weights,
            self._bounds[: max(degrees) + 1],
            np.stack([selection.cells for selection in selections], axis=1),
            np.stack([selection.counts for selection in selections], axis=1),
            np.array(degrees),
        )
        return self._level + forecasts.T
