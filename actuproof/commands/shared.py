"""Options and printing that the commands have in common. Importing this loads no heavy library."""

import json
import math
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from actuproof.files.numbers import parse_number, parse_rate

__all__ = [
    "MORTALITY_HELP",
    "JsonOption",
    "OutputOption",
    "PlotOption",
    "note",
    "parse_number",
    "parse_rate",
    "print_json",
    "print_pairs",
    "print_table",
    "progress",
    "records",
    "whole_if_possible",
]

MORTALITY_HELP = (
    "susm, makeham:A,B,c, gompertz:B,c, elt12-male, tmi2011-male, tmi2011-female, "
    "or a table's file (.csv, .xlsx, XTbML .xml; FILE:COLUMN picks a column)."
)


def _table_path(path: Path | None) -> Path | None:
    from actuproof.files.output import TABLE_SUFFIXES, check_destination

    return path and check_destination(path, TABLE_SUFFIXES)


def _plot_path(path: Path | None) -> Path | None:
    from actuproof.files.output import PLOT_SUFFIXES, check_destination

    return path and check_destination(path, PLOT_SUFFIXES)


JsonOption = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
OutputOption = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        callback=_table_path,
        help="Write the table to a .csv or .xlsx file.",
    ),
]
PlotOption = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", callback=_plot_path, help="Draw to a .png, .svg or .pdf file."),
]


def note(message: str) -> None:
    """Tell the user something on stderr, where it does not spoil JSON or a pipe."""
    print(f"note: {message}", file=sys.stderr)


def print_json(result: Any) -> None:
    """Print strict JSON. Arrays become lists, dates and paths text, and NaN or infinity null."""
    print(json.dumps(_plain(result), indent=2, allow_nan=False))


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return str(value)


def records(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Columns as a list of rows, the shape that tables take in JSON."""
    lists = [column.tolist() if hasattr(column, "tolist") else column for column in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def whole_if_possible(values: Any) -> Any:
    """An array as integers if all are whole, so that age 40 is not written 40.0."""
    if abs(values).max(initial=0) > 1e15:
        return values
    return values.astype(int) if (values % 1 == 0).all() else values.round(10)


def _shown(value: Any, spec: str | None) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if isinstance(value, str):  # users' text must not move the cursor
        return value if value.isprintable() else "".join(c if c.isprintable() else " " for c in value)
    return format(value, spec if spec is not None else ".10g" if isinstance(value, float) else "")


def print_table(
    columns: Mapping[str, Any],
    formats: Mapping[str, str] | None = None,
    *,
    title: str | None = None,
    max_rows: int | None = None,
) -> None:
    """Print aligned columns, never cutting a number short. `formats` maps a header to a spec like ",.2f".

    With `max_rows`, a longer table shows its start and end, and says how many rows are left out.
    """
    count = len(next(iter(columns.values()), ()))
    shown = list(range(count)) if max_rows is None or count <= max_rows else None
    if shown is None:
        assert max_rows is not None
        shown = [*range((max_rows + 1) // 2), *range(count - max_rows // 2, count)]
    blocks = []
    for header, column in columns.items():
        values = [column[row] for row in shown]
        cells = [_shown(value, (formats or {}).get(header)) for value in values]
        width = max(map(len, [header, *cells]))
        align = str.ljust if all(isinstance(value, str) for value in values) else str.rjust
        blocks.append([align(cell, width) for cell in [header, "-" * width, *cells]])
    lines = ["  ".join(cells).rstrip() for cells in zip(*blocks, strict=True)]
    if len(shown) < count:
        lines.insert(2 + (len(shown) + 1) // 2, f"... {count - len(shown):,} more rows ...")
    print("\n".join([title, *lines] if title else lines))


def print_pairs(pairs: Mapping[str, Any], *, title: str | None = None) -> None:
    """Print one aligned `label  value` line for each item. Floats get ten significant digits."""
    if title:
        print(title)
    width = max(map(len, pairs), default=0)
    for label, value in pairs.items():
        print(f"{'  ' if title else ''}{label:<{width}}  {_shown(value, None)}".rstrip())


@contextmanager
def progress(description: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """Show a bar while stderr is a terminal. Yields `advance(steps=1)`."""
    if not sys.stderr.isatty():
        yield lambda steps=1: None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(escape(description), total=total)
        yield lambda steps=1: bar.advance(task, steps)
