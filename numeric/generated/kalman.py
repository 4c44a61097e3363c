"""Written by `python -m proofs.generate kalman` from proved results. Do not edit."""

import numpy as np

from numeric.primitives import Result, Scalars

__all__ = ["covariance", "gain", "jacobian"]


def jacobian(
    rate: Scalars, dt: Scalars, kappa: Scalars, theta: Scalars
) -> tuple[Result, Result, Result, Result]:
    """The derivatives of the conditional mean

    Compiled from the derivation `kalman.measurement-jacobian`, and valid under its hypotheses.

    rate: r; dt: Delta_t
    """
    c0 = -dt * kappa
    c1 = np.exp(c0)
    return c1 * dt * (-rate + theta), -np.expm1(c0), 0, c1


def gain(cross: Scalars, predicted: Scalars, noise: Scalars) -> Result:
    """The Kalman gain, and the covariance that it leaves

    Compiled from the derivation `kalman.covariance`, and valid under its hypotheses.

    cross: Dot(u, Apply(P, H)); predicted: Dot(H, Apply(P, H)); noise: R
    """
    return cross / (noise + predicted)


def covariance(
    prior: Scalars, cross: Scalars, other_cross: Scalars, predicted: Scalars, noise: Scalars
) -> Result:
    """The Kalman gain, and the covariance that it leaves

    Compiled from the derivation `kalman.covariance`, and valid under its hypotheses.

    prior: Dot(u, Apply(P, w)); cross: Dot(u, Apply(P, H)); other_cross: Dot(w, Apply(P, H));
    predicted: Dot(H, Apply(P, H)); noise: R
    """
    return -cross * other_cross / (noise + predicted) + prior
