"""Files that are written whole or not at all."""

import math
import os
import re
import secrets
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from actuproof.files.text import files_read
from numeric.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "PLOT_SUFFIXES",
    "TABLE_SUFFIXES",
    "Columns",
    "check_destination",
    "plotting",
    "replacing",
    "write_bytes",
    "write_table",
    "write_text",
]

Columns = Mapping[str, Any]  # header -> list or array; None and NaN are blank cells

TABLE_SUFFIXES = (".csv", ".xlsx")
PLOT_SUFFIXES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_BLOCK = 512  # rows: few enough to stay in the cache
_SHEET_ROWS = 1_048_576
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_CARE = re.compile(r'[",\r\n]|\0[-=+@\t]')  # in cells that each follow a NUL


def check_destination(
    path: str | Path, suffixes: Collection[str] = (), *, inputs: Collection[str | Path | None] = ()
) -> Path:
    """Refuse, before any long work, a path that cannot be written, was read, or is among `inputs`."""
    file = Path(path).expanduser()
    inputs = {*inputs, *files_read()}
    try:
        if file.is_dir():
            raise InputError(f"{path}: this is a folder; give a file's name")
        if suffixes and file.suffix.lower() not in suffixes:
            raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}")
        if not file.parent.is_dir():
            raise InputError(f"{path}: the folder {file.parent} does not exist")
        if file.exists() and any(name and os.path.exists(name) and file.samefile(name) for name in inputs):
            raise InputError(f"{path}: this is an input, and would be overwritten; choose another name")
    except OSError as error:
        raise _cannot_write(path, error) from None
    return file


def _cannot_write(path: str | Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written: {(error.strerror or str(error)).lower()}")


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a scratch path, which takes the place of `path` only if the block ends without an error."""
    file = check_destination(path)
    if file.exists() and not file.is_file():  # a device or a pipe is written to, never replaced
        try:
            yield file
        except BrokenPipeError:
            raise
        except OSError as error:
            raise _cannot_write(path, error) from None
        return
    file = file.resolve()
    scratch = file.with_name(f".{secrets.token_hex(6)}{file.suffix}")
    try:
        if file.exists() and not os.access(file, os.W_OK):
            raise InputError(f"{path}: cannot be written: the file is read-only")
        yield scratch
        if file.exists():
            shutil.copymode(file, scratch)
        os.replace(scratch, file)
    except OSError as error:
        raise _cannot_write(path, error) from None
    finally:
        scratch.unlink(missing_ok=True)


def write_bytes(path: str | Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def write_text(path: str | Path, text: str) -> None:
    write_bytes(path, text.encode("utf-8", "replace"))


def write_table(
    path: str | Path,
    columns: Columns,
    *,
    sheet: str = "Table",
    more_sheets: Mapping[str, Columns] | None = None,
    formats: Mapping[str, str] | None = None,
    digits: int | None = None,
) -> None:
    """Write columns as .csv or .xlsx, in full precision. No text becomes a spreadsheet formula.

    A workbook also gets `more_sheets`, and `formats`, which maps a header to a format like `#,##0.00`.
    A long CSV file is written in about half the time with `digits=14`, which rounds to that many.
    """
    is_workbook = check_destination(path, TABLE_SUFFIXES).suffix.lower() == ".xlsx"
    if is_workbook and _length(columns) >= _SHEET_ROWS:
        raise InputError(f"{path}: {_length(columns):,} rows do not fit on a sheet; write a .csv")
    with replacing(path) as scratch:
        if is_workbook:
            _write_workbook(scratch, {sheet: columns, **(more_sheets or {})}, formats or {})
        else:
            _write_csv(scratch, columns, f"%.{digits}g" if digits else "%r")


def _length(columns: Columns) -> int:
    return max(map(len, columns.values()), default=0)


def _blocks(columns: Columns) -> Iterator[list[list[Any]]]:
    """The columns as plain lists, a block of rows at a time."""
    for start in range(0, _length(columns), _BLOCK):
        parts = [column[start : start + _BLOCK] for column in columns.values()]
        yield [part.tolist() if hasattr(part, "tolist") else list(part) for part in parts]


def _csv_cell(value: Any, number: str = "%r") -> str:
    if value is None or value != value:
        return ""
    text = number % float(value) if isinstance(value, float) else str(value)
    if isinstance(value, str) and text.startswith(_FORMULA_STARTS):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",\r\n]', text) else text


def _csv_column(values: list[Any], number: str) -> tuple[str, list[Any]]:
    """A column's place in the row template, and its values. Most columns need no work on each cell."""
    kinds = set(map(type, values))
    if kinds == {float} and not math.isnan(sum(values)):
        return number, values
    if kinds == {int} or (kinds == {str} and not _NEEDS_CARE.search("\0" + "\0".join(values))):
        return "%s", values
    return "%s", [_csv_cell(value, number) for value in values]


def _write_csv(path: Path, columns: Columns, number: str) -> None:
    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        file.write(",".join(map(_csv_cell, columns)) + "\n")
        for block in _blocks(columns):
            places, cells = zip(*(_csv_column(values, number) for values in block), strict=True)
            template = ",".join(places) + "\n"
            file.write("".join([template % row for row in zip(*cells, strict=True)]))


def _write_workbook(path: Path, sheets: Mapping[str, Columns], formats: Mapping[str, str]) -> None:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    path.touch()  # fail here if the folder is not writable: an abandoned workbook complains at exit
    book = Workbook(write_only=True)
    for title, columns in sheets.items():
        sheet = book.create_sheet(re.sub(r"[][:*?/\\]", " ", title)[:31])
        sheet.freeze_panes = "A2"
        for number, (header, column) in enumerate(columns.items(), 1):
            widths = [18 if isinstance(value, float) else len(str(value)) for value in column[:200]]
            sheet.column_dimensions[get_column_letter(number)].width = min(
                70, max([len(header), *widths]) + 2
            )
        headers = [_sheet_cell(sheet, header, None) for header in columns]
        for cell in headers:
            cell.font = Font(bold=True)
        sheet.append(headers)
        specs = [formats.get(header) for header in columns]
        for block in _blocks(columns):
            for row in zip(*block, strict=True):
                sheet.append([_sheet_cell(sheet, *pair) for pair in zip(row, specs, strict=True)])
    book.save(path)


def _sheet_cell(sheet: Any, value: Any, number_format: str | None) -> Any:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if isinstance(value, float) and not math.isfinite(value):
        value = None if math.isnan(value) else str(value)
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        cell.data_type = "s"  # openpyxl would take `=...` for a formula
        return cell
    if number_format is None or value is None:
        return value
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = number_format
    return cell


@contextmanager
def plotting(path: str | Path, size: tuple[float, float] = (8, 4.8)) -> Iterator["Figure"]:
    """Yield a figure in the house style, and save it when the block ends. Needs no display."""
    import matplotlib
    from matplotlib.figure import Figure

    check_destination(path, PLOT_SUFFIXES)
    style: Any = {
        "axes.grid": True,
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.formatter.useoffset": False,
        "grid.alpha": 0.3,
        "legend.frameon": False,
    }
    with matplotlib.rc_context(style):
        figure = Figure(figsize=size, dpi=150, layout="constrained")
        yield figure
        with replacing(path) as scratch:
            figure.savefig(scratch)
