"""What a run cost, from the last line of each job's log."""

import json
from pathlib import Path

import pandas as pd
from tabulate import tabulate


def read_costs(folder: Path, logs: dict[str, list[str]]) -> pd.DataFrame:
    """Return a row for each job. One that experiments share is charged to the first."""
    owners = {log: experiment for experiment, own in reversed(logs.items()) for log in own}
    return pd.DataFrame(
        {"experiment": experiment} | json.loads((folder / log).read_text().splitlines()[-1])
        for log, experiment in owners.items()
    )


def elapsed_seconds(costs: pd.DataFrame) -> float:
    """Return the time during which some job was running: pauses are left out."""
    jobs = costs.sort_values("started")
    covered = (jobs["started"] + jobs["seconds"]).cummax()
    idle = (jobs["started"] - covered.shift()).clip(lower=0).sum()
    return float(covered.iloc[-1] - jobs["started"].iloc[0] - idle)


def cost_table(costs: pd.DataFrame) -> str:
    """Return Markdown that says where the time went."""
    groups = sorted(costs.groupby("experiment"), key=lambda group: -group[1]["cpu_seconds"].sum())
    rows = [
        [
            name,
            len(jobs),
            f"{jobs['cpu_seconds'].sum() / 60:.1f}",
            f"{jobs['startup_seconds'].sum() / jobs['seconds'].sum():.1%}",
            f"{jobs['peak_mb'].max():.0f}",
        ]
        for name, jobs in [*groups, ("**all**", costs)]
    ]
    headers = ["experiment", "jobs", "CPU minutes", "start-up", "largest job, MB"]
    return tabulate(rows, headers, "pipe", disable_numparse=True, colalign=["left", *["right"] * 4])
