"""Cross-checks of the CIR topic: statements on simulated paths, and compiled code against direct code."""

import math
from collections.abc import Iterator
from functools import partial
from random import Random
from typing import Any

import numpy as np
from sympy import Lambda, Rational, exp, sqrt

from derive.derivation import Derivation
from derive.notation import k, n, s, t, u, unfold, x
from derive.topics.cir import bond, estimation, process
from derive.topics.cir.estimation import gamma_0_hat, gamma_1_hat, kappa_hat, observed, theta_hat
from derive.topics.cir.symbols import dt, f, f_t, f_x, f_xx, kappa, r0, sigma, theta
from numeric.direct import cir as direct
from proofs.crosscheck import Case, compares, independent, model
from proofs.crosscheck.paths import Paths
from proofs.evaluation import approximate

Triples = Iterator[tuple[float, float, float]]


def _parameters(random: Random) -> dict[Any, float]:
    """In the order that the direct code takes them."""
    ranges = {r0: (0.01, 0.12), t: (0.2, 30), kappa: (0.05, 1.5), theta: (0.02, 0.1), sigma: (0.01, 0.4)}
    return {symbol: random.uniform(*bounds) for symbol, bounds in ranges.items()}


def _with_derivatives(function: Any) -> dict[Any, Any]:
    bodies = {f: function, f_t: function.diff(u), f_x: function.diff(x), f_xx: function.diff(x, 2)}
    return {name: Lambda((u, x), body) for name, body in bodies.items()}


def _on_paths(derivation: Derivation, random: Random) -> Triples:
    """Rates near 1 make every term of a statement large enough to matter."""
    ranges = {r0: (0.8, 1.2), kappa: (0.5, 1), theta: (1.4, 1.8), sigma: (0.4, 0.5)}
    meanings: dict[Any, Any] = {symbol: random.uniform(*bounds) for symbol, bounds in ranges.items()}
    meanings |= {s: 0.2, t: 1, process.weight: Lambda(u, 1 + u), bond.discount: bond.along_the_path}
    meanings |= {bond.alpha: Lambda(u, unfold(bond.A(u))), bond.beta: Lambda(u, unfold(bond.B(u)))}
    if derivation is bond.feynman_kac:
        # Any shift of a solution in time is a solution, with another payment at the end.
        meanings |= _with_derivatives(unfold(exp(-bond.A(u + 1) - bond.B(u + 1) * x)))
        meanings[bond.payoff] = derivation.given[-1].rhs
    else:
        meanings |= _with_derivatives(x**2 + u * x)
    steps = [step.claim for step in derivation.steps if not step.claim.has(x)]
    for claims in ([*steps, derivation.statement], [derivation.statement]):
        paths = Paths(meanings, random.getrandbits(32))
        for claim in claims:
            yield from paths.compare(claim)
        meanings[r0] /= 1.5


for _derivation in (
    process.ito_formula,
    process.isometry,
    process.solution,
    process.mean,
    process.variance,
    bond.feynman_kac,
    bond.affine_price,
    bond.bond_price,
):
    independent(_derivation.id)(partial(_on_paths, _derivation))


def _settled(moment: int, derivation: Derivation, random: Random) -> Triples:
    for _ in range(3):
        values = _parameters(random)
        values[t] = 40 / values[kappa]
        late = direct.moments(*values.values())[moment]
        yield float(approximate(derivation.statement.rhs, values)), late, 1e-9 * late


for _moment, _derivation in enumerate((process.stationary_mean, process.stationary_variance)):
    independent(_derivation.id)(partial(_settled, _moment, _derivation))


@compares("cir.mean")
def _mean(random: Random) -> Case:
    values = _parameters(random)
    return Case(values, direct.moments(*values.values())[0])


@compares("cir.variance")
def _variance(random: Random) -> Case:
    values = _parameters(random)
    return Case(values, direct.moments(*values.values())[1])


@compares("cir.stationary_variance")
def _stationary_variance(random: Random) -> Case:
    values = _parameters(random)
    values[t] = 40 / values[kappa]
    return Case(values, direct.moments(*values.values())[1])


@compares("cir.bond_price")
def _bond_price(random: Random) -> Case:
    values = _parameters(random)
    return Case(values, direct.bond_price(*values.values()))


@compares("cir.bond_exponent")
def _bond_exponent(random: Random) -> Case:
    values = _parameters(random)
    return Case(values, -math.log(direct.bond_price(*values.values())))


def _exact_sample(random: Random) -> dict[Any, Any]:
    """Squares of fractions, so that the normal equations can be met exactly."""
    rates = [Rational(root, 100) ** 2 for root in random.sample(range(15, 40), 5)]
    return {observed: rates, n: 4, dt: Rational(1, 4)}


@model("cir.clse-line")
def _line(random: Random) -> dict[Any, Any]:
    return _exact_sample(random) | {gamma_1_hat: estimation.slope, gamma_0_hat: estimation.intercept}


@model("cir.clse-volatility")
def _volatility(random: Random) -> dict[Any, Any]:
    mean_square = estimation.total(estimation.scaled_square(k)) / n
    return _exact_sample(random) | {estimation.sigma_hat: sqrt(mean_square)}


@model("cir.ols-parameters", "cir.ols-volatility")
def _euler_fit(random: Random) -> dict[Any, Any]:
    shocks = Lambda(k, estimation.euler_miss(kappa, theta) / sigma)
    solution = {kappa_hat: estimation.ols_kappa, theta_hat: estimation.ols_theta}
    return _exact_sample(random) | solution | {sigma: Rational(1, 10), estimation.epsilon: shocks}


def _sample(random: Random) -> dict[Any, Any]:
    """Rates that fall from 12% towards 5% with a little noise, so that every estimator has an answer."""
    rates = [0.12]
    for _ in range(random.randint(6, 10)):
        rates.append(0.015 + 0.7 * rates[-1] + random.uniform(-0.003, 0.003))
    return {observed: rates, n: len(rates) - 1, dt: random.choice([0.25, 0.5, 1])}


def _fitted(random: Random) -> tuple[dict[Any, Any], float]:
    """A sample with the direct code's CLSE line and parameters, and its sigma."""
    values = _sample(random)
    speed, level, volatility = direct.clse(values[observed], values[dt])
    slope, intercept = np.polyfit(values[observed][:-1], values[observed][1:], 1).tolist()
    return values | {
        gamma_0_hat: intercept,
        gamma_1_hat: slope,
        kappa_hat: speed,
        theta_hat: level,
    }, volatility


@compares("cir.clse_slope")
def _slope(random: Random) -> Case:
    values, _ = _fitted(random)
    return Case(values, values[gamma_1_hat])


@compares("cir.clse_intercept")
def _intercept(random: Random) -> Case:
    values, _ = _fitted(random)
    return Case(values, values[gamma_0_hat])


@compares("cir.clse_parameters")
def _clse_parameters(random: Random) -> Case:
    values, _ = _fitted(random)
    return Case(values, (values[kappa_hat], values[theta_hat]))


@compares("cir.clse_variance")
def _clse_variance(random: Random) -> Case:
    values, volatility = _fitted(random)
    return Case(values, volatility**2)


@compares("cir.ols_parameters")
def _ols_parameters(random: Random) -> Case:
    values = _sample(random)
    return Case(values, direct.ols(values[observed], values[dt])[:2])


@compares("cir.ols_residual")
def _ols_residual(random: Random) -> Case:
    values, shock = _parameters(random) | {dt: 0.25, k: 1}, random.uniform(-0.05, 0.05)
    start = values[r0]
    end = start + values[kappa] * (values[theta] - start) * values[dt] + math.sqrt(start) * shock
    return Case(values | {observed: [start, end]}, shock)
