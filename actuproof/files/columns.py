"""A table's columns as numbers, rates, dates or text. Marks and date order are settled a column at a time."""

import re
import unicodedata
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from actuproof.files.dates import spell_date
from actuproof.files.grid import Cell, Percentage
from actuproof.files.numbers import Spelling, spell
from actuproof.files.text import FileNote
from actuproof.files.units import rate_unit, title_rate_unit, without_unit
from numeric.errors import InputError

__all__ = ["Table", "header_key", "header_keys"]

_BLANKS = frozenset({"", "-", "--", "–", "—", ".", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none"})
_ALL_ONES = str.maketrans("023456789", "111111111")
_MARK_SAMPLE = 500  # cells of each other column that are searched for a decimal mark


def header_key(name: str) -> str:
    """A header without case, accents, spaces or punctuation: `Tgl. Lahir` and `tgl_lahir` are one."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name).casefold()))


def header_keys(name: str) -> tuple[str, str]:
    """A header's key as written, and without a unit or remark such as `(Rp)`, `%` or `per 1000`."""
    return header_key(name), header_key(without_unit(name))


@dataclass
class Table:
    """Columns of cells. A column is named by its position, which `find` and `require` give."""

    name: str
    headers: list[str]  # "" where a column has none
    title: list[str]  # the lines above the header
    delimiter: str | None  # None for a workbook
    collect: bool = False
    cells: list[list[Any]] = field(default_factory=list, repr=False)
    rows: NDArray[np.int64] = field(default_factory=lambda: np.zeros(0, dtype=np.int64), repr=False)
    problems: dict[tuple[int, int], str] = field(default_factory=dict, repr=False)

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, *names: str) -> int | None:
        """The column headed by the earliest of `names` that heads one. Two such columns are refused."""
        keys = [header_keys(header) for header in self.headers]
        for wanted in map(header_key, names):
            for form in (0, 1):
                matches = [column for column, key in enumerate(keys) if wanted and key[form] == wanted]
                if any(self.cells[column] != self.cells[matches[0]] for column in matches[1:]):
                    both = " and ".join(repr(self.headers[column]) for column in matches)
                    raise InputError(f"{self.name}: the columns {both} have one name; rename or remove one")
                if matches:
                    return matches[0]
        return None

    def require(self, *names: str) -> int:
        """As `find`, but a missing column is refused, under the first of `names`."""
        column = self.find(*names)
        if column is None:
            found = ", ".join(repr(header) for header in self.headers if header)
            raise InputError(
                f"{self.name}: no column is headed {' or '.join(map(repr, names[:3]))}; "
                + (f"the headers are {found}" if found else "the table has no header row")
            )
        return column

    def note(self, message: str, column: int | None = None) -> None:
        """Tell the user what was assumed about the table, or about one of its columns."""
        about = "" if column is None else f"column {self.label(column)} "
        warnings.warn(f"{self.name}: {about}{message}", FileNote, stacklevel=3)

    def label(self, column: int) -> str:
        return repr(self.headers[column]) if self.headers[column] else str(column + 1)

    def place(self, index: int, column: int | None = None) -> str:
        """`file, row 7, column 'age'` for the data row at `index`."""
        where = f"{self.name}, row {self.rows[index]}"
        return where if column is None else f"{where}, column {self.label(column)}"

    def complain(self, index: int, column: int | None, cause: str) -> None:
        """Refuse a cell or a whole row: at once, or at `raise_problems` if the table collects."""
        if not self.collect:
            raise InputError(f"{self.place(index, column)}: {cause}")
        self.problems.setdefault((int(index), -1 if column is None else column), cause)

    def raise_problems(self) -> None:
        """Raise one error that lists every collected problem, a line each, in the file's order."""
        lines = [
            f"{self.place(index, None if column < 0 else column)}: {cause}"
            for (index, column), cause in sorted(self.problems.items())
        ]
        if len(lines) > 1:
            rows = len({index for index, _ in self.problems})
            lines.insert(0, f"{self.name}: {len(lines)} problems in {rows} row{'s' * (rows > 1)}")
        if lines:
            raise InputError("\n".join(lines))

    def text(self, column: int) -> list[str]:
        """The cells as trimmed text, with "" for a blank."""
        if self.delimiter is not None:
            return self.cells[column]
        return [_cell_text(cell) for cell in self.cells[column]]

    def kind(self, column: int) -> str:
        """What most of a column holds: "number", "date", "text" or "blank". A year counts as a number."""
        kinds = [
            "number" if _spelling(cell) else "date" if spell_date(cell) else "text"
            for cell in self.cells[column][:_MARK_SAMPLE]
            if not _is_blank(cell)
        ]
        return max(("number", "date", "text"), key=kinds.count) if kinds else "blank"

    def numbers(
        self, column: int, *, blank_ok: bool = False, small: bool = False, money: bool = False
    ) -> NDArray[np.float64]:
        """The cells as numbers, with NaN for an allowed blank and for a collected problem.

        `small` says that the values are under a thousand, so that the mark in `1,234` is a decimal one.
        `money` has at most two decimals, so it is a thousands mark unless the column shows otherwise.
        """
        cells = self.cells[column]
        values = self._plain_numbers(cells, small)
        if values is None and self.delimiter and not small:
            values = _numbers_of_few_shapes(cells)
        if values is not None:
            return values
        spellings = {cell: _spelling(cell) for cell in dict.fromkeys(cells)}
        doubtful = any(spelling and spelling.ambiguous for spelling in spellings.values())
        mark = self._decimal_mark(column, spellings.values()) if doubtful and not small else "."
        grouped = money and doubtful and not any(s and s.decimal_mark for s in spellings.values())
        if grouped:
            message = f"{self.name}, column {self.label(column)}: a mark before three digits groups thousands"
            warnings.warn(message, FileNote, stacklevel=2)
        meaning: dict[Cell, float] = {}
        causes: dict[Cell, str] = {}
        for cell, spelling in spellings.items():
            if spelling is None:
                if not _is_blank(cell):
                    causes[cell] = f"{_cell_text(cell)[:60]!r} is not a number"
                elif not blank_ok:
                    causes[cell] = "the number is missing"
            elif not (doubtful and spelling.ambiguous):
                meaning[cell] = spelling.value()
            elif small or grouped:
                meaning[cell] = (min if small else max)(spelling.value("."), spelling.value(","), key=abs)
            elif mark:
                meaning[cell] = spelling.value(mark)
            else:
                causes[cell] = (
                    f"{cell!r} could be {spelling.with_point:g} or {spelling.with_comma:g}; "
                    "write it without a thousands mark, or with another number of decimals"
                )
        self._complain_of(column, causes)
        return np.array([meaning.get(cell, np.nan) for cell in cells], dtype=np.float64)

    def _plain_numbers(self, cells: list[Any], small: bool) -> NDArray[np.float64] | None:
        """The fast path: every cell is a number as a program would write it."""
        try:
            values = np.fromiter(map(float, cells), np.float64, len(cells))
        except (ValueError, TypeError, OverflowError):
            return None
        joined = " ".join(cells if self.delimiter else (cell for cell in cells if isinstance(cell, str)))
        if "_" in joined or not np.isfinite(values).all():
            return None
        point_is_decimal = small or "." not in joined or re.search(r"\.(?!\d{3}\b)|\b0\.|\d{4}\.", joined)
        return values if point_is_decimal else None

    def _decimal_mark(self, column: int, own: Iterable[Spelling | None]) -> str | None:
        """The mark that the column's other cells show, or else the other columns, or else the delimiter."""
        others = (
            _spelling(cell)
            for k, cells in enumerate(self.cells)
            if k != column
            for cell in cells[:_MARK_SAMPLE]
        )
        for spellings in (own, others):
            marks = {spelling.decimal_mark for spelling in spellings if spelling} - {None}
            if marks:
                return marks.pop() if len(marks) == 1 else None
        return "." if self.delimiter == "," else None

    def _complain_of(self, column: int, causes: dict[Cell, str]) -> None:
        if causes:
            for index, cell in enumerate(self.cells[column]):
                if cell in causes:
                    self.complain(index, column, causes[cell])

    def has_unit(self, column: int) -> NDArray[np.bool_]:
        """Which cells carry their own percent or per-mille sign."""
        return np.array([bool((s := _spelling(cell)) and s.unit) for cell in self.cells[column]])

    def stated_scale(self, column: int) -> float | None:
        """What the rates are out of, such as 100 for percent, if the header or else the title says."""
        return rate_unit(self.headers[column]) or title_rate_unit(" ".join(self.title))

    def rates(
        self, column: int, *, blank_ok: bool = False, percent_above: float | None = None
    ) -> NDArray[np.float64]:
        """The cells as fractions: `6.5%`, `0.065`, or `6.5` under a header or title that says percent.

        If nothing states the unit and the median size exceeds `percent_above`, it is percent, with a note.
        """
        values = self.numbers(column, blank_ok=blank_ok, small=True)
        marked = self.has_unit(column)
        bare = ~marked & ~np.isnan(values)
        scale = self.stated_scale(column)
        if scale is None and marked.any():
            for index in np.flatnonzero(bare & (np.abs(values) > 1)).tolist():
                self.complain(index, column, f"{values[index]:g} lacks the % or ‰ sign that other rows have")
        elif scale is None and percent_above is not None and bare.any():
            typical = float(np.median(np.abs(values[bare])))
            if typical > percent_above:
                scale = 100
                message = f"column {self.label(column)}: values near {typical:g} were read as percent"
                warnings.warn(f"{self.name}, {message}", FileNote, stacklevel=2)
        if scale:  # through the decimal text, so that 6.75 gives the same double as 0.0675
            values[bare] = [float(f"{value / scale:.15g}") for value in values[bare]]
        return values

    def dates(
        self, column: int, *, blank_ok: bool = False, day_first: bool | None = None, has_option: bool = True
    ) -> NDArray[np.datetime64]:
        """The cells as days, with NaT for an allowed blank and for a collected problem.

        `01/02/2024` takes its order from `day_first`, or from dates in the table that read only one way.
        `has_option` says that the user can set `day_first`.
        """
        spellings = {cell: spell_date(cell) for cell in dict.fromkeys(self.cells[column])}
        if day_first is None and any(spelling and spelling.ambiguous for spelling in spellings.values()):
            others = (spell_date(cell) for cells in self.cells for cell in cells[:_MARK_SAMPLE])
            for group in (spellings.values(), others):
                if orders := {s.month_first is None for s in group if s and None in s}:
                    day_first = orders.pop() if len(orders) == 1 else None
                    break
        meaning: dict[Cell, int] = {}
        causes: dict[Cell, str] = {}
        for cell, spelling in spellings.items():
            if spelling is None:
                if not _is_blank(cell):
                    causes[cell] = f"{_cell_text(cell)[:60]!r} is not a date"
                elif not blank_ok:
                    causes[cell] = "the date is missing"
            elif spelling.ambiguous and day_first is None:
                causes[cell] = (
                    f"{cell!r} could be {spelling.day_first} or {spelling.month_first}; "
                    f"write dates as YYYY-MM-DD{', or give --day-first or --month-first' * has_option}"
                )
            else:
                day = next(filter(None, spelling if day_first else spelling[::-1]))
                meaning[cell] = (day - date(1970, 1, 1)).days
        self._complain_of(column, causes)
        not_a_time = np.iinfo(np.int64).min
        days = [meaning.get(cell, not_a_time) for cell in self.cells[column]]
        return np.array(days, dtype=np.int64).view("datetime64[D]")


def _numbers_of_few_shapes(cells: list[str]) -> NDArray[np.float64] | None:
    """The fast path for amounts: a million like `Rp 6.060.000` have a few shapes, like `Rp 1.111.111`."""
    joined = "\n".join(cells)
    if joined.count("\n") >= len(cells) or re.search(r"0(?<![\d.,]0)[\d.,]", joined):
        return None  # a leading zero changes what a mark means, and a shape would hide it
    shapes = {shape: spell(shape) for shape in set(joined.translate(_ALL_ONES).split("\n"))}
    marks = {spelling.decimal_mark for spelling in shapes.values() if spelling} - {None}
    if len(marks) != 1 or not (mark := marks.pop()):
        return None
    bare = {ord(c): "." if c == mark else None for c in set("".join(shapes)) - set("1-")}
    try:
        if any(s is None or s.value(mark) != float(shape.translate(bare)) for shape, s in shapes.items()):
            return None
        return np.fromiter(map(float, joined.translate(bare).split("\n")), np.float64, len(cells))
    except ValueError:
        return None


def _is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def _spelling(cell: Cell) -> Spelling | None:
    if isinstance(cell, str):
        return spell(cell)
    if isinstance(cell, date):
        return None
    return Spelling(float(cell), float(cell), "%" if isinstance(cell, Percentage) else None)


def _cell_text(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(" ").removesuffix(" 00:00:00")
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)
