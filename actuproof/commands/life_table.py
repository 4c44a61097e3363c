"""`actuproof life-table`: a mortality basis, age by age."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

from actuproof.commands.life_options import FractionalAges, FractionalOption, MortalityOption
from actuproof.commands.shared import (
    JsonOption,
    OutputOption,
    PlotOption,
    parse_number,
    parse_rate,
    print_json,
    print_table,
    records,
    whole_if_possible,
)
from numeric.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from numeric.mortality import Mortality

__all__ = ["command"]

_LAST_AGE_OF_A_LAW = 120
_MOST_ROWS = 10_000
_COMMUTATION = ("Dx", "Nx", "Sx", "Cx", "Mx", "Rx")
_SHOWN = {"age": "g", "lx": ",.2f", "dx": ",.2f", "qx": ".6f", "ex": ".3f"}
_SHOWN_WITH_INTEREST = {"annuity_due": ".5f", "insurance": ".6f", "second_moment": ".6f"}


def command(
    mortality: MortalityOption,
    interest: Annotated[
        str | None,
        typer.Option(metavar="I", help="Effective yearly rate, 5% or 0.05, for the whole-life values."),
    ] = None,
    first: Annotated[str | None, typer.Option("--from", metavar="AGE", help="The first age.")] = None,
    last: Annotated[
        str | None,
        typer.Option("--to", metavar="AGE", help="The last age. By default a table's last, or 120."),
    ] = None,
    selected: Annotated[
        str | None,
        typer.Option(
            "--selected-at", metavar="AGE", help="Follow this row of a select table, not its ultimate rates."
        ),
    ] = None,
    commutation: Annotated[
        bool,
        typer.Option("--commutation", help="Show the commutation columns. JSON and -o always have them."),
    ] = False,
    fractional: FractionalOption = FractionalAges.UDD,
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Tabulate survivors, expectations of life, whole-life values and commutation columns.

    \b
    Example:
      actuproof life-table --mortality susm --interest 5% --from 20 --to 100 --plot table.png
    """
    from actuproof.files.mortality import load_mortality
    from actuproof.files.output import plotting, write_table
    from numeric.mortality import SelectTable

    rate = None if interest is None else parse_rate(interest, "--interest")
    if commutation and rate is None:
        raise InputError("--commutation needs --interest")
    basis = load_mortality(mortality, fractional.value)
    if isinstance(basis, SelectTable):
        basis = (
            basis.ultimate if selected is None else basis.selected_at(parse_number(selected, "--selected-at"))
        )
    elif selected is not None:
        raise InputError(f"--selected-at is for a select table, and {basis.name} is not one")
    columns = _columns(basis, _ages(basis, first, last), rate)
    title = basis.name if rate is None else f"{basis.name} at {100 * rate:.10g}%"
    if output:
        write_table(output, columns, sheet="Life table")
    if plot:
        with plotting(plot, size=(9, 6.5)) as figure:
            _draw(figure, columns)
            figure.suptitle(title, parse_math=False, wrap=True)
    if as_json:
        print_json({"mortality": basis.name, "interest": rate, "rows": records(columns)})
        return
    formats = _SHOWN | (_SHOWN_WITH_INTEREST if rate is not None else {})
    if commutation:
        formats = {"age": "g"} | dict.fromkeys(_COMMUTATION, ",.4f")
    print_table({header: columns[header] for header in formats}, formats, title=title)


def _ages(basis: Mortality, first: str | None, last: str | None) -> Any:
    import numpy as np

    start = basis.first_age if first is None else parse_number(first, "--from")
    basis.check_ages(start)
    stop = max(start, _LAST_AGE_OF_A_LAW) if np.isinf(basis.omega) else basis.omega
    if last is not None:
        stop = min(parse_number(last, "--to"), basis.omega)
    if stop < start:
        raise InputError(f"--to {stop:g} is below the first age, {start:g}")
    if stop - start >= _MOST_ROWS:
        raise InputError(f"--to {stop:g} asks for more than {_MOST_ROWS:,} rows")
    ages = start + np.arange(int(stop - start + 1e-9) + 1.0)
    return ages[basis.covers(ages)]


def _columns(basis: Mortality, ages: Any, rate: float | None) -> dict[str, Any]:
    from numeric import insurance, life, survival

    lives, dying = basis.lx(ages), basis.death(ages)
    columns = {
        "age": whole_if_possible(ages),
        "lx": lives,
        "dx": lives * dying,
        "qx": dying,
        "px": basis.survival(ages),
    }
    columns["force"] = basis.force(ages)
    columns["ex"] = survival.expectation(basis, ages)
    columns["ex_complete"] = survival.expectation(basis, ages, complete=True)
    if rate is not None:
        columns["annuity_due"] = insurance.annuity(basis, ages, i=rate)
        columns["insurance"] = insurance.insurance(basis, ages, i=rate)
        try:
            columns["second_moment"] = insurance.insurance(basis, ages, i=rate * (2 + rate))
        except InputError:  # at a negative rate it can be infinite when the mean is not
            columns["second_moment"] = [math.inf] * len(ages)
        columns["premium"] = life.premium(life.Contract(death=1), basis, ages, i=rate)
        columns |= {name: insurance.commutation(name[0], basis, ages, i=rate) for name in _COMMUTATION}
    return columns


def _draw(figure: Figure, columns: dict[str, Any]) -> None:
    panels = {"lx": "Survivors, $l_x$", "qx": "Probability of dying within a year, $q_x$"}
    if "insurance" in columns:
        panels |= {
            "annuity_due": r"Life annuity-due, $\ddot{a}_x$",
            "insurance": "Whole-life insurance, $A_x$",
        }
    else:
        panels |= {"dx": "Deaths, $d_x$", "ex": "Curtate expectation of life, $e_x$"}
    for axes, (name, title) in zip(figure.subplots(2, 2).flat, panels.items(), strict=True):
        axes.plot(columns["age"], columns[name], marker="." if len(columns["age"]) < 15 else "")
        axes.set(title=title, xlabel="age", yscale="log" if name == "qx" else "linear")
