"""Cross-checks of the filter's compiled parts against numerical derivatives and Gaussian conditioning."""

from random import Random
from typing import Any

import numpy as np
from sympy import Lambda, Rational, Tuple

from derive.notation import k
from derive.topics import kalman
from derive.topics.kalman import STATE, H, P, R, dt, u, w
from numeric.direct import kalman as direct
from proofs.crosscheck import Case, compares, model


def _diagonal(first: Any, second: Any) -> Tuple:
    return Tuple(Tuple(first, 0), Tuple(0, second))


@model("kalman.sigma-*")
def _steady_filter(random: Random) -> dict[Any, Any]:
    """A state of sigma and one rate, whose variance has settled and whose estimate rises by 1 a step."""
    p, q, slope, noise, prior, decay = (Rational(random.randint(1, 9), 10) for _ in range(6))
    gain = prior * slope / (slope**2 * prior + noise)
    posterior = (1 - gain * slope) * prior
    return {
        kalman.axis: Tuple(1, 0),
        kalman.p: p,
        kalman.q: q,
        R: noise,
        kalman.Q: _diagonal(q, prior - decay**2 * posterior),
        kalman.jacobians: Lambda(k, _diagonal(1, decay)),
        kalman.rows: Lambda(k, Tuple(0, slope)),
        kalman.posterior: Lambda(k, _diagonal(p + k * q, posterior)),
        kalman.prior: Lambda(k, _diagonal(p + (k + 1) * q, prior)),
        kalman.estimate: Lambda(k, Tuple(p, k)),
        kalman.forecast: Lambda(k, Tuple(p, k)),
        kalman.surprises: Lambda(k, 1 / gain),
    }


@compares("kalman.jacobian")
def _jacobian(random: Random) -> Case:
    state, step = [random.uniform(0.01, 0.5) for _ in STATE], random.uniform(0.05, 1)
    return Case({**dict(zip(STATE, state, strict=True)), dt: step}, tuple(direct.jacobian(state, step)[3]))


def _correction(random: Random) -> tuple[dict[Any, Any], np.ndarray, np.ndarray]:
    """Values for the symbols, with the gain and the new covariance."""
    draws = np.array([[random.randint(-8, 8) / 8 for _ in STATE] for _ in range(7)])
    covariance, noise = draws[:4] @ draws[:4].T + np.eye(4), random.uniform(0.1, 2)
    values = {P: covariance.tolist(), R: noise, **dict(zip((H, u, w), draws[4:].tolist(), strict=True))}
    return values, *direct.condition(covariance, draws[4], noise)


@compares("kalman.gain")
def _gain(random: Random) -> Case:
    values, gain, _ = _correction(random)
    return Case(values, values[u] @ gain)


@compares("kalman.covariance")
def _covariance(random: Random) -> Case:
    values, _, covariance = _correction(random)
    return Case(values, values[u] @ covariance @ values[w])
