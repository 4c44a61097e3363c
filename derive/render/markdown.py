"""A document as Markdown with `$` maths, as GitHub, Jupyter, Pandoc and Quarto read it."""

import re
import textwrap
from collections.abc import Iterator
from typing import Any

from derive.render.formulas import clauses
from derive.render.model import (
    Block,
    Code,
    Contents,
    Directive,
    Display,
    Document,
    Glossary,
    Heading,
    Link,
    Math,
    Paragraph,
    Row,
    Span,
    Spans,
    Strong,
)
from derive.render.text import plain_spans
from derive.render.words import Words

__all__ = ["aligned", "markdown_formula", "to_markdown"]

_LINE_WIDTH, _BESIDE_REASONS = 42.0, 30.0  # em
_REASON_LETTERS = 36


def _escaped(text: str) -> str:
    text = re.sub(r"([\\`*_\[\]#$|~])", r"\\\1", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def _untagged(latex: str) -> str:
    """A reader without maths would take `x<b>y` for HTML."""
    return re.sub(r"<(?=[A-Za-z/!?])", "< ", latex)


def _span(span: Span) -> str:
    match span:
        case Math():
            return f"${_untagged(span.latex)}$"
        case Code():
            return f"`{span.text}`" if "`" not in span.text else _escaped(span.text)
        case Strong():
            return f"**{_escaped(span.text)}**"
        case Link():
            return f"[{_escaped(span.text)}](#{span.anchor})"
    return _escaped(span)


def _spans(spans: Spans) -> str:
    return "".join(map(_span, spans))


def _aside(row: Row) -> list[str]:
    """The reason and label as lines of maths. Renderers disagree on escapes in text, so none is used."""
    lines, length = [""], 0
    for span in (*row.reason, f" {row.label}" * bool(row.label)):
        text = plain_spans((span,))
        for word in [text] if isinstance(span, Math) else re.findall(r"\s*\S+|\s+", text):
            if (
                length + len(word) > _REASON_LETTERS
                and length
                and word[0] not in ",;)–"
                and word != " " + row.label
            ):
                lines, length = [*lines, ""], 0
            safe = re.sub(r"[\\{}$%#&^_~<>`]", " ", word)
            lines[-1] += span.latex + " " if isinstance(span, Math) else rf"\text{{{safe}}}"
            length += len(word)
    return [re.sub(r"(\\text\{[^{}]*)\}(?:\\text\{[^{}]*\})+", _merged, line) for line in lines if line]


def _merged(run: re.Match[str]) -> str:
    return run[0].replace(r"}\text{", "")


def aligned(display: Display) -> str:
    """The display as one `aligned` environment."""
    rows = []
    for line in display.lines(_BESIDE_REASONS if any(row.reason for row in display.rows) else _LINE_WIDTH):
        first, *more = (_aside(line.row) if line.row else []) or [""]
        indent = r"\quad " * (line.indent % 2) + r"\qquad " * (line.indent // 2)
        rows.append(f"{line.left} &{indent}{line.right}".strip() + f" && {first}" * bool(first))
        rows += [f"& && {text}" for text in more]
    return "\\begin{aligned}\n" + textwrap.indent(_untagged(" \\\\\n".join(rows)), "  ") + "\n\\end{aligned}"


def markdown_formula(claim: Any) -> str:
    """One claim as display maths, broken to fit a page."""
    rows = tuple(clause.row(Words("en")) for clause in clauses(claim))
    return f"$$\n{aligned(Display(rows))}\n$$"


def _block(block: Block, document: Document) -> Iterator[str]:
    match block:
        case Heading():
            yield f'<a id="{block.anchor}"></a>'
            yield f"{'#' * block.level} {block.number + ' ' if block.number else ''}{_spans(block.title)}"
        case Paragraph():
            text = re.sub(r"^(\d*)([-+.)])(?=[ -]|$)", r"\1\\\2", _spans(block.spans))  # no list or rule
            yield "> " * (block.style == "warning") + text
        case Display():
            if anchors := "".join(f'<a id="{row.anchor}"></a>' for row in block.rows if row.anchor):
                yield anchors
            yield f"$$\n{aligned(block)}\n$$"
        case Glossary():
            yield "\n".join(f"- {_span(symbol)}: {_spans(meaning)}" for symbol, meaning in block.entries)
        case Contents():
            yield f"**{block.title}**"
            results = (heading for heading in document.headings if heading.level == 3)
            yield "\n".join(f"- [§{item.number}](#{item.anchor}) {_spans(item.title)}" for item in results)
        case Directive():
            yield f"<!-- actuproof: {_untagged(block.text).replace('--', '- -')} -->"


def to_markdown(document: Document) -> str:
    text = "\n\n".join(part for block in document.blocks for part in _block(block, document))
    return text.replace("-->\n\n<!--", "-->\n<!--") + "\n"
