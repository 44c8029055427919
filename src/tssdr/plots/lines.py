"""Line figures: medians with error bars, and rates with confidence bands."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter
from scipy.stats import binomtest

from tssdr.methods.types import Array
from tssdr.plots.chart import Chart, Mark, add_legend, frame
from tssdr.plots.style import METHOD_COLOURS, lighten, log_axis

MARKERS = "osD^vP"
DASHES = ("-", "--", "-.", ":")
MAX_MARKERS = 21
SPREAD = 0.3  # of the step between ticks, over which groups stand apart so that all bars show


def look(chart: Chart, colour: str, group: int) -> dict[str, Any]:
    """Tell groups apart by shade, dash and marker, so that they also print in grey."""
    return {
        "color": lighten(
            colour, -0.45 + 0.8 * group / (len(chart.groups) - 1) if len(chart.groups) > 1 else 0
        ),
        "linestyle": DASHES[group % len(DASHES)],
        "marker": MARKERS[group % len(MARKERS)] if len(chart.ticks) <= MAX_MARKERS else "",
        "markersize": 3.2,
        "linewidth": 1.1,
    }


def lines_in(chart: Chart, panel: int) -> list[tuple[list[Mark], dict[str, Any]]]:
    """Return the marks of each line in a panel, and its look."""
    lines = defaultdict(list)
    for mark in chart.marks_in(panel):
        lines[mark.method, mark.group].append(mark)
    return [
        (marks, look(chart, METHOD_COLOURS[method], group))
        for (method, group), marks in lines.items()
    ]


def smallest_step(places: Array) -> float:
    """Return the distance between the nearest two ticks."""
    return float(min(np.diff(places), default=1))


def line_frame(chart: Chart) -> tuple[Figure, list[Any], Array]:
    """Return the labelled panels, with their legend, and the ticks' places."""
    places = np.array(chart.positions or range(len(chart.ticks)), float)
    figure, axes = frame(
        chart, max(2.0, 0 if chart.x_label else 0.7 * len(places)), places.tolist()
    )
    margin = max(0.02 * np.ptp(places), 0.35 * smallest_step(places))
    for ax in axes:
        ax.set_xlim(places[0] - margin, places[-1] + margin)
    handles = [
        Line2D([], [], **look(chart, chart.legend_colour(g), g)) for g in range(len(chart.groups))
    ]
    add_legend(figure, handles, chart.groups)
    return figure, axes, places


def draw_medians(chart: Chart, median_and_error: Callable[[Array], tuple[float, float]]) -> Figure:
    """Draw each mark's median, with two standard errors either side, on a log axis."""
    figure, axes, places = line_frame(chart)
    shift = SPREAD * smallest_step(places) / len(chart.groups)
    middle = (len(chart.groups) - 1) / 2
    for panel, ax in enumerate(axes):
        ends = [1.0] * chart.is_ratio
        for marks, style in lines_in(chart, panel):
            medians, errors = np.nan_to_num([median_and_error(mark.present) for mark in marks]).T
            below = np.minimum(2 * errors, medians / 2)
            ax.errorbar(
                places[[mark.tick for mark in marks]] + shift * (marks[0].group - middle),
                medians,
                [below, 2 * errors],
                elinewidth=0.7,
                **style,
            )
            ends += [*(medians - below), *(medians + 2 * errors)]
        if ends and min(ends) > 0:
            margin = max((max(ends) / min(ends)) ** 0.06, 1.002)
            log_axis(ax, min(ends) / margin, max(ends) * margin)
    return figure


def draw_rates(chart: Chart) -> Figure:
    """Draw each mark's share of ones, with its 95% Clopper-Pearson interval."""
    figure, axes, places = line_frame(chart)
    for panel, ax in enumerate(axes):
        ax.set_ylim(-0.03, 1.03)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        for marks, style in lines_in(chart, panel):
            at = places[[mark.tick for mark in marks]]
            bands = np.transpose(
                [binomtest(int(m.present.sum()), len(m.present)).proportion_ci() for m in marks]
            )
            ax.fill_between(
                at, *bands, color=style["color"], alpha=0.18, linewidth=0 if len(marks) > 1 else 4
            )
            ax.plot(at, [mark.present.mean() for mark in marks], **style)
    return figure
