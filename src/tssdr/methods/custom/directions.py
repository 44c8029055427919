"""A user's function that is told the true number of directions, and returns them."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, Self

from tssdr.forecast.types import Array, Predictor
from tssdr.methods.custom.calls import blaming, checked_basis, load, seeded
from tssdr.methods.directions import DirectionsMethod
from tssdr.methods.interface import FitResult, Trial


@dataclass(frozen=True)
class UsersDirections(DirectionsMethod):
    """`function(y, X, lags, k, **options)`, and splines of its directions at every lag.

    Where no direction is true, it may return any number.
    """

    function: Callable[..., Any] = field(hash=False)
    k: int | None
    options: dict[str, Any] = field(hash=False)

    @classmethod
    def from_recipe(cls, recipe: Mapping[str, Any], trial: Trial) -> Self:
        function = load(recipe["plugin"])
        options = seeded(function, recipe["options"], trial.seed)
        k, predictor = options.pop("k", trial.k), Predictor(*recipe["predictor"])
        return cls(trial.lags, function, k, options, predictor=predictor)

    def estimate(self, y: Array, x: Array, lags: tuple[int, ...]) -> FitResult:
        with blaming(self.function):
            answer = self.function(y.copy(), x.copy(), list(lags), self.k, **deepcopy(self.options))
            basis = checked_basis(
                answer, self.k or None, x.shape[1], self.function, "The directions"
            )
        return FitResult(basis)

    def chosen_k(self, found: FitResult) -> int | None:
        return None if self.k is not None or found.directions is None else len(found.directions)
