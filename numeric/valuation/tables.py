"""A plan's tables by age: who stays in service, and how pay rises with merit."""

import csv
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import resources

import numpy as np

from numeric.errors import InputError
from numeric.generated import valuation as proved
from numeric.pensions import check_whole

__all__ = ["CAUSES", "SalaryScale", "ServiceTable", "winklevoss"]

CAUSES = ("deaths", "withdrawals", "disablements", "retirements")
_RADIX = 1_000_000.0


@dataclass(frozen=True)
class ServiceTable:
    """A multiple-decrement table: `lx` members in service at whole ages from `start`.

    `death_rates` are the yearly chances of leaving by death, where they are known.
    """

    start: int
    lx: tuple[float, ...] = field(repr=False)
    death_rates: tuple[float, ...] = field(default=(), repr=False)
    name: str = field(default="the service table", compare=False)

    def __post_init__(self) -> None:
        check_whole(f"{self.name}: the first age", self.start)
        if not (self.lx and self.lx[0] > 0):
            raise InputError(f"{self.name}: nobody is in service at its first age")
        for age, (before, count) in enumerate(zip((math.inf, *self.lx), self.lx, strict=False), self.start):
            if not 0 <= count < math.inf:
                raise InputError(f"{self.name}: lx at age {age} is {count:g}; it must be 0 or more")
            if count > before:
                raise InputError(f"{self.name}: lx rises from {before:.10g} to {count:.10g} at age {age}")

    @property
    def last_age(self) -> int:
        """The last age at which anyone is in service."""
        return self.start + sum(count > 0 for count in self.lx) - 1

    @classmethod
    def from_counts(
        cls,
        start: int,
        lx: Sequence[float],
        exits: Mapping[str, Sequence[float]],
        name: str = "the service table",
    ) -> "ServiceTable":
        """Members in service, and the numbers who leave by each of the `CAUSES` that is known."""
        table = cls(start, tuple(map(float, lx)), name=name)
        leaving = _by_cause(exits, len(lx), start, name).sum(axis=0)
        for age, (now, later, left) in enumerate(zip(lx, [*lx[1:], 0], leaving, strict=True), start):
            if left > now - later + max(2, 1e-4 * now):  # printed tables round each column on its own
                raise InputError(f"{name}: {left:g} leave at age {age}, but lx falls by only {now - later:g}")
        deaths = exits.get("deaths", ())
        rates = tuple(min(1.0, dead / now) if now else 0.0 for dead, now in zip(deaths, lx, strict=False))
        return cls(start, table.lx, rates, name)

    @classmethod
    def from_rates(
        cls, start: int, rates: Mapping[str, Sequence[float]], name: str = "the service table"
    ) -> "ServiceTable":
        """The yearly chance of leaving by each of the `CAUSES`, with all of them at work together."""
        chances = _by_cause(rates, max(map(len, rates.values()), default=0), start, name)
        staying = np.asarray(proved.staying(**dict(zip(CAUSES, chances, strict=True))))
        if (staying < -1e-9).any():
            raise InputError(
                f"{name}: the rates at age {start + (staying < -1e-9).argmax()} add up to over 1"
            )
        lx = _RADIX * np.cumprod([1.0, *np.maximum(staying, 0)])
        return cls(start, tuple(lx.tolist()), tuple(chances[0].tolist()), name)


def _by_cause(columns: Mapping[str, Sequence[float]], ages: int, start: int, name: str) -> np.ndarray:
    for cause, column in columns.items():
        if cause not in CAUSES:
            raise InputError(f"{name}: {cause!r} is not one of {', '.join(CAUSES)}")
        if len(column) != ages:
            raise InputError(f"{name}: {cause} has {len(column)} ages, not {ages}")
        for age, number in enumerate(column, start):
            if not 0 <= number < math.inf:
                raise InputError(f"{name}: {cause} at age {age} is {number:g}; it must be 0 or more")
    return np.array([columns.get(cause, np.zeros(ages)) for cause in CAUSES], dtype=np.float64)


@cache
def winklevoss() -> ServiceTable:
    """The service table of Winklevoss (1993), for ages 20 to 65."""
    text = (resources.files("numeric") / "data" / "winklevoss_service.csv").read_text("utf-8")
    rows = list(csv.DictReader(text.splitlines()))
    columns = {header: [float(row[header]) for row in rows] for header in rows[0]}
    exits = {cause: columns[cause] for cause in CAUSES}
    return ServiceTable.from_counts(int(columns["age"][0]), columns["lx"], exits, "winklevoss")


@dataclass(frozen=True)
class SalaryScale:
    """A merit index at whole ages from `start`. Only its ratios matter, and it is level beyond both ends."""

    start: int
    index: tuple[float, ...] = field(repr=False)
    name: str = field(default="the salary scale", compare=False)

    def __post_init__(self) -> None:
        check_whole(f"{self.name}: the first age", self.start)
        if not len(self.index):
            raise InputError(f"{self.name} has no ages")
        for age, number in enumerate(self.index, self.start):
            if not 0 < number < math.inf:
                raise InputError(f"{self.name}: the scale at age {age} is {number:g}; it must be above 0")

    def at(self, ages: np.ndarray) -> np.ndarray:
        return np.take(self.index, ages - self.start, mode="clip")
