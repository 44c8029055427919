"""Giving each column its name, also where the header has fewer names than the rows have cells.

Such a header lacks either its last name, or as R writes it, the first. A wrong guess would shift
every name, so R's reading needs evidence.
"""

import re
from statistics import median

import pandas as pd

from tssdr.errors import DataFileError
from tssdr.files.cells import Sheet
from tssdr.files.dates import is_ordered
from tssdr.files.marks import TRUTH_VALUES, is_amount
from tssdr.files.names import is_part_of_time, says_time, unit_columns


def may_be_row_names(labels: list[str]) -> bool:
    """Say whether cells could be names of rows. A measurement would have fractions, or repeat."""
    has_fractions = any(is_amount(label) and not label.isdigit() for label in labels)
    is_measured = has_fractions and labels != sorted(labels)
    return len(set(labels)) == len(labels) and not is_measured


def may_be_time(name: str, cells: list[str]) -> bool:
    """Say whether cells could be what a name of time promises, and no measurement."""
    is_unit = bool(unit_columns([name], [0]))  # such as the month, which starts again each year
    if not is_amount(cells[0]):
        return is_unit or bool(re.search(r"\d", cells[0]))
    values = pd.to_numeric(pd.Series(cells).str.replace(",", "."), errors="coerce")
    return (is_ordered(values) and values.nunique() > 1) or (is_unit and (values % 1 == 0).all())


def has_untitled_cell(sheet: Sheet, header: int, first_row: int) -> bool:
    """Say whether a header leaves room for a name: after the last one, or between two spaces."""
    if sheet.widths[header] > len(sheet.rows[header]):
        return True
    is_aligned = "  " in sheet.texts[first_row].strip()
    return sheet.separator == " " and "  " in sheet.texts[header].strip() and not is_aligned


def has_row_names(sheet: Sheet, header: int, lines: list[int], names: list[str]) -> bool:
    """Say whether the header leaves out the first column, as R's write.table does."""
    if not sheet.separator:  # a spreadsheet shows each name above its column
        return False
    rows = [sheet.rows[line] for line in lines]
    widths = list(map(len, rows))
    is_one_short = bool(names[0]) and median(widths) == max(widths) == len(names) + 1
    if not is_one_short or has_untitled_cell(sheet, header, lines[0]):
        return False
    if not may_be_row_names([row[0] for row in rows]):
        return False
    is_quoted = all(sheet.texts[line].startswith('"') for line in (header, lines[0]))  # as in R
    names_first_column = says_time(names[0]) and not rows[0][0].isdigit()
    if is_quoted and not names_first_column:
        return True
    if names_first_column and not is_quoted:
        return False
    # Otherwise each name of time must fit the column that it would move to.
    return all(
        may_be_time(name, [row[column] for row in rows if column < len(row)])
        for column, name in enumerate(names, 1)
        if is_part_of_time(name)
    )


def room_for_names(sheet: Sheet, header: int, lines: list[int], names: list[str]) -> int:
    """Return how many columns the header has, with any untitled ones at its end."""
    widest = max(len(sheet.rows[line]) for line in lines)
    if not sheet.separator:
        return max(len(names), widest)
    # In a ragged file, a further cell may come from a separator within a value.
    widths = {sheet.widths[line] for line in lines}
    if sheet.separator != " " and len(widths) == 1 and max(widths) <= sheet.widths[header]:
        return max(len(names), widest)
    return len(names)


def column_names(sheet: Sheet, header: int, lines: list[int], notices: list[str]) -> list[str]:
    """Return a name for each column of the data lines, or refuse if they may not line up.

    Where spaces separate the cells, none can be empty, so a short line means shifted columns.
    """
    names = [re.sub(r"^Unnamed: \d+$", "", " ".join(name.split())) for name in sheet.rows[header]]
    widths = [len(sheet.rows[line]) for line in lines]
    is_spaced = sheet.separator == " "
    if has_row_names(sheet, header, lines, names):
        notices.append(
            "The header is one name short, so the first column is taken for R's row names. If it "
            "is another column that lacks its name, add that."
        )
        names.insert(0, "")
    if is_spaced and names[0] == "#" and max(widths) < len(names):  # as numpy.savetxt writes it
        del names[0]
    names += [""] * (room_for_names(sheet, header, lines, names) - len(names))
    for line, width in zip(lines, widths, strict=True):
        if width > len(names) or (is_spaced and width < len(names)):
            raise DataFileError(
                f"Line {line} has {width} cells, but the header in line {header} names "
                f"{len(names)}. Name every column, quote a cell that holds the separator, "
                "and write NA for a missing value."
            )
    return names


def holds_labels(names: list[str], cells: pd.DataFrame, column: int) -> bool:
    """Say whether a column has words or dates, or a unit of time with a finer one beside it."""
    name, *later = names[column:]
    if later and is_part_of_time(name) and is_part_of_time(later[0]):
        return True
    return not any(is_amount(cell) or cell.lower() in TRUTH_VALUES for cell in set(cells[column]))


def fill_merged_cells(names: list[str], cells: pd.DataFrame, notices: list[str]) -> None:
    """Repeat the labels that stand once for a block of rows, as a year's does beside its months.

    They are in the first columns. A measurement there keeps its gaps.
    """
    for column, name in enumerate(names):
        is_blank = cells[column] == ""
        if name and not is_blank.any():
            return
        is_in_blocks = not is_blank.iloc[0] and is_blank.mean() > 1 / 3
        if is_in_blocks and holds_labels(names, cells, column):
            cells[column] = cells[column].mask(is_blank).ffill()
            title = repr(name) if name else column + 1
            notices.append(f"In column {title}, an empty cell repeats the one above, as if merged.")
