"""One replicate's rows, by the route that each recipe names."""

from importlib import import_module

import numpy as np

from tssdr.errors import TssdrError, UserCodeError
from tssdr.methods.types import Array
from tssdr.study.simulation.cell import Cell, Point, Recipe, Sample
from tssdr.study.simulation.response import sample

FAILURES = (TssdrError, np.linalg.LinAlgError)


def failure(error: Exception) -> Point:
    """Return the row that says why there is no result."""
    kind = "" if isinstance(error, UserCodeError) else f"{type(error).__name__}: "
    return {"failure": f"{kind}{error}"}


def route_rows(cell: Cell, data: Sample, recipes: list[Recipe], is_plain: bool) -> list[Point]:
    """Evaluate one route's recipes. One that fails gets a row that says why, sparing the rest."""
    route = import_module(f"{__package__}.{recipes[0]['route']}")
    try:
        return route.outcomes(cell, data, recipes, is_plain)
    except FAILURES as error:
        if len(recipes) == 1:
            return [failure(error)]
    halves = recipes[: len(recipes) // 2], recipes[len(recipes) // 2 :]
    return [row for half in halves for row in route_rows(cell, data, half, is_plain)]


def replicate_rows(
    cell: Cell, replicate: int, z: Array, recipes: list[Recipe], is_plain: bool = False
) -> list[Point]:
    """Return a row for each recipe, given the replicate's sources."""
    try:
        data = sample(cell, replicate, z)
    except FAILURES as error:
        return [failure(error) for _ in recipes]
    by_route = {
        route: iter(route_rows(cell, data, [r for r in recipes if r["route"] == route], is_plain))
        for route in dict.fromkeys(recipe["route"] for recipe in recipes)
    }
    return [next(by_route[recipe["route"]]) for recipe in recipes]
