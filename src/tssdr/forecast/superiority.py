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
    """Each rival's fall in RMSE, as a share of the benchmark's, with a bound at LEVEL on each side.

    `low` allows for the choice among rivals. `high` need not: that none gains much takes all of
    their bounds at once.
    """

    p_value: float  # that none is better
    gain: Array
    low: Array  # -inf where it is open
    high: Array  # 1 where it is open


def fieller(means: Array, covariance: Array, critical: float) -> tuple[Array, Array, Array]:
    """Return a, b + sqrt(b^2 - ac) and c, where a r^2 - 2 b r + c = 0 bounds a ratio r.

    The ratios are of each later mean to the first. A mean that may be 0, as one wild error can
    leave it, makes a or c negative.
    """
    a = means[0] ** 2 - critical**2 * covariance[0, 0]
    b = means[0] * means[1:] - critical**2 * covariance[0, 1:]
    c = means[1:] ** 2 - critical**2 * covariance.diagonal()[1:]
    return a, b + np.sqrt(np.maximum(b * b - a * c, 0)), c


def least_ratios(means: Array, covariance: Array, critical: float) -> Array:
    """Return the lower bound of each later mean over the first; 0 where there is none."""
    _, middle, c = fieller(means, covariance, critical)
    return np.divide(c, middle, out=np.zeros_like(c), where=(c > 0) & (middle > 0))


def largest_ratios(means: Array, covariance: Array, critical: float, is_better: Array) -> Array:
    """Return the upper bounds; inf where there is none.

    A rival that the test finds better has one even if the first mean may be 0: the root below 1.
    """
    a, middle, c = fieller(means, covariance, critical)
    is_bounded = (a > 0) | (is_better & (a < 0))
    return np.maximum(np.divide(middle, a, out=np.full_like(c, np.inf), where=is_bounded), 0)


def gains_over(benchmark: Array, rivals: Array, horizon: int) -> Gains:
    """Compare forecast errors: the benchmark's (n,), and the rivals' (k, n)."""
    from scipy.special import stdtr, stdtrit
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
    # The symmetric root does not depend on the eigenvectors' signs, which rounding decides.
    root = (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
    rng = np.random.default_rng(0)
    draws = root @ rng.standard_normal((live.sum(), DRAWS))
    largest = draws.max(axis=0) / np.sqrt(rng.chisquare(freedom, DRAWS) / freedom)

    # Chance in the draws must not make the best of several easier to pass than one alone.
    p_value = max(np.mean(largest >= t.max()), stdtr(freedom, -t.max()))
    alone = stdtrit(freedom, 1 - LEVEL)
    among_all = max(np.quantile(largest, 1 - LEVEL, method="higher"), alone)
    return Gains(
        p_value=float(p_value),
        gain=1 - np.sqrt(means[1:] / (means[0] or 1)),
        low=1 - np.sqrt(largest_ratios(means, covariance, among_all, t > among_all)),
        high=1 - np.sqrt(least_ratios(means, covariance, alone)),
    )
