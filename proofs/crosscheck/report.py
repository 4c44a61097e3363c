"""One derivation's whole verdict: the kernel's, then a cross-check, or a search for the false step."""

from dataclasses import dataclass, field
from random import Random
from typing import Any

from derive.catalogue import is_built_in
from derive.derivation import Derivation
from derive.notation import Assumption, l
from derive.notation.latex_out import plain
from proofs.crosscheck import registry, steps
from proofs.kernel.reading import read
from proofs.search.conditions import rates_above_minus_one
from proofs.search.counterexample import Counterexample, misreadings, search
from proofs.verify import Outcome, prove

__all__ = ["Report", "Trouble", "examine"]

SECONDS_A_SEARCH = 5.0


@dataclass
class Trouble:
    """The step (0 is the statement) that is false, or else the first that was not proved."""

    step: int
    claim: str
    reason: str
    counterexample: dict[str, Any] | None = None
    points: int = 0  # at which sampling agreed with it


@dataclass
class Report:
    """`points` counts sample points and comparisons that agreed. None reached the `unsampled` steps."""

    id: str
    title: str
    statement: str
    verdict: str
    steps: int
    hypotheses: list[str]
    added: list[str]
    axioms: list[str]
    points: int = 0
    formulas: dict[str, int] = field(default_factory=dict)
    unsampled: list[int] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    failure: Trouble | None = None

    @property
    def passed(self) -> bool:
        return self.verdict in ("proved", "cited") and self.points > 0 and not self.problems


def examine(derivation: Derivation, seed: int = 0) -> Report:
    outcome = prove(derivation)
    report = Report(
        derivation.id,
        derivation.title,
        plain(derivation.statement),
        outcome.verdict,
        len(derivation.steps),
        [plain(hypothesis) for hypothesis in outcome.hypotheses],
        [plain(hypothesis) for hypothesis in outcome.added],
        list(outcome.axioms),
    )
    try:
        if outcome.failure is None:
            _cross_check(derivation, outcome, report, seed)
            _check_added(derivation, outcome, report, seed)
        else:
            _explain(derivation, outcome, report, seed)
    except Exception as error:  # a registered model may be a user's code; the other derivations go on
        report.problems.append(
            f"the cross-check stopped: {type(error).__name__}: {' '.join(str(error).split())}"
        )
    return report


def _cross_check(derivation: Derivation, outcome: Outcome, report: Report, seed: int) -> None:
    tally = steps.sample(derivation, outcome.hypotheses, seed)
    report.points, report.unsampled = (
        tally.points,
        [number for number, count in tally.agreed.items() if not count],
    )
    report.problems += tally.problems[:1]
    if tally.refuted:
        report.problems[:] = ["the kernel accepted a false claim: please report this"]
        _refute(report, *tally.refuted)
    for hook in registry.hooks("independent", derivation.id):
        for observed, expected, tolerance in hook(Random(f"{derivation.id} {seed}")):
            if abs(observed - expected) <= tolerance:
                report.points += 1
            else:
                report.problems.append(f"an independent check gives {observed:.10g}, not {expected:.10g}")
    for formula in derivation.computes if is_built_in(derivation) else ():
        from proofs.crosscheck.formulas import compare  # loads NumPy

        report.formulas[formula.name], problems = compare(derivation, formula, seed)
        report.points += report.formulas[formula.name]
        report.problems += problems[:1]
    if not report.points and not report.problems:
        report.problems.append(f"it could not be cross-checked at any point: {tally.obstacles.get(0)}")


def _check_added(derivation: Derivation, outcome: Outcome, report: Report, seed: int) -> None:
    """A side condition only gives a formula a value. One that makes the statement true must be given."""
    standard = [*rates_above_minus_one([read(derivation.statement)])]
    standard += [item for item in outcome.added if isinstance(item, Assumption) or item.has(l)]
    if doubtful := [item for item in outcome.added if item not in standard]:
        others = [item for item in outcome.hypotheses if item not in doubtful]
        found = search(derivation.statement, others, seconds=SECONDS_A_SEARCH, seed=seed)
        if found.counterexample:
            needs = " and ".join(map(plain, doubtful))
            report.problems.append(f"put {needs} in `given`; the statement is false {found.counterexample}")


def _refute(report: Report, item: steps.Obligation, example: Counterexample) -> None:
    report.verdict = "refuted"
    report.failure = Trouble(item.number, plain(item.claim), "it is false", example.as_json())


def _explain(derivation: Derivation, outcome: Outcome, report: Report, seed: int) -> None:
    """Name the first step, from the one at which the proof stopped, that has a counterexample."""
    failure = outcome.failure
    assert failure is not None
    report.failure = stopped = Trouble(failure.number, plain(failure.claim), failure.reason)
    if failure.is_ill_posed:
        return
    if number := misreadings.rounded_float([failure.claim, *derivation.given]):
        stopped.reason += f"; {number} looks rounded, so write the numbers that made it as Rational"
    given = registry.given_for(derivation.id, Random(f"{derivation.id} {seed}"))
    for item in steps.obligations(derivation):
        if 0 < item.number < failure.number:
            continue
        hypotheses = [*outcome.hypotheses, *item.conditions, *item.supposed]
        found = search(item.claim, hypotheses, seconds=SECONDS_A_SEARCH, seed=seed, given=given)
        if found.counterexample:
            _refute(report, item, found.counterexample)
            if failure.number not in (0, item.number):
                report.problems.append(f"the proof stops at step {failure.number}: {failure.reason}")
            return
        if item.number == failure.number:
            report.points = stopped.points = found.points
