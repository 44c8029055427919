"""Finding the table among a sheet's rows: its header, and its data without titles and notes."""

import re
import unicodedata
from statistics import median
from typing import NamedTuple

import pandas as pd

from tssdr.errors import DataFileError, suggestion

HEADER_SEARCH = 100  # rows
MISSING = ("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", ".")
TOTALS = ("total", "totals", "grand total", "sum", "mean", "average")
NUMBER = re.compile(
    r"[-+−(]?[$€£¥]?[-+−]?[.,]?\d[\d.,'\u2019\u00a0\u202f]*(e[-+]?\d+)?\s?[%€)]?", re.IGNORECASE
)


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
        return (
            f"column {self.names[column]!r}"
            if self.names[column]
            else f"unnamed column {column + 1}"
        )


def folded(name: str) -> str:
    """Return a name without regard to case, spacing, a comment mark or how accents are stored."""
    words = unicodedata.normalize("NFKC", name).casefold().replace("_", " ").split()
    return " ".join(words).removeprefix("# ")


def is_number(cell: str) -> bool:
    """Say whether a cell looks like a number in some locale."""
    return bool(NUMBER.fullmatch(cell))


def spans(lines: list[int]) -> str:
    """Return a short list of line numbers."""
    more = f" and {len(lines) - 5} more" if len(lines) > 5 else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:5]))}{more}"


def header_line(rows: dict[int, list[str]], response: str) -> int:
    """Return the widest early line that names the response, or else that has no numbers."""
    early = {line: [cell for cell in rows[line] if cell] for line in list(rows)[:HEADER_SEARCH]}
    naming = [line for line, cells in early.items() if folded(response) in map(folded, cells)]
    wordy = [line for line, cells in early.items() if not any(map(is_number, cells))]
    if not naming and not wordy:
        raise DataFileError(
            f"No header names {response!r}. Put the column names in a line above the data."
        )
    return max(naming or wordy, key=lambda line: len(early[line]))


def is_note(row: list[str], usual_numbers: float) -> bool:
    """Say whether a line at the end is a remark or a total rather than data."""
    first = next(cell for cell in row if cell)
    if folded(first).rstrip(":") in TOTALS:
        return True
    is_words = re.search(r"[^\W\d]{3}", first) and folded(first) not in MISSING
    is_date = re.fullmatch(r"[\d\s./-]*\w{3,9}[\s.,/-]+[\d\s.,/-]+", first)
    return bool(is_words and not is_date) and sum(map(is_number, row)) < usual_numbers / 2


def column_names(
    header: int, rows: dict[int, list[str]], lines: list[int], spaced: bool
) -> list[str]:
    """Return a name for each column of the data lines, or refuse if they may not line up.

    Where spaces separate the cells, none can be empty, so a short line means shifted columns.
    """
    names = [re.sub(r"^Unnamed: \d+$", "", " ".join(name.split())) for name in rows[header]]
    widths = [len(rows[line]) for line in lines]
    if names[0] and median(widths) == max(widths) == len(names) + 1:
        labels = [rows[line][0] for line in lines]
        if labels == [str(i + 1) for i in range(len(lines))]:  # R's write.table leaves them unnamed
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


def find_table(
    sheet: dict[int, list[str]], response: str, spaced: bool, notices: list[str]
) -> Table:
    """Cut the table out of a sheet, and say what is left out."""
    rows = {line: row for line, row in sheet.items() if row}
    if not rows:
        raise DataFileError("The file is empty. It needs a header and rows of numbers.")
    header = header_line(rows, response)
    lines = [line for line in rows if line > header]
    usual_numbers = median(
        [sum(map(is_number, rows[line])) for line in lines[:HEADER_SEARCH]] or [0]
    )
    notes: list[int] = []
    while lines and is_note(rows[lines[-1]], usual_numbers):
        notes.insert(0, lines.pop())
    if not lines:
        raise DataFileError(
            f"There is no data below the header in line {header}. Is it the right file?"
        )
    blanks = [line for line in range(lines[0], lines[-1]) if line in sheet and line not in rows]
    titles = [line for line in rows if line < header]
    for skipped, what in (
        (titles, "above the header"),
        (notes, "below the data"),
        (blanks, "as blank; the rows around count as consecutive"),
    ):
        if skipped:
            notices.append(f"Skipped {spans(skipped)} {what}.")

    names = column_names(header, rows, lines, spaced)
    padded = [rows[line] + [""] * (len(names) - len(rows[line])) for line in lines]
    return Table(names, pd.DataFrame(padded, index=lines, dtype="str"))
