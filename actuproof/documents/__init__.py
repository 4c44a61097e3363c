"""Reads the documents whose formulas are to be checked: LaTeX, Markdown, R Markdown, Quarto and notebooks."""

import re
from collections.abc import Iterator
from pathlib import Path

from actuproof.documents.notebook import markdown_cells
from actuproof.documents.scanner import Scanner
from actuproof.files.text import read_text
from numeric.errors import InputError
from proofs.checker.passages import Fault, MacroDefinition, Passage, Place, Prose, Source

__all__ = ["read_document"]

MAX_CHARACTERS = 20_000_000
MAX_FILES = 500

_LATEX = (".tex", ".ltx", ".latex", ".rnw", ".sty")
_MARKDOWN = (".md", ".markdown", ".rmd", ".qmd")
_NOT_SOURCE = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".xlsx", ".html", ".htm")
# These draw the symbols that the reader already knows by name.
_KNOWN_PACKAGES = ("lifecon.sty", "actuarialsymbol.sty", "actuarialangle.sty")


class _Files:
    """A document and the files that it includes."""

    def __init__(self) -> None:
        self.open: list[Path] = []
        self.count = 0
        self.scanner = Scanner(self.included)

    def passages(self, path: Path) -> list[Passage]:
        suffix = path.suffix.lower()
        if suffix in _NOT_SOURCE:
            raise InputError(f"{path}: give the source as .tex, .md, .Rmd, .qmd or .ipynb, not {suffix}")
        source = Source(str(path), read_text(path))
        sources = list(markdown_cells(source)) if suffix == ".ipynb" else [source]
        if sum(len(part.text) for part in sources) > MAX_CHARACTERS:
            raise InputError(f"{path}: it is longer than the limit of {MAX_CHARACTERS:,} characters")
        is_latex = suffix in _LATEX or (
            suffix not in (*_MARKDOWN, ".ipynb")
            and bool(re.search(r"\\(documentclass|section)\b", source.text))
        )
        self.open.append(path)
        try:
            return [
                passage
                for part in sources
                for passage in (*self.scanner.passages(part, not is_latex), Prose("\n\n"))
            ]
        finally:
            self.open.pop()

    def included(self, name: str, place: Place, is_package: bool) -> Iterator[Passage]:
        folders = (self.open[0].parent, self.open[-1].parent)
        try:
            paths = (folder / (name + ending) for folder in folders for ending in (".tex", ""))
            path = next((path for path in paths if path.is_file()), None)
        except (OSError, ValueError):
            path = None
        self.count += path is not None
        if is_package:
            if path and name not in _KNOWN_PACKAGES and not self.is_open(path):
                yield from (
                    passage for passage in self.passages(path) if isinstance(passage, MacroDefinition)
                )
        elif path is None:
            yield Fault(name, "the included file is not found, so its formulas are not checked", place)
        elif self.is_open(path):
            yield Fault(name, "the file includes itself", place)
        elif self.count > MAX_FILES or len(self.open) > 20:
            raise InputError(f"{place}: files are included beyond the limit of {MAX_FILES}, or of 20 deep")
        else:
            try:
                yield from self.passages(path)
            except InputError as error:
                if self.count > MAX_FILES:
                    raise
                yield Fault(name, str(error), place)

    def is_open(self, path: Path) -> bool:
        return any(path.resolve() == other.resolve() for other in self.open)


def read_document(path: str | Path) -> list[Passage]:
    """The passages of a file and of those that it includes. Raises InputError if it cannot be read."""
    return _Files().passages(Path(path).expanduser())
