"""Which grid points a figure shows, and which of them go along x, in groups and in panels."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from tssdr.study.simulation.cell import Point
from tssdr.study.simulation.rows import CELL, DIMENSIONS, GRID

METHOD_DIMENSIONS = ("method", "slices", "save_slices", "weight", "squared")


def values_of(point: Point, dimensions: Sequence[str]) -> tuple[Any, ...]:
    """Return some of a point's values."""
    return tuple(point[dimension] for dimension in dimensions)


def matches(point: Point, where: dict[str, list[Any]]) -> bool:
    """Say whether each value that the point has is allowed."""
    return all(point[key] in allowed for key, allowed in where.items() if key in point)


def with_baselines(
    shown: list[Point], points: list[Point], baseline: Point
) -> list[tuple[Point, Point]]:
    """Pair each shown point with its baseline, if exactly one point fits."""
    free = {*baseline, *(METHOD_DIMENSIONS if "method" in baseline else ())}
    fixed = [dimension for dimension in DIMENSIONS if dimension not in free]
    candidates = defaultdict(list)
    for point in points:
        if baseline.items() <= point.items():
            candidates[values_of(point, fixed)].append(point)
    found = ((point, candidates[values_of(point, fixed)]) for point in shown)
    return [(point, others[0]) for point, others in found if len(others) == 1]


def varying(points: list[Point]) -> list[str]:
    """Return the dimensions that differ among the points, those of the grid first."""
    return [
        d for d in (*GRID.names, *reversed(CELL.names)) if len({point[d] for point in points}) > 1
    ]


def assign_roles(points: list[Point], declared: dict[str, list[str]]) -> dict[str, list[str]]:
    """Give each varying dimension a role, so that no box or line pools different grid points."""
    roles = {role: list(declared[role]) for role in ("x", "group", "panels")}

    def follows_from(dimension: str, others: list[str]) -> bool:
        distinct = {values_of(point, others) for point in points}
        return len(distinct) == len({values_of(point, [*others, dimension]) for point in points})

    for dimension in varying(points):
        if any(dimension in assigned for assigned in roles.values()):
            continue
        kin = [
            role
            for role, assigned in roles.items()
            if follows_from(dimension, assigned)
            or ("method" in assigned and dimension in METHOD_DIMENSIONS)
        ]
        free = [
            role
            for role in ("x", "group")
            if not roles[role] and dimension not in ("setting", "model")
        ]
        roles[(*kin, *free, "panels")[0]].append(dimension)
    roles["x"] = roles["x"] or ["method"]
    return roles
