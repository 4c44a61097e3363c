"""What the checker found: one result for each link of each chain."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from proofs.checker.passages import Place

__all__ = ["VERDICTS", "Finding", "Report", "Result"]

VERDICTS = ("refuted", "unreadable", "unknown", "conditional", "proved", "definition")
"""From the most pressing to the least."""


@dataclass(frozen=True)
class Finding:
    """A verdict and its grounds.

    A `counterexample` has `values`, `left` and `right`. A `suggestion` is LaTeX, and is itself proved.
    `points` counts the samples at which the two sides agreed, and `proof` names the kernel's rules in turn.
    """

    verdict: str
    note: str = ""
    hypotheses: tuple[str, ...] = ()
    counterexample: dict[str, Any] | None = None
    suggestion: str | None = None
    points: int = 0
    proof: tuple[str, ...] = ()
    claim: Any = field(default=None, repr=False)  # the statement that the kernel proved


@dataclass(frozen=True, kw_only=True)
class Result(Finding):
    """The finding on one link. `source` is what was typed, and `read_as` what it was taken to say."""

    place: Place
    source: str
    read_as: str | None = None

    @property
    def line(self) -> int:
        return self.place.line

    def as_json(self) -> dict[str, Any]:
        where = {name: value for name, value in vars(self.place).items() if value is not None}
        names = (
            "source",
            "read_as",
            "verdict",
            "note",
            "hypotheses",
            "counterexample",
            "suggestion",
            "points",
        )
        return where | {name: getattr(self, name) for name in names} | {"hypotheses": list(self.hypotheses)}


@dataclass(frozen=True, repr=False)
class Report:
    """All the results. Its own verdict, counterexample and so on are those of the most pressing one."""

    results: list[Result] = field(default_factory=list)

    @property
    def counts(self) -> dict[str, int]:
        found = Counter(result.verdict for result in self.results)
        return {verdict: found[verdict] for verdict in VERDICTS}

    @property
    def worst(self) -> Finding:
        nothing = Result("unknown", "there is no equation to check", place=Place("", 0), source="")
        return min(self.results, key=lambda result: VERDICTS.index(result.verdict), default=nothing)

    verdict = property(lambda self: self.worst.verdict)
    note = property(lambda self: self.worst.note)
    read_as = property(lambda self: self.worst.read_as)
    hypotheses = property(lambda self: self.worst.hypotheses)
    counterexample = property(lambda self: self.worst.counterexample)
    suggestion = property(lambda self: self.worst.suggestion)

    def as_json(self) -> dict[str, Any]:
        return {"results": [result.as_json() for result in self.results], "counts": self.counts}

    def __repr__(self) -> str:
        from proofs.checker.listing import listing

        return "\n".join(listing(self, VERDICTS))

    def _repr_html_(self) -> str:
        from proofs.checker.webpage import fragment

        return fragment(self)
