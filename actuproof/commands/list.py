"""`actuproof list`: find derivations in the catalogue."""

import shutil
import textwrap
import unicodedata
from typing import Annotated, Any

import typer

from actuproof.commands.derive import LanguageOption, chosen
from actuproof.commands.shared import JsonOption, OutputOption, print_json

__all__ = ["command"]


def _folded(text: str) -> str:
    """Without case, accents or dashes, so that `ito` finds Itô and `whole life` finds whole-life."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(" " if c in "-–" else c for c in letters if not unicodedata.combining(c))


def _matches(item: Any, words: list[str]) -> bool:
    text = _folded(" ".join((item.id, item.text, item.indonesian, item.source)))
    return all(part in text for word in words for part in _folded(word).split())


def command(
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="[WORDS]...", help="A topic or FILE.py to look in, and words to look for."),
    ] = None,
    lang: LanguageOption = "en",
    output: OutputOption = None,
    as_json: JsonOption = False,
) -> None:
    """List the derivations whose id, title, prose or source has all of the words.

    \b
    Example:
      actuproof list insurance endowment
    """
    from actuproof.files.output import write_table
    from derive.catalogue import TOPICS
    from derive.notation.latex_out import latex, plain
    from derive.render import plain_prose

    words = words or []
    places = [word for word in words if word.lower().endswith(".py")]
    places += [word for word in words[:1] if word in TOPICS]
    sought = [word for word in words if word not in places]
    found = [item for item in chosen(places) if _matches(item, sought)]
    rows = [
        {
            "id": item.id,
            "title": plain_prose(item.paragraphs(lang)[0]),
            "statement": plain(item.statement),
            "latex": latex(item.statement),
            "source": item.source,
        }
        for item in found
    ]
    if output:
        write_table(
            output, {key: [row[key] for row in rows] for key in ("id", "title", "statement", "latex")}
        )
    if as_json:
        print_json({"derivations": rows})
        return
    columns = max(shutil.get_terminal_size((110, 24)).columns, 50)
    for row in rows:
        print(plain_prose(row["id"]))
        for key, later in (("title", 4), ("statement", 8)):
            print(textwrap.fill(row[key], columns, initial_indent=" " * 4, subsequent_indent=" " * later))
    if rows:
        print(f"\n{len(rows)} derivation{'s' * (len(rows) > 1)}. `actuproof derive ID` prints one in full.")
    else:
        print(f"No derivation matches {' '.join(words)!r}. The topics are {', '.join(TOPICS)}.")
