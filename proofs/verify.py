"""Proving a derivation or a single claim: the search writes a proof, and the kernel replays it."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from derive.catalogue import is_built_in
from derive.derivation import Citation, Claim, Derivation, Proof, steps_of
from derive.notation import i
from derive.notation.latex_out import plain
from derive.reasons import hypothesis
from proofs.kernel import rules
from proofs.kernel.context import Context
from proofs.kernel.definedness import SideCondition
from proofs.kernel.reading import read
from proofs.kernel.rules import Theorem
from proofs.kernel.terms import Refused, Term
from proofs.search import background, conditions
from proofs.search.counterexample.misreadings import shared_name
from proofs.search.draft import Draft, OutOfTime, Stuck, stopping_at
from proofs.search.hints import universal_hints
from proofs.search.prover import Unproved, take_as_given
from proofs.search.prover import prove as prove_goal
from proofs.search.script import Script
from proofs.search.simplify import Simplifier

__all__ = ["Failure", "Outcome", "prove", "prove_claim"]

SECONDS_A_DERIVATION, MOST_SIDE_CONDITIONS = 60.0, 12


@dataclass(frozen=True)
class Failure:
    """Where a proof stopped. `number` counts steps from 1, and is 0 for the hypotheses."""

    number: int
    claim: Any
    context: tuple[Any, ...]
    reason: str
    is_ill_posed: bool = False  # contradictory or ambiguous, so that no counterexample could say more


@dataclass(frozen=True)
class Outcome:
    """`hypotheses` are those given and those `added` for side conditions. `rules` were replayed, in order."""

    verdict: str
    hypotheses: tuple[Any, ...]
    added: tuple[Any, ...] = ()
    axioms: tuple[str, ...] = ()
    failure: Failure | None = None
    rules: tuple[str, ...] = ()
    theorem: Theorem | None = field(default=None, repr=False)


_outcomes: dict[Derivation, Outcome] = {}
_in_progress: set[Derivation] = set()


def prove(derivation: Derivation, seconds: float = SECONDS_A_DERIVATION) -> Outcome:
    """The kernel's verdict on a derivation: `proved`, `cited` or `unknown`."""
    if derivation not in _outcomes:
        _in_progress.add(derivation)
        try:
            for lemma in derivation.lemmas:
                if lemma not in _in_progress:
                    prove(lemma)
            if name := _shared_name(derivation):  # the page would not show what was proved
                reason = f"two different symbols are both named {name}"
                failure = Failure(0, derivation.statement, derivation.given, reason, is_ill_posed=True)
                _outcomes[derivation] = Outcome("unknown", derivation.given, failure=failure)
            elif isinstance(derivation.proof, Citation):
                _outcomes[derivation] = _cite(derivation)
            else:
                _outcomes[derivation] = _settle(
                    derivation.proof, derivation.given, time.process_time() + seconds
                )
        finally:
            _in_progress.discard(derivation)
    return _outcomes[derivation]


Derivation.prover = prove


def prove_claim(claim: Any, given: Sequence[Any] = (), by: Any = (), seconds: float = 10.0) -> Outcome:
    """Prove one statement with no steps from the author, adding the standard hypotheses that it needs."""
    step, stated = Claim(claim, by).steps[0], tuple(Claim(item).statement for item in given)
    try:
        term = read(step.claim)
    except Refused as refusal:
        return Outcome("unknown", stated, failure=Failure(1, step.claim, stated, str(refusal)))
    results = background.standard_results(term, stated)
    for item in (*step.by, *results):
        if isinstance(lemma := getattr(item, "lemma", item), Derivation):
            prove(lemma)
    deadline = time.process_time() + seconds
    if results:
        usual = background.asked_by(results)
        helped = _settle(Claim(claim, [*step.by, *results]), stated, deadline - seconds / 2, usual)
        if helped.verdict == "proved":
            return helped
    written = Claim(claim, [*step.by, hypothesis])
    if background.is_geometric(term, stated):
        positive = _settle(written, stated, deadline - seconds / 2, (i > 0,))
        if positive.verdict == "proved":
            return positive
    outcome = _settle(written, stated, deadline)
    for extra in background.standard_hypotheses(term) if outcome.failure and outcome.failure.number else ():
        retried = _settle(written, stated, deadline, (*outcome.added, *extra))
        if retried.verdict == "proved":
            return retried
    return outcome


def _shared_name(derivation: Derivation) -> str | None:
    claims = (derivation.statement, *(step.claim for step in derivation.steps))
    return next(filter(None, (shared_name([*derivation.given, claim]) for claim in claims)), None)


def _theorem_of(lemma: Derivation) -> rules.Theorem:
    theorem = _outcomes[lemma].theorem if lemma in _outcomes else None
    if theorem is None:
        raise Stuck(f"the lemma {lemma.id} is not proved")
    return theorem


def _cite(derivation: Derivation) -> Outcome:
    try:
        if not is_built_in(derivation):
            raise Refused("only the catalogue may cite a theorem; put it among the hypotheses")
        theorem = rules.cite(derivation.cites, tuple(map(read, derivation.given)), read(derivation.statement))
    except Refused as refusal:
        failure = Failure(
            0, derivation.statement, derivation.given, str(refusal), isinstance(refusal, rules.Contradictory)
        )
        return Outcome("unknown", derivation.given, failure=failure)
    return Outcome("cited", derivation.given, axioms=(derivation.cites,), theorem=theorem)


def _settle(proof: Proof, given: tuple[Any, ...], deadline: float, extra: tuple[Any, ...] = ()) -> Outcome:
    """Search, and search again whenever a side condition has to become a hypothesis."""
    root, added = Context(), [item for item in dict.fromkeys(extra) if item not in given]
    rounds = 0
    while True:
        script = Script(_theorem_of, claim=proof.statement)
        try:
            theorem, certificate = _attempt(script, proof, given, added, root, deadline)
        except (Refused, OutOfTime, RecursionError) as error:
            more = (
                _remedies(error, proof, (*given, *added), deadline) if rounds < MOST_SIDE_CONDITIONS else []
            )
            if more := [item for item in more if item not in (*given, *added)]:
                added = _without_implied(given, added, more)
                rounds += 1
                continue
            contradictory = isinstance(error, rules.Contradictory)
            hypotheses = (*given, *added)
            failure = Failure(
                0 if contradictory else script.number,
                script.claim,
                (*hypotheses, *script.local),
                _explain(error),
                contradictory,
            )
            return Outcome("unknown", hypotheses, tuple(added), failure=failure)
        names = tuple(name for name in _rule_names(certificate) if name != "have")
        return Outcome(
            "proved", (*given, *added), tuple(added), tuple(sorted(theorem.axioms)), None, names, theorem
        )


def _attempt(
    script: Script, proof: Proof, given: tuple[Any, ...], added: list[Any], root: Context, deadline: float
) -> tuple[rules.Theorem, rules.Proof]:
    known = rules.suppose(tuple(map(read, (*given, *added))), root)
    claims = [script.read(proof.statement), *(read(step.claim) for step in steps_of(proof))]
    for floor in conditions.rates_above_minus_one(claims):
        if (
            floor not in added
            and floor.free_symbols <= proof.statement.free_symbols
            and not known.holds(read(floor))
        ):
            added.append(floor)
    hypotheses = tuple(map(read, (*given, *added)))
    draft = Draft(rules.suppose(hypotheses, root), deadline)
    rules.require_consistent(draft.context)
    for fact in hypotheses:
        take_as_given(draft, fact)
    with stopping_at(deadline):
        script.run_in_growth_factors(draft, proof, claims)
    return rules.prove(hypotheses, read(proof.statement), draft.proof, root), draft.proof


def _without_implied(given: tuple[Any, ...], added: list[Any], more: list[Any]) -> list[Any]:
    known = rules.suppose(tuple(map(read, (*given, *more))), Context())
    return [item for item in added if not known.holds(read(item))] + more


def _remedies(error: Exception, proof: Proof, hypotheses: tuple[Any, ...], deadline: float) -> list[Any]:
    if not isinstance(error, SideCondition):
        return []

    def defines(context: Context, term: Term) -> bool:
        draft = Draft(context, deadline)
        with draft.attempt():
            Simplifier(universal_hints(draft), prove_goal).define(draft, term)
            return True
        return False

    visible = frozenset().union(*(read(item).free for item in (proof.statement, *hypotheses)))
    try:
        visible |= {variable for variable in error.context.variables if variable.name.startswith("1+")}
        with stopping_at(deadline):
            return conditions.remedies(error, visible, defines)
    except (Refused, OutOfTime, RecursionError, TypeError):  # SymPy raises TypeError on comparing 1/0
        return []


def _explain(error: Exception) -> str:
    if isinstance(error, OutOfTime | RecursionError):
        return (
            "the search ran out of time"
            if isinstance(error, OutOfTime)
            else "the formula is nested too deeply"
        )
    needed = error.unmet[:1] if isinstance(error, Unproved) else []
    needed += [error.condition] if isinstance(error, SideCondition) and error.condition else []
    with suppress(TypeError, ValueError):
        return "".join(
            [str(error), *(f"; could not show {plain(conditions.written(term))}" for term in needed)]
        )
    return str(error)


def _rule_names(item: Any) -> Iterator[str]:
    if isinstance(item, rules.Inference):
        yield from _rule_names(item.arguments)
        yield item.rule
    elif isinstance(item, tuple):
        for part in item:
            yield from _rule_names(part)
