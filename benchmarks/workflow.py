"""Print the CPU time of small runs, for this checkout and for a release. Run it on an idle machine.

Usage: workflow.py [REVISION ...], where `.` is this checkout. Kernels are compiled beforehand.
"""

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tabulate import tabulate

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "75f5ab8"
PREVIEW = ["--configfile", "config/preview.yaml"]
RUNS = {"tsave_slices": [*PREVIEW, "--config", "run=tsave_slices"], "preview": PREVIEW}


def export(revision: str, folder: Path) -> None:
    """Copy a revision's files."""
    if revision == ".":
        skipped = shutil.ignore_patterns(".*", "__pycache__", "docs")
        shutil.copytree(ROOT, folder, ignore=skipped, dirs_exist_ok=True)
    else:
        archive = subprocess.check_output(["git", "archive", revision], cwd=ROOT)
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)


def snakemake(folder: Path, *arguments: str) -> list[float]:
    """Return the CPU seconds, the elapsed seconds and the lines printed of a run from nothing."""
    shutil.rmtree(folder / "results", ignore_errors=True)
    command = [sys.executable, "-m", "snakemake", "--cores", "2", *arguments]
    before, started = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]), time.perf_counter()
    output = subprocess.check_output(command, cwd=folder, stderr=subprocess.STDOUT, text=True)
    used = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    return [used, time.perf_counter() - started, output.count("\n")]


def main() -> None:
    rows = []
    for revision in sys.argv[1:] or [RELEASE, "."]:
        with tempfile.TemporaryDirectory() as name:
            export(revision, folder := Path(name))
            snakemake(folder, "compile")
            rows += [[run, revision, *snakemake(folder, *words)] for run, words in RUNS.items()]
    headers = ["run", "code", "CPU, s", "elapsed, s", "lines printed"]
    print(tabulate(sorted(rows, key=lambda row: row[0]), headers, "pipe", floatfmt=".0f"))


if __name__ == "__main__":
    main()
