"""A table of means and standard errors, as CSV, Markdown and LaTeX."""

import csv
import re
from collections.abc import Callable
from itertools import groupby, product
from math import floor, log10
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from tabulate import tabulate

from tssdr.study.figures.data import FigureData
from tssdr.study.figures.labels import words
from tssdr.study.results.summaries import as_cell, mean_and_error
from tssdr.study.simulation.cell import Point
from tssdr.text import for_latex, for_markdown

MOST_DECIMALS = 8
PAGE_LETTERS = 84  # in a line of an article's table, in small type


class Entry(NamedTuple):
    """One cell of the table."""

    point: Point
    mean: float
    error: float
    failed: int


class ScoreTable:
    """Blocks of rows, which are the `panels` and the `group`s, under columns, which are `x`."""

    def __init__(self, shown: FigureData) -> None:
        self.shown, self.layout, self.roles = shown, shown.layout, shown.layout["roles"]
        roles = [self.roles[role] for role in ("panels", "group", "x")]
        self.blocks, self.rows, self.columns = levels = list(map(shown.levels, roles))
        self.entries: dict[tuple[int, ...], Entry] = {}
        for point, baseline in shown.pairs:
            mean, error = mean_and_error(shown.values(point, baseline))
            entry = Entry(point, mean, error, shown.results.troubles(point)[0])
            places = (shown.places(point, *pair) for pair in zip(roles, levels, strict=True))
            if entry.failed or not np.isnan(mean):  # or else the value does not apply to it
                self.entries |= dict.fromkeys(product(*places), entry)
        self.decimals = self._decimals()

    def _decimals(self) -> int:
        """Give a typical standard error two digits, and the smallest mean at least one."""
        errors = [entry.error for entry in self.entries.values() if entry.error > 0]
        means = [abs(entry.mean) for entry in self.entries.values() if abs(entry.mean) > 0]
        typical = np.median(errors) if errors else np.median(means or [1]) / 10
        smallest = min(means, default=1) if self.layout["value"] == "seconds" else typical
        return min(max(0, 1 - floor(log10(min(typical, smallest)))), MOST_DECIMALS)

    def is_best(self, block: int, row: int, column: int) -> bool:
        """Say whether a cell, as it is printed, is the best of its column in its block."""
        means = {
            place[1]: round(entry.mean, self.decimals)
            for place, entry in self.entries.items()
            if (place[0], place[2]) == (block, column) and not np.isnan(entry.mean)
        }
        pick = {"highest": max, "lowest": min}.get(self.layout["best"])
        return pick is not None and len(means) > 1 and means.get(row) == pick(means.values())

    def lines(self, block: int, bold: Callable[[str], str]) -> list[tuple[str, list[str]]]:
        """Return each row's name and cells. `*` marks failures."""

        def text(*place: int) -> str:
            if not (entry := self.entries.get(place)) or np.isnan(entry.mean):
                return "failed" if entry and entry.failed else "--"
            mean = f"{entry.mean:z.{self.decimals}f}"
            error = "" if np.isnan(entry.error) else f" ({entry.error:.{self.decimals}f})"
            return (
                (bold(mean) if self.is_best(*place) else mean)
                + error
                + ("*" if entry.failed else "")
            )

        return [
            (self.name("group", level), [text(block, row, c) for c in range(len(self.columns))])
            for row, level in enumerate(self.rows)
            if any(place[:2] == (block, row) for place in self.entries)
        ]

    def name(self, role: str, level: tuple[Any, ...], part: slice = slice(None)) -> str:
        """Return the words for a level, or for a part of its dimensions."""
        point = dict(zip(self.roles[role][part], level[part], strict=True))
        return ", ".join(words(point, point))

    @property
    def caption(self) -> str:
        """The title, the conditions, and how to read the marks."""
        sentences = [f"{self.layout['title']}.", self.layout["caption"]]
        if any(self.is_best(*place) for place in self.entries):
            where = "each column of a block" if len(self.blocks) > 1 else "each column"
            sentences.append(f"Bold: the {self.layout['best']} mean in {where}.")
        if any(entry.failed and not np.isnan(entry.mean) for entry in self.entries.values()):
            sentences.append("* Some replicates failed, and are left out.")
        return " ".join(sentences)

    def as_markdown(self) -> str:
        """Return the caption, and a table for each block."""
        parts = [for_markdown(self.caption)]
        heads = [for_markdown(self.name("x", level)) or "Mean (SE)" for level in self.columns]
        for block, level in enumerate(self.blocks):
            if title := self.name("panels", level):
                parts.append(f"### {for_markdown(title)}")
            lines = self.lines(block, lambda mean: f"**{mean}**")
            rows = [
                [for_markdown(name), *(c.replace(")*", r")\*") for c in cells)]
                for name, cells in lines
            ]
            alignment = ["left", *["right"] * len(heads)]
            parts.append(
                tabulate(rows, ["", *heads], "pipe", disable_numparse=True, colalign=alignment)
            )
        return "\n\n".join(parts) + "\n"

    def latex_header(self) -> list[str]:
        """Return the last dimension's line, below one that spans it for the others."""
        last = [for_latex(self.name("x", c, slice(-1, None))) or "Mean (SE)" for c in self.columns]
        lines, spans, rules, start = [" & ".join(["", *last]) + r" \\"], [""], "", 2
        for name, members in groupby(self.name("x", c, slice(-1)) for c in self.columns):
            width = len(list(members))
            spans.append(rf"\multicolumn{{{width}}}{{c}}{{{for_latex(name)}}}")
            rules += rf"\cmidrule(lr){{{start}-{start + width - 1}}}"
            start += width
        return [" & ".join(spans) + r" \\", rules, *lines] if len(self.roles["x"]) > 1 else lines

    def as_latex(self) -> str:
        """Return a table environment."""
        width, body = len(self.columns), []
        blocks = [
            self.lines(b, lambda mean: rf"\textbf{{{mean}}}") for b in range(len(self.blocks))
        ]
        plain = [line for block in range(len(self.blocks)) for line in self.lines(block, str)]
        is_wide = any(
            len(name) + sum(len(c) + 2 for c in row) > PAGE_LETTERS for name, row in plain
        )
        for level, rows in zip(self.blocks, blocks, strict=True):
            body.append(r"\midrule")
            if title := for_latex(self.name("panels", level)):
                body.append(rf"\multicolumn{{{width + 1}}}{{l}}{{\emph{{{title}}}}} \\")
            for name, cells in rows:
                cells = [re.sub(r"-(?=\d)", "$-$", cell) for cell in cells]
                if is_wide:  # each standard error goes below its mean
                    means, _, errors = zip(*(cell.partition(" ") for cell in cells), strict=True)
                    body.append(" & ".join([for_latex(name), *means]) + r" \\")
                    body.append(" & ".join(["", *errors]) + r" \\")
                else:
                    body.append(" & ".join([for_latex(name), *cells]) + r" \\")
        lines = [
            r"% Needs \usepackage{booktabs}.",
            r"\begin{table}",
            r"\centering" + (r"\footnotesize\setlength{\tabcolsep}{4pt}" if width > 2 else ""),
            rf"\caption{{{for_latex(self.caption)}}}",
            rf"\label{{tab:{self.layout['name']}}}",
            r"\smallskip",
            rf"\begin{{tabular}}{{l{'r' * width}}}",
            r"\toprule",
            *self.latex_header(),
            *body,
            *[r"\bottomrule", r"\end{tabular}", r"\end{table}", ""],
        ]
        return "\n".join(lines)

    def write_csv(self, path: Path) -> None:
        """Write a line for each cell, in the table's order."""
        dimensions = [*self.roles["panels"], *self.roles["group"], *self.roles["x"]]
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow([*dimensions, "mean", "mean_se", "failed", "best"])
            for place, (point, mean, error, failed) in sorted(self.entries.items()):
                names = [as_cell(point[dimension], 12) for dimension in dimensions]
                writer.writerow(
                    [*names, as_cell(mean, 6), as_cell(error, 6), failed, self.is_best(*place)]
                )


def write_score_table(shown: FigureData, outputs: list[Path]) -> None:
    """Write the three forms."""
    table = ScoreTable(shown)
    table.write_csv(outputs[0])
    outputs[1].write_text(table.as_markdown(), encoding="utf-8")
    outputs[2].write_text(table.as_latex(), encoding="utf-8")
