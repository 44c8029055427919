"""Evaluating the linear baselines."""

import numpy as np

from tssdr.forecast.rivals import baseline_forecasts
from tssdr.forecast.schedule import Schedule
from tssdr.study.simulation import measures
from tssdr.study.simulation.cell import Cell, Point, Recipe, Sample


def outcome(cell: Cell, data: Sample, recipe: Recipe, is_plain: bool) -> Point:
    """Return one baseline's row."""
    schedule, lags = Schedule(*recipe["schedule"]), cell["lags"]
    x = data.x if recipe["uses_predictors"] else None
    stages = schedule.stages(lags, *measures.windows_of(cell, schedule))
    values = [baseline_forecasts(data.y, x, lags, schedule, stage, is_plain) for stage in stages]
    return measures.score(cell, data, np.concatenate(values), schedule, is_plain)


def outcomes(cell: Cell, data: Sample, recipes: list[Recipe], is_plain: bool) -> list[Point]:
    """Return a row for each recipe."""
    return [outcome(cell, data, recipe, is_plain) for recipe in recipes]
