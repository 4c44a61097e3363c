"""A model: a value for each symbol, and a meaning for each abstract function."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy
from flint import arb, fmpq
from sympy.core.function import UndefinedFunction

from proofs.evaluation import forms, numbers, pieces
from proofs.evaluation.forms import Form, Value
from proofs.evaluation.numbers import ONE, ZERO, Undecided
from proofs.evaluation.pieces import sign


class Toss(sympy.Function):
    """`Toss(a, b, ...)` is +1 or -1 with equal chances, independently for each choice of the arguments."""


class Unit(sympy.Function):
    """`Unit(a)` is the vector with 1 in place a, counted from 0, and 0 elsewhere."""


@dataclass(frozen=True, eq=False)
class Rule:
    """f(pattern) = body, for all `variables` that meet the condition.

    Each place of the pattern is (variable, offset) for the argument variable + offset, or (None, argument).
    """

    variables: tuple[sympy.Symbol, ...]
    pattern: tuple[tuple[sympy.Symbol | None, sympy.Expr], ...]
    body: Any
    condition: Any = sympy.true


@dataclass(frozen=True, eq=False)
class Curve:
    """level + slope y + size ratio**y, except at the `pins`. With several arguments, y is a + 2b + 3c + ...

    A random function adds each of `noise` times a coin, and the last of them times all of the coins.
    """

    level: Value
    slope: fmpq = ZERO
    size: fmpq = ZERO
    ratio: fmpq = ONE
    pins: Mapping[int, Value] = field(default_factory=dict)
    noise: tuple[Value, ...] = ()
    family: Any = None  # curves of one family toss the same coins, and so are correlated

    @staticmethod
    def place(arguments: tuple[Value, ...]) -> Value:
        return sum((argument * weight for weight, argument in enumerate(arguments, 1)), ZERO)

    def mean(self, place: Value) -> Value:
        if type(place) is fmpq:
            if place.q == 1 and int(place.p) in self.pins:
                return self.pins[int(place.p)]
        else:
            for pin in self.pins:
                sign(place - pin)  # ends the piece there
        value = self.level + self.slope * place if self.slope != 0 else self.level
        return value + self.size * forms.raised(self.ratio, place) if self.size != 0 else value


@dataclass(frozen=True, eq=False)
class Table:
    """A survivor function, from its values at the whole ages from `first` on.

    It ends in 0, or else falls by `ratio` in every later year. It is continuous, and rises towards the past.
    """

    first: int
    lives: tuple[fmpq, ...]
    between: str = "linear"  # or "geometric", or "quadratic": deaths in proportion to the time squared
    ratio: fmpq = ZERO
    used: set[str] = field(default_factory=set)  # which parts a description has to give

    YOUNGER_RATIO = fmpq(9, 10)

    @property
    def last(self) -> int:
        return self.first + len(self.lives) - 1

    def is_valid(self) -> bool:
        falling = all(a >= b for a, b in zip(self.lives, self.lives[1:], strict=False))
        return (
            falling and self.lives[-2] > 0 and (self.lives[-1] > 0 if self.ratio > 0 else self.lives[-1] == 0)
        )

    def at(self, age: Value) -> Value:
        if type(age) is fmpq and age.q == 1 and self.first <= age <= self.last:
            return self.lives[int(age.p) - self.first]
        if sign(age - self.first) < 0:
            self.used.add("younger")
            if self.between == "geometric":
                return self.lives[0] * forms.raised(self.YOUNGER_RATIO, age - self.first)
            return self.lives[0] + self.lives[0] / 10 * (self.first - age)
        older = sign(age - self.last) >= 0
        if older and self.ratio == 0:
            return ZERO
        if not forms.is_whole(age):
            self.used.add("between")
        if not older:
            year = pieces.floor(age, periodic=False)
            now, later = (self.lives[int(year.p) - self.first + step] for step in (0, 1))
            return now * self._share(later / now, age - year)
        if self.between == "geometric":
            return self.lives[-1] * forms.raised(self.ratio, age - self.last)
        year = pieces.floor(age)
        return (
            self.lives[-1] * forms.raised(self.ratio, year - self.last) * self._share(self.ratio, age - year)
        )

    def _share(self, surviving: fmpq, time: Value) -> Value:
        if self.between == "geometric":
            return forms.raised(surviving, time)
        return ONE - (ONE - surviving) * (time if self.between == "linear" else time * time)


@dataclass
class Model:
    """`values` holds numbers, arrays, formulas in other symbols, and the functions' curves or tables.

    A function follows the first of its `rules` that applies, and otherwise its entry in `values`.
    `constructed` holds equations that are true by the way the model was built, each with its rule if any.
    """

    values: dict[Any, Any] = field(default_factory=dict)
    rules: dict[Any, list[Rule]] = field(default_factory=dict)
    constructed: dict[Any, Rule | None] = field(default_factory=dict)
    dimension: int = 2

    def changed(self, item: Any, value: Any) -> "Model":
        return Model({**self.values, item: value}, self.rules, self.constructed, self.dimension)

    def give(self, item: Any, meaning: Any) -> None:
        """Set a symbol to a number, formula or list; or a function to a Lambda, a list from 0 or a dict."""
        if not isinstance(item, UndefinedFunction):
            self.values[item] = meaning if isinstance(meaning, fmpq | arb | Form) else as_expression(meaning)
        elif isinstance(meaning, Curve | Table):
            self.values[item] = meaning
        elif isinstance(meaning, sympy.Lambda):
            variables = tuple(meaning.variables)
            pattern = tuple((variable, sympy.S.Zero) for variable in variables)
            self.rules[item] = [Rule(variables, pattern, meaning.expr)]
        else:
            listed = meaning.items() if isinstance(meaning, Mapping) else enumerate(meaning)
            self.rules[item] = [Rule((), _fixed(place), as_expression(value)) for place, value in listed]


def _fixed(place: Any) -> tuple[tuple[None, sympy.Expr], ...]:
    return tuple((None, as_expression(part)) for part in (place if isinstance(place, tuple) else (place,)))


def as_expression(value: Any) -> Any:
    if isinstance(value, sympy.Basic):
        return value
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return sympy.Tuple(*(as_expression(part) for part in value))
    if isinstance(value, str):
        raise Undecided(f"{value!r} is not a number")
    if value in (float("inf"), float("-inf")):
        return sympy.oo if value > 0 else -sympy.oo
    number = numbers.exact(value)
    return sympy.Rational(int(number.p), int(number.q))


def noisy(mean: Value, noise: tuple[Value, ...], coins: list[Value]) -> Value:
    """The mean, plus each noise but the last times a coin, plus the last times all of the coins."""
    together: Value = ONE
    for size, coin in zip(noise[:-1], coins, strict=True):
        mean, together = mean + size * coin, together * coin
    return mean + noise[-1] * together


__all__ = ["Curve", "Model", "Rule", "Table", "Toss", "Unit", "as_expression", "noisy"]
