"""Cutting the response into slices."""

import numpy as np

from tssdr.errors import ConstantResponseError
from tssdr.forecast.types import Array


def slice_labels(y: Array, slices: int) -> Array:
    """Number each value's slice from 0. A value equal to a cut goes to the lower slice."""
    values, ranks = np.unique(y, return_inverse=True)
    if len(values) <= slices:
        return ranks
    # No value lies between an interpolated quantile and the order statistic below it, so both
    # cut alike, and integer arithmetic leaves no rounding to decide a value's side.
    cuts = np.sort(y)[(len(y) - 1) * np.arange(1, slices) // slices]
    return np.searchsorted(cuts, y)


def require_two_slices(used: int) -> None:
    """Refuse a response that falls into a single slice."""
    if used < 2:
        raise ConstantResponseError(
            "The response is constant, or so often at its largest value that it fills a single "
            "slice. Use more slices, a longer window or another response."
        )
