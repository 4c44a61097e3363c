"""Written by `python -m proofs.generate makeham` from proved results. Do not edit."""

import numpy as np

from numeric import primitives
from numeric.primitives import Result, Scalars
from numeric.special import upper_gamma

__all__ = [
    "annuity_due",
    "continuous_annuity",
    "density",
    "distribution",
    "endowment",
    "force",
    "hazard",
    "premium",
    "survival",
]


def force(x: Scalars, A: Scalars, B: Scalars, c: Scalars) -> Result:
    """The force of mortality

    Compiled from the derivation `makeham.force`, and valid under its hypotheses.
    """
    return A + B * np.exp(x * np.log(c))


def hazard(x: Scalars, t: Scalars, A: Scalars, B: Scalars, c: Scalars) -> Result:
    """The force, summed over a period

    Compiled from the derivation `makeham.survival-integral`, and valid under its hypotheses.
    """
    c0 = np.log(c)
    return A * t + B * np.exp(c0 * x) * np.expm1(c0 * t) / c0


def survival(x: Scalars, t: Scalars, A: Scalars, B: Scalars, c: Scalars) -> Result:
    """The probability of surviving

    Compiled from the derivation `makeham.survival`, and valid under its hypotheses.
    """
    c0 = np.log(c)
    return np.exp(-A * t - B * np.exp(c0 * x) * np.expm1(c0 * t) / c0)


def distribution(x: Scalars, t: Scalars, A: Scalars, B: Scalars, c: Scalars) -> Result:
    """The distribution of the future lifetime

    Compiled from the derivation `makeham.distribution`, and valid under its hypotheses.
    """
    c0 = np.log(c)
    return -np.expm1(-A * t - B * np.exp(c0 * x) * np.expm1(c0 * t) / c0)


def density(x: Scalars, t: Scalars, A: Scalars, B: Scalars, c: Scalars) -> Result:
    """The density of the future lifetime

    Compiled from the derivation `makeham.density`, and valid under its hypotheses.
    """
    c0 = np.log(c)
    return (A + B * np.exp(c0 * (t + x))) * np.exp(-A * t - B * np.exp(c0 * x) * np.expm1(c0 * t) / c0)


def annuity_due(x: Scalars, n: Scalars, i: Scalars, A: Scalars, B: Scalars, c: Scalars) -> Result:
    """The temporary life annuity-due

    Compiled from the derivation `makeham.annuity-due`, and valid under its hypotheses.
    """

    def term0(k: Scalars) -> Result:
        c1 = np.log(c)
        return np.exp(-k * np.log1p(i)) * np.exp(-A * k - B * np.exp(c1 * x) * np.expm1(c1 * k) / c1)

    return primitives.total(term0, 0, n - 1)


def endowment(x: Scalars, n: Scalars, i: Scalars, A: Scalars, B: Scalars, c: Scalars) -> Result:
    """The endowment insurance

    Compiled from the derivation `makeham.endowment`, and valid under its hypotheses.
    """

    def term0(k: Scalars) -> Result:
        c1 = np.log(c)
        c2 = B / c1
        return (
            -np.exp((-k - 1) * np.log1p(i))
            * np.exp(-A * k - c2 * np.exp(c1 * x) * np.expm1(c1 * k))
            * np.expm1(-A - c2 * (c - 1) * np.exp(c1 * (k + x)))
        )

    c3 = np.log(c)
    return np.exp(-n * np.log1p(i)) * np.exp(
        -A * n - B * np.exp(c3 * x) * np.expm1(c3 * n) / c3
    ) + primitives.total(term0, 0, n - 1)


def premium(x: Scalars, n: Scalars, i: Scalars, A: Scalars, B: Scalars, c: Scalars) -> Result:
    """The endowment's yearly premium

    Compiled from the derivation `makeham.premium`, and valid under its hypotheses.
    """

    def term0(k: Scalars) -> Result:
        c1 = np.log(c)
        return np.exp(-k * np.log1p(i)) * np.exp(-A * k - B * np.exp(c1 * x) * np.expm1(c1 * k) / c1)

    return -i / (i + 1) + 1 / primitives.total(term0, 0, n - 1)


def continuous_annuity(x: Scalars, i: Scalars, A: Scalars, B: Scalars, c: Scalars) -> Result:
    """The continuous whole-life annuity

    Compiled from the derivation `makeham.continuous-annuity`, and valid under its hypotheses.
    """
    c0 = np.log(c)
    c1 = 1 / c0
    c2 = B * c1 * np.exp(c0 * x)
    c3 = c1 * (A + np.log1p(i))
    return c1 * np.exp(c2) * np.exp(c3 * np.log(c2)) * upper_gamma(-c3, c2)
