"""One policy as the `premium` command describes it: its values, its reserves, and their picture."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from numeric import life, survival
from numeric.errors import InputError
from numeric.life import Contract, Interest
from numeric.mortality import Mortality, SelectTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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
        return {"year": tidy(years), "age": tidy(self.age + years), "survival": alive, "reserve": reserves}

    def draw(self, figure: Figure, i: Interest) -> None:
        """The premium by age at issue, beside this policy's reserve by age."""
        ages, premiums = [], []
        for age in self.age + np.arange(-25, 21):
            try:
                premiums.append(replace(self, age=age).premium(i))
            except InputError:  # outside the table
                continue
            ages.append(age)
        by_issue, by_duration = figure.subplots(1, 2)
        by_issue.plot(ages, premiums)
        by_issue.plot([self.age], [self.premium(i)], "o", color="C0")
        by_issue.set(xlabel="age at issue", title="Net premium a year")
        reserves = self.reserves(i)
        by_duration.plot(reserves["age"], reserves["reserve"], ".-", color="C1")
        by_duration.set(xlabel="age", title=f"Net reserve, issued at {self.age:g}")
        for axes in (by_issue, by_duration):
            axes.yaxis.set_major_formatter("{x:,.10g}")
            axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])


def tidy(values: Any) -> Any:
    """Whole numbers as integers, so that age 40 is not written 40.0."""
    return values.astype(int) if (values % 1 == 0).all() else values.round(10)
