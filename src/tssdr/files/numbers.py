"""From text cells to numbers, with a decimal point or a decimal comma."""

import re

import numpy as np
import pandas as pd

from tssdr.errors import DataFileError
from tssdr.files.header import MISSING, Table
from tssdr.files.options import ReadOptions

SAMPLE_ROWS = 5000


def pattern(decimal: str) -> str:
    """Return what a number looks like, with or without separators of thousands."""
    point, group = re.escape(decimal), "[," if decimal == "." else "[."
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group} ']\d{{3}})+)"
    return rf"[-+]?(?:(?:{whole}(?:{point}\d*)?|{point}\d+)(?:e[-+]?\d+)?|inf|infinity)"


def bare(cells: pd.Series) -> pd.Series:
    """Remove what spreadsheets put around a number: currency, percent, and brackets for a minus."""
    cells = cells.str.lower().str.replace("−", "-").str.replace("\u2019", "'")
    cells = cells.str.replace("[\u00a0\u202f]", " ", regex=True).str.replace(
        " ?[$€£¥%] ?", "", regex=True
    )
    return cells.str.replace(r"^\((.*)\)$", r"-\1", regex=True)


def find_decimal(table: Table, separator: str | None) -> str:
    """Return the decimal mark that most cells need. Refuse to guess whether 1,234 is over 1000."""
    cells = table.cells.head(SAMPLE_ROWS).stack()
    texts = bare(cells)
    point, comma = (texts.str.fullmatch(pattern(mark)) for mark in ".,")
    if (point != comma).any():
        return "," if (comma & ~point).sum() > (point & ~comma).sum() else "."
    doubtful = cells[point & texts.str.contains("[.,]" if separator == ";" else ",")]
    if len(doubtful):
        line, column = doubtful.index[0]
        raise DataFileError(
            f"Line {line}, {table.title(column)}: {doubtful.iloc[0]!r} may have decimals or "
            "thousands. Say which with --decimal point or --decimal comma."
        )
    return "."


def to_floats(cells: pd.Series, decimal: str) -> pd.Series:
    """Return the numbers, with NaN for any other cell."""
    texts = bare(cells)
    texts = texts.where(texts.str.fullmatch(pattern(decimal)), "nan")
    plain = texts.str.replace("[, ']" if decimal == "." else "[. ']", "", regex=True).str.replace(
        ",", "."
    )
    values = pd.Series(np.array(plain.tolist(), float), index=cells.index)
    return values.where(~cells.str.endswith("%"), values / 100)


class Numbers:
    """A table's cells as `values`, and which of them are marked as `missing`."""

    def __init__(self, table: Table, separator: str | None, options: ReadOptions) -> None:
        decimal = (
            {"point": ".", "comma": ","}[options.decimal]
            if options.decimal
            else find_decimal(table, separator)
        )
        markers = [marker.strip().lower() for marker in options.na]
        numeric_markers = to_floats(pd.Series(markers, dtype="str"), decimal).dropna()
        values = table.cells.apply(to_floats, decimal=decimal)
        self.missing = table.cells.apply(lambda cells: cells.str.lower().isin([*MISSING, *markers]))
        self.missing |= values.isin(numeric_markers.tolist())
        self.values = values.mask(self.missing)

    def is_numeric(self, column: int) -> bool:
        """Say whether a column is meant as numbers. A tenth will do, lest one be dropped unseen."""
        numbers = self.values[column].count()
        return bool(numbers) and numbers >= 0.1 * (~self.missing[column]).sum()

    def stray(self, column: int) -> pd.Index:
        """Return the lines whose cell is neither a number nor missing."""
        return self.values.index[self.values[column].isna() & ~self.missing[column]]
