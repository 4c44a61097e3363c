"""Compiled insurance formulas, against expectations over the time of death and a fund rolled forward."""

from random import Random

from derive.notation import i, k, n, x
from numeric.direct import life as direct
from proofs.crosscheck import Case, compares
from proofs.crosscheck.makeham import draw_policy, premium_of


@compares("insurance.endowment_premium")
def _premium(random: Random) -> Case:
    values, survivors = draw_policy(random)
    return Case(values, premium_of(values, survivors))


@compares("insurance.endowment_reserve")
def _reserve(random: Random) -> Case:
    values, survivors = draw_policy(random)
    values[k] = random.randint(1, values[n] - 1)
    premium = premium_of(values, survivors)
    return Case(values, direct.retrospective_reserve(survivors, values[x], values[i], premium, 1, values[k]))
