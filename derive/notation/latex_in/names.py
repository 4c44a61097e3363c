"""The author's own symbols: plain letters, sequences and functions."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.linear import BOLD, TRANSPOSE, UNDECLARED
from derive.notation.latex_in.syntax import Factor, Row, factors_in
from derive.notation.latex_out.names import GREEK, symbol_latex
from derive.notation.sorts import Sort, function, matrix, random, real, vector

__all__ = ["OwnSymbol", "own_symbol"]

_MARKS = {"'": "prime", "*": "star", "-": "minus", "+": "plus"}
_INDEX_CAPITALS = ("K", "N", "T")


@dataclass(frozen=True)
class OwnSymbol:
    value: Any
    latex: str
    power: Row | None


def _label(row: Row) -> str:
    """The text of a script that names the symbol, such as the L of i_L; nothing for an index."""
    lone = row.lone
    if lone and lone.text == "(" and lone.is_bare:
        return f"({lone.args[0].word})" if lone.args[0].word else ""
    word = row.word
    is_label = word[:1].isupper() and word not in _INDEX_CAPITALS
    return word if is_label or (len(word) > 1 and word.isalpha() and word not in (*GREEK, "infty")) else ""


def _letter(name: str, sort: Sort) -> Any:
    if sort.kind == "vector":
        return vector(name, random=sort.random)
    if sort.kind in ("matrix", "definite"):
        return matrix(name, definite=sort.kind == "definite")
    return random(name) if sort.random else real(name)


def own_symbol(factor: Factor, call: Row | None, value: Callable[[Row], Any], sort: Sort) -> OwnSymbol:
    """The symbol, or the abstract function at its scripts and at the arguments in `call`."""
    if any(part.text in ("angl", "first") for row in factor.scripts for part in factors_in(row)):
        raise Unreadable(f"{factor.text} with an angle is no symbol that is known", factor.offset)
    is_array = sort.kind != "real"
    if factor.text.startswith((BOLD, TRANSPOSE)) and not is_array:
        raise Unreadable(UNDECLARED, factor.offset)
    marks = [_MARKS[mark] for mark in factor.marks if mark in _MARKS]
    if "°" in factor.marks or factor.accent == "mathring":
        raise Unreadable(f"{factor.text} with a ring is no symbol that is known", factor.offset)
    below = _label(factor.sub) if factor.sub else ""
    below = "" if below.startswith("(") else below
    above = _label(factor.sup) if factor.sup and (factor.sub or factor.sup.word == "") else ""
    if factor.sup and factor.sub and not below and factor.sup.word in ("0", "1", "00", "01"):
        above = factor.sup.word  # nobody raises a sequence to the power 0 or 1
    name = "_".join(part for part in (factor.text.removeprefix(BOLD), factor.accent, *marks, below) if part)
    head = symbol_latex(name, bold=is_array)
    arguments: list[Any] = []

    def slots(row: Row | None) -> str:
        if row is None:
            return ""
        if not set(row.separators) <= {",", ";"}:
            raise Unreadable(
                f"`{row.separators[0]}` is not read in the script of {factor.text}", factor.offset
            )
        start = len(arguments)
        arguments.extend(value(part) for part in row.split(",", ";"))
        if len(arguments) > 9:
            raise Unreadable(f"{factor.text} has more than nine arguments", factor.offset)
        return ",".join(f"#{position + 1}" for position in range(start, len(arguments)))

    template = head + (f"_{{{slots(factor.sub)}}}" if factor.sub and not below else "")
    if above:
        template = ("{" + template + "}" if "^" in template else template) + f"^{{{above}}}"
    left = [
        f"{side}{{{slots(row)}}}" for side, row in (("^", factor.left_sup), ("_", factor.left_sub)) if row
    ]
    template = "{}" * bool(left) + "".join(left) + template + (f"({slots(call)})" if call else "")
    power = None if above else factor.sup
    name += ("_" + above.strip("()")) * bool(above)
    if not arguments:
        return OwnSymbol(_letter(name, sort), template * bool(above), power)
    return OwnSymbol(function(name, sort.kind, random=sort.random, latex=template)(*arguments), "", power)
