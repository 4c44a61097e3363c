"""The two estimators with a closed form, and the checks that every estimator makes on a series."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from numeric.cir.model import Model
from numeric.errors import InputError
from numeric.generated import cir as proved

__all__ = ["checked_series", "clse", "no_reversion", "ols"]

# Three steps leave one degree of freedom for sigma, after kappa and theta.
_FEWEST_RATES = 4
# A line's slope is known to about this, so a slope nearer 1 is a straight trend.
_ROUNDING = 1e-10


def checked_series(rates: ArrayLike, dt: float) -> np.ndarray:
    """The rates as an array that a CIR model could have produced."""
    try:
        series = np.asarray(rates, dtype=float)
    except (TypeError, ValueError):
        raise InputError("the rates must be numbers") from None
    if not 0 < dt < math.inf:
        raise InputError(f"dt is {dt:g}; the time between rates must be positive")
    if series.ndim != 1:
        raise InputError(f"the rates must be one series, not an array of shape {series.shape}")
    if series.size < _FEWEST_RATES:
        raise InputError(f"too few points: a fit needs at least {_FEWEST_RATES} rates, and has {series.size}")
    usable = np.isfinite(series) & (series > 0)
    if not usable.all():
        position = int(np.argmin(usable))
        raise InputError(f"rate {position + 1} is {series[position]:g}; the CIR model needs positive rates")
    if series[:-1].std() <= 1e-6 * series.mean():
        raise InputError("the rates are constant before the last one, so mean reversion cannot be estimated")
    return series


def no_reversion(evidence: str) -> InputError:
    return InputError(f"the series shows no mean reversion ({evidence}), so the CIR model does not fit it")


def _require_positive_level(theta: float) -> None:
    if theta <= 0:
        raise no_reversion(f"it heads for a level of {theta:.4g}, which is not positive")


def clse(rates: ArrayLike, dt: float) -> Model:
    """Conditional least squares on rates `dt` years apart, oldest first (Harmerita 2018, 4.23-4.27)."""
    series = checked_series(rates, dt)
    before, after = series[:-1], series[1:]
    # The slope is the same about any origin, and the sums cancel least about the mean.
    centre = before.mean()
    x, y = before - centre, after - centre
    slope = proved.clse_slope(x.size, x.sum(), y.sum(), x @ x, x @ y)
    intercept = proved.clse_intercept(x.size, x.sum(), y.sum(), slope)
    if slope >= 1 - _ROUNDING:
        raise no_reversion(f"the slope of each rate on the last is {slope:.4f}, not below 1")
    if slope <= 0:
        raise InputError(
            f"the slope of each rate on the last is {slope:.4f}; mean reversion in the CIR model gives one"
            " between 0 and 1, so observe the rates more often"
        )
    kappa, offset = proved.clse_parameters(intercept, slope, dt)
    theta = centre + offset
    _require_positive_level(theta)
    errors = after - proved.mean(before, dt, kappa, theta)
    scaled_squares = np.sum(errors**2 / proved.variance(before, dt, kappa, theta, 1.0))
    return Model(kappa, theta, math.sqrt(proved.clse_variance(errors.size, scaled_squares)))


def ols(rates: ArrayLike, dt: float) -> Model:
    """Least squares on the Euler scheme (Toding Bua' 2022, 2.68-2.70). It needs kappa dt to be small."""
    series = checked_series(rates, dt)
    before, after = series[:-1], series[1:]
    sums = before.sum(), after.sum(), (1 / before).sum(), (after / before).sum()
    with np.errstate(divide="ignore", invalid="ignore"):
        kappa, theta = proved.ols_parameters(float(before.size), *sums, dt)
    if not kappa * dt > _ROUNDING:
        raise no_reversion(f"kappa comes out as {round(kappa, 8) + 0:.4g}")
    _require_positive_level(theta)
    errors = proved.ols_residual(before, after, dt, kappa, theta)
    return Model(kappa, theta, math.sqrt(errors @ errors / (errors.size - 2) / dt))
