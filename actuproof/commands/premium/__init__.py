"""`actuproof premium`: price one policy."""

from __future__ import annotations

from typing import Annotated, Any

import typer

from actuproof.commands.cir import options, pricing
from actuproof.commands.life_options import (
    FractionalAges,
    FractionalOption,
    MortalityOption,
    parse_frequency,
)
from actuproof.commands.premium.products import Growth, Product, amounts_of, describe, term_of
from actuproof.commands.shared import (
    JsonOption,
    OutputOption,
    PlotOption,
    parse_number,
    parse_rate,
    print_json,
    records,
)
from numeric.errors import InputError

__all__ = ["command"]


def command(
    age: Annotated[str, typer.Option(metavar="X", help="Age at issue; it may be fractional.")],
    mortality: MortalityOption,
    interest: Annotated[
        str | None, typer.Option(metavar="I", help="Effective yearly rate: 5% or 0.05.")
    ] = None,
    term: Annotated[
        str | None,
        typer.Option(
            metavar="N", help="Years of cover, after any deferral. Without it, an annuity is for life."
        ),
    ] = None,
    product: Annotated[
        Product,
        typer.Option(
            metavar="NAME",
            case_sensitive=False,
            help="endowment, whole-life, term, pure-endowment, annuity (or annuity-due), annuity-immediate.",
        ),
    ] = Product.ENDOWMENT,
    benefit: Annotated[
        str, typer.Option(metavar="AMOUNT", help="The sum insured, or an annuity's total in a year.")
    ] = "1",
    survival_benefit: Annotated[
        str | None, typer.Option(metavar="AMOUNT", help="An endowment's payment on survival, if it differs.")
    ] = None,
    defer: Annotated[str, typer.Option(metavar="YEARS", help="Years before the cover starts.")] = "0",
    growth: Annotated[
        Growth,
        typer.Option(
            metavar="KIND",
            case_sensitive=False,
            help="level, increasing (1, 2, ... times the benefit) or decreasing (N, N-1, ...); "
            "add -continuously for a benefit that changes at every moment.",
        ),
    ] = Growth.LEVEL,
    frequency: Annotated[
        str, typer.Option(metavar="M", help="Benefit periods in a year: a number, monthly, continuous, ...")
    ] = "1",
    premium_frequency: Annotated[str, typer.Option(metavar="M", help="Premiums in a year, likewise.")] = "1",
    premium_years: Annotated[
        str | None,
        typer.Option(
            metavar="YEARS",
            help="Years of premiums; 1 is a single premium. "
            "By default to the cover's end or an annuity's start.",
        ),
    ] = None,
    fractional: FractionalOption = FractionalAges.UDD,
    rates: options.RatesOption = None,
    dt: options.DtOption = None,
    column: options.ColumnOption = None,
    day_first: options.DayFirstOption = None,
    discount: pricing.DiscountOption = None,
    simulate: pricing.SimulateOption = None,
    seed: options.SeedOption = 0,
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Price a life insurance or annuity: net premium, standard deviation and reserves.

    -o writes the reserves, and --plot draws the premium and the reserve by age. With --rates, a fitted
    CIR model discounts, and --interest is only the fixed rate to compare it with.

    \b
    Example:
      actuproof premium --age 40 --term 20 --mortality tmi2011-male --interest 6%
      actuproof premium --age 40 --product annuity --defer 25 --mortality susm --interest 5%
      actuproof premium --age 40 --term 20 --mortality susm --rates examples/bi_rate.csv
    """
    from actuproof.commands.premium import report
    from actuproof.commands.premium.policy import Policy, compare
    from actuproof.files.mortality import load_mortality
    from actuproof.files.output import plotting, write_table
    from numeric.life import Contract, paying_years

    if interest is None and rates is None:
        raise InputError("give the rate with --interest, as in --interest 5%, or a history with --rates FILE")
    fixed = None if interest is None else parse_rate(interest, "--interest")
    market = pricing.load_market(rates, dt, column, day_first, discount, simulate, seed)
    contract = Contract(
        **amounts_of(product, benefit, survival_benefit),
        m=parse_frequency(frequency, "--frequency"),
        due=product != Product.ANNUITY_IMMEDIATE,
        growth=growth.value,
    )
    years, deferral = term_of(product, term), parse_number(defer, "--defer")
    paying = float(paying_years(contract, years, deferral))
    instalments = parse_frequency(premium_frequency, "--premium-frequency")
    if premium_years is not None:
        paying = parse_number(premium_years, "--premium-years")
    elif paying == 0:  # an annuity that starts now is bought outright
        if instalments != 1:
            raise InputError(
                "an annuity that starts now has a single premium; give --defer or --premium-years"
            )
        paying = 1
    basis = load_mortality(mortality, fractional.value)
    policy = Policy(contract, basis, parse_number(age, "--age"), years, deferral, paying, instalments)

    comparison = compare(policy, market, fixed) if market else None
    rate: Any = comparison.bases[0].curve if comparison else fixed
    values, reserves = policy.values(rate), policy.reserves(rate)
    discounting = f"on the CIR {comparison.bases[0].name} basis" if comparison else f"at {100 * rate:.10g}%"
    title = f"{describe(product, policy)}; {basis.name} {discounting}"
    if output:
        summary = {"item": ["policy", *values], "value": [title, *values.values()]}
        sheets: dict[str, Any] = {"Policy": summary, **(comparison.sheets() if comparison else {})}
        write_table(output, reserves, sheet="Reserves", more_sheets=sheets)
    if plot:
        with plotting(plot, size=(10, 4.4)) as figure:
            report.draw(figure, policy, rate)
            figure.suptitle(title, parse_math=False, wrap=True)
    if as_json:
        terms = {
            "product": product.value,
            "age": policy.age,
            "term": years,
            "mortality": basis.name,
            "interest": fixed,
            **(comparison.as_json() if comparison else {}),
        }
        print_json({**terms, **values, "reserves": records(reserves)})
    else:
        report.print_as_text(title, policy, values, reserves, comparison)
