"""The Kalman filter's parts from first principles: numerical derivatives and Gaussian conditioning."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["condition", "jacobian", "step"]


def step(state: ArrayLike, dt: float) -> np.ndarray:
    """Where the state (kappa, theta, sigma, r) is expected to be after `dt`."""
    kappa, theta, sigma, rate = np.asarray(state)
    return np.array([kappa, theta, sigma, theta + (rate - theta) / np.exp(kappa * dt)])


def jacobian(state: ArrayLike, dt: float) -> np.ndarray:
    """The derivatives of `step`, by a complex step, which subtracts nothing and so loses no digits."""
    nudge, point = 1e-30, np.asarray(state)
    return np.column_stack([step(point + 1j * nudge * axis, dt).imag / nudge for axis in np.eye(4)])


def condition(covariance: np.ndarray, row: np.ndarray, noise: float) -> tuple[np.ndarray, np.ndarray]:
    """The gain and the new covariance after observing `row @ state`, by adding precisions."""
    updated = np.linalg.inv(np.linalg.inv(covariance) + np.outer(row, row) / noise)
    return updated @ row / noise, updated
