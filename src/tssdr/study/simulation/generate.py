"""One replicate's series, for cells that have the same sources."""

from collections.abc import Iterator, Sequence

from tssdr.study.simulation.cell import Cell, Sample
from tssdr.study.simulation.failures import FAILURES, failure
from tssdr.study.simulation.response import sample
from tssdr.study.simulation.sources import simulate_sources


def samples(cells: Sequence[Cell], replicate: int) -> Iterator[Sample | str]:
    """Yield each cell's series, or why it has none. The sources are simulated once."""
    z = simulate_sources(cells[0]["series"], replicate)
    for cell in cells:
        try:
            yield sample(cell, replicate, z)
        except FAILURES as error:
            yield failure(error)
