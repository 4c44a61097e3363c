"""The frontier, and the three simulations (5.36 to 5.47)."""

from typing import Any

from sympy import Abs, And, Eq, Matrix, Rational, Sum

from derive.derivation import Chain
from derive.notation import real
from derive.reasons import hypothesis
from derive.topics.allocation import frontier, special_cases
from derive.topics.allocation.closed_forms import product
from derive.topics.allocation.frontier import H, has_lowest_point, mu_star
from derive.topics.allocation.special_cases import no_contributions, no_mortality
from derive.topics.allocation.special_cases import sure as q
from derive.topics.allocation.symbols import (
    RECURSION,
    B,
    C,
    M,
    T,
    alpha,
    b,
    c,
    d,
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
    mu,
    solved,
    w,
    w_positive,
    y0,
    z0,
)
from proofs.audits.entries import Definition, Equation, chain
from proofs.audits.fadhilah2018.bellman import ETA, XI, c1, h1, lam1, sensible, w1
from proofs.audits.fadhilah2018.tables import CROSS, EXCESS, OMEGA

x0, x, y = real("x0"), real("x_k"), real("y_k")
w0, h0, alpha0, lam0, gamma0, g0, c0 = (name(0) for name in (w, h, alpha, lam, gamma, g, c))
_constant = w0 * z0**2 + 2 * lam0 * z0 * y0 + gamma0 * y0**2
_first = Eq(z0, x0 + c0 * y0)


def _strategy(amount: Any, seeking: Any) -> Any:
    return -solved(amount * b(k) + y * (c1 + lam1 / w1) * q * m(k) + seeking * h1 / w1 * m(k))


def _efficient(wealth: Any, salary: Any) -> Any:
    return _strategy(x + c(k) * y, -(h0 * (wealth + c0 * salary) + g0 * salary - d) / alpha0)


def _variance(wealth: Any, salary: Any) -> Any:
    paid_in = wealth + c0 * salary
    linear = h0 * paid_in + g0 * salary
    return (
        -(1 + alpha0) / alpha0 * (d - linear / (1 + alpha0)) ** 2
        + w0 * paid_in**2
        + 2 * lam0 * paid_in * salary
        + gamma0 * salary**2
        - linear**2 / (1 + alpha0)
    )


_expanded = (
    -(
        -2 * lam0 * y0 * alpha0 * x0
        - w0 * alpha0 * c0**2 * y0**2
        - 2 * lam0 * y0**2 * alpha0 * c0
        - 2 * w0 * alpha0 * x0 * c0 * y0
        - w0 * alpha0 * x0**2
        - gamma0 * y0**2 * alpha0
        + d**2 * alpha0
        + 2 * h0 * c0 * y0**2 * g0
        + d**2
        + 2 * h0**2 * x0 * c0 * y0
        + 2 * h0 * x0 * g0 * y0
        - 2 * g0 * y0 * d
        - 2 * h0 * c0 * y0 * d
        + h0**2 * c0**2 * y0**2
        - 2 * h0 * x0 * d
        + h0**2 * x0**2
        + g0**2 * y0**2
    )
    / alpha0
)


def _exact(numbers: Any) -> Matrix:
    return Matrix(numbers.tolist()).applyfunc(lambda number: Rational(str(float(number))))


# In 5.40 the vectors that multiply the fund, the salary term and the target term are these.
_on_fund, _on_target = (Matrix([real(f"{name}{asset}") for asset in "123"]) for name in "fv")
_vectors = [
    *map(Eq, _on_fund, -_exact(OMEGA).solve(_exact(CROSS))),
    *map(Eq, _on_target, _exact(OMEGA).solve(_exact(EXCESS))),
]


def _rounds_to(vector: Matrix, printed: str) -> Any:
    pairs = zip(vector, printed.split(), strict=True)
    return And(*(Abs(entry - Rational(figure)) <= Rational(1, 20000) for entry, figure in pairs))


_right_vectors = [
    _rounds_to(_on_fund, "0.3174 0.2324 -0.0766"),
    _rounds_to(-Rational("1.0284") * _on_target, "0.1380 -0.0153 -0.0449"),
]
_no_salary = [T >= 1, no_contributions, w_positive, *(RECURSION[name] for name in (lam, gamma, g))]
_vanishing = [special_cases.without_contributions, no_contributions]

ENTRIES = [
    Definition("5.36", "the least value $H$ of the Lagrangian", Eq(H(mu), f(0, z0, y0) - d**2 - 2 * mu * d)),
    Equation(
        "5.37",
        chain(
            f(0, z0, y0) - d**2 - 2 * mu * d,
            alpha0 * mu**2 + 2 * mu * h0 * z0 + 2 * mu * g0 * y0 - 2 * mu * d + _constant - d**2,
            alpha0 * mu**2 + 2 * mu * (h0 * z0 + g0 * y0 - d) + _constant - d**2,
        ),
    ),
    Equation(
        "5.38",
        [frontier.multiplier, frontier.no_strategy_does_better, frontier.efficient_strategy],
        note="The thesis asserts it. It is true: no strategy does better than the maximum, and one "
        "attains it.",
    ),
    Equation("5.39", frontier.multiplier),
    Equation(
        "5.40",
        chain(_strategy(x + c(k) * y, mu_star()), _efficient(x0, y0), by=_first),
        given=[alpha0 < 0, w1 > 0, _first],
    ),
    Equation(
        "5.41",
        chain(H(mu_star()), _expanded, _variance(x0, y0), by=_first),
        given=[has_lowest_point, _first],
        note=r"It needs $\alpha_0 > -1$, which holds if there is no arbitrage.",
        noise="In our copy of appendix 5, the line before the last lacks the leading minus sign.",
    ),
    Equation(
        "5.42",
        [*_right_vectors, _rounds_to(_on_target, "0.1342 -0.0149 -0.0436")],
        given=_vectors,
        by=hypothesis,
        correction=[*_right_vectors, _rounds_to(_on_target, "-0.1342 0.0149 0.0436")],
        note="Here $f$ and $v$ are the vectors that 5.40 puts on the fund and on the target term. "
        "The third printed vector has the wrong sign, as does its copy after 5.45; the program has it right.",
    ),
    Equation(
        "5.43",
        Eq(
            frontier.frontier(d),
            -(1 + alpha0) / alpha0 * (d - (h0 * (12 + 4 * c0) + 4 * g0) / (1 + alpha0)) ** 2
            + w0 * (12 + 4 * c0) ** 2
            + 8 * lam0 * (12 + 4 * c0)
            + 16 * gamma0
            - (h0 * (12 + 4 * c0) + 4 * g0) ** 2 / (1 + alpha0),
        ),
        given=[has_lowest_point, Eq(z0, 12 + 4 * c0), Eq(y0, 4)],
        by=hypothesis,
    ),
    Equation(
        "5.44",
        Eq(_efficient(12, y0), -solved(x * b(k) - (12 * h0 - d) * h1 / (alpha0 * w1) * m(k))),
        given=[in_period, alpha0 < 0, *_no_salary],
        by=_vanishing,
        noise=r"In the lines before it, $\alpha_k$ lacks its minus sign and $\xi_k$ a plus. "
        "They were read as in 5.27 and 5.28.",
    ),
    Equation(
        "5.45",
        Chain(_variance(x0, y0))
        .equals(special_cases.plain_frontier(w0, h0, alpha0).subs(z0, x0), by=_vanishing)
        .equals(special_cases.plain_frontier(w0, h0, alpha0).subs(z0, 12), by=Eq(x0, 12)),
        given=[has_lowest_point, Eq(x0, 12), *_no_salary],
    ),
    Equation(
        "5.46",
        Eq(lam(k), c(T) * product(C, k, T - 1) + Sum(w(i + 1) * c(i + 1) * product(C, k, i), (i, k, T - 1))),
        given=[T >= 1, in_time, no_mortality, RECURSION[lam]],
        trying=sensible(last_exit=1),
        correction=[
            special_cases.without_mortality,
            special_cases.no_mortality_alpha_lambda,
            special_cases.closed_sure_salary,
        ],
        note=r"The first term of $\lambda_k$ has lost its minus sign, and $\gamma_k$ and $g_k$ "
        r"repeat the slip of "
        r"5.30. The forms of $w_k$, $h_k$ and $\alpha_k$ are right.",
    ),
    Equation(
        "5.47",
        [
            Eq(ETA, (w1 * c1 + 2 * lam1) * c1 * B(k) - lam1**2 / w1 * (q**2 - B(k))),
            Eq(XI, h1 * (c1 * M(k) - lam1 / w1 * (q - M(k)))),
        ],
        given=[in_period, w1 > 0, no_mortality],
        by=no_mortality,
    ),
]
