"""Lag matrices from slice sums, for all windows at once.

The small matrices are whitened, never the data. Results are shaped (windows, p, p, lags): with
the lags last, the inner loops here and in the Jacobi sweeps run over adjacent memory.
"""

import numpy as np
from numba import uintp

from tssdr.methods.compiled import inlined, kernel
from tssdr.methods.types import Array


@inlined
def multiply(matrix: Array, stack: Array, out: Array) -> None:
    """Write matrix @ stack, where the rows of `stack` are long."""
    for a in range(len(matrix)):
        for i in range(uintp(stack.shape[1])):
            out[a, i] = 0.0
        for b in range(len(matrix)):
            factor = matrix[a, b]
            for i in range(uintp(stack.shape[1])):
                out[a, i] += factor * stack[b, i]


@kernel
def sir_matrices(sums: Array, whitening: Array) -> Array:
    """Return the covariance of the whitened slice means. Empty slices are left out."""
    windows, slices, lags, _ = sums.shape
    p = whitening.shape[1]
    out = np.zeros((windows, p, p, lags))
    means, white = np.zeros((p, slices)), np.empty((p, slices))
    for w in range(windows):
        for j in range(lags):
            used = 0
            for h in range(slices):
                if sums[w, h, j, 0] > 0:
                    for a in range(p):
                        means[a, used] = sums[w, h, j, 1 + a] / sums[w, h, j, 0]
                    used += 1
            multiply(whitening[w], means, white)
            for a in range(p):
                centre = white[a, :used].sum() / used
                for h in range(used):
                    white[a, h] -= centre
                for b in range(a + 1):
                    total = 0.0
                    for h in range(used):
                        total += white[a, h] * white[b, h]
                    out[w, a, b, j] = out[w, b, a, j] = total / max(used - 1, 1)
    return out


@inlined
def write_gaps(sums: Array, covariance: Array, gaps: Array, used: Array) -> None:
    """Write S - C for each slice's covariance C, shaped (p, p, slices * lags); 0 if it has none."""
    slices, lags, _ = sums.shape
    p = len(covariance)
    used[:] = 0
    for h in range(slices):
        for j in range(lags):
            count, at, i = sums[h, j, 0], uintp(1 + p), uintp(h * lags + j)
            if count < 2:
                gaps[:, :, i] = 0.0
                continue
            used[j] += 1
            totals, per_degree = sums[h, j, 1:], 1 / (count - 1)
            for a in range(uintp(p)):
                mean = totals[a] / count
                for b in range(a + uintp(1)):
                    gap = covariance[a, b] - (sums[h, j, at + b] - mean * totals[b]) * per_degree
                    gaps[a, b, i] = gaps[b, a, i] = gap
                at += a + uintp(1)


@kernel
def save_matrices(sums: Array, whitening: Array, covariance: Array) -> Array:
    """Return the mean over slices of (I - W C W')^2, computed as W mean(B'B) W', B = W (S - C)."""
    windows, slices, lags, _ = sums.shape
    p, pairs = whitening.shape[1], slices * lags
    out = np.empty((windows, p, p, lags))
    gaps, halves = np.empty((p, p, pairs)), np.empty((p, p, pairs))
    mean, half = np.empty((p, p, lags)), np.empty((p, p, lags))
    used, products = np.empty(lags), np.empty(pairs)
    for w in range(windows):
        write_gaps(sums[w], covariance[w], gaps, used)
        multiply(whitening[w], gaps.reshape(p, -1), halves.reshape(p, -1))
        for a in range(p):
            for b in range(a + 1):
                products[:] = 0.0
                for c in range(p):
                    for i in range(pairs):
                        products[i] += halves[c, a, i] * halves[c, b, i]
                for j in range(lags):
                    total = 0.0
                    for h in range(slices):
                        total += products[uintp(h * lags + j)]
                    mean[a, b, j] = mean[b, a, j] = total / used[j]
        multiply(whitening[w], mean.reshape(p, -1), half.reshape(p, -1))
        for a in range(p):
            multiply(whitening[w], half[a], out[w, a])
    return out
