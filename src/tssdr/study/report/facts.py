"""What the report's templates can ask of a finished run."""

import json
import re
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tabulate import tabulate

from tssdr.methods.custom.calls import load
from tssdr.methods.sliced.selection import with_margins
from tssdr.study.claims.comparisons import NotRunError, each, find
from tssdr.study.claims.intervals import median
from tssdr.study.claims.margins import lead, tail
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
    return f"§{claim['section']}" if claim["section"][:1].isdigit() else claim["section"]


def summary_with_tails(path: Path, results: Results) -> pd.DataFrame:
    """Return a summary, with `relative_tail` beside `relative_median` if it has forecasts."""
    summary = pd.read_csv(path)
    if results.measure == "forecast":
        summary["relative_tail"] = [tail(results.ratios(point, None)) for point in results.points]
    return summary


class Report:
    """A finished run."""

    def __init__(self, spec: dict[str, Any]) -> None:
        folder = Path(spec["results"])
        self.record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
        self.results = {
            name: Results(folder / "rows" / f"{name}.parquet") for name in spec["experiments"]
        }
        self.summaries = {
            name: summary_with_tails(folder / "summaries" / f"{name}.csv", results)
            for name, results in self.results.items()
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

    def typical(self, experiment: str, **where: Any) -> str:
        """Return the median RMSE over the oracle's, and its tail in brackets."""
        rows = self.rows(experiment, **where)
        if len(rows) != 1:
            return f"({NOT_RUN})"
        return "{relative_median:.2f} ({relative_tail:.2f})".format(**rows.iloc[0])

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
        """Return Markdown with a line for each method, the best in bold, and a median's tail."""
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
        if column == "relative_median":
            tails = rows.pivot_table("relative_tail", labels, heads, sort=False)
            text += tails.reindex_like(text).map(lambda v: f" ({v:{form}})")
        text = text.mask(table.isna(), "failed")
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

    def others(self, experiment: str, *methods: str) -> list[Point]:
        """Return an experiment's other methods."""
        names = dict.fromkeys(self.rows(experiment).get("method", ()))
        return [{"method": name} for name in names if name not in methods]

    def duel(
        self, experiments: list[str], of: Point, over: list[Point], **where: Any
    ) -> dict[str, Any]:
        """Set one method against the best of some rivals in each cell, or else the oracle."""
        found: list[tuple[float, float, str]] = []
        seen: list[Cell] = []
        for results in (self.results[name] for name in experiments if name in self.results):
            for point in (p for p in results.points if (of | where).items() <= p.items()):
                if results.cell(point) in seen:  # two experiments can share a cell
                    continue
                seen.append(results.cell(point))
                cell = {key: point[key] for key in list(point)[: list(point).index("method")]}
                rivals = [find(results, cell | rival) for rival in over]
                each_rivals = (present(results.ratios(point, r)) for r in rivals or (None,))
                if (ratios := max(filter(len, each_rivals), key=np.median, default=None)) is None:
                    continue
                value, interval = median(ratios)
                found.append((value, tail(ratios), lead(value, *interval(ALPHA))))
        cells = pd.DataFrame(found, columns=["median", "tail", "lead"])
        return {
            "cells": len(cells),
            "wins": sum(cells["lead"] == "ahead"),
            "level": sum(cells["lead"] == "level"),
            "losses": sum(cells["lead"] == "behind"),
            "least": cells["median"].min(),
            "most": cells["median"].max(),
            "tail": cells["tail"].max(),
        }

    @cached_property
    def real_series(self) -> pd.DataFrame:
        """RMSE over the autoregression's on public series, for our methods and the run's rivals."""
        methods = self.record["configuration"]["methods"]
        return real_series_table(
            {
                name: load(method["regressor"])(**method["options"])
                for name, method in methods.items()
                if method["regressor"]
            }
        )
