"""The mean L of an experiment as CSV, Markdown and LaTeX, with margins and selections."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from tabulate import tabulate

from tssdr.forecast.types import Array
from tssdr.methods.sliced.selection import select_terms, with_margins
from tssdr.study.figures.labels import words
from tssdr.study.figures.points import varying
from tssdr.study.results.rows import Results
from tssdr.study.results.summaries import mean_matrix
from tssdr.study.simulation.cell import Point
from tssdr.text import counted, for_latex, for_markdown, for_spreadsheet


class Panel(NamedTuple):
    """One mean L, with its margins."""

    point: Point
    title: str
    lags: list[int | str]
    values: Array
    biggest: list[tuple[int, int]]
    rectangle: list[tuple[int, int]]

    @property
    def directions(self) -> list[str]:
        """The column headings."""
        return [*(f"w{i}" for i in range(1, self.values.shape[1])), "Sum"]

    def rows(self, mark: Callable[[str, bool, bool], str]) -> list[list[str]]:
        """Return the cells as text, marked by whether each strategy chooses them."""
        return [
            [
                f"t-{lag}" if isinstance(lag, int) else lag,
                *(
                    mark(f"{value:.3f}", (i, lag) in self.biggest, (i, lag) in self.rectangle)
                    for i, value in enumerate(row, 1)
                ),
            ]
            for lag, row in zip(self.lags, self.values, strict=True)
        ]


def panels_of(results: Results) -> list[Panel]:
    """Return a panel for each grid point. It marks two strategies, whichever were run."""
    points = [p for p in results.points if p["strategy"] == results.points[0]["strategy"]]
    varied, lags, panels = varying(points), tuple(results.lags), []
    for point in points:
        L, failed = mean_matrix(results.matrices(point)), results.troubles(point)[0]
        named = [
            "method",
            "slices",
            "save_slices",
            "weight",
            *varied,
            *["squared"] * point["squared"],
        ]
        title = ", ".join([*words(point, named), *[f"{failed} failed"] * bool(failed)])
        biggest, rectangle = (
            select_terms(L, lags, rule, point["threshold"]) for rule in ("biggest", "rectangle")
        )
        panels.append(Panel(point, title, [*lags, "Sum"], with_margins(L), biggest, rectangle))
    return panels


def caption(results: Results, biggest: str, rectangle: str) -> str:
    """Return the caption, given the words for the two marks."""
    fixed = [d for d in ("model", "length", "threshold") if d not in varying(results.points)]
    return (
        f"Mean L over {counted(results.replicates, 'replicate')} "
        f"({', '.join(words(results.points[0], fixed))}). "
        f"{biggest}: the biggest values. {rectangle}: the rectangle."
    )


def markdown_mark(text: str, biggest: bool, rectangle: bool) -> str:
    """Mark a cell in Markdown."""
    return (f"**{text}**" if biggest else text) + " †" * rectangle


def latex_mark(text: str, biggest: bool, rectangle: bool) -> str:
    """Mark a cell in LaTeX."""
    return r"\cellcolor{gray!20}" * rectangle + (rf"\textbf{{{text}}}" if biggest else text)


def as_markdown(results: Results, panels: list[Panel]) -> str:
    """Return the panels one below the other."""
    parts = [for_markdown(caption(results, "Bold", "†"))]
    for panel in panels:
        table = tabulate(
            panel.rows(markdown_mark), ["Lag", *panel.directions], "pipe", disable_numparse=True
        )
        parts += [f"### {for_markdown(panel.title)}", table]
    return "\n\n".join(parts) + "\n"


def as_latex(results: Results, panels: list[Panel]) -> str:
    """Return a table environment."""
    lines = [
        r"% Needs \usepackage{booktabs} and \usepackage[table]{xcolor}.",
        r"\begin{table}",
        r"\centering\footnotesize\setlength{\tabcolsep}{3.5pt}\setlength{\lineskip}{3ex}",
    ]
    for panel in panels:
        header = [
            "Lag",
            *(name if name == "Sum" else f"$w_{{{name[1:]}}}$" for name in panel.directions),
        ]
        rows = [
            [f"${row[0]}$" if row[0] != "Sum" else row[0], *row[1:]]
            for row in panel.rows(latex_mark)
        ]
        *body, sums = (" & ".join(row) + r" \\" for row in rows)
        lines += [
            rf"\begin{{tabular}}{{l{'r' * len(panel.directions)}}}",
            rf"\multicolumn{{{len(header)}}}{{c}}{{{for_latex(panel.title)}}} \\",
            r"\toprule",
            " & ".join(header) + r" \\",
            *[r"\midrule", *body, r"\midrule", sums, r"\bottomrule"],
            r"\end{tabular}\quad",
        ]
    return "\n".join(
        [
            *lines,
            rf"\caption{{{for_latex(caption(results, 'Bold', 'Shaded'))}}}",
            r"\end{table}",
            "",
        ]
    )


def as_frame(panels: list[Panel]) -> pd.DataFrame:
    """Return a line for each lag. The last two columns list the directions chosen at that lag."""
    return pd.DataFrame(
        {"panel": for_spreadsheet(panel.title), "lag": lag}
        | dict(zip(panel.directions, row, strict=True))
        | {
            rule: " ".join(f"w{i}" for i, chosen in sorted(terms) if chosen == lag)
            for rule, terms in [("biggest", panel.biggest), ("rectangle", panel.rectangle)]
        }
        for panel in panels
        for lag, row in zip(panel.lags, panel.values, strict=True)
    )


def write_l_table(results: Results, csv: Path, markdown: Path, latex: Path) -> None:
    """Write the three forms."""
    panels = panels_of(results)
    as_frame(panels).to_csv(csv, index=False, float_format="%.6f")
    markdown.write_text(as_markdown(results, panels), encoding="utf-8")
    latex.write_text(as_latex(results, panels), encoding="utf-8")
