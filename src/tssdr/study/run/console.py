"""What a run prints: a few lines of progress. Snakemake's account of each job stays in its log."""

import csv
import logging
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from tssdr.study.run.estimates import duration
from tssdr.study.run.plan import Plan
from tssdr.text import counted, listed

POLL_SECONDS = 5
LEAST_GAP = 15  # seconds between two lines
CHATTER = (
    *("Select jobs", "Execute ", "Removing temporary", "Would remove temporary", "Using shell"),
    *("Provided ", "Rules claiming", "Conda environments", "Reasons:", "    ", "Touching"),
    *("Activating conda", "Group jobs", "Singularity containers"),
)
EVENTS = ("job_info", "job_started", "job_finished", "progress", "resources_info")


def hush(logger: logging.Logger, is_dry_run: bool) -> None:
    """Keep the lines about single jobs off the screen. Snakemake's --quiet hides errors too."""
    events = EVENTS if is_dry_run else (*EVENTS, "run_info")

    def is_shown(record: logging.LogRecord) -> bool:
        is_routine = getattr(record, "event", None) in events or str(record.msg).startswith(CHATTER)
        return record.levelno > logging.INFO or not is_routine

    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler":
            handler.addFilter(is_shown)


class Progress:
    """Says how far a run is, at most once for each tenth, from the files that have appeared."""

    def __init__(self, milestones: dict[Path, float], say: Callable[[str], object]) -> None:
        self.pending, self.total, self.say = milestones, sum(milestones.values()), say
        self.started = self.said = time.monotonic()
        self.tenths, self.stopped = 0, threading.Event()

    def poll(self, now: float) -> None:
        """Look at the files, and print a line if one is due."""
        self.pending = {path: s for path, s in self.pending.items() if not path.exists()}
        done = 1 - sum(self.pending.values()) / self.total if self.pending else 0
        if int(10 * done) > self.tenths and now - self.said >= LEAST_GAP:
            self.tenths, self.said = int(10 * done), now
            left = (now - self.started) * (1 - done) / done
            self.say(f"{done:4.0%} done, about {duration(left)} left")

    def start(self) -> None:
        """Poll in the background, until `stopped` is set."""

        def watch() -> None:
            while not self.stopped.wait(POLL_SECONDS):
                self.poll(time.monotonic())

        threading.Thread(target=watch, daemon=True).start()


def failed_rows(summary: Path) -> int:
    """Count the failed rows. A summary of matrices repeats the count for each entry."""
    with summary.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    if "mean_se" in rows[0] and "recovery" not in rows[0]:
        rows = [row for row in rows if (row["lag"], row["direction"]) == (rows[0]["lag"], "1")]
    return sum(int(row["failed"]) for row in rows)


def closing_words(plan: Plan) -> Iterator[str]:
    """Say where the outputs are, and what failed or could not be drawn."""
    yield f"Figures are in {plan.figures}/, and rows and summaries in {plan.results}/."
    for name in plan.designs:
        rows, summary = plan.jobs[f"summarize/{name}"].outputs
        if Path(summary).exists() and (failed := failed_rows(Path(summary))):
            why = f"The column `failure` of {rows} says why."
            yield f"{name}: {counted(failed, 'row')} failed. {why}"
    declared = [
        name
        for name, figure in plan.study.figures.items()
        if figure.experiment in plan.experiments or name in plan.study.selection
    ]
    if empty := [name for name in declared if name not in plan.drawings]:
        yield f"Not drawn, because the grid has no rows for them: {listed(empty)}."
