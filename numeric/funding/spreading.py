"""The fund from year to year, when each year's supplement pays a fixed share of the unfunded liability."""

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.batches import Floats
from numeric.errors import InputError
from numeric.funding.stationary import StationaryPlan
from numeric.generated import funding as proved
from numeric.interest import annuity_certain, check_rates
from numeric.pensions import check_whole

__all__ = ["LONGEST", "Accounts", "Spreading"]


LONGEST = 10_000  # years, of a projection or a spread
_NEAR_ONE = 1e-4  # closer to a ratio of 1, the closed form loses digits to cancellation


@dataclass(frozen=True)
class Accounts:
    """The fund at the start of each year t = 0, 1, ..., along the last axis; or its limits, as numbers."""

    fund: Any
    unfunded: Any
    loss: Any  # of the year that ends at t
    supplement: Any
    contribution: Any

    def columns(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}


@dataclass(frozen=True)
class Spreading:
    """A plan, the return that its actuary assumes, and the years over which it spreads a loss."""

    plan: StationaryPlan
    assumed_return: float
    spread_years: int
    initial_unfunded: float = 0.0

    def __post_init__(self) -> None:
        check_rates(self.assumed_return, "assumed_return")
        check_whole("spread_years", self.spread_years, 1, LONGEST)
        if not math.isfinite(self.initial_unfunded):
            raise InputError(f"initial_unfunded must be a finite number, not {self.initial_unfunded}")

    @cached_property
    def deferred_share(self) -> float:
        """K = 1 - k: the share of the unfunded liability that is left for later years."""
        with np.errstate(over="ignore"):
            spread = annuity_certain(self.spread_years, self.assumed_return, due=True)
        return max(0.0, float(proved.deferred_share(annuity=spread)))

    @property
    def terms(self) -> dict[str, float]:
        """The inputs that most of the compiled formulas share."""
        return {"liability": self.plan.liability, "assumed": self.assumed_return, "K": self.deferred_share}

    def ratio(self, actual_return: float) -> float:
        """(1 + i')K: how much of a year's distance from the limit is left a year later."""
        return float((1 + check_rates(actual_return, "actual_return")) * self.deferred_share)

    def converges(self, actual_return: float) -> bool:
        # K < v_A is a theorem, though a very long spread rounds the two together.
        return self.ratio(actual_return) < 1 or actual_return <= self.assumed_return

    def project(self, actual_return: ArrayLike, years: int | None = None) -> Accounts:
        """The accounts under one constant return, or under yearly returns of shape (..., years)."""
        returns = check_rates(actual_return, "actual_return")
        if years is None and returns.ndim == 0:
            raise InputError("a constant actual_return needs a number of years")
        years = check_whole("years", returns.shape[-1] if years is None else years, 0, LONGEST)
        if returns.ndim and returns.shape[-1] < years:
            raise InputError(f"actual_return lists {returns.shape[-1]} years, but years is {years}")
        yearly = returns[..., :years] if returns.ndim else np.full(years, returns)
        with np.errstate(over="ignore", invalid="ignore"):
            if returns.ndim == 0 and abs(1 - self.ratio(float(returns))) > _NEAR_ONE:
                unfunded = proved.unfunded_after(
                    t=np.arange(years + 1), initial=self.initial_unfunded, actual=returns, **self.terms
                )
                unfunded[0] = self.initial_unfunded
            else:
                unfunded = self._step_through(yearly)
            loss = np.zeros_like(unfunded)
            loss[..., 1:] = proved.next_loss(unfunded=unfunded[..., :-1], actual=yearly, **self.terms)
            accounts = self.accounts(unfunded, loss)
        finite = (np.isfinite(accounts.contribution) & np.isfinite(loss)).reshape(-1, years + 1).all(axis=0)
        if not finite.all():
            raise InputError(f"the fund diverges, and overflows in year {finite.argmin()}; lower years")
        return accounts

    def _step_through(self, returns: Floats) -> Floats:
        years = returns.shape[-1]
        unfunded = np.full((years + 1, *returns.shape[:-1]), self.initial_unfunded, dtype=np.float64)
        for t in range(years):
            unfunded[t + 1] = proved.next_unfunded(unfunded=unfunded[t], actual=returns[..., t], **self.terms)
        return np.moveaxis(unfunded, 0, -1)

    def accounts(self, unfunded: Any, loss: Any) -> Accounts:
        """The accounts that go with an unfunded liability."""
        plan = self.plan
        supplement = proved.supplement(unfunded=unfunded, valuation=plan.valuation_rate, **self.terms)
        # Adding 0.0 turns the -0.0 of a plan in balance into 0.0.
        return Accounts(
            plan.liability - unfunded, unfunded + 0.0, loss + 0.0, supplement, plan.normal_cost + supplement
        )

    def limits(self, actual_return: float) -> Accounts | None:
        """Where the accounts settle under a constant return, or None if they diverge."""
        if not self.converges(actual_return):
            return None
        if actual_return == self.assumed_return:
            return self.accounts(0.0, 0.0)
        unfunded = proved.unfunded_limit(actual=actual_return, **self.terms)
        return self.accounts(float(unfunded), float(proved.loss_limit(actual=actual_return, **self.terms)))
