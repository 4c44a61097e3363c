"""Chapter 2, and the pension formulas of chapter 4."""

from typing import Any

from sympy import Derivative, Eq, Integral, Product, Sum, oo

from derive.derivation import Argument, Chain, Claim, Induction
from derive.notation import (
    ForAll,
    annuity_due,
    annuity_immediate,
    commutation,
    converges,
    deaths,
    define,
    function,
    i,
    integer,
    k,
    l,
    n,
    p,
    pure_endowment,
    q,
    real,
    t,
    u,
    v,
)
from derive.reasons import hypothesis, induction_hypothesis
from proofs.audits.entries import Definition, Entry, Equation, chain

x, r, year = integer("x"), integer("r"), integer("t")

# Itô's formula is entered where it can be evaluated: for a quadratic f, on a path with no noise.
a, b, c, start, drift, noise = (real(name) for name in ("a", "b", "c", "X_0", "mu", "sigma"))
X = define("X", [u], start + drift * u, "X(#1)")
f = define("f", [u], a * X(u) ** 2 + b * X(u) + c * u, "f(X(#1), #1)")
f_X = define("f_X", [u], 2 * a * X(u) + b, "f_{X}(#1)")
f_XX = define("f_XX", [], 2 * a, "f_{XX}")()
f_t = define("f_t", [], c, "f_{t}")()
NO_NOISE = [Eq(noise, 0), t >= 0]
ITO_NOTE = (
    r"The second-order term of Itô's formula lacks its factor $\sigma_t^2$. The case shown is a quadratic "
    r"$f$ and $\sigma_t = 0$, where the formula must reduce to the ordinary chain rule. "
    "The formula with noise is cited as cir.ito-formula."
)


def ito_rate(factor: Any) -> Eq:
    return Eq(Derivative(f(t), t), f_X(t) * Derivative(X(t), t) + factor * f_XX / 2 + f_t)


def ito_integral(factor: Any) -> Eq:
    return Eq(f(t) - f(0), Integral(f_X(u) * drift, (u, 0, t)) + Integral(factor * f_XX / 2 + f_t, (u, 0, t)))


def D(age: Any) -> Any:
    return commutation("D", age)


def N(age: Any) -> Any:
    return commutation("N", age)


ALIVE = [i > -1, l(x) > 0]
FOR_LIFE = [*ALIVE, converges()]

CAUSES = "mtdr"
in_service = function("l_T", latex="l^{(T)}_{#1}")
exits = [function(f"d_{cause}", latex=f"d^{{({cause})}}_{{#1}}")(x) for cause in CAUSES]
chances = [
    define(f"q_{cause}", [x], leaving / in_service(x), f"q^{{({cause})}}_{{#1}}")(x)
    for cause, leaving in zip(CAUSES, exits, strict=True)
]
all_exits = define("d_T", [x], sum(exits), "d^{(T)}_{#1}")(x)
staying = define("p_T", [n, x], in_service(x + n) / in_service(x), "{}_{#1}p^{(T)}_{#2}")

salary, growth, benefit, rate = function("s"), real("s"), function("B"), function("r")
RISING = [growth > -1, ForAll(k, True, Eq(salary(k + 1), (1 + growth) * salary(k)))]
salary_after = Induction(
    Eq(salary(x + year), salary(x) * (1 + growth) ** year),
    year,
    Chain(salary(x)).equals(salary(x)),
    Chain(salary(x + year + 1))
    .equals((1 + growth) * salary(x + year), by=hypothesis)
    .equals(salary(x) * (1 + growth) ** (year + 1), by=induction_hypothesis),
)
deferred = v ** (r - x) * staying(r - x, x) * annuity_due(r)
PVFB = define("PVFB", [x], benefit(r) * deferred, "{}^{r}(PVFB)_{#1}")
AL = define("AL", [x], benefit(x) * deferred, "AL_{#1}")

CHAPTER_2: list[Entry] = [
    Definition("2.1", r"the CIR model, with speed $\alpha$, long-run rate $\mu$ and volatility $\sigma$"),
    Definition("2.2", r"an Itô process with drift $\mu_t$ and diffusion $\sigma_t$"),
    Equation("2.3", ito_rate(1), given=NO_NOISE, correction=ito_rate(noise**2), note=ITO_NOTE),
    Equation("2.4", ito_integral(1), given=NO_NOISE, correction=ito_integral(noise**2), note=ITO_NOTE),
    Definition("2.5", "the conditional mean function"),
    Definition("2.6", "the conditional sum of squares"),
    Definition("2.7", "the system model of the filter"),
    Definition("2.8", "the measurement model", note="The nonlinear $h(x_k)$ is printed as a product."),
    Definition("2.9", "the predicted state"),
    Definition("2.10", "the predicted measurement"),
    Definition("2.11", "$A$, the Jacobian of the system model"),
    Definition("2.12", "$H$, the Jacobian of the measurement model"),
    Equation("2.13", Eq(annuity_due(x), N(x) / D(x)), given=FOR_LIFE),
    Equation("2.14", Eq(annuity_immediate(x), N(x + 1) / D(x)), given=FOR_LIFE),
    Equation("2.15", Eq(pure_endowment(x, n), D(x + n) / D(x)), given=[*ALIVE, n >= 0]),
    Equation("2.16", Eq(annuity_due(x, n), (N(x) - N(x + n)) / D(x)), given=[*FOR_LIFE, n >= 0]),
    Equation(
        "2.17", Eq(annuity_immediate(x, n), (N(x + 1) - N(x + n + 1)) / D(x)), given=[*FOR_LIFE, n >= 0]
    ),
    Equation("2.18", [Eq(deaths(x), l(x) - l(x + 1)), Eq(deaths(x, n), l(x) - l(x + n))]),
    Equation("2.19", Eq(p(1, x), l(x + 1) / l(x)), given=[l(x) > 0]),
    Equation("2.20", Eq(q(1, x), deaths(x) / l(x)), given=[l(x) > 0]),
    Definition(
        "2.21", "the chance of staying in service", Eq(staying(n, x), in_service(x + n) / in_service(x))
    ),
    Equation(
        "2.22",
        [Eq(all_exits, sum(exits)), Eq(all_exits, in_service(x) * sum(chances))],
        given=[in_service(x) > 0],
    ),
    Definition("2.23", "the present value of 1 at a rate for each year"),
    Definition("2.24", "the discount factor", Eq(v, 1 / (1 + i))),
    Equation("2.25", Eq(v**n, 1 / (1 + i) ** n), given=[i > -1]),
    Definition("2.26", "$v^n$ along a path of rates", note="A short rate $r_t$ is used as an effective one."),
    Definition(
        "2.27",
        "$S_x$, the total of the salaries from the entry age",
        noise="One capital $S$ stands for the total and for a year's salary. Below, the salary is $s_x$.",
    ),
    Equation(
        "2.28",
        Argument(
            salary_after, Claim(Eq(salary(r - 1), (1 + growth) ** (r - 1 - x) * salary(x)), by=salary_after)
        ),
        given=[*RISING, x < r],
    ),
    Equation("2.29", salary_after, given=RISING),
    Definition("2.30", "the flat benefit"),
    Definition("2.31", "the final-average benefit"),
    Definition("2.32", "the career-average benefit"),
    Definition("2.33", "the present value of future benefits", Eq(PVFB(x), benefit(r) * deferred)),
    Definition(
        "2.34",
        "the plan termination liability",
        noise="The left script of the survival probability has run into the subscript of $B_x$.",
    ),
    Equation(
        "2.35",
        chain(AL(x), benefit(x) * deferred, benefit(x) / benefit(r) * PVFB(x)),
        given=[i > -1, l(r) > 0, converges(), in_service(x) > 0, benefit(r) > 0],
        noise="The left script $r$ of PVFB has dropped to the line.",
    ),
]


def discount_to(last: Any) -> Eq:
    return Eq(v ** (r - x), Product(1 / (1 + rate(k)), (k, x, last)))


CHAPTER_4: list[Entry] = [
    Equation("4.36", Eq(annuity_due(x), Sum(p(year, x) * v**year, (year, 0, oo))), given=FOR_LIFE),
    Equation("4.37", Eq(p(t, x), l(x + t) / l(x)), given=[l(x) > 0]),
    Equation(
        "after 4.37",
        discount_to(r),
        given=[i > -1, x < r, ForAll(k, True, Eq(rate(k), i))],
        by=hypothesis,
        correction=discount_to(r - 1),
        note="From $x = 25$ to $r = 58$ there are 33 years, but the product has 34 factors. Table 4.6 uses "
        "33.",
    ),
]
