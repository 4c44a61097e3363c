"""The rules. A proof is a tuple of `Inference`s; each adds a fact that is defined and true.

    algebra      an equation whose sides have one normal form
    order        a claim without quantifiers that z3 derives from the facts
    rewrite      solve a known equation for an atom, and replace the atom from here on
    have         prove a claim apart, and keep only it
    chain        a = b <= c gives a <= c
    generalise   prove a claim for arbitrary values under a condition
    specialise   use a quantified fact at given values
    cases        prove a claim with a condition, and with its opposite
    induction    over whole numbers, upward or downward
    lemma        an earlier theorem, at given values
    split        cut the range of a sum, product or integral in two
    transform    linearity, shifting, telescoping and antiderivatives, all checked point by point
    limit        a constant plus a remainder that vanishes
    derivative   equal functions have equal derivatives
    tail         a geometric bound holds from some point on
    expectation  a relation in every outcome holds for the means
    square       u'u and u'Mu are not negative

Only `prove` and `cite` make a `Theorem`.
"""

from collections.abc import Callable, Iterator
from dataclasses import InitVar, dataclass
from typing import Any

from derive.derivation import CITABLE
from derive.notation.sorts import Sort
from proofs.kernel.calculus import differentiate, is_continuous, vanishes
from proofs.kernel.context import Context
from proofs.kernel.definedness import require_defined, require_instances_defined, require_range
from proofs.kernel.normal import separate
from proofs.kernel.order import is_impossible
from proofs.kernel.terms import (
    INF,
    ONE,
    RANGES,
    TRUE,
    ZERO,
    Refused,
    Term,
    Values,
    Variable,
    bind,
    body_at,
    descendants,
    make,
    negate,
    put,
    substitute,
    subterms,
    symbol,
    within,
)

_KERNEL = object()


class Contradictory(Refused):
    """No values meet the hypotheses."""


@dataclass(frozen=True, eq=False)
class Theorem:
    """Wherever the hypotheses are defined and true, so is the claim, if the cited axioms are."""

    hypotheses: tuple[Term, ...]
    claim: Term
    axioms: frozenset[str]
    seal: InitVar[object]

    def __post_init__(self, seal: object) -> None:
        if seal is not _KERNEL:
            raise Refused("only the kernel makes theorems")


@dataclass(frozen=True, eq=False)
class Inference:
    rule: str
    arguments: tuple[Any, ...]


Proof = tuple[Inference, ...]


def suppose(hypotheses: tuple[Term, ...], root: Context) -> Context:
    if root.facts:
        raise Refused("a proof starts from no facts")
    for hypothesis in hypotheses:
        root = root.with_fact(hypothesis)
    return root


def require_consistent(context: Context) -> None:
    if is_impossible(context, TRUE, thorough=True, equations=True):
        raise Contradictory("the hypotheses contradict each other")


def prove(hypotheses: tuple[Term, ...], claim: Term, proof: Proof, root: Context | None = None) -> Theorem:
    """Replay a proof. Given the empty context that the search began from, the kernel reuses its own work."""
    start = suppose(hypotheses, root or Context())
    require_consistent(_show(start, proof, claim))
    return Theorem(hypotheses, claim, frozenset(_axioms(proof)), _KERNEL)


def cite(name: str, hypotheses: tuple[Term, ...], claim: Term) -> Theorem:
    if name not in CITABLE:
        raise Refused(f"{name} may not be cited")
    require_consistent(suppose((*hypotheses, claim), Context()))
    return Theorem(hypotheses, claim, frozenset([name]), _KERNEL)


def _axioms(item: Any) -> Iterator[str]:
    if isinstance(item, Theorem):
        yield from item.axioms
    elif isinstance(item, Inference | tuple):
        for part in item.arguments if isinstance(item, Inference) else item:
            yield from _axioms(part)


def apply(context: Context, inference: Inference) -> Context:
    if inference not in context.children:
        if inference.rule not in RULES:
            raise Refused(f"there is no rule {inference.rule}")
        result = RULES[inference.rule](context, *inference.arguments)
        context.children[inference] = result if isinstance(result, Context) else context.with_fact(result)
    return context.children[inference]


def _check(condition: Any, message: str) -> None:
    if not condition:
        raise Refused(message)


def _show(context: Context, proof: Proof, *claims: Term) -> Context:
    """Replay a proof, after which each claim must be a fact or follow by algebra or order."""
    _check(isinstance(proof, tuple), "a proof is a tuple of inferences")
    for inference in proof:
        context = apply(context, inference)
    for claim in claims:
        if claim.op == "and":
            _show(context, (), *claim.args)
        elif claim not in context.facts:
            order(context, claim)
    return context


def _require_fresh(context: Context, variable: Variable, *terms: Term) -> None:
    taken = context.variables.union(*(term.free for term in terms))
    _check(variable not in taken, f"{variable.name} is already in use, so it is not arbitrary")


def _require_constants(context: Context, variable: Variable, *terms: Term) -> None:
    _require_fresh(context, variable, *terms)
    for term in terms:
        require_defined(context, term)


def algebra(context: Context, claim: Term) -> Term:
    _check(claim.op == "eq", "algebra: the claim is not an equation")
    require_defined(context, claim)
    _check(context.normal(claim.args[0] - claim.args[1]).is_zero(), "algebra: the two sides differ")
    return claim


def order(context: Context, claim: Term) -> Term:
    require_defined(context, claim)
    _check(
        context.holds(claim) or context.holds(claim, thorough=True),
        "order: it does not follow from the facts",
    )
    return claim


def rewrite(context: Context, equation: Term, atom: Term) -> Context:
    _check(equation.op == "eq" and equation in context.facts, "rewrite: not a known equation")
    numerator, _ = context.normal(equation.args[0] - equation.args[1]).cleared()
    _check(
        atom in numerator.atoms() and atom.op not in ("add", "mul", "num"),
        "rewrite: not an atom of the equation",
    )
    groups = {inside: part for part, inside in separate(numerator, lambda other: atom in descendants(other))}
    _check(atom in groups and set(groups) <= {atom, ONE}, "rewrite: the equation is not linear in the atom")
    coefficient = groups[atom].term()
    _check(
        coefficient.kind == "real" and context.holds(make("ne", coefficient, ZERO)),
        "rewrite: the coefficient may be zero",
    )
    value = context.canonical(-groups[ONE].term() / coefficient) if ONE in groups else ZERO
    _check(atom.random or not value.random, "rewrite: a constant cannot be replaced by a random value")
    return context.with_rewrite(atom, value)


def have(context: Context, claim: Term, proof: Proof) -> Term:
    _show(context, proof, claim)
    return claim


def chain(context: Context, links: tuple[Term, ...]) -> Term:
    _check(
        links and all(link in context.facts and link.op in ("eq", "le", "lt") for link in links),
        "chain: not known relations",
    )
    start = end = links[0].args[0]
    for link in links:
        _check(end is link.args[0] or link.op == "eq" and end is link.args[1], "chain: the links do not join")
        end = link.args[end is link.args[0]]
    return make(next(op for op in ("lt", "le", "eq") if any(link.op == op for link in links)), start, end)


def generalise(
    context: Context, variables: tuple[Variable, ...], condition: Term, claim: Term, proof: Proof
) -> Term:
    require_defined(context, condition)
    _show(context.assume(condition), proof, claim)
    result = make("implies", condition, claim)
    for variable in reversed(variables):
        _require_fresh(context, variable)
        result = bind("forall", variable, result)
    return result


def specialise(context: Context, fact: Term, values: tuple[Term, ...], proof: Proof) -> Term:
    _check(fact in context.facts, "specialise: not a known fact")
    for value in values:
        _check(fact.op == "forall", "specialise: too many values")
        require_defined(context, value)
        averaged = (part for part in subterms(fact) if part.op in ("mean", "ito"))
        context.require_fits(fact.data, value, outcome_by_outcome=not any(part.loose for part in averaged))
        fact = body_at(fact, value)
    _check(fact.op == "implies", "specialise: too few values")
    _show(context, proof, fact.args[0])
    return fact.args[1]


def cases(context: Context, condition: Term, claim: Term, if_so: Proof, if_not: Proof) -> Term:
    require_defined(context, condition)
    for case, other, proof in ((condition, negate(condition), if_so), (negate(condition), condition, if_not)):
        if not context.holds(other):
            _show(context.assume(case), proof, claim)
    return claim


def induction(
    context: Context,
    k: Variable,
    start: Term,
    stop: Term,
    downward: bool,
    claim: Term,
    base: Proof,
    step: Proof,
) -> Term:
    ends = [start] if stop is INF and not downward else [start, stop]
    _require_constants(context, k, *ends)
    _check(
        k.sort == Sort("integer") and INF not in ends and all(map(context.is_whole, ends)),
        "induction: not over whole numbers",
    )
    here, after = symbol(k), put(claim, k, symbol(k) + 1)
    inside = context if stop is INF else context.assume(make("le", start, stop))
    _show(inside, base, put(claim, k, stop if downward else start))
    known, wanted = (after, claim) if downward else (claim, after)
    _show(context.assume(counting(start, here, stop, "lt")).with_fact(known), step, wanted)
    return bind("forall", k, make("implies", counting(start, here, stop, "le"), claim))


def counting(start: Term, k: Term, stop: Term, relation: str) -> Term:
    return make("and", make("le", start, k), *([] if stop is INF else [make(relation, k, stop)]))


def lemma(context: Context, theorem: Theorem, values: Values, proof: Proof) -> Term:
    _check(isinstance(theorem, Theorem), "lemma: not a theorem")
    for variable, (parameters, value) in values.items():
        for parameter in parameters:
            _require_fresh(context, parameter)
        _check(len(set(parameters)) == len(parameters), "lemma: a parameter is repeated")
        if not parameters or variable.sort.continuous:
            require_defined(context, value)
        _check(all(parameter.sort == Sort() for parameter in parameters), "lemma: a parameter is not real")
        context.require_fits(variable.sort, value)
        _check(
            not variable.sort.continuous or all(is_continuous(value, t) for t in parameters),
            "lemma: not continuous",
        )
        for t in parameters if variable.sort.smooth else ():
            require_defined(context, differentiate(context, value, t))
    context = _show(context, proof, *(substitute(hypothesis, values) for hypothesis in theorem.hypotheses))
    require_instances_defined(context, substitute(theorem.claim, values, mark=True))
    return substitute(theorem.claim, values)


def split(context: Context, whole: Term, point: Term) -> Term:
    """The second part starts at `point`. Two of the three must be defined; the parts' ranges must be."""
    _check(whole.op in ("sum", "product", "integral"), "split: not a range")
    body, low, high = whole.args
    first = make(whole.op, body, low, point if whole.op == "integral" else point - 1, data=whole.data)
    second = make(whole.op, body, point, high, data=whole.data)
    require_range(context, first)
    require_range(context, second)
    if not context.is_defined(whole):
        require_defined(context, first)
        require_defined(context, second)
    return make("eq", whole, first * second if whole.op == "product" else first + second)


@dataclass(frozen=True)
class Piece:
    """`scale` times a range as long as the target, run forwards or `backwards` alongside it."""

    scale: Term
    range: Term
    backwards: bool = False


def pointwise(
    context: Context, target: Term, t: Variable, pieces: tuple[Piece, ...], primitive: Term
) -> Term:
    """What the target's body is compared with: the pieces' bodies, and the change in the primitive."""
    offset = symbol(t) - target.args[1]
    bodies = [
        p.scale * body_at(p.range, p.range.args[2] - offset if p.backwards else p.range.args[1] + offset)
        for p in pieces
    ]
    if target.op == "product":
        return make("mul", *bodies, put(primitive, t, symbol(t) + 1) / primitive)
    change = (
        put(primitive, t, symbol(t) + 1) - primitive
        if target.op == "sum"
        else differentiate(context, primitive, t)
    )
    return make("add", *bodies, change)


def transform(
    context: Context,
    target: Term,
    t: Variable,
    pieces: tuple[Piece, ...],
    primitive: Term,
    relation: str,
    proof: Proof,
) -> Term:
    _check(target.op in RANGES and t.sort == target.data, "transform: not a range over such a variable")
    _check(
        relation == "eq" or relation in ("le", "ge") and target.op in ("sum", "integral"),
        "transform: no such relation",
    )
    _require_fresh(context, t, target)
    require_range(context, target)
    _, low, high = target.args
    for piece in pieces:
        _require_constants(context, t, piece.scale, piece.range)
        _check(
            piece.range.op == target.op and (piece.range.args[2] is INF) == (high is INF),
            "transform: unlike ranges",
        )
        _check(not piece.backwards or high is not INF, "transform: an infinite range has no other end")
        _check(target.op != "product" or piece.scale is ONE, "transform: a product's pieces are not scaled")
        if high is not INF:
            order(context, make("eq", piece.range.args[2] - piece.range.args[1], high - low))
        if target.op == "ito":  # the noise is tied to its times, and only constants come out
            order(context, make("eq", piece.range.args[1], low))
            _check(
                not piece.backwards and not piece.scale.random,
                "transform: not linearity of a stochastic integral",
            )
    _check(target.op != "ito" or primitive is ZERO, "transform: a stochastic integral has no antiderivative")
    closed = context.assume(within(target, symbol(t)))
    compared = pointwise(closed, target, t, pieces, primitive)
    require_defined(closed, primitive + compared)
    inner = context.assume(within(target, symbol(t), strict=target.op == "integral"))
    _show(inner, proof, related(relation, body_at(target, symbol(t)), compared))
    if relation != "eq":
        require_defined(context, target)
    _check(
        high is not INF or vanishes(closed, primitive, t),
        "transform: the primitive does not vanish at infinity",
    )
    first, last = (
        put(primitive, t, low),
        ZERO if high is INF else put(primitive, t, high + (target.op in ("sum", "product"))),
    )
    ends = last / first if target.op == "product" else last - first
    require_defined(context, ends)
    return related(
        relation,
        target,
        make("mul" if target.op == "product" else "add", *(p.scale * p.range for p in pieces), ends),
    )


def related(relation: str, left: Term, right: Term) -> Term:
    return make("le", right, left) if relation == "ge" else make(relation, left, right)


def limit(
    context: Context, target: Term, t: Variable, start: Term, value: Term, remainder: Term, proof: Proof
) -> Term:
    _check(target.op == "limit" and t.sort == target.data, "limit: not a limit over such a variable")
    _require_fresh(context, t, target)
    _require_constants(context, t, start, value)
    late = _show(
        context.assume(make("le", start, symbol(t))),
        proof,
        make("eq", body_at(target, symbol(t)), value + remainder),
    )
    plain = context.assume(make("le", start, symbol(t)))
    _check(
        late.is_defined(remainder) and vanishes(plain, remainder, t), "limit: the remainder does not vanish"
    )
    return make("eq", target, value)


def derivative(context: Context, target: Term, t: Variable, end: Term, other: Term, proof: Proof) -> Term:
    """The target's body equals `other` from the point to `end`, so their slopes to the right are equal."""
    _check(
        target.op == "derivative" and t.sort == target.data, "derivative: not a derivative by such a variable"
    )
    _check(
        not any(part.op == "if" for part in subterms(target.args[0])),
        "derivative: a case split may hide a corner",
    )
    point = target.args[1]
    _require_fresh(context, t, target)
    _require_constants(context, t, point, end)
    order(context, make("lt", point, end))
    _show(
        context.assume(counting(point, symbol(t), end, "lt")),
        proof,
        make("eq", body_at(target, symbol(t)), other),
    )
    result = bind("derivative", t, other, point)
    require_defined(context, result)
    return make("eq", target, result)


def tail(context: Context, claim: Term, t: Variable, start: Term, constant: Term, proof: Proof) -> Term:
    _check(claim.op == "tail" and t.sort == claim.data, "tail: not a tail over such a variable")
    _require_fresh(context, t, claim)
    _require_constants(context, t, start, constant, claim.args[1])
    order(context, make("lt", ZERO, claim.args[1]))
    bound, body = constant * claim.args[1] ** symbol(t), body_at(claim, symbol(t))
    _show(
        context.assume(make("le", start, symbol(t))), proof, make("le", body, bound), make("le", -bound, body)
    )
    return claim


def expectation(context: Context, relation: Term) -> Term:
    _check(
        relation in context.facts and relation.op in ("eq", "le", "lt"), "expectation: not a known relation"
    )
    return make(relation.op, *(make("mean", side) for side in relation.args))


def square(context: Context, vector: Term, matrix: Term | None) -> Term:
    _check(matrix is None or matrix.kind == "definite", "square: the matrix is not positive definite")
    length = make("dot", vector, vector)
    form = length if matrix is None else make("dot", vector, make("apply", matrix, vector))
    require_defined(context, form)
    strict = make("or", make("eq", length, ZERO), make("lt", ZERO, form))
    return make("and", make("le", ZERO, length), make("le", ZERO, form), strict)


RULES: dict[str, Callable[..., Term | Context]] = {
    rule.__name__: rule
    for rule in (
        algebra,
        order,
        rewrite,
        have,
        chain,
        generalise,
        specialise,
        cases,
        induction,
        lemma,
        split,
        transform,
        limit,
        derivative,
        tail,
        expectation,
        square,
    )
}
