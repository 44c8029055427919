"""The outputs on disk that no longer fit the configuration or the code."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tssdr.errors import TssdrError
from tssdr.study.run.plan import Plan
from tssdr.study.run.requests import read_answer
from tssdr.text import listed


def outdated_outputs(plan: Plan) -> tuple[list[Path], list[Path]]:
    """Return those that this run can rebuild, and the others. A user's own files are neither."""
    study, results = plan.study, Path(plan.results)
    requests = [*plan.products(), *plan.requests["judge"].values()]
    planned = {Path(file) for request in requests for file in request.outputs}
    answers = (done for done in results.glob("requests/*/*.done") if done.parent.name != "record")
    made = {Path(file) for done in answers for file in read_answer(done)["outputs"]}
    files = {file for file in (*planned, *made, *results.glob("rows/*.parquet")) if file.exists()}
    # What `run` leaves out may be true all the same.
    left_out = {file.stem for file in files - planned}
    for names in left_out & study.experiments.keys(), left_out & study.figures.keys():
        if names:
            with suppress(TssdrError, ImportError, AttributeError):  # their code may be gone
                requests += Plan(study.model_copy(update={"run": sorted(names)})).products()
    files -= {Path(file) for request in requests if request.is_answered for file in request.outputs}
    return sorted(files & planned), sorted(files - planned)


def notes_on_outputs(plan: Plan) -> Iterator[str]:
    """Name them, and say what becomes of them."""
    fates = "A whole run replaces them", "This run leaves them as they are"
    for files, fate in zip(outdated_outputs(plan), fates, strict=True):
        if files:
            names = listed([str(file) for file in files], 4)
            yield f"These no longer fit the configuration or the code. {fate}: {names}."
