"""Compiled survival formulas, against survivors counted directly."""

import math
from random import Random

from derive.notation import q, s, t, u, x
from derive.topics.survival import age
from numeric.direct import life as direct
from proofs.crosscheck import Case, compares
from proofs.crosscheck.makeham import draw_law, force_of


@compares("survival.deferred_death")
def _deferred_death(random: Random) -> Case:
    law, survivors = draw_law(random)
    start, wait, span = random.uniform(20, 70), random.uniform(0, 15), random.uniform(0.5, 10)
    dying = (survivors(start + wait) - survivors(start + wait + span)) / survivors(start)
    return Case(law | {x: start, t: wait, u: span}, dying)


def _one_year(random: Random, udd: bool) -> tuple[dict[object, float], direct.Survivors]:
    """A year of age that starts at 0 with one life, and a time within it."""
    dying = random.uniform(0.01, 0.9)
    return {q(1, age): dying, s: random.uniform(0.05, 0.95)}, direct.table(0, [1, 1 - dying], udd)


@compares("survival.udd_force")
def _udd_force(random: Random) -> Case:
    values, survivors = _one_year(random, udd=True)
    return Case(values, force_of(survivors, values[s]))


@compares("survival.constant_force")
def _constant_force(random: Random) -> Case:
    values, survivors = _one_year(random, udd=False)
    return Case(values, force_of(survivors, values[s]))


@compares("survival.udd_hazard")
def _udd_hazard(random: Random) -> Case:
    values, survivors = _one_year(random, udd=True)
    return Case(values, -math.log(survivors(values[s])))


@compares("survival.constant_force_hazard")
def _constant_force_hazard(random: Random) -> Case:
    values, survivors = _one_year(random, udd=False)
    return Case(values, -math.log(survivors(values[s])))
