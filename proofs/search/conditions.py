"""Turning a side condition that does not follow into a hypothesis that the reader can see."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

import sympy

from derive.notation import ForAll, converges, i, l, no_last_age, operators
from proofs.kernel.context import Context
from proofs.kernel.definedness import SideCondition
from proofs.kernel.reading import read
from proofs.kernel.terms import (
    FALSE,
    INF,
    Refused,
    Term,
    Variable,
    body_at,
    make,
    negate,
    subterms,
    symbol,
)

_SURVIVORS = read(l(sympy.S.Zero)).data
_PLAIN = {
    "add": sympy.Add,
    "mul": sympy.Mul,
    "pow": sympy.Pow,
    "exp": sympy.exp,
    "log": sympy.log,
    "and": sympy.And,
    "or": sympy.Or,
    "implies": sympy.Implies,
    "eq": sympy.Eq,
    "ne": sympy.Ne,
    "lt": lambda small, large: large > small,
    "le": lambda small, large: large >= small,
    "if": lambda condition, first, second: sympy.Piecewise((first, condition), (second, True)),
    "inf": lambda: sympy.oo,
    "dot": operators.Dot,
    "apply": operators.Apply,
    "inverse": operators.Inverse,
    "transposed": operators.Transposed,
    "mean": operators.Expectation,
}
_BINDERS: dict[str, Callable[..., Any]] = {
    "sum": lambda body, index, *ends: sympy.Sum(body, (index, *ends)),
    "product": lambda body, index, *ends: sympy.Product(body, (index, *ends)),
    "integral": lambda body, index, *ends: sympy.Integral(body, (index, *ends)),
    "derivative": lambda body, index, point: sympy.Subs(sympy.Derivative(body, index), index, point),
    "limit": lambda body, index: sympy.Limit(body, index, sympy.oo),
    "forall": lambda body, index: ForAll(index, True, body),
    "ito": operators.ItoIntegral,
    "tail": operators.Tail,
}


def _symbol(variable: Variable) -> Any:
    if variable.origin is not None:
        return variable.origin
    whole = variable.sort.kind == "integer"
    return sympy.Symbol(f"{'k' if whole else 't'}_{variable.name[1:]}", integer=whole or None, real=True)


def written(term: Term) -> Any:
    """A term as SymPy, for the reader."""
    if term.op == "num":
        return sympy.Rational(term.data.numerator, term.data.denominator)
    if term.op in _BINDERS:
        index = Variable(f"#{term.size}", term.data)
        return _BINDERS[term.op](
            written(body_at(term, symbol(index))), _symbol(index), *map(written, term.args[1:])
        )
    if term.op == "named":
        return term.data(*map(written, term.args[1:]))
    args = [written(arg) for arg in term.args]
    if term.op in ("var", "slope"):
        applied = _symbol(term.data)(*args) if args else _symbol(term.data)
        return operators.Slope(applied) if term.op == "slope" else applied
    return _PLAIN[term.op](*args)


def _with_rates(claims: list[Term]) -> Iterator[tuple[Term, Any]]:
    """Each standard symbol in the claims that has a rate, and that rate."""
    for claim in claims:
        for part in subterms(claim):
            if part.op == "named" and "rate" in getattr(part.data, "fields", ()) and not part.args[-1].loose:
                yield part, written(part.args[-1])


def rates_above_minus_one(claims: list[Term]) -> list[Any]:
    conditions = dict.fromkeys(rate > -1 for _, rate in _with_rates(claims))
    return [condition for condition in conditions if condition is not sympy.true]


def speaks_of_lives(claim: Term) -> bool:
    return _SURVIVORS in claim.free


def is_infinite(claim: Term) -> bool:
    return any(part is INF or part.op == "limit" for part in subterms(claim))


def _convergence(term: Term) -> list[Any]:
    """Hypotheses that may make an infinite range converge, the weakest first."""
    rates = list(dict.fromkeys(rate for _, rate in _with_rates([term])))
    rates = rates or ([i] if read(i).data in term.free else [])
    positive = [rate > 0 for rate in rates]
    if not speaks_of_lives(term):
        return positive
    return [converges(rate) for rate in (*rates, *((1 + rate) ** 2 - 1 for rate in rates), 0)] + positive


def remedies(
    failure: SideCondition, visible: frozenset[Variable], defines: Callable[[Context, Term], bool]
) -> list[Any]:
    """Hypotheses that give the term a value: standard ones if they serve, or else the condition itself."""
    context, term, condition = failure.context, failure.term, failure.condition
    if condition is None:
        candidates = _convergence(term) if is_infinite(term) else []
        candidates += [no_last_age] if speaks_of_lives(term) else []
    else:
        parts = [
            part
            for part in subterms(condition)
            if part.op == "var" and not part.loose and part.free <= visible
        ]
        candidates = [written(part) > 0 for part in parts if part.data == _SURVIVORS][:2]
        candidates += [no_last_age] if speaks_of_lives(condition) else []
        for least in (0, 1):
            candidates += [
                written(part) >= least for part in parts if not part.args and part.data.sort.kind == "integer"
            ]
        candidates += [i > -1] if read(i).data in condition.free else []
    candidates = [
        candidate
        for candidate in candidates
        if candidate is not sympy.true and read(candidate) not in context.facts
    ]
    is_vacuous = context.holds(FALSE, thorough=True)  # as inside an empty sum
    for chosen in (group for size in (1, 2) for group in combinations(candidates, size)):
        with suppress(Refused):
            trial = context
            for candidate in chosen:
                trial = trial.with_fact(read(candidate))
            if (is_vacuous or not trial.holds(FALSE, thorough=True)) and defines(trial, term):
                return list(chosen)
    if condition is None:
        return []
    guards = [guard for guard in context.assumptions if not guard.free <= visible]
    local = sorted(condition.free.union(*(guard.free for guard in guards)) - visible, key=str)
    if condition.free <= visible:
        pins = condition.op == "le" and context.with_fact(condition).holds(make("eq", *condition.args))
        return [] if pins or context.holds(negate(condition), thorough=True) else [written(condition)]
    if not any(part.op == "var" and part.args and not part.free <= visible for part in subterms(condition)):
        return []  # a condition on a bare index is more likely a mistake than a hypothesis
    return [
        ForAll([_symbol(variable) for variable in local], written(make("and", *guards)), written(condition))
    ]
