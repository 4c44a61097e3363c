"""One policy as the `premium` command describes it: its values and its reserves."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from actuproof.commands.cir import pricing
from actuproof.commands.shared import whole_if_possible
from numeric import interest, life, survival
from numeric.cir import discounting
from numeric.errors import InputError
from numeric.life import Contract, Interest, expected_cash_flows
from numeric.mortality import Mortality, SelectTable

_RARE = 1e-6  # for life under a law, reserves are listed until survival is this unlikely
_MOST_YEARS = 130


@dataclass(frozen=True)
class Policy:
    """A contract on one life, with premiums paid `premium_frequency` times a year for `premium_years`."""

    contract: Contract
    mortality: Mortality | SelectTable
    age: float
    term: float
    defer: float
    premium_years: float
    premium_frequency: float

    @property
    def premiums(self) -> Contract:
        """Premiums of 1 a year."""
        return Contract(annuity=1, m=self.premium_frequency)

    def premium(self, i: Interest) -> float:
        return life.premium(self.contract, self.mortality, self.age, self.term, i=i, **self._paying())

    def _paying(self) -> dict[str, Any]:
        return {"defer": self.defer, "years": self.premium_years, "m": self.premium_frequency}

    def values(self, i: Interest) -> dict[str, float | None]:
        """The yearly premium, the benefits' value and spread, and the value of premiums of 1 a year."""
        cover = (self.contract, self.mortality, self.age, self.term)
        premium, mean = self.premium(i), life.present_value(*cover, i=i, defer=self.defer)
        try:
            variance = life.variance(*cover, i=i, defer=self.defer)
        except InputError:  # the inputs are sound, so the mean is finite and the variance is not
            variance = None
        return {
            "premium": premium,
            "insurance": mean,
            "annuity": life.present_value(self.premiums, self.mortality, self.age, self.premium_years, i=i),
            "second_moment": None if variance is None else variance + mean**2,
            "variance": variance,
            "standard_deviation": None if variance is None else math.sqrt(variance),
        }

    def reserves(self, i: Interest) -> dict[str, Any]:
        """The net reserve at each anniversary that the life can reach, and at the end of the contract."""
        end = self.defer + self.term
        years = np.unique(np.minimum(np.arange(_MOST_YEARS + 1.0), end))
        alive = survival.survival(self.mortality, self.age, years)
        endless = isinstance(self.mortality, Mortality) and math.isinf(min(end, self.mortality.omega))
        kept = alive > (_RARE if endless else 0)
        years, alive = years[kept], alive[kept]
        cover = (self.contract, self.mortality, self.age, self.term)
        reserves = life.reserve(*cover, i=i, at=years, **self._paying())
        return {
            "year": whole_if_possible(years),
            "age": whole_if_possible(self.age + years),
            "survival": alive,
            "reserve": reserves,
        }


def compare(policy: Policy, market: pricing.Market, fixed: float | None) -> pricing.Comparison:
    """The policy's price on each basis and, if asked, what it would be along each simulated path."""
    if fixed is not None:
        interest.check_rates(fixed)
    insured = (policy.mortality, policy.age)
    curve = discounting.bond_curve(market.start.model, market.start.r0)
    paid_at, benefits = expected_cash_flows(
        policy.contract, *insured, policy.term, defer=policy.defer, i=curve
    )
    due_at, premiums = expected_cash_flows(policy.premiums, *insured, policy.premium_years, i=curve)
    times = np.concatenate([paid_at, due_at])
    years = max(1, math.ceil(times.max() - 1e-9))

    def along(integrals: np.ndarray) -> dict[str, np.ndarray]:
        factors = np.exp(-integrals)
        insurance, annuity = factors[:, : paid_at.size] @ benefits, factors[:, paid_at.size :] @ premiums
        return {"premium": insurance / annuity, "insurance": insurance, "annuity": annuity}

    bases = market.bases(years, fixed)
    results = [policy.values(basis.curve) for basis in bases]
    blocks = map(along, discounting.simulated_integrals(market.simulation(years), times))
    return pricing.Comparison(
        market,
        bases,
        [{key: result[key] for key in ("premium", "insurance", "annuity")} for result in results],
        market.distribution(blocks) if market.paths else None,
    )
