"""The ladder of links. Each spans the first columns of one basis, so each holds the ones below."""

import numpy as np

from tssdr.forecast.types import Array

LINKS = {1: "line", 2: "quadratic", 3: "cubic", 5: "spline, 2 knots", 8: "spline, 5 knots"}
KNOT_SHARES = np.array([2, 4, 1, 3, 5]) / 6
WIDEST = max(LINKS)
MOST_POLYNOMIAL = 3
# A truncated power faces the nearer end, which keeps it unlike the whole one.
FACING = np.where(KNOT_SHARES < 0.5, -1.0, 1.0)[:, None]


def knots_of(index: Array) -> Array:
    """Return an index's knots, in the order in which the ladder takes them up."""
    return np.sort(index)[(KNOT_SHARES * len(index)).astype(int)]


def basis(u: Array, knots: Array, size: int) -> Array:
    """Return the rows u, u^2, u^3 and a truncated cube for each knot: the first `size` of them."""
    rows = np.empty((size, len(u)))
    rows[0] = u
    for power in range(1, min(size, MOST_POLYNOMIAL)):
        np.multiply(rows[power - 1], u, out=rows[power])
    if (used := size - MOST_POLYNOMIAL) > 0:
        beyond = np.maximum(FACING[:used] * (u - knots[:used, None]), 0)
        np.multiply(beyond * beyond, beyond, out=rows[MOST_POLYNOMIAL:])
    return rows


def derivatives(u: Array, knots: Array, size: int) -> Array:
    """Return the derivative of each row of the basis."""
    rows = np.empty((size, len(u)))
    rows[0] = 1
    for power in range(1, min(size, MOST_POLYNOMIAL)):
        np.multiply(rows[power - 1], (power + 1) / power * u, out=rows[power])
    if (used := size - MOST_POLYNOMIAL) > 0:
        beyond = np.maximum(FACING[:used] * (u - knots[:used, None]), 0)
        np.multiply(beyond * beyond, 3 * FACING[:used], out=rows[MOST_POLYNOMIAL:])
    return rows
