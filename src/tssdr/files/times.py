"""Finding a table's time index, and putting its rows in time order."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from tssdr.errors import DataFileError
from tssdr.files.dates import TIME_OF_DAY, is_ordered, read_dates
from tssdr.files.header import Table, folded
from tssdr.files.numbers import Numbers
from tssdr.files.options import ReadOptions

INDEX_NAMES = {
    "",
    "#",
    "date",
    "day",
    "id",
    "index",
    "month",
    "no",
    "no.",
    "nr",
    "obs",
    "period",
    "quarter",
    "row",
    "rownames",
    "t",
    "time",
    "timestamp",
    "week",
    "year",
}
EVEN_SHARE = 0.8  # of the steps, for a column of any name to count as row numbers


class Times(NamedTuple):
    """Each line's date or number, if the table has any, and all the columns that tell time."""

    values: pd.Series | None
    columns: set[int]


def counts_rows(values: pd.Series, name: str) -> bool:
    """Say whether a numeric column is a clock: in order, and evenly spaced or named like one."""
    steps = values.dropna().diff().dropna().abs()
    if len(steps) < 2 or not is_ordered(values.dropna()) or not steps.any():
        return False
    is_even = (
        steps.median() > 0
        and np.isclose(steps, steps.median(), rtol=0.02, atol=0).mean() >= EVEN_SHARE
    )
    return bool(is_even or folded(name) in INDEX_NAMES)


def calendar_columns(table: Table, numbers: Numbers, candidates: list[int]) -> dict[int, pd.Series]:
    """Return the dates of a table with separate columns for year, month and so on."""
    units = ("year", "quarter", "month", "week", "day", "hour", "minute")
    columns = {folded(table.names[c]): c for c in candidates if folded(table.names[c]) in units}
    if "year" not in columns or not columns.keys() & {"quarter", "month", "week"}:
        return {}
    parts = pd.DataFrame({unit: numbers.values[column] for unit, column in columns.items()})
    if "quarter" in parts:
        parts = pd.DataFrame({"month": 3 * parts.pop("quarter") - 2} | dict(parts))
    if "week" in parts and not columns.keys() >= {"month", "day"}:
        mondays = parts["year"].map("{:.0f}-1-".format) + parts["week"].map("{:.0f}".format)
        dates = pd.to_datetime(mondays, format="%G-%u-%V", errors="coerce")
    else:
        parts = pd.DataFrame({"day": 1} | dict(parts.drop(columns="week", errors="ignore")))
        dates = pd.to_datetime(parts, errors="coerce")
    return dict.fromkeys(columns.values(), dates.rename("date")) if dates.notna().all() else {}


def date_columns(
    table: Table, numbers: Numbers, candidates: list[int], form: str | None, notices: list[str]
) -> dict[int, pd.Series]:
    """Return the columns of dates, each joined with a time of day in the next column."""
    found: dict[int, pd.Series] = {}
    for column in candidates:
        cells, after = table.cells[column], table.cells.get(column + 1)
        has_clock = after is not None and after.str.fullmatch(TIME_OF_DAY).all()
        if has_clock and not numbers.is_numeric(column):
            cells = cells + " " + after
        try:
            dates = read_dates(cells, table.title(column), form, notices)
        except DataFileError:
            if found:
                continue  # a flaw in a column that is not the index
            raise
        if dates is not None:
            found[column] = dates.rename(table.names[column] or "date")
    return found


def as_row_numbers(values: pd.Series, name: str) -> pd.Series:
    """Return a numeric index, as integers if it is whole."""
    is_whole = (values % 1 == 0).all() and values.abs().max() < 2**53
    return (values.astype(int) if is_whole else values).rename(name or "row")


def find_times(
    table: Table, numbers: Numbers, response: int, options: ReadOptions, notices: list[str]
) -> Times:
    """Return the first column of dates, or else of row numbers."""
    chosen = [table.find(options.index)] if options.index else []
    others = [column for column in range(len(table.names)) if column not in (response, *chosen)]
    found = date_columns(table, numbers, chosen or others, options.date_format, notices)
    if chosen:
        with suppress(DataFileError):  # only to keep other dates from becoming predictors
            found |= date_columns(table, numbers, others, None, [])
    for column, dates in calendar_columns(table, numbers, chosen + others).items():
        found.setdefault(column, dates)
    for column in chosen + others:
        name, values = table.names[column], numbers.values[column]
        is_label = column in chosen or (column == 0 and not name)
        if numbers.is_numeric(column) and (is_label or counts_rows(values, name)):
            found.setdefault(column, as_row_numbers(values, name))
    if chosen and chosen[0] not in found:
        raise DataFileError(
            f"The index {options.index!r} holds neither dates nor numbers. Give --date-format."
        )
    if options.date_format and not any(values.dtype.kind == "M" for values in found.values()):
        raise DataFileError(
            f"No column has dates like {options.date_format}. Correct --date-format."
        )
    return Times(next((found[column] for column in [*chosen, *found]), None), set(found))


def note_gaps(times: pd.Series, notices: list[str]) -> None:
    """Say where time jumps. Weekends are no gap in a series that has none of their days."""
    steps = times.diff().dropna()
    if (
        times.dtype.kind == "M"
        and steps.median() == pd.Timedelta(days=1)
        and times.dt.day_of_week.max() < 5
    ):
        days = times.to_numpy().astype("datetime64[D]")
        steps = pd.Series(np.busday_count(days[:-1], days[1:]), index=steps.index)
    if len(gaps := steps[steps > 1.5 * steps.median()]):
        notices.append(
            f"The index {times.name!r} has {len(gaps)} gap(s), "
            f"the longest before line {gaps.idxmax()}. "
            "Rows count as consecutive steps; to fill a gap, add its rows and use --fill previous."
        )


def in_time_order(times: pd.Series, notices: list[str]) -> pd.Series:
    """Return the times from oldest to newest."""
    if times.isna().any():
        raise DataFileError(
            f"Line {times.index[times.isna()][0]}: the index {times.name!r} is not a number. "
            "Correct it."
        )
    if times.duplicated().any():
        line = times.index[times.duplicated()][0]
        raise DataFileError(
            f"Lines {times.index[times == times[line]][0]} and {line} have the same "
            f"{times.name!r}, "
            f"{times[line]}. Keep one row for each time, choose another column with --index, "
            "or add --keep-order if the rows run from oldest to newest."
        )
    if times.is_monotonic_decreasing and len(times) > 1:
        notices.append(f"The rows are newest first by {times.name!r}, and were put in time order.")
    elif not times.is_monotonic_increasing:
        if times.dtype.kind != "M":
            raise DataFileError(
                f"The numbers in the index {times.name!r} are out of order, so time's order is "
                "unclear. Sort the rows, or add --keep-order if they run from oldest to newest."
            )
        notices.append(f"The rows were out of order, and were sorted by {times.name!r}.")
    times = times.sort_values()
    note_gaps(times, notices)
    return times
