"""Estimates over replicates, each with a Monte Carlo interval at any level."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

from tssdr.forecast.types import Array


class Estimate(NamedTuple):
    """A value, and a function from an error rate to its two-sided interval."""

    value: float
    interval: Callable[[float], tuple[float, float]]


def median(values: Array) -> Estimate:
    """Estimate a median, with the exact interval between two order statistics."""
    test = stats.quantile_test(values)

    def interval(alpha: float) -> tuple[float, float]:
        low, high = test.confidence_interval(1 - alpha)  # NaN where too few values bound it
        return (-np.inf, np.inf) if np.isnan(low + high) else (low, high)

    return Estimate(float(np.median(values)), interval)


def ratio_of_medians(first: Array, second: Array) -> Estimate:
    """Estimate one positive median over another, from exact intervals that share the error rate."""
    above, below = median(first), median(second)

    def interval(alpha: float) -> tuple[float, float]:
        (a, b), (c, d) = above.interval(alpha / 2), below.interval(alpha / 2)
        return (a / d, b / c) if c > 0 else (-np.inf, np.inf)

    return Estimate(above.value / below.value, interval)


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
