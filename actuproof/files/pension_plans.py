"""The plan files of `value` and `fund`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from actuproof.files.census import AGE_BASES, SALARY_PERIODS, Reading
from actuproof.files.mortality import load_mortality
from actuproof.files.plans import Plan, read_plan
from actuproof.files.service_tables import read_salary_scale, read_service_table
from numeric.errors import blaming
from numeric.funding import Spreading, member_values, stationary_plan
from numeric.funding.spreading import LONGEST
from numeric.interest import check_rates
from numeric.mortality import Mortality, SelectTable
from numeric.pensions import check_whole
from numeric.valuation import BENEFITS, LEVELS, METHODS, PensionPlan, ServiceTable, winklevoss

__all__ = ["FundingPlan", "read_funding_plan", "read_valuation_plan"]

_VALUATION_KEYS = (
    "method",
    "benefit",
    "retirement_age",
    "early_retirement_age",
    "accrual_rate",
    "flat_amount",
    "final_average_years",
    "level",
    "salary_growth",
    "salary_scale",
    "interest",
    "service_table",
    "mortality",
    "valuation_date",
    "salary_period",
    "age_basis",
)
_FUNDING_KEYS = (
    "mortality",
    "entry_age",
    "retirement_age",
    "salary_growth",
    "replacement",
    "valuation_rate",
    "assumed_return",
    "actual_return",
    "return_volatility",
    "spread_years",
    "initial_unfunded",
    "years",
)


def _mortality(plan: Plan, key: str, selected_at: int | None = None) -> Mortality:
    spec = plan.text(key)
    with blaming(plan.place(key)):
        life = load_mortality(spec, folder=plan.folder)
        if isinstance(life, SelectTable):
            return life.ultimate if selected_at is None else life.selected_at(selected_at)
        return life


def _service_table(plan: Plan) -> ServiceTable | None:
    name = plan.text("service_table", "none").casefold()
    if name in ("none", "winklevoss"):
        return winklevoss() if name == "winklevoss" else None
    if not plan.file("service_table").is_file():
        raise plan.error("service_table", f"{plan.text('service_table')!r} is not winklevoss, none or a file")
    return read_service_table(plan.file("service_table"))


def read_valuation_plan(path: str | Path) -> tuple[PensionPlan, Reading]:
    """The plan, and what it says about reading its census."""
    plan = read_plan(path, _VALUATION_KEYS)
    implied = (
        "flat" if "flat_amount" in plan else "final-average" if "final_average_years" in plan else BENEFITS[0]
    )
    benefit = plan.text("benefit", implied, choices=BENEFITS)
    applies = {
        "flat_amount": benefit == "flat",
        "accrual_rate": benefit != "flat",
        "final_average_years": benefit == "final-average",
    }
    for key, applicable in applies.items():
        if key in plan and not applicable:
            advice = "; give flat_amount" if key == "accrual_rate" else ""
            raise plan.error(key, f"it does not apply to a {benefit} benefit{advice}")
    mortality: Any
    if isinstance(plan.raw("mortality"), dict):
        sexes = {"M": "M", "F": "F", "L": "M", "P": "F", "male": "M", "female": "F"}
        section = plan.section("mortality", sexes)
        mortality = {sexes[key]: _mortality(section, key) for key in section.values}
        if len(mortality) < len(section.values):
            raise plan.error("mortality", "one sex is given twice")
    else:
        mortality = _mortality(plan, "mortality")
    terms: dict[str, Any] = {
        "method": plan.text("method", METHODS[0], choices=METHODS),
        "retirement_age": plan.integer("retirement_age"),
        "early_retirement_age": plan.integer("early_retirement_age", None),
        "accrual": plan.number("flat_amount") if benefit == "flat" else plan.rate("accrual_rate"),
        "final_average_years": plan.integer("final_average_years", 1),
        "level": plan.text("level", None, choices=LEVELS),
        "salary_growth": plan.rate("salary_growth", 0.0),
        "salary_scale": read_salary_scale(plan.file("salary_scale")) if "salary_scale" in plan else None,
        "interest": plan.rate("interest"),
        "service_table": _service_table(plan),
    }
    reading = Reading(
        valuation_date=plan.day("valuation_date", None),
        salary_period=plan.text("salary_period", None, choices=SALARY_PERIODS),
        age_basis=plan.text("age_basis", AGE_BASES[0], choices=AGE_BASES),
    )
    with blaming(path):
        return PensionPlan(benefit=benefit, mortality=mortality, **terms), reading


@dataclass(frozen=True)
class FundingPlan:
    """One policy for each assumed return and spread period. A member's amounts are in first-year salaries."""

    policies: list[Spreading]
    actual_return: float | list[float]
    volatility: float | None
    years: int
    member_pension: float
    member_cost: float


def _listed(plan: Plan, key: str, *, rates: bool) -> list[float]:
    values = plan.numbers(key, rates=rates)
    values = values if isinstance(values, list) else [values]
    if any(isinstance(value, list) for value in values):
        raise plan.error(key, "expected a number, or a list of numbers")
    return values


def read_funding_plan(path: str | Path, **overrides: Any) -> FundingPlan:
    """The plan of `fund`. An override that is not None takes the place of that key in the file."""
    plan = read_plan(path, _FUNDING_KEYS)
    for key, value in overrides.items():
        if value is not None:
            plan = plan.with_value(key, value)
    returns = _listed(plan, "actual_return", rates=True)
    is_list = isinstance(plan.raw("actual_return"), list)
    if is_list and "return_volatility" in plan:
        raise plan.error("return_volatility", "it needs one actual_return, the mean, and not a list")
    entry, retirement = plan.integer("entry_age"), plan.integer("retirement_age")
    basis = (_mortality(plan, "mortality", entry), entry, retirement, plan.rate("valuation_rate"))
    assumed, spreads = _listed(plan, "assumed_return", rates=True), _listed(plan, "spread_years", rates=False)
    growth, replacement = plan.rate("salary_growth", 0.0), plan.number("replacement", 1.0)
    unfunded, volatility = plan.number("initial_unfunded", 0.0), plan.rate("return_volatility", None)
    years = plan.integer("years", len(returns) if is_list else 50)
    if not 0 < replacement <= 10:
        raise plan.error(
            "replacement", f'a share of final salary, such as 0.6 or "2/3", cannot be {replacement:g}'
        )
    if volatility is not None and not 0 <= volatility <= 10:
        raise plan.error("return_volatility", f"it must be from 0 to 1000%, not {100 * volatility:g}%")
    if is_list and years > len(returns):
        raise plan.error("actual_return", f"it lists {len(returns)} years, but years is {years}")
    with blaming(path):
        check_rates(growth, "salary_growth")
        check_rates(returns, "actual_return")
        whole = [check_whole("spread_years", spread, 1, LONGEST) for spread in dict.fromkeys(spreads)]
        stationary = stationary_plan(*basis)
        with np.errstate(over="ignore"):
            pension = float(replacement * np.float_power(1 + growth, retirement - entry - 1))
        return FundingPlan(
            [
                Spreading(stationary, rate, spread, unfunded)
                for rate in dict.fromkeys(assumed)
                for spread in whole
            ],
            returns if is_list else returns[0],
            volatility,
            check_whole("years", years, 0, LONGEST),
            pension,
            pension * member_values(*basis)[0],
        )
