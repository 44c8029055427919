"""The program that every rule runs: `python -m tssdr.study.jobs STAGE`, with JSON on its input.

Each stage imports what it needs, because imports are most of a short job's time.
"""

import argparse
import json
import os
import resource
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

Spec = dict[str, Any]
Files = list[Path]


def peak_megabytes() -> float:
    """Return this process's peak memory. On Linux, getrusage would include its parent's."""
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


class Clock:
    """Tells a job's start-up, which is imports and loading kernels, from its work."""

    def __init__(self) -> None:
        self.started = time.time() - time.process_time()  # Python's own start is all computation
        self.ready = self.started

    def start_work(self) -> None:
        """Note that start-up is over."""
        self.ready = time.time()

    def reading(self) -> dict[str, float]:
        """Return what the job has used so far."""
        return {
            "started": self.started,
            "seconds": time.time() - self.started,
            "startup_seconds": self.ready - self.started,
            "cpu_seconds": time.process_time(),
            "peak_mb": peak_megabytes(),
        }


def replicates_in(block: str) -> range:
    """Return the replicates of a block named first-last."""
    first, last = map(int, block.split("-"))
    return range(first, last + 1)


def write_record(record: Spec, path: Path) -> None:
    """Write a run's record as JSON."""
    path.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def compile_(spec: Spec, inputs: Files, outputs: Files, clock: Clock) -> None:
    """Compile the kernels once, before jobs that would each do so."""
    from tssdr.study.simulation.evaluate import compile_kernels

    compile_kernels()
    clock.start_work()
    outputs[0].write_text("The kernels are compiled.\n")


def sources(spec: Spec, inputs: Files, outputs: Files, clock: Clock) -> None:
    """Simulate a block of source series."""
    from tssdr.study.simulation.sources import simulate_sources, write_sources

    simulate_sources(spec["series"] | {"length": 2}, 0)  # imports the libraries that it needs
    clock.start_work()
    write_sources(spec["series"], replicates_in(spec["block"]), outputs[0])


def evaluate(spec: Spec, inputs: Files, outputs: Files, clock: Clock) -> None:
    """Evaluate a cell's grid on a block of replicates."""
    from tssdr.study.simulation.evaluate import write_block
    from tssdr.study.simulation.sources import read_sources

    replicates = replicates_in(spec["block"])

    def numbered() -> Iterator[tuple[int, Any]]:
        for done, z in enumerate(read_sources(inputs[0], len(replicates))):
            if done <= 1:  # the first replicate loads the kernels, so it counts as start-up
                clock.start_work()
            yield replicates[done], z

    write_block(spec["cell"], numbered(), outputs[0])


def summarize(spec: Spec, inputs: Files, outputs: Files, clock: Clock) -> None:
    """Gather blocks into an experiment's rows, and summarize them."""
    from tssdr.study.results import gather
    from tssdr.study.summaries import write_summary

    clock.start_work()
    gather(spec, inputs, outputs[0])
    write_summary(outputs[0], outputs[1])


def draw(spec: Spec, inputs: Files, outputs: Files, clock: Clock) -> None:
    """Draw one figure."""
    from tssdr.study.drawing import draw_figure

    clock.start_work()
    draw_figure(spec["layout"], inputs[0], outputs)


def tabulate(spec: Spec, inputs: Files, outputs: Files, clock: Clock) -> None:
    """Write a table of L."""
    from tssdr.study.tables import write_tables

    clock.start_work()
    write_tables(inputs[0], *outputs)


def judge(spec: Spec, inputs: Files, outputs: Files, clock: Clock) -> None:
    """Give each claim its verdict."""
    from tssdr.study.claims.verdicts import write_verdicts

    clock.start_work()
    write_verdicts(spec["claims"], {file.stem: file for file in inputs}, outputs[0])


def record(spec: Spec, inputs: Files, outputs: Files, clock: Clock) -> None:
    """Write the record of the run."""
    write_record(spec, outputs[0])


def publish(spec: Spec, inputs: Files, outputs: Files, clock: Clock) -> None:
    """Copy the run into docs/, with its report."""
    from tssdr.study.claims.publish import publish_run

    publish_run(spec, Path("docs"), Path("README.md"))


STAGES: dict[str, Callable[[Spec, Files, Files, Clock], None]] = {
    stage.__name__.rstrip("_"): stage
    for stage in (compile_, sources, evaluate, summarize, draw, tabulate, judge, record, publish)
}


def main() -> None:
    """Run a stage. Outputs appear whole or not at all, and the log ends with the job's costs."""
    clock = Clock()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stage", choices=STAGES)
    parser.add_argument("--input", nargs="*", type=Path, default=[])
    parser.add_argument("--output", nargs="*", type=Path, default=[])
    arguments = parser.parse_args()
    drafts = [path.with_name(f".draft-{os.getpid()}-{path.name}") for path in arguments.output]
    try:
        STAGES[arguments.stage](json.load(sys.stdin), arguments.input, drafts, clock)
        for draft, path in zip(drafts, arguments.output, strict=True):
            draft.replace(path)
    finally:
        for draft in drafts:
            draft.unlink(missing_ok=True)
    print(json.dumps(clock.reading()))


if __name__ == "__main__":
    main()
