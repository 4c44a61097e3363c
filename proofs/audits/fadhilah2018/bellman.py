"""The Bellman equation and its solution (5.18 to 5.35). The thesis's salary grows by a known factor q."""

from typing import Any

from sympy import And, Eq, Rational, S, Sum, Tuple

from derive.derivation import Argument, Chain, Claim
from derive.notation import Dot
from derive.notation import Expectation as E
from derive.reasons import order, splitting
from derive.topics.allocation import bellman, closed_forms, special_cases
from derive.topics.allocation.closed_forms import eta, product, unrolled, weighted, xi
from derive.topics.allocation.special_cases import sure as q
from derive.topics.allocation.special_cases import sure_salary_terms
from derive.topics.allocation.symbols import (
    RECURSION,
    A,
    B,
    C,
    D,
    J,
    M,
    P,
    T,
    alpha,
    b,
    c,
    cost,
    e,
    f,
    g,
    gamma,
    h,
    i,
    in_period,
    in_time,
    k,
    lam,
    m,
    moments,
    mu,
    p,
    r,
    recursions,
    solved,
    squared,
    u,
    w,
    y,
    z,
)
from derive.topics.allocation.symbols import q as growth
from derive.topics.allocation.value import value_function
from proofs.audits.entries import Definition, Equation, chain

is_sure = And(Eq(growth(k), q), Eq(r(k), q * m(k)))
w1, h1, alpha1, lam1, gamma1, g1, c1 = (name(k + 1) for name in (w, h, alpha, lam, gamma, g, c))


def present(time: Any) -> Any:
    pk, ck = p(time), c(time)
    return pk * z**2 + pk * ck**2 * y**2 - 2 * pk * z * ck * y + 2 * pk * mu * z - 2 * pk * ck * mu * y


ETA = c(k) ** 2 * p(k) + (w1 * c1 + 2 * lam1) * c1 * B(k) - lam1**2 / w1 * (q**2 - B(k))
XI = -c(k) * p(k) + h1 * (c1 * M(k) - lam1 / w1 * (q - M(k)))
_RECURSIONS = {
    "5.19": (w, p(k) + w1 * A(k), p(T)),
    "5.20": (h, p(k) + h1 * J(k), p(T)),
    "5.21": (alpha, alpha1 - h1**2 / w1 * D(k), 0),
    "5.22": (lam, lam1 * C(k) - p(k) * c(k) + w1 * c1 * C(k), -c(T) * p(T)),
    "5.23": (gamma, gamma1 * q**2 + ETA, c(T) ** 2 * p(T)),
    "5.24": (g, g1 * q + XI, -c(T) * p(T)),
}
_solves_bellman = [w1 > 0, Eq(growth(k), q), bellman.is_bellman, bellman.is_final]


def _sum_of_products(name: Any, ratio: Any) -> Chain:
    return (
        Chain(name(k))
        .equals(unrolled(name(T), ratio, p), by=[closed_forms.closed_w_h, RECURSION[name], splitting])
        .equals(unrolled(p(T), ratio, p), by=RECURSION[name])
        .equals(weighted(ratio), by=splitting)
    )


_without_u = (
    w1 * z**2 * E(e(k) ** 2)
    + w1 * c1**2 * y**2 * q**2
    + 2 * w1 * c1 * y * z * q * E(e(k))
    + gamma1 * y**2 * q**2
    + 2 * lam1 * y * z * q * E(e(k))
    + 2 * lam1 * c1 * y**2 * q**2
    + 2 * h1 * mu * z * E(e(k))
    + 2 * h1 * mu * c1 * y * q
    + 2 * g1 * mu * q * y
    + alpha1 * mu**2
)
_slope = w1 * z * b(k) + (w1 * c1 + lam1) * y * q * m(k) + h1 * mu * m(k)
_pull = z * b(k) + y * (c1 + lam1 / w1) * q * m(k) + mu * h1 / w1 * m(k)
_least = present(k) + _without_u - Dot(_slope, solved(_pull))


def _with_u(held: Any) -> Any:
    return present(k) + _without_u + w1 * squared(held) + 2 * Dot(_slope, held)


def _quadratic(sign: int) -> Any:
    of_z = w(k) * z**2 + sign * 2 * lam(k) * z * y + 2 * h(k) * mu * z
    return of_z + gamma(k) * y**2 + 2 * g(k) * mu * y + alpha(k) * mu**2


_step = [in_period, w1 > 0, is_sure]
_plain_market = [
    Eq(m(1), Tuple(S.Half, 0), evaluate=False),
    Eq(e(1), 1),
    Eq(b(1), m(1)),
    Eq(growth(1), q),
    Eq(r(1), q * m(1)),
]
_hedge = Dot(b(k), solved(m(k)))


def sensible(last_exit: Any = S.Half) -> list[Any]:
    """The last of two periods of a plan that could exist, for a counterexample that is easy to redo."""
    exits = [Eq(p(1), 1 - last_exit), Eq(p(2), last_exit)]
    last = [Eq(w(2), last_exit), Eq(lam(2), -last_exit * Rational(2, 5))]
    rates = [Eq(c(time), Rational(2, 5)) for time in (1, 2, 3)]
    return [Eq(T, 2), Eq(k, 1), *exits, *rates, *last, Eq(q, Rational(11, 10)), *_plain_market]


ENTRIES = [
    Equation(
        "5.18", [chain(cost(k, z, y), present(k)), chain(cost(T, z, y), present(T)), bellman.bellman_equation]
    ),
    *(
        Equation(
            ref,
            [
                Claim(Eq(name(k), earlier), by=[bellman.matching, Eq(growth(k), q)]),
                Claim(Eq(name(T), last), by=bellman.last_coefficients),
            ],
            given=_solves_bellman,
        )
        for ref, (name, earlier, last) in _RECURSIONS.items()
    ),
    Equation(
        "5.25",
        [
            chain(B(k), q**2 - q**2 * D(k), by=sure_salary_terms),
            chain(C(k), q * E(e(k)) - q * _hedge, by=sure_salary_terms),
            chain(M(k), q - q * D(k), by=sure_salary_terms),
        ],
        given=sure_salary_terms.given,
        note="It defines $A_k$, $D_k$ and $J_k$; the other three are those of a random salary, when "
        "it is sure.",
    ),
    Equation("5.26", [_sum_of_products(w, A), _sum_of_products(h, J)], given=closed_forms.closed_w_h.given),
    Equation(
        "5.27",
        Eq(
            lam(k),
            Sum(w(i + 1) * c(i + 1) * product(C, k, i - 1), (i, k, T))
            - Sum(c(i) * p(i) * product(C, k, i - 1), (i, k, T - 1)),
        ),
        given=[in_time, RECURSION[lam]],
        trying=sensible(),
        correction=[closed_forms.closed_lambda, closed_forms.closed_alpha],
        note=r"The first three lines for $\lambda_k$ are right, as is $\alpha_k$. The last two "
        r"exchange the ends "
        "of the sums, and the last drops a factor $C_i$. Section 5.7.2 quotes the right form.",
    ),
    Definition("5.28", r"the added terms $\eta_k$ and $\xi_k$", [Eq(eta(k), ETA), Eq(xi(k), XI)]),
    Equation(
        "5.29",
        [Eq(gamma(k), gamma1 * q**2 + eta(k)), Eq(g(k), g1 * q + xi(k))],
        given=[in_period, w1 > 0, Eq(growth(k), q), RECURSION[gamma], RECURSION[g]],
        by=[Eq(growth(k), q), RECURSION[gamma], RECURSION[g]],
    ),
    Equation(
        "5.30",
        [
            Eq(gamma(k), c(T) ** 2 * p(T) * q ** (2 * T) + q ** (2 * T - 2) * Sum(eta(i), (i, k, T - 1))),
            Eq(g(k), -c(T) * p(T) * q**T + q ** (T - 1) * Sum(xi(i), (i, k, T - 1))),
        ],
        given=special_cases.closed_sure_salary.given,
        trying=sensible(),
        correction=special_cases.closed_sure_salary,
        note="The powers of $q$ depend on $k$ and on the term, and cannot be taken out of the sums.",
        noise=r"Our copy has $-\xi_k$ in the recursion and $\xi_k$ in the sums; they were read as "
        r"$+\xi_k$ and $\xi_i$.",
    ),
    Equation(
        "5.31",
        value_function,
        note="The theorem is true, by backward induction from $T$. The thesis's cases $k = 1$ and "
        "$k = T + 1$ "
        "are not needed, and do not hold as argued.",
    ),
    Equation(
        "5.32",
        chain(present(k) + E(f(k + 1, z * e(k) + c1 * q * y + Dot(P(k), u), q * y)), _with_u(u), by=moments),
        given=[in_period, moments],
        note="Entered for every $u$, and so for the minimum.",
        noise="Our copy has a plus sign inside the product $y z q$, at a line break. Appendix 1 has "
        "the product.",
    ),
    Equation(
        "5.33",
        Argument(
            Chain(_with_u(u))
            .equals(_with_u(-solved(_pull)) + w1 * squared(u + solved(_pull)))
            .at_least(_with_u(-solved(_pull)), by=order)
        ),
        given=[w1 > 0],
    ),
    Equation(
        "5.34",
        chain(_with_u(-solved(_pull)), _least),
        given=[w1 > 0],
        noise="Our copy misplaces a bracket and drops a star in the first expression; it was read "
        "as in appendix 2.",
    ),
    Equation(
        "5.35",
        Eq(_least, _quadratic(-1)),
        given=[*_step, recursions],
        by=[is_sure, recursions],
        trying=sensible(),
        correction=Eq(_least, _quadratic(1)),
        note=r"The last line has $-2 \lambda_k z y$, as does appendix 4. The line above it, and "
        r"5.31, have a plus.",
    ),
]
