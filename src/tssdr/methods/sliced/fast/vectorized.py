"""SIR and SAVE on stacked lags, from slice sums. These matrices are large enough for BLAS."""

import numpy as np
from scipy.linalg import blas

from tssdr.forecast.types import Array
from tssdr.methods.sliced.fast.compiled import kernel


def sir_eigensystems(sums: Array, whitening: Array) -> tuple[Array, Array]:
    """Return eigenvalues (windows, k) and eigenvectors as rows, for k up to the slice count."""
    counts = sums[:, :, :1]
    filled = counts > 0
    means = sums[:, :, 1:] / np.maximum(counts, 1)
    centre = (means * filled).sum(axis=1, keepdims=True) / filled.sum(axis=1, keepdims=True)
    white = ((means - centre) * filled) @ whitening.mT
    _, singular_values, vectors = np.linalg.svd(white, full_matrices=False)
    return singular_values**2, vectors


@kernel
def slice_gaps(sums: Array, covariance: Array) -> Array:
    """Return S - C for the covariance C of each slice that has one, shaped (p, slices, p)."""
    p, slices = len(covariance), np.flatnonzero(sums[:, 0] > 1)
    gaps = np.empty((p, len(slices), p))
    for i, h in enumerate(slices):
        count, totals, products = sums[h, 0], sums[h, 1:], sums[h, 1 + p :]
        per_degree = 1 / (count - 1)
        for a in range(p):
            row, mean = products[a * (a + 1) // 2 :], totals[a] / count
            for b in range(a + 1):
                gaps[a, i, b] = covariance[a, b] - (row[b] - mean * totals[b]) * per_degree
            for b in range(a):
                gaps[b, i, a] = gaps[a, i, b]
    return gaps


def save_eigensystems(sums: Array, whitening: Array, covariance: Array) -> tuple[Array, Array]:
    """Return eigenvalues and eigenvectors (as rows) of W sum(B'B) W', B = W (S - C), W lower."""
    windows, p, _ = whitening.shape
    values, vectors = np.empty((windows, p)), np.empty((windows, p, p))
    for w in range(windows):
        gaps = slice_gaps(sums[w], covariance[w]).reshape(p, -1)
        halves = blas.dtrmm(1.0, whitening[w].T, gaps.T, side=1, overwrite_b=1).T.reshape(-1, p)
        values[w], columns = np.linalg.eigh(whitening[w] @ (halves.T @ halves) @ whitening[w].T)
        vectors[w] = columns.T
    return values, vectors
