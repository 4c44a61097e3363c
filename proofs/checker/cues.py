"""What the words around a formula say about it, in English or Indonesian."""

import re
from dataclasses import dataclass
from fractions import Fraction

__all__ = ["Cue", "cue_before", "introduces_condition", "is_exercise", "percentages", "renames"]


def _words(alternatives: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{alternatives})\b", re.IGNORECASE)


_SUPPOSING = _words(
    r"given(?! by| as| in\b)|suppos\w+|assum(?:e|ing)|let|if|when|whenever|unless|such that"
    r"|satisf\w+|solv\w+|for which"
    r"|find|determine|set|put|take|told|know that"
    r"|misal\w*|dimisalkan|jika|apabila|bila|andai\w*|diketahui|diberikan(?! oleh)"
    r"|\w*asumsikan|tentukan|selesaikan"
)
_CONCLUDING = _words(
    r"then|so|hence|thus|therefore|gives?|giving|yields?|follows"
    r"|(?:we|one) (?:\w+ )?(?:have|has|get|gets|obtain|find)"
    r"|(?:show|prove|verify) that|implies|maka|sehingga|jadi|diperoleh|didapat\w*|buktikan"
)
_APPROXIMATING = _words(
    r"approx\w*|woolhouse\w*|roughly|rule of thumb|acceleration|taylor|first.order"
    r"|aproksimasi|pendekatan|didekati|hampiran|kira-kira"
)
_DENYING = _words(
    r"mistakes?|wrong\w*|incorrect\w*|erroneous\w*|misprint\w*|tempting|false|not true|not the case"
    r"|keliru|tidak benar|salah(?! satu)"
)
_OTHER_MODEL = _words(
    r"(?:zero|no|without|ignoring|simple) (?:rate of )?(?:interest|mortality|discount\w*)|interest.free"
    r"|in the limit|balducci\w*|hyperbolic|tanpa bunga|bunga (?:tunggal|sederhana|nol)|hiperbolik"
)
_STIPULATING = _words(
    r"if|when(?:ever)?|under|assum\w+|suppos\w+|provided|case|after|paid.up|gross"
    r"|single.premium (?:policy|contract)|jika|(?:apa)?bila|\w*asumsi\w*"
)
_CONDITIONING = re.compile(
    r"[\s,(]*(?:for(?: all| any| every)?|if|when(?:ever)?|provided(?: that)?|untuk|jika)\s*"
)
_EXERCISE = _words(
    "example|exercise|problem|question|case|scenario|chapter|part|contoh|soal|latihan|kasus|bab"
)
_NAMING = re.compile(
    r"\s*(?:(?:is|be|for) (?:the|an?|his|her|its|their)\b|denotes?|represents?|stands for"
    r"|adalah|menyatakan|merupakan|:)"
    r"(?P<meaning>[^.;$\n]{3,120})"
)
_USUAL_MEANINGS = re.compile(
    "dis[ck]o|interest|bunga|present value|nilai sekarang|commutation|komutasi|column|sum of"
    "|surviv|alive|li[fv]e|hidup"
    "|death|d[iy]e|dying|mening|mati|mortal|annuit|anuitas|insur|assur|asuransi|premi|reserve|cadangan|expect|harapan|probab|peluang",
    re.IGNORECASE,
)
_SENTENCE_END = re.compile(r"(?<![A-Z])[.?!](?:\s+|$)(?![a-z])|\n\s*\n(?=\s*[A-Z])")


@dataclass(frozen=True)
class Cue:
    """Whether the sentence puts the formula forward as a premise, as a consequence or as an approximation.

    It `stipulates` if it has a condition in words. `excuse` says why the formula need not be an identity.
    """

    supposes: bool = False
    concludes: bool = False
    approximates: bool = False
    stipulates: bool = False
    excuse: str = ""


def cue_before(prose: str) -> Cue:
    """From the text before a formula, in which each earlier formula is a `§`."""
    sentences = list(_SENTENCE_END.split(prose[-600:]))
    sentence = sentences[-1]
    supposed = max((word.end() for word in _SUPPOSING.finditer(sentence)), default=-1)
    concluded = max((word.end() for word in _CONCLUDING.finditer(sentence)), default=-1)
    # In "If §, §", the comma does the work of "then".
    is_apodosis = (
        re.search(r"\b(?:[Ii]f|[Ww]hen|[Jj]ika)\b[^§]*§?[^,§]*,[^§]*$", sentence)
        and " and " not in sentence[-6:]
    )
    is_recent = bool(_APPROXIMATING.search(sentence or "".join(sentences[-2:])))
    return Cue(
        supposed > concluded and not is_apodosis,
        concluded >= max(supposed, 0) or bool(is_apodosis),
        is_recent,
        any(not sentence[word.end() :].lstrip().startswith("§") for word in _STIPULATING.finditer(sentence)),
        "the text does not claim that it is true"
        if _DENYING.search(sentence)
        else "the text puts it in a special model"
        if _OTHER_MODEL.search(sentence)
        else "",
    )


def introduces_condition(prose: str) -> bool:
    """Whether this is all that stands between a formula and its condition: "for", "when"."""
    return bool(_CONDITIONING.fullmatch(prose))


def is_exercise(title: str) -> bool:
    return bool(_EXERCISE.search(title))


def percentages(prose: str) -> set[Fraction]:
    found = re.findall(r"(?<![\d.,])(\d{1,3}(?:[.,]\d{1,6})?)\s*(?:\\,)?(?:\\?%|per ?cent|persen)", prose)
    return {Fraction(number.replace(",", ".")) / 100 for number in found}


def renames(prose: str) -> bool:
    """Whether the words after a lone symbol give it a meaning that is none of the actuarial ones."""
    naming = _NAMING.match(prose)
    return bool(naming and len(naming["meaning"].split()) and not _USUAL_MEANINGS.search(naming["meaning"]))
