"""Chapter 3 from the fund's recursion on. An equation is given those that it is derived from."""

from typing import Any

from sympy import Eq, Limit, Rational, Sum, oo

from derive.derivation import Argument, Chain, Claim
from derive.notation import DUE, ForAll, annuity_certain, function, real
from derive.topics.funding import long_run
from derive.topics.funding import symbols as model
from derive.topics.funding.spreading import first_order_solution, loss_paid_off, period, spread_period
from derive.topics.funding.symbols import (
    AL,
    NC,
    B,
    F,
    K,
    S,
    actual,
    equilibrium,
    i_A,
    i_L,
    j,
    m,
    t,
    u_A,
    u_actual,
    v_A,
    v_actual,
    v_L,
)
from proofs.audits.entries import Definition, Entry, Equation, chain

__all__ = ["LIMITS", "SPREADING"]

UL, L, C, k = function("UL"), function("L"), function("C"), real("k")
RATES = [i_L > -1, i_A > -1, actual > -1]

_fund = Eq(F(t), (1 + actual) * (F(t - 1) + C(t - 1) - B))
_unfunded = [Eq(UL(time), AL - F(time)) for time in (t, t - 1)]
_contribution = Eq(C(t - 1), NC + S(t - 1))
_carried = UL(t - 1) - S(t - 1) - v_L * AL
_eq_16 = Eq(UL(t), AL + (1 + actual) * _carried)
_loss = Eq(L(t), UL(t) - (AL - (1 + i_A) * (F(t - 1) + C(t - 1) - B)))
_eq_17 = Eq(L(t), UL(t) - AL - (1 + i_A) * _carried)
_eq_19 = Eq(UL(t), L(t) + u_A * (UL(t - 1) - S(t - 1)) + u_A * (v_A - v_L) * AL)
_eq_21 = Eq(u_A * (UL(t - 1) - S(t - 1)), UL(t) - L(t))
_eq_22 = Eq(UL(t) - u_A * (1 - k) * UL(t - 1), L(t))

_every_year = ForAll(t, t >= 0, Eq(UL(t + 1), K * u_A * UL(t) + L(t + 1)))
_no_earlier_loss = ForAll(t, t <= 0, Eq(L(t), 0))
_HISTORY = [i_A > -1, K > 0, K < 1, _every_year, _no_earlier_loss, Eq(UL(0), 0), t >= 0]
_gap = (v_A - v_L) * AL


def _losses(scale: Any = 1, first: Any = 0, last: Any = oo) -> Any:
    return Sum(scale * K**j * u_A**j * L(t - j), (j, first, last))


def _after_solution(printed: Any, scale: Any) -> Argument:
    """The printed claim, after showing that its infinite sum is `scale` times the unfunded liability."""
    solved = first_order_solution.at(a=UL, f=L, rho=K * u_A)
    return Argument(
        Chain(_losses(scale))
        .equals(_losses(scale, 0, t - 1), by=_no_earlier_loss)
        .equals(scale * Sum((K * u_A) ** j * L(t - j), (j, 0, t - 1)))
        .equals(scale * UL(t), by=solved),
        Claim(printed),
    )


SPREADING: list[Entry] = [
    Definition("3.13", "the fund's recursion", _fund),
    Definition("3.14", "the unfunded liability of a stationary plan", _unfunded[0]),
    Definition("3.15", "the contribution of a stationary plan", Eq(C(t), NC + S(t))),
    Equation(
        "3.16",
        chain(
            UL(t),
            AL - (1 + actual) * (F(t - 1) + C(t - 1) - B),
            AL - (1 + actual) * (AL - UL(t - 1) + C(t - 1) - B),
            AL - (1 + actual) * (AL + NC - B - UL(t - 1) + S(t - 1)),
            AL - (1 + actual) * (AL / (1 + i_L) - UL(t - 1) + S(t - 1)),
            _eq_16.rhs,
        ),
        given=[*RATES, equilibrium, _fund, *_unfunded, _contribution],
    ),
    Equation("3.17", _eq_17, given=[*RATES, equilibrium, _unfunded[1], _contribution, _loss]),
    Equation(
        "3.18",
        chain(L(t), (1 + actual) * _carried - (1 + i_A) * _carried, (actual - i_A) * _carried),
        given=[*RATES, _eq_16, _eq_17],
    ),
    Equation(
        "3.19",
        chain(
            UL(t),
            L(t) + AL + u_A * _carried,
            L(t) + u_A * (UL(t - 1) - S(t - 1)) + u_A * v_A * AL - u_A * v_L * AL,
            _eq_19.rhs,
        ),
        given=[*RATES, _eq_17],
    ),
    Definition("3.20", "the supplement under spreading", Eq(S(t), k * UL(t))),
    Equation("3.21", _eq_21, given=[*RATES, _eq_19, Eq(i_A, i_L)]),
    Equation("3.22", _eq_22, given=[*RATES, _eq_21, Eq(S(t - 1), k * UL(t - 1))]),
    Equation("3.23", _after_solution(Eq(UL(t), _losses()), 1), given=_HISTORY),
    Equation(
        "3.24", _after_solution(Eq(S(t), _losses(1 - K)), 1 - K), given=[*_HISTORY, Eq(S(t), (1 - K) * UL(t))]
    ),
    Equation("3.25", loss_paid_off),
    Equation(
        "3.26",
        _after_solution(Eq(S(t), _losses(1 - K) + _gap), 1 - K),
        given=[*_HISTORY, i_L > -1, _eq_19.subs(t, t + 1), Eq(UL(t + 1), K * u_A * UL(t) + L(t + 1))],
    ),
    Equation(
        "3.27",
        _after_solution(Eq(L(t + 1), (actual - i_A) * (_losses(K) - v_A * AL)), K),
        given=[
            *_HISTORY,
            i_L > -1,
            Eq(S(t), (1 - K) * UL(t) + _gap),
            Eq(L(t + 1), (actual - i_A) * (UL(t) - S(t) - v_L * AL)),
        ],
    ),
]

_limit = {name: Limit(sequence(t), t, oo) for name, sequence in (("UL", model.UL), ("L", model.L), ("S", S))}
_LEMMAS = [long_run.unfunded_limit, long_run.loss_limit, long_run.supplement_limit]
_CONDITION = "It needs $u'K < 1$, which the thesis does not state; otherwise there is no limit (see 3.42)."
_steady_loss = -v_A * (actual - i_A) * (1 - u_A * K) * AL / (1 - u_actual * K)
_SPREAD = [*long_run.constant, AL > 0, m >= 1, period]


def _in_the_limit(ref: str, printed: Any, *needs: Any) -> Equation:
    return Equation(ref, printed, given=[*long_run.convergent, *needs], by=_LEMMAS, note=_CONDITION)


def _without_gains(printed: Any, lemma: Any) -> Argument:
    """When the return is no more than was assumed, convergence follows from the spread period."""
    return Argument(
        Claim(K >= 0, by=spread_period), Claim(v_A > K, by=spread_period), Claim(printed, by=lemma)
    )


LIMITS: list[Entry] = [
    _in_the_limit("3.28", Eq(_limit["UL"], _limit["L"] / (1 - K * u_A), evaluate=False), K * u_A < 1),
    Equation(
        "3.29",
        long_run.loss_recursion,
        note="It holds from $L_1$ and $L_2$ on, and is shown here with its index raised by one. It does not "
        "give $L_1$ from $L_0 = 0$.",
    ),
    _in_the_limit("3.30", Eq(_limit["L"], _steady_loss, evaluate=False)),
    _in_the_limit("3.31", Eq(_limit["S"], (1 - K) * _limit["UL"] + _gap, evaluate=False)),
    _in_the_limit(
        "3.32",
        chain(
            _limit["L"],
            _steady_loss,
            -AL * (actual - i_A) * (v_A - K) / (1 - u_actual * K),
            -AL * (actual - i_A) * v_actual * (v_A - K) / (v_actual - K),
            by=long_run.loss_limit,
        ),
    ),
    _in_the_limit(
        "3.33",
        chain(
            _limit["UL"],
            -AL * (actual - i_A) * v_actual * (v_A - K) / (v_actual - K) / (1 - K * u_A),
            -v_A * AL * (1 - (1 + i_A) * v_actual) / (v_actual - K),
            -AL * (v_A - v_actual) / (v_actual - K),
            by=long_run.unfunded_limit,
        ),
        K * u_A < 1,
    ),
    _in_the_limit(
        "3.34", Eq(_limit["S"], AL * (1 - K) * (v_actual - v_A) / (v_actual - K) + _gap, evaluate=False)
    ),
    Equation(
        "3.35",
        _without_gains(Eq(_limit["UL"], 0, evaluate=False), long_run.balance),
        given=[*_SPREAD, Eq(i_A, actual)],
    ),
    Equation("3.41", _without_gains(_limit["UL"] > 0, long_run.deficit), given=[*_SPREAD, i_A > actual]),
    Equation(
        "3.42",
        [v_actual < v_A, v_actual - K > 0],
        given=[i_A > -1, i_A < actual, m >= 1, Eq(K, 1 - 1 / annuity_certain(m, DUE, rate=i_A))],
        trying=[Eq(i_A, Rational(3, 100)), Eq(actual, Rational(6, 100)), Eq(m, 30)],
        correction=long_run.surplus,
        note="The argument for a lasting surplus takes $v' - K > 0$ for granted. With a long spread "
        "period and a high return it fails: the surplus then grows without bound, while the formula for its "
        "limit gives a deficit.",
    ),
]
