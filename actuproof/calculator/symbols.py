"""Each standard symbol as a call to `numeric`, so that a compiled formula is as fast as a direct call."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
import sympy

from derive.notation import symbols as s
from derive.notation.operators import Slope, UpperGamma
from numeric import insurance, interest, life, survival
from numeric.batches import numbers
from numeric.life import Contract
from numeric.mortality import Mortality
from numeric.special import upper_gamma

__all__ = ["is_always_finite", "is_standard", "standard_value"]

Value = Callable[[Any], Any]  # gives the numbers that an argument stands for

_GROWTH: dict[int, Any] = {
    s.LEVEL: "level",
    s.INCREASING: "increasing",
    s.DECREASING: "decreasing",
    s.INCREASING_CONTINUOUSLY: "increasing-continuously",
    s.DECREASING_CONTINUOUSLY: "decreasing-continuously",
}
_BENEFITS = (s.Insurance, s.PureEndowment, s.LifeAnnuity)


@lru_cache(maxsize=1024)
def is_standard(node: Any) -> bool:
    """Whether `standard_value` values it. Any other notation is valued from its definition."""
    if isinstance(node, s.Premium | s.Reserve):
        benefit, payments = node.benefit, node.payments
        if not (isinstance(benefit, _BENEFITS) and isinstance(payments, s.LifeAnnuity)):
            return False
        usual = s.annuity_due(benefit.age, payments.term, frequency=payments.frequency, rate=benefit.rate)
        return payments == usual and benefit.moment == 1 and not getattr(benefit, "accumulated", 0)
    if isinstance(node, Slope):
        return node.args[0].func == s.l
    return isinstance(node, (*_BENEFITS, s.AnnuityCertain, s.Commutation)) or node.func in _SIMPLE


def is_always_finite(node: Any) -> bool:
    """Whether `numeric.life` gives this standard symbol's value as it stands, and so has checked it."""
    return isinstance(node, (*_BENEFITS, s.Premium, s.Reserve)) and not getattr(node, "accumulated", 0)


def standard_value(node: Any, value: Value, mortality: Any) -> Any:
    if node.func in _SIMPLE:
        return _SIMPLE[node.func](mortality, *map(value, node.args))
    if isinstance(node, Slope):
        return _slope(mortality, value(node.args[0].args[0]))
    if isinstance(node, s.Commutation):
        age, rate = value(node.age), value(node.rate)
        return insurance.commutation(node.letter, mortality, age, i=rate, continuous=bool(node.continuous))
    if isinstance(node, s.AnnuityCertain):
        options = {
            "due": node.timing == s.DUE,
            "growth": _growth(node),
            "accumulated": bool(node.accumulated),
        }
        return _by_frequency(
            lambda m, n, defer, i: interest.annuity_certain(n, i, m=m, defer=defer, **options),
            *map(value, (node.frequency, node.term, node.deferral, node.rate)),
        )
    if isinstance(node, s.Premium | s.Reserve):
        return _premium_or_reserve(node, value, mortality)
    return _present_value(node, value, mortality)


def _growth(node: Any) -> Any:
    return _GROWTH[int(getattr(node, "growth", s.LEVEL))]


def _contract(node: Any, m: float) -> Contract:
    if isinstance(node, s.PureEndowment):
        return Contract(survival=1)
    if isinstance(node, s.LifeAnnuity):
        return Contract(annuity=1, m=m, due=node.timing == s.DUE, growth=_growth(node))
    return Contract(death=1, survival=int(node.endowment), m=m, growth=_growth(node))


def _terms(node: Any) -> tuple[Any, ...]:
    """Frequency, age, term, deferral and rate."""
    frequency, deferral = getattr(node, "frequency", sympy.S.One), getattr(node, "deferral", sympy.S.Zero)
    return frequency, node.age, node.term, deferral, node.rate


def _present_value(node: Any, value: Value, mortality: Mortality) -> Any:
    frequency, age, term, deferral, rate = map(value, _terms(node))
    if node.moment != 1:
        rate = np.expm1(value(node.moment) * interest.force_of_interest(rate))

    def at(m: float, x: Any, n: Any, defer: Any, i: Any) -> Any:
        return life.present_value(_contract(node, m), mortality, x, n, i=i, defer=defer)

    result = _by_frequency(at, frequency, age, term, deferral, rate)
    if getattr(node, "accumulated", 0):
        return np.divide(result, insurance.pure_endowment(mortality, age, np.add(deferral, term), i=rate))
    return result


@lru_cache(maxsize=256)
def _usual_paying_term(benefit: Any) -> Any:
    return s.premium(benefit).payments.term


def _premium_or_reserve(node: Any, value: Value, mortality: Mortality) -> Any:
    benefit, payments = node.benefit, node.payments
    to_the_end = payments.term == _usual_paying_term(benefit)  # left unsaid, it takes the fastest path

    def at(m: float, paying: float, x: Any, n: Any, defer: Any, i: Any, years: Any, time: Any) -> Any:
        options = {"i": i, "defer": defer, "years": None if to_the_end else years, "m": paying}
        if isinstance(node, s.Premium):
            return life.premium(_contract(benefit, m), mortality, x, n, **options)
        return life.reserve(_contract(benefit, m), mortality, x, n, at=time, **options)

    frequency, *terms = map(value, _terms(benefit))
    terms += [0 if to_the_end else value(payments.term), value(getattr(node, "time", sympy.S.Zero))]
    return _by_frequency(
        lambda m, *rest: _by_frequency(lambda paying, *others: at(m, paying, *others), *rest),
        frequency,
        value(payments.frequency),
        *terms,
    )


def _by_frequency(compute: Callable[..., Any], frequency: Any, *columns: Any) -> Any:
    """A contract has one frequency, so an array of them is valued a group at a time."""
    if np.ndim(frequency) == 0:
        return compute(float(frequency), *columns)
    frequencies, *spread = np.broadcast_arrays(frequency, *columns)
    result = np.full(frequencies.shape, math.nan)
    for m in np.unique(frequencies):
        rows = frequencies == m
        result[rows] = compute(float(m), *(column[rows] for column in spread))
    return result


def _among_living(mortality: Mortality, age: Any, per_life: Callable[[Any], Any]) -> Any:
    """l_x times a quantity that exists only where l_x > 0."""
    lives = mortality.lx(numbers(age))
    return lives * per_life(np.where(lives > 0, age, mortality.first_age))


def _slope(mortality: Mortality, age: Any) -> Any:
    return -_among_living(mortality, age, mortality.force)


def _expectation(mortality: Mortality, age: Any, term: Any, complete: Any) -> Any:
    return survival.expectation(mortality, age, term, complete=bool(complete))


_SIMPLE: dict[Any, Callable[..., Any]] = {
    s.Discount: lambda _, rate: interest.discount_factor(rate),
    s.DiscountRate: lambda _, rate: interest.discount_rate(rate),
    s.ForceOfInterest: lambda _, rate: interest.force_of_interest(rate),
    s.NominalRate: lambda _, m, rate: interest.nominal_rate(rate, m),
    s.NominalDiscount: lambda _, m, rate: interest.nominal_discount(rate, m),
    UpperGamma: lambda _, power, start: upper_gamma(power, start),
    s.l: lambda law, age: law.lx(age),
    s.Survival: lambda law, time, age: survival.survival(law, age, time),
    s.Death: lambda law, time, age, deferral: survival.death(law, age, time, deferral),
    s.Deaths: lambda law, time, age: _among_living(law, age, lambda x: survival.death(law, x, time)),
    s.ForceOfMortality: survival.force,
    s.Density: lambda law, time, age: survival.density(law, age, time),
    s.YearsLived: survival.years_lived,
    s.CentralRate: survival.central_rate,
    s.LifeExpectancy: _expectation,
}
