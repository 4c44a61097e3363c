"""The search for a small counterexample.

A point refutes a claim only if every hypothesis is certified there, both sides are defined, and exact or
ball arithmetic separates them. A point where anything is in doubt refutes nothing.
"""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import sympy
from flint import arb, fmpq

from proofs.evaluation.numbers import Exhausted, NoValue, Undefined, working
from proofs.evaluation.truth import Judge, Truth
from proofs.search.counterexample import misreadings
from proofs.search.counterexample.report import FUEL, Counterexample
from proofs.search.counterexample.sampler import Point, Sampler

__all__ = ["Counterexample", "Sampling", "search"]

PATIENCE = 12  # attempts in a row that may give no point


@dataclass
class Sampling:
    """`points` agreed. `doubts` disagreed, but without certainty. `sides` has both values at each point."""

    counterexample: Counterexample | None = None
    undefined: Counterexample | None = None  # a point that meets the hypotheses, where a side has no value
    points: int = 0
    doubts: int = 0
    sides: list[tuple[float, float]] = field(default_factory=list)


def search(
    claim: Any,
    hypotheses: Iterable[Any] = (),
    *,
    seconds: float = 2.0,
    points: int = 24,
    seed: int = 0,
    edges: bool = True,
    exhaust: bool = False,
    given: Mapping[Any, Any] | None = None,
) -> Sampling:
    """Try the claim at up to `points` points, the roundest first, for at most `seconds` of processor time.

    `edges` allows zero and negative values where the hypotheses do. `exhaust` goes on after a counterexample.
    `given` fixes symbols or functions that could not be drawn, such as the solution of an equation.

    >>> from sympy import Eq
    >>> from derive.notation import annuity_due, i, insurance, x
    >>> example = search(Eq(insurance(x), 1 - i * annuity_due(x))).counterexample
    >>> example.where, example.left, example.right
    ('i = 25%; x = 40; l = 100, 80, 40, 0 at ages 40 to 43', '0.6208', '0.526')
    """
    found, deadline = Sampling(), time.process_time() + seconds
    try:
        claim = sympy.S(claim) if isinstance(claim, bool) else claim
        hypotheses = list(hypotheses)
        sampler = Sampler(hypotheses, [claim], seed=seed, edges=edges, given=given)
        if misreadings.has_assumptions([claim, *hypotheses]):
            return found
        rounded = misreadings.rounded_float([claim, *hypotheses])
    except (NoValue, ArithmeticError, AttributeError, RecursionError, TypeError, ValueError):
        return found  # a symbol with no definition, or something that is no statement
    attempt = misses = tried = 0
    while tried < points and misses < PATIENCE and time.process_time() < deadline and not sampler.is_hopeless:
        judge, truth = None, None
        try:
            with working(FUEL, deadline):
                if (point := sampler.point(attempt)) is None:
                    misses += 2
                else:
                    judge = Judge(point.model)
                    truth = judge.truth(claim)
        except Exhausted:
            misses += 2
        except NoValue as error:
            if judge is not None and point is not None and point.certain and isinstance(error, Undefined):
                found.undefined = found.undefined or Counterexample(claim, point.model, None, sampler.draws)
        if judge is not None and sampler.moves_table(judge):
            continue
        attempt, misses = attempt + 1, misses + 1
        if truth is not None and judge is not None and point is not None:
            tried, misses = tried + 1, 0
            if truth < 0 and rounded and judge.latest and misreadings.is_within_rounding(judge.latest):
                truth = Truth.UNLIKELY
            _record(found, claim, truth, point, judge, sampler)
            if (found.counterexample and not exhaust) or not sampler.draws.items:
                break
    return found


def _record(found: Sampling, claim: Any, truth: Truth, point: Point, judge: Judge, sampler: Sampler) -> None:
    last = judge.latest
    if last is not None and all(type(side) in (fmpq, arb) for side in (last.left, last.right)):
        found.sides.append((float(arb(last.left)), float(arb(last.right))))
    if truth > 0:
        found.points += 1
    elif truth is not Truth.FALSE or not point.certain:
        found.doubts += 1
    elif found.counterexample is None:
        found.counterexample = Counterexample(claim, point.model, last, sampler.draws)
