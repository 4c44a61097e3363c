"""A typed formula as an expression, and the names of what it needs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from derive.notation import symbols as s
from derive.notation.latex_in import Unreadable, read
from derive.notation.latex_out import plain
from derive.notation.operators import Notation
from numeric.errors import InputError

__all__ = ["Statement", "name_key", "statement_of"]

_USUAL_ORDER = ("x", "n", "t", "m")


def name_key(name: str) -> str:
    """One key for a letter's spellings: `\\kappa` and `kappa`, `i_{L}` and `i_L`, `i'` and `i_prime`."""
    key = re.sub(r"[\\{}_\s$]", "", name.replace("'", "prime"))
    return {"lam": "lambda", "δ": "delta", "μ": "mu", "ω": "omega"}.get(key, key)


@dataclass(frozen=True)
class Statement:
    expression: Any
    letters: dict[str, list[Any]]  # by name: a letter may stand for a whole number in one place only
    functions: dict[str, list[Any]]  # the author's own sequences and functions
    ages: tuple[Any, ...]  # those at which it looks up mortality


def _read(text: str) -> Any:
    try:
        return read(text)
    except Unreadable as error:
        where = "" if error.offset is None else f", character {error.offset + 1}"
        raise InputError(f"the formula `{' '.join(text.split())[:60]}`{where}: {error}") from None


def _substituted(expression: Any, definition: str) -> Any:
    """The expression with a definition such as `b_k = k + 1` put in."""
    equation = _read(definition)
    defined = equation.lhs if isinstance(equation, sympy.Eq) else None
    if isinstance(defined, sympy.Symbol):
        named = {symbol for symbol in expression.free_symbols if symbol.name == defined.name}
        return expression.subs(dict.fromkeys(named, equation.rhs), simultaneous=True)
    if isinstance(defined, AppliedUndef) and not _is_standard_function(defined):
        general = all(argument.is_Symbol for argument in defined.args)
        return expression.replace(
            lambda node: (
                isinstance(node, AppliedUndef)
                and (node.name, len(node.args)) == (defined.name, len(defined.args))
                and (general or node.args == defined.args)
            ),
            lambda node: equation.rhs.subs(
                dict(zip(defined.args, node.args, strict=True)), simultaneous=True
            ),
        )
    raise InputError(f"`{definition}` must define a letter or a sequence of your own, as in b_k = k + 1")


def _is_standard_function(node: Any) -> bool:
    return node.func in (s.l, s.K, s.T)


def _with_constants_named(expression: Any) -> Any:
    """`r_0` is a letter like any other, unless the formula also has `r_t`."""
    calls = [call for call in expression.atoms(AppliedUndef) if not _is_standard_function(call)]
    running = {call.name for call in calls if not all(argument.is_Integer for argument in call.args)}
    names = {call: "_".join([call.name, *map(str, call.args)]) for call in calls if call.name not in running}
    return expression.xreplace({call: sympy.Symbol(name, real=True) for call, name in names.items()})


def _ages(expression: Any) -> tuple[Any, ...]:
    nodes = list(sympy.preorder_traversal(expression))
    ages = [node.age for node in nodes if isinstance(node, Notation) and "age" in node.fields]
    return (*ages, *(node.args[0] for node in nodes if node.func == s.l))


@lru_cache(maxsize=128)
def statement_of(text: str, definitions: Sequence[str] = ()) -> Statement:
    expression = _read(text)
    if isinstance(expression, sympy.Eq) and isinstance(expression.lhs, sympy.Symbol):
        expression = expression.rhs  # `P = ...` only names the result
    if not isinstance(expression, sympy.Expr):
        raise InputError(f"{plain(expression)} is a statement, not a quantity; give one side, or use check")
    for definition in [*definitions] * len(definitions):  # one may use another, in either order
        expression = _substituted(expression, definition)
    expression = _with_constants_named(expression)

    def order(symbol: Any) -> tuple[int, str]:
        usual = symbol.name in _USUAL_ORDER
        return (_USUAL_ORDER.index(symbol.name) if usual else 4 + (symbol.name == "i"), symbol.name)

    letters: dict[str, list[Any]] = {}
    for symbol in sorted(expression.free_symbols, key=order):
        letters.setdefault(symbol.name, []).append(symbol)
    functions: dict[str, list[Any]] = {}
    for call in sorted(expression.atoms(AppliedUndef), key=str):
        if not _is_standard_function(call):
            if call.name in letters:
                raise InputError(f"{call.name} is both a letter and a function in the formula; rename one")
            functions.setdefault(call.name, []).append(call.func)
    return Statement(expression, letters, functions, _ages(expression))
