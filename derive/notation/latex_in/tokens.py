"""TeX's view of a formula: commands, characters and groups, each with its place in the source."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from derive.notation.latex_in.limits import MAX_DEPTH, MAX_TOKENS, Unreadable
from derive.notation.latex_out.names import GREEK

__all__ = ["Stream", "Token", "nest", "spelled", "tokenize"]

_TOKEN = re.compile(r"(\s*)(\\[A-Za-z]+|\\.|\S[\u0300-\u036f]?)", re.DOTALL)
_PASTED = {letter: "\\" + name for name, letter in GREEK.items()} | {
    **dict.fromkeys("−–—‐", "-"),
    **dict.fromkeys("·⋅∙∗", r"\cdot"),
    **dict.fromkeys("′’", "'"),
    **{"×": r"\times", "÷": "/", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "≈": r"\approx", "∞": r"\infty"},
    **{"…": r"\dots", "⋯": r"\dots", "∑": r"\sum", "∏": r"\prod", "∫": r"\int", "∂": r"\partial"},
    **{"µ": r"\mu", "ℓ": "l", "⌉": r"\rceil", "∣": "|", "→": r"\to", "⇒": r"\Rightarrow", "∈": r"\in"},
    **{"²": "^2", "³": "^3", "\u200b": "", "\\\n": "\\ ", "\\\t": "\\ "},
}
_ACCENTS = {"\u0308": r"\ddot", "\u0304": r"\bar", "\u0305": r"\bar", "\u030a": r"\mathring"}


@dataclass(frozen=True, slots=True)
class Token:
    """A group has the text `{` and its `inner` tokens; an environment has the text `\\begin{name}`."""

    text: str
    start: int = 0
    end: int = 0
    gap: bool = False  # white space comes before it
    inner: tuple["Token", ...] = ()

    def reading(self, text: str, inner: Sequence["Token"] = ()) -> "Token":
        """Another token in the same place."""
        return Token(text, self.start, self.end, self.gap, tuple(inner))


def tokenize(text: str, offset: int = 0) -> list[Token]:
    """The flat tokens of text that starts at `offset` in its source."""
    tokens: list[Token] = []
    for match in _TOKEN.finditer(text):
        token = Token(match[2], offset + match.start(2), offset + match.end(), bool(match[1]))
        if token.text.isascii() and token.text not in _PASTED:
            tokens.append(token)
        else:
            tokens += (token.reading(part) for part in _typed(token.text))
        if len(tokens) > MAX_TOKENS:
            raise Unreadable(f"the formula is longer than the limit of {MAX_TOKENS:,} tokens", offset)
    return tokens


def _typed(character: str) -> list[str]:
    """How a pasted character such as δ or ä is typed."""
    if character in _PASTED:
        return re.findall(r"\\[A-Za-z]+|\\.|.", _PASTED[character])
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if len(marks) == 1 and marks[0] in _ACCENTS:
        return [_ACCENTS[marks[0]], letter]
    return [character]


def nest(tokens: Sequence[Token]) -> list[Token]:
    """Gather braces and environments into single tokens."""
    levels: list[tuple[Token, list[Token]]] = [(Token(""), [])]
    for token in tokens:
        gathered = levels[-1][1]
        if token.text == "{":
            levels.append((token, []))
        elif token.text != "}":
            gathered.append(token)
        elif levels[-1][0].text != "{":
            raise Unreadable("a } closes nothing", token.start)
        else:
            opener, inner = levels.pop()
            gathered = levels[-1][1]
            command = gathered[-1].text if gathered else ""
            if command == r"\begin":
                levels.append((gathered.pop().reading(rf"\begin{{{spelled(inner).rstrip('*')}}}"), []))
                continue
            if command == r"\end":
                if not levels[-1][0].text.startswith(r"\begin"):
                    raise Unreadable(rf"\end{{{spelled(inner)}}} closes nothing", token.start)
                gathered.pop()
                opener, inner = levels.pop()
            levels[-1][1].append(replace(opener, end=token.end, inner=tuple(inner)))
        if len(levels) > MAX_DEPTH:
            raise Unreadable(f"braces are nested deeper than the limit of {MAX_DEPTH}", token.start)
    if len(levels) > 1:
        raise Unreadable(f"{levels[-1][0].text} is never closed", levels[-1][0].start)
    return levels[0][1]


def spelled(tokens: Sequence[Token]) -> str:
    """The tokens as text again."""
    text = ""
    for token in tokens:
        runs_in = token.text[:1].isalpha() and re.search(r"\\[A-Za-z]+$", text[-30:])
        text += " " * bool(token.gap or runs_in) + token.text
        if token.text == "{":
            text += spelled(token.inner) + "}"
        elif token.text.startswith(r"\begin{"):
            text += spelled(token.inner) + token.text.replace("begin", "end", 1)
    return text


class Stream:
    """Nested tokens, read from the left as TeX reads a command's arguments."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.tokens, self.at = list(tokens), 0

    def __iter__(self) -> Iterator[Token]:
        while self.at < len(self.tokens):
            yield self.take()

    def peek(self, ahead: int = 0) -> str:
        at = self.at + ahead
        return self.tokens[at].text if at < len(self.tokens) else ""

    @property
    def last(self) -> Token:
        return self.tokens[self.at - 1]

    @property
    def rest(self) -> list[Token]:
        return self.tokens[self.at :]

    def take(self) -> Token:
        if self.at >= len(self.tokens):
            raise Unreadable(f"something is missing after {self.last.text}", self.last.start)
        self.at += 1
        return self.last

    def skip(self, *texts: str) -> bool:
        found = self.peek() in texts
        self.at += found
        return found

    def push(self, tokens: Sequence[Token]) -> None:
        """Put tokens in front of those still to be read."""
        self.tokens[self.at : self.at] = tokens

    def argument(self) -> list[Token]:
        token = self.take()
        return list(token.inner) if token.text == "{" else [token]

    def optional(self) -> list[Token] | None:
        """The argument in square brackets, if one comes next."""
        if not self.skip("["):
            return None
        found: list[Token] = []
        while (token := self.take()).text != "]":
            found.append(token)
        return found
