"""What the report's templates can ask of a finished run."""

import json
import re
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tabulate import tabulate

from tssdr.methods.selection import with_margins
from tssdr.study.claims.comparisons import NotRunError, each, find
from tssdr.study.claims.intervals import median
from tssdr.study.claims.verdicts import ALPHA, NOT_RUN
from tssdr.study.figures.labels import label, words
from tssdr.study.report.costs import read_costs, timing
from tssdr.study.report.real_series import real_series_table
from tssdr.study.report.verdicts import Verdicts
from tssdr.study.results.rows import Results
from tssdr.study.results.summaries import mean_matrix, present
from tssdr.study.simulation.cell import Cell, Point
from tssdr.text import for_markdown


def figure_name(name: str) -> str:
    """Return `Figure A3` for figA03_..., and the like."""
    found = re.match(r"(fig|grid|table)(A?)0*(\d+)(_|$)", name)
    if not found or (found[1] == "table" and found[4]):
        return name
    return {"fig": "Figure ", "grid": "Figure G", "table": "Table "}[found[1]] + found[2] + found[3]


def section_name(claim: dict[str, Any]) -> str:
    """Return `§4.3`, or `appendix`."""
    return "§" * claim["section"][:1].isdigit() + claim["section"]


class Report:
    """A finished run."""

    def __init__(self, spec: dict[str, Any]) -> None:
        folder = Path(spec["results"])
        self.record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
        self.results = {
            name: Results(folder / "rows" / f"{name}.parquet") for name in spec["experiments"]
        }
        self.summaries = {
            name: pd.read_csv(folder / "summaries" / f"{name}.csv") for name in self.results
        }
        self.gallery = spec["gallery"]
        self.costs = read_costs(
            folder / "blocks", [results.path for results in self.results.values()]
        )
        self.name, self.description = folder.name, spec["description"]
        if spec["claims"]:
            drawn = {name for name, *_ in self.gallery}
            self.verdicts = Verdicts(spec["claims"], folder / "claims.csv", drawn)

    def rows(self, experiment: str, **where: Any) -> pd.DataFrame:
        """Return the lines of a summary that have these values; none if it was not run."""
        rows = self.summaries.get(experiment, pd.DataFrame())
        for key, wanted in where.items():
            rows = rows[rows[key] == wanted] if key in rows else rows[:0]
        return rows

    def value(self, experiment: str, column: str, form: str = ".3f", **where: Any) -> str:
        """Return one number from a summary."""
        rows = self.rows(experiment, **where)
        return format(rows[column].iloc[0], form) if len(rows) == 1 else f"({NOT_RUN})"

    def beside_printed(self) -> list[tuple[str, str, float]]:
        """Return each table's title, its cells beside the printed ones, and the largest gap."""
        tables = []
        for part in (
            part
            for claim in self.verdicts.claims
            for part in claim["parts"]
            if part["test"] == "table"
        ):
            try:
                results, where = self.results[part["experiment"]], each([part["where"]])[0]
                ours = with_margins(mean_matrix(results.matrices(find(results, where))))
            except (KeyError, NotRunError):
                continue
            if ours.shape == np.shape(part["printed"]):
                rows = [
                    [lag, *(f"{a:.3f} ({b:.3f})" for a, b in zip(own, printed, strict=True))]
                    for lag, own, printed in zip(
                        [*results.lags, "Sum"], ours, part["printed"], strict=True
                    )
                ]
                headers = ["Lag", *(f"w{i}" for i in range(1, ours.shape[1])), "Sum"]
                table = tabulate(rows, headers, "pipe", disable_numparse=True)
                tables.append(
                    (", ".join(words(where, where)), table, np.abs(ours - part["printed"]).max())
                )
        return tables

    def troubles(self) -> list[dict[str, Any]]:
        """Return each experiment's counts of rows, failed rows, and unconverged rows."""
        counts = []
        for name, results in self.results.items():
            rows = pd.read_parquet(results.path, columns=["failure", "unconverged"])
            failed, unconverged = rows["failure"].count(), (rows["unconverged"] > 0).sum()
            counts.append(
                {
                    "experiment": name,
                    "rows": len(rows),
                    "failed": failed,
                    "unconverged": unconverged,
                }
            )
        return counts

    def timing(self) -> dict[str, Any]:
        """Return when the simulation ended, and what it cost."""
        return timing(self.costs)

    def pivot(self, experiment: str, column: str, by: list[str], form: str = ".2f") -> str:
        """Return Markdown with a line for each method, and the best of each column in bold."""
        rows = self.rows(experiment)
        if column not in rows or (rows := rows.dropna(subset=column)).empty:
            return f"({NOT_RUN})"
        labels = rows.apply(lambda row: self._method(rows, row), axis=1)
        heads = rows.apply(lambda row: for_markdown(", ".join(words(row, by))), axis=1)
        table = rows.pivot_table(column, labels, heads, sort=False)
        table = table.loc[table.mean(axis=1).sort_values(ascending=column != "recovery").index]
        text = table.map(lambda v: format(v, form))
        best = (table.max() if column == "recovery" else table.min()).map(lambda v: format(v, form))
        text = text.mask(text == best, "**" + text + "**")
        alignment = ["left", *["right"] * text.shape[1]]
        return tabulate(text, list(text), "pipe", disable_numparse=True, colalign=alignment)

    @staticmethod
    def _method(rows: pd.DataFrame, row: pd.Series) -> str:
        several = rows["slices"][rows["method"] == row["method"]].nunique() > 1
        return for_markdown(", ".join(words(row, ["method", *["slices"] * several])))

    @staticmethod
    def label(method: str) -> str:
        """Return a method's name, for Markdown."""
        return for_markdown(label("method", method))

    def others(self, experiment: str, method: str) -> list[Point]:
        """Return an experiment's other methods."""
        names = dict.fromkeys(self.rows(experiment).get("method", ()))
        return [{"method": name} for name in names if name != method]

    def duel(
        self, experiments: list[str], of: Point, over: list[Point], **where: Any
    ) -> dict[str, Any]:
        """Set one method against the best of some rivals in each cell, or else the oracle.

        A win or a loss needs the 95% interval of the median ratio of RMSE to exclude 1.
        """
        medians: list[float] = []
        seen: list[Cell] = []
        wins = losses = 0
        for results in (self.results[name] for name in experiments if name in self.results):
            for point in (p for p in results.points if (of | where).items() <= p.items()):
                if results.cell(point) in seen:  # two experiments can share a cell
                    continue
                seen.append(results.cell(point))
                cell = {key: point[key] for key in list(point)[: list(point).index("method")]}
                rivals = [find(results, cell | rival) for rival in over]
                ratios = (present(results.ratios(point, rival)) for rival in rivals or (None,))
                value, interval = max(map(median, ratios), key=lambda estimate: estimate.value)
                low, high = interval(ALPHA)
                medians, wins, losses = [*medians, value], wins + (high < 1), losses + (low > 1)
        ends = {"least": min(medians, default=np.nan), "most": max(medians, default=np.nan)}
        return {"cells": len(medians), "wins": wins, "losses": losses} | ends

    @cached_property
    def real_series(self) -> pd.DataFrame:
        """Each method's RMSE over the autoregression's on public series, and its geometric mean."""
        table = real_series_table()
        table.loc["Geometric mean"] = np.exp(np.log(table.drop(columns="rows")).mean())
        return table
