"""A document as plain Unicode, for a terminal."""

import textwrap
import unicodedata
from collections.abc import Iterator

from derive.notation.latex_out import to_unicode
from derive.render.model import Block, Display, Document, Glossary, Heading, Math, Paragraph, Spans
from derive.render.prose import prose

__all__ = ["plain_prose", "plain_spans", "to_text"]

_GLUE = "\N{NO-BREAK SPACE}"
_LONGEST_GLUED = 30


def plain_spans(spans: Spans, glue: str = " ") -> str:
    """`glue` stands for the spaces of short formulas, to keep each on one line."""
    texts = []
    for span in spans:
        if isinstance(span, Math):
            formula = to_unicode(span.latex)
            texts.append(formula.replace(" ", glue) if len(formula) <= _LONGEST_GLUED else formula)
        else:
            texts.append(span if isinstance(span, str) else span.text)
    return "".join(letter if letter.isprintable() or letter == glue else " " for letter in "".join(texts))


def plain_prose(text: str) -> str:
    """An author's text with its `$...$` maths as Unicode."""
    return plain_spans(prose(text))


def _cells(text: str) -> int:
    shown = [letter for letter in text if not unicodedata.combining(letter)]
    return len(shown) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in shown)


def _wrapped(spans: Spans, columns: int, first: str = "", later: str = "") -> list[str]:
    text = plain_spans(spans, _GLUE)
    lines = textwrap.wrap(
        text, columns, initial_indent=first, subsequent_indent=later, break_on_hyphens=False
    )
    return [line.replace(_GLUE, " ") for line in lines]


def _display(display: Display, columns: int) -> Iterator[str]:
    lines = display.lines(columns - 6, lambda latex: _cells(to_unicode(latex)))
    margin = max(_cells(to_unicode(line.left)) for line in lines)
    for line in lines:
        left, right = to_unicode(line.left), to_unicode("{}" * (line.indent > 1) + line.right)
        text = " " * (4 + margin - _cells(left)) + left + " " * (bool(margin) + 2 * line.indent)
        *full, text = textwrap.wrap(
            right, columns, initial_indent=text, subsequent_indent=" " * (margin + 9)
        ) or [text]
        yield from full
        aside = _wrapped((*line.row.reason, " ", line.row.label), columns - 20) if line.row else []
        aside = [part.strip() for part in aside]
        if len(aside) == 1 and _cells(text) + 3 + _cells(aside[0]) <= columns:
            yield text + " " * (columns - _cells(text) - _cells(aside[0])) + aside[0]
        else:
            yield text
            yield from (" " * (columns - _cells(part)) + part for part in aside)


def _block(block: Block, columns: int) -> list[str]:
    match block:
        case Heading():
            lines = _wrapped((f"§{block.number}  " * bool(block.number), *block.title), columns)
            return ["", *lines, "=~-"[block.level - 1] * max(map(_cells, lines), default=0), ""]
        case Paragraph(style="warning"):
            return [*_wrapped(block.spans, columns, "!! ", "!! "), ""]
        case Paragraph():
            return _wrapped(block.spans, columns) + [""] * (block.style != "lead")
        case Display():
            return [*_display(block, columns), ""]
        case Glossary():
            symbols = [to_unicode(symbol.latex) for symbol, _ in block.entries]
            margin = min(max(map(_cells, symbols)), columns // 3) + 4
            lines = []
            for symbol, (_, meaning) in zip(symbols, block.entries, strict=True):
                first = f"  {symbol}  " + " " * (margin - 4 - _cells(symbol))
                lines += _wrapped(meaning, columns, first, " " * margin)
            return [*lines, ""]
    return []


def to_text(document: Document, columns: int = 100) -> str:
    lines = [line for block in document.blocks for line in _block(block, max(columns, 50))]
    return "\n".join(lines).replace("\n\n\n", "\n\n").strip("\n") + "\n"
