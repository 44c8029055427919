"""Candidates made of two indices of x, at the two lags where the residuals suggest one."""

from collections.abc import Iterator
from math import log

import numpy as np

from tssdr.forecast.types import Array
from tssdr.methods.enriched.design import Design
from tssdr.methods.enriched.products import MARGIN, SCREENED, Candidate, Factor, Product

MAX_STEPS = 12
STEEPEST = 12  # a switch's slope, for a standardized argument


def polished_pair(
    first: Array, second: Array, start: Array, is_switch: bool, residuals: Array, smoother: Array
) -> Array:
    """Fit (a'first) g(b'second + c) to what a smoother leaves, by Gauss-Newton. g is tanh, or none.

    The weights are a, b and c, end to end.
    """
    size = len(first)

    def state(weights: Array) -> tuple[float, Array, Array, Array]:
        u, v = weights[:size] @ first, weights[size:-1] @ second + weights[-1] * is_switch
        g = np.tanh(v) if is_switch else v
        left = u * g - (smoother @ (u * g)) @ smoother
        pull = u * (1 - g * g) if is_switch else u
        return (u * g) @ (left - 2 * residuals), residuals - left, g, pull

    weights, (loss, errors, g, pull) = start, state(start)
    for _ in range(MAX_STEPS):
        jacobian = np.vstack([first * g, second * pull, pull * is_switch])
        spanned = jacobian @ smoother.T
        step = np.linalg.lstsq(
            jacobian @ jacobian.T - spanned @ spanned.T, jacobian @ errors, 1e-9
        )[0]
        for share in 1, 0.4, 0.1:
            trial = weights + share * step
            if is_switch:
                trial[size:] /= max(1, np.linalg.norm(trial[size:-1]) / STEEPEST)
            if (found := state(trial))[0] < loss:
                break
        gain = loss - found[0]
        if gain > 0:
            weights, (loss, errors, g, pull) = trial, found
        if gain < 0.5 * np.mean(errors**2):
            break
    return weights


def whitened_lags(design: Design, rows: Array) -> tuple[Array, Array, Array]:
    """Return the channels at each lag (lags, p, n), whitened; that whitening; and their scales."""
    everything = np.ones(len(design.weights))
    series = np.array([rows[design.of_x(everything, lag) > 0] for lag in design.lags])
    series -= series.mean(axis=2, keepdims=True)
    scale = series[0].std(axis=1)
    divisor = np.where(np.ptp(series[0], axis=1) > 0, scale, np.inf)  # a constant gets no weight
    values, vectors = np.linalg.eigh(np.atleast_2d(np.cov(series[0] / divisor[:, None])))
    whitening = (vectors / np.sqrt(np.maximum(values, 1e-9))).T / divisor
    return whitening @ series, whitening, scale


def pair_candidates(
    design: Design, rows: Array, residuals: Array, smoother: Array
) -> Iterator[Candidate]:
    """Yield the product of the two indices, and each switched by the other."""
    z, whitening, scale = whitened_lags(design, rows)
    count, p, n = z.shape
    flat = z.reshape(-1, n)[:, SCREENED].astype(np.float32)
    moments = ((flat * residuals[SCREENED].astype(np.float32)) @ flat.T).reshape(count, p, count, p)
    moments /= flat.shape[1]
    norms = np.triu((moments**2).sum(axis=(1, 3)) / (1 + np.eye(count)))
    j, k = divmod(int(norms.argmax()), count)
    left, singular, right = np.linalg.svd(moments[j, :, k])
    threshold = 2 * log(count * (count + 1) / 2) + MARGIN + (p - 1) * log(n)
    if n * singular[0] ** 2 < 0.5 * threshold * np.mean(residuals**2):
        return

    def factor(weights: Array, place: int) -> Factor:
        lag, unit = design.lags[place], weights / np.linalg.norm(weights)
        return Factor.fitted("x", lag, design.of_x(unit @ whitening, lag), rows)

    # Signs are free, so each index's largest weight is made positive.
    a, b = (w * np.sign(max(w @ whitening * scale, key=abs)) for w in (left[:, 0], right[0]))
    size = a @ moments[j, :, k] @ b
    for u, v, first, second, is_switch in (
        (a, b, j, k, False),
        (a, b, j, k, True),
        (b, a, k, j, True),
    ):
        start = np.concatenate([size * u, 2 * v if is_switch else v, [0]])
        found = polished_pair(z[first], z[second], start, is_switch, residuals, smoother)
        steepness = float(np.linalg.norm(found[p:-1]))
        if (
            steepness > (1 if is_switch else 0) and found[:p].any()
        ):  # a gentle switch is the product
            cut = -found[-1] / steepness if is_switch else None
            product = Product(factor(found[:p], first), factor(found[p:-1], second), cut, steepness)
            yield Candidate(product, product(rows), threshold + (log(n) if is_switch else 0))
