"""Makeham's law, whose force of mortality is A + B c^x."""

import numpy as np

from numeric.batches import Floats
from numeric.mortality import Makeham
from numeric.special import upper_gamma


def unchecked_annuity(law: Makeham, x: Floats, i: Floats) -> Floats:
    log_c = np.log(law.c)
    s, z = -(law.A + np.log1p(i)) / log_c, law.B * np.exp(log_c * x) / log_c
    return np.exp(z - s * np.log(z)) * upper_gamma(s, z) / log_c
