"""The one reader of tables: mortality, rates, returns and census, as CSV or xlsx."""

import re
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

import numpy as np

from actuproof.files.columns import Table, header_key, header_keys
from actuproof.files.dates import spell_date
from actuproof.files.grid import Cell, Grid, Row, read_grids
from actuproof.files.numbers import spell
from actuproof.files.text import FileNote
from numeric.errors import InputError

__all__ = ["Table", "header_key", "read_table"]

_HEADER_WITHIN = 60  # rows
_BLOCK = 256  # rows: few enough to stay in the cache, and not to wake the garbage collector
_UNIT = re.compile(
    r"|-+|\(\D*\)|\[\D*\]|[(\[]?(?:[%‰$]|rp|idr|usd|years?|tahun|per ?(?:cent|mille|1[.,]?000))[)\]]?",
    re.IGNORECASE,
)
_NO_VALUE = re.compile(r"n/?a|nan|null|-?inf|#[a-z/0]+[!?]?", re.IGNORECASE)
_COMMENT = re.compile(r"#(\s|#+\s|$)")
_TOTAL = re.compile(r"(?:grand |sub)?totals?:?|jumlah(?: total)?:?|average|rata-rata", re.IGNORECASE)
_NOTE = re.compile(
    r"\*|(?:totals?|jumlah|sum|sources?|sumber|notes?|catatan|keterangan|generated|exported|printed|dicetak"
    r"|halaman|end of)\b(?![-_]?\d)|page \d|\(?\d+ (?:rows?|records?|baris)\b",
    re.IGNORECASE,
)


def read_table(
    path: str | Path, expect: Iterable[str] = (), *, collect: bool = False, sheet: str | None = None
) -> Table:
    """Read a table as it was saved.

    `expect` lists headers that the caller knows; they help to find the header under a title, and the sheet.
    With `collect`, bad cells are gathered, not raised, and the caller must end with `raise_problems()`.
    """
    known = {header_key(name) for name in expect}
    grid, head, header_at = _choose_grid(read_grids(path), known, sheet, str(path))
    first = 0 if header_at is None else header_at + 1
    header = [] if header_at is None else [" ".join(_as_text(cell).split()) for cell in head[header_at][1]]
    if header and len(head) > first + 1 and _is_units(head[first][1]):
        units = zip_longest(header, head[first][1], fillvalue="")
        header = [f"{name} ({unit.strip('()[]')})" if unit.strip("-") else name for name, unit in units]
        first += 1
    width = max(len(header), _usual_width(head[first:]))
    table = Table(
        name=str(path),
        headers=header + [""] * (width - len(header)),
        title=[" ".join(_as_text(c) for c in cells if c != "") for _, cells in head[: header_at or 0]],
        delimiter=grid.delimiter,
        collect=collect,
    )
    overlong = _fill(table, chain(head[first:], grid.rows), header)
    _set_footer_aside(table)
    if not len(table):
        raise InputError(f"{path}: the table has a header and no rows")
    _drop_empty_columns(table)
    if grid.delimiter == "," and len(header) < width and len(table.headers) > len(header) > 0:
        # Cells past the header of a comma-separated file are most often the halves of split numbers.
        extra = zip(table.rows.tolist(), *table.cells[len(header) :], strict=True)
        overlong += [row for row, *cells in extra if any(cells)]
    hint = "; put quotes round a value that holds a comma" if grid.delimiter == "," else ""
    for index in np.flatnonzero(np.isin(table.rows, overlong)):
        table.complain(int(index), None, f"more cells than the header has{hint}")
    return table


def _as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _trimmed(cells: list[Any]) -> list[Any]:
    cells = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
    while cells and cells[-1] == "":
        cells.pop()
    return cells


def _is_units(cells: list[Cell]) -> bool:
    return all(isinstance(cell, str) and _UNIT.fullmatch(cell) for cell in cells)


def _usual_width(rows: list[Row]) -> int:
    return max(Counter(len(cells) for _, cells in rows).most_common(1), default=(0, 0))[0]


def _choose_grid(
    grids: list[Grid], known: set[str], sheet: str | None, name: str
) -> tuple[Grid, list[Row], int | None]:
    """The sheet to read, its first rows that are not empty, and which of them is the header."""
    if sheet is not None:
        titles = ", ".join(grid.sheet or "" for grid in grids)
        grids = [grid for grid in grids if header_key(grid.sheet or "") == header_key(sheet)]
        if not grids:
            raise InputError(f"{name}: no sheet is called {sheet!r}" + (f"; it has {titles}" * bool(titles)))
    found = []
    for grid in grids:
        trimmed = ((number, _trimmed(cells)) for number, cells in grid.rows)
        head = list(islice((row for row in trimmed if row[1]), _HEADER_WITHIN))
        if head:
            at = _find_header(head, known)
            hits = 0 if at is None else _count_known(head[at][1], known)
            has_data = any(_is_data(cell) for _, cells in head for cell in cells)
            found.append(((has_data, hits, len(head) > 3), grid, head, at))
    if not found:
        raise InputError(f"{name}: the file is empty")
    score, grid, head, at = max(found, key=lambda candidate: candidate[0])
    if rivals := [str(other.sheet) for rank, other, _, _ in found if rank == score and other is not grid]:
        message = f"{name}: read the sheet {grid.sheet!r}, and not {', '.join(map(repr, rivals))}"
        warnings.warn(message, FileNote, stacklevel=3)
    return grid, head, at


def _is_data(cell: Cell) -> bool:
    return not isinstance(cell, str) or spell(cell) is not None or spell_date(cell) is not None


def _count_known(cells: list[Cell], known: set[str]) -> int:
    return sum(isinstance(cell, str) and not known.isdisjoint(header_keys(cell)) for cell in cells)


def _find_header(head: list[Row], known: set[str]) -> int | None:
    """The row with the most known names; failing that, the fullest row of words above the data."""
    rows = [cells for _, cells in head]
    hits = [_count_known(cells, known) for cells in rows]
    filled = [sum(cell != "" for cell in cells) for cells in rows]
    data = [any(_is_data(cell) or _NO_VALUE.fullmatch(str(cell)) for cell in cells) for cells in rows]
    widths = Counter(count for count, has_data in zip(filled, data, strict=True) if has_data)
    usual = max(widths, key=lambda count: (widths[count], count), default=1)
    # The body starts at the first of two full rows with numbers: a title may have one, such as its date.
    full = [has_data and count >= usual for count, has_data in zip(filled, data, strict=True)] + [True]
    body = next((k for k in range(len(rows)) if full[k] and full[k + 1]), len(rows))

    def may_head(k: int) -> bool:
        if hits[k] < 2 and (k > body or _is_units(rows[k]) or _is_decoration(rows[k])):
            return False
        is_wide = filled[k] >= min(2, usual) or (len(rows[k]) >= usual and k + 1 == body)
        is_comment = str(rows[k][0]).startswith("#") and filled[k] < usual
        return (hits[k] > 0 or not data[k]) and is_wide and not is_comment

    if candidates := list(filter(may_head, range(len(rows)))):
        best = max(candidates, key=lambda k: (hits[k], not data[k], filled[k], k))
        return rows.index(rows[best])  # a header may be repeated on each page
    if body and not data[body - 1]:  # a title over a table that has no header
        head[body - 1] = (head[body - 1][0], [])
        return body - 1
    return None


def _fill(table: Table, rows: Iterator[Row], header: list[str]) -> list[int]:
    """Turn rows into the table's columns, a block at a time. Returns the rows that have too many cells."""
    width = len(table.headers)
    table.cells = [[] for _ in range(width)]
    numbers: list[np.ndarray] = []
    overlong, comments = [], []
    is_text = table.delimiter is not None
    while block := list(islice(rows, _BLOCK)):
        kept_numbers, kept = [], []
        for number, cells in block:
            plain = is_text and len(cells) == width and cells[0][:1] > "#" and [cells[0]] != header[:1]
            if not plain or cells[0].isspace():
                cells = _trimmed(cells)
                if not cells or cells == header or _is_decoration(cells):
                    continue
                if isinstance(cells[0], str) and _COMMENT.match(cells[0]):
                    comments.append(number)
                    continue
                if len(cells) > width:
                    overlong.append(number)
                cells = (cells + [""] * width)[:width]
            kept_numbers.append(number)
            kept.append(cells)
        numbers.append(np.array(kept_numbers, dtype=np.int64))
        for column, values in zip(table.cells, zip(*kept, strict=True), strict=False):
            if is_text:
                stripped = list(map(str.strip, values))
                shared: dict[str, str] = {}  # one object for each repeated value keeps a large census small
                column.extend(map(shared.setdefault, stripped, stripped))
            else:
                column.extend(values)
    table.rows = np.concatenate(numbers) if numbers else np.zeros(0, dtype=np.int64)
    if comments:
        listed = ", ".join(map(str, comments[:10])) + ", ..." * (len(comments) > 10)
        message = f"{table.name}: rows that start with # were left out as comments: {listed}"
        warnings.warn(message, FileNote, stacklevel=3)
    return overlong


def _is_decoration(cells: list[Cell]) -> bool:
    """A code fence, or a rule such as the one under a Markdown header."""
    if isinstance(cells[0], str) and cells[0].startswith("```"):
        return True
    return all(isinstance(cell, str) and re.fullmatch(r"(:?[-=_]{2,}:?)?", cell) for cell in cells)


def _set_footer_aside(table: Table) -> None:
    """Drop totals and source notes from the end, and say so."""
    dropped = []
    while len(table) > 1:
        cells = [_as_text(column[-1]) for column in table.cells if column[-1] != ""]
        is_sentence = len(cells) == 1 and len(table.cells) > 1 and len(cells[0].split()) > 4
        is_short = len(cells) < max(2, sum(column[-2] != "" for column in table.cells))
        # A full row may be a member called Page, or one numbered #12.
        is_note = cells and (is_sentence or (is_short and _NOTE.match(cells[0])))
        if not (is_note or any(map(_TOTAL.fullmatch, cells[:1]))):
            break
        dropped.append(f"{table.name}, row {table.rows[-1]}: {cells[0][:40]!r} was left out as a footer")
        table.rows = table.rows[:-1]
        for column in table.cells:
            column.pop()
    for message in reversed(dropped):
        warnings.warn(message, FileNote, stacklevel=3)


def _drop_empty_columns(table: Table) -> None:
    keep = [k for k, name in enumerate(table.headers) if name or any(c != "" for c in table.cells[k])]
    table.headers = [table.headers[k] for k in keep]
    table.cells = [table.cells[k] for k in keep]
