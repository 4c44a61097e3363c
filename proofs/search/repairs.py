"""Near misses of a formula: what it might have been before one slip of the pen. None is checked here."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, product
from typing import Any

import sympy
from sympy import oo
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.latex_in import Unreadable
from derive.notation.latex_in.reading import refusing
from derive.notation.latex_in.typed import Node, add, atom, divide, multiply, negate, number, power
from derive.notation.operators import Notation

__all__ = ["Repair", "near_misses"]

_MOST_NODES = 120
_MIRRORED = {"<": (">", r"\le", r"\ge"), ">": ("<", r"\ge", r"\le"), r"\le": (r"\ge",), r"\ge": (r"\le",)}
_COLUMNS = {"D": "CN", "C": "DM", "N": "MSD", "M": "NRC", "S": "RN", "R": "SM"}
_DURATIONS = ("n", "t", "k", "m", "u", "s", "j", "h")


@dataclass(frozen=True)
class Repair:
    left: Node
    sign: str
    right: Node

    @property
    def latex(self) -> str:
        return f"{self.left.latex} {self.sign} {self.right.latex}"

    @property
    def is_telling(self) -> bool:
        """Whether it says more than that a thing equals itself."""
        return bool(self.left.value != self.right.value)


@dataclass(frozen=True)
class _Stock:
    """What the formula has to hand for making up a missing part."""

    durations: tuple[Any, ...]
    ages: tuple[Any, ...]
    frequencies: tuple[Any, ...]
    terms: tuple[Any, ...]


def _stock(*sides: Node) -> _Stock:
    leaves = [node.content for side in sides for node in side.walk() if not node.parts]
    symbols = [item for leaf in leaves for item in sorted(leaf.atoms(Notation), key=sympy.default_sort_key)]
    letters = sorted(
        {letter for leaf in leaves for letter in leaf.free_symbols if letter.name in _DURATIONS}, key=str
    )
    frequencies = [item.frequency for item in symbols if getattr(item, "frequency", 1) not in (1, oo)]
    ages = sorted({item.age for item in symbols if "age" in item.fields}, key=sympy.default_sort_key)
    terms = [item.term for item in symbols if getattr(item, "term", oo) != oo]
    return _Stock(
        tuple(letters), tuple(ages[:2]), tuple(dict.fromkeys(frequencies)), tuple(dict.fromkeys(terms))
    )


def _kindred(symbol: Any, stock: _Stock) -> Iterator[Any]:
    """Symbols that are easily written for this one: i/d/δ, a/ä, p/q, term for endowment."""
    rates = [ian.d, ian.i, ian.delta]
    rates += [kind(times) for times in stock.frequencies for kind in (ian.nominal_discount, ian.nominal_rate)]
    if symbol in (*rates, ian.v):
        yield from (*rates, ian.v)
    fields = getattr(symbol, "fields", ())
    for switch in ("timing", "endowment", "accumulated", "complete", "continuous"):
        is_fixed = (
            getattr(symbol, "frequency", 1) == oo if switch == "timing" else getattr(symbol, "term", 0) == oo
        )
        if switch in fields and (not is_fixed or switch == "complete"):
            yield symbol.changed(**{switch: 1 - getattr(symbol, switch)})
    if "frequency" in fields and "term" in fields and abs(symbol.growth) < 2:
        for times in (sympy.S.One, oo, *stock.frequencies):
            timings = (
                [{"timing": t} for t in ((1,) if times == oo else (0, 1))] if "timing" in fields else [{}]
            )
            yield from (symbol.changed(frequency=times, **timing) for timing in timings)
    if "growth" in fields:
        growths = (0, 1, -1, 2, -2)[: 5 if symbol.frequency == oo else 3]
        yield from (symbol.changed(growth=growth) for growth in growths if growth >= 0 or symbol.term != oo)
    if isinstance(symbol, ian.Insurance | ian.LifeAnnuity) and symbol.term == oo:
        yield from (symbol.changed(term=term) for term in stock.terms)
    if "moment" in fields:
        yield symbol.changed(moment=2 if symbol.moment == 1 else 1)
    if isinstance(symbol, ian.Survival):
        yield ian.q(symbol.time, symbol.age)
    elif isinstance(symbol, ian.Death):
        yield ian.p(symbol.time if symbol.deferral == 0 else symbol.deferral, symbol.age)
        yield from (
            symbol.changed(time=symbol.deferral, deferral=symbol.time),
            ian.q(1, symbol.age, symbol.time),
        )
    elif isinstance(symbol, ian.PureEndowment):
        yield from (
            ian.p(symbol.term, symbol.age),
            ian.insurance(symbol.age, symbol.term),
            ian.endowment(symbol.age, symbol.term),
        )
    elif isinstance(symbol, ian.Insurance) and symbol.term != oo:
        yield ian.pure_endowment(symbol.age, symbol.term)
    elif isinstance(symbol, ian.Commutation):
        yield from (
            ian.commutation(letter, symbol.age, continuous=symbol.continuous)
            for letter in _COLUMNS[symbol.letter]
        )
    elif isinstance(symbol, ian.Premium | ian.Reserve) and isinstance(symbol.benefit, ian.Insurance):
        if symbol.benefit.term != oo:
            yield symbol.changed(benefit=symbol.benefit.changed(endowment=1 - symbol.benefit.endowment))
    elif isinstance(symbol, ian.Deaths) or symbol.func == ian.l:
        yield ian.l(symbol.age) if isinstance(symbol, ian.Deaths) else ian.deaths(*symbol.args)


def _shifted(symbol: Any, steps: list[Any]) -> Iterator[Any]:
    """The symbol with one age, time or term moved."""
    for step in steps:
        if isinstance(symbol, AppliedUndef):
            for at, index in enumerate(symbol.args):
                yield symbol.func(*symbol.args[:at], index + step, *symbol.args[at + 1 :])
        for name in ("age", "term", "time", "deferral"):
            if name in getattr(symbol, "fields", ()) and (old := getattr(symbol, name)) != oo:
                is_gone = old + step == 0 and name != "deferral"
                if not is_gone and (not (old + step).could_extract_minus_sign() or (old + step).is_Add):
                    yield symbol.changed(**{name: old + step})
        if isinstance(symbol, ian.Premium):
            yield ian.Premium(*(part.changed(age=part.age + step) for part in symbol.args))


def _symbols_in(content: Any) -> list[Any]:
    if isinstance(content, Notation | AppliedUndef) or content.is_Symbol:
        return [content]
    return sorted(content.atoms(Notation, AppliedUndef), key=sympy.default_sort_key)


def _other_symbol(node: Node, stock: _Stock) -> Iterator[Node]:
    for symbol in _symbols_in(node.content) if node.kind == "atom" else ():
        yield from (atom(node.content.xreplace({symbol: other})) for other in _kindred(symbol, stock))


def _nudged(node: Node) -> Iterator[Node]:
    return (atom(node.value + step) for step in (-1, 1) if node.value != oo)


def _off_by_one(node: Node, _: _Stock) -> Iterator[Node]:
    for symbol in _symbols_in(node.content) if node.kind == "atom" else ():
        yield from (atom(node.content.xreplace({symbol: other})) for other in _shifted(symbol, [1, -1]))
    if node.kind in ("sum", "prod", "int"):
        yield from (node.with_part(at, bound) for at in (2, 1) for bound in _nudged(node.parts[at]))
    elif node.kind == "pow":
        yield from (node.with_part(1, exponent) for exponent in _nudged(node.parts[1]) if exponent.value != 0)
    elif node.kind == "atom" and node.content.is_Symbol and node.content.name in _DURATIONS:
        yield from _nudged(node)
    elif node.kind == "atom" and node.content == ian.v:
        yield power(node, number("2"))


def _opposite(node: Node) -> Node:
    return node.parts[0] if node.kind == "neg" else negate(node)


def _other_sign(node: Node, _: _Stock) -> Iterator[Node]:
    if node.kind == "neg":
        yield node.parts[0]
    elif node.kind == "side" and node.parts[0].kind != "add":
        yield node.with_part(0, _opposite(node.parts[0]))
    elif node.kind == "add":
        yield from (node.with_part(at, _opposite(part)) for at, part in enumerate(node.parts) if at)
        yield add(*sorted(map(_opposite, node.parts), key=lambda part: part.kind == "neg"))
    elif node.kind == "pow" or node.content is sympy.exp:
        yield node.with_part(len(node.parts) - 1, _opposite(node.parts[-1]))
    elif node.kind == "div":
        yield from (divide(*node.parts[::-1]), multiply(*node.parts))
    elif node.kind == "mul":
        yield divide(multiply(*node.parts[:-1]), node.parts[-1])
    if node.kind == "add" and all(part.kind not in ("neg", "number") for part in node.parts):
        yield multiply(*node.parts)


def _other_index(node: Node, stock: _Stock) -> Iterator[Node]:
    steps = [way * letter for letter in stock.durations for way in (1, -1)]
    steps += [letter - 1 for letter in stock.durations]
    steps += [first - second for first in stock.durations for second in stock.durations if first != second]
    for symbol in _symbols_in(node.content) if node.kind == "atom" else ():
        yield from (atom(node.content.xreplace({symbol: other})) for other in _shifted(symbol, steps))
    if node.kind == "pow":
        exponent = node.parts[1].value
        others = (*(exponent + step for step in steps), 1 / exponent, 2 * exponent) if exponent != 0 else ()
        yield from (node.with_part(1, atom(other)) for other in others if other != 0)
        yield node.parts[0]
    elif node.kind == "atom" and node.content == ian.v:
        yield from (power(node, atom(letter)) for letter in stock.durations)
        yield atom(1 + ian.i)
    elif node.kind == "atom" and isinstance(
        node.content, ian.Insurance | ian.DiscountRate | ian.ForceOfInterest
    ):
        yield power(node, number("2"))
    elif node.kind == "number" and node.content.is_Integer and node.content < 30:
        yield from (other for other in _nudged(node) if other.value > 1 or (node.content < 2 and other.value))


def _factors(stock: _Stock) -> Iterator[Any]:
    yield from (ian.v, 1 + ian.i, ian.d, ian.i, ian.delta, *stock.durations, 2)
    yield from (ian.v**time for time in stock.durations)
    for age in stock.ages:
        yield from (ian.v**age, 1 / ian.l(age))
        yield from (ian.p(1, age), ian.q(1, age), ian.v * ian.p(1, age))
        for time in stock.durations:
            yield from (
                ian.p(time, age),
                ian.pure_endowment(age, time),
                ian.mu(age + time),
                ian.q(1, age + time),
            )


def _times(term: Node, factor: Any) -> Node:
    if term.kind == "neg":
        return negate(_times(term.parts[0], factor))
    parts = term.parts if term.kind == "mul" else () if term.value == 1 else (term,)
    follows = isinstance(factor, ian.ForceOfMortality | ian.Death)
    at = (
        len(parts)
        if follows
        else int(bool(parts) and (parts[0].kind == "number" or parts[0].value.as_base_exp()[0] == ian.v))
    )
    return multiply(*parts[:at], atom(factor), *parts[at:])


def _missing_factor(node: Node, stock: _Stock) -> Iterator[Node]:
    positions = (
        range(len(node.parts)) if node.kind == "add" else (0,) if node.kind in ("sum", "int", "side") else ()
    )
    for at in reversed(positions):
        yield from (node.with_part(at, _times(node.parts[at], factor)) for factor in _factors(stock))
        yield from (
            node.with_part(at, divide(node.parts[at], atom(times)))
            for times in stock.frequencies
            if node.parts[at].kind != "neg"
        )


def _extra_or_missing_part(node: Node, _: _Stock) -> Iterator[Node]:
    if node.kind in ("add", "mul"):
        join = add if node.kind == "add" else multiply
        for at, part in enumerate(node.parts):
            is_amount = node.kind == "mul" and part.kind == "number" and part.content % 100 == 0
            if not is_amount:
                yield join(*node.parts[:at], *node.parts[at + 1 :])
    elif node.kind == "div":
        yield node.parts[0]
        if node.parts[0].kind != "add":
            above, one = node.parts[0], number("1")
            yield from (
                node.with_part(0, other) for other in (add(above, negate(one)), add(one, negate(above)))
            )
    elif node.kind == "side":
        whole, one = node.parts[0], number("1")
        terms = whole.parts if whole.kind == "add" else (whole,)
        for other in (add(one, *terms), add(*terms, negate(one)), add(one, _opposite(whole))):
            yield node.with_part(0, other)


_SLIPS = (_other_symbol, _off_by_one, _other_sign, _other_index, _missing_factor, _extra_or_missing_part)


def _edited(node: Node, slip: Any, stock: _Stock) -> Iterator[Node]:
    yield from slip(node, stock)
    for at, part in enumerate(node.parts):
        yield from (node.with_part(at, other) for other in _edited(part, slip, stock))


def _throughout(side: Node, stock: _Stock) -> Iterator[Node]:
    """One symbol mistaken in the same way wherever it stands."""
    leaves = [node.content for node in side.walk() if node.kind == "atom"]
    for symbol in dict.fromkeys(leaf for leaf in leaves if leaves.count(leaf) > 1):
        for other in _kindred(symbol, stock):
            yield side.mapped(lambda leaf, old=symbol, new=other: atom(new) if leaf.content == old else leaf)  # type: ignore[misc]


def _exchanged(side: Node) -> Iterator[Node]:
    """Two symbols in each other's places, as p and q are in `v p + v q A`."""
    leaves = [node.content for node in side.walk() if node.kind == "atom" and node.content.args]
    for first, second in combinations(dict.fromkeys(leaves), 2):
        swap = {first: atom(second), second: atom(first)}
        yield side.mapped(lambda leaf, swap=swap: swap.get(leaf.content, leaf))  # type: ignore[misc]


def _candidates(left: Node, sign: str, right: Node) -> Iterator[Repair]:
    typed, stock = Repair(left, sign, right), _stock(left, right)
    yield from (replace(typed, sign=other) for other in _MIRRORED.get(sign, ()))
    if sign != "=":
        return
    # The left side is usually what the author set out to express, so it is the last to be doubted.
    for slips in (_SLIPS[:3], _SLIPS[3:]):
        for name, slip in product(("right", "left"), slips):
            for side in _edited(Node("side", (getattr(typed, name),)), slip, stock):
                yield replace(typed, **{name: side.parts[0]})  # type: ignore[arg-type]
    yield from (replace(typed, right=side) for side in (*_throughout(right, stock), *_exchanged(right)))


def near_misses(left: Node, sign: str, right: Node) -> Iterator[Repair]:
    """Each formula that is one slip away, the likeliest slips first, with the author's order kept."""
    if sum(1 for side in (left, right) for _ in side.walk()) > _MOST_NODES:
        return
    seen, free = (
        {(left.value, sign, right.value)},
        left.value.free_symbols | right.value.free_symbols | {ian.i},
    )
    for repair in _candidates(left, sign, right):
        try:
            with refusing():
                statement = (repair.left.value, repair.sign, repair.right.value)
        except Unreadable:
            continue
        if statement not in seen and statement[0].free_symbols | statement[2].free_symbols <= free:
            seen.add(statement)
            yield repair
