"""What each rule does. A stage imports what it needs, as imports are most of a short job's time."""

import json
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Spec = dict[str, Any]
Files = list[Path]


def peak_megabytes() -> float:
    """Return this process's peak memory. On Linux, getrusage would include its parent's."""
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def compile_(spec: Spec, inputs: Files, outputs: Files) -> None:
    """Compile the kernels."""
    from tssdr.api.kernels import compile_now

    compile_now()
    outputs[0].write_text("The kernels are compiled.\n")


def evaluate(spec: Spec, inputs: Files, outputs: Files) -> None:
    """Write each task's blocks as soon as it is done, with its share of the job's CPU time."""
    from tssdr.study.results.blocks import Block, write_block
    from tssdr.study.run.tasks import simulate_blocks

    charged = 0.0
    for task in spec["tasks"]:
        paths, cells, listed = zip(*task["pieces"], strict=True)
        recipes = list(map(dict, listed))
        batches, seconds = simulate_blocks(list(cells), recipes, *task["replicates"])
        used = time.process_time() - charged
        for path, keys, rows, own in zip(paths, recipes, batches, seconds, strict=True):
            cost = {"cpu_seconds": used * own / sum(seconds), "peak_mb": peak_megabytes()}
            first, last = task["replicates"]
            write_block(
                Block(Path(path), list(keys), first, last, cost | {"ended": time.time()}), rows
            )
            print(f"Wrote {path} in {own:.2f} s.", flush=True)
        charged += used
    outputs[0].touch()


def summarize(spec: Spec, inputs: Files, outputs: Files) -> None:
    """Gather blocks into rows, and summarize them."""
    from tssdr.study.results.rows import gather
    from tssdr.study.results.summaries import write_summary

    gather(spec["header"], list(map(Path, spec["folders"])), spec["keys"], outputs[0])
    write_summary(*outputs)


def draw(spec: Spec, inputs: Files, outputs: Files) -> None:
    """Draw one figure."""
    from tssdr.study.figures.drawing import draw_figure

    draw_figure(spec["layout"], inputs[0], outputs)


def tabulate(spec: Spec, inputs: Files, outputs: Files) -> None:
    """Write a table of L."""
    from tssdr.study.figures.tables import write_tables

    write_tables(inputs[0], *outputs)


def judge(spec: Spec, inputs: Files, outputs: Files) -> None:
    """Give each claim its verdict."""
    from tssdr.study.claims.verdicts import write_verdicts

    write_verdicts(spec["claims"], {file.stem: file for file in inputs}, outputs[0])


def record(spec: Spec, inputs: Files, outputs: Files) -> None:
    """Write the record of the run."""
    outputs[0].write_text(json.dumps(spec, indent=1) + "\n", encoding="utf-8")


def publish(spec: Spec, inputs: Files, outputs: Files) -> None:
    """Copy the run into docs/, with its report."""
    from tssdr.study.report.publish import publish_run

    publish_run(spec, Path("docs"), Path("README.md"))


STAGES: dict[str, Callable[[Spec, Files, Files], None]] = {
    stage.__name__.rstrip("_"): stage
    for stage in (compile_, evaluate, summarize, draw, tabulate, judge, record, publish)
}
