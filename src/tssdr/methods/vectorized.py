"""SIR and SAVE on stacked lags, from slice sums. These matrices are large enough for BLAS."""

import numpy as np
from scipy.linalg import blas, lapack

from tssdr.methods.types import Array


def sir_eigensystems(sums: Array, whitening: Array) -> tuple[Array, Array]:
    """Return eigenvalues (windows, k) and eigenvectors as rows, for k up to the slice count."""
    counts = sums[:, :, :1]
    filled = counts > 0
    means = sums[:, :, 1:] / np.maximum(counts, 1)
    centre = (means * filled).sum(axis=1, keepdims=True) / filled.sum(axis=1, keepdims=True)
    white = ((means - centre) * filled) @ whitening.mT
    _, singular_values, vectors = np.linalg.svd(white, full_matrices=False)
    return singular_values**2, vectors


def save_eigensystems(sums: Array, whitening: Array, covariance: Array) -> tuple[Array, Array]:
    """Return eigenvalues and eigenvectors (as rows) of W sum(B'B) W', B = W (S - C), W lower."""
    windows, p, _ = whitening.shape
    row, column = np.indices((p, p))
    high, low = np.maximum(row, column), np.minimum(row, column)
    product_at = 1 + p + high * (high + 1) // 2 + low
    values, vectors = np.empty((windows, p)), np.empty((windows, p, p))
    for w in range(windows):
        slices = sums[w, sums[w, :, 0] > 1]
        counts, totals = slices[:, :1, None], slices[:, 1 : 1 + p]
        gaps = slices.take(product_at, axis=1)
        gaps -= totals[:, :, None] * (totals[:, None, :] / counts)
        gaps /= 1 - counts
        gaps += covariance[w]
        upper = whitening[w].T
        halves = blas.dtrmm(1.0, upper, gaps.reshape(-1, p).T, trans_a=1, overwrite_b=1)
        stacked = halves.T.reshape(-1, p, p).mT.reshape(-1, p)
        matrix = whitening[w] @ (stacked.T @ stacked) @ upper
        values[w], columns, failed = lapack.dsyevd(matrix.T, overwrite_a=1)
        if failed:
            raise np.linalg.LinAlgError("The eigenvalues did not converge.")
        vectors[w] = columns.T
    return values, vectors
