"""What funding and valuation share: checks of a plan's terms, and how long a pension can run."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.errors import InputError
from numeric.mortality import Mortality

__all__ = ["check_rate", "check_whole", "years_of_life"]

_LONGEST = 10_000  # years
_NEGLIGIBLE = 1e-20  # a chance of survival


def check_rate(name: str, rate: ArrayLike) -> NDArray[np.float64]:
    """The rates as floats, or a refusal of the first that is not above -100%."""
    rates = np.asarray(rate, dtype=np.float64)
    valid = np.isfinite(rates) & (rates > -1)
    if not valid.all():
        raise InputError(f"{name} must be a rate above -100%, not {100 * rates[~valid].flat[0]:g}%")
    return rates


def check_whole(name: str, value: float, least: int = 0, most: int = 150) -> int:
    if not (least <= value <= most and float(value).is_integer()):
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}, not {value:g}")
    return int(value)


def years_of_life(mortality: Mortality, age: int) -> int:
    """How many yearly payments a life can receive from `age`. Under a law, until survival is negligible."""
    if math.isfinite(mortality.omega):
        return math.ceil(mortality.omega - age)
    years = int(np.count_nonzero(mortality.survival(age, np.arange(_LONGEST)) > _NEGLIGIBLE))
    if years == _LONGEST:
        raise InputError(f"pensioners are still alive after {_LONGEST:,} years under {mortality.name}")
    return years
