"""A history of asset returns: a row for each period, and a column for each asset."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from actuproof.files.columns import Table, header_keys
from actuproof.files.tables import read_table
from numeric.errors import InputError

__all__ = ["UNITS", "History", "read_returns"]

UNITS = ("net", "percent", "gross", "prices")
_LABELS = (
    *("date", "year", "month", "quarter", "week", "day", "period", "time", "no", "id"),
    *("tanggal", "tahun", "bulan", "kuartal", "periode", "waktu", "nomor"),
)


@dataclass(frozen=True)
class History:
    """Gross returns with the reference asset first, and gross salary growth if a column gave it."""

    names: list[str]
    returns: NDArray[np.float64]
    salary_growth: NDArray[np.float64] | None
    unit: str


def read_returns(
    path: str | Path, *, reference: str | None = None, salary: str | None = None, unit: str | None = None
) -> History:
    """Read every column but dates and row labels. The reference asset is the first unless it is named."""
    table = read_table(path, [*_LABELS, *filter(None, (reference, salary))])
    wage = None if salary is None else table.require(salary)
    labels = [column for column in range(len(table.headers)) if _is_label(table, column)]
    assets = [column for column in range(len(table.headers)) if column not in (*labels, wage)]
    if reference is not None:
        first = table.require(reference)
        if first == wage:
            raise InputError(f"{path}: the column {reference!r} cannot be both the reference and the salary")
        assets = [first, *(column for column in assets if column != first)]
    if len(assets) < 2:
        raise InputError(f"{path}: {len(assets)} column of returns; a frontier needs at least two assets")
    columns = assets if wage is None else [*assets, wage]
    unit = unit or _guess_unit(table, columns)
    gross = np.column_stack([_gross(table, column, unit) for column in columns])
    if unit == "prices":
        gross = gross[_oldest_first(table, labels)]
        gross = gross[1:] / gross[:-1]
    names = [table.headers[column] or f"column {column + 1}" for column in assets]
    return History(names, gross[:, : len(assets)], None if wage is None else gross[:, -1], unit)


def _is_label(table: Table, column: int) -> bool:
    kind = table.kind(column)
    if not set(header_keys(table.headers[column])).isdisjoint(_LABELS) or kind == "date":
        return True
    if kind == "number":  # under any other header, only a running count is a label
        values = table.numbers(column, blank_ok=True, small=True)
        return len(values) > 2 and values[0].is_integer() and set(np.diff(values)) in ({1}, {-1})
    if column > 0:
        table.note("was left out, since it does not hold numbers", column)
    return True


def _states_unit(table: Table, column: int) -> bool:
    return table.stated_scale(column) is not None or bool(table.has_unit(column).any())


def _guess_unit(table: Table, columns: list[int]) -> str:
    """Net returns lie about 0 and gross returns about 1. Anything else must be declared."""
    bare = [table.numbers(column, small=True) for column in columns if not _states_unit(table, column)]
    if all(values.min() >= -1 and np.median(np.abs(values)) < 0.4 for values in bare):
        return "net"
    if len(bare) == len(columns) and all(_looks_gross(values) for values in bare):
        return "gross"
    raise InputError(
        f"{table.name}: the numbers could be percentages or prices; "
        f'say which with returns_are = "percent" or "prices" (or "net", "gross") under [market]'
    )


def _looks_gross(values: NDArray[np.float64]) -> bool:
    return bool(values.min() >= 0 and 0.8 < np.median(values) < 1.4)


def _gross(table: Table, column: int, unit: str) -> NDArray[np.float64]:
    if unit == "prices":
        values = table.numbers(column)
        faulty, cause = values <= 0, "a price must be positive"
    else:
        scale = 100 if unit == "percent" and not _states_unit(table, column) else 1
        values = table.rates(column) / scale + (unit != "gross")
        faulty, cause = values < 0, "this return loses more than everything"
    for index in np.flatnonzero(faulty):
        table.complain(int(index), column, cause)
    return values


def _oldest_first(table: Table, labels: list[int]) -> NDArray[np.intp]:
    """Only prices depend on the order of the rows."""
    for column in labels:
        if table.kind(column) == "date":
            return np.argsort(table.dates(column, has_option=False), kind="stable")
    for column in labels:
        if table.kind(column) == "number":
            return np.argsort(table.numbers(column), kind="stable")
    table.note("no dates; the first row was taken as the oldest")
    return np.arange(len(table))
