r"""The efficient strategy and the frontier

Now follow a whole strategy: any rule that chooses $\mathbf{u}_k$ from what is known at time $k$. The hypothesis of
independence says that such a state and such holdings are independent of the returns that follow them. Backward
induction then proves that $f_k$ is the least cost, with no appeal to the principle of optimality.
"""

from typing import Any

from sympy import And, Eq, Sum

from derive.derivation import Argument, Chain, Claim, Every, Formula, Induction, derivation
from derive.notation import Assumption, Dot, define
from derive.notation import Expectation as E
from derive.reasons import (
    completing_the_square,
    definition,
    expectation,
    hypothesis,
    induction_hypothesis,
    order,
    splitting,
)
from derive.topics.allocation.bellman import U, Y, Z, lagrangian, step_regret, total_cost
from derive.topics.allocation.coefficients import backward, rho, sigma, tau
from derive.topics.allocation.symbols import (
    P,
    T,
    alpha,
    averaged,
    b,
    best,
    cost,
    d,
    dynamics,
    e,
    each_period,
    f,
    future_pay,
    g,
    gamma,
    h,
    holdings,
    in_period,
    invested,
    k,
    lam,
    m,
    mean,
    mu,
    next_state,
    p_sums_to_one,
    q,
    r,
    recursions,
    s,
    salary,
    second_moment,
    solved,
    squared,
    w,
    w_positive,
    y0,
    z0,
)

INDONESIAN = r"""Strategi efisien dan batas efisien

Kini ikuti sebuah strategi secara utuh: aturan apa pun yang memilih $\mathbf{u}_k$ dari hal yang diketahui pada waktu $k$.
Hipotesis kebebasan menyatakan bahwa keadaan dan penempatan seperti itu saling bebas dengan imbal hasil sesudahnya.
Induksi mundur lalu membuktikan bahwa $f_k$ adalah biaya terkecil, tanpa memakai prinsip optimalitas.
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
strategy = (w_positive, dynamics, independence, *recursions)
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

    Langkah Bellman, dirata-ratakan atas keadaan. Sesal $R_k$ tidak pernah negatif, dan bernilai nol untuk $\mathbf{u}^*_k$.
    """,
)
def one_period() -> Argument:
    r"""One period of a strategy

    This is the Bellman step, averaged over the state. The regret $R_k$ is never negative, and is zero for $\mathbf{u}^*_k$.
    """
    now = E(cost(k, *STATE))
    return Argument(
        Chain(now + value(k + 1))
        .equals(now + E(f(k + 1, *next_state(*STATE, holdings(k)))), by=dynamics)
        .equals(E(cost(k, *STATE) + averaged(*STATE, holdings(k))), by=independence)
        .equals(value(k) + regret(k), by=step_regret.at({Z: _z, Y: _y, U: holdings(k)})),
        Claim(regret(k) >= 0, by=[order, expectation]),
        conclusions=2,
    )


@derivation(
    "allocation.value-function",
    given=[T >= 1, *strategy],
    source="Fadhilah (2018), Theorems 5.5.1 and 5.5.2, and 5.31",
    indonesian=r"""Fungsi nilai, dengan induksi mundur

    Sejak waktu $k$, setiap strategi berbiaya $f_k$ ditambah sesalnya. Jadi $f_k$ adalah biaya terkecil, dan biaya itu
    dicapai dengan memegang $\mathbf{u}^*$ pada setiap periode.
    """,
)
def value_function() -> Induction:
    r"""The value function, by backward induction

    From time $k$ on, every strategy costs $f_k$ plus its regrets. So $f_k$ is the least cost, and holding $\mathbf{u}^*$ in
    every period attains it.
    """
    now = E(cost(k, *STATE))
    return backward(
        Eq(total_cost(k), value(k) + regrets(k)),
        Chain(total_cost(T)).equals(value(T) + regrets(T), by=recursions),
        Chain(total_cost(k))
        .equals(now + total_cost(k + 1), by=splitting)
        .equals(now + value(k + 1) + regrets(k + 1), by=induction_hypothesis)
        .equals(value(k) + regret(k) + regrets(k + 1), by=one_period)
        .equals(value(k) + regrets(k), by=splitting),
    )


linear = define("G", [], h(0) * z0 + g(0) * y0, "G")
constant = define("Q", [], w(0) * z0**2 + 2 * lam(0) * z0 * y0 + gamma(0) * y0**2, "Q")
H = define("H", [mu], alpha(0) * mu**2 + 2 * mu * (linear() - d) + constant() - d**2, "H(#1)")
mu_star = define("mu_star", [], (d - linear()) / alpha(0), r"\mu^{*}")
frontier = define("V", [d], constant() - d**2 - (d - linear()) ** 2 / alpha(0), "V(#1)")


def priced(price: Any) -> Any:
    return second_moment - d**2 + 2 * price * (mean - d)


@derivation(
    "allocation.lower-bound",
    given=[T >= 1, start, *strategy],
    source="Fadhilah (2018), 5.36 and 5.37",
    indonesian=r"""Setiap pengali memberi batas bawah

    Untuk strategi yang rata-ratanya $d$, ruas kiri adalah variansnya. Jadi varians itu paling sedikit $H(\mu)$, untuk
    setiap $\mu$, dan batas terbaik diperoleh dengan memaksimumkan $H$.
    """,
)
def lower_bound() -> Argument:
    r"""Every multiplier gives a lower bound

    For a strategy whose mean is $d$, the left side is its variance. So that variance is at least $H(\mu)$ for every
    $\mu$, and the best bound comes from maximising $H$.
    """
    exactly = (
        Chain(priced(mu))
        .equals(total_cost(0) - d**2 - 2 * mu * d, by=lagrangian)
        .equals(value(0) + regrets(0) - d**2 - 2 * mu * d, by=value_function)
        .equals(H(mu) + regrets(0), by=start)
    )
    signs = Every(k, in_period, Claim(regret(k) >= 0, by=one_period))
    return Argument(signs, exactly, Claim(priced(mu) >= H(mu), by=[exactly, signs, order]), conclusions=2)


@derivation(
    "allocation.multiplier",
    given=[alpha(0) < 0],
    source="Fadhilah (2018), 5.38 and 5.39",
    computes=[
        Formula(
            "multiplier",
            {"target": d, "z": z0, "y": y0, "h": h(0), "g": g(0), "alpha": alpha(0)},
            of=mu_star(),
        )
    ],
    indonesian=r"""Pengali terbaik

    Karena $\alpha_0 < 0$, $H$ berupa parabola yang terbuka ke bawah. Puncaknya di $\mu^*$, setinggi $V(d)$.
    """,
)
def multiplier() -> Argument:
    r"""The best multiplier

    Since $\alpha_0 < 0$, $H$ is a parabola that opens downward. Its top is at $\mu^*$, and has the height $V(d)$.
    """
    return Argument(
        Chain(mu_star()).equals(-(h(0) * z0 + g(0) * y0 - d) / alpha(0), by=definition),
        Chain(H(mu))
        .equals(frontier(d) + alpha(0) * (mu - mu_star()) ** 2, by=completing_the_square)
        .at_most(frontier(d), by=order),
        Chain(H(mu_star())).equals(frontier(d)),
        conclusions=3,
    )


@derivation(
    "allocation.no-strategy-does-better",
    given=[T >= 1, alpha(0) < 0, Eq(mean, d), start, *strategy],
    source="Fadhilah (2018), 5.38",
    indonesian=r"""Tidak ada strategi yang lebih baik

    Setiap strategi yang rata-rata pembayarannya $d$ mempunyai varians paling sedikit $V(d)$.
    """,
)
def no_strategy_does_better() -> Chain:
    r"""No strategy does better

    Every strategy whose mean payout is $d$ has a variance of at least $V(d)$.
    """
    return (
        Chain(second_moment - d**2)
        .equals(priced(mu_star()), by=hypothesis)
        .at_least(H(mu_star()), by=lower_bound.at({mu: mu_star()}))
        .equals(frontier(d), by=multiplier)
    )


def efficient_holdings(amount: Any, pay: Any) -> Any:
    return -solved(amount * b(k) + pay * future_pay(k) * r(k) + mu_star() * h(k + 1) / w(k + 1) * m(k))


is_efficient = each_period(Eq(holdings(k), efficient_holdings(*STATE)))


@derivation(
    "allocation.efficient-strategy",
    given=[T >= 1, alpha(0) < 0, Eq(mu, mu_star()), is_efficient, start, *strategy],
    source="Fadhilah (2018), 5.40",
    indonesian=r"""Strategi efisien mencapai batas itu

    Pegang $\mathbf{u}^*$ untuk $\mu = \mu^*$. Strategi ini tanpa sesal, sehingga batasnya tepat tercapai. Strategi ini juga harus
    mematuhi batas untuk pengali lain, dan itu hanya mungkin jika rata-ratanya $d$. Karena itulah maksimum atas $\mu$
    sama dengan minimum berkendala.
    """,
)
def efficient_strategy() -> Argument:
    r"""The efficient strategy attains the bound

    Hold $\mathbf{u}^*$ for $\mu = \mu^*$. This strategy has no regret, so it meets the bound exactly. It must also obey the bound
    for another multiplier, which it can only if its mean is $d$. That is why the maximum over $\mu$ is the constrained
    minimum.
    """
    other = mu_star() + (mean - d) / alpha(0)
    none = Every(k, in_period, Chain(regret(k)).equals(0, by=[is_efficient, Eq(mu, mu_star())]))
    tight = (
        Chain(priced(mu))
        .equals(H(mu) + regrets(0), by=lower_bound)
        .equals(H(mu), by=none)
        .equals(frontier(d), by=Eq(mu, mu_star()))
    )
    gap = (
        Chain((mean - d) ** 2 / alpha(0))
        .equals(priced(other) - H(other), by=[tight, Eq(mu, mu_star())])
        .at_least(0, by=lower_bound.at({mu: other}))
    )
    on_target = Claim(Eq(mean, d), by=[gap, order])
    variance = Chain(second_moment - d**2).equals(priced(mu), by=on_target).equals(frontier(d), by=tight)
    return Argument(none, tight, gap, on_target, variance, conclusions=2)


lowest_mean = define("d_min", [], linear() / (1 + alpha(0)), r"d_{\min}")
lowest_variance = define("V_min", [], constant() - linear() ** 2 / (1 + alpha(0)), r"V_{\min}")
steepness = define("Gamma", [], -(1 + alpha(0)) / alpha(0), r"\Gamma")
has_lowest_point = And(alpha(0) < 0, alpha(0) > -1)


@derivation(
    "allocation.frontier",
    given=[has_lowest_point],
    source="Fadhilah (2018), 5.41",
    computes=[
        Formula(
            "frontier_variance",
            {"target": d, "mean": lowest_mean(), "variance": lowest_variance(), "curvature": steepness()},
            of=frontier(d),
        )
    ],
    indonesian=r"""Batas efisien dan titik terendahnya

    Varians terkecil berupa parabola dalam target. Target di bawah $d_{\min}$ dapat dicapai tetapi tidak efisien:
    $d_{\min}$ memberi rata-rata lebih tinggi dengan varians lebih kecil.
    """,
)
def frontier_parabola() -> Argument:
    r"""The frontier and its lowest point

    The least variance is a parabola in the target. A target below $d_{\min}$ can be met, but is not efficient:
    $d_{\min}$ gives a higher mean with less variance.
    """
    parabola = Chain(frontier(d)).equals(
        steepness() * (d - lowest_mean()) ** 2 + lowest_variance(), by=completing_the_square
    )
    return Argument(
        parabola,
        Claim(frontier(d) >= lowest_variance(), by=[parabola, order]),
        Chain(frontier(lowest_mean())).equals(lowest_variance()),
        conclusions=3,
    )


_FIRST = {name.__name__: name(0) for name in (w, h, alpha, lam, rho, sigma, tau)}


@derivation(
    "allocation.frontier-by-remainders",
    given=[T >= 1, w(0) > 0, has_lowest_point, p_sums_to_one],
    computes=[
        Formula(
            "frontier_shape", {"z": z0, "y": y0, **_FIRST}, of=(lowest_mean(), lowest_variance(), steepness())
        )
    ],
    indonesian="""Batas efisien seperti yang dihitung

    Dalam bentuk ini pasar tanpa risiko yang tak terlindungi memberi varians terkecil tepat nol, berapa pun horizonnya.
    """,
)
def frontier_by_remainders() -> Argument:
    """The frontier as it is computed

    In this form a market with no unhedged risk gives a least variance of exactly zero, however long the horizon.
    """
    worth, spare = z0 + lam(0) * y0 / w(0), rho(0) + h(0) ** 2 / w(0)
    spread = w(0) * rho(0) * worth**2 - 2 * h(0) * worth * sigma(0) * y0 - sigma(0) ** 2 * y0**2
    return Argument(
        Chain(spare).equals(1 + alpha(0), by=p_sums_to_one),
        Chain(lowest_mean()).equals((h(0) * worth + sigma(0) * y0) / spare, by=p_sums_to_one),
        Chain(lowest_variance()).equals(tau(0) * y0**2 + spread / spare, by=p_sums_to_one),
        Chain(steepness()).equals(-spare / alpha(0), by=p_sums_to_one),
        conclusions=3,
    )
