"""Side conditions: what must hold for a term to have a value."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from proofs.kernel.calculus import derivative_at, is_continuous, vanishes
from proofs.kernel.terms import (
    BINDERS,
    INF,
    RANGES,
    ZERO,
    Refused,
    Term,
    body_at,
    make,
    negate,
    subterms,
    symbol,
)

if TYPE_CHECKING:
    from proofs.kernel.context import Context


class SideCondition(Refused):
    """`condition` is needed for `term` to have a value, and does not follow from `context`."""

    def __init__(self, cause: str, context: "Context", term: Term, condition: Term | None = None) -> None:
        super().__init__(cause)
        self.context, self.term, self.condition = context, term, condition


def require_defined(context: "Context", term: Term) -> None:
    if term in context.defined:
        return
    if term.op == "limit":  # only the `limit` rule shows that one exists
        raise SideCondition("a limit may not exist", context, term)
    for inner, part in parts(context, term):
        require_defined(inner, part)
    _require_own_conditions(context, term)
    context.defined.add(term)


def require_instances_defined(context: "Context", term: Term) -> None:
    """For a theorem that is defined for total functions: what replaced them has a value where it is used."""
    if term.op == "named" and term.data == "instance":
        require_defined(context, term.args[0])
    elif any(part.op == "named" and part.data == "instance" for part in subterms(term)):
        for inner, part in parts(context, term):
            require_instances_defined(inner, part)


def parts(context: "Context", term: Term) -> Iterator[tuple["Context", Term]]:
    """Each immediate part of a term, with the context in which its value is needed. Guards come first."""
    op, args = term.op, term.args
    if op in ("if", "implies"):
        yield context, args[0]
        yield context.assume(args[0]), args[1]
        if op == "if":
            yield context.assume(negate(args[0])), args[2]
    elif op in BINDERS:
        yield from ((context, arg) for arg in args[1:])
        if op == "derivative":
            yield context, body_at(term, args[1])
        else:
            inner, variable = context.enter(term)
            yield inner, body_at(term, symbol(variable))
    else:
        yield from ((context, arg) for arg in (args[:1] if op == "named" else args))


def require_range(context: "Context", term: Term) -> None:
    _, low, high = term.args
    ends = [low] if high is INF else [low, high]
    for end in ends:
        require_defined(context, end)
    discrete = term.op in ("sum", "product")
    if discrete and not all(map(context.is_whole, ends)):
        raise SideCondition(f"the bounds of a {term.op} must be whole numbers", context, term)
    if high is not INF:
        _need(context, term, make("le", low, high + 1 if discrete else high), "a range may run backwards")


def _need(context: "Context", term: Term, condition: Term, cause: str) -> None:
    if not context.holds(condition):
        raise SideCondition(cause, context, term, condition)


def _require_own_conditions(context: "Context", term: Term) -> None:
    op, args = term.op, term.args
    if op == "log":
        _need(context, term, make("lt", ZERO, args[0]), "a logarithm needs a positive argument")
    elif op == "pow":
        base, exponent = args
        if context.is_whole(exponent):
            usual, other, cause = make("ne", base, ZERO), make("le", ZERO, exponent), "a divisor may be zero"
        else:
            usual, cause = make("lt", ZERO, base), "a real power needs a positive base"
            other = make("and", make("le", ZERO, base), make("lt", ZERO, exponent))
        literal = exponent.op == "num"
        if not any(
            map(context.holds, (other, usual) if literal else (usual, other, make("or", usual, other)))
        ):
            raise SideCondition(cause, context, term, usual)
    elif op == "tail":
        _need(context, term, make("lt", ZERO, args[1]), "a tail's ratio must be positive")
    elif op == "derivative":
        try:
            formula = derivative_at(context, term)
        except Refused as refusal:
            raise SideCondition(str(refusal), context, term) from None
        require_defined(context, formula)
    elif op in RANGES:
        require_range(context, term)
        inner, variable = context.enter(term)
        body = body_at(term, symbol(variable))
        regular = op != "integral" or is_continuous(body, variable, jumps=True)
        if regular and (args[2] is not INF or vanishes(inner, body, variable)):
            return
        if context.canonical(term) not in context.defined:
            cause = f"an infinite {op} may diverge" if regular else "an integrand may not be continuous"
            raise SideCondition(cause, context, term)
