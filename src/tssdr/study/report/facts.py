"""What the report's templates can ask of a finished run."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from tabulate import tabulate

from tssdr.methods.selection import with_margins
from tssdr.study.claims.comparisons import NotRunError, each, find
from tssdr.study.claims.verdicts import NOT_RUN
from tssdr.study.figures.labels import words
from tssdr.study.report.costs import read_costs, timing
from tssdr.study.report.verdicts import Verdicts
from tssdr.study.results.rows import Results
from tssdr.study.results.summaries import mean_matrix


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
            name: Results(folder / "rows" / f"{name}.parquet") for name in spec["stores"]
        }
        self.summaries = {
            name: pd.read_csv(folder / "summaries" / f"{name}.csv") for name in self.results
        }
        self.gallery = spec["gallery"]
        self.costs = read_costs(spec["stores"])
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
