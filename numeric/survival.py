"""Probabilities of survival and death, and expectations of life.

Each function takes a law, a table or a built-in name. Under a select table the life is selected at x.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from numeric import life
from numeric.batches import Floats, Values, numbers, plain, tabulate
from numeric.life import Basis, Contract
from numeric.life.evaluation import resolve
from numeric.mortality import Mortality

__all__ = ["central_rate", "death", "density", "expectation", "force", "survival", "years_lived"]


def _each(compute: Callable[..., Floats], mortality: Basis, x: ArrayLike, *times: ArrayLike) -> Values:
    basis = resolve(mortality)

    def block(*columns: Floats) -> Floats:
        if isinstance(basis, Mortality):
            return compute(basis, *columns)
        spread = np.broadcast_arrays(*columns)
        selected, values = np.floor(spread[0]), np.empty(spread[0].shape)
        for age in np.unique(selected):
            rows = selected == age
            values[rows] = compute(basis.selected_at(age), *(column[rows] for column in spread))
        return values

    return tabulate(block, numbers(x, "the age"), *(numbers(t, "the duration") for t in times))


def survival(mortality: Basis, x: ArrayLike, t: ArrayLike = 1) -> Values:
    """tp_x, the probability that a life aged x is alive t years later."""
    return _each(Mortality.survival, mortality, x, t)


def death(mortality: Basis, x: ArrayLike, t: ArrayLike = 1, defer: ArrayLike = 0) -> Values:
    """u|tq_x, the probability of surviving `defer` years and dying in the t years after them.

    With t = 1 and a whole `defer`, it is the distribution of the curtate lifetime.
    """

    def deferred(law: Mortality, x: Floats, t: Floats, defer: Floats) -> Floats:
        alive = law.survival(x, defer)
        return alive * law.death(np.where(alive > 0, x + defer, x), t)

    return _each(deferred, mortality, x, t, defer)


def force(mortality: Basis, x: ArrayLike) -> Values:
    """mu_x, the force of mortality. On a table it is taken from the right at whole ages."""
    return _each(Mortality.force, mortality, x)


def density(mortality: Basis, x: ArrayLike, t: ArrayLike) -> Values:
    """f_x(t), the density of the future lifetime; 0 past a table's end."""

    def at(law: Mortality, x: Floats, t: Floats) -> Floats:
        alive = law.survival(x, t)
        return alive * np.where(alive > 0, law.intensity(x + t), 0.0)

    return _each(at, mortality, x, t)


def expectation(mortality: Basis, x: ArrayLike, n: ArrayLike = math.inf, *, complete: bool = False) -> Values:
    """e_x, the expected whole years lived in the next n or, if `complete`, the expected time lived.

    >>> round(expectation("de-moivre:100", 40, complete=True), 10)
    30.0
    """
    return life.present_value(
        Contract(annuity=1, due=False, m=math.inf if complete else 1), mortality, x, n, i=0
    )


def years_lived(mortality: Basis, x: ArrayLike, n: ArrayLike = 1) -> Values:
    """nL_x, the years that the table's survivors to x live in the next n; T_x when n is infinite."""
    basis = resolve(mortality)
    table = basis if isinstance(basis, Mortality) else basis.ultimate
    lives = table.lx(numbers(x, "the age"))
    return plain(lives * expectation(table, np.where(lives > 0, x, table.first_age), n, complete=True))


def central_rate(mortality: Basis, x: ArrayLike) -> Values:
    """m_x, the deaths in the year of age for each year lived in it."""
    with np.errstate(divide="ignore"):
        return plain(np.divide(death(mortality, x), expectation(mortality, x, 1, complete=True)))
