"""The values of cells: members of one sex who share an entry age and an age, for a salary of 1 today.

Results have one row for each path of rates and one column for each cell.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from numeric.batches import Floats
from numeric.errors import InputError
from numeric.generated import valuation as proved
from numeric.mortality import Mortality
from numeric.pensions import years_of_life
from numeric.valuation.plan import OLDEST, PensionPlan

__all__ = ["Cells"]

Ages = NDArray[np.int64]

_AGES = np.arange(OLDEST + 2)


@dataclass(frozen=True, eq=False)
class Cells:
    """Each cell is aged `today` on the valuation date, and is valued at `age`, which may be later."""

    plan: PensionPlan
    life: Mortality
    entry: Ages
    today: Ages
    age: Ages

    @cached_property
    def retirement(self) -> Ages:
        """Whoever is past the retirement age retires today."""
        return np.maximum(self.plan.retirement_age, self.today)

    @cached_property
    def _scale(self) -> Floats:
        plan = self.plan
        merit = plan.salary_scale.at(_AGES) if plan.salary_scale else np.ones(len(_AGES))
        return proved.salary(
            salary=1.0, growth=plan.salary_growth, t=_AGES, merit=merit[0], later_merit=merit
        )

    @cached_property
    def _alive(self) -> Floats:
        """Survivors from death alone. Below the mortality table, the service table's deaths stand in."""
        first, table = self.life.first_age, self.plan.service_table
        deaths = np.zeros(len(_AGES))
        if table:
            known = table.death_rates[: max(0, first - table.start)]
            deaths[table.start : table.start + len(known)] = known
        covered = self.life.covers(_AGES.astype(np.float64))
        deaths[covered] = self.life.death(_AGES[covered])
        return np.cumprod([1.0, *(1 - deaths[:-1])])

    @cached_property
    def _in_service(self) -> Floats:
        ages, table = np.minimum(_AGES, self.plan.retirement_age), self.plan.service_table
        return np.take(table.lx, ages - table.start, mode="clip") if table else self._alive[ages]

    def salary(self) -> Floats:
        return self._scale[self.age] / self._scale[self.today]

    def _accrued(self, age: Ages) -> Floats:
        plan, entry = self.plan, self.entry
        if plan.benefit == "flat":
            return proved.flat_benefit(amount=float(plan.accrual), y=entry, x=age)
        if plan.benefit == "career-average":
            pension = proved.career_average_benefit(k=plan.accrual, salary=self._scale, y=entry, x=age)
        else:
            averaged = np.clip(age - entry, 1, int(plan.final_average_years))
            pension = proved.final_average_benefit(
                k=plan.accrual, salary=self._scale, y=entry, x=age, n=averaged
            )
        return pension / self._scale[self.today]

    @cached_property
    def _early(self) -> Ages:
        """Service before this age is what the supplemental cost pays for."""
        return np.maximum(self.entry, self.plan.early_retirement_age or 0)

    @cached_property
    def benefits(self) -> dict[str, Floats]:
        """The yearly pension earned by this age, the next, the early retirement age and retirement."""
        ages = {"now": self.age, "next": self.age + 1, "early": self._early, "final": self.retirement}
        return {name: self._accrued(age) for name, age in ages.items()}

    @cached_property
    def _pensioners(self) -> list[tuple[NDArray[np.intp], Ages, NDArray[np.intp], Floats]]:
        """For each retirement age: its cells, their distinct waits, each cell's wait, and yearly survival."""
        groups = []
        for age in np.unique(self.retirement).tolist():
            cells = np.flatnonzero(self.retirement == age)
            waits, wait_of = np.unique(age - self.today[cells], return_inverse=True)
            groups.append(
                (cells, waits, wait_of, self.life.survival(age + np.arange(years_of_life(self.life, age))))
            )
        return groups

    def _annuities(self, rates: Floats, restart: bool) -> Floats:
        """A pension of 1, valued on the day of retirement."""
        values = np.empty((len(rates), len(self.age)))
        for cells, waits, wait_of, survival in self._pensioners:
            starts = 0 * waits if restart else waits
            annuity, unpaid = np.zeros((len(rates), len(waits))), np.ones((len(rates), len(waits)))
            for year in reversed(range(len(survival))):
                rate = rates.take(starts + year, axis=1, mode="clip")
                annuity = proved.pension_annuity(survival=survival[year], rate=rate, later=annuity)
                unpaid *= survival[year] / (1 + rate)
            if (unpaid > 1e-12 * annuity).any():
                raise InputError(
                    f"at such low rates a pension for life does not converge under {self.life.name}"
                )
            values[:, cells] = annuity[:, wait_of]
        return values

    def _discounts(self, rates: Floats) -> Floats:
        """Today's value of 1 paid in t years, at column OLDEST + t. The past earned the plan's fixed rate."""
        years = np.arange(OLDEST + 1)
        ahead = np.cumprod(1 / (1 + rates.take(years, axis=1, mode="clip")), axis=1)
        behind = np.broadcast_to((1.0 + self.plan.interest) ** years[::-1], ahead.shape)
        return np.concatenate([behind, ahead], axis=1)

    def values(self, rates: Floats, restart: bool = False) -> dict[str, Floats]:
        """`rates` has shape (paths, years); a path's last rate goes on for ever."""
        benefit, discounts = self.benefits, self._discounts(rates)
        discount = (
            discounts[:, OLDEST + self.retirement - self.today] / discounts[:, OLDEST + self.age - self.today]
        )
        deferral = {"discount": discount, "annuity": self._annuities(rates, restart)}
        staying = self._in_service[self.retirement] / self._in_service[self.age]
        surviving = self._alive[self.retirement] / self._alive[self.age]
        pvfb = proved.pvfb(benefit=benefit["final"], staying=staying, **deferral)

        if self.plan.method == "accrued-benefit":
            liability, cost = proved.accrued_benefit(
                accrued=benefit["now"], next_accrued=benefit["next"], staying=staying, **deferral
            )
            loading = proved.accrued_benefit_loading(early=benefit["early"], benefit=benefit["final"])
            # Pay that falls fast can leave nothing more to earn, and so no normal costs to load.
            loading = np.where(benefit["final"] > benefit["early"], loading, 0.0)
        elif self.plan.method == "projected-unit-credit":
            liability, cost = proved.unit_credit(pvfb=pvfb, y=self.entry, x=self.age, r=self.retirement)
            loading = proved.unit_credit_loading(y=self.entry, z=self._early, r=self.retirement)
        else:
            liability, cost, loading = self._entry_age(pvfb, discounts)

        working = self.age < self.retirement
        return {
            "pvfb": pvfb,
            "liability": np.where(working, liability, pvfb),
            "normal_cost": np.where(working, cost, 0.0),
            "supplemental_cost": np.where(working, proved.supplemental_cost(loading=loading, cost=cost), 0.0),
            "termination_liability": proved.termination_liability(
                accrued=benefit["now"], surviving=surviving, **deferral
            ),
        }

    def _entry_age(self, pvfb: Floats, discounts: Floats) -> tuple[Floats, Floats, Floats]:
        todays, column = np.unique(self.today, return_inverse=True)
        weight = self._scale if self.plan.cost_level == "salary" else np.ones(len(_AGES))
        present = np.zeros((len(_AGES), len(discounts), len(todays)))  # D, by age, path and age today
        to_come = np.zeros_like(present)  # N
        for age in reversed(range(int(self.entry.min()), self.plan.retirement_age)):
            present[age] = discounts[:, OLDEST + age - todays] * self._in_service[age]
            to_come[age] = proved.weights_to_come(weight=weight[age], D=present[age], later=to_come[age + 1])

        def at(table: Floats, ages: Ages) -> Floats:
            return table[ages, :, column].T

        at_entry = at(to_come, self.entry)
        liability, cost = proved.entry_age(
            pvfb=pvfb,
            weight=weight[self.age],
            D=at(present, self.age),
            N=at(to_come, self.age),
            N_entry=at_entry,
        )
        return liability, cost, proved.entry_age_loading(N_entry=at_entry, N_early=at(to_come, self._early))
