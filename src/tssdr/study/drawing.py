"""From a layout and an experiment's rows to a figure on disk."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from tssdr.errors import TssdrError
from tssdr.methods.selection import STRATEGIES, select_terms
from tssdr.methods.types import METHOD_LABELS, Array
from tssdr.plots import boxes, heatmap, lines, scatter
from tssdr.plots.chart import Chart, Mark, add_text, panel_grid
from tssdr.plots.style import STYLE
from tssdr.study.arrangement import assign_roles, matches, values_of, varying, with_baselines
from tssdr.study.labels import AXES, counted, label, words
from tssdr.study.results import Results
from tssdr.study.simulation.cell import Point, sample
from tssdr.study.simulation.sources import simulate_sources
from tssdr.study.summaries import mean_matrix, median_and_error

MAX_PANELS = 24
MAX_PANEL_COLUMNS = 4


class Drawing:
    """The points that a figure shows, in order, and the words for them."""

    def __init__(self, layout: dict[str, Any], results: Results) -> None:
        self.layout, self.results = layout, results
        self.settings = dict(layout["settings"])
        self.notes: list[str] = []
        shown = [point for point in results.points if matches(point, layout["where"])]
        self.pairs: list[tuple[Point, Point | None]] = [(point, None) for point in shown]
        if isinstance(layout["baseline"], dict):
            pairs = with_baselines(shown, results.points, layout["baseline"])
            # A line needs its point at the baseline; a box of ones says nothing.
            on_axis = layout["kind"] == "medians" and set(layout["baseline"]) <= set(
                layout["roles"]["x"]
            )
            self.pairs = [(point, other) for point, other in pairs if on_axis or point != other]
        self.points = [point for point, _ in self.pairs]

    def levels(self, dimensions: list[str], limit: int | None = None) -> list[tuple[Any, ...]]:
        """Return the distinct values of some dimensions, in reading order."""
        orders = {
            "setting": list(self.settings),
            "model": self.layout["models"],
            "method": list(METHOD_LABELS),
            "strategy": list(STRATEGIES),
        }

        def rank(level: tuple[Any, ...]) -> list[float]:
            return [
                orders[d].index(v) if d in orders else v or 0
                for d, v in zip(dimensions, level, strict=True)
            ]

        found = sorted({values_of(point, dimensions) for point in self.points}, key=rank)
        if limit and len(found) > limit:
            self.notes.append(
                f"Only {limit} of {len(found)} panels fit: declare figures with `where`."
            )
        return found[:limit]

    def name(self, dimensions: list[str], level: tuple[Any, ...], separator: str = ", ") -> str:
        """Return the words for one level."""
        point = dict(zip(dimensions, level, strict=True))
        setting = [self.settings[point.pop("setting")]] if "setting" in point else []
        return "\n".join(filter(None, [separator.join(words(point, point)), *setting]))

    def first_at(self, dimensions: list[str], level: tuple[Any, ...]) -> Point:
        """Return a point of one level."""
        return next(point for point in self.points if values_of(point, dimensions) == level)

    def values(self, point: Point, baseline: Point | None) -> Array:
        """Return what is plotted for a point, in each replicate."""
        if self.layout["kind"] == "recovery":
            return self.results.numbers(point, "recovered")
        if self.layout["baseline"] == "none":
            return self.results.numbers(point, "rmse")
        return self.results.ratios(point, baseline)

    def chart(self) -> Chart:
        """Arrange the points along x, in groups and in panels."""
        x, group, panels = assign_roles(self.points, self.layout["roles"]).values()
        ticks, groups, titles = self.levels(x), self.levels(group), self.levels(panels, MAX_PANELS)
        marks = [
            Mark(
                titles.index(values_of(point, panels)),
                ticks.index(values_of(point, x)),
                groups.index(values_of(point, group)),
                point["method"],
                self.values(point, baseline),
            )
            for point, baseline in self.pairs
            if values_of(point, panels) in titles
        ]
        numeric = len(x) == 1 and x[0] in AXES and (None,) not in ticks
        across = len(self.levels(panels[-1:])) if len(panels) > 1 else len(titles)
        subject = self.layout["subject"]
        return Chart(
            marks=marks,
            panels=[self.name(panels, level) for level in titles],
            columns=across if 1 < across <= MAX_PANEL_COLUMNS else min(len(titles), 3),
            ticks=[f"{level[0]:.10g}" if numeric else self.name(x, level, "\n") for level in ticks],
            positions=[level[0] for level in ticks] if numeric and x[0] == "weight" else None,
            groups=[self.name(group, level) for level in groups],
            x_label=AXES[x[0]] if numeric else "",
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
            heatmap.draw_l(ax, L, lags, point["method"], *chosen)
            ax.set_title(self.name(dimensions, level))
        return figure

    def scatterplots(self) -> Figure:
        """Draw the first replicate's response against each lag of its predictor."""
        dimensions = [d for d in varying(self.points) if d in ("setting", "model", "length")]
        if "slices" in varying(self.points):
            dimensions.append("slices")
        lags = self.results.lags[:MAX_PANELS]
        levels = self.levels(dimensions, MAX_PANELS // len(lags))
        figure, axes = panel_grid(len(levels) * len(lags), min(len(lags), 2), 3.5, 2.6)
        for row, level in enumerate(levels):
            point = self.first_at(dimensions, level)
            cell = self.results.cell(point)
            try:
                y, x, _ = sample(cell, 1, simulate_sources(cell["series"], 1))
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


def draw_figure(layout: dict[str, Any], rows: Path, outputs: list[Path]) -> None:
    """Draw a figure, and save it in each output's format."""
    drawing = Drawing(layout, Results(rows))
    kinds: dict[str, Callable[[], Figure]] = {
        "boxes": lambda: boxes.draw_boxes(drawing.chart(), drawing.notes),
        "medians": lambda: lines.draw_medians(drawing.chart(), median_and_error),
        "recovery": lambda: lines.draw_rates(drawing.chart()),
        "heatmap": drawing.heatmaps,
        "scatter": drawing.scatterplots,
    }
    with mpl.rc_context(STYLE):
        figure = kinds[layout["kind"]]()
        add_text(
            figure,
            layout["title"],
            " ".join([layout["caption"], *drawing.notes, *drawing.troubles()]),
        )
        for path in outputs:
            figure.savefig(path, metadata={"CreationDate": None} if path.suffix == ".pdf" else None)
