"""Which rows each fit sees, and which times it forecasts."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from tssdr.forecast.types import Array


class Stage(NamedTuple):
    """One fit: its window, the times of its regression's rows, and the times that it forecasts."""

    window: slice
    training: Array
    targets: Array

    @property
    def times(self) -> Array:
        """The training times, then the targets."""
        return np.concatenate([self.training, self.targets])


class Schedule(NamedTuple):
    """Window w forecasts `horizon` steps past its end; every `refit`-th window is fitted."""

    own_lags: int = 0
    horizon: int = 1
    refit: int = 1

    def from_target(self, lags: Sequence[int]) -> tuple[int, ...]:
        """Count lags from the target, where lag 1 is a window's last row."""
        return tuple(lag + self.horizon - 1 for lag in lags)

    @property
    def own(self) -> tuple[int, ...]:
        """The lags of y, from the target, that enter linearly."""
        return self.from_target(range(1, self.own_lags + 1))

    def skipped(self, lags: Sequence[int]) -> int:
        """Return how many of a window's first rows lack some lag."""
        return max(*lags, self.own_lags) + self.horizon - 1

    def window_length(self, rows: int, test_size: int) -> int:
        """Return the rows that end `horizon` steps before the first of the last `test_size`."""
        return rows - test_size - self.horizon + 1

    def stages(self, lags: Sequence[int], length: int, count: int) -> Iterator[Stage]:
        """Cover `count` windows of `length` rows."""
        for start in range(0, count, self.refit):
            served = np.arange(start, min(start + self.refit, count))
            yield Stage(
                slice(start, start + length),
                np.arange(start + self.skipped(lags), start + length),
                served + length + self.horizon - 1,
            )


PAPERS_SCHEDULE = Schedule()


class Rolling(NamedTuple):
    """Some windows of `length` rows, the first at the start of the series."""

    length: int
    windows: int
    schedule: Schedule = PAPERS_SCHEDULE

    @property
    def fits(self) -> int:
        """How many of the windows are fitted."""
        return ceil(self.windows / self.schedule.refit)

    def stages(self, lags: Sequence[int]) -> Iterator[Stage]:
        """Yield each fit."""
        return self.schedule.stages(lags, self.length, self.windows)


def lagged(values: Array, times: Array, lags: Sequence[int]) -> Array:
    """Return a row (values[t - j] for each lag j) for each time t."""
    rows = np.take(values, times[:, None] - np.array(lags, int), axis=0)
    return rows.reshape(len(times), -1)
