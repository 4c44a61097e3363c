"""XTbML, the XML in which the Society of Actuaries publishes tables at mort.soa.org."""

import math
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from actuproof.files.numbers import spell
from actuproof.files.select import consecutive, select_table
from actuproof.files.text import FileNote, decode, read_bytes
from numeric.errors import InputError
from numeric.mortality import Fractional, LifeTable, SelectTable

__all__ = ["is_xml", "read_xtbml"]

_MORTALITY = re.compile(r"mortality|cso|life table|group life", re.IGNORECASE)
_FACTORS = re.compile(r"\b(adjustment|selection|out|improvement) factors\b|^scale\b", re.IGNORECASE)

Values = dict[tuple[int, ...], float]


def is_xml(path: Path) -> bool:
    """By content, so that a table saved under another name is still read."""
    return read_bytes(path)[:200].translate(None, b"\0\xef\xbb\xbf\xfe\xff \t\r\n").startswith(b"<")


def read_xtbml(path: Path, part: str | None, fractional: Fractional) -> LifeTable | SelectTable:
    """An aggregate or a select-and-ultimate table. `part` picks one of several, by number or by a word."""
    name = str(path)
    root = _parse(path)
    kind = (root.findtext(".//contenttype") or "mortality").strip()
    title = (root.findtext(".//tablename") or "").strip()
    if not _MORTALITY.search(kind):
        raise InputError(f"{name}: this is a table of {kind!r}, not of mortality")
    if _FACTORS.search(title):
        raise InputError(f"{name}: {title!r} holds factors to apply to rates, not rates of mortality")
    tables = root.findall("table")
    if not tables:
        raise InputError(f"{name}: the file holds no table")
    for table in tables:
        _check_axes(table, name)
    if part is not None:
        tables = [_pick(tables, part, name)]
    elif len(tables) == 2 and _has_durations(tables[0]) != _has_durations(tables[1]):
        tables.sort(key=_has_durations, reverse=True)
    if _has_durations(tables[0]):
        return _select(tables, name, fractional)
    if len(tables) > 1:
        for table in tables:
            consecutive(_by_age(table, name), name)  # an abridged table comes in pieces too
        raise InputError(f"{name}: it holds {_choices(tables, name)}")
    start, values = consecutive(_by_age(tables[0], name), name)
    is_survivors = "life table" in kind.lower() and values[0] > 1
    return (LifeTable.from_lx if is_survivors else LifeTable.from_qx)(start, values, fractional, name)


def _parse(path: Path) -> Element:
    text = decode(read_bytes(path), str(path))
    if "<!ENTITY" in text:  # XTbML has none, and they can expand without bound
        raise InputError(f"{path}: XML that declares entities is not read")
    blank_lines = text[: len(text) - len(text.lstrip())].count("\n")
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*\?>", "", text.lstrip()))
    except ElementTree.ParseError as error:
        cause = str(error).partition(":")[0]
        raise InputError(f"{path}, line {error.position[0] + blank_lines}: broken XML: {cause}") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].lower()
    if root.tag != "xtbml":
        raise InputError(f"{path}: this XML is <{root.tag}>, not an XTbML table")
    return root


def _axes(table: Element) -> list[str]:
    names = (axis.findtext("axisname") or axis.get("id") or "" for axis in table.findall("metadata/axisdef"))
    # "Duation" is how at least one published table spells it.
    return [name.strip().lower().replace("duation", "duration") for name in names] or ["age"]


def _check_axes(table: Element, name: str) -> None:
    axes = _axes(table)
    if sorted(axes) == ["age", "year"]:
        raise InputError(f"{name}: a generational table (by age and calendar year) cannot be used")
    if sorted(axes) not in (["age"], ["age", "duration"]):
        raise InputError(f"{name}: a table by {' and '.join(axes)} cannot be used; rates must be by age")


def _first_duration(table: Element) -> str:
    axis = table.findall("metadata/axisdef")[_axes(table).index("duration")]
    return (axis.findtext("minscalevalue") or "1").strip()


def _has_durations(table: Element) -> bool:
    """Some ultimate tables also have a duration axis, with one value that follows the select period."""
    return "duration" in _axes(table) and _first_duration(table) in ("0", "1")


def _description(table: Element) -> str:
    return " ".join((table.findtext("metadata/tabledescription") or "").split())


def _choices(tables: list[Element], name: str) -> str:
    listed = "; ".join(f"{number} is {_description(table)[-70:]!r}" for number, table in enumerate(tables, 1))
    return f"{len(tables)} tables; pick one, as in {name}:1 ({listed})"


def _pick(tables: list[Element], part: str, name: str) -> Element:
    if part.isdecimal():
        matches = [table for number, table in enumerate(tables, 1) if str(number) == part]
    elif part.lower() == "ultimate" and any(map(_has_durations, tables)):
        matches = [table for table in tables if not _has_durations(table)]
    else:
        word = re.compile(rf"\b{re.escape(part)}\b", re.IGNORECASE)
        matches = [table for table in tables if word.search(_description(table))]
    if len(matches) != 1:
        raise InputError(f"{name}: {part!r} does not pick one of its {_choices(tables, name)}")
    return matches[0]


def _whole(text: str, name: str) -> int:
    if not re.fullmatch(r"\s*-?\d{1,4}(\.0*)?\s*", text):
        raise InputError(f"{name}: {text!r} is not a whole age or duration")
    return int(float(text))


def _cells(table: Element, name: str) -> Iterator[tuple[tuple[int, ...], str]]:
    """Each cell's text, with its position on each axis."""
    waiting: list[tuple[Element, tuple[int, ...]]] = [(values, ()) for values in table.findall("values")]
    while waiting:
        element, position = waiting.pop()
        if (label := element.get("t", element.get("T"))) is not None:
            position = (*position, _whole(label, name))
        if element.tag == "y":
            yield position, (element.text or "").strip()
        waiting += [(child, position) for child in element]


def _values(table: Element, name: str) -> Values:
    """The cells that are not blank, by (age,) or (age, duration)."""
    scaling = _whole((table.findtext("metadata/scalingfactor") or "").strip() or "0", name)
    if not 0 <= scaling <= 9:
        raise InputError(f"{name}: a scaling factor of {scaling} is not understood; it is a power of ten")
    values: Values = {}
    order = -1 if _axes(table)[0] == "duration" else 1
    for position, text in _cells(table, name):
        position = position[::order]
        if not 1 <= len(position) <= len(_axes(table)):
            raise InputError(f"{name}: a value does not lie on the table's axes")
        if text:
            if (spelling := spell(text)) is None:
                raise InputError(f"{name}, age {position[0]}: {text[:40]!r} is not a number")
            if position in values:
                raise InputError(f"{name}: age {position[0]} is given twice")
            value = spelling.value()
            values[position] = float(f"{value / math.pow(10, scaling):.15g}") if scaling else value
    return values


def _by_age(table: Element, name: str) -> dict[int, float]:
    values = _values(table, name)
    by_age = {position[0]: value for position, value in values.items()}
    if len(by_age) < len(values):
        raise InputError(f"{name}: the ultimate rates vary by duration, which cannot be used")
    return by_age


def _select(tables: list[Element], name: str, fractional: Fractional) -> SelectTable:
    *selects, ultimate = tables
    rates: dict[tuple[int, int], float] = {}
    for table in selects or tables:
        if not _has_durations(table):
            raise InputError(f"{name}: it holds {_choices(tables, name)}")
        first = int(_first_duration(table))
        # Some British tables list q[x-t]+t: by the age attained, not the age at selection.
        by_attained_age = "q[x-" in _description(table).replace(" ", "")
        values = _values(table, name)
        if "AM92" in _description(table) and values.get((17, 2)) == 0.000552:
            # The CMI heads these same rates "values of q[x-t]+t"; the SOA's table 2360 drops that heading.
            by_attained_age = True
            message = f"{name}: the second-year rates of AM92 were read by attained age, as q[x-1]+1"
            warnings.warn(message, FileNote, stacklevel=2)
        for (age, *duration), rate in values.items():
            year = duration[0] - first if duration else 0
            rates[age - year if by_attained_age else age, year] = rate
    if _has_durations(ultimate):
        raise InputError(f"{name}: a select table with no ultimate rates cannot be used")
    return select_table(rates, _by_age(ultimate, name), name, fractional)
