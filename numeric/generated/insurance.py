"""Written by `python -m proofs.generate insurance` from proved results. Do not edit."""

from numeric.primitives import Result, Scalars

__all__ = ["endowment_premium", "endowment_reserve"]


def endowment_premium(annuity: Scalars, i: Scalars) -> Result:
    """The endowment's premium, from the annuity alone

    Compiled from the derivation `insurance.endowment-premium`, and valid under its hypotheses.

    annuity: LifeAnnuity(x, n, 0, 1, 0, 0, 0, 1, i)
    """
    return -i / (i + 1) + 1 / annuity


def endowment_reserve(annuity: Scalars, annuity_left: Scalars) -> Result:
    """The endowment's reserve, from annuities alone

    Compiled from the derivation `insurance.reserve`, and valid under its hypotheses.

    annuity: LifeAnnuity(x, n, 0, 1, 0, 0, 0, 1, i); annuity_left: LifeAnnuity(k + x, -k + n, 0, 1,
    0, 0, 0, 1, i)
    """
    return 1 - annuity_left / annuity
