"""An author's paragraph as spans: `$...$` is maths, backticks are code, and all else is text."""

import re

from derive.notation.latex_out import COMMANDS, is_portable, without_angles
from derive.render.model import Code, Math, Span, Spans

__all__ = ["prose"]

# As in Pandoc, "$5 and $10" is money: maths has no space inside its dollars, and no digit after them.
_MARKED = re.compile(
    r"`(?P<code>[^`]+)`|"
    r"\$\$\s*(?P<display>[^$]*[^\s$\\])\s*\$\$|"
    r"(?<!\\)\$(?P<maths>[^\s$](?:[^$]*[^\s$\\])?)\$(?!\d)"
)
_SPELT = {ord(sign): f"{command} " for sign, command in COMMANDS.items()}


def prose(text: str) -> Spans:
    """Maths that some format could not set, or that is no maths at all, stays as it was typed."""
    text = " ".join("".join(letter if letter.isprintable() else " " for letter in text).split())
    spans: list[Span] = []
    end = 0
    for mark in _MARKED.finditer(text):
        maths = (mark["maths"] or mark["display"] or "").translate(_SPELT).strip()
        if mark["code"] or is_portable(maths):
            marked = Code(mark["code"]) if mark["code"] else Math(without_angles(maths))
            spans += [text[end : mark.start()], marked]
            end = mark.end()
    return tuple(
        span.replace(r"\$", "$") if isinstance(span, str) else span for span in (*spans, text[end:]) if span
    )
