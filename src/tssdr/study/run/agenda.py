"""What one call of Snakemake has to do, given what is on disk."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from tssdr.api.kernels import are_compiled
from tssdr.study.run.batches import missing_tasks, pack
from tssdr.study.run.estimates import COMPILING, START_UP, duration
from tssdr.study.run.plan import Plan
from tssdr.study.run.receipts import Job
from tssdr.text import counted


def needed_for(plan: Plan, targets: Iterable[str]) -> list[Job]:
    """Return the jobs behind some files. Any other target, such as a rule, may need them all."""
    makers = {Path(file).resolve(): job for job in plan.jobs.values() for file in job.outputs}
    files = [Path(target).resolve() for target in targets]
    if not files or not all(file in makers for file in files):
        files = [Path(file).resolve() for file in plan.targets()]
    files += [Path(read).resolve() for file in files for read in makers[file].inputs]
    names = {makers[file].name for file in files}
    return [job for job in plan.jobs.values() if job.name in names]


class Agenda:
    """The outdated jobs behind the targets, and the batches that must come before them."""

    def __init__(
        self, plan: Plan, name: str, targets: Iterable[str] = (), afresh: bool = False
    ) -> None:
        self.plan, self.due = plan, []
        rebuilt: set[str] = set()
        for job in needed_for(plan, targets):
            if afresh or rebuilt & {*job.inputs} or not plan.receipts.is_current(job):
                self.due.append(job)
                rebuilt.update(job.outputs)
        self.designs = {n: d for n, d in plan.designs.items() if plan.rows_file(n) in rebuilt}
        self.tasks = missing_tasks(plan.results, self.designs, afresh)
        self.batches: list[Job] = []
        self.awaited: dict[str, list[str]] = defaultdict(list)  # by the job that waits
        self.milestones: dict[str, dict[Path, float]] = {}  # a job's files, with their seconds
        for number, tasks in enumerate(pack(self.tasks), 1):
            self.batches.append(job := plan.evaluate(f"{name}-{number}", tasks))
            for owner in {o for task in tasks for piece in task.pieces for o in piece.owners}:
                self.awaited[f"summarize/{owner}"] += job.outputs
            self.milestones[job.name] = {
                Path(task.path(task.pieces[-1])): task.seconds + START_UP["evaluate"] / len(tasks)
                for task in tasks
            }
        for job in self.due:
            seconds = START_UP.get(job.stage, START_UP["other"])
            self.milestones[job.name] = {plan.receipts.path(job.name): seconds}

    def describe(self, cores: int | None) -> list[str]:
        """Say what will be computed, and about how long that takes."""
        if all(job.stage == "record" for job in self.due):
            return []
        cells: dict[str, set[str]] = defaultdict(set)
        rows: Counter[str] = Counter()
        for task in self.tasks:
            for piece in task.pieces:
                for owner, points in piece.owners.items():
                    cells[owner].add(piece.folder)
                    rows[owner] += points * len(task.replicates)
        lines = ["To simulate:" if rows else "Nothing to simulate: every row is on disk."]
        for name in sorted(rows):
            design = self.designs[name]
            total = len(design.cells) * len(design.grid) * design.replicates
            share = f"{rows[name]:,} of its {total:,}" if rows[name] < total else f"{total:,}"
            lines.append(f"  {name}: {share} rows, in {counted(len(cells[name]), 'cell')}")
        stages = Counter(job.stage for job in self.due)
        seconds = [sum(files.values()) for files in self.milestones.values()]
        elapsed = max(sum(seconds) / (cores or 1), max(seconds))
        elapsed += bool(rows) * (START_UP["compile"] if are_compiled() else COMPILING)
        where = f"on {counted(cores, 'core')}" if cores else "of CPU time"
        recipes = (
            r for task in self.tasks for piece in task.pieces for r in piece.recipes.values()
        )
        guess = " Your own methods' time is a guess." * any("plugin" in r for r in recipes)
        summaries = f"{stages['summarize']} summar{'y' if stages['summarize'] == 1 else 'ies'}"
        outputs = f"{summaries} and {counted(stages['draw'], 'figure')}"
        return [*lines, f"With {outputs}, that takes about {duration(elapsed)} {where}.{guess}"]
