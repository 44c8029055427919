"""Line figures: medians with error bars, and rates and means with confidence bands."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from tssdr.forecast.types import Array
from tssdr.plots.chart import Chart, Mark, add_legend, frame, log_ranges, share_linear_scale
from tssdr.plots.style import INK, lighten, log_axis

MARKERS = "osD^vPX*<"
DASHES = ("-", "--", "-.", ":")
MAX_MARKERS = 21
Estimate = Callable[[Array], tuple[float, float]]  # a value and its standard error
SPREAD = 0.3  # of the step between ticks, over which groups stand apart so that all bars show


def look(chart: Chart, colour: str, group: int) -> dict[str, Any]:
    """Tell groups apart by shade, dash and marker, so that they also print in grey."""
    shade = chart.shade(group)
    return {
        "color": lighten(colour, 0 if shade is None else -0.45 + 0.8 * shade),
        "linestyle": DASHES[group % len(DASHES)] if chart.x_label else "",
        "marker": MARKERS[group % len(MARKERS)] if len(chart.ticks) <= MAX_MARKERS else "",
        "markersize": 3.2,
        "linewidth": 1.1,
    }


def lines_in(chart: Chart, panel: int) -> list[tuple[list[Mark], dict[str, Any]]]:
    """Return the marks of each line in a panel, and its look."""
    lines = defaultdict(list)
    for mark in chart.marks_in(panel):
        lines[mark.colour, mark.group].append(mark)
    return [(marks, look(chart, colour, group)) for (colour, group), marks in lines.items()]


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


def set_apart(chart: Chart, places: Array, marks: list[Mark]) -> Array:
    """Return the places of one group's marks, shifted so that all groups' bars show."""
    shift = SPREAD * smallest_step(places) / len(chart.groups)
    return places[[mark.tick for mark in marks]] + shift * (
        marks[0].group - (len(chart.groups) - 1) / 2
    )


def draw_medians(chart: Chart, median_and_error: Estimate, notes: list[str]) -> Figure:
    """Draw each mark's median, with two standard errors either side."""
    figure, axes, places = line_frame(chart)
    own = {}
    for panel, ax in enumerate(axes):
        ends = [1.0] * chart.is_ratio
        for marks, style in lines_in(chart, panel):
            medians, errors = np.nan_to_num([median_and_error(mark.present) for mark in marks]).T
            below = np.minimum(2 * errors, medians / 2) if chart.is_log else 2 * errors
            ax.errorbar(
                set_apart(chart, places, marks),
                medians,
                [below, 2 * errors],
                elinewidth=0.7,
                **style,
            )
            ends += [*(medians - below), *(medians + 2 * errors)]
        if chart.marks_in(panel) and min(ends) > 0:
            own[panel] = min(ends), max(ends)
    if not chart.is_log:
        share_linear_scale(axes)
        return figure
    for panel, (low, high) in log_ranges(own, chart.columns, notes).items():
        margin = max((high / low) ** 0.06, 1.002)
        log_axis(axes[panel], low / margin, high * margin)
    return figure


def draw_bands(chart: Chart, interval: Callable[[Array], tuple[float, float]]) -> Figure:
    """Draw each mark's mean: along numbers as a line in a band, or else as a point with a bar."""
    figure, axes, places = line_frame(chart)
    is_line = chart.x_label and len(places) > 1
    for panel, ax in enumerate(axes):
        for marks, style in lines_in(chart, panel):
            at = (
                places[[mark.tick for mark in marks]]
                if is_line
                else set_apart(chart, places, marks)
            )
            bands = np.transpose([interval(mark.present) for mark in marks])
            if is_line and len(marks) > 1:
                ax.fill_between(at, *bands, color=style["color"], alpha=0.18, linewidth=0)
            else:
                ax.vlines(at, *bands, color=style["color"], linewidth=0.9)
            ax.plot(at, [mark.present.mean() for mark in marks], **style)
    return figure


def clopper_pearson(events: Array) -> tuple[float, float]:
    """Return the exact 95% interval of a rate. SciPy's `stats` would double a figure's time."""
    from scipy.special import betaincinv

    hits, misses = events.sum(), len(events) - events.sum()
    low = betaincinv(hits, misses + 1, 0.025) if hits else 0
    return low, betaincinv(hits + 1, misses, 0.975) if misses else 1


def draw_rates(chart: Chart, level: float | None = None) -> Figure:
    """Draw each mark's share of ones, with its 95% interval, and any test's level."""
    figure = draw_bands(chart, clopper_pearson)
    for ax in figure.axes:
        ax.set_ylim(-0.03, 1.03)
        ax.yaxis.set_major_formatter(PercentFormatter(1))
        if level:
            ax.axhline(level, color=INK, linewidth=0.7, linestyle=(0, (4, 2)), zorder=1)
    return figure


def draw_means(chart: Chart, mean_and_error: Estimate, limits: tuple[float, float]) -> Figure:
    """Draw each mark's mean with its 95% interval, within the values' limits, on one scale."""
    from scipy.special import stdtrit

    def interval(values: Array) -> tuple[float, float]:
        mean, error = mean_and_error(values)
        half = np.nan_to_num(stdtrit(len(values) - 1, 0.975) * error)
        return max(mean - half, limits[0]), min(mean + half, limits[1])

    figure = draw_bands(chart, interval)
    share_linear_scale(figure.axes)
    for ax in figure.axes if np.isfinite(limits).all() else ():
        ax.set_ylim(limits[0], min(ax.get_ylim()[1], 1.03 * limits[1]))
    return figure
