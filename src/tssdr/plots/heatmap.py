"""L as a heat map, with a selection marked."""

from collections.abc import Sequence
from math import ceil

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.patches import Rectangle

from tssdr.forecast.types import Array
from tssdr.plots.style import INK

MAX_WRITTEN = (26, 10)  # the lags and directions that leave room for numbers
Terms = Sequence[tuple[int, int]]


def draw_l(
    ax: Axes, L: Array, lags: tuple[int, ...], colour: str, dotted: Terms, framed: Terms = ()
) -> None:
    """Draw L. `dotted` terms get a dot, and the block of `framed` terms a frame."""
    if np.isnan(L).any():
        ax.text(0.5, 0.5, "no values", transform=ax.transAxes, ha="center")
        return
    shades = LinearSegmentedColormap.from_list("shares", ["white", colour])
    image = ax.imshow(L, cmap=shades, norm=PowerNorm(0.5, 0, L.max()), aspect="auto")
    written = len(L) <= MAX_WRITTEN[0] and L.shape[1] <= MAX_WRITTEN[1]
    if written:
        for (j, i), share in np.ndenumerate(L):
            ink = "white" if share > 0.6 * L.max() else INK
            ax.text(i, j, f"{share:.3f}", ha="center", va="center", fontsize=7, color=ink)
    else:
        ax.figure.colorbar(image, ax=ax, label="Share of L")
    across = [direction - (1.41 if written else 1) for direction, _ in dotted]
    ax.scatter(
        across,
        [lags.index(lag) for _, lag in dotted],
        s=16,
        color=INK,
        edgecolors="white",
        linewidths=0.5,
    )
    if framed:
        width, height = max(i for i, _ in framed), lags.index(max(lag for _, lag in framed)) + 1
        ax.add_patch(
            Rectangle(
                (-0.5, -0.5), width, height, fill=False, edgecolor=INK, linewidth=1.2, clip_on=False
            )
        )
    rows, columns = (
        range(0, size, ceil(size / most)) for size, most in zip(L.shape, MAX_WRITTEN, strict=True)
    )
    ax.set_yticks(rows, [str(lags[j]) if lags[j] else "all" for j in rows])
    ax.set_xticks(columns, [str(i + 1) for i in columns])
    ax.set(xlabel="Direction", ylabel="Lag")
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
