"""A user's function that is told nothing of the truth, and says what it found."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

from tssdr.forecast.types import Array, Predictor
from tssdr.methods.custom.calls import (
    blaming,
    extra_keys,
    load,
    seeded,
)
from tssdr.methods.directions import DirectionsMethod
from tssdr.methods.interface import FitResult, Trial

KEYS = ("directions", "terms")


@dataclass(frozen=True)
class UsersEstimator(DirectionsMethod):
    """`function(y, X, lags, **options)`. Without directions, its terms count the columns of X."""

    function: Callable[..., Any] = field(hash=False)
    options: dict[str, Any] = field(hash=False)

    ranks_directions: ClassVar[bool] = False
    selects_lags: ClassVar[bool] = True

    @classmethod
    def from_recipe(cls, recipe: Mapping[str, Any], trial: Trial) -> Self:
        function = load(recipe["plugin"])
        options = seeded(function, recipe["options"], trial.seed)
        return cls(trial.lags, function, options, predictor=Predictor(*recipe["predictor"]))

    @property
    def code(self) -> Any:
        return self.function

    def estimate(self, y: Array, x: Array, lags: tuple[int, ...]) -> FitResult:
        with blaming(self.function):
            answer = self.function(y.copy(), x.copy(), list(lags), **deepcopy(self.options))
            extra = extra_keys(answer, KEYS, self.function, "An estimator")
        return FitResult(answer.get("directions"), answer.get("terms"), extra=extra)

    def chosen_k(self, found: FitResult) -> int | None:
        return None if found.directions is None else len(found.directions)
