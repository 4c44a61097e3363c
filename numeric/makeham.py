"""The explicit formulas of Makeham's law, whose force of mortality is A + B c^x, exactly as they were proved.

The default law is the Standard Ultimate Survival Model. `numeric.insurance` values any product on any law.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from numeric import interest, life
from numeric.batches import Floats, Values, numbers, require, tabulate
from numeric.generated import makeham as generated
from numeric.mortality import SUSM, Makeham

__all__ = [
    "annuity_due",
    "continuous_annuity",
    "density",
    "distribution",
    "endowment",
    "force",
    "premium",
    "survival",
]

_LONGEST = 1000.0


def _apply(
    formula: Callable[..., Floats], law: Makeham, x: ArrayLike, years: ArrayLike, *rate: Floats
) -> Values:
    def block(age: Floats, t: Floats, *rate: Floats) -> Floats:
        require(
            (t >= 0) & (t <= _LONGEST), t, f"the duration must be from 0 to {_LONGEST:g} years, not {{:g}}"
        )
        if rate:
            life.Contract(annuity=1).check_term(t)
        with np.errstate(all="ignore"):
            values = formula(law.check_ages(age), t, *rate, law.A, law.B, law.c)
        require(np.isfinite(values), age, "the value at age {:g} is infinite or too large to hold")
        return values

    return tabulate(block, numbers(x, "the age"), numbers(years, "the duration"), *rate)


def force(x: ArrayLike, law: Makeham = SUSM) -> Values:
    """mu_x, the force of mortality."""
    return tabulate(law.force, numbers(x, "the age"))


def survival(x: ArrayLike, t: ArrayLike, law: Makeham = SUSM) -> Values:
    """tp_x, the probability of surviving t years."""
    return _apply(generated.survival, law, x, t)


def distribution(x: ArrayLike, t: ArrayLike, law: Makeham = SUSM) -> Values:
    """tq_x, the distribution function of the future lifetime."""
    return _apply(generated.distribution, law, x, t)


def density(x: ArrayLike, t: ArrayLike, law: Makeham = SUSM) -> Values:
    """f_x(t), the density of the future lifetime."""
    return _apply(generated.density, law, x, t)


def annuity_due(x: ArrayLike, n: ArrayLike, i: ArrayLike, law: Makeham = SUSM) -> Values:
    """The n-year temporary life annuity-due."""
    return _apply(generated.annuity_due, law, x, n, interest.check_rates(i))


def endowment(x: ArrayLike, n: ArrayLike, i: ArrayLike, law: Makeham = SUSM) -> Values:
    """The n-year endowment insurance, paid at the end of the year of death."""
    return _apply(generated.endowment, law, x, n, interest.check_rates(i))


def premium(x: ArrayLike, n: ArrayLike, i: ArrayLike, law: Makeham = SUSM) -> Values:
    """The endowment's yearly net premium.

    >>> round(premium(40, 20, 0.05), 10)
    0.0293426576
    """
    require(numbers(n, "the term") >= 1, n, "premiums need a term of 1 year or more, not {:g}")
    return _apply(generated.premium, law, x, n, interest.check_rates(i))


def continuous_annuity(x: ArrayLike, n: ArrayLike, i: ArrayLike, law: Makeham = SUSM) -> Values:
    """The continuous annuity for n years, which may be infinite, by the incomplete gamma function.

    Quadrature takes over where that form would lose digits.
    """
    return life.present_value(life.Contract(annuity=1, m=math.inf), law, x, n, i=i)
