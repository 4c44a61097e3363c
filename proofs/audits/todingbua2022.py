"""Toding Bua' (2022), chapter 2: survival, interest, life insurance, Makeham's law and the CIR estimators.

The thesis defines its symbols through the age at death X. Here a probability is the integral of its density,
so that the kernel, which starts from l, has to connect the two.
"""

from typing import Any

from sympy import And, Derivative, Eq, Integral, Ne, Rational, Sum, exp, log, oo, sqrt

from derive.derivation import Argument, Chain, Claim, Induction
from derive.notation import (
    DUE,
    Expectation,
    ForAll,
    K,
    LifetimeMean,
    T,
    Variance,
    annuity_certain,
    annuity_due,
    converges,
    d,
    define,
    density,
    endowment,
    function,
    i,
    insurance,
    integer,
    j,
    k,
    l,
    makeham,
    mu,
    n,
    no_last_age,
    p,
    pure_endowment,
    q,
    random,
    real,
    s,
    t,
    u,
    v,
    x,
    y,
)
from derive.reasons import hypothesis, induction_hypothesis, linearity
from proofs.audits.entries import Definition, Entry, Equation, Source, chain

__all__ = ["SOURCE"]

z = real("z")
F = define("F", [y], Integral(density(s, 0), (s, 0, y)), "F_{X}(#1)")
S = define("S", [y], 1 - F(y), "S_{X}(#1)")
dies_between = define("Pr", [y, z], Integral(density(s, 0), (s, y, z)), r"\Pr(#1 < X \le #2)")
dies_if_alive = define("Pr_alive", [y, z], dies_between(y, z) / S(y), r"\Pr(#1 < X \le #2 \mid X > #1)")
dies_within = define("Pr_within", [t], Integral(density(s, x), (s, 0, t)), r"\Pr(T \le #1)")
dies_in_year = define("Pr_year", [k], Integral(density(s, x), (s, k, k + 1)), r"\Pr(K = #1)")

BORN = [l(0) > 0, x >= 0]
ALIVE = [*BORN, l(x) > 0]

SURVIVAL: list[Entry] = [
    Definition("2.1", "$F_X$, the distribution function of the age at death"),
    Equation("2.2", Eq(q(x, 0), F(x)), given=BORN),
    Definition("2.3", "the survival function", Eq(S(x), 1 - F(x))),
    Equation("2.4", Eq(p(x, 0), S(x)), given=BORN),
    Equation("2.5", Eq(dies_between(x, z), F(z) - F(x)), given=[*BORN, x < z]),
    Equation("2.6", Eq(dies_between(x, z), S(x) - S(z)), given=[*BORN, x < z]),
    Equation("2.7", Eq(dies_if_alive(x, z), (F(z) - F(x)) / (1 - F(x))), given=[*ALIVE, x < z]),
    Equation("2.8", Eq(dies_if_alive(x, z), (S(x) - S(z)) / S(x)), given=[*ALIVE, x < z]),
    Equation("2.9", Eq(q(t, x), dies_within(t)), given=[*ALIVE, t >= 0]),
    Equation("2.10", chain(p(t, x), 1 - dies_within(t), 1 - q(t, x)), given=[*ALIVE, t >= 0]),
    Equation("2.11", Eq(q(u, x, t), q(t + u, x) - q(t, x)), given=ALIVE),
    Equation("2.12", Eq(q(u, x, t), p(t, x) - p(t + u, x)), given=ALIVE),
    Equation("2.13", chain(p(t, x), p(x + t, 0) / p(x, 0), S(x + t) / S(x)), given=[*ALIVE, t >= 0]),
    Equation("2.14", Eq(q(t, x), 1 - S(x + t) / S(x)), given=[*ALIVE, t >= 0]),
    Equation(
        "2.15",
        chain(
            q(u, x, t),
            (S(x + t) - S(x + t + u)) / S(x),
            S(x + t) / S(x) * (1 - S(x + t + u) / S(x + t)),
            p(t, x) * q(u, x + t),
        ),
        given=[*ALIVE, t >= 0, u >= 0, l(x + t) > 0],
        noise=r"The left script of ${}_uq_{x+t}$ has run into the subscript of ${}_tp_x$.",
    ),
    Equation(
        "2.16",
        chain(dies_in_year(k), p(k, x) - p(k + 1, x), p(k, x) * q(1, x + k)),
        given=[*ALIVE, k >= 0, l(x + k) > 0],
    ),
    Equation(
        "2.17",
        Eq(mu(x), density(x, 0) / (1 - F(x))),
        given=ALIVE,
        noise="The denominator has $F_Y$, which is read as $F_X$: the chapter has no $Y$ yet.",
    ),
    Equation("2.18", Eq(mu(x), -Derivative(S(x), x) / S(x)), given=ALIVE),
    Equation(
        "2.19",
        chain(density(t, x), Derivative(q(t, x), t), Derivative(1 - S(x + t) / S(x), t), p(t, x) * mu(x + t)),
        given=[*ALIVE, t >= 0, l(x + t) > 0],
    ),
]

principal, discount = real("P0"), real("d")
accumulation, amount = function("a", latex="a(#1)"), function("A", latex="A(#1)")


def _growth(ref: str, interest: Any, closed_form: Any, noise: str = "") -> Equation:
    """The amount after whole years, from the thesis's rule for each year's interest."""
    yearly = ForAll(k, k >= 0, Eq(amount(k + 1), amount(k) + interest))
    proof = Induction(
        Eq(amount(k), closed_form),
        k,
        Claim(Eq(amount(0), closed_form.subs(k, 0)), by=hypothesis),
        Chain(amount(k + 1))
        .equals(amount(k) + interest, by=yearly)
        .equals(closed_form.subs(k, k + 1), by=induction_hypothesis),
    )
    note = "Proved for whole years; between them the formula is the thesis's definition."
    return Equation(ref, proof, given=[i > -1, Eq(amount(0), principal), yearly], note=note, noise=noise)


# The thesis writes r for the effective rate, which is i here.
INTEREST: list[Entry] = [
    Definition("2.20", "the amount function", Eq(amount(t), principal * accumulation(t))),
    Definition("2.21", "present and future value, as other names for the terms of 2.20"),
    Equation(
        "2.22",
        Eq(accumulation(1), 1 + i),
        given=[Eq(accumulation(0), 1), Eq(i, accumulation(1) - accumulation(0))],
        by=hypothesis,
    ),
    _growth(
        "2.23",
        principal * i,
        principal * (1 + i * k),
        noise="The sentence before it has $P_0 + P_0 r = P_0(1+2r)$; a repeated $P_0 r$ is taken to be lost.",
    ),
    _growth("2.24", amount(k) * i, principal * (1 + i) ** k),
    Definition("2.25", "the discount factor", Eq(v, 1 / (1 + i))),
    Equation(
        "2.26",
        Eq(discount, i / (1 + i)),
        given=[i > -1, discount < 1, Eq(i, discount / (1 - discount))],
        by=hypothesis,
        noise="In the line before it, a comma has become a prime on $d$; the same befalls $r$ before 2.27.",
    ),
    Equation("2.27", [chain(d, i * v, 1 - v), Eq(v, 1 - d)], given=[i > -1]),
]

LIFE = [i > -1, no_last_age]
TERM, WHOLE_LIFE = [*LIFE, n >= 0], [*LIFE, converges()]
dying, dying_in_year = v**t * p(t, x) * mu(x + t), v ** (k + 1) * p(k, x) * q(1, x + k)
paid_until_death = annuity_certain(k + 1, DUE) * p(k, x) * q(1, x + k)
lived = integer("K")

benefit, premiums, loss, annuity = (random(name) for name in ("Z", "Upsilon_P", "L_P", "Upsilon"))
premium_rate = real("P")
LOSS, FAIR = Eq(loss, benefit - premiums), Eq(Expectation(loss), 0)
LEVEL_LOSS = Eq(loss, benefit - premium_rate * annuity)


def _balance(loss_is: Any, claim: Any) -> Argument:
    fair = Chain(0).equals(Expectation(loss), by=FAIR).equals(Expectation(loss_is.rhs), by=loss_is)
    return Argument(fair, Claim(claim, by=fair))


INSURANCE: list[Entry] = [
    Definition("2.28", "the present value $z_t$ of a benefit paid at time $t$"),
    Definition("2.29", "the random present value $Z$"),
    Definition("2.30", "the present value of a benefit paid at the end of the year of death"),
    Equation(
        "2.31",
        chain(
            insurance(x, n, frequency=oo),
            Integral(v**t * density(t, x), (t, 0, n)),
            Integral(dying, (t, 0, n)),
        ),
        given=TERM,
        noise=r"The left script of ${}_tp_x$ is lost; 2.46 repeats the integral with it.",
    ),
    Definition("2.32", "the benefit of term insurance"),
    Definition("2.33", "the discount factor of term insurance"),
    Definition("2.34", "the random present value of term insurance"),
    Definition("2.35", "the value of term insurance, as the mean of 2.34"),
    Equation("2.36", Eq(insurance(x, n), Sum(dying_in_year, (k, 0, n - 1))), given=TERM),
    Equation(
        "2.37",
        chain(insurance(x, frequency=oo), LifetimeMean(v ** T(x), x), Integral(dying, (t, 0, oo))),
        given=WHOLE_LIFE,
    ),
    Equation("2.38", Eq(insurance(x), Sum(dying_in_year, (k, 0, oo))), given=WHOLE_LIFE),
    Definition("2.39", "the benefit of a pure endowment"),
    Definition("2.40", "the discount factor of a pure endowment"),
    Definition("2.41", "the random present value of a pure endowment"),
    Equation(
        "2.42",
        chain(pure_endowment(x, n), v**n * (1 - dies_within(n)), v**n * p(n, x)),
        given=TERM,
        noise="The 1 over the term has become an exponent $-1$, and the colon a dot.",
    ),
    Definition("2.43", "the benefit of endowment insurance paid at the moment of death"),
    Definition("2.44", "the discount factor of the insurance of 2.43"),
    Definition("2.45", "the random present value of the insurance of 2.43"),
    Equation(
        "2.46", Eq(endowment(x, n, frequency=oo), Integral(dying, (t, 0, n)) + v**n * p(n, x)), given=TERM
    ),
    Definition("2.47", "the benefit of endowment insurance paid at the end of the year"),
    Definition("2.48", "the discount factor of the insurance of 2.47"),
    Definition("2.49", "the random present value of the insurance of 2.47"),
    Equation(
        "2.50",
        Eq(endowment(x, n), insurance(x, n) + pure_endowment(x, n)),
        given=TERM,
        noise="Both terms read $A^1_{x:n}$. The second has its 1 over the term, as the next sentence shows.",
    ),
    Equation("2.51", Eq(endowment(x, n), Sum(dying_in_year, (k, 0, n - 1)) + v**n * p(n, x)), given=TERM),
    Equation(
        "2.52",
        Eq(Sum(v**j, (j, 0, lived)), annuity_certain(lived + 1, DUE)),
        given=[i > -1, lived >= 0],
        noise="The angle over $K+1$ is lost, as are most angles in this chapter.",
    ),
    Equation(
        "2.53",
        chain(
            annuity_due(x),
            LifetimeMean(annuity_certain(K(x) + 1, DUE), x),
            Sum(paid_until_death, (k, 0, oo)),
            1 + Sum(v ** (k + 1) * p(k + 1, x), (k, 0, oo)),
            Sum(v**k * p(k, x), (k, 0, oo)),
        ),
        given=[*WHOLE_LIFE, i > 0],
        noise="Here and in 2.55, the left scripts of $p$ have run into the scripts before them.",
    ),
    Definition("2.54", "the random present value of a temporary annuity-due"),
    Equation(
        "2.55",
        chain(
            annuity_due(x, n),
            Sum(paid_until_death, (k, 0, n - 1)) + annuity_certain(n, DUE) * p(n, x),
            Sum(v**k * p(k, x), (k, 0, n - 1)),
        ),
        given=[*TERM, i > 0],
    ),
    Definition("2.56", "the insurer's loss", LOSS),
    Definition("2.57", "the equivalence principle", FAIR),
    Equation("2.58", _balance(LOSS, Eq(Expectation(benefit), Expectation(premiums))), given=[LOSS, FAIR]),
    Equation("2.59", LEVEL_LOSS, given=[LOSS, Eq(premiums, premium_rate * annuity)], by=hypothesis),
    Equation(
        "2.60",
        _balance(LEVEL_LOSS, Eq(premium_rate, Expectation(benefit) / Expectation(annuity))),
        given=[LEVEL_LOSS, FAIR, Expectation(annuity) > 0],
        noise=r"One letter is transcribed both as $Y$ and as $\Upsilon$.",
    ),
]

accident, alpha, beta = (real(name) for name in ("lambda", "alpha", "beta"))

MAKEHAM: list[Entry] = [
    Equation(
        "2.61",
        Eq(F(x), 1 - exp(-accident * x - alpha / beta * (exp(beta * x) - 1))),
        given=[x > 0, beta > 0, makeham(accident, alpha, exp(beta))],
        by=hypothesis,
    ),
    Definition(
        "2.62", "a parameter of the Standard Ultimate Survival Model", Eq(accident, Rational("0.00022"))
    ),
    Definition("2.63", "a second parameter of that model", Eq(alpha, Rational("2.7e-6"))),
    Definition("2.64", "a third parameter of that model", Eq(beta, log(Rational("1.124")))),
]

kappa, theta, sigma, dt, N = real("kappa"), real("theta"), real("sigma"), real("Delta_t"), integer("N")
r, shock, W, eta = function("r"), function("varepsilon"), function("W"), function("eta")
EULER = Eq(r(j + 1) - r(j), kappa * (theta - r(j)) * dt + sigma * sqrt(r(j)) * shock(j))


def _total(term: Any) -> Any:
    return Sum(term, (j, 1, N - 1))


residual = define("e", [j], (r(j + 1) - r(j) - kappa * (theta - r(j)) * dt) / sqrt(r(j)))
R1, R2, R3, R4 = (
    define(f"R{number}", [], _total(term))()
    for number, term in enumerate((r(j), r(j + 1), 1 / r(j), r(j + 1) / r(j)), 1)
)
SERIES = [dt > 0, N >= 3, ForAll(j, And(j >= 1, j <= N), r(j) > 0)]
# At the minimum, the residuals are orthogonal to both regressors.
LEAST_SQUARES = [*SERIES, Eq(_total(residual(j) * sqrt(r(j))), 0), Eq(_total(residual(j) / sqrt(r(j))), 0)]
NORMAL_EQUATIONS = [
    Chain(R2 - R1 - kappa * theta * dt * (N - 1) + kappa * dt * R1)
    .equals(_total(residual(j) * sqrt(r(j))), by=linearity)
    .equals(0, by=hypothesis),
    Chain(R4 - (N - 1) - kappa * theta * dt * R3 + kappa * dt * (N - 1))
    .equals(_total(residual(j) / sqrt(r(j))), by=linearity)
    .equals(0, by=hypothesis),
]
numerator = N**2 - 2 * N + 1 + R2 * R3 - R1 * R3 - (N - 1) * R4
determinant = N**2 - 2 * N + 1 - R1 * R3


def _estimate(ref: str, claim: Any, divisor: Any) -> Equation:
    proof = Argument(*NORMAL_EQUATIONS, Claim(claim, by=NORMAL_EQUATIONS))
    return Equation(
        ref, proof, given=[*LEAST_SQUARES, Ne(divisor, 0)], note="Proved from the normal equations."
    )


def _deviation(term: Any) -> Any:
    return sqrt(_total(term**2) / (n - 2))


change = (r(j + 1) - r(j)) / sqrt(r(j))
normal = random("eta")
STANDARD = [Eq(Expectation(normal), 0), Eq(Expectation(normal**2), 1)]

CIR: list[Entry] = [
    Definition("2.65", "the Cox–Ingersoll–Ross process"),
    Equation(
        "after 2.65",
        Eq(Variance(sqrt(t - s) * normal), 1),
        given=[s >= 0, s < t, *STANDARD],
        by=hypothesis,
        correction=Eq(Variance(sqrt(t - s) * normal), t - s),
        note="The list of a Wiener process's properties gives $W_t - W_s$ a variance of 1. It is entered as "
        "2.72 writes it, which has the right variance; nothing that follows is affected.",
    ),
    Definition("2.66", "Euler's discrete model", EULER),
    Equation(
        "2.67",
        Eq(change, kappa * theta * dt / sqrt(r(j)) - kappa * sqrt(r(j)) * dt + sigma * shock(j)),
        given=[r(j) > 0, EULER],
        by=hypothesis,
    ),
    _estimate("2.68", Eq(kappa, numerator / (determinant * dt)), determinant),
    _estimate("2.69", Eq(theta, ((N - 1) * R2 - R4 * R1) / numerator), numerator),
    Equation(
        "2.70",
        Eq(_deviation(residual(j)), _deviation(change - theta / sqrt(r(j)) + kappa * sqrt(r(j)))),
        given=[*SERIES, n > 2],
        trying=[Eq(dt, 1)],
        correction=Eq(
            _deviation(residual(j)),
            _deviation(change - kappa * theta * dt / sqrt(r(j)) + kappa * sqrt(r(j)) * dt),
        ),
        note=r"It is offered as the standard deviation of the residuals $e_j$ of 2.66, but its $\theta$ term "
        r"lacks the factor $\kappa\,\Delta t$, and its last term the factor $\Delta t$, that 2.67 has. "
        r"It is wrong even when $\Delta t = 1$. Since the shocks have variance $\Delta t$, the corrected "
        r"value is then divided by $\sqrt{\Delta t}$ to estimate $\sigma$.",
    ),
    Definition("2.71", "the Euler–Maruyama scheme"),
    Equation(
        "2.72",
        [Eq(Expectation(sqrt(dt) * normal), 0), Eq(Variance(sqrt(dt) * normal), dt)],
        given=[dt > 0, *STANDARD],
        by=hypothesis,
        note="Proved: the scaled normal variable has the mean and variance of a Wiener increment.",
        noise="Two lines above it, $W(t_i - 1)$ is read as $W(t_{i-1})$.",
    ),
    Equation(
        "2.73",
        Eq(r(j), r(j - 1) + kappa * (theta - r(j - 1)) * dt + sigma * eta(j) * sqrt(r(j - 1)) * sqrt(dt)),
        given=[
            dt > 0,
            r(j - 1) >= 0,
            Eq(r(j), r(j - 1) + kappa * (theta - r(j - 1)) * dt + sigma * sqrt(r(j - 1)) * (W(j) - W(j - 1))),
            Eq(W(j) - W(j - 1), sqrt(dt) * eta(j)),
        ],
        by=hypothesis,
    ),
]

TABLES = ["table 3.1", *(f"table 4.{number}" for number in range(1, 6))]

SOURCE = Source(
    "F. Toding Bua' (2022), Formulasi Hukum Mortalitas Makeham dan Aplikasinya dalam Perhitungan Premi "
    "Asuransi Jiwa Dwiguna Model Stokastik Cox-Ingersoll-Ross. Bachelor's thesis, Universitas Hasanuddin.",
    last_numbers={2: 73},
    tables=TABLES,
    entries=[*SURVIVAL, *INTEREST, *INSURANCE, *MAKEHAM, *CIR],
    left_out=dict.fromkeys(TABLES, "Our copy ends with chapter 2."),
)
