"""The four strategies that choose (direction, lag) terms from L."""

from typing import NamedTuple

import numpy as np

from tssdr.forecast.types import Array

STRATEGIES = ("biggest", "rectangle", "all_lags", "all_sources")
ROUNDING = 1e-12  # lets a sum of shares reach a threshold of 1


class Selection(NamedTuple):
    """For each of a stack of L matrices: its flat cells in order, and how many are chosen.

    Where a strategy's choices are nested, the order does not depend on the threshold.
    """

    cells: Array
    counts: Array


def select_cells(L: Array, strategy: str, threshold: float) -> Selection:
    """Apply a strategy to each matrix of `L`, shaped (matrices, lags, directions)."""
    matrices, lags, directions = L.shape
    goal = threshold - ROUNDING
    if strategy == "biggest":
        shares = L.reshape(matrices, -1)
        cells = np.argsort(-shares, axis=1, kind="stable")
        short = np.take_along_axis(shares, cells, axis=1).cumsum(axis=1) < goal
        return Selection(cells, short[:, :-1].sum(axis=1) + 1)

    # A top-left block is known by its bottom-right cell.
    lag, direction = np.divmod(np.arange(lags * directions), directions)
    area = (lag + 1) * (direction + 1)
    sums = L.cumsum(axis=1).cumsum(axis=2).reshape(matrices, -1)
    allowed = sums >= goal
    if strategy == "all_lags":
        allowed &= lag == lags - 1
    elif strategy == "all_sources":
        allowed &= direction == directions - 1
    allowed[:, -1] = True
    corner = np.where(allowed, area - sums / 2, np.inf).argmin(axis=1)  # the sum breaks ties
    inside = (lag <= lag[corner, None]) & (direction <= direction[corner, None])
    order = np.argsort(lag if strategy == "all_sources" else direction, kind="stable")
    return Selection(order[np.argsort(~inside[:, order], axis=1, kind="stable")], area[corner])


def select_terms(
    L: Array, lags: tuple[int, ...], strategy: str, threshold: float
) -> list[tuple[int, int]]:
    """Return the (direction, lag) pairs chosen from one L, with directions counted from 1."""
    cells, counts = select_cells(L[None], strategy, threshold)
    width = L.shape[1]
    terms = [(cell % width + 1, lags[cell // width]) for cell in cells[0, : counts[0]].tolist()]
    return terms if strategy == "biggest" else sorted(terms)


def shares_in_order(diagonals: Array, rotation: Array, squared: bool) -> tuple[Array, Array]:
    """Scale diagonals (..., lags, directions) to L, and sort L and the rotation by column sum."""
    L = diagonals**2 if squared else np.maximum(diagonals, 0)
    total = L.sum(axis=(-2, -1), keepdims=True)
    L = np.divide(L, total, out=np.full_like(L, 1 / (L.shape[-2] * L.shape[-1])), where=total > 0)
    order = np.argsort(-L.sum(axis=-2), axis=-1, kind="stable")
    leading = np.indices(order.shape, sparse=True)[:-1]
    return np.take_along_axis(L, order[..., None, :], axis=-1), rotation[*leading, order]


def with_margins(matrices: Array) -> Array:
    """Append row sums and column sums to the last two axes."""
    wider = np.concatenate([matrices, matrices.sum(axis=-1, keepdims=True)], axis=-1)
    return np.concatenate([wider, wider.sum(axis=-2, keepdims=True)], axis=-2)
