"""Guessing how a sum or integral breaks into closed forms and standard pieces. The kernel checks each guess.

A standard piece has a body with no constant factor and no shift, such as v^k l(x + k), so that two ranges
over the same thing come out with the same body.
"""

from contextlib import suppress
from fractions import Fraction

from proofs.kernel.calculus import differentiate
from proofs.kernel.polynomials import Poly
from proofs.kernel.rules import Piece
from proofs.kernel.terms import (
    INF,
    ONE,
    ZERO,
    Refused,
    Term,
    Variable,
    bind,
    make,
    number,
    put,
    subterms,
    symbol,
)
from proofs.search.draft import Draft, varying
from proofs.search.hints import whole_part


def change(draft: Draft, op: str, primitive: Term, t: Variable) -> Term:
    return (
        put(primitive, t, symbol(t) + 1) - primitive
        if op == "sum"
        else differentiate(draft.context, primitive, t)
    )


def primitive_of(draft: Draft, target: Term, body: Poly, t: Variable) -> Term:
    """A term whose change accounts for as much of the body as closed forms and parts can."""
    if target.op == "integral" and (whole := _by_substitution(draft, body.term(), t)):
        return whole
    found = []
    for scale, monomial in varying(body, t):
        with suppress(Refused):
            if primitive := _monomial_primitive(draft, target, monomial, t):
                found.append(scale.term() * primitive)
    return make("add", *found)


def _monomial_primitive(draft: Draft, target: Term, monomial: Term, t: Variable) -> Term | None:
    _, powers = draft.context.normal(monomial).factors()
    degree = powers.get(symbol(t), 0)
    degree = int(degree) if degree > 0 and degree.denominator == 1 else 0
    growing = {atom: e for atom, e in powers.items() if _is_geometric(draft, atom, t)}
    rest = {
        atom: e for atom, e in powers.items() if atom not in growing and (atom is not symbol(t) or not degree)
    }
    geometric = Poly.product(1, growing).term()
    if not rest:
        return _closed_form(draft, target.op, degree, geometric, t)
    if target.op == "integral" and (guess := _by_substitution(draft, monomial, t)):
        return guess
    slopes = [atom for atom in rest if atom.op == "slope"]
    if target.op == "integral" and len(slopes) == 1 and rest[slopes[0]] == 1:
        function = make("var", *slopes[0].args, data=slopes[0].data)
        line = draft.slope(slopes[0].args[0], t)
        if line and all(atom is slopes[0] or atom.op not in ("var", "add") for atom in rest):
            return draft.context.canonical(monomial / slopes[0]) * function / line[0]
    (inner, exponent), *others = rest.items()
    if others or exponent != 1 or inner.op not in ("sum", "integral") or t in inner.args[0].free:
        return None
    body, low, high = inner.args
    if t in low.free and t in high.free:
        return _blocks(draft, target, inner, t) if monomial is inner and target.op == "sum" else None
    closed = _closed_form(draft, target.op, degree, geometric, t)
    return closed and closed * inner


def _is_geometric(draft: Draft, atom: Term, t: Variable) -> bool:
    if atom.op == "pow" and t not in atom.args[0].free:
        return atom.args[1] is symbol(t)
    return atom.op == "exp" and draft.slope(atom.args[0], t) is not None


def _closed_form(draft: Draft, op: str, degree: int, geometric: Term, t: Variable) -> Term | None:
    """The primitive of t^degree times a geometric term, found from the highest power down."""
    context, variable = draft.context, symbol(t)
    if op == "sum":
        rate = context.canonical(put(geometric, t, ONE) - 1)
    else:
        rate = context.canonical(put(differentiate(context, geometric, t), t, ZERO))
    if rate is not ZERO and not draft.holds("ne", rate):
        draft.undecided.append(make("eq", rate, ZERO))
        return None
    result = ZERO
    for power in range(degree, -1, -1):
        left = context.normal(variable**degree * geometric - change(draft, op, result, t))
        leading = context.canonical(variable**power * geometric)
        for scale, monomial in varying(left, t):
            if monomial is leading:
                step = variable ** (power + 1) / (power + 1) if rate is ZERO else variable**power / rate
                result += scale.term() * step * geometric
    return result


def _by_substitution(draft: Draft, body: Term, t: Variable) -> Term | None:
    """A constant times a guess, where the body is that constant times the guess's derivative."""
    context = draft.context
    with suppress(Refused):
        _, powers = context.normal(body).factors()
        inside = {atom: e for atom, e in powers.items() if t in atom.free}
        exponentials = Poly.product(1, {atom: e for atom, e in inside.items() if atom.op == "exp"}).term()
        logs = [part.args[0] for part in subterms(exponentials) if part.op == "log" and t in part.free]
        guesses = [exponentials, *(exponentials * argument for argument in logs)]
        for atom, e in inside.items():
            if atom.op in ("var", "add", "log"):
                guesses += (
                    [make("log", atom), make("log", -atom)] if e == -1 else [atom ** number(Fraction(e + 1))]
                )
        for guess in guesses:
            with suppress(Refused):
                if t in guess.free and context.is_defined(guess):
                    scale = context.canonical(body / differentiate(context, guess, t))
                    if t not in scale.free and context.is_defined(scale):
                        return scale * guess
    return None


def _blocks(draft: Draft, target: Term, block: Term, t: Variable) -> Term | None:
    """Ranges laid end to end add up to one range."""
    body, low, high = block.args
    last = int(block.op == "sum")
    if not draft.context.normal(high + last - put(low, t, symbol(t) + 1)).is_zero():
        return None
    if target.args[2] is INF:
        return -make(block.op, body, low, INF, data=block.data)
    return make(block.op, body, put(low, t, target.args[1]), low - last, data=block.data)


def pieces_of(draft: Draft, target: Term, body: Poly, t: Variable) -> tuple[Piece, ...]:
    """Standard pieces whose bodies add up to this one."""
    scales: dict[tuple[Term, bool], list[Poly]] = {}
    for scale, monomial in varying(body, t):
        for inner, piece, backwards in _standard(draft, target, monomial, t):
            scales.setdefault((piece, backwards), []).append(scale * inner)
    totals = ((Poly.total(parts).reduced().term(), key) for key, parts in scales.items())
    return tuple(Piece(scale, *key) for scale, key in totals if scale is not ZERO)


def factors_of(draft: Draft, target: Term, body: Poly, t: Variable) -> tuple[tuple[Piece, ...], Term]:
    """The pieces and primitive of a product: one for each factor, and a power for the constant."""
    coefficient, powers = body.factors()
    constant = Poly.product(coefficient, {atom: e for atom, e in powers.items() if t not in atom.free}).term()
    inside = {atom: e for atom, e in powers.items() if t in atom.free}
    if not draft.holds("ne", constant):
        draft.undecided.append(make("eq", constant, ZERO))
        parts, constant = [body.term()], ONE
    elif all(e > 0 and e.denominator == 1 for e in inside.values()):
        parts = [atom for atom, e in inside.items() for _ in range(int(e))]
    else:
        parts = [Poly.product(1, inside).term()]
    pieces = []
    for part in parts:
        moved, low, high, backwards = _shifted(draft, target, part, t)
        pieces.append(Piece(ONE, bind("product", t, moved, low, high), backwards))
    return tuple(pieces), constant ** symbol(t)


def _standard(draft: Draft, target: Term, monomial: Term, t: Variable) -> list[tuple[Poly, Term, bool]]:
    moved, low, high, backwards = _shifted(draft, target, monomial, t)
    # The moved body is read over the moved range, where it is defined.
    whole = bind(target.op, t, moved, low, high)
    inner, s = draft.context.enter(whole, symbol(t))
    parts = varying(inner.normal(put(moved, t, symbol(s))), s)
    return [(scale, bind(target.op, s, inside, low, high), backwards) for scale, inside in parts]


def _shifted(draft: Draft, target: Term, monomial: Term, t: Variable) -> tuple[Term, Term, Term, bool]:
    """The monomial in a new variable that absorbs the shift, its bounds, and whether it runs backwards."""
    context, (_, low, high) = draft.context, target.args
    options = []
    for part in subterms(monomial):
        arguments = (
            part.args
            if part.op in ("var", "slope")
            else part.args[1:]
            if part.op in ("sum", "integral", "product", "pow")
            else ()
        )
        if part.op in ("log", "pow"):
            arguments += part.args[:1]
        for at, argument in enumerate(arguments):
            if t in argument.free and not argument.loose and (line := draft.slope(argument, t)):
                offset = context.normal(line[1] / line[0]).reduced()
                shift = whole_part(offset) if target.op != "integral" else offset.term()
                rank = (
                    part.op not in ("var", "slope"),
                    str(part.data)[:40] if part.op in ("var", "slope") else "",
                    at,
                )
                options.append(
                    (rank, context.normal(shift).terms.get(frozenset(), 0), shift.key, shift, line[0])
                )
    if not options or target.op == "ito":
        return monomial, low, high, False
    *_, shift, speed = min(options, key=lambda option: option[:3])
    if high is not INF and draft.holds("lt", speed):
        ends = (context.canonical(-end - shift) for end in (high, low))
        return put(monomial, t, -symbol(t) - shift), next(ends), next(ends), True
    moved_high = INF if high is INF else context.canonical(high + shift)
    return put(monomial, t, symbol(t) - shift), context.canonical(low + shift), moved_high, False
