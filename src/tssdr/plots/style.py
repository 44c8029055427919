"""Colours, type and axes that all figures share."""

from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb

Colour = tuple[float, float, float]

INK = "#222222"
GREY = "#777777"  # of a legend of shades. It is also AR's colour, so the two agree.
STYLE: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.5,
    "legend.frameon": False,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
    "text.parse_math": True,  # `for_plot` keeps a user's $ a dollar sign
}


def lighten(colour: str, amount: float) -> Colour:
    """Mix a colour with white, or with black if `amount` is negative."""
    red, green, blue = (
        c + (1 - c) * amount if amount > 0 else c * (1 + amount) for c in to_rgb(colour)
    )
    return red, green, blue


def log_axis(ax: Axes, low: float, high: float) -> None:
    """Make y logarithmic, with plain numbers at ticks that suit its range."""
    ax.set_yscale("log")
    ax.set_ylim(low, high)
    locator: ticker.Locator
    if high / low < 3:
        locator = ticker.MaxNLocator(6, steps=[1, 2, 5, 10], min_n_ticks=4)
    else:
        steps = (1, 1.5, 2, 3, 5, 7) if high / low < 12 else (1, 2, 5) if high / low < 500 else (1,)
        locator = ticker.LogLocator(subs=steps)
    ticks = [tick for tick in np.asarray(locator.tick_values(low, high)) if low <= tick <= high]
    labels = [f"{tick:.6g}" for tick in ticks]
    if any("e" in label for label in labels) and high / low >= 3:  # one notation for all
        labels = [
            f"{tick:.2g}" if 0.1 <= tick < 100 else f"{tick:.1e}".replace(".0e", "e")
            for tick in ticks
        ]
    ax.set_yticks(ticks, labels)
    ax.yaxis.set_minor_locator(ticker.NullLocator())
