"""Compound interest: equivalent rates and annuities certain. `i` is always an effective yearly rate."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from numeric.batches import Floats, Values, numbers, plain, require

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


def check_rates(i: ArrayLike) -> Floats:
    """Return the rates as floats, or refuse the first that no investment can have."""
    rates = numbers(i, "the interest rate").astype(np.float64, copy=False)
    if rates.size and not (rates.min() > -1 and rates.max() < math.inf):
        require(np.isfinite(rates), rates, "the interest rate must be a finite number, not {:g}")
        require(rates > -1, 100 * rates, "the interest rate must be above -100%, not {:g}%")
    return rates


def unchecked_v(i: Floats) -> Floats:
    return 1 / (1 + i)


def unchecked_discount(i: Floats, t: ArrayLike) -> Floats:
    return np.exp(-np.log1p(i) * t)


def discount_factor(i: ArrayLike, t: ArrayLike = 1) -> Values:
    """v^t, the value now of 1 due in t years."""
    years = numbers(t, "the time")
    require(np.isfinite(years), years, "the time must be a finite number, not {:g}")
    return plain(unchecked_discount(check_rates(i), years))


def discount_rate(i: ArrayLike) -> Values:
    """d, the interest on 1 when it is paid in advance."""
    rates = check_rates(i)
    return plain(rates / (1 + rates))


def force_of_interest(i: ArrayLike) -> Values:
    """delta, the continuously compounded rate."""
    return plain(np.log1p(check_rates(i)))


def _nominal(i: ArrayLike, m: ArrayLike, sign: int) -> Values:
    delta, frequency = force_of_interest(i), numbers(m, "the frequency")
    require(frequency > 0, frequency, "the frequency must be above 0, not {:g}")
    finite = np.where(np.isinf(frequency), 1.0, frequency)
    return plain(np.where(np.isinf(frequency), delta, sign * finite * np.expm1(sign * delta / finite)))


def nominal_rate(i: ArrayLike, m: ArrayLike) -> Values:
    """i^(m), the yearly rate convertible m times a year.

    >>> round(nominal_rate(0.05, 12), 6)
    0.048889
    """
    return _nominal(i, m, 1)


def nominal_discount(i: ArrayLike, m: ArrayLike) -> Values:
    """d^(m), the yearly rate of discount convertible m times a year."""
    return _nominal(i, m, -1)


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

    It is the life annuity of someone who never dies, which needs no separate case at 0%.

    >>> round(annuity_certain(10, 0.05), 6), annuity_certain(10, 0, growth="increasing")
    (7.721735, 55.0)
    """
    from numeric import life
    from numeric.mortality import ConstantForce

    contract = life.Contract(annuity=1, m=m, due=due, growth=growth)
    value = life.present_value(contract, ConstantForce(0, "an annuity certain"), 0, n, i=i, defer=defer)
    return plain(value / discount_factor(i, np.add(n, defer))) if accumulated else value
