"""The symbols of the CIR chapter."""

from typing import Any

from sympy import And, Derivative, Eq, Integral, exp, sqrt

from derive.notation import Assumption, ForAll, ItoIntegral, define, function, real, t, u, x

kappa, theta, sigma, r0, dt = (real(name) for name in ("kappa", "theta", "sigma", "r0", "Delta_t"))
r = function("r", random=True, continuous=True, latex="r(#1)")

drift = Integral(kappa * (theta - r(u)), (u, 0, t))
noise = ItoIntegral(sigma * sqrt(r(u)), u, 0, t)
cir_process = Assumption(
    "CIR", And(Eq(r(0), r0), ForAll(t, t >= 0, r(t) >= 0), ForAll(t, t >= 0, Eq(r(t), r0 + drift + noise)))
)
MODEL = [cir_process, kappa >= 0, theta >= 0]
REVERTING = [cir_process, kappa > 0, theta >= 0]

# Any function of time and the rate, with the derivatives that the cited theorems need.
f, f_t, f_x, f_xx = (
    function(name, continuous=True, latex=f"{shown}(#1, #2)")
    for name, shown in (("f", "f"), ("f_t", "f_t"), ("f_x", "f_x"), ("f_xx", "f_{xx}"))
)
DERIVATIVES = [
    ForAll((u, x), True, Eq(Derivative(whole(u, x), variable), part(u, x)))
    for whole, variable, part in ((f, u, f_t), (f, x, f_x), (f_x, x, f_xx))
]


def mean_after(time: Any, start: Any = r0) -> Any:
    return start * exp(-kappa * time) + theta * (1 - exp(-kappa * time))


def unit_variance_after(time: Any, start: Any = r0) -> Any:
    """The conditional variance when sigma is 1, as a product of terms that do not cancel."""
    lost = 1 - exp(-kappa * time)
    return lost / kappa * (start * exp(-kappa * time) + theta * lost / 2)


shocks = define("M", [t], ItoIntegral(sigma * exp(-kappa * (t - u)) * sqrt(r(u)), u, 0, t), "M(#1)")
