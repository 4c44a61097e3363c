"""Allocation: markets of coin tosses for the statements, and a Riccati recursion for the formulas."""

from collections.abc import Callable
from random import Random
from typing import Any

import numpy as np
from sympy import Lambda, Matrix, Piecewise, Rational, Tuple

from derive.notation import Dot
from derive.notation import Expectation as E
from derive.topics.allocation import frontier, special_cases
from derive.topics.allocation.bellman import Y, Z
from derive.topics.allocation.symbols import (
    EARLIER,
    LAST,
    Omega,
    P,
    S,
    T,
    alpha,
    b,
    best,
    c,
    d,
    e,
    holdings,
    invested,
    k,
    m,
    mu,
    p,
    q,
    r,
    salary,
    wealth,
    y0,
    z0,
)
from numeric.direct import allocation as direct
from numeric.generated import allocation as generated
from proofs.crosscheck import Case, compares, model
from proofs.evaluation import Toss


def _ids(names: str) -> list[str]:
    return [f"allocation.{name}" for name in names.split()]


def _tenths(random: Random, low: int = 1, high: int = 4) -> Rational:
    return Rational(random.randint(low, high), 10)


def _market(random: Random, *, sure_return: Any = None, sure_growth: Any = None) -> dict[Any, Any]:
    """Two assets and the reference. Each is a mean, which moves with k, plus loadings on four coins."""
    coins = Matrix([1, *(Toss(coin, k) for coin in range(4))])
    first, second = (
        Matrix([(2 + sign * k) * _tenths(random) / 9, _tenths(random), 0, 0, 0]) for sign in (1, -1)
    )
    second[2] = _tenths(random)
    reference = Matrix([1 + _tenths(random) / (2 + k**2), -_tenths(random), 0, _tenths(random), 0])
    growth = Matrix(
        [1 + _tenths(random) / 5, 0, _tenths(random) / 5, _tenths(random) / 5, _tenths(random) / 5]
    )
    reference = reference if sure_return is None else Matrix([sure_return, 0, 0, 0, 0])
    growth = growth if sure_growth is None else Matrix([sure_growth, 0, 0, 0, 0])

    def with_excess(loadings: Matrix) -> Tuple:
        return Tuple(first.dot(loadings), second.dot(loadings))

    meanings = {
        e: reference.dot(coins),
        q: growth.dot(coins),
        P: with_excess(coins),
        m: Tuple(first[0], second[0]),
        b: with_excess(reference),
        r: with_excess(growth),
        Omega: Tuple(with_excess(first), with_excess(second)),
    }
    return {name: Lambda(k, meaning) for name, meaning in meanings.items()}


def _exits(random: Random, periods: int) -> dict[Any, Any]:
    early = [_tenths(random, 1, 3) for _ in range(periods - 1)]
    return {T: periods, p: [0, *early, 1 - sum(early)]}


_STRATEGIES = "one-period value-function lower-bound no-strategy-does-better"
_BEST_STRATEGIES = "no-regret mean-of-strategy efficient-strategy"


@model(
    *_ids("market-* next-value bellman-equation unhedged-risks remainders rho-* alpha-above-* random-salary")
)
def _any_market(random: Random) -> dict[Any, Any]:
    return _market(random) | _exits(random, 3)


@model(*_ids(f"{_STRATEGIES} {_BEST_STRATEGIES}"))
def _strategy(random: Random) -> dict[Any, Any]:
    """Two periods of a strategy that is not linear in the state, so that it has regrets."""
    grown = invested(k - 1) * e(k - 1) + Dot(P(k - 1), holdings(k - 1))
    return (
        _market(random)
        | _exits(random, 2)
        | {
            wealth: Lambda(k, Piecewise((z0 - c(0) * y0, k <= 0), (grown, True))),
            salary: Lambda(k, Piecewise((y0, k <= 0), (q(k - 1) * salary(k - 1), True))),
            holdings: Lambda(k, Tuple(_tenths(random) * wealth(k) * salary(k), _tenths(random) - wealth(k))),
        }
    )


@model(*_ids(_BEST_STRATEGIES))
def _best_strategy(random: Random) -> dict[Any, Any]:
    return {holdings: Lambda(k, best(k, invested(k), salary(k)))}


@model("allocation.sure-salary")
def _sure_salary(random: Random) -> dict[Any, Any]:
    return _market(random, sure_growth=special_cases.sure) | {T: 3}


@model("allocation.li-ng-riskless")
def _riskless(random: Random) -> dict[Any, Any]:
    return _market(random, sure_return=special_cases.rate(k)) | {T: 3}


@model("allocation.recursions")
def _matched(random: Random) -> dict[Any, Any]:
    return _market(random) | {k: 0} | {name: [EARLIER[name], 1 + _tenths(random)] for name in LAST}


@model("allocation.last-coefficients")
def _retired(random: Random) -> dict[Any, Any]:
    return {name: Lambda(k, last) for name, last in LAST.items()}


@model(*_ids("duality frontier* no-contributions-frontier"))
def _lowest_point(random: Random) -> dict[Any, Any]:
    return _exits(random, 3) | {alpha: Lambda(k, -_tenths(random, 1, 9))}


@model("allocation.duality")
def _tangent(random: Random) -> dict[Any, Any]:
    mean, second = frontier.any_mean, frontier.any_second_moment
    return {mean: frontier.linear() + alpha(0) * mu, second: frontier.H(mu) + d**2 - 2 * mu * (mean - d)}


def _solved(random: Random) -> tuple[dict[Any, Any], dict[str, Any]]:
    """A market of equally likely outcomes: the symbols' values, and the direct code's results."""
    draw = np.random.default_rng(random.getrandbits(32))
    periods, assets = random.randint(3, 6), random.randint(1, 4)
    now = random.randint(1, periods - 2)
    spread, centre = np.array([0, 0.1, 0.03, *[0.2] * assets]), np.array([1, 1.05, 1.02, *[0.04] * assets])
    outcomes = centre + spread * draw.standard_normal((periods, 20, assets + 3))
    moments = outcomes.transpose(0, 2, 1) @ outcomes / 20
    rates, alive = draw.uniform(0.1, 0.5, periods + 1), np.cumprod([1, *draw.uniform(0.8, 1, periods - 1)])
    exits = direct.exit_probabilities(alive)
    forms, rules = direct.optimal_rules(rates, alive, moments)
    before_paying = [np.array([[1, -rate, 0], [0, 1, 0], [0, 0, 1]]) for rate in rates]
    forms = np.array([change.T @ form @ change for change, form in zip(before_paying, forms, strict=True)])
    coefficients = forms[:, (0, 0, 2, 0, 1, 1), (0, 2, 2, 1, 1, 2)]
    amount, pay, price, target = draw.uniform(5, 20, 4).tolist()

    def outcome(multiplier: float) -> tuple[float, float]:
        strategy = rules * [1, 1, multiplier]
        return direct.propagate(amount - rates[0] * pay, pay, rates, alive, moments, strategy)

    def multiplier_for(mean: float) -> float:
        return (mean - outcome(0)[0]) / (outcome(1)[0] - outcome(0)[0])

    def left_over(hedges: list[int]) -> np.ndarray:
        """Second moments of (1, e, q), less their least-squares fits."""
        payoffs, basis = outcomes[now][:, :3], outcomes[now][:, hedges]
        residuals = payoffs - basis @ np.linalg.lstsq(basis, payoffs, rcond=None)[0]
        return residuals.T @ residuals / 20

    excess = list(range(3, assets + 3))
    hedged, unhedged = left_over(excess), left_over([1, *excess])
    completed = forms[now] - np.outer(forms[now, 0], forms[now, 0]) / forms[now, 0, 0]
    means, variances = np.array([outcome(-40), outcome(0), outcome(40)]).T
    steepness, slope, level = np.polyfit(means, variances, 2)
    v = moments[now]
    values = {
        **{T: periods, k: now, Z: amount, Y: pay, z0: amount, y0: pay, mu: price, d: target},
        **{p: exits, c: rates, S: alive, **dict(zip(LAST, coefficients.T, strict=True))},
        **{m(k): v[0, 3:], b(k): v[1, 3:], r(k): v[2, 3:], Omega(k): v[3:, 3:]},
        **{E(e(k)): v[0, 1], E(e(k) ** 2): v[1, 1], E(q(k)): v[0, 2], E(q(k) ** 2): v[2, 2]},
        E(q(k) * e(k)): v[1, 2],
    }
    return values, {
        "exit_probability": exits[now],
        "market_terms": (*hedged[(1, 2, 1), (1, 2, 2)], 1 - hedged[0, 0], *hedged[0, 1:]),
        "best_holdings": rules[now] @ before_paying[now] @ [amount, pay, price],
        "earlier_coefficients": coefficients[now],
        "last_coefficients": coefficients[-1],
        "unhedged_risks": unhedged[(0, 0, 2), (0, 2, 2)],
        "earlier_remainders": (completed[2, 2] + exits[now:].sum(), completed[1, 2], completed[1, 1]),
        "multiplier": multiplier_for(target),
        "frontier_variance": outcome(multiplier_for(target))[1],
        "frontier_shape": (-slope / (2 * steepness), level - slope**2 / (4 * steepness), steepness),
    }


def _comparison(formula: str) -> Callable[[Random], Case]:
    def case(random: Random) -> Case:
        values, results = _solved(random)
        return Case(values, direct=results[formula])

    return case


for _formula in generated.__all__:
    compares(f"allocation.{_formula}")(_comparison(_formula))
