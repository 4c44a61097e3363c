"""The grammar's tree: rows of sums of terms of factors, with no meaning attached yet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import lark

from derive.notation.latex_in.limits import Unreadable

__all__ = ["Factor", "Row", "Sum", "Term", "Terminal", "factors_in", "parse"]

Terminal = tuple[str, str, int]
"""A terminal of the grammar, its text, and its offset in the source."""


@dataclass(frozen=True)
class Factor:
    """A nucleus and what stands at its corners. `kind` is its terminal; `args` are its groups."""

    kind: str
    text: str
    offset: int
    args: tuple["Row", ...] = ()
    sub: "Row | None" = None
    sup: "Row | None" = None
    left_sub: "Row | None" = None
    left_sup: "Row | None" = None
    marks: tuple[str, ...] = ()  # primes, stars, ! and %
    accent: str = ""
    tight: bool = False  # no space was typed before it

    @property
    def scripts(self) -> tuple["Row", ...]:
        return tuple(row for row in (self.sub, self.sup, self.left_sub, self.left_sup) if row)

    @property
    def is_bare(self) -> bool:
        return not (self.scripts or self.marks or self.accent)


Term = tuple[Factor, ...]
Sum = tuple[tuple[bool, Term], ...]
"""Each term, and whether it is subtracted. Empty where nothing was written."""


@dataclass(frozen=True)
class Row:
    """Sums with a separator between each two."""

    items: tuple[Sum, ...]
    separators: tuple[str, ...] = ()

    @property
    def term(self) -> Term:
        """The row's factors if it is one positive term, and otherwise nothing."""
        is_one = len(self.items) == 1 and len(self.items[0]) == 1 and not self.items[0][0][0]
        return self.items[0][0][1] if is_one else ()

    @property
    def lone(self) -> Factor | None:
        return self.term[0] if len(self.term) == 1 else None

    @property
    def word(self) -> str:
        """The text of a row that is one bare name or number."""
        lone = self.lone
        return lone.text if lone and lone.is_bare and lone.kind in ("NAME", "NUMBER") else ""

    def split(self, *separators: str) -> list["Row"]:
        rows, start = [], 0
        for position, separator in enumerate((*self.separators, separators[0])):
            if separator in separators:
                rows.append(Row(self.items[start : position + 1], self.separators[start:position]))
                start = position + 1
        return rows

    @staticmethod
    def of(*factors: Factor) -> "Row":
        return Row((((False, factors),),))


def factors_in(row: Row) -> Iterator[Factor]:
    """Every factor at every depth."""
    for item in row.items:
        for _, term in item:
            for factor in term:
                yield factor
                for inner in (*factor.args, *factor.scripts):
                    yield from factors_in(inner)


def _nucleus(token: lark.Token, args: Sequence[Row] = ()) -> Factor:
    return Factor(token.type, str(token), token.start_pos or 0, tuple(args), tight=bool(token.column))


class _Builder(lark.Transformer):
    def start(self, parts: list[Any]) -> Row:
        return parts[0]

    def row(self, parts: list[Any]) -> Row:
        return Row(tuple(item or () for item in parts[::2]), tuple(map(str, parts[1::2])))

    def sum(self, parts: list[Any]) -> Sum:
        terms, negative = [], False
        for part in parts:
            if isinstance(part, lark.Token):
                negative ^= part == "-"
            else:
                terms.append((negative, part))
                negative = False
        return tuple(terms)

    def term(self, parts: list[Any]) -> Term:
        return tuple(
            part if isinstance(part, Factor) else _nucleus(part) for part in parts if part is not None
        )

    def negative(self, parts: list[Any]) -> lark.Token | None:
        return parts[0] if parts[0] == "-" else None

    def left(self, parts: list[Any]) -> tuple[Any, ...]:
        return ("left_sub" if parts[0] == "_" else "left_sup", parts[1], parts[0].start_pos)

    def right(self, parts: list[Any]) -> tuple[Any, ...]:
        if len(parts) == 1:
            return ("marks", str(parts[0]), 0)
        return ("sub" if parts[0] == "_" else "sup", parts[1], parts[0].start_pos)

    def factor(self, parts: list[Any]) -> Factor:
        factor = next(part for part in parts if isinstance(part, Factor))
        corners = [part for part in parts if part is not factor]
        inner = factor.args[0].lone if factor.kind == "BRACES" else None
        if inner and not any(name != "marks" and getattr(inner, name) for name, *_ in corners):
            factor = inner
        for name, value, offset in corners:
            if name == "marks":
                value = (*factor.marks, value)
            elif getattr(factor, name):
                raise Unreadable("a symbol has two scripts in the same corner", offset)
            factor = replace(factor, **{name: value})
        return factor

    def leaf(self, parts: list[Any]) -> Factor:
        return _nucleus(parts[0])

    def command(self, parts: list[Any]) -> Factor:
        inner = parts[1].lone
        is_accent = parts[0] in ("bar", "ddot", "dot", "hat", "tilde", "mathring")
        if is_accent and inner and inner.kind == "NAME" and not inner.accent:
            return replace(inner, accent=str(parts[0]), tight=False)
        return _nucleus(parts[0], parts[1:])

    def bracket(self, parts: list[Any]) -> Factor:
        opener, inside, closer = parts
        if opener + closer not in ("()", "[]", "{}", "||", "⌊⌋", "⌈⌉"):
            raise Unreadable(f"{opener} is closed by {closer}", closer.start_pos)
        return _nucleus(opener, [inside])

    def braces(self, parts: list[Any]) -> Factor:
        first = next(factors_in(parts[0]), None)
        return Factor("BRACES", "{", first.offset if first else 0, (parts[0],))

    def integral(self, parts: list[Any]) -> Factor:
        return _nucleus(parts[0], [*parts[1:4], parts[5]])

    def cases(self, parts: list[Any]) -> Factor:
        return _nucleus(parts[0], parts[1:-1])


class _Terminals(lark.lexer.Lexer):
    def __init__(self, _configuration: Any) -> None:
        pass

    def lex(self, terminals: Any) -> Iterator[lark.Token]:  # type: ignore[override]
        for kind, text, offset in terminals:
            yield lark.Token(kind.rstrip("!"), text, offset, column=kind.endswith("!"))


@cache
def _parser() -> lark.Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", lexer=_Terminals, transformer=_Builder())


def parse(terminals: Sequence[Terminal]) -> Row:
    """The tree of the terminals. A kind that ends in `!` was typed with no space before it."""
    try:
        return _parser().parse(list(terminals))  # type: ignore[arg-type,return-value]
    except lark.UnexpectedToken as error:
        token = error.token
        if token.type == "$END":
            cause = "a bracket is never closed" if _is_open(terminals) else "the formula stops short"
            raise Unreadable(cause, terminals[-1][2]) from None
        what = "the end of a group" if token.type == "_END" else f"`{token}`"
        raise Unreadable(f"{what} is out of place", token.start_pos) from None


def _is_open(terminals: Sequence[Terminal]) -> bool:
    return sum(kind.startswith("OPEN") - (kind == "CLOSE") for kind, *_ in terminals) > 0
