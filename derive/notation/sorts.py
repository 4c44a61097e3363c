"""Variables and abstract functions, and what each ranges over.

A sort is part of a statement's hypotheses. Signs are not sorts: write `i > 0` among the hypotheses.
Names are plain (`kappa`, `i_L`, `UL`); the printers typeset them.
"""

from dataclasses import dataclass
from typing import Any, Literal

import sympy
from sympy.core.function import AppliedUndef, UndefinedFunction

__all__ = ["Sort", "function", "integer", "matrix", "random", "real", "sort_of", "vector"]

Kind = Literal["real", "integer", "vector", "matrix", "definite"]


@dataclass(frozen=True)
class Sort:
    """`definite` is a symmetric positive definite matrix. All vectors and matrices share one dimension.

    A `random` value has finite moments. A function may be `continuous`, or `smooth`: continuous with a
    derivative that is continuous between isolated corners, where it is taken from the right.
    """

    kind: Kind = "real"
    random: bool = False
    continuous: bool = False
    smooth: bool = False


class VectorSymbol(sympy.Symbol):
    sort = Sort("vector")


class MatrixSymbol(sympy.Symbol):
    sort = Sort("matrix")


class DefiniteSymbol(sympy.Symbol):
    sort = Sort("definite")


class RandomSymbol(sympy.Symbol):
    sort = Sort(random=True)


class RandomVectorSymbol(sympy.Symbol):
    sort = Sort("vector", random=True)


def real(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, real=True)


def integer(name: str) -> sympy.Symbol:
    return sympy.Symbol(name, integer=True)


def random(name: str) -> sympy.Symbol:
    """A real random variable. A relation between random variables holds in every outcome."""
    return RandomSymbol(name, real=True)


def vector(name: str, *, random: bool = False) -> sympy.Symbol:
    """A column vector. Add it, scale it, or give it to `Dot` and `Apply`."""
    return RandomVectorSymbol(name) if random else VectorSymbol(name)


def matrix(name: str, *, definite: bool = False) -> sympy.Symbol:
    """A square matrix. It acts on vectors through `Apply`."""
    return DefiniteSymbol(name) if definite else MatrixSymbol(name)


def function(
    name: str,
    kind: Kind = "real",
    *,
    random: bool = False,
    continuous: bool = False,
    smooth: bool = False,
    latex: str | None = None,
) -> Any:
    """An arbitrary function or sequence, defined for all real arguments.

    It prints its arguments as a subscript, unless `latex` is a template such as `f_{#1}(#2, #3)`.
    """
    sort = Sort(kind, random, continuous or smooth, smooth)
    assumptions = {kind: True} if kind in ("real", "integer") else {}
    return sympy.Function(name, sort=sort, template=latex, **assumptions)


def sort_of(item: Any) -> Sort:
    """The sort of a symbol, an abstract function or its application. Plain SymPy ones are real."""
    if isinstance(item, AppliedUndef):
        item = item.func
    declared = getattr(item, "sort", None)
    if isinstance(declared, Sort):
        return declared
    is_whole = not isinstance(item, UndefinedFunction) and item.is_integer
    return Sort("integer" if is_whole else "real")
