"""Compiled Makeham formulas, against expectations over the time of death."""

import math
from random import Random
from typing import Any

from sympy import Lambda, exp, log

from derive.notation import i, l, n, real, t, x, y
from numeric.direct import life as direct
from proofs.crosscheck import Case, compares

A, B, c = map(real, "ABc")
_SURVIVORS = Lambda(y, exp(-A * y - B * (c**y - 1) / log(c)))
Drawn = tuple[dict[Any, Any], direct.Survivors]


def draw_law(random: Random) -> Drawn:
    """The law as values for mpmath, and as the direct code's survivors."""
    law = random.uniform(0, 0.002), random.uniform(2e-6, 5e-5), random.uniform(1.09, 1.13)
    return {**dict(zip((A, B, c), law, strict=True)), l: _SURVIVORS}, direct.makeham(*law)


def draw_policy(random: Random) -> Drawn:
    law, survivors = draw_law(random)
    policy = {x: random.uniform(20, 65), n: random.randint(2, 20), t: random.uniform(0.5, 20)}
    return law | policy | {i: random.uniform(-0.02, 0.1)}, survivors


def force_of(survivors: direct.Survivors, age: float) -> float:
    """By a five-point difference of the logarithm, which is good to about ten digits."""
    step = 5e-4
    weights = {-2: -1, -1: 8, 1: -8, 2: 1}
    return sum(weight * math.log(survivors(age + at * step)) for at, weight in weights.items()) / (12 * step)


def _value(values: dict[Any, Any], survivors: direct.Survivors, **contract: Any) -> float:
    return direct.moment(survivors, values[x], values[n], values[i], **contract)


def premium_of(values: dict[Any, Any], survivors: direct.Survivors) -> float:
    return _value(values, survivors, death=1, survival=1) / _value(values, survivors, annuity=1)


def _surviving(values: dict[Any, Any], survivors: direct.Survivors) -> float:
    return survivors(values[x] + values[t]) / survivors(values[x])


@compares("makeham.force")
def _force(random: Random) -> Case:
    values, survivors = draw_policy(random)
    return Case(values, force_of(survivors, values[x]), tolerance=1e-8)


@compares("makeham.hazard")
def _hazard(random: Random) -> Case:
    values, survivors = draw_policy(random)
    return Case(values, -math.log(_surviving(values, survivors)))


@compares("makeham.survival")
def _survival(random: Random) -> Case:
    values, survivors = draw_policy(random)
    return Case(values, _surviving(values, survivors))


@compares("makeham.distribution")
def _distribution(random: Random) -> Case:
    values, survivors = draw_policy(random)
    return Case(values, 1 - _surviving(values, survivors))


@compares("makeham.density")
def _density(random: Random) -> Case:
    values, survivors = draw_policy(random)
    density = _surviving(values, survivors) * force_of(survivors, values[x] + values[t])
    return Case(values, density, tolerance=1e-8)


@compares("makeham.annuity_due")
def _annuity_due(random: Random) -> Case:
    values, survivors = draw_policy(random)
    return Case(values, _value(values, survivors, annuity=1))


@compares("makeham.endowment")
def _endowment(random: Random) -> Case:
    values, survivors = draw_policy(random)
    return Case(values, _value(values, survivors, death=1, survival=1))


@compares("makeham.premium")
def _premium(random: Random) -> Case:
    values, survivors = draw_policy(random)
    return Case(values, premium_of(values, survivors))


@compares("makeham.continuous_annuity")
def _continuous_annuity(random: Random) -> Case:
    values, survivors = draw_policy(random)
    return Case(values, _value(values | {n: math.inf}, survivors, annuity=1, m=math.inf))
