"""The symbols of the valuation chapter, and its standing hypotheses."""

from sympy import And, Eq, Sum

from derive.notation import ForAll, define, function, integer, l, real

x, y, z, r, omega, u, t, n = (integer(name) for name in ("x", "y", "z", "r", "omega", "u", "t", "n"))
g, k = real("g"), real("k")
in_service = function("l_T", latex="l^{(T)}_{#1}")
V, s, B = function("V"), function("s"), function("B")
rate, merit, weight = function("i_u", latex="i_{#1}"), function("h"), function("w")

staying = define("p_T", [n, x], in_service(x + n) / in_service(x), "{}_{#1}p^{(T)}_{#2}")
discount = define("v_path", [n, x], V(x + n) / V(x), "v_{#2}(#1)")
annuity = define("a_path", [x], Sum(V(u) * l(u), (u, x, omega)) / (V(x) * l(x)), r"\ddot{a}^{V}_{#1}")
D = define("D_T", [x], V(x) * in_service(x), "D^{(T)}_{#1}")
PVFB = define(
    "PVFB",
    [x],
    B(r) * staying(r - x, x) * Sum(V(u) / V(x) * l(u) / l(r), (u, r, omega)),
    r"\mathit{PVFB}_{#1}",
)

discounting = ForAll(u, True, V(u) > 0)
path = ForAll(u, True, Eq(V(u), (1 + rate(u)) * V(u + 1)))
some_stay = ForAll(u, And(u >= y, u <= r), in_service(u) > 0)
basis = [discounting, some_stay, l(r) > 0, r <= omega]
member = [*basis, y <= x, x <= r]
working = [*basis, y <= x, x < r]

deferral = {"discount": discount(r - x, x), "annuity": annuity(r)}
unit_pension = discount(r - x, x) * staying(r - x, x) * annuity(r)
