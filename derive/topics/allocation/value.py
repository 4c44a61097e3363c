r"""The least cost of a whole strategy

Now follow a whole strategy: any rule that chooses $\mathbf{u}_k$ from what is known at time $k$. The
hypothesis of independence says that such a state and such holdings are independent of the returns that follow
them. Backward induction then proves that $f_k$ is the least cost, with no appeal to the principle of
optimality.
"""

from typing import Any

from sympy import And, Eq, Sum

from derive.derivation import Argument, Chain, Induction, derivation
from derive.notation import Assumption, Dot, define
from derive.notation import Expectation as E
from derive.reasons import (
    definition,
    induction_hypothesis,
    order,
    splitting,
)
from derive.topics.allocation.bellman import total_cost
from derive.topics.allocation.closed_forms import backward
from derive.topics.allocation.symbols import (
    P,
    T,
    averaged,
    b,
    best,
    cost,
    dynamics,
    e,
    each_period,
    f,
    holdings,
    in_period,
    invested,
    k,
    m,
    next_state,
    q,
    r,
    recursions,
    s,
    salary,
    squared,
    w,
    w_positive,
    y0,
    z0,
)

INDONESIAN = r"""Biaya terkecil dari sebuah strategi

Kini ikuti sebuah strategi secara utuh: aturan apa pun yang memilih $\mathbf{u}_k$ dari hal yang diketahui
pada waktu $k$. Hipotesis kebebasan menyatakan bahwa keadaan dan penempatan seperti itu saling bebas dengan
imbal hasil sesudahnya. Induksi mundur lalu membuktikan bahwa $f_k$ adalah biaya terkecil, tanpa memakai
prinsip optimalitas.
"""

STATE = (invested(k), salary(k))
_z, _y, _gain = *STATE, Dot(P(k), holdings(k))
_FACTORED = (
    (_z, e(k)),
    (_y, q(k)),
    (_z**2, e(k) ** 2),
    (_y**2, q(k) ** 2),
    (_z * _y, q(k) * e(k)),
)
independence = Assumption(
    "independence",
    And(
        *(each_period(Eq(E(past * new), E(past) * E(new))) for past, new in _FACTORED),
        each_period(Eq(E(_gain), E(Dot(m(k), holdings(k))))),
        each_period(Eq(E(_z * e(k) * _gain), E(_z * Dot(b(k), holdings(k))))),
        each_period(Eq(E(_y * q(k) * _gain), E(_y * Dot(r(k), holdings(k))))),
        each_period(Eq(E(_gain**2), E(squared(holdings(k))))),
    ),
)
strategy = (w_positive, dynamics, independence, recursions)
start = And(Eq(invested(0), z0), Eq(salary(0), y0))

_miss = holdings(k) - best(k, *STATE)
regret = define("R", [k], w(k + 1) * E(squared(_miss)), "R_{#1}")


def value(time: Any) -> Any:
    return E(f(time, invested(time), salary(time)))


def regrets(first: Any) -> Any:
    return Sum(regret(s), (s, first, T - 1))


@derivation(
    "allocation.one-period",
    given=[in_period, *strategy],
    indonesian=r"""Satu periode dari sebuah strategi

    Langkah Bellman, dirata-ratakan atas keadaan. Sesal $R_k$ tidak pernah negatif, dan bernilai nol untuk
    $\mathbf{u}^*_k$.
    """,
)
def one_period() -> Argument:
    r"""One period of a strategy

    This is the Bellman step, averaged over the state. The regret $R_k$ is never negative, and is zero for
    $\mathbf{u}^*_k$.
    """
    now = E(cost(k, *STATE))
    return Argument(
        Chain(now + value(k + 1))
        .equals(now + E(f(k + 1, *next_state(*STATE, holdings(k)))), by=dynamics)
        .equals(E(cost(k, *STATE) + averaged(*STATE, holdings(k))), by=independence)
        .equals(value(k) + regret(k), by=recursions),
        Chain(regret(k)).equals(E(w(k + 1) * squared(_miss)), by=definition).at_least(0, by=order),
        conclusions=2,
    )


@derivation(
    "allocation.value-function",
    given=[T >= 1, *strategy],
    source="Fadhilah (2018), Theorems 5.5.1 and 5.5.2, and 5.31",
    indonesian=r"""Fungsi nilai, dengan induksi mundur

    Sejak waktu $k$, setiap strategi berbiaya $f_k$ ditambah sesalnya. Jadi $f_k$ adalah biaya terkecil, dan
    biaya itu dicapai dengan memegang $\mathbf{u}^*$ pada setiap periode.
    """,
)
def value_function() -> Induction:
    r"""The value function, by backward induction

    From time $k$ on, every strategy costs $f_k$ plus its regrets. So $f_k$ is the least cost, and holding
    $\mathbf{u}^*$ in every period attains it.
    """
    now = E(cost(k, *STATE))
    return backward(
        Eq(total_cost(k), value(k) + regrets(k)),
        Chain(total_cost(T)).equals(value(T) + regrets(T), by=recursions),
        Chain(total_cost(k))
        .equals(now + total_cost(k + 1), by=splitting)
        .equals(now + value(k + 1) + regrets(k + 1), by=induction_hypothesis)
        .equals(value(k) + regret(k) + regrets(k + 1), by=one_period.at(k=k))
        .equals(value(k) + regrets(k), by=splitting),
    )
