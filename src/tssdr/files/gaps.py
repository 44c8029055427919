"""Where time jumps. Rows count as consecutive steps, so a gap shifts the lags."""

import numpy as np
import pandas as pd

DAY = pd.Timedelta(days=1)
WIDE = 1.5  # times the usual step


def without_weekends(times: pd.Series, steps: pd.Series) -> pd.Series:
    """Take the Saturdays out of each step if the series never has one, and likewise the Sundays."""
    present = set(times.dt.day_of_week)
    working_week = [True] * 5 + [5 in present, 6 in present]
    days = times.dt.tz_localize(None).to_numpy().astype("datetime64[D]")
    working_days = np.busday_count(days[:-1], days[1:], weekmask=working_week)
    return steps - (np.diff(days).astype(int) - working_days) * DAY


def gaps_in(times: pd.Series) -> pd.Series:
    """Return each step that is too wide, under the label of the row after it. The times rise."""
    steps = times.diff().dropna()
    if times.dtype.kind == "M" and steps.median() <= DAY:
        steps = without_weekends(times, steps)
    elif times.dtype.kind == "i" and steps.median() == 1 and len(times) > 14:
        weekend = 7 - (times % 7).nunique()  # if the numbers count days, those that never occur
        steps = steps.mask(steps == 1 + weekend, 1)
    return steps[steps > WIDE * steps.median()]


def gap_notice(index: str, count: int, longest: str, remedy: str) -> str:
    """Return the words for an index's gaps."""
    return (
        f"{index} has {count} gap(s), the longest before {longest}. Rows count as consecutive "
        f"steps, which suits holidays; to fill a gap, {remedy}."
    )
