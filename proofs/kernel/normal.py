"""The ring normal form. For a term that is defined in the context, it gives a polynomial of equal value."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import prod
from typing import TYPE_CHECKING

from flint import fmpz

from proofs.kernel.calculus import derivative_at
from proofs.kernel.polynomials import Poly, expand, fraction
from proofs.kernel.terms import (
    INF,
    RANGES,
    ZERO,
    Refused,
    Term,
    bind,
    body_at,
    is_whole,
    make,
    negate,
    number,
    symbol,
)

if TYPE_CHECKING:
    from proofs.kernel.context import Context

LONGEST_WRITTEN_OUT = 150
_ONE = Poly.constant(1)


def normal_form(context: "Context", term: Term) -> Poly:
    normal, op, args = context.normal, term.op, term.args
    if op == "num":
        return Poly.constant(term.data)
    if op == "named":
        return normal(args[0])
    if op in ("add", "mul"):
        return Poly.total(map(normal, args)) if op == "add" else prod(map(normal, args), start=_ONE)
    if op in ("var", "slope"):
        return _atom(context, make(op, *map(context.canonical, args), data=term.data))
    if op == "pow":
        return _power(context, normal(args[0]), normal(args[1]).reduced())
    if op in ("exp", "log"):
        return (_exp if op == "exp" else _log)(context, normal(args[0]))
    if op == "if":
        return _choice(context, *args)
    if op == "apply":
        matrix = _matrix(context, args[0])
        return Poly.total(
            scale * _atom(context, _applied(matrix, u)) for scale, u in _vectors(normal(args[1]))
        )
    if op == "dot":
        left, right = (_vectors(normal(arg)) for arg in args)
        return Poly.total(a * b * _atom(context, _dot(u, w)) for a, u in left for b, w in right)
    if op == "mean":
        parts = separate(normal(args[0]), lambda atom: atom.random)
        return Poly.total(c * (_atom(context, make("mean", m)) if m.random else _ONE) for c, m in parts)
    if op in RANGES:
        return _range(context, term)
    if op == "derivative":
        with suppress(Refused):  # a rule may have shown that it exists where calculus gives no formula
            if context.is_defined(formula := derivative_at(context, term)):
                return normal(formula)
    if op in ("derivative", "limit"):
        return _atom(context, term)
    raise Refused(f"{op} is not a number or a vector")


def separate(poly: Poly, chosen: Callable[[Term], bool]) -> list[tuple[Poly, Term]]:
    """The polynomial as a sum of (coefficient without chosen atoms) x (product of chosen atoms)."""
    groups: dict[Term, list[Poly]] = {}
    for monomial, coefficient in poly.terms.items():
        inside = Poly.product(1, {atom: e for atom, e in monomial if chosen(atom)}).term()
        groups.setdefault(inside, []).append(
            Poly.product(coefficient, {a: e for a, e in monomial if not chosen(a)})
        )
    return [(Poly.total(groups[inside]), inside) for inside in sorted(groups, key=lambda term: term.key)]


def _atom(context: "Context", atom: Term) -> Poly:
    return context.normal(context.rewrites[atom]) if atom in context.rewrites else expand(atom)


def _is(context: "Context", relation: str, poly: Poly) -> bool:
    return context.holds(make(relation, ZERO, poly.term()))


def _power(context: "Context", base: Poly, exponent: Poly) -> Poly:
    literal = exponent.value()
    if literal is not None and literal.denominator == 1:
        return base ** int(literal)
    if _is(context, "lt", base):
        return _exp(context, exponent * _log(context, base))
    if base.is_zero() and _is(context, "lt", exponent):
        return base
    if literal is not None:
        return Poly.product(1, {base.reduced().as_atom(): literal})
    if base.is_zero() or not is_whole(exponent.term()):
        return _atom(context, base.reduced().term() ** exponent.term())
    coefficient, powers = base.factors()
    if any(e.denominator > 1 for e in powers.values()):
        return _atom(context, base.reduced().term() ** exponent.term())
    factors = [(Poly.constant(abs(fraction(coefficient))), 1), (-_ONE, int(coefficient < 0))]
    factors += [(expand(atom), int(e)) for atom, e in powers.items()]
    return prod((_whole_power(context, factor, exponent) ** e for factor, e in factors if e), start=_ONE)


def _whole_power(context: "Context", base: Poly, exponent: Poly) -> Poly:
    if _is(context, "lt", base):
        return _exp(context, exponent * _log(context, base))
    if base.value() != -1 and _is(context, "lt", -base):
        return _whole_power(context, -_ONE, exponent) * _whole_power(context, -base, exponent)
    parts = [(int(c), Poly({monomial: c / c})) for monomial, c in exponent.terms.items()]
    if _is(context, "ne", base):
        raised = ((base if m.value() else _atom(context, base.term() ** m.term())) ** c for c, m in parts)
        return prod(raised, start=_ONE)
    # The base may be 0, so a factor comes off only while the exponent left behind is not negative.
    constant = sum(c for c, m in parts if m.value())
    for count in range(constant + 2, max(constant - 3, 0), -1):
        if _is(context, "le", rest := exponent - Poly.constant(count)):
            return base**count * _atom(context, base.term() ** rest.term())
    return _atom(context, base.term() ** exponent.term())


def _exp(context: "Context", exponent: Poly) -> Poly:
    lowest = exponent.reduced()
    result = _ONE
    for monomial, coefficient in (exponent if lowest.cleared()[1] else lowest).terms.items():
        unit, power = Poly({monomial: coefficient / coefficient}).term(), fraction(coefficient)
        positive = context.normal(unit.args[0]) if unit.op == "log" else _atom(context, make("exp", unit))
        result *= (
            positive ** int(power) if power.denominator == 1 else Poly.product(1, {positive.as_atom(): power})
        )
    return result


def _log(context: "Context", positive: Poly) -> Poly:
    coefficient, powers = positive.factors()
    if not coefficient:
        raise Refused("the logarithm of zero")
    logs = []
    for whole, sign in ((abs(coefficient.p), 1), (coefficient.q, -1)):
        for prime, count in fmpz(whole).factor() if whole < 2**64 else [(whole, 1)]:
            logs.append(Poly.constant(sign * int(count)) * _atom(context, make("log", number(int(prime)))))
    for atom, e in powers.items():
        factor = next((side for side in (expand(atom), -expand(atom)) if _is(context, "lt", side)), None)
        if factor is None:
            return _atom(context, make("log", positive.reduced().term()))
        log = context.normal(atom.args[0]) if atom.op == "exp" else _atom(context, make("log", factor.term()))
        logs.append(Poly.constant(Fraction(e)) * log)
    return Poly.total(logs)


def _choice(context: "Context", condition: Term, first: Term, second: Term) -> Poly:
    if context.holds(condition):
        return context.normal(first)
    if context.holds(negate(condition)):
        return context.normal(second)
    if (
        condition.op == "le"
    ):  # when the sides can only tie, and the branches agree on a tie, as in min and max
        gap, sides = context.normal(condition.args[1] - condition.args[0]), set(condition.args)
        if sides == {first, second} and _is(context, "le", -gap):
            return context.normal(second)
    branches = (
        context.assume(condition).canonical(first),
        context.assume(negate(condition)).canonical(second),
    )
    return _atom(context, make("if", _canonical_condition(context, condition), *branches))


def _canonical_condition(context: "Context", condition: Term) -> Term:
    if condition.op in ("and", "or"):
        return make(condition.op, *(_canonical_condition(context, part) for part in condition.args))
    return (
        condition
        if condition.op == "implies"
        else make(condition.op, *map(context.canonical, condition.args))
    )


def _range(context: "Context", term: Term) -> Poly:
    low, high = (end if end is INF else context.canonical(end) for end in term.args[1:])
    length = None if high is INF else context.normal(high - low).value()
    if term.op in ("sum", "product") and length is not None and length < LONGEST_WRITTEN_OUT:
        values = [context.normal(body_at(term, low + step)) for step in range(int(length) + 1)]
        return Poly.total(values) if term.op == "sum" else prod(values, start=_ONE)
    inner, variable = context.enter(term)
    body = ZERO if length == 0 else inner.canonical(body_at(term, symbol(variable)))
    if term.op == "product" and variable not in body.free and context.is_defined(body):
        return context.normal(body ** (high - low + 1))
    if body is ZERO and term.op != "product":
        return Poly({})
    return _atom(context, bind(term.op, variable, body, low, high))


def _vectors(poly: Poly) -> list[tuple[Poly, Term]]:
    return separate(poly, lambda atom: atom.kind == "vector")


def _matrix(context: "Context", term: Term) -> Term:
    if term.op == "var":
        return make("var", *map(context.canonical, term.args), data=term.data)
    inner = _matrix(context, term.args[0])
    return inner if term.op == "named" else _flipped(term.op, inner)


def _flipped(op: str, matrix: Term) -> Term:
    if op == "transposed" and matrix.kind == "definite":
        return matrix
    return matrix.args[0] if matrix.op == op else make(op, matrix)


def _applied(matrix: Term, vector: Term) -> Term:
    if vector.op == "apply" and matrix.kind == "definite" and vector.args[0] is _flipped("inverse", matrix):
        return vector.args[1]
    return make("apply", matrix, vector)


def _dot(first: Term, second: Term) -> Term:
    def matrices_on_right(left: Term, right: Term) -> Term:
        while left.op == "apply":
            left, right = left.args[1], _applied(_flipped("transposed", left.args[0]), right)
        return make("dot", left, right)

    forms = matrices_on_right(first, second), matrices_on_right(second, first)
    return min(forms, key=lambda form: (not form.args[0].random, form.key))
