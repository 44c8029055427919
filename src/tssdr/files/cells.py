"""From CSV, TSV, xlsx or Parquet to rows of text cells."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from tssdr.errors import DataFileError, suggestion
from tssdr.files.archives import limited, unpacked
from tssdr.files.marks import UNCOMPUTED, is_number
from tssdr.files.names import folded
from tssdr.files.options import MAX_CELLS, MAX_MEGABYTES, ReadOptions, too_large

MAX_UNPACKED_MEGABYTES = 400
SAMPLE_ROWS = 200
BYTE_ORDER_MARKS = {  # UTF-32's comes before UTF-16's, with which it starts
    rb"\xff\xfe\0\0|\0\0\xfe\xff": "utf-32",
    rb"\xff\xfe|\xfe\xff": "utf-16",
    rb"\xef\xbb\xbf": "utf-8-sig",
}
CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 932, 936, 949, 950)]


def read_parquet(file: io.BytesIO) -> pd.DataFrame:
    """Read Parquet, unless it says that it is too large."""
    import pyarrow.parquet as pq

    shape = pq.read_metadata(file)
    cells = shape.num_rows * shape.num_columns
    if cells > MAX_CELLS:
        raise too_large(f"{cells:,} cells")
    return pd.read_parquet(file)


READERS = {
    rb"<stata_dta>|[\x6e-\x73][\x01\x02]\x01": pd.read_stata,
    rb"\0{12}\xc2\xea\x81\x60": partial(pd.read_sas, format="sas7bdat", encoding="latin-1"),
    rb"HEADER RECORD\*{7}": partial(pd.read_sas, format="xport", encoding="latin-1"),
    rb"PAR1\x15": read_parquet,
    rb"ARROW1": pd.read_feather,
}
UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as plain xlsx or CSV",
    rb"RD[XAB]\d\n|X\n\0\0\0": "a file of R's. Export it there, with write.csv()",
    rb"\$FL[23]": "an SPSS file. Save it there as CSV",
    rb"MATLAB \d|\x89HDF|\x93NUMPY": "a MATLAB, HDF5 or NumPy file. Export its table as CSV",
}


def marked_as(content: bytes, kinds: dict[bytes, Any]) -> Any:
    """Return the kind whose pattern a file starts with, if any."""
    return next((kind for start, kind in kinds.items() if re.match(start, content)), None)


class Sheet(NamedTuple):
    """Trimmed cells by line number, and what else a text file shows."""

    rows: dict[int, list[str]]
    separator: str | None = None
    widths: dict[int, int] = {}  # each line's cells, with the empty ones at its end
    texts: dict[int, str] = {}  # each line as it is written


def tidy(rows: Iterable[tuple[int, Iterable[object]]]) -> Sheet:
    """Trim each cell and drop empty ones at a row's end, counting towards the limit."""
    found, widths, cells = {}, {}, 0
    for line, row in rows:
        texts = ["" if c is None else str(c).strip().strip("\ufeff\u200b\x1a") for c in row]
        widths[line] = len(texts)
        cells += max(len(texts), 1)
        if cells > MAX_CELLS:
            raise too_large("too many cells")
        while texts and not texts[-1]:
            texts.pop()
        found[line] = texts
    return Sheet(found, widths=widths)


def code_page(content: bytes, options: ReadOptions) -> str:
    """Return the likeliest Windows code page. Only the names depend on it, never the numbers."""
    typed = [folded(name) for name in (options.response, *options.predictors) if not name.isascii()]
    foreign = b"\n".join(line for line in content[:100_000].splitlines() if not line.isascii())
    if typed:
        for page in CODE_PAGES:
            text = folded(foreign.decode(page, "replace"))
            if all(name in text for name in typed):
                return page
    if re.search(rb"[\x80-\xff]{4}", foreign):  # whole words, so not a Latin alphabet
        from charset_normalizer import from_bytes

        if best := from_bytes(foreign, cp_isolation=CODE_PAGES).best():
            return best.encoding
    return CODE_PAGES[0]


def decode(content: bytes, options: ReadOptions, notices: list[str]) -> str:
    """Return a file's text."""
    marked, start = marked_as(content, BYTE_ORDER_MARKS), content[:400]
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    encoding = options.encoding or marked
    try:
        text = content.decode(encoding or "utf-8")
    except (LookupError, UnicodeError) as error:
        if encoding:
            raise DataFileError(
                f"The file cannot be read as {encoding} ({error}). Give its --encoding."
            ) from None
        encoding = code_page(content, options)
        notices.append(
            f"The file is not UTF-8, and is read as {encoding}. If names look wrong, "
            "give --encoding."
        )
        text = content.decode(encoding, "replace")
    if "\0" in text:
        raise DataFileError("The file is not text, xlsx or Parquet. Save it as one of those.")
    return text


def split(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each record with the number of its last line."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        raise DataFileError(
            f"Line {reader.line_num} cannot be read ({error}). Is a quote left open?"
        ) from None


def find_separator(text: str) -> str:
    """Return the separator that cuts the first lines into the largest share of numbers."""

    def score(separator: str) -> float:
        total = 0.0
        for _, row in islice(split(text[:100_000], separator), SAMPLE_ROWS):
            cells = [cell.strip() for cell in row if cell.strip()]
            if len(cells) > 1:
                total += sum(map(is_number, cells)) / len(cells)
        return total

    scores = {separator: score(separator) for separator in "\t;,|"}
    best = max(scores, key=lambda separator: scores[separator])
    return best if scores[best] > score(" ") / 3 else " "  # spaces also stand within cells


def read_text(content: bytes, options: ReadOptions, notices: list[str]) -> Sheet:
    """Read delimited text."""
    text = decode(content, options, notices)
    declared = re.match(r'"?sep=(.)"?[\r\n]', text)  # Excel's hint
    separator = declared[1] if declared else find_separator(text)
    sheet = tidy(split(text, separator))
    for line, row in sheet.rows.items():
        if any(cell.count("\n") > 3 and separator in cell for cell in row):
            raise DataFileError(
                f"A quote that ends at line {line} swallows several rows. Close it where it opens."
            )
    texts = dict(enumerate(io.StringIO(text, newline=None), 1))
    return sheet._replace(separator=separator, texts=texts)


def mark_uncomputed(rows: dict[int, list[str]], stored: Any, formulas: Any) -> None:
    """Tell formulas that were saved without a value, as scripts write them, from empty cells."""
    formulas.reset_dimensions()
    is_first = True
    for line, row in enumerate(formulas.iter_rows(), 1):
        cells = rows[line]
        for i, cell in enumerate(row):
            is_empty = i >= len(cells) or not cells[i]
            if cell.data_type != "f" or not is_empty:
                continue
            if is_first and stored.cell(line, i + 1).data_type != "n":
                return  # a stored empty text: this file has its values
            is_first = False
            cells += [""] * (i + 1 - len(cells))
            cells[i] = UNCOMPUTED


def has_series(sheet: Any, response: str) -> bool:
    """Say whether a sheet names the response and has rows of numbers, as one of notes has not."""
    rows = [list(map(str, row)) for row in islice(sheet.values, SAMPLE_ROWS)]
    is_named = any(folded(cell) == folded(response) for row in rows for cell in row)
    return is_named and sum(any(map(is_number, row)) for row in rows) > 2


def sheet_to_read(sheets: dict[str, Any], options: ReadOptions) -> str:
    """Return the sheet that is asked for, the only one with the response, or else the longest."""
    if options.sheet:
        names = [name for name in sheets if folded(name) == folded(options.sheet)]
        if not names:
            raise DataFileError(
                f"There is no sheet {options.sheet!r}. {suggestion(options.sheet, sheets)}"
            )
    else:
        names = [name for name, sheet in sheets.items() if has_series(sheet, options.response)]
    if len(names) > 1:
        raise DataFileError(f"Sheets {names} all have the response. Choose one with --sheet.")
    if names:
        return names[0]
    return max(sheets, key=lambda name: len(list(islice(sheets[name].values, SAMPLE_ROWS))))


def read_workbook(content: bytes, options: ReadOptions, notices: list[str]) -> Sheet:
    """Read one sheet of an xlsx file."""
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 1e6:
            raise too_large(f"over {MAX_UNPACKED_MEGABYTES} MB when unpacked")
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        for sheet in sheets.values():
            sheet.reset_dimensions()  # some programs record a wrong size
        name = sheet_to_read(sheets, options)
        if len(sheets) > 1:
            notices.append(f"Reading the sheet {name!r}.")
        found = tidy(enumerate(sheets[name].values, 1))
        formulas = load_workbook(io.BytesIO(content), read_only=True)[name]
        mark_uncomputed(found.rows, sheets[name], formulas)
        return found


def from_frame(frame: pd.DataFrame) -> Sheet:
    """Return a frame's cells, with any index as the first column. The header is line 0."""
    if frame.index.name or not frame.index.equals(pd.RangeIndex(len(frame))):
        names = [name or "" for name in frame.index.names]
        frame = frame.reset_index(names=names, allow_duplicates=True)
    cells = frame.astype(object).where(frame.notna(), "NA").to_numpy()
    return tidy(enumerate([list(frame.columns), *cells]))


def read_cells(path: Path, options: ReadOptions, notices: list[str]) -> Sheet:
    """Read a file by what it holds, whatever its name ends in."""
    try:
        if (size := path.stat().st_size) > MAX_MEGABYTES * 1e6:
            raise too_large(f"{size / 1e6:,.0f} MB")
        with path.open("rb") as file:
            content = limited(file, "too many bytes")  # a pipe has no size
    except OSError as error:
        raise DataFileError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    try:
        content = unpacked(content, options, notices)
        if reader := marked_as(content, READERS):
            return from_frame(reader(io.BytesIO(content)))
        if content.startswith(b"PK\x03\x04"):
            return read_workbook(content, options, notices)
    except DataFileError:
        raise
    except Exception as error:  # each layer of these formats has errors of its own
        raise DataFileError(
            f"The file is damaged, or of a kind that tssdr does not read ({error}). "
            "Save it again as CSV, xlsx or Parquet."
        ) from None
    if what := marked_as(content, UNREAD):
        raise DataFileError(f"This is {what}.")
    return read_text(content, options, notices)
