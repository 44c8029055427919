"""What release 0e6b09d gave, and every later one must. Additions are allowed; changes are not."""

import json
import shutil

import pandas as pd
import pytest
from helpers import DATA, run
from test_release_1 import SNAKEMAKE, assert_same_rows_and_summary, assert_same_table, unpack

from tssdr.cli.main import main

FROZEN = DATA / "release_4"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Run the study again in a folder that the release wrote and ran."""
    unpack(FROZEN, folder := tmp_path_factory.mktemp("release 4"))
    shutil.copy(FROZEN / "study.yaml", folder)
    run(*SNAKEMAKE, cwd=folder)
    return folder


def test_a_runs_rows_and_summary(folder):
    assert_same_rows_and_summary(FROZEN, folder, "selected")


@pytest.mark.parametrize("name", ["rates", "ratios"])
def test_a_runs_tables(folder, name):
    assert_same_table(FROZEN, folder, name)


def test_a_runs_labels(folder):
    table = (folder / "figures/frozen/rates.tex").read_text()
    for label in r"$\beta$ = 0.3", "Screening by $r$", "Rejection rate", "What is found":
        assert label in table
    assert "Rejection rate" in (folder / "figures/frozen/curve.txt").read_text()
    record = json.loads((folder / "results/frozen/run.json").read_text())
    assert record["configuration"]["labels"]["beta"] == r"$\beta$"


def test_stored_rows_replay(here):
    unpack(FROZEN, here)
    rows = pd.read_parquet(FROZEN / "selected.parquet")
    for row in rows.drop_duplicates("method").index:
        assert main(["replay", str(FROZEN / "selected.parquet"), str(row), "--run-code"]) == 0
