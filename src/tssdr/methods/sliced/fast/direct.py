"""Regression on a design matrix built for each window, for knots or for many predictors."""

from collections.abc import Sequence

import numpy as np

from tssdr.forecast.linear import gram_forecasts
from tssdr.forecast.splines import interior_knots
from tssdr.forecast.types import Array
from tssdr.methods.sliced.fast.compiled import kernel


@kernel
def shifted_rows(series: Array, rows: Array, starts: Array, length: int) -> Array:
    """Return series[row, start : start + length] for each row and start."""
    out = np.empty((len(rows), length))
    for i in range(len(rows)):
        source = series[rows[i], starts[i] :]
        for t in range(length):
            out[i, t] = source[t]
    return out


@kernel
def write_powers(terms: Array, blocks: Array) -> None:
    """Write terms ** (k + 1) to blocks[k]."""
    for i in range(len(terms)):
        term = terms[i]
        for t in range(len(term)):
            blocks[0, i, t] = term[t]
        for k in range(1, len(blocks)):
            lower, higher = blocks[k - 1, i], blocks[k, i]
            for t in range(len(term)):
                higher[t] = lower[t] * term[t]


def power_basis(
    terms: Array, degree: int, knots: int, dtype: type = float, rows: int = -1
) -> Array:
    """Return rows that span the B-splines' space: 1, powers by rising degree, truncated powers.

    Knots come from the first `rows` times. A last row is left free for the response.
    """
    design: Array = np.empty((2 + len(terms) * (degree + knots), terms.shape[1]), dtype)
    design[0] = 1
    blocks = design[1:-1].reshape(degree + knots, *terms.shape)
    write_powers(terms, blocks[:degree])
    if knots:
        for k, knot in enumerate(interior_knots(terms[:, :rows], knots)):
            # Facing the nearer end keeps a truncated power unlike the whole one.
            beyond = knot[:, None] - terms if 2 * k < knots - 1 else terms - knot[:, None]
            blocks[degree + k] = np.maximum(beyond, 0, out=beyond)
            for _ in range(1, degree):
                blocks[degree + k] *= beyond
    return design


def direct_forecasts(y: Array, terms: Array, degrees: Sequence[int], knots: int) -> Array:
    """Return the forecast of each degree, or NaN where it is ill-conditioned.

    Lower degrees are nested in the highest only without knots; with knots, give one degree.
    """
    nested = gram_forecasts(y, power_basis(terms, max(degrees), knots))
    return nested[len(terms) * np.add(degrees, knots), 0]
