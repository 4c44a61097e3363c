"""Values at a rate for each policy: a periodic contract's value is a polynomial in the discount factor."""

from __future__ import annotations

import importlib
import math
import os
from dataclasses import dataclass

import numpy as np

from numeric.batches import Floats, Indices
from numeric.generated.interest import discount_factor, yearly_discount
from numeric.life.contract import Policies
from numeric.life.schedule import Discounting, schedules
from numeric.mortality import Mortality

_MOST_COEFFICIENTS = 1 << 22
_WORTH_LOADING_NUMBA = 200_000
_ROWS = 4096
_LANES = 4
_GROUP = 8  # the compiled loop reads this many periods at a time


def use_numba(policies: int) -> bool:
    """Whether the `fast` extra is installed and wanted, and the batch is large enough to repay loading it."""
    if policies < _WORTH_LOADING_NUMBA or os.environ.get("ACTUPROOF_NUMBA") == "0":
        return False
    try:
        importlib.import_module("numeric.life.compiled")
    except ImportError:
        return False
    return True


@dataclass(frozen=True)
class Polynomials:
    """For each kind of policy, the expected payment in each period from the time `first`."""

    coefficients: Floats  # by kind and period when compiled; otherwise by group of periods, kind and lane
    first: Floats | None
    m: float
    compiled: bool

    @classmethod
    def of(
        cls, policies: Policies, mortality: Mortality, lowest_rate: float, compiled: bool
    ) -> Polynomials | None:
        """None where the contract is continuous, or the table would be too large."""
        m = policies.contract.m if policies.contract.runs else 1
        if m == math.inf:
            return None
        first, parts, degree = np.zeros(len(policies)), [], 0
        for rows, schedule in schedules(policies, mortality, Discounting(np.asarray(lowest_rate))):
            first[rows] = schedule.start[:, 0]
            if len(policies) * schedule.death_times.shape[1] > _MOST_COEFFICIENTS:
                return None
            for times, amounts in schedule.cash_flows():
                periods = (times - schedule.start) * m
                row, column = np.nonzero(amounts)
                power = np.rint(periods[row, column])
                if np.abs(power - periods[row, column]).max(initial=0) > 1e-6:
                    return None  # valued part-way through a period
                parts.append((row + rows.start, power.astype(np.intp), amounts[row, column]))
                degree = max(degree, int(power.max(initial=0)))
        coefficients: Floats = np.zeros((len(policies), (degree // _GROUP + 1) * _GROUP))
        for row, power, amounts in parts:
            coefficients[row, power] += amounts
        if not compiled:
            coefficients = coefficients.reshape(len(policies), -1, _LANES).swapaxes(0, 1).copy()
        return cls(coefficients, first if first.any() else None, m, compiled)

    def value(self, kinds: Indices, i: Floats) -> Floats:
        """Horner's rule, which is the contract's one-period recursion run back from its end."""
        v = yearly_discount(i) if self.m == 1 else discount_factor(i, 1 / self.m)
        kinds = np.broadcast_to(kinds, v.shape) if not kinds.ndim else kinds
        if self.compiled:
            from numeric.life.compiled import horner

            total = horner(self.coefficients, kinds, v)
        else:
            parts = (slice(start, start + _ROWS) for start in range(0, len(v), _ROWS))
            total = np.concatenate([_horner(self.coefficients, kinds[part], v[part]) for part in parts])
        return total if self.first is None else total * discount_factor(i, self.first.take(kinds))


def _horner(groups: Floats, kinds: Indices, v: Floats) -> Floats:
    """Four chains in the fourth power of v, because NumPy fetches four neighbours as fast as one."""
    square = v * v
    fourth = np.repeat(square * square, _LANES).reshape(-1, _LANES)
    chains = groups[-1].take(kinds, axis=0)
    fetched = np.empty_like(chains)
    for payments in groups[-2::-1]:
        chains *= fourth
        chains += payments.take(kinds, axis=0, mode="clip", out=fetched)
    a, b, c, d = chains.T
    return (a + b * v) + (c + d * v) * square
