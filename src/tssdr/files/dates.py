"""Reading a column of dates."""

import re
import warnings

import pandas as pd
from pandas.tseries.api import guess_datetime_format

from tssdr.errors import DataFileError

SAMPLE_ROWS = 20
TIME_OF_DAY = r"\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[AaPp][Mm])?"
NAMED_MONTHS = (
    "%d-%b-%y",
    "%d %b %y",
    "%b-%y",
    "%b %y",
    "%b-%Y",
    "%b %Y",
    "%B %Y",
    "%Y %b",
    "%m/%Y",
    "%YM%m",
)


def formats_for(text: str) -> list[str]:
    """Return the formats that a cell might be written in."""
    if re.fullmatch(r"(1[6-9]|2[01])\d\d(\d\d){1,2}|(19|20)\d{10}(\d\d)?", text):
        return [{6: "%Y%m", 8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}[len(text)]]
    if re.fullmatch(r"[-+]?[\d\s]*[.,]?\d*(e[-+]?\d+)?", text, re.IGNORECASE) or not re.search(
        r"\d", text
    ):
        return []
    if re.match(r"\d{4}-\d\d(-\d\d|$)", text):
        return ["ISO8601"]
    if found := re.fullmatch(rf"\d\d?([/.-])\d\d?\1(\d\d|\d{{4}})( {TIME_OF_DAY})?", text):
        mark, year = found[1], "%Y" if len(found[2]) == 4 else "%y"
        clock = ""
        if found[3]:
            clock = (
                f" {'%I' if found[6] else '%H'}:%M{':%S' * bool(found[4])}{'.%f' * bool(found[5])}"
            )
            clock += re.sub(r"\w+", "%p", found[6] or "")
        orders = [("%d", "%m")] if mark == "." else [("%d", "%m"), ("%m", "%d")]
        return [mark.join([*order, year]) + clock for order in orders]
    with warnings.catch_warnings(action="ignore"):
        return [*filter(None, [guess_datetime_format(text)]), *NAMED_MONTHS]


def parsed(cells: pd.Series, form: str) -> pd.Series:
    """Return the dates, with NaT where a cell does not fit. Times with an offset become UTC."""
    try:
        return pd.to_datetime(cells, format=form, errors="coerce", utc=True).dt.tz_localize(None)
    except (ValueError, re.error) as error:
        raise DataFileError(
            f"{form!r} is not a date format ({error}). Write it like %d/%m/%Y."
        ) from None


def quarters_as_months(cells: pd.Series) -> pd.Series:
    """Rewrite 2020Q2 and Q2 2020 as 2020-04."""
    cells = cells.str.replace(r"^[Qq]([1-4])[ /-]?(\d{4})$", r"\2Q\1", regex=True)
    for quarter in range(1, 5):
        cells = cells.str.replace(
            rf"^(\d{{4}})[ :/-]?[Qq]{quarter}$", rf"\1-{3 * quarter - 2:02}", regex=True
        )
    return cells


def is_ordered(values: pd.Series) -> bool:
    """Say whether the values only rise or only fall."""
    return values.is_monotonic_increasing or values.is_monotonic_decreasing


def read_dates(
    cells: pd.Series, title: str, form: str | None, notices: list[str]
) -> pd.Series | None:
    """Return a column's dates, or None if most of it is something else."""
    written, cells = cells, cells if form else quarters_as_months(cells)
    sample = cells.iloc[:: max(1, len(cells) // SAMPLE_ROWS)]
    forms = [form] if form else dict.fromkeys(f for text in sample for f in formats_for(text))
    readings = {f: parsed(cells, f) for f in forms if parsed(sample, f).notna().mean() > 0.3}
    most = max((dates.count() for dates in readings.values()), default=0)
    readings = {f: dates for f, dates in readings.items() if dates.count() == most}
    if most <= len(cells) / 2:
        return None
    dates = next(iter(readings.values()))
    # Volumes can look like YYYYMMDD, but seldom all of them.
    if cells.str.isdigit().all() and most < len(cells) and not is_ordered(dates.dropna()):
        return None
    if most < len(cells):
        line = dates.index[dates.isna()][0]
        raise DataFileError(
            f"Line {line}, {title}: {written[line]!r} is not a date like the others. "
            "Correct it, or give --date-format."
        )
    if all(other.equals(dates) for other in readings.values()):
        return dates

    ordered = {f: d for f, d in readings.items() if is_ordered(d)}
    if not ordered:
        raise DataFileError(
            f"In {title}, {written.iloc[0]!r} may have the day or the month first, and the rows' "
            f"order depends on it. Give --date-format, one of: {', '.join(readings)}."
        )
    form = min(ordered, key=lambda f: ordered[f].diff().std())
    notices.append(
        f"Dates in {title} are read as {form}, which spaces them most evenly; see --date-format."
    )
    return ordered[form]
