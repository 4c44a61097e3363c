"""Compiled interest formulas, against each payment discounted in turn."""

import math
from random import Random

from scipy.optimize import brentq

from derive.notation import i, m, n, t
from numeric.direct import life as direct
from proofs.crosscheck import Case, compares


def _rate(random: Random) -> float:
    return random.choice([-1, 1, 1]) * random.uniform(0.005, 0.12)


def _discount(rate: float) -> float:
    """The value of 1 paid in a year."""
    return direct.annuity_certain(1, rate)


@compares("interest.yearly_discount")
def _yearly_discount(random: Random) -> Case:
    rate = _rate(random)
    return Case({i: rate}, _discount(rate))


@compares("interest.discount_rate")
def _discount_rate(random: Random) -> Case:
    rate = _rate(random)
    return Case({i: rate}, 1 - _discount(rate))


@compares("interest.discount_factor")
def _discount_factor(random: Random) -> Case:
    rate, time = _rate(random), random.uniform(0, 40)
    return Case({i: rate, t: time}, _discount(rate) ** time)


@compares("interest.nominal_rate")
def _nominal_rate(random: Random) -> Case:
    rate, parts = _rate(random), random.choice([2, 4, 12])
    compounded = brentq(lambda nominal: (1 + nominal / parts) ** parts - 1 - rate, -0.5, 0.5, xtol=1e-15)
    return Case({i: rate, m: parts}, compounded)


@compares("interest.nominal_discount")
def _nominal_discount(random: Random) -> Case:
    rate, parts = _rate(random), random.choice([2, 4, 12])
    applied = brentq(lambda nominal: (1 - nominal / parts) ** parts - _discount(rate), -0.5, 0.5, xtol=1e-15)
    return Case({i: rate, m: parts}, applied)


def _annuity(random: Random, due: bool) -> Case:
    rate, term, parts = _rate(random), random.randint(1, 30), random.choice([1, 4, 12])
    return Case({i: rate, n: term, m: parts}, direct.annuity_certain(term, rate, parts, due))


@compares("interest.annuity_due")
def _annuity_due(random: Random) -> Case:
    return _annuity(random, due=True)


@compares("interest.annuity_immediate")
def _annuity_immediate(random: Random) -> Case:
    return _annuity(random, due=False)


@compares("interest.annuity_continuous")
def _annuity_continuous(random: Random) -> Case:
    rate, term = _rate(random), random.uniform(0.5, 12)
    return Case({i: rate, t: term}, direct.annuity_certain(term, rate, math.inf))
