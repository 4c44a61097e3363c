"""From the steps that an author wrote to a proof for the kernel."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import sympy

from derive.derivation import (
    Argument,
    Cases,
    Chain,
    Claim,
    Derivation,
    Every,
    Induction,
    Instance,
    Proof,
    Step,
)
from derive.notation.operators import Assumption, ForAll
from derive.notation.sorts import Sort
from derive.reasons import Reason, induction_hypothesis
from proofs.kernel.reading import read, variable_of
from proofs.kernel.rules import Theorem, counting
from proofs.kernel.terms import FALSE, INF, Term, Variable, make, negate, put, substitute, subterms, symbol
from proofs.search.draft import Draft, Stuck, conjuncts
from proofs.search.hints import Hint, universal_hints
from proofs.search.prover import prove, take_as_given


@dataclass
class Script:
    """Walks a proof. After a failure, `number`, `claim` and `local` say where it stopped."""

    theorem_of: Callable[[Derivation], Theorem]
    number: int = 0
    claim: Any = None
    local: list[Any] = field(default_factory=list)
    renamed: dict[Variable, tuple[tuple[()], Term]] = field(default_factory=dict)
    inductive: list[Any] = field(default_factory=list)

    def read(self, item: Any) -> Term:
        if isinstance(item, int | float):
            item = sympy.And(item) if isinstance(item, bool) else sympy.S.One * item
        return substitute(read(item), self.renamed)

    def run(self, draft: Draft, proof: Proof) -> Term:
        """Add the proof's statement to the draft's facts, and nothing else."""
        inner = draft.apart()
        inner.undecided = []
        match proof:
            case Chain():
                self.chain(inner, proof)
            case Claim():
                self.step(inner, proof.steps[0])
            case Argument():
                for part in proof.parts:
                    inner.learn(self.run(inner, part))
            case Every():
                self.every(inner, proof)
            case Induction():
                self.induction(inner, proof)
            case Cases():
                self.cases(inner, self.read(proof.statement), list(proof.cases))
        statement = self.read(proof.statement)
        if not all(part in inner.context.facts for part in conjuncts(statement)):
            prove(inner, statement)
        return draft.do("have", statement, inner.proof)

    def run_in_growth_factors(self, draft: Draft, proof: Proof, claims: list[Term]) -> None:
        """Work with u = 1 + i for each rate i. Powers of v are then monomials, which is far quicker."""
        statement = self.read(proof.statement)
        bases = {part.args[0] for claim in claims for part in subterms(claim) if part.op == "pow"}
        symbols = (variable for variable in sorted(statement.free, key=str) if variable.sort == Sort())
        rates = [
            symbol(rate)
            for rate in symbols
            if symbol(rate) + 1 in bases and symbol(rate) not in draft.context.rewrites
        ]
        factors = tuple(Variable(f"1+{rate.data.name}", Sort(), 1 + rate.data.origin) for rate in rates)
        equations = [
            make("eq", rate + 1, symbol(factor)) for rate, factor in zip(rates, factors, strict=True)
        ]
        inner = draft.apart(make("and", *equations))
        for rate, equation in zip(rates, equations, strict=True):
            inner.rewrite(equation, rate)
        self.run(inner, proof)
        outer = draft.apart()
        general = outer.do("generalise", factors, make("and", *equations), statement, inner.proof)
        outer.do("specialise", general, tuple(rate + 1 for rate in rates), ())
        draft.do("have", statement, outer.proof)

    def conclude(self, draft: Draft, proof: Proof, goal: Term) -> None:
        """Run a part whose statement should be the goal, perhaps written another way."""
        draft.learn(fact := self.run(draft, proof))
        prove(draft, goal, [Hint(part) for part in conjuncts(fact) if part.op == "forall"])

    def step(self, draft: Draft, step: Step) -> Term:
        self.number, self.claim = self.number + 1, step.claim
        goal, draft.undecided = self.read(step.claim), []
        inner = draft.apart()
        hints = [hint for item in step.by for hint in self.hints(inner, item)]
        prove(inner, goal, hints)
        return draft.do("have", goal, inner.proof)

    def chain(self, draft: Draft, chain: Chain) -> None:
        links = [self.step(draft, step) for step in chain.steps]
        if any(isinstance(step.claim, sympy.Ge | sympy.Gt) for step in chain.steps):
            links.reverse()
            if links[0].op == "eq":  # the rule starts from its first link's left side
                links.insert(0, draft.do("algebra", make("eq", links[0].args[1], links[0].args[1])))
        if len(links) > 1:
            draft.do("chain", tuple(links))

    def arbitrary(self, draft: Draft, written: Any) -> Variable:
        """The variable itself, or a new one for it where the hypotheses already speak of it."""
        variable = variable_of(written)
        if variable in draft.context.variables:
            fresh = draft.context.fresh(variable.sort, *(term for _, term in self.renamed.values()))
            self.renamed[variable] = ((), symbol(fresh))
            return fresh
        self.renamed.pop(variable, None)
        return variable

    def under(self, draft: Draft, condition: Term) -> Draft:
        inner = draft.apart(condition)
        take_as_given(inner, condition)
        return inner

    def every(self, draft: Draft, proof: Every) -> None:
        statement, outer = proof.statement, dict(self.renamed)
        variables = tuple(self.arbitrary(draft, variable) for variable in statement.variables)
        condition = self.read(statement.condition)
        inner = self.under(draft, condition)
        self.local.append(statement.condition)
        claim = self.run(inner, proof.body)
        draft.do("generalise", variables, condition, claim, inner.proof)
        self.local.pop()
        self.renamed = outer

    def induction(self, draft: Draft, proof: Induction) -> None:
        start, stop, outer = self.read(proof.start), self.read(proof.stop), dict(self.renamed)
        base = draft.apart(None if stop is INF else make("le", start, stop))
        k = self.arbitrary(draft, proof.on)
        claim, inner_names, self.renamed = self.read(proof.claim), self.renamed, outer
        self.conclude(base, proof.base, put(claim, k, stop if proof.downward else start))
        self.renamed = inner_names
        after = put(claim, k, symbol(k) + 1)
        known, wanted = (after, claim) if proof.downward else (claim, after)
        step = draft.apart(counting(start, symbol(k), stop, "lt"))
        step.context = step.context.with_fact(known)
        step.learn(known)
        assumed = proof.claim.xreplace({proof.on: proof.on + 1}) if proof.downward else proof.claim
        self.local += [proof.on >= proof.start, proof.on < proof.stop, assumed]
        self.inductive.append((known, assumed))
        self.conclude(step, proof.step, wanted)
        draft.do("induction", k, start, stop, proof.downward, claim, base.proof, step.proof)
        del self.local[-3:], self.inductive[-1]
        self.renamed = outer

    def cases(self, draft: Draft, goal: Term, cases: list[tuple[Any, Proof]]) -> None:
        if not cases:
            if not draft.context.holds(FALSE, thorough=True):
                raise Stuck("the cases do not cover every possibility")
            return
        (written, proof), condition = cases[0], self.read(cases[0][0])
        if_so = self.under(draft, condition)
        self.local.append(written)
        self.conclude(if_so, proof, goal)
        self.local.pop()
        if_not = draft.apart(negate(condition))
        self.cases(if_not, goal, cases[1:])
        draft.do("cases", condition, goal, if_so.proof, if_not.proof)

    def hints(self, draft: Draft, item: Any) -> list[Hint]:
        if item is induction_hypothesis:
            return [hint for known, written in self.inductive for hint in _fact_hints(known, written, {})]
        if isinstance(item, Reason):
            return universal_hints(draft) if item.uses_facts else []
        source, values = (item.lemma, item.values) if isinstance(item, Instance) else (item, {})
        if isinstance(source, Derivation):
            return [self.lemma_hint(source, values)]
        written = source.statement if isinstance(source, Proof) else source
        fact = self.read(written)
        if not all(part in draft.context.facts for part in conjuncts(fact)):
            prove(draft, fact)
        draft.equations = [known for known in draft.equations if known not in conjuncts(fact)]
        draft.learn(fact)
        return _fact_hints(fact, written, {_name(key): self.read(value) for key, value in values.items()})

    def lemma_hint(self, lemma: Derivation, values: Any) -> Hint:
        theorem = self.theorem_of(lemma)
        free = theorem.claim.free.union(*(hypothesis.free for hypothesis in theorem.hypotheses))
        bound = _quantified(lemma.statement)
        fixed: dict[Variable, tuple[tuple[Variable, ...], Term]] = {}
        fixed_bound: dict[int, Term] = {}
        for key, value in values.items():
            positions = [at for at, variable in enumerate(bound) if variable.name == _name(key)]
            variables = [variable for variable in free if variable.origin == key or variable.name == key]
            if not positions and not variables:
                raise Stuck(f"{lemma.id} has no variable {_name(key)}")
            fixed_bound |= {at: self.read(value) for at in positions}
            fixed |= {variable: self.value(theorem, variable, value) for variable in variables}
        return Hint(theorem, fixed, fixed_bound, tuple(self.read(variable).data for variable in bound))

    def value(self, theorem: Theorem, variable: Variable, value: Any) -> tuple[tuple[Variable, ...], Term]:
        """A symbol's value, or a function's parameters and body."""
        if isinstance(variable.origin, sympy.Symbol):
            return (), self.read(value)
        if not isinstance(value, sympy.Lambda):
            uses = (part for claim in (theorem.claim, *theorem.hypotheses) for part in subterms(claim))
            count = next(
                len(part.args) for part in uses if part.op in ("var", "slope") and part.data == variable
            )
            dummies = tuple(sympy.Dummy(integer=True) for _ in range(count))
            value = sympy.Lambda(
                dummies, value(*dummies) if callable(value) and not isinstance(value, sympy.Expr) else value
            )
        parameters = tuple(Variable(f"@{at}", Sort()) for at in range(len(value.variables)))
        pairs = zip(value.variables, parameters, strict=True)
        return parameters, substitute(
            read(value.expr), self.renamed | {variable_of(old): ((), symbol(new)) for old, new in pairs}
        )


def _name(key: Any) -> str:
    return key if isinstance(key, str) else key.name


def _quantified(statement: Any) -> list[sympy.Symbol]:
    return [*statement.variables, *_quantified(statement.claim)] if isinstance(statement, ForAll) else []


def _fact_hints(fact: Term, written: Any, values: dict[str, Term]) -> list[Hint]:
    """One hint for each quantified part of a fact, with the names that the author gave its variables."""
    if isinstance(written, Assumption):
        return _fact_hints(fact, written.claim, values)
    parts = [part for part in conjuncts(fact) if part.op in ("forall", "implies")]
    names = _quantified(written) or next(
        filter(None, map(_quantified, written.args if isinstance(written, sympy.And) else ())), []
    )
    fixed = {at: values[variable.name] for at, variable in enumerate(names) if variable.name in values}
    return [Hint(part, {}, fixed, tuple(map(variable_of, names))) for part in parts]
