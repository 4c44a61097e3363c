"""What a derivation shows in Jupyter."""

from collections.abc import Callable
from typing import Any

from derive.derivation import Derivation
from derive.render.compose import compose
from derive.render.html import fragment
from derive.render.latex import inline
from derive.render.markdown import aligned, to_markdown
from derive.render.model import Display, Document, Heading, Paragraph, Verdict

__all__ = ["as_html", "as_latex", "as_markdown"]


def _document(item: Derivation, prove: Callable[[Derivation], Any] | None) -> Document:
    return compose([item], (lambda each: Verdict.of(prove(each))) if prove else None)


def as_html(item: Derivation, prove: Callable[[Derivation], Any] | None = None) -> str:
    return fragment(_document(item, prove))


def as_markdown(item: Derivation, prove: Callable[[Derivation], Any] | None = None) -> str:
    return to_markdown(_document(item, prove))


def as_latex(item: Derivation, prove: Callable[[Derivation], Any] | None = None) -> str:
    """For notebooks exported through LaTeX: it needs no preamble but amsmath."""
    parts = []
    for block in _document(item, prove).blocks:
        if isinstance(block, Display):
            parts.append(f"$${aligned(block)}$$")
        elif isinstance(block, Heading):
            parts.append(rf"\textbf{{{f'{block.number} {inline(block.title)}'.strip()}}}")
        elif isinstance(block, Paragraph):
            parts.append(inline(block.spans))
    return "\n\n".join(parts)
