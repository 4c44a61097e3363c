"""Chapter 2, and the model of chapter 5 (5.1 to 5.17)."""

from typing import Any

from sympy import Derivative, Eq, Max, Min, Sum

from derive.derivation import Chain, Claim
from derive.notation import Dot, function, random, real
from derive.notation import Expectation as E
from derive.reasons import differentiation, hypothesis, linearity
from derive.topics.allocation import model
from derive.topics.allocation.closed_forms import linear_recursion
from derive.topics.allocation.signs import alpha_is_negative
from derive.topics.allocation.symbols import (
    D,
    P,
    T,
    c,
    d,
    e,
    holdings,
    i,
    invested,
    k,
    m,
    mean,
    mu,
    n,
    p,
    s,
    salary,
    second_moment,
    wealth,
)
from proofs.audits.entries import Cited, Definition, Equation, chain

q = real("q")
_in_A, _in_B = random("I_A"), function("I", random=True)
_J = function("J", latex="J_{#1, #2}")


def _swapped(best: Any, ref: str, corrected: str) -> Equation:
    """The claim for two controls and two equally likely outcomes."""
    of_means = best((_J(1, 1) + _J(1, 2)) / 2, (_J(2, 1) + _J(2, 2)) / 2)
    mean_of = (best(_J(1, 1), _J(2, 1)) + best(_J(1, 2), _J(2, 2))) / 2
    return Equation(
        ref,
        Eq(of_means, mean_of),
        trying=[Eq(_J(1, 1), 0), Eq(_J(1, 2), 2), Eq(_J(2, 1), 2), Eq(_J(2, 2), 0)],
        correction=of_means >= mean_of if best is Min else of_means <= mean_of,
        note=f"The mean and the {corrected} can be exchanged only if the control may depend on the outcome. "
        "It is entered for two controls (the first index of $J$) and two equally likely outcomes. "
        "Chapter 5 does not rely on it.",
    )


def _partial(ref: str, name: str) -> Equation:
    """The other variable is held fixed, so f and g are functions of one."""
    x, f, g = real(name), function("f", smooth=True, latex="f(#1)"), function("g", smooth=True, latex="g(#1)")
    slope = Derivative(f(x) - mu * (g(x) - real("C")), x)
    return Equation(
        ref,
        Eq(slope, Derivative(f(x), x) - mu * Derivative(g(x), x)),
        by=differentiation,
        note="Setting it to 0 defines a critical point.",
    )


_f, _g, _C = map(real, "fgC")
_by_mu = Derivative(_f - mu * (_g - _C), mu)

CHAPTER_2 = [
    Equation(
        "2.1",
        Chain(_in_A).equals(Sum(_in_B(i) * _in_A, (i, 1, k)), by=[linearity, hypothesis]),
        given=[k >= 1, Eq(Sum(_in_B(i), (i, 1, k)), 1)],
        note="Entered with indicators, for events $B_i$ that partition the sample space.",
    ),
    Definition("2.2", "a controlled system"),
    Definition("2.3", "its cost from time $i$", note="Its sum starts at $k = 1$, where $k = i$ is meant."),
    Definition("2.4", "the cost of one free step followed by optimal ones"),
    Cited("2.5", "the principle of optimality"),
    Cited("2.6", "the principle of optimality"),
    Definition("2.7", "a linear system with noise"),
    Definition("2.8", "its observations"),
    Definition("2.9", "a nonlinear system with noise"),
    Definition("2.10", "its cost, as in 2.3"),
    Definition("2.11", "the expected cost"),
    _swapped(Min, "2.12", "minimum"),
    _swapped(Max, "2.13", "maximum"),
    Definition("2.14", "a constrained minimum"),
    Definition("2.15", "its constraint"),
    Cited("2.16", "the Lagrange multiplier theorem"),
    Cited("2.17", "the chain rule, at an interior extremum"),
    Definition("2.18", "the Lagrangian $H$"),
    Equation(
        "2.19",
        chain(_by_mu, _g - _C, 0, by=[differentiation, hypothesis]),
        given=[Eq(_by_mu, 0)],
        note="It holds at a critical point, where the thesis uses it. Elsewhere the derivative is $C - g$.",
    ),
    _partial("2.20", "x"),
    _partial("2.21", "y"),
    Equation("2.22", linear_recursion),
    Equation(
        "after 2.22",
        p(T) * D(T - 1) < 0,
        given=[p(T) > 0, Dot(m(T - 1), m(T - 1)) > 0],
        correction=[-p(T) * D(T - 1) < 0, alpha_is_negative],
        note="The proof of Proposition 2.19.2 loses a minus sign. The proposition itself is true.",
    ),
    Definition("2.23", "the growth of salary"),
    Definition("2.24", "wealth one period later"),
]

_a, _R = function("a", random=True), function("R", random=True)
_paid_in, _gain = wealth(k) + c(k) * salary(k), Dot(P(k), holdings(k))
_moves = [Eq(salary(k + 1), q * salary(k)), Eq(wealth(k + 1), _paid_in * e(k) + _gain)]


def _over_assets(term: Any) -> Any:
    return Sum(term, (i, 1, n))


def _over_exits(term: Any) -> Any:
    return Sum(E(term), (s, 0, T))


_lagrangian = second_moment - d**2 + 2 * mu * (mean - d)
_priced = _over_exits(p(s) * wealth(s) ** 2 + 2 * mu * p(s) * wealth(s))
_unpaid = invested(s) - c(s) * salary(s)

MODEL = [
    Definition("5.1", "a salary that grows by a constant factor", Eq(salary(k + 1), q * salary(k))),
    Equation(
        "5.2",
        chain(
            e(k) * (_paid_in - _over_assets(_a(i))) + _over_assets(_R(i) * _a(i)),
            e(k) * _paid_in - e(k) * _over_assets(_a(i)) + _over_assets(_R(i) * _a(i)),
            _paid_in * e(k) - _over_assets(e(k) * _a(i)) + _over_assets(_R(i) * _a(i)),
            _paid_in * e(k) + _over_assets((_R(i) - e(k)) * _a(i)),
            by=linearity,
        ),
        given=[n >= 1],
        note="Here $R_i$ and $a_i$ are the return of asset $i$ and the amount in it; the last sum "
        "defines $P_k' u_k$.",
    ),
    Equation(
        "5.3",
        Eq(wealth(k + 1) + c(k + 1) * salary(k + 1), _paid_in * e(k) + c(k + 1) * q * salary(k) + _gain),
        given=_moves,
        by=_moves,
    ),
    Equation(
        "5.4",
        Eq(invested(k + 1), invested(k) * e(k) + c(k + 1) * q * salary(k) + _gain),
        given=_moves,
        by=_moves,
    ),
    Definition("5.5", "the time of exit"),
    Definition("5.6", "the survival function"),
    Definition("5.7", "the force of mortality, through the survival function", model.by_force),
    Equation("5.8", model.exit_probabilities),
    Equation("5.9", model.exit_by_force),
    Definition("5.10", "the mean-variance problem"),
    Equation("5.11", model.payout_moments),
    Equation(
        "5.12",
        chain(
            _over_exits(model.leaves(s) * wealth(s) ** 2) - d**2,
            second_moment - d**2,
            by=model.payout_moments,
        ),
        given=model.payout_moments.given,
        note="Its objective is that of 5.10; so is its constraint, by 5.11.",
    ),
    Equation(
        "5.13",
        Claim(Eq(_lagrangian, second_moment - d**2), by=hypothesis),
        given=[T >= 1, Eq(mean, d)],
        note="Under the constraint, its objective is that of 5.12.",
    ),
    Equation(
        "5.14",
        chain(
            _lagrangian,
            second_moment - d**2 + _over_exits(2 * mu * p(s) * wealth(s)) - 2 * mu * d,
            _priced - d**2 - 2 * mu * d,
            by=linearity,
        ),
        given=[T >= 1],
    ),
    Equation(
        "5.15",
        chain(_priced - _lagrangian, d**2 + 2 * mu * d, by=linearity),
        given=[T >= 1],
        note="Its objective differs from that of 5.13 by a constant.",
    ),
    Equation(
        "5.16",
        chain(_priced, _over_exits(p(s) * _unpaid**2 + 2 * mu * p(s) * _unpaid)),
        given=[T >= 1],
        noise="Our copy lacks the expectation here and in 5.17, and the $u_k$ of the last constraint. "
        "They were read as in 5.15 and 5.4.",
    ),
    Definition("5.17", "the value function", note="Its sum starts at $s = 0$, where 5.18 needs $s = k$."),
]

ENTRIES = [*CHAPTER_2, *MODEL]
