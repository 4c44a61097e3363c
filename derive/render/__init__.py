"""Derivations as pages: text, Markdown, HTML, LaTeX and PDF, in English or Indonesian.

`compose` lays a selection out once, and each `to_...` function writes that layout in one format.
This package checks nothing: verdicts come from the prover that the caller hands in.
"""

from derive.render.compose import compose
from derive.render.html import page, to_html
from derive.render.latex import to_latex
from derive.render.markdown import markdown_formula, to_markdown
from derive.render.mathml import mathml
from derive.render.model import Document, Verdict
from derive.render.pdf import TeXError, require_tex, to_pdf
from derive.render.text import plain_prose, to_text
from derive.render.words import LANGUAGES

__all__ = [
    "LANGUAGES",
    "Document",
    "TeXError",
    "Verdict",
    "compose",
    "markdown_formula",
    "mathml",
    "page",
    "plain_prose",
    "require_tex",
    "to_html",
    "to_latex",
    "to_markdown",
    "to_pdf",
    "to_text",
]
