"""The CIR model from first principles: differential equations integrated, regressions solved."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

__all__ = ["bond_price", "clse", "moments", "ols", "riccati"]


def moments(r0: float, time: float, kappa: float, theta: float, sigma: float) -> tuple[float, float]:
    """The mean and variance of the rate after `time`, by integrating their rates of change."""

    def slope(_: float, state: np.ndarray) -> list[float]:
        mean, variance = state
        return [kappa * (theta - mean), sigma**2 * mean - 2 * kappa * variance]

    mean, variance = solve_ivp(slope, (0, time), [r0, 0], method="DOP853", rtol=1e-13, atol=1e-20).y[:, -1]
    return float(mean), float(variance)


def riccati(maturity: float, kappa: float, theta: float, sigma: float) -> tuple[float, float]:
    """The level and the slope in the bond price exp(-level - slope * r), from the Riccati equations."""

    def change(_: float, state: np.ndarray) -> list[float]:
        slope = state[1]
        return [kappa * theta * slope, 1 - kappa * slope - (sigma * slope) ** 2 / 2]

    level, slope = solve_ivp(change, (0, maturity), [0, 0], method="DOP853", rtol=1e-13, atol=1e-16).y[:, -1]
    return float(level), float(slope)


def bond_price(r0: float, maturity: float, kappa: float, theta: float, sigma: float) -> float:
    level, slope = riccati(maturity, kappa, theta, sigma)
    return math.exp(-level - slope * r0)


def clse(rates: ArrayLike, dt: float) -> tuple[float, float, float]:
    """Kappa, theta and sigma from a regression of each rate on the one before."""
    series = np.asarray(rates, dtype=float)
    design = np.column_stack([np.ones(series.size - 1), series[:-1]])
    intercept, slope = np.linalg.lstsq(design, series[1:], rcond=None)[0]
    kappa, theta = -math.log(slope) / dt, intercept / (1 - slope)
    # The variance of a step is affine in the starting rate, so two solutions give them all.
    at_zero, at_one = (moments(start, dt, kappa, theta, 1)[1] for start in (0, 1))
    errors = series[1:] - design @ [intercept, slope]
    return kappa, theta, math.sqrt(np.mean(errors**2 / (at_zero + (at_one - at_zero) * series[:-1])))


def ols(rates: ArrayLike, dt: float) -> tuple[float, float, float]:
    """Kappa, theta and sigma from a regression on the Euler scheme, scaled to equal variances."""
    series = np.asarray(rates, dtype=float)
    root = np.sqrt(series[:-1])
    design, steps = np.column_stack([dt / root, -dt * root]), np.diff(series) / root
    drift, kappa = np.linalg.lstsq(design, steps, rcond=None)[0]
    errors = steps - design @ [drift, kappa]
    return kappa, drift / kappa, math.sqrt(errors @ errors / (errors.size - 2) / dt)
