"""What funding and valuation share: a check of whole numbers, and how long a pension can run."""

import math

import numpy as np

from numeric.errors import InputError
from numeric.mortality import Mortality

__all__ = ["check_whole", "years_of_life"]

_LONGEST = 10_000  # years
_NEGLIGIBLE = 1e-20  # a chance of survival


def check_whole(name: str, value: float, least: int = 0, most: int = 150) -> int:
    if not (least <= value <= most and float(value).is_integer()):
        shown = value if isinstance(value, int) else f"{value:g}"  # an integer may be too large for a float
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {shown}")
    return int(value)


def years_of_life(mortality: Mortality, age: int) -> int:
    """How many yearly payments a life can receive from `age`. Under a law, until survival is negligible."""
    if math.isfinite(mortality.omega):
        return math.ceil(mortality.omega - age)
    years = int(np.count_nonzero(mortality.survival(age, np.arange(_LONGEST)) > _NEGLIGIBLE))
    if years == _LONGEST:
        raise InputError(f"pensioners are still alive after {_LONGEST:,} years under {mortality.name}")
    return years
