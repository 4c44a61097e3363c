"""Shapes in a run of tokens: brackets, angles, infix fractions and the end of an integral."""

from collections.abc import Sequence
from dataclasses import replace

from derive.notation.latex_in.decoration import SPACES
from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.tokens import Token
from derive.notation.latex_out.names import GREEK

OPENERS = {"(": "(", "[": "[", r"\{": "{", r"\lvert": "|", r"\lfloor": "⌊", r"\lceil": "⌈"}
CLOSERS = {")": ")", "]": "]", r"\}": "}", r"\rvert": "|", r"\rfloor": "⌋", r"\rceil": "⌉"}
BARS = ("|", r"\rvert", r"\rceil", r"\lvert")


def bare(tokens: Sequence[Token]) -> list[Token]:
    """Without spaces, and without braces around the whole."""
    kept = [token for token in tokens if token.text not in SPACES]
    return bare(kept[0].inner) if len(kept) == 1 and kept[0].text == "{" else kept


def is_letter(text: str) -> bool:
    return (len(text) == 1 and text.isascii() and text.isalpha()) or (text[:1] == "\\" and text[1:] in GREEK)


def mentions(tokens: Sequence[Token], text: str) -> bool:
    return any(token.text == text or mentions(token.inner, text) for token in tokens)


def unpunctuated(cell: list[Token]) -> list[Token]:
    kept = [position for position, token in enumerate(cell) if token.text not in (*SPACES, ",", ".", ";")]
    return cell[kept[0] : kept[-1] + 1] if kept else []


def angled(inner: list[Token], place: Token) -> list[Token]:
    """An angle over the term. One that was drawn over the age as well covers only the term."""
    start = max((at + 1 for at, token in enumerate(inner) if token.text == ":"), default=0)
    return [*inner[:start], place.reading(r"\angl"), place.reading("{", inner[start:])]


def with_angle(tokens: list[Token]) -> list[Token]:
    """A subscript such as `x:n|` or `n\\rceil`, with the angle that its stroke stands for."""
    texts = [token.text for token in tokens]
    strokes = [at for at, text in enumerate(texts) if text in BARS]
    if (
        len(strokes) != 1
        or r"\lceil" in texts
        or any(mentions(tokens, bar) for bar in (r"\overline", r"\bar"))
    ):
        return [
            replace(token, text=r"\overline") if strokes and token.text == r"\bar" else token
            for token in tokens
        ]
    return angled(tokens[: strokes[0]], tokens[0]) + tokens[strokes[0] + 1 :]


def infix_fraction(tokens: Sequence[Token]) -> list[Token]:
    for at, token in enumerate(tokens):
        if token.text in (r"\over", r"\choose"):
            command = token.reading(r"\frac" if token.text == r"\over" else r"\binom")
            return [command, token.reading("{", tokens[:at]), token.reading("{", tokens[at + 1 :])]
    return []


def _differential(tokens: Sequence[Token], at: int) -> tuple[Token, int] | None:
    """The variable and the end of a `dt` that starts here. In `dW_t`, the variable holds the W."""
    if tokens[at].text not in ("d", r"\dd") or (at and tokens[at - 1].text in ("_", "^")):
        return None
    end = at + 1
    while end < len(tokens) and tokens[end].text in SPACES:
        end += 1
    letter = bare(tokens[end : end + 1])
    if len(letter) != 1 or not is_letter(letter[0].text):
        return None
    after = [token.text for token in tokens[end + 1 : end + 4]]
    if letter[0].text == "W" and (after[:1] == ["_"] or after[::2] == ["(", ")"]):
        time = bare(tokens[end + 2 : end + 3])
        if len(time) == 1 and is_letter(time[0].text):
            return time[0].reading(time[0].text, letter), end + (3 if after[0] == "_" else 4)
    if letter[0].text.isupper() and after[:1] in (["_"], ["("]):
        raise Unreadable(
            "an integral is read only against a letter, or the Wiener process W", tokens[at].start
        )
    return (
        None if any(token.text in ("_", "^") for token in tokens[end + 1 : end + 2]) else (letter[0], end + 1)
    )


def integrand(tokens: list[Token], sign: Token) -> tuple[list[Token], Token, int]:
    """The integrand, its variable, and how many tokens they take. A d may also be the rate of discount."""
    candidates: list[tuple[list[Token], Token, int]] = []
    inner_integrals = depth = 0
    for at, token in enumerate(tokens):
        depth += (token.text in OPENERS) - (token.text in CLOSERS)
        if depth < 0:
            break
        if depth:
            continue
        if token.text == r"\int" and candidates:
            break
        inner_integrals += token.text == r"\int"
        if found := _differential(tokens, at):
            if inner_integrals:
                inner_integrals -= 1
            else:
                candidates.append((tokens[:at], *found))
    if candidates:
        return next((found for found in candidates if mentions(found[0], found[1].text)), candidates[0])
    if len(tokens) > 2 and tokens[0].text == r"\frac":
        top = bare(tokens[1].inner)
        if len(top) > 1 and (found := _differential(top, len(top) - 2)):
            return (
                [tokens[0], tokens[1].reading("{", top[:-2] or [sign.reading("1")]), tokens[2]],
                found[0],
                3,
            )
    raise Unreadable("the integral has no differential, such as dt", sign.start)
