"""Macro expansion: the author's own commands, and those of the actuarialsymbol and lifecon packages."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from derive.notation.latex_in.limits import MAX_EXPANSIONS, MAX_TOKENS, Unreadable
from derive.notation.latex_in.tokens import Token, tokenize

__all__ = ["Macro", "expand"]


@dataclass(frozen=True)
class Macro:
    """`\\newcommand{..}[arguments][default]{body}`. With a default, the first argument is optional."""

    body: str
    arguments: int = 0
    default: str | None = None


_ANGLES = ("actuarialangle", "lcroof", "annu", "annuityangle", "actuarial")
_GROWING = {"I": "I", "D": "D", "Ib": r"\bar I", "Db": r"\bar D", "Im": "I^{(m)}", "Dm": "D^{(m)}"}
_FIXED = {
    **{name: Macro(r"\angl{#1}", 1) for name in _ANGLES},
    **{f"angl{letter}": Macro(rf"\angl{{{letter}}}") for letter in "nrk"},
    **dict.fromkeys(("itop", "firsttop", "lcfirst"), Macro(r"\overset{1}{#1}", 1)),
    "nthtop": Macro(r"\overset{#1}{#2}", 2),
    "twoletsymb": Macro("(#1#2)", 2),
    "joint": Macro(r"\overline{#1}", 1),
    "prescript": Macro("{}^{#1}_{#2}#3", 3),
    "term": Macro(r"\overset{1}{#1}:\angl{#2}", 2),
    "endow": Macro(r"#1:\angl{#2}", 2),
    "pureendow": Macro(r"#1:\overset{1}{\angl{#2}}", 2),
    **{f"{name}xn": Macro(rf"\{name}{{x}}{{n}}") for name in ("term", "endow", "pureendow")},
    # lifecon
    "annimm": Macro(r"a_{#1:\angl{#2}}", 2),
    "anndue": Macro(r"\ddot a_{#1:\angl{#2}}", 2),
    "anncon": Macro(r"\bar a_{#1:\angl{#2}}", 2),
    **{
        name + bar: Macro(rf"{letter}_{{\{status}{{#1}}{{#2}}}}", 2)
        for name, status in (("termins", "term"), ("insend", "endow"), ("pureend", "pureendow"))
        for bar, letter in (("", "A"), ("c", r"\bar A"))
    },
    "lcterm": Macro(r"#1_{\term{#2}{#3}}", 3),
    "lcend": Macro(r"#1_{\pureendow{#2}{#3}}", 3),
}
# Each star moves one place along.
_LETTERS = {
    **{f"{letter}x": (letter,) for letter in "lLdDpqE"},
    **{f"{letter}x": (letter, rf"\bar {letter}") for letter in "APVW"},
    **{f"{letter}x": (letter, rf"\bar {letter}", rf"\ddot {letter}") for letter in "as"},
    "eringx": (r"\mathring e",),
    "aringx": (r"\mathring a",),
}
_FINANCED = {"premium": ("P", r"\bar P"), "reserve": ("V", r"\bar V"), "paidup": ("W", r"\bar W")}
_VARYING = {
    prefix + letter: tuple(f"({growth} {form})" for form in _LETTERS[f"{letter}x"])
    for prefix, growth in _GROWING.items()
    for letter in "Aas"
}
_DRAWN = re.compile(r"\\vrule|\\hrule|\\begin\{array\}\{[^}]*(?:\{\}[^}]*)*\||\\enclose\{actuarial")


class _Expansion:
    """The tokens still to be read are a stack, so that a macro's body is read next."""

    def __init__(self, tokens: Sequence[Token], macros: Mapping[str, Macro]) -> None:
        self.pending, self.macros = list(reversed(tokens)), macros
        self.call, self.end = Token(""), 0

    def run(self) -> list[Token]:
        done: list[Token] = []
        calls = 0
        while self.pending:
            self.call = self.pending.pop()
            self.end = self.call.end
            found = self.meaning(self.call.text[1:]) if self.call.text[0] == "\\" else None
            if found is None:
                done.append(self.call)
                continue
            calls += 1
            if calls > MAX_EXPANSIONS or len(self.pending) + len(done) > MAX_TOKENS:
                raise Unreadable(f"{self.call.text} expands beyond the limit on macros", self.call.start)
            self.pending += reversed(self.filled(*found))
        return done

    def meaning(self, name: str) -> tuple[str, list[list[Token]]] | None:
        """The body of the macro that was called, and its arguments."""
        own = self.macros.get(name)
        if own and own.arguments == 1 and (name == "angl" or _DRAWN.search(own.body)):
            # A home-made angle is boxes and rules; only its argument matters.
            return None if name == "angl" else (r"\angl{#1}", [self.argument()])
        if macro := own or _FIXED.get(name):
            if not own:
                self.starred(("", ""))
            arguments = [] if macro.default is None else [self.optional(macro.default)]
            return macro.body, arguments + [self.argument() for _ in range(macro.arguments - len(arguments))]
        if name in _VARYING:
            return self.starred(_VARYING[name]), []
        if name in _LETTERS or name in _FINANCED:
            letter = self.starred(_LETTERS.get(name) or _FINANCED[name])
            corners = [self.optional(), self.optional(), self.argument(), self.optional()]
            return "{}_{#1}^{#2}" + letter + ("_{#3}^{#4}" if name in _LETTERS else "^{#4}(#3)"), corners
        if name == "actsymb":
            corners = [self.optional(), self.optional(), self.optional(), self.argument(), self.argument()]
            body = "{}_{#1}^{#2}#3^{#6}(#4_{#5})" if corners[2] else "{}_{#1}^{#2}#4_{#5}^{#6}"
            return body, [*corners, self.optional()]
        return None

    def filled(self, body: str, arguments: list[list[Token]]) -> list[Token]:
        """The body with its arguments. Every token takes the place of the whole call."""
        tokens: list[Token] = []
        parts = iter(_body(body))
        for part in parts:
            if part.text != "#":
                tokens.append(Token(part.text, self.call.start, self.end, part.gap))
                continue
            number = next(parts, part).text
            if number not in list("123456789"[: len(arguments)]):
                raise Unreadable(f"the definition of {self.call.text} has a stray #", self.call.start)
            tokens += arguments[int(number) - 1]
            if len(tokens) > MAX_TOKENS:
                raise Unreadable(f"{self.call.text} expands beyond the limit on macros", self.call.start)
        if tokens:
            tokens[0] = replace(tokens[0], start=self.call.start, gap=self.call.gap)
            tokens[-1] = replace(tokens[-1], end=self.end)
        return tokens

    def take(self) -> Token:
        if not self.pending:
            raise Unreadable(f"{self.call.text} lacks an argument", self.call.start)
        self.end = max(self.end, self.pending[-1].end)
        return self.pending.pop()

    def comes(self, text: str) -> bool:
        return bool(self.pending and self.pending[-1].text == text and self.take())

    def starred(self, forms: Sequence[str]) -> str:
        stars = 0
        while stars + 1 < len(forms) and self.comes("*"):
            stars += 1
        return forms[stars]

    def until(self, closer: str) -> list[Token]:
        found, depth = [], 0
        while (token := self.take()).text != closer or depth:
            depth += (token.text == "{") - (token.text == "}")
            found.append(token)
        return found

    def argument(self) -> list[Token]:
        return self.until("}") if self.comes("{") else [self.take()]

    def optional(self, default: str = "") -> list[Token]:
        if self.comes("["):
            return self.until("]")
        return [self.call.reading(token.text) for token in _body(default)]


@lru_cache(maxsize=512)
def _body(text: str) -> tuple[Token, ...]:
    return tuple(tokenize(text))


def expand(tokens: Sequence[Token], macros: Mapping[str, Macro]) -> list[Token]:
    """Flat tokens with every macro replaced. The author's `macros` win over a package's."""
    return _Expansion(tokens, macros).run()
