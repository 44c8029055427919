"""Putting rows in time order. The file's order is never changed on a guess."""

import numpy as np
import pandas as pd

from tssdr.errors import DataFileError
from tssdr.files.calendars import Clock, is_part_of_time
from tssdr.files.dates import STATE_THE_ORDER
from tssdr.files.header import Table, long_format
from tssdr.files.options import ReadOptions


def note_gaps(times: pd.Series, notices: list[str]) -> None:
    """Say where time jumps. Weekends are no gap in a series that has none of their days."""
    steps = times.diff().dropna()
    is_daily = times.dtype.kind == "M" and steps.median() == pd.Timedelta(days=1)
    if is_daily and times.dt.day_of_week.max() < 5:
        days = times.to_numpy().astype("datetime64[D]")
        steps = pd.Series(np.busday_count(days[:-1], days[1:]), index=steps.index)
    elif times.dtype.kind == "i" and steps.median() == 1 and len(times) > 14:  # numbered weekdays
        weekend = 7 - (times % 7).nunique()
        steps = steps.mask(steps == 1 + weekend, 1)
    if len(gaps := steps[steps > 1.5 * steps.median()]):
        notices.append(
            f"The index {times.name!r} has {len(gaps)} gap(s), "
            f"the longest before line {gaps.idxmax()}. "
            "Rows count as consecutive steps, which suits holidays; to fill a gap, add its rows "
            "and use --fill previous."
        )


def require_distinct(table: Table, clock: Clock) -> None:
    """Refuse times that are missing or repeat."""
    times, remedy = clock.values, f"add {STATE_THE_ORDER}."
    if times.hasnans:
        raise DataFileError(
            f"Line {times.index[times.isna()][0]}: the index {times.name!r} is empty or no number. "
            f"Correct it, or {remedy}"
        )
    if times.is_unique:
        return
    for column, cells in table.cells.items() if times.nunique() <= 0.6 * len(times) else ():
        is_key = 1 < cells.nunique() <= len(cells) / 3 and (times.astype(str) + cells).is_unique
        if is_key and not is_part_of_time(table.names[column]):
            raise long_format(table.names, column, clock.columns[0])
    line = times.index[times.duplicated()][0]
    raise DataFileError(
        f"Lines {times.index[times == times[line]][0]} and {line} have the same {times.name!r}, "
        f"{clock.labels[line]}. Keep one line for each time, or {remedy}"
    )


def by_clock(table: Table, clock: Clock, notices: list[str]) -> pd.Series:
    """Return each line's label, from oldest to newest."""
    require_distinct(table, clock)
    times, title = clock.values, ", ".join(map(table.title, dict.fromkeys(clock.columns)))
    if not times.is_monotonic_increasing:
        falls = times.is_monotonic_decreasing
        # Dates that mostly run one way are misread, as a fiscal year's are, rather than shuffled.
        is_shuffled = 0.25 < (times.rank().diff() > 0).mean() < 0.75
        if not (clock.is_time and (falls or (times.dtype.kind == "M" and is_shuffled))):
            other = "" if falls else "; or, if they are right, sort the rows"
            raise DataFileError(
                f"The values in {title} {'fall' if falls else 'are out of order'}, so time's "
                f"order is unclear. Add {STATE_THE_ORDER}{other}."
            )
        notices.append(
            f"The rows are newest first by {title}, and were put in time order."
            if falls
            else f"The rows were out of order, and were sorted by {title}."
        )
    times = times.sort_values()
    note_gaps(times, notices)
    return clock.labels[times.index]


def in_time_order(
    table: Table, clock: Clock | None, options: ReadOptions, notices: list[str]
) -> pd.Series:
    """Return each line's label, from oldest to newest: as the user states, or by the clock."""
    if clock and not (options.keep_order or options.newest_first):
        return by_clock(table, clock, notices)
    lines = table.cells.index[:: -1 if options.newest_first else 1]
    if clock and clock.values.dtype.kind == "M" and (times := clock.values[lines]).is_unique:
        if times.is_monotonic_decreasing:
            flag = "--newest-first" if options.newest_first else "--keep-order"
            notices.append(f"With {flag}, time runs backwards by {times.name!r}. Drop the flag?")
        elif times.is_monotonic_increasing and options.newest_first:
            return clock.labels[lines]
    return pd.Series(range(1, len(lines) + 1), index=lines, name="row")
