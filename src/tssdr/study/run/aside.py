"""Moving outdated results out of the way. Nothing that a run cannot make again is deleted."""

import json
from contextlib import suppress
from pathlib import Path
from shutil import move

from tssdr.study.run.plan import Plan
from tssdr.study.run.receipts import Job


def listed_by_release_1(plan: Plan) -> list[str]:
    """Return the outputs that a run from before there were receipts listed."""
    with suppress(OSError, ValueError):
        return list(json.loads(Path(plan.results, "outputs.json").read_text()))
    return []


def outdated_files(plan: Plan, rebuilt: list[Job]) -> list[str]:
    """Return the outputs that the configuration contradicts, and withdraw their receipts.

    A file that this run replaces is left to it, if all that it was made from is still there.
    """
    receipts, replaced = plan.receipts, {job.name: job for job in rebuilt}
    current = {job.name: job for job in plan.every_possible_job()}
    files, kept = listed_by_release_1(plan), set()
    for name in dict.fromkeys([*current, *receipts.names()]):
        job, receipt = current.get(name), receipts.read(name)
        own = [*receipt["files"], *(job.outputs if job else ())]
        if name in replaced:
            present = [file for file in own if Path(file).exists()]
            if set(receipt["basis"]) <= set(replaced[name].basis) and receipts.vouches_for(
                name, present
            ):
                kept.update(replaced[name].outputs)
        elif job and receipts.is_current(job):
            kept.update(job.outputs)
            continue
        files += own
        receipts.path(name).unlink(missing_ok=True)
    ours = (plan.results + "/", plan.figures + "/")
    return [
        file
        for file in dict.fromkeys(files)
        if file not in kept and file.startswith(ours) and ".." not in file and Path(file).is_file()
    ]


def set_aside(plan: Plan, rebuilt: list[Job], folder: Path) -> list[str]:
    """Move the outdated outputs into a folder, and return them."""
    files = outdated_files(plan, rebuilt)
    for file in files:
        inner = Path(*Path(file).parts[2:])
        target = folder / inner if file.startswith(plan.results) else folder / "figures" / inner
        target.parent.mkdir(parents=True, exist_ok=True)
        move(file, target)
    Path(plan.results, "outputs.json").unlink(missing_ok=True)
    return files
