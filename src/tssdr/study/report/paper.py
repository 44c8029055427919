"""What the paper's pages can ask of a run, besides what any page can."""

from pathlib import Path
from typing import Any

import numpy as np
from tabulate import tabulate

from tssdr.methods.sliced.selection import with_margins
from tssdr.study.claims.comparisons import NotRunError, each, find
from tssdr.study.figures.labels import words
from tssdr.study.report.facts import Report
from tssdr.study.report.verdicts import Verdicts
from tssdr.study.results.summaries import mean_matrix


class PapersReport(Report):
    """A run with verdicts on the paper's claims."""

    def __init__(self, spec: dict[str, Any]) -> None:
        super().__init__(spec)
        drawn = {name for name, *_ in self.gallery}
        self.verdicts = Verdicts(spec["claims"], Path(spec["results"], "claims.csv"), drawn)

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
