"""`actuproof check`: the verdict on each formula in a document."""

from pathlib import Path
from typing import Annotated

import typer

from actuproof.commands.shared import JsonOption, print_json, progress
from numeric.errors import InputError

__all__ = ["command"]

_FILES = "Documents: .tex, .md, .Rmd, .qmd or .ipynb."
_ASSUME = "A hypothesis: udd, constant-force, de-moivre, makeham, or a condition such as '0 < K < 1'."


def command(
    files: Annotated[list[Path] | None, typer.Argument(metavar="FILE...", help=_FILES)] = None,
    formulas: Annotated[
        list[str] | None,
        typer.Option("--expression", "-e", metavar="LATEX", help="One formula. May be repeated."),
    ] = None,
    assume: Annotated[list[str] | None, typer.Option("--assume", metavar="TEXT", help=_ASSUME)] = None,
    report_file: Annotated[
        Path | None,
        typer.Option("--report", metavar="FILE.html", help="Write an offline page with every result."),
    ] = None,
    show_all: Annotated[
        bool, typer.Option("--all", "-a", help="List what is proved or defined too, and not only count it.")
    ] = False,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="List only what is refuted or conditional.")
    ] = False,
    seconds: Annotated[
        float, typer.Option("--time-limit", metavar="SECONDS", help="For each link of a chain.")
    ] = 10,
    as_json: JsonOption = False,
) -> None:
    """Check the formulas in a document, and point at the lines that are wrong.

    The exit status is 1 if a formula is refuted.

    \b
    Example:
      actuproof check thesis.tex --report thesis.html
      actuproof check -e 'A_x = 1 - i\\ddot a_x'
    """
    if not files and not formulas:
        raise InputError("give a document, or a formula after -e. See `actuproof check --help`.")
    from actuproof.checking import check_document, formula_passages
    from actuproof.documents import read_document
    from actuproof.files.output import check_destination, write_text
    from proofs.checker.listing import listing
    from proofs.checker.passages import Maths
    from proofs.checker.results import VERDICTS, Report

    if report_file:
        if report_file.suffix.lower() not in (".html", ".htm"):
            raise InputError(
                f"--report {report_file}: the report is a web page, so its name must end in .html"
            )
        check_destination(report_file, inputs=files or [])
    documents = [(read_document(file), False) for file in files or ()]
    documents += [(formula_passages(formula), True) for formula in formulas or ()]
    report = Report()
    blocks = sum(isinstance(passage, Maths) for passages, _ in documents for passage in passages)
    with progress("Checking", blocks) as advance:
        for passages, is_alone in documents:
            found = check_document(passages, assume or (), seconds, is_alone=is_alone, advance=advance)
            report.results.extend(found.results)
    if report_file:
        from proofs.checker.webpage import webpage

        subject = ", ".join(file.name for file in files or ()) or "a formula"
        write_text(report_file, webpage(report, f"Check of {subject}"))
    if as_json:
        print_json(report.as_json())
    else:
        shown = ("refuted", "conditional") if quiet else VERDICTS if show_all or not files else VERDICTS[:4]
        print("\n".join(listing(report, shown)))
    if report.counts["refuted"]:
        raise typer.Exit(1)
