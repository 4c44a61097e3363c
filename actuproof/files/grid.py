"""Rows of cells from delimited text or a workbook, before anything is known of their meaning."""

import csv
import io
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Iterator
from datetime import date
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from actuproof.files.numbers import spell
from actuproof.files.text import decode, read_bytes
from numeric.errors import InputError

__all__ = ["Cell", "Grid", "Percentage", "Row", "read_grids", "sheet_titles"]

Cell = str | float | date
Row = tuple[int, list[Any]]  # the row's number as an editor shows it, and its cells

_DELIMITERS = "\t;|, "  # in order of preference, when two split the lines equally well
_SAMPLE_LINES = 200
_ZIP = b"PK\x03\x04"


class Percentage(float):
    """A workbook's number that is displayed with a percent sign, so that its unit is not in doubt."""


class Grid(NamedTuple):
    """One file of text, or one sheet of a workbook."""

    rows: Iterator[Row]
    delimiter: str | None = None
    sheet: str | None = None


def read_grids(path: str | Path) -> list[Grid]:
    """The grids in a file. Its content, not its name, says whether it is a workbook."""
    content = read_bytes(path)
    if content.startswith(_ZIP):
        return _sheets(content, str(path))
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: this is an old (.xls) or password-protected workbook; save it as .xlsx")
    text = decode(content, str(path))
    if text.lstrip()[:1] in ("<", "{"):
        raise InputError(f"{path}: this is markup or JSON, not a table; save it as CSV or .xlsx")
    if declared := re.match(r'"?sep=(.)"?[^\S\n]*(?=\n)', text, re.IGNORECASE):  # Excel's own hint
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = _find_delimiter(text)
    if delimiter == " ":
        text = re.sub(r"(?m)^[ \t]+|[ \t]+$", "", text).replace("\t", " ")
    return [Grid(_text_rows(text, delimiter, str(path)), delimiter)]


def sheet_titles(path: str | Path) -> list[str]:
    """The names of a workbook's sheets; none for a text file."""
    content = read_bytes(path)
    return [str(grid.sheet) for grid in _sheets(content, str(path))] if content.startswith(_ZIP) else []


def _find_delimiter(text: str) -> str:
    """The delimiter that gives the most lines the same number of cells."""
    lines = [line.strip(" ") for line in islice(_lines(text), _SAMPLE_LINES)]
    lines = [line for line in lines if line.strip() and not line.startswith("#")]
    if _is_one_column(lines):
        return ";" if any("," in line for line in lines[1:]) else ","

    def agreement(delimiter: str) -> float:
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # Rows that lack their last cells still count; commas and spaces also occur inside cells.
        score = (max(widths.values(), default=0) + widths.total()) / 2
        return score * {",": 0.9, " ": 0.4}.get(delimiter, 1)

    best = max(_DELIMITERS, key=agreement)
    return best if agreement(best) else ","


def _is_one_column(lines: list[str]) -> bool:
    """Under a header with no comma, `0,065` is one number and not two."""
    numbers = [spell(line.strip().strip('"')) is not None for line in lines]
    if True not in numbers:
        return False
    start = numbers.index(True)
    if start == 0:
        return all(numbers) and all(re.fullmatch(r"-?(0,)?[^, ]*|.*%", line.strip()) for line in lines)
    header = lines[start - 1]
    if any(mark in header for mark in ",;\t|") or sum(numbers) < 0.8 * (len(lines) - start):
        return False
    return not all(re.search(r"\d +\d", line) for line in lines[start:])


def _lines(text: str) -> Iterator[str]:
    """The lines, a block at a time: a StringIO of the whole would take four bytes a character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 65_536) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _text_rows(text: str, delimiter: str, name: str) -> Iterator[Row]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and any(_swallows_rows(cell, delimiter, len(cells)) for cell in cells):
                raise InputError(f"{name}, row {line}: a quotation mark is opened and not closed")
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{name}, row {line}: a cell is too long; is a quotation mark left open?") from None


def _swallows_rows(cell: str, delimiter: str, width: int) -> bool:
    """A cell may hold a line break, but not lines that are themselves rows of the table."""
    later = cell.split("\n")[1:]
    return any(line.count(delimiter) >= max(1, width - 1) and re.search(r"\d", line) for line in later)


def _sheets(content: bytes, name: str) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except Exception:  # a damaged archive fails in zipfile, in the XML parser or anywhere in openpyxl
        raise InputError(f"{name}: this is not an .xlsx workbook, or it is damaged") from None
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [Grid(_sheet_rows(sheet, name), sheet=sheet.title) for sheet in visible]


def _sheet_rows(sheet: Any, name: str) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs record a wrong size
    try:
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield number, [_sheet_cell(cell) for cell in cells]
    except Exception:
        raise InputError(f"{name}: the sheet {sheet.title!r} is damaged") from None


def _sheet_cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown_as = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")  # a quoted % does not scale
        if re.fullmatch("00+", shown_as) and value == int(value):
            return f"{int(value):0{len(shown_as)}d}"  # an id that is shown with leading zeros
        return Percentage(value) if "%" in shown_as else value
    return value if isinstance(value, date) else unicodedata.normalize("NFC", str(value))
