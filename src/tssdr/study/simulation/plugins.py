"""Evaluating a user's own methods, each from its replicate's seed."""

import inspect
import random
from copy import deepcopy
from typing import Any

import numpy as np

from tssdr.forecast.rivals import regressor_forecasts
from tssdr.forecast.schedule import Schedule
from tssdr.methods.custom import GuardedLagMatrix, blaming, load
from tssdr.methods.types import Part
from tssdr.study.simulation import measures, sliced
from tssdr.study.simulation.cell import Cell, Point, Recipe, Sample
from tssdr.study.simulation.seeds import canonical

SEED_OPTIONS = ("random_state", "seed")


def seeded(code: Any, options: dict[str, Any], seed: int) -> dict[str, Any]:
    """Seed the global generators, and return the options with any seed that the code takes."""
    random.seed(seed)
    np.random.seed(seed)
    try:
        accepted = set(inspect.signature(code).parameters)
    except (TypeError, ValueError):  # as for a class written in C
        accepted = set()
    return {name: seed for name in SEED_OPTIONS if name in accepted} | options


def regressor_row(cell: Cell, data: Sample, recipe: Recipe, is_plain: bool) -> Point:
    """Return the row of a regressor, which is built anew for each fit."""
    schedule, lags, build = Schedule(*recipe["schedule"]), cell["lags"], load(recipe["plugin"])
    options, values = seeded(build, recipe["options"], data.seed), []
    for stage in schedule.stages(lags, *measures.windows_of(cell, schedule)):
        with blaming(build):
            regressor = build(**deepcopy(options))
        values.append(regressor_forecasts(data.y, data.x, lags, schedule, stage, regressor))
    return measures.score(cell, data, np.concatenate(values), schedule, is_plain)


def lag_matrix_rows(cell: Cell, data: Sample, recipes: list[Recipe], is_plain: bool) -> list[Point]:
    """Return the rows of one lag matrix, for recipes that differ only in their predictor."""
    function, first = load(recipes[0]["plugin"]), recipes[0]
    matrix = GuardedLagMatrix(function, seeded(function, first["options"], data.seed))
    requests = [sliced.request_of(cell, r, (Part(matrix, first["slices"]),)) for r in recipes]
    return sliced.evaluate(cell, data, requests, is_plain)


def outcomes(cell: Cell, data: Sample, recipes: list[Recipe], is_plain: bool) -> list[Point]:
    """Return a row for each recipe."""
    groups: dict[str, list[int]] = {}
    for number, recipe in enumerate(recipes):
        groups.setdefault(canonical({**recipe, "predictor": None}), []).append(number)
    rows: dict[int, Point] = {}
    for numbers in groups.values():
        own = [recipes[number] for number in numbers]
        if "predictor" in own[0]:
            found = lag_matrix_rows(cell, data, own, is_plain)
        else:
            found = [regressor_row(cell, data, recipe, is_plain) for recipe in own]
        rows.update(zip(numbers, found, strict=True))
    return [rows[number] for number in range(len(recipes))]
