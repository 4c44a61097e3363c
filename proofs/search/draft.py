"""A proof being written: the inferences so far, and the context that the kernel made of them."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from typing import Any

from proofs.kernel.context import Context
from proofs.kernel.normal import separate
from proofs.kernel.polynomials import Poly
from proofs.kernel.rules import Inference, Proof, apply
from proofs.kernel.terms import (
    RANGES,
    ZERO,
    Refused,
    Term,
    Variable,
    has_moments,
    make,
    put,
    subterms,
    symbol,
)


class Stuck(Refused):
    """The search found no way on."""


class OutOfTime(Exception):
    pass


@contextmanager
def stopping_at(deadline: float) -> Iterator[None]:
    """Have the kernel look at the clock too, since a single rule can take long."""
    calls = count()

    def interrupt() -> None:
        if next(calls) % 64 == 0 and time.process_time() > deadline:
            raise OutOfTime

    before, Context.interrupt = Context.interrupt, interrupt
    try:
        yield
    finally:
        Context.interrupt = before


class Draft:
    def __init__(self, context: Context, deadline: float) -> None:
        self.context, self.deadline = context, deadline
        self.inferences: list[Inference] = []
        self.equations: list[Term] = []  # facts that may be used for rewriting
        self.undecided: list[Term] = []  # conditions that held a tactic up, and may be worth a case split

    @property
    def proof(self) -> Proof:
        return tuple(self.inferences)

    def check_time(self) -> None:
        if time.process_time() > self.deadline:
            raise OutOfTime

    def do(self, rule: str, *arguments: Any) -> Term:
        """Apply a rule, and return the fact that it adds."""
        self.check_time()
        inference = Inference(rule, arguments)
        self.context = apply(self.context, inference)
        self.inferences.append(inference)
        return self.context.latest

    def apart(self, condition: Term | None = None) -> "Draft":
        """A new draft for a subproof, under one more condition if given."""
        self.check_time()
        inner = Draft(self.context if condition is None else self.context.assume(condition), self.deadline)
        inner.equations = list(self.equations)
        inner.undecided = self.undecided if condition is None else []
        return inner

    @contextmanager
    def attempt(self) -> Iterator[None]:
        """Undo whatever the block did if the kernel refuses any of it."""
        context, written, equations = self.context, len(self.inferences), list(self.equations)
        try:
            yield
        except (Refused, RecursionError) as refusal:
            self.context, self.equations = context, equations
            del self.inferences[written:]
            if (condition := getattr(refusal, "condition", None)) is not None:
                self.undecided.append(condition)

    def learn(self, fact: Term) -> None:
        self.equations += [part for part in conjuncts(fact) if part.op == "eq" and part not in self.equations]

    def gap(self, relation: Term) -> Poly:
        return self.context.normal(relation.args[1] - relation.args[0])

    def holds(self, relation: str, left: Term, right: Term = ZERO) -> bool:
        return self.context.holds(make(relation, left, right))

    def rewrite(self, equation: Term, prefer: Term | None = None) -> bool:
        """Solve an equation for its most telling atom: the preferred one, or one of its left side."""
        numerator, _ = self.gap(equation).cleared()
        left, right = (set(self.context.normal(side).atoms()) for side in equation.args)
        atoms = numerator.atoms()
        if any(atom.random for atom in atoms):  # keep expectations of polynomials
            atoms = [atom for atom in atoms if not has_moments(atom)] or [
                atom for atom in atoms if atom.random
            ]

        def rank(atom: Term) -> tuple[bool, ...]:
            plain = atom.op in ("exp", "log", "pow", "add") or not atom.args
            return (
                atom is prefer,
                atom is equation.args[0],
                not plain,
                atom in left - right,
                atom.op in RANGES,
            )

        for atom in sorted(atoms, key=lambda atom: (rank(atom), atom.size), reverse=True):
            with suppress(Refused):
                self.do("rewrite", equation, atom)
                return True
        return False

    def slope(self, term: Term, t: Variable) -> tuple[Term, Term] | None:
        """(a, b), if the term is a t + b."""
        groups = {inside: part for part, inside in varying(self.context.normal(term).reduced(), t)}
        if symbol(t) not in groups or any(t in inside.free and inside is not symbol(t) for inside in groups):
            return None
        return groups[symbol(t)].term(), self.context.canonical(put(term, t, ZERO))

    def thresholds(self, conditions: list[Term], t: Variable) -> Iterator[Term]:
        """The values of t at which conditions that are affine in it change."""
        for relation in dict.fromkeys(part for condition in conditions for part in conjuncts(condition)):
            if relation.op in ("lt", "le") and t in relation.free:
                with suppress(Refused):
                    if line := self.slope(relation.args[1] - relation.args[0], t):
                        yield self.context.canonical(-line[1] / line[0])


def varying(poly: Poly, t: Variable) -> list[tuple[Poly, Term]]:
    return separate(poly, lambda atom: t in atom.free)


def conjuncts(claim: Term) -> list[Term]:
    return [part for arg in claim.args for part in conjuncts(arg)] if claim.op == "and" else [claim]


def found_in(term: Term, wanted: Callable[[Term], bool], stop: tuple[str, ...] = ()) -> list[Term]:
    """The subterms with no loose index that are wanted, smallest first."""
    parts = (part for part in subterms(term, stop) if not part.loose and wanted(part))
    return sorted(parts, key=lambda part: (part.size, part.key))
