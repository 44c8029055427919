"""What Snakemake reruns, in a copy of the checkout whose path has a space."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from collections import Counter
from copy import deepcopy

import pandas as pd
import pytest
from helpers import ROOT, run

from tssdr.cli.init import STUDY_FILES
from tssdr.cli.main import main

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--configfile", "tiny.yaml"]
GRID = {"settings": ["iid"], "models": ["F", "G"], "lengths": [200], "lags": 2, "test_size": 5}
TINY = {
    "replicates": 4,
    "settings": {
        "iid": {"sources": [{"count": 2}]},
        "flat": {"sources": [{"innovations": "uniform"}, {}]},
    },
    "models": {"F": "2*z1[t-1] + 3*z2[t-2]^2", "G": "log(2.8 + z1[t-1])", "H": "z2[t-1]"},
    "experiments": {"one": GRID | {"methods": ["tsave", "tsir"], "threshold": [0.5, 0.8]}},
}
ROWS = "results/tiny/rows/one.parquet"


def configure(folder, change=None):
    config = deepcopy(TINY)
    if change:
        change(config, config["experiments"]["one"])
    (folder / "tiny.yaml").write_text(json.dumps(config))


def planned(folder):
    """Return how many jobs of each rule a run would start."""
    out = run(*SNAKEMAKE, "--dry-run", cwd=folder)
    return Counter({rule: int(n) for rule, n in re.findall(r"^(\w+) +(\d+)$", out, re.MULTILINE)})


def simulated(folder):
    jobs = planned(folder)
    return jobs["sources"], jobs["evaluate"]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reruns") / "a checkout"
    folder.mkdir()
    for name in (*STUDY_FILES, "src"):
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy2)(ROOT / name, folder / name)
    configure(folder)
    (folder / "first.log").write_text(run(*SNAKEMAKE, "--cores", 1, cwd=folder))
    return folder


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "another checkout")


def test_a_run_leaves_its_record_and_counts_its_failures(finished):
    record = json.loads((finished / "results/tiny/run.json").read_text())
    assert record["format_version"] == 1
    assert record["versions"]["pandas"] == pd.__version__
    assert record["configuration"]["experiments"]["one"]["degree"] == [2]
    rows = pd.read_parquet(finished / ROWS)
    failed = rows["failure"].count()
    assert len(rows) == 2 * 4 * 4
    assert 0 < failed == rows["rmse"].isna().sum()
    summary = pd.read_csv(finished / "results/tiny/summaries/one.csv")
    assert summary["failed"].sum() == failed
    errors = rows.groupby(["model", "method", "threshold"])["rmse"].sem()
    assert summary["rmse_mean_se"].tolist() == pytest.approx(errors.tolist(), rel=1e-5, nan_ok=True)
    assert f"one: {failed} rows failed" in (finished / "first.log").read_text()


def test_any_row_can_be_replayed(finished, tmp_path):
    rows = pd.read_parquet(finished / ROWS)
    assert main(["replay", str(finished / ROWS), str(rows["failure"].first_valid_index())]) == 0
    assert main(["replay", str(finished / ROWS), "32"]) == 2
    assert main(["replay", str(finished / ROWS), "5", "--plain", "--out", str(tmp_path)]) == 0
    assert pd.read_csv(tmp_path / "series.csv").shape == (200, 4)
    assert pd.read_csv(tmp_path / "L.csv", index_col="lag").sum(axis=None) == pytest.approx(1)


def test_additions_run_only_the_new_work(folder):
    def add(config, one):
        config["experiments"]["two"] = GRID | {"models": "H", "methods": "tssh"}
        one.update(models=["F", "G", "H"], settings=["iid", "flat"], lengths=[200, 300])

    configure(folder, add)
    assert simulated(folder) == (2 * 2 - 1, 3 * 2 * 2 - 2 + 1)


def test_more_replicates_compute_only_the_new_ones(folder):
    configure(folder, lambda config, _: config.update(replicates=6))
    out = run(*SNAKEMAKE, "--dry-run", cwd=folder)
    assert re.findall(r"Evaluating .* replicates (\S+)", out) == ["5-6", "5-6"]


def test_reordering_and_editing_a_plot_simulate_nothing(folder):
    def reorder(config, one):
        config["models"] = dict(reversed(config["models"].items()))
        for key in "models", "methods", "threshold":
            one[key].reverse()

    assert not planned(folder)
    with (folder / "src/tssdr/plots/style.py").open("a") as file:
        file.write('INK = "black"\n')
    assert planned(folder) == {"draw": 1, "all": 1, "total": 2}
    configure(folder, reorder)
    assert simulated(folder) == (0, 0)


def test_a_new_coefficient_reruns_its_series(folder):
    configure(folder, lambda config, _: config["settings"]["iid"]["sources"][0].update(ar=0.1))
    assert simulated(folder) == (1, 2)


def test_editing_the_numerical_code_reruns_every_block(folder):
    file = folder / "src/tssdr/methods/types.py"
    file.write_text(file.read_text().replace("JACOBI_TOLERANCE = 1e-6", "JACOBI_TOLERANCE = 1e-7"))
    assert simulated(folder) == (0, 2)


def test_swapped_values_rerun_their_model_and_leave_nothing_stale(folder):
    before = pd.read_parquet(folder / ROWS)
    configure(folder, lambda config, _: config["models"].update(F="3*z1[t-1] + 2*z2[t-2]^2"))
    out = run(*SNAKEMAKE, "--cores", 1, "--until", "summarize", cwd=folder)
    assert re.findall(r"Evaluating one/iid-(\w)", out) == ["F"]
    assert (pd.read_parquet(folder / ROWS)["rmse"] != before["rmse"])[before["model"] == "F"].all()
    assert not (folder / "figures/tiny/one.png").exists()
    assert "3*z1[t-1]" in (folder / "results/tiny/run.json").read_text()
    configure(folder)  # going back finds the old block, and gathers it again
    jobs = planned(folder)
    assert (jobs["evaluate"], jobs["summarize"], jobs["draw"]) == (0, 1, 1)


def test_a_killed_run_resumes_on_two_cores_with_the_same_numbers(folder, finished):
    shutil.rmtree(folder / "results")
    configure(folder, lambda config, _: config.update(block_size=2))
    command = [*SNAKEMAKE, "--cores", "1", "--", ROWS]
    with subprocess.Popen(
        command, cwd=folder, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as process:
        evaluations = (line for line in process.stderr if "Evaluating" in line)
        next(evaluations), next(evaluations)  # the first has finished when the second starts
        os.killpg(process.pid, signal.SIGKILL)
    kept = min(folder.glob("results/tiny/blocks/one/*/[0-9]*.parquet"), key=os.path.getmtime)
    written = kept.stat().st_mtime_ns
    assert not (folder / ROWS).exists()

    run(*SNAKEMAKE, "--unlock", cwd=folder)
    run(*SNAKEMAKE, "--cores", 2, "--", ROWS, cwd=folder)
    assert kept.stat().st_mtime_ns == written
    pd.testing.assert_frame_equal(
        pd.read_parquet(folder / ROWS), pd.read_parquet(finished / ROWS), check_exact=True
    )


def test_a_typo_in_an_override_stops_before_any_job(finished):
    out = run(*SNAKEMAKE, "--cores", 1, "--config", "replicate=2", cwd=finished, status=1)
    assert "replicate: Unknown key. Did you mean 'replicates'?" in out
    assert "Traceback" not in out
    assert 'File "' not in out
