"""Whether any of several forecasts beats a benchmark, and by how much.

This is Hansen's (2005) studentized test of superior predictive ability, with the limiting
distribution in place of his bootstrap. Intervals are Fieller's, so they agree with the test.
"""

from typing import NamedTuple

import numpy as np

from tssdr.forecast.types import Array

LEVEL = 0.05
DRAWS = 20_000


class Gains(NamedTuple):
    """Each rival's fall in RMSE, as a share of the benchmark's."""

    p_value: float  # that none is better
    gain: Array
    low: Array  # these two allow for the choice among rivals, each at LEVEL
    high: Array
    most: float  # that any of them gains, at LEVEL


def ratio_bounds(means: Array, covariance: Array, critical: float) -> tuple[Array, Array]:
    """Return the bounds of each later mean over the first; 0 and inf where there are none."""
    a = means[0] ** 2 - critical**2 * covariance[0, 0]
    b = means[0] * means[1:] - critical**2 * covariance[0, 1:]
    c = means[1:] ** 2 - critical**2 * covariance.diagonal()[1:]
    root = np.sqrt(np.maximum(b * b - a * c, 0))
    with np.errstate(all="ignore"):  # one wild error can leave the first mean open, down to 0
        low = np.where((c > 0) & (b + root > 0), c / (b + root), 0)
        return low, (b + root) / a if a > 0 else np.full(len(b), np.inf)


def gains_over(benchmark: Array, rivals: Array, horizon: int) -> Gains:
    """Compare forecast errors: the benchmark's (n,), and the rivals' (k, n)."""
    from scipy.special import stdtrit
    from statsmodels.stats.sandwich_covariance import S_hac_simple

    n, freedom = len(benchmark), len(benchmark) // horizon - 1
    losses = (np.vstack([benchmark, rivals]) / (np.abs(benchmark).max() or 1)) ** 2
    losses = np.fmin(losses, 1e60)  # a wild rival must not overflow the others' covariance
    means = losses.mean(axis=1)
    covariance = S_hac_simple(losses.T - means, 2 * (horizon - 1)) / (n * (n - horizon))
    contrasts = np.column_stack([np.ones(len(rivals)), -np.eye(len(rivals))])
    joint = contrasts @ covariance @ contrasts.T
    errors = np.sqrt(np.maximum(joint.diagonal(), (1e-6 * means[0]) ** 2 + 1e-300))
    t = contrasts @ means / errors

    # A rival that is clearly worse cannot be the one that wins by chance.
    live = (t > -np.sqrt(2 * np.log(np.log(n)))) | (t == t.max())
    values, vectors = np.linalg.eigh((joint / np.outer(errors, errors))[np.ix_(live, live)])
    rng = np.random.default_rng(0)
    draws = (vectors * np.sqrt(np.maximum(values, 0))) @ rng.standard_normal((live.sum(), DRAWS))
    largest = draws.max(axis=0) / np.sqrt(rng.chisquare(freedom, DRAWS) / freedom)

    alone = stdtrit(freedom, 1 - LEVEL)
    least, most = ratio_bounds(means, covariance, max(np.quantile(largest, 1 - LEVEL), alone))
    return Gains(
        p_value=float(np.mean(largest >= t.max())),
        gain=1 - np.sqrt(means[1:] / (means[0] or 1)),
        low=1 - np.sqrt(most),
        high=1 - np.sqrt(least),
        most=float(1 - np.sqrt(ratio_bounds(means, covariance, alone)[0].min())),
    )
