"""A member of a defined-contribution plan: horizon, money, mortality and market."""

from dataclasses import dataclass, field
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from numeric.allocation.market import (
    Floats,
    Market,
    SalaryMoments,
    SalaryRisk,
    as_floats,
    joint_moments,
)
from numeric.errors import InputError

MOST_PERIODS = 100_000


@dataclass(frozen=True, eq=False)
class Plan:
    """The inputs of the mean-variance problem. Building one checks them.

    `contribution_rate` is one share of salary, or one for each of k = 0..periods (the last is never
    invested, and may be left out). `salary_growth` is q - 1, one rate or one for each period.
    `survival` is the probability of being alive at k = 0..periods-1; None means no mortality.
    """

    periods: int
    wealth: float
    market: Market
    salary: float = 0.0
    salary_growth: ArrayLike = 0.0
    contribution_rate: ArrayLike = 0.0
    survival: ArrayLike | None = None
    salary_risk: SalaryRisk | SalaryMoments | None = None

    contributions: Floats = field(init=False, repr=False)  # c_k, for k = 0..periods
    alive: Floats = field(init=False, repr=False)  # S(k), for k = 0..periods-1
    moments: Floats = field(init=False, repr=False)  # see joint_moments

    def __post_init__(self) -> None:
        check_periods(self.periods)
        for name in ("wealth", "salary"):
            if as_floats(name, getattr(self, name)).ndim:
                raise InputError(f"{name}: expected one number")
        if self.salary < 0:
            raise InputError(f"salary: it cannot be negative, and is {self.salary:g}")
        moments = joint_moments(self.market, self.salary_growth, self.salary_risk, self.periods)
        object.__setattr__(self, "moments", moments)
        object.__setattr__(self, "contributions", _contributions(self.contribution_rate, self.periods))
        object.__setattr__(self, "alive", _alive(self.survival, self.periods))

    @property
    def assets(self) -> int:
        """The number of assets besides the reference."""
        return self.moments.shape[1] - 3

    @property
    def moments_by_period(self) -> Floats:
        """`moments` with an entry for every period, whether or not they vary."""
        return np.broadcast_to(self.moments, (self.periods, *self.moments.shape[1:]))


def check_periods(periods: object) -> None:
    if (
        isinstance(periods, bool)
        or not isinstance(periods, Integral)
        or not 1 <= int(periods) <= MOST_PERIODS
    ):
        raise InputError(f"periods: expected a whole number from 1 to {MOST_PERIODS:,}, not {periods!r}")


def _contributions(rate: ArrayLike, periods: int) -> Floats:
    rates = as_floats("contribution_rate", rate)
    if rates.ndim == 0:
        return np.full(periods + 1, float(rates))
    if rates.shape == (periods,):
        return np.append(rates, 0.0)
    if rates.shape != (periods + 1,):
        raise InputError(
            f"contribution_rate: mismatched lengths: it lists {len(rates)} rates; "
            f"give one number, or {periods + 1} for k = 0..{periods}"
        )
    return rates


def _alive(survival: ArrayLike | None, periods: int) -> Floats:
    if survival is None:
        return np.ones(periods)
    alive = as_floats("survival", survival)
    if alive.shape not in ((periods,), (periods + 1,)):
        raise InputError(
            f"survival: mismatched lengths: give {periods} probabilities, for k = 0..{periods - 1}"
        )
    if abs(alive[0] - 1) > 1e-12 or np.any(np.diff(alive) > 1e-15) or alive[-1] < 0:
        raise InputError("survival: the probabilities must start at 1, never rise, and not be negative")
    return np.minimum.accumulate(alive[:periods])
