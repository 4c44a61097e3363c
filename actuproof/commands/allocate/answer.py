"""What `allocate` works out for one plan."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from actuproof.commands.shared import progress
from actuproof.files.dc_plan import Member, naming
from numeric import allocation
from numeric.allocation.market import Floats

_FRONTIER_POINTS = 11


@dataclass(frozen=True)
class Question:
    """The options that every plan on a command line shares."""

    target: float | None
    period: int
    wealth: float | None
    salary: float | None
    members: int | None
    seed: int


@dataclass(frozen=True)
class Answer:
    member: Member
    solution: allocation.Solution
    target: float
    variance: float
    efficient: bool
    period: int
    wealth: float
    salary: float
    holdings: Floats  # the reference asset first
    propagated: allocation.Point
    simulation: allocation.Simulation | None

    @property
    def reach(self) -> float:
        """How far above the lowest point the frontier is worth showing."""
        mean, variance = self.solution.minimum
        doubled_spread = np.sqrt(3 * variance / self.solution.curvature)
        return max(abs(self.target - mean), doubled_spread, abs(mean) / 2) or 1.0

    def frontier(self) -> dict[str, Any]:
        means = self.solution.minimum.mean + np.linspace(0, self.reach, _FRONTIER_POINTS)
        variances = self.solution.variance(means)
        return {"mean": means, "variance": variances, "standard_deviation": np.sqrt(variances)}

    def coefficients(self) -> dict[str, Any]:
        names = ("w", "h", "alpha", "lambda", "gamma", "g")
        columns = dict(zip(names, self.solution.coefficients, strict=True))
        return {
            "k": np.arange(self.member.plan.periods + 1),
            "p": self.solution.exit_probabilities,
            **columns,
        }

    def expected_holdings(self) -> dict[str, Any]:
        """The strategy in each period, at the mean wealth and salary of a member who is still in the plan."""
        wealth, salary = self.solution.expected_states(self.target)[:-1].T
        states = np.column_stack([wealth, salary, np.ones(len(wealth))])
        others = np.einsum("kns,ks->nk", self.solution.rules(self.target), states)
        paid = self.member.plan.contributions[: len(wealth)] * salary
        columns = {"k": np.arange(len(wealth)), "wealth": wealth, "salary": salary, "contribution": paid}
        for name, amounts in zip(
            self.member.assets, [wealth + paid - others.sum(axis=0), *others], strict=True
        ):
            while name in columns or name == "plan":
                name += "'"
            columns[name] = amounts
        return columns


def answer(member: Member, question: Question) -> Answer:
    with naming(member.place):
        solution = allocation.solve(member.plan)
        targets = (question.target, member.target, solution.minimum.mean)
        target = next(value for value in targets if value is not None)
        variance = float(solution.variance(target))
        others = solution.holdings(target, question.period, question.wealth, question.salary)
    expected = solution.expected_states(target)[question.period]
    wealth = float(expected[0]) if question.wealth is None else question.wealth
    salary = float(expected[1]) if question.salary is None else question.salary
    invested = wealth + member.plan.contributions[question.period] * salary
    simulation = None
    if question.members is not None:
        with progress("Simulating", question.members) as advance:
            simulation = allocation.simulate(
                solution, target, question.members, question.seed, advance=advance
            )
    return Answer(
        member=member,
        solution=solution,
        target=target,
        variance=variance,
        efficient=bool(solution.is_efficient(target)),
        period=question.period,
        wealth=wealth,
        salary=salary,
        holdings=np.array([invested - others.sum(), *others]),
        propagated=allocation.propagate(solution, target),
        simulation=simulation,
    )
