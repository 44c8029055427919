"""A fit as text."""

import textwrap
from collections import defaultdict

import pandas as pd
from tabulate import tabulate

from tssdr.methods.selection import with_margins
from tssdr.methods.types import Array
from tssdr.text import printable

MAX_DIRECTIONS = 10
WIDTH = 100


def text_table(headers: list[str], rows: list[list[str]]) -> str:
    """Lay out text with names to the left and numbers to the right."""
    alignment = ["left", *["right"] * (len(headers) - 1)]
    return tabulate(
        rows, headers, disable_numparse=True, colalign=alignment, preserve_whitespace=True
    )


def summarize(
    heading: str,
    L: Array,
    lags: tuple[int, ...],
    terms: list[tuple[int, int]],
    selection: str,
    loadings: pd.DataFrame,
) -> str:
    """Return the heading, L, the selected terms and the loadings."""
    names = list(loadings.index[:MAX_DIRECTIONS])
    shares = [
        [f"t-{lag}" if lag else "all" if lag == 0 else "Sum"]
        + [
            f"{value:.3f}{'*' if (i + 1, lag) in terms else ' '}"
            for i, value in enumerate(row[: len(names)])
        ]
        + [f"{row[-1]:.3f}"]
        for lag, row in zip([*lags, None], with_margins(L), strict=True)
    ]
    chosen = defaultdict(list)
    for direction, lag in sorted(terms):
        chosen[direction].append(str(lag))
    listed = [
        f"w{i}" + f" at lag{'s' * (len(at) > 1)} {', '.join(at)}" * (lags != (0,))
        for i, at in chosen.items()
    ]
    weights = [
        [printable(name), *(f"{v:.4g}" for v in column[: len(names)])]
        for name, column in loadings.items()
    ]
    more = f", first {len(names)} of {len(loadings)} directions" * (len(names) < len(loadings))
    return "\n\n".join(
        [
            printable(heading),
            f"Share of the dependence, L (* selected{more})\n"
            + text_table(["Lag", *(f"{n} " for n in names), "Sum"], shares),
            textwrap.fill(f"Selected ({selection}): {'; '.join(listed)}", WIDTH),
            "Loadings, in each predictor's own units\n"
            + text_table(["Predictor", *names], weights),
        ]
    )
