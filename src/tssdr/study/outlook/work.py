"""The work that a run has ahead of it, and its time."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from tssdr.api.kernels import are_compiled
from tssdr.study.outlook.estimates import needs_trial, seconds_here, slowness
from tssdr.study.results.batch import Piece
from tssdr.study.run.plan import Plan
from tssdr.study.run.requests import Request
from tssdr.text import counted

BATCH_START_UP, JOB_SECONDS, COMPILING_SECONDS = 4.6, 2.2, 35


def duration(seconds: float) -> str:
    """Return a time in round words."""
    if seconds < 55:
        return f"{5 * max(1, round(seconds / 5))} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def is_done(request: Request) -> bool:
    """Say whether a request's outputs are all there, and answer it."""
    return request.is_answered and all(Path(file).exists() for file in request.outputs)


def pending_batches(plan: Plan) -> list[list[Piece]]:
    """Return what is not in the cache, of each batch that an outdated summary waits for."""
    due = (name for name, request in plan.requests["summarize"].items() if not is_done(request))
    batches = dict.fromkeys(batch for name in due for batch in plan.batches_for(name))
    return [[gap for piece in plan.batches[b] for gap in piece.not_in(plan.cache)] for b in batches]


def rows_to_simulate(plan: Plan, pieces: list[Piece]) -> Iterator[str]:
    """Yield a line for each experiment that lacks rows."""
    by_cell = defaultdict(list)
    for piece in pieces:
        by_cell[piece.cell_hash].append(piece)
    for name, request in sorted(plan.requests["summarize"].items()):
        cells, grid, replicates = (request.spec[key] for key in ("cells", "grid", "replicates"))
        keys = Counter(point["key"] for point in grid)
        rows = [
            sum(
                keys[key] * len(range(piece.first, min(piece.last, replicates) + 1))
                for piece in by_cell[cell["key"]]
                for key in piece.recipes
            )
            for cell in cells
        ]
        if missing := sum(rows):
            total = len(cells) * len(grid) * replicates
            share = f"{missing:,} of its {total:,}" if missing < total else f"{total:,}"
            yield f"  {name}: {share} rows, in {counted(sum(map(bool, rows)), 'cell')}"


def batch_seconds(batches: list[list[Piece]]) -> Iterator[float]:
    """Yield each batch's time on this machine."""
    each: dict[tuple[str, ...], float] = {}  # for one replicate
    for batch in batches:
        seconds = BATCH_START_UP * slowness()
        for piece in batch:
            if (work := (piece.cell_hash, *piece.recipes)) not in each:
                each[work] = seconds_here(piece.cell, list(piece.recipes.values()))
            seconds += each[work] * len(piece.replicates)
        yield seconds


def work_ahead(plan: Plan, cores: int, may_try: bool = False) -> list[str]:
    """Say what the whole run will compute, and about how long that takes on this machine."""
    if not (jobs := sum(not is_done(request) for request in plan.products())):
        return []
    batches = pending_batches(plan)
    pieces = [piece for batch in batches for piece in batch]
    lines = ["To simulate:", *rows_to_simulate(plan, pieces)] if pieces else []
    lines = lines or ["Nothing to simulate: every row is on disk."]
    parts = (part for piece in pieces for part in (piece.cell, *piece.recipes.values()))
    if not may_try and any(map(needs_trial, parts)):
        return [
            *lines,
            "The time depends on your code or scores: `tssdr check --time` measures it.",
        ]
    seconds = list(batch_seconds(batches))
    total = sum(seconds) + jobs * JOB_SECONDS * slowness()
    elapsed = max([total / cores, *seconds])
    if batches and not are_compiled():
        elapsed += COMPILING_SECONDS * slowness()
    where = f"on {counted(cores, 'core')} of this machine"
    return [
        *lines,
        f"With its summaries and figures, that takes about {duration(elapsed)} {where}.",
    ]
