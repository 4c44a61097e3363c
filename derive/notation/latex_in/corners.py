"""What stands at the corners of an actuarial symbol: status, deferral, frequency and rate."""

from dataclasses import dataclass, replace

from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.syntax import Factor, Row, factors_in

__all__ = ["Raised", "Status", "deferral_of", "names_in", "raised_of", "status_of"]


@dataclass(frozen=True)
class Status:
    """`first` says where a 1 stands: over the `age`, over the `term`, or nowhere.

    It is `last` under a bar, which runs to the later of death and the term's end.
    """

    age: Row | None = None
    term: Row | None = None
    rate: Row | None = None
    first: str = ""


@dataclass(frozen=True)
class Raised:
    """A right superscript: a 1, a frequency in brackets, a power, or else the author's own label."""

    one: bool = False
    frequency: Row | None = None
    power: Row | None = None
    is_label: bool = False


def names_in(row: Row | None) -> set[str]:
    return {factor.text for factor in factors_in(row) if factor.kind == "NAME"} if row else set()


def _without_one(row: Row) -> tuple[Row, bool]:
    """The row without a 1 over, or raised after, any of its factors."""

    def plain(factor: Factor) -> tuple[Factor, ...]:
        if factor.kind == "UNARY" and factor.text == "first":
            inside = factor.args[0]
            return inside.term or (replace(factor, kind="OPEN", text="("),)
        return (replace(factor, sup=None),) if factor.sup and factor.sup.word == "1" else (factor,)

    items = tuple(
        tuple((negative, tuple(part for factor in term for part in plain(factor))) for negative, term in item)
        for item in row.items
    )
    stripped = Row(items, row.separators)
    return stripped, stripped != row


def _angle(row: Row) -> tuple[Row, Row | None] | None:
    """The term under an angle, and the rate that follows it."""
    if not row.items[0] or row.items[0][0][1][0].text != "angl":
        return None
    (_, (angle, *after)), *more = row.items[0]
    rate = Row((((False, tuple(after)), *more),)) if after else angle.sub
    if len(row.items) == 2 and not rate:
        rate = Row(row.items[1:])
    elif more and not after:
        raise Unreadable("an angle covers only part of the term", angle.offset)
    return angle.args[0], rate


def status_of(symbol: Factor) -> Status:
    if symbol.sub is None:
        return Status()
    subscript, *rates = symbol.sub.split("@")
    rate = rates[0] if rates else None
    if subscript.lone and subscript.lone.text == "last":
        return replace(status_of(replace(symbol, sub=subscript.lone.args[0])), rate=rate, first="last")
    if subscript.items == ((),):
        return Status(rate=rate)
    parts = [_without_one(part) for part in subscript.split(":", ";")]
    if len(parts) == 1 and (angle := _angle(parts[0][0])):
        return Status(term=angle[0], rate=angle[1] or rate)
    (age, over_age), (term, over_term) = parts[0], parts[1] if len(parts) > 1 else (None, False)
    if any(factor.text == "[" for factor in factors_in(age)):
        raise Unreadable("select lives are not read", symbol.offset)
    is_pair = len(age.term) > 1 and all(factor.kind in ("NAME", "TIMES") for factor in age.term)
    angle = _angle(term) if term else None
    if (
        is_pair
        or len(parts) > 2
        or "|" in age.separators
        or (not angle and names_in(term) & {"y", "z"} and not names_in(term) - set("yztnk"))
    ):
        raise Unreadable("symbols on several lives are not read", symbol.offset)
    if angle:
        term, rate = angle[0], angle[1] or rate
        term, inside = _without_one(term)
        over_term = over_term or inside
    return Status(age, term, rate, "age" if over_age else "term" if over_term else "")


def deferral_of(symbol: Factor) -> tuple[Row | None, Row | None]:
    """The two halves of a left subscript `u|t`. With no bar, it is all the second."""
    if symbol.left_sub is None:
        return None, None
    halves = [half if half.items != ((),) else None for half in symbol.left_sub.split("|")]
    if len(halves) > 2:
        raise Unreadable("a left subscript has two bars", symbol.offset)
    return (None, halves[0]) if len(halves) == 1 else (halves[0], halves[1])


def raised_of(symbol: Factor) -> Raised:
    if symbol.sup is None:
        return Raised()
    parts = list(symbol.sup.term)
    ones = [part for part in parts if part.kind == "NUMBER" and part.text == "1" and part.is_bare]
    others = [part for part in parts if part not in ones]
    if len(others) == 1 and others[0].text == "(" and others[0].is_bare:
        inside = others[0].args[0]
        if inside.word.isdigit() or inside.word in ("m", "h", "k", "p", "n", "infty"):
            return Raised(bool(ones), frequency=inside)
        if inside.word:
            return Raised(is_label=True)
    if ones and not others:
        return Raised(one=True)
    word = symbol.sup.word
    is_label = word[:1].isupper() or (
        len(word) > 1 and (word.isalpha() or word.startswith("0") and word.isdigit())
    )
    return Raised(is_label=True) if is_label else Raised(power=symbol.sup)
