"""What an estimator is, and what it returns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple, Self

from numpy.typing import NDArray

Array = NDArray[Any]
Moment = Literal["sir", "save"]

DEFAULT_SLICES: dict[str, int | tuple[int, int]] = {
    "tsave": 2,
    "tsir": 10,
    "tssh": (10, 2),
    "vectorized_save": 5,
    "vectorized_sir": 10,
}
METHOD_LABELS = {
    "tsave": "TSAVE",
    "tsir": "TSIR",
    "tssh": "TSSH",
    "vectorized_save": "vectorized SAVE",
    "vectorized_sir": "vectorized SIR",
}
JACOBI_TOLERANCE = 1e-6
JACOBI_MAX_SWEEPS = 1000


class Part(NamedTuple):
    """One kind of lag matrix, and its weight in an estimator."""

    moment: Moment
    slices: int
    weight: float = 1.0


@dataclass(frozen=True)
class Estimator:
    """All five methods in one form: a weighted sum of lag matrices, to be diagonalized."""

    parts: tuple[Part, ...]
    lags: tuple[int, ...]
    squared: bool = False
    vectorized: bool = False

    @classmethod
    def named(
        cls,
        method: str,
        slices: Any,
        lags: Sequence[int],
        weight: float | None = None,
        squared: bool = False,
    ) -> Self:
        """Describe a method by its name. TSSH takes two slice counts and a weight."""
        if weight is None:
            parts = [Part("sir" if method.endswith("sir") else "save", slices)]
        else:
            parts = [Part("sir", slices[0], 1 - weight), Part("save", slices[1], weight)]
        weighted = tuple(part for part in parts if part.weight > 0)
        return cls(weighted, tuple(lags), squared, method.startswith("vectorized"))

    @property
    def on_stacked(self) -> Self:
        """The same estimator for rows that already hold their lags."""
        return replace(self, lags=(0,))

    def rows_needed(self, predictors: int) -> int:
        """The shortest series with two values in every slice and a full-rank covariance."""
        columns = predictors * len(self.lags) if self.vectorized else predictors
        return max(self.lags) + max(columns + 2, *(2 * part.slices for part in self.parts))


class Directions(NamedTuple):
    """An estimate. The fast code puts a leading axis of windows on the first three fields."""

    unmixing: Array  # directions by predictors
    L: Array  # lags by directions
    converged: Array
    slices_used: tuple[int, ...]  # for each part; the least over all windows
