"""Telling maths that is safe to pass to TeX and to a browser from anything else between dollar signs."""

import re
from itertools import accumulate

from derive.notation.latex_out.markup import ARITY, BINARY, RELATIONS, Node, Row, parse
from derive.notation.latex_out.names import GREEK
from derive.notation.latex_out.unicode import SIGNS

__all__ = ["is_portable"]

_OTHER_COMMANDS = r"\left \right \text \lim \ln \log \exp \min \max \Pr \inf \sup \arg \{ \} \% \|"
_BRACKET = r"\s*([()\[\]|./]|\\[{}|]|\\[lr](floor|ceil)\b)"
_MISUSE = re.compile(
    "|".join(
        [
            r"(?<!\\)[#%&]|\^\^|[_^]\s*([_^}']|$)",
            r"\\text(?!\{[^{}_^\\]*(\\%[^{}_^\\]*)*\})",
            rf"\\(left|right|[Bb]igg?[lr]?)(?![a-z]|{_BRACKET})",
            r"(?<!\\sum)(?<!\\int)(?<!\\lim)(?<!\\prod)\\limits",
            r"\\sqrt\s*\[|\\operatorname\s*\*",
        ]
    )
)
_LETTER = re.compile(r"[A-Za-z0-9*+-]|\\(infty|top|ast|star|prime)")


def is_portable(latex: str) -> bool:
    """Whether this is well-formed maths, in commands that every format can set."""
    known = {*SIGNS, *ARITY, *BINARY, *RELATIONS, *_OTHER_COMMANDS.split()} - {"\\\\"}
    if not set(re.findall(r"\\(?:[A-Za-z]+|.?)", latex)) <= known or not latex.isascii():
        return False
    bare = re.sub(r"\\[^A-Za-z]", "c", latex)
    if _MISUSE.search(latex):
        return False
    depths = list(accumulate((letter == "{") - (letter == "}") for letter in bare))
    is_balanced = min(depths, default=0) >= 0 and not any(depths[-1:])
    is_paired = bare.count(r"\left") == bare.count(r"\right")
    return is_balanced and is_paired and _has_plain_arguments(latex) and _is_complete(parse(latex))


def _has_plain_arguments(latex: str) -> bool:
    """An argument without braces is one letter: TeX would take only the first token of anything more."""
    tokens = re.findall(r"\\[A-Za-z]+|\\.|\S", latex)
    waiting = [0]  # the arguments still to come, at each depth of braces
    for token in tokens:
        if waiting[-1]:
            if token != "{" and not _LETTER.fullmatch(token) and token[1:] not in GREEK:
                return False
            waiting[-1] -= 1
        if token == "{":
            waiting.append(0)
        elif token == "}":
            waiting.pop()
        else:
            waiting[-1] += 1 if token in "_^" else ARITY.get(token, 0)
    return not waiting[-1]


def _is_complete(row: Row) -> bool:
    """No command lacks an argument, and nothing has two subscripts or two superscripts."""
    for node in row:
        if node.name in ("", "}", r"\right") or (node.name == "^" and _has_double_script(node)):
            return False
        if not all(map(_is_complete, node.parts)):
            return False
    return True


def _has_double_script(node: Node) -> bool:
    marks = node.text[len(node.parts[0][0].text) :]
    while (shorter := re.sub(r"\{[^{}]*\}", "c", marks)) != marks:
        marks = shorter
    raised = re.findall(r"'+\^|'+|\^", marks)  # TeX joins primes only to a power that follows them directly
    return marks.count("_") > 1 or len(raised) > 1
