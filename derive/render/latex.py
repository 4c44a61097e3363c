"""A document as LaTeX that pdflatex compiles with the base and recommended packages of TeX Live."""

import re
import unicodedata
from collections.abc import Iterator
from importlib.resources import files
from itertools import pairwise

from derive.notation.latex_out import break_lines, width, with_angles
from derive.render.model import (
    Block,
    Code,
    Contents,
    Directive,
    Display,
    Document,
    Glossary,
    Heading,
    Line,
    Link,
    Math,
    Paragraph,
    Span,
    Spans,
    Strong,
)
from derive.render.prose import prose
from derive.render.tex_text import TEXT_LETTERS, tex_text
from derive.render.text import plain_spans

__all__ = ["inline", "to_latex"]

_LINE_WIDTH = 42.5  # em: the text width of preamble.tex, less the indent of a display
_MOST_LINES_KEPT = 5  # a longer display may run over a page
_SECTIONS = {1: "section", 2: "subsection", 3: "subsubsection"}


def _maths(latex: str) -> str:
    # The preamble gives \overset no height, which under a superscript would hide the 1 of term insurance.
    latex = re.sub(r"\\overset(?=\{1\}(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}\^)", r"\\stackrel", latex)
    # A name or a template may hold letters that pdflatex has only as text, or as commands.
    return re.sub(r"[^\0-~]", lambda letter: rf"\text{{{tex_text(letter[0])}}}", with_angles(latex))


def _span(span: Span) -> str:
    match span:
        case Math():
            return " ".join(f"${_maths(part)}$" for part in break_lines(span.latex, _LINE_WIDTH / 2))
        case Code():
            return rf"\texttt{{{tex_text(span.text)}}}"
        case Strong():
            return rf"\textbf{{{tex_text(span.text)}}}"
        case Link():
            return rf"\hyperlink{{{span.anchor}}}{{{tex_text(span.text)}}}"
    return tex_text(span)


def _spans(spans: Spans) -> str:
    return "".join(map(_span, spans))


def inline(spans: Spans) -> str:
    """The spans without links or angles, which need this module's preamble."""
    return "".join(
        f"${span.latex}$" if isinstance(span, Math) else _span(span.text if isinstance(span, Link) else span)
        for span in spans
    )


def _line(line: Line, room: float) -> str:
    indent = r"\quad " * (line.indent % 2) + r"\qquad " * (line.indent // 2)
    right = _maths(line.right)
    if width(line.right) > room - line.indent:  # it has no place to break, so it is scaled
        right = rf"\resizebox{{{room - line.indent:.0f}em}}{{!}}{{$\displaystyle {right}$}}"
    text = f"{_maths(line.left)} &{indent}{right}".strip()
    if (row := line.row) and (row.reason or row.label):
        label = rf"\hypertarget{{{row.anchor}}}{{{row.label}}}" if row.anchor else row.label
        label = label and rf"\quad{{}}{label}"
        text += rf" \tag*{{\reason{{{_spans(row.reason)}}}{{{label}}}}}"
    return text


def _display(display: Display) -> str:
    lines = display.lines(_LINE_WIDTH)
    room = _LINE_WIDTH - max(width(line.left) for line in lines)
    rows = " \\\\\n".join("  " + _line(line, room) for line in lines)
    text = f"\\begin{{align*}}\n{rows}\n\\end{{align*}}"
    return text if len(lines) <= _MOST_LINES_KEPT else f"{{\\allowdisplaybreaks\n{text}}}"


def _heading(heading: Heading, follows_heading: bool) -> str:
    kind, title = _SECTIONS[heading.level], _spans(heading.title)
    number = rf"{heading.number}\quad{{}}" if heading.number else ""
    entry = (
        rf"\texorpdfstring{{{title}}}{{{tex_text(_bookmark(heading))}}}"
        if "\\" in title or "$" in title
        else title
    )
    entry = rf"\protect\numberline{{{heading.number}}}{entry}" if heading.number else entry
    listed = rf"\addcontentsline{{toc}}{{{kind}}}{{{entry}}}" if heading.level > 1 or heading.number else ""
    target = rf"\raisebox{{2ex}}[0pt]{{\hypertarget{{{heading.anchor}}}{{}}}}"
    keep = "" if follows_heading else rf"\keep{{{6 if heading.level == 3 else 10}}}"
    return rf"{keep}\{kind}*{{\raggedright\boldmath{target}{number}{title}}}{listed}"


def _bookmark(heading: Heading) -> str:
    return "".join(TEXT_LETTERS.findall(unicodedata.normalize("NFKC", plain_spans(heading.title))))


def _blocks(blocks: tuple[Block, ...]) -> Iterator[str]:
    """Only paragraphs open with a blank line: before a display, it would leave an empty line."""
    for before, block in pairwise((None, *blocks)):
        match block:
            case Heading():
                yield "\n" + _heading(block, isinstance(before, Heading))
            case Paragraph(style="warning"):
                box = r"\fbox{\parbox{\dimexpr\linewidth-2\fboxsep-2\fboxrule}"
                yield "\n" + rf"\textcolor{{alarm}}{{{box}{{{_spans(block.spans)}}}}}}}"
            case Paragraph(style="small"):
                yield "\n" + rf"\nopagebreak{{\footnotesize\raggedright {_spans(block.spans)}\par}}"
            case Paragraph():
                yield "\n" + _spans(block.spans)
            case Display():
                yield _display(block)
            case Glossary():
                margin = min(max(width(symbol.latex) for symbol, _ in block.entries), 14) + 1.5
                for symbol, meaning in block.entries:
                    entry = rf"\makebox[{margin:.1f}em][l]{{{_span(symbol)}}}{_spans(meaning)}"
                    yield rf"{{\parskip=2pt\hangindent={margin:.1f}em {entry}\par}}"
            case Contents():
                yield (
                    "\n"
                    + rf"\renewcommand{{\contentsname}}{{\large {block.title}}}"
                    + r"{\parskip=0pt\tableofcontents}"
                )
            case Directive():
                yield f"% actuproof: {' '.join(block.text.split())}"


def to_latex(document: Document) -> str:
    preamble = files(__package__).joinpath("preamble.tex").read_text("utf-8")
    title = tex_text(_bookmark(Heading(1, "", prose(document.title), "")))
    # Without the language's patterns, which the base packages lack, English hyphens would be wrong.
    hyphens = "\\hyphenpenalty=10000\n" if document.lang != "en" else ""
    settings = f"\\hypersetup{{pdftitle={{{title}}},pdflang={document.lang}}}\n{hyphens}"
    body = "\n".join(_blocks(document.blocks))
    return f"{preamble}{settings}\\begin{{document}}\n{body}\n\\end{{document}}\n"
