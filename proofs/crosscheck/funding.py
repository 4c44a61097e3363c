"""The compiled funding formulas against a fund that is rolled forward year by year."""

from collections.abc import Callable, Iterator
from itertools import product
from random import Random
from statistics import pvariance
from typing import Any

from flint import fmpq
from sympy import And, Lambda

from derive.catalogue import find
from derive.notation import Expectation, Variance, i, l
from derive.topics.funding import random_returns
from derive.topics.funding.symbols import (
    AL,
    NC,
    B,
    F,
    K,
    S,
    actual,
    cost,
    earned,
    i_A,
    i_L,
    m,
    omega,
    pension,
    r,
    sigma,
    t,
    x,
    y,
)
from numeric.direct import funding as direct
from proofs.crosscheck import Case, Toss, compares, independent, model
from proofs.evaluation import approximate
from proofs.evaluation.model import Table

_LONG_RUN = 600  # years


def _member(random: Random) -> tuple[dict[Any, Any], float, float]:
    """A small table with its member's cost and liability, for a pension of 1."""
    survivors = [100.0, *sorted((random.uniform(1, 99) for _ in range(7)), reverse=True)]
    rate, working = random.uniform(0.01, 0.1), random.randint(2, 5)
    level, liabilities = direct.member_liabilities(survivors, working, rate)
    age = random.randint(1, working)
    values = {l: survivors + [0.0] * 2000, i_L: rate, y: 0, r: working, x: age, pension: 1, cost: level}
    return values, level, liabilities[age]


@compares("funding.normal_cost")
def _normal_cost(random: Random) -> Case:
    values, level, _ = _member(random)
    return Case(values, level)


@compares("funding.member_liability")
def _member_liability(random: Random) -> Case:
    values, _, liability = _member(random)
    return Case(values, liability)


def _rolled(random: Random, years: int) -> tuple[dict[Any, Any], list[dict[str, float]]]:
    """A plan in equilibrium, and its accounts under a constant return."""
    valuation, assumed, rate = (random.uniform(0.01, 0.07) for _ in range(3))
    liability, spread = random.uniform(5, 12), random.randint(2, 7)
    normal_cost, share = 1 - liability * valuation / (1 + valuation), direct.spread_share(spread, assumed)
    rows = direct.roll_forward(
        normal_cost, liability, valuation, assumed, share, [rate] * years, unfunded=random.uniform(-2, 2)
    )
    values = {AL: liability, NC: normal_cost, B: 1, K: 1 - share, m: spread, i_L: valuation, i_A: assumed}
    sequences = {F: [row["fund"] for row in rows[:9]], S: [row["supplement"] for row in rows[:9]]}
    return {**values, **sequences, actual: rate, earned: [rate] * 9, t: 4}, rows


def _compare_account(formula: str, account: str, year: int) -> None:
    @compares(f"funding.{formula}")
    def _(random: Random) -> Case:
        values, rows = _rolled(random, max(year, 8))
        return Case(values, rows[year][account])


_compare_account("supplement", "supplement", 4)
_compare_account("next_loss", "loss", 5)
_compare_account("next_unfunded", "unfunded", 5)
_compare_account("unfunded_after", "unfunded", 4)
_compare_account("unfunded_limit", "unfunded", _LONG_RUN)
_compare_account("loss_limit", "loss", _LONG_RUN)


@compares("funding.deferred_share")
def _deferred_share(random: Random) -> Case:
    values, _ = _rolled(random, 8)
    return Case(values, values[K])


def _moments(values: dict[Any, Any], years: int) -> tuple[float, float]:
    return direct.moments(values[AL], values[i_A], 1 - values[K], values[i], values[sigma], years)


def _random_plan(random: Random) -> dict[Any, Any]:
    values, _ = _rolled(random, 8)
    return {**values, i: values[actual], sigma: random.uniform(0.05, 0.2)}


@compares("funding.variance_limit")
def _variance_limit(random: Random) -> Case:
    values = _random_plan(random)
    return Case(values, _moments(values, _LONG_RUN)[1])


@compares("funding.next_variance")
def _next_variance(random: Random) -> Case:
    values, fund = _random_plan(random), random_returns.F
    (_, variance), (next_mean, next_variance) = _moments(values, 4), _moments(values, 5)
    return Case({**values, Variance(fund(t)): variance, Expectation(fund(t + 1)): next_mean}, next_variance)


@compares("funding.contribution_variance")
def _contribution_variance(random: Random) -> Case:
    values, _ = _rolled(random, 8)
    plan = (values[NC], values[AL], values[i_L], values[i_A], 1 - values[K])
    ends = [direct.roll_forward(*plan, returns)[-1] for returns in product((-0.1, 0.2), repeat=3)]
    variances = {name: pvariance(end[name] for end in ends) for name in ("fund", "contribution")}
    return Case({**values, Variance(random_returns.F(t)): variances["fund"]}, variances["contribution"])


@compares("funding.steadiest_share")
def _steadiest_share(random: Random) -> Case:
    mean, volatility = random.uniform(0.04, 0.08), random.uniform(0.15, 0.3)
    # A minimum is flat, so a search finds only half of its digits.
    return Case({i: mean, sigma: volatility}, direct.steadiest_share(mean, volatility), tolerance=1e-5)


@compares("funding.spread_years")
def _spread_years(random: Random) -> Case:
    years, rate = random.randint(1, 30), random.uniform(-0.02, 0.1)
    return Case({i: rate, random_returns.k: direct.spread_share(years, rate)}, years)


@model("funding.pensioners", "funding.equilibrium")
def _table_with_an_end(random: Random) -> dict[Any, Any]:
    last = random.randint(4, 6)
    lives = sorted(random.sample(range(1, 100), last + 1), reverse=True)
    return {l: Table(0, tuple(map(fmpq, [*lives, 0]))), omega: last, y: 1, r: 3}


@model("funding.long-run-*")
def _nothing_deferred(random: Random) -> dict[Any, Any]:
    """With K = 0 the fund depends on one return, so that its limits can be sampled."""
    returns = Lambda(t, i + sigma * Toss(0, t))
    return {K: 0, random_returns.R: returns, random_returns.F: Lambda(t, (1 + returns(t)) * AL / (1 + i_A))}


def _against_raw_moments(id: str, observe: Callable[[dict[Any, Any], float, float], list[float]]) -> None:
    """The stated limits for K > 0, against the two raw moments carried forward for a long time."""

    @independent(id)
    def _(random: Random) -> Iterator[tuple[float, float, float]]:
        values, limits = _random_plan(random), find(id).statement
        stated = sorted(float(approximate(limit.rhs, values)) for limit in And.make_args(limits))
        for observed, expected in zip(
            sorted(observe(values, *_moments(values, _LONG_RUN))), stated, strict=True
        ):
            yield observed, expected, 1e-9 * abs(expected)


def _mean_contribution(values: dict[Any, Any]) -> float:
    plan = (values[NC], values[AL], values[i_L], values[i_A], 1 - values[K])
    return direct.roll_forward(*plan, [values[i]] * _LONG_RUN)[-1]["contribution"]


_against_raw_moments("funding.long-run-mean", lambda values, mean, _: [mean, _mean_contribution(values)])
_against_raw_moments(
    "funding.long-run-contribution", lambda values, _, variance: [(1 - values[K]) ** 2 * variance]
)
