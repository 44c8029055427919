"""The estimators as the paper defines them: the reference for the compiled code."""

from itertools import combinations

import numpy as np

from tssdr.forecast.types import Array
from tssdr.methods.sliced.selection import shares_in_order
from tssdr.methods.sliced.slicing import require_two_slices, slice_labels
from tssdr.methods.sliced.types import (
    JACOBI_MAX_SWEEPS,
    JACOBI_TOLERANCE,
    Directions,
    Estimator,
    LagMatrix,
    Part,
)
from tssdr.methods.sliced.whitening import inverse_root, stack_lags


def lag_stack(z: Array, labels: Array, matrix: LagMatrix, lags: tuple[int, ...]) -> Array:
    """Return the matrix of each lag j, which pairs z[t - j] with the slice of y[t]."""
    return np.array([matrix(z[: len(z) - lag], labels[lag:]) for lag in lags])


def lag_matrices(
    y: Array, z: Array, parts: tuple[Part, ...], lags: tuple[int, ...]
) -> tuple[Array, tuple[int, ...]]:
    """Return the weighted sum of the parts' matrices at each lag, and the slices each fills."""
    matrices, slices_used = np.zeros((len(lags), z.shape[1], z.shape[1])), []
    for matrix, slices, weight in parts:
        labels = slice_labels(y, slices)
        slices_used.append(int(np.count_nonzero(np.bincount(labels))))
        require_two_slices(slices_used[-1])
        matrices += weight * lag_stack(z, labels, matrix, lags)
    return matrices, tuple(slices_used)


def joint_diagonalize(matrices: Array) -> tuple[Array, Array, bool]:
    """Find the orthogonal W that maximizes the squared diagonals of every W M W'.

    Returns W, the diagonals (one matrix a row), and whether the Jacobi sweeps converged.
    """
    matrices = matrices.copy()
    rotation = np.eye(matrices.shape[1])
    for _ in range(JACOBI_MAX_SWEEPS):
        converged = True
        for i, k in combinations(range(len(rotation)), 2):
            on, off = matrices[:, i, i] - matrices[:, k, k], 2 * matrices[:, i, k]
            angle = np.arctan2(2 * on @ off, on @ on - off @ off) / 4
            cos, sin = np.cos(angle), np.sin(angle)
            converged &= abs(sin) <= JACOBI_TOLERANCE
            givens = np.array([[cos, sin], [-sin, cos]])
            matrices[:, [i, k], :] = givens @ matrices[:, [i, k], :]
            matrices[:, :, [i, k]] = matrices[:, :, [i, k]] @ givens.T
            rotation[[i, k]] = givens @ rotation[[i, k]]
        if converged:
            break
    return rotation, np.diagonal(matrices, axis1=1, axis2=2), converged


def estimate(y: Array, x: Array, estimator: Estimator) -> Directions:
    """Estimate the directions and L from one series."""
    lags = estimator.lags
    if estimator.vectorized:
        y, x, lags = y[max(lags) :], stack_lags(x, lags)[:-1], (0,)
    whitening = inverse_root(x)
    z = (x - x.mean(axis=0)) @ whitening.T
    matrices, slices_used = lag_matrices(y, z, estimator.parts, lags)
    if estimator.vectorized:
        values, vectors = np.linalg.eigh(matrices[0])
        rotation, diagonals, converged = vectors.T, values[None], True
    else:
        rotation, diagonals, converged = joint_diagonalize(matrices)
    L, rotation = shares_in_order(diagonals, rotation, estimator.squared)
    return Directions(rotation @ whitening, L, np.array(converged), slices_used)
