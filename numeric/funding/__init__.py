"""A stationary defined-benefit plan that spreads its gains and losses. Amounts are per unit of benefit outgo.

>>> plan = stationary_plan("elt12-male", entry_age=25, retirement_age=56, valuation_rate=0.04)
>>> policy = Spreading(plan, assumed_return=0.03, spread_years=5)
>>> round(float(policy.project(0.045, years=10).unfunded[10]), 6)
-1.213151
"""

from numeric.funding.random_returns import (
    Moments,
    Steadiest,
    draw_returns,
    long_run_moments,
    steadiest_spread,
    yearly_moments,
)
from numeric.funding.spreading import Accounts, Spreading
from numeric.funding.stationary import StationaryPlan, member_values, stationary_plan

__all__ = [
    "Accounts",
    "Moments",
    "Spreading",
    "StationaryPlan",
    "Steadiest",
    "draw_returns",
    "long_run_moments",
    "member_values",
    "stationary_plan",
    "steadiest_spread",
    "yearly_moments",
]
