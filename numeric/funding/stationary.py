"""Entry-age-normal cost and liability, for one member and for a population that never changes."""

from dataclasses import dataclass

import numpy as np

from numeric.batches import Floats
from numeric.errors import InputError
from numeric.generated import funding as proved
from numeric.insurance import annuity, pure_endowment
from numeric.interest import check_rates
from numeric.mortality import Mortality, named
from numeric.pensions import check_whole, years_of_life

__all__ = ["StationaryPlan", "member_values", "stationary_plan"]


@dataclass(frozen=True)
class StationaryPlan:
    """The whole plan's yearly normal cost and its liability, per unit of benefit outgo."""

    normal_cost: float
    liability: float
    valuation_rate: float


def member_values(
    mortality: Mortality | str, entry_age: int, retirement_age: int, valuation_rate: float
) -> tuple[float, Floats]:
    """The level yearly cost of a pension of 1, and a member's liability at each age from entry on."""
    life = named(mortality) if isinstance(mortality, str) else mortality
    entry, retirement = check_whole("entry_age", entry_age), check_whole("retirement_age", retirement_age)
    check_rates(valuation_rate, "valuation_rate")
    if retirement <= entry:
        raise InputError(f"retirement_age ({retirement}) must be above entry_age ({entry})")
    life.check_ages([entry, retirement])
    if not life.survival(entry, retirement - entry) > 0:
        raise InputError(f"nobody lives to the retirement_age of {retirement} under {life.name}")

    working = np.arange(entry, retirement)
    retired = retirement + np.arange(years_of_life(life, retirement))
    pensions = np.asarray(annuity(life, retired, i=valuation_rate))
    if not np.isfinite(pensions).all():
        raise InputError(f"a pension for life has no finite value at {valuation_rate:.4g} under {life.name}")
    deferred = np.asarray(pure_endowment(life, working, retirement - working, i=valuation_rate))
    paying = np.asarray(annuity(life, working, retirement - working, i=valuation_rate))
    cost = proved.normal_cost(pension=1.0, endowment=deferred[0], annuity=pensions[0], paying=paying[0])
    active = proved.member_liability(
        pension=1.0, endowment=deferred, annuity=pensions[0], cost=cost, paying=paying
    )
    return float(cost), np.concatenate([active, pensions])


def stationary_plan(
    mortality: Mortality | str, entry_age: int, retirement_age: int, valuation_rate: float
) -> StationaryPlan:
    """The plan in which the same number join every year at `entry_age`, and leave only by death."""
    life = named(mortality) if isinstance(mortality, str) else mortality
    cost, liabilities = member_values(life, entry_age, retirement_age, valuation_rate)
    members = life.survival(entry_age, np.arange(len(liabilities)))
    active, retired = np.split(members, [int(retirement_age - entry_age)])
    outgo = retired.sum()
    return StationaryPlan(
        float(cost * active.sum() / outgo), float(members @ liabilities / outgo), float(valuation_rate)
    )
