"""From SymPy to terms. This fixes what each SymPy object means; anything not listed is refused."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from derive.notation import operators
from derive.notation.sorts import Sort, integer, real, sort_of
from proofs.kernel.terms import (
    FALSE,
    INF,
    ONE,
    TRUE,
    ZERO,
    Refused,
    Term,
    Variable,
    bind,
    make,
    negate,
    number,
    put,
    symbol,
)

_PLAIN = {
    sympy.Add: "add",
    sympy.Mul: "mul",
    sympy.Pow: "pow",
    sympy.exp: "exp",
    sympy.log: "log",
    sympy.And: "and",
    sympy.Or: "or",
    sympy.Implies: "implies",
    sympy.Eq: "eq",
    sympy.Ne: "ne",
    sympy.Lt: "lt",
    sympy.Le: "le",
    operators.Dot: "dot",
    operators.Apply: "apply",
    operators.Inverse: "inverse",
    operators.Transposed: "transposed",
    operators.Expectation: "mean",
}
_RANGES = {sympy.Sum: "sum", sympy.Product: "product", sympy.Integral: "integral"}
_CONSTANTS = {sympy.true: TRUE, sympy.false: FALSE, sympy.oo: INF, sympy.E: make("exp", ONE)}


def variable_of(item: Any) -> Variable:
    """The variable for a SymPy symbol or abstract function."""
    declared = item.assumptions0 if isinstance(item, sympy.Symbol) else getattr(item, "_kwargs", {})
    plain = (integer if sort_of(item).kind == "integer" else real)("plain").assumptions0
    if any(
        name not in (*plain, "sort", "template") or value != plain.get(name, value)
        for name, value in declared.items()
    ):
        raise Refused(
            f"{item} carries SymPy assumptions; make it with real() or integer(), and put its sign in `given`"
        )
    return Variable(item.name, sort_of(item), item)


@lru_cache(maxsize=None, typed=True)
def read(item: Any) -> Term:
    if not isinstance(item, sympy.Basic):
        raise Refused(f"{item!r} is not a formula")
    kind, args = type(item), item.args
    if item.is_Rational or item.is_Float:
        exact = operators.exactly(item)
        return number(Fraction(exact.p, exact.q))
    if item in _CONSTANTS:
        return _CONSTANTS[item]
    if isinstance(item, sympy.Symbol | AppliedUndef):
        return make(
            "var", *map(read, args), data=variable_of(item.func if isinstance(item, AppliedUndef) else item)
        )
    if kind is sympy.log and len(args) == 2:
        return make("log", read(args[0])) / make("log", read(args[1]))
    if kind in _PLAIN:
        return make(_PLAIN[kind], *map(read, args))
    if kind in (sympy.Gt, sympy.Ge):
        return make("lt" if kind is sympy.Gt else "le", read(args[1]), read(args[0]))
    if kind is sympy.Not:
        return negate(read(args[0]))
    if isinstance(item, operators.Notation):
        try:
            meaning = item.definition()
        except ValueError as error:
            raise Refused(str(error)) from None
        return make("named", read(meaning), *map(read, args), data=kind)
    if kind is operators.Assumption:
        return read(item.claim)
    if kind is operators.Slope and isinstance(args[0], AppliedUndef) and len(args[0].args) == 1:
        return make("slope", read(args[0].args[0]), data=variable_of(args[0].func))
    return _read_binder(item, kind) or _read_derived(item, kind)


def _read_binder(item: Any, kind: type) -> Term | None:
    args = item.args
    if kind in _RANGES and all(len(limit) == 3 for limit in item.limits):
        term = read(item.function)
        for index, low, high in item.limits:
            term = bind(_RANGES[kind], variable_of(index), term, read(low), read(high))
        return term
    if kind is operators.ItoIntegral:
        return bind("ito", variable_of(args[1]), read(args[0]), read(args[2]), read(args[3]))
    if kind is sympy.Derivative and all(
        by.is_Symbol and count.is_Integer for by, count in item.variable_count
    ):
        term = read(item.expr)
        for by in item.variables:
            term = bind("derivative", variable_of(by), term, read(by))
        return term
    if kind is sympy.Subs:
        if len(item.variables) > 1 or not item.variables[0].is_Symbol:  # SymPy calls unlike ones equal
            raise Refused("write one Subs for each symbol")
        return put(read(item.expr), variable_of(item.variables[0]), read(item.point[0]))
    if kind is sympy.Limit and args[2] == sympy.oo:
        return bind("limit", variable_of(args[1]), read(args[0]))
    if kind is operators.Tail:
        return bind("tail", variable_of(item.variable), read(item.expression), read(item.ratio))
    if kind is operators.ForAll:
        term = make("implies", read(item.condition), read(item.claim))
        for variable in reversed(item.variables):
            term = bind("forall", variable_of(variable), term)
        return term
    return None


def _factorial(count: Term) -> Term:
    factor = Variable("factor", Sort("integer"))
    return bind("product", factor, symbol(factor), ONE, count)


def _read_derived(item: Any, kind: type) -> Term:
    if kind is sympy.Piecewise:
        term = ONE / ZERO  # undefined where no branch applies
        for value, condition in reversed(item.args):
            term = read(value) if condition is sympy.true else make("if", read(condition), read(value), term)
        return term
    if kind not in (sympy.Abs, sympy.Min, sympy.Max, sympy.factorial, sympy.binomial):
        raise Refused(f"the kernel has no meaning for {kind.__name__}")
    term, *others = map(read, item.args)
    if kind is sympy.factorial:
        return _factorial(term)
    if kind is sympy.binomial:
        return _factorial(term) / (_factorial(others[0]) * _factorial(term - others[0]))
    for other in others or [-term]:
        term = make("if", make("le", term, other), *((term, other) if kind is sympy.Min else (other, term)))
    return term
