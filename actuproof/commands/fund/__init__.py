"""`actuproof fund`: a stationary plan's fund and contributions when gains and losses are spread."""

from pathlib import Path
from typing import Annotated, Any

import typer

from actuproof.commands.cir import options, pricing
from actuproof.commands.shared import (
    JsonOption,
    OutputOption,
    PlotOption,
    parse_rate,
    print_json,
    records,
)
from numeric.errors import InputError

__all__ = ["command"]

_MODEL_PATHS = 2_000


def command(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan, as TOML.")],
    assumed_return: Annotated[
        list[str] | None, typer.Option(metavar="RATE", help="In place of the plan's. Repeat to compare.")
    ] = None,
    spread_years: Annotated[
        list[int] | None, typer.Option(metavar="M", help="In place of the plan's. Repeat to compare.")
    ] = None,
    actual_return: Annotated[str | None, typer.Option(metavar="RATE", help="In place of the plan's.")] = None,
    volatility: Annotated[
        str | None, typer.Option(metavar="RATE", help="The standard deviation of a year's return.")
    ] = None,
    years: Annotated[int | None, typer.Option(metavar="N", min=0, help="How far to project.")] = None,
    simulate: Annotated[
        int | None, typer.Option(metavar="N", min=2, help="Also simulate N paths of random returns.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The simulation's seed.")] = 0,
    rates: options.RatesOption = None,
    dt: options.DtOption = None,
    column: options.ColumnOption = None,
    day_first: options.DayFirstOption = None,
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Project a defined-benefit fund that spreads its gains and losses.

    Amounts are per unit of yearly benefit outgo. With a volatility, the table holds means and standard
    deviations, and the steadiest spread period is found. With --rates, the fund earns the short rate of a
    fitted CIR model, and the table holds the means of simulated paths.

    \b
    Example:
      actuproof fund examples/funding_plan.toml --assumed-return 3% --assumed-return 6% --plot fund.png
    """
    from actuproof.commands.fund import report
    from actuproof.commands.fund.cases import model_case, planned_case
    from actuproof.files.pension_plans import read_funding_plan
    from numeric.funding import draw_returns

    typed: dict[str, list[Any]] = {
        "--assumed-return": assumed_return or [],
        "--actual-return": [actual_return],
        "--volatility": [volatility],
    }
    for option, texts in typed.items():  # so that a refusal names the option, not the plan's key
        for rate in texts:
            if rate is not None:
                parse_rate(rate, option)
    plan = read_funding_plan(
        plan_file,
        assumed_return=assumed_return or None,
        spread_years=spread_years or None,
        actual_return="0" if rates else actual_return,  # the model supplies the returns
        return_volatility=volatility,
        years=years,
    )
    draws = None
    market = pricing.load_market(
        rates, dt, column, day_first, None, (simulate or _MODEL_PATHS) if rates else None, seed
    )
    if market:
        if actual_return or volatility:
            raise InputError(
                "--rates draws the returns, so it cannot go with --actual-return or --volatility"
            )
        draws = market.returns(plan.years)
    elif simulate:
        if plan.volatility is None or isinstance(plan.actual_return, list):
            raise InputError(
                "--simulate needs random returns: give --volatility, or return_volatility in the plan"
            )
        draws = draw_returns(plan.actual_return, plan.volatility, simulate, plan.years, seed)
    cases = [
        model_case(policy, draws) if market else planned_case(plan, policy, draws) for policy in plan.policies
    ]
    stationary = plan.policies[0].plan
    summary = {
        "normal_cost": stationary.normal_cost,
        "liability": stationary.liability,
        "valuation_rate": stationary.valuation_rate,
        "member_pension": plan.member_pension,
        "member_cost": plan.member_cost,
    }
    if output:
        report.write(output, summary, cases)
    if plot:
        report.draw(plot, cases, stationary.liability)
    if as_json:
        shown = [case | {"years": records(case["years"])} for case in cases]
        model = {"model": market.start.as_json()} if market else {}
        print_json(summary | model | shown[0] | ({"comparison": shown} if len(cases) > 1 else {}))
    else:
        if market:
            print(f"{market.start.describe()}\nA year's effective return is exp(integral of r) - 1.\n")
        report.print_as_text(summary, cases)
