"""The simulation that is not on disk yet, packed into jobs that are worth their start-up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from math import ceil
from pathlib import Path
from typing import NamedTuple

from tssdr.study.config.cells import Design
from tssdr.study.results.blocks import blocks_in, missing_replicates
from tssdr.study.run.estimates import replicate_seconds, sources_seconds
from tssdr.study.run.hashes import digest, key_of
from tssdr.study.simulation.cell import Cell, Recipe

BATCHES = 16  # enough to keep a workstation busy
BATCH_SECONDS = (15, 180)  # the least that repays a start-up; the most that a kill may cost
MAX_ROWS = 200_000  # held in memory before they are written


@dataclass
class Need:
    """What the run's designs ask of one cell."""

    cell: Cell
    block_size: int
    recipes: dict[str, Recipe] = field(default_factory=dict)
    replicates: dict[str, int] = field(default_factory=dict)
    owners: dict[str, set[str]] = field(default_factory=lambda: defaultdict(set))


class Piece(NamedTuple):
    """Some grid points of one cell."""

    folder: str
    cell: Cell
    recipes: dict[str, Recipe]
    owners: dict[str, int]  # how many of the points each file of rows is waiting for
    seconds: float  # for one replicate


class Task(NamedTuple):
    """Replicates of one set of sources, simulated once for all the pieces that use them."""

    replicates: range
    pieces: list[Piece]

    @property
    def seconds(self) -> float:
        """The estimated time."""
        each = sources_seconds(self.pieces[0].cell["series"]) + sum(p.seconds for p in self.pieces)
        return each * len(self.replicates)

    def path(self, piece: Piece) -> str:
        """Return a piece's block."""
        span = f"{self.replicates[0]}-{self.replicates[-1]}"
        return f"{piece.folder}/{span}-{digest(list(piece.recipes))}.parquet"


def cell_folder(results: str, cell: Cell) -> str:
    """Return where a cell's blocks are kept."""
    return f"{results}/blocks/{digest(cell)}"


def needs_of(results: str, designs: dict[str, Design]) -> dict[str, Need]:
    """Merge what the designs have in common, by folder."""
    needs: dict[str, Need] = {}
    for name, design in designs.items():
        recipes = {key_of(point.recipe): point.recipe for point in design.grid}
        for _, cell, _ in design.cells:
            need = needs.setdefault(cell_folder(results, cell), Need(cell, design.block_size))
            need.block_size = min(need.block_size, design.block_size)
            need.recipes |= recipes
            for key in recipes:
                need.replicates[key] = max(need.replicates.get(key, 0), design.replicates)
                need.owners[key].add(name)
    return needs


def in_blocks(replicates: range, size: int) -> Iterator[range]:
    """Cut replicates at the multiples of `size`."""
    first = replicates.start
    while first < replicates.stop:
        yield range(first, first := min(first + -first % size + 1, replicates.stop))


def missing_tasks(results: str, designs: dict[str, Design], afresh: bool) -> list[Task]:
    """Return what the designs need and no block has."""
    pieces = defaultdict(list)
    for folder, need in needs_of(results, designs).items():
        blocks = [] if afresh else list(blocks_in(Path(folder)))
        for gap, keys in missing_replicates(blocks, need.replicates).items():
            recipes = {key: need.recipes[key] for key in keys}
            owners = [name for key in keys for name in need.owners[key]]
            counts = {name: owners.count(name) for name in set(owners)}
            seconds = replicate_seconds(need.cell, list(recipes.values()))
            for block in in_blocks(gap, need.block_size):
                piece = Piece(folder, need.cell, recipes, counts, seconds)
                pieces[block, digest(need.cell["series"])].append(piece)
    return [Task(block, found) for (block, _), found in pieces.items()]


def split(task: Task, seconds: float) -> Iterator[Task]:
    """Cut a task's replicates into equal parts that are short and small enough."""
    rows = len(task.replicates) * sum(len(piece.recipes) for piece in task.pieces)
    size = ceil(len(task.replicates) / ceil(max(task.seconds / seconds, rows / MAX_ROWS)))
    for start in range(0, len(task.replicates), size):
        yield task._replace(replicates=task.replicates[start : start + size])


def pack(tasks: Iterable[Task]) -> list[list[Task]]:
    """Return the batches, longest first. One never mixes blocks, so block_size bounds a job."""
    tasks = sorted(tasks, key=lambda task: -task.seconds)
    least, most = BATCH_SECONDS
    limit = min(max(sum(task.seconds for task in tasks) / BATCHES, least), most)
    batches: list[list[Task]] = []
    unfilled: dict[range, tuple[list[Task], float]] = {}
    for task in tasks:
        for part in split(task, limit):
            batch, seconds = unfilled.get(task.replicates, ([], 0.0))
            if not batch or seconds + part.seconds > limit:
                batches.append(batch := [])
                seconds = 0
            batch.append(part)
            unfilled[task.replicates] = batch, seconds + part.seconds
    return batches
