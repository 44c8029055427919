"""The record of a finished run, and its closing words."""

import json
import platform
import re
import subprocess
import sys
from collections import defaultdict
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from tssdr.study.results.atomic import DRAFT
from tssdr.study.results.formats import FORMAT_VERSION
from tssdr.study.results.rows import SCORE_FAILURE
from tssdr.study.run.folders import PACKAGE
from tssdr.text import counted, listed, printable

PACKAGES = ("numpy", "scipy", "numba", "statsmodels", "arch", "pandas", "pyarrow", "matplotlib")


def commit() -> str | None:
    """Return the commit of the package's checkout, if it is in one."""
    if not (PACKAGE.parents[1] / ".git").exists():
        return None
    try:
        found = subprocess.run(
            ["git", "rev-parse", "HEAD"], cwd=PACKAGE, capture_output=True, text=True
        )
    except OSError:
        return None
    return found.stdout.strip() if found.returncode == 0 else None


def processor() -> str:
    """Return the name of this machine's processor."""
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()


def about_the_software() -> dict[str, Any]:
    """Return the format, the commit and the versions."""
    versions = {"tssdr": sys.modules["tssdr"].__version__, "python": platform.python_version()}
    versions |= {name: metadata.version(name) for name in (*PACKAGES, "snakemake")}
    return {"format_version": FORMAT_VERSION, "commit": commit(), "versions": versions}


def failures_in(rows: Path) -> tuple[list[str], bool]:
    """Return lines on what failed, and whether the experiment or a score has nothing left."""
    file, lines = pq.ParquetFile(rows), []
    total, is_empty = file.metadata.num_rows, False
    failed = file.read(["method", "failure"]).drop_null()
    if failed:
        is_empty = len(failed) == total
        count = "EVERY row" if is_empty else counted(len(failed), "row")
        lines.append(f"{rows.stem}: {count} failed; see the column `failure` of {rows}.")
        causes = {row["method"]: row["failure"] for row in reversed(failed[:10_000].to_pylist())}
        lines += [f"  {method}: {cause[:300]}" for method, cause in list(causes.items())[:3]]
    if SCORE_FAILURE in file.schema_arrow.names:
        faults = defaultdict(list)
        for text in file.read([SCORE_FAILURE])[0].drop_null().to_pylist():
            for line in text.split("\n"):
                faults[line.partition(": ")[0]].append(line)
        for own in faults.values():
            is_empty |= (is_all := len(own) == total - len(failed))
            count = "EVERY row" if is_all else counted(len(own), "row")
            lines.append(
                f"{rows.stem}: a score failed in {count}; see the column `{SCORE_FAILURE}`."
            )
            lines.append(f"  {own[0][:400]}")
    return list(map(printable, lines)), is_empty


def clear_leftovers(figures: Path, results: Path, started: float, keeps_batches: bool) -> None:
    """Delete the drafts and the batches' files of earlier runs, which were interrupted."""
    leftovers = [*figures.glob(f"{DRAFT}*"), *results.rglob(f"{DRAFT}*")]
    for file in leftovers if keeps_batches else [*leftovers, *results.glob("batches/*")]:
        with suppress(FileNotFoundError):
            if file.stat().st_mtime < started:
                file.unlink()


def record(
    spec: dict[str, Any],
    inputs: list[Path],
    outputs: list[Path],
    started: float,
    keeps_batches: bool,
) -> None:
    """Write the record, and say where the outputs are and what failed or could not be drawn."""
    figures, results = map(Path, spec["folders"])
    clear_leftovers(figures, results, started, keeps_batches)
    whole = spec["record"] | {"processor": processor()}  # not in the request: nodes may differ
    outputs[0].write_text(json.dumps(whole, indent=1) + "\n", encoding="utf-8")
    print(f"Figures are in {figures}/, and rows and summaries in {results}/.")
    failures = {rows.stem: failures_in(rows) for rows in inputs}
    for line in (line for lines, _ in failures.values() for line in lines):
        print(line)
    if spec["not_drawn"]:
        print(f"Not drawn, because the grid has no rows for them: {listed(spec['not_drawn'])}.")
    if empty := [name for name, (_, is_empty) in failures.items() if is_empty]:
        # Without its record the run is not complete, so a second try fails as well.
        sys.exit(f"The run failed, as every row did in: {listed(empty)}. Mend the cause above.")
