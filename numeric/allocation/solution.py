"""The efficient frontier and strategy of a plan, from the proved recursions."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from numeric.allocation.market import EXCESS, GROWTH, ONE, REFERENCE, Floats, as_floats
from numeric.allocation.plan import Plan
from numeric.errors import InputError
from numeric.generated import allocation as formulas

_NOBODY = 1e-100  # a chance of being alive below which the horizon has ended
_NO_RISK = 1e-13  # an unhedged variance this small is rounding error


class Coefficients(NamedTuple):
    """The value function is w z^2 + 2 lam z y + gamma y^2 + 2 h mu z + 2 g mu y + alpha mu^2.

    Each is an array for k = 0..periods.
    """

    w: Floats
    h: Floats
    alpha: Floats
    lam: Floats
    gamma: Floats
    g: Floats


class Point(NamedTuple):
    """The mean and variance of wealth at exit."""

    mean: float
    variance: float


@dataclass(frozen=True, eq=False)
class Solution:
    """What `solve` returns. A target is an expected wealth at exit."""

    plan: Plan
    horizon: int  # the plan's periods, or fewer if nobody lives that long
    exit_probabilities: Floats  # p_k, for k = 0..periods
    coefficients: Coefficients
    minimum: Point  # the frontier's lowest point
    curvature: float  # variance = minimum.variance + curvature * (target - minimum.mean)^2

    def variance(self, target: ArrayLike) -> Any:
        """The least variance of any strategy whose mean is `target`."""
        with np.errstate(all="ignore"):
            variance = formulas.frontier_variance(as_floats("target", target), *self.minimum, self.curvature)
        return _finite(variance, "target")

    def is_efficient(self, target: ArrayLike) -> Any:
        """False below the lowest point, where a higher mean comes with less variance."""
        return as_floats("target", target) >= self.minimum.mean - 1e-12 * abs(self.minimum.mean)

    def multiplier(self, target: ArrayLike) -> Any:
        """The Lagrange multiplier mu* that makes the mean equal `target`."""
        _, h, alpha, _, _, g = (values[0] for values in self.coefficients)
        invested = _invested(self.plan)
        return formulas.multiplier(as_floats("target", target), invested, self.plan.salary, h, g, alpha)

    def holdings(
        self,
        target: ArrayLike,
        period: int = 0,
        wealth: ArrayLike | None = None,
        salary: ArrayLike | None = None,
    ) -> Floats:
        """The amounts to hold in assets 1..n, on the last axis; the rest goes in the reference asset.

        `wealth` is before the period's contribution. It and `salary` default to their expected values.
        """
        if not isinstance(period, int | np.integer) or not 0 <= period < self.horizon:
            cause = "" if self.horizon == self.plan.periods else ", since nobody lives longer"
            raise InputError(f"period: {period} is not one of 0..{self.horizon - 1}{cause}")
        if wealth is None or salary is None:
            expected = self.expected_states(target)[..., period, :]
            wealth = expected[..., 0] if wealth is None else wealth
            salary = expected[..., 1] if salary is None else salary
        x, y = as_floats("wealth", wealth), as_floats("salary", salary)
        if np.any(y < 0):
            raise InputError("salary: it cannot be negative")
        mu = self.multiplier(target)
        try:
            state = np.stack(np.broadcast_arrays(x, y, mu), axis=-1)
        except ValueError:
            raise InputError("target, wealth and salary: mismatched lengths") from None
        return _finite(state @ self._responses(np.array([period]))[0].T, "target")

    def rules(self, target: float) -> Floats:
        """The whole strategy: in period k, hold `rules[k] @ (wealth, salary, 1)`."""
        return self._responses(np.arange(self.horizon)) * [1.0, 1.0, self.multiplier(target)]

    def expected_states(self, target: ArrayLike) -> Floats:
        """Mean (wealth, salary) at k = 0..horizon for a member still in the plan, on the last two axes."""
        plan, mu = self.plan, self.multiplier(target)
        means = plan.moments_by_period[: self.horizon, ONE]
        gains = np.einsum("kn,kns->ks", means[:, EXCESS], self._responses(np.arange(self.horizon)))
        states = np.empty((*np.shape(mu), self.horizon + 1, 2))
        states[..., 0, :] = plan.wealth, plan.salary
        for k, (on_wealth, on_salary, on_mu) in enumerate(gains):
            x, y = states[..., k, 0], states[..., k, 1]
            carried = (x + plan.contributions[k] * y) * means[k, REFERENCE]
            states[..., k + 1, 0] = carried + on_wealth * x + on_salary * y + on_mu * mu
            states[..., k + 1, 1] = y * means[k, GROWTH]
        return states

    def _responses(self, periods: Any) -> Floats:
        """The holdings for a unit of wealth, of salary and of mu, of which all holdings are sums."""
        plan, (w, h, _, lam, _, _) = self.plan, self.coefficients
        moments = plan.moments if len(plan.moments) == 1 else plan.moments[periods]
        one, zero, later = np.ones(len(periods)), np.zeros(len(periods)), periods + 1
        units = [(one, zero, zero), (plan.contributions[periods], one, zero), (zero, zero, one)]
        common = (w[later], h[later], lam[later], plan.contributions[later], *_vector_moments(moments))
        return np.stack([formulas.best_holdings(*unit, *common) for unit in units], axis=-1)


def solve(plan: Plan) -> Solution:
    """Run the Bellman recursions backward from retirement. Time is linear in the horizon."""
    horizon = int(np.count_nonzero(plan.alive > _NOBODY))
    alive = plan.alive[:horizon]
    exits = np.zeros(plan.periods + 1)
    exits[1:horizon] = formulas.exit_probability(alive[:-1], alive[1:])
    exits[horizon] = alive[-1]
    with np.errstate(all="ignore"):
        coefficients, remainders = _recurse(plan, exits, horizon)
        w, h, alpha, lam, _, _ = (values[0] for values in coefficients)
        if alpha == 0:
            raise InputError("excess_mean: it is zero, or too small to compute with, while anyone is alive")
        shape = formulas.frontier_shape(_invested(plan), plan.salary, w, h, alpha, lam, *remainders)
    # Squares of the coefficients enter the recursions, so an underflow would pass unseen.
    _finite([*shape, *np.ravel(coefficients), 0.0 if w > 1e-150 else np.nan], "periods")
    mean, variance, curvature = map(float, shape)
    return Solution(plan, horizon, exits, coefficients, Point(mean, max(variance, 0.0)), curvature)


def _recurse(plan: Plan, p: Floats, horizon: int) -> tuple[Coefficients, tuple[float, ...]]:
    v, c = plan.moments, plan.contributions
    q, qq = v[:, ONE, GROWTH], v[:, GROWTH, GROWTH]
    scalars = (v[:, ONE, REFERENCE], v[:, REFERENCE, REFERENCE], q, qq, v[:, GROWTH, REFERENCE])
    terms = formulas.market_terms(*scalars, *_vector_moments(v))
    risks = [np.where(np.abs(risk) < _NO_RISK, 0.0, risk) for risk in formulas.unhedged_risks(*terms)]
    by_period = np.broadcast_to(np.column_stack([q, qq, *terms, *risks]), (plan.periods, 11))

    table = np.zeros((plan.periods + 1, 6))
    table[horizon] = formulas.last_coefficients(p[horizon], c[horizon])
    remainders: tuple[Any, Any, Any] = (0.0, 0.0, 0.0)
    for k in reversed(range(horizon)):
        q, qq, A, B, C, D, J, M, *risks = by_period[k]
        w, h, alpha, lam, gamma, g = table[k + 1]
        period = (p[k], c[k], c[k + 1], q, qq)
        table[k] = formulas.earlier_coefficients(w, h, alpha, lam, gamma, g, *period, A, B, C, D, J, M)
        remainders = formulas.earlier_remainders(*remainders, w, h, lam, *period, A, C, J, *risks)
    return Coefficients(*table.T), remainders


def _vector_moments(moments: Floats) -> tuple[Floats, ...]:
    """E[P], E[e P], E[q P] and E[P P']."""
    return tuple(moments[:, row, EXCESS] for row in (ONE, REFERENCE, GROWTH, EXCESS))


def _invested(plan: Plan) -> float:
    return plan.wealth + plan.contributions[0] * plan.salary


def _finite(result: Any, name: str) -> Any:
    if not np.all(np.isfinite(result)):
        raise InputError(f"{name}: with this market, the results are beyond the range of floating point")
    return result
