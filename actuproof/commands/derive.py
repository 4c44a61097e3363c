"""`actuproof derive`: typeset derivations, each with the kernel's verdict."""

import shutil
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from actuproof.commands.shared import JsonOption, print_json, progress
from numeric.errors import InputError

__all__ = ["LanguageOption", "chosen", "command"]

Format = Literal["text", "latex", "markdown", "html", "pdf"]
LanguageOption = Annotated[Literal["en", "id"], typer.Option("--lang", help="English or Indonesian.")]

_FORMATS: dict[str, Format] = {
    ".txt": "text",
    ".tex": "latex",
    ".md": "markdown",
    ".html": "html",
    ".htm": "html",
    ".pdf": "pdf",
}
_OUR_PDF = b"".join(rb"\000%c" % letter for letter in b"actuproof")  # its creator, as pdflatex stores it


def chosen(names: Sequence[str]) -> list[Any]:
    """The derivations that ids, topics and files name."""
    from derive.catalogue import NotFound, select

    try:
        return select(names)
    except NotFound as error:
        raise InputError(str(error)) from None


def _format(asked: Format | None, output: Path | None) -> Format:
    implied = _FORMATS.get(output.suffix.lower()) if output else None
    if asked and implied not in (None, "text", asked):
        raise InputError(f"{output}: this name is for {implied}, but --format is {asked}")
    if output and output.suffix and not asked and not implied:
        raise InputError(f"{output}: give --format, or a name that ends in {', '.join(_FORMATS)}")
    return asked or implied or "text"


def _default_pdf(names: Sequence[str]) -> Path:
    """Nobody asked for this name, so it replaces only a PDF that this command made."""
    path = Path(f"{Path(names[0]).name.removesuffix('.py') if len(names) == 1 else 'derivations'}.pdf")
    try:
        is_foreign = path.exists() and _OUR_PDF not in path.read_bytes()
    except OSError:
        is_foreign = True
    if is_foreign:
        raise InputError(f"{path}: this file exists and was not made by actuproof; name the output with -o")
    return path


def _verdict(item: Any) -> Any:
    from derive.render import Verdict
    from proofs.verify import prove

    verdict = Verdict.of(prove(item))
    if verdict.holds:
        return verdict
    from proofs.crosscheck.report import examine

    trouble = examine(item).failure
    if trouble is None or trouble.counterexample is None:
        return verdict
    return replace(
        verdict, verdict="refuted", step=trouble.step, cause="", counterexample=trouble.counterexample
    )


def command(
    names: Annotated[list[str], typer.Argument(metavar="ID|TOPIC|FILE.py...", help="What to typeset.")],
    format: Annotated[
        Format | None,
        typer.Option("--format", "-f", help="By default text, or what the name after -o implies."),
    ] = None,
    lang: LanguageOption = "en",
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Write here. A PDF goes to NAME.pdf by default."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Typeset derivations with their hypotheses, reasons and verdicts. Exits 1 if one is not proved.

    \b
    Examples:
      actuproof derive insurance.endowment-annuity
      actuproof derive makeham --lang id -o makeham.pdf
    """
    from actuproof.files.output import check_destination, write_bytes, write_text
    from derive import render

    format = _format(format, output)
    try:
        if format == "pdf":
            render.require_tex()
        items = chosen(names)
        output = output or (_default_pdf(names) if format == "pdf" else None)
        if output:
            check_destination(output, inputs=names)
        judge = cache(_verdict)
        with progress("Proving", len(items)) as advance:
            for item in items:
                judge(item)
                advance()
        document = render.compose(items, judge, lang)
        text = None
        if format == "pdf" and output:
            with progress("Running pdflatex"):
                write_bytes(output, render.to_pdf(document))
        elif format == "text":
            text = render.to_text(
                document, 100 if output else min(shutil.get_terminal_size((100, 24)).columns, 110)
            )
        else:
            text = {"latex": render.to_latex, "markdown": render.to_markdown, "html": render.to_html}[format](
                document
            )
    except render.TeXError as error:
        raise InputError(str(error)) from None
    if output and text is not None:
        write_text(output, text)
    if as_json:
        rows = [
            {"id": item.id, "title": item.paragraphs(lang)[0], "verdict": judge(item).verdict}
            for item in items
        ]
        print_json({"derivations": rows, "format": format, "output": output, "document": text})
    elif output:
        print(f"Wrote {output}")
    else:
        if format != "text" and hasattr(sys.stdout, "reconfigure"):
            sys.stdout.reconfigure(
                encoding="utf-8"
            )  # the document says that it is UTF-8, whatever the console is
        print(text, end="")
    failed = [item.id for item in items if not judge(item).holds]
    if failed:
        print(
            f"not proved, and marked so: {', '.join(failed)}. `actuproof verify` says more.", file=sys.stderr
        )
        raise typer.Exit(1)
