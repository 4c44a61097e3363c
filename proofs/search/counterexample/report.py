"""A counterexample, written out so that a person can redo it."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from flint import arb, fmpq
from sympy.core.function import UndefinedFunction

from derive.notation import hypotheses as standard
from derive.notation.symbols import l
from proofs.evaluation import forms, linear
from proofs.evaluation.forms import Coin, Form, Value
from proofs.evaluation.linear import Array
from proofs.evaluation.model import Curve, Model, Table
from proofs.evaluation.numbers import HALF, NoValue, decimal, working, written
from proofs.evaluation.truth import Comparison, Judge, Truth
from proofs.search.counterexample.draws import Draws
from proofs.search.counterexample.plan import items_of

FUEL = 60_000
MOST_LISTED = 12
_BETWEEN = {
    "linear": "linear within each year",
    "geometric": "with a constant force within each year",
    "quadratic": "with l(y + s) = l(y) − s² d(y) within each year",
}


@dataclass(frozen=True, eq=False)
class Counterexample:
    """A model that meets every hypothesis, and in which the claim is false."""

    claim: Any
    model: Model = field(repr=False)
    failed: Comparison | None = field(repr=False)
    draws: Draws = field(repr=False)

    @cached_property
    def values(self) -> dict[str, str]:
        """Plain text for each symbol and function."""
        with working(10 * FUEL):
            return _Description(self).values()

    @cached_property
    def _sides(self) -> tuple[str, str]:
        if self.failed is None:
            return "", ""
        with working(FUEL):
            sides = [_one_outcome(side) for side in (self.failed.left, self.failed.right)]
            texts = [(decimal(sides[0], digits), decimal(sides[1], digits)) for digits in range(7, 76, 4)]
            if type(sides[0] - sides[1]) is fmpq and sides[0] == sides[1]:
                return texts[0]
            return next((pair for pair in texts if pair[0] != pair[1]), (str(sides[0]), str(sides[1])))

    @property
    def left(self) -> str:
        return self._sides[0]

    @property
    def right(self) -> str:
        return self._sides[1]

    def refutes(self, claim: Any) -> bool:
        """Whether another claim, under the same hypotheses, is certainly false here too."""
        try:
            with working(FUEL):
                return self._judge.truth(claim) is Truth.FALSE
        except (NoValue, TypeError, ValueError):
            return False

    @cached_property
    def _judge(self) -> Judge:
        return Judge(self.model)

    def as_json(self) -> dict[str, Any]:
        return {"values": self.values, "left": self.left, "right": self.right}

    @property
    def where(self) -> str:
        return "; ".join(f"{name} = {value}" for name, value in self.values.items())

    def __str__(self) -> str:
        sides = (
            f"the left side is {self.left} and the right side is {self.right}"
            if self.failed
            else "it is false"
        )
        return f"with {self.where}: {sides}" if self.values else sides


def _one_outcome(value: Value) -> Value:
    while (coin := forms.any_coin(value)) is not None:
        value = forms.tossed(value, coin, 1)
    return value


class _Description:
    def __init__(self, example: Counterexample) -> None:
        self.example, self.coins = example, dict[Coin, str]()
        self.judge = Judge(example.model)

    def values(self) -> dict[str, str]:
        example, found = self.example, dict[str, str]()
        if isinstance(table := example.model.values.get(l), Table):
            table.used.clear()
        with suppress(NoValue):
            self.judge.truth(example.claim)
        for item in example.draws.items:
            if (
                item == standard.rho
                and example.draws.role(item) == "tail"
                and item not in items_of(example.claim)
            ):
                continue  # it only witnesses convergence
            try:
                if isinstance(item, UndefinedFunction):
                    found |= self._function(item)
                else:
                    value = self.judge.value(item)
                    is_rate = type(value) in (fmpq, arb) and example.draws.role(item) == "rate"
                    found[item.name] = _percent(value) if is_rate else self._text(value)
            except NoValue:
                continue
        for name, value in example.failed.bound.items() if example.failed else ():
            found[f"{name.name} (quantified)" if name.name in found else name.name] = self._text(value)
        if self.coins:
            found[", ".join(self.coins.values())] = "independent tosses of a fair coin, +1 or −1"
        return found

    def _text(self, value: Value) -> str:
        if isinstance(value, Array):
            return f"({', '.join(map(self._text, value))})"
        if type(value) is not Form:
            return written(value)
        for coin in (atom for atom in value.atoms() if type(atom) is Coin):
            self.coins.setdefault(coin, f"ε{len(self.coins) + 1}")
        terms = sorted(
            ("".join(sorted(self.coins.get(atom, "?") for atom, _ in monomial)), written(number))  # type: ignore[call-overload]
            for monomial, number in value.terms.items()
        )
        return " + ".join(f"{number} {coins}".strip() for coins, number in terms)

    def _function(self, function: Any) -> dict[str, str]:
        model, name = self.example.model, function.name
        meaning, asked = model.values.get(function), self.judge.asked.get(function, [])
        ruled = function in model.rules
        fixed = [arguments for arguments in asked if all(type(part) is fmpq for part in arguments)]
        if isinstance(meaning, Table) and not ruled:
            if len(meaning.lives) <= 8 or not len(fixed) == len(asked) <= 8:
                return {name: _table(meaning)} if asked else {}
            ages = sorted(age for (age,) in fixed)
            lives = ", ".join(written(meaning.at(age)) for age in ages)
            return {name: f"{lives} at ages {', '.join(map(written, ages))}"}
        listed = {
            f"{name}({', '.join(map(written, arguments))})": self._text(self.judge.call(function, arguments))
            for arguments in sorted(set(fixed))[: 3 if function is l else MOST_LISTED]
        }
        if ruled or not isinstance(meaning, Curve) or len(listed) == len(asked):
            return listed
        place = " + ".join(
            f"{weight if weight > 1 else ''}y{weight}" for weight in range(1, len(asked[0]) + 1)
        )
        place = "y" if len(asked[0]) == 1 else f"({place})"
        arguments = "y" if place == "y" else ", ".join(f"y{n}" for n in range(1, len(asked[0]) + 1))
        return {f"{name}({arguments})": self._curve(meaning, place)}

    def _curve(self, curve: Curve, place: str) -> str:
        terms = [self._text(curve.level)] if any(part != 0 for part in linear.entries(curve.level)) else []
        terms += [f"{written(curve.slope)} {place}"] if curve.slope != 0 else []
        terms += [f"{written(curve.size)} × ({curve.ratio})^{place}"] if curve.size != 0 else []
        text = " + ".join(terms) or "0"
        if curve.pins:
            places = sorted(curve.pins)
            values = ", ".join(self._text(curve.pins[at]) for at in places)
            text = f"{values} at {place} = {', '.join(map(str, places))}, and otherwise {text}"
        if curve.noise:
            text += f", plus independent coin tosses of sizes {', '.join(map(self._text, curve.noise))}"
        return text


def _percent(rate: Value) -> str:
    text = written(rate * 100)
    return written(rate) if "/" in text else f"{text}%"


def _table(table: Table) -> str:
    parts = [f"{', '.join(map(written, table.lives))} at ages {table.first} to {table.last}"]
    if table.ratio != 0:
        parts.append(
            "then halving each year"
            if table.ratio == HALF
            else f"then times {written(table.ratio)} each year"
        )
    if "between" in table.used:
        parts.append(_BETWEEN[table.between])
    if "younger" in table.used:
        straight = f"{written(table.lives[0] / 10)} more for each year younger, in a straight line"
        parts.append(straight if table.between != "geometric" else "with a constant p = 0.9 at younger ages")
    return ", ".join(parts)
