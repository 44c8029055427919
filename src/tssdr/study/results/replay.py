"""Recomputing one row of the results from what its file records, without the configuration."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from tssdr.errors import ArgumentError, DataFileError
from tssdr.families.catalog import CATALOG, users_method
from tssdr.families.regressor import Regressor
from tssdr.families.sliced import Sliced
from tssdr.methods.types import Array
from tssdr.study.config.cells import recipe_of
from tssdr.study.config.plugins import imported
from tssdr.study.results.rows import Results
from tssdr.study.results.schema import OUTCOME
from tssdr.study.simulation.cell import Point, Recipe, Sample
from tssdr.study.simulation.evaluate import family_at, replicate_rows
from tssdr.study.simulation.generate import samples
from tssdr.study.simulation.sources import HISTORY, simulate_sources

TOLERANCE = 1e-6


class Replay(NamedTuple):
    """A row as stored and as recomputed. A replicate that fails may have no data, or no L."""

    point: Point
    stored: Point
    recomputed: Point
    sources: Array
    data: Sample | None
    lags: tuple[int, ...]  # of the rows of L, which `recomputed` has as its matrix
    recipe: Recipe
    code: str  # the hash of the code that wrote the row

    @property
    def compared(self) -> list[str]:
        """The outcomes that the file's format has; L only where the measure keeps it."""
        kept = [key for key in OUTCOME.names if key in self.stored]
        return [key for key in kept if key != "matrix" or self.stored[key]]

    @property
    def agrees(self) -> bool:
        """Whether every outcome is the same, up to rounding."""
        pairs = [(self.stored[key], self.recomputed.get(key)) for key in self.compared]
        return all(
            np.allclose(a, b, TOLERANCE, 1e-9)
            if isinstance(a, float | list) and b is not None
            else a == b
            for a, b in pairs
        )


def trusted_recipe(point: Point, origin: Point, run_code: bool) -> Recipe:
    """Return a point's recipe. A file chooses among built-in methods, and imports nothing."""
    if not (path := origin.get("plugin")):
        if point["method"] not in CATALOG:
            raise DataFileError(f"This tssdr has no method {point['method']!r}. Upgrade tssdr.")
        return recipe_of(point, CATALOG[point["method"]])
    if not run_code:
        raise ArgumentError(
            f"This row was computed by {path!r}, with the options {origin['options']}. Replaying "
            "it runs that code: if you trust it, add --run-code, in the study's folder."
        )
    imported(f"methods.{point['method']}", path)
    definition = users_method(point["method"], Sliced if point["slices"] else Regressor)
    return recipe_of(
        point,
        definition,
        {"plugin": path, "options": origin["options"], "depends": origin.get("depends", [])},
    )


def replay(path: Path, row: int, is_plain: bool = False, run_code: bool = False) -> Replay:
    """Simulate a row's replicate again, and evaluate its grid point."""
    results = Results(path)
    if not 0 <= row < (rows := len(results.points) * results.replicates):
        raise ArgumentError(f"There is no row {row}. Give a number from 0 to {rows - 1}.")
    (stored,) = results.read(row, 1).to_pylist()
    point = {key: stored.get(key, value) for key, value in results.points[0].items()}
    cell, origin, replicate = results.cell(point), results.origin(point), stored["replicate"]
    recipe = trusted_recipe(point, origin, run_code)
    z = simulate_sources(cell["series"], replicate)
    data = next(samples([cell], replicate))
    (recomputed,) = replicate_rows(cell, data, [recipe], is_plain)
    lags = tuple(cell["lags"]) if family_at(recipe["family"]).has_directions else (0,)
    series = None if isinstance(data, str) else data
    return Replay(point, stored, recomputed, z[HISTORY:], series, lags, recipe, origin["code"])
