"""Rough CPU seconds, to size jobs and to say how long a run will take.

The constants are from one core of an AMD EPYC server.
"""

from collections import Counter
from math import ceil, comb

from tssdr.study.simulation.cell import Cell, Recipe
from tssdr.study.simulation.seeds import canonical
from tssdr.study.simulation.sources import Series

START_UP = {"compile": 2.0, "evaluate": 3.5, "summarize": 1.0, "draw": 2.0, "other": 1.5}
COMPILING = 30.0
FLOP = 4e-11  # of a large matrix product
PAPERS_MATRICES = "tssdr.methods.moments:"


def sources_seconds(series: Series) -> float:
    """Return the time to simulate one replicate's sources."""
    loops = sum(bool(source["alpha"]) for source in series["sources"])
    loops += len(series.get("var", ()))
    return (series["length"] + 1500) * (5e-8 * len(series["sources"]) + 3e-6 * loops) + 3e-4


def fit_seconds(rows: int, p: int, lags: int, recipe: Recipe, windows: int) -> float:
    """Return the time to estimate the directions in neighbouring windows."""
    if recipe["vectorized"]:
        is_save = any(path.endswith("save") for path, *_ in recipe["parts"])
        return rows * (p * lags) ** 2 * 6 * FLOP + windows * (p * lags) ** 2 * (
            2e-7 if is_save else 2e-8
        )
    seconds = 4e-4 + rows * p * p * lags * 3e-10 + windows * p**3.5 * lags * 1e-8
    for path, slices, _ in recipe.get("parts") or [("", recipe["slices"], 1)]:
        if not path.startswith(PAPERS_MATRICES):
            seconds += windows * lags * (4e-5 * slices + rows * p * 4e-8)
    return seconds


def regression_seconds(rows: int, p: int, lags: int, recipe: Recipe) -> float:
    """Return the time of one window's regression."""
    _, threshold, degree, knots = recipe["predictor"]
    is_sir = all(path.endswith("sir") for path, *_ in recipe.get("parts") or [("", 0, 1)])
    terms = (
        min(p * lags, 6)
        if is_sir
        else p * lags * threshold**2 * (0.9 if recipe["vectorized"] else 0.5)
    )
    columns = terms * (degree + knots)
    lifted = comb(p + degree, degree) ** 2 * lags < 40_000 and not (knots or recipe["vectorized"])
    if recipe["schedule"] == [0, 1, 1] and lifted:
        return 2e-6 + columns**2 * 5e-9
    return 1e-4 + rows * columns * (columns * FLOP / 2 + 3e-9)


def replicate_seconds(cell: Cell, recipes: list[Recipe]) -> float:
    """Return the time to evaluate one replicate of a cell."""
    rows, p, lags = cell["series"]["length"], len(cell["series"]["sources"]), len(cell["lags"])
    seconds = 1e-3 + 1e-5 * (rows + 1000) * ("y[" in canonical([cell["formula"], cell["noise"]]))
    estimated: Counter[str] = Counter()
    for recipe in recipes:
        fits = ceil((cell["test_size"] or 0) / recipe["schedule"][2])
        if "predictor" in recipe:
            estimated[estimator := canonical({**recipe, "predictor": None})] += 1
            if estimated[estimator] == 1:
                seconds += fit_seconds(rows, p, lags, recipe, 1) * (
                    1 + fits * (recipe["schedule"][2] > 1)
                )
                seconds += fit_seconds(rows, p, lags, recipe, fits) * (
                    recipe["schedule"][2] == 1 and fits > 0
                )
            seconds += 5e-5 + fits * regression_seconds(rows, p, lags, recipe) if fits else 5e-5
        elif recipe["route"] == "refined":
            seconds += (fits + 1) * (0.02 + rows * p * lags * 2e-7)
        elif recipe["route"] == "plugins":  # unknown code: guess at a quick library's
            seconds += fits * (2e-3 + rows * p * lags * 2e-7) + (cell["test_size"] or 0) * 2e-4
        else:
            columns = lags * (1 + p * recipe["uses_predictors"])
            seconds += fits * (3e-4 + rows * columns * (columns * FLOP + 6e-9))
    return seconds


def duration(seconds: float) -> str:
    """Return a time in round words."""
    if seconds < 55:
        return f"{5 * max(1, round(seconds / 5))} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
