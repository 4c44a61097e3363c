"""`actuproof premium`: price one policy."""

from __future__ import annotations

import math
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from actuproof.commands.cir import options, pricing
from actuproof.commands.life_options import (
    FractionalAges,
    FractionalOption,
    MortalityOption,
    frequency_name,
    parse_frequency,
)
from actuproof.commands.shared import (
    JsonOption,
    OutputOption,
    PlotOption,
    parse_number,
    parse_rate,
    print_json,
    print_pairs,
    print_table,
    records,
)
from numeric.errors import InputError

if TYPE_CHECKING:
    from actuproof.policy import Policy


class Product(StrEnum):
    ENDOWMENT = "endowment"
    WHOLE_LIFE = "whole-life"
    TERM = "term"
    PURE_ENDOWMENT = "pure-endowment"
    ANNUITY = "annuity"
    ANNUITY_DUE = "annuity-due"
    ANNUITY_IMMEDIATE = "annuity-immediate"


class Growth(StrEnum):
    LEVEL = "level"
    INCREASING = "increasing"
    DECREASING = "decreasing"
    INCREASING_CONTINUOUSLY = "increasing-continuously"
    DECREASING_CONTINUOUSLY = "decreasing-continuously"


_PRODUCTS = {  # its name, and what the benefit is paid as
    Product.ENDOWMENT: ("endowment insurance", ("death", "survival")),
    Product.WHOLE_LIFE: ("whole-life insurance", ("death",)),
    Product.TERM: ("term insurance", ("death",)),
    Product.PURE_ENDOWMENT: ("pure endowment", ("survival",)),
    Product.ANNUITY: ("life annuity-due", ("annuity",)),
    Product.ANNUITY_DUE: ("life annuity-due", ("annuity",)),
    Product.ANNUITY_IMMEDIATE: ("life annuity-immediate", ("annuity",)),
}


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
    from actuproof.files.mortality import load_mortality
    from actuproof.files.output import check_destination, plotting, write_table
    from actuproof.policy import Policy
    from numeric.life import Contract, paying_years

    if interest is None and rates is None:
        raise InputError("give the rate with --interest, as in --interest 5%, or a history with --rates FILE")
    fixed = None if interest is None else parse_rate(interest, "--interest")
    market = pricing.load_market(rates, dt, column, day_first, discount, simulate, seed)
    if output:
        check_destination(output, inputs=[mortality, mortality.rpartition(":")[0], rates])
    contract = Contract(
        **_amounts(product, benefit, survival_benefit),
        m=parse_frequency(frequency, "--frequency"),
        due=product != Product.ANNUITY_IMMEDIATE,
        growth=growth.value,
    )
    years, deferral = _term(product, term), parse_number(defer, "--defer")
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

    comparison = _compare(policy, market, fixed) if market else None
    rate: Any = comparison.bases[0].curve if comparison else fixed
    values, reserves = policy.values(rate), policy.reserves(rate)
    discounting = f"on the CIR {comparison.bases[0].name} basis" if comparison else f"at {100 * rate:.10g}%"
    title = f"{_describe(product, policy)}; {basis.name} {discounting}"
    if output:
        summary = {"item": ["policy", *values], "value": [title, *values.values()]}
        sheets: dict[str, Any] = {"Policy": summary, **(comparison.sheets() if comparison else {})}
        write_table(output, reserves, sheet="Reserves", more_sheets=sheets)
    if plot:
        with plotting(plot, size=(10, 4.4)) as figure:
            policy.draw(figure, rate)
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
        _print(title, policy, values, reserves, comparison)


def _compare(policy: Policy, market: pricing.Market, fixed: float | None) -> pricing.Comparison:
    """The policy's price on each basis and, if asked, what it would be along each simulated path."""
    import numpy as np

    from numeric import interest
    from numeric.cir import discounting
    from numeric.life import expected_cash_flows

    if fixed is not None:
        interest.check_rates(fixed)
    life = (policy.mortality, policy.age)
    curve = discounting.bond_curve(market.start.model, market.start.r0)
    paid_at, benefits = expected_cash_flows(policy.contract, *life, policy.term, defer=policy.defer, i=curve)
    due_at, premiums = expected_cash_flows(policy.premiums, *life, policy.premium_years, i=curve)
    times = np.concatenate([paid_at, due_at])
    years = max(1, math.ceil(times.max() - 1e-9))

    def along(integrals: np.ndarray) -> dict[str, np.ndarray]:
        factors = np.exp(-integrals)
        insurance, annuity = factors[:, : paid_at.size] @ benefits, factors[:, paid_at.size :] @ premiums
        return {"premium": insurance / annuity, "insurance": insurance, "annuity": annuity}

    bases = market.bases(years, fixed)
    results = [policy.values(basis.curve) for basis in bases]
    blocks = map(along, discounting.simulated_integrals(market.simulation(years), times))
    return pricing.Comparison(
        market,
        bases,
        [{key: result[key] for key in ("premium", "insurance", "annuity")} for result in results],
        market.distribution(blocks) if market.paths else None,
    )


def _amounts(product: Product, benefit: str, survival_benefit: str | None) -> dict[str, Any]:
    amounts = dict.fromkeys(_PRODUCTS[product][1], parse_number(benefit, "--benefit"))
    if min(amounts.values()) <= 0:
        raise InputError(f"--benefit must be above 0, not {benefit}")
    if survival_benefit is not None:
        if product != Product.ENDOWMENT:
            raise InputError("--survival-benefit is for --product endowment")
        amounts["survival"] = parse_number(survival_benefit, "--survival-benefit")
        if amounts["survival"] < 0:
            raise InputError(f"--survival-benefit must be 0 or more, not {survival_benefit}")
    return amounts


def _term(product: Product, term: str | None) -> float:
    if term is None:
        if product in (Product.ENDOWMENT, Product.TERM, Product.PURE_ENDOWMENT):
            raise InputError(
                f"--product {product} needs --term; for cover for life, use --product whole-life"
            )
        return math.inf
    if product == Product.WHOLE_LIFE:
        raise InputError(
            "whole-life insurance has no --term; use --product term, or --premium-years to limit premiums"
        )
    years = parse_number(term, "--term")
    if years <= 0:
        raise InputError(f"--term must be above 0, not {term}")
    return years


def _describe(product: Product, policy: Policy) -> str:
    contract = policy.contract
    words = [
        f"{policy.term:g}-year" if math.isfinite(policy.term) else "",
        contract.growth.split("-")[0] if contract.growth != "level" else "",
        "life annuity" if contract.annuity and contract.m == math.inf else _PRODUCTS[product][0],
        f"at age {policy.age:g}",
    ]
    parts = [" ".join(filter(None, words)).capitalize()]
    if policy.defer:
        parts.append(f"deferred {policy.defer:g} years")
    if contract.m != 1 and contract.annuity:
        parts.append(f"paid {frequency_name(contract.m)}")
    elif contract.m != 1 and contract.death:
        when = "moment" if contract.m == math.inf else f"end of the 1/{contract.m:g} year"
        parts.append(f"paid at the {when} of death")
    return ", ".join(parts)


def _print(
    title: str,
    policy: Policy,
    values: dict[str, Any],
    reserves: dict[str, Any],
    comparison: pricing.Comparison | None,
) -> None:
    contract = policy.contract
    money = ",.2f" if max(contract.death, contract.survival, contract.annuity) >= 1000 else ",.8f"
    span = "life" if math.isinf(policy.premium_years) else f"{policy.premium_years:g} years"
    paid = f"a year, paid {frequency_name(policy.premium_frequency)} for {span}"
    if policy.premium_years == policy.premium_frequency == 1:
        paid = "paid once"
    elif 1 < policy.premium_frequency < math.inf:
        paid += f" ({values['premium'] / policy.premium_frequency:{money}} each time)"
    deviation = values["standard_deviation"]
    print_pairs(
        {
            "net premium": f"{values['premium']:{money}} {paid}",
            "value of benefits": format(values["insurance"], money),
            "standard deviation": "infinite" if deviation is None else format(deviation, money),
            "premium annuity": f"{values['annuity']:,.8f}",
        },
        title=title,
    )
    if comparison:
        print("The standard deviation is from mortality alone; --simulate N shows that from interest.")
        comparison.print(lambda name: ",.8f" if name == "annuity" else money)
    print()
    print_table(
        reserves,
        {"survival": ".6f", "reserve": "z" + money},
        title="Net reserves, before any premium then due",
    )
