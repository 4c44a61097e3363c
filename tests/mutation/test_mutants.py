"""No mutant that is numerically false is proved.

By default this takes a seeded sample from every topic. ACTUPROOF_MUTANTS=500 takes that many false mutants a
topic, and ACTUPROOF_MUTANTS=all every one. Work is counted, not timed, so the machine makes no difference.
"""

import os
from collections import Counter
from dataclasses import replace
from itertools import count, zip_longest
from math import inf
from random import Random

import pytest
import sympy
from sympy.core.function import AppliedUndef

from derive.catalogue import TOPICS, topic
from derive.derivation import Argument, Cases, Chain, Claim, Every, Induction, Step
from derive.notation import Notation, d, delta, i, p, q, v
from derive.notation.latex_out import plain
from derive.notation.sorts import sort_of
from derive.notation.symbols import Death, Survival
from proofs.crosscheck.registry import given_for
from proofs.crosscheck.steps import obligations
from proofs.search.counterexample import search
from proofs.search.script import Script
from proofs.verify import prove

SIZE = os.environ.get("ACTUPROOF_MUTANTS", "10")
KINDS = ("sign", "bound", "index", "symbol", "hypothesis")
WORK_A_STEP = 10_000
LOOK_ALIKES = {i: d, d: i, delta: i, v: d}


def shifted(node, place, by):
    return node.func(*(part + by * (at == place) for at, part in enumerate(node.args)))


def changes(node, kind, others):
    """Each way to spoil this one node."""
    if kind == "sign" and node.is_Add:
        yield from (node - 2 * term for term in node.args)
    elif kind == "sign" and node.is_Pow:
        yield node.base**-node.exp
    elif kind == "bound" and isinstance(node, sympy.Sum | sympy.Product | sympy.Integral):
        *inner, (index, low, high) = node.limits
        ranges = [(low + 1, high)] + ([] if high == sympy.oo else [(low, high - 1), (low, high + 1)])
        yield from (node.func(node.function, *inner, (index, *ends)) for ends in ranges)
    elif kind == "bound" and "term" in getattr(node, "fields", ()) and node.term != sympy.oo:
        yield node.changed(term=node.term + 1)
    elif kind == "index" and (isinstance(node, AppliedUndef) or hasattr(node, "parameters")):
        yield from (shifted(node, at, 1) for at, part in enumerate(node.args) if part.is_real)
    elif kind == "index" and isinstance(node, Notation):
        yield from (shifted(node, at, 1) for at, name in enumerate(node.fields) if name in ("age", "time"))
    elif kind == "symbol":
        yield from swaps(node, others)


def swaps(node, others):
    if node in LOOK_ALIKES:
        yield LOOK_ALIKES[node]
    elif isinstance(node, Survival | Death):
        yield (q if isinstance(node, Survival) else p)(node.time, node.age)
    elif node.is_Symbol or isinstance(node, AppliedUndef):
        alike = [other for other in others if other != node and other.func != node.func or other.is_Symbol]
        alike = [other for other in alike if other != node and sort_of(other) == sort_of(node)]
        yield from [other for other in alike if other.is_Symbol == node.is_Symbol][:1]
    if "timing" in getattr(node, "fields", ()) and node.frequency != sympy.oo:
        yield node.changed(timing=1 - node.timing)


def spoiled(node, kind, others):
    """Each expression that differs from this one by one change, anywhere inside it."""
    yield from changes(node, kind, others)
    is_binder = isinstance(node, sympy.Sum | sympy.Product | sympy.Integral | sympy.Limit | sympy.Derivative)
    for at, part in enumerate(node.args[:1] if is_binder else node.args):
        for new in spoiled(part, kind, others) if isinstance(part, sympy.Expr) else ():
            yield node.func(*node.args[:at], new, *node.args[at + 1 :])


def with_step(proof, number, right, counter):
    """The proof, with another right side in one step. A chain's next step starts from it."""

    def again(part):
        return with_step(part, number, right, counter)

    match proof:
        case Claim():
            claim = proof.statement
            if next(counter) != number:
                return proof
            return Claim(claim.func(claim.lhs, right, evaluate=False), proof.steps[0].by)
        case Chain():
            left, steps = proof.start, []
            for step in proof.steps:
                end = right if next(counter) == number else step.claim.rhs
                steps.append(Step(step.claim.func(left, end, evaluate=False), step.by))
                left = end
            unchanged = all(new.claim == old.claim for new, old in zip(steps, proof.steps, strict=True))
            return proof if unchanged else Chain(proof.start, tuple(steps))
        case Argument():
            parts = tuple(map(again, proof.parts))
            return proof if parts == proof.parts else Argument(*parts, conclusions=proof.conclusions)
        case Every():
            return proof if (body := again(proof.body)) is proof.body else replace(proof, body=body)
        case Induction():
            base, step = again(proof.base), again(proof.step)
            return proof if (base, step) == (proof.base, proof.step) else replace(proof, base=base, step=step)
        case Cases():
            cases = tuple((condition, again(part)) for condition, part in proof.cases)
            return proof if cases == proof.cases else Cases(proof.statement, *cases)


def mutants(derivation, kind, random):
    """(mutant, the number of the step that may now be false, or 0 for the statement), in a random order."""
    if kind == "hypothesis":
        for dropped in random.sample(derivation.given, len(derivation.given)):
            kept = tuple(hypothesis for hypothesis in derivation.given if hypothesis is not dropped)
            yield replace(derivation, given=kept, write=lambda: derivation.proof), 0
        return
    steps = [
        (number, step.claim) for number, step in enumerate(derivation.steps, 1) if step.claim.is_Relational
    ]
    for number, claim in random.sample(steps, len(steps)):
        others = sorted(claim.free_symbols | claim.atoms(AppliedUndef), key=str)
        rights = [right for right in dict.fromkeys(spoiled(claim.rhs, kind, others)) if right != claim.rhs]
        for right in random.sample(rights, len(rights)):
            proof = with_step(derivation.proof, number, right, count(1))
            yield replace(derivation, write=lambda proof=proof: proof), number


def in_turn(streams):
    return (item for row in zip_longest(*streams) for item in row if item is not None)


def labelled(name, kind, random):
    derivations = [item for item in topic(name) if item.steps]
    streams = [mutants(item, kind, random) for item in random.sample(derivations, len(derivations))]
    while streams:  # one from each derivation, and then another from each
        for stream in list(streams):
            if (mutant := next(stream, None)) is None:
                streams.remove(stream)
            else:
                yield kind, *mutant


def counterexample(mutant, number, hypotheses):
    item = obligations(mutant)[number - 1]
    given = given_for(mutant.id, Random(0))
    known = [*hypotheses, *item.conditions, *item.supposed]
    found = search(item.claim, known, points=8 if number else 12, seconds=inf, given=given)
    return found.counterexample or found.undefined  # a statement also says that its sides are defined


@pytest.fixture
def prover(budget, monkeypatch):
    """The steps before the spoilt one are known to end. Each step from there on gets the same work."""
    step = Script.step

    def prove_mutant(mutant, number):
        def counted_step(script, *arguments):
            budget.left = WORK_A_STEP if script.number + 1 >= number else inf
            return step(script, *arguments)

        monkeypatch.setattr(Script, "step", counted_step)
        budget.left = inf
        return prove(mutant, inf)

    return prove_mutant


def judged(mutant, number, prover):
    """What became of the mutant. Only "accepted" is a fault."""
    if counterexample(mutant, number, mutant.given) is None:
        return "not false"
    outcome = prover(mutant, number)
    stopped = outcome.failure
    if stopped and (not number or stopped.number <= number):
        return "out of work" if "out of time" in stopped.reason else "refused"
    # The kernel got past the false step. That is right only if a side condition, now visible, makes it true.
    return "accepted" if counterexample(mutant, number, outcome.hypotheses) else "side condition"


@pytest.mark.parametrize("name", TOPICS)
def test_no_false_mutant_is_proved(name, prover, capsys):
    random, fates, kinds, accepted = Random(name), Counter(), Counter(), []
    for kind, mutant, number in in_turn([labelled(name, kind, random) for kind in KINDS]):
        fates[fate := judged(mutant, number, prover)] += 1
        kinds[kind] += fate != "not false"
        if fate == "accepted":
            accepted.append(f"{mutant.id}, {kind}: {plain(obligations(mutant)[number - 1].claim)}")
        if SIZE != "all" and kinds.total() >= int(SIZE):
            break
    with capsys.disabled():
        print(f"\n{name}: {fates.total()} mutants, {kinds.total()} false {dict(kinds)}: {dict(fates)}")
    assert not accepted
    assert fates["refused"] > kinds.total() / 3 >= 3  # they were judged, and not merely cut short


def test_a_prover_that_accepts_everything_is_caught():
    derivation = next(item for item in topic("interest") if next(mutants(item, "sign", Random(0)), None))
    outcome = prove(derivation)
    assert "accepted" in {
        judged(*mutant, lambda *_: outcome) for mutant in mutants(derivation, "sign", Random(0))
    }
