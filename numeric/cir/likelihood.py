"""Maximum likelihood with the exact transition law, a scaled noncentral chi-squared."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import ArrayLike

from numeric.cir.least_squares import checked_series, clse, no_reversion, ols
from numeric.cir.model import Model
from numeric.errors import InputError

__all__ = ["Likelihood", "log_likelihood", "mle"]


@dataclass(frozen=True)
class Likelihood:
    """The most likely model, and the standard errors of kappa, theta and sigma (observed information)."""

    model: Model
    standard_errors: tuple[float, float, float]
    log_likelihood: float


def _log_scaled_bessel(order: float, x: np.ndarray) -> np.ndarray:
    """log(I_order(x)) - x, also where SciPy's `ive` underflows or gives up."""
    from scipy.special import ive

    # Debye's expansion (DLMF 10.41.3), arranged to hold at any order once order or x is large.
    radius = np.hypot(order, x)
    p2 = (order / radius) ** 2
    series = (3 - 5 * p2) / (24 * radius) + (81 - 462 * p2 + 385 * p2**2) / (1152 * radius**2)
    result = order**2 / (radius + x) - order * np.arcsinh(order / x) - np.log(2 * np.pi * radius) / 2
    result += np.log1p(series)
    small = np.flatnonzero(radius < 2000)
    exact = ive(order, x[small])
    result[small[exact > 1e-290]] = np.log(exact[exact > 1e-290])
    return result


def _log_likelihood(series: np.ndarray, dt: float, kappa: float, theta: float, sigma: float) -> float:
    scale = 2 * kappa / (sigma**2 * -np.expm1(-kappa * dt))
    order = 2 * kappa * theta / sigma**2 - 1
    start, end = np.sqrt(scale * series[:-1] * np.exp(-kappa * dt)), np.sqrt(scale * series[1:])
    terms = order * np.log(end / start) - (end - start) ** 2 + _log_scaled_bessel(order, 2 * start * end)
    return float(terms.sum() + terms.size * np.log(scale))


def log_likelihood(rates: ArrayLike, dt: float, model: Model) -> float:
    """The log density of the series, given its first rate."""
    if min(astuple(model)) == 0:
        raise InputError("the likelihood needs kappa, theta and sigma all positive")
    return _log_likelihood(checked_series(rates, dt), dt, *astuple(model))


def _starting_point(series: np.ndarray, dt: float) -> np.ndarray:
    for estimator in (ols, clse):
        try:
            model = estimator(series, dt)
        except InputError:
            continue
        if model.sigma * math.sqrt(dt) < 1e-6 * math.sqrt(model.theta):
            raise InputError(
                "the rates lie on a smooth curve with no noise, so the likelihood has no maximum"
            )
        return np.log(astuple(model))
    volatility = math.sqrt(np.mean(np.diff(series) ** 2 / series[:-1]) / dt)
    return np.log([1 / (series.size * dt), series.mean(), volatility])


def _curvature(function: Callable[[np.ndarray], float], point: np.ndarray) -> np.ndarray:
    """The matrix of second derivatives, by central differences."""
    step = 2e-3
    axes = step * np.eye(point.size)

    def second(a: np.ndarray, b: np.ndarray) -> float:
        return (
            function(point + a + b)
            - function(point + a - b)
            - function(point - a + b)
            + function(point - a - b)
        )

    return np.array([[second(a, b) for a in axes] for b in axes]) / (4 * step**2)


def mle(rates: ArrayLike, dt: float) -> Likelihood:
    """Exact maximum likelihood, on short rates `dt` years apart, oldest first."""
    from scipy.optimize import minimize

    series = checked_series(rates, dt)

    def cost(logs: np.ndarray) -> float:
        with np.errstate(all="ignore"):
            value = _log_likelihood(series, dt, *np.exp(logs))
        return -value if math.isfinite(value) else math.inf

    start = _starting_point(series, dt)
    simplex = start + np.vstack([np.zeros(3), 0.1 * np.eye(3)])
    options = {"xatol": 1e-7, "fatol": 1e-9 * series.size, "maxfev": 3000, "initial_simplex": simplex}
    best = minimize(cost, start, method="Nelder-Mead", options=options)
    kappa, theta, sigma = np.exp(best.x)
    if kappa * dt * series.size < 1e-4 or theta < 1e-4 * series.min():
        raise no_reversion("the likelihood is greatest as kappa or theta goes to 0")
    if kappa * dt > 10:
        raise InputError("each rate is unrelated to the last, so the speed of mean reversion has no estimate")
    information = _curvature(cost, best.x)
    if not (best.success and np.isfinite(information).all() and np.linalg.eigvalsh(information).min() > 0):
        raise no_reversion("the likelihood has no clear maximum")
    errors = np.exp(best.x) * np.sqrt(np.diag(np.linalg.inv(information)))
    return Likelihood(Model(kappa, theta, sigma), tuple(errors.tolist()), -float(best.fun))
