"""A history of interest rates, with or without dates."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from actuproof.files.dates import spell_date
from actuproof.files.tables import Table, read_table
from numeric.errors import InputError

__all__ = ["RateSeries", "read_rates"]

_DATE_HEADERS = ("date", "observation date", "tanggal", "tgl", "period", "periode", "keterangan", "waktu")
_PART_HEADERS = {"year": ("year", "tahun"), "month": ("month", "bulan")}
_RATE_HEADERS = ("rate", "short rate", "interest rate", "suku bunga", "bi rate", "bunga", "interest", "r")
_COUNTER_HEADERS = ("no", "nomor", "number", "id", "index", "row", "t", "time", "#")
_DAYS_A_YEAR = 365.25
_USUAL_PERIODS = (1, 2, 3, 4, 6, 12, 24, 26, 52)


@dataclass(frozen=True)
class RateSeries:
    """Positive rates, oldest first, `dt` years apart."""

    name: str
    rates: np.ndarray
    dates: np.ndarray | None
    dt: float
    dt_from_dates: bool


def read_rates(
    path: str | Path, dt: float | None = None, *, column: str | None = None, day_first: bool | None = None
) -> RateSeries:
    """Read a rates file, with its dates in any order. `dt` defaults to the spacing of the dates."""
    known = [*_DATE_HEADERS, *_PART_HEADERS["year"], *_PART_HEADERS["month"], *_RATE_HEADERS]
    table = read_table(path, [*known, column] if column else known)
    dates, date_columns = _dates(table, day_first)
    rate_column = table.require(column) if column else _rate_column(table, date_columns)
    rates = table.rates(rate_column, percent_above=1)
    for index in np.flatnonzero(rates <= 0):
        cause = f"the rate {100 * rates[index]:g}% is not positive; the CIR model needs positive rates"
        table.complain(int(index), rate_column, cause)
    _check_units(table, rate_column, rates)
    if dates is None:
        if dt is None:
            raise InputError(f"{path}: it has no dates, so give the years between rates, as in --dt 1/12")
        return RateSeries(str(path), rates, None, dt, False)
    order = _chronological(table, dates, date_columns[0])
    rates, dates = rates[order], dates[order]
    spacing = _spacing(table, dates)
    return RateSeries(str(path), rates, dates, spacing if dt is None else dt, dt is None)


def _dates(table: Table, day_first: bool | None) -> tuple[np.ndarray | None, list[int]]:
    """The dates, if the table has any, and the columns that they come from."""
    year, month = (table.find(*headers) for headers in _PART_HEADERS.values())
    named = [column for name in _DATE_HEADERS if (column := table.find(name)) is not None]
    dated = [column for column in [*named, *range(len(table.headers))] if table.kind(column) == "date"]
    if not dated and year is not None and month is not None:
        days = []
        for index, parts in enumerate(zip(table.text(year), table.text(month), strict=True)):
            spelling = spell_date("-".join(parts))
            if spelling is None:
                table.complain(index, month, f"{' '.join(parts)!r} is not a year and a month")
            days.append(spelling and spelling.day_first)
        return np.array(days, dtype="datetime64[D]"), [month, year]
    # Years, 201607 and a spreadsheet's day numbers look like numbers, so they need a header that says so.
    for column in [*dated, *named, *(part for part in (year, month) if part is not None)]:
        if column in dated or spell_date(table.cells[column][0]):
            return table.dates(column, day_first=day_first), [column]
    for column in named:
        if table.kind(column) == "text":
            table.note("holds no dates; the first row is taken as oldest", column)
    return None, [column for column in (*named, year, month) if column is not None]


def _rate_column(table: Table, date_columns: list[int]) -> int:
    named = table.find(*_RATE_HEADERS)
    if named is not None:
        return named
    others = [column for column in range(len(table.headers)) if column not in date_columns]
    numeric = [column for column in others if table.kind(column) == "number" and not _counts(table, column)]
    if len(numeric) == 1 or len(others) == 1:
        return (numeric or others)[0]
    if not numeric:
        raise InputError(f"{table.name}: no column holds rates; head one 'rate'")
    choices = ", ".join(table.label(column) for column in numeric)
    raise InputError(f"{table.name}: the rates could be in column {choices}; choose one with --column")


def _counts(table: Table, column: int) -> bool:
    """Whether a column only numbers the rows or names their year."""
    if column in (table.find(*_COUNTER_HEADERS), *(table.find(*names) for names in _PART_HEADERS.values())):
        return True
    cells = table.text(column)
    return all(cell.isdecimal() for cell in cells) and set(np.diff([int(c) for c in cells])) in ({1}, {-1})


def _check_units(table: Table, column: int, rates: np.ndarray) -> None:
    """Catch percentages that lack their sign, which would be fitted as rates a hundred times too high."""
    if table.stated_scale(column) or table.has_unit(column).any():
        return
    typical = float(np.median(rates))
    for index in np.flatnonzero((rates > 1) & (rates > 10 * typical)):
        cause = (
            f"{rates[index]:g} is far above the usual {typical:g}; use one unit, and mark percentages with %"
        )
        table.complain(int(index), column, cause)
    if typical > 0.25:
        table.note(f"the rates are read as near {typical:.0%}; if {typical:g}% is meant, add % signs")


def _chronological(table: Table, dates: np.ndarray, column: int) -> np.ndarray:
    order = np.argsort(dates, kind="stable")
    for position in np.flatnonzero(np.diff(dates[order]).astype(int) == 0):
        first, second = order[position : position + 2]
        table.complain(int(second), column, f"{dates[second]} is also the date of row {table.rows[first]}")
    if len(set(np.diff(order))) > 1:
        table.note("the rows are not in order of date, and were sorted")
    return order


def _spacing(table: Table, dates: np.ndarray) -> float:
    """The usual years between dates. Monthly meetings on varying days are a twelfth of a year apart."""
    gaps = np.diff(dates).astype(int)
    if not gaps.size:
        raise InputError(f"{table.name}: too few points: it has one rate")
    typical = float(np.median(gaps))
    regular = gaps <= (5 if typical == 1 else 1.75 * typical)
    if not regular.all():
        widest = int(np.argmax(gaps))
        table.note(
            f"the dates are usually {typical:g} days apart, but {gaps[widest]} after {dates[widest]};"
            " every step is fitted as equally long"
        )
    if typical == 1:
        return 1 / 252 if np.is_busday(dates).all() else 1 / 365
    years = float(gaps[regular].mean()) / _DAYS_A_YEAR
    usual = [1 / periods for periods in _USUAL_PERIODS] + [max(1, round(years))]
    nearest = min(usual, key=lambda candidate: abs(candidate / years - 1))
    return nearest if abs(nearest / years - 1) < 0.1 else years
