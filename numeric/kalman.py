"""The extended Kalman filter of Harmerita (2018) on the state (kappa, theta, sigma, r).

The filter cannot learn sigma: it sees only the conditional mean, in which sigma does not appear.
Sigma leaves as it came in.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np
from numpy.typing import ArrayLike

from numeric.cir.least_squares import checked_series, clse
from numeric.cir.model import Model, checked
from numeric.errors import InputError
from numeric.generated import kalman as proved
from numeric.generated.cir import mean

__all__ = ["INITIAL_VARIANCES", "MEASUREMENT_NOISE", "PROCESS_NOISE", "Filtered", "constant_noise", "ekf"]

INITIAL_VARIANCES = (1e-2, 1e-4, 1e-4, 1e-4)
PROCESS_NOISE = (1e-3, 1e-6, 1e-6, 1e-6)
MEASUREMENT_NOISE = 1e-6


@dataclass(frozen=True)
class Filtered:
    """The state after each observation, a row each, and the root mean square errors against the observations.

    `rmse` is of the filtered rates, which have seen the observation; `forecast_rmse` is one step ahead.
    """

    states: np.ndarray
    covariance: np.ndarray
    rmse: float
    forecast_rmse: float

    @property
    def rates(self) -> np.ndarray:
        return self.states[:, 3]

    @property
    def model(self) -> Model:
        """The parameters after the last observation."""
        kappa, theta, sigma, _ = self.states[-1]
        if kappa <= 0 or theta <= 0:
            raise InputError(
                f"the filter ends with no mean reversion, at kappa = {kappa:.4g} and theta = {theta:.4g};"
                " less process noise would keep them steadier"
            )
        return Model(kappa, theta, sigma)


def _diagonal(name: str, variances: Sequence[float]) -> np.ndarray:
    diagonal = checked(name, variances)
    if diagonal.shape != (4,):
        raise InputError(f"{name} needs four variances: of kappa, theta, sigma and the rate")
    return np.diag(diagonal)


def constant_noise(start: Model, dt: float) -> tuple[tuple[float, float, float, float], float]:
    """The `q` and `r` under which kappa and theta are constants and the rates are observed exactly."""
    step = start.variance(start.theta, dt)
    return (0, 0, 0, step), max(1e-6 * step, 1e-30)


def ekf(
    rates: ArrayLike,
    dt: float,
    start: Model | None = None,
    p0: Sequence[float] = INITIAL_VARIANCES,
    q: Sequence[float] = PROCESS_NOISE,
    r: float = MEASUREMENT_NOISE,
    measurement: str = "rate",
) -> Filtered:
    """Filter short rates `dt` years apart, oldest first, from `start` (by default the CLSE fit).

    `p0` and `q` are the diagonals of the initial covariance and of the process noise a step, and `r` is
    the variance of a measurement. The defaults are the thesis's, and let the parameters drift.
    An observation measures the state's "rate" or, as in the thesis's 4.31, its conditional "mean" a step
    later. With the latter, kappa drifts far upward on a long series.
    """
    series = checked_series(rates, dt)
    covariance, process_noise = _diagonal("P0", p0), _diagonal("Q", q)
    if checked("R", r) == 0:
        raise InputError("R is 0; the variance of a measurement must be positive")
    if measurement not in ("rate", "mean"):
        raise InputError(f"measurement is {measurement!r}; choose rate or mean")

    def ahead(state: np.ndarray) -> tuple[float, np.ndarray]:
        kappa, theta, _, rate = state
        return mean(rate, dt, kappa, theta), np.array(proved.jacobian(rate, dt, kappa, theta))

    state = np.array([*astuple(start or clse(series, dt)), series[0]])
    states = np.tile(state, (series.size, 1))
    surprises = np.zeros(series.size - 1)
    transition, rate_only = np.eye(4), np.eye(4)[3]
    with np.errstate(all="ignore"):
        for step, observed in enumerate(series[1:]):
            state[3], transition[3] = ahead(state)
            covariance = transition @ covariance @ transition.T + process_noise
            # Rounding leaves it a little lopsided, and that would grow.
            covariance = (covariance + covariance.T) / 2

            expected, row = (state[3], rate_only) if measurement == "rate" else ahead(state)
            cross = covariance @ row
            predicted = row @ cross
            surprises[step] = observed - expected
            state += proved.gain(cross, predicted, r) * surprises[step]
            covariance = proved.covariance(covariance, cross[:, None], cross, predicted, r)
            states[step + 1] = state
        errors = np.sqrt([np.mean((states[1:, 3] - series[1:]) ** 2), np.mean(surprises**2)])
    if not (np.isfinite(errors).all() and np.isfinite(covariance).all()):
        raise InputError("the filter diverges on this series; lower the variances in P0 and Q")
    return Filtered(states, covariance, *errors.tolist())
