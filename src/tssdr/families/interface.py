"""What every method answers: a fit to one series, rolling forecasts, and what those cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple, Self

from tssdr.forecast.schedule import Rolling, Schedule, Stage
from tssdr.forecast.types import Forecasts, Predictor, join
from tssdr.methods.types import Array

GUESSED_SECONDS = 0.02  # for a call of a user's code. It sizes jobs, and is never shown.


class Found(NamedTuple):
    """One fit to a whole series. None stands for what a method lacks."""

    directions: Array | None = None  # rows of weights on x, the most important first
    terms: list[tuple[int, int]] | None = None
    L: Array | None = None
    converged: bool = True
    slices_used: tuple[int, ...] = ()
    model: Any = None  # the family's own account of the fit


class Trial(NamedTuple):
    """What a study tells a method about a replicate, besides its series."""

    lags: tuple[int, ...]
    seed: int = 0


class Work(NamedTuple):
    """The size of a task: one fit to the series, or else a forecast from each window."""

    rows: int
    predictors: int
    rolling: Rolling | None = None

    @property
    def fits(self) -> int:
        """How often the method is fitted."""
        return self.rolling.fits if self.rolling else 1


@dataclass(frozen=True)
class ArrayMethod:
    """A method with its options. A family defines `forecast_stage`, `fit_seconds` and maybe `fit`.

    One that can share work among its members or its windows overrides the `_each` methods instead.
    `is_plain` asks for the version without compiled code, which gives the same numbers.
    """

    lags: tuple[int, ...]
    predictor: Predictor = field(default=Predictor(), kw_only=True)

    has_directions: ClassVar[bool] = False
    uses_predictors: ClassVar[bool] = True

    @classmethod
    def from_recipe(cls, recipe: Mapping[str, Any], trial: Trial) -> Self:
        """Return the method of one of a study's grid points."""
        return cls(trial.lags)

    def fit(self, y: Array, x: Array, is_plain: bool) -> Found:
        """Fit the whole series."""
        return Found()

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        """Fit one window, and forecast the stage's targets."""
        raise NotImplementedError

    @classmethod
    def fit_each(cls, methods: Sequence[Self], y: Array, x: Array, is_plain: bool) -> list[Found]:
        """Fit several of the family to one series."""
        fits = {method: method.fit(y, x, is_plain) for method in dict.fromkeys(methods)}
        return [fits[method] for method in methods]

    @classmethod
    def forecast_each(
        cls, methods: Sequence[Self], y: Array, x: Array, rolling: Rolling, is_plain: bool
    ) -> list[Forecasts]:
        """Forecast from every window with several of the family."""
        return [
            join(
                [
                    method.forecast_stage(y, x, rolling.schedule, stage, is_plain)
                    for stage in rolling.stages(method.lags)
                ]
            )
            for method in methods
        ]

    def rows_needed(self, predictors: int) -> int:
        """Return the shortest series that can be fitted."""
        return max(self.lags) + 2

    def least_bytes(self, rows: int, predictors: int) -> float:
        """Return memory that a fit cannot do without."""
        return 8 * rows * predictors

    def fit_seconds(self, rows: int, predictors: int) -> float:
        """Return the rough time of one fit."""
        return GUESSED_SECONDS

    @classmethod
    def seconds_each(cls, methods: Sequence[Self], work: Work) -> float:
        """Return the rough time of `fit_each`, or of `forecast_each` if the work has windows."""
        if not (work.rolling or cls.has_directions):
            return 0
        return work.fits * sum(m.fit_seconds(work.rows, work.predictors) for m in set(methods))

    def plain_seconds(self, work: Work) -> float:
        """Return the rough time that the plain version spends where the other has kernels."""
        return 0
