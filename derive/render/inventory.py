"""Which variables, functions and defined symbols a set of formulas uses."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.latex_out import latex
from derive.notation.operators import Assumption, Notation

__all__ = ["Inventory", "is_defined"]


def is_defined(item: Any) -> bool:
    """Whether it is a symbol made by `define`."""
    return isinstance(item, Notation) and hasattr(item, "parameters")


@lru_cache(maxsize=4096)
def _free(formula: Any) -> frozenset[sympy.Symbol]:
    """Defined symbols unfold themselves to answer, so each side of a chain is asked only once."""
    if formula.is_Relational:
        return _free(formula.lhs) | _free(formula.rhs)
    return frozenset(formula.free_symbols)


def _letter_for(argument: Any) -> Any:
    """t for t + 1: a function is described at a general place."""
    letters = sorted(argument.free_symbols, key=lambda symbol: (symbol.name not in "xtk", symbol.name))
    return letters[0] if letters else argument


def _oddness(use: Any) -> tuple[Any, ...]:
    return (
        len(use.args) - len(set(use.args)),
        sum(str(argument) not in ("x", "t", "k") for argument in use.args),
        not use.free_symbols,
        latex(use),
    )


class Inventory:
    """`definitions` lists each defined symbol, at its own parameters, after those that it is built from."""

    def __init__(self, formulas: Iterable[Any]) -> None:
        self.formulas = list(formulas)
        self.definitions: list[Any] = []
        self.parts: dict[Any, None] = {}
        for formula in self.formulas:
            self._visit(formula)

    def _visit(self, item: Any) -> None:
        if item in self.parts:
            return
        self.parts[item] = None
        if is_defined(item):
            generic = item.func(*item.parameters)
            self._visit(generic.definition())
            if generic not in self.definitions:
                self.definitions.append(generic)
        if not isinstance(item, ian.Premium | ian.Reserve):  # their annuity is implied, not printed
            for argument in item.args[isinstance(item, Assumption) :]:
                self._visit(argument)

    @property
    def variables(self) -> list[sympy.Symbol]:
        """The free ones."""
        free = set().union(*map(_free, self.formulas))
        return sorted(free, key=lambda symbol: (symbol.name.lower(), symbol.name, str(symbol.is_integer)))

    @property
    def functions(self) -> list[Any]:
        """Each arbitrary function once, at the letters that it is most simply used with."""
        simplest: dict[Any, Any] = {}
        for use in (use.func(*map(_letter_for, use.args)) for use in self._uses()):
            simplest[use.func] = min(simplest.get(use.func, use), use, key=_oddness)
        return sorted(simplest.values(), key=lambda use: (use.func.__name__.lower(), use.func.__name__))

    def _uses(self) -> Iterator[Any]:
        standard = (ian.l, ian.K, ian.T)
        return (part for part in self.parts if isinstance(part, AppliedUndef) and part.func not in standard)
