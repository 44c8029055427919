"""From a replicate's sources to its predictors and its response."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tssdr.errors import MissingValuesError
from tssdr.forecast.types import Array
from tssdr.study.simulation.cell import Cell, Sample
from tssdr.study.simulation.formula import compute, parse, stepper, uses_own_past
from tssdr.study.simulation.sources import BURN_IN, HISTORY, MAX_LAG, innovations, replicate_stream

MAX_CONDITION = 3  # of a random mixing matrix
MAX_GROWTH = 1e8  # beyond its first values, before a response counts as exploding
Streams = Callable[[str], np.random.Generator]


def random_mixing(size: int, rng: np.random.Generator) -> Array:
    """Return two random rotations around singular values from 1 to MAX_CONDITION."""
    left, _, right = np.linalg.svd(rng.standard_normal((size, size)))
    return left * rng.uniform(1, MAX_CONDITION, size) @ right


def draw_noise(noise: dict[str, Any], rng: np.random.Generator, size: int) -> Array:
    """Draw the noise before its scale. An outlier takes the place of an ordinary value."""
    values = noise["sd"] * innovations(noise, rng, size)
    if outliers := noise["outliers"]:
        wild = outliers["sd"] * rng.standard_normal(size)
        return np.where(rng.random(size) < outliers["share"], wild, values)
    return values


def respond(formula: str, noise: dict[str, Any], z: Array, streams: Streams) -> Array:
    """Return y beside each row of z. Its first HISTORY values are a burn-in, or else zeros."""
    mean, scale = parse(formula), parse(noise["scale"] or "1")
    errors = draw_noise(noise, streams("noise"), len(z) - HISTORY)
    if not (uses_own_past(mean) or uses_own_past(scale)):
        with np.errstate(all="ignore"):
            observed = compute(mean, z, HISTORY) + compute(scale, z, HISTORY) * errors
        return np.concatenate([np.zeros(HISTORY), observed])

    y = streams("start").standard_normal(MAX_LAG).tolist()
    errors = np.concatenate([draw_noise(noise, streams("burn-in"), BURN_IN), errors])
    mean_at, scale_at = stepper(mean, z, y), stepper(scale, z, y)
    with np.errstate(all="ignore"):
        for t, error in enumerate(errors.tolist(), MAX_LAG):
            y.append(mean_at(t) + scale_at(t) * error)
    sizes = np.abs(y)
    if (sizes > MAX_GROWTH * min(1 + noise["sd"] + sizes[MAX_LAG], 1e100)).any():
        raise MissingValuesError(
            "The response explodes through its own past. Lower the coefficients of y, or bound "
            "it, as in tanh(y[t-1])."
        )
    return np.array(y)


def sample(cell: Cell, replicate: int, z: Array) -> Sample:
    """Mix a replicate's sources and compute its response."""

    def streams(part: str) -> np.random.Generator:
        return replicate_stream(cell["series"], replicate, part)

    y = respond(cell["formula"], cell["noise"], z, streams)
    x, size = z[HISTORY:], z.shape[1]
    directions = np.reshape(cell["directions"], (-1, size))
    if (given := cell["mixing"]) is not None:
        mixing = random_mixing(size, streams("mixing")) if given == "random" else np.array(given)
        x, directions = x @ mixing.T, np.linalg.solve(mixing.T, directions.T).T
    known = np.column_stack([z, y])
    terms = np.empty((len(x), len(cell["oracle"])))
    for column, term in zip(terms.T, cell["oracle"], strict=True):
        column[:] = compute(parse(term), known, HISTORY)
    if not all((np.abs(values) < 1e100).all() for values in (y, x, terms)):
        raise MissingValuesError(
            "The simulated series has undefined or overflowing values. Check the formula's domain."
        )
    mean = np.zeros(len(x)) + compute(parse(cell["formula"]), known, HISTORY)
    pairs = None if cell["terms"] is None else [(i, lag) for i, lag in cell["terms"]]
    seed = int(streams("method").integers(2**31))
    return Sample(y[HISTORY:], x, terms, directions, seed, mean, pairs)
