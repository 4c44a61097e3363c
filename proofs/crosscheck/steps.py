"""Sampling a derivation's statement and each of its steps, at points that meet the hypotheses in force."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from random import Random
from typing import Any

import sympy

from derive.derivation import Argument, Cases, Chain, Claim, Derivation, Every, Induction, Proof
from proofs.crosscheck.registry import given_for
from proofs.evaluation.numbers import Exhausted, NoValue, Undefined, working
from proofs.evaluation.truth import Judge, Truth
from proofs.search.counterexample import Counterexample
from proofs.search.counterexample.sampler import Point, Sampler

POINTS = 3
ATTEMPTS = (2, 1, 4, 7, 3, 0, 5, 6, 9)  # awkward values first, and one attempt that may reach an edge
FUEL = 60_000
FUEL_FOR_A_POINT = 25_000


@dataclass(frozen=True)
class Obligation:
    """Step `number` (0 is the statement), with the conditions and induction hypotheses around it."""

    number: int
    claim: Any
    conditions: tuple[Any, ...] = ()
    supposed: tuple[Any, ...] = ()

    @property
    def name(self) -> str:
        return f"step {self.number}" if self.number else "the statement"


def obligations(derivation: Derivation) -> list[Obligation]:
    """The steps in order, and then the statement."""
    steps = (Obligation(number, *parts) for number, parts in enumerate(_walk(derivation.proof, (), ()), 1))
    return [*steps, Obligation(0, derivation.statement)]


def _walk(
    proof: Proof, conditions: tuple[Any, ...], supposed: tuple[Any, ...]
) -> Iterator[tuple[Any, Any, Any]]:
    match proof:
        case Chain() | Claim():
            yield from ((step.claim, conditions, supposed) for step in proof.steps)
        case Argument():
            for part in proof.parts:
                yield from _walk(part, conditions, supposed)
        case Every():
            local = () if proof.condition in (True, sympy.true) else (proof.condition,)
            yield from _walk(proof.body, (*conditions, *local), supposed)
        case Induction():
            on, bounded = proof.on, proof.stop != sympy.oo
            started = (sympy.Ge(proof.stop, proof.start),) if bounded else ()
            yield from _walk(proof.base, (*conditions, *started), supposed)
            inside = (on >= proof.start, *((on < proof.stop,) if bounded else ()))
            known = proof.claim.xreplace({on: on + 1}) if proof.downward else proof.claim
            yield from _walk(proof.step, (*conditions, *inside), (*supposed, known))
        case Cases():
            for condition, part in proof.cases:  # a case is reached only where no earlier one applies
                yield from _walk(part, (*conditions, condition), supposed)
                conditions = (*conditions, sympy.Not(condition))


@dataclass
class Tally:
    """How often each claim agreed, by step number, and what went wrong."""

    agreed: dict[int, int]
    points: int = 0
    problems: list[str] = field(default_factory=list)
    refuted: tuple[Obligation, Counterexample] | None = None
    obstacles: dict[int, str] = field(default_factory=dict)  # why a claim last had no value


def sample(derivation: Derivation, hypotheses: Sequence[Any], seed: int = 0) -> Tally:
    """For a proved derivation: its induction hypotheses are true, so only the conditions are imposed."""
    everything = obligations(derivation)
    tally = Tally(dict.fromkeys((item.number for item in everything), 0))
    groups: dict[tuple[Any, ...], list[Obligation]] = {(): []}
    for item in everything:
        groups.setdefault(item.conditions, []).append(item)
    misses = dict.fromkeys(tally.agreed, 0)
    random = Random(f"{derivation.id} {seed}")
    samplers: dict[tuple[Any, ...], Sampler] = {}
    for attempt in ATTEMPTS:
        if given := given_for(derivation.id, random):
            samplers.clear()
        base, counted = None, sum(tally.agreed.values())
        for conditions, members in groups.items():
            wanted = [item for item in members if _wants_more(tally.agreed[item.number], misses[item.number])]
            if conditions and not wanted:
                continue
            if conditions not in samplers:
                claims = [item.claim for item in members]
                samplers[conditions] = Sampler(
                    [*hypotheses, *conditions], claims, seed=random.random(), given=given
                )
            point = _visit(samplers[conditions], attempt, base, wanted, tally, misses)
            base = base if conditions else point
        tally.points += sum(tally.agreed.values()) > counted
        if tally.problems or not any(_wants_more(tally.agreed[number], misses[number]) for number in misses):
            break
    return tally


def _wants_more(agreed: int, misses: int) -> bool:
    return agreed < POINTS and misses < (3 if agreed else 7)


def _visit(
    sampler: Sampler,
    attempt: int,
    base: Point | None,
    wanted: list[Obligation],
    tally: Tally,
    misses: dict[int, int],
) -> Point | None:
    point = None
    try:
        with working(FUEL_FOR_A_POINT * (1 + len(sampler.plan.checks) // 8)):
            point = None if sampler.is_hopeless else sampler.point(attempt, base)
    except Exhausted:
        pass
    if point is None:
        for item in wanted:
            misses[item.number] += 2
            tally.obstacles[item.number] = sampler.obstacle
        return None
    judge = Judge(point.model)
    for item in wanted:
        try:
            with working(FUEL):
                truth = judge.truth(item.claim)
        except NoValue as error:
            misses[item.number] += 1 + 2 * isinstance(error, Exhausted)
            tally.obstacles[item.number] = str(error)
            if isinstance(error, Undefined) and point.certain:
                where = Counterexample(item.claim, point.model, None, sampler.draws).where
                tally.problems.append(f"{item.name} is undefined ({error}) with {where}")
            continue
        if truth > 0:
            tally.agreed[item.number] += 1
            continue
        example = Counterexample(item.claim, point.model, judge.latest, sampler.draws)
        if truth is Truth.FALSE and point.certain:
            tally.refuted = tally.refuted or (item, example)
            tally.problems.append(f"{item.name} is false {example}")
        else:
            misses[item.number] += 1
            tally.obstacles[item.number] = f"it seems false {example}"
            if truth is Truth.FALSE or item.claim.func is sympy.Eq:
                tally.problems.append(f"{item.name} seems false {example}")
    sampler.moves_table(judge)
    return point
