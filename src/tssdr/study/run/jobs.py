"""Running one job, with exactly the request and the code that were planned."""

import argparse
import os
import sys
import time
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from tssdr.errors import InterruptedWorkError
from tssdr.study.results.atomic import writing_atomically
from tssdr.study.run.folders import PACKAGE
from tssdr.study.run.hashes import file_hash, is_library
from tssdr.study.run.requests import Request, read_answer, take_request, withdraw_answer

COARSEST_CLOCK = 2  # seconds, among file systems
# Each rule's function(spec, inputs, outputs). A job imports only its own.
FUNCTIONS = {
    "compile": "tssdr.api.kernels:compile_job",
    "generate": "tssdr.study.results.simulate:generate",
    "evaluate": "tssdr.study.results.simulate:evaluate",
    "summarize": "tssdr.study.results.summaries:summarize",
    "draw": "tssdr.study.figures.drawing:draw",
    "tabulate": "tssdr.study.figures.tables:tabulate",
    "judge": "tssdr.study.claims.verdicts:judge",
    "record": "tssdr.study.run.record:record",
    "publish": "tssdr.study.report.publish:publish",
}


def changed(what: str) -> InterruptedWorkError:
    """Return the error for something that is no longer as planned."""
    return InterruptedWorkError(
        f"{what} has changed since this run was planned, so the job stored nothing more. "
        "Start the run again; it keeps what the change does not affect."
    )


class CodeWatch:
    """Makes sure that results come from the code in their hash."""

    def __init__(self, request: Request, planned_at: float) -> None:
        self.files = {PACKAGE.parent / name: value for name, value in request.code.files.items()}
        self.has_users_code = any(not file.is_relative_to(PACKAGE) for file in self.files)
        self.times, self.modules = self._times(), set(sys.modules)
        for file, planned in self.files.items():
            if file.exists() and file.stat().st_ctime < planned_at - COARSEST_CLOCK:
                continue  # hashing takes a fifth of a short job
            if not file.exists() or file_hash(file) != planned:
                raise changed(str(file))
        if request.spec.get("python") == sys.prefix:  # a conda environment has its own versions
            for name, planned in request.code.versions.items():
                if metadata.version(name) != planned.split()[0]:
                    raise changed(f"The version of {name}")

    def _times(self) -> dict[Path, int]:
        return {file: file.stat().st_mtime_ns for file in self.files if file.exists()}

    def check(self) -> None:
        """Stop if a file was edited since the job began, or if one that has no hash was loaded."""
        for file, _ in self.times.items() - self._times().items():
            raise changed(str(file))
        for name in sys.modules.keys() - self.modules if self.has_users_code else ():
            origin = getattr(sys.modules[name], "__dict__", {}).get("__file__")
            file = Path(origin or __file__).resolve()
            is_known = file in self.files or file.is_relative_to(PACKAGE) or is_library(file)
            if file.is_file() and not is_known:
                raise InterruptedWorkError(
                    f"Your code imports {file} in a way that tssdr cannot follow, so an edit to it "
                    "would go unnoticed. List it under `depends`, and start the run again."
                )
        self.modules = set(sys.modules)


def outdate_record(rule: str, request: Request) -> None:
    """Keep run.json from describing outputs that a job replaces."""
    requests = Path(request.folder).parents[1]
    if rule == "generate":  # `record` clears away what an interruption leaves
        withdraw_answer(requests / "record" / "run.done")
    answer, record = Path(request.answer), requests.with_name("run.json")
    if not request.is_answered and (answer.exists() or rule == "summarize"):
        answer.unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            record.replace(record.with_name("previous-run.json"))


def execute(
    rule: str, request: Request, inputs: list[Path], outputs: list[Path], planned_at: float = 0
) -> None:
    """Run a job. Its outputs appear whole, or not at all."""
    if any(read_answer(path)["digest"] != planned for path, planned in request.reads.items()):
        raise changed("The configuration")
    watch, keeps_temporary = CodeWatch(request, planned_at), os.getenv("TSSDR_NOTEMP") == "True"
    further: dict[str, dict[str, Any]] = {
        "generate": {"is_whole": keeps_temporary},
        "evaluate": {"check_code": watch.check},  # it stores blocks as it goes
        "record": {"started": planned_at, "keeps_batches": keeps_temporary},
    }
    function = resolve_name(FUNCTIONS[rule])
    outdate_record(rule, request)
    with writing_atomically(*outputs) as drafts:
        function(request.spec, inputs, drafts, **further.get(rule, {}))
        watch.check()
    if request.outputs:
        request.mark_answered()


def main() -> None:
    """Run the job that the command line names."""
    parser = argparse.ArgumentParser()
    parser.add_argument("--planned-at", type=float, default=0)
    parser.add_argument("rule", choices=FUNCTIONS)
    parser.add_argument("request", type=Path)
    parser.add_argument("--input", type=Path, nargs="*", default=[])
    parser.add_argument("--output", type=Path, nargs="*", default=[])
    arguments = parser.parse_args()
    request = take_request(arguments.request)
    if "folder" in request.spec:  # as Snakemake does, for a user's code beside the Snakefile
        sys.path.append(request.spec["folder"])
    try:
        execute(arguments.rule, request, arguments.input, arguments.output, arguments.planned_at)
    except InterruptedWorkError as error:
        sys.exit(str(error))
    print(f"{time.process_time():.1f} CPU seconds.", file=sys.stderr)
