"""The verdict on each entry, from the kernel, the counterexample search, or recomputing a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from derive.derivation import Chain, Claim, Derivation, Instance, Proof
from proofs.audits.entries import Cell, Cited, Definition, Entry, Equation, Table
from proofs.search.counterexample import search
from proofs.verify import prove, prove_claim

__all__ = ["Finding", "judge"]

_SECONDS = 60.0  # far more than any entry takes, so that a busy machine reaches the same verdicts


@dataclass(frozen=True)
class Finding:
    """`claims` are those printed, or the one refuted. A `correction` is there only if it was proved."""

    ref: str
    verdict: str
    note: str
    noise: str = ""
    claims: tuple[Any, ...] = ()
    hypotheses: tuple[Any, ...] = ()
    axioms: tuple[str, ...] = ()
    counterexample: Any = None
    correction: tuple[Any, ...] = ()
    needs: tuple[Any, ...] = ()  # what the correction assumes beyond `hypotheses`
    cells: Sequence[Cell] = field(default=(), repr=False)
    is_explained: bool | None = None  # whether replaying the cause gives a table's printed figures

    @property
    def differing(self) -> list[Cell]:
        return [cell for cell in self.cells if not cell.agrees]

    @property
    def is_settled(self) -> bool:
        """Whether nothing is left to explain."""
        if self.verdict == "refuted":
            return bool(self.correction)
        return (
            self.verdict != "unknown"
            and self.is_explained is not False
            and bool(self.note or not self.differing)
        )


@dataclass(frozen=True)
class _Goal:
    claim: Any
    given: tuple[Any, ...]
    by: tuple[Any, ...] = ()
    derivation: Derivation | None = None

    def outcome(self) -> Any:
        return (
            prove(self.derivation)
            if self.derivation
            else prove_claim(self.claim, self.given, self.by, _SECONDS)
        )


def _goals(printed: Any, given: tuple[Any, ...], by: Any) -> Iterator[_Goal]:
    if isinstance(printed, list | tuple):
        for part in printed:
            yield from _goals(part, given, by)
    elif isinstance(printed, Derivation):
        yield _Goal(printed.statement, printed.given, derivation=printed)
    elif isinstance(printed, Chain | Claim):
        yield from (_Goal(step.claim, given, step.by) for step in printed.steps)
    elif isinstance(printed, Proof):
        yield _Goal(printed.statement, given, derivation=Derivation("audit.entry", lambda: printed, given))
    elif isinstance(printed, Instance) or not getattr(printed, "args", ()):
        # SymPy has already decided `Eq(a, a)`, and what was printed is lost.
        raise ValueError(f"not a formula: {printed!r}; write Eq(..., evaluate=False), or a chain")
    else:
        yield _Goal(printed, given, tuple(by) if isinstance(by, list | tuple) else (by,))


def _merged(outcomes: Sequence[Any], name: str) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(item for outcome in outcomes for item in getattr(outcome, name)))


def _equation(entry: Equation, finding: Finding) -> Finding:
    goals = list(_goals(entry.printed, tuple(entry.given), entry.by))
    finding = replace(finding, claims=tuple(goal.claim for goal in goals), hypotheses=_merged(goals, "given"))
    # Failing is slow for both the prover and the search, so the one that is expected to succeed goes first.
    if entry.correction is not None and (refuted := _refuted(entry, goals, finding)):
        return refuted
    outcomes = [goal.outcome() for goal in goals]
    verdicts = {outcome.verdict for outcome in outcomes}
    if verdicts and verdicts <= {"proved", "cited"}:
        verdict = "cited" if "cited" in verdicts else "proved"
        return replace(
            finding,
            verdict=verdict,
            hypotheses=_merged(outcomes, "hypotheses"),
            axioms=_merged(outcomes, "axioms"),
        )
    unproved = [goal for goal, outcome in zip(goals, outcomes, strict=True) if outcome.failure]
    if entry.correction is None and (refuted := _refuted(entry, unproved, finding)):
        return refuted
    causes = [f"Not proved: {outcome.failure.reason}." for outcome in outcomes if outcome.failure]
    return replace(finding, note=" ".join([entry.note, *causes[:1]]).strip())


def _refuted(entry: Equation, goals: Sequence[_Goal], finding: Finding) -> Finding | None:
    for goal in goals:
        counterexample = search(goal.claim, (*goal.given, *entry.trying), seconds=_SECONDS).counterexample
        if counterexample is not None:
            refuted = replace(finding, verdict="refuted", claims=(goal.claim,), counterexample=counterexample)
            return refuted if entry.correction is None else _corrected(entry, refuted)
    return None


def _corrected(entry: Equation, finding: Finding) -> Finding:
    goals = list(_goals(entry.correction, (*entry.given, *entry.needs), entry.by))
    outcomes = [goal.outcome() for goal in goals]
    if any(outcome.verdict != "proved" for outcome in outcomes):
        causes = [outcome.failure.reason for outcome in outcomes if outcome.failure] or ["it is only cited"]
        return replace(finding, note=f"{entry.note} The correction is not proved: {causes[0]}.".strip())
    stated = entry.correction if isinstance(entry.correction, list | tuple) else [entry.correction]
    needs = tuple(given for given in _merged(outcomes, "hypotheses") if given not in finding.hypotheses)
    correction = tuple(getattr(part, "statement", part) for part in stated)
    return replace(finding, correction=correction, needs=needs, axioms=_merged(outcomes, "axioms"))


def _table(entry: Table, finding: Finding) -> Finding:
    finding = replace(finding, cells=list(entry.cells()))
    if not finding.cells:
        return finding
    if not finding.differing:
        return replace(finding, verdict="reproduced")
    replayed = list(entry.replayed()) if entry.replayed else None
    is_explained = None if replayed is None else bool(replayed) and all(cell.agrees for cell in replayed)
    return replace(
        finding, verdict="differs", note=f"{entry.cause} {entry.note}".strip(), is_explained=is_explained
    )


def judge(entry: Entry) -> Finding:
    finding = Finding(entry.ref, "unknown", entry.note, entry.noise)
    match entry:
        case Definition():
            note = f"Introduces {entry.introduces.removesuffix('.')}. {entry.note}".strip()
            printed = entry.printed if isinstance(entry.printed, list | tuple) else [entry.printed]
            claims = tuple(claim for claim in printed if claim is not None)
            return replace(finding, verdict="definition", note=note, claims=claims)
        case Cited():
            note = f"Quotes {entry.theorem}. {entry.note}".strip()
            return replace(finding, verdict="cited", note=note, axioms=(entry.theorem,))
        case Table():
            return _table(entry, finding)
        case Equation():
            return _equation(entry, finding)
    raise TypeError(f"{entry.ref}: an entry is an Equation, a Definition, a Cited or a Table")
