"""Finding the columns that tell time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tssdr.errors import DataFileError
from tssdr.files import calendars
from tssdr.files.calendars import DATE_WORDS, TIME_WORDS, Clock
from tssdr.files.dates import STATE_THE_ORDER, is_ordered, read_dates
from tssdr.files.numbers import Numbers
from tssdr.files.options import ReadOptions

EVEN_SHARE = 0.8  # of the steps, for a column of any name to count as row numbers


def counts_rows(values: pd.Series, name: str) -> bool:
    """Say whether a numeric column is a clock: in order, and evenly spaced or named like one."""
    steps = values.dropna().diff().dropna().abs()
    if len(steps) < 2 or not is_ordered(values.dropna()) or not steps.any():
        return False
    even = np.isclose(steps, steps.median(), rtol=0.02, atol=0).mean()
    return bool((steps.median() > 0 and even >= EVEN_SHARE) or calendars.is_index_name(name))


def date_clock(
    numbers: Numbers, column: int, others: list[int], form: str | None, notices: list[str]
) -> Clock | None:
    """Read a column of dates, with the time of day if another column has that."""
    table, used = numbers.table, [column]
    cells, name = table.cells[column], table.names[column]
    if column + 1 in others and calendars.clock_seconds(table.cells[column + 1]) is not None:
        cells, used = cells + " " + table.cells[column + 1], [column, column + 1]
    if dates := read_dates(cells, table.title(column), form, notices):
        local, instants = dates
    elif not form and (serial := calendars.serial_dates(numbers.values[column], name)):
        notices.append(f"The numbers in {table.title(column)} are read as {serial[1]}.")
        local = instants = serial[0]
        used = [column]
    else:
        return None
    offsets = local - instants
    local, clocks = calendars.with_clock(local, numbers, [c for c in others if c not in used])
    # Where the offset changes within hours, the local clock repeats or skips one.
    is_shifting = offsets.nunique() > 1 and (local.diff().abs() < pd.Timedelta(hours=23)).any()
    values, labels = (local - offsets, cells) if is_shifting else (local, local)
    name = name or "date"
    return Clock([*used, *clocks], values.rename(name), labels.rename(name), True)


def number_clock(numbers: Numbers, column: int, is_chosen: bool) -> Clock | None:
    """Read a column of row numbers, years or the like."""
    name, values = numbers.table.names[column], numbers.values[column]
    is_label = is_chosen or (column == 0 and not name)
    is_dated = calendars.says_date(name) and values.is_unique and (values % 1 == 0).all()
    if not numbers.is_numeric(column) or not (is_label or is_dated or counts_rows(values, name)):
        return None
    is_whole = (values % 1 == 0).all() and values.abs().max() < 2**53
    values = (values.astype(int) if is_whole else values).rename(name or "row")
    return Clock([column], values, values, is_chosen or calendars.says_time(name))


def find_clocks(
    numbers: Numbers, response: int, options: ReadOptions, notices: list[str]
) -> list[Clock]:
    """Return every way to tell time, the best first: as chosen, dates, then telling names."""
    table = numbers.table
    chosen = [table.find(options.index)] if options.index else []
    columns = [*chosen, *(c for c in range(len(table.names)) if c not in (response, *chosen))]
    clocks: list[Clock] = []
    for column in columns:
        has_dates = any(clock.values.nunique() > 1 for clock in clocks)
        is_index = column in chosen or not (chosen or has_dates)
        form = options.date_format if is_index or not chosen else None
        try:
            found = date_clock(numbers, column, columns, form, notices if is_index else [])
        except DataFileError:
            if is_index and not (options.keep_order or options.newest_first):
                raise
            lines = pd.Series(0, table.cells.index)  # flawed dates: no predictor, and no order
            found = Clock([column], lines, lines, False)
        clocks += [found] if found else []
    clocks.sort(key=lambda clock: clock.is_time and clock.values.nunique() == 1)  # a release date
    if options.date_format and not clocks:
        raise DataFileError(
            f"No column has dates like {options.date_format}. Correct --date-format."
        )
    if spread := calendars.calendar_dates(numbers, columns):
        clocks.append(spread)
    dated = {column for clock in clocks for column in clock.columns}
    counters = (number_clock(numbers, c, c in chosen) for c in columns if c not in dated)
    clocks += sorted(filter(None, counters), key=doubt)
    clocks.sort(key=lambda clock: not set(chosen) & set(clock.columns))
    if chosen and not (clocks and chosen[0] in clocks[0].columns):
        raise DataFileError(
            f"The index {options.index!r} holds neither dates nor numbers. Give its --date-format, "
            f"or drop --index and add {STATE_THE_ORDER}."
        )
    return clocks


def doubt(clock: Clock) -> tuple[bool, bool, bool]:
    """Rank counters: one that names time, then one that tells the rows apart and rises."""
    values = clock.values
    is_row_number = not calendars.words_of(str(values.name)) & (TIME_WORDS | DATE_WORDS)
    falls = values.is_monotonic_decreasing
    return not (values.is_unique or falls), is_row_number, not clock.is_time and falls


def unread_times(numbers: Numbers, taken: set[int]) -> Iterator[str]:
    """Yield the title of each column that looks like time, but could not be read."""
    table = numbers.table
    for column, name in enumerate(table.names):
        cells = table.cells[column]
        if column not in taken and not numbers.is_numeric(column) and cells.nunique() > 2:
            is_dated = cells.str.contains(r"\d\d.*\W.*\d\d|(?:19|20)\d\d").mean() > 0.9
            if is_dated or calendars.says_time(name):
                yield table.title(column)
