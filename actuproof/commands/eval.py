"""`actuproof eval`: the value of a formula."""

import re
from typing import Annotated, Any

import typer

from actuproof.commands.shared import (
    MORTALITY_HELP,
    JsonOption,
    OutputOption,
    PlotOption,
    parse_number,
    parse_rate,
    print_json,
    print_table,
    records,
)
from actuproof.files.numbers import spell
from numeric.errors import InputError

__all__ = ["command"]

_MOST_ROWS = 1_000_000
_LET_HELP = (
    "A value (x=40), a range (x=20..60, or x=20..60..5) or a definition ('b_k=k+1'). Repeat it for each."
)


def command(
    formula: Annotated[str, typer.Argument(metavar="LATEX", help="A formula in actuarial notation.")],
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="[NAME=VALUE]...")] = None,
    mortality: Annotated[str | None, typer.Option(metavar="M", help=MORTALITY_HELP)] = None,
    interest: Annotated[
        str | None, typer.Option(metavar="I", help="The effective yearly rate: 5% or 0.05.")
    ] = None,
    let: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help=_LET_HELP)] = None,
    fractional: Annotated[
        str, typer.Option(metavar="RULE", help="A table's rule within a year of age: udd or constant-force.")
    ] = "udd",
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Compute a formula written in LaTeX, on any mortality.

    \b
    Examples:
      actuproof eval 'P_{x:\\angl{n}}' --mortality susm --interest 5% --let x=40 --let n=20
      actuproof eval '\\ddot a_x' --mortality tmi2011-male --interest 6% --let x=20..70..10
    """
    import numpy as np

    import actuproof
    from actuproof.files.output import write_table

    rule: Any = fractional
    values, definitions = _lets([*(let or []), *(more or [])])
    if interest is not None:
        if "i" in values:
            raise InputError("give the rate once: with --interest or with --let i=...")
        values["i"] = parse_rate(interest, "--interest")
    ranges = [name for name, value in values.items() if np.ndim(value)]
    if plot and not 1 <= len(ranges) <= 2:
        raise InputError("--plot needs one or two ranges, as in --let x=20..60")
    if np.prod([float(len(values[name])) for name in ranges]) > _MOST_ROWS:
        raise InputError(f"--let: the ranges make more than {_MOST_ROWS:,} rows")
    grids = np.meshgrid(*(values[name] for name in ranges), indexing="ij")
    table = {name: grid.ravel() for name, grid in zip(ranges, grids, strict=True)}

    function = actuproof.compile(formula, mortality, fractional=rule, where=definitions)
    try:
        used = function.bind(**values | table)
    except InputError as error:
        hint = "give i with --interest, and others with --let" if str(error).endswith(" i") else "use --let"
        raise InputError(f"{error}; {hint}" if "needs a value" in str(error) else str(error)) from None
    value = function(**used)
    table["value"] = np.broadcast_to(value, grids[0].size if ranges else 1)
    fixed = {name: float(number) for name, number in used.items() if not np.ndim(number)}
    basis = [
        f"{name} = {100 * n:.10g}%" if name == "i" else f"{name} = {n:.10g}" for name, n in fixed.items()
    ]
    caption = ", ".join([*basis, *([function.mortality.name] if function.mortality else [])])

    if output:
        write_table(output, table)
    if plot:
        _draw(plot, table, f"{function.read_as}\n{caption}".strip())
    if as_json:
        result = {"value": table["value"] if ranges else value, "read_as": function.read_as, "given": fixed}
        print_json(result | ({"rows": records(table)} if ranges else {}))
    elif ranges:
        print_table(table, title=function.read_as + f"  ({caption})" * bool(caption), max_rows=200)
    else:
        print(f"{function.read_as} = {value:.10g}" + f"  ({caption})" * bool(caption))


def _lets(items: list[str]) -> tuple[dict[str, Any], list[str]]:
    """The numbers and ranges by name, and the definitions in LaTeX."""
    values: dict[str, Any] = {}
    definitions = []
    for item in (
        part for text in items for part in re.split(r"(?<=[\d%])[,; ]\s*(?=[\\a-zA-Z]\w*\s*=)", text)
    ):
        name, equals, text = (part.strip() for part in item.partition("="))
        if not (name and equals and text):
            raise InputError(
                f"{item!r} is not NAME=VALUE; if it is part of the formula, put quotes round that"
            )
        if name in values:
            raise InputError(f"--let {name}: it is given twice")
        parse, place = parse_rate if name in ("i", "d", "delta", r"\delta") else parse_number, f"--let {name}"
        if text.lower() in ("inf", "infinity", r"\infty", "∞"):
            values[name] = float("inf")
        elif ".." in text:
            values[name] = _range([parse(part, place) for part in text.split("..")], place)
        elif all(map(spell, text.split("/"))) and not re.search(r"_\{?[a-z]\}?$|\(", name):
            values[name] = parse(text, place)
        elif re.fullmatch(r"[a-zA-Z]{3,}", text):
            raise InputError(f"{place}: {text!r} is not a number")
        else:
            definitions.append(item)
    return values, definitions


def _range(parts: list[float], place: str) -> Any:
    import numpy as np

    start, stop, step = [*parts, 1.0][:3]
    if len(parts) > 3 or step <= 0 or stop < start or (stop - start) / step > _MOST_ROWS:
        raise InputError(
            f"{place}: write FROM..TO or FROM..TO..STEP, rising, with at most {_MOST_ROWS:,} values"
        )
    if len(parts) == 2 and 0 < stop - start < 1:
        raise InputError(f"{place}: a range this short needs a step, as in 1%..5%..1%")
    return np.round(start + step * np.arange(int((stop - start) / step + 1e-9) + 1), 12)


def _draw(path: Any, table: dict[str, Any], title: str) -> None:
    import numpy as np

    from actuproof.files.output import plotting

    across, *others, _ = table
    with plotting(path) as figure:
        axes = figure.subplots()
        if others:
            levels = np.unique(table[others[0]])
            for level in levels:
                rows = table[others[0]] == level
                axes.plot(table[across][rows], table["value"][rows], label=f"{others[0]} = {level:g}")
            if len(levels) <= 12:
                axes.legend()
        else:
            axes.plot(table[across], table["value"])
        axes.set_title(title, parse_math=False)
        axes.set(xlabel=across, ylabel="value")
