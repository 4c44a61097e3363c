"""A document as one HTML file that needs no network and runs no script."""

from functools import cache
from html import escape
from importlib.resources import files

from derive.render.mathml import mathml
from derive.render.model import (
    Block,
    Code,
    Contents,
    Display,
    Document,
    Glossary,
    Heading,
    Link,
    Math,
    Paragraph,
    Span,
    Spans,
    Strong,
)
from derive.render.text import plain_prose

__all__ = ["fragment", "page", "to_html"]

_LINE_WIDTH = 42.0  # em of the maths font


@cache
def _style() -> str:
    return f"<style>\n{files(__package__).joinpath('style.css').read_text('utf-8')}</style>"


def _span(span: Span) -> str:
    match span:
        case Math():
            return mathml(span.latex)
        case Code():
            return f"<code>{escape(span.text)}</code>"
        case Strong():
            return f"<strong>{escape(span.text)}</strong>"
        case Link():
            return f'<a href="#{escape(span.anchor)}">{escape(span.text)}</a>'
    return escape(span, quote=False)


def _spans(spans: Spans) -> str:
    return "".join(map(_span, spans))


def _display(display: Display) -> str:
    cells = []
    for line in display.lines(_LINE_WIDTH):
        left = mathml(line.left, display=True) if line.left else ""
        indent = f' style="padding-left:{line.indent}em"' if line.indent else ""
        # An empty group in front makes a leading sign binary, and spaces it so.
        right = mathml("{}" * (not line.right.startswith("-") or line.indent > 0) + line.right, display=True)
        if (row := line.row) and (row.reason or row.label):
            anchor = f' id="{escape(row.anchor)}"' if row.anchor else ""
            label = f'<span class="label"{anchor}>{escape(row.label)}</span>' if row.label else ""
            right += f'<span class="reason">{_spans(row.reason)}{label}</span>'
        cells.append(f'<div class="left">{left}</div><div class="right"{indent}>{right}</div>')
    return f'<div class="display{" result" * display.is_result}">\n' + "\n".join(cells) + "\n</div>"


def _titled(heading: Heading) -> str:
    return f'<span class="number">{heading.number}</span>' * bool(heading.number) + _spans(heading.title)


def _block(block: Block, headings: list[Heading]) -> str:
    match block:
        case Heading():
            return f'<h{block.level} id="{escape(block.anchor)}">{_titled(block)}</h{block.level}>'
        case Paragraph():
            return f'<p class="{block.style}">{_spans(block.spans)}</p>'
        case Display():
            return _display(block)
        case Glossary():
            entries = (
                f"<dt>{_span(symbol)}</dt><dd>{_spans(meaning)}</dd>" for symbol, meaning in block.entries
            )
            return "<dl>\n" + "\n".join(entries) + "\n</dl>"
        case Contents():
            items = "\n".join(
                f'<li class="level-{item.level}"><a href="#{escape(item.anchor)}">{_titled(item)}</a></li>'
                for item in headings
                if item.level > 1 or item.number
            )
            return f"<nav><h2>{escape(block.title)}</h2><ul>\n{items}\n</ul></nav>"
    return ""


def _body(document: Document) -> str:
    headings = document.headings
    return "\n".join(filter(None, (_block(block, headings) for block in document.blocks)))


def page(title: str, body: str, lang: str = "en") -> str:
    """A whole page in the house style. `title` is text, and `body` is HTML."""
    return (
        f'<!DOCTYPE html>\n<html lang="{escape(lang)}">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n{_style()}\n</head>\n"
        f'<body class="actuproof">\n{body}\n</body>\n</html>\n'
    )


def to_html(document: Document) -> str:
    return page(plain_prose(document.title), _body(document), document.lang)


def fragment(document: Document) -> str:
    """The document with its own style, to stand inside another page."""
    return f'{_style()}\n<div class="actuproof">\n{_body(document)}\n</div>'
