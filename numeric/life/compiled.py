"""The inner loop of `polynomial`, compiled by numba. Imported only when the `fast` extra is in use.

The loop releases the interpreter lock, and the caller spreads blocks over threads. Unlike numba's own
thread pool, that is safe both after a fork and inside Dask's or joblib's threads.
"""

import numba
import numpy as np

from numeric.batches import Floats, Indices

at = np.uint64  # an unsigned index needs no test for counting from the end


def _horner(coefficients: Floats, kinds: Indices, v: Floats) -> Floats:
    values = np.empty(len(v))
    for policy in range(len(v)):
        row, v1 = coefficients[at(kinds[policy])], v[policy]
        v2 = v1 * v1
        v4 = v2 * v2
        total = 0.0
        for group in range(len(row) // 8 - 1, -1, -1):
            # Estrin's scheme: eight periods at a time, so that few steps wait for the one before.
            k = at(8 * group)
            early = (row[k] + v1 * row[k + at(1)]) + v2 * (row[k + at(2)] + v1 * row[k + at(3)])
            late = (row[k + at(4)] + v1 * row[k + at(5)]) + v2 * (row[k + at(6)] + v1 * row[k + at(7)])
            total = total * (v4 * v4) + (early + v4 * late)
        values[policy] = total
    return values


try:
    horner = numba.njit(_horner, nogil=True, fastmath={"contract"}, cache=True)
except RuntimeError:  # no folder to keep the cache in
    horner = numba.njit(_horner, nogil=True, fastmath={"contract"})
