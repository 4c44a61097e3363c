"""The standard insurances and annuities of 1, by name. `numeric.life` values any other contract.

A term of infinity is for life, and a frequency `m` of infinity is continuous.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from numeric import interest, life
from numeric.batches import Floats, Values, numbers, tabulate
from numeric.errors import InputError
from numeric.life import Basis, Contract, Growth, Interest
from numeric.life.evaluation import resolve
from numeric.mortality import SelectTable

__all__ = ["annuity", "commutation", "endowment", "endowment_premium", "insurance", "pure_endowment"]


def annuity(
    mortality: Basis,
    x: ArrayLike,
    n: ArrayLike = math.inf,
    *,
    i: Interest,
    m: float = 1,
    due: bool = True,
    defer: ArrayLike = 0,
    growth: Growth = "level",
) -> Values:
    """1 a year in m parts while the life survives, for at most n years.

    >>> round(annuity("susm", 65, i=0.05), 10)
    13.5497900377
    """
    contract = Contract(annuity=1, m=m, due=due, growth=growth)
    return life.present_value(contract, mortality, x, n, i=i, defer=defer)


def insurance(
    mortality: Basis,
    x: ArrayLike,
    n: ArrayLike = math.inf,
    *,
    i: Interest,
    m: float = 1,
    defer: ArrayLike = 0,
    growth: Growth = "level",
) -> Values:
    """1 at the end of the 1/m year of death: whole-life insurance, or term insurance when given n."""
    return life.present_value(Contract(death=1, m=m, growth=growth), mortality, x, n, i=i, defer=defer)


def endowment(
    mortality: Basis,
    x: ArrayLike,
    n: ArrayLike,
    *,
    i: Interest,
    m: float = 1,
    defer: ArrayLike = 0,
    growth: Growth = "level",
) -> Values:
    """1 on death within n years, or on survival to their end."""
    contract = Contract(death=1, survival=1, m=m, growth=growth)
    return life.present_value(contract, mortality, x, n, i=i, defer=defer)


def pure_endowment(mortality: Basis, x: ArrayLike, n: ArrayLike, *, i: Interest) -> Values:
    """1 on survival for n years."""
    return life.present_value(Contract(survival=1), mortality, x, n, i=i)


def endowment_premium(mortality: Basis, x: ArrayLike, n: ArrayLike, *, i: Interest) -> Values:
    """The yearly net premium of an n-year endowment."""
    return life.premium(Contract(death=1, survival=1), mortality, x, n, i=i)


def commutation(
    letter: str, mortality: Basis, x: ArrayLike, *, i: ArrayLike, continuous: bool = False
) -> Values:
    """The column D, N, S, C, M or R, barred if `continuous`; 0 past a table's end.

    Each is D_x times a present value. Use those values in place of differences such as N_x - N_{x+n},
    which lose digits at negative rates.
    """
    if letter not in list("DNSCMR"):
        raise InputError(f"a commutation column is D, N, S, C, M or R, not {letter!r}")
    basis = resolve(mortality)
    table = basis.ultimate if isinstance(basis, SelectTable) else basis
    contract = Contract(
        annuity=letter in "DNS",
        death=letter in "CMR",
        m=math.inf if continuous else 1,
        growth="increasing" if letter in "SR" else "level",
    )

    def column(age: Floats, rate: Floats) -> Floats:
        lives = table.lx(age)
        age = np.where(lives > 0, age, table.first_age)
        value = life.present_value(contract, table, age, 1 if letter in "DC" else math.inf, i=rate)
        return lives * interest.discount_factor(rate, age) * value

    return tabulate(column, numbers(x, "the age"), i)
