"""Time that is spread over several columns, or written as a number, and the names that tell it."""

import calendar
import re
from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from tssdr.files.dates import CLOCK, full_years, split_clock
from tssdr.files.header import folded
from tssdr.files.numbers import Numbers

UNITS = {
    "year": ("yr", "yy", "yyyy", "jahr", "année", "año"),
    "quarter": ("qtr",),
    "month": ("mo", "mm", "mon", "mnth", "monat", "mois", "mes", "period"),
    "week": ("wk",),
    "day": ("dd", "dy", "da", "tag", "jour"),
    "day of year": ("doy", "yday"),
    "hour": ("hh", "hr", "he", "hour ending", "hour of day", "time", "hhmm", "hrmn", "stunde"),
    "minute": ("mm", "mn", "min"),
    "second": ("ss", "sec"),
}
CLOCK_UNITS = {"hour": (3600, 24), "minute": (60, 60), "second": (1, 60)}  # seconds; the most
KINDS_OF_YEAR = "fiscal|financial|fy|water|crop|school|academic|calendar|epi|mmwr|iso"
DATE_WORDS = {"date", "datetime", "timestamp", "epoch", "unix", "datum", "fecha"}
JOINED_DATE = re.compile(r"([a-z]|obs|trade|trading)?date[a-z]{0,4}|timestamp|yearmon\w*")
TIME_WORDS = {"time", "year", "quarter", "month", "week", "day", "period", "when"}
TIME_WORDS |= {"yr", "jahr", "zeit"}
ROW_NAMES = {"#", "id", "index", "no", "no.", "nr", "obs", "row", "rownames", "t", "zeile"}
COUNTDOWN_WORDS = {"to", "left", "remaining", "until", "till", "ago", "before", "lead", "lag"}
MONTH_NUMBERS = {name.lower(): number for number, name in enumerate(calendar.month_abbr) if name}
EPOCHS = {  # the range of a column's values: their unit, their origin, and the words for that
    (30_000, 60_000): ("D", "1899-12-30", "a spreadsheet's day numbers"),
    (9e8, 1.9e9): ("s", "unix", "seconds since 1970"),
    (9e11, 1.9e12): ("ms", "unix", "milliseconds since 1970"),
}


class Clock(NamedTuple):
    """One way to tell each line's time."""

    columns: list[int]
    values: pd.Series  # these order the lines
    labels: pd.Series
    is_time: bool  # beyond doubt, so that the rows may be reordered by it


def words_of(name: str) -> set[str]:
    """Return a name's words, or none if it counts down to something."""
    words = set(re.findall(r"[^\W\d]+", folded(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))
    return set() if words & COUNTDOWN_WORDS else words


def says_date(name: str) -> bool:
    """Say whether a column of this name can hold nothing but time."""
    return bool(words_of(name) & DATE_WORDS or JOINED_DATE.fullmatch(folded(name)))


def is_index_name(name: str) -> bool:
    """Say whether a name is, as a whole, one for time or for row numbers."""
    return says_date(name) or folded(name) in TIME_WORDS | ROW_NAMES


def says_time(name: str) -> bool:
    """Say whether a name makes larger numbers later ones."""
    return is_index_name(name) or bool(words_of(name) & {*TIME_WORDS, "row", "obs"})


def is_part_of_time(name: str) -> bool:
    """Say whether a name may be that of a unit of time."""
    return says_time(name) or bool(unit_columns([name], [0]))


def serial_dates(values: pd.Series, name: str) -> tuple[pd.Series, str] | None:
    """Return the dates that a column's numbers count, if their size tells the origin."""
    for (low, high), (unit, origin, words) in EPOCHS.items():
        if says_date(name) and low < values.min() and values.max() < high and not values.hasnans:
            return pd.to_datetime(values, unit=unit, origin=origin).dt.round("ms"), words
    return None


def unit_columns(
    names: list[str], candidates: list[int], units: Iterable[str] = UNITS
) -> dict[str, int]:
    """Return the column of each unit. NOAA's first MM is the month, and its second the minute."""
    left = {column: folded(names[column]).lstrip("#") for column in candidates}
    found = {name: column for column, name in left.items() if name in units}
    for unit in units:
        for column, name in left.items():
            is_kind = re.fullmatch(rf"({KINDS_OF_YEAR}) ?{unit}", name)
            if (name in UNITS[unit] or is_kind) and column not in found.values():
                found.setdefault(unit, column)
    return found


def clock_seconds(cells: pd.Series) -> pd.Series | None:
    """Return the seconds since midnight, if every cell is a time of day."""
    if not all(CLOCK.fullmatch(f" {cell}".lower(), 1) for cell in cells):
        return None
    return cells.map(lambda cell: split_clock(f" {cell}")[1])


def with_clock(
    days: pd.Series, numbers: Numbers, candidates: list[int]
) -> tuple[pd.Series, list[int]]:
    """Add the time of day to dates that repeat. Returns the columns that gave it too."""
    table, used = numbers.table, []
    units = unit_columns(table.names, candidates, CLOCK_UNITS)
    for column in candidates if days.duplicated().any() else ():
        if (seconds := clock_seconds(table.cells[column])) is not None:
            return days + pd.to_timedelta(seconds, "s"), [column]
    for unit, (size, most) in CLOCK_UNITS.items():
        if unit not in units or not days.duplicated().any():
            continue
        values = numbers.values[units[unit]]
        if unit == "hour" and values.max() > most and (values % 100 < 60).all():
            values = values // 100 + values % 100 / 60  # 1330 is half past one
        elif unit == "hour" and values.max() < 1:
            values = values * 24  # a spreadsheet's share of a day
        if values.between(0, most).all():
            days = days + pd.to_timedelta((values * size).round(3), "s")
            used.append(units[unit])
    return days, used


def calendar_dates(numbers: Numbers, candidates: list[int]) -> Clock | None:
    """Read separate columns for year, month and so on. A fiscal year is no ground for sorting."""
    table = numbers.table
    units = unit_columns(table.names, candidates)
    if "year" not in units:
        return None
    parts = {unit: numbers.values[column] for unit, column in units.items()}
    for unit in parts.keys() & {"month", "quarter"}:  # also as Jan, M01 or Q1
        text = table.cells[units[unit]].str.lower()
        coded = pd.to_numeric(text.str.removeprefix(unit[0]), errors="coerce")
        parts[unit] = parts[unit].fillna(text.str[:3].map(MONTH_NUMBERS)).fillna(coded)
    year = full_years(parts["year"]) if parts["year"].max() < 100 else parts["year"]

    is_fiscal = folded(table.names[units["year"]]).lstrip("#") not in ("year", *UNITS["year"])

    def numbered(unit: str, form: str, end: str = "") -> pd.Series:
        texts = year.map("{:.0f}-".format) + parts[unit].map("{:.0f}".format) + end
        return pd.to_datetime(texts, format=form, errors="coerce")

    has_day = parts.keys() >= {"month", "day"}
    if "day of year" in parts and not has_day:
        days = numbered("day of year", "%Y-%j")
    elif "week" in parts and not has_day:
        days = numbered("week", "%G-%V-%u", "-1")
        if not (days.dt.isocalendar().week == parts["week"]).fillna(False).all():  # not ISO's weeks
            since = 7 * (parts["week"] - min(parts["week"].min(), 1)).where(parts["week"] <= 53)
            new_year = pd.to_datetime(year.map("{:.0f}".format), format="%Y", errors="coerce")
            days = new_year + pd.to_timedelta(since.clip(upper=364), "D")
    elif "month" in parts or "quarter" in parts:
        month = parts["month"] if "month" in parts else 3 * parts["quarter"] - 2
        for first in month[year.diff() > 0][:1] if is_fiscal else ():  # named for its end
            year = year - (month >= first) * (first > 1)
        fields = {"year": year, "month": month, "day": parts.get("day", 1)}
        days = pd.to_datetime(pd.DataFrame(fields), errors="coerce")
    else:
        return None
    if days.hasnans:
        return None
    dated = [column for unit, column in units.items() if unit not in CLOCK_UNITS]
    dates, clocks = with_clock(days, numbers, [c for c in candidates if c not in dated])
    # Short names such as min count only beside an hour that was needed.
    rest = [c for unit, c in units.items() if clocks or folded(table.names[c]) == unit]
    dates = dates.rename("date")
    return Clock([*dated, *clocks, *rest], dates, dates, not is_fiscal)
