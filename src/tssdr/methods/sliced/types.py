"""What an estimator is, and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from tssdr.forecast.types import Array

LagMatrix = Callable[[Array, Array], Array]  # whitened rows z[t - j], the slice of each y[t]

JACOBI_TOLERANCE = 1e-6
JACOBI_MAX_SWEEPS = 1000


class Part(NamedTuple):
    """One kind of lag matrix, and its weight in an estimator."""

    matrix: LagMatrix
    slices: int
    weight: float = 1.0


@dataclass(frozen=True)
class Estimator:
    """Every sliced method in one form: a weighted sum of lag matrices, to be diagonalized."""

    parts: tuple[Part, ...]
    lags: tuple[int, ...]
    squared: bool = False
    vectorized: bool = False

    @property
    def on_stacked(self) -> Self:
        """The same estimator for rows that already hold their lags."""
        return replace(self, lags=(0,))

    def row_needs(self, predictors: int) -> dict[str, int]:
        """Return the rows that a covariance of full rank needs, and two values in every slice."""
        columns = predictors * len(self.lags) if self.vectorized else predictors
        what = "stacked predictors" if self.vectorized else "predictors"
        slices = max(part.slices for part in self.parts)
        return {f"whitening {columns} {what}": columns + 2, f"{slices} slices": 2 * slices}


class Directions(NamedTuple):
    """An estimate. The fast code puts a leading axis of windows on the first three fields."""

    unmixing: Array  # directions by predictors
    L: Array  # lags by directions
    converged: Array
    slices_used: tuple[int, ...]  # for each part; the least over all windows
