"""One member of a defined-benefit plan from first principles: list the cash flows, then discount them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

__all__ = ["Member"]


@dataclass(frozen=True)
class Member:
    """A member aged `age`, with every assumption as a plain table by age."""

    entry: int
    age: int
    retirement: int
    salaries: Mapping[int, float]
    in_service: Mapping[int, float]
    alive: Mapping[int, float]
    discount: Callable[[int], float]  # today's value of 1 paid at an age, past ages included
    accrual: float  # a share of salary; for a flat benefit, an amount
    benefit: str = "career-average"
    averaged: int = 1
    level: str = "salary"

    def accrued(self, age: int) -> float:
        """The yearly pension earned by service up to `age`."""
        pay = [self.salaries[year] for year in range(self.entry, age)]
        if self.benefit == "flat" or not pay:
            return self.accrual * len(pay)
        counted = pay if self.benefit == "career-average" else pay[-self.averaged :]
        return self.accrual * len(pay) * sum(counted) / len(counted)

    def _pension_value(self, reaches_retirement: float) -> float:
        payments = (lives * self.discount(age) for age, lives in self.alive.items() if age >= self.retirement)
        return reaches_retirement * sum(payments) / self.alive[self.retirement]

    def _unit_pension(self) -> float:
        return self._pension_value(self.in_service[self.retirement] / self.in_service[self.age])

    def pvfb(self) -> float:
        return self.accrued(self.retirement) * self._unit_pension()

    def termination_liability(self) -> float:
        return self.accrued(self.age) * self._pension_value(
            self.alive[self.retirement] / self.alive[self.age]
        )

    def cost_values(self, method: str) -> dict[int, float]:
        """Today's value of the normal cost of each year of service, past and future."""
        career = range(self.entry, self.retirement)
        if method == "accrued-benefit":
            unit = self._unit_pension()
            return {age: (self.accrued(age + 1) - self.accrued(age)) * unit for age in career}
        pvfb = self.pvfb()
        if method == "projected-unit-credit":
            return dict.fromkeys(career, pvfb / len(career))
        pattern = {
            age: (self.salaries[age] if self.level == "salary" else 1.0)
            * self.discount(age)
            * self.in_service[age]
            / self.in_service[self.age]
            for age in career
        }
        rate = pvfb / sum(pattern.values())
        return {age: rate * value for age, value in pattern.items()}

    def normal_cost(self, method: str) -> float:
        return self.cost_values(method).get(self.age, 0.0)

    def liability(self, method: str) -> float:
        """Prospectively: the benefit, less the normal costs still to come."""
        return self.pvfb() - sum(value for age, value in self.cost_values(method).items() if age >= self.age)

    def supplemental_cost(self, method: str, early: int) -> float:
        """The loading on the normal costs from age `early` on that also pays for all earlier service."""
        costs = self.cost_values(method)
        before = sum(value for age, value in costs.items() if age < early)
        after = sum(value for age, value in costs.items() if age >= early)
        return costs.get(self.age, 0.0) * before / after if before else 0.0
