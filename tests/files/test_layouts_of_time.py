"""Files in blocks, appended, merged or with a name short, and those that only look so."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from test_series import CLEAN, DAYS, indexed, read

from tssdr.cli.main import main
from tssdr.errors import DataFileError

MONTHS = pd.date_range("2015-10", periods=40, freq="MS")
DATED = CLEAN.set_axis(MONTHS.rename("date"))
pytestmark = pytest.mark.usefixtures("here")


def assert_clean(folder, content, notice="", **options):
    frame, notices = read(folder, content, **options)
    assert_array_equal(frame, CLEAN)
    assert notice in notices


def as_xlsx(frame, **options):
    def write(path):
        with path.open("wb") as file:
            frame.to_excel(file, engine="openpyxl", **options)

    return write


def printed(content, capsys, *flags, command="forecast"):
    Path("data.csv").write_text(content)
    quick = ["--lags", "1", "--method", "tsir", "--slices", "2"]
    quick += ["--test-size", "10"] if command == "forecast" else []
    assert main([command, "data.csv", "--response", "y", *quick, *flags]) == 0
    return capsys.readouterr()


@pytest.mark.parametrize("write", [pd.DataFrame.to_csv, as_xlsx])
def test_an_untitled_last_column_shifts_no_name(here, write):
    numbers, words = (write(DATED.assign(**{"": cells})) for cells in (CLEAN["x1"].array, "ok"))
    with pytest.raises(DataFileError, match="Column 7 has numbers but no name"):
        read(here, numbers)
    assert_clean(here, numbers, predictors=list(CLEAN)[1:])
    assert_clean(here, words)


@pytest.mark.parametrize("quoting", [0, 2])
@pytest.mark.parametrize(("labels", "name"), [(MONTHS, "date"), (range(40), "t")])
def test_nor_does_one_that_the_header_leaves_no_room_for(here, labels, name, quoting):
    header, rows = indexed(labels, name, quoting=quoting).split("\n", 1)
    with pytest.raises(DataFileError, match="Line 2 has 7 cells, but the header in line 1 names 6"):
        read(here, header + "\n" + rows.replace("\n", ",7.5\n"))


@pytest.mark.parametrize("quoting", [0, 2])
@pytest.mark.parametrize(
    "time", [{}, {"t": range(40)}, {"date": MONTHS}, {"year": MONTHS.year, "month": MONTHS.month}]
)
def test_rs_own_files_read_with_a_notice(here, time, quoting):
    frame = pd.DataFrame(time).join(CLEAN, how="right").rename(index=lambda i: str(i + 1))
    assert_clean(here, frame.to_csv(sep=" ", index_label=False, quoting=quoting), "R's row names")


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("key", [MONTHS.year, MONTHS.year > 2016])
def test_blocks_that_run_against_their_rows_are_sorted(here, key, step):
    blocks = pd.concat([block for _, block in DATED.groupby(key)][::-1])
    assert_clean(here, blocks[::step].to_csv(), "in blocks")


@pytest.mark.parametrize(("rows", "years"), [(slice(2), 10), (slice(38, None), -10)])
def test_a_mistyped_year_at_either_end_is_no_block(here, rows, years):
    dates = MONTHS.to_series()
    dates.iloc[rows] += pd.DateOffset(years=years)
    with pytest.raises(DataFileError, match="out of order"):
        read(here, indexed(dates))


def test_a_flag_that_contradicts_the_dates_gets_a_notice(here):
    blocks = DATED.iloc[np.argsort(-MONTHS.year, kind="stable")].to_csv()
    assert "runs backwards by 'date', in 35 of 39 steps" in read(here, blocks, newest_first=True)[1]
    assert "in 39 of 39 steps" in read(here, DATED[::-1].to_csv(), keep_order=True)[1]
    assert "backwards" not in read(here, DATED.to_csv(), keep_order=True)[1]


@pytest.mark.parametrize("name", ["t", "obs", "step"])
def test_two_indexes_that_disagree_are_a_question(here, name):
    text = CLEAN.assign(**{name: range(40)})[::-1].reset_index(drop=True).to_csv()
    with pytest.raises(DataFileError, match=r"Two indexes disagree.*--index.*--newest-first"):
        read(here, text)
    assert_clean(here, text, newest_first=True)
    assert_clean(here, text, index=name)


def test_dates_overrule_a_counter_but_not_other_dates(here):
    assert_clean(here, DATED.assign(t=range(40, 0, -1)).to_csv(), "runs the other way")
    with pytest.raises(DataFileError, match="Two indexes disagree"):
        read(here, DATED.assign(other=DAYS[::-1]).to_csv())


def test_a_shuffled_counter_is_a_question_and_no_predictor(here):
    with pytest.raises(DataFileError, match="out of order"):
        read(here, CLEAN.assign(t=range(40)).sample(frac=1, random_state=0).to_csv(index=False))


@pytest.mark.parametrize(
    "parts",
    [
        [DATED[:25], DATED[25:]],
        [DATED[:25], DATED[20:39], DATED[39:]],
        [DATED[25:], DATED[:0], DATED[:25]],
        [DATED[:25][::-1], DATED[25:][::-1]],
    ],
    ids=["two", "overlapping", "newest first", "each newest first"],
)
@pytest.mark.parametrize("title", ["", "Export from our database\n\n"])
def test_appended_exports_are_one_table(here, parts, title):
    assert_clean(here, "".join(title + part.to_csv() for part in parts), "one table")


def test_a_table_with_the_same_dates_is_a_second_one_and_a_revision_a_question(here):
    assert_clean(here, DATED.to_csv() + (DATED + 1).to_csv(), "as a second table")
    with pytest.raises(DataFileError, match="have the same 'date'"):
        read(here, DATED[:25].to_csv() + (DATED[24:] + 1).to_csv())


@pytest.mark.parametrize("form", ["csv", "upper case", "xlsx", "parquet", "feather"])
def test_true_and_false_are_1_and_0(here, form):
    frame = CLEAN.assign(y=CLEAN["y"] > 0, promo=CLEAN["x3"] > 0)
    text = frame.to_csv(index=False)
    forms = {"csv": text, "upper case": text.replace("True", "TRUE").replace("False", "FALSE")}
    forms |= {"xlsx": as_xlsx(frame), "parquet": frame.to_parquet, "feather": frame.to_feather}
    assert_array_equal(read(here, forms[form])[0], frame.astype(float))


def test_a_false_among_measurements_is_refused(here):
    frame = CLEAN.astype(object)
    frame.loc[5, "x2"] = False
    with pytest.raises(DataFileError, match="Line 7, column 'x2': 'False' is not a finite number"):
        read(here, frame.to_csv(index=False))


HOURS = pd.date_range("2020-12-31 05:00", periods=40, freq="h")


@pytest.mark.parametrize(
    ("levels", "times"),
    [
        ({"Year": MONTHS.year, "Month": MONTHS.month}, MONTHS),
        ({"site": ["north"] * 40, "Year": MONTHS.year, "Month": MONTHS.strftime("%b")}, MONTHS),
        ({"date": HOURS.date, "hour": HOURS.hour}, HOURS),
    ],
)
def test_merged_cells_in_the_index(here, levels, times):
    content = as_xlsx(CLEAN.set_axis(pd.MultiIndex.from_frame(pd.DataFrame(levels))))
    assert_clean(here, content, "as if merged")
    assert_clean(here, content, keep_order=True)
    assert list(read(here, content)[0].index) == list(times)


@pytest.mark.parametrize(("name", "first"), [("gdp", 1), ("gdp", "NA"), ("response time", 1)])
def test_a_sparse_measurement_is_not_taken_for_merged(here, name, first):
    sparse = CLEAN["x1"][::3].astype(object).mask(CLEAN.index[::3] == 0, first).to_frame(name)
    with pytest.raises(ValueError, match=f"Values are missing: '{name}'"):
        read(here, sparse.join(CLEAN, how="right").to_csv(index=False))


def test_a_month_is_no_predictor_where_its_year_is_flawed(here):
    flawed = CLEAN.assign(Year=MONTHS.year.where(MONTHS[7] != MONTHS), Month=MONTHS.month)
    assert_clean(here, flawed.to_csv(index=False), keep_order=True)


@pytest.mark.parametrize(
    ("rows", "command", "words"),
    [
        (slice(28, None), "forecast", "'x2' ends at 2018-01-01, before the test period does"),
        (slice(28, None), "fit", "'x2' ends at 2018-01-01, before 'y' does"),
        (slice(30, 39), "forecast", "'x2' is missing in 9 rows of the test period"),
        (slice(33, 35), "forecast", ""),
    ],
)
def test_a_frozen_predictor_is_named(capsys, rows, command, words):
    frame = DATED.copy()
    frame.iloc[rows, 2] = np.nan
    _, err = printed(frame.to_csv(), capsys, "--fill", "previous", command=command)
    assert words in err
    assert ("cannot help" in err) == bool(words)


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        (DATED[::-1].to_csv(), [], "The next value is the one after 2019-01-01,"),
        (DATED.to_csv(), ["--keep-order", "--horizon", "2"], "is 2 steps after 2019-01-01,"),
        (indexed(range(1961, 2001), "year"), [], "the one after year 2000,"),
        (CLEAN.to_csv(), [], ""),
    ],
)
def test_the_next_value_says_for_when(capsys, content, flags, words):
    out, _ = printed(content, capsys, *flags)
    assert words in out
    assert ("the last row used" in out) == bool(words)


@pytest.mark.parametrize(
    ("command", "flags"), [("fit", []), ("forecast", []), ("fit", ["--newest-first"])]
)
def test_the_command_line_names_a_gap_once(capsys, command, flags):
    content = DATED.drop(MONTHS[9])[::-1].to_csv()
    out, _ = printed(content, capsys, "--json", *flags, command=command)
    assert sum("gap(s)" in notice for notice in json.loads(out)["notices"]) == 1
