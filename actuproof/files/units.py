"""The unit that a header or a title states: a rate per mille, an amount in thousands, a time in months."""

import re

__all__ = ["amount_unit", "periods_in_a_year", "rate_unit", "title_rate_unit", "without_unit"]

_POWER = r"(?<![\d.,])(?P<power>1(?:0{0,2}[., ]?000))(?![.,]?\d)"
# A bare number may be part of a name, as in Russell 1000, so it needs a word or a sign beside it.
_SCALED = (
    re.compile(rf"(?:\b(?:per|in|[qp]? ?x|[qp])|[×*/(\[)]) ?{_POWER}"),
    re.compile(rf"{_POWER} ?[×*·x(]? ?[qp](?:x|\b)"),
)
_PER_MILLE = re.compile(r"‰|\bper ?mil(?:le?)?\b|\bper (?:thousand|seribu)")
_PER_CENT = re.compile(r"(?<!\d)%|\bper ?cent|\bpersen|\bpct\b")
_BASIS_POINTS = re.compile(r"\bbps\b|\(bp\)|[Bb]asis [Pp]oints?")  # in capitals, BPS is a bureau
_REMARK = re.compile(
    r"\(.*?\)|\[.*?\]|(?:\b(?:per|x|in) ?)?"
    rf"(?:{_PER_MILLE.pattern}|{_PER_CENT.pattern}|{_BASIS_POINTS.pattern}|{_POWER})"
)
_AMOUNTS = {
    1e6: re.compile(r"\bmillions?\b|\bjuta(?:an)?\b|\bjt\b|000 ?000\b"),
    1e3: re.compile(r"\bthousands?\b|\bribu(?:an)?\b|\brb\b|(?<!\d)1?000s?\b| k$"),
}
_PERIODS = {12: re.compile(r"\bmonths?\b|\bbulan\b|\bbln\b"), 365.25: re.compile(r"\bdays?\b|\bhari\b")}


def _plain(text: str) -> str:
    return text.casefold().replace("_", " ")


def _words(text: str) -> str:
    return re.sub(r"\W+", " ", _plain(text)).strip()


def without_unit(header: str) -> str:
    """The header less a unit or remark such as `(Rp)`, `%` or `per 1000`."""
    return _REMARK.sub("", _plain(header))


def rate_unit(header: str) -> float | None:
    """What a column of rates is out of, such as 100 for percent, if its header says."""
    text = _plain(header)
    for pattern in _SCALED:
        if found := pattern.search(text):
            return float(re.sub(r"\D", "", found["power"]))
    if _BASIS_POINTS.search(header.replace("_", " ")):
        return 10_000
    return 1000 if _PER_MILLE.search(text) else 100 if _PER_CENT.search(text) else None


def title_rate_unit(title: str) -> float | None:
    """The same from a title, where `per 100,000` speaks of survivors and a bare % of something else."""
    text = title.casefold()
    if _PER_MILLE.search(text) or re.search(r"\bper ?1[.,]?000(?![.,]?\d)|\b1[.,]?000 ?q", text):
        return 1000
    return 100 if re.search(r"(?:\(|\bin |\bdalam )(?:%|per ?cent|persen)", text) else None


def amount_unit(header: str, title: str) -> float:
    """What 1 stands for in a column of money: a thousand under `(Rp 000)` or a title `in thousands`."""
    stated = re.findall(r"\b(?:in|dalam) (?:rp |idr |usd )?([a-z]{3,})", _words(title))
    for text in (_words(header), *stated):
        for unit, pattern in _AMOUNTS.items():
            if pattern.search(text):
                return unit
    return 1


def periods_in_a_year(header: str) -> float:
    """12 for a length of time that is headed as in months; 1 if the header names no unit."""
    return next((count for count, pattern in _PERIODS.items() if pattern.search(_words(header))), 1)
