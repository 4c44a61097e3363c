"""Written numbers: which of `,` and `.` is the decimal mark, and which only separates."""

import re
from typing import Literal

from derive.notation.latex_in.limits import MAX_DIGITS, Unreadable

__all__ = ["DecimalMark", "decimal_mark", "plain_number"]

DecimalMark = Literal[".", ","] | None

_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+") for mark in ".,"}
_NOT_NUMBERS = re.compile(
    r"\\(?:tag|label|eqref|ref|hspace|vspace|text)\*?\{[^{}]*\}"
    r"|(?:quad|[.,])\s+\(\d+(?:\.\d+)+[a-z]?\)|\(\d+\.\d+[a-z]?\)\s*$"  # equation numbers
    r"|\[\d+,\d+[\])]|[A-Z]\(\d+,\d+\)|_\{\d+,\d+\}|[\d,]+,\s*(?:\\[lc]?dots|\.\.\.)|\[[\d.]+[a-z]{2}\]",
    re.MULTILINE,
)


def _readings(written: str) -> dict[str, str]:
    """The number under each decimal mark that makes sense of it."""
    readings = {}
    for mark, separator in (".,", ",."):
        whole, _, decimals = written.partition(mark)
        if (whole.isdigit() or _GROUPED[separator].fullmatch(whole)) and (decimals.isdigit() or not decimals):
            readings[mark] = whole.replace(separator, "") + ("." + decimals) * bool(decimals)
    return readings


def decimal_mark(latex: str) -> DecimalMark:
    """The mark that the unambiguous numbers in this text use, if they mostly agree."""
    votes = {".": 0, ",": 0}
    for written in re.findall(r"\d+(?:[.,]\d+)+", _NOT_NUMBERS.sub(" ", latex).replace("{,}", ",")):
        if len(readings := _readings(written)) == 1:
            votes[next(iter(readings))] += 1
    return "," if votes[","] > 2 * votes["."] else "." if votes["."] > 2 * votes[","] else None


def plain_number(written: str, mark: DecimalMark, offset: int) -> str | None:
    """Digits with at most a decimal point; None where the commas can only be those of a list."""
    if len(written) > MAX_DIGITS:
        raise Unreadable(f"a number has more than the limit of {MAX_DIGITS} digits", offset)
    readings = _readings(written)
    if len(set(readings.values())) <= 1:
        if not readings and "," not in written:
            raise Unreadable(f"{written} is not a number", offset)
        return next(iter(readings.values()), None)
    if mark:
        return readings[mark]
    if "." in written or written.endswith("00"):
        return readings["."]
    if re.fullmatch(r"1,0\d\d", written):  # 1 + i
        return readings[","]
    raise Unreadable(f"{written} could be {readings['.']} or {readings[',']}", offset)
