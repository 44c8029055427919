"""Running a study's jobs in this process, which spares their start-up."""

import json
from pathlib import Path

import pandas as pd
from helpers import PAPER

from tssdr.study.config.loading import load_study
from tssdr.study.config.plugins import check_plugins
from tssdr.study.run import hashes
from tssdr.study.run.agenda import Agenda
from tssdr.study.run.aside import set_aside
from tssdr.study.run.jobs import execute
from tssdr.study.run.plan import Plan


def agenda_of(config, **overrides):
    """Plan a configuration, given as a path, as YAML text or as a mapping."""
    hashes.code_digest.cache_clear()
    if not isinstance(config, Path):
        Path("mine.yaml").write_text(config if isinstance(config, str) else json.dumps(config))
    study = load_study(
        PAPER, [config if isinstance(config, Path) else Path("mine.yaml")], overrides
    )
    check_plugins(study)
    return Agenda(Plan(study), "1")


def pending(agenda):
    """Return how many rows would be simulated."""
    return sum(len(t.replicates) * len(piece.recipes) for t in agenda.tasks for piece in t.pieces)


def run_study(config, draw=False, **overrides):
    agenda = agenda_of(config, **overrides)
    jobs = [job for job in (*agenda.batches, *agenda.due) if draw or job.stage != "draw"]
    agenda.moved = set_aside(agenda.plan, jobs, Path(agenda.plan.results, "set-aside"))
    for job in jobs:
        execute(job, agenda.plan.receipts)
    return agenda


def rows_in(agenda, name=None):
    return pd.read_parquet(agenda.plan.rows_file(name or min(agenda.plan.designs)))


def summary_in(agenda):
    return pd.read_csv(f"{agenda.plan.results}/summaries/{min(agenda.plan.designs)}.csv")
