"""What `--mortality` means: a built-in name, a law, or a table in a file."""

import os
import re
import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from actuproof.files.columns import Table, header_key, header_keys
from actuproof.files.grid import sheet_titles
from actuproof.files.select import consecutive, is_select, read_select
from actuproof.files.tables import read_table
from actuproof.files.text import FileNote
from actuproof.files.xtbml import is_xml, read_xtbml
from numeric.errors import InputError
from numeric.mortality import Fractional, LifeTable, Mortality, SelectTable, is_named, named

__all__ = ["load_mortality"]

_AGES = (
    "age",
    "x",
    "usia",
    "umur",
    "ages",
    "age x",
    "usia x",
    "umur x",
    "attained age",
    "exact age",
    "issue age",
)
_QUANTITIES = {  # in order of preference, when a table has several
    "q": (
        "qx",
        "q",
        "1qx",
        "nqx",
        "mortality rate",
        "probability of death",
        "death probability",
        "mortality",
    ),
    "l": ("lx", "l", "survivors", "lives", "number of lives", "number surviving"),
    "p": ("px", "p", "1px", "survival probability"),
}
_SEXES = (
    {"male", "males", "m", "men", "pria", "lakilaki", "laki", "l"},
    {"female", "females", "f", "women", "wanita", "perempuan", "p", "w"},
)
_KNOWN = (*_AGES, *(name for names in _QUANTITIES.values() for name in names))


def load_mortality(
    spec: str | Path | Mortality | SelectTable,
    fractional: Fractional = "udd",
    *,
    folder: str | Path | None = None,
) -> Mortality | SelectTable:
    """A built-in name, a law, or a file of qx, lx or px, which is looked for from `folder`.

    `FILE:PART` picks a column, a sex, a sheet or one of an XTbML file's tables.
    """
    if isinstance(spec, Mortality | SelectTable):
        return spec
    if not isinstance(spec, str | os.PathLike):
        raise InputError(f"mortality is a name, a law or a file's name, not {spec!r}")
    text = os.fspath(spec).strip()
    if isinstance(spec, str) and is_named(text):
        return named(text, fractional)
    path, part = _locate(text, Path(folder or ""))
    if isinstance(spec, str) and not os.path.isfile(path) and not re.search(r"[/\\]|\.[a-zA-Z]{2,4}\b", text):
        return named(text, fractional)  # refuses, with the nearest name
    table = read_xtbml(path, part, fractional) if is_xml(path) else _read_columns(path, part, fractional)
    _note_early_end(table.ultimate if isinstance(table, SelectTable) else table)
    return table


def _note_early_end(table: LifeTable) -> None:
    share = float(table.survival(table.first_age, table.last_age - table.first_age))
    if share > 0.05 and len(table.qx) > 10:
        message = (
            f"{table.name} ends at age {table.last_age} with {share:.0%} alive, who all die in that year"
        )
        warnings.warn(message, FileNote, stacklevel=3)


def _locate(text: str, folder: Path) -> tuple[Path, str | None]:
    name, colon, part = text.rpartition(":")
    whole = folder / os.path.expanduser(text)
    if colon and len(name) > 1 and not os.path.exists(whole):
        return folder / os.path.expanduser(name), part.strip()
    return whole, None


def _words(header: str) -> set[str]:
    return {header_key(word) for word in re.split(r"[^\w]+|_", header)} | set(header_keys(header))


def _quantity(header: str) -> str | None:
    """Whether a header names q, l or p: alone, or beside another word as in `qx_male`."""
    for quantity, names in _QUANTITIES.items():
        if set(header_keys(header)) & set(map(header_key, names)):
            return quantity
    joined = re.sub(r"\b([qlp])[_ (]+x\b", r"\1x", header.casefold().replace("_", " "))
    return next((quantity for quantity in _QUANTITIES if f"{quantity}x" in _words(joined)), None)


def _choose_column(table: Table, age: int, part: str | None) -> tuple[int, str | None]:
    """The column to read, and which quantity its header says that it holds."""
    columns = [k for k in range(len(table.headers)) if k != age and table.kind(k) != "blank"]
    if table.find("Tx") is not None or sum(_quantity(table.headers[k]) == "l" for k in columns) > 1:
        # Beside Tx or lx, a capital L is the years lived.
        columns = [k for k in columns if not re.fullmatch(r"n?L[_ (]*x\)?", table.headers[k])]
    labelled = {k: _quantity(table.headers[k]) for k in columns}
    if {"l", "p"} == {header_key(table.headers[k]) for k in columns}:  # laki-laki and perempuan
        labelled = dict.fromkeys(columns)
    if part is not None:
        names = next((sex for sex in _SEXES if header_key(part) in sex), {header_key(part)})
        exact = [k for k in columns if header_key(part) in header_keys(table.headers[k])]
        columns = exact or [k for k in columns if (names - {"l", "p"}) & _words(table.headers[k])]
        if not columns:
            table.require(part)
    for quantity in _QUANTITIES:
        if preferred := [k for k in columns if labelled[k] == quantity]:
            columns = preferred
            break
    else:
        columns = [k for k in columns if table.kind(k) == "number"]
    if not columns:
        if not any(map(_quantity, table.headers)):
            table.require("qx", "lx")
        raise InputError(f"{table.name}: the column of qx or lx is empty")
    if len(columns) > 1:
        raise InputError(
            f"{table.name}: the columns {', '.join(map(table.label, columns))} could each be the mortality; "
            f"pick one, as in {table.name}:{table.headers[columns[0]] or 'HEADER'}"
        )
    return columns[0], labelled[columns[0]]


def _read_columns(path: Path, part: str | None, fractional: Fractional) -> LifeTable | SelectTable:
    sheet = part if part and header_key(part) in map(header_key, sheet_titles(path)) else None
    table, part = read_table(path, _KNOWN, sheet=sheet), None if sheet else part
    if is_select(table):
        age = table.find(*_AGES) or 0
        select = read_select(table, _ages(table, age), age, fractional)
        if part is not None and not part.lower().startswith("ult"):
            raise InputError(f"{table.name}: the only part of a select table that can be picked is :ultimate")
        return select.ultimate if part else select
    if any(table.headers):
        age = table.require(*_AGES)
    elif len(table.headers) == 2:
        age = 0
    else:
        raise InputError(f"{table.name}: the table has no header row; head its columns age and qx, or lx")
    column, quantity = _choose_column(table, age, part)
    quantity = quantity or _recognise(table, column)
    values = table.numbers(column, blank_ok=True) if quantity == "l" else table.rates(column, blank_ok=True)
    start, order = _age_order(table, age, column, values)
    if quantity == "l":
        return LifeTable.from_lx(start, values[order], fractional, table.name)
    rates = _as_probabilities(table, column, values, order)
    rates = rates if quantity == "q" else 1 - rates
    life = LifeTable.from_qx(start, rates, fractional, table.name)
    if (rates[len(life.qx) :] % 1).any():  # padding with 0 or 1 is usual
        table.note(f"leaves nobody alive after age {life.last_age}; its later rates were not used", column)
    return life


def _recognise(table: Table, column: int) -> str:
    """What a column headed `male`, or not at all, holds: survivors never rise, and rates do."""
    header = table.headers[column]
    if header and not (_words(header) & set.union(*_SEXES, {"rate", "rates", "unisex"})):
        raise InputError(f"{table.name}: it is not clear what {header!r} holds; head the column qx or lx")
    values = table.numbers(column, blank_ok=True, small=True)
    values = values[~np.isnan(values)]
    quantity = "q" if values[-1] >= values[0] or values.max() < 1 else "l"
    if quantity == "q" and values[-1] < values[0]:
        raise InputError(f"{table.name}: column {table.label(column)} could be qx or px; head it with one")
    table.note(f"was read as {quantity}x", column)
    return quantity


def _ages(table: Table, column: int) -> list[int]:
    table.cells[column] = [  # the open last group, as in 110+, and a select age, as in [40]
        re.sub(r"\s*(\+|and over|ke atas)$|^\[|\]$", "", cell) if isinstance(cell, str) else cell
        for cell in table.cells[column]
    ]
    for index, text in enumerate(table.text(column)):
        if re.fullmatch(r"\d+ ?[-–] ?\d+", text):
            first, last = map(int, re.findall(r"\d+", text))
            if last != first + 1:
                table.complain(
                    index, column, f"an abridged table (by age groups, as in {text}) cannot be used"
                )
            table.cells[column][index] = str(first)  # 40-41 is the year of age 40
    rows: dict[int, int] = {}
    for index, age in enumerate(table.numbers(column, small=True)):
        if age % 1 or not 0 <= age < 1000:
            table.complain(index, column, f"an age must be a whole number from 0 to 999, not {age:g}")
        if rows.setdefault(int(age), index) != index:
            table.complain(index, column, f"age {age:g} is also in row {table.rows[rows[int(age)]]}")
    return list(rows)


def _age_order(
    table: Table, age: int, column: int, values: NDArray[np.float64]
) -> tuple[int, NDArray[np.intp]]:
    """The first age, and the rows from the youngest that has a value to the oldest."""
    ages = _ages(table, age)
    order = np.argsort(ages)
    filled = np.flatnonzero(~np.isnan(values[order]))
    if not filled.size:
        raise InputError(f"{table.name}: column {table.label(column)} is empty")
    blank, order = len(order) - len(filled), order[filled[0] : filled[-1] + 1]
    for index in order[np.isnan(values[order])]:
        table.complain(index, column, f"the value at age {ages[index]} is missing")
    if blank:
        table.note(f"has values only for ages {ages[order[0]]} to {ages[order[-1]]}", column)
    return consecutive({ages[index]: values[index] for index in order}, table.name)[0], order


def _as_probabilities(
    table: Table, column: int, values: NDArray[np.float64], order: NDArray[np.intp]
) -> NDArray[np.float64]:
    """Rates per mille are recognised by a table that closes at 1000, and are otherwise asked about."""
    rates = values[order]
    above = np.flatnonzero(rates > 1)
    if above.size < 2 or table.stated_scale(column) or table.has_unit(column).any():
        return rates
    if rates[-1] == rates.max() == 1000:
        table.note("ends at 1000, and was read as per mille", column)
        return np.array([float(f"{rate / 1000:.15g}") for rate in rates])
    raise InputError(
        f"{table.place(order[above[0]], column)}: {rates[above[0]]:g} is not a probability; "
        "if the rates are per mille, head the column 'qx per 1000' (or 'qx %' for percent)"
    )
