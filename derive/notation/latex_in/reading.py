"""The reader's stages in order: tokens, macros, decoration, layout, grammar, meaning."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy

from derive.notation.latex_in.conditions import condition, relation
from derive.notation.latex_in.decoration import undecorated
from derive.notation.latex_in.layout import chains, trimmed
from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.macros import expand
from derive.notation.latex_in.meaning import Reader
from derive.notation.latex_in.numbers import decimal_mark
from derive.notation.latex_in.scope import Scope, letter_key
from derive.notation.latex_in.spelling import terminals
from derive.notation.latex_in.syntax import Row, parse
from derive.notation.latex_in.tokens import Token, nest, tokenize
from derive.notation.latex_in.whole import whole_letters
from derive.notation.latex_out import function_template, latex
from derive.notation.sorts import real, sort_of

__all__ = [
    "declare",
    "prepared",
    "read",
    "read_condition",
    "refusing",
    "replaced",
    "syntax_of",
    "without_delimiters",
]

_DELIMITERS = re.compile(r"\s*(?:\$\$(.*)\$\$|\$([^$]*)\$|\\\[(.*)\\\]|\\\((.*)\\\))\s*", re.DOTALL)


@contextmanager
def refusing() -> Iterator[None]:
    """Turns SymPy's own refusals, such as that of a comparison with no real value, into ours."""
    try:
        yield
    except Unreadable:
        raise
    except (TypeError, ValueError, ArithmeticError, RecursionError, NotImplementedError) as error:
        raise Unreadable(f"it has no meaning as a formula ({' '.join(str(error).split())[:80]})") from error


def without_delimiters(text: str) -> str:
    """A formula that was pasted with its dollars or brackets. Each character keeps its place."""
    match = _DELIMITERS.fullmatch(text)
    if not match or not match.lastindex:
        return text
    return re.sub(r"[^\n]", " ", text[: match.start(match.lastindex)]) + match[match.lastindex]


def prepared(text: str, scope: Scope, offset: int = 0) -> list[Token]:
    """The text as nested tokens, with macros expanded and decoration gone."""
    return undecorated(nest(expand(tokenize(text, offset), scope.macros)))


def syntax_of(tokens: Sequence[Token], scope: Scope, place: str = "") -> Row:
    return parse(terminals(tokens, scope.decimal_mark, place))


def read_condition(tokens: Sequence[Token], scope: Scope, beside: Sequence[Row] = ()) -> Any:
    """A condition, such as `0 < K < 1`, that stands beside the rows of a chain. Its letters are all real."""
    row = syntax_of(trimmed(tokens), scope, "list")
    with refusing():
        return condition(Reader(scope, [row, *beside]), row)


def declare(spelling: str, scope: Scope, **sort: Any) -> Any:
    """Make a symbol, or a function such as `f_{#1}(#2)`, the author's own, and give its value.

    `sort` may give its `kind`, or say that it is `random`.
    """
    text = re.sub(r"#(\d)", lambda slot: "{" + "tuwzghrsc"[int(slot[1]) - 1] + "}", spelling)
    row = syntax_of(trimmed(prepared(text, scope)), scope)
    if not row.term:
        raise Unreadable(f"{spelling} is not one symbol")
    first = row.term[0]
    if first.kind == "OPEN" and first.args[0].word:
        first = replace(first, text=first.args[0].word)
    fixed = first.sub.word if first.sub and "#" not in spelling else ""
    scope.own.add(letter_key(first) + fixed)
    if sort:
        scope.sorts[letter_key(first) + fixed] = replace(scope.sort_of(first), **sort)
    if len(row.term) > 1:
        scope.functions.add(letter_key(first))
    with refusing():
        return Reader(scope, [row]).value(row)


def read(text: str, known: Iterable[Any] = (), *, scope: Scope | None = None) -> Any:
    """One formula as a SymPy expression, a relation, or the `And` of a chain's links.

    Letters are real, except those that count something. `known` holds symbols and abstract functions to
    be read as themselves, whatever their letters would otherwise mean. Raises `Unreadable`.
    """
    scope = scope.copy() if scope else Scope(decimal_mark=decimal_mark(text))
    renaming = _Renaming(known, scope)
    tokens = prepared(without_delimiters(text), scope)
    found = chains(tokens)
    if len(found) != 1 or found[0].conditions or found[0].doubts:
        if not trimmed(tokens):
            raise Unreadable("there is no formula")
        return renaming.applied(read_condition(tokens, scope), scope)
    rows = [syntax_of(side, scope) for side in found[0].sides]
    reader = Reader(scope, rows)
    with refusing():
        values = [reader.expression(row).value for row in rows]
        links = [
            relation(sign.text, *pair) for sign, pair in zip(found[0].signs, pairwise(values), strict=True)
        ]
        return renaming.applied(
            values[0] if not links else links[0] if len(links) == 1 else sympy.And(*links), scope
        )


class _Renaming:
    """From what the spelling of each known symbol reads as, back to that symbol."""

    def __init__(self, known: Iterable[Any], scope: Scope) -> None:
        self.symbols: dict[Any, Any] = {}
        self.functions: dict[Any, Any] = {}
        for item in known:
            declared = sort_of(item)
            is_plain = declared.kind in ("real", "integer") and not declared.random
            sort = {} if is_plain else {"kind": declared.kind, "random": declared.random}
            if isinstance(item, sympy.Symbol):
                scope.whole[item.name] = bool(item.is_integer)
                spelling = declare(latex(item), scope, **sort) if item.name != "i" else real("i")
                self.symbols[spelling] = self.symbols[sympy.Symbol(item.name, integer=True)] = item
                continue
            arity = len(getattr(item, "parameters", ())) or len(
                set(re.findall(r"#\d", item.template or "#1"))
            )
            slots = [real(letter) for letter in "tuwzghrsc"[:arity]]
            spelling = declare(function_template(item, arity), scope, **sort)
            if slots:
                self.functions[spelling.func] = sympy.Lambda(spelling.args, item(*slots))
            else:
                self.symbols[spelling] = item()

    def applied(self, formula: Any, scope: Scope) -> Any:
        for spelling, meaning in self.functions.items():
            formula = formula.replace(spelling, meaning)
        return replaced(formula, whole_letters([formula], scope.whole) | self.symbols)


def replaced(formula: Any, values: dict[Any, Any]) -> Any:
    """`xreplace` that leaves a relation standing, even where it becomes plainly true or false."""
    if formula.is_Relational:
        return formula.func(formula.lhs.xreplace(values), formula.rhs.xreplace(values), evaluate=False)
    if isinstance(formula, sympy.And | sympy.Or):
        return formula.func(*(replaced(part, values) for part in formula.args))
    return formula.xreplace(values)
