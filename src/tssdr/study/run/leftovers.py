"""Clearing away what an interrupted run left behind. A user's own files stay."""

import re
from contextlib import suppress
from pathlib import Path

from tssdr.study.results.atomic import DRAFT

DRAFT_FILE = re.compile(rf"{re.escape(DRAFT)}\d+-.+")  # the number is that of the process
BATCH_FILE = re.compile(r"[0-9a-f]{16}\.(series\.arrow|outcomes\.parquet)")


def clear_leftovers(figures: Path, results: Path, started: float, keeps_batches: bool) -> None:
    """Delete the drafts and the batches' files that are older than this run."""
    drafts = [*figures.glob(f"{DRAFT}*"), *results.rglob(f"{DRAFT}*")]
    leftovers = [file for file in drafts if DRAFT_FILE.fullmatch(file.name)]
    if not keeps_batches:
        leftovers += [file for file in results.glob("batches/*") if BATCH_FILE.fullmatch(file.name)]
    for file in leftovers:
        with suppress(FileNotFoundError):  # Snakemake may be removing it too
            if file.is_file() and file.stat().st_mtime < started:
                file.unlink()
