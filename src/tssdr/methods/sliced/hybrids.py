"""Lag matrices that the paper leaves for future work."""

import numpy as np

from tssdr.forecast.types import Array
from tssdr.methods.sliced.moments import by_slice, covariance


def csave(z: Array, labels: Array) -> Array:
    """Return SAVE's matrix without the bias of small slices (Li and Zhu, 2007)."""
    slices = by_slice(z, labels, 2)
    C = np.array([covariance(rows) for rows in slices])
    r = np.vstack([rows - rows.mean(axis=0) for rows in slices])
    V, c = (r * np.vecdot(r, r)[:, None]).T @ r / len(r), len(r) / len(slices)
    mean_square = (c * (c - 1) * np.mean(C @ C, axis=0) - (c - 1) * V) / ((c - 1) ** 2 + 1)
    return np.eye(z.shape[1]) - 2 * C.mean(axis=0) + mean_square


def squared_sir(z: Array, labels: Array) -> Array:
    """Return M^2, for M = E(m m') over the slice means m."""
    means = np.array([rows.mean(axis=0) for rows in by_slice(z, labels)])
    return np.linalg.matrix_power(means.T @ means / len(means), 2)


def sir_ii(z: Array, labels: Array) -> Array:
    """Return E((C - E(C))^2) over the slice covariances C (Li, 1991, rejoinder)."""
    C = np.array([covariance(rows) for rows in by_slice(z, labels, 2)])
    gaps = C - C.mean(axis=0)
    return np.mean(gaps @ gaps, axis=0)
