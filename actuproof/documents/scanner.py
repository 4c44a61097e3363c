"""Finds the maths, headings, macros and included files in LaTeX and Markdown."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from actuproof.documents.definitions import DEFINER, argument_at, blanked, definition_at
from actuproof.documents.markup import visible_latex, visible_markdown
from proofs.checker.passages import Directive, Fault, Heading, Maths, Passage, Place, Prose, Source

__all__ = ["Scanner"]

_DISPLAYS = (
    "equation|displaymath|math|dmath|align|alignat|flalign|eqnarray|IEEEeqnarray|gather|multline|aligned"
)
_EXERCISES = "example|exercise|problem|question|contoh|soal|latihan"
_EVENTS = re.compile(
    rf"(?P<definer>{DEFINER})"
    rf"|\\begin\s*\{{(?P<display>(?:{_DISPLAYS})\*?)\}}"
    r"|(?P<opener>\$\$|\$|\\\[|\\\()"
    r"|\\(?P<includer>input|include|subfile|usepackage|import|subimport)(?![A-Za-z])(?:\[[^\]]*\])?"
    r"|\{\{<\s*include\s+(?P<included>\S+)\s*>\}\}"
    r"|\\(?P<section>part|chapter|(?:sub)*section|paragraph)(?![A-Za-z])\*?(?:\[[^\]]*\])?"
    rf"|(?:\\begin\{{|\\)(?P<exercise>{_EXERCISES})(?![A-Za-z])"
    r"|^ {0,3}(?P<hashes>\#{1,6}) "
    r"|\\(?P<command>[A-Za-z]+)|\\.",
    re.MULTILINE | re.DOTALL,
)
_CLOSERS = {"$$": "$$", "$": "$", r"\[": r"\]", r"\(": r"\)"}
_OPENS = re.compile(rf"\s*(\\begin\{{(?:{_DISPLAYS})\*?\}}|\\\[|\$\$|\$)")
_SHUTS = re.compile(rf"(\\end\{{(?:{_DISPLAYS})\*?\}}|\\\])\s*$")

Include = Callable[[str, Place, bool], Iterator[Passage]]
"""Gives the passages of a named file. Its last argument says that it is a package, which may be missing."""


@dataclass
class Scanner:
    """One document's scan. It remembers the author's shorthands for opening and closing a display."""

    include: Include
    openers: set[str] = field(default_factory=set)
    closers: set[str] = field(default_factory=set)
    wrappers: set[str] = field(default_factory=lambda: {"ensuremath"})

    def passages(self, source: Source, is_markdown: bool) -> Iterator[Passage]:
        text, comments = (visible_markdown if is_markdown else visible_latex)(source.text)
        at = done = 0
        while True:
            event = _EVENTS.search(text, at)
            found, at = self._at(event, text, source, is_markdown) if event else ([], len(text))
            if event and found is None:
                continue
            start = event.start() if event else len(text)
            line_end = text.find("\n", at) % (len(text) + 1) if comments else at
            is_maths = any(isinstance(passage, Maths) for passage in found or ())
            while comments and comments[0].offset < (start if not is_maths else line_end):
                comment = comments[0]
                if comment.offset >= at and comment.text.lower() == "skip":
                    found = []  # at the end of a line, it is for the formulas on that line
                    if "$" in text[at : comment.offset]:
                        break
                elif comment.offset >= at:
                    break
                else:
                    yield Prose(text[done : min(comment.offset, start)])
                    done = max(done, min(comment.offset, start))
                    yield Directive(comment.text, source.place(comment.offset))
                comments.pop(0)
            yield Prose(text[done:start])
            yield from found or ()
            done = at
            if not event:
                return

    def _at(
        self, event: re.Match[str], text: str, source: Source, is_markdown: bool
    ) -> tuple[list[Passage] | None, int]:
        """The passages that an event starts, or None if it is only prose, and where to go on from."""
        place, after = source.place(event.start()), event.end()
        if event["definer"]:
            return self._defined(text, event)
        if event["display"]:
            closer = re.compile(rf"\\end\s*\{{{re.escape(event['display'])}\}}").search(text, after)
            if not closer:
                return [Fault(event[0], "it is never closed", place)], after
            return self._maths(text, source, event.start(), closer.end(), True), closer.end()
        if event["opener"]:
            return self._delimited(event, text, source, is_markdown)
        if event["command"] in self.openers and self.closers:
            closer = re.compile(rf"\\(?:{'|'.join(self.closers)})(?![A-Za-z])").search(text, after)
            return (
                (self._maths(text, source, after, closer.start(), True), closer.end())
                if closer
                else (None, after)
            )
        if event["command"] in self.wrappers and (argument := argument_at(text, after)):
            return self._maths(
                text, source, argument[1] - len(argument[0]) - 1, argument[1] - 1, True
            ), argument[1]
        if event["included"]:
            return list(self.include(event["included"].strip("\"'"), place, False)), after
        if event["includer"] and not (is_markdown and event["includer"] == "usepackage"):
            return self._included(event, text, place)
        if event["section"] or event["exercise"] or (event["hashes"] and is_markdown):
            title = text[after : after + 80].partition("\n")[0]
            return [Heading(f"{event['section'] or event['exercise'] or ''} {title}")], after
        return None, after

    def _defined(self, text: str, definer: re.Match[str]) -> tuple[list[Passage], int]:
        definition, end = definition_at(text, definer)
        if definition is None:
            return [], end
        body = definition.macro.body
        if _OPENS.fullmatch(body.rstrip()):
            self.openers.add(definition.name)
        elif _SHUTS.fullmatch(body.strip()):
            self.closers.add(definition.name)
        elif _OPENS.match(body) and re.fullmatch(
            r"\s*#1\s*(\$+\s*)?", _SHUTS.sub("", _OPENS.sub("", body, count=1))
        ):
            self.wrappers.add(definition.name)
        return [definition], end

    def _included(self, event: re.Match[str], text: str, place: Place) -> tuple[list[Passage], int]:
        bare = re.compile(r"[ \t]+([\w./-]+)").match(text, event.end())
        name, end = (bare[1], bare.end()) if bare else argument_at(text, event.end()) or ("", event.end())
        if "import" in event["includer"] and (second := argument_at(text, end)):
            name, end = f"{name}/{second[0]}", second[1]
        is_package = event["includer"] == "usepackage"
        names = (
            [f"{part.strip()}.sty" for part in name.split(",")]
            if is_package
            else [name.strip(' "')] * bool(name)
        )
        return [passage for name in names for passage in self.include(name, place, is_package)], end

    def _delimited(
        self, event: re.Match[str], text: str, source: Source, is_markdown: bool
    ) -> tuple[list[Passage] | None, int]:
        opener, start = event["opener"], event.end()
        is_display = opener in ("$$", r"\[")
        end = _closer_at(text, start, _CLOSERS[opener], spans_paragraphs=is_display and is_markdown)
        if is_markdown and (opener == "$" or end is None) and not (end and _is_formula(text, start, end)):
            return None, start
        if end is None:
            return [
                Fault(
                    " ".join(text[event.start() : start + 60].split()),
                    f"{opener} is never closed",
                    source.place(start),
                )
            ], start
        after = end + len(_CLOSERS[opener])
        if text[start:end].startswith("`") and text[start:end].endswith("`"):
            start, end = start + 1, end - 1
        return self._maths(text, source, start, end, is_display), after

    def _maths(self, text: str, source: Source, start: int, end: int, is_display: bool) -> list[Passage]:
        """The formula, after any macros that are defined inside it, as MathJax allows."""
        formula = text[start:end]
        found: list[Passage] = []
        while definer := re.search(DEFINER, formula):
            definitions, after = self._defined(formula, definer)
            found += definitions
            formula = formula[: definer.start()] + blanked(formula[definer.start() : after]) + formula[after:]
        # Markdown lets % stand for per cent, so only one that starts a remark is a comment.
        formula = re.sub(r"(?<![\d\\])(?<!\d )%.*", lambda remark: blanked(remark[0]), formula)
        if not re.search(r"(?<!\\)_", formula):  # subscripts, escaped to keep Markdown from making italics
            formula = formula.replace(r"\_", " _")
        return [*found, Maths(formula, source, start, is_display)]


def _closer_at(text: str, start: int, closer: str, *, spans_paragraphs: bool) -> int | None:
    """The first closer outside braces, where \\text may hold dollars; or else simply the first."""
    depth, first = 0, None
    if text.find(closer, start) < 0:
        return None
    for piece in re.compile(rf"{re.escape(closer)}|\n[ \t]*\n|\\.|[{{}}]").finditer(text, start):
        if piece[0][0] == "\n" and not spans_paragraphs:
            break
        depth += (piece[0] == "{") - (piece[0] == "}")
        if piece[0] == closer:
            if depth <= 0:
                return piece.start()
            first = piece.start() if first is None else first
            if closer != "$" or piece.start() > first + 300 or "text" not in text[start:first]:
                break
    return first


def _is_formula(text: str, start: int, end: int) -> bool:
    """Whether dollars in Markdown enclose maths, and are not the signs of two prices."""
    inside = text[start:end]
    if inside.strip() == inside and not text[end + 1 : end + 2].isdigit():
        return True
    has_words = re.search(r"(?<![\\A-Za-z])[A-Za-z]{2,} ", re.sub(r"\{[^{}]*\}", "", inside))
    return bool(re.search(r"[\\_^=]", inside)) and not (
        inside[:1].isdigit() and (has_words or text[end + 1 : end + 2].isdigit())
    )
