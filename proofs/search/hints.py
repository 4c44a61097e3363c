"""Finding the values at which a lemma or a quantified fact bears on a goal."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice, permutations

from proofs.kernel.polynomials import Poly
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import (
    BINDERS,
    RELATIONS,
    Refused,
    Term,
    Values,
    Variable,
    body_at,
    is_whole,
    make,
    substitute,
    subterms,
    symbol,
)
from proofs.search.draft import Draft, conjuncts, found_in

Binding = dict[Variable, Term]
MOST_MATCHES, MOST_PERMUTED = 12, 4
_ANCHORS = ("named", "mean", "dot", "apply", "slope", "var", *BINDERS)


@dataclass(eq=False)
class Hint:
    """A theorem or a quantified fact, with the values that the author fixed, by variable or by position."""

    source: Theorem | Term
    fixed: Values = field(default_factory=dict)
    fixed_bound: dict[int, Term] = field(default_factory=dict)
    own_names: tuple[Variable, ...] = ()  # the quantified variables as the author wrote them

    @cached_property
    def free(self) -> dict[Variable, Variable]:
        """For each symbol of a theorem that is still to be found, the unknown that stands for it."""
        if isinstance(self.source, Term):
            return {}
        bare = {part.data for part in subterms(self.source.claim) if part.op == "var" and not part.args}
        return {
            old: Variable(f"?{old.name}", old.sort, old.origin)
            for old in sorted(bare - set(self.fixed), key=str)
        }

    @cached_property
    def opened(self) -> tuple[Term, tuple[Term, ...]]:
        """The claim over unknowns, and what its quantified variables were opened at."""
        if isinstance(self.source, Term):
            claim = self.source
        else:
            claim = substitute(
                self.source.claim,
                {**self.fixed, **{old: ((), symbol(new)) for old, new in self.free.items()}},
            )
        bound: list[Term] = []
        while claim.op in ("forall", "implies"):
            if claim.op == "forall":
                bound.append(self.fixed_bound.get(len(bound), symbol(Variable(f"?{len(bound)}", claim.data))))
            claim = body_at(claim, bound[-1]) if claim.op == "forall" else claim.args[1]
        return claim, tuple(bound)

    def defaults(self) -> Binding:
        """Where nothing says otherwise, a lemma's variable is the goal's variable of the same name."""
        named = zip(self.opened[1], self.own_names, strict=False)
        return {new: symbol(old) for old, new in self.free.items()} | {
            term.data: symbol(own) for term, own in named if _unknowns(term)
        }

    def bindings(self, draft: Draft, goal: Term, *, both_sides: bool) -> list[Binding]:
        claim, bound = self.opened
        relations = [part for part in subterms(claim, RELATIONS) if part.op in RELATIONS]
        left, right = ([a for part in relations for a in _anchors(part.args[side])] for side in (0, 1))
        if all(part.op != "eq" for part in relations) or not left:
            left, right = left + right, []
        targets = found_in(goal, lambda part: part.op in _ANCHORS)
        found = _search(draft, _leading(left), left + right, targets)
        if both_sides or not found:
            found += _search(draft, _leading(right), left + right, targets)
        if both_sides or not found:
            found.append({})
        complete = (self.defaults() | binding for binding in found)
        needed = {unknown for term in bound for unknown in _unknowns(term)}
        return list({frozenset(b.items()): b for b in complete if needed <= set(b)}.values())[:MOST_MATCHES]


def _unknowns(term: Term) -> set[Variable]:
    return {variable for variable in term.free if variable.name.startswith("?")}


def _anchors(side: Term) -> list[Term]:
    if side.op in _ANCHORS:
        return [side] if side.args and _unknowns(side) else []
    return [anchor for arg in side.args for anchor in _anchors(arg)]


def _leading(anchors: list[Term]) -> list[Term]:
    most = max((len(_unknowns(anchor)) for anchor in anchors), default=0)
    return [anchor for anchor in dict.fromkeys(anchors) if len(_unknowns(anchor)) == most]


def _search(draft: Draft, leading: list[Term], anchors: list[Term], targets: list[Term]) -> list[Binding]:
    def matches(anchor: Term, binding: Binding) -> list[Binding]:
        like = (target for target in targets if target.op == anchor.op and _head(target) == _head(anchor))
        return [found for target in like for found in islice(_match(draft, [(anchor, target)], binding), 2)]

    bindings = [binding for anchor in leading for binding in matches(anchor, {})]
    for anchor in anchors:
        extended = ([b] if _unknowns(anchor) <= set(b) else matches(anchor, b) or [b] for b in bindings)
        bindings = [binding for group in extended for binding in group][: 2 * MOST_MATCHES]
    return bindings


def _head(term: Term) -> object:
    return term.data, len(term.args)


def filled(term: Term, binding: Binding) -> Term:
    return substitute(term, {unknown: ((), value) for unknown, value in binding.items()})


def _match(draft: Draft, pairs: list[tuple[Term, Term]], binding: Binding) -> Iterator[Binding]:
    if not pairs:
        yield binding
        return
    draft.check_time()
    at = min(
        range(len(pairs)), key=lambda at: (len(_unknowns(pairs[at][0]) - set(binding)), pairs[at][0].size)
    )
    (pattern, target), rest = pairs[at], pairs[:at] + pairs[at + 1 :]
    with suppress(Refused):
        pattern = filled(pattern, binding)
        if pattern is target:
            yield from _match(draft, rest, binding)
        elif (solved := _solve(draft, pattern, target)) is not None:
            yield from _match(draft, rest, binding | solved)
        else:
            for parts in _alignments(pattern, target):
                yield from _match(draft, parts + rest, binding)


def _solve(draft: Draft, pattern: Term, target: Term) -> Binding | None:
    """Match by arithmetic: an equal term, a + b x for one unknown x, or a whole age plus a fraction."""
    unknowns = sorted(_unknowns(pattern), key=lambda unknown: unknown.sort.kind)
    if pattern.loose or target.loose or {pattern.kind, target.kind} & {"bool", "inf"}:
        return None
    if len(unknowns) == 1 and pattern is symbol(unknowns[0]):
        return {unknowns[0]: target}
    if pattern.kind != target.kind or pattern.kind not in ("real", "vector"):
        return None
    if not unknowns:
        return {} if draft.context.normal(pattern - target).is_zero() else None
    if pattern.op != "add" and pattern.op != "mul" or pattern.kind != "real":
        return None
    if len(unknowns) == 1 and (line := draft.slope(pattern, unknowns[0])):
        return {unknowns[0]: draft.context.canonical((target - line[1]) / line[0])}
    if [unknown.sort.kind for unknown in unknowns] == ["integer", "real"] and pattern is make(
        "add", *map(symbol, unknowns)
    ):
        whole = whole_part(draft.context.normal(target))
        return {unknowns[0]: whole, unknowns[1]: draft.context.canonical(target - whole)}
    return None


def whole_part(poly: Poly) -> Term:
    """The terms that are whole numbers, with the floor of the constant."""
    parts = ({m: c if m else c.floor() + 0 * c} for m, c in poly.terms.items())
    return Poly.total(Poly(part) for part in parts if is_whole(Poly(part).term())).term()


def _alignments(pattern: Term, target: Term) -> Iterator[list[tuple[Term, Term]]]:
    """Ways to pair the parts of two terms of one shape."""
    if pattern.op in ("add", "mul"):
        wanted, offered = list(pattern.args), _operands(target, pattern.op)
        for shared in [part for part in wanted if part in offered]:
            if shared in offered:
                wanted.remove(shared)
                offered.remove(shared)
        if len(wanted) == 1:
            yield [(wanted[0], make(pattern.op, *offered))]
        elif len(wanted) == len(offered) <= MOST_PERMUTED:
            yield from (list(zip(wanted, order, strict=True)) for order in permutations(offered))
    elif pattern.op == target.op and _head(pattern) == _head(target) and pattern.args:
        labelled = pattern.op == "named" and len(pattern.args) > 1
        yield list(zip(pattern.args[labelled:], target.args[labelled:], strict=True))
        if pattern.op == "dot":
            yield list(zip(pattern.args, target.args[::-1], strict=True))


def _operands(term: Term, op: str) -> list[Term]:
    if term.op == op:
        return [part for arg in term.args for part in _operands(arg, op)]
    is_square = op == "mul" and term.op == "pow" and term.args[1].data == 2
    return [term.args[0]] * 2 if is_square else [term]


def universal_hints(draft: Draft, *, equations_only: bool = True) -> list[Hint]:
    """Every quantified fact in force."""
    hints = [Hint(fact) for fact in draft.context.facts if fact.op in ("forall", "implies")]
    return [
        hint
        for hint in hints
        if not equations_only or any(part.op == "eq" for part in conjuncts(hint.opened[0]))
    ]
