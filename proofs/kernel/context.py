"""A context: facts that are defined and true. Anything remembered in one follows from its facts alone."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import count
from typing import Any, TypeVar

from derive.notation.sorts import Sort
from proofs.kernel.definedness import require_defined
from proofs.kernel.normal import normal_form
from proofs.kernel.order import is_impossible, sign_form
from proofs.kernel.polynomials import Poly
from proofs.kernel.terms import (
    BINDERS,
    FALSE,
    RELATIONS,
    TRUE,
    Refused,
    Term,
    Variable,
    body_at,
    descendants,
    has_moments,
    is_whole,
    make,
    negate,
    subterms,
    symbol,
    within,
)

Value = TypeVar("Value")
Slots = tuple[tuple[tuple[Variable, int], ...], ...]
LONGEST_EQUATION = 64  # terms; a longer one takes seconds to factor, and serves only for rewriting
_GUARDED = (*BINDERS, "if", "implies")


class Context:
    _doubts = (
        0  # counts unanswered questions; what was worked out with one is worked out again with more facts
    )
    _under_way: list[Any] = []
    interrupt: Callable[[], None] = staticmethod(lambda: None)  # called often; it may raise to stop the work

    def __init__(self) -> None:
        self.facts: dict[Term, None] = {}
        self.assumptions: tuple[Term, ...] = ()
        self.variables: frozenset[Variable] = frozenset()
        self.rewrites: dict[Term, Term] = {}
        self.defined: set[Term] = set()
        self.formulas: dict[Term, None] = {}
        self._settled: dict[Any, Any] = {}
        self._provisional: dict[Any, Any] = {}
        self.children: dict[Any, Context] = {}
        self.latest = TRUE

    def _copy(self) -> "Context":
        child = Context()
        child.assumptions, child.variables, child.rewrites = self.assumptions, self.variables, self.rewrites
        child.facts, child.formulas = dict(self.facts), dict(self.formulas)
        child.defined, child._settled = set(self.defined), dict(self._settled)
        return child

    def with_fact(self, fact: Term) -> "Context":
        if fact.kind != "bool" or fact.loose:
            raise Refused("a fact must be a statement")
        if fact not in self.children:
            child = self._copy()
            child.variables, child.latest = self.variables | fact.free, fact
            for part in subterms(fact, (*RELATIONS, "or", "implies", "forall", "tail")):
                child.facts[part] = None
                if part.op != "and" and not self._is_too_long_for_z3(part):
                    formula = sign_form(self, part)
                    child.formulas.update(dict.fromkeys(formula.args if formula.op == "and" else [formula]))
                if part.op in RELATIONS:
                    child.defined.update(subterms(part, _GUARDED))
                    child.defined.update(
                        self.canonical(found)
                        for found in subterms(part, _GUARDED)
                        if found.op in ("sum", "integral")
                    )
            self.children[fact] = child
        return self.children[fact]

    def _is_too_long_for_z3(self, fact: Term) -> bool:
        return fact.op == "eq" and len(self.normal(fact.args[0] - fact.args[1]).terms) > LONGEST_EQUATION

    def assume(self, condition: Term) -> "Context":
        if condition.random:  # expectations range over every outcome, so no step may keep to some
            raise Refused("a proof cannot suppose a condition on a random variable")
        if ("assume", condition) not in self.children:
            child = self.with_fact(condition)._copy()
            child.assumptions = (*self.assumptions, condition)
            self.children["assume", condition] = child
        return self.children["assume", condition]

    def with_rewrite(self, atom: Term, value: Term) -> "Context":
        child = self._copy()
        child.rewrites = {**self.rewrites, atom: value}
        for old, replacement in self.rewrites.items():  # an earlier rewrite holds for its atom's new spelling
            if atom in descendants(old) and (new := normal_form(child, old).term()).op == old.op != "pow":
                child.rewrites = (
                    {new: replacement} | child.rewrites
                    if new not in descendants(replacement)
                    else child.rewrites
                )
        for formula in self.formulas:
            if formula.op in ("lt", "le", "ne") and atom in descendants(formula):
                child.formulas[sign_form(child, formula)] = None
        child._provisional = {}
        return child

    def fresh(self, sort: Sort, *terms: Term) -> Variable:
        taken = self.variables.union(*(term.free for term in terms))
        return next(found for at in count() if (found := Variable(f"#{at}", sort)) not in taken)

    def enter(self, binder: Term, *others: Term) -> tuple["Context", Variable]:
        """A new variable for a binder, and the context in which it lies in the binder's range."""
        variable = self.fresh(binder.data, binder, *others)
        condition = within(binder, symbol(variable))
        return (self if condition is TRUE else self.assume(condition)), variable

    def remember(self, key: Any, compute: Callable[[], Value]) -> Value:
        if key in self._settled:
            value, rewrites = self._settled[key]
            if rewrites is self.rewrites or not self._is_outdated(value):
                return value
        if key in self._provisional:
            Context._doubts += 1
            return self._provisional[key]
        Context.interrupt()
        doubts, value = Context._doubts, compute()
        Context._doubts = doubts if value is True else Context._doubts + (value is False)
        if doubts == Context._doubts:
            self._settled[key] = value, self.rewrites
        else:
            self._provisional[key] = value
        return value

    def _is_outdated(self, value: Any) -> bool:
        """Whether it holds an atom that has been rewritten since. It would be right still, but not normal."""
        atoms = value.atoms() if isinstance(value, Poly) else [value] if isinstance(value, Term) else []
        return any(not self.rewrites.keys().isdisjoint(descendants(atom)) for atom in atoms)

    def normal(self, term: Term) -> Poly:
        return self.remember(term, lambda: normal_form(self, term))

    def canonical(self, term: Term) -> Term:
        return self.remember(("canonical", term), lambda: self.normal(term).reduced().term())

    def is_whole(self, term: Term) -> bool:
        return is_whole(term) or is_whole(self.canonical(term))

    def is_defined(self, term: Term) -> bool:
        try:
            require_defined(self, term)
        except Refused:
            Context._doubts += 1
            return False
        return True

    def holds(self, claim: Term, *, thorough: bool = False) -> bool:
        """Whether a claim, if defined, follows from the facts. False means only that it was not shown."""
        return claim in self.facts or self.remember(
            ("holds", claim, thorough), lambda: self._decide(claim, thorough)
        )

    def _decide(self, claim: Term, thorough: bool) -> bool:
        if claim.op == "and":
            return all(self.holds(part, thorough=thorough) for part in claim.args)
        if claim.op == "tail":
            known = (
                fact.args[1] for fact in self.facts if fact.op == "tail" and fact.args[0] is claim.args[0]
            )
            return any(self.holds(make("le", ratio, claim.args[1])) for ratio in known)
        if claim.op == "eq":
            difference = claim.args[0] - claim.args[1]
            if (is_zero := self.normal(difference).is_zero()) or difference.kind == "vector":
                return is_zero
        if any(part.op in ("forall", "tail") for part in subterms(claim, RELATIONS)):
            return False
        denial = sign_form(self, negate(claim))
        if denial is FALSE or denial is TRUE and not thorough:
            return denial is FALSE
        return negate(denial) in self.formulas or is_impossible(self, denial, thorough=thorough)

    def require_fits(self, sort: Sort, value: Term, *, outcome_by_outcome: bool = False) -> None:
        kinds = {"integer": ("real",), "matrix": ("matrix", "definite")}.get(sort.kind, (sort.kind,))
        if value.loose or value.kind not in kinds or sort.kind == "integer" and not self.is_whole(value):
            raise Refused(f"the value is not of sort {sort.kind}")
        if value.random and not (outcome_by_outcome or sort.random and has_moments(value)):
            raise Refused("a random value cannot stand for this variable")

    def universals(self, *, equations: bool) -> Iterator[tuple[Term, Slots]]:
        for fact in self.facts:
            if fact.op == "forall":
                is_equation, slots = _triggers(fact)
                if equations or not is_equation:
                    yield fact, slots

    def instance(self, fact: Term, values: tuple[Term, ...]) -> Term:
        """The sign form of a quantified fact at these values, or TRUE if they do not fit it."""

        def compute() -> Term:
            body = fact
            for value in values:
                require_defined(self, value)
                self.require_fits(body.data, value)
                body = body_at(body, value)
            return sign_form(self, body)

        return self.aside((fact, values), compute)

    def aside(self, key: Any, compute: Callable[[], Term]) -> Term:
        """A formula for z3 that takes reasoning of its own. TRUE if that fails, or would go in a circle."""

        def guarded() -> Term:
            Context._under_way.append(key)
            try:
                return compute()
            except Refused:
                return TRUE
            finally:
                Context._under_way.pop()

        if key in Context._under_way or len(Context._under_way) > 3:
            Context._doubts += 1
            return TRUE
        return self.remember(key, guarded)


@cache
def _triggers(fact: Term) -> tuple[bool, Slots]:
    """Whether a quantified fact is an equation; and for each variable, the arguments that are just it."""
    variables: list[Term] = []
    while fact.op == "forall":
        variables.append(symbol(Variable(f"?{len(variables)}", fact.data)))
        fact = body_at(fact, variables[-1])
    applied = [part for part in subterms(fact) if part.op in ("var", "slope")]

    def slots(variable: Term) -> tuple[tuple[Variable, int], ...]:
        return tuple(
            dict.fromkeys((f.data, at) for f in applied for at, arg in enumerate(f.args) if arg is variable)
        )

    claims = subterms(fact.args[1] if fact.op == "implies" else fact, (*RELATIONS, "forall"))
    return not any(part.op in ("lt", "le", "ne") for part in claims), tuple(map(slots, variables))
