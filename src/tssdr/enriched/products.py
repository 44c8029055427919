"""Products of two terms: what they are, and how the weights of a pair of indices are polished."""

from typing import NamedTuple, Self

import numpy as np

from tssdr.methods.types import Array

MAX_STEPS = 12
STEEPEST = 12  # a switch's slope, for a standardized argument


class Factor(NamedTuple):
    """A combination of the design's rows. It is held within the range that was fitted."""

    kind: str  # "x", "y", "x change", "y change", "fit" or "fit change"
    lag: int
    weights: Array
    mean: float
    spread: float
    reach: tuple[float, float]

    @classmethod
    def fitted(cls, kind: str, lag: int, weights: Array, design: Array) -> Self:
        """Measure a combination on the rows that are fitted."""
        values = combined(weights, design)
        return cls(
            kind, lag, weights, values.mean(), values.std() or 1, (values.min(), values.max())
        )

    def raw(self, design: Array) -> Array:
        """Return its values in the data's units."""
        return np.clip(combined(self.weights, design), *self.reach)

    def __call__(self, design: Array) -> Array:
        return (self.raw(design) - self.mean) / self.spread


def combined(weights: Array, design: Array) -> Array:
    """Return weights @ design, quickly if the weights are mostly 0."""
    used = np.flatnonzero(weights)
    return weights[used] @ design[used] if 4 * len(used) < len(weights) else weights @ design


class Product(NamedTuple):
    """u v, or with a `cut` the switch (u - origin) tanh(steepness (v - cut)); u may be absent."""

    u: Factor | None
    v: Factor
    cut: float | None = None
    steepness: float = 2
    origin: float = 0

    def of(self, u: Array | float, v: Array) -> Array:
        """Return its value, given the standardized factors."""
        return (u - self.origin) * (
            v if self.cut is None else np.tanh(self.steepness * (v - self.cut))
        )

    def __call__(self, design: Array) -> Array:
        return self.of(self.u(design) if self.u else 1, self.v(design))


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
