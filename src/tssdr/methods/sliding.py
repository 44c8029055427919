"""Sums of the predictors by slice and lag, carried from each window to the next.

A row's *features* are 1, x, and for second moments the products x[a] x[b] with b <= a, row by row.
"""

import numpy as np
from numba import uintp

from tssdr.methods.compiled import inlined, kernel
from tssdr.methods.types import Array


@inlined
def replace_sorted(values: Array, old: float, new: float) -> None:
    """Swap `old` for `new` in a sorted array, and keep it sorted."""
    at = np.searchsorted(values, old)
    while at + 1 < len(values) and values[at + 1] < new:
        values[at] = values[at + 1]
        at += 1
    while at > 0 and values[at - 1] > new:
        values[at] = values[at - 1]
        at -= 1
    values[at] = new


@inlined
def write_cuts(values: Array, cuts: Array) -> None:
    """Write the upper end of each slice but the last, for sorted `values`."""
    slices = len(cuts) + 1
    cuts[:] = np.inf
    changes = 0
    for i in range(len(values) - 1):
        if values[i] < values[i + 1]:
            if changes == len(cuts):  # more distinct values than slices: cut at the quantiles
                for h in range(1, slices):
                    cuts[h - 1] = values[(len(values) - 1) * h // slices]
                return
            cuts[changes] = values[i]
            changes += 1


@kernel
def window_cuts(y: Array, order: Array, length: int, slices: int) -> Array:
    """Return the cuts of every window of `y`, shaped (windows, slices - 1). `order` sorts y."""
    cuts = np.empty((len(y) - length + 1, slices - 1))
    values = y[order[order < length]]
    for start in range(len(cuts)):
        if start:
            replace_sorted(values, y[start - 1], y[start + length - 1])
        write_cuts(values, cuts[start])
    return cuts


@inlined
def write_features(x: Array, row: int, sign: float, features: Array) -> None:
    """Write the features of x[row], times `sign`: as many as `features` has room for."""
    width = uintp(x.shape[1])
    features[0] = sign
    at = uintp(1)
    for a in range(width):
        features[at + a] = sign * x[row, a]
    at += width
    if len(features) > at:
        for a in range(width):
            factor = sign * x[row, a]
            for b in range(a + uintp(1)):
                features[at + b] = factor * x[row, b]
            at += a + uintp(1)


@inlined
def add_features(sums: Array, label: int, lag: int, features: Array) -> None:
    """Add to the sums of one slice and lag."""
    for f in range(uintp(len(features))):
        sums[label, lag, f] += features[f]


@inlined
def add_response(
    sums: Array, x: Array, lags: Array, t: int, start: int, label: int, sign: float, scratch: Array
) -> None:
    """Add or remove the pairs of y[t] with each earlier row that is inside the window."""
    for j in range(len(lags)):
        if t - lags[j] >= start:
            write_features(x, t - lags[j], sign, scratch)
            add_features(sums, label, j, scratch)


@inlined
def add_predictor(
    sums: Array,
    x: Array,
    lags: Array,
    row: int,
    stop: int,
    labels: Array,
    sign: float,
    scratch: Array,
) -> None:
    """Add or remove the pairs of x[row] with each later response before `stop`."""
    write_features(x, row, sign, scratch)
    for j in range(len(lags)):
        if row + lags[j] < stop:
            add_features(sums, labels[row + lags[j]], j, scratch)


@kernel
def slice_sums(
    y: Array, order: Array, x: Array, cuts: Array, lags: Array, features: int
) -> tuple[Array, int]:
    """Return the sums (windows, slices, lags, features) and the fewest slices that a window fills."""
    windows, slices = len(cuts), cuts.shape[1] + 1
    length = len(y) - windows + 1
    out = np.empty((windows, slices * len(lags) * features))
    flat = np.zeros(out.shape[1])
    sums = flat.reshape(slices, len(lags), features)
    scratch, sorted_y = np.empty(features), y[order]
    labels, sizes = np.searchsorted(cuts[0], y), np.zeros(slices, np.int64)
    for row in range(length):
        add_predictor(sums, x, lags, row, length, labels, 1.0, scratch)
        sizes[labels[row]] += 1

    fewest = slices
    for start in range(windows):
        if start:
            last = start + length - 1
            add_predictor(sums, x, lags, start - 1, last, labels, -1.0, scratch)
            sizes[labels[start - 1]] -= 1
            for h in range(slices - 1):  # only values between a cut's two positions change slice
                old, new = cuts[start - 1, h], cuts[start, h]
                rank = np.searchsorted(sorted_y, min(old, new), "right") if old != new else len(y)
                while rank < len(y) and sorted_y[rank] <= max(old, new):
                    t, rank = order[rank], rank + 1
                    label = np.searchsorted(cuts[start], y[t])
                    if start <= t < last and label != labels[t]:
                        add_response(sums, x, lags, t, start, labels[t], -1.0, scratch)
                        add_response(sums, x, lags, t, start, label, 1.0, scratch)
                        sizes[labels[t]] -= 1
                        sizes[label] += 1
                        labels[t] = label
            labels[last] = np.searchsorted(cuts[start], y[last])
            add_response(sums, x, lags, last, start, labels[last], 1.0, scratch)
            sizes[labels[last]] += 1
        for i in range(len(flat)):
            out[start, i] = flat[i]
        fewest = min(fewest, np.count_nonzero(sizes))
    return out.reshape(windows, slices, len(lags), features), fewest


@kernel
def window_covariances(x: Array, length: int, windows: int) -> Array:
    """Return the covariance matrix of each window of `x`, which must be roughly centred."""
    totals, products = x[:length].sum(axis=0), x[:length].T @ x[:length]
    p, per_degree = len(totals), 1 / (length - 1)
    out = np.empty((windows, p, p))
    for start in range(windows):
        if start:
            leaving, entering = x[start - 1], x[start + length - 1]
            for a in range(p):
                totals[a] += entering[a] - leaving[a]
                for b in range(p):
                    products[a, b] += entering[a] * entering[b] - leaving[a] * leaving[b]
        for a in range(p):
            mean = totals[a] / length
            for b in range(p):
                out[start, a, b] = (products[a, b] - mean * totals[b]) * per_degree
    return out
