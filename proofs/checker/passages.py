"""A document as the checker takes it: maths, prose, headings, macros and instructions, in reading order."""

import re
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

from derive.notation.latex_in import Macro

__all__ = ["Directive", "Fault", "Heading", "MacroDefinition", "Maths", "Passage", "Place", "Prose", "Source"]


@dataclass(frozen=True)
class Place:
    """A line of a file. In a notebook, `cell` and `cell_line` say where that is on the screen."""

    file: str
    line: int
    cell: int | None = None
    cell_line: int | None = None

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


@dataclass(frozen=True)
class Source:
    """A file's text, or that of one notebook cell, with the `file_lines` that its lines stand on."""

    name: str
    text: str
    cell: int | None = None
    file_lines: tuple[int, ...] = ()

    @cached_property
    def _breaks(self) -> list[int]:
        return [match.end() for match in re.finditer("\n", self.text)]

    def place(self, offset: int) -> Place:
        line = bisect_right(self._breaks, offset) + 1
        if self.cell is None:
            return Place(self.name, line)
        return Place(self.name, self.file_lines[min(line, len(self.file_lines)) - 1], self.cell, line)


@dataclass(frozen=True)
class Maths:
    """`text` starts at `offset` in the source, and has blanks where the source has comments."""

    text: str
    source: Source
    offset: int = 0
    is_display: bool = True


@dataclass(frozen=True)
class Prose:
    text: str


@dataclass(frozen=True)
class Heading:
    """The start of a section, or of an environment such as an example."""

    title: str


@dataclass(frozen=True)
class MacroDefinition:
    name: str
    macro: Macro


@dataclass(frozen=True)
class Directive:
    """What follows `actuproof:` in a comment."""

    text: str
    place: Place


@dataclass(frozen=True)
class Fault:
    """A part of the document that could not be had, such as an included file that is missing."""

    source: str
    cause: str
    place: Place


Passage = Maths | Prose | Heading | MacroDefinition | Directive | Fault
