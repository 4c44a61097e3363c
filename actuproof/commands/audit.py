"""`actuproof audit`: the verdict on each numbered equation and results table of the four theses."""

import difflib
import os
import shutil
import textwrap
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from actuproof.commands.shared import JsonOption, OutputOption, print_json, progress
from numeric.errors import InputError

__all__ = ["command"]

_ENTRIES_A_CORE = 70
_COLUMNS = ("source", "ref", "verdict", "note", "noise", "printed", "correction")


def _source_name(typed: str) -> str:
    """A source by its name, its author, or its file's name."""
    from proofs.audits import SOURCES

    key = Path(typed).name.lower().removesuffix(".md")
    for name in SOURCES:
        if key in (name, name.rstrip("0123456789")):
            return name
    hint = "".join(f"did you mean {name}? " for name in difflib.get_close_matches(key, SOURCES, 1))
    raise InputError(
        f"{typed}: no such source; {hint}`audit` knows {', '.join(SOURCES)}"
        ", and `check` reads your own document"
    )


def _written(claims: tuple[Any, ...]) -> str | None:
    """The claims on one line, with the links of a chain joined up again."""
    from derive.notation.latex_out import plain

    text, end = "", None
    for claim in claims:
        goes_on = claim.is_Relational and claim.lhs == end
        text += plain(claim).removeprefix(plain(end)) if goes_on else f"; {plain(claim)}"
        end = claim.rhs if claim.is_Relational else None
    return text[2:] or None


def _record(name: str, place: int) -> dict[str, Any]:
    from derive.notation.latex_out import plain
    from derive.render import plain_prose
    from proofs.audits import source
    from proofs.audits.errata import table_summary
    from proofs.audits.judge import judge

    finding = judge(source(name).entries[place])
    example = finding.counterexample
    summary = table_summary(finding) if finding.cells else ""
    usual = {"proved": "The kernel proves it as printed.", "refuted": "It fails as printed."}
    return {
        "source": name,
        "ref": finding.ref,
        "verdict": finding.verdict,
        "note": plain_prose(f"{finding.note} {summary}") or usual.get(finding.verdict, ""),
        "noise": plain_prose(finding.noise) or None,
        "printed": _written(finding.claims),
        "hypotheses": [plain(given) for given in finding.hypotheses],
        "axioms": finding.axioms,
        "counterexample": example and {**example.as_json(), "text": str(example)},
        "correction": _written(finding.correction),
        "correction_needs": [plain(given) for given in finding.needs],
        "differences": [
            {"figure": cell.label, "printed": cell.printed, "computed": cell.computed}
            for cell in finding.differing
        ],
    }


def _records(places: list[tuple[str, int]]) -> list[dict[str, Any]]:
    """The findings in order, on several cores when there are many."""
    from concurrent.futures import ProcessPoolExecutor

    jobs = min(os.cpu_count() or 1, len(places) // _ENTRIES_A_CORE)
    records = []
    with ExitStack() as stack:
        # Neighbouring entries share lemmas, which each process proves for itself.
        each: Any = (
            partial(stack.enter_context(ProcessPoolExecutor(jobs)).map, chunksize=24) if jobs > 1 else map
        )
        found = each(_record, *zip(*places, strict=True))
        advance = stack.enter_context(progress("Auditing", len(places)))
        for record in found:
            records.append(record)
            advance()
    return records


def _columns() -> int:
    return max(shutil.get_terminal_size((110, 24)).columns, 60)


def _lines(record: dict[str, Any], in_full: bool) -> Iterator[str]:
    from proofs.audits.errata import FAULTS

    columns = _columns()
    head = f"{record['ref']:<12} {record['verdict']:<11} "
    is_fault = record["verdict"] in FAULTS
    gist = record["printed"] if record["verdict"] == "proved" and not in_full else record["note"]
    if not (is_fault or in_full):
        yield head + textwrap.shorten(gist or "", max(columns - len(head), 20), placeholder=" ...")
    else:
        yield textwrap.fill(gist, columns, initial_indent=head, subsequent_indent=" " * 25)
    details = {
        "printed": record["printed"],
        "given": "; ".join(record["hypotheses"]) * in_full,
        "counterexample": record["counterexample"] and record["counterexample"]["text"],
        "proved instead": record["correction"],
        "which needs": "; ".join(record["correction_needs"]),
        "cited axioms": ", ".join(record["axioms"]),
    }
    for label, text in (
        (details if is_fault or in_full else {}) | {"transcription": record["noise"]}
    ).items():
        if text:
            yield textwrap.fill(
                str(text), columns, initial_indent=f"{label + ':':>24} ", subsequent_indent=" " * 25
            )


def command(
    sources: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[SOURCE]...",
            help="fadhilah2018, harmerita2018, irhamni2011 or todingbua2022. All by default.",
        ),
    ] = None,
    refs: Annotated[
        list[str] | None,
        typer.Option(
            "--ref", metavar="REF", help="Only this equation or table (2.70, 'table 4.1'), in full."
        ),
    ] = None,
    output: OutputOption = None,
    as_json: JsonOption = False,
) -> None:
    """Judge every numbered equation and results table of four theses. Exits 1 if any is wrong or undecided.

    \b
    Example:
      actuproof audit todingbua2022 --ref 2.70
    """
    from actuproof.files.output import write_table
    from proofs.audits import SOURCES, source
    from proofs.audits.errata import FAULTS, VERDICTS

    names = list(dict.fromkeys(map(_source_name, sources or SOURCES)))
    wanted = [" ".join(ref.lower().strip("()").split()) for ref in refs or ()]
    entries = [(name, entry) for name in names for entry in source(name).entries]
    for ref in wanted:
        if all(entry.ref.lower() != ref for _, entry in entries):
            reasons = [source(name).left_out[ref] for name in names if ref in source(name).left_out]
            raise InputError(
                f"--ref {ref}: not in the audit of {', '.join(names)}. {' '.join(reasons)}".strip()
            )
    places = [
        (name, place)
        for name in names
        for place, entry in enumerate(source(name).entries)
        if not wanted or entry.ref.lower() in wanted
    ]
    records = _records(places)
    if output:
        write_table(output, {key: [record[key] for record in records] for key in _COLUMNS})
    counts = {
        name: Counter(record["verdict"] for record in records if record["source"] == name) for name in names
    }
    if as_json:
        left_out = {name: source(name).left_out for name in names}
        print_json({"findings": records, "counts": counts, "left_out": left_out})
    else:
        for name in (name for name in names if counts[name]):
            print(textwrap.fill(f"{name}: {source(name).citation}", _columns()), end="\n\n")
            for record in records:
                if record["source"] == name:
                    print(*_lines(record, bool(wanted)), sep="\n")
            tally = ", ".join(f"{counts[name][key]} {key}" for key in VERDICTS if counts[name][key])
            print(f"\n{name}: {tally}\n")
    if any(record["verdict"] in FAULTS for record in records):
        raise typer.Exit(1)
