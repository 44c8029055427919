"""Estimates over replicates, each with a Monte Carlo interval at any level."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

from tssdr.methods.types import Array

RESAMPLES = 9999


class Estimate(NamedTuple):
    """A value, and a function from an error rate to its two-sided interval."""

    value: float
    interval: Callable[[float], tuple[float, float]]


def bootstrapped(statistic: Callable[..., Array], *samples: Array) -> Estimate:
    """Return a percentile bootstrap that resamples whole replicates."""
    draws = stats.bootstrap(
        samples,
        statistic,
        paired=True,
        n_resamples=RESAMPLES,
        batch=1000,
        method="percentile",
        rng=0,
    ).bootstrap_distribution
    return Estimate(
        float(statistic(*samples, axis=0)),
        lambda alpha: tuple(np.quantile(draws, [alpha / 2, 1 - alpha / 2])),
    )


def median(values: Array) -> Estimate:
    """Estimate a median."""
    return bootstrapped(np.median, values)


def ratio_of_medians(first: Array, second: Array) -> Estimate:
    """Estimate one median over another."""
    return bootstrapped(
        lambda a, b, axis: np.median(a, axis=axis) / np.median(b, axis=axis), first, second
    )


def mean(values: Array) -> Estimate:
    """Estimate the mean of a bounded quantity, with Student's interval."""
    centre, error = float(values.mean()), stats.sem(values)

    def interval(alpha: float) -> tuple[float, float]:
        half = stats.t.isf(alpha / 2, len(values) - 1) * error
        return centre - half, centre + half

    return Estimate(centre, interval)


def rate(events: Array) -> Estimate:
    """Estimate a probability, with the Clopper-Pearson interval."""
    test = stats.binomtest(int(events.sum()), len(events))
    return Estimate(float(events.mean()), lambda alpha: tuple(test.proportion_ci(1 - alpha)))


def rate_difference(first: Array, second: Array) -> Estimate:
    """Estimate a difference of paired rates, from exact intervals for the discordant pairs."""
    gains, losses = rate(first > second), rate(first < second)

    def interval(alpha: float) -> tuple[float, float]:
        (gain_low, gain_high), (loss_low, loss_high) = (
            gains.interval(alpha / 2),
            losses.interval(alpha / 2),
        )
        return gain_low - loss_high, gain_high - loss_low

    return Estimate(gains.value - losses.value, interval)
