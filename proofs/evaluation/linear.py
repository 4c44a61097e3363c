"""Vectors and matrices of values."""

from collections.abc import Iterable, Sequence
from typing import Any

from flint import arb_mat, fmpq, fmpq_mat

from proofs.evaluation.forms import Form, Value
from proofs.evaluation.numbers import ZERO, Undecided, Undefined


class Array(tuple):
    """A vector, or a matrix as a vector of rows. It can be added and scaled; the number 0 is a zero too."""

    def __add__(self, other: Any) -> "Array":
        if isinstance(other, Array) and len(other) == len(self):
            return Array(first + second for first, second in zip(self, other, strict=True))
        if type(other) in (fmpq, int) and other == 0:
            return self
        raise Undecided("a number is added to a vector")

    def __mul__(self, other: Any) -> "Array":
        if isinstance(other, Array):
            raise Undecided("vectors are multiplied without Dot or Apply")
        return Array(entry * other for entry in self)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Array":
        return self * -1

    def __sub__(self, other: Any) -> "Array":
        return self + -other

    def __rsub__(self, other: Any) -> "Array":
        return -self + other


def entries(value: Value) -> list[Value]:
    return [entry for part in value for entry in entries(part)] if isinstance(value, Array) else [value]


def like(shape: Value, values: Iterable[Value]) -> Value:
    """The values, arranged as `shape` is."""
    values = iter(values)
    return Array(like(part, values) for part in shape) if isinstance(shape, Array) else next(values)


def _is_zero(value: Value) -> bool:
    return type(value) is fmpq and value == 0


def dot(first: Value, second: Value) -> Value:
    if _is_zero(first) or _is_zero(second):
        return ZERO
    if not all(isinstance(side, Array) and not isinstance(side[0], Array) for side in (first, second)):
        raise Undecided("Dot needs two vectors")
    return sum((left * right for left, right in zip(first, second, strict=True)), ZERO)


def _rows(matrix: Value) -> Sequence[Array]:
    if not (isinstance(matrix, Array) and isinstance(matrix[0], Array)):
        raise Undecided("a matrix is needed")
    return matrix


def apply(matrix: Value, vector: Value) -> Array:
    return Array(dot(row, vector) for row in _rows(matrix))


def transposed(matrix: Value) -> Array:
    return Array(Array(column) for column in zip(*_rows(matrix), strict=True))


def inverse(matrix: Value) -> Array:
    kinds = {type(entry) for entry in entries(matrix)}
    if Form in kinds:
        raise Undecided("the inverse of a matrix that varies")
    rows = [list(row) for row in _rows(matrix)]
    try:
        inverted = (fmpq_mat if kinds == {fmpq} else arb_mat)(rows).inv()
    except ZeroDivisionError:
        raise (Undefined if kinds == {fmpq} else Undecided)("a matrix has no inverse") from None
    return Array(Array(row) for row in inverted.tolist())


def is_definite(matrix: Array) -> bool:
    """Symmetric, with positive leading minors."""
    if any(type(entry) is not fmpq for entry in entries(matrix)) or transposed(matrix) != matrix:
        return False
    sizes = range(1, len(matrix) + 1)
    return all(fmpq_mat([list(row[:size]) for row in matrix[:size]]).det() > 0 for size in sizes)
