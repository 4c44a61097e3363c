"""Elementwise work on large arrays: in blocks that fit the cache, and by lookup where inputs repeat."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.errors import InputError

__all__ = ["tabulate"]

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Values = Any  # a float when every input is a number, otherwise an array of floats
Built = TypeVar("Built")

BLOCK = 1 << 15
MOST_CELLS = 1 << 18


def numbers(values: ArrayLike, name: str = "an input") -> NDArray[Any]:
    """An array of integers or doubles, without a copy where the input is one already."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "iu" or array.dtype == np.float64:
            return array
        if array.dtype.kind not in "cmM":
            return array.astype(np.float64)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} holds something that is not a number")


def require(holds: ArrayLike, values: ArrayLike, message: str) -> None:
    """Refuse the first value for which the condition fails. The message has one {} for that value."""
    if not np.all(holds):
        fine, shown = np.broadcast_arrays(holds, values)
        raise InputError(message.format(shown[~fine].flat[0]))


def plain(values: ArrayLike) -> Values:
    """A Python float in place of an array with no axes."""
    array = np.asarray(values, dtype=np.float64)
    return array if array.ndim else float(array)


class Batch:
    """Arrays that broadcast together, read one block of positions at a time."""

    def __init__(self, arrays: Sequence[ArrayLike]) -> None:
        given = [numbers(array) for array in arrays]
        try:
            self.shape = np.broadcast_shapes(*(array.shape for array in given))
        except ValueError:
            shapes = ", ".join(str(array.shape) for array in given if array.ndim)
            raise InputError(f"the inputs have shapes that do not match: {shapes}") from None
        self.size = math.prod(self.shape)
        self.arrays = [array.reshape(()) if array.size == 1 else array for array in given]
        self._flat = [self._flatten(array) for array in self.arrays]

    def _flatten(self, array: NDArray[Any]) -> NDArray[Any]:
        if not array.ndim:
            return array
        spread = np.broadcast_to(array, self.shape)
        return spread.reshape(-1) if spread.flags.c_contiguous else spread

    def block(self, span: slice) -> list[NDArray[Any]]:
        """Each array's values at these positions. A single number stays a single number."""
        return [a if a.ndim == 0 else a[span] if a.ndim == 1 else a.flat[span] for a in self._flat]

    def spans(self, length: int = BLOCK) -> Iterator[slice]:
        return (slice(start, start + length) for start in range(0, self.size, length))

    def fill(self, compute: Callable[..., ArrayLike], *, threads: bool = False) -> Values:
        """Call `compute` on each block of the arrays, and gather the results in their common shape."""
        result = np.empty(self.size)

        def work(span: slice) -> None:
            result[span] = compute(*self.block(span))

        if threads:
            with ThreadPoolExecutor(_cores()) as pool:
                list(pool.map(work, self.spans(2 * BLOCK)))
        else:
            for span in self.spans():
                work(span)
        return plain(result.reshape(self.shape))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Grid:
    """Every combination of the whole numbers that the first few arrays of a batch range over."""

    def __init__(self, batch: Batch, ranges: list[tuple[int, int] | None]) -> None:
        self._batch, self._ranges = batch, ranges
        self._size = math.prod(found[1] for found in ranges if found)
        self._origin = 0
        for low, count in filter(None, ranges):
            self._origin = self._origin * count + low
        self._renumbered: Indices | None = None

    @classmethod
    def over(cls, batch: Batch, count: int) -> Grid | None:
        """None unless those arrays hold whole numbers, with fewer combinations than the batch has entries."""
        ranges: list[tuple[int, int] | None] = []
        cells = 1
        for array in batch.arrays[:count] if batch.size > 1 else []:
            found = _whole_range(array) if array.ndim else None
            if array.ndim and not found:
                return None
            ranges.append(found)
            cells *= found[1] if found else 1
        return cls(batch, ranges) if ranges and cells <= min(batch.size // 2, MOST_CELLS) else None

    def _shifted_index(self, blocks: Sequence[NDArray[Any]]) -> Indices:
        """Each entry's cell plus `_origin`, which saves a pass over the block."""
        (first, _), *rest = (pair for pair in zip(blocks, self._ranges, strict=True) if pair[1])
        cell = first.astype(np.intp, copy=False)
        for block, found in rest:
            assert found
            cell = cell * found[1]
            cell += block.astype(np.intp, copy=False)
        return cell

    def index(self, *blocks: NDArray[Any]) -> Indices:
        """The cell of each entry of a block."""
        cell = self._shifted_index(blocks) - self._origin if any(self._ranges) else np.zeros((), np.intp)
        return cell if self._renumbered is None else self._renumbered.take(cell)

    def look_up(self, table: Floats) -> Floats:
        """Each entry's value, from the values of the cells that `build` kept."""
        batch, result = self._batch, np.empty(self._batch.size)
        if self._renumbered is not None:
            table = table.take(self._renumbered, mode="clip")
        padding = self._origin if 0 <= self._origin <= MOST_CELLS else 0
        table = np.concatenate([np.empty(padding), table])
        for span in batch.spans():
            cells = self._shifted_index(batch.block(span))
            if padding != self._origin:
                cells = cells - self._origin
            table.take(cells, mode="wrap", out=result[span])  # all are in range; this mode is the quickest
        return result.reshape(batch.shape)

    def build(self, make: Callable[..., Built]) -> Built:
        """Call `make` with the arrays' values in each cell, in the order of `index`.

        A combination that nobody asked for may be invalid; then only the cells in use are kept.
        """
        try:
            return make(*self._values(np.arange(self._size)))
        except InputError:
            used = np.zeros(self._size, dtype=bool)
        for span in self._batch.spans():
            used[self.index(*self._batch.block(span)[: len(self._ranges)])] = True
        self._renumbered = np.cumsum(used) - 1
        return make(*self._values(np.flatnonzero(used)))

    def _values(self, cells: Indices) -> list[NDArray[Any]]:
        values = []
        for array, found in reversed(list(zip(self._batch.arrays, self._ranges, strict=False))):
            if found:
                cells, offset = np.divmod(cells, found[1])
            values.append(offset + float(found[0]) if found else array)
        return values[::-1]


def _whole_range(array: NDArray[Any]) -> tuple[int, int] | None:
    """The least value and the number of whole numbers up to the greatest, if all values are whole."""
    if array.dtype.kind == "f":
        alone = Batch([array])
        for span in alone.spans():
            (block,) = alone.block(span)
            if not (np.rint(block) == block).all():
                return None
    low, high = array.min(), array.max()
    return (int(low), int(high) - int(low) + 1) if low > -1e9 and high < 1e9 else None


def tabulate(compute: Callable[..., ArrayLike], *arrays: ArrayLike) -> Values:
    """`compute(*arrays)` for an elementwise function, in bounded memory.

    `compute` is given floats: one-dimensional blocks, and single numbers as arrays with no axes.

    >>> tabulate(lambda x, n: x + n, [40, 41, 40, 41], 0.5)
    array([40.5, 41.5, 40.5, 41.5])
    """

    def directly(*columns: ArrayLike) -> Values:
        return Batch(columns).fill(lambda *blocks: compute(*(np.asarray(b, np.float64) for b in blocks)))

    batch = Batch(arrays)
    grid = Grid.over(batch, len(arrays))
    return directly(*arrays) if grid is None else grid.look_up(np.ravel(grid.build(directly)))
