"""What TSIR and TSAVE see in one predictor at one lag."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from tssdr.forecast.types import Array
from tssdr.methods.sliced.moments import save, sir
from tssdr.methods.sliced.slicing import slice_labels
from tssdr.plots.style import log_axis


def draw_slices(
    ax: Axes, y: Array, x: Array, lag: int, slices: int, log_response: bool, colours: Sequence[str]
) -> None:
    """Draw y[t] against x[t - lag], with each slice's mean and (1 - variance)^2.

    `colours` are TSIR's and TSAVE's.
    """
    of_means, of_variances = colours
    z, labels = (x - x.mean()) / x.std(ddof=1), slice_labels(y, slices)
    earlier, later = z[:-lag, 0], y[lag:]
    ax.plot(earlier, later, ".", color="#8A8A8A", markersize=1.6, markeredgewidth=0, zorder=2)
    for label in np.unique(labels[lag:]):
        inside = labels[lag:] == label
        if label % 2 == 0:
            ax.axhspan(
                later[inside].min(), later[inside].max(), color="#ECECEC", linewidth=0, zorder=1
            )
        mean, height = earlier[inside].mean(), np.median(later[inside])
        half = (1 - earlier[inside].var(ddof=1)) ** 2 / 2 if inside.sum() > 1 else 0
        ax.hlines(height, mean - half, mean + half, color=of_variances, linewidth=4.5, zorder=3)
        ax.plot(
            mean,
            height,
            "o",
            color=of_means,
            markersize=3.4,
            markeredgecolor="white",
            markeredgewidth=0.4,
            zorder=4,
        )

    # Room above the points for the two statistics.
    if log_response and y.min() > 0:
        log_axis(ax, y.min() / 1.1, y.max() * (y.max() / y.min()) ** 0.22)
    else:
        ax.set_ylim(y.min() - 0.03 * np.ptp(y), y.max() + 0.22 * np.ptp(y))
    statistics = [
        (of_means, "TSIR, variance of the means", sir(z[:-lag], labels[lag:])),
        (of_variances, "TSAVE, mean of (1 − variance)²", save(z[:-lag], labels[lag:])),
    ]
    for line, (colour, name, matrix) in enumerate(statistics):
        ax.text(
            0.02,
            0.99 - 0.075 * line,
            f"{name}: {matrix.item():.3f}",
            transform=ax.transAxes,
            va="top",
            fontsize=7.5,
            color=colour,
        )
    ax.set(xlabel=f"x[t − {lag}]", ylabel="y[t]")
