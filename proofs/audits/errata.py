"""Findings in words, and the page docs/errata.md. Run this module to write that page again."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from sympy import Eq

from derive.notation import Assumption
from derive.notation.latex_out import latex
from derive.render import markdown_formula
from derive.render.inventory import Inventory
from proofs.audits import SOURCES, source
from proofs.audits.judge import Finding, judge

__all__ = ["COUNTEREXAMPLE", "FAULTS", "VERDICTS", "errata", "table_summary"]

COUNTEREXAMPLE = "Counterexample: "
VERDICTS = ("proved", "definition", "cited", "refuted", "unknown", "reproduced", "differs")
FAULTS = ("refuted", "differs", "unknown")

_INTRODUCTION = """\
# Errata

`actuproof audit` goes through four theses: every numbered equation, and every table of results whose inputs
are printed. This page is written from its findings by `python -m proofs.audits.errata docs/errata.md`.

Each equation is entered as printed, and its verdict is computed on every run. A chain that is right at first
and wrong later is `refuted`. Each refutation has a counterexample that meets the hypotheses entered with it,
and a correction that the kernel has proved. Definitions and quoted theorems claim nothing to check; which
equations are of those kinds is model-labelled, as is the reading of each formula.

We worked from machine transcriptions. What looks like damage in transcription is listed apart, is read as
the author evidently meant it, and counts against nobody. A slip that we report may still be the
transcription's, so look at the original before you quote one.
"""


def table_summary(finding: Finding) -> str:
    """How many printed figures differ from ours, and the first that does."""
    count, differing = len(finding.cells), finding.differing
    if not differing:
        return f"All {count} figures agree." if count > 1 else "The figure agrees."
    first = differing[0]
    decimals = len(first.printed.lower().partition("e")[0].partition(".")[2])
    ours = f"{first.computed:.{decimals}{'e' if 'e' in first.printed.lower() else 'f'}}"
    share = f"{len(differing)} of {count} figures differ{'s' * (len(differing) == 1)}: " if count > 1 else ""
    replay = {
        None: "",
        True: " Repeating the slip gives the printed figures.",
        False: " The cause is unconfirmed.",
    }
    summary = f"{share}{first.label} is printed as {first.printed}, and we compute {ours}."
    return summary + replay[finding.is_explained]


def _runs(refs: Iterable[str]) -> str:
    """2.1, 2.2, 2.3 and 2.5 as 2.1–2.3, 2.5."""

    def offset(numbered: tuple[int, str]) -> Any:
        position, ref = numbered
        parts = re.fullmatch(r"(\d+)\.(\d+)", ref)
        return (parts[1], int(parts[2]) - position) if parts else position

    runs = ([ref for _, ref in run] for _, run in groupby(enumerate(dict.fromkeys(refs)), offset))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(run) for run in runs)


def _grouped(notes: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each note once, with all the refs that have it."""
    refs = defaultdict(list)
    for ref, note in notes:
        refs[note].append(ref)
    return [(_runs(group), note) for note, group in refs.items()]


def _listed(conditions: Iterable[Any]) -> str:
    return "; ".join(
        dict.fromkeys(
            item.name if isinstance(item, Assumption) else f"${latex(item)}$" for item in conditions
        )
    )


def _refutation(finding: Finding) -> Iterator[str]:
    yield from (finding.note, "As printed:", *map(markdown_formula, finding.claims))
    defined = Inventory([*finding.claims, *finding.correction]).definitions
    meanings = [Eq(symbol, symbol.definition(), evaluate=False) for symbol in defined]
    if setting := _listed([*meanings, *finding.hypotheses]):
        yield f"<details><summary>Definitions and hypotheses</summary>\n\n{setting}.\n\n</details>"
    yield f"{COUNTEREXAMPLE}`{finding.counterexample}`"
    if finding.correction:
        yield f"Proved instead, given also {_listed(finding.needs)}:" if finding.needs else "Proved instead:"
        yield from map(markdown_formula, finding.correction)


def _section(name: str, findings: Sequence[Finding]) -> Iterator[str]:
    yield from (f"## {name}", source(name).citation)
    rows = (
        f"| {verdict} | {_runs(finding.ref for finding in findings if finding.verdict == verdict)} |"
        for verdict in VERDICTS
        if any(finding.verdict == verdict for finding in findings)
    )
    yield "\n".join(["| verdict | where |", "|---|---|", *rows])
    for finding in findings:
        if finding.verdict in FAULTS:
            yield f"### {finding.ref[:1].upper()}{finding.ref[1:]}: {finding.verdict}"
            if finding.verdict == "refuted":
                yield from _refutation(finding)
            else:
                first = next(other for other in findings if other.note == finding.note)
                cause = finding.note if first is finding else f"The cause is that of {first.ref}."
                yield f"{cause} {table_summary(finding) if finding.cells else ''}".strip()
    faults = {finding.ref for finding in findings if finding.verdict in FAULTS}
    remarked = (entry for entry in source(name).entries if entry.note and entry.ref not in faults)
    lists = {
        "Remarks on the rest": _grouped((entry.ref, entry.note) for entry in remarked),
        "Transcription noise": [(finding.ref, finding.noise) for finding in findings if finding.noise],
        "Left out": _grouped(source(name).left_out.items()),
    }
    for title, items in lists.items():
        if items:
            yield from (f"### {title}", "\n".join(f"- {ref}: {text}" for ref, text in items))


def errata(findings: Mapping[str, Sequence[Finding]]) -> str:
    """The page, from each source's findings."""
    counts = {name: Counter(finding.verdict for finding in found) for name, found in findings.items()}
    table = [
        f"| source | {' | '.join(VERDICTS)} |",
        "|---" + "|--:" * len(VERDICTS) + "|",
        *(
            f"| [{name}](#{name}) | {' | '.join(str(counts[name][key]) for key in VERDICTS)} |"
            for name in counts
        ),
    ]
    sections = (part for name, found in findings.items() for part in _section(name, found))
    return "\n\n".join([_INTRODUCTION.strip(), "\n".join(table), *filter(None, sections)]) + "\n"


if __name__ == "__main__":
    page = errata({name: [judge(entry) for entry in source(name).entries] for name in SOURCES})
    Path(sys.argv[1]).write_text(page, encoding="utf-8")
