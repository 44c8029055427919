"""What ratios of RMSE say beside their median: who is ahead, and how bad a bad series is."""

import numpy as np

from tssdr.estimates import present
from tssdr.forecast.types import Array

MARGIN = 0.02  # that of "clearly better" in the criteria stated in advance
TAIL = 0.95


def lead(median: float, low: float, high: float) -> str:
    """Return `ahead`, `behind` or `level`, given a median ratio and its 95% interval."""
    if median < 1 - MARGIN and high < 1:
        return "ahead"
    if median > 1 + MARGIN and low > 1:
        return "behind"
    return "level"


def tail(ratios: Array) -> float:
    """Return the ratio that one replicate in 20 exceeds, among those that did not fail."""
    return float(np.quantile(kept, TAIL)) if len(kept := present(ratios)) else np.nan
