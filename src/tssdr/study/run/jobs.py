"""Running one job of a saved plan, with exactly the code that was planned."""

import json
import sys
import time
from importlib import import_module
from pathlib import Path

from tssdr.methods.custom import load
from tssdr.study.results.drafts import drafting
from tssdr.study.run.folders import PACKAGE
from tssdr.study.run.hashes import closure, current_digest
from tssdr.study.run.receipts import Job, Receipts
from tssdr.study.run.stages import STAGES, peak_megabytes


def require_planned(code: dict[str, str]) -> None:
    """Stop unless the code on disk has these hashes."""
    if changed := [module for module, planned in code.items() if current_digest(module) != planned]:
        sys.exit(
            f"The code of {', '.join(changed)} has changed since this run was planned, so the job "
            "stored nothing. Start the run again; it keeps what the change does not affect."
        )


def execute(job: Job, receipts: Receipts) -> None:
    """Run a job. Its code is loaded between two checks, so a later edit cannot reach it."""
    require_planned(job.code)
    for module in closure(job.code, PACKAGE.parent, "tssdr."):
        import_module(module)
    for module in (module for module in job.code if not module.startswith("tssdr.")):
        load(f"{module}.__name__")
    require_planned(job.code)
    with drafting(*map(Path, job.outputs)) as drafts:
        STAGES[job.stage](job.spec, list(map(Path, job.inputs)), drafts)
    if job.stage not in ("compile", "evaluate", "publish"):
        receipts.write(job)


def main(plan: str, name: str) -> None:
    """Run a job, and end its log with what it used."""
    folder = Path(plan)
    execute(
        Job(*json.loads((folder / f"{name}.json").read_text())), Receipts(str(folder.parents[1]))
    )
    print(f"{time.process_time():.1f} CPU seconds, {peak_megabytes():.0f} MB")
