"""Two checks of a strategy that share no code with the recursions that found it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from numeric.allocation.solution import Point, Solution
from numeric.direct import allocation as direct
from numeric.errors import InputError

MOST_MEMBERS = 20_000_000  # percentiles need every member's wealth in memory
PERCENTILES = (1, 5, 25, 50, 75, 95, 99)


@dataclass(frozen=True)
class Simulation:
    """Wealth at exit among simulated members. The errors are standard errors."""

    members: int
    seed: int
    mean: float
    mean_error: float
    variance: float
    variance_error: float
    percentiles: dict[int, float]


def propagate(solution: Solution, target: float) -> Point:
    """The exact mean and variance that the strategy for `target` gives, by carrying moments forward."""
    return Point(*direct.propagate(*_problem(solution, target)))


def simulate(
    solution: Solution,
    target: float,
    members: int,
    seed: int = 0,
    *,
    advance: Callable[[int], None] = lambda members: None,
) -> Simulation:
    """Members who follow the strategy for `target`, under normal returns with the plan's moments.

    `advance` is told of each batch of members that is finished.
    """
    if not isinstance(members, int | np.integer) or not 2 <= members <= MOST_MEMBERS:
        raise InputError(f"simulate: the number of members must be from 2 to {MOST_MEMBERS:,}, not {members}")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed: expected a whole number, 0 or more, not {seed}")
    wealth = direct.simulate_wealth(*_problem(solution, target), members, seed, advance)
    squares = (wealth - wealth.mean()) ** 2
    variance = float(squares.sum() / (members - 1))
    return Simulation(
        members=members,
        seed=seed,
        mean=float(wealth.mean()),
        mean_error=float(np.sqrt(variance / members)),
        variance=variance,
        variance_error=variance and float(variance * (squares / variance).std(ddof=1) / np.sqrt(members)),
        percentiles=dict(zip(PERCENTILES, np.percentile(wealth, PERCENTILES).tolist(), strict=True)),
    )


def _problem(solution: Solution, target: float) -> tuple[Any, Any, Any, Any, Any, Any]:
    plan, rules = solution.plan, solution.rules(target)
    alive = plan.alive[: solution.horizon]
    return plan.wealth, plan.salary, plan.contributions, alive, plan.moments_by_period, rules
