"""Finding the table among a sheet's rows: its header, and its data without titles and notes."""

import re
import unicodedata
from itertools import islice, pairwise, takewhile, zip_longest
from statistics import median
from typing import NamedTuple

import pandas as pd

from tssdr.errors import DataFileError, suggestion
from tssdr.files.marks import MISSING, is_amount, is_number
from tssdr.files.options import ReadOptions
from tssdr.text import listed

HEADER_SEARCH = 100  # rows
MAX_HEADER_ROWS = 10
TOTALS = re.compile(r"(grand )?totals?|sum|mean|average|median|min|max|count|st\w*\.? ?dev\w*")
ROW_LABELS = re.compile(r".*:|t?codes?|transform\w*|factors|units?|scale|multiplier|series id")
Rows = dict[int, list[str]]


class Table(NamedTuple):
    """Column names, and text cells labelled by line number and column position."""

    names: list[str]
    cells: pd.DataFrame

    def find(self, name: str) -> int:
        """Return the position of the column that the user means."""
        exact = [i for i, own in enumerate(self.names) if own == name]
        found = exact or [i for i, own in enumerate(self.names) if folded(own) == folded(name)]
        if not found:
            raise DataFileError(
                f"There is no column {name!r}. {suggestion(name, filter(None, self.names))}"
            )
        if len(found) > 1:
            raise DataFileError(
                f"Columns {[i + 1 for i in found]} are all named {name!r}. Rename them."
            )
        return found[0]

    def title(self, column: int) -> str:
        """Return the words for a column."""
        name = self.names[column]
        return f"column {name!r}" if name else f"unnamed column {column + 1}"


def folded(name: str) -> str:
    """Return a name without regard to case, spacing, a comment mark or how accents are stored."""
    words = unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split()
    return " ".join(words).removeprefix("# ")


def spans(lines: list[int]) -> str:
    """Return a short list of line numbers."""
    return f"line{'s' * (len(lines) > 1)} {listed(list(map(str, lines)))}"


def long_format(names: list[str], key: int, time: int) -> DataFileError:
    """Return the refusal of a table that stacks its series."""
    return DataFileError(
        f"The file is in long format: column {names[key]!r} tells its series apart. Keep "
        "the rows of one, or give each its own columns, as with pandas' "
        f".pivot(index={names[time]!r}, columns={names[key]!r}, values=...)."
    )


def require_columns_of_series(rows: Rows, line: int, response: str) -> None:
    """Refuse a table in which the response's name stands in a row of data."""
    column = list(map(folded, rows[line])).index(folded(response))
    above = [row for number, row in rows.items() if number < line and len(row) >= len(rows[line])]
    beside = [row[column : column + 1] for number, row in rows.items() if abs(number - line) < 2000]
    labels = [cell for cells in beside for cell in cells if not is_number(cell)]
    if not (above and any(map(is_number, rows[line])) and len(labels) > 0.9 * len(beside)):
        return
    if labels.count(rows[line][column]) == 1:
        raise DataFileError(
            f"{response!r} names line {line}, so the series run across the file. Transpose it: "
            "each time must be a row, and each series a column."
        )
    timed = (
        i for i, name in enumerate(above[0]) if re.search("date|time|year|period", folded(name))
    )
    raise long_format(above[0], column, next(timed, int(column == 0)))


def header_line(rows: Rows, response: str) -> int:
    """Return the widest line above the data that names the response, or else has no numbers."""
    early = {line: [cell for cell in rows[line] if cell] for line in list(rows)[:HEADER_SEARCH]}
    naming = [line for line, cells in early.items() if folded(response) in map(folded, cells)]
    wordy = [line for line, cells in early.items() if not any(map(is_number, cells))]
    numeric = [line for line, cells in early.items() if sum(map(is_number, cells)) > 1]
    if naming and len(data := [line for line in numeric if line > naming[0]]) > MAX_HEADER_ROWS:
        naming = [line for line in naming if line < data[MAX_HEADER_ROWS]]
    if not naming and not wordy:
        raise DataFileError(
            f"No header names {response!r}. Put the column names in a line above the data."
        )
    line = max(naming or wordy, key=lambda line: len(early[line]))
    later = (number for number, row in rows.items() if response in row) if not naming else [line]
    for number in islice(later, 1):
        require_columns_of_series(rows, number, response)
    return line


class Body:
    """What the rows below a header usually hold, to tell them from headings."""

    def __init__(self, rows: list[list[str]], markers: list[str]) -> None:
        self.missing = {*MISSING, *markers}
        columns = list(zip_longest(*rows, fillvalue=""))
        given = [
            [cell for cell in column if cell.lower() not in self.missing] for column in columns
        ]
        self.numeric = [
            i for i, cells in enumerate(given) if 2 * sum(map(is_number, cells)) > len(cells)
        ]
        self.has_fractions = any(re.search(r"[.,]\d", c) for i in self.numeric for c in given[i])
        self.is_timed = 2 * sum(bool(re.search(r"\d", cell)) for cell in columns[0]) > len(rows)

    def is_heading(self, row: list[str]) -> bool:
        """Say whether a row has words in place of numbers, or a label in place of a time."""
        cells = [
            row[i] for i in self.numeric if i < len(row) and row[i].lower() not in self.missing
        ]
        numbers = [cell for cell in cells if is_number(cell)]
        if len(cells) > 2 * len(numbers) and (len(cells) > 1 or len(self.numeric) == 1):
            return True
        has_digit = re.search(r"\d", row[0])
        if not self.is_timed or row[0].lower() in self.missing or (numbers and has_digit):
            return False
        if not numbers:
            return bool(
                re.search(r"[^\W\d]{4}", row[0]) and not re.match(r"(?s).{0,12}\d\d", row[0])
            )
        are_codes = self.has_fractions and all(map(str.isdigit, numbers))
        return are_codes or bool(ROW_LABELS.fullmatch(folded(row[0])))

    def is_undated(self, row: list[str]) -> bool:
        """Say whether a row has no date where the others start with one, as a row of sums."""
        return self.is_timed and 0 not in self.numeric and not re.search(r"\d", row[0])

    def second_table(self, rows: Rows, lines: list[int], header: list[str]) -> int:
        """Return the position of the first line that starts another table, if one does."""
        for i, (before, line) in enumerate(pairwise(lines), 1):
            is_apart = line > before + 1 or header in (rows[n] for n in lines[i : i + 2])
            if is_apart and (rows[line] == header or self.is_heading(rows[line])):
                return i
        return len(lines)


def is_note(row: list[str], usual_numbers: float) -> bool:
    """Say whether a line at the end is a remark or a total rather than data."""
    first = next(cell for cell in row if cell)
    if TOTALS.fullmatch(folded(first).rstrip(":")):
        return True
    is_words = re.search(r"[^\W\d]{3}", first) and folded(first) not in MISSING
    is_date = re.fullmatch(r"[\d\s./-]*\w{3,9}[\s.,/-]+[\d\s.,/-]+", first)
    return bool(is_words and not is_date) and sum(map(is_number, row)) < usual_numbers / 2


def column_names(header: int, rows: Rows, lines: list[int], spaced: bool) -> list[str]:
    """Return a name for each column of the data lines, or refuse if they may not line up.

    Where spaces separate the cells, none can be empty, so a short line means shifted columns.
    """
    names = [re.sub(r"^Unnamed: \d+$", "", " ".join(name.split())) for name in rows[header]]
    widths = [len(rows[line]) for line in lines]
    if names[0] and median(widths) == max(widths) == len(names) + 1:
        labels = [rows[line][0] for line in lines]
        # R's write.table leaves row names unnamed; a measurement would have fractions or repeat.
        is_measured = any(is_amount(label) and not label.isdigit() for label in labels)
        if len(set(labels)) == len(labels) and not (is_measured and labels != sorted(labels)):
            names.insert(0, "")
    if spaced and names[0] == "#" and max(widths) < len(names):  # as numpy.savetxt writes it
        del names[0]
    for line, width in zip(lines, widths, strict=True):
        if width > len(names) or (spaced and width < len(names)):
            raise DataFileError(
                f"Line {line} has {width} cells, but the header in line {header} names "
                f"{len(names)}. Name every column, quote a cell that holds the separator, "
                "and write NA for a missing value."
            )
    return names


def find_table(sheet: Rows, options: ReadOptions, spaced: bool, notices: list[str]) -> Table:
    """Cut the table out of a sheet, and say what is left out."""
    rows = {line: row for line, row in sheet.items() if row}
    if not rows:
        raise DataFileError("The file is empty. It needs a header and rows of numbers.")
    header = header_line(rows, options.response)
    lines = [line for line in rows if line > header]
    first = [rows[line] for line in lines[:HEADER_SEARCH]] or [[""]]
    body = Body(first, options.markers)
    usual_numbers = median(sum(map(is_number, row)) for row in first)
    headings = list(takewhile(lambda line: body.is_heading(rows[line]), lines[:MAX_HEADER_ROWS]))
    lines = lines[len(headings) :]
    end = body.second_table(rows, lines, rows[header])
    while end and (is_note(last := rows[lines[end - 1]], usual_numbers) or body.is_undated(last)):
        end -= 1
    lines, below = lines[:end], lines[end:]
    if not lines:
        raise DataFileError(
            f"There is no data below the header in line {header}. Is it the right file?"
        )
    has_more = sum(not is_note(rows[line], usual_numbers) for line in below) > 2
    blanks = [line for line in range(lines[0], lines[-1]) if line in sheet and line not in rows]
    for skipped, what in (
        ([line for line in rows if line < header], "above the header"),
        (headings, "as more of the header"),
        (below, "as a second table; only the first is read" if has_more else "below the data"),
        (blanks, "as blank; the rows around count as consecutive"),
    ):
        if skipped:
            notices.append(f"Skipped {spans(skipped)} {what}.")

    width = len(rows[header])
    extra = {line: rows[line][width].lower() for line in lines if len(rows[line]) > width}
    remarked = [line for line, cell in extra.items() if not (is_number(cell) or cell in MISSING)]
    if 0 < len(remarked) < len(lines) / 2:
        notices.append(f"Skipped the remarks after the last column, in {spans(remarked)}.")
        rows |= {line: rows[line][:width] for line in remarked}
    names = column_names(header, rows, lines, spaced)
    for heading in map(rows.__getitem__, headings):  # as Yahoo Finance's tickers, and its Date
        if len(heading) == 1 and names[0] != options.response:
            names[0] = heading[0]
        elif len(heading) == len(names):
            names = [
                f"{a} {b}" if a and names.count(a) > 1 else a
                for a, b in zip(names, heading, strict=True)
            ]
    padded = [rows[line] + [""] * (len(names) - len(rows[line])) for line in lines]
    return Table(names, pd.DataFrame(padded, index=lines, dtype=object))
