"""Ways to discount with a fitted model. Each is a curve: call it on times to get discount factors."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from numeric.cir.model import Model
from numeric.cir.simulation import Simulation

__all__ = [
    "Curve",
    "bond_curve",
    "flat_curve",
    "mean_simulated_rate",
    "path_curve",
    "simulated_integrals",
    "simulated_returns",
]


@dataclass(frozen=True)
class Curve:
    """`accumulated(t)` is the force of interest integrated from 0 to t."""

    accumulated: Callable[[np.ndarray], np.ndarray]

    def __call__(self, times: ArrayLike) -> np.ndarray:
        return np.exp(-self.accumulated(np.asarray(times, dtype=float)))

    def effective_rates(self, years: int) -> np.ndarray:
        """The effective rate of year 1, year 2 and so on, which together discount as this curve does."""
        return np.expm1(np.diff(self.accumulated(np.arange(years + 1.0))))


def bond_curve(model: Model, r0: float) -> Curve:
    """The model's zero-coupon bond prices, from the short rate `r0`."""
    return Curve(lambda times: times * model.zero_rate(r0, times))


def flat_curve(effective_rate: float) -> Curve:
    return Curve(lambda times: times * math.log1p(effective_rate))


def path_curve(effective_rates: ArrayLike) -> Curve:
    """One effective rate for each year in turn; the last goes on for ever."""
    forces = np.log1p(effective_rates)
    totals = np.concatenate([[0], np.cumsum(forces)])

    def accumulated(times: np.ndarray) -> np.ndarray:
        beyond = np.maximum(times - forces.size, 0)
        return np.interp(times, np.arange(totals.size), totals) + forces[-1] * beyond

    return Curve(accumulated)


def mean_simulated_rate(simulation: Simulation) -> float:
    """The short rate, averaged over every path and all of the time."""
    total = sum(integrals[:, -1].sum() for _, integrals in simulation.blocks())
    return float(total / simulation.paths / simulation.years)


def simulated_integrals(simulation: Simulation, times: ArrayLike) -> Iterator[np.ndarray]:
    """Block by block, the short rate integrated up to each of `times`, with a row for each path."""
    steps = simulation.times.size - 1
    position = np.asarray(times, dtype=float) * (steps / simulation.years)
    left = np.minimum(position.astype(int), steps - 1)
    for _, block in simulation.blocks():
        # More times than steps would make a block larger, so it is cut up.
        for integrals in np.array_split(block, min(len(block), 1 + left.size // (steps + 1))):
            yield integrals[:, left] + (position - left) * (integrals[:, left + 1] - integrals[:, left])


def simulated_returns(simulation: Simulation) -> Iterator[np.ndarray]:
    """Block by block, each whole year's effective return on cash that earns the short rate."""
    for integrals in simulated_integrals(simulation, np.arange(int(simulation.years) + 1)):
        yield np.expm1(np.diff(integrals))
