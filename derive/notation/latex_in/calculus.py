"""Operators that bind a variable: sums, products, integrals, derivatives, limits and evaluation bars."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import sympy
from sympy import oo
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.latex_in import typed
from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.syntax import Factor, Row
from derive.notation.latex_in.typed import Node, applied, atom
from derive.notation.latex_out import latex
from derive.notation.operators import ItoIntegral
from derive.notation.sorts import integer, real

if TYPE_CHECKING:
    from derive.notation.latex_in.meaning import Reader

__all__ = ["derivative", "evaluated", "integral", "limit", "series"]

_HIGHEST_ORDER = 4
# d/dδ and d/dv act through the rate: each is d/di times di/dδ or di/dv.
_THROUGH_RATE = {ian.delta: 1 + ian.i, ian.v: -((1 + ian.i) ** 2), ian.d: (1 + ian.i) ** 2}


def _operand(reader: "Reader", rest: list[Factor], index: str = "") -> Node:
    """The rest of the term, up to another sum over the same index."""

    def repeats(factor: Factor) -> bool:
        return factor.kind == "OPERATOR" and bool(factor.sub) and _index_of(factor) == index

    end = next((at for at, factor in enumerate(rest) if at and repeats(factor)), len(rest))
    while end and rest[end - 1].kind in ("TIMES", "SLASH"):
        end -= 1
    factors, rest[:end] = tuple(rest[:end]), []
    if not factors or factors[0].kind == "SLASH":
        raise Unreadable("an operator has nothing to act on")
    return reader.term(factors)


def _index_of(operator: Factor) -> str:
    return Row(operator.sub.items[:1]).word if operator.sub else ""


def series(reader: "Reader", sign: Factor, rest: list[Factor]) -> Node:
    below = sign.sub
    words = [Row((item,)) for item in below.items] if below else []
    signs = below.separators if below else ()
    if signs == ("=",) and sign.sup:
        name, low, high = words[0].word, reader.expression(words[1]), reader.expression(sign.sup)
    elif signs in ((r"\ge",), (">",)):
        name, low = words[0].word, atom(reader.value(words[1]) + int(signs[0] == ">"))
        high = reader.expression(sign.sup) if sign.sup else atom(oo)
    elif len(signs) == 2 and set(signs) <= {r"\le", "<"} and not sign.sup:
        name, low = words[1].word, atom(reader.value(words[0]) + int(signs[0] == "<"))
        high = atom(reader.value(words[2]) - int(signs[1] == "<"))
    else:
        name = ""
    if not name[:1].isalpha():
        raise Unreadable("a sum or product needs its index and both bounds")
    with reader.binding(integer(name)):
        return typed.ranged(sign.text, integer(name), _operand(reader, rest, name), low, high)


def integral(reader: "Reader", factor: Factor) -> Node:
    low, high, body, letter = factor.args
    if not (low.items[0] and high.items[0]):
        raise Unreadable("an integral with no bounds is not read")
    variable = real(letter.word)
    if low.separators == ("=",):
        low = low.split("=")[1]
    bounds = reader.expression(low), reader.expression(high)
    if any(variable in bound.value.free_symbols for bound in bounds):
        reader.doubts.append(f"{variable} is both the variable and a bound of an integral")
    with reader.binding(variable):
        integrand = reader.expression(body)
    if factor.text == "int":
        return typed.ranged("int", variable, integrand, *bounds)
    template = r"\int_{#3}^{#4} \left(#1\right)\,\mathrm{d}W_{#2}"
    return applied(ItoIntegral, template, integrand, atom(variable), *bounds)


def _limit(body: Any, variable: Any, target: Any) -> Any:
    return sympy.Limit(body, variable, target)


def limit(reader: "Reader", sign: Factor, rest: list[Factor]) -> Node:
    if not sign.sub or sign.sub.separators != (r"\to",) or not _index_of(sign)[:1].isalpha():
        raise Unreadable("a limit needs its variable and an arrow")
    variable, destination = real(_index_of(sign)), sign.sub.split(r"\to")[1]
    if destination.lone and destination.lone.marks == ("+",):
        destination = Row.of(replace(destination.lone, marks=()))
    target = reader.expression(destination)
    if variable.name in ("delta", "v", "d"):
        raise Unreadable("a limit in the rate is read only in terms of i")
    body = _operand(reader, rest)
    if variable not in body.value.free_symbols:
        raise Unreadable(f"what follows the limit does not show how it depends on {variable}")
    return applied(_limit, r"\lim_{#2 \to #3} \left(#1\right)", body, atom(variable), target)


def _is_d(factor: Factor) -> bool:
    return factor.text in ("d", "dd") and replace(factor, sup=None).is_bare


def derivative(reader: "Reader", fraction: Factor, rest: list[Factor]) -> Node | None:
    """d/dt before its operand, or df/dt. None for an ordinary fraction, where d is the rate of discount."""
    above, below = (row.term for row in fraction.args)
    if not above or len(below) != 2 or not (_is_d(above[0]) and _is_d(below[0])) or below[1].kind != "NAME":
        return None
    if below[1].sub and below[0].text == "d":
        return None
    orders = {row.word if row else "1" for row in (above[0].sup, below[1].sup)}
    if len(orders) > 1 or not (order := orders.pop()).isdigit() or not 0 < int(order) <= _HIGHEST_ORDER:
        raise Unreadable(f"a derivative needs one order, of at most {_HIGHEST_ORDER}")
    variable = reader.unit(replace(below[1], sup=None), []).value
    if not (variable.is_Symbol or variable in _THROUGH_RATE):
        raise Unreadable("a derivative is read only with respect to a plain letter")
    body = reader.term(above[1:]) if len(above) > 1 else _operand(reader, rest)
    moving = ian.i if variable in _THROUGH_RATE else variable
    is_opaque = body.value.is_Symbol or isinstance(body.value, AppliedUndef)
    if moving not in body.value.free_symbols and (is_opaque or not body.value.is_number):
        raise Unreadable(f"what is differentiated does not show how it depends on {latex(variable)}")

    def differentiate(value: Any) -> Any:
        return _THROUGH_RATE.get(variable, 1) * sympy.Derivative(value, moving)

    template = rf"\frac{{\mathrm{{d}}}}{{\mathrm{{d}}{latex(variable)}}}\left(#1\right)"
    for _ in range(int(order)):
        body = applied(differentiate, template, body)
    return reader.scripted(body, fraction)


def evaluated(reader: "Reader", body: Node, bar: Factor) -> Node:
    """[F(t)] from a to b. Where the variable is not named, it must be the only one that it could be."""
    if not bar.sub or body.value.has(sympy.Derivative):
        raise Unreadable("a bar with scripts is read only as F(b) - F(a)")
    *named, start = bar.sub.split("=")
    ends = [reader.expression(row) for row in (start, *([bar.sup.split("=")[-1]] if bar.sup else []))]
    letters = {symbol for symbol in body.value.free_symbols if symbol.name in ("t", "s", "u", "k", "w")}
    letters -= set().union(*(end.value.free_symbols for end in ends))
    letters = {reader.value(named[0])} if named else letters
    if len(letters) != 1 or not (named or bar.sup) or not (variable := letters.pop()).is_Symbol:
        raise Unreadable("it is not clear which letter the bounds of the bracket are for")

    def at(value: Any, point: Any) -> Any:
        return _limit(value, variable, point) if point == oo else value.subs(variable, point)

    if len(ends) == 1:
        return applied(at, rf"\left[#1\right]_{{{latex(variable)}=#2}}", body, *ends)
    template = rf"\left[#1\right]_{{{latex(variable)}=#2}}^{{#3}}"
    return applied(lambda value, low, high: at(value, high) - at(value, low), template, body, *ends)
