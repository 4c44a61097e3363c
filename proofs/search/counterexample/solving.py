"""Making one relation an exact equality, by turning one part of a model. The caller checks the result."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations, islice
from typing import Any

from flint import fmpq, fmpq_mat

from derive.notation.sorts import sort_of
from proofs.evaluation import forms, linear, numbers
from proofs.evaluation.forms import Coin, Value, Variable
from proofs.evaluation.linear import Array
from proofs.evaluation.model import Curve, Model, Table
from proofs.evaluation.numbers import ZERO, Undecided, Undefined
from proofs.evaluation.truth import Comparison, Judge
from proofs.search.counterexample.draws import PINS, is_plain

MOST_BITS = 120  # solutions built on solutions would otherwise grow without end


@dataclass(frozen=True)
class Knob:
    """One part of an item's meaning. `turned` gives the meaning with that part changed."""

    item: Any
    now: Value
    turned: Callable[[Value], Any]
    kind: str = "real"


def knobs(model: Model, item: Any, asked: list[tuple[Value, ...]]) -> Iterator[Knob]:
    meaning, sort = model.values[item], sort_of(item)
    if isinstance(meaning, Table):
        yield from _table_knobs(item, meaning)
    elif isinstance(meaning, Curve):
        yield from _curve_knobs(item, meaning, asked)
    else:
        mean = linear.like(
            meaning, (forms.terms_of(part).get(forms.CONSTANT, ZERO) for part in linear.entries(meaning))
        )
        yield Knob(item, mean, lambda new: meaning - mean + new, sort.kind)
        if sort.random:
            yield Knob(item, fmpq(1), lambda scale: mean + (meaning - mean) * scale)


def _table_knobs(item: Any, table: Table) -> Iterator[Knob]:
    def with_entry(index: int) -> Callable[[Value], Table]:
        return lambda new: replace(
            table, lives=(*table.lives[:index], new, *table.lives[index + 1 :]), used=set()
        )

    for index in range(min(len(table.lives) - (table.ratio == 0), 8)):
        yield Knob(item, table.lives[index], with_entry(index))
    yield Knob(
        item, fmpq(1), lambda scale: replace(table, lives=tuple(n * scale for n in table.lives), used=set())
    )
    if table.ratio != 0:
        yield Knob(item, table.ratio, lambda new: replace(table, ratio=new, used=set()))


def _curve_knobs(item: Any, curve: Curve, asked: list[tuple[Value, ...]]) -> Iterator[Knob]:
    def with_pin(place: int) -> Callable[[Value], Curve]:
        return lambda new: replace(curve, pins={**curve.pins, place: new})

    sort = sort_of(item)
    places = [int(place.p) for place in map(curve.place, asked) if numbers.is_whole(place)]
    pinned = [] if sort.continuous else sorted(set(places), reverse=True)[:4]
    for place in (place for place in pinned if place in PINS):
        yield Knob(item, curve.mean(fmpq(place)), with_pin(place), sort.kind)
    yield Knob(item, curve.level, lambda new: replace(curve, level=new, slope=ZERO, size=ZERO), sort.kind)
    for place in (place for place in pinned if place not in PINS):
        yield Knob(item, curve.mean(fmpq(place)), with_pin(place), sort.kind)
    if curve.size != 0 or curve.slope != 0:
        yield Knob(item, curve.level, lambda new: replace(curve, level=new), sort.kind)
    if curve.noise and sort.kind != "integer":
        yield Knob(item, fmpq(1), lambda scale: replace(curve, noise=tuple(n * scale for n in curve.noise)))


class Residual:
    """The coefficients of left side less right side, with any quantified vectors left arbitrary."""

    def __init__(self, failed: Comparison) -> None:
        self.relation = failed.relation
        self.bound = {
            name: Array(Variable().form() for _ in value) if sort_of(name).kind == "vector" else value
            for name, value in failed.bound.items()
        }
        self.asked: dict[Any, list[tuple[Value, ...]]] = {}
        self._coins: dict[Any, Coin] = {}

    def __call__(self, model: Model) -> dict[Any, fmpq]:
        judge = Judge(model, self._coins)
        gap = judge.value(self.relation.lhs, self.bound) - judge.value(self.relation.rhs, self.bound)
        self.asked = self.asked or judge.asked
        found = {
            (place, monomial): number
            for place, entry in enumerate(linear.entries(gap))
            for monomial, number in forms.terms_of(entry).items()
        }
        if any(type(number) is not fmpq for number in found.values()):
            raise Undecided("an inexact equation cannot be solved exactly")
        return {key: number for key, number in found.items() if number != 0}


def solutions(model: Model, residual: Residual, knob: Knob) -> Iterator[Value]:
    """Settings of the knob at which the residual is exactly zero."""

    def at(setting: Value) -> dict[Any, fmpq]:
        return residual(model.changed(knob.item, knob.turned(setting)))

    for guess in (_linear, _fractional) if not isinstance(knob.now, Array) else (_linear,):
        try:
            for setting in guess(at, knob):
                if _is_allowed(knob, setting) and not at(setting):
                    yield setting
                    return
        except (Undecided, Undefined, ZeroDivisionError):
            continue


def _is_allowed(knob: Knob, setting: Value) -> bool:
    if any(entry.height_bits() > MOST_BITS for entry in linear.entries(setting)):
        return False
    if knob.kind == "definite":
        return linear.is_definite(setting)
    if isinstance(table := knob.turned(setting), Table):
        return table.is_valid() and table.ratio < 1
    return knob.kind != "integer" or numbers.is_whole(setting)


def _directions(knob: Knob) -> list[Value]:
    count = len(linear.entries(knob.now))
    units = [linear.like(knob.now, (fmpq(place == one) for place in range(count))) for one in range(count)]
    if knob.kind != "definite":
        return units
    size = len(knob.now)
    return [unit + linear.transposed(unit) for one, unit in enumerate(units) if one // size <= one % size]


def _linear(at: Callable[[Value], dict[Any, fmpq]], knob: Knob) -> Iterator[Value]:
    here, directions = at(knob.now), _directions(knob)
    moved = [at(knob.now + direction) for direction in directions]
    rows = [
        [*(there.get(key, ZERO) - here.get(key, ZERO) for there in moved), -here.get(key, ZERO)]
        for key in set(here).union(*moved)
    ]
    setting = knob.now
    for row in fmpq_mat(rows).rref()[0].tolist() if rows else ():
        pivot = next((place for place, number in enumerate(row) if number != 0), None)
        if pivot == len(directions):
            return
        if pivot is not None:
            setting = setting + directions[pivot] * row[-1]
    yield setting


def _fractional(at: Callable[[Value], dict[Any, fmpq]], knob: Knob) -> Iterator[Value]:
    """Fit (u - root) / (a u + b) through three settings, where u is the setting and then its square."""
    scale = knob.now if knob.now != 0 else fmpq(1)
    settings = [scale, scale * fmpq(9, 10), scale * fmpq(4, 5)]
    residuals = [at(setting) for setting in settings]
    if any(len(residual) != 1 for residual in residuals):
        return
    gaps = [next(iter(residual.values())) for residual in residuals]
    for degree in (1, 2):
        places = [setting**degree for setting in settings]
        system = fmpq_mat([[1, gap * place, gap] for gap, place in zip(gaps, places, strict=True)])
        if system.det() != 0:
            root = system.solve(fmpq_mat([[place] for place in places]))[0, 0]
            if degree == 1 or (root >= 0 and type(root := numbers.power(root, fmpq(1, 2))) is fmpq):
                yield root


def boundary(model: Model, failed: Comparison, symbol: Any) -> fmpq | None:
    """Roughly where an inequality turns, as a plain symbol varies."""
    if not is_plain(symbol):
        return None
    gaps = []
    try:
        for step in (0, 1):
            judge = Judge(model.changed(symbol, model.values[symbol] + step))
            gaps.append(
                judge.value(failed.relation.lhs, failed.bound)
                - judge.value(failed.relation.rhs, failed.bound)
            )
    except (Undecided, Undefined):
        return None
    if any(type(gap) is not fmpq for gap in gaps) or gaps[0] == gaps[1]:
        return None
    return model.values[symbol] - gaps[0] / (gaps[1] - gaps[0])


def joint_solution(model: Model, equations: list[Any], symbols: list[Any]) -> dict[Any, Value] | None:
    """Values of as many symbols as there are equations that meet them all, if they are linear in those."""
    residuals = [Residual(Comparison(equation, {}, ZERO, ZERO)) for equation in equations]
    for chosen in islice(combinations(symbols, len(equations)), 6):

        def at(setting: Value, chosen: tuple[Any, ...] = chosen) -> dict[Any, fmpq]:
            changed = replace(model, values=model.values | dict(zip(chosen, setting, strict=True)))
            return {(row, key): gap for row, of in enumerate(residuals) for key, gap in of(changed).items()}

        knob = Knob(None, Array(model.values[symbol] for symbol in chosen), lambda setting: setting)
        with suppress(Undecided, Undefined):
            for setting in _linear(at, knob):
                if _is_allowed(knob, setting) and not at(setting):
                    return dict(zip(chosen, setting, strict=True))
    return None
