"""Written by `python -m proofs.generate cir` from proved results. Do not edit."""

import numpy as np

from numeric.primitives import Result, Scalars

__all__ = [
    "bond_exponent",
    "bond_price",
    "clse_intercept",
    "clse_parameters",
    "clse_slope",
    "clse_variance",
    "mean",
    "ols_parameters",
    "ols_residual",
    "stationary_variance",
    "variance",
]


def mean(r0: Scalars, time: Scalars, kappa: Scalars, theta: Scalars) -> Result:
    """The conditional mean

    Compiled from the derivation `cir.mean`, and valid under its hypotheses.

    time: t
    """
    c0 = -kappa * time
    return r0 * np.exp(c0) - theta * np.expm1(c0)


def variance(r0: Scalars, time: Scalars, kappa: Scalars, theta: Scalars, sigma: Scalars) -> Result:
    """The conditional variance

    Compiled from the derivation `cir.variance`, and valid under its hypotheses.

    time: t
    """
    c0 = -kappa * time
    c1 = np.expm1(c0)
    return -c1 * sigma**2 * (-1 / 2 * c1 * theta + r0 * np.exp(c0)) / kappa


def stationary_variance(kappa: Scalars, theta: Scalars, sigma: Scalars) -> Result:
    """The stationary variance

    Compiled from the derivation `cir.stationary-variance`, and valid under its hypotheses.
    """
    return (1 / 2) * sigma**2 * theta / kappa


def clse_slope(n: Scalars, before: Scalars, after: Scalars, squares: Scalars, products: Scalars) -> Result:
    """Conditional least squares: the line

    Compiled from the derivation `cir.clse-line`, and valid under its hypotheses.

    before: Sum(r(k - 1), (k, 1, n)); after: Sum(r(k), (k, 1, n)); squares: Sum(r(k - 1)**2, (k, 1,
    n)); products: Sum(r(k)*r(k - 1), (k, 1, n))
    """
    return (-after * before + n * products) / (-(before**2) + n * squares)


def clse_intercept(n: Scalars, before: Scalars, after: Scalars, slope: Scalars) -> Result:
    """Conditional least squares: the line

    Compiled from the derivation `cir.clse-line`, and valid under its hypotheses.

    before: Sum(r(k - 1), (k, 1, n)); after: Sum(r(k), (k, 1, n)); slope: gamma_1_hat
    """
    return (after - before * slope) / n


def clse_parameters(intercept: Scalars, slope: Scalars, dt: Scalars) -> tuple[Result, Result]:
    """Conditional least squares: the parameters

    Compiled from the derivation `cir.clse-parameters`, and valid under its hypotheses.

    intercept: gamma_0_hat; slope: gamma_1_hat; dt: Delta_t
    """
    return -np.log(slope) / dt, intercept / (1 - slope)


def clse_variance(n: Scalars, scaled_squares: Scalars) -> Result:
    """Conditional least squares: the volatility

    Compiled from the derivation `cir.clse-volatility`, and valid under its hypotheses.

    scaled_squares: Sum(q(k), (k, 1, n))
    """
    return scaled_squares / n


def ols_parameters(
    n: Scalars, before: Scalars, after: Scalars, inverses: Scalars, ratios: Scalars, dt: Scalars
) -> tuple[Result, Result]:
    """Least squares on the Euler scheme

    Compiled from the derivation `cir.ols-parameters`, and valid under its hypotheses.

    before: R1(); after: R2(); inverses: R3(); ratios: R4(); dt: Delta_t
    """
    c0 = before * inverses
    c1 = n**2
    c2 = after * inverses - c0 + c1 - n * ratios
    return c2 / (dt * (-c0 + c1)), (after * n - before * ratios) / c2


def ols_residual(before: Scalars, after: Scalars, dt: Scalars, kappa: Scalars, theta: Scalars) -> Result:
    """The residual of the Euler scheme

    Compiled from the derivation `cir.ols-residual`, and valid under its hypotheses.

    before: r(k - 1); after: r(k); dt: Delta_t
    """
    c0 = np.sqrt(before)
    c1 = dt * kappa
    c2 = 1 / c0
    return c0 * c1 - c1 * c2 * theta + c2 * (after - before)


def bond_price(r0: Scalars, maturity: Scalars, kappa: Scalars, theta: Scalars, sigma: Scalars) -> Result:
    """The bond price

    Compiled from the derivation `cir.bond-price`, and valid under its hypotheses.

    maturity: t
    """
    c0 = sigma**2
    c1 = np.sqrt(2 * c0 + kappa**2)
    c2 = 1 / (c1 + kappa)
    c3 = 1 / c1
    c4 = np.expm1(-c1 * maturity)
    c5 = c0 * c2 * c3 * c4
    return np.exp(c3 * c4 * r0 / (c5 + 1) - 2 * kappa * theta * (c2 * maturity + np.log1p(c5) / c0))


def bond_exponent(r0: Scalars, maturity: Scalars, kappa: Scalars, theta: Scalars, sigma: Scalars) -> Result:
    """The bond price

    Compiled from the derivation `cir.bond-price`, and valid under its hypotheses.

    maturity: t
    """
    c0 = sigma**2
    c1 = np.sqrt(2 * c0 + kappa**2)
    c2 = 1 / (c1 + kappa)
    c3 = np.expm1(-c1 * maturity) / c1
    c4 = c0 * c2 * c3
    return -c3 * r0 / (c4 + 1) + 2 * kappa * theta * (c2 * maturity + np.log1p(c4) / c0)
