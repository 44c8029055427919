"""A product of two terms: the effect of one, on either side of a value of the other."""

import textwrap

import numpy as np
from matplotlib.axes import Axes

from tssdr.forecast.types import Array

COLOURS = ("#D55E00", "#0072B2")  # where the condition holds, and where it does not


def draw_product(
    ax: Axes, x: Array, effect: Array, residuals: Array, holds: Array, words: tuple[str, str]
) -> None:
    """Draw partial residuals, and each side's mean line. `words` are the axis and the condition."""
    name, condition = words
    for side, colour, label in zip((holds, ~holds), COLOURS, ("then", "otherwise"), strict=True):
        points = x[side], (effect + residuals)[side]
        ax.plot(*points, ".", color=colour, markersize=2, alpha=0.35, rasterized=True)
        if side.any() and np.ptp(x[side]):
            line = np.polynomial.Polynomial.fit(x[side], effect[side], 1)
            ax.plot(*line.linspace(2), color=colour, linewidth=1.8, label=label)
    ax.set_title(textwrap.fill(f"When {condition}", 55), fontsize=9, parse_math=False)
    ax.set_xlabel(textwrap.fill(name, 55), fontsize=9, parse_math=False)
    ax.set_ylabel("Effect + residual")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False, fontsize=8)
    ax.spines[["top", "right"]].set_visible(False)
