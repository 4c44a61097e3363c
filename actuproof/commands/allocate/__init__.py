"""`actuproof allocate`: the efficient frontier and strategy of a defined-contribution member."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from actuproof.commands.shared import JsonOption, OutputOption, PlotOption, parse_number

__all__ = ["command"]


class TableName(StrEnum):
    FRONTIER = "frontier"
    COEFFICIENTS = "coefficients"
    HOLDINGS = "holdings"


def command(
    plans: Annotated[list[Path], typer.Argument(metavar="PLAN...", help="One or more plans, in TOML.")],
    target: Annotated[
        str | None,
        typer.Option(metavar="D", help="Expected wealth at exit. Default: the frontier's lowest point."),
    ] = None,
    period: Annotated[int, typer.Option(metavar="K", help="The period to give holdings for, from 0.")] = 0,
    wealth: Annotated[
        str | None,
        typer.Option(metavar="X", help="Wealth in that period, before the contribution. Default: its mean."),
    ] = None,
    salary: Annotated[
        str | None, typer.Option(metavar="Y", help="Salary in that period. Default: its mean.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=A,B,...", help="Compare several values of a key. Repeat it for every combination."
        ),
    ] = None,
    returns: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Estimate the market from past returns (.csv or .xlsx)."),
    ] = None,
    simulate: Annotated[
        int | None, typer.Option(metavar="N", help="Simulate N members who follow the strategy.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="S", help="The simulation's seed.")] = 0,
    table: Annotated[
        TableName | None,
        typer.Option(
            case_sensitive=False, help="The table to print, and to write with -o. Default: frontier."
        ),
    ] = None,
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Find the least-variance way to invest a defined-contribution pension.

    \b
    Example:
      actuproof allocate examples/dc_plan.toml --target 60 --simulate 100000
      actuproof allocate examples/dc_plan.toml --vary contribution_rate=0.4,0.5,0.6 --plot frontier.png
    """
    from actuproof.commands.allocate import report
    from actuproof.commands.allocate.answer import Question, answer
    from actuproof.files.dc_plan import read_members

    def number(text: str | None, option: str) -> float | None:
        return None if text is None else parse_number(text, option)

    question = Question(
        target=number(target, "--target"),
        period=period,
        wealth=number(wealth, "--wealth"),
        salary=number(salary, "--salary"),
        members=simulate,
        seed=seed,
    )
    members = [member for path in plans for member in read_members(path, vary=vary or (), returns=returns)]
    if len({member.name for member in members}) < len(members):
        members = [replace(member, name=member.place) for member in members]
    answers = [answer(member, question) for member in members]
    chosen = (table or TableName.FRONTIER).value
    if output:
        report.write(output, answers, chosen)
    if plot:
        report.draw(plot, answers)
    if as_json:
        report.print_as_json(answers)
    else:
        report.print_as_text(answers, chosen, compare_only=table is None)
