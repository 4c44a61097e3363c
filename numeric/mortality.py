"""Mortality: laws and life tables as small immutable values that hash and pickle.

>>> round(float(named("susm").survival(40, 20)), 6)
0.972779
>>> float(LifeTable.from_qx(40, [0.25, 1]).survival(40, 1.5))
0.375
"""

from __future__ import annotations

import csv
import difflib
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from importlib import resources
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.batches import Floats
from numeric.errors import InputError
from numeric.generated import makeham, survival

__all__ = [
    "BUILT_IN",
    "SUSM",
    "ConstantForce",
    "Fractional",
    "LifeTable",
    "Makeham",
    "Mortality",
    "SelectTable",
    "de_moivre",
    "gompertz",
    "is_named",
    "named",
]

Fractional = Literal["udd", "constant-force"]

RADIX = 100_000.0
BUILT_IN = ("susm", "elt12-male", "tmi2011-male", "tmi2011-female")
_LAW_PARAMETERS = {"makeham": "A,B,c", "gompertz": "B,c", "constant-force": "mu", "de-moivre": "omega"}


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


class Mortality(ABC):
    """The lifetime of one life. Every method takes numbers or arrays, and broadcasts."""

    name: str

    @property
    def first_age(self) -> int:
        """The youngest age that can be valued."""
        return 0

    @property
    def omega(self) -> float:
        """The age by which everyone has died; infinite for a law."""
        return math.inf

    @abstractmethod
    def hazard(self, x: Floats, t: Floats) -> Floats:
        """The force summed from age x to x + t, which is -log tpx. Does not check its arguments."""

    @abstractmethod
    def intensity(self, x: Floats) -> Floats:
        """The force of mortality at age x. Does not check its argument."""

    def force(self, x: ArrayLike) -> Floats:
        """The force of mortality at age x."""
        return self.intensity(self.check_ages(x))

    @abstractmethod
    def lx(self, x: ArrayLike) -> Floats:
        """Survivors to age x; zero from omega on."""

    def survival(self, x: ArrayLike, t: ArrayLike = 1) -> Floats:
        """tpx: the probability that a life aged x is alive t years later."""
        return np.exp(-self.hazard(self.check_ages(x), _durations(t)))

    def death(self, x: ArrayLike, t: ArrayLike = 1) -> Floats:
        """tqx: the probability that a life aged x dies within t years."""
        return -np.expm1(-self.hazard(self.check_ages(x), _durations(t)))

    def covers(self, x: Floats) -> NDArray[np.bool_]:
        """Whether anyone is alive at each age."""
        return (x >= self.first_age) & (x < self.omega)

    def check_ages(self, x: ArrayLike) -> Floats:
        """Return the ages as floats, or refuse the first one at which nobody is alive."""
        ages = _floats(x)
        if ages.size and not (self.covers(ages.min()) and self.covers(ages.max())):
            raise self._outside(ages[~self.covers(ages)].flat[0])
        return ages

    def _outside(self, age: float) -> InputError:
        if math.isnan(age):
            return InputError("an age is missing or is not a number")
        last = "and over" if math.isinf(self.omega) else f"to {self.omega - 1:g}"
        return InputError(f"age {age:g} is outside {self.name}, which covers ages {self.first_age} {last}")


def _durations(t: ArrayLike) -> Floats:
    years = _floats(t)
    if years.size and not years.min() >= 0:
        raise InputError(f"a duration must be 0 or more, not {years[~(years >= 0)].flat[0]:g}")
    return years


@dataclass(frozen=True)
class Makeham(Mortality):
    """The law with force A + B c^x. There are 100,000 lives at `radix_age`."""

    A: float
    B: float
    c: float
    name: str = field(default="Makeham's law", compare=False)
    radix_age: int = 0

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, (self.A, self.B, self.c))):
            raise InputError(f"{self.name}: its parameters must be finite numbers")
        if self.B <= 0:
            raise InputError(f"{self.name}: B must be above 0, not {self.B:g}")
        if self.c <= 1:
            raise InputError(f"{self.name}: c must be above 1, not {self.c:g}")
        if self.A < -self.B:
            raise InputError(f"{self.name}: A = {self.A:g} is below -B, so the force at age 0 is negative")

    def hazard(self, x: Floats, t: Floats) -> Floats:
        with np.errstate(over="ignore", invalid="ignore"):
            total = makeham.hazard(x, t, self.A, self.B, self.c)
        if np.isfinite(total).all():
            return total
        return np.where(t == 0, 0.0, np.where(np.isinf(t), np.inf, total))

    def intensity(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return makeham.force(x, self.A, self.B, self.c)

    def lx(self, x: ArrayLike) -> Floats:
        birth = _floats(0)
        return RADIX * np.exp(self.hazard(birth, _floats(self.radix_age)) - self.hazard(birth, _durations(x)))


SUSM = Makeham(0.00022, 2.7e-6, 1.124, name="susm", radix_age=20)
"""The Standard Ultimate Survival Model, which by custom is tabulated from age 20."""


def gompertz(B: float, c: float) -> Makeham:
    """The law with force B c^x."""
    return Makeham(0.0, B, c, name="Gompertz's law")


@dataclass(frozen=True)
class ConstantForce(Mortality):
    """The law with the same force `mu` at every age."""

    mu: float
    name: str = field(default="a constant force", compare=False)

    def __post_init__(self) -> None:
        if not 0 <= self.mu < math.inf:
            raise InputError(f"a constant force of mortality must be 0 or more, not {self.mu:g}")

    def hazard(self, x: Floats, t: Floats) -> Floats:
        return (self.mu * t if self.mu else np.zeros_like(t)) + np.zeros_like(x)

    def intensity(self, x: Floats) -> Floats:
        return self.mu + np.zeros_like(x)

    def lx(self, x: ArrayLike) -> Floats:
        return RADIX * self.survival(0, x)


@dataclass(frozen=True)
class LifeTable(Mortality):
    """Rates q at whole ages from `start`, the last of them 1. Build one with `from_qx` or `from_lx`.

    `fractional` says how deaths fall within a year of age: uniformly, or at a constant force.
    """

    start: int
    qx: tuple[float, ...] = field(repr=False)
    fractional: Fractional = "udd"
    name: str = field(default="the life table", compare=False)
    radix: float = RADIX

    def __post_init__(self) -> None:
        if self.fractional not in ("udd", "constant-force"):
            raise InputError(f"the fractional-age rule is udd or constant-force, not {self.fractional!r}")
        _check_rates(self.name, self.start, self.qx)
        if self.qx[-1] != 1 or 1 in self.qx[:-1]:
            raise InputError(f"{self.name}: q must be 1 at the last age and at no other; use from_qx")

    @classmethod
    def from_qx(
        cls, start: int, qx: Iterable[float], fractional: Fractional = "udd", name: str = "the life table"
    ) -> LifeTable:
        """The table ends at the first q of 1. If there is none, its last survivors die in the next year."""
        rates = [float(q) for q in qx]
        _check_rates(name, start, rates)
        rates.append(1.0)
        return cls(int(start), tuple(rates[: rates.index(1.0) + 1]), fractional, name)

    @classmethod
    def from_lx(
        cls, start: int, lx: Iterable[float], fractional: Fractional = "udd", name: str = "the life table"
    ) -> LifeTable:
        """Those alive at the last age die within that year. Zeros at the end are ignored."""
        lives = [float(count) for count in lx]
        _check_start(name, start, len(lives))
        for k, count in enumerate(lives):
            if not 0 <= count < math.inf:
                raise InputError(f"{name}: lx at age {start + k:g} is {count:g}; it must be 0 or more")
            if k and count > lives[k - 1]:
                raise InputError(
                    f"{name}: lx rises from {lives[k - 1]:.10g} to {count:.10g} at age {start + k:g}"
                )
        if lives[0] == 0:
            raise InputError(f"{name}: lx is 0 at its first age, {start:g}")
        rates = [(now - later) / now for now, later in zip(lives, [*lives[1:], 0.0], strict=True) if now]
        return replace(cls.from_qx(start, rates, fractional, name), radix=lives[0])

    def with_fractional(self, fractional: Fractional) -> LifeTable:
        """The same rates under another rule for fractions of a year."""
        return replace(self, fractional=fractional)

    @property
    def first_age(self) -> int:
        return self.start

    @property
    def last_age(self) -> int:
        """The last whole age at which anyone is alive."""
        return self.start + len(self.qx) - 1

    @property
    def omega(self) -> float:
        return self.last_age + 1

    def covers(self, x: Floats) -> NDArray[np.bool_]:
        # A q of 1 at a constant force is an infinite force: nobody outlives the last birthday.
        return super().covers(x) & ((x <= self.last_age) | (self.fractional == "udd"))

    @cached_property
    def _columns(self) -> tuple[Floats, Floats]:
        """q, and the force summed from the first age to each whole age."""
        rates = _floats(self.qx)
        return rates, np.concatenate([[0.0], np.cumsum(-np.log1p(-rates[:-1]))])

    def _locate(self, x: Floats) -> tuple[NDArray[np.intp], Floats]:
        years = np.clip(x - self.start, 0, len(self.qx))
        # Rounding in x + t must not decide whether a life has reached the last age, or passed it.
        years = np.where(
            (years > len(self.qx) - 1.5) & (abs(years - np.rint(years)) < 1e-12), np.rint(years), years
        )
        row = np.minimum(years.astype(np.intp), len(self.qx) - 1)
        return row, years - row

    def _hazard_to(self, x: Floats) -> tuple[Floats, Floats]:
        """The force summed up to the last birthday, and since it."""
        rates, summed = self._columns
        row, part = self._locate(x)
        with np.errstate(divide="ignore", invalid="ignore"):
            if self.fractional == "udd":
                return summed[row], survival.udd_hazard(part, rates[row])
            return summed[row], np.where(part > 0, survival.constant_force_hazard(part, rates[row]), 0.0)

    def hazard(self, x: Floats, t: Floats) -> Floats:
        whole_from, part_from = self._hazard_to(x)
        whole_to, part_to = self._hazard_to(x + t)
        with np.errstate(invalid="ignore"):
            total = np.maximum((whole_to - whole_from) + (part_to - part_from), 0.0)
        return np.where(t == 0, 0.0, np.where(np.isinf(part_to), np.inf, total))

    def intensity(self, x: Floats) -> Floats:
        row, part = self._locate(x)
        q = self._columns[0][row]
        with np.errstate(divide="ignore"):
            return survival.udd_force(part, q) if self.fractional == "udd" else survival.constant_force(q)

    def lx(self, x: ArrayLike) -> Floats:
        ages = _floats(x)
        self.check_ages(np.minimum(ages, self.last_age))
        whole, part = self._hazard_to(ages)
        return self.radix * np.exp(-(whole + part))


def _check_start(name: str, start: float, count: int) -> None:
    if not count:
        raise InputError(f"{name} has no ages")
    if not (start >= 0 and float(start).is_integer()):
        raise InputError(f"{name}: the first age must be a whole number, 0 or more, not {start:g}")


def _check_rates(name: str, start: int, rates: tuple[float, ...] | list[float]) -> None:
    _check_start(name, start, len(rates))
    for k, q in enumerate(rates):
        if not 0 <= q <= 1:
            raise InputError(f"{name}: qx at age {start + k:g} is {q:g}; a probability lies between 0 and 1")


def de_moivre(omega: float) -> LifeTable:
    """De Moivre's law: deaths are uniform between birth and the whole age omega."""
    if not (1 <= omega <= 1000 and float(omega).is_integer()):
        raise InputError(f"De Moivre's law: omega must be a whole number from 1 to 1000, not {omega:g}")
    return LifeTable.from_lx(0, range(int(omega), 0, -1), name="De Moivre's law")


@dataclass(frozen=True)
class SelectTable:
    """Select-and-ultimate rates: `select[j][k]` is q in year k + 1 for a life selected at `start + j`.

    Rows may differ in length; after its row a life follows `ultimate`.
    """

    start: int
    select: tuple[tuple[float, ...], ...] = field(repr=False)
    ultimate: LifeTable
    name: str = field(default="the select table", compare=False)

    def __post_init__(self) -> None:
        _check_start(self.name, self.start, len(self.select))
        for age, row in enumerate(self.select, self.start):
            if row:
                _check_rates(f"{self.name}, selected at {age}", age, row)

    def with_fractional(self, fractional: Fractional) -> SelectTable:
        """The same rates under another rule for fractions of a year."""
        return replace(self, ultimate=self.ultimate.with_fractional(fractional))

    def selected_at(self, age: float) -> LifeTable:
        """The table that a life selected at this age (last birthday) follows from then on."""
        last = self.start + len(self.select) - 1
        if not self.start <= age < last + 1:
            raise InputError(f"age {age:g} is outside {self.name}, which selects ages {self.start} to {last}")
        whole = int(age)
        row = self.select[whole - self.start]
        joins = whole + len(row) - self.ultimate.start
        if joins < 0 and 1 not in row:
            raise InputError(f"{self.name} has no rate at age {whole + len(row)} for selection at {whole}")
        rates = row + self.ultimate.qx[max(joins, 0) :]
        return LifeTable.from_qx(whole, rates, self.ultimate.fractional, f"{self.name}, selected at {whole}")


def _spelling(spec: str) -> tuple[str, str]:
    name, _, parameters = spec.strip().lower().partition(":")
    name = name.strip().replace("_", "-")
    return {"constant": "constant-force", "demoivre": "de-moivre"}.get(name, name), parameters


def is_named(spec: str) -> bool:
    """Whether the text names a built-in table or a law, and so is not a file."""
    name, parameters = _spelling(spec)
    return name in _LAW_PARAMETERS or (name in BUILT_IN and not parameters)


def named(spec: str, fractional: Fractional = "udd") -> Mortality:
    """A built-in name, `makeham:A,B,c`, `gompertz:B,c`, `constant-force:mu` or `de-moivre:omega`."""
    name, parameters = _spelling(spec)
    if name in _LAW_PARAMETERS:
        return _law(spec, name, parameters)
    if not is_named(spec):
        choices = [*BUILT_IN, *(f"{law}:{letters}" for law, letters in _LAW_PARAMETERS.items())]
        nearest = difflib.get_close_matches(name, choices, n=1)
        advice = f"did you mean {nearest[0]}?" if nearest else f"choose from {'; '.join(choices)}"
        raise InputError(f"unknown mortality {spec!r}; {advice}")
    return SUSM if name == "susm" else _built_in_table(name, fractional)


def _law(spec: str, name: str, parameters: str) -> Mortality:
    letters = _LAW_PARAMETERS[name]
    try:
        numbers = [float(text) for text in parameters.split(",")]
    except ValueError:
        numbers = []
    if len(numbers) != letters.count(",") + 1:
        raise InputError(f"mortality {spec!r}: write {name}:{letters}, with decimal points in the numbers")
    if name == "constant-force":
        return ConstantForce(numbers[0], name=spec)
    if name == "de-moivre":
        return de_moivre(numbers[0])
    A, B, c = numbers if name == "makeham" else [0.0, *numbers]
    if B == 0 or (c == 1 and B > 0):
        return ConstantForce(A + B, name=spec)
    return Makeham(A, B, c, name=spec)


@cache
def _built_in_table(name: str, fractional: Fractional) -> LifeTable:
    table, sex = name.split("-")
    file = "elt12_male.csv" if table == "elt12" else "tmi2011.csv"
    rows = list(csv.DictReader((resources.files("numeric") / "data" / file).read_text("utf-8").splitlines()))
    start = int(rows[0]["age"])
    if table == "elt12":
        return LifeTable.from_lx(start, (float(row["lx"]) for row in rows), fractional, name)
    return LifeTable.from_qx(start, (float(row[f"qx_{sex}"]) for row in rows), fractional, name)
