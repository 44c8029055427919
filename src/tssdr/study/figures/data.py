"""The grid points that a figure or a table shows, their order and their values."""

from typing import Any

from tssdr.forecast.types import Array
from tssdr.methods.sliced.selection import STRATEGIES
from tssdr.study.figures.points import Level, covers, matches, values_of, with_baselines
from tssdr.study.results.rows import Results
from tssdr.study.simulation.cell import Point
from tssdr.text import counted

COLUMNS = {"recovery": "recovered", "terms": "mean_terms"}  # where a value has another name in rows


class FigureData:
    """Each point, with the point that it is relative to, if any."""

    def __init__(self, layout: dict[str, Any], results: Results) -> None:
        self.layout, self.results = layout, results
        where = layout["where"] | {"method": layout["orders"]["method"]}
        shown = [p for p in results.points if matches(p, where) and matches(p, layout["where"])]
        self.pairs: list[tuple[Point, Point | None]] = [(point, None) for point in shown]
        if isinstance(layout["baseline"], dict):
            pairs = with_baselines(shown, results.points, layout["baseline"])
            # A line needs its point at the baseline; a box of ones says nothing.
            is_line = layout["kind"] in ("medians", "means")
            on_axis = is_line and set(layout["baseline"]) <= set(layout["roles"]["x"])
            self.pairs = [(point, other) for point, other in pairs if on_axis or point != other]
        self.points = [point for point, _ in self.pairs]

    def levels(self, dimensions: list[str]) -> list[Level]:
        """Return the distinct values of some dimensions, in reading order."""
        orders = self.layout["orders"] | {"strategy": STRATEGIES}

        def rank(level: Level) -> list[tuple[Any, ...]]:
            return [
                () if v is None else (orders[d].index(v) if d in orders else v,)
                for d, v in zip(dimensions, level, strict=True)
            ]

        found = sorted({values_of(point, dimensions) for point in self.points}, key=rank)
        if "method" in dimensions or "setting" in dimensions:
            return found
        # A method that lacks a dimension is shown at all its levels.
        return [a for a in found if not any(a != b and covers(a, b) for b in found)]

    @staticmethod
    def places(point: Point, dimensions: list[str], levels: list[Level]) -> list[int]:
        """Return the levels at which a point is shown."""
        own = values_of(point, dimensions)
        if own in levels:
            return [levels.index(own)]
        return [i for i, level in enumerate(levels) if covers(own, level)]

    def values(self, point: Point, baseline: Point | None) -> Array:
        """Return what is shown for a point, in each replicate."""
        if self.layout["baseline"] != "none":
            return self.results.ratios(point, baseline)
        return self.results.numbers(point, COLUMNS.get(value := self.layout["value"], value))

    def troubles(self) -> list[str]:
        """Return sentences on the replicates that failed, and the fits that did not converge."""
        points = [*self.points, *(other for _, other in self.pairs if other)]
        distinct = {tuple(point.values()): point for point in points}.values()
        failed, unconverged = map(sum, zip(*map(self.results.troubles, distinct), strict=True))
        sentences = [f"Failed and not shown: {counted(failed, 'result')}."] if failed else []
        if unconverged:
            sentences.append(f"Not converged, but kept: {counted(unconverged, 'fit')}.")
        return sentences
