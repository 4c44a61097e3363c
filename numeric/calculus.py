"""Infinite sums, integrals and derivatives for many cases at once, to about twelve digits (derivatives ten).

Each function takes `f(rows, points)`: the values at `points` for the cases numbered `rows`, which broadcast.
A case that does not settle is NaN, and the caller says so.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre
from numpy.typing import NDArray

from numeric.batches import Floats
from numeric.errors import InputError

__all__ = ["derivative", "integral", "series"]

Family = Callable[[NDArray[np.intp], Floats], Any]

_AT_ONCE = 1 << 17  # points in one call
_NEGLIGIBLE = 1e-16
_LIFETIME = 256  # terms or years that are always looked at: payments may pause and resume
_QUIET = 4096  # a sum or integral that is still exactly 0 this far out is taken to be 0
_MOST_TERMS = 1 << 23
_MOST_PIECES = 1 << 18
_NODES, _WEIGHTS = legendre.leggauss(8)


def _values(f: Family, rows: NDArray[np.intp], points: Floats) -> Floats:
    """f for a matrix of points, which has a row for each of `rows`."""
    step = max(1, _AT_ONCE // points.shape[1])
    values = np.empty(points.shape)
    for start in range(0, len(rows), step):
        span = slice(start, start + step)
        values[span] = f(rows[span, None], points[span])
    return values


def _has_faded(added: Floats, size: Floats, reached: float) -> NDArray[np.bool_]:
    return (added <= _NEGLIGIBLE * size) & ((size > 0) | (reached >= _QUIET))


def series(f: Family, low: Floats) -> Floats:
    """f(low) + f(low + 1) + ..., until a run of terms adds nothing."""
    total, size = np.zeros(len(low)), np.zeros(len(low))
    faded = np.zeros(len(low), dtype=bool)
    rows, done = np.arange(len(low)), 0
    while rows.size and done < _MOST_TERMS:
        count = max(32, min(done // 2, _AT_ONCE // rows.size))
        terms = _values(f, rows, low[rows, None] + np.arange(done, done + count))
        overflowed = faded[rows] & ~np.isfinite(terms).all(axis=1)  # as in 9^k / k!, long after it matters
        terms[overflowed] = 0
        added = np.abs(terms).sum(axis=1)
        total[rows] += terms.sum(axis=1)
        size[rows] += added
        done += count
        faded[rows] = _has_faded(added, size[rows], done)
        rows = rows[~(faded[rows] & (done >= _LIFETIME)) & np.isfinite(added)]
    total[rows] = np.nan
    return total


def integral(f: Family, low: Floats, high: Floats, corners: Sequence[Floats] = ()) -> Floats:
    """The integral from `low` to `high`, which is no smaller and may be infinite.

    f may jump or bend at each of `corners` plus any whole number; other corners are found by bisection.
    """
    total = np.empty(len(low))
    for start in range(0, len(low), 256):
        cases = np.arange(start, min(start + 256, len(low)))
        total[cases] = _integrate(f, cases, low, high, corners)
    return total


def _integrate(
    f: Family, cases: NDArray[np.intp], low: Floats, high: Floats, corners: Sequence[Floats]
) -> Floats:
    """Work outward from `low`, in windows of 32 years and then of doubling length."""
    total, size = np.zeros(len(cases)), np.zeros(len(cases))
    faded = np.zeros(len(cases), dtype=bool)
    running, begin = np.flatnonzero(high[cases] > low[cases]), 0.0
    while running.size and begin < 1e80:
        rows, end = cases[running], begin + 32 if begin < _LIFETIME else 2 * begin
        cuts = [low[rows, None] + np.linspace(begin, end, 9)]
        cuts += [np.clip(at[rows, None], cuts[0][:, :1], cuts[0][:, -1:]) for at in corners]
        if begin < _LIFETIME:
            cuts += [
                cuts[0][:, :1] + (at[rows, None] - low[rows, None]) % 1 + np.arange(32) for at in corners
            ]
        edges = np.minimum(np.sort(np.hstack(cuts)), high[rows, None])
        value, added = _adaptive(f, rows, edges, size[running])
        overflowed = faded[running] & ~np.isfinite(value)
        value[overflowed] = added[overflowed] = 0
        total[running] += value
        size[running] += added
        faded[running] = _has_faded(added, size[running], end) & np.isinf(high[rows])
        finished = (
            (low[rows] + end >= high[rows]) | (faded[running] & (end >= _LIFETIME)) | ~np.isfinite(value)
        )
        running, begin = running[~finished], end
    total[running] = np.nan
    return total


def _adaptive(f: Family, rows: NDArray[np.intp], edges: Floats, known: Floats) -> tuple[Floats, Floats]:
    """The integrals of f and of |f| between each row's edges, halving each piece until its halves agree."""

    def gauss(owner: NDArray[np.intp], left: Floats, right: Floats) -> tuple[Floats, Floats]:
        half = (right - left) / 2
        values = _values(f, rows[owner], left[:, None] + half[:, None] * (_NODES + 1))
        return half * (values @ _WEIGHTS), half * (np.abs(values) @ _WEIGHTS)

    owner, piece = np.nonzero(np.diff(edges) > 0)
    left, right = edges[owner, piece], edges[owner, piece + 1]
    whole, magnitude = gauss(owner, left, right)
    size = np.bincount(owner, magnitude, len(rows)).astype(np.float64)
    total = np.zeros(len(rows))
    for _ in range(200):
        if not 0 < owner.size <= _MOST_PIECES:
            break
        middle = (left + right) / 2
        first, second = gauss(owner, left, middle)[0], gauss(owner, middle, right)[0]
        split = np.abs(first + second - whole) > 1e-14 * (known + size)[owner]
        total += np.bincount(owner[~split], (first + second)[~split], len(rows))
        owner = np.tile(owner[split], 2)
        left, right = np.r_[left[split], middle[split]], np.r_[middle[split], right[split]]
        whole = np.r_[first[split], second[split]]
    total[owner] = np.nan
    return total, size


def derivative(f: Family, at: Floats, order: int = 1) -> Floats:
    """The derivative from the right: that of a polynomial through ever closer points, once two agree."""
    nodes = -np.cos(np.linspace(0, np.pi, 9 + order))
    fit = np.linalg.inv(chebyshev.chebvander(nodes, len(nodes) - 1))
    weights = chebyshev.chebval(-1, chebyshev.chebder(fit, order))
    result, before = np.full(len(at), np.nan), np.full(len(at), np.nan)
    rows, refusals = np.arange(len(at)), []
    for level in range(12):
        half = 0.25 / 4**level
        try:
            values = _values(f, rows, at[rows, None] + half * (nodes + 1))
        except (
            InputError
        ) as error:  # a wide step can leave the table; if a narrow one does, the fault is real
            refusals.append(error)
            if level > 8:
                raise refusals[0] from None
            continue
        slope = (values - values[:, :1]) @ weights / half**order
        noise = 4e-15 * (np.abs(values) @ np.abs(weights)) / half**order
        agreed = np.abs(slope - before[rows]) <= 1e-11 * np.abs(slope) + noise
        agreed &= (noise < 1e-4 * (np.abs(slope) + np.abs(values[:, 0]))) | (noise == 0)
        result[rows[agreed]] = before[rows[agreed]]
        before[rows] = np.where(np.abs(slope) <= noise / 8, 0, slope)
        rows = rows[~agreed]
        if not rows.size:
            break
    return result
