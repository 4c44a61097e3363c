"""Finds the equation that a `Formula` asks for, and restates it in the formula's parameters alone."""

import keyword
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import sympy
from sympy.core.function import AppliedUndef, FunctionClass

from derive.notation.operators import Apply, Dot, ForAll, Inverse, Notation, Transposed
from derive.notation.sorts import function, integer, matrix, real, sort_of, vector

__all__ = ["CompileError", "Parameters", "rank", "right_sides"]

_RESERVED = ("np", "primitives", "upper_gamma")
_RANKS = {"vector": 1, "matrix": 2, "definite": 2}


class CompileError(ValueError):
    """A `Formula` that cannot become a function."""


def _equations(statement: Any) -> Iterator[sympy.Eq]:
    if isinstance(statement, sympy.Eq):
        yield statement
    elif isinstance(statement, ForAll):
        yield from _equations(statement.claim)
    elif isinstance(statement, sympy.And):
        for part in statement.args:
            yield from _equations(part)


def right_sides(statement: Any, of: Any) -> list[sympy.Expr]:
    """What the statement says that each of the left-hand sides `of` equals."""
    equations = list(_equations(statement))
    sides = []
    for wanted in of if isinstance(of, tuple | list) else [of]:
        matches = [equation for equation in equations if wanted is None or equation.lhs == wanted]
        if len(matches) != 1:
            stated = ", ".join(str(equation.lhs) for equation in equations) or "nothing"
            raise CompileError(f"`of={wanted}` must pick one equation; the statement has them for {stated}")
        sides.append(matches[0].rhs)
    return sides


def rank(expression: Any) -> int:
    """0 for a number, 1 for a vector, 2 for a matrix."""
    if isinstance(expression, sympy.Symbol | AppliedUndef):
        return _RANKS.get(sort_of(expression).kind, 0)
    if isinstance(expression, Notation):
        return rank(expression.definition())
    for kind, known in ((Dot, 0), (Apply, 1), (Inverse, 2), (Transposed, 2)):
        if isinstance(expression, kind):
            return known
    return max(map(rank, expression.args), default=0)


@dataclass(frozen=True)
class _Series:
    """A parameter that holds `pattern` for each value of `indices`."""

    indices: tuple[sympy.Symbol, ...]
    pattern: Any
    stand_in: Any

    def match(self, expression: Any) -> tuple[Any, ...] | None:
        """The indices at which the pattern is this expression: k + 1 for `l(x + k)` and `l(x + k + 1)`."""
        if expression == self.pattern:
            return self.indices
        if not (isinstance(expression, sympy.Function) and expression.func == self.pattern.func):
            return None
        found = {}
        for wanted, actual in zip(self.pattern.args, expression.args, strict=False):
            for index in wanted.free_symbols & set(self.indices):
                if (slope := wanted.diff(index)).is_Number and slope != 0:
                    found[index] = (actual - wanted.xreplace({index: 0})) / slope
        if len(found) == len(self.indices) and self.pattern.xreplace(found) == expression:
            return tuple(found[index] for index in self.indices)
        return None


class Parameters:
    """A formula's inputs. Each is a value, or a series that the formula indexes.

    A series is given as an abstract function, as `Lambda(k, term)`, or as a term in the index of a sum.
    """

    def __init__(self, inputs: Mapping[str, Any], sides: list[sympy.Expr]) -> None:
        self.annotations: dict[str, str] = {}
        self._values: dict[Any, sympy.Symbol] = {}
        self._series: list[_Series] = []
        self._kept: tuple[type, ...] = ()
        indices = {index for side in sides for index in _indices(side)}
        indices -= {symbol for side in sides for symbol in side.free_symbols}
        for name, meaning in inputs.items():
            if not name.isidentifier() or keyword.iskeyword(name) or name in _RESERVED:
                raise CompileError(f"{name!r} cannot be a parameter's name")
            self._declare(name, _as_lambda(meaning, sides, indices))

    def _declare(self, name: str, meaning: Any) -> None:
        if isinstance(meaning, sympy.Lambda):
            kinds: Any = ("real", "vector", "matrix")
            stand_in = function(name, kinds[rank(meaning.expr)])
            self._series.append(_Series(tuple(meaning.variables), meaning.expr, stand_in))
            self.annotations[name] = "Series"
            return
        if meaning in self._values:
            raise CompileError(f"{name} and {self._values[meaning]} both stand for {meaning}")
        sorts: Any = (integer if meaning.is_integer else real, vector, matrix)
        self._values[meaning] = sorts[rank(meaning)](name)
        self.annotations[name] = ("Scalars", "Vectors", "Matrices")[rank(meaning)]

    def restate(self, expression: Any, keep: tuple[type, ...] = ()) -> Any:
        """The expression in the parameters, with all notation unfolded but that of the types `keep`."""
        self._kept = keep
        return self._restate(expression, {})

    def _restate(self, node: Any, bound: dict[Any, sympy.Symbol]) -> Any:
        if node in bound:
            return bound[node]
        if node in self._values and not node.free_symbols & bound.keys():
            return self._values[node]
        for series in self._series:
            captured = (series.pattern.free_symbols - set(series.indices)) & bound.keys()
            if not captured and (where := series.match(node)) is not None:
                return series.stand_in(*(self._restate(index, bound) for index in where))
        if isinstance(node, Notation) and not isinstance(node, self._kept):
            return self._restate(node.definition(), bound)
        if isinstance(node, sympy.Sum | sympy.Product):
            return self._restate_range(node, bound)
        if isinstance(node, sympy.Symbol | AppliedUndef):
            raise CompileError(f"{node} is not among the inputs")
        if isinstance(node, sympy.Integral | sympy.Derivative | sympy.Limit):
            raise CompileError(f"{node} has no closed form here; make it an input, or prove one")
        if (
            isinstance(node, sympy.Add | sympy.Mul)
            and (grouped := self._restate_part(node, bound)) is not None
        ):
            return grouped
        return node.func(*(self._restate(argument, bound) for argument in node.args)) if node.args else node

    def _restate_part(self, node: Any, bound: dict[Any, sympy.Symbol]) -> Any:
        """Find an input such as `1 + i` or `a*b` among the terms or factors of a longer sum or product."""
        for meaning, symbol in self._values.items():
            is_part = meaning.func == node.func and set(meaning.args) < set(node.args)
            if is_part and not meaning.free_symbols & bound.keys():
                rest = node.func(*(argument for argument in node.args if argument not in meaning.args))
                return node.func(symbol, self._restate(rest, bound))
        return None

    def _restate_range(self, node: Any, bound: dict[Any, sympy.Symbol]) -> Any:
        *inner, (index, low, high) = node.limits
        if low.is_infinite or high.is_infinite:
            raise CompileError(f"{node} is infinite; make it an input, or prove a closed form")
        name = index.name if index.name.isidentifier() and not keyword.iskeyword(index.name) else "k"
        while name in self.annotations or name in map(str, bound.values()) or name == "l":
            name += "_"
        fresh = integer(name)
        body = self._restate(
            node.func(node.function, *inner) if inner else node.function, bound | {index: fresh}
        )
        return node.func(body, (fresh, self._restate(low, bound), self._restate(high, bound)))


def _indices(expression: Any) -> Iterator[sympy.Symbol]:
    if isinstance(expression, sympy.Sum | sympy.Product):
        yield from expression.variables
    for part in [expression.definition()] if isinstance(expression, Notation) else expression.args:
        yield from _indices(part)


def _as_lambda(meaning: Any, sides: list[sympy.Expr], indices: set[sympy.Symbol]) -> Any:
    """The three ways to give a series, as one."""
    if isinstance(meaning, FunctionClass):
        counts = {len(use.args) for side in sides for use in side.atoms(meaning)}
        count = len(getattr(meaning, "parameters", ())) or max(counts, default=1)
        variables = tuple(sympy.Dummy(integer=True) for _ in range(count))
        return sympy.Lambda(variables, meaning(*variables))
    if not isinstance(meaning, sympy.Basic):
        raise CompileError(f"an input stands for a symbol or an expression, not {meaning!r}")
    running = sorted(meaning.free_symbols & indices, key=str)
    return sympy.Lambda(tuple(running), meaning) if running and not meaning.is_Symbol else meaning
