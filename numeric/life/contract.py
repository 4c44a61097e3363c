"""What a contract on one life pays, and a batch of lives that hold it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from numeric.batches import Floats, require
from numeric.errors import InputError
from numeric.mortality import Mortality, SelectTable

Growth = Literal["level", "increasing", "decreasing", "increasing-continuously", "decreasing-continuously"]
DiscountCurve = Callable[[Floats], Floats]
"""The value at issue of 1 paid at each time, in years from issue."""

SLACK = 1e-9  # a count of periods this close to a whole number is that number


@dataclass(frozen=True)
class Contract:
    """Amounts paid on `death` within the term, on `survival` to its end, and a year as an `annuity`.

    The year has `m` periods, or is continuous when `m` is infinite. A death is paid at the end of its
    period; an annuity at the start of each when `due`, otherwise at the end. `growth` multiplies every
    amount by 1, 2, ... or by n, n - 1, ... in successive years, or continuously by t or n - t.
    """

    death: float = 0.0
    survival: float = 0.0
    annuity: float = 0.0
    m: float = 1
    due: bool = True
    growth: Growth = "level"

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, (self.death, self.survival, self.annuity))):
            raise InputError("a benefit must be a finite number")
        if not (self.m == math.inf or (self.m >= 1 and float(self.m).is_integer())):
            raise InputError(f"the frequency must be a whole number from 1, or continuous, not {self.m:g}")
        if self.growth not in get_args(Growth):
            raise InputError(f"growth is one of {', '.join(get_args(Growth))}, not {self.growth!r}")
        if self.growth.endswith("continuously") and self.m != math.inf:
            raise InputError("an amount that changes continuously must be paid continuously")

    @property
    def runs(self) -> bool:
        """Whether anything is paid before the end of the term."""
        return bool(self.death or self.annuity)

    def scale(self, elapsed: Floats, year: Floats, term: Floats) -> Any:
        """The multiple of each amount, `elapsed` years into the term, in the `year` counted from 0."""
        match self.growth:
            case "increasing":
                return year + 1
            case "decreasing":
                return np.ceil(term - SLACK) - year
            case "increasing-continuously":
                return elapsed
            case "decreasing-continuously":
                return term - elapsed
        return 1.0

    def check_term(self, n: Floats, name: str = "term") -> None:
        """Refuse a term that this contract cannot have."""
        require(n >= 0, n, f"the {name} must be 0 or more years, not {{:g}}")
        if self.growth.startswith("decreasing") and np.isinf(n).any():
            raise InputError("a decreasing benefit needs a term")
        if self.runs and self.m != math.inf:
            periods = np.where(np.isinf(n), 0, n) * self.m
            unit = "years" if self.m == 1 else f"periods of 1/{self.m:g} year"
            require(
                np.abs(periods - np.rint(periods)) <= SLACK * np.maximum(periods, 1),
                n,
                f"a {name} of {{:g}} is not a whole number of {unit}; change it or its frequency",
            )


@dataclass(frozen=True)
class Policies:
    """Lives aged `x` at issue, covered for `n` years after `defer`, and alive `at` years after issue.

    The four arrays have one row a policy and one column, so that they broadcast over times.
    """

    contract: Contract
    x: Floats
    n: Floats
    defer: Floats
    at: Floats

    @classmethod
    def checked(
        cls, contract: Contract, x: ArrayLike, n: ArrayLike, defer: ArrayLike, at: ArrayLike
    ) -> Policies:
        x, n, defer, at = (np.asarray(column, np.float64) for column in (x, n, defer, at))
        contract.check_term(n)
        require((defer >= 0) & (defer < np.inf), defer, "the deferral must be 0 or more years, not {:g}")
        require((at >= 0) & (at < np.inf), at, "the duration must be 0 or more years, not {:g}")
        require(at <= defer + n + SLACK, at, "duration {:g} is after the end of the contract")
        return cls(contract, *(column.reshape(-1, 1) for column in np.broadcast_arrays(x, n, defer, at)))

    def __len__(self) -> int:
        return len(self.x)

    def __getitem__(self, rows: Any) -> Policies:
        return replace(self, x=self.x[rows], n=self.n[rows], defer=self.defer[rows], at=self.at[rows])

    @property
    def age(self) -> Floats:
        """The age at the valuation date."""
        return self.x + self.at

    @property
    def wait(self) -> Floats:
        """Years from the valuation date until the cover is running."""
        return np.maximum(self.defer - self.at, 0)

    @property
    def end(self) -> Floats:
        """Years from the valuation date to the end of the term."""
        return np.maximum(self.defer + self.n - self.at, 0)


Basis = Mortality | SelectTable | str
"""A law, a table, or the name of a built-in one. Under a select table, lives are selected at issue."""
