"""The tables by age that a defined-benefit plan may name: its service table, and its salary scale."""

from pathlib import Path
from typing import Any

import numpy as np

from actuproof.files.tables import Table, header_key, read_table
from numeric.errors import InputError
from numeric.pensions import check_whole
from numeric.valuation import SalaryScale, ServiceTable

__all__ = ["read_salary_scale", "read_service_table"]

_AGES = ("age", "x", "usia", "umur")
_IN_SERVICE = ("lx", "lx(T)", "l", "in service", "members", "active", "aktif")
_EXITS = {
    "deaths": ("m", "deaths", "death", "mortality", "meninggal", "kematian"),
    "withdrawals": ("t", "withdrawals", "withdrawal", "terminations", "termination", "mengundurkan diri"),
    "disablements": ("d", "disablements", "disablement", "disabilities", "disability", "cacat"),
    "retirements": ("r", "retirements", "retirement", "pensiun"),
}
_SCALE = ("scale", "salary scale", "merit", "index", "sx", "skala", "skala gaji", "indeks")


def _by_age(table: Table) -> tuple[int, Any]:
    """The first age, and the order of the rows that makes the ages run up by one."""
    column = table.require(*_AGES)
    ages = table.numbers(column, small=True)
    order = np.argsort(ages, kind="stable")
    for before, index in zip(order, order[1:], strict=False):
        if ages[index] != ages[before] + 1:
            table.complain(index, column, f"age {ages[index]:g} follows {ages[before]:g}; give each age once")
    return check_whole(f"{table.name}: the first age", ages[order[0]]), order


def _exit_column(table: Table, letter: str, names: tuple[str, ...]) -> int | None:
    """A cause's column, by word or by symbol. `dx(T)`, the total, differs from `dx(t)` only in case."""
    mark, *words = names
    for column, header in enumerate(table.headers):
        if header_key(header) in (f"{letter}x{mark}", f"{letter}{mark}") and "T" not in header[1:]:
            return column
    return table.find(*words, *(f"{word} rate" for word in words), *(f"{letter} {word}" for word in words))


def read_service_table(path: Path) -> ServiceTable:
    """Ages with `lx` and any exits by cause, as counts; or, without `lx`, the yearly rate of each cause."""
    table = read_table(
        path, [*_AGES, *_IN_SERVICE, *(name for names in _EXITS.values() for name in names[1:])]
    )
    start, order = _by_age(table)
    lx = table.find(*_IN_SERVICE)
    found = {cause: _exit_column(table, "q" if lx is None else "d", names) for cause, names in _EXITS.items()}
    columns = {cause: column for cause, column in found.items() if column is not None}
    if lx is not None:
        exits = {cause: np.nan_to_num(table.numbers(k, blank_ok=True))[order] for cause, k in columns.items()}
        counts = {cause: column.tolist() for cause, column in exits.items()}
        return ServiceTable.from_counts(start, table.numbers(lx)[order].tolist(), counts, str(path))
    # A cause that went unrecognised would be lost without trace, and raise every value.
    strays = [k for k in range(len(table.headers)) if k not in (*columns.values(), table.find(*_AGES))]
    if not columns or any(table.kind(k) == "number" for k in strays):
        raise InputError(f"{path}: give a column lx, or only the age and rates headed {', '.join(_EXITS)}")
    rates = {
        cause: np.nan_to_num(table.rates(k, blank_ok=True))[order].tolist() for cause, k in columns.items()
    }
    return ServiceTable.from_rates(start, rates, str(path))


def read_salary_scale(path: Path) -> SalaryScale:
    table = read_table(path, [*_AGES, *_SCALE])
    start, order = _by_age(table)
    index = table.numbers(table.require(*_SCALE), small=True)
    return SalaryScale(start, tuple(index[order].tolist()), str(path))
