"""Lag matrices from slice sums, for all windows at once.

The small matrices are whitened, never the data. Results are shaped (windows, p, p, lags): with
the lags last, the inner loops here and in the Jacobi sweeps run over adjacent memory.
"""

import numpy as np

from tssdr.forecast.types import Array
from tssdr.methods.sliced.fast.compiled import inlined, kernel, unsigned


@inlined
def multiply(matrix: Array, stack: Array, out: Array) -> None:
    """Write matrix @ stack, where the rows of `stack` are long."""
    for a in range(len(matrix)):
        for i in range(unsigned(stack.shape[1])):
            out[a, i] = 0.0
        for b in range(len(matrix)):
            factor = matrix[a, b]
            for i in range(unsigned(stack.shape[1])):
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
def write_gaps(sums: Array, covariance: Array, gaps: Array, scratch: Array) -> None:
    """Write S - C (p, p, rows) for the covariance C of each row of sums; 0 if it has none."""
    p, rows = len(covariance), unsigned(len(sums))
    per_count, per_degree, filled = scratch[0], scratch[1], scratch[2]
    for i in range(rows):
        filled[i] = sums[i, 0] > 1
        per_count[i] = 1 / max(sums[i, 0], 1.0)
        per_degree[i] = filled[i] / max(sums[i, 0] - 1, 1.0)
    for a in range(p):
        for b in range(a + 1):
            first, second, products = (
                sums[:, 1 + a],
                sums[:, 1 + b],
                sums[:, 1 + p + a * (a + 1) // 2 + b],
            )
            whole, gap, mirrored = covariance[a, b], gaps[a, b], gaps[b, a]
            for i in range(rows):
                centred = products[i] - first[i] * second[i] * per_count[i]
                gap[i] = whole * filled[i] - centred * per_degree[i]
            for i in range(rows if a != b else unsigned(0)):
                mirrored[i] = gap[i]


@inlined
def write_mean_squares(halves: Array, filled: Array, mean: Array, products: Array) -> None:
    """Write the mean of B'B over the filled slices, from B shaped (p, p, slices * lags)."""
    p, _, lags = mean.shape
    for a in range(p):
        for b in range(a + 1):
            products[:] = 0.0
            for c in range(p):
                left, right = halves[c, a], halves[c, b]
                for i in range(len(products)):
                    products[i] += left[i] * right[i]
            for j in range(lags):
                total = used = 0.0
                for i in range(unsigned(j), unsigned(len(products)), unsigned(lags)):
                    total += products[i]
                    used += filled[i]
                mean[a, b, j] = mean[b, a, j] = total / used


@kernel
def save_matrices(sums: Array, whitening: Array, covariance: Array) -> Array:
    """Return the mean over slices of (I - W C W')^2, computed as W mean(B'B) W', B = W (S - C)."""
    windows, slices, lags, _ = sums.shape
    p, pairs = whitening.shape[1], slices * lags
    out = np.empty((windows, p, p, lags))
    gaps, halves = np.empty((p, p, pairs)), np.empty((p, p, pairs))
    mean, half = np.empty((p, p, lags)), np.empty((p, p, lags))
    scratch = np.empty((3, pairs))
    for w in range(windows):
        write_gaps(sums[w].reshape(pairs, -1), covariance[w], gaps, scratch)
        multiply(whitening[w], gaps.reshape(p, -1), halves.reshape(p, -1))
        write_mean_squares(halves, scratch[2], mean, scratch[0])
        multiply(whitening[w], mean.reshape(p, -1), half.reshape(p, -1))
        for a in range(p):
            multiply(whitening[w], half[a], out[w, a])
    return out
