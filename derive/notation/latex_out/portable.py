"""Telling maths that is safe to pass to TeX and to a browser from anything else between dollar signs."""

import re
from itertools import accumulate

from derive.notation.latex_out.markup import ACCENTS, BINARY, FONTS, RELATIONS, Node, Row, parse
from derive.notation.latex_out.unicode import FRACTIONS, SIGNS

__all__ = ["is_portable"]

_OTHER_COMMANDS = tuple(
    "\\" + name
    for name in (
        "left",
        "right",
        "text",
        "sqrt",
        "binom",
        "overset",
        "angl",
        "lim",
        "ln",
        "log",
        "exp",
        "min",
        "max",
        "Pr",
        "inf",
        "sup",
        "arg",
        *"{}%|",
    )
)


def is_portable(latex: str) -> bool:
    """Whether this is well-formed maths, in commands that every format can set."""
    known = {*SIGNS, *ACCENTS, *FONTS, *BINARY, *RELATIONS, *FRACTIONS, *_OTHER_COMMANDS} - {"\\\\"}
    if not set(re.findall(r"\\(?:[A-Za-z]+|.?)", latex)) <= known or not latex.isascii():
        return False
    bare = re.sub(r"\\[^A-Za-z]", "c", latex)
    if re.search(r"[#%&]|\^\^|[_^]\s*([_^}]|$)|\\text\{[^{}]*[_^\\]", bare):
        return False
    depths = list(accumulate((letter == "{") - (letter == "}") for letter in bare))
    is_balanced = min(depths, default=0) >= 0 and not any(depths[-1:])
    return is_balanced and bare.count(r"\left") == bare.count(r"\right") and _is_complete(parse(latex))


def _is_complete(row: Row) -> bool:
    """No command lacks an argument, and nothing has two subscripts or two superscripts."""
    for node in row:
        if not node.name or (node.name == "^" and _has_double_script(node)):
            return False
        if not all(map(_is_complete, node.parts)):
            return False
    return True


def _has_double_script(node: Node) -> bool:
    marks = node.text[len(node.parts[0][0].text) :]
    while (shorter := re.sub(r"\{[^{}]*\}", "c", marks)) != marks:
        marks = shorter
    return marks.count("_") > 1 or marks.count("^") > 1
