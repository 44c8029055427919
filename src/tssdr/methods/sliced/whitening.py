"""Whitening that keeps its digits when predictors differ greatly in scale."""

import numpy as np

from tssdr.errors import CollinearColumnsError, ConstantColumnError
from tssdr.forecast.types import Array

SINGULAR_CORRELATION = 1e-12
NEGLIGIBLE = 1e-5  # a predictor's weight in an exact relation


def centred_columns(x: Array, centre: Array) -> Array:
    """Return (x - centre)', laid out so that NumPy works along the series."""
    return np.subtract(x.T, centre[:, None], order="C")


def mean_and_covariance(x: Array) -> tuple[Array, Array]:
    """Return the mean and the covariance, which is exactly 0 for a constant column."""
    columns = centred_columns(x, x[0])
    shift = columns.mean(axis=1)
    columns -= shift[:, None]
    return x[0] + shift, columns @ columns.T / (len(x) - 1)


def surplus_columns(relations: Array) -> list[int]:
    """Return the last predictors without which no exact relation holds. Each is a column."""
    chosen: list[int] = []
    for column in reversed(range(len(relations))):
        if np.linalg.matrix_rank(relations[[*chosen, column]], NEGLIGIBLE) > len(chosen):
            chosen.append(column)
    return sorted(chosen)


def covariance_factor(covariance: Array) -> tuple[Array, Array]:
    """Return F with F F' = covariance, and its inverse. Both come from the correlation matrix."""
    scale = np.sqrt(np.diag(covariance))
    if not scale.all():
        raise ConstantColumnError(np.flatnonzero(scale == 0)[:1].tolist())
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    if values[0] < SINGULAR_CORRELATION:
        relations = vectors[:, values < SINGULAR_CORRELATION]
        involved = np.flatnonzero(np.abs(relations).max(axis=1) > NEGLIGIBLE).tolist()
        raise CollinearColumnsError(involved, surplus=surplus_columns(relations))
    roots = np.sqrt(values)
    return scale[:, None] * vectors * roots, (vectors / roots).T / scale


def polar_rotation(factor: Array) -> Array:
    """Return the orthogonal Q for which Q F^-1 is the symmetric inverse root of F F'."""
    left, _, right = np.linalg.svd(factor)
    return left @ right


def inverse_root(x: Array) -> Array:
    """Return the symmetric inverse square root of the covariance of `x`."""
    factor, inverse = covariance_factor(mean_and_covariance(x)[1])
    return polar_rotation(factor) @ inverse


def stack_lags(x: Array, lags: tuple[int, ...]) -> Array:
    """Return the rows (x[t - j] for each lag j), for t from the largest lag to one past the end."""
    return np.hstack([x[max(lags) - lag : len(x) + 1 - lag] for lag in lags])
