"""The upper incomplete gamma function of any real order. SciPy's gives NaN for a negative one."""

import math
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.batches import Floats

__all__ = ["upper_gamma"]

_SERIES_BELOW = 2.0  # the series loses about exp(2z) to cancellation; the fraction is slow below this
_SERIES_TERMS = 24
_LOWEST_SERIES_ORDER = -20.0


def upper_gamma(s: ArrayLike, z: ArrayLike) -> Floats:
    """The integral of u^(s-1) e^(-u) from z > 0 to infinity, to about 13 digits.

    >>> round(float(upper_gamma(-0.5, 0.3)), 6)
    1.150367
    """
    order, start = np.asarray(s, dtype=np.float64), np.asarray(z, dtype=np.float64)
    shape = np.broadcast_shapes(order.shape, start.shape)
    start = np.broadcast_to(start, shape).ravel()
    order = order.reshape(()) if order.size == 1 else np.broadcast_to(order, shape).ravel()
    result = np.full(start.shape, np.nan)
    positive = np.broadcast_to(order > 0.5, start.shape)
    near = ~positive & (start < _SERIES_BELOW) & (order > _LOWEST_SERIES_ORDER)
    far = (order <= 0.5) & ~near & (start > 0)
    with np.errstate(all="ignore"):
        for method, chosen in ((_regularised, positive), (_series, near), (_continued_fraction, far)):
            if chosen.any():
                result[chosen] = method(order[chosen] if order.ndim else order, start[chosen])
    return result.reshape(shape)


def _regularised(s: Floats, z: Floats) -> Floats:
    from scipy import special

    return special.gammaincc(s, z) * special.gamma(s)


def _continued_fraction(s: Floats, z: Floats) -> Floats:
    """Legendre's fraction, summed from its far end."""
    shifted = z + 1 - s
    tail = np.zeros_like(z)
    for k in range(12 + int(100 / max(z.min(), _SERIES_BELOW)), 0, -1):
        tail = k * (k - s) / (shifted + 2 * k - tail)
    return np.where(np.isinf(z), 0.0, np.exp(s * np.log(z) - z) / (shifted - tail))


def _series(s: Floats, z: Floats) -> Floats:
    """Gamma(s) less the lower function's series, with the nearest pole of each cancelled exactly."""
    pole = np.rint(-s).astype(np.intp)
    gap = s + pole
    total = np.zeros_like(z)
    for k in range(_SERIES_TERMS, -1, -1):
        total *= z
        total += np.where(pole == k, 0.0, (-1) ** k / math.factorial(k) / (s + k))
    log_z = np.log(z)
    residue = np.array([(-1) ** k / math.factorial(k) for k in range(int(pole.max()) + 1)])[pole]
    at_pole = _growth(_log_gamma_slope(gap, pole), gap) - _growth(log_z, gap)
    return residue * at_pole - np.exp(s * log_z) * total


def _growth(rate: Floats, gap: Floats) -> Floats:
    """(exp(rate gap) - 1) / gap, and its limit at a gap of 0."""
    return np.where(gap == 0, rate, np.expm1(rate * gap) / gap)


def _log_gamma_slope(gap: Floats, pole: NDArray[np.intp]) -> Floats:
    """log(Gamma(1 + gap) / ((1 - gap)(1 - gap/2)...(1 - gap/pole))) / gap, accurate near a gap of 0."""
    slope = np.asarray(np.polynomial.polynomial.polyval(gap, _log_gamma_coefficients()), np.float64)
    for j in range(1, int(pole.max()) + 1):
        slope = slope + np.where(pole >= j, np.where(gap == 0, 1 / j, -np.log1p(-gap / j) / gap), 0.0)
    return slope


@cache
def _log_gamma_coefficients() -> Floats:
    """Taylor coefficients of log Gamma(1 + x) / x, enough for |x| <= 1/2."""
    from scipy import special

    k = np.arange(2, 54)
    return np.array([-np.euler_gamma, *((-1.0) ** k * special.zeta(k) / k)])
