"""The hand-written operations that compiled formulas call. Each broadcasts over leading axes.

A vector lies along the last axis and a matrix along the last two. A series has its index just before those.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "Matrices",
    "Result",
    "Scalars",
    "Series",
    "Vectors",
    "apply",
    "at",
    "binomial",
    "branching",
    "dot",
    "factorial",
    "product",
    "solve",
    "spread",
    "total",
    "transposed",
]

Scalars: TypeAlias = NDArray[Any] | np.floating[Any] | float
Vectors: TypeAlias = NDArray[Any]
Matrices: TypeAlias = NDArray[Any]
Series: TypeAlias = NDArray[Any] | Callable[..., Any]
Result: TypeAlias = Any  # a float for floats, and an array for arrays

_Function = TypeVar("_Function", bound=Callable[..., Any])
_BLOCK = 65_536  # terms evaluated at once


def branching(function: _Function) -> _Function:
    """Let a formula with cases divide by zero in the case that is not taken. Give numba `__wrapped__`."""

    def as_array(value: Any) -> Any:
        return value if callable(value) else np.asarray(value, dtype=np.float64)

    @wraps(function)
    def quietly(*arguments: Any, **keywords: Any) -> Any:
        with np.errstate(all="ignore"):
            result = function(*map(as_array, arguments), **{k: as_array(v) for k, v in keywords.items()})
        if isinstance(result, tuple):
            return tuple(np.asarray(part)[()] for part in result)
        return np.asarray(result)[()]

    return cast(_Function, quietly)


def spread(scalars: Any, rank: int) -> Any:
    """Scalars with the axes that they need to scale vectors (rank 1) or matrices (rank 2)."""
    return np.asarray(scalars)[(..., *(None,) * rank)]


def dot(left: Vectors, right: Vectors) -> Any:
    return np.einsum("...i,...i->...", left, right)


def apply(matrix: Matrices, vector: Vectors) -> Any:
    return np.matmul(matrix, spread(vector, 1))[..., 0]


def solve(matrix: Matrices, vector: Vectors) -> Any:
    """The inverse of `matrix` applied to `vector`, without forming the inverse."""
    return np.linalg.solve(matrix, spread(vector, 1))[..., 0]


def transposed(matrix: Matrices) -> Any:
    return np.swapaxes(matrix, -1, -2)


def factorial(n: Any) -> Any:
    from scipy.special import gamma

    return gamma(np.add(n, 1.0))


def binomial(n: Any, k: Any) -> Any:
    from scipy.special import binom

    return binom(n, k)


def at(series: Series, rank: int, *indices: Any) -> Any:
    """A series' terms, counted from 0; NaN where it has none. A function is called instead."""
    if callable(series):
        return series(*indices)
    values = np.asarray(series, dtype=np.float64)
    lead = values.ndim - rank - len(indices)
    if lead < 0:  # one value for every index
        return values
    positions, present = [], np.True_
    for index, length in zip(indices, values.shape[lead:], strict=False):
        position = np.clip(index, 0, length - 1).astype(np.intp)
        positions.append(position)
        present = present & (position == index)
    found = values[(*np.indices(values.shape[:lead], sparse=True), *positions)]
    return found if present.all() else np.where(spread(present, rank), found, np.nan)


def total(term: Callable[[Any], Any], low: Any, high: Any, rank: int = 0) -> Any:
    """term(low) + ... + term(high), for bounds that may be arrays. An empty range gives 0."""
    return _fold(np.add, term, low, high, rank)


def product(term: Callable[[Any], Any], low: Any, high: Any) -> Any:
    """term(low) * ... * term(high), for bounds that may be arrays. An empty range gives 1."""
    return _fold(np.multiply, term, low, high, 0)


def _fold(operation: np.ufunc, term: Callable[[Any], Any], low: Any, high: Any, rank: int) -> Any:
    """Evaluate the terms a block at a time along a new first axis, so that memory stays bounded."""
    low = np.asarray(low, dtype=np.float64)
    count = np.rint(high - low) + 1
    with np.errstate(all="ignore"):  # terms beyond an element's own range are computed and discarded
        result = np.where(spread(count > 0, rank), term(low), float(operation.identity))
        longest = int(np.max(count, initial=0))
        step = max(1, _BLOCK // max(result.size, 1))
        for start in range(1, longest, step):
            offsets = spread(np.arange(start, min(start + step, longest)), result.ndim - rank)
            index = low + np.minimum(offsets, np.maximum(count - 1, 0))
            terms = np.where(spread(offsets < count, rank), term(index), float(operation.identity))
            result = operation(result, operation.reduce(terms, axis=0))
    return result[()]
