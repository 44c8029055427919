"""The verdicts of a run, arranged as a reader wants them: conclusions, slips, disagreements."""

from pathlib import Path
from typing import Any

import pandas as pd

from tssdr.study.claims.criteria import CLOSER, REPLACED
from tssdr.study.claims.verdicts import FAILS, HOLDS, NOT_RUN, combine

Entry = dict[str, Any]
QUANTITIES = {
    "ratio": "median RMSE ratio",
    "statistic_ratio": "median ratio",
    "trend": "ratio of median RMSE ratios",
    "rate": "recovery rate",
    "rate_difference": "difference of recovery rates",
    "disagreement": "difference of disagreement rates",
    "table": "mean minus printed",
}


def quantity(part: Entry) -> str:
    """Return what a part estimates."""
    return QUANTITIES[part["test"]].replace(
        "recovery", "finding" if part["event"] == "found" else "recovery"
    )


def criterion(part: Entry) -> str:
    """Return a part's bounds in words."""
    bounds = [f"{side} {part[side]:g}" for side in ("above", "below") if part[side] is not None]
    return (
        " and ".join(bounds)
        + {"all": "", "most": " in most cells", "any": " in some cell"}[part["cells"]]
    )


def verdict_on(parts: list[Entry]) -> str:
    """Return the verdict on all of some parts, or nothing if there are none."""
    return combine(part["verdict"] for part in parts) if parts else ""


def answer(parts: list[Entry]) -> Entry:
    """Return the counts of comparisons, and one word for them."""
    if any(part["verdict"] == NOT_RUN for part in parts):
        return {"word": "Not run", "cells": 0, "holding": 0, "failing": 0}
    cells, holding, failing = (
        int(sum(p[key] for p in parts)) for key in ("cells", "holding", "failing")
    )
    mixed = "No" if 2 * failing > cells else "Partly" if holding or failing else "Undecided"
    word = "Yes" if holding == cells else "Mostly" if 4 * holding > 3 * cells else mixed
    return {"word": word, "cells": cells, "holding": holding, "failing": failing}


def judged(claim: Entry, verdicts: pd.DataFrame, drawn: set[str]) -> Entry:
    """Return a claim with its parts' results, and its verdict under each reading."""
    parts = [
        part
        | {"quantity": quantity(part), "criterion": criterion(part)}
        | {"figures": [name for name in part["figures"] if name in drawn]}
        | verdicts.loc[claim["claim"], part["part"], part["reading"]].fillna("").to_dict()
        for part in claim["parts"]
    ]
    stated = [part for part in parts if part["standing"] != CLOSER]
    closest = [p for p in parts if p["standing"] != REPLACED and p["reading"] != "printed"]
    return claim | {
        "parts": parts,
        "closest": closest,
        "verdict": verdict_on([part for part in stated if part["reading"] != "amended"]),
        "amended": verdict_on([part for part in stated if part["reading"] != "printed"]),
        "closer": verdict_on(closest),
        "answer": answer(closest),
    }


class Verdicts:
    """The `claims` that were stated in advance, and the `conclusions` that were put afterwards."""

    def __init__(self, criteria: list[Entry], file: Path, drawn: set[str]) -> None:
        verdicts = pd.read_csv(file).set_index(["claim", "part", "reading"])
        self.all = [judged(claim, verdicts, drawn) for claim in criteria]
        self.claims = [claim for claim in self.all if claim["verdict"]]
        self.conclusions = [claim for claim in self.all if not claim["verdict"]]

    def count(self, reading: str, verdict: str = HOLDS) -> int:
        """Return how many claims have a verdict under a reading."""
        return sum(claim[reading] == verdict for claim in self.claims)

    @property
    def slips(self) -> list[Entry]:
        """The claims with an amendment, and the counts of comparisons without and with it."""
        return [
            claim
            | {
                reading: answer([p for p in claim["parts"] if p["reading"] == reading])
                for reading in ("printed", "amended")
            }
            for claim in self.claims
            if claim["amendment"]
        ]

    @property
    def disagreements(self) -> list[tuple[Entry, Entry]]:
        """The parts that fail even when read closely and amended, each with its claim."""
        return [(c, part) for c in self.claims for part in c["closest"] if part["verdict"] == FAILS]
