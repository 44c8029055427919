"""Whatever forms a file combines, it gives the clean series or a refusal: never another series."""

import csv
import io
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd
from openpyxl import Workbook

from tssdr.errors import DataFileError
from tssdr.files.options import ReadOptions
from tssdr.files.series import read_series

ROWS = 36
MONTHS = pd.date_range("2011-01", periods=ROWS, freq="MS")
INDEXES = {
    "none": {},
    "dates": {"date": MONTHS.strftime("%F")},
    "dotted dates": {"Stichtag": MONTHS.strftime("%d.%m.%Y")},
    "months": {"Monat": MONTHS.strftime("%Ym%m")},
    "unnamed dates": {"": MONTHS.strftime("%F")},
    "years": {"year": range(1980, 1980 + ROWS)},
    "year and month": {"Year": MONTHS.year, "Month": MONTHS.month},
    "merged years": {"Year": MONTHS.year, "Month": MONTHS.month},
    "t": {"t": range(1, ROWS + 1)},
    "unnamed numbers": {"": range(ROWS)},
    "R's numbers": {"": range(1, ROWS + 1)},
    "R's dates": {"": MONTHS.strftime("%F")},
}
ORDERS = {
    "oldest first": lambda rng: np.arange(ROWS),
    "newest first": lambda rng: np.arange(ROWS)[::-1],
    "years newest first": lambda rng: np.arange(ROWS).reshape(-1, 12)[::-1].ravel(),
    "shuffled": lambda rng: rng.permutation(ROWS),
}
UNTITLED = {
    "numbers": lambda rng: rng.normal(2000, 100, ROWS).round(1),
    "counts": lambda rng: rng.integers(0, 9999, ROWS),
    "words": lambda rng: rng.choice(["ok", "revised"], ROWS),
    "a few words": lambda rng: rng.choice(["", "", "", "revised"], ROWS),
    "nothing": lambda rng: [""] * ROWS,
}
CAUSES = ("has numbers but no name", "but the header in line", "--keep-order")


class Form(NamedTuple):
    separator: str
    index: str
    order: str
    untitled: str | None
    trailing: str  # the lines that end with a separator
    is_quoted: bool
    has_title: bool
    has_units: bool
    has_total: bool
    is_appended: bool
    names_predictors: bool


def some_form(rng):
    def one_of(*values):
        return values[rng.integers(len(values))]

    index = one_of(*INDEXES)
    separator = one_of(",", ";", "\t", "|", " ", *([] if index.startswith("R") else ["xlsx"]))
    # Without an index nothing tells the order, or whether a second table goes on.
    order = "oldest first" if index == "none" else one_of("oldest first", *ORDERS)
    if (index, order) == ("merged years", "shuffled"):
        index = "year and month"
    is_appended = index != "none" and rng.random() < 0.2
    untitled = one_of(None, None, None, *UNTITLED)
    trailing = one_of("", "", "all", "data")
    if separator == " ":  # between spaces, no cell can be empty
        index = "year and month" if index == "merged years" else index
        untitled = None if untitled in ("a few words", "nothing") else untitled
    flags = (rng.random(4) < 0.3).tolist()
    return Form(
        separator, index, order, untitled, trailing, *flags, is_appended, rng.random() < 0.5
    )


def clean_series(rng):
    values = rng.normal([100, 20, 10], [10, 1, 5], (ROWS, 3)).round(rng.choice([0, 2]))
    frame = pd.DataFrame(values, columns=["y", "price", "temp"])
    return frame.astype(int) if (values % 1 == 0).all() else frame


def lines_of(clean, form, rng):
    """Return the rows of a file, and the positions of those that are data."""
    columns = [(name, list(values)) for name, values in INDEXES[form.index].items()]
    columns += [(name, clean[name].tolist()) for name in rng.permutation(clean.columns).tolist()]
    if form.untitled:
        first = 1 if form.index.startswith("R") else 0
        place = rng.choice([len(columns), rng.integers(first, len(columns) + 1)])
        columns.insert(place, ("", np.array(UNTITLED[form.untitled](rng)).tolist()))
    names = [name for name, _ in columns]
    data = [[values[i] for _, values in columns] for i in ORDERS[form.order](rng)]
    if form.index == "merged years":
        years = [row[names.index("Year")] for row in data]
        for row, year, above in zip(data[1:], years[1:], years, strict=False):
            row[names.index("Year")] = "" if year == above else year
    top = [["Monthly figures"], []] if form.has_title else []
    top.append(names[1:] if form.index.startswith("R") else names)
    if form.has_units:
        top.append(["EUR" if name in clean else "" for name in top[-1]])
    body = [*data[:24], *top, *data[24:]] if form.is_appended else data
    bottom = []
    if form.has_total and names[0] not in clean:
        bottom.append(["Total", *(clean[n].sum() if n in clean else "" for n in names[1:])])
    rows = [*top, *body, *bottom]
    return rows, {i for i, row in enumerate(rows) if any(row is line for line in data)}


def write(path, clean, form, rng):
    rows, data = lines_of(clean, form, rng)
    if form.separator == "xlsx":
        book = Workbook()
        for row in rows:
            book.active.append([None if cell == "" else cell for cell in row])
        book.save(path)
        return
    text, quoting = io.StringIO(), csv.QUOTE_NONNUMERIC if form.is_quoted else csv.QUOTE_MINIMAL
    for i, row in enumerate(rows):
        csv.writer(text, delimiter=form.separator, quoting=quoting, lineterminator="").writerow(row)
        has_trailing = form.trailing == "all" or (form.trailing == "data" and i in data)
        text.write(f"{form.separator}\n" if has_trailing else "\n")
    path.write_text(text.getvalue())


def outcome(path, seed):
    """Return the form that a seed draws, and what becomes of its file."""
    rng = np.random.default_rng(seed)
    form, clean = some_form(rng), clean_series(rng)
    write(path, clean, form, rng)
    options = ReadOptions("y", ["price", "temp"] if form.names_predictors else [])
    try:
        y, X, _ = read_series(path, options, [])
    except DataFileError as error:
        return form, str(error)
    found = pd.concat([y, X], axis=1)
    is_right = set(found) == set(clean) and np.array_equal(found[clean.columns], clean)
    return form, "read" if is_right else "MISREAD"


def is_beyond_doubt(form):
    """Say whether a file has nothing that a reader could ask about."""
    has_dates = form.index not in ("t", "years") and "numbers" not in form.index
    is_ordered = form.order == "oldest first" or (has_dates and form.order != "shuffled")
    if form.index.startswith("R"):  # only as R writes them
        return is_ordered and not form.untitled and not form.trailing
    return is_ordered and form.untitled in (None, "nothing") and form.separator != " "


def test_a_file_is_read_rightly_or_refused_with_its_cause(tmp_path):
    counts = Counter()
    for seed in range(400):
        form, result = outcome(tmp_path / "data", seed)
        if result != "read":
            assert any(cause in result for cause in CAUSES), (seed, form, result)
            assert not is_beyond_doubt(form), (seed, form, result)
        counts[result == "read"] += 1
    assert counts[True] > counts[False] > 0
