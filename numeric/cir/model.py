"""The model dr = kappa (theta - r) dt + sigma sqrt(r) dW: its moments and its bond prices."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from numeric.batches import Batch
from numeric.errors import InputError
from numeric.generated import cir as proved

__all__ = ["Model", "bond_price", "mean", "stationary_moments", "variance", "zero_rate"]

# The formulas divide by kappa or sigma, and are continuous at zero. Raising a zero to this
# changes no digit of a result, and its square is still an ordinary number.
_NEARLY_ZERO = 1e-100
_LARGEST = 1e100


def checked(name: str, value: ArrayLike) -> np.ndarray:
    """The value as an array of floats, none negative or missing."""
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers") from None
    if array.size and not (array.min() >= 0 and array.max() <= _LARGEST):
        position = int(np.argmin((array >= 0) & (array <= _LARGEST)))
        place = f" at position {position}" if array.ndim else ""
        value = array.flat[position]
        cause = "it is too large" if value > 0 else "it must be a number that is not negative"
        raise InputError(f"{name} is {value:g}{place}; {cause}")
    return array


def _evaluate(formula: Callable[..., Any], **inputs: ArrayLike) -> Any:
    """A formula on checked inputs, in blocks that fit the cache."""
    arrays = [checked(name, value) for name, value in inputs.items()]
    try:
        np.broadcast_shapes(*(array.shape for array in arrays))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in zip(inputs, arrays, strict=True))
        raise InputError(f"the arrays' shapes do not match: {shapes}") from None

    def on(*values: np.ndarray) -> Any:
        pairs = zip(inputs, values, strict=True)
        return formula(*(np.maximum(v, _NEARLY_ZERO) if n in ("kappa", "sigma") else v for n, v in pairs))

    return Batch(arrays).fill(on)


def bond_price(
    r0: ArrayLike, maturity: ArrayLike, kappa: ArrayLike, theta: ArrayLike, sigma: ArrayLike
) -> Any:
    """The price of 1 due in `maturity` years, when the short rate is `r0` now. Arrays broadcast.

    It keeps its digits as sigma or kappa goes to zero, and needs no Feller condition.

    >>> round(bond_price(0.05, 5, kappa=0.3, theta=0.06, sigma=1e-8), 10)
    0.7602527474
    """
    return _evaluate(proved.bond_price, r0=r0, maturity=maturity, kappa=kappa, theta=theta, sigma=sigma)


def zero_rate(
    r0: ArrayLike, maturity: ArrayLike, kappa: ArrayLike, theta: ArrayLike, sigma: ArrayLike
) -> Any:
    """The bond's continuously compounded yield; `r0` at maturity zero. It outlasts the price's underflow."""

    def per_year(r0: Any, maturity: Any, *parameters: Any) -> Any:
        maturity = np.maximum(maturity, _NEARLY_ZERO)
        return proved.bond_exponent(r0, maturity, *parameters) / maturity

    return _evaluate(per_year, r0=r0, maturity=maturity, kappa=kappa, theta=theta, sigma=sigma)


def mean(r0: ArrayLike, time: ArrayLike, kappa: ArrayLike, theta: ArrayLike) -> Any:
    """The expected short rate after `time` years, given `r0` now."""
    return _evaluate(proved.mean, r0=r0, time=time, kappa=kappa, theta=theta)


def variance(r0: ArrayLike, time: ArrayLike, kappa: ArrayLike, theta: ArrayLike, sigma: ArrayLike) -> Any:
    """The variance of the short rate after `time` years, given `r0` now."""
    return _evaluate(proved.variance, r0=r0, time=time, kappa=kappa, theta=theta, sigma=sigma)


def stationary_moments(kappa: ArrayLike, theta: ArrayLike, sigma: ArrayLike) -> tuple[Any, Any]:
    """The mean and the variance that the short rate settles to."""
    if np.any(checked("kappa", kappa) == 0):
        raise InputError("kappa is 0; without mean reversion the rate has no stationary moments")
    spread = _evaluate(proved.stationary_variance, kappa=kappa, theta=theta, sigma=sigma)
    return checked("theta", theta) + np.zeros_like(spread), spread


@dataclass(frozen=True)
class Model:
    """The speed of reversion, the long-run short rate and the volatility, with time in years."""

    kappa: float
    theta: float
    sigma: float

    def __post_init__(self) -> None:
        for name in ("kappa", "theta", "sigma"):
            object.__setattr__(self, name, float(checked(name, getattr(self, name))))

    @property
    def feller(self) -> bool:
        """Whether 2 kappa theta >= sigma**2, so that a positive rate never reaches zero."""
        return 2 * self.kappa * self.theta >= self.sigma**2

    def bond_price(self, r0: ArrayLike, maturity: ArrayLike) -> Any:
        return bond_price(r0, maturity, self.kappa, self.theta, self.sigma)

    def zero_rate(self, r0: ArrayLike, maturity: ArrayLike) -> Any:
        return zero_rate(r0, maturity, self.kappa, self.theta, self.sigma)

    def mean(self, r0: ArrayLike, time: ArrayLike) -> Any:
        return mean(r0, time, self.kappa, self.theta)

    def variance(self, r0: ArrayLike, time: ArrayLike) -> Any:
        return variance(r0, time, self.kappa, self.theta, self.sigma)
