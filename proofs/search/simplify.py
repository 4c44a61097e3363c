"""Adding facts and rewrites to a draft until a term's normal form is as plain as we can make it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from derive.notation.sorts import Sort
from proofs.kernel.definedness import SideCondition, require_defined, require_range
from proofs.kernel.rules import counting, pointwise
from proofs.kernel.terms import (
    BINDERS,
    INF,
    ONE,
    RANGES,
    ZERO,
    Refused,
    Term,
    Variable,
    bind,
    body_at,
    make,
    substitute,
    subterms,
    symbol,
    within,
)
from proofs.search.alignment import SPLITTABLE, align, as_tails, as_written, cut
from proofs.search.draft import Draft, Stuck, conjuncts, found_in
from proofs.search.hints import Binding, Hint, filled, whole_part
from proofs.search.primitives import change, factors_of, pieces_of, primitive_of

MOST_PASSES = 6


@dataclass
class Simplifier:
    """`prove` settles the small goals on the way: hypotheses of lemmas, and pointwise identities."""

    hints: Sequence[Hint]
    prove: Callable[[Draft, Term, Sequence[Hint]], None]
    unmet: list[Term] = field(default_factory=list)

    def use_hints(self, draft: Draft, goal: Term, *, both_sides: bool = False) -> list[Term]:
        """Instantiate each hint where it matches the goal. Returns the new equations."""
        before = len(draft.equations)
        for hint in self.hints:
            for binding in hint.bindings(draft, goal, both_sides=both_sides):
                with draft.attempt():
                    draft.learn(self._instantiate(draft, hint, binding))
        if self.hints:
            for slope in found_in(goal, lambda part: part.op == "slope", BINDERS):
                self._slope(draft, slope)
        return draft.equations[before:]

    def _instantiate(self, draft: Draft, hint: Hint, binding: Binding) -> Term:
        # A symbol matched to itself in another form stays as it is, so that the hypotheses are still facts.
        binding = binding | {
            new: symbol(old)
            for old, new in hint.free.items()
            if binding[new].kind == "real" == symbol(old).kind
            and len(binding[new].free) == 1
            and draft.context.normal(binding[new] - symbol(old)).is_zero()
        }
        if filled(hint.opened[0], binding) in draft.context.facts:
            return filled(hint.opened[0], binding)
        if isinstance(hint.source, Term):
            fact = hint.source
        else:
            values = {**hint.fixed, **{old: ((), binding[new]) for old, new in hint.free.items()}}
            values = {old: new for old, new in values.items() if new != ((), symbol(old))}
            if (fact := substitute(hint.source.claim, values)) not in draft.context.facts:
                inner = draft.apart()
                for hypothesis in hint.source.hypotheses:
                    self._meet(inner, substitute(hypothesis, values))
                fact = draft.do("lemma", hint.source, values, inner.proof)
        pending = [filled(value, binding) for value in hint.opened[1]]
        while fact.op in ("forall", "implies"):
            body, used = fact, []
            while body.op == "forall":
                used.append(pending.pop(0))
                body = body_at(body, used[-1])
            inner = draft.apart()
            self._meet(inner, body.args[0])
            fact = draft.do("specialise", fact, tuple(used), inner.proof)
        return fact

    def _meet(self, draft: Draft, condition: Term) -> None:
        for part in conjuncts(condition):
            try:
                is_plain = part.op in ("lt", "le", "ne") and all(
                    sub.op not in BINDERS for sub in subterms(part)
                )
                if not is_plain:
                    self.prove(draft, part, ())
                elif not (draft.context.is_defined(part) and draft.context.holds(part)):
                    draft.do("order", part)
            except Refused:
                self.unmet.append(part)
                draft.undecided.append(part)
                raise

    def define(self, draft: Draft, term: Term) -> None:
        """Show that limits, derivatives and infinite ranges exist, where their shape alone does not."""
        if draft.context.is_defined(term):
            return
        for binder in found_in(term, lambda part: part.op in BINDERS, (*BINDERS, "if", "implies")):
            if not draft.context.is_defined(binder):
                with draft.attempt():
                    self.use_hints(draft, binder)
                    self.evaluate(draft, binder)
        if not draft.context.is_defined(term):
            self.use_hints(draft, term, both_sides=True)
            for part in found_in(term, lambda part: part.op in ("pow", "log"), BINDERS):
                with draft.attempt():
                    self._sign(draft, part)
        require_defined(draft.context, term)

    def _sign(self, draft: Draft, part: Term) -> None:
        """A divisor that is plainly not zero only once simplified."""
        try:
            require_defined(draft.context, part)
        except SideCondition as failure:
            if failure.term is part and failure.condition is not None:
                inner = draft.apart()
                add_squares(inner, part.args[0])
                if not inner.context.holds(failure.condition):
                    self.simplify(inner, part.args[0])
                if inner.context.holds(failure.condition):
                    draft.do("have", failure.condition, inner.proof)

    def simplify(self, draft: Draft, term: Term, t: Variable | None = None, *, inside: bool = False) -> None:
        """With `inside`, the hints are applied here too, from left to right."""
        if inside:
            self._rewrite_by_hints(draft, term)
        # Hints match the binders as they were written, and only once: a recursion would never stop.
        for binder in as_written(term) if self.hints else ():
            with draft.attempt():
                if draft.context.canonical(binder).op in BINDERS:
                    self.evaluate(draft, binder)
        done: set[Term] = set()
        plain = Simplifier((), self.prove, self.unmet)
        for _ in range(MOST_PASSES):
            if not (
                fresh := [atom for atom in as_written(draft.context.normal(term).term()) if atom not in done]
            ):
                break
            done.update(fresh)
            for atom in fresh:
                with draft.attempt():
                    plain.evaluate(draft, atom)
        align(draft, term, t)

    def _rewrite_by_hints(self, draft: Draft, term: Term) -> None:
        for equation in self.use_hints(draft, term):
            draft.rewrite(equation)
        for equation in self.use_hints(draft, draft.context.canonical(term)) if self.hints else ():
            if any(part.op in ("mean", "slope", "derivative") for part in subterms(equation.args[0])):
                draft.rewrite(equation)

    def evaluate(self, draft: Draft, binder: Term) -> None:
        """Prove a plainer form of a binder, and rewrite it to that."""
        if binder.op in RANGES:
            equation = self._range(draft, binder)
        elif binder.op == "limit":
            equation = self._limit(draft, binder)
        else:
            equation = self._derivative(draft, binder) if binder.op == "derivative" else None
        if equation is not None:
            atoms = draft.context.normal(binder).atoms()
            if not draft.rewrite(equation, atoms[0] if len(atoms) == 1 else None):
                draft.learn(equation)

    def _inner(self, inner: Draft, body: Term, t: Variable) -> None:
        known = len(inner.equations)
        try:
            self.define(inner, body)
        except SideCondition as failure:
            inner.undecided += [failure.condition] if failure.condition else []
            raise
        for equation in inner.equations[known:]:
            inner.rewrite(equation)
        self.simplify(inner, body, t, inside=True)

    def _range(self, draft: Draft, target: Term) -> Term | None:
        require_range(draft.context, target)
        t = draft.context.fresh(target.data, target)
        inner, body = (
            draft.apart(within(target, symbol(t), strict=target.op == "integral")),
            body_at(target, symbol(t)),
        )
        try:
            self._inner(inner, body, t)
            inner.undecided += [
                part.args[0]
                for part in found_in(
                    inner.context.canonical(body), lambda part: part.op == "if" and t in part.free, BINDERS
                )
            ]
            if self._cut_at_threshold(draft, inner, target, t):
                return None
            return self._transform(draft, inner, target, t)
        finally:
            draft.undecided += [condition for condition in inner.undecided if t not in condition.free]

    def _cut_at_threshold(self, draft: Draft, inner: Draft, target: Term, t: Variable) -> bool:
        """Split where a case of the body, or of a hint, begins; then evaluate each part."""
        low, high = target.args[1:]
        is_piecewise = any(
            part.op == "if" and t in part.free
            for part in subterms(inner.context.canonical(body_at(target, symbol(t))))
        )
        if (
            target.op not in SPLITTABLE
            or inner.context.rewrites != draft.context.rewrites
            and not is_piecewise
        ):
            return False
        open_conditions = [c for c in inner.undecided if not inner.context.holds(c)]
        for threshold in inner.thresholds(open_conditions, t):
            for point in (threshold,) if target.op == "integral" else (threshold, threshold + 1):
                at_end = [
                    draft.context.normal(point - end).is_zero()
                    for end in (low, high + (target.op != "integral") if high is not INF else low)
                ]
                if any(at_end):
                    continue
                with draft.attempt():
                    first = make(
                        target.op, target.args[0], low, point - (target.op != "integral"), data=target.data
                    )
                    parts = (first, make(target.op, target.args[0], point, high, data=target.data))
                    for part in parts:
                        require_range(draft.context, part)
                    for part in parts:
                        self.evaluate(draft, part)
                    if cut(draft, target, point, draft.context.canonical(target)):
                        return True
        return False

    def _transform(self, draft: Draft, inner: Draft, target: Term, t: Variable) -> Term | None:
        body = body_at(target, symbol(t))
        poly = inner.context.normal(body)
        if (
            any(t in atom.free and atom.op == "add" for atom in poly.atoms())
            or poly.reduced().term().size < poly.term().size
        ):
            poly = poly.reduced()
        if target.op == "product":
            pieces, primitive = factors_of(inner, target, poly, t)
        else:
            primitive = ZERO if target.op == "ito" else primitive_of(inner, target, poly, t)
            rest = poly.term() - change(inner, target.op, primitive, t)
            self.define(inner, rest)
            align(inner, rest, t)
            left = inner.context.normal(rest)
            pieces = pieces_of(inner, target, left if primitive is ZERO else left.reduced(), t)
        if (
            len(pieces) == 1
            and pieces[0].range is target
            and pieces[0].scale is ONE
            and primitive in (ZERO, ONE ** symbol(t))
        ):
            return None
        compared = pointwise(inner.context, target, t, pieces, primitive)
        self.prove(inner, make("eq", body, compared), ())
        return draft.do("transform", target, t, pieces, primitive, "eq", inner.proof)

    def _limit(self, draft: Draft, target: Term) -> Term:
        t = draft.context.fresh(target.data, target)
        body, starts = body_at(target, symbol(t)), [ONE]
        for start in starts:
            inner = draft.apart(make("le", start, symbol(t)))
            with draft.attempt():
                try:
                    self._inner(inner, body, t)
                finally:
                    if len(starts) == 1:
                        starts += [
                            make("if", make("le", ZERO, at), at + 1, ONE)
                            for at in inner.thresholds(inner.undecided, t)
                        ]
                as_tails(inner, body, t)
                whole = inner.context.canonical(body)
                value = inner.context.canonical(_steady(inner, whole, t))
                return draft.do(
                    "limit", target, t, start, value, inner.context.canonical(whole - value), inner.proof
                )
        raise Stuck("no limit found")

    def _derivative(self, draft: Draft, target: Term) -> Term | None:
        point, t = target.args[1], draft.context.fresh(target.data, target)
        body, ends = body_at(target, symbol(t)), [point + 1]
        for end in ends:
            inner = draft.apart(counting(point, symbol(t), end, "lt"))
            with draft.attempt():
                try:
                    self._inner(inner, body, t)
                finally:
                    if len(ends) == 1:
                        ends += [
                            at for at in inner.thresholds(inner.undecided, t) if draft.holds("lt", point, at)
                        ]
                is_last = end is ends[-1] or inner.context.rewrites != draft.context.rewrites
                if is_last and (other := inner.context.canonical(body)) is not body:
                    return draft.do("derivative", target, t, end, other, inner.proof)
        return None

    def _slope(self, draft: Draft, slope: Term) -> None:
        """f'(a), where a hint gives f just to the right of a."""
        sources = (hint.opened[0] for hint in self.hints)
        applied = (
            part
            for claim in sources
            for eq in conjuncts(claim)
            if eq.op == "eq"
            for part in subterms(eq.args[0], ("named",))
        )
        if not any(part.op == "var" and part.data == slope.data for part in applied):
            return
        with draft.attempt():
            whole, t = whole_part(draft.context.normal(slope.args[0])), draft.context.fresh(Sort(), slope)
            body = make("var", whole + symbol(t), data=slope.data)
            if equation := self._derivative(draft, bind("derivative", t, body, slope.args[0] - whole)):
                draft.learn(equation)


def _steady(draft: Draft, term: Term, t: Variable) -> Term:
    """What is left of a canonical term when all that varies with t is dropped, in denominators too."""
    if t not in term.free:
        return term
    if term.op in ("add", "mul"):
        return make(term.op, *(_steady(draft, arg, t) for arg in term.args))
    if (
        term.op == "pow"
        and term.args[0].op == "add"
        and (base := _steady(draft, term.args[0], t))
        and draft.holds("ne", base)
    ):
        return base ** term.args[1]
    return ZERO


def add_squares(draft: Draft, term: Term) -> None:
    """State the sign of each u'u and u'Mu in a term."""
    for dot in found_in(term, lambda part: part.op == "dot", BINDERS):
        for vector, other in (dot.args, dot.args[::-1]):
            while other.op == "named":
                other = other.args[0]
            matrix, inner = (
                other.args if other.op == "apply" and other.args[0].kind == "definite" else (None, other)
            )
            with draft.attempt():
                if draft.context.normal(vector - inner).is_zero():
                    draft.do("square", vector, matrix)
                    break
