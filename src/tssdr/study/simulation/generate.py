"""One replicate's series: from sources and a formula, or from a user's generator."""

from collections.abc import Iterator, Mapping, Sequence
from copy import deepcopy
from functools import cache
from typing import Any

import numpy as np

from tssdr.errors import UserCodeError, suggestion
from tssdr.methods.custom.calls import blaming, checked, checked_basis, load, place_of, seeded
from tssdr.study.simulation.cell import Cell, Sample
from tssdr.study.simulation.failures import FAILURES, failure
from tssdr.study.simulation.response import sample
from tssdr.study.simulation.sources import replicate_stream, simulate_sources

KEYS = ("y", "X", "directions", "mean")


def require_keys(answer: Any, generator: Any) -> None:
    """Refuse anything but a mapping of the known keys, with y and X."""
    if not isinstance(answer, Mapping):
        fault = f"A generator must return a mapping with y and X, not {type(answer).__name__}."
    elif unknown := [key for key in answer if key not in KEYS]:
        fault = f"The generator returned {unknown[0]!r}. {suggestion(unknown[0], KEYS)}"
    elif answer.get("y") is None or answer.get("X") is None:
        fault = "A generator must return both y and X."
    else:
        return
    raise UserCodeError(f"{fault} ({place_of(generator)})")


def generated(cell: Cell, replicate: int) -> Sample:
    """Call a user's generator. All options get the same seed, so a sweep's curves are smooth."""
    generator, length = load(cell["plugin"]), cell["series"]["length"]
    rng, seeds = (replicate_stream(cell["series"], replicate, part) for part in ("rng", "method"))
    method_seed, own_seed = seeds.integers(2**31, size=2).tolist()
    with blaming(generator):
        answer = generator(rng, length, **deepcopy(seeded(generator, cell["options"], own_seed)))
        require_keys(answer, generator)
        y = checked(answer["y"], (length,), generator, "y")
        columns = np.asarray(answer["X"])
        columns = columns[:, None] if columns.ndim == 1 else columns
        x = checked(columns, (length, "p"), generator, "X")
        mean, directions = answer.get("mean"), answer.get("directions")
        if mean is not None:
            mean = checked(mean, (length,), generator, "mean")[:, None]
        if directions is not None:
            directions = checked_basis(directions, None, x.shape[1], generator, "directions")
    return Sample(y, np.ascontiguousarray(x), mean, directions, method_seed)


def samples(cells: Sequence[Cell], replicate: int) -> Iterator[Sample | str]:
    """Yield each cell's series, or why it has none. They have the same sources, simulated once."""
    sources = cache(lambda: simulate_sources(cells[0]["series"], replicate))
    for cell in cells:
        try:
            yield (
                generated(cell, replicate)
                if "plugin" in cell
                else sample(cell, replicate, sources())
            )
        except FAILURES as error:
            yield failure(error)
