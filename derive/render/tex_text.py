"""Any Unicode text as LaTeX that pdflatex sets with its standard fonts."""

import re
import unicodedata

from derive.notation.latex_out import COMMANDS, escape_text

__all__ = ["TEXT_LETTERS", "tex_text"]

TEXT_LETTERS = re.compile("[ -~¡-ÿĀ-ĥĨ-İĹ-ľŁ-ňŊ-ťŨ-ž–—‘’“”„†‡•…‰€№™]")  # what pdflatex sets in T1 by itself
_LONGEST_WORD = 45
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327",
        "`'^~=u.\"rHvdcc",
        strict=True,
    )
)
_LATIN_TWINS = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο⁄", "ABEZHIKMNOPTXo/", strict=True))  # TeX has no commands for these


def tex_text(text: str) -> str:
    """A letter that the fonts lack is shown as its code point."""
    words = []
    for word in unicodedata.normalize("NFC", text).split(" "):
        glue = r"\allowbreak{}" if len(word) > _LONGEST_WORD else ""
        words.append(glue.join(map(_letter, word)))
    return re.sub(r"([-<>,!?])(?=[-<>,`])", r"\1{}", " ".join(words))  # no ligatures


def _letter(letter: str) -> str:
    letter = _LATIN_TWINS.get(letter, letter)
    if TEXT_LETTERS.match(letter):
        return escape_text(letter)
    if letter in COMMANDS:
        return rf"\ensuremath{{{COMMANDS[letter]}}}"
    kind, parts = unicodedata.decomposition(letter), unicodedata.normalize("NFKD", letter)
    if parts == letter or not all(map(_is_settable, parts)):
        return " " if letter.isspace() else "" if unicodedata.combining(letter) else f"[U+{ord(letter):04X}]"
    plain = "".join(map(_letter, parts))
    if kind.startswith(("<sub>", "<super>")):
        return rf"\text{kind[1:].partition('>')[0]}script{{{plain}}}"
    return rf"\{_ACCENTS[parts[1]]}{{{plain}}}" if parts[1:2] in _ACCENTS and plain.isalpha() else plain


def _is_settable(letter: str) -> bool:
    return bool(
        TEXT_LETTERS.match(letter)
        or letter in COMMANDS
        or letter in _LATIN_TWINS
        or unicodedata.combining(letter)
    )
