"""LaTeX as one line of Unicode."""

import re
import unicodedata

from derive.notation.latex_out.markup import ACCENTS, BINARY, FONTS, RELATIONS, Node, Row, parse
from derive.notation.latex_out.names import GREEK, unescape_text

__all__ = ["COMMANDS", "SIGNS", "to_unicode"]

_LOWERED = dict(zip("0123456789+-=()aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))
_RAISED = dict(zip("0123456789+-()dhjkmnrstuwxyT'*", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵈʰʲᵏᵐⁿʳˢᵗᵘʷˣʸᵀ′*", strict=True))
SIGNS = {
    **{"\\" + name: letter for name, letter in GREEK.items()},
    **dict.fromkeys((r"\,", r"\;", r"\:", "\\ ", r"\quad", r"\qquad", "~", "&"), " "),
    **dict.fromkeys((r"\!", r"\Big", r"\Bigl", r"\Bigr", r"\bigg", r"\biggl", r"\biggr", r"\limits"), ""),
    **{r"\sum": "Σ", r"\prod": "Π", r"\int": "∫", r"\infty": "∞", r"\top": "T", r"\partial": "∂"},
    **{r"\forall": "for all ", r"\lnot": "not ", r"\\": "; ", r"\dots": "…", r"\ldots": "…", r"\cdots": "…"},
    **{
        r"\lfloor": "⌊",
        r"\rfloor": "⌋",
        r"\lceil": "⌈",
        r"\rceil": "⌉",
        r"\mid": " | ",
        r"\ast": "*",
        r"\prime": "'",
        r"\star": "*",
    },
}
COMMANDS = {
    **{sign: command for command, sign in (SIGNS | BINARY | RELATIONS).items() if not sign.isascii()},
    **{letter: "\\" + name for name, letter in GREEK.items()},
    **{"∑": r"\sum", "∏": r"\prod", "−": "-", "′": "'", "√": r"\surd", "←": r"\gets", "ς": r"\varsigma"},
}
"""The LaTeX of each mathematical sign that Unicode has."""
_OPERATORS = (r"\sum", r"\prod", r"\int", r"\lim")
_FRACTIONS = (r"\frac", r"\tfrac", r"\dfrac")


def to_unicode(latex: str) -> str:
    """Scripts become small letters where Unicode has them, and `_{...}` or `^(...)` where it does not."""
    return unicodedata.normalize("NFC", " ".join(_row(parse(latex)).split()))


def _row(row: Row, small: bool = False) -> str:
    text = ""
    for position, node in enumerate(row):
        before = row[position - 1].name if position else ""
        after = row[position + 1].name if position + 1 < len(row) else ""
        sign = BINARY.get(node.name) or RELATIONS.get(node.name)
        if sign:
            is_unary = node.name in "+-" and (not before or before in (*RELATIONS, *BINARY, ",", "(", "&"))
            text += sign if is_unary or (small and not sign.isalpha()) else f" {sign} "
        elif node.name == "|" and before == r"\overline":
            text = text.removesuffix(_node(row[position - 1], small)) + _angle(row[position - 1])
        elif node.name in _FRACTIONS and after == r"\,":
            text += f"({_node(node, small)})"
        elif node.name == ",":
            text += "," if small else ", "
        else:
            text += _node(node, small) + " " * (node.name == r"\ln" and after not in (r"\left", r"\Bigl"))
    return text


def _angle(node: Node) -> str:
    term = _row(node.parts[0], small=True)
    return (term if len(term) == 1 or term.isdigit() else f"({term})") + "⌉"


def _script(row: Row, small_letters: dict[str, str], mark: str, brackets: str) -> str:
    text = _row(row, small=True).strip().replace(" @ ", "@")
    if all(character in small_letters for character in text):
        return "".join(small_letters[character] for character in text)
    return mark + (
        text
        if len(text) == 1 or (mark == "^" and re.fullmatch(r"\(\w+\)", text))
        else brackets[0] + text + brackets[1]
    )


def _scripted(node: Node, small: bool) -> str:
    (base,), lower, upper = node.parts
    if base.name in _OPERATORS:
        bounds = "..".join(_row(part, small=True) for part in (lower, upper) if part)
        return f"{_node(base, small)}[{bounds}] "
    head = _node(base, small)
    if lower and lower[0].name == r"\overset":  # the 1 over the age moves up beside the letter
        head, lower = head + "¹", lower[0].parts[1] + lower[1:]
    below = _script(lower, _LOWERED, "_" if head else "", "{}")
    above = _script(upper, _RAISED, "^", "()")
    if not head:
        return above + (f"{{{below}}}" if len(below) == 1 and below not in _LOWERED.values() else below)
    return head + (above + below if above in ("′", "*") else below + above)


def _operand(row: Row, small: bool, loose: tuple[str, ...]) -> str:
    text = _row(row, small)
    names = [node.parts[0][0].name if node.name == "^" else node.name for node in row]
    return f"({text})" if any(name in loose for name in names) else text


def _node(node: Node, small: bool) -> str:
    name, parts = node.name, node.parts
    compound = (*BINARY, *_FRACTIONS, *_OPERATORS, "/")
    if name == "^":
        return _scripted(node, small)
    if name in _FRACTIONS:
        return _operand(parts[0], small, compound) + "/" + _operand(parts[1], small, (*compound, r"\,"))
    if name == r"\left":
        opener, closer = (_row(part).replace(".", "") for part in (parts[0], parts[2]))
        return opener + _row(parts[1], small) + closer
    if name == r"\sqrt":
        return "√" + (
            _row(parts[0], small) if len(parts[0]) == 1 == len(_row(parts[0])) else f"({_row(parts[0])})"
        )
    if name == r"\binom":
        return f"binomial({_row(parts[0])}, {_row(parts[1])})"
    if name == r"\overset":
        return _row(parts[1], small) + _script(parts[0], _RAISED, "^", "()")
    if name == r"\angl":
        return _angle(node)
    if name == r"\begin":
        return "{" + _row(parts[0]).strip().replace(" ;", ";") + "}"
    if name in ACCENTS:
        return "".join(letter + ACCENTS[name] for letter in _row(parts[0], small))
    if name == "{" or name in FONTS:
        return _row(parts[0], small)
    if name.startswith(r"\text{"):
        return unescape_text(name[6:-1])
    return SIGNS.get(name, name.removeprefix("\\"))
