"""Multi-period mean-variance investment for a member who contributes from salary and may die early.

>>> market = Market(1.04, 1.04**2, [0.05], [1.04 * 0.05], [[0.0425]])  # a sure 4%, and one risky asset
>>> solution = solve(Plan(periods=10, wealth=100, market=market))
>>> round(solution.minimum.mean, 4), round(solution.minimum.variance, 4)
(148.0244, 0.0)
"""

from numeric.allocation.checks import Simulation, propagate, simulate
from numeric.allocation.market import Market, SalaryMoments, SalaryRisk
from numeric.allocation.plan import Plan
from numeric.allocation.solution import Coefficients, Point, Solution, solve

__all__ = [
    "Coefficients",
    "Market",
    "Plan",
    "Point",
    "SalaryMoments",
    "SalaryRisk",
    "Simulation",
    "Solution",
    "propagate",
    "simulate",
    "solve",
]
