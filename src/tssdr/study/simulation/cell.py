"""A cell of an experiment: one setting, model and length, and the grid evaluated on it."""

from typing import Any, NamedTuple, TypedDict

import numpy as np

from tssdr.errors import MissingValuesError
from tssdr.forecast.types import Predictor
from tssdr.methods.types import Array, Estimator
from tssdr.study.simulation.formula import compute, parse
from tssdr.study.simulation.sources import Series, replicate_stream

Point = dict[str, Any]  # values of some of the columns in rows.GRID


class Cell(TypedDict):
    """Everything that determines a cell's rows, as JSON values. It holds no user-chosen name."""

    series: Series
    mixing: list[list[float]] | None
    formula: str
    noise: float
    oracle: list[str]
    recovery: list[list[int]]
    measure: str
    lags: list[int]
    test_size: int | None
    methods: list[Point]
    predictors: list[Point]
    code: str


class Sample(NamedTuple):
    """One replicate's data."""

    y: Array
    x: Array
    oracle_terms: Array


def sample(cell: Cell, replicate: int, z: Array) -> Sample:
    """Mix a replicate's sources and compute its response."""
    series = cell["series"]
    history = series["history"]
    noise = replicate_stream(series, replicate, "noise").standard_normal(series["length"])
    y = compute(parse(cell["formula"]), z, history) + cell["noise"] * noise
    x = z[history:] if cell["mixing"] is None else z[history:] @ np.transpose(cell["mixing"])
    terms = np.array([compute(parse(term), z, history) for term in cell["oracle"]]).T
    if not all((np.abs(values) < 1e100).all() for values in (y, x, terms)):
        raise MissingValuesError(
            "The simulated series has undefined or overflowing values. Check the formula's domain."
        )
    return Sample(y, x, terms)


def estimator_of(cell: Cell, point: Point) -> Estimator:
    """Return a grid point's estimator."""
    slices = point["slices"] if point["weight"] is None else (point["slices"], point["save_slices"])
    return Estimator.named(point["method"], slices, cell["lags"], point["weight"], point["squared"])


def predictor_of(point: Point) -> Predictor:
    """Return a grid point's predictor."""
    return Predictor(*(point[field] for field in Predictor._fields))


def grid_points(cell: Cell) -> list[Point]:
    """Cross a cell's methods with its predictors."""
    return [method | predictor for method in cell["methods"] for predictor in cell["predictors"]]
