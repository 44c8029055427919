"""From a layout and an experiment's rows to a figure on disk."""

from collections.abc import Callable
from itertools import product
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from tssdr.errors import TssdrError
from tssdr.methods.selection import STRATEGIES, select_terms
from tssdr.methods.types import Array
from tssdr.plots import boxes, heatmap, lines, scatter
from tssdr.plots.chart import Chart, Mark, add_text, panel_grid
from tssdr.plots.style import STYLE
from tssdr.study.config.dimensions import CELL, DIMENSIONS
from tssdr.study.figures.labels import AXES, label, words
from tssdr.study.figures.points import (
    Level,
    assign_roles,
    covers,
    matches,
    sweeps_of,
    values_of,
    varying,
    with_baselines,
)
from tssdr.study.results.rows import Results
from tssdr.study.results.summaries import mean_and_error, mean_matrix, median_and_error
from tssdr.study.simulation.cell import Point
from tssdr.study.simulation.response import sample
from tssdr.study.simulation.sources import simulate_sources
from tssdr.text import counted

MAX_PANELS = 24
MAX_PANEL_COLUMNS = 4
MAX_NAMES_ACROSS = 16  # in a row of panels, to be read on a page
LEAST_STEP = 0.04  # of an axis; values that crowd more, such as powers of ten, are evenly spaced


def spread(values: list[float]) -> bool:
    """Say whether values can stand at their own places on an axis."""
    steps = np.diff(values)
    return len(steps) > 0 and steps.min() >= min(LEAST_STEP * steps.sum(), 0.99 * steps.max())


class Drawing:
    """The points that a figure shows, in order, and the words for them."""

    def __init__(self, layout: dict[str, Any], results: Results) -> None:
        self.layout, self.results = layout, results
        self.settings = layout["settings"]
        self.notes: list[str] = []
        where = layout["where"] | {"method": layout["orders"]["method"]}
        shown = [p for p in results.points if matches(p, where) and matches(p, layout["where"])]
        self.pairs: list[tuple[Point, Point | None]] = [(point, None) for point in shown]
        if isinstance(layout["baseline"], dict):
            pairs = with_baselines(shown, results.points, layout["baseline"])
            # A line needs its point at the baseline; a box of ones says nothing.
            on_axis = layout["kind"] == "medians" and set(layout["baseline"]) <= set(
                layout["roles"]["x"]
            )
            self.pairs = [(point, other) for point, other in pairs if on_axis or point != other]
        self.points = [point for point, _ in self.pairs]

    def levels(self, dimensions: list[str], limit: int | None = None) -> list[Level]:
        """Return the distinct values of some dimensions, in reading order."""
        orders = self.layout["orders"] | {"strategy": STRATEGIES}

        def rank(level: Level) -> list[tuple[Any, ...]]:
            return [
                () if v is None else (orders[d].index(v) if d in orders else v,)
                for d, v in zip(dimensions, level, strict=True)
            ]

        found = sorted({values_of(point, dimensions) for point in self.points}, key=rank)
        if "method" not in dimensions:  # a method that lacks a dimension is shown at all its levels
            found = [a for a in found if not any(a != b and covers(a, b) for b in found)]
        if limit and len(found) > limit:
            self.notes.append(
                f"Only {limit} of {len(found)} panels fit: declare figures with `where`."
            )
        return found[:limit]

    def name(self, dimensions: list[str], level: Level, separator: str = ", ") -> str:
        """Return the words for one level."""
        point = dict(zip(dimensions, level, strict=True))
        setting = [self.settings[point.pop("setting")]] if "setting" in point else []
        return "\n".join(filter(None, [separator.join(words(point, point)), *setting]))

    def first_at(self, dimensions: list[str], level: Level) -> Point:
        """Return a point of one level."""
        return next(point for point in self.points if values_of(point, dimensions) == level)

    def values(self, point: Point, baseline: Point | None) -> Array:
        """Return what is plotted for a point, in each replicate."""
        if column := {"recovery": "recovered", "distance": "distance"}.get(self.layout["kind"]):
            return self.results.numbers(point, column)
        if self.layout["baseline"] == "none":
            return self.results.numbers(point, "rmse")
        return self.results.ratios(point, baseline)

    def chart(self) -> Chart:
        """Arrange the points along x, in groups and in panels."""
        x, group, panels = assign_roles(self.points, self.layout["roles"]).values()
        ticks, groups, titles = self.levels(x), self.levels(group), self.levels(panels, MAX_PANELS)

        def places(point: Point, dimensions: list[str], levels: list[Level]) -> list[int]:
            own = values_of(point, dimensions)
            if own in levels:
                return [levels.index(own)]
            return [i for i, level in enumerate(levels) if covers(own, level)]

        marks = [
            Mark(*place, self.layout["colours"][point["method"]], self.values(point, baseline))
            for point, baseline in self.pairs
            for place in product(
                places(point, panels, titles), places(point, x, ticks), places(point, group, groups)
            )
        ]
        values = [level[0] for level in ticks]
        is_axis = len(x) == 1 and (x[0] in AXES or x[0] not in DIMENSIONS)
        numeric = is_axis and all(type(value) in (int, float) for value in values)
        is_spaced = numeric and (x[0] == "weight" or (x[0] not in DIMENSIONS and spread(values)))
        across = len(self.levels(panels[-1:])) if len(panels) > 1 else len(titles)
        columns = across if 1 < across <= MAX_PANEL_COLUMNS else min(len(titles), 3)
        subject = self.layout["subject"]
        return Chart(
            marks=marks,
            panels=[self.name(panels, level) for level in titles],
            columns=columns if numeric else max(1, min(columns, MAX_NAMES_ACROSS // len(ticks))),
            ticks=[f"{level[0]:.10g}" if numeric else self.name(x, level, "\n") for level in ticks],
            positions=values if is_spaced else None,
            groups=[self.name(group, level) for level in groups],
            x_label=AXES.get(x[0], x[0]) if numeric else "",
            y_label=subject[0].upper() + subject[1:],
            is_ratio=self.layout["baseline"] != "none",
        )

    def heatmaps(self) -> Figure:
        """Draw the mean L of each point."""
        dimensions = [d for d in varying(self.points) if d != "strategy"]
        levels, lags = self.levels(dimensions, MAX_PANELS), tuple(self.results.lags)
        figure, axes = panel_grid(
            len(levels), min(len(levels), 3), 2.4, 0.6 + min(0.22 * len(lags), 6)
        )
        for ax, level in zip(axes, levels, strict=True):
            point = self.first_at(dimensions, level)
            L = mean_matrix(self.results.matrices(point))
            chosen = [
                select_terms(L, lags, rule, point["threshold"]) for rule in ("biggest", "rectangle")
            ]
            heatmap.draw_l(ax, L, lags, self.layout["colours"][point["method"]], *chosen)
            ax.set_title(self.name(dimensions, level))
        return figure

    def scatterplots(self) -> Figure:
        """Draw the first replicate's response against each lag of its predictor."""
        drawn = (*CELL, *sweeps_of(self.points[0]), "slices")
        dimensions = [d for d in varying(self.points) if d in drawn]
        lags = self.results.lags[:MAX_PANELS]
        levels = self.levels(dimensions, MAX_PANELS // len(lags))
        figure, axes = panel_grid(len(levels) * len(lags), min(len(lags), 2), 3.5, 2.6)
        for row, level in enumerate(levels):
            point = self.first_at(dimensions, level)
            cell = self.results.cell(point)
            try:
                y, x, *_ = sample(cell, 1, simulate_sources(cell["series"], 1))
            except TssdrError:
                continue  # the failure is counted in the caption
            for ax, lag in zip(axes[row * len(lags) :], lags, strict=False):
                scatter.draw_slices(ax, y, x, lag, point["slices"], self.layout["log_response"])
                ax.set_title(
                    ", ".join(filter(None, [self.name(dimensions, level), label("lag", lag)]))
                )
        return figure

    def troubles(self) -> list[str]:
        """Return sentences on the replicates that failed, and the fits that did not converge."""
        points = self.points + [
            other for _, other in self.pairs if other and other not in self.points
        ]
        distinct = {tuple(point.values()): point for point in points}.values()
        failed, unconverged = map(sum, zip(*map(self.results.troubles, distinct), strict=True))
        return [
            *[f"Failed and not shown: {counted(failed, 'result')}."] * bool(failed),
            *[f"Not converged, but kept: {counted(unconverged, 'fit')}."] * bool(unconverged),
        ]


def draw(spec: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    """Draw a figure, as PNG and PDF, with its words in them or in a third file."""
    drawing = Drawing(layout := spec["layout"], Results(inputs[0]))
    kinds: dict[str, Callable[[], Figure]] = {
        "boxes": lambda: boxes.draw_boxes(drawing.chart(), drawing.notes),
        "medians": lambda: lines.draw_medians(drawing.chart(), median_and_error, drawing.notes),
        "distance": lambda: lines.draw_means(drawing.chart(), mean_and_error),
        "recovery": lambda: lines.draw_rates(drawing.chart()),
        "heatmap": drawing.heatmaps,
        "scatter": drawing.scatterplots,
    }
    with mpl.rc_context(STYLE):
        figure = kinds[layout["kind"]]()
        caption = " ".join([layout["caption"], *drawing.notes, *drawing.troubles()])
        if layout["beside"]:
            figure.set_figheight(figure.get_figheight() - 0.5)
            outputs[2].write_text(f"{layout['title']}\n\n{caption}\n", encoding="utf-8")
        else:
            add_text(figure, layout["title"], caption)
        figure.savefig(outputs[0])
        figure.set_layout_engine("none")  # it has done its work
        figure.savefig(outputs[1], metadata={"CreationDate": None})
