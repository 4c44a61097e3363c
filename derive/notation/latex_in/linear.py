"""Vectors and matrices: transposes, inverses, and the order of factors in a product."""

from collections.abc import Sequence
from typing import Any

import sympy

from derive.notation.latex_in import typed
from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.syntax import Row
from derive.notation.latex_in.typed import Node, applied
from derive.notation.operators import Apply, Dot, Expectation, Inverse, Transposed
from derive.notation.sorts import sort_of

__all__ = ["BOLD", "TRANSPOSE", "UNDECLARED", "product", "raised", "shape_of", "total"]

BOLD = "\\mathbf "
"""How the name of a bold letter starts."""

TRANSPOSE = "⊤"
UNDECLARED = "a vector or matrix is read only after a comment such as `actuproof: vector \\mathbf{u}`"
_SHAPES = {"vector": "vector", "matrix": "matrix", "definite": "matrix"}


def shape_of(value: Any) -> str:
    """`vector`, `row` or `matrix`; nothing for a number."""
    if isinstance(value, Transposed):
        return "row" if shape_of(value.args[0]) == "vector" else "matrix"
    if isinstance(value, Apply | Inverse):
        return "vector" if isinstance(value, Apply) else "matrix"
    if value.is_Add or value.is_Mul:
        return next(filter(None, map(shape_of, value.args)), "")
    if isinstance(value, sympy.Sum | sympy.Integral | Expectation):
        return shape_of(value.args[0])
    return _SHAPES.get(sort_of(value).kind, "")


def raised(base: Node, exponent: Row) -> Node:
    """A transpose, or the inverse of a positive definite matrix."""
    shape = shape_of(base.value)
    if not shape:
        raise Unreadable(UNDECLARED)
    if exponent.word in (TRANSPOSE, "T") and shape != "row":
        return applied(Transposed, base.within(4).replace(base.latex, "#1") + r"^{\top}", base)
    is_inverse = [(sign, [part.text for part in term]) for sign, term in exponent.items[0]] == [(True, ["1"])]
    if is_inverse and sort_of(base.value).kind == "definite":
        return applied(Inverse, "#1^{-1}", base)
    raise Unreadable("a script here is read only as a transpose, or as the inverse of a `definite` matrix")


def _joined(operation: Any, left: Node, right: Node) -> Node:
    slots = [part.within(3).replace(part.latex, slot) for part, slot in ((left, "#1"), (right, "#2"))]
    return applied(operation, "".join(slots), left, right)


def _dot(row: Any, column: Any) -> Any:
    return Dot(row.args[0], column)


def product(factors: Sequence[Node]) -> Node:
    """Numbers commute. Each matrix acts on the vector after it, and a row then makes a number of that."""
    if len(factors) == 1:
        return factors[0]
    done: list[Node] = []
    waiting: list[Node] = []
    for factor in factors:
        shape = shape_of(factor.value)
        if shape in ("row", "matrix"):
            waiting.append(factor)
            continue
        while shape and waiting:
            left = waiting.pop()
            operation, shape = (Apply, shape) if shape_of(left.value) == "matrix" else (_dot, "")
            if not shape and not isinstance(left.value, Transposed):
                raise Unreadable("a row is read only as the transpose of one vector")
            factor = _joined(operation, left, factor)
        done.append(factor)
    if waiting or sum(bool(shape_of(factor.value)) for factor in done) > 1:
        raise Unreadable("a product of vectors and matrices is read only if it is a number or a vector")
    return typed.multiply(*done)


def total(terms: Sequence[Node]) -> Node:
    if len({shape_of(term.value) for term in terms}) > 1:
        raise Unreadable("a sum mixes numbers, vectors or matrices")
    return typed.add(*terms)
