"""Written by `python -m proofs.generate funding` from proved results. Do not edit."""

import numpy as np

from numeric.primitives import Result, Scalars

__all__ = [
    "contribution_variance",
    "deferred_share",
    "loss_limit",
    "member_liability",
    "next_loss",
    "next_unfunded",
    "next_variance",
    "normal_cost",
    "spread_years",
    "steadiest_share",
    "supplement",
    "unfunded_after",
    "unfunded_limit",
    "variance_limit",
]


def normal_cost(pension: Scalars, endowment: Scalars, annuity: Scalars, paying: Scalars) -> Result:
    """The entry-age-normal cost

    Compiled from the derivation `funding.normal-cost`, and valid under its hypotheses.

    pension: B_r; endowment: PureEndowment(y, r - y, 1, i_L); annuity: LifeAnnuity(r, oo, 0, 1, 0,
    0, 0, 1, i_L); paying: LifeAnnuity(y, r - y, 0, 1, 0, 0, 0, 1, i_L)
    """
    return annuity * endowment * pension / paying


def member_liability(
    pension: Scalars, endowment: Scalars, annuity: Scalars, cost: Scalars, paying: Scalars
) -> Result:
    """One member's liability

    Compiled from the derivation `funding.member-liability`, and valid under its hypotheses.

    pension: B_r; endowment: PureEndowment(x, r - x, 1, i_L); annuity: LifeAnnuity(r, oo, 0, 1, 0,
    0, 0, 1, i_L); cost: c; paying: LifeAnnuity(x, r - x, 0, 1, 0, 0, 0, 1, i_L)
    """
    return annuity * endowment * pension - cost * paying


def next_loss(unfunded: Scalars, actual: Scalars, liability: Scalars, assumed: Scalars, K: Scalars) -> Result:
    """One year under spreading

    Compiled from the derivation `funding.next-loss`, and valid under its hypotheses.

    unfunded: UL(t); actual: i_prime_t(t + 1); liability: AL; assumed: i_A
    """
    return (actual - assumed) * (K * unfunded - liability / (assumed + 1))


def next_unfunded(
    unfunded: Scalars, actual: Scalars, liability: Scalars, assumed: Scalars, K: Scalars
) -> Result:
    """One year under spreading

    Compiled from the derivation `funding.next-loss`, and valid under its hypotheses.

    unfunded: UL(t); actual: i_prime_t(t + 1); liability: AL; assumed: i_A
    """
    return K * unfunded * (actual + 1) + liability * (-actual + assumed) / (assumed + 1)


def supplement(
    unfunded: Scalars, valuation: Scalars, liability: Scalars, assumed: Scalars, K: Scalars
) -> Result:
    """One year under spreading

    Compiled from the derivation `funding.next-loss`, and valid under its hypotheses.

    unfunded: UL(t); valuation: i_L; liability: AL; assumed: i_A
    """
    return liability * (-1 / (valuation + 1) + 1 / (assumed + 1)) + unfunded * (1 - K)


def deferred_share(annuity: Scalars) -> Result:
    """The spread period

    Compiled from the derivation `funding.spread-period`, and valid under its hypotheses.

    annuity: AnnuityCertain(m, 0, 1, 0, 0, 0, i_A)
    """
    return 1 - 1 / annuity


def unfunded_after(
    t: Scalars, initial: Scalars, actual: Scalars, liability: Scalars, assumed: Scalars, K: Scalars
) -> Result:
    """The closed form for a constant return

    Compiled from the derivation `funding.closed-form`, and valid under its hypotheses.

    initial: UL(0); actual: i_prime; liability: AL; assumed: i_A
    """
    c0 = -1 / (actual + 1)
    c1 = liability * (-c0 - 1 / (assumed + 1)) / (-K - c0)
    return np.float_power(K, t) * (-c1 + initial) * np.exp(t * np.log1p(actual)) + c1


def unfunded_limit(actual: Scalars, liability: Scalars, assumed: Scalars, K: Scalars) -> Result:
    """The limit of the unfunded liability

    Compiled from the derivation `funding.unfunded-limit`, and valid under its hypotheses.

    actual: i_prime; liability: AL; assumed: i_A
    """
    c0 = -1 / (actual + 1)
    return liability * (-c0 - 1 / (assumed + 1)) / (-K - c0)


def loss_limit(actual: Scalars, liability: Scalars, assumed: Scalars, K: Scalars) -> Result:
    """The limit of the loss

    Compiled from the derivation `funding.loss-limit`, and valid under its hypotheses.

    actual: i_prime; liability: AL; assumed: i_A
    """
    c0 = 1 / (actual + 1)
    return -c0 * liability * (-K + 1 / (assumed + 1)) * (actual - assumed) / (-K + c0)


def next_variance(variance: Scalars, next_mean: Scalars, i: Scalars, sigma: Scalars, K: Scalars) -> Result:
    """The fund's variance, a year later

    Compiled from the derivation `funding.variance-recursion`, and valid under its hypotheses.

    variance: Variance(F_random(t)); next_mean: Expectation(F_random(t + 1))
    """
    c0 = sigma**2
    c1 = (i + 1) ** 2
    return K**2 * variance * (c0 + c1) + c0 * next_mean**2 / c1


def variance_limit(i: Scalars, sigma: Scalars, liability: Scalars, assumed: Scalars, K: Scalars) -> Result:
    """The long-run variance of the fund

    Compiled from the derivation `funding.long-run-variance`, and valid under its hypotheses.

    liability: AL; assumed: i_A
    """
    c0 = sigma**2
    c1 = i + 1
    return (
        c0
        * liability**2
        * (-K + 1 / (assumed + 1)) ** 2
        / ((-K * c1 + 1) ** 2 * (-(K**2) * (c0 + c1**2) + 1))
    )


def contribution_variance(variance: Scalars, K: Scalars) -> Result:
    """The variance of the contribution

    Compiled from the derivation `funding.contribution-variance`, and valid under its hypotheses.

    variance: Variance(F_random(t))
    """
    return variance * (1 - K) ** 2


def steadiest_share(i: Scalars, sigma: Scalars) -> Result:
    """The share that makes contributions steadiest

    Compiled from the derivation `funding.steadiest-share`, and valid under its hypotheses.
    """
    return 1 - 1 / (sigma**2 + (i + 1) ** 2)


def spread_years(k: Scalars, i: Scalars) -> Result:
    """The spread period that goes with a share

    Compiled from the derivation `funding.steadiest-period`, and valid under its hypotheses.
    """
    return -np.log1p(-i / (k * (i + 1))) / np.log1p(i)
