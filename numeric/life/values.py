"""Present values, their spread, premiums and reserves, for any contract."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from numeric import interest
from numeric.batches import Floats, Values, numbers, plain, require
from numeric.errors import InputError
from numeric.generated.insurance import endowment_premium, endowment_reserve
from numeric.life import evaluation
from numeric.life.contract import SLACK, Basis, Contract, DiscountCurve, Policies
from numeric.life.schedule import Discounting, schedules
from numeric.mortality import Mortality, SelectTable

Interest = ArrayLike | DiscountCurve


def _terms(x: ArrayLike, n: ArrayLike, defer: ArrayLike, at: ArrayLike) -> list[ArrayLike]:
    names = ("the age", "the term", "the deferral", "the duration")
    return [numbers(column, name) for column, name in zip((x, n, defer, at), names, strict=True)]


def _one_leg(
    measure: evaluation.Measure, contract: Contract, mortality: Basis, i: Interest, terms: list[ArrayLike]
) -> Values:
    def legs(*columns: Floats) -> list[Policies]:
        return [Policies.checked(contract, *columns)]

    return evaluation.evaluate(legs, lambda _, value: value, mortality, i, terms, measure)


def present_value(
    contract: Contract,
    mortality: Basis,
    x: ArrayLike,
    n: ArrayLike = math.inf,
    *,
    i: Interest,
    defer: ArrayLike = 0,
    at: ArrayLike = 0,
) -> Values:
    """The expected present value for a life aged x at issue, of n years' cover that starts after `defer`.

    `i` is an effective yearly rate or a discount curve. With `at`, it is the value of what remains, to a
    survivor that many years after issue. Numbers, arrays and pandas columns broadcast together.

    >>> round(present_value(Contract(death=1, survival=1), "susm", 40, 20, i=0.05), 10)
    0.3812630905
    """
    return _one_leg(evaluation.mean, contract, mortality, i, _terms(x, n, defer, at))


def variance(
    contract: Contract,
    mortality: Basis,
    x: ArrayLike,
    n: ArrayLike = math.inf,
    *,
    i: Interest,
    defer: ArrayLike = 0,
    at: ArrayLike = 0,
) -> Values:
    """The variance of the present value, which depends on when the life dies."""
    return _one_leg(evaluation.variance, contract, mortality, i, _terms(x, n, defer, at))


def standard_deviation(
    contract: Contract,
    mortality: Basis,
    x: ArrayLike,
    n: ArrayLike = math.inf,
    *,
    i: Interest,
    defer: ArrayLike = 0,
    at: ArrayLike = 0,
) -> Values:
    """The standard deviation of the present value."""
    return plain(np.sqrt(variance(contract, mortality, x, n, i=i, defer=defer, at=at)))


def second_moment(
    contract: Contract,
    mortality: Basis,
    x: ArrayLike,
    n: ArrayLike = math.inf,
    *,
    i: Interest,
    defer: ArrayLike = 0,
    at: ArrayLike = 0,
) -> Values:
    """The mean square of the present value. For a level insurance of 1, its value at twice the force."""

    def measure(policies: Policies, law: Mortality, rates: Discounting) -> Floats:
        return evaluation.variance(policies, law, rates) + evaluation.mean(policies, law, rates) ** 2

    return _one_leg(measure, contract, mortality, i, _terms(x, n, defer, at))


def paying_years(contract: Contract, n: ArrayLike, defer: ArrayLike) -> Floats:
    """Premiums run to the end of the cover, or until an annuity starts."""
    only_annuity = contract.annuity and not (contract.death or contract.survival)
    return np.add(defer, 0.0 if only_annuity else n)


def _premiums(m: float, benefits: Policies, years: Floats | None) -> Policies:
    """A premium of 1 a year, from issue."""
    paying = Contract(annuity=1, m=m)
    if years is None:
        years = paying_years(benefits.contract, benefits.n, benefits.defer)
    years = years.reshape(-1, 1)
    require(years > 0, years, "premiums need a paying term above 0, not {:g}; one year is a single premium")
    paying.check_term(years, "premium term")
    ends = benefits.defer + benefits.n
    single = (years == 1) & (m == 1)
    require(single | (years <= ends + SLACK), years, "premiums for {:g} years would outlast the contract")
    return replace(benefits, contract=paying, n=years + 0 * benefits.x, defer=0 * benefits.defer)


def _is_ordinary(contract: Contract, n: ArrayLike, i: Interest, defer: ArrayLike, m: float) -> bool:
    """A yearly endowment or whole-life insurance, whose premium and reserve follow from annuities alone."""
    if m != 1 or callable(i) or numbers(defer, "the deferral").any():
        return False
    if contract == Contract(death=contract.death):
        return bool(np.isposinf(numbers(n, "the term")).all())
    return contract == Contract(death=contract.death, survival=contract.death)


def premium(
    contract: Contract,
    mortality: Basis,
    x: ArrayLike,
    n: ArrayLike = math.inf,
    *,
    i: Interest,
    defer: ArrayLike = 0,
    years: ArrayLike | None = None,
    m: float = 1,
) -> Values:
    """The level net premium for a year, paid in m parts in advance for `years` while the life survives.

    By default premiums run to the end of the cover, or until an annuity starts.

    >>> round(premium(Contract(death=1, survival=1), "susm", 40, 20, i=0.05), 10)
    0.0293426576
    """
    amount, ordinary = contract.death, years is None and _is_ordinary(contract, n, i, defer, m)

    def legs(x: Floats, n: Floats, defer: Floats, at: Floats, years: Floats | None = None) -> list[Policies]:
        benefits = _benefits(contract, x, n, defer, at, years)
        return [_premiums(m, benefits, years)] + ([] if ordinary else [benefits])

    def combine(rate: Floats, annuity: Floats, benefit: Floats | None = None) -> Floats:
        if benefit is not None:
            return benefit / annuity
        unit = endowment_premium(annuity, rate)
        return unit if amount == 1 else amount * unit

    return evaluation.evaluate(legs, combine, mortality, i, _terms(x, n, defer, 0) + _optional(years))


def reserve(
    contract: Contract,
    mortality: Basis,
    x: ArrayLike,
    n: ArrayLike = math.inf,
    *,
    i: Interest,
    at: ArrayLike,
    defer: ArrayLike = 0,
    years: ArrayLike | None = None,
    m: float = 1,
) -> Values:
    """The prospective net reserve for a survivor `at` years after issue, before any premium then due.

    >>> round(reserve(Contract(death=1, survival=1), "susm", 40, 20, i=0.05, at=20), 10)
    1.0
    """
    to_the_end = years is None or np.array_equal(years, n)
    on_anniversaries = np.array_equal(np.floor(numbers(at, "the duration")), at)
    ordinary = to_the_end and on_anniversaries and _is_ordinary(contract, n, i, defer, m)

    def legs(x: Floats, n: Floats, defer: Floats, at: Floats, years: Floats | None = None) -> list[Policies]:
        benefits = _benefits(contract, x, n, defer, at, years)
        premiums = _premiums(m, benefits, years)
        now = [premiums] if ordinary else [premiums, benefits]
        return [each for leg in now for each in (replace(leg, at=0 * leg.at), leg)]

    def combine(_: Floats, annuity: Floats, annuity_left: Floats, *benefits: Floats) -> Floats:
        if ordinary:  # this form also holds its digits at rates near -100%
            return contract.death * endowment_reserve(annuity, annuity_left)
        return benefits[1] - benefits[0] * (annuity_left / annuity)

    return evaluation.evaluate(legs, combine, mortality, i, _terms(x, n, defer, at) + _optional(years))


def _optional(years: ArrayLike | None) -> list[ArrayLike]:
    return [] if years is None else [numbers(years, "the paying term")]


def _benefits(
    contract: Contract, x: Floats, n: Floats, defer: Floats, at: Floats, years: Floats | None
) -> Policies:
    """One row for each policy, even where only the paying term varies."""
    return Policies.checked(contract, x if years is None else x + np.zeros_like(years), n, defer, at)


def expected_cash_flows(
    contract: Contract,
    mortality: Basis,
    x: float,
    n: float = math.inf,
    *,
    defer: float = 0,
    i: Interest = 0.0,
) -> tuple[Floats, Floats]:
    """The times from issue, in order, and the expected amounts of one policy's payments.

    Their discounted sum is the present value on any smooth curve; continuous payments come as quadrature
    nodes. `i` only decides where cover for life under a law may be cut off.
    """
    policy = Policies.checked(contract, x, n, defer, 0)
    if len(policy) != 1:
        raise InputError("expected cash flows are for one policy at a time")
    basis = evaluation.resolve(mortality)
    law = basis.selected_at(x) if isinstance(basis, SelectTable) else basis
    law.check_ages(x)
    with np.errstate(all="ignore"):
        ((_, schedule),) = schedules(policy, law, Discounting(i if callable(i) else interest.check_rates(i)))
        flows = [np.vstack(flow) for flow in schedule.cash_flows()]
    times, amounts = np.hstack([np.empty((2, 0)), *flows])
    dates, date = np.unique(times[amounts != 0], return_inverse=True)
    return dates, np.bincount(date, amounts[amounts != 0]).astype(np.float64)
