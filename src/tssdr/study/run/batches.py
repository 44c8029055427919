"""The simulation, packed into jobs that are worth their start-up. Nothing on disk affects this."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil

from tssdr.study.config.cells import Design
from tssdr.study.results.simulate import Task
from tssdr.study.run.hashes import key_of
from tssdr.study.run.timing import series_bytes, task_seconds
from tssdr.study.simulation.cell import Cell, Recipe
from tssdr.study.simulation.seeds import digest

BATCHES = 16  # enough to keep a workstation busy
BATCH_SECONDS = (60, 300)  # from what repays a start-up, to what a cluster's queue favours
MAX_ROWS = 200_000  # of a batch, which may be held in memory
MAX_BYTES = 4e8  # of its file of series


def overlapping(designs: list[Design]) -> list[list[Design]]:
    """Group the designs that share cells. An edit to one group leaves the others' jobs alone."""
    groups: list[tuple[set[str], list[Design]]] = []
    for design in designs:
        cells, members = {key_of(named.cell) for named in design.cells}, [design]
        for group in [group for group in groups if group[0] & cells]:
            groups.remove(group)
            cells, members = cells | group[0], members + group[1]
        groups.append((cells, members))
    return [members for _, members in groups]


def tasks_of(designs: list[Design]) -> Iterator[Task]:
    """Yield each row that some design needs once, cut at the multiples of the block size."""
    cells: dict[str, Cell] = {}
    recipes: dict[str, Recipe] = {}
    counts: dict[str, dict[str, int]] = defaultdict(dict)  # replicates, by cell and recipe
    for design in designs:
        own = {key_of(point.recipe): point.recipe for point in design.grid}
        recipes |= own
        for named in design.cells:
            cells[cell := key_of(named.cell)] = named.cell
            counts[cell] |= {key: max(counts[cell].get(key, 0), design.replicates) for key in own}
    size = min(design.block_size for design in designs)
    for cell, wanted in sorted(counts.items()):
        for count in sorted(set(wanted.values())):
            own = {key: recipes[key] for key in sorted(wanted) if wanted[key] == count}
            for first in range(1, count + 1, size):
                yield Task(cell, cells[cell], own, first, min(first + size - 1, count))


def pack(tasks: list[Task]) -> list[list[Task]]:
    """Return the batches. One never mixes blocks, so block_size bounds a job."""
    bundles = defaultdict(list)  # tasks that have the same sources stay together
    for task in tasks:
        bundles[task.first, task.last, digest(task.cell["series"])].append(task)
    seconds = {bundle: sum(map(task_seconds, own)) for bundle, own in bundles.items()}
    limit = min(max(sum(seconds.values()) / BATCHES, BATCH_SECONDS[0]), BATCH_SECONDS[1])
    batches: list[list[Task]] = []
    unfilled: dict[int, tuple[list[Task], float]] = {}
    for bundle in sorted(bundles, key=lambda bundle: (-seconds[bundle], bundle)):
        own, replicates = bundles[bundle], bundles[bundle][0].replicates
        load = max(  # in whole batches
            seconds[bundle] / limit,
            len(replicates) * sum(len(task.recipes) for task in own) / MAX_ROWS,
            len(replicates) * sum(series_bytes(task.cell) for task in own) / MAX_BYTES,
        )
        size = ceil(len(replicates) / ceil(load))
        for part in (replicates[i : i + size] for i in range(0, len(replicates), size)):
            share = load * len(part) / len(replicates)
            batch, filled = unfilled.get(replicates[0], ([], 0.0))
            if not batch or filled + share > 1:
                batches.append(batch := [])
                filled = 0
            batch += [task._replace(first=part[0], last=part[-1]) for task in own]
            unfilled[replicates[0]] = batch, filled + share
    return batches


def batches_of(designs: list[Design]) -> list[list[Task]]:
    """Return the batches of a run."""
    return [batch for group in overlapping(designs) for batch in pack(list(tasks_of(group)))]
