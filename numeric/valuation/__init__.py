"""The valuation of a defined-benefit plan's active members, at a fixed rate or along a path of rates.

>>> plan = PensionPlan(
...     retirement_age=58, accrual=0.025, salary_growth=0.075, interest=0.07,
...     mortality="tmi2011-male", service_table=winklevoss(),
... )
>>> round(float(value(plan, Members(age=[25], salary=[29_480_400])).normal_cost[0]), 2)
82249.7
"""

from numeric.valuation.census import Members, Values, project, totals_along, value
from numeric.valuation.plan import BENEFITS, LEVELS, METHODS, PensionPlan
from numeric.valuation.tables import SalaryScale, ServiceTable, winklevoss

__all__ = [
    "BENEFITS",
    "LEVELS",
    "METHODS",
    "Members",
    "PensionPlan",
    "SalaryScale",
    "ServiceTable",
    "Values",
    "project",
    "totals_along",
    "value",
    "winklevoss",
]
