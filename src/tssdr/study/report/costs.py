"""What a run's simulation cost, from what its blocks record."""

from collections import defaultdict
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pandas as pd
from tabulate import tabulate

from tssdr.study.results.blocks import blocks_in


def read_costs(stores: dict[str, dict[str, list[str]]]) -> pd.DataFrame:
    """Return a row for each block and experiment. Those that share a block share its cost."""
    users, costs = defaultdict(list), {}
    for experiment, store in stores.items():
        for folder in set(store["folders"]):
            for block in blocks_in(Path(folder)):
                if shared := len(set(block.keys) & set(store["keys"])):
                    users[block.path].append((experiment, shared))
                    costs[block.path] = block.cost
    return pd.DataFrame(
        [
            costs[path] | {"experiment": name, "share": keys / sum(n for _, n in sharing)}
            for path, sharing in users.items()
            for name, keys in sharing
        ],
        columns=["experiment", "share", "cpu_seconds", "peak_mb", "ended"],
    ).assign(cpu_seconds=lambda costs: costs["cpu_seconds"] * costs["share"])


def timing(costs: pd.DataFrame) -> dict[str, Any]:
    """Return when the simulation ended, its CPU time, and Markdown that says where that went."""
    groups = sorted(costs.groupby("experiment"), key=lambda group: -group[1]["cpu_seconds"].sum())
    rows = [
        [
            f"`{name}`" if name else "**all**",
            f"{own['cpu_seconds'].sum() / 60:.1f}",
            f"{own['peak_mb'].max():.0f}",
        ]
        for name, own in [*groups, ("", costs)]
    ]
    headers = ["Experiment", "CPU minutes", "Largest job, MB"]
    return {
        "date": f"{datetime.fromtimestamp(costs['ended'].max(), UTC):%Y-%m-%d}"
        if len(costs)
        else "?",
        "core_hours": costs["cpu_seconds"].sum() / 3600,
        "table": tabulate(
            rows, headers, "pipe", disable_numparse=True, colalign=["left", "right", "right"]
        ),
    }
