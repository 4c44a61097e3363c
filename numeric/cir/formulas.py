"""The closed forms of the CIR model and of its filter."""

from typing import Any

import numpy as np


def mean(r0: Any, time: Any, kappa: Any, theta: Any) -> Any:
    return r0 * np.exp(-kappa * time) - theta * np.expm1(-kappa * time)


def variance(r0: Any, time: Any, kappa: Any, theta: Any, sigma: Any) -> Any:
    lost = -np.expm1(-kappa * time)
    return sigma**2 * lost / kappa * (r0 * np.exp(-kappa * time) + theta * lost / 2)


def stationary_variance(kappa: Any, theta: Any, sigma: Any) -> Any:
    return sigma**2 * theta / (2 * kappa)


def bond_exponent(r0: Any, maturity: Any, kappa: Any, theta: Any, sigma: Any) -> Any:
    h = np.sqrt(kappa**2 + 2 * sigma**2)
    g = -np.expm1(-h * maturity) / h
    z = sigma**2 * g / (h + kappa)
    return 2 * kappa * theta * (maturity / (h + kappa) + np.log1p(-z) / sigma**2) + r0 * g / (1 - z)


def bond_price(r0: Any, maturity: Any, kappa: Any, theta: Any, sigma: Any) -> Any:
    return np.exp(-bond_exponent(r0, maturity, kappa, theta, sigma))


def clse_line(n: Any, before: Any, after: Any, squares: Any, products: Any) -> Any:
    slope = (n * products - before * after) / (n * squares - before**2)
    return (after - slope * before) / n, slope


def clse_parameters(intercept: Any, slope: Any, dt: Any) -> Any:
    return -np.log(slope) / dt, intercept / (1 - slope)


def ols_parameters(n: Any, before: Any, after: Any, inverses: Any, ratios: Any, dt: Any) -> Any:
    top = n**2 + after * inverses - before * inverses - n * ratios
    return top / ((n**2 - before * inverses) * dt), (n * after - ratios * before) / top


def jacobian(rate: Any, dt: Any, kappa: Any, theta: Any) -> Any:
    decay = np.exp(-kappa * dt)
    return (theta - rate) * dt * decay, 1 - decay, 0, decay


def gain(cross: Any, predicted: Any, noise: Any) -> Any:
    return cross / (predicted + noise)


def covariance(prior: Any, cross: Any, other_cross: Any, predicted: Any, noise: Any) -> Any:
    return prior - cross * other_cross / (predicted + noise)
