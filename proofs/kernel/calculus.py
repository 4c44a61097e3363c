"""What the shape of a term shows about its continuity, its derivative and its growth."""

from itertools import product
from typing import TYPE_CHECKING

from derive.notation.sorts import Sort
from proofs.kernel.terms import (
    INF,
    ONE,
    RELATIONS,
    ZERO,
    Refused,
    Term,
    Variable,
    bind,
    body_at,
    is_whole,
    make,
    put,
    subterms,
    symbol,
)

if TYPE_CHECKING:
    from proofs.kernel.context import Context

# The connectives and relations are met only in the condition of an `if`.
_ALWAYS_CONTINUOUS = ("add", "mul", "dot", "apply", "exp", "and", "or", *RELATIONS)


def is_continuous(term: Term, t: Variable, *, jumps: bool = False) -> bool:
    """Continuous in t wherever it is defined; with `jumps`, measurable and bounded on a closed interval."""
    op, args = term.op, term.args
    if t not in term.free or term is symbol(t):
        return True
    if op in _ALWAYS_CONTINUOUS or op == "pow" and args[1].op == "num" and args[1].data >= 0:
        return all(is_continuous(arg, t, jumps=jumps) for arg in args)
    if op == "named" or op == "sum" and args[2] is not INF and t not in args[1].free | args[2].free:
        return is_continuous(args[0], t, jumps=jumps)
    if op == "if":  # a branch with no division is bounded even near where it is not taken
        measurable = jumps and all(is_continuous(arg, t, jumps=True) for arg in args)
        return measurable and all(_has_no_poles(arg, t) for arg in args[1:])
    if op == "integral":
        return t not in args[0].free and all(is_continuous(end, t) for end in args[1:])
    regular = (
        op in ("pow", "log", "mean") or op == "slope" and jumps or op == "var" and term.data.sort.continuous
    )
    return regular and all(is_continuous(arg, t) for arg in args)


def _has_no_poles(term: Term, t: Variable) -> bool:
    if t not in term.free:
        return True
    if term.op == "pow" and t in term.args[0].free:
        return term.args[1].op == "num" and term.args[1].data >= 0 and _has_no_poles(term.args[0], t)
    inner = term.args[:1] if term.op == "named" else term.args
    return term.op not in ("log", "integral") and all(_has_no_poles(arg, t) for arg in inner)


def differentiate(context: "Context", term: Term, t: Variable) -> Term:
    """The derivative from the right. Where it and the term are defined, the term is continuous too."""
    op, args = term.op, term.args

    def slope(inner: Term) -> Term:
        return differentiate(context, inner, t)

    if t not in term.free or term is symbol(t):
        return ONE if t in term.free else ZERO
    if op == "named":
        return slope(args[0])
    if op == "add":
        return make("add", *(slope(arg) for arg in args if t in arg.free))
    if op == "mul":
        varying = (at for at, arg in enumerate(args) if t in arg.free)
        return make("add", *(make("mul", *args[:at], slope(args[at]), *args[at + 1 :]) for at in varying))
    if op in ("exp", "log"):
        return slope(args[0]) * (term if op == "exp" else args[0] ** -1)
    if op == "pow":
        base, exponent = args
        if t in exponent.free:
            return term * slope(exponent * make("log", base))
        if exponent is ZERO:
            return slope(base) * ZERO
        return exponent * slope(base) * (base ** (exponent - 1) if is_whole(exponent) else term / base)
    if op == "var" and term.data.sort.smooth and len(args) == 1:
        speed = affine_slope(context, args[0], t)  # at a corner, the right slope serves only going forward
        if speed is not None and context.holds(make("le", ZERO, speed)):
            return make("slope", args[0], data=term.data) * speed
    if op == "sum" and args[2] is not INF and t not in args[1].free | args[2].free:
        inner, k = context.enter(term)
        return bind("sum", k, differentiate(inner, body_at(term, symbol(k)), t), *args[1:])
    if op == "integral" and t not in args[0].free:
        s = context.fresh(term.data, term)
        if is_continuous(body := body_at(term, symbol(s)), s):
            # A root is defined at 0 but perhaps not beyond, so its base must not vanish at a moving end.
            powers = (part.args for part in subterms(body) if part.op == "pow")
            roots = [base / base for base, power in powers if s in base.free and not is_whole(power)]
            if any(root.loose for root in roots):
                raise Refused("cannot differentiate an integral of a sum of roots")
            body = make("mul", body, *roots)
            low, high = (put(body, s, end) * slope(end) if t in end.free else ZERO for end in args[1:])
            return high - low
    raise Refused(f"cannot differentiate {term.data.name if op in ('var', 'slope') else 'this ' + op}")


def derivative_at(context: "Context", term: Term) -> Term:
    t = context.fresh(term.data, term)
    return put(differentiate(context, body_at(term, symbol(t)), t), t, term.args[1])


def affine_slope(context: "Context", term: Term, t: Variable) -> Term | None:
    """The constant a, if the term is a t + b."""
    try:
        slope = differentiate(context, term, t)
    except Refused:
        return None
    return slope if t not in slope.free and context.is_defined(slope) else None


def vanishes(context: "Context", term: Term, t: Variable) -> bool:
    """Whether a term, defined for large t, falls to zero at least geometrically as t grows."""
    canonical = context.canonical(term)
    rates = [] if canonical is ZERO else _rates(context, canonical, t)
    return rates is not None and all(context.holds(make("lt", rate, ONE)) for rate in rates)


def _rates(context: "Context", term: Term, t: Variable) -> list[Term] | None:
    """Constants r >= 0 such that, for large t, |term| is at most a polynomial times the sum of r**t."""
    op, args = term.op, term.args
    if t not in term.free or term is symbol(t) or op == "log" and affine_slope(context, args[0], t):
        return [ONE]
    if op in ("add", "mul", "if"):
        parts = [_rates(context, arg, t) for arg in args[op == "if" :]]
        if not (known := [part for part in parts if part is not None]) or len(known) < len(parts):
            return None
        rates = [make("mul", *choice) for choice in product(*known)] if op == "mul" else sum(known, [])
        return (
            list(dict.fromkeys(map(context.canonical, rates)))
            if all(map(context.is_defined, rates))
            else None
        )
    if op == "exp" or op == "pow" and args[0].op == "exp":
        exponent = args[0] if op == "exp" else args[0].args[0] * args[1]
        if slope := affine_slope(context, exponent, t):
            return [make("exp", slope)]
        factors = args[0] if op == "exp" else args[0].args[0]
        varying = [part for part in (factors.args if factors.op == "mul" else [factors]) if t in part.free]
        is_power = (
            len(varying) == 1 and varying[0].op == "log" and affine_slope(context, varying[0].args[0], t)
        )
        return [ONE] if is_power and (op == "exp" or t not in args[1].free) else None
    if op == "pow" and t not in args[0].free:
        size = make("if", make("le", ZERO, args[0]), args[0], -args[0])
        return _sped_up(context, [size], args[1], t)
    if op == "pow" and args[1].op == "num":
        if args[1].data < 0:
            return [ONE] if _stays_from_zero(context, args[0], t) else None
        inner = _rates(context, args[0], t)
        return inner and [rate ** args[1] for rate in inner]
    if op in ("var", "slope") and len(args) == 1:
        shape = make(op, make("bound", data=(0, Sort())), data=term.data)
        ratios = [fact.args[1] for fact in context.facts if fact.op == "tail" and fact.args[0] is shape]
        return _sped_up(context, ratios[-1:], args[0], t) if ratios else None
    if op in ("sum", "integral") and t not in args[0].free:  # no more than the whole tail from its lower end
        s = context.fresh(term.data, term)
        inner = _rates(context, body_at(term, symbol(s)), s)
        if inner and all(context.holds(make("lt", rate, ONE)) for rate in inner):
            return inner if _explodes(context, args[1], t) else _sped_up(context, inner, args[1], t)
    return None


def _sped_up(context: "Context", rates: list[Term], argument: Term, t: Variable) -> list[Term] | None:
    speed = affine_slope(context, argument, t)
    return [rate**speed for rate in rates] if speed and context.holds(make("lt", ZERO, speed)) else None


def _stays_from_zero(context: "Context", term: Term, t: Variable) -> bool:
    """For a term that is never zero: it is affine, or tends to a constant other than zero."""
    parts = term.args if term.op == "add" else [term]
    constant = make("add", *(part for part in parts if t not in part.free))
    if affine_slope(context, term, t):
        return True
    return context.holds(make("ne", constant, ZERO)) and vanishes(context, term - constant, t)


def _explodes(context: "Context", term: Term, t: Variable) -> bool:
    """Whether the term is C exp(a t) with C and a positive, and so in the end greater than t."""
    varying = [part for part in (term.args if term.op == "mul" else [term]) if t in part.free]
    if len(varying) != 1 or varying[0].op != "exp":
        return False
    speed, start = affine_slope(context, varying[0].args[0], t), put(term, t, ZERO)
    return bool(speed and context.holds(make("lt", ZERO, speed)) and context.holds(make("lt", ZERO, start)))
