"""`actuproof value`: the liabilities and costs of a defined-benefit plan's members."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from actuproof.commands.cir import options, pricing
from actuproof.commands.shared import (
    JsonOption,
    OutputOption,
    PlotOption,
    parse_rate,
    print_json,
    progress,
    records,
)
from numeric.errors import InputError

if TYPE_CHECKING:
    from actuproof.files.census import Census

__all__ = ["command"]


def command(
    census_file: Annotated[Path, typer.Argument(metavar="CENSUS", help="The members, as .csv or .xlsx.")],
    plan_file: Annotated[Path, typer.Option("--plan", metavar="FILE", help="The plan, as TOML.")],
    member: Annotated[
        str | None, typer.Option(metavar="ID", help="Show this member's projection, year by year.")
    ] = None,
    method: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="accrued-benefit, projected-unit-credit or entry-age-normal."),
    ] = None,
    interest: Annotated[str | None, typer.Option(metavar="RATE", help="In place of the plan's rate.")] = None,
    valuation_date: Annotated[
        str | None, typer.Option(metavar="DATE", help="Turns birth and hire dates into ages.")
    ] = None,
    salary: Annotated[
        str | None, typer.Option(metavar="PERIOD", help="monthly or annual, if the header does not say.")
    ] = None,
    day_first: Annotated[
        bool | None, typer.Option("--day-first/--month-first", help="How to read 01/02/1980.")
    ] = None,
    rates: options.RatesOption = None,
    dt: options.DtOption = None,
    column: options.ColumnOption = None,
    discount: pricing.DiscountOption = None,
    simulate: pricing.SimulateOption = None,
    seed: options.SeedOption = 0,
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Value a defined-benefit plan's members.

    Gives each member's present value of future benefits (PVFB), actuarial liability, normal cost and
    supplemental cost, and their totals. A workbook also gets the totals and the assumptions. With --rates,
    a fitted CIR model discounts, and the totals at the plan's fixed rate are shown beside its own.

    \b
    Example:
      actuproof value examples/census30.csv --plan examples/db_plan.toml -o valuation.xlsx
    """
    from actuproof.commands.value import bases, report
    from actuproof.files.census import SALARY_PERIODS, read_census
    from actuproof.files.dates import parse_date
    from actuproof.files.pension_plans import read_valuation_plan
    from numeric import valuation

    plan, reading = read_valuation_plan(plan_file)
    if method is not None:
        plan = replace(plan, method=method.lower().replace("_", "-"))
    if interest is not None:
        plan = replace(plan, interest=parse_rate(interest, "--interest"))
    if valuation_date is not None:
        reading = replace(reading, valuation_date=parse_date(valuation_date, "--valuation-date"))
    if salary is not None and salary.lower() not in SALARY_PERIODS:
        raise InputError(f"--salary: {salary!r} is not monthly or annual")
    reading = replace(
        reading, salary_period=salary.lower() if salary else reading.salary_period, day_first=day_first
    )
    market = pricing.load_market(rates, dt, column, day_first, discount, simulate, seed)

    with progress("Valuing", 3) as advance:
        census = read_census(census_file, plan, reading)
        advance()
        comparison = bases.compare(plan, census.members, market) if market else None
        path = bases.along(comparison.bases[0]) if comparison else {}
        values = valuation.value(plan, census.members, **path)
        members = _identities(census) | values.columns()
        totals = {"salary": float(census.members.salary.sum()), **values.totals()}
        projection = None
        if member is not None:
            projection = valuation.project(
                plan, census.members[_position(census, member, census_file)], **path
            )
        assumptions = {"census": census_file.name, **report.list_assumptions(plan, reading)}
        if rates and comparison:
            assumptions |= {"rates": rates.name, "discounted_by": comparison.bases[0].description}
        advance()
        if output:
            report.write(
                output, members, totals, assumptions, projection, comparison.sheets() if comparison else {}
            )
    if plot:
        report.draw(plot, members, projection, member)

    if as_json:
        result = {"assumptions": assumptions, "members": records(members), "totals": totals}
        result |= comparison.as_json() if comparison else {}
        print_json(result | ({"member": member, "projection": records(projection)} if projection else {}))
    elif projection:
        report.print_projection(projection, f"Member {member!r}, while in service ({plan.method})")
    else:
        report.print_members(members, totals, plan.method)
    if comparison and not as_json:
        print(f"\nThese values are on the CIR {comparison.bases[0].name} basis. The totals on each follow.")
        comparison.print(lambda _: ",.2f")


def _identities(census: "Census") -> dict[str, Any]:
    members = census.members
    return {
        "id": census.ids,
        **({"name": census.names} if census.names else {}),
        "sex": members.sex,
        "age": members.age.astype(int),
        "entry_age": members.entry_age.astype(int),
        "salary": members.salary,
    }


def _position(census: "Census", member: str, path: Path) -> int:
    if member in census.ids:
        return census.ids.index(member)
    raise InputError(f"--member: no member of {path} has the id {member!r}; the first is {census.ids[0]!r}")
