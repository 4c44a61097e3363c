"""Written by `python -m proofs.generate interest` from proved results. Do not edit."""

import numpy as np

from numeric.primitives import Result, Scalars

__all__ = [
    "annuity_continuous",
    "annuity_due",
    "annuity_immediate",
    "discount_factor",
    "discount_rate",
    "nominal_discount",
    "nominal_rate",
    "yearly_discount",
]


def yearly_discount(i: Scalars) -> Result:
    """The discount factor

    Compiled from the derivation `interest.discount-factor`, and valid under its hypotheses.
    """
    return 1 / (i + 1)


def discount_rate(i: Scalars) -> Result:
    """The rate of discount is a year's interest, discounted

    Compiled from the derivation `interest.discount-rate`, and valid under its hypotheses.
    """
    return i / (i + 1)


def discount_factor(i: Scalars, t: Scalars) -> Result:
    """Discounting at the force of interest

    Compiled from the derivation `interest.discounting`, and valid under its hypotheses.
    """
    return np.exp(-t * np.log1p(i))


def nominal_rate(i: Scalars, m: Scalars) -> Result:
    """A nominal rate, compounded $m$ times, earns the effective rate

    Compiled from the derivation `interest.nominal-rate`, and valid under its hypotheses.
    """
    return m * np.expm1(np.log1p(i) / m)


def nominal_discount(i: Scalars, m: Scalars) -> Result:
    """A nominal rate of discount, applied $m$ times, discounts for a year

    Compiled from the derivation `interest.nominal-discount`, and valid under its hypotheses.
    """
    return -m * np.expm1(-np.log1p(i) / m)


def annuity_due(n: Scalars, i: Scalars, m: Scalars) -> Result:
    """Annuities paid $m$ times a year

    Compiled from the derivation `interest.m-thly`, and valid under its hypotheses.
    """
    c0 = 1 / m
    c1 = np.log1p(i)
    return c0 * np.expm1(-c1 * n) / np.expm1(-c0 * c1)


def annuity_immediate(n: Scalars, i: Scalars, m: Scalars) -> Result:
    """Annuities paid $m$ times a year

    Compiled from the derivation `interest.m-thly`, and valid under its hypotheses.
    """
    c0 = 1 / m
    c1 = np.log1p(i)
    return -c0 * np.expm1(-c1 * n) / np.expm1(c0 * c1)


def annuity_continuous(t: Scalars, i: Scalars) -> Result:
    """The continuous annuity

    Compiled from the derivation `interest.continuous`, and valid under its hypotheses.
    """
    c0 = np.log1p(i)
    return -np.expm1(-c0 * t) / c0
