"""What is simulated, and what is evaluated on it, as JSON values without any user-chosen name."""

from typing import Any, NamedTuple, TypedDict

from tssdr.methods.types import Array
from tssdr.study.simulation.sources import Series

Point = dict[str, Any]  # values of some columns of the results


class Cell(TypedDict):
    """One setting, model and length, and what is measured on its series."""

    series: Series
    mixing: list[list[float]] | str | None
    formula: str
    noise: dict[str, Any]
    oracle: list[str]
    recovery: list[list[int]]
    directions: list[list[float]]  # the true ones, as weights of the sources
    measure: str
    lags: list[int]
    test_size: int | None


class Recipe(TypedDict, total=False):
    """One grid point. `family` is the import path of the class whose `from_recipe` reads it."""

    family: str
    schedule: list[int]
    predictor: list[Any]
    parts: list[tuple[str, int, float]]  # each lag matrix's import path, slices and weight
    squared: bool
    plugin: str  # the import path of a user's code
    slices: int
    options: dict[str, Any]
    depends: list[str]  # files that count as part of that code


class Sample(NamedTuple):
    """One replicate's data."""

    y: Array
    x: Array
    oracle_terms: Array
    directions: Array  # the true ones, as weights of x
    seed: int  # for a method that draws random numbers
