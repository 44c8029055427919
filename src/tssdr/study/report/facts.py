"""What the report's templates can ask of a finished run."""

import json
import re
from pathlib import Path
from typing import Any

import pandas as pd

from tssdr.study.claims.margins import tail
from tssdr.study.claims.verdicts import NOT_RUN
from tssdr.study.report.costs import read_costs, timing
from tssdr.study.results.rows import Results


def figure_name(name: str) -> str:
    """Return `Figure A3` for figA03_..., and the like."""
    found = re.match(r"(fig|grid|table)(A?)0*(\d+)(_|$)", name)
    if not found or (found[1] == "table" and found[4]):
        return name
    return {"fig": "Figure ", "grid": "Figure G", "table": "Table "}[found[1]] + found[2] + found[3]


def section_name(claim: dict[str, Any]) -> str:
    """Return `§4.3`, or `appendix`."""
    return f"§{claim['section']}" if claim["section"][:1].isdigit() else claim["section"]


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
        return f"{rows['relative_median'].iloc[0]:.2f} ({self.tail(experiment, rows.index[0]):.2f})"

    def tail(self, experiment: str, line: int) -> float:
        """Return the tail of RMSE over the oracle's, for a line of a summary."""
        results = self.results[experiment]
        return tail(results.ratios(results.points[line], None))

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
