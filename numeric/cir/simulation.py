"""Seeded paths of the short rate, a block at a time, so that memory does not grow with their number."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from numeric.cir.model import Model, checked
from numeric.errors import InputError

__all__ = ["PERCENTILES", "SCHEMES", "Simulation", "Summary"]

PERCENTILES = (5, 25, 50, 75, 95)
_MOST_STEPS = 1_000_000
_BLOCK_PATHS = 65_536
_BLOCK_CELLS = 2_000_000


def _euler(model: Model, state: np.ndarray, dt: float, random: np.random.Generator) -> np.ndarray:
    """Full truncation: the state may dip below zero, and the rate is its positive part."""
    rate = np.maximum(state, 0)
    shock = model.sigma * np.sqrt(rate * dt) * random.standard_normal(state.size)
    return state + model.kappa * (model.theta - rate) * dt + shock


def _exact(model: Model, state: np.ndarray, dt: float, random: np.random.Generator) -> np.ndarray:
    if model.sigma < 1e-50:
        return model.mean(state, dt)
    span = -math.expm1(-model.kappa * dt) / model.kappa if model.kappa else dt
    scale = model.sigma**2 * span / 4
    freedom = 4 * model.kappa * model.theta / model.sigma**2
    centre = state * (math.exp(-model.kappa * dt) / scale)
    if freedom > 1:
        return scale * random.noncentral_chisquare(freedom, centre)
    # A Poisson mixture, which allows no degrees of freedom. NumPy's Poisson fails for a huge mean,
    # where it cannot be told from a normal.
    half = centre / 2
    normal = half + np.sqrt(half) * random.standard_normal(state.size)
    counts = np.where(half < 1e12, random.poisson(np.minimum(half, 1e12)), normal)
    return 2 * scale * random.standard_gamma(freedom / 2 + counts)


SCHEMES = {"exact": _exact, "euler": _euler}


@dataclass(frozen=True)
class Summary:
    """At each time: the rate's mean, deviation and `PERCENTILES` (a row each), and the discount factor's."""

    times: np.ndarray
    mean: np.ndarray
    deviation: np.ndarray
    percentiles: np.ndarray
    discount: np.ndarray
    discount_deviation: np.ndarray


@dataclass(frozen=True)
class Simulation:
    """`paths` paths from `r0` over `years`, in equal steps of at most `dt`. A seed repeats them."""

    model: Model
    r0: float
    years: float
    dt: float = 1 / 12
    paths: int = 10_000
    scheme: str = "exact"
    seed: int = 0

    def __post_init__(self) -> None:
        checked("r0", self.r0)
        for name in ("years", "dt", "paths"):
            if not 0 < getattr(self, name) < math.inf:
                raise InputError(f"{name} is {getattr(self, name):g}; it must be positive")
        if self.seed < 0:
            raise InputError(f"seed is {self.seed}; it must not be negative")
        if self.scheme not in SCHEMES:
            raise InputError(f"scheme is {self.scheme!r}; choose {' or '.join(SCHEMES)}")
        if self.years / self.dt > _MOST_STEPS:
            raise InputError(f"{self.years:g} years at dt = {self.dt:g} is more than {_MOST_STEPS:,} steps")
        if self.scheme == "euler" and self.model.kappa * self.times[1] >= 2:
            raise InputError(
                "the Euler scheme is unstable when kappa dt is 2 or more; shorten dt or use exact"
            )

    @property
    def times(self) -> np.ndarray:
        return np.linspace(0, self.years, max(1, math.ceil(self.years / self.dt - 1e-9)) + 1)

    def _walks(self, most: int) -> Iterator[tuple[int, Iterator[tuple[np.ndarray, np.ndarray]]]]:
        """Near-equal blocks of paths: the size of each, and its rates and their integrals, time by time."""
        random = np.random.default_rng(self.seed)
        advance, times = SCHEMES[self.scheme], self.times

        def walk(size: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
            state = rate = np.full(size, float(self.r0))
            integral = np.zeros(size)
            yield rate, integral
            for _ in times[1:]:
                state = advance(self.model, state, times[1], random)
                previous, rate = rate, np.maximum(state, 0)
                integral = integral + (previous + rate) * (times[1] / 2)
                yield rate, integral

        count = -(-self.paths // most)
        for block in range(count):
            size = (self.paths + block) // count
            yield size, walk(size)

    def blocks(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Some of the paths at a time, a row each: the short rates, and their integrals from time 0."""
        for _, walk in self._walks(max(1, _BLOCK_CELLS // self.times.size)):
            rates, integrals = zip(*walk, strict=True)
            yield np.column_stack(rates), np.column_stack(integrals)

    def rates(self) -> np.ndarray:
        """Every path, a row each. Unlike `blocks` and `summary`, this holds them all in memory."""
        return np.concatenate([rates for rates, _ in self.blocks()])

    def summary(self, advance: Callable[[float], None] | None = None) -> Summary:
        """The paths' statistics. `advance` hears of each share of the work as it is done.

        Past one block of 65,536 paths, a percentile is the mean of the blocks' percentiles.
        """
        times = self.times
        means, squares = np.zeros((2, times.size, 2))
        percentiles = np.zeros((times.size, len(PERCENTILES)))
        done = 0
        for size, walk in self._walks(_BLOCK_PATHS):
            done += size
            for step, (rate, integral) in enumerate(walk):
                values = np.stack([rate, np.exp(-integral)])
                # Chan's update of a mean and a sum of squares, which subtracts no large numbers.
                shift = values.mean(axis=1) - means[step]
                means[step] += shift * (size / done)
                squares[step] += size * values.var(axis=1) + shift**2 * (size * (done - size) / done)
                percentiles[step] += np.percentile(rate, PERCENTILES) * (size / self.paths)
                if advance:
                    advance(size / self.paths / times.size)
        deviations = np.sqrt(squares / max(1, self.paths - 1))
        return Summary(times, means[:, 0], deviations[:, 0], percentiles.T, means[:, 1], deviations[:, 1])
