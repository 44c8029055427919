"""Series on which the methods and their tests are hard pressed."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import signal

BURN_IN = 300


def ar(noise: Any, phi: float) -> Any:
    """Return AR(1) series of variance 1, down the rows."""
    return signal.lfilter([np.sqrt(1 - phi**2)], [1, -phi], noise, axis=0)


def garch(noise: Any) -> tuple[Any, Any]:
    """Return a GARCH(1,1) series of variance 1, and each next value's standard deviation."""
    y, variances = np.zeros(len(noise)), np.ones(len(noise) + 1)
    for t, e in enumerate(noise):
        y[t] = e * variances[t] ** 0.5
        variances[t + 1] = 0.05 + 0.15 * y[t] ** 2 + 0.8 * variances[t]
    return y, variances[1:] ** 0.5


SOURCES: dict[str, Callable[[np.random.Generator, tuple[int, int]], Any]] = {
    "t3": lambda rng, shape: ar(rng.standard_t(3, shape), 0.6),
    "lognormal": lambda rng, shape: np.exp(ar(rng.standard_normal(shape), 0.6)),
    "AR(0.97)": lambda rng, shape: ar(rng.standard_normal(shape), 0.97),
}
LINKS: dict[str, Callable[[Any, Any], list[Any]]] = {
    "u² + v³": lambda u, v: [u**2, v**3],
    "3 tanh(u) + 2 log(1 + v²)": lambda u, v: [3 * np.tanh(u), 2 * np.log1p(v**2)],
    "2 abs(u) + v": lambda u, v: [2 * np.abs(u), v],
}


def wild_series(sources: str, link: str, rng: np.random.Generator) -> tuple[Any, Any, Any]:
    """Return 600 rows of y, of four mixed sources, and of the true terms, at lags 1 and 3."""
    z = SOURCES[sources](rng, (BURN_IN + 600, 4))[BURN_IN - 3 :]
    z = (z - z.mean(axis=0)) / z.std(axis=0)
    terms = np.transpose(LINKS[link](z[2:-1, 0], z[:-3, 1]))
    left, _, right = np.linalg.svd(rng.standard_normal((4, 4)))
    mixing = left * rng.uniform(1, 3, 4) @ right
    return terms.sum(axis=1) + rng.standard_normal(600), z[3:] @ mixing, terms


OWN_PASTS: dict[str, Callable[[Any, int], float]] = {
    "1 − 0.8 abs(y[t-1])": lambda y, t: 1 - 0.8 * abs(y[t - 1]),
    "0.3 y[t-1] + 2 cos(y[t-2])": lambda y, t: 0.3 * y[t - 1] + 2 * np.cos(y[t - 2]),
    "2 sin(1.5 y[t-1])": lambda y, t: 2 * np.sin(1.5 * y[t - 1]),
}


def echoed_series(kind: str, rng: np.random.Generator, n: int) -> tuple[Any, Any]:
    """Return y, and three predictors of which the first only repeats what y's past tells."""
    y, x = rng.standard_normal(BURN_IN + n), rng.standard_normal((BURN_IN + n, 3))
    if kind == "GARCH":
        y, volatility = garch(y)
        x[:, 0] = volatility + 0.1 * x[:, 0]
    else:
        for t in range(2, len(y)):
            y[t] += OWN_PASTS[kind](y, t)
        x[:, 0] = y + 0.5 * x[:, 0]
    return y[BURN_IN:], x[BURN_IN:]


def helped_series(gain: float, rng: np.random.Generator, n: int) -> tuple[Any, Any]:
    """Return an AR(0.5) whose RMSE falls by `gain` with the first of three iid predictors."""
    e, x = rng.standard_normal(BURN_IN + n), rng.standard_normal((BURN_IN + n, 3))
    y = ar(e + np.sqrt((1 - gain) ** -2 - 1) * np.roll(x[:, 0], 1), 0.5)
    return y[BURN_IN:], x[BURN_IN:]
