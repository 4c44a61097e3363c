"""Valuing members. Those who share a sex, an entry age and an age are valued once, then scaled by salary."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.batches import Floats
from numeric.errors import InputError
from numeric.interest import check_rates
from numeric.valuation.cells import Cells
from numeric.valuation.plan import OLDEST, SEXES, PensionPlan

__all__ = ["COSTS", "Members", "Values", "project", "totals_along", "value"]


COSTS = ("pvfb", "liability", "normal_cost", "supplemental_cost", "termination_liability")
_BASE = OLDEST + 1
_PATHS_AT_ONCE = 256


class Members:
    """Whole ages, yearly salaries, "M" or "F", and entry ages, which default to today. They broadcast."""

    def __init__(
        self, age: ArrayLike, salary: ArrayLike, sex: ArrayLike = "M", entry_age: ArrayLike | None = None
    ) -> None:
        try:
            numbers = [
                np.asarray(v, np.float64) for v in (age, salary, age if entry_age is None else entry_age)
            ]
            columns = np.broadcast_arrays(*numbers, np.asarray(sex, dtype=str))
        except (TypeError, ValueError):
            raise InputError("age, salary and entry_age must be numbers, with one length for all") from None
        self.age, self.salary, self.entry_age, self.sex = (column.reshape(-1) for column in columns)

    def __len__(self) -> int:
        return len(self.age)

    def __getitem__(self, index: Any) -> "Members":
        return Members(self.age[index], self.salary[index], self.sex[index], self.entry_age[index])

    def problems(self, plan: PensionPlan) -> Iterator[tuple[int, str, str]]:
        """Every reason why a member cannot be valued under the plan, as (position, field, cause)."""
        age, entry, retirement = self.age, self.entry_age, plan.retirement_age
        has_age, has_entry = ((a >= 0) & (a <= OLDEST) & (a == np.floor(a)) for a in (age, entry))
        joined = has_age & (entry != age)
        rules = [
            (~has_age, "age", f"an age of {{age:g}} is not a whole number from 0 to {OLDEST}"),
            (
                joined & ~has_entry,
                "entry_age",
                f"an entry age of {{entry:g}} is not a whole number from 0 to {OLDEST}",
            ),
            (joined & (entry > age), "entry_age", "the entry age, {entry:g}, is above the age, {age:g}"),
            (
                has_age & (entry > retirement),
                "entry_age",
                f"joins at {{entry:g}}, after the retirement age of {retirement}; give an earlier entry age",
            ),
            (~((self.salary >= 0) & (self.salary < 1e18)), "salary", "a salary cannot be {salary:,.10g}"),
            (~np.isin(self.sex, SEXES), "sex", "{sex!r} is not M or F"),
        ]
        for sex in SEXES:
            these = has_age & (self.sex == sex)
            if sex not in plan.lives:
                rules.append((these, "sex", f"the plan has no mortality for {sex}"))
                continue
            first, table = plan.youngest(sex)
            below = f"is below {first}, where {table} starts".replace("{", "{{").replace("}", "}}")
            rules.append((these & (age < first), "age", f"age {{age:g}} {below}"))
            rules.append(
                (these & (age >= plan.lives[sex].omega), "age", "age {age:g} is past the mortality table")
            )
            if plan.method == "entry-age-normal":
                rules.append(
                    (these & joined & (entry < first), "entry_age", f"entry age {{entry:g}} {below}")
                )
        for failing, field, cause in rules:
            for at in np.flatnonzero(failing).tolist():
                facts = {
                    "age": age[at],
                    "entry": entry[at],
                    "salary": self.salary[at],
                    "sex": str(self.sex[at]),
                }
                yield at, field, cause.format(**facts)


@dataclass(frozen=True)
class Values:
    """One number a member. The two benefits are yearly pensions; the rest are present values."""

    accrued_benefit: Floats
    projected_benefit: Floats
    pvfb: Floats
    liability: Floats
    normal_cost: Floats
    supplemental_cost: Floats
    termination_liability: Floats

    def columns(self) -> dict[str, Floats]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def totals(self) -> dict[str, float]:
        return {name: float(column.sum()) for name, column in self.columns().items()}


def _check(plan: PensionPlan, members: Members) -> None:
    for position, _, cause in members.problems(plan):
        raise InputError(f"member {position + 1}: {cause}")


def _paths(plan: PensionPlan, rates: ArrayLike | None, dimensions: int) -> Floats:
    paths = np.atleast_1d(check_rates(plan.interest if rates is None else rates, "every year's interest"))
    if paths.ndim != dimensions or not paths.size:
        raise InputError(f"rates must have the shape {'(years,)' if dimensions == 1 else '(paths, years)'}")
    return np.atleast_2d(paths)


def _groups(
    plan: PensionPlan, members: Members
) -> Iterator[tuple[NDArray[np.intp], NDArray[np.intp], Cells]]:
    """For each sex: the members' positions, each one's cell, and the cells."""
    for sex, life in plan.lives.items():
        positions = np.flatnonzero(members.sex == sex)
        if len(positions):
            keys = (members.entry_age[positions] * _BASE + members.age[positions]).astype(np.intp)
            used = np.bincount(keys) > 0  # counting, not sorting, keeps the time linear
            entry, age = np.divmod(np.flatnonzero(used), _BASE)
            yield positions, (np.cumsum(used) - 1)[keys], Cells(plan, life, entry, age, age)


def _sizes(plan: PensionPlan, members: Members) -> Floats:
    return np.ones(len(members)) if plan.benefit == "flat" else members.salary


def _unit_values(cells: Cells, paths: Floats, restart: bool) -> dict[str, Floats]:
    with np.errstate(all="ignore"):  # those who retire today divide by no years to come; nothing uses that
        values = cells.values(paths, restart)
    if not all(np.isfinite(column).all() for column in values.values()):
        raise InputError("the values overflow: interest or salary_growth is too extreme")
    benefits = {"accrued_benefit": cells.benefits["now"], "projected_benefit": cells.benefits["final"]}
    return {name: column[np.newaxis] for name, column in benefits.items()} | values


def value(
    plan: PensionPlan,
    members: Members,
    rates: ArrayLike | None = None,
    *,
    restart_at_retirement: bool = False,
) -> Values:
    """Value each member today, at the plan's interest or along `rates`.

    `rates` are effective yearly rates, this year's first; the last goes on for ever. For a discount curve
    P(0), P(1), ... they are `P[:-1] / P[1:] - 1`. With `restart_at_retirement`, a pension is discounted to
    its first day along the start of the path again, as in Harmerita (2018).
    """
    _check(plan, members)
    paths, sizes = _paths(plan, rates, 1), _sizes(plan, members)
    columns = {field.name: np.empty(len(members)) for field in fields(Values)}
    for positions, cell_of, cells in _groups(plan, members):
        size = sizes[positions]
        for name, unit in _unit_values(cells, paths, restart_at_retirement).items():
            columns[name][positions] = unit[0, cell_of] * size
    return Values(**columns)


def totals_along(
    plan: PensionPlan, members: Members, rates: ArrayLike, *, restart_at_retirement: bool = False
) -> dict[str, Floats]:
    """The members' total of each present value, along each row of `rates`, of shape (paths, years)."""
    _check(plan, members)
    paths, sizes = _paths(plan, rates, 2), _sizes(plan, members)
    totals = {name: np.zeros(len(paths)) for name in COSTS}
    for positions, cell_of, cells in _groups(plan, members):
        size = np.bincount(cell_of, sizes[positions])
        for start in range(0, len(paths), _PATHS_AT_ONCE):
            block = slice(start, start + _PATHS_AT_ONCE)
            units = _unit_values(cells, paths[block], restart_at_retirement)
            for name in COSTS:
                totals[name][block] += units[name] @ size
    return totals


def project(
    plan: PensionPlan, member: Members, rates: ArrayLike | None = None, *, restart_at_retirement: bool = False
) -> dict[str, Any]:
    """One member's year, age, salary and values in each year to retirement, if still in service then."""
    if len(member) != 1:
        raise InputError(f"a projection is of one member, not {len(member)}")
    _check(plan, member)
    today, entry = int(member.age[0]), int(member.entry_age[0])
    ages = np.arange(today, max(today, plan.retirement_age) + 1)
    cells = Cells(plan, plan.lives[member.sex[0]], np.full_like(ages, entry), np.full_like(ages, today), ages)
    units = _unit_values(cells, _paths(plan, rates, 1), restart_at_retirement)
    salary = np.where(ages < plan.retirement_age, cells.salary() * member.salary, 0.0)
    values = {name: unit[0] * _sizes(plan, member) for name, unit in units.items()}
    return {"year": ages - today, "age": ages, "salary": salary, **values}
