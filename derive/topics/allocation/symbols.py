"""The symbols, abbreviations and standing hypotheses of the chapter."""

from typing import Any

from sympy import And, Eq, Sum

from derive.notation import (
    Apply,
    Assumption,
    Dot,
    ForAll,
    Inverse,
    define,
    function,
    integer,
    real,
    vector,
)
from derive.notation import Expectation as E

T, k, i, j, s, n = map(integer, "Tkijsn")
d, mu, z, y = map(real, ("d", "mu", "z", "y"))
u, v = vector("u"), vector("v")

# The market and the member
e, q = function("e", random=True), function("q", random=True)
P = function("P", "vector", random=True)
m, b, r = (function(name, "vector") for name in "mbr")
Omega = function("Omega", "definite")
c, p = function("c"), function("p")
S = function("S", latex="S(#1)")

# What happens to the member under one strategy
wealth, salary = function("x", random=True), function("y", random=True)
holdings = function("u", "vector", random=True)
invested = define("z", [k], wealth(k) + c(k) * salary(k), "z_{#1}")
z0, y0 = real("z_hat"), real("y_hat")  # the state at time 0

w, h, alpha, lam, gamma, g = map(function, ("w", "h", "alpha", "lam", "gamma", "g"))


def each_period(claim: Any, *more: Any) -> ForAll:
    return ForAll((k, *more), And(k >= 0, k <= T - 1), claim)


def each_time(claim: Any, *more: Any) -> ForAll:
    return ForAll((k, *more), And(k >= 0, k <= T), claim)


def solved(right: Any) -> Any:
    return Apply(Inverse(Omega(k)), right)


def squared(portfolio: Any) -> Any:
    """The second moment of a portfolio's excess return."""
    return Dot(portfolio, Apply(Omega(k), portfolio))


in_period, in_time = And(k >= 0, k <= T - 1), And(k >= 0, k <= T)

A = define("A", [k], E(e(k) ** 2) - Dot(b(k), solved(b(k))), "A_{#1}")
B = define("B", [k], E(q(k) ** 2) - Dot(r(k), solved(r(k))), "B_{#1}")
C = define("C", [k], E(q(k) * e(k)) - Dot(b(k), solved(r(k))), "C_{#1}")
D = define("D", [k], Dot(m(k), solved(m(k))), "D_{#1}")
J = define("J", [k], E(e(k)) - Dot(b(k), solved(m(k))), "J_{#1}")
M = define("M", [k], E(q(k)) - Dot(r(k), solved(m(k))), "M_{#1}")

moments = Assumption(
    "moments",
    And(
        each_period(Eq(E(Dot(P(k), u)), Dot(m(k), u)), u),
        each_period(Eq(E(e(k) * Dot(P(k), u)), Dot(b(k), u)), u),
        each_period(Eq(E(q(k) * Dot(P(k), u)), Dot(r(k), u)), u),
        each_period(Eq(E(Dot(P(k), u) * Dot(P(k), v)), Dot(u, Apply(Omega(k), v))), u, v),
    ),
)

EARLIER = {
    w: p(k) + w(k + 1) * A(k),
    h: p(k) + h(k + 1) * J(k),
    alpha: alpha(k + 1) - h(k + 1) ** 2 / w(k + 1) * D(k),
    lam: (lam(k + 1) + w(k + 1) * c(k + 1)) * C(k) - p(k) * c(k),
    gamma: gamma(k + 1) * E(q(k) ** 2)
    + p(k) * c(k) ** 2
    + (w(k + 1) * c(k + 1) + 2 * lam(k + 1)) * c(k + 1) * B(k)
    - lam(k + 1) ** 2 / w(k + 1) * (E(q(k) ** 2) - B(k)),
    g: g(k + 1) * E(q(k))
    - p(k) * c(k)
    + h(k + 1) * (c(k + 1) * M(k) - lam(k + 1) / w(k + 1) * (E(q(k)) - M(k))),
}
LAST = {w: p(T), h: p(T), alpha: 0, lam: -c(T) * p(T), gamma: c(T) ** 2 * p(T), g: -c(T) * p(T)}
LETTERS = dict(zip(LAST, "whαλγg", strict=True))
RECURSION = {
    name: Assumption(
        f"recursion for {letter}", And(each_period(Eq(name(k), EARLIER[name])), Eq(name(T), LAST[name]))
    )
    for name, letter in LETTERS.items()
}
recursions = Assumption("the six recursions", And(*(each.claim for each in RECURSION.values())))
w_positive = each_time(w(k) > 0)


def quadratic(coefficient: dict[Any, Any], z: Any = z, y: Any = y) -> Any:
    return (
        coefficient[w] * z**2
        + 2 * coefficient[lam] * z * y
        + coefficient[gamma] * y**2
        + 2 * coefficient[h] * mu * z
        + 2 * coefficient[g] * mu * y
        + coefficient[alpha] * mu**2
    )


f = define("f", [k, z, y], quadratic({name: name(k) for name in LAST}), "f_{#1}(#2, #3)")
cost = define("L", [k, z, y], p(k) * ((z - c(k) * y) ** 2 + 2 * mu * (z - c(k) * y)), "L_{#1}(#2, #3)")

future_pay = define("theta", [k], c(k + 1) + lam(k + 1) / w(k + 1), r"\theta_{#1}")
pull = define(
    "v",
    [k, z, y],
    z * b(k) + y * future_pay(k) * r(k) + mu * h(k + 1) / w(k + 1) * m(k),
    r"\mathbf{v}_{#1}(#2, #3)",
)
best = define("u_star", [k, z, y], -solved(pull(k, z, y)), r"\mathbf{u}^{*}_{#1}(#2, #3)")

idle = define(
    "N",
    [k, z, y],
    w(k + 1) * z**2 * E(e(k) ** 2)
    + 2 * w(k + 1) * future_pay(k) * z * y * E(q(k) * e(k))
    + (gamma(k + 1) + (w(k + 1) * c(k + 1) + 2 * lam(k + 1)) * c(k + 1)) * y**2 * E(q(k) ** 2)
    + 2 * h(k + 1) * mu * z * E(e(k))
    + 2 * (g(k + 1) + h(k + 1) * c(k + 1)) * mu * y * E(q(k))
    + alpha(k + 1) * mu**2,
    "N_{#1}(#2, #3)",
)


def next_state(amount: Any, pay: Any, held: Any) -> tuple[Any, Any]:
    """The amount invested and the salary, one period later."""
    return amount * e(k) + c(k + 1) * q(k) * pay + Dot(P(k), held), q(k) * pay


def averaged(amount: Any, pay: Any, held: Any) -> Any:
    """The mean of f at the next state, written in this period's moments."""
    return idle(k, amount, pay) + w(k + 1) * (squared(held) + 2 * Dot(pull(k, amount, pay), held))


dynamics = Assumption(
    "dynamics",
    And(
        each_period(Eq(wealth(k + 1), (wealth(k) + c(k) * salary(k)) * e(k) + Dot(P(k), holdings(k)))),
        each_period(Eq(salary(k + 1), q(k) * salary(k))),
    ),
)

exits_early = ForAll(k, And(k >= 1, k <= T - 1), Eq(p(k), S(k - 1) - S(k)))
exits = Assumption("exit probabilities", And(Eq(p(0), 0), exits_early, Eq(p(T), S(T - 1))))
p_not_negative = each_time(p(k) >= 0)
p_sums_to_one = Eq(Sum(p(s), (s, 0, T)), 1)

mean = Sum(p(s) * E(wealth(s)), (s, 0, T))
second_moment = Sum(p(s) * E(wealth(s) ** 2), (s, 0, T))
