"""Exports that were appended to each other: the header repeats, and the dates go on."""

from itertools import pairwise

import pandas as pd

from tssdr.errors import DataFileError
from tssdr.files.cells import Sheet
from tssdr.files.header import Table, filled_rows, find_table, header_line, spans
from tssdr.files.marks import is_number
from tssdr.files.numbers import Numbers
from tssdr.files.options import ReadOptions
from tssdr.files.times import find_clocks


def cut_at(sheet: Sheet, headers: list[int]) -> list[Sheet]:
    """Return the part of a sheet that belongs to each header, unless it has no number."""
    parts = []
    for start, stop in pairwise([min(sheet.rows), *headers[1:], max(sheet.rows) + 1]):
        rows = {line: sheet.rows[line] for line in range(start, stop) if line in sheet.rows}
        if any(is_number(cell) for row in rows.values() for cell in row):
            parts.append(sheet._replace(rows=rows))
    return parts


def joined(tables: list[Table], notices: list[str]) -> Table:
    """Put tables end to end. Where they overlap, a row that an earlier one has too is left out."""
    seen: set[tuple[str, ...]] = set()
    repeated = []
    for table in tables:
        rows = {line: tuple(row) for line, *row in table.cells.itertuples()}
        repeated += [line for line, row in rows.items() if row in seen]
        seen.update(rows.values())
    if repeated:
        notices.append(f"Skipped {spans(repeated)} as the same as earlier ones.")
    return Table(tables[0].names, pd.concat([table.cells for table in tables]).drop(repeated))


def goes_on(whole: Table, first: Table, sheet: Sheet, options: ReadOptions) -> bool:
    """Say whether most rows after the first table have times that it lacks."""
    numbers = Numbers(whole, sheet.separator, options)
    clocks = find_clocks(numbers, whole.find(options.response), options, [])
    if not clocks:
        return False
    times = clocks[0].values
    own, later = times[first.cells.index], times.drop(first.cells.index)
    return bool((~later.isin(own)).sum() > len(later) / 2)


def find_whole_table(sheet: Sheet, options: ReadOptions, notices: list[str]) -> Table:
    """Return the first table of a sheet, with any exports that continue it."""
    rows = filled_rows(sheet)
    header = header_line(rows, options.response)
    headers = [line for line, row in rows.items() if line >= header and row == rows[header]]
    if len(headers) > 1:
        own_notices = [f"The header repeats in {spans(headers[1:])}, and time goes on: one table."]
        try:
            tables = [find_table(part, options, own_notices) for part in cut_at(sheet, headers)]
            if len(tables) > 1 and all(table.names == tables[0].names for table in tables):
                whole = joined(tables, own_notices)
                if goes_on(whole, tables[0], sheet, options):
                    notices += own_notices
                    return whole
        except DataFileError:
            pass  # what follows is of another kind, and is named as a second table
    return find_table(sheet, options, notices)
