"""What a caption says of a method that stands under a value which it does not heed."""

from collections.abc import Iterator

from tssdr.methods.sliced.method import Vectorized
from tssdr.study.config.study import Study
from tssdr.study.figures.labels import Labels, label
from tssdr.study.figures.points import varying
from tssdr.study.simulation.cell import Point


def methods_in(points: list[Point], labels: Labels) -> str:
    """Return the names of some points' methods."""
    *others, last = dict.fromkeys(label("method", point["method"], labels) for point in points)
    return f"{', '.join(others)} and {last}" if others else last


def on_own_past(study: Study, experiment: str, points: list[Point], labels: Labels) -> str:
    """Name the methods that use y's past whatever `own_lags` is, if the experiment sets that."""
    is_set = "own_lags" in study.experiments[experiment].model_fields_set
    using = [
        point
        for point in points
        if point["own_lags"] is not None and study.definitions[point["method"]].family.uses_own_past
    ]
    if not (is_set and using):
        return ""
    return f"The past of y is always used, even with 0 own lags, by {methods_in(using, labels)}."


def ignores(study: Study, point: Point, dimension: str) -> bool:
    """Say whether a dimension makes no difference to a point's method."""
    is_vectorized = study.definitions[point["method"]].family is Vectorized
    return point[dimension] is None or (dimension == "strategy" and is_vectorized)


def on_repeats(
    study: Study, points: list[Point], roles: dict[str, list[str]], labels: Labels
) -> Iterator[str]:
    """Name the methods that are shown at each value of a dimension which they ignore."""
    varied = varying(points)
    for dimensions in roles.values():
        if "method" in dimensions or "setting" in dimensions:
            continue  # there, a method that lacks a value has a place of its own
        for dimension in dimensions:
            ignoring = [point for point in points if ignores(study, point, dimension)]
            if ignoring and dimension in varied:
                name = labels.get(dimension, dimension)
                yield f"The key {name} has no effect on {methods_in(ignoring, labels)}."
