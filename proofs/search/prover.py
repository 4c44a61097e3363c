"""The automatic prover: a few strategies, cheapest first, each ending in a proof for the kernel."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from derive.notation.sorts import Sort
from proofs.kernel.definedness import SideCondition
from proofs.kernel.normal import separate
from proofs.kernel.rules import Piece, pointwise, related
from proofs.kernel.terms import (
    BINDERS,
    INF,
    ONE,
    RANGES,
    RELATIONS,
    ZERO,
    Term,
    Variable,
    body_at,
    make,
    negate,
    put,
    subterms,
    symbol,
    within,
)
from proofs.search.alignment import align, are_as_long, as_written, end_of, ranges_in, shorten, trim
from proofs.search.draft import Draft, Stuck, conjuncts, found_in
from proofs.search.hints import Hint, universal_hints
from proofs.search.simplify import Simplifier, add_squares

Guess = Callable[[Variable], Term] | None
MOST_CASE_SPLITS, MOST_NESTING = 3, 4
_TOGETHER = Variable("together", Sort())  # a function that holds several terms, so that none cancels another


class Unproved(Stuck):
    """`unmet` lists the hypotheses of named lemmas that could not be shown."""

    def __init__(self, unmet: list[Term]) -> None:
        super().__init__("no proof was found")
        self.unmet = unmet


def prove(
    draft: Draft, goal: Term, hints: Sequence[Hint] = (), splits: int = MOST_CASE_SPLITS, depth: int = 0
) -> None:
    """Add the goal to the draft's facts, or raise `Refused`."""
    if goal in draft.context.facts:
        return
    if depth > MOST_NESTING:
        raise Stuck("the search went too deep")
    inner = draft.apart()
    _Search(hints, splits, depth).run(inner, goal)
    draft.do("have", goal, inner.proof)


def take_as_given(draft: Draft, condition: Term) -> None:
    """Make use of a condition just assumed: its equations, and any variable that it pins down."""
    for part in conjuncts(condition):
        pinned = [part] if part.op == "eq" else []
        if part.op in ("lt", "le", "eq") and not part.random and part.size < 40:
            bare = found_in(part, lambda sub: sub.op == "var" and not sub.args and sub.kind == "real")
            guesses = [
                make("eq", variable, value)
                for variable in bare
                for value in (ZERO, ONE)
                if part.op == "eq" and variable not in part.args
            ]
            if part.op != "eq" and all(map(draft.context.is_whole, part.args)) or part.op == "le":
                guesses.append(make("eq", part.args[0] + (part.op == "lt"), part.args[1]))
            pinned += [draft.do("order", guess) for guess in guesses if draft.context.holds(guess)]
        for equation in reversed(pinned):
            atoms = draft.gap(equation).cleared()[0].atoms()
            symbols = [atom for atom in atoms if atom.op == "var" and not atom.args and not atom.random]
            side = next((side for side in equation.args if side in symbols), None)
            if not ((side or atoms and symbols == atoms) and draft.rewrite(equation, side)):
                draft.learn(equation)


@dataclass
class _Search:
    hints: Sequence[Hint]
    splits: int
    depth: int

    def __post_init__(self) -> None:
        self.simplifier = Simplifier(self.hints, self.subgoal)
        self.tried: set[Term] = set()

    def subgoal(self, draft: Draft, goal: Term, hints: Sequence[Hint]) -> None:
        prove(draft, goal, hints, min(self.splits, 1), self.depth + 1)

    def run(self, draft: Draft, goal: Term) -> None:
        if goal.op == "and":
            for part in goal.args:
                prove(draft, part, self.hints, self.splits, self.depth)
        elif goal.op in ("forall", "implies"):
            self.introduce(draft, goal)
        elif goal.op == "tail":
            self.bound_tail(draft, goal)
        else:
            self.relation(draft, goal)

    def introduce(self, draft: Draft, goal: Term) -> None:
        variables: list[Variable] = []
        while goal.op == "forall":
            variables.append(draft.context.fresh(goal.data, goal, *map(symbol, variables)))
            goal = body_at(goal, symbol(variables[-1]))
        condition, claim = goal.args
        self.simplifier.define(draft, condition)
        inner = draft.apart(condition)
        take_as_given(inner, condition)
        hints = list(self.hints)
        with inner.attempt():
            prove(inner, claim, hints, self.splits, self.depth)
        if claim not in inner.context.facts:
            prove(inner, claim, hints + universal_hints(inner, equations_only=False), self.splits, self.depth)
        draft.do("generalise", tuple(variables), condition, claim, inner.proof)

    def bound_tail(self, draft: Draft, goal: Term) -> None:
        """Find a fact or hint `f(t) <= C ratio^t` for large t."""
        if draft.context.holds(goal):
            return
        self.simplifier.use_hints(draft, goal, both_sides=True)
        t = draft.context.fresh(goal.data, goal)
        body, starts = body_at(goal, symbol(t)), [ZERO]
        simplifier = Simplifier([*self.hints, *universal_hints(draft, equations_only=False)], self.subgoal)
        for start in starts:
            if draft.context.holds(goal):
                return
            inner = draft.apart(make("le", start, symbol(t)))
            simplifier.define(inner, body)
            simplifier.use_hints(inner, body)
            starts += inner.thresholds(inner.undecided, t) if start is ZERO else []
            upper = [
                fact.args[1]
                for fact in inner.context.facts
                if fact.op in ("le", "lt", "eq") and fact.args[0] is body
            ]
            for bound in (body, *upper):
                with draft.attempt():
                    constant = inner.context.canonical(bound / goal.args[1] ** symbol(t))
                    if t not in constant.free:
                        limit = constant * goal.args[1] ** symbol(t)
                        for claim in (make("le", body, limit), make("le", -limit, body)):
                            self.subgoal(inner, claim, ())
                        draft.do("tail", goal, t, start, constant, inner.proof)
                        return
        raise Unproved([])

    def relation(self, draft: Draft, goal: Term) -> None:
        try:
            self.simplifier.define(draft, goal)
        except SideCondition as failure:
            guards = [part.args[0] for part in found_in(goal, lambda part: part.op == "if", BINDERS)]
            for condition in guards + draft.undecided[:1] if failure.condition is None else ():
                if self.split(draft, goal, condition):
                    return
            raise
        if self.closes(draft, goal):
            return
        self.simplifier.use_hints(draft, goal)
        strategies: list[Callable[[Draft, Term], bool]] = [self.by_equations, self.by_limits]
        if goal.op in RELATIONS and any(part.op in BINDERS for part in subterms(goal)):
            strategies += [self.by_ranges_and_hints] if self.hints else []
            strategies += [self.by_ranges, self.by_special_value, self.by_pointwise]
        for strategy in (*strategies, self.by_order):
            trial = draft.apart()
            with trial.attempt():
                if strategy(trial, goal):
                    draft.do("have", goal, trial.proof)
                    return
        for part in subterms(draft.context.canonical(_measure(goal)), BINDERS):
            if part.op == "if":
                draft.undecided.insert(0, part.args[0])
            elif part.op == "pow" and part.args[1].op != "num":
                draft.undecided.append(make("eq", part.args[0], ZERO))
        if not any(self.split(draft, goal, condition) for condition in _open_conditions(draft, goal)[:2]):
            raise Unproved(self.simplifier.unmet)

    def by_special_value(self, draft: Draft, goal: Term) -> bool:
        """Give i = 0, or the like, a case of its own, where that keeps a range from its closed form."""
        if self.depth:
            return False
        special = [condition for condition in _open_conditions(draft, goal) if condition.op == "eq"]
        return bool(special) and self.split(draft, goal, special[0])

    def split(self, draft: Draft, goal: Term, condition: Term) -> bool:
        if self.splits and condition not in self.tried:
            self.tried.add(condition)
            with draft.attempt():
                proofs = []
                for case in (condition, negate(condition)):
                    inner = draft.apart(case)
                    take_as_given(inner, case)
                    prove(inner, goal, self.hints, self.splits - 1, self.depth)
                    proofs.append(inner.proof)
                draft.do("cases", condition, goal, *proofs)
                return True
        return False

    def closes(self, draft: Draft, goal: Term) -> bool:
        return goal in draft.context.facts or (
            draft.gap(goal).is_zero() if goal.op == "eq" else draft.context.holds(goal)
        )

    def eliminate(self, draft: Draft, goal: Term) -> bool:
        """Rewrite by each equation in turn, the newest first, but random variables before their means."""
        equations, draft.equations = sorted(draft.equations, key=lambda equation: equation.random), []
        for equation in reversed(equations):
            if self.closes(draft, goal):
                return True
            with draft.attempt():
                if not draft.rewrite(equation):
                    draft.equations.append(equation)
                draft.context.normal(_measure(goal))  # undo a rewrite that the goal cannot take
        return self.closes(draft, goal)

    def saturate(self, draft: Draft, goal: Term) -> bool:
        """Eliminate, then match the hints against what is left of the goal."""
        for both_sides in (False, True):
            if self.eliminate(draft, goal):
                return True
            if not self.hints:
                return False
            left = draft.context.normal(_measure(goal)).term()
            self.simplifier.use_hints(draft, left)
            if both_sides:
                self.simplifier.use_hints(draft, goal, both_sides=True)
        return self.eliminate(draft, goal)

    def by_equations(self, draft: Draft, goal: Term) -> bool:
        if goal.op != "eq":
            add_squares(draft, goal)
        if any(part.op == "mean" for part in subterms(goal)):
            for fact in list(draft.context.facts):
                if fact.random and fact.op in ("le", "lt"):
                    with draft.attempt():
                        draft.do("expectation", fact)
        return self.saturate(draft, goal)

    def by_limits(self, draft: Draft, goal: Term) -> bool:
        """A limit that an earlier step showed to exist has not been evaluated in this one."""
        limits = list(found_in(goal, lambda part: part.op == "limit", BINDERS))
        for limit in limits:
            with draft.attempt():
                self.simplifier.evaluate(draft, limit)
        return bool(limits) and self.saturate(draft, goal)

    def by_ranges(self, draft: Draft, goal: Term, hints: Sequence[Hint] = ()) -> bool:
        """Bring the ranges in the goal and in the equations to standard pieces, then eliminate."""
        simplifier = Simplifier(hints, self.subgoal, self.simplifier.unmet)
        simplifier.simplify(draft, _measure(goal))
        if self.closes(draft, goal):
            return True
        for _ in range(2):
            gaps = [
                _measure(equation)
                for equation in (goal, *draft.equations)
                if _measure(equation).kind == "real"
            ]
            together = make("var", *gaps, data=_TOGETHER)
            Simplifier((), self.subgoal).simplify(draft, together)
            if self.saturate(draft, goal):
                return True
            if not self.hints and not ranges_in(draft, _measure(goal)):
                break
        return goal.op != "eq" and draft.context.holds(goal, thorough=True)

    def by_ranges_and_hints(self, draft: Draft, goal: Term) -> bool:
        return self.by_ranges(draft, goal, self.hints)

    def by_pointwise(self, draft: Draft, goal: Term) -> bool:
        """Compare ranges term by term, taking whatever else is in the goal as a guess at their primitive."""
        if goal.op == "ne":
            return False
        for prepare in (None, trim, shorten):
            trial = draft.apart()
            if prepare:
                prepare(trial, _measure(goal))
                align(trial, _measure(goal))
                if not trial.inferences:
                    continue
            parts = separate(trial.gap(goal), lambda atom: atom.op in ("sum", "integral", "product", "ito"))
            written = {trial.context.canonical(binder): binder for binder in as_written(goal)}
            parts = [(scale, written.get(atom, atom)) for scale, atom in parts]
            for scale, target in sorted(parts, key=lambda part: -part[1].size)[:2]:
                if target.op in RANGES and self.compare(trial, goal, scale.term(), target, parts):
                    draft.do("have", goal, trial.proof)
                    return True
        return self.inside_atoms(draft, goal)

    def inside_atoms(self, draft: Draft, goal: Term) -> bool:
        """Identify any two ranges with the same bounds and equal bodies, wherever they stand."""
        atoms = ranges_in(draft, _measure(goal))
        for at, target in enumerate(atoms):
            for other in atoms[:at]:
                if other.op == target.op and other.args[1:] == target.args[1:] and self.hints:
                    with draft.attempt():
                        draft.learn(self.transform(draft, target, (Piece(ONE, other),), None, "eq"))
        return self.eliminate(draft, goal)

    def compare(
        self, draft: Draft, goal: Term, scale: Term, target: Term, parts: list[tuple[Any, Term]]
    ) -> bool:
        relation = "eq"
        if goal.op != "eq":
            relation = "ge" if draft.holds("lt", -scale) else "le"
        if not draft.holds("ne", scale):
            return False
        alike = [(c, atom) for c, atom in parts if atom is not target and are_as_long(draft, atom, target)]
        pieces = tuple(Piece(draft.context.canonical(-c.term() / scale), atom) for c, atom in alike)
        rest = draft.context.canonical(
            target - _measure(goal) / scale - make("add", *(p.scale * p.range for p in pieces))
        )
        guesses: list[Guess] = []
        if rest is ZERO or relation != "eq":
            guesses.append(None)
        for end, sign in ((end_of(target), 1), (target.args[1], -1)):
            for variable in sorted(end.free & rest.free, key=str) if end is not INF else ():
                if line := draft.slope(end, variable):
                    guesses.append(partial(_guess, target, rest, variable, line, sign))
        for guess in guesses:
            with draft.attempt():
                draft.learn(self.transform(draft, target, pieces, guess, relation))
                if self.saturate(draft, goal) or draft.context.holds(goal, thorough=goal.op != "eq"):
                    return True
                raise Stuck("the ends do not agree")
        return False

    def transform(
        self, draft: Draft, target: Term, pieces: tuple[Piece, ...], guess: Guess, relation: str
    ) -> Term:
        t = draft.context.fresh(target.data, target, *(piece.scale * piece.range for piece in pieces))
        inner = draft.apart(within(target, symbol(t), strict=target.op == "integral"))
        primitive = guess(t) if guess else ONE if target.op == "product" else ZERO
        compared = pointwise(inner.context, target, t, pieces, primitive)
        self.subgoal(inner, related(relation, body_at(target, symbol(t)), compared), self.hints)
        return draft.do("transform", target, t, pieces, primitive, relation, inner.proof)

    def by_order(self, draft: Draft, goal: Term) -> bool:
        if goal.op in ("le", "lt") and any(part.op == "mean" for part in subterms(goal)):
            with draft.attempt():
                sides = [side.args[0] if side.op == "mean" else side for side in goal.args]
                if sides != list(goal.args):
                    self.subgoal(draft, pointwise_goal := make(goal.op, *sides), self.hints)
                    draft.do("expectation", pointwise_goal)
        if goal.op != "eq":
            add_squares(draft, goal)
        self.simplifier.use_hints(draft, goal, both_sides=True)
        if draft.context.holds(goal, thorough=True):
            return True
        return bool(draft.equations) and (
            self.eliminate(draft, goal) or draft.context.holds(goal, thorough=True)
        )


def _open_conditions(draft: Draft, goal: Term) -> list[Term]:
    """The conditions that held a tactic up, and that could go either way."""
    context, visible = draft.context, goal.free | draft.context.variables
    return [
        condition
        for condition in dict.fromkeys(draft.undecided)
        if condition.op in RELATIONS
        and condition.free <= visible
        and not condition.random
        and context.is_defined(condition)
        and not any(map(context.holds, (condition, negate(condition))))
    ]


def _guess(target: Term, rest: Term, old: Variable, end: tuple[Term, Term], sign: int, t: Variable) -> Term:
    """The rest of the goal as a function of t, where t is the range's end, `end[0] * old + end[1]`."""
    value = put(rest, old, (symbol(t) - end[1]) / end[0])
    return value**sign if target.op == "product" else value * sign


def _measure(goal: Term) -> Term:
    """One term whose normal form shows what is left of a goal."""
    if goal.op in RELATIONS:
        return goal.args[1] - goal.args[0]
    return make(
        "var", *(_measure(part) for part in subterms(goal, RELATIONS) if part.op in RELATIONS), data=_TOGETHER
    )
