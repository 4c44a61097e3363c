"""The symbols of the funding chapter, and the hypotheses that make up its model."""

from typing import Any

from sympy import Eq

from derive.notation import ForAll, define, function, integer, real

x, y, r, omega, t, j, n, m, w = (integer(name) for name in ("x", "y", "r", "omega", "t", "j", "n", "m", "w"))
i_L, i_A, actual, sigma = real("i_L"), real("i_A"), real("i_prime"), real("sigma")
pension, cost = real("B_r"), real("c")
AL, NC, B, K = real("AL"), real("NC"), real("B"), real("K")
F, S = function("F"), function("S")
earned = function("i_prime_t", latex="i'_{#1}")

v_L = define("v_L", [], 1 / (1 + i_L), "v_L")()
v_A = define("v_A", [], 1 / (1 + i_A), "v_A")()
u_A = define("u_A", [], 1 + i_A, "u_A")()
v_actual = define("v_prime", [], 1 / (1 + actual), "v'")()
u_actual = define("u_prime", [], 1 + actual, "u'")()

UL = define("UL", [t], AL - F(t), r"\mathit{UL}_{#1}")
C = define("C", [t], NC + S(t), "C_{#1}")
expected_UL = define("UL_A", [t], AL - u_A * (F(t - 1) + C(t - 1) - B), r"\mathit{UL}^A_{#1}")
L = define("L", [t], UL(t) - expected_UL(t), "L_{#1}")

equilibrium = Eq(AL, (1 + i_L) * (AL + NC - B))
spreading = ForAll(t, t >= 0, Eq(S(t), (1 - K) * UL(t) + (v_A - v_L) * AL))


def fund_earns(rate: Any) -> ForAll:
    """Contributions and benefits are paid at the start of the year, and what is left earns `rate`."""
    return ForAll(t, t >= 0, Eq(F(t + 1), (1 + rate) * (F(t) + C(t) - B)))


stationary = [i_L > -1, i_A > -1, equilibrium]
