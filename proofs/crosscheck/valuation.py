"""The compiled valuation formulas against one member's cash flows, listed and discounted one by one."""

from collections.abc import Callable
from dataclasses import replace
from random import Random
from typing import Any

from sympy import Lambda, Rational

from derive.notation import l
from derive.topics.valuation import assumptions, benefits, funding_rules
from derive.topics.valuation.symbols import (
    B,
    V,
    g,
    in_service,
    k,
    merit,
    n,
    omega,
    r,
    rate,
    s,
    t,
    u,
    weight,
    x,
    y,
    z,
)
from numeric.direct.valuation import Member
from proofs.crosscheck import Case, compares, model

_ENTRY, _EARLY, _RETIREMENT, _LAST = 1, 4, 6, 9
_AGES = range(_LAST + 2)
_METHODS = {
    "accrued_benefit": "accrued-benefit",
    "unit_credit": "projected-unit-credit",
    "entry_age": "entry-age-normal",
}

Values = dict[Any, Any]


def _falling(random: Random) -> list[float]:
    return sorted((random.uniform(10, 100) for _ in _AGES), reverse=True)


def _from_age(discounts: list[float], today: int) -> Callable[[int], float]:
    return lambda age: discounts[age] / discounts[today]


def _member(random: Random) -> tuple[Values, Member]:
    """A career-average member, along a path of rates and an uneven salary scale."""
    age, growth, accrual = random.randint(2, 5), random.uniform(0, 0.1), random.uniform(0.01, 0.03)
    rates, merits = [random.uniform(0, 0.1) for _ in _AGES], [random.uniform(1, 2) for _ in _AGES]
    discounts, salaries = [1.0], [1000.0]
    for at in _AGES[:-1]:
        discounts.append(discounts[at] / (1 + rates[at]))
        salaries.append(salaries[at] * (1 + growth) * merits[at + 1] / merits[at])
    serving, alive = _falling(random), _falling(random)
    pay, active, living = (dict(enumerate(column)) for column in (salaries, serving, alive[:-1]))
    member = Member(_ENTRY, age, _RETIREMENT, pay, active, living, _from_age(discounts, age), accrual)
    ages = {y: _ENTRY, x: age, z: _EARLY, r: _RETIREMENT, omega: _LAST, n: 1, t: 3}
    columns = {
        V: discounts,
        rate: rates,
        s: salaries,
        weight: salaries,
        merit: merits,
        in_service: serving,
        l: alive,
    }
    accrued = [member.accrued(at) for at in _AGES]
    return {**ages, **columns, B: accrued, g: growth, k: accrual, benefits.amount: accrual}, member


def _compare(formula: str, result: Callable[[Member], Any]) -> None:
    @compares(f"valuation.{formula}")
    def _(random: Random) -> Case:
        values, member = _member(random)
        return Case(values, result(member))


def _compare_method(formula: str, method: str) -> None:
    _compare(formula, lambda member: (member.liability(method), member.normal_cost(method)))
    _compare(
        f"{formula}_loading",
        lambda member: member.supplemental_cost(method, _EARLY) / member.normal_cost(method),
    )


for _formula, _method in _METHODS.items():
    _compare_method(_formula, _method)

_compare("pvfb", Member.pvfb)
_compare("termination_liability", Member.termination_liability)
_compare("salary", lambda member: member.salaries[member.age + 3])
_compare("career_average_benefit", lambda member: member.accrued(member.age))
_compare("flat_benefit", lambda member: replace(member, benefit="flat").accrued(member.age))
_compare(
    "pension_annuity",
    lambda member: replace(member, retirement=member.age).pvfb() / member.accrued(member.age),
)


@compares("valuation.final_average_benefit")
def _final_average(random: Random) -> Case:
    values, member = _member(random)
    return Case(
        {**values, x: _RETIREMENT, n: 3},
        replace(member, benefit="final-average", averaged=3).accrued(_RETIREMENT),
    )


@compares("valuation.weights_to_come")
def _weights_to_come(random: Random) -> Case:
    values, member = _member(random)
    years = range(member.age, _RETIREMENT)
    return Case(values, sum(member.salaries[at] * values[V][at] * member.in_service[at] for at in years))


@compares("valuation.supplemental_cost")
def _supplemental_cost(random: Random) -> Case:
    values, member = _member(random)
    method = random.choice(list(_METHODS.values()))
    costs = {}
    for at in range(_ENTRY, _RETIREMENT):
        then = replace(member, age=at, discount=_from_age(values[V], at))
        costs[at] = then.normal_cost(method)
    return Case({**values, funding_rules.NC: costs}, member.supplemental_cost(method, _EARLY))


@compares("valuation.staying")
def _staying(random: Random) -> Case:
    leavers = {left: [random.randint(0, 20)] for left in assumptions.exits.values()}
    remaining = 100 - sum(count for (count,) in leavers.values())
    return Case({**leavers, in_service: [100, remaining], x: 0}, remaining / 100)


@model("valuation.rate-path", "valuation.pension-annuity", "valuation.*-recursion")
def _uneven_path(random: Random) -> Values:
    discount = Lambda(u, Rational(random.randint(80, 99), 100) ** u * (u**2 + 50))
    return {V: discount, rate: Lambda(u, discount(u) / discount(u + 1) - 1)}


@model("valuation.service-table")
def _shared_exits(random: Random) -> Values:
    serving = Lambda(u, 1000 / (u**2 + random.randint(1, 50)))
    shares = enumerate(assumptions.exits.values(), 1)
    exits = {left: Lambda(u, (serving(u) - serving(u + 1)) * share / 10) for share, left in shares}
    return {in_service: serving, **exits}
