"""From a file to a response and predictors in time order."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from tssdr.errors import DataFileError, MissingValuesError
from tssdr.files.cells import read_cells
from tssdr.files.header import Table, find_table, folded, spans
from tssdr.files.numbers import Numbers
from tssdr.files.options import ReadOptions
from tssdr.files.times import find_times, in_time_order

MAX_PREDICTORS = 100
MAX_COLUMNS = 2000


class Series(NamedTuple):
    """What a file holds."""

    y: pd.Series
    X: pd.DataFrame


def named_predictors(table: Table, words: list[str]) -> list[int]:
    """Return the columns of --predictors, where a word is a name or several joined by commas."""
    known = {folded(name) for name in table.names}
    names = [
        name for word in words for name in ([word] if folded(word) in known else word.split(","))
    ]
    return list(dict.fromkeys(table.find(name) for name in names if name.strip()))


def other_numeric_columns(
    table: Table, numbers: Numbers, taken: set[int], notices: list[str]
) -> list[int]:
    """Return the default predictors, and say which columns are not among them."""
    others = [column for column in range(len(table.names)) if column not in taken]
    ignored = [table.names[c] for c in others if table.names[c] and not numbers.is_numeric(c)]
    if ignored:
        notices.append(f"Not numeric, so not used: {', '.join(map(repr, ignored))}.")
    columns = [column for column in others if numbers.is_numeric(column)]
    for column in columns:
        if not table.names[column]:
            raise DataFileError(
                f"Column {column + 1} has numbers but no name. Name it, or give --predictors."
            )
        table.find(table.names[column])  # refuses a name that two columns have
    return columns


def require_numbers(table: Table, numbers: Numbers, column: int) -> None:
    """Name the first cell of a column that is neither a finite number nor marked as missing."""
    infinite = numbers.values.index[np.isinf(numbers.values[column])]
    if len(lines := numbers.stray(column).union(infinite)):
        raise DataFileError(
            f"Line {lines[0]}, {table.title(column)}: "
            f"{table.cells.loc[lines[0], column][:60]!r} is not "
            "a finite number. Write it as a number (0 or 1 for a category), or pass it to --na if "
            "it marks a missing value."
        )


def fill_gaps(frame: pd.DataFrame, fill: str | None, notices: list[str]) -> pd.DataFrame:
    """Refuse missing values, or fill them from the past if asked. `frame` is in time order."""
    gaps = [
        f"{name!r} in {spans(sorted(column.index[column.isna()]))}"
        for name, column in frame.items()
        if column.hasnans
    ]
    if not gaps:
        return frame
    listed = "; ".join(gaps[:5]) + "; ..." * (len(gaps) > 5)
    if not fill:
        raise MissingValuesError(
            f"Values are missing: {listed}. Add --fill previous to repeat the last earlier value, "
            "or leave the column out with --predictors."
        )
    filled = frame.ffill().dropna()
    notices.append(f"Filled from the last earlier value: {listed}.")
    if dropped := len(frame) - len(filled):
        notices.append(
            f"Left out the first {dropped} row(s), which have no earlier value to fill from."
        )
    return filled


def read_series(path: Path, options: ReadOptions, notices: list[str]) -> Series:
    """Read a file. Whatever is skipped, reordered or filled is added to `notices`."""
    sheet = read_cells(path, options, notices)
    table = find_table(sheet.rows, options.response, sheet.separator == " ", notices)
    if len(table.names) > MAX_COLUMNS:
        raise DataFileError(
            f"There are over {MAX_COLUMNS} columns. Each time must be a row, "
            "and each series a column."
        )
    response, numbers = table.find(options.response), Numbers(table, sheet.separator, options)
    times = find_times(table, numbers, response, options, notices)

    if options.predictors:
        predictors = named_predictors(table, options.predictors)
        if clocks := times.columns.intersection(predictors):
            raise DataFileError(
                f"The {table.title(min(clocks))} tells time, so it is no predictor. Leave it out."
            )
    else:
        predictors = other_numeric_columns(table, numbers, {response, *times.columns}, notices)
    if not 0 < len(predictors) <= MAX_PREDICTORS:
        raise DataFileError(
            f"There are {len(predictors)} numeric predictors, "
            f"and there must be 1 to {MAX_PREDICTORS}. "
            "Check the file's separator, or choose with --predictors."
        )
    used = list(dict.fromkeys([response, *predictors]))
    for column in used:
        require_numbers(table, numbers, column)

    frame = numbers.values[used].set_axis([table.names[column] for column in used], axis=1)
    if times.columns:
        notices.append(
            f"Index, not predictors: {', '.join(map(table.title, sorted(times.columns)))}."
        )
    elif not options.keep_order:
        notices.append(
            "No column of dates or row numbers was found, so the first row is taken as the oldest."
        )
    if times.values is None or options.keep_order:
        order = pd.Series(range(1, len(frame) + 1), index=frame.index, name="row")
    else:
        order = in_time_order(times.values, notices)
    frame = fill_gaps(frame.loc[order.index], options.fill, notices)
    frame.index = pd.Index(order[frame.index])
    return Series(
        frame[table.names[response]], frame[[table.names[column] for column in predictors]]
    )
