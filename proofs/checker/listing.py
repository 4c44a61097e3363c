"""A report as a compiler would print it: place, formula, verdict, and then the counts."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from derive.notation.latex_out import to_unicode
from proofs.checker.results import Report, Result

__all__ = ["details", "listing", "summary"]

_LONGEST_SOURCE = 200


def _counterexample(found: dict[str, Any]) -> str:
    values = "; ".join(f"{name} = {value}" for name, value in found["values"].items())
    return f"{values + ': ' if values else ''}left {found['left']}, right {found['right']}"


def details(result: Result) -> Iterator[tuple[str, str]]:
    """Labelled lines of plain text on what the verdict rests on."""
    if result.note:
        yield "note", result.note
    if result.hypotheses:
        yield "assuming", ", ".join(result.hypotheses)
    if result.counterexample:
        yield "counterexample", _counterexample(result.counterexample)


def summary(report: Report) -> str:
    total = len(report.results)
    counts = ", ".join(f"{count} {verdict}" for verdict, count in report.counts.items() if count)
    return f"{total} link{'s' * (total != 1)}: {counts}" if total else "No equations were found."


def listing(report: Report, shown: Sequence[str]) -> Iterator[str]:
    """The lines for the results whose verdicts are `shown`, and the counts of all."""
    for result in report.results:
        if result.verdict not in shown:
            continue
        place = result.place
        source = (
            result.source if len(result.source) <= _LONGEST_SOURCE else result.source[:_LONGEST_SOURCE] + " …"
        )
        cell = f" (cell {place.cell}, line {place.cell_line})" if place.cell else ""
        lines = [("read as", to_unicode(result.read_as))] if result.read_as else []
        lines += details(result)
        if result.suggestion:
            lines += [("did you mean", to_unicode(result.suggestion)), ("", result.suggestion)]
        text = [f"{place}: {result.verdict}: {source}{cell}"]
        text += [f"    {label + ':' * bool(label):<16}{said}" for label, said in lines]
        yield from (re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", line) for line in text)
    yield summary(report)
