"""Mean-variance investment from first principles: matrix recursions on the state, and simulation.

`moments[k]` is E[v v'] for v = (1, e, q, P) in period k. The state is s = (x, y, 1): wealth before
the contribution, salary, and a constant. A strategy is a matrix for each period: u_k = rules[k] @ s_k.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

__all__ = ["exit_probabilities", "optimal_rules", "propagate", "simulate_wealth"]

Floats = NDArray[np.float64]

_BLOCK = 50_000


def exit_probabilities(alive: Floats) -> Floats:
    """Who leaves at k = 0..T: those who died in the period before, and at T all who are left."""
    return np.concatenate([[0.0], -np.diff(np.append(alive, 0.0))])


def _transition(contribution: float, rule: Floats) -> Floats:
    """The array G for which the next state is s'[a] = sum of G[a, i, b] v[i] s[b]."""
    step = np.zeros((3, len(rule) + 3, 3))
    step[0, 1] = [1.0, contribution, 0.0]
    step[0, 3:] = rule
    step[1, 2, 1] = 1.0
    step[2, 0, 2] = 1.0
    return step


def _pair_moments(step: Floats, moments: Floats) -> Floats:
    """E[F[a, b] F[c, d]] for the random matrix F that takes one state to the next."""
    loadings = step.transpose(0, 2, 1).reshape(9, -1)
    return (loadings @ moments @ loadings.T).reshape(3, 3, 3, 3)


def propagate(
    wealth: float, salary: float, contributions: Floats, alive: Floats, moments: Floats, rules: Floats
) -> tuple[float, float]:
    """The exact mean and variance of wealth at exit, carried forward from period to period.

    The covariance is carried itself, so that a small variance is not lost beside a large mean.
    """
    mean = np.array([wealth, salary, 1.0])
    covariance = np.zeros((3, 3))
    means, variances = [wealth], [0.0]
    for k in range(len(alive)):
        step = _transition(contributions[k], rules[k])
        expected = moments[k][0]
        noise = _pair_moments(step, moments[k] - np.outer(expected, expected))
        drift = np.einsum("aib,i->ab", step, expected)
        fresh = np.einsum("abcd,bd->ac", noise, covariance + np.outer(mean, mean))
        mean, covariance = drift @ mean, drift @ covariance @ drift.T + fresh
        means.append(mean[0])
        variances.append(covariance[0, 0])
    exits = exit_probabilities(alive)
    overall = exits @ means
    return float(overall), float(exits @ (variances + (means - overall) ** 2))


def optimal_rules(contributions: Floats, alive: Floats, moments: Floats) -> tuple[Floats, Floats]:
    """Minimise E[x^2 + 2 mu x] at exit by a Riccati recursion, with mu in the state's third place.

    Returns the value function's matrix in (x, y, mu) for k = 0..T, and the rules for k = 0..T-1.
    """
    exits = exit_probabilities(alive)
    cost = np.array([[1.0, 0, 1], [0, 0, 0], [1, 0, 0]])
    assets = moments.shape[1] - 3
    values, rules = [exits[-1] * cost], []
    for k in reversed(range(len(alive))):
        later = values[-1]
        idle = _transition(contributions[k], np.zeros((assets, 3)))
        slope = np.einsum("a,pi,aib->pb", later[0], moments[k][3:], idle)
        rules.append(-np.linalg.solve(later[0, 0] * moments[k][3:, 3:], slope))
        pairs = _pair_moments(_transition(contributions[k], rules[-1]), moments[k])
        values.append(exits[k] * cost + np.einsum("ac,abcd->bd", later, pairs))
    return np.array(values[::-1]), np.array(rules[::-1])


def simulate_wealth(
    wealth: float,
    salary: float,
    contributions: Floats,
    alive: Floats,
    moments: Floats,
    rules: Floats,
    members: int,
    seed: int,
    advance: Callable[[int], None] = lambda members: None,
) -> Floats:
    """The wealth at exit of independent members, with jointly normal returns and salary growth."""
    random = np.random.default_rng(seed)
    periods = len(alive)
    laws = [_normal_law(moments[k], rules[k]) for k in range(periods)]
    final = np.empty(members)
    for start in range(0, members, _BLOCK):
        block = final[start : start + _BLOCK]
        # One uniform draw fixes a lifetime: the member is alive at k while it is below S(k).
        luck = np.sort(random.random(len(block)))
        x, y = np.full(len(block), float(wealth)), np.full(len(block), float(salary))
        for k, (mean, root) in enumerate(laws):
            staying = int(np.searchsorted(luck, alive[k]))
            x, y = x[:staying], y[:staying]
            e, q, on_wealth, on_salary, fixed = mean[:, None] + root @ random.standard_normal((5, staying))
            x = (x + contributions[k] * y) * e + on_wealth * x + on_salary * y + fixed
            y = q * y
            block[:staying] = x
        advance(len(block))
    return final


def _normal_law(moments: Floats, rule: Floats) -> tuple[Floats, Floats]:
    """The mean and a root of the covariance of (e, q, P' rule): all that a period needs of n assets."""
    pick = np.zeros((5, len(moments)))
    pick[0, 1] = pick[1, 2] = 1.0
    pick[2:, 3:] = rule.T
    sizes, axes = np.linalg.eigh(moments - np.outer(moments[0], moments[0]))
    wide_root = pick @ (axes * np.sqrt(np.maximum(sizes, 0)))
    narrow_root = np.linalg.qr(wide_root.T)[1].T
    return pick @ moments[0], np.pad(narrow_root, ((0, 0), (0, 5 - narrow_root.shape[1])))
