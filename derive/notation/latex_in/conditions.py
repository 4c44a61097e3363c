"""Conditions: relations, ranges such as k = 0, 1, ..., n, and the cases of a definition."""

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import sympy

from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.syntax import Factor, Row
from derive.notation.latex_in.typed import Node, applied
from derive.notation.latex_out import latex

if TYPE_CHECKING:
    from derive.notation.latex_in.meaning import Reader

__all__ = ["SIGNS", "cases", "condition", "relation"]

SIGNS = {
    **dict.fromkeys(("=", r"\equiv", r"\coloneqq"), sympy.Eq),
    **{"<": sympy.Lt, ">": sympy.Gt, r"\le": sympy.Le, r"\ge": sympy.Ge, r"\ne": sympy.Ne},
}


def relation(sign: str, left: Any, right: Any) -> Any:
    """The relation as it stands, even where it is plainly true or false."""
    if sign not in SIGNS:
        raise Unreadable(f"`{sign}` states nothing exact")
    return SIGNS[sign](left, right, evaluate=False)


def condition(reader: "Reader", row: Row) -> Any:
    """A condition. The letters that it lists values for are marked whole in the reader's scope."""
    for connective, join in ((r"\lor", sympy.Or), (r"\land", sympy.And)):
        if connective in row.separators:
            return join(*(condition(reader, part) for part in row.split(connective)))
    if row.lone and row.lone.text == "(" and row.lone.is_bare:
        return condition(reader, row.lone.args[0])
    if row.term and row.term[-1].text == "otherwise":
        return sympy.true
    found: list[Any] = []
    subjects: list[Row] = []
    parts = row.split(",", ";")
    while parts:
        part = parts.pop(0)
        if not part.separators:
            subjects.append(part)  # the x of "x, y > 0"
        elif part.separators == ("=",) and parts and not parts[0].separators:
            listed = [part.split("=")[1]]
            while parts and not parts[0].separators:
                listed.append(parts.pop(0))
            found.append(_range(reader, part.split("=")[0], listed))
        else:
            for subject in (*subjects, Row(part.items[:1])):
                found.append(_chain(reader, Row((subject.items[0], *part.items[1:]), part.separators)))
            subjects = []
    if subjects or not found:
        raise Unreadable("a condition has no relation")
    return sympy.And(*found)


def _chain(reader: "Reader", row: Row) -> Any:
    if row.separators == (r"\in",):
        return _membership(reader, *row.split(r"\in"))
    values = [reader.value(Row((item,))) for item in row.items]
    links = zip(row.separators, pairwise(values), strict=True)
    return sympy.And(
        *(
            relation(sign, *pair)
            for sign, pair in links
            if not (sign == "<" and pair[1] == sympy.oo or sign == "<" and pair[0] == -sympy.oo)
        )
    )


def _mark_whole(reader: "Reader", letter: Any) -> None:
    if letter.is_Symbol:
        reader.scope.whole[letter.name] = True


def _membership(reader: "Reader", subject: Row, where: Row) -> Any:
    letter, lone = reader.value(subject), where.lone
    if lone and lone.text in ("N", "Z", "R") and not lone.sup:
        if lone.text != "R":
            _mark_whole(reader, letter)
        return letter > 0 if "+" in lone.marks else letter >= 0 if lone.text == "N" else sympy.true
    if lone and lone.text == "{":
        return _range(reader, subject, lone.args[0].split(","))
    if not lone or lone.text not in ("(", "[") or lone.args[0].separators != (",",):
        raise Unreadable("only intervals, lists and the whole numbers are read as sets")
    low, high = map(reader.value, lone.args[0].split(","))
    sign = "<" if lone.text == "(" else r"\le"
    return sympy.And(relation(sign, low, letter), relation(sign, letter, high) if high != sympy.oo else True)


def _range(reader: "Reader", subject: Row, listed: list[Row]) -> Any:
    letter, listed = reader.value(subject), [row for row in listed if row.items != ((),)]
    dots = [at for at, row in enumerate(listed) if row.lone and row.lone.kind == "DOTS"]
    values = [reader.value(row) for at, row in enumerate(listed) if at not in dots]
    if not dots:
        return sympy.Or(*(relation("=", letter, value) for value in values))
    step = values[1] - values[0] if dots[0] > 1 else 1
    if not dots[0] or step not in (1, -1):
        raise Unreadable("a list with dots is read only where it counts in ones")
    _mark_whole(reader, letter)
    start, stop = (r"\ge", r"\le") if step == 1 else (r"\le", r"\ge")
    has_end = dots[-1] < len(listed) - 1 and values[-1] != sympy.oo
    return sympy.And(
        relation(start, letter, values[0]), relation(stop, letter, values[-1]) if has_end else True
    )


def cases(reader: "Reader", factor: Factor) -> Node:
    with reader.among_lifetimes():
        values = [reader.expression(row) for row in factor.args[::2]]
    whens = [condition(reader, row) for row in factor.args[1::2]]
    rows = (
        f"#{position} & " + (r"\text{otherwise}" if when == sympy.true else rf"\text{{if }} {latex(when)}")
        for position, when in enumerate(whens, 1)
    )
    template = r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"
    return applied(lambda *found: sympy.Piecewise(*zip(found, whens, strict=True)), template, *values)
