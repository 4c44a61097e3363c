"""Plan files: TOML whose keys are known in advance."""

import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from actuproof.files.dates import parse_date
from actuproof.files.numbers import parse_number, parse_rate
from actuproof.files.text import read_text
from numeric.errors import InputError

__all__ = ["Plan", "nearest", "read_plan"]

_REQUIRED: Any = object()


def nearest(word: str, known: Collection[str]) -> str:
    """The known word that is most like `word`."""
    return get_close_matches(word, list(known), n=1, cutoff=0)[0]


def _normal(key: str) -> str:
    return re.sub(r"[-\s]+", "_", key.strip()).casefold()


@dataclass(frozen=True)
class Plan:
    """The keys of a plan or of one of its sections. A getter without a default refuses a missing key."""

    path: Path
    values: Mapping[str, Any]
    prefix: str = ""

    def __contains__(self, key: str) -> bool:
        return key in self.values

    @property
    def folder(self) -> Path:
        """Where the files that the plan names are looked for."""
        return self.path.parent

    def place(self, key: str) -> str:
        return f"{self.path}, key '{self.prefix}{key}'"

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self.place(key)}: {cause}")

    def with_value(self, key: str, value: Any) -> "Plan":
        """A copy with one key changed; `market.excess_mean` reaches into a section."""
        head, dot, rest = key.partition(".")
        changed = self.section(head).with_value(rest, value).values if dot else value
        return replace(self, values={**self.values, head: changed})

    def raw(self, key: str, default: Any = _REQUIRED) -> Any:
        if key not in self.values and default is _REQUIRED:
            raise InputError(f"{self.path}: the key '{self.prefix}{key}' is missing")
        return self.values.get(key, default)

    def number(self, key: str, default: Any = _REQUIRED) -> float:
        """A number, also as text such as `"2/3"` or `"40%"`."""
        return parse_number(self.values[key], self.place(key)) if key in self else self.raw(key, default)

    def rate(self, key: str, default: Any = _REQUIRED) -> float:
        """A rate, as `0.05` or `"5%"`."""
        return parse_rate(self.values[key], self.place(key)) if key in self else self.raw(key, default)

    def integer(self, key: str, default: Any = _REQUIRED) -> int:
        if key not in self:
            return self.raw(key, default)
        number = self.number(key)
        if not number.is_integer():
            raise self.error(key, f"{number:g} is not a whole number")
        return int(number)

    def numbers(self, key: str, default: Any = _REQUIRED, *, rates: bool = False) -> Any:
        """One number, a list of numbers, or a list of such lists, as it was written."""

        def convert(value: Any, place: str) -> Any:
            if not isinstance(value, list):
                return (parse_rate if rates else parse_number)(value, place)
            if not value:
                raise InputError(f"{place}: the list is empty")
            return [convert(item, f"{place}, item {k}") for k, item in enumerate(value, 1)]

        return convert(self.values[key], self.place(key)) if key in self else self.raw(key, default)

    def text(self, key: str, default: Any = _REQUIRED, *, choices: Collection[str] = ()) -> str:
        """Text. With `choices`, the one that it spells, in any case and with `-`, `_` or spaces."""
        value = self.raw(key, default)
        if key not in self:
            return value
        if not isinstance(value, str):
            raise self.error(key, f"expected text in quotes, found {value!r}")
        if not choices:
            return value.strip()
        for choice in choices:
            if _normal(choice) == _normal(value):
                return choice
        raise self.error(key, f"{value!r} is not one of {', '.join(choices)}")

    def day(self, key: str, default: Any = _REQUIRED) -> date:
        return parse_date(self.values[key], self.place(key)) if key in self else self.raw(key, default)

    def file(self, key: str) -> Path:
        """A file's name, taken from the plan's folder."""
        return self.folder / Path(self.text(key)).expanduser()

    def section(self, key: str, keys: Collection[str] | None = None) -> "Plan":
        """The `[key]` section. With `keys`, any other key in it is refused."""
        values = self.raw(key)
        if not isinstance(values, Mapping):
            raise self.error(key, f"expected a [{self.prefix}{key}] section, found {values!r}")
        section = Plan(self.path, values, f"{self.prefix}{key}.")
        return section if keys is None else section._with_known(keys)

    def _with_known(self, keys: Collection[str]) -> "Plan":
        spelled = {_normal(key): key for key in keys}
        values = {}
        for key, value in self.values.items():
            known = spelled.get(_normal(key))
            if known is None:
                raise InputError(
                    f"{self.path}: unknown key '{self.prefix}{key}'; "
                    f"the nearest known key is '{self.prefix}{spelled[nearest(_normal(key), spelled)]}'"
                )
            if known in values:
                raise self.error(known, "it is given twice")
            values[known] = value
        return replace(self, values=values)


def read_plan(path: str | Path, keys: Collection[str]) -> Plan:
    """Read a plan whose top-level keys and section names are among `keys`."""
    text = _as_typed(read_text(path))
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(error, text, path)) from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a value is too long or too deeply nested") from None
    if not values:
        raise InputError(f"{path}: the plan is empty")
    return Plan(Path(path), values)._with_known(keys)


def _as_typed(text: str) -> str:
    """Undo what pasting from a page or a word processor does: code fences, and typographic marks."""
    text = re.sub(r"(?m)^```\w*\s*?$", "", text)
    marks = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": "", "−": "-"})

    def outside_strings(found: re.Match[str]) -> str:
        return f'"{found[2]}"' if found[2] is not None else found[1] or found[0].translate(marks)

    return re.sub(r"""("[^"\n]*"|'[^'\n]*'|#.*)|[“‘]([^"”’\n]*)[”’]|[^\x00-\x7f]""", outside_strings, text)


def _explain(error: tomllib.TOMLDecodeError, text: str, path: str | Path) -> str:
    found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error))
    if found is None:
        return f"{path}: this is not valid TOML: {error}"
    line = text.split("\n")[int(found[2]) - 1].partition("#")[0].strip()
    hints = (
        (r"[“”‘’]", 'use straight quotes, as in "susm"'),
        (r"=\s*-?\d+,\d+$", "write decimals with a point, and no thousands marks"),
        (r"=\s*-?\.\d", "write a 0 before the decimal point"),
        (r'=\s*".*\\', "write a path with / or in 'single quotes'"),
        (r"=\s*[^\s\"'\[{].*[%/]|=\s*[A-Za-z]", 'put text, percentages and fractions in quotes, as in "5%"'),
        (r"^\w+\s*:", "write key = value"),
    )
    cause = "this key is given twice" if "overwrite" in found[1] else found[1][0].lower() + found[1][1:]
    if "overwrite" not in found[1]:
        cause = next((hint for pattern, hint in hints if re.search(pattern, line)), cause)
    return f"{path}, line {found[2]}: cannot read {line[:60]!r}: {cause}"
