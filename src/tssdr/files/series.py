"""From a file to a response and predictors in time order."""

from collections.abc import Iterator
from numbers import Real
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from tssdr.errors import DataFileError
from tssdr.files.appended import find_whole_table
from tssdr.files.calendars import Clock
from tssdr.files.cells import read_cells
from tssdr.files.header import Table
from tssdr.files.marks import UNCOMPUTED
from tssdr.files.missing import fill_gaps
from tssdr.files.names import folded, names_time_itself
from tssdr.files.numbers import Numbers
from tssdr.files.options import ReadOptions
from tssdr.files.order import in_time_order
from tssdr.files.times import find_clocks, unread_times

MAX_PREDICTORS = 100
MAX_COLUMNS = 2000
NO_STORED_VALUE = "without a stored value. Open the file in a spreadsheet program and save it."


class Series(NamedTuple):
    """What a file holds, and which values it really has: the response's, then the predictors'."""

    y: pd.Series
    X: pd.DataFrame
    observed: pd.DataFrame

    @property
    def last_time(self) -> str:
        """The words for the last row's time, or nothing if the file does not tell it."""
        return self.observed.attrs["last_time"]


def time_in_words(label: object, name: object) -> str:
    """Return a date as it is, and a number after the name of its index."""
    if isinstance(label, Real):
        return f"{name} {label:.15g}"
    return str(label).removesuffix(" 00:00:00")


def named_predictors(table: Table, words: list[str]) -> list[int]:
    """Return the columns of --predictors, where a word is a name or several joined by commas."""
    known = {folded(name) for name in table.names}
    names = []
    for word in words:
        names += [word] if folded(word) in known else word.split(",")
    return list(dict.fromkeys(table.find(name) for name in names if name.strip()))


def is_constant(numbers: Numbers, column: int) -> bool:
    """Say whether a column of several rows has one number throughout, and no stray word."""
    values = numbers.values[column]
    return len(values) > 1 and values.nunique() == 1 and numbers.stray(column).empty


def other_numeric_columns(numbers: Numbers, taken: set[int], notices: list[str]) -> list[int]:
    """Return the default predictors, and say which columns are not among them."""
    table, columns, ignored = numbers.table, [], []
    for column, name in enumerate(table.names):
        if column in taken:
            continue
        if not numbers.is_numeric(column):
            if (table.cells[column] == UNCOMPUTED).any():
                notices.append(f"Not used: {table.title(column)} has formulas {NO_STORED_VALUE}")
            elif name:
                ignored.append(repr(name))
        elif not name:
            raise DataFileError(
                f"Column {column + 1} has numbers but no name. Name it; or, if every other name "
                "stands above its own column, give --predictors."
            )
        elif is_constant(numbers, column):
            notices.append(f"Not used: {table.title(column)} is constant.")
        else:
            columns.append(table.find(name))  # refuses a name that two columns have
    if ignored:
        notices.append(f"Not numeric, so not used: {', '.join(ignored)}.")
    return columns


def predictors_of(
    numbers: Numbers, response: int, timing: set[int], options: ReadOptions, notices: list[str]
) -> list[int]:
    """Return the columns that the user names, or else the default ones."""
    table = numbers.table
    if options.predictors:
        predictors = named_predictors(table, options.predictors)
        if named := timing.intersection(predictors):
            raise DataFileError(
                f"The {table.title(min(named))} tells time, so it is no predictor. Leave it out."
            )
    else:
        predictors = other_numeric_columns(numbers, {response, *timing}, notices)
    if not 0 < len(predictors) <= MAX_PREDICTORS:
        remedy = "Choose with --predictors." if predictors else "Check the file's separator."
        raise DataFileError(
            f"There are {len(predictors)} numeric predictors, and there must be 1 to "
            f"{MAX_PREDICTORS}. {remedy}"
        )
    return predictors


def require_numbers(numbers: Numbers, column: int) -> None:
    """Name the first cell of a column that is neither a finite number nor marked as missing."""
    stray = numbers.stray(column)
    if stray.empty:
        return
    line = stray[0]
    cell = numbers.table.cells.loc[line, column]
    place = f"Line {line}, {numbers.table.title(column)}"
    if cell == UNCOMPUTED:
        raise DataFileError(f"{place} is a formula {NO_STORED_VALUE}")
    raise DataFileError(
        f"{place}: {cell[:60]!r} is not a finite number. Write it as a number (0 or 1 for a "
        "category), or pass it to --na if it marks a missing value."
    )


def on_the_index(
    numbers: Numbers, clocks: list[Clock], timing: set[int], options: ReadOptions
) -> Iterator[str]:
    """Name the columns that tell time, and say where the rows' order rests on nothing."""
    if timing:
        yield f"Index, not predictors: {', '.join(map(numbers.table.title, sorted(timing)))}."
    if options.is_order_stated or (clocks and clocks[0].has_dates):
        return
    if unread := next(unread_times(numbers, timing), None):
        yield (
            f"The {unread} looks like time, but cannot be read, so it does not order the rows. "
            "Give its --date-format, or --newest-first if the first row is the newest."
        )
    elif not clocks:
        yield (
            "No column of dates or row numbers was found, so the first row is taken as the "
            "oldest; see --newest-first."
        )


def time_of(line: int, table: Table, clocks: list[Clock]) -> str:
    """Return the words for a line's date, or its year or the like. A row's number is neither."""
    if not clocks:
        return ""
    clock = clocks[0]
    is_told = clock.has_dates or names_time_itself(table.names[clock.columns[0]])
    if not is_told or clock.values.nunique() < 2 or pd.isna(clock.labels[line]):
        return ""
    return time_in_words(clock.labels[line], clock.labels.name)


def read_series(path: Path, options: ReadOptions, notices: list[str]) -> Series:
    """Read a file. Whatever is skipped, reordered or filled is added to `notices`."""
    sheet = read_cells(path, options, notices)
    table = find_whole_table(sheet, options, notices)
    if len(table.names) > MAX_COLUMNS:
        raise DataFileError(
            f"There are over {MAX_COLUMNS} columns. Each time must be a row, "
            "and each series a column."
        )
    response = table.find(options.response)
    numbers = Numbers(table, sheet.separator, options)
    clocks = find_clocks(numbers, response, options, notices)
    labels = in_time_order(table, clocks, options, notices)

    timing = {column for clock in clocks for column in clock.columns}
    predictors = predictors_of(numbers, response, timing, options, notices)
    used = list(dict.fromkeys([response, *predictors]))
    for column in used:
        require_numbers(numbers, column)
        notices += numbers.remarks(column)
    notices += on_the_index(numbers, clocks, timing, options)

    given = numbers.values.loc[labels.index, used].set_axis([table.names[c] for c in used], axis=1)
    frame = fill_gaps(given, options.fill, notices)
    observed = given.loc[frame.index].notna()
    observed.attrs["last_time"] = time_of(frame.index[-1], table, clocks)
    frame.index = observed.index = pd.Index(labels[frame.index])
    return Series(frame.iloc[:, 0], frame[[table.names[c] for c in predictors]], observed)
