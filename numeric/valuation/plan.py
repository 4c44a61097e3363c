"""A defined-benefit plan's rules and assumptions."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from numeric.errors import InputError
from numeric.interest import check_rates
from numeric.mortality import Mortality, named
from numeric.pensions import check_whole
from numeric.valuation.tables import SalaryScale, ServiceTable

__all__ = ["BENEFITS", "LEVELS", "METHODS", "OLDEST", "SEXES", "PensionPlan"]

METHODS = ("accrued-benefit", "projected-unit-credit", "entry-age-normal")
BENEFITS = ("career-average", "final-average", "flat")
LEVELS = ("salary", "amount")
SEXES = ("M", "F")
OLDEST = 100  # the oldest age at which anyone can be in service


@dataclass(frozen=True, kw_only=True)
class PensionPlan:
    """A pension paid yearly in advance, for life, to those who stay in service to `retirement_age`.

    `accrual` is the pension that a year of service earns: a share of salary or, if flat, an amount.
    `mortality` is one table, or one for each of "M" and "F". Without a `service_table`, only death ends
    service. `level` says whether entry-age-normal costs are a level share of "salary" or a level "amount".
    """

    retirement_age: int
    accrual: float
    interest: float
    mortality: Mortality | str | Mapping[str, Mortality | str]
    method: str = "accrued-benefit"
    benefit: str = "career-average"
    final_average_years: int = 1
    salary_growth: float = 0.0
    salary_scale: SalaryScale | None = None
    service_table: ServiceTable | None = None
    early_retirement_age: int | None = None
    level: str | None = None

    def __post_init__(self) -> None:
        for name, choices in (("method", METHODS), ("benefit", BENEFITS), ("cost_level", LEVELS)):
            if getattr(self, name) not in choices:
                raise InputError(f"{name} is one of {', '.join(choices)}, not {getattr(self, name)!r}")
        retirement = check_whole("retirement_age", self.retirement_age, 1, OLDEST)
        object.__setattr__(self, "retirement_age", retirement)
        check_whole("final_average_years", self.final_average_years, 1, OLDEST)
        if self.early_retirement_age is not None:
            early = check_whole("early_retirement_age", self.early_retirement_age)
            if early >= retirement:
                raise InputError(
                    f"early_retirement_age ({early}) must be below retirement_age ({retirement})"
                )
            object.__setattr__(self, "early_retirement_age", early)
        check_rates(self.interest, "interest")
        check_rates(self.salary_growth, "salary_growth")
        if not 0 <= self.accrual < math.inf:
            raise InputError(f"the accrual must be 0 or more, not {self.accrual:g}")
        for life in self.lives.values():
            if not life.first_age <= retirement < life.omega:
                raise InputError(f"retirement_age {retirement} is outside the mortality table {life.name}")
        table = self.service_table
        if table and not table.start <= retirement <= table.last_age:
            raise InputError(
                f"retirement_age {retirement} is outside the service table {table.name}, "
                f"which covers ages {table.start} to {table.last_age}"
            )

    @cached_property
    def lives(self) -> dict[str, Mortality]:
        """The mortality of each sex that the plan provides for."""
        given = (
            self.mortality if isinstance(self.mortality, Mapping) else dict.fromkeys(SEXES, self.mortality)
        )
        if not given or not set(given) <= set(SEXES):
            raise InputError(f"mortality is given for 'M' and 'F', not for {list(given)}")
        return {sex: named(life) if isinstance(life, str) else life for sex, life in given.items()}

    @property
    def cost_level(self) -> str:
        """`level`, which by default follows the benefit: an amount if it is flat, else a share of salary."""
        return self.level or ("amount" if self.benefit == "flat" else "salary")

    def youngest(self, sex: str) -> tuple[int, str]:
        """The first age at which the chance of staying in service is known, and the table that says so."""
        table = self.service_table
        return (table.start, table.name) if table else (self.lives[sex].first_age, self.lives[sex].name)
