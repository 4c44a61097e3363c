"""Removes what changes only a formula's looks, and gives each command one spelling."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.tokens import Stream, Token, spelled

__all__ = ["SPACES", "WORDS", "undecorated"]

SPACES = {r"\,": 3, r"\:": 4, r"\;": 5, r"\ ": 6, r"\!": -3, r"\phantom": 9, r"\quad": 18}
"""Widths in mu. A phantom is as wide as a letter."""

WORDS = r"\text"
"""The token that stands for upright text; its one inner token holds the words."""


def _commands(names: str) -> list[str]:
    return ["\\" + name for name in names.split()]


_SAME = {
    alias: usual
    for usual, aliases in {
        r"\frac": _commands("dfrac tfrac cfrac nicefrac sfrac"),
        r"\binom": _commands("dbinom tbinom"),
        r"\cdot": [*_commands("times ast centerdot cdotp"), "*"],
        r"\dots": _commands("ldots cdots dotsb dotsc dotsm dotso"),
        r"\bar": _commands("widebar"),
        r"\hat": _commands("widehat"),
        r"\tilde": _commands("widetilde"),
        r"\overset": _commands("stackrel"),
        r"\le": _commands("leq leqslant leqq"),
        r"\ge": _commands("geq geqslant geqq"),
        r"\ne": _commands("neq"),
        r"\approx": _commands("simeq cong doteq approxeq fallingdotseq thickapprox"),
        r"\coloneqq": _commands("triangleq coloneq defeq"),
        r"\to": _commands("rightarrow longrightarrow"),
        r"\implies": _commands("Rightarrow Longrightarrow iff Leftrightarrow Longleftrightarrow therefore"),
        r"\land": _commands("wedge"),
        r"\lor": _commands("vee"),
        r"\lnot": _commands("neg"),
        r"\,": _commands("thinspace"),
        r"\:": [r"\>", r"\medspace"],
        r"\;": _commands("thickspace"),
        r"\ ": ["~", *_commands("space enspace enskip")],
        r"\!": _commands("negthinspace negmedspace negthickspace"),
        r"\quad": _commands("qquad hfill"),
        "\\\\": _commands("cr newline"),
        "<": _commands("lt"),
        ">": _commands("gt"),
        "|": _commands("vert mid"),
        ":": _commands("colon"),
        "/": _commands("div"),
        "l": _commands("ell"),
        "[": _commands("lbrack"),
        "]": _commands("rbrack"),
        r"\{": _commands("lbrace"),
        r"\}": _commands("rbrace"),
        r"\rceil": _commands("urcorner"),
    }.items()
    for alias in aliases
}
_SILENT = {
    *_commands("displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag relax"),
    *_commands("allowbreak displaybreak strut mathstrut qed qedhere square blacksquare Box checkmark bullet"),
    *_commands("hline protect xspace small footnotesize large Large normalsize rm it middle"),
    *_commands("$ pounds euro textdollar"),
    *"£€",
    *(f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")),
}
_DROPPED = _commands("label tag color vphantom vspace reason eqref ref cite footnote")
# The number of arguments before the one that is kept.
_WRAPPERS = {
    **dict.fromkeys(_commands("boxed ensuremath smash underline cancel bcancel mathop mathbin mathrel"), 0),
    **dict.fromkeys(_commands("mathord mathclap mathllap mathrlap lefteqn shoveleft shoveright"), 0),
    **dict.fromkeys(_commands("underbrace overbrace Aboxed substack mathnormal"), 0),
    **dict.fromkeys(_commands("textcolor colorbox mathcolor raisebox"), 1),
}
_TEXT = _commands("text textrm textit textbf textsf texttt textnormal textup mbox hbox emph")
_TEXT += _commands("intertext shortintertext")
_FONTS = _commands("mathrm mathit mathsf mathtt operatorname mathbb")
_LENGTH = re.compile(r"(-?[\d.]+)(mu|pt|em|ex|mm|cm|in)")
_MU = {"mu": 1, "pt": 1.8, "em": 18, "ex": 8, "mm": 5, "cm": 50, "in": 130}


def undecorated(tokens: Sequence[Token]) -> list[Token]:
    """Nested tokens without colour, boxes, sizes, tags and labels."""
    stream = Stream(tokens)
    kept: list[Token] = []
    blank_openers: list[int | None] = []
    for token in stream:
        text = _SAME.get(token.text, token.text)
        if text == r"\left":
            blank_openers.append(len(kept) if stream.peek() == "." else None)
            kept += _delimiter(token, stream.take())
        elif text == r"\right":
            closer, start = _delimiter(token, stream.take()), blank_openers.pop() if blank_openers else None
            if start is not None and closer and stream.peek() in ("_", "^") and len(kept) > start:
                kept.insert(start, kept[start].reading("["))  # \left. F \right|_a^b is [F]_a^b
                closer = [closer[0].reading("]")]
            kept += closer
        elif text in _SILENT:
            if text.lower().startswith(r"\big") and stream.peek():
                stream.push([replace(stream.take(), start=token.start, gap=token.gap)])
        elif text in _DROPPED:
            stream.skip("*")
            stream.optional()
            stream.argument()
        elif text in _WRAPPERS:
            kept += _unwrapped(token, stream)
        elif text in _TEXT:
            kept += _text(token, stream)
        elif text in _FONTS:
            stream.skip("*")
            kept += _font(token, undecorated(stream.argument()), stream.last.end)
        elif text in (r"\phantom", r"\hphantom"):
            hidden = stream.argument()
            kept += [token.reading(r"\phantom")] * any(part.text.isalnum() for part in hidden)
        elif text in (r"\hspace", r"\kern", r"\mkern", r"\mspace", r"\hskip", r"\mskip"):
            kept.append(token.reading(_space(token, stream)))
        elif text == "\\\\":
            if _LENGTH.match("".join(stream.peek(ahead) for ahead in range(1, 9))):
                stream.optional()
            kept.append(token.reading(text))
        elif text == r"\enclose" and spelled(stream.argument()) == "actuarial":
            kept.append(token.reading(r"\angl"))
        elif text in (".", r"\cdot") and {_SAME.get(stream.peek(k), stream.peek(k)) for k in (0, 1)} == {
            text
        }:
            stream.at += 2
            while stream.skip(text):
                pass
            kept.append(replace(token, text=r"\dots", end=stream.last.end))
        elif text == ":" and stream.skip("="):
            kept.append(replace(token, text=r"\coloneqq", end=stream.last.end))
        elif text in "<>" and stream.skip("="):
            kept.append(replace(token, text=r"\le" if text == "<" else r"\ge", end=stream.last.end))
        elif text in (r"\overset", r"\underset") and (sign := _annotated_relation(stream)):
            kept.append(replace(token, text=sign, end=stream.last.end))
        elif word := _bare_word(token, stream):
            stream.at += len(word) - 1
            kept.append(_words(token, f" {word} ", stream.last.end))
        elif text == "{" and [part.text for part in token.inner] in (["="], ["+"], ["-"]):
            kept.append(token.reading(token.inner[0].text))
        else:
            kept.append(token.reading(text, undecorated(token.inner)))
    return kept


def _bare_word(token: Token, stream: Stream) -> str:
    """A small word that was typed between formulas with no \\text around it."""
    if not token.gap or token.text not in "adfuwj":
        return ""
    rest = stream.tokens[stream.at : stream.at + 6]
    letters = list(takewhile(lambda letter: not letter.gap, rest))
    word = token.text + "".join(letter.text for letter in letters)
    return word if word in ("and", "for", "where", "when", "with", "dan", "atau", "untuk", "jika") else ""


def _delimiter(size: Token, delimiter: Token) -> list[Token]:
    text = _SAME.get(delimiter.text, delimiter.text)
    if text == "|":
        text = r"\lvert" if size.text == r"\left" else r"\rvert"
    return [] if text == "." else [replace(size, text=text, end=delimiter.end)]


def _spanning(tokens: list[Token], first: Token, end: int) -> list[Token]:
    if tokens:
        tokens[0] = replace(tokens[0], start=first.start, gap=first.gap)
        tokens[-1] = replace(tokens[-1], end=end)
    return tokens


def _unwrapped(wrapper: Token, stream: Stream) -> list[Token]:
    stream.optional()
    for _ in range(_WRAPPERS[wrapper.text]):
        stream.argument()
    inner = undecorated([token for token in stream.argument() if token.text != "$"])
    if wrapper.text.endswith("brace") and stream.skip("_", "^"):
        stream.argument()
    if wrapper.text == r"\mathop" and stream.peek() == r"\limits" and stream.peek(1) == "^":
        stream.at += 2
        above = wrapper.reading("{", undecorated(stream.argument()))
        inner = [wrapper.reading(r"\overset"), above, wrapper.reading("{", inner)]
    elif stream.peek() in ("^", "_") or stream.tokens[stream.tokens.index(wrapper) - 1].text in ("^", "_"):
        inner = [wrapper.reading("{", inner)]
    return _spanning(inner, wrapper, stream.last.end)


def _words(place: Token, words: str, end: int) -> Token:
    return Token(WORDS, place.start, end, place.gap, (place.reading(words),))


def _text(command: Token, stream: Stream) -> list[Token]:
    """Words, and any `$maths$` among them."""
    inner = stream.argument()
    closer = stream.last
    pieces: list[list[Token]] = [[]]
    for token in inner:
        pieces.append([]) if token.text == "$" else pieces[-1].append(token)
    kept = []
    for position, piece in enumerate(pieces):
        words = spelled(piece)
        if position % 2:
            kept += undecorated(piece)
        elif re.fullmatch(r"\s*(Rp\.?|IDR|USD|EUR|GBP|RM|\\\$|\\pounds|£|€)?[\s~]*(\\[ ,;])?", words):
            kept.append(command.reading(r"\,"))
        elif re.fullmatch(r"[\s\d.,;+=-]+|\\%", words):
            kept += piece
        else:
            spaced = position + 1 < len(pieces) or closer.end - piece[-1].end > 1
            kept.append(_words(command, words + " " * spaced, closer.end))
    if command.text.endswith("intertext"):
        return [command.reading("\\\\"), _words(command, " intertext ", closer.end), command.reading("\\\\")]
    return kept


def _font(command: Token, inner: list[Token], end: int) -> list[Token]:
    word = "".join(token.text for token in inner)
    if word in ("d", "E", "P") and command.text != r"\mathit":
        return [replace(command, text={"d": r"\dd", "E": r"\E", "P": r"\Pr"}[word], end=end)]
    if re.fullmatch(r"Rp\.?|IDR|USD", word):
        return []
    if re.fullmatch(r"[A-Za-z][A-Za-z0-9]+", word) or command.text == r"\mathbb":
        return [_words(command, word, end)]
    return _spanning(inner, command, end)


def _space(command: Token, stream: Stream) -> str:
    stream.skip("*")
    if stream.peek() == "{":
        length = "".join(token.text for token in stream.argument())
    else:
        length = ""
        while not _LENGTH.fullmatch(length):
            length += stream.take().text
            if len(length) > 12:
                raise Unreadable(f"{command.text} has no length", command.start)
    found = re.fullmatch(r"(-?(?:\d+\.?\d*|\.\d+))([a-z]{2})", length)
    width = float(found[1]) * _MU.get(found[2], 18) if found else 18
    return min(SPACES, key=lambda space: abs(SPACES[space] - width))


def _annotated_relation(stream: Stream) -> str | None:
    """The relation of `\\overset{note}{=}`, which is then consumed."""
    start = stream.at
    note, below = spelled(stream.argument()), undecorated(stream.argument())
    if [token.text for token in below] in (["="], [r"\approx"], [r"\le"], [r"\ge"], ["<"], [">"]):
        return r"\coloneqq" if "def" in note.lower() or r"\Delta" in note else below[0].text
    stream.at = start
    return None
