"""Choose how to value a batch of policies: by a lookup table, polynomials, a closed form or schedules."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric import interest
from numeric.batches import Batch, Floats, Grid, Values, numbers, tabulate
from numeric.errors import InputError
from numeric.generated import makeham
from numeric.generated.interest import discount_factor
from numeric.life.contract import SLACK, Basis, DiscountCurve, Policies
from numeric.life.polynomial import Polynomials, use_numba
from numeric.life.schedule import Discounting, schedules
from numeric.mortality import ConstantForce, Makeham, Mortality, SelectTable, named

Measure = Callable[[Policies, Mortality, Discounting], Floats]

_LARGEST_EXPONENT = 300.0
_TRUSTED_SHARE = 0.01  # a closed form that cancels to less than this of its terms is not used


def resolve(basis: Basis) -> Mortality | SelectTable:
    if isinstance(basis, str):
        return named(basis)
    if not isinstance(basis, Mortality | SelectTable):
        raise InputError(f"mortality must be a law, a table or a built-in name, not {type(basis).__name__}")
    return basis


def mean(policies: Policies, mortality: Mortality, discounting: Discounting) -> Floats:
    """The expected present value of each policy."""
    contract, flat = policies.contract, not callable(discounting.i)
    values = np.full(len(policies), np.nan)
    if flat and isinstance(mortality, ConstantForce) and np.isinf(policies.n).any():
        for_life = np.isinf(policies.n[:, 0])
        values[for_life] = _geometric_tail(policies[for_life], mortality, discounting[for_life])
    elif flat and isinstance(mortality, Makeham) and contract.m == math.inf and contract.growth == "level":
        values = _makeham_closed_form(policies, mortality, np.asarray(discounting.i))
    left = ~np.isfinite(values)
    if left.all():
        return _summed(policies, mortality, discounting)
    if left.any():
        values[left] = _summed(policies[left], mortality, discounting[left])
    return values


def _summed(policies: Policies, mortality: Mortality, discounting: Discounting) -> Floats:
    parts = schedules(policies, mortality, discounting)
    return np.concatenate([schedule.mean(discounting[rows]) for rows, schedule in parts])


def variance(policies: Policies, mortality: Mortality, discounting: Discounting) -> Floats:
    """The variance of each policy's present value."""
    parts = schedules(policies, mortality, discounting, power=2)
    return np.concatenate([schedule.variance(discounting[rows]) for rows, schedule in parts])


def _geometric_tail(policies: Policies, mortality: ConstantForce, discounting: Discounting) -> Floats:
    """For life at a constant force, each year repeats the one before, scaled by v p."""
    contract = replace(policies.contract, survival=0, death=policies.contract.death if mortality.mu else 0)
    decay = (mortality.mu + interest.force_of_interest(np.asarray(discounting.i)) + 0 * policies.x)[:, 0]
    if (decay <= 0).any() and (contract.runs or policies.contract.survival):
        raise InputError(
            f"the value for life is infinite under {mortality.name}: "
            "the forces of mortality and interest must add up to more than 0"
        )
    if not contract.runs:
        return np.zeros(len(policies))
    begun = np.ceil(np.maximum(policies.at - policies.defer, 0) - SLACK)
    terms = (replace(policies, contract=contract, n=begun + years) for years in range(3))
    head, one_more, two_more = (_summed(each, mortality, discounting) for each in terms)
    first, shortfall = one_more - head, -np.expm1(-decay)
    rise = 0 if contract.growth == "level" else two_more - one_more - np.exp(-decay) * first
    return head + first / shortfall + rise / shortfall**2


def _makeham_annuity(law: Makeham, x: Floats, i: Floats) -> Floats:
    """The continuous annuity for life; NaN where a factor of its closed form would leave a double's range."""
    log_c = math.log(law.c)
    log_start = math.log(law.B / log_c) + log_c * x
    power = (law.A + np.log1p(i)) / log_c
    in_range = (log_start < math.log(_LARGEST_EXPONENT)) & (np.abs(power * log_start) < _LARGEST_EXPONENT)
    return np.where(in_range, makeham.continuous_annuity(x, i, law.A, law.B, law.c), np.nan)


def _makeham_closed_form(policies: Policies, law: Makeham, i: Floats) -> Floats:
    """Level continuous benefits through the incomplete gamma function; NaN where that loses digits."""
    contract = policies.contract
    if not contract.runs:
        return np.full(len(policies), np.nan)

    def deferred(years: Floats) -> tuple[Any, Any]:
        """The pure endowment for so many years, and the annuity for life from then on."""
        if np.isinf(years).all():
            return 0.0, 0.0
        if not years.any():
            return 1.0, _makeham_annuity(law, policies.age, i)
        finite = np.where(np.isinf(years), 0, years)
        endowment = np.exp(-law.hazard(policies.age, years)) * discount_factor(i, finite)
        return endowment, endowment * _makeham_annuity(law, policies.age + finite, i)

    (at_start, from_start), (at_end, from_end) = deferred(policies.wait), deferred(policies.end)
    annuity, delta = from_start - from_end, interest.force_of_interest(i)
    value = contract.annuity * annuity + contract.survival * at_end
    size = abs(contract.annuity) * from_start
    if contract.death:
        value = value + contract.death * (at_start - at_end - delta * annuity)
        size = size + abs(contract.death) * (at_start + abs(delta) * from_start)
    return np.where(np.abs(value) > _TRUSTED_SHARE * size, value, np.nan)[:, 0]


def check_ages(policies: Policies, mortality: Mortality) -> None:
    mortality.check_ages(policies.x)
    if policies.at.any():
        mortality.check_ages(policies.age)


def _measured(
    measure: Measure, policies: Policies, basis: Mortality | SelectTable, rates: Discounting
) -> Floats:
    if isinstance(basis, Mortality):
        check_ages(policies, basis)
        return measure(policies, basis, rates)
    values = np.empty(len(policies))
    selected = np.floor(policies.x[:, 0])
    for age in np.unique(selected):
        rows = selected == age
        values[rows] = _measured(measure, policies[rows], basis.selected_at(age), rates[rows])
    return values


def _finite(values: Floats) -> Floats:
    if not np.isfinite(values).all():
        raise InputError("the value is infinite or too large to hold; check the age, the term and the rate")
    return values


def evaluate(
    legs: Callable[..., Sequence[Policies]],
    combine: Callable[..., Floats],
    basis: Basis,
    i: ArrayLike | DiscountCurve,
    terms: Sequence[ArrayLike],
    measure: Measure = mean,
) -> Values:
    """`combine(i, *values)`, for the values of the policies that `legs(*terms)` gives. The age is first."""
    mortality = resolve(basis)

    def directly(*blocks: Floats) -> Floats:
        *columns, rate = blocks
        shape = np.broadcast_shapes(*(block.shape for block in blocks))
        columns[0] = np.broadcast_to(columns[0], shape)
        if callable(i):
            rates = Discounting(i)
        else:
            interest.check_rates(rate)
            rates = Discounting(rate.reshape(-1, 1) if rate.ndim else rate)
        with np.errstate(all="ignore"):
            values = [_measured(measure, leg, mortality, rates) for leg in legs(*columns)]
            return _finite(combine(rate, *values)).reshape(shape)

    flat_rates = numbers(0.0 if callable(i) else i, "the interest rate")
    if flat_rates.size > 1 and measure is mean and isinstance(mortality, Mortality):
        by_polynomials = _by_polynomials(legs, combine, mortality, Batch([*terms, flat_rates]))
        if by_polynomials is not None:
            return by_polynomials
    return tabulate(directly, *terms, flat_rates)


def _by_polynomials(
    legs: Callable[..., Sequence[Policies]],
    combine: Callable[..., Floats],
    mortality: Mortality,
    batch: Batch,
) -> Values | None:
    grid = Grid.over(batch, len(batch.arrays) - 1)
    if grid is None:
        return None
    lowest = float(interest.check_rates(batch.arrays[-1]).min())
    compiled = use_numba(batch.size)

    def prepare(*columns: Floats) -> list[Polynomials] | None:
        prepared = []
        for leg in legs(*columns):
            check_ages(leg, mortality)
            slow_decay = isinstance(mortality, ConstantForce) and np.isinf(leg.n).any()
            with np.errstate(all="ignore"):
                polynomials = None if slow_decay else Polynomials.of(leg, mortality, lowest, compiled)
            if polynomials is None:
                return None
            prepared.append(polynomials)
        return prepared

    prepared = grid.build(prepare)
    if prepared is None:
        return None

    def block(*blocks: Any) -> Floats:
        kinds, rate = grid.index(*blocks[:-1]), blocks[-1].astype(np.float64, copy=False)
        with np.errstate(all="ignore"):
            return _finite(combine(rate, *(each.value(kinds, rate) for each in prepared)))

    return batch.fill(block, threads=compiled)
