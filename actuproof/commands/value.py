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
    print_pairs,
    print_table,
    progress,
    records,
)
from numeric.errors import InputError

if TYPE_CHECKING:
    from actuproof.files.census import Census, Reading
    from numeric.valuation import Members, PensionPlan

__all__ = ["command"]

_LABELS = {
    "salary": "salary",
    "accrued_benefit": "accrued pension",
    "projected_benefit": "projected pension",
    "pvfb": "PVFB",
    "liability": "liability",
    "normal_cost": "normal cost",
    "supplemental_cost": "supplemental cost",
    "termination_liability": "termination liability",
}
_MEMBER_COLUMNS = ("id", "name", "sex", "age", "pvfb", "liability", "normal_cost", "supplemental_cost")
_ROWS_SHOWN = 60
_COMPARED = _MEMBER_COLUMNS[-4:]
_LONGEST_LIFE = 130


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
    from actuproof.files.census import SALARY_PERIODS, read_census
    from actuproof.files.dates import parse_date
    from actuproof.files.output import check_destination
    from actuproof.files.pension_plans import read_valuation_plan
    from numeric import valuation

    plan, reading = read_valuation_plan(plan_file)
    tables = [table.name for table in (plan.service_table, plan.salary_scale, *plan.lives.values()) if table]
    if output:
        check_destination(output, inputs=[census_file, rates, *tables])
    if method:
        plan = replace(plan, method=method.lower().replace("_", "-"))
    if interest:
        plan = replace(plan, interest=parse_rate(interest, "--interest"))
    if valuation_date:
        reading = replace(reading, valuation_date=parse_date(valuation_date, "--valuation-date"))
    if salary and salary.lower() not in SALARY_PERIODS:
        raise InputError(f"--salary: {salary!r} is not monthly or annual")
    reading = replace(
        reading, salary_period=salary.lower() if salary else reading.salary_period, day_first=day_first
    )
    market = pricing.load_market(rates, dt, column, day_first, discount, simulate, seed)

    with progress("Valuing", 3) as advance:
        census = read_census(census_file, plan, reading)
        advance()
        comparison = _compare(plan, census.members, market) if market else None
        path = _along(comparison.bases[0]) if comparison else {}
        values = valuation.value(plan, census.members, **path)
        members = _identities(census) | values.columns()
        totals = {"salary": float(census.members.salary.sum()), **values.totals()}
        projection = None
        if member is not None:
            projection = valuation.project(
                plan, census.members[_position(census, member, census_file)], **path
            )
        assumptions = {"census": census_file.name, **_assumptions(plan, reading)}
        if rates and comparison:
            assumptions |= {"rates": rates.name, "discounted_by": comparison.bases[0].description}
        advance()
        if output:
            _write(
                output, members, totals, assumptions, projection, comparison.sheets() if comparison else {}
            )
    if plot:
        _draw(plot, members, projection, member)

    if as_json:
        result = {"assumptions": assumptions, "members": records(members), "totals": totals}
        result |= comparison.as_json() if comparison else {}
        print_json(result | ({"member": member, "projection": records(projection)} if projection else {}))
    elif projection:
        shown = {name: column for name, column in projection.items() if name != "projected_benefit"}
        _print(shown, f"Member {member!r}, while in service ({plan.method})")
    else:
        _print({name: members[name] for name in _MEMBER_COLUMNS if name in members})
        print()
        amounts = {_LABELS[name]: f"{total:,.2f}" for name, total in totals.items()}
        width = max(map(len, amounts.values()))
        title = f"Totals for {len(census.ids):,} member{'s' * (len(census.ids) > 1)} ({plan.method})"
        print_pairs({label: amount.rjust(width) for label, amount in amounts.items()}, title=title)
    if comparison and not as_json:
        print(f"\nThese values are on the CIR {comparison.bases[0].name} basis. The totals on each follow.")
        comparison.print(lambda _: ",.2f")


def _along(basis: pricing.Basis) -> dict[str, Any]:
    """A basis as the valuation takes it. Harmerita (2018) starts the filtered path again at retirement."""
    return {
        "rates": basis.curve.effective_rates(_LONGEST_LIFE),
        "restart_at_retirement": basis.name == "filtered",
    }


def _compare(plan: "PensionPlan", members: "Members", market: pricing.Market) -> pricing.Comparison:
    """The totals on each basis and, if asked, along each simulated path."""
    from numeric import valuation
    from numeric.cir.discounting import simulated_returns

    def totals(paths: Any, **settings: Any) -> dict[str, Any]:
        every = valuation.totals_along(plan, members, paths, **settings)
        return {name: every[name] for name in _COMPARED}

    last_age = min(_LONGEST_LIFE, max(life.omega for life in plan.lives.values()))
    years = max(1, int(last_age - members.age.min()))
    bases = market.bases(years, plan.interest)
    results: list[Any] = []
    for path in map(_along, bases):
        results.append({name: float(total[0]) for name, total in totals([path.pop("rates")], **path).items()})
    blocks = map(totals, simulated_returns(market.simulation(years)))
    return pricing.Comparison(market, bases, results, market.distribution(blocks) if market.paths else None)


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


def _assumptions(plan: "PensionPlan", reading: "Reading") -> dict[str, Any]:
    """Everything that the values rest on, defaults included, under the plan file's keys."""
    listed = {
        "method": plan.method,
        "level": plan.cost_level if plan.method == "entry-age-normal" else None,
        "benefit": plan.benefit,
        "flat_amount" if plan.benefit == "flat" else "accrual_rate": plan.accrual,
        "final_average_years": plan.final_average_years if plan.benefit == "final-average" else None,
        "retirement_age": plan.retirement_age,
        "early_retirement_age": plan.early_retirement_age,
        "interest": plan.interest,
        "salary_growth": plan.salary_growth,
        "salary_scale": plan.salary_scale and plan.salary_scale.name,
        "service_table": plan.service_table.name if plan.service_table else "none",
        **{f"mortality.{sex}": life.name for sex, life in plan.lives.items()},
        "valuation_date": reading.valuation_date and reading.valuation_date.isoformat(),
        "age_basis": reading.age_basis,
    }
    return {key: value for key, value in listed.items() if value is not None}


def _print(columns: dict[str, Any], title: str | None = None) -> None:
    labelled = {_LABELS.get(name, name): column for name, column in columns.items()}
    print_table(labelled, dict.fromkeys(_LABELS.values(), ",.2f"), title=title, max_rows=_ROWS_SHOWN)


def _write(
    path: Path,
    members: dict[str, Any],
    totals: dict[str, float],
    assumptions: dict[str, Any],
    projection: dict[str, Any] | None,
    comparison: dict[str, Any],
) -> None:
    from actuproof.files.output import write_table

    if projection and path.suffix.lower() == ".csv":
        write_table(path, projection)
        return
    sheets = {
        "Totals": {"members": [len(members["id"])], **{name: [total] for name, total in totals.items()}},
        **({"Projection": projection} if projection else {}),
        "Assumptions": {"assumption": list(assumptions), "value": list(assumptions.values())},
        **comparison,
    }
    formats = dict.fromkeys(_LABELS, "#,##0.00")
    # Fourteen digits print three times as fast as seventeen, which counts in a census of a million.
    write_table(path, members, sheet="Members", more_sheets=sheets, formats=formats, digits=14)


def _draw(path: Path, members: dict[str, Any], projection: dict[str, Any] | None, member: str | None) -> None:
    import numpy as np

    from actuproof.files.output import plotting

    panels = (("pvfb", "termination_liability", "liability"), ("normal_cost", "supplemental_cost"))
    with plotting(path, (10, 4.4)) as figure:
        figure.suptitle(
            f"Member {member}, while in service" if projection else "Totals by age", parse_math=False
        )
        for axes, names in zip(figure.subplots(1, 2), panels, strict=True):
            for place, name in enumerate(names):
                if projection:
                    years = slice(-1 if name.endswith("cost") else None)  # no cost falls due at retirement
                    axes.plot(projection["age"][years], projection[name][years], label=_LABELS[name])
                else:
                    bands = np.unique(members["age"] // 5)
                    heights = np.bincount(members["age"] // 5, members[name])[bands]
                    width = 0.8 / len(names)
                    axes.bar(bands - 0.4 + width * (place + 0.5), heights, width, label=_LABELS[name])
                    axes.set_xticks(bands, [f"{5 * band}–{5 * band + 4}" for band in bands])
            axes.set(xlabel="age", axisbelow=True)
            axes.yaxis.set_major_formatter("{x:,.12g}")
            axes.legend()
