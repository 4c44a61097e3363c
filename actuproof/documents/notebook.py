"""The Markdown cells of a Jupyter notebook, each line with the line of the file that it stands on."""

import json
import json.scanner
from collections.abc import Iterator
from typing import Any

from numeric.errors import InputError
from proofs.checker.passages import Source

__all__ = ["markdown_cells"]


class _Placed(str):
    """A JSON string that knows its offset in the file."""

    offset = 0


def _placed_string(text: str, start: int, strict: bool) -> tuple[str, int]:
    value, end = json.decoder.scanstring(text, start, strict)  # type: ignore[attr-defined]
    placed = _Placed(value)
    placed.offset = start
    return placed, end


def _load(file: Source) -> Any:
    decoder: Any = json.JSONDecoder()
    decoder.parse_string = _placed_string
    decoder.scan_once = json.scanner.py_make_scanner(decoder)  # type: ignore[attr-defined]
    try:
        return decoder.decode(file.text)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file.name}:{error.lineno}: this is not a notebook ({error.msg.lower()})"
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{file.name}: this is not a notebook") from None


def markdown_cells(file: Source) -> Iterator[Source]:
    """Markdown cells, and code cells that start with the %%latex or %%markdown magic."""
    notebook = _load(file)
    cells = notebook.get("cells") if isinstance(notebook, dict) else None
    if not isinstance(cells, list) or not all(isinstance(cell, dict) for cell in cells):
        raise InputError(f"{file.name}: this is not a notebook (it has no list of cells)")
    for number, cell in enumerate(cells, 1):
        parts = cell.get("source") or []
        parts = parts if isinstance(parts, list) else [parts]
        if not all(isinstance(part, _Placed) for part in parts):
            raise InputError(f"{file.name}: the source of cell {number} is not text")
        text = "".join(parts).replace("\r\n", "\n")
        if not text or (
            cell.get("cell_type") != "markdown" and not text.startswith(("%%latex", "%%markdown"))
        ):
            continue
        lines = [file.place(part.offset).line for part in parts for _ in range(part.count("\n"))]
        yield Source(file.name, text, number, (*lines, file.place(parts[-1].offset).line))
