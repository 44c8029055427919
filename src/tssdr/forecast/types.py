"""What a rolling forecast is asked, and what it returns."""

from typing import NamedTuple

from tssdr.methods.types import Array


class Predictor(NamedTuple):
    """How terms are selected, and the spline that each one gets."""

    strategy: str = "biggest"
    threshold: float = 0.8
    degree: int = 2
    knots: int = 0


class Forecasts(NamedTuple):
    """One entry for each window."""

    values: Array
    term_counts: Array
    converged: Array
    slices_used: tuple[int, ...]  # for each part of the estimator; the least over all windows


def rmse(forecasts: Array, actual: Array) -> float:
    """Return the root mean square error."""
    errors = forecasts - actual
    return float((errors @ errors / len(errors)) ** 0.5)
