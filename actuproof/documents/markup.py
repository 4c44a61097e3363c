"""Blanks out what a reader of the typeset document never sees as maths: comments, code and verbatim text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from markdown_it import MarkdownIt

from actuproof.documents.definitions import blanked

__all__ = ["Comment", "visible_latex", "visible_markdown"]

_VERBATIM = "verbatim|Verbatim|lstlisting|minted|comment|alltt|filecontents|tikzpicture"
_HIDDEN_LATEX = re.compile(
    rf"\\begin\{{(?P<name>(?:{_VERBATIM})\*?)\}}.*?(?:\\end\{{(?P=name)\}}|\Z)"
    r"|\\(?:verb\*?|lstinline)(?P<fence>[^A-Za-z\s{\[])[^\n]*?(?P=fence)"
    r"|\\(?:url|href)\{[^{}\n]*\}"
    r"|\\iffalse\b.*?(?:\\fi\b|\\else\b|\Z)"
    r"|^<<[^\n]*>>=.*?^@"
    r"|\\end\{document\}.*"
    r"|(?P<escape>\\[\\%])"
    r"|%(?P<comment>[^\n]*)",
    re.DOTALL | re.MULTILINE,
)
_HIDDEN_MARKDOWN = re.compile(
    r"(?P<escape>\$`[^`\n]+`\$)"  # GitHub's inline maths
    r"|(?<![`\\])(?P<ticks>`+)(?!`)(?:[^\n]|\n(?!\s*\n)){1,2000}?(?<!`)(?P=ticks)(?!`)"
    r"|<!--(?P<comment>.*?)(?:-->|\Z)"
    r"|<(?P<tag>pre|code|script|style)\b.*?(?:</(?P=tag)>|\Z)"
    r"|\(\\#eq:[\w-]+\)",
    re.DOTALL,
)
_DIRECTIVE = re.compile(r"^[\s%-]*actuproof\s*:\s*(.*?)\s*$", re.IGNORECASE | re.MULTILINE)
_FRONT_MATTER = re.compile(r"\A\s*---[ \t]*\n[\w-]+\s*:.*?\n(?:---|\.\.\.)[ \t]*$", re.DOTALL | re.MULTILINE)


@dataclass(frozen=True)
class Comment:
    """An instruction to the checker, at an offset in the text."""

    offset: int
    text: str


def _hide(text: str, hidden: re.Pattern[str]) -> tuple[str, list[Comment]]:
    comments: list[Comment] = []

    def hide(match: re.Match[str]) -> str:
        comments.extend(Comment(match.start(), said) for said in _DIRECTIVE.findall(match["comment"] or ""))
        if match["escape"]:
            return match[0]
        if match.groupdict().get("ticks"):  # inside maths, it is a value that knitr will fill in
            return "`" + blanked(match[0][1:])
        # A line that holds only a comment does not end the paragraph, or the formula.
        return ("\f" if match["comment"] is not None else " ") + blanked(match[0][1:])

    return hidden.sub(hide, text), comments


def visible_latex(text: str) -> tuple[str, list[Comment]]:
    """The text with every character in its place, and the instructions in its comments."""
    return _hide(text, _HIDDEN_LATEX)


def visible_markdown(text: str) -> tuple[str, list[Comment]]:
    """As `visible_latex`. A fenced block of `math` becomes a display."""
    lines = text.split("\n")
    front = _FRONT_MATTER.match(text)
    start = front[0].count("\n") + 1 if front else 0
    for number in range(start):  # only its macros matter
        lines[number] = lines[number] if "\\" in lines[number] else blanked(lines[number])
    in_display = list(_in_display(lines))
    for block in MarkdownIt("commonmark").disable("inline").parse("\n" * start + "\n".join(lines[start:])):
        first, end = block.map or (0, 0)
        kind = block.info.strip(" {}=").lower()
        if block.type == "blockquote_open":
            lines[first:end] = [
                re.sub(r"^[ >]*", lambda mark: blanked(mark[0]), line) for line in lines[first:end]
            ]
        elif block.type == "fence" and (kind == "math" or block.info.strip() in ("{=latex}", "{=tex}")):
            for number in {first, end - 1}:
                if block.markup in lines[number]:
                    lines[number] = ("$$" * (kind == "math")).ljust(len(lines[number]))
        elif block.type == "fence" or (block.type == "code_block" and not in_display[first]):
            lines[first:end] = map(blanked, lines[first:end])
    return _hide("\n".join(lines), _HIDDEN_MARKDOWN)


def _in_display(lines: list[str]) -> Iterator[bool]:
    """Whether each line starts inside a display, where an indent does not make it code."""
    fence, dollars, depth = "", 0, 0
    for line in lines:
        yield dollars % 2 == 1 or depth > 0
        if line.lstrip().startswith(fence or ("```", "~~~")):
            fence = "" if fence else line.lstrip()[:3]
        elif not fence:
            dollars += line.count("$$")
            depth += line.count(r"\begin{") - line.count(r"\end{")
