"""From a file to a response and predictors in time order."""

from pathlib import Path
from typing import NamedTuple

import pandas as pd

from tssdr.errors import DataFileError, MissingValuesError
from tssdr.files.cells import read_cells
from tssdr.files.header import Table, find_table, folded, spans
from tssdr.files.marks import UNCOMPUTED
from tssdr.files.numbers import Numbers
from tssdr.files.options import ReadOptions
from tssdr.files.order import in_time_order
from tssdr.files.times import find_clocks, unread_times
from tssdr.text import counted

MAX_PREDICTORS = 100
MAX_COLUMNS = 2000
NO_STORED_VALUE = "without a stored value. Open the file in a spreadsheet program and save it."


class Series(NamedTuple):
    """What a file holds, and which of the response's values it really has."""

    y: pd.Series
    X: pd.DataFrame
    observed: pd.Series


def named_predictors(table: Table, words: list[str]) -> list[int]:
    """Return the columns of --predictors, where a word is a name or several joined by commas."""
    known = {folded(name) for name in table.names}
    split = ([word] if folded(word) in known else word.split(",") for word in words)
    return list(
        dict.fromkeys(table.find(name) for names in split for name in names if name.strip())
    )


def other_numeric_columns(numbers: Numbers, taken: set[int], notices: list[str]) -> list[int]:
    """Return the default predictors, and say which columns are not among them."""
    table, columns, ignored = numbers.table, [], []
    for column in (column for column in range(len(table.names)) if column not in taken):
        if not numbers.is_numeric(column):
            if (table.cells[column] == UNCOMPUTED).any():
                notices.append(f"Not used: {table.title(column)} has formulas {NO_STORED_VALUE}")
            elif table.names[column]:
                ignored.append(repr(table.names[column]))
        elif not table.names[column]:
            raise DataFileError(
                f"Column {column + 1} has numbers but no name. Name it, or give --predictors."
            )
        elif (
            numbers.values[column].nunique() == 1 < len(table.cells) and numbers.stray(column).empty
        ):
            notices.append(f"Not used: {table.title(column)} is constant.")
        else:
            columns.append(table.find(table.names[column]))  # refuses a name that two columns have
    if ignored:
        notices.append(f"Not numeric, so not used: {', '.join(ignored)}.")
    return columns


def require_numbers(numbers: Numbers, column: int) -> None:
    """Name the first cell of a column that is neither a finite number nor marked as missing."""
    for line in numbers.stray(column)[:1]:
        cell = numbers.table.cells.loc[line, column]
        place = f"Line {line}, {numbers.table.title(column)}"
        if cell == UNCOMPUTED:
            raise DataFileError(f"{place} is a formula {NO_STORED_VALUE}")
        raise DataFileError(
            f"{place}: {cell[:60]!r} is not a finite number. Write it as a number (0 or 1 for a "
            "category), or pass it to --na if it marks a missing value."
        )


def list_gaps(frame: pd.DataFrame) -> str:
    """Say where values are missing."""
    gaps = [f"{n!r} in {spans(sorted(c.index[c.isna()]))}" for n, c in frame.items() if c.hasnans]
    return "; ".join(gaps[:5]) + "; ..." * (len(gaps) > 5)


def fill_gaps(frame: pd.DataFrame, fill: str | None, notices: list[str]) -> pd.DataFrame:
    """Refuse missing values, or fill them from the past if asked. The response is the first column.

    Rows are dropped until every column has started, and after the response has ended.
    """
    if not (gaps := list_gaps(frame)):
        return frame
    response, started = frame.iloc[:, 0], frame.notna().cummax()
    kept = started.all(axis=1) & response.notna()[::-1].cummax()[::-1]
    if not kept.any():
        late = started.sum().idxmin()
        cause = "has no value" if frame[late].isna().all() else "starts after the response ends"
        raise MissingValuesError(f"Column {late!r} {cause}. Choose other columns.")
    if not fill:
        other = ", or leave the column out with --predictors" * (not response.hasnans)
        raise MissingValuesError(
            f"Values are missing: {gaps}. "
            f"Add --fill previous to repeat the last earlier value{other}."
        )
    if leading := int(kept.to_numpy().argmax()):
        late = ", ".join(repr(name) for name in frame if not started[name].iloc[leading - 1])
        notices.append(f"Dropped the first {counted(leading, 'row')}, before {late} starts.")
    if trailing := int(kept.to_numpy()[::-1].argmax()):
        notices.append(
            f"Dropped the last {counted(trailing, 'row')}, after {response.name!r} ends."
        )
    if gaps := list_gaps(frame[kept]):
        notices.append(f"Filled from the last earlier value: {gaps}.")
    return frame.ffill()[kept]


def read_series(path: Path, options: ReadOptions, notices: list[str]) -> Series:
    """Read a file. Whatever is skipped, reordered or filled is added to `notices`."""
    sheet = read_cells(path, options, notices)
    table = find_table(sheet.rows, options, sheet.separator == " ", notices)
    if len(table.names) > MAX_COLUMNS:
        raise DataFileError(
            f"There are over {MAX_COLUMNS} columns. Each time must be a row, "
            "and each series a column."
        )
    response, numbers = table.find(options.response), Numbers(table, sheet.separator, options)
    clocks = find_clocks(numbers, response, options, notices)
    timing = {column for clock in clocks for column in clock.columns}
    order = in_time_order(table, clocks[0] if clocks else None, options, notices)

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
    used = list(dict.fromkeys([response, *predictors]))
    for column in used:
        require_numbers(numbers, column)
        notices += numbers.remarks(column)

    if timing:
        notices.append(f"Index, not predictors: {', '.join(map(table.title, sorted(timing)))}.")
    is_stated = options.keep_order or options.newest_first
    if not is_stated and not (clocks and clocks[0].values.dtype.kind == "M"):
        if unread := next(unread_times(numbers, timing), None):
            notices.append(
                f"The {unread} looks like time, but cannot be read, so it does not order the rows. "
                "Give its --date-format, or --newest-first if the first row is the newest."
            )
        elif not clocks:
            notices.append(
                "No column of dates or row numbers was found, so the first row is taken as the "
                "oldest; see --newest-first."
            )
    given = numbers.values.loc[order.index, used].set_axis([table.names[c] for c in used], axis=1)
    frame = fill_gaps(given, options.fill, notices)
    observed = given.iloc[:, 0].notna()[frame.index]
    frame.index = observed.index = pd.Index(order[frame.index])
    return Series(frame.iloc[:, 0], frame[[table.names[c] for c in predictors]], observed)
