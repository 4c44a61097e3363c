"""When each policy can pay, how much, and with what probability. Every value is read off a schedule.

A schedule has one row a policy and one column a date. Values are sums of terms of one sign, each
conditional on being alive at the valuation date, so nothing cancels at old ages or negative rates.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from numeric.batches import Floats, numbers, require
from numeric.errors import InputError
from numeric.generated.interest import discount_factor
from numeric.generated.survival import deferred_death
from numeric.life.contract import SLACK, DiscountCurve, Policies
from numeric.mortality import LifeTable, Mortality

_CELLS = 1 << 15  # entries of one schedule: several such arrays fit the second-level cache
_MOST_DATES = 4_000_000
_NEGLIGIBLE = 46.0  # payments discounted and decremented by exp(-46) are below a double's last digit
_SHORT_TERM = 130.0
_NODES = 12


@dataclass(frozen=True)
class Discounting:
    """One effective rate, a column with one for each policy, or a curve."""

    i: Floats | DiscountCurve

    def __getitem__(self, rows: Any) -> Discounting:
        return self if callable(self.i) or not self.i.ndim else Discounting(self.i[rows])

    def factors(self, times: Floats, at: Floats) -> Floats:
        """The value `at` years after issue of 1 paid `times` years later."""
        if not callable(self.i):
            return discount_factor(self.i, times)
        return _on_curve(self.i, at + times) / _on_curve(self.i, at)

    def weakest(self) -> Discounting:
        return self if callable(self.i) else Discounting(np.asarray(self.i.min()))


def _on_curve(curve: DiscountCurve, times: Floats) -> Floats:
    factors = numbers(curve(times), "the discount curve")
    if factors.shape != times.shape:
        raise InputError(
            "a discount curve must return one factor for each time in the array that it is given"
        )
    require(factors >= 0, times, "the discount curve is negative or not a number at {:g} years")
    return factors


def _horizon(policies: Policies, mortality: Mortality, discounting: Discounting, power: int) -> float:
    """Years of running cover after which nothing more adds to the moment of this power."""
    longest = float((policies.end - policies.wait).max())
    youngest = (policies.age + policies.wait).min()
    if isinstance(mortality, LifeTable):
        return max(min(longest, mortality.omega - youngest), 0.0)
    start, weakest = np.array([(policies.at + policies.wait).min()]), discounting.weakest()
    years, lowest = _SHORT_TERM, 0.0
    while years < longest:
        hazard = float(mortality.hazard(youngest, np.asarray(years)))
        log_discount = float(np.log(weakest.factors(np.array([years]), start))[0])
        fall = hazard - max(log_discount, power * log_discount)
        if fall >= _NEGLIGIBLE + lowest or hazard == math.inf:
            return years
        if years > _MOST_DATES or not fall > -math.inf:
            raise InputError(
                f"the value under {mortality.name} is infinite at this rate, or nearly; give a term"
            )
        years, lowest = years * 1.25, min(lowest, fall)
    return longest


def schedules(
    policies: Policies, mortality: Mortality, discounting: Discounting, power: int = 1
) -> Iterator[tuple[slice, Schedule]]:
    """Schedules for successive slices of the policies, each small enough for the cache."""
    contract = policies.contract
    years = _horizon(policies, mortality, discounting, power) if contract.runs else 0.0
    continuous = contract.runs and contract.m == math.inf
    dates = (years + 2) * (2 * _NODES if continuous else contract.m) if contract.runs else 1
    if dates > _MOST_DATES:
        raise InputError(f"the contract has over {_MOST_DATES:,} payment dates; shorten the term")
    rows = max(1, int(_CELLS / dates))
    kind = _Continuous if continuous else _Periodic
    for start in range(0, len(policies), rows):
        span = slice(start, start + rows)
        yield span, kind(policies[span], mortality, years)


class Schedule(ABC):
    """Times run from the valuation date. A death at each `death_times` has probability `dying`."""

    death_times: Floats
    annuity_times: Floats
    scale: Any  # the multiple of the contract's amounts in each column
    start: Floats  # when the schedule's cover starts
    stop: Floats  # when it stops: the end of the term, or the horizon if that is sooner

    def __init__(self, policies: Policies, mortality: Mortality) -> None:
        self.policies, self.mortality, self.contract = policies, mortality, policies.contract

    @property
    @abstractmethod
    def dying(self) -> Floats: ...

    @property
    @abstractmethod
    def annuity_amounts(self) -> Floats:
        """What a survivor is paid at `annuity_times`."""

    @property
    @abstractmethod
    def annuity_alive(self) -> Floats: ...

    @abstractmethod
    def _received_before_death(self, payments: Floats) -> Floats:
        """From the annuity's discounted payments, their total for a death in each column."""

    def _hazard(self, times: Floats) -> Floats:
        return self.mortality.hazard(self.policies.age, times)

    def _maturity(self) -> Floats:
        """What a survivor to `stop` is paid."""
        n = self.policies.n
        reached = self.stop >= self.policies.end - SLACK
        last = self.contract.scale(n, np.ceil(n - SLACK) - 1, n)
        return np.where(reached, self.contract.survival * last, 0.0)

    def cash_flows(self) -> Iterator[tuple[Floats, Floats]]:
        """Times and expected amounts, for each kind of benefit that the contract has."""
        if self.contract.annuity:
            yield self.annuity_times, self.annuity_amounts * self.annuity_alive
        if self.contract.death:
            yield self.death_times, self.contract.death * self.scale * self.dying
        if self.contract.survival:
            yield self.stop, self._maturity() * np.exp(-self._hazard(self.stop))

    def _discounted(self, amounts: Any, times: Floats, discounting: Discounting) -> Floats:
        return _product(amounts, discounting.factors(times, self.policies.at))

    def mean(self, discounting: Discounting) -> Floats:
        total = np.zeros(len(self.policies))
        for times, amounts in self.cash_flows():
            total += self._discounted(amounts, times, discounting).sum(axis=1)
        return total

    def variance(self, discounting: Discounting) -> Floats:
        """Summed about the mean over every time of death, so it is never negative."""
        on_death = self._discounted(self.contract.death * self.scale, self.death_times, discounting)
        on_survival = self._discounted(self._maturity(), self.stop, discounting)
        if self.contract.annuity:
            payments = self._discounted(self.annuity_amounts, self.annuity_times, discounting)
            on_death = on_death + self._received_before_death(payments)
            on_survival = on_survival + payments.sum(axis=1, keepdims=True)
        outcomes: list[tuple[Floats, Any]] = [
            (-np.expm1(-self._hazard(self.start)), 0.0),
            (self.dying, on_death),
            (np.exp(-self._hazard(self.stop)), on_survival),
        ]
        mean = sum(_product(chance, value).sum(axis=1, keepdims=True) for chance, value in outcomes)
        return np.sum(
            [_product(chance, (value - mean) ** 2).sum(axis=1) for chance, value in outcomes], axis=0
        )


def _product(weight: Any, value: Any) -> Floats:
    """A weight of zero gives zero, even where the value has overflowed."""
    product = weight * value
    return np.where(weight == 0, 0.0, product) if np.isnan(product).any() else product


def _shared(column: Floats) -> Floats:
    """The first row alone, if all the rows are the same."""
    return column[:1] if (column == column[0]).all() else column


class _Periodic(Schedule):
    """One column for each period that has not yet ended. Past a policy's own end, every amount is 0.

    Policies that start together share one row of dates, so that powers of v and c are taken once a date.
    """

    def __init__(self, policies: Policies, mortality: Mortality, years: float) -> None:
        super().__init__(policies, mortality)
        if self.contract.runs:
            m, lead = self.contract.m, _shared(policies.defer - policies.at)
            first, last = np.floor(np.maximum(-lead, 0) * m + SLACK), np.rint(policies.n * m)
            count = int(np.clip((last - first).max(), 0, math.ceil(years * m) + 1))
            number = np.minimum(first + np.arange(count + 1.0), last.max())
            edges, end = number / m + lead, last / m + lead
        else:
            m, number, last = 1, np.zeros((1, 1)), policies.n
            edges = end = np.where(np.isinf(policies.n), 0.0, policies.end)
        self._m, self._covered, self._opens = m, number[:, :-1] < last, edges[:, :1]
        self._edges, end = np.maximum(edges, 0), np.maximum(end, 0)
        self.start, self.stop = np.minimum(self._edges[:, :1], end), np.minimum(self._edges[:, -1:], end)
        self.death_times = self._edges[:, 1:]
        self._paid = slice(None, -1) if self.contract.due else slice(1, None)
        self.annuity_times = self._edges[:, self._paid]
        self.scale = 1.0
        if self.contract.growth != "level":
            self.scale = self.contract.scale(number[:, :-1] / m, number[:, :-1] // m, policies.n)

    @cached_property
    def _hazards(self) -> Floats:
        return self._hazard(self._edges)

    @cached_property
    def dying(self) -> Floats:
        before, after = self._hazards[:, :-1], self._hazards[:, 1:]
        return np.where(self._covered & (before < np.inf), deferred_death(before, after - before), 0.0)

    @property
    def annuity_amounts(self) -> Floats:
        amounts = self._covered * (self.contract.annuity / self._m * self.scale)
        if self.contract.due:  # a period that has begun was paid before the valuation date
            amounts[:, :1] *= self._opens * self._m >= -SLACK
        return amounts

    @property
    def annuity_alive(self) -> Floats:
        return np.exp(-self._hazards[:, self._paid])

    def _received_before_death(self, payments: Floats) -> Floats:
        totals = np.cumsum(payments, axis=1)
        return totals if self.contract.due else np.pad(totals, ((0, 0), (1, 0)))[:, :-1]


def _quadrature() -> tuple[Floats, Floats, Floats]:
    """Gauss-Legendre nodes and weights on [0, 1], after a node at 0 that has no weight.

    The matrix takes a function's weighted values to its integrals from 0 to each node.
    """
    roots, weights = legendre.leggauss(_NODES)
    basis = np.linalg.inv(legendre.legvander(roots, _NODES - 1))
    partial = legendre.legval(roots, legendre.legint(basis, lbnd=-1)) / weights[:, None]
    return np.pad((roots + 1) / 2, (1, 0)), np.pad(weights / 2, (1, 0)), np.pad(partial, (1, 0))


_POINTS, _WEIGHTS, _PARTIAL = _quadrature()


class _Continuous(Schedule):
    """One column for each quadrature node, on panels that end wherever the integrand has a corner."""

    def __init__(self, policies: Policies, mortality: Mortality, years: float) -> None:
        super().__init__(policies, mortality)
        self.start = policies.wait
        self.stop = np.minimum(policies.end, self.start + years)
        self._edges = self._panel_edges()
        widths = np.diff(self._edges, axis=1)[:, :, None]
        times = (self._edges[:, :-1, None] + widths * _POINTS).reshape(len(policies), -1)
        self._weights = (widths * _WEIGHTS).reshape(times.shape)
        self.death_times = self.annuity_times = times
        elapsed = times + (policies.at - policies.defer)
        self.scale = self.contract.scale(elapsed, np.floor(elapsed + SLACK), policies.n)

    def _panel_edges(self) -> Floats:
        policies = self.policies
        years = np.arange(math.ceil((self.stop - self.start).max()) + 1)
        age = policies.age + self.start
        clocks = [policies.at - policies.defer + self.start]  # anniversaries, where an amount steps
        if isinstance(self.mortality, LifeTable) and (age % 1 != clocks[0] % 1).any():
            clocks.append(age)
        offsets = [years - clock % 1 for clock in clocks] + [self.stop - self.start]
        force = np.nan_to_num(self.mortality.intensity(age), nan=0.0, posinf=0.0)
        if force.max() > 4:  # the survivors are gone within months, so the first year needs finer panels
            offsets.append(2.0 ** np.arange(1, 7) / np.maximum(force, 1))
        return np.sort(np.clip(self.start + np.hstack(offsets), self.start, self.stop), axis=1)

    @cached_property
    def annuity_alive(self) -> Floats:  # type: ignore[override]
        return np.exp(-self._hazard(self.annuity_times))

    @property
    def annuity_amounts(self) -> Floats:
        return self.contract.annuity * self.scale * self._weights

    @cached_property
    def dying(self) -> Floats:
        force = self.mortality.intensity(self.policies.age + self.death_times)
        dying = _product(self._weights * self.annuity_alive, force)
        # Under an infinite force, everyone left dies at the start of the panel.
        at_edges = np.exp(-self._hazard(self._edges))
        sudden = self.annuity_alive[:, 1 :: _NODES + 1] == 0
        dying[:, :: _NODES + 1] = np.where(sudden, -np.diff(at_edges, axis=1), 0.0)
        return dying

    def _received_before_death(self, payments: Floats) -> Floats:
        panels = payments.reshape(len(payments), -1, _NODES + 1)
        earlier = np.pad(np.cumsum(panels.sum(axis=2), axis=1), ((0, 0), (1, 0)))[:, :-1, None]
        return (earlier + panels @ _PARTIAL).reshape(payments.shape)
