"""How long pieces of a simulation take: by the methods' own rough account, or by a trial."""

import time
import timeit
from functools import cache
from math import ceil

import numpy as np

from tssdr.families.interface import Trial, Work
from tssdr.forecast.schedule import Schedule
from tssdr.study.results.batch import Piece
from tssdr.study.simulation.cell import Cell, Recipe
from tssdr.study.simulation.evaluate import family_at, positions_by, replicate_rows
from tssdr.study.simulation.generate import samples
from tssdr.study.simulation.measures import rolling_of
from tssdr.study.simulation.seeds import canonical

PROBE_SECONDS = 0.0021  # of `probe`, on the machine that the constants are from
TRIAL_FITS = 2


def probe() -> None:
    """Do a little of what jobs do: interpret, and work on small and large arrays."""
    values = np.linspace(0, 1, 10_000).reshape(100, 100)  # too small to be mapped afresh
    sum(len(str(number)) for number in range(15_000))
    for row in values:
        np.sort(row).cumsum()
    for _ in range(20):
        np.sqrt(values * values + 1)


@cache
def slowness() -> float:
    """Return this machine's time for some work, over that of the machine of the constants."""
    return min(timeit.repeat(probe, timer=time.thread_time, number=1, repeat=10)) / PROBE_SECONDS


def series_bytes(cell: Cell) -> int:
    """Return the size of one replicate's series."""
    return 8 * cell["series"]["length"] * (1 + len(cell["series"]["sources"]) + len(cell["oracle"]))


def series_seconds(cell: Cell) -> float:
    """Return the time to generate one replicate's series."""
    series = cell["series"]
    loops = sum(bool(source["alpha"]) for source in series["sources"]) + len(series.get("var", ()))
    loops += 3 * ("y[" in canonical([cell["formula"], cell["noise"]]))
    return 1e-3 + (series["length"] + 1500) * (5e-8 * len(series["sources"]) + 2e-6 * loops)


def methods_seconds(cell: Cell, recipes: list[Recipe]) -> float:
    """Return the time to evaluate one replicate."""
    whole, seconds = Work(cell["series"]["length"], len(cell["series"]["sources"])), 0.0
    groups = positions_by([(recipe["family"], *recipe["schedule"]) for recipe in recipes])
    for (path, *schedule), own in groups.items():
        family = family_at(path)
        methods = [family.from_recipe(recipes[i], Trial(tuple(cell["lags"]))) for i in own]
        seconds += family.seconds_each(methods, whole)
        if cell["measure"] == "forecast":
            rolling = rolling_of(cell, Schedule(*schedule))
            seconds += family.seconds_each(methods, whole._replace(rolling=rolling))
    return seconds


def piece_seconds(piece: Piece) -> float:
    """Return a piece's time on the machine of the constants. For a user's code it is a guess."""
    each = series_seconds(piece.cell) + methods_seconds(piece.cell, list(piece.recipes.values()))
    return each * len(piece.replicates)


def measured_seconds(cell: Cell, recipe: Recipe) -> float:
    """Time one replicate of a method here, on its first few windows."""
    size, refit = cell["test_size"], recipe["schedule"][2]
    short: Cell = {**cell, "test_size": size and min(size, TRIAL_FITS * refit)}
    whole = int(family_at(recipe["family"]).has_directions)  # the fit to the whole series
    fits, tried = (ceil((c["test_size"] or 0) / refit) + whole for c in (cell, short))
    data = next(samples([cell], 1))
    # The better of two, since the first call pays for imports. Elapsed, since R runs apart.
    seconds = min(timeit.repeat(lambda: replicate_rows(short, data, [recipe]), number=1, repeat=2))
    return seconds * fits / tried
