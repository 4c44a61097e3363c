"""Written by `python -m proofs.generate survival` from proved results. Do not edit."""

import numpy as np

from numeric.primitives import Result, Scalars

__all__ = ["constant_force", "constant_force_hazard", "deferred_death", "udd_force", "udd_hazard"]


def deferred_death(until: Scalars, during: Scalars) -> Result:
    """Deferred death from the force of mortality

    Compiled from the derivation `survival.deferred-from-force`, and valid under its hypotheses.

    until: Integral(ForceOfMortality(s + x), (s, 0, t)); during: Integral(ForceOfMortality(s + t +
    x), (s, 0, u))
    """
    return -np.exp(-until) * np.expm1(-during)


def udd_force(s: Scalars, q: Scalars) -> Result:
    """The force rises through the year, when deaths are uniform

    Compiled from the derivation `survival.udd-force`, and valid under its hypotheses.

    q: Death(1, x, 0)
    """
    return q / (-q * s + 1)


def constant_force(q: Scalars) -> Result:
    """The value of a force that is constant within the year

    Compiled from the derivation `survival.constant-force-value`, and valid under its hypotheses.

    q: Death(1, x, 0)
    """
    return -np.log1p(-q)


def udd_hazard(s: Scalars, q: Scalars) -> Result:
    """The force summed over part of a year, when deaths are uniform

    Compiled from the derivation `survival.udd-hazard`, and valid under its hypotheses.

    q: Death(1, x, 0)
    """
    return -np.log1p(-q * s)


def constant_force_hazard(s: Scalars, q: Scalars) -> Result:
    """The force summed over part of a year, when it is constant

    Compiled from the derivation `survival.constant-force-hazard`, and valid under its hypotheses.

    q: Death(1, x, 0)
    """
    return -s * np.log1p(-q)
