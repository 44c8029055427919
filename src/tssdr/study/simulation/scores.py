"""The scores that an experiment lists: the built-in ones, and a user's."""

import time
from collections.abc import Callable
from copy import deepcopy
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from tssdr.forecast.schedule import Rolling
from tssdr.forecast.types import Array
from tssdr.methods.custom.calls import blaming, checked, load, seeded
from tssdr.methods.interface import ArrayMethod, FitResult
from tssdr.methods.sliced.lag_tests import LEVEL
from tssdr.study.simulation.cell import OwnCode, Sample


class Attempt(NamedTuple):
    """What one method did on one replicate."""

    data: Sample
    method: ArrayMethod
    found: FitResult
    rolling: Rolling | None
    forecasts: Array | None
    is_plain: bool


class Fields(SimpleNamespace):
    """Values that can be read as `fit.terms` or as `fit["terms"]`."""

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)


def seconds(attempt: Attempt) -> float:
    """Time one more fit, alone: of the whole series, or without directions of the first window."""
    (y, x, *_), method, started = attempt.data, attempt.method, time.perf_counter()
    if method.has_directions or not attempt.rolling:
        method.fit(y, x, attempt.is_plain)
    else:
        method.forecast_each([method], y, x, attempt.rolling._replace(windows=1), attempt.is_plain)
    return time.perf_counter() - started


def rejects(attempt: Attempt, given_past: bool) -> float | None:
    """Return 1 where the test finds some lag, for methods that have the test."""
    test = attempt.method.test_lags(attempt.data.y, attempt.data.x, given_past)
    return None if test is None else float(test[1].min() <= LEVEL)


BUILT_IN: dict[str, Callable[[Attempt], float | None]] = {
    "seconds": seconds,
    "rejects": partial(rejects, given_past=False),
    "rejects_given_past": partial(rejects, given_past=True),
}


def users_score(code: OwnCode, attempt: Attempt) -> float | None:
    """Call `function(truth, fit, **options)` on copies. It may answer None."""
    data, found, function = attempt.data, attempt.found, load(code["plugin"])
    directions = found.directions if attempt.method.has_directions else None
    if directions is not None and data.directions is not None:
        directions = directions[: len(data.directions)]
    truth = Fields(y=data.y, X=data.x, directions=data.directions)
    fit = Fields(directions=directions, terms=found.terms, forecasts=attempt.forecasts)
    lacking = [name for name, value in vars(fit).items() if value is None]
    hint = (
        f" This method has no {' or '.join(lacking)}; a score may return None." if lacking else ""
    )
    with blaming(function, hint=hint):
        options = seeded(function, code["options"], data.seed)
        answer = function(deepcopy(truth), deepcopy(fit), **deepcopy(options))
        return (
            None if answer is None else checked(np.squeeze(answer), (), function, "A score").item()
        )


def score(which: str | OwnCode, attempt: Attempt) -> float | None:
    """Return one score, or None where it does not apply."""
    return BUILT_IN[which](attempt) if isinstance(which, str) else users_score(which, attempt)
