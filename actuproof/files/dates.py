"""Dates as people type them, in English and Indonesian."""

import re
import unicodedata
from datetime import date, datetime, timedelta
from typing import NamedTuple

from numeric.errors import InputError

__all__ = ["DateSpelling", "parse_date", "spell_date"]

_MONTH_NAMES = (
    "january januari",
    "february februari pebruari",
    "march maret mrt",
    "april",
    "may mei",
    "june juni",
    "july juli",
    "august agustus agt ags agst",
    "september",
    "october oktober",
    "november nopember",
    "december desember",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|senin|selasa|rabu|kamis|jum'?at|sabtu|minggu|ahad)\b[.,]?\s*"
)
_TIME = re.compile(
    r"(?:t|,?\s+)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:z|utc|gmt|wib|wita?)?"
    r"\s*(?:[-+]\d\d(?::?\d\d)?)?$"
)
_QUARTER = re.compile(r"(\d{4})[-\s]?q([1-4])|q([1-4])[-\s]?(\d{4})")
_EXCEL_EPOCH = date(1899, 12, 30)


class DateSpelling(NamedTuple):
    """What some text means if the day is written first, and if the month is (None: it cannot be)."""

    day_first: date | None
    month_first: date | None

    @property
    def ambiguous(self) -> bool:
        return None not in self and self.day_first != self.month_first


def spell_date(value: object) -> DateSpelling | None:
    """The readings of a cell as a date, or None if it has none. A month or a year means its first day."""
    if isinstance(value, date):
        return _certain(value.date() if isinstance(value, datetime) else value)
    text = unicodedata.normalize("NFKC", str(value)).strip().lstrip("'").lower()
    if re.fullmatch(r"\d{4,8}(?:[.,]\d+)?", text):
        return _certain(_from_number(text))
    text = _TIME.sub("", _WEEKDAY.sub("", text))
    if quarter := _QUARTER.fullmatch(text):
        return _certain(_date(quarter[1] or quarter[4], 3 * int(quarter[2] or quarter[3]) - 2, 1))
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\bof\b|(?<=^\d{4})m(?=\d\d?$)", " ", text)
    if not re.fullmatch(r"[a-z0-9][-a-z0-9/.,'–\s]{2,30}", text):
        return None
    numbers, words = re.findall(r"\d+", text), re.findall(r"[a-z]+", text)
    if words:
        return _certain(_with_month_name(numbers, _MONTHS.get(words[0]))) if len(words) == 1 else None
    if len(numbers) == 2 and not re.search("[.,]", text):
        year, month = sorted(numbers, key=len, reverse=True)
        return _certain(_date(year, month, 1)) if len(year) == 4 else None
    if len(numbers) != 3:
        return None
    first, second, third = numbers
    if len(first) == 4:
        return _certain(_date(first, second, third))
    if "." in text:  # no country writes month.day.year
        return _certain(_date(third, second, first))
    spelling = DateSpelling(_date(third, second, first), _date(third, first, second))
    return spelling if any(spelling) else None


def _certain(day: date | None) -> DateSpelling | None:
    return DateSpelling(day, day) if day else None


def _from_number(text: str) -> date | None:
    digits = re.split("[.,]", text)[0]
    if len(digits) == 8:
        return _date(digits[:4], digits[4:6], digits[6:])
    if len(digits) == 6:
        return _date(digits[:4], digits[4:], 1)
    if len(digits) == 4 and 1800 <= int(digits) <= 2200:
        return _date(digits, 1, 1) if float(text.replace(",", ".")).is_integer() else None
    return _EXCEL_EPOCH + timedelta(int(digits)) if 2200 < int(digits) < 80_000 else None


def _with_month_name(numbers: list[str], month: int | None) -> date | None:
    if month is None or len(numbers) not in (1, 2):
        return None
    if len(numbers) == 1:
        return _date(numbers[0], month, 1)
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _date(year, month, day)


def _date(year: str, month: int | str, day: int | str) -> date | None:
    if len(year) not in (2, 4) or len(str(month)) > 2 or len(str(day)) > 2:
        return None
    full_year = int(year)
    if len(year) == 2:  # births, hires and observed rates lie in the past
        latest = date.today().year + 1
        full_year = latest - (latest - full_year) % 100
    try:
        return date(full_year, int(month), int(day)) if full_year >= 1600 else None
    except ValueError:
        return None


def parse_date(value: object, place: str) -> date:
    """One typed date, which `place` names in a refusal. `01/02/2024` could be two days, and is refused."""
    spelling = spell_date(value)
    if spelling is None:
        raise InputError(f"{place}: {value!r} is not a date; write it as YYYY-MM-DD")
    if spelling.ambiguous:
        raise InputError(
            f"{place}: {value!r} could be {spelling.day_first} or {spelling.month_first}; write one of those"
        )
    day = spelling.day_first or spelling.month_first
    assert day is not None
    return day
