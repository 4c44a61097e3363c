"""The inner loop of `polynomial`, compiled by numba. Imported only when the `fast` extra is in use.

The loop releases the interpreter lock, and the caller spreads blocks over threads. Unlike numba's own
thread pool, that is safe both after a fork and inside Dask's or joblib's threads.
"""

import numba
import numpy as np

from numeric.batches import Floats, Indices


def _horner(coefficients: Floats, kinds: Indices, v: Floats) -> Floats:
    values = np.empty(len(v))
    for policy in range(len(v)):
        row, factor = coefficients[kinds[policy]], v[policy]
        square = factor * factor
        fourth = square * square
        a = b = c = d = 0.0  # four chains in the fourth power, so that no step waits for the one before
        for group in range(len(row) // 4 - 1, -1, -1):
            k = np.uint64(4 * group)
            a = a * fourth + row[k]
            b = b * fourth + row[k + np.uint64(1)]
            c = c * fourth + row[k + np.uint64(2)]
            d = d * fourth + row[k + np.uint64(3)]
        values[policy] = (a + b * factor) + (c + d * factor) * square
    return values


try:
    horner = numba.njit(_horner, nogil=True, fastmath={"contract"}, cache=True)
except RuntimeError:  # no folder to keep the cache in
    horner = numba.njit(_horner, nogil=True, fastmath={"contract"})
