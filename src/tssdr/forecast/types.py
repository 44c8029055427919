"""What a rolling forecast is asked, and what it returns."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Predictor(NamedTuple):
    """How terms are selected, and the spline that each one gets."""

    strategy: str = "biggest"
    threshold: float = 0.8
    degree: int = 2
    knots: int = 0


class Forecasts(NamedTuple):
    """One entry for each window."""

    values: Array
    term_counts: Array  # NaN for a method that selects none
    converged: Array  # true in a window that is not fitted again
    slices_used: tuple[int, ...]  # for each part of the estimator; the least over all windows
    in_doubt: Array  # true where a forecast depends on how a curve goes on beyond the data

    @classmethod
    def of_one_fit(
        cls,
        values: Array,
        terms: float = np.nan,
        has_converged: Any = True,
        slices_used: tuple[int, ...] = (),
    ) -> Self:
        """Describe the forecasts that one fit makes."""
        converged = np.ones(len(values), bool)
        converged[0] = has_converged
        in_doubt = np.zeros(len(values), bool)
        return cls(values, np.full(len(values), terms), converged, slices_used, in_doubt)


def join(runs: Sequence[Forecasts]) -> Forecasts:
    """Put the forecasts of consecutive windows end to end."""
    if len(runs) == 1:
        return runs[0]
    values, term_counts, converged, slices_used, in_doubt = zip(*runs, strict=True)
    fewest = tuple(np.min(slices_used, axis=0).tolist())
    return Forecasts(
        np.hstack(values), np.hstack(term_counts), np.hstack(converged), fewest, np.hstack(in_doubt)
    )


def rmse(forecasts: Array, actual: Array) -> float:
    """Return the root mean square error."""
    errors = forecasts - actual
    return float((errors @ errors / len(errors)) ** 0.5)
