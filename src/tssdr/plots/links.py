"""An additive model's links, each over its partial residuals."""

from math import ceil
from typing import NamedTuple

from matplotlib.figure import Figure

from tssdr.forecast.types import Array

COLUMNS = 3


class Link(NamedTuple):
    """A term's words, its argument in each row, and its part of the fitted value there."""

    term: str
    kind: str
    argument: Array
    effect: Array


def draw_links(
    figure: Figure, links: list[Link], residuals: Array, response: str, colour: str
) -> None:
    """Draw a panel for each link, all on one scale."""
    columns, rows = min(len(links), COLUMNS), ceil(len(links) / COLUMNS)
    figure.set_size_inches(max(5, 3 * columns), 0.5 + 2.6 * max(rows, 1))
    title = "Links over their partial residuals" if links else "No term was found"
    figure.suptitle(f"{title}, for {response}", fontsize=10, parse_math=False)
    first = None
    for number, (term, kind, argument, effect) in enumerate(links):
        ax = figure.add_subplot(rows, columns, number + 1, sharey=first)
        first, order = first or ax, argument.argsort()
        ax.plot(argument, effect + residuals, ".", color="#999999", markersize=2, rasterized=True)
        ax.plot(argument[order], effect[order], color=colour, linewidth=1.6)
        ax.set_title(kind, fontsize=9)
        ax.set_xlabel(term, parse_math=False)
        ax.set_ylabel("Effect + residual" if number % columns == 0 else "")
        ax.spines[["top", "right"]].set_visible(False)
