"""LaTeX to the MathML that browsers set without scripts."""

import html
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import Any
from xml.etree import ElementTree

from derive.notation.latex_out import latex, to_unicode, unescape_text, without_angles

__all__ = ["mathml"]

_ANGLE = "border-top:1px solid;border-right:1px solid;padding:0.1em 0.1em 0 0.04em;margin-right:0.08em"
_OVERLINE = "\N{HORIZONTAL BAR}"
_DEFINES = "\N{COLON EQUALS}"
_BEFORE_UNARY = ("(", "[", ",", "=", "<", ">", "≤", "≥", "≠", ":=")
_ACCENTS = "¨¯^˚˙~ˆ˜"
_TEXT = re.compile(r"\\text\{((?:\\[a-z]+\{\}|\\.|[^{}\\])*)\}")
_HIDDEN = {ord(special): 0xE000 + ord(special) for special in "#$%&_{}\\^~"}
_SHOWN = {private: special for special, private in _HIDDEN.items()}


def mathml(formula: Any, *, display: bool = False) -> str:
    """A `<math>` element for a formula, or for LaTeX. With `display`, sums and fractions are full size.

    LaTeX that cannot be converted comes back as escaped text.
    """
    return _converted(formula if isinstance(formula, str) else latex(formula), display)


@lru_cache(maxsize=4096)
def _converted(source: str, display: bool) -> str:
    from latex2mathml.converter import convert_to_element

    spelt = without_angles(source).replace(":=", _DEFINES)
    # The converter knows none of TeX's escapes in text, so each goes through it as a private character.
    spelt = _TEXT.sub(lambda text: rf"\text{{{unescape_text(text[1]).translate(_HIDDEN)}}}", spelt)
    try:
        root = convert_to_element(re.sub(r"\\mathrm\{([A-Za-z]+)\}", r"\\text{\1}", spelt))
    except Exception:  # the converter raises a different bare Exception for each kind of malformed input
        return f"<code>{html.escape(source)}</code>"
    for element in root.iter():
        element.text = element.text and html.unescape(element.text).translate(_SHOWN)
        for name in ("href", "style", "class", "id"):
            element.attrib.pop(name, None)
    _mend(root, display, small=False)
    root.attrib = {"displaystyle": str(display).lower(), "aria-label": to_unicode(source)}
    return ElementTree.tostring(root, encoding="unicode", short_empty_elements=False)


def _mend(element: ElementTree.Element, display: bool, small: bool) -> None:
    """Browsers have only MathML Core: no enclosures, no bold variant, and full spacing even in scripts."""
    children = list(element)
    for child, following in zip(children, children[1:], strict=False):
        if child.tag == "mover" and child[-1].text == _OVERLINE and following.text == "|":
            child.tag = "mrow"
            child.remove(child[-1])
            child.set("style", _ANGLE)
            element.remove(following)
    if element.tag == "mover" and len(element) == 2 and (element[1].text or " ") in _ACCENTS:
        element.set("accent", "true")
        element[1].set("stretchy", "false")
    if element.tag in ("msub", "msubsup") and element[0].text in ("∑", "∏", "lim") and display and not small:
        element.tag = "munder" if element.tag == "msub" else "munderover"
    if element.tag == "mtd":
        element.set("style", "text-align:left;text-align:-webkit-left")
    if element.text == _DEFINES:
        element.tag, element.text = "mo", ":="
    if element.tag == "mo":
        is_bracket = element.text in ("/", "(", ")", "[", "]") and "fence" not in element.attrib
        element.attrib |= {"stretchy": "false"} if is_bracket else {}
        element.attrib |= {"lspace": "0", "rspace": "0"} if is_bracket or small else {}
    if element.get("mathvariant", "").startswith("bold") and len(element.text or "") == 1:
        name = unicodedata.name(element.text or "", "").replace("GREEK ", "").replace("LETTER ", "")
        with suppress(KeyError):
            element.text = unicodedata.lookup(f"MATHEMATICAL BOLD {'ITALIC ' * ('SMALL' in name)}{name}")
            del element.attrib["mathvariant"]
    is_scripted = element.tag.startswith(("msub", "msup", "munder", "mover"))
    for position, child in enumerate(element):
        if child.text == "−" and (position == 0 or element[position - 1].text in _BEFORE_UNARY):
            child.attrib |= {"lspace": "0", "rspace": "0"}
        _mend(child, display, small or (is_scripted and position > 0))
