"""Numbers as people type them: `5%`, `0,065`, `Rp 6.060.000`, `(1,250.50)`, `2/3`."""

import math
import re
import unicodedata
from typing import NamedTuple

from numeric.errors import InputError

__all__ = ["Spelling", "parse_number", "parse_rate", "spell"]

_CURRENCY = r"rp\.?|idr|usd|eur|gbp|chf|us\$|[$€£¥]"
_NUMBER = re.compile(
    rf"""(?P<sign>[-+])?\s*(?P<before>{_CURRENCY})?\s*(?P<inner_sign>[-+])?\s*
    (?P<digits>[0-9][0-9.,' ]*?|[.,][0-9]+)(?:[.,]-+)?
    (?:e(?P<exponent>[-+]?[0-9]{{1,3}}))?\s*
    (?:(?P<unit>[%‰])|(?P<after>{_CURRENCY}))?(?P<last_sign>-)?""",
    re.VERBOSE,
)
_GROUPED = re.compile(
    r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*"
    r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # lakhs and crores
)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'", "\u200b": "", "\u200e": "", "\u200f": ""})
_UNIT_EXPONENT = {None: 0, "%": -2, "‰": -3}


class Spelling(NamedTuple):
    """What some text means if the decimal mark is a point, and if it is a comma (None: it cannot be)."""

    with_point: float | None
    with_comma: float | None
    unit: str | None = None  # "%" or "‰", already applied to the values

    @property
    def ambiguous(self) -> bool:
        return None not in (self.with_point, self.with_comma) and self.with_point != self.with_comma

    @property
    def decimal_mark(self) -> str | None:
        """The mark that this spelling shows its writer to use, if it shows one."""
        return "." if self.with_comma is None else "," if self.with_point is None else None

    def value(self, decimal_mark: str = ".") -> float:
        first, second = self[:2] if decimal_mark == "." else self[1::-1]
        chosen = second if first is None else first
        assert chosen is not None
        return chosen


def spell(text: str) -> Spelling | None:
    """The readings of `text` as a finite number, or None if it has none."""
    if not text.isascii():
        if any(unicodedata.category(character) == "No" for character in text):
            return None  # folding would turn 10² into 102
        text = unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)
    text = text.strip().lstrip("'").lower()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    match = _NUMBER.fullmatch(text)
    if match is None:
        return None
    sign, before, inner_sign, digits, exponent, unit, after, last_sign = match.groups()
    signs = (sign or "") + (inner_sign or "") + (last_sign or "")
    if len(signs) > 1:
        return None
    suffix = f"e{int(exponent or 0) + _UNIT_EXPONENT[unit]}"
    may_group = exponent is None and unit is None
    point, comma = _read(signs, digits, suffix, ".", may_group), _read(signs, digits, suffix, ",", may_group)
    if point is None and comma is None:
        return None
    if point is not None and comma is not None and point != comma and (before or after):
        # Money has at most two decimals, so the mark in `Rp 750.000` or `$1,250` groups thousands.
        point, comma = (None, comma) if "." in digits else (point, None)
    return Spelling(point, comma, unit)


def _read(sign: str, digits: str, suffix: str, mark: str, may_group: bool) -> float | None:
    whole, _, fraction = digits.partition(mark)
    if fraction and not fraction.isdigit():
        return None
    if whole and not whole.isdigit():
        if not (may_group and _GROUPED.fullmatch(whole)):
            return None
        whole = whole.replace(".", "").replace(",", "").replace(" ", "").replace("'", "")
    value = float(f"{sign}{whole or 0}.{fraction}{suffix}")
    return value if math.isfinite(value) else None


def parse_number(value: object, place: str) -> float:
    """One typed value, such as an option's or a plan key's, which `place` names in a refusal.

    A lone point is a decimal point. `1,250` could be two things, and is refused.
    """
    if isinstance(value, int | float) and not isinstance(value, bool):
        if isinstance(value, int) and value.bit_length() > 1000 or not math.isfinite(value):
            raise InputError(f"{place}: {value} is not a finite number")
        return float(value)
    if not isinstance(value, str):
        raise InputError(f"{place}: expected a number, found {value!r}")
    if value.count("/") == 1:
        top, bottom = (spell(part) for part in value.split("/"))
        if top and bottom and bottom.value() and not (top.ambiguous or bottom.ambiguous):
            return top.value() / bottom.value()
    spelling = spell(value)
    if spelling is None:
        raise InputError(f"{place}: {value!r} is not a number")
    if spelling.ambiguous and "," in value:
        raise InputError(
            f"{place}: {value!r} could be {spelling.with_point:g} or {spelling.with_comma:g}; "
            "write one of those"
        )
    return spelling.value()


def parse_rate(value: object, place: str) -> float:
    """A rate typed as `5%` or `0.05`. A bare 5 is refused: it is seldom meant as 500%."""
    rate = parse_number(value, place)
    if abs(rate) > 1 and not any(unit in str(value) for unit in "%‰％"):
        raise InputError(
            f"{place}: {rate:g} would be {100 * rate:g}%; write {rate:g}% or {rate / 100:g} "
            f"(or {100 * rate:g}% if that is meant)"
        )
    return rate
