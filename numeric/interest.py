"""Compound interest: equivalent rates and annuities certain. `i` is always an effective yearly rate."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from numeric.batches import Floats, Values, numbers, plain, require, tabulate
from numeric.generated import interest as generated

if TYPE_CHECKING:
    from numeric.life import Growth

__all__ = [
    "annuity_certain",
    "discount_factor",
    "discount_rate",
    "force_of_interest",
    "nominal_discount",
    "nominal_rate",
]


def check_rates(i: ArrayLike, name: str = "the interest rate") -> Floats:
    """Return the rates as floats, or refuse the first that no investment can have."""
    rates = numbers(i, name).astype(np.float64, copy=False)
    if rates.size and not (rates.min() > -1 and rates.max() < math.inf):
        require(np.isfinite(rates), rates, f"{name} must be a finite number, not {{:g}}")
        require(rates > -1, 100 * rates, f"{name} must be above -100%, not {{:g}}%")
    return rates


def discount_factor(i: ArrayLike, t: ArrayLike = 1) -> Values:
    """v^t, the value now of 1 due in t years."""

    def block(rate: Floats, years: Floats) -> Floats:
        require(np.isfinite(years), years, "the time must be a finite number, not {:g}")
        with np.errstate(over="ignore"):
            factors = generated.discount_factor(rate, years)
        require(np.isfinite(factors), years, "the value over {:g} years at this rate is too large to hold")
        return factors

    return tabulate(block, check_rates(i), numbers(t, "the time"))


def discount_rate(i: ArrayLike) -> Values:
    """d, the interest on 1 when it is paid in advance."""
    return plain(generated.discount_rate(check_rates(i)))


def force_of_interest(i: ArrayLike) -> Values:
    """delta, the continuously compounded rate."""
    return plain(np.log1p(check_rates(i)))


def _nominal(formula: Callable[[Floats, Floats], Floats], i: ArrayLike, m: ArrayLike) -> Values:
    def block(rate: Floats, frequency: Floats) -> Floats:
        require(frequency > 0, frequency, "the frequency must be above 0, not {:g}")
        continuous = np.isinf(frequency)
        return np.where(continuous, np.log1p(rate), formula(rate, np.where(continuous, 1.0, frequency)))

    return tabulate(block, check_rates(i), numbers(m, "the frequency"))


def nominal_rate(i: ArrayLike, m: ArrayLike) -> Values:
    """i^(m), the yearly rate convertible m times a year.

    >>> round(nominal_rate(0.05, 12), 6)
    0.048889
    """
    return _nominal(generated.nominal_rate, i, m)


def nominal_discount(i: ArrayLike, m: ArrayLike) -> Values:
    """d^(m), the yearly rate of discount convertible m times a year."""
    return _nominal(generated.nominal_discount, i, m)


def annuity_certain(
    n: ArrayLike,
    i: ArrayLike,
    *,
    m: float = 1,
    due: bool = False,
    defer: ArrayLike = 0,
    growth: Growth = "level",
    accumulated: bool = False,
) -> Values:
    """1 a year for n years in m parts: its value now or, if `accumulated`, at the end of the term.

    >>> round(annuity_certain(10, 0.05), 6), annuity_certain(10, 0, growth="increasing")
    (7.721735, 55.0)
    """
    from numeric import life
    from numeric.mortality import ConstantForce

    contract = life.Contract(annuity=1, m=m, due=due, growth=growth)

    def level(term: Floats, rate: Floats) -> Floats:
        contract.check_term(term)
        periodic = generated.annuity_due if due else generated.annuity_immediate
        with np.errstate(all="ignore"):
            value = generated.annuity_continuous(term, rate) if m == math.inf else periodic(term, rate, m)
        value = np.where(np.abs(rate) < 1e-200, term, value)
        require(np.isfinite(value), term, "an annuity for {:g} years is infinite or too large at this rate")
        return value

    def block(term: Floats, rate: Floats, deferral: Floats) -> Floats:
        require(deferral >= 0, deferral, "the deferral must be 0 or more years, not {:g}")
        if growth == "level":
            value = level(term, rate)
        else:  # closed forms cancel near 0%, so this is valued as the annuity of someone who never dies
            value = life.present_value(contract, ConstantForce(0, "an annuity certain"), 0, term, i=rate)
        return value * discount_factor(rate, -term if accumulated else deferral)

    return tabulate(block, numbers(n, "the term"), check_rates(i), numbers(defer, "the deferral"))
