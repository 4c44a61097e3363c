"""Select-and-ultimate tables: from their cells, and from a spreadsheet with a column for each year."""

import re
import unicodedata
from collections.abc import Mapping

import numpy as np

from actuproof.files.columns import Table, header_key
from numeric.errors import InputError
from numeric.mortality import Fractional, LifeTable, SelectTable

__all__ = ["consecutive", "is_select", "read_select", "select_table"]

# q[x], q[x]+1, l[x]+2, q[x-1]+1; and the ultimate column: qx, q(x+2), l_{x+3}
_SELECT = re.compile(r"([ql])\[x(?:-(\d+))?\](?:\+(\d+))?")
_ULTIMATE = re.compile(r"([ql])x(?:\+(\d+))?")
_YEAR = re.compile(r"(?:dur(?:ation)?|year|tahun)?(\d{1,2})")


def consecutive(by_age: Mapping[int, float], name: str) -> tuple[int, list[float]]:
    """The first age, and the values from there on. Ages may be left out at the ends, but not between."""
    ages = sorted(by_age)
    if not ages:
        raise InputError(f"{name}: the table has no values")
    _check_every_age(ages, name, "an abridged table")
    return ages[0], [by_age[age] for age in ages]


def _check_every_age(ages: list[int], name: str, kind: str) -> None:
    gaps = [age + 1 for age, later in zip(ages, ages[1:], strict=False) if later > age + 1]
    if gaps:
        cause = f"{kind} (by age groups) cannot be used" if len(gaps) > 1 else "every whole age needs one"
        raise InputError(f"{name}: there is no value at age {gaps[0]}; {cause}")


def select_table(
    select: Mapping[tuple[int, int], float], ultimate: Mapping[int, float], name: str, fractional: Fractional
) -> SelectTable:
    """`select` holds q by (age at selection, years since). Ages with a blank first year are left out."""
    ages = sorted(age for age, year in select if year == 0)
    if not ages:
        raise InputError(f"{name}: no age has a select rate for its first year")
    _check_every_age(ages, name, "an abridged select table")
    rows: dict[int, list[float]] = {age: [] for age in ages}
    for age, year in sorted(select):
        if age in rows:
            if year != len(rows[age]):
                raise InputError(f"{name}: year {len(rows[age]) + 1} after selection at age {age} is blank")
            rows[age].append(select[age, year])
    later = LifeTable.from_qx(*consecutive(ultimate, name), fractional, f"{name} (ultimate)")
    return SelectTable(ages[0], tuple(map(tuple, rows.values())), later, name)


def _bare(header: str) -> str:
    return re.sub(
        r"[\s_(){}$]|(?:per)?1[.,]?000|[%‰*]|permille", "", unicodedata.normalize("NFKC", header).casefold()
    )


def is_select(table: Table) -> bool:
    """Whether the headers are q[x], q[x]+1, ..., or number the years and end with an ultimate column."""
    headers = [_bare(header) for header in table.headers]
    if any(header.startswith("ult") for header in headers) and any(map(_YEAR.fullmatch, headers)):
        return True
    return len(headers) > 2 and any(map(_SELECT.fullmatch, headers))


def read_select(table: Table, ages: list[int], age_column: int, fractional: Fractional) -> SelectTable:
    """Read a table for which `is_select` holds. `ages` are those of its rows."""
    headers = {k: _bare(header) for k, header in enumerate(table.headers) if k != age_column}
    marked = {k: match for k, header in headers.items() if (match := _SELECT.fullmatch(header))}
    letter = min(match[1] for match in marked.values()) if marked else "q"  # l, if both are given
    if marked:  # each column's years since selection, and how long before the row's age that was
        years = {k: (int(m[3] or 0), int(m[2] or 0)) for k, m in marked.items() if m[1] == letter}
    else:
        numbered = {k: int(m[1]) for k, header in headers.items() if (m := _YEAR.fullmatch(header))}
        years = {k: (number - min(1, *numbered.values()), 0) for k, number in numbered.items()}
    ultimate_column, lead = _ultimate(table, headers, letter, years)
    if table.kind(ultimate_column) == "blank":
        raise InputError(f"{table.name}: the ultimate column, {table.label(ultimate_column)}, is empty")

    def cells(column: int) -> dict[int, float]:
        values = (table.numbers if letter == "l" else table.rates)(column, blank_ok=True)
        return {age: float(value) for age, value in zip(ages, values, strict=True) if not np.isnan(value)}

    select = {(age - ago, year): q for k, (year, ago) in years.items() for age, q in cells(k).items()}
    ultimate = {age + lead: value for age, value in cells(ultimate_column).items()}
    if letter == "l":
        start, lives = consecutive(ultimate, table.name)
        following = {
            (age, year): select.get((age, year + 1), ultimate.get(age + year + 1, 0.0))
            for age, year in select
        }
        select = {cell: 1 - following[cell] / alive for cell, alive in select.items() if alive}
        ultimate = dict(enumerate(LifeTable.from_lx(start, lives, name=table.name).qx, start))
    elif max([*select.values(), *ultimate.values()], default=0) > 1:
        raise InputError(
            f"{table.name}: some rates are above 1; if they are per mille, say so in a title line"
        )
    return select_table(select, ultimate, table.name, fractional)


def _ultimate(
    table: Table, headers: dict[int, str], letter: str, years: dict[int, tuple[int, int]]
) -> tuple[int, int]:
    """The ultimate column, and how far the age that it refers to lies beyond the row's."""
    for column, header in headers.items():
        if (match := _ULTIMATE.fullmatch(header)) and match[1] == letter:
            return column, int(match[2] or 0)
        if header_key(header).startswith("ult"):
            by_attained_age = any(ago for _, ago in years.values())
            return column, 0 if by_attained_age else len(years)
    raise InputError(
        f"{table.name}: the select table has no ultimate column, such as {letter}(x+{len(years)})"
    )
