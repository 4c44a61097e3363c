"""`actuproof verify`: prove derivations, and cross-check them numerically."""

import sys
from collections import Counter
from contextlib import redirect_stdout
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from actuproof.commands.derive import chosen
from actuproof.commands.shared import JsonOption, print_json, progress

if TYPE_CHECKING:
    from proofs.crosscheck.report import Report

__all__ = ["command"]


def command(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[ID, TOPIC or FILE.py]...", help="The whole catalogue, if none is given."),
    ] = None,
    details: Annotated[
        bool, typer.Option("--details", help="List each statement and its hypotheses.")
    ] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="How many processes; by default, one a core.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Another seed gives other sample points.")] = 0,
    as_json: JsonOption = False,
) -> None:
    """Prove derivations, and cross-check them numerically.

    The kernel replays each proof. The statement and its steps are then sampled to 30 digits, and each
    compiled formula is compared with direct code and with mpmath. A false step is named, with a
    counterexample. A .py file is run as Python. The exit status is 1 unless every derivation passes.

    \b
    Example:
      actuproof verify interest makeham.survival
    """
    from derive.catalogue import is_built_in
    from proofs.crosscheck.workers import examine_all

    with redirect_stdout(sys.stderr):  # what a user's file prints must not spoil the JSON
        derivations = chosen(names or [])
    with progress("Verifying", len(derivations)) as advance:
        reports = examine_all(derivations, names or [], jobs=jobs, seed=seed, advance=advance)
    if as_json:
        rows = [asdict(report) | {"passed": report.passed} for report in reports]
        print_json({"derivations": rows, "passed": all(report.passed for report in reports)})
    else:
        width = max((len(report.id) for report in reports), default=0)
        for derivation, report in zip(derivations, reports, strict=True):
            # SymPy simplifies a statement as it is built, so its author has to see what was checked.
            in_full = details or len(reports) == 1 or not is_built_in(derivation)
            print("\n".join(_lines(report, width, in_full)))
        print(f"\n{_summary(reports)}")
    if not all(report.passed for report in reports):
        raise typer.Exit(1)


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _lines(report: "Report", width: int, details: bool) -> list[str]:
    sizes = f"{_count(report.steps, 'step'):>8}  {_count(report.points, 'point'):>9}"
    cites = f"  cites {', '.join(report.axioms)}" if report.axioms else ""
    lines = [f"states: {report.statement}"] if details else []
    if details and (given := [item for item in report.hypotheses if item not in report.added]):
        lines.append(f"given: {'; '.join(given)}")
    if report.added and (details or not report.passed):
        lines.append(f"also needs: {'; '.join(report.added)}")
    if details and report.unsampled and report.points:
        names = (f"step {number}" if number else "the statement" for number in report.unsampled)
        lines.append(f"not sampled: {', '.join(names)}")
    if failure := report.failure:
        place = f"step {failure.step}" if failure.step else "the statement"
        if failure.counterexample:
            lines += [f"{place} is false: {failure.claim}", *_counterexample(failure.counterexample)]
        else:
            agreed = (
                f"sampling agreed at {_count(failure.points, 'point')}"
                if failure.points
                else "it was not sampled"
            )
            lines += [f"{place} was not proved: {failure.claim}", f"  {failure.reason}", f"  {agreed}"]
    lines += [f"FAILED: {problem}" for problem in report.problems]
    return [f"{report.id:<{width}}  {report.verdict:<7}  {sizes}{cites}", *(f"    {line}" for line in lines)]


def _counterexample(example: dict[str, Any]) -> list[str]:
    values = [f"    {name} = {value}" for name, value in example["values"].items()]
    sides = [f"  the left side is {example['left']}, and the right side is {example['right']}"]
    return [*(["  counterexample:"] if values else []), *values, *(sides if example["left"] else [])]


def _summary(reports: list["Report"]) -> str:
    counts = Counter(report.verdict for report in reports)
    verdicts = ", ".join(
        f"{counts[name]} {name}" for name in ("proved", "cited", "refuted", "unknown") if counts[name]
    )
    points = _count(sum(report.points for report in reports), "point")
    formulas = sum(len(report.formulas) for report in reports)
    compiled = f", with {_count(formulas, 'compiled formula')}" if formulas else ""
    unchecked = sum(report.verdict in ("proved", "cited") and not report.passed for report in reports)
    failed = f" The cross-check failed for {unchecked}." if unchecked else ""
    return f"{_count(len(reports), 'derivation')}: {verdicts}. Cross-checked at {points}{compiled}.{failed}"
