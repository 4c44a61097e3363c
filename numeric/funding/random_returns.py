"""Independent random returns: the mean and variance of fund and contribution (Dufresne, 1988)."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from numeric.errors import InputError
from numeric.funding.spreading import LONGEST, Spreading
from numeric.generated import funding as proved
from numeric.interest import check_rates
from numeric.pensions import check_whole

__all__ = ["Moments", "Steadiest", "draw_returns", "long_run_moments", "steadiest_spread", "yearly_moments"]

_MOST_DRAWS = 10_000_000
_SPREADS_TRIED = 100


@dataclass(frozen=True)
class Moments:
    """Numbers for the long run, or arrays by year. A variance that grows without bound is infinite."""

    fund_mean: Any
    fund_variance: Any
    contribution_mean: Any
    contribution_variance: Any


@dataclass(frozen=True)
class Steadiest:
    """The spread that gives contributions their least long-run variance.

    `share` (k) and `years` are Dufresne's optimum, for an assumed return equal to the mean return.
    `whole_years` is the best spread of 1 to 100 years at the plan's own assumed return.
    """

    share: float
    years: float
    whole_years: int


def _check(mean: float, volatility: float) -> None:
    check_rates(mean, "actual_return")
    if not 0 <= volatility <= 10:
        raise InputError(f"return_volatility must be from 0 to 1000%, not {100 * volatility:g}%")


def _with_contribution(policy: Spreading, means: Any, variance: Any) -> Moments:
    spread = proved.contribution_variance(variance=variance, K=policy.deferred_share)
    return Moments(means.fund, variance, means.contribution, spread)


def yearly_moments(policy: Spreading, mean: float, volatility: float, years: int) -> Moments:
    """The exact moments at t = 0, ..., years, for any distribution of returns with these two moments."""
    _check(mean, volatility)
    means = policy.project(mean, years)
    variance = np.zeros_like(means.fund)
    with np.errstate(over="ignore"):
        for t in range(len(variance) - 1):
            variance[t + 1] = proved.next_variance(
                variance=variance[t],
                next_mean=means.fund[t + 1],
                i=mean,
                sigma=volatility,
                K=policy.deferred_share,
            )
    return _with_contribution(policy, means, variance)


def long_run_moments(policy: Spreading, mean: float, volatility: float) -> Moments | None:
    """None if even the mean diverges. The variances are finite when ((1 + i)² + σ²)K² < 1."""
    _check(mean, volatility)
    means = policy.limits(mean)
    if means is None:
        return None
    if volatility == 0:
        return _with_contribution(policy, means, 0.0)
    if ((1 + mean) ** 2 + volatility**2) * policy.deferred_share**2 >= 1:
        return Moments(means.fund, math.inf, means.contribution, math.inf)
    variance = proved.variance_limit(i=mean, sigma=volatility, **policy.terms)
    return _with_contribution(policy, means, float(variance))


def steadiest_spread(policy: Spreading, mean: float, volatility: float) -> Steadiest | None:
    """None without volatility, or when (1 + i)² + σ² <= 1, where every longer spread is steadier."""
    _check(mean, volatility)
    if volatility == 0 or (1 + mean) ** 2 + volatility**2 <= 1:
        return None
    share = float(proved.steadiest_share(i=mean, sigma=volatility))
    years = 1 / share if abs(mean) < 1e-9 else float(proved.spread_years(k=share, i=mean))

    def variance(spread: int) -> float:
        moments = long_run_moments(replace(policy, spread_years=spread), mean, volatility)
        return math.inf if moments is None else moments.contribution_variance

    return Steadiest(share, years, min(range(1, _SPREADS_TRIED + 1), key=variance))


def draw_returns(
    mean: float, volatility: float, paths: int, years: int, seed: int = 0
) -> NDArray[np.float64]:
    """Independent returns of shape (paths, years). 1 + i is lognormal, so no year loses everything."""
    _check(mean, volatility)
    years = check_whole("years", years, 0, LONGEST)
    paths = check_whole(f"the number of paths over {years} years", paths, 2, _MOST_DRAWS // max(years, 1))
    spread = math.log1p((volatility / (1 + mean)) ** 2)
    generator = np.random.default_rng(check_whole("the seed", seed, 0, 2**63))
    return np.expm1(generator.normal(math.log1p(mean) - spread / 2, math.sqrt(spread), (paths, years)))
