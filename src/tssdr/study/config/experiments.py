"""The schema of experiments: the methods and grids to evaluate."""

from itertools import product
from math import prod
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from tssdr.methods.selection import STRATEGIES
from tssdr.methods.types import DEFAULT_SLICES
from tssdr.study.config.fields import (
    Choices,
    Name,
    Number,
    Section,
    Several,
    Whole,
    as_list,
    choice,
    problem,
)
from tssdr.study.simulation.cell import Point

MAX_POINTS = 5000
MAX_LENGTH = 1_000_000
MAX_REPLICATES = 1_000_000
MAX_LAG = 500
MEASURES = ("forecast", "recovery", "l_matrix", "lag_statistics")

Replicates = Annotated[Whole, Field(ge=1, le=MAX_REPLICATES)]
Slices = Annotated[Whole, Field(ge=2, le=10_000)]


def as_lags(value: Any) -> Any:
    """Read a single number as a count of lags."""
    if isinstance(value, str) and value.strip().isdigit():
        value = int(value)
    if type(value) is int and 1 <= value <= MAX_LAG:
        return list(range(1, value + 1))
    return value


class Method(Section):
    """A method and its grid. Each entry of `slices` is [H], or [TSIR's H, TSAVE's H] for TSSH."""

    method: Annotated[str, choice(DEFAULT_SLICES)]
    slices: Choices[Several[Slices]] = []
    weight: Choices[Annotated[Number, Field(ge=0, le=1)]] | None = None
    squared: Choices[bool] = [False]

    @model_validator(mode="wrap")
    @classmethod
    def accept_bare_name(cls, data: Any, handler: Any) -> "Method":
        """Read a string as the method's name, and fill in the paper's defaults."""
        grid = handler(data if isinstance(data, dict | cls) else {"method": data})
        grid.slices = grid.slices or [list(as_list(DEFAULT_SLICES[grid.method]))]
        sizes = {len(entry) for entry in grid.slices}
        if grid.method == "tssh":
            grid.weight = grid.weight or [0.5]
            if sizes == {1} and len(grid.slices) <= 2:
                grid.slices = [grid.slices[0] + grid.slices[-1]]
            elif sizes != {2}:
                raise problem("slices", "TSSH takes a pair such as [10, 2], or a list of pairs.")
        elif sizes != {1}:
            raise problem("slices", "Only TSSH takes pairs. Give a number or a list of numbers.")
        elif grid.weight:
            raise problem("weight", "Only TSSH has a weight. Remove the key.")
        if grid.method.startswith("vectorized") and any(grid.squared):
            raise problem("squared", "Vectorized methods have no L to square. Remove the key.")
        return grid

    def axes(self) -> list[list[Any]]:
        """Return the lists whose product is the method's grid."""
        return [self.slices, self.weight or [None], self.squared]

    def points(self) -> list[Point]:
        """Return the method's grid."""
        return [
            {
                "method": self.method,
                "slices": slices[0],
                "save_slices": slices[1] if self.method == "tssh" else None,
                "weight": weight,
                "squared": squared,
            }
            for slices, weight, squared in product(*self.axes())
        ]


class Experiment(Section):
    """Every combination of the settings, models, lengths, methods and predictors listed."""

    measure: Annotated[str, choice(MEASURES)] = "forecast"
    settings: Choices[Name]
    models: Choices[Name]
    lengths: Choices[Annotated[Whole, Field(ge=1, le=MAX_LENGTH)]]
    methods: Choices[Method]
    lags: Annotated[
        Choices[Annotated[Whole, Field(ge=1, le=MAX_LAG)]],
        BeforeValidator(as_lags),
        AfterValidator(sorted),
    ] = list(range(1, 13))
    strategy: Choices[Annotated[str, choice(STRATEGIES)]] = ["biggest"]
    threshold: Choices[Annotated[Number, Field(gt=0, le=1)]] = [0.8]
    degree: Choices[Annotated[Whole, Field(ge=1, le=20)]] = [2]
    knots: Choices[Annotated[Whole, Field(ge=0, le=100)]] = [0]
    test_size: Annotated[Whole, Field(ge=1)] = 100
    max_replicates: Replicates | None = None
    block_size: Replicates | None = None

    def predictor_axes(self) -> dict[str, list[Any]]:
        """Return the lists that matter to this measure, with None for the others."""
        selects, forecasts = self.measure != "lag_statistics", self.measure == "forecast"
        return {
            "strategy": sorted(self.strategy, key=STRATEGIES.index) if selects else [None],
            "threshold": sorted(self.threshold) if selects else [None],
            "degree": sorted(self.degree) if forecasts else [None],
            "knots": sorted(self.knots) if forecasts else [None],
        }

    def predictor_points(self) -> list[Point]:
        """Return the grid of selections and splines, in a fixed order."""
        axes = self.predictor_axes()
        return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]

    def method_points(self) -> list[Point]:
        """Return the grid of methods, in a fixed order."""
        points = {tuple(p.values()): p for method in self.methods for p in method.points()}
        return [points[key] for key in sorted(points)]

    @property
    def cell_count(self) -> int:
        """The number of combinations of setting, model and length."""
        return len(self.settings) * len(self.models) * len(self.lengths)

    @property
    def point_count(self) -> int:
        """The number of grid points in one cell, counted without listing them."""
        methods = sum(prod(map(len, method.axes())) for method in self.methods)
        return methods * prod(map(len, self.predictor_axes().values()))

    @model_validator(mode="after")
    def check(self) -> Self:
        """Refuse a huge grid, and a method that cannot give the measure."""
        if self.point_count > MAX_POINTS:
            raise ValueError(
                f"The grid has {self.point_count:,} points for each series; the limit is "
                f"{MAX_POINTS:,}. Shorten its lists, or split the experiment."
            )
        vectorized = any(method.method.startswith("vectorized") for method in self.methods)
        if vectorized and self.measure != "forecast":
            raise problem("methods", "Vectorized methods select no lags. Use `measure: forecast`.")
        return self
