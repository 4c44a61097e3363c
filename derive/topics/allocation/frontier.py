r"""The efficient strategy and the frontier

It remains to choose the price $\mu$. Every price gives a lower bound on the variance, and the strategy for
the price with the highest bound attains it.
"""

from typing import Any

from sympy import And, Eq

from derive.derivation import Argument, Chain, Claim, Every, Formula, Instance, derivation
from derive.notation import Assumption, ForAll, define, real
from derive.reasons import (
    completing_the_square,
    definition,
    hypothesis,
    order,
)
from derive.topics.allocation.bellman import lagrangian, total_cost
from derive.topics.allocation.signs import rho, sigma, tau
from derive.topics.allocation.symbols import (
    T,
    alpha,
    b,
    best,
    d,
    each_period,
    future_pay,
    g,
    gamma,
    h,
    holdings,
    in_period,
    k,
    lam,
    m,
    mean,
    mu,
    p_sums_to_one,
    r,
    second_moment,
    solved,
    w,
    w_positive,
    y0,
    z0,
)
from derive.topics.allocation.value import (
    STATE,
    one_period,
    regret,
    regrets,
    start,
    strategy,
    value,
    value_function,
)

INDONESIAN = r"""Strategi efisien dan batas efisien

Tinggal memilih harga $\mu$. Setiap harga memberi batas bawah bagi varians, dan strategi untuk harga dengan
batas tertinggi mencapai batas itu.
"""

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

    Untuk strategi yang rata-ratanya $d$, ruas kiri adalah variansnya. Jadi varians itu paling sedikit
    $H(\mu)$, untuk setiap $\mu$, dan batas terbaik diperoleh dengan memaksimumkan $H$.
    """,
)
def lower_bound() -> Argument:
    r"""Every multiplier gives a lower bound

    For a strategy whose mean is $d$, the left side is its variance. So that variance is at least $H(\mu)$ for
    every $\mu$, and the best bound comes from maximising $H$.
    """
    exactly = (
        Chain(priced(mu))
        .equals(total_cost(0) - d**2 - 2 * mu * d, by=lagrangian)
        .equals(value(0) + regrets(0) - d**2 - 2 * mu * d, by=value_function)
        .equals(H(mu) + regrets(0), by=start)
    )
    signs = Every(k, in_period, Claim(regret(k) >= 0, by=one_period))
    return Argument(
        signs,
        exactly,
        Chain(priced(mu)).equals(H(mu) + regrets(0), by=exactly).at_least(H(mu), by=order),
        conclusions=2,
    )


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

    Since $\alpha_0 < 0$, $H$ is a parabola that opens downward. Its top is at $\mu^*$, and has the height
    $V(d)$.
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


follows = Assumption("the strategy", each_period(Eq(holdings(k), best(k, *STATE))))


@derivation(
    "allocation.no-regret",
    given=[T >= 1, w_positive, follows],
    source="Fadhilah (2018), Theorem 5.5.2",
    indonesian=r"""Strategi tanpa sesal

    Tetapkan sebuah pengali $\mu$, dan pegang $\mathbf{u}^*$ pada setiap periode.
    """,
)
def no_regret() -> Chain:
    r"""The strategy with no regret

    Fix a multiplier $\mu$, and hold $\mathbf{u}^*$ in every period.
    """
    return Chain(regrets(0)).equals(0, by=follows)


any_mean, any_second_moment, _other = real("X"), real("W"), real("mu_prime")


def _priced(price: Any) -> Any:
    return any_second_moment - d**2 + 2 * price * (any_mean - d)


_is_tight, _is_bounded = Eq(_priced(mu), H(mu)), ForAll(_other, True, _priced(_other) >= H(_other))


@derivation(
    "allocation.duality",
    given=[alpha(0) < 0, _is_tight, _is_bounded],
    indonesian=r"""Pengali menentukan rata-rata

    Misalkan suatu pembayaran mempunyai rata-rata $X$ dan momen kedua $W$, dan tepat mencapai batas untuk
    $\mu$. Ia juga harus mematuhi batas untuk setiap pengali lain $\mu'$. Garis yang berada di atas parabola
    dan menyentuhnya adalah garis singgung, dan kemiringannya menentukan $X$.
    """,
)
def duality() -> Argument:
    r"""The multiplier fixes the mean

    Let a payout have the mean $X$ and the second moment $W$, and meet the bound for $\mu$ exactly. It must
    also obey the bound for every other multiplier $\mu'$. A line that stays above a parabola and touches it
    is a tangent, and its slope fixes $X$.
    """
    miss = any_mean - linear() - alpha(0) * mu
    other = mu + miss / alpha(0)
    gap = (
        Chain(miss**2 / alpha(0))
        .equals(_priced(other) - H(other), by=_is_tight)
        .at_least(0, by=Instance(_is_bounded, {_other: other}))
    )
    return Argument(gap, Claim(Eq(any_mean, linear() + alpha(0) * mu), by=[gap, order]))


@derivation(
    "allocation.mean-of-strategy",
    given=[T >= 1, alpha(0) < 0, follows, start, *strategy],
    indonesian=r"""Hasil dari strategi itu

    Tanpa sesal, batas untuk $\mu$ tepat tercapai. Maka rata-rata pembayarannya linear dalam $\mu$.
    """,
)
def mean_of_strategy() -> Argument:
    r"""What that strategy gives

    With no regret, it meets the bound for $\mu$ exactly. So its mean payout is linear in $\mu$.
    """
    tight = Chain(priced(mu)).equals(H(mu) + regrets(0), by=lower_bound).equals(H(mu), by=no_regret)
    bounded = Every(_other, True, Claim(priced(_other) >= H(_other), by=lower_bound.at({mu: _other})))
    by_duality = duality.at({any_mean: mean, any_second_moment: second_moment})
    return Argument(
        bounded, tight, Chain(mean).equals(linear() + alpha(0) * mu, by=by_duality), conclusions=2
    )


is_best = Eq(mu, mu_star())


@derivation(
    "allocation.efficient-strategy",
    given=[T >= 1, in_period, alpha(0) < 0, is_best, follows, start, *strategy],
    source="Fadhilah (2018), 5.38 and 5.40",
    indonesian=r"""Strategi efisien mencapai batas itu

    Dengan $\mu = \mu^*$, rata-ratanya $d$ dan variansnya $V(d)$, dan tidak ada strategi yang lebih baik.
    Karena itulah maksimum atas $\mu$ sama dengan minimum berkendala.
    """,
)
def efficient_strategy() -> Argument:
    r"""The efficient strategy attains the bound

    With $\mu = \mu^*$ the mean is $d$ and the variance is $V(d)$, which no strategy can better. That is why
    the maximum over $\mu$ is the constrained minimum.
    """
    on_target = Chain(mean).equals(linear() + alpha(0) * mu, by=mean_of_strategy).equals(d, by=is_best)
    return Argument(
        Chain(holdings(k)).equals(best(k, *STATE), by=follows).equals(efficient_holdings(*STATE), by=is_best),
        on_target,
        Chain(second_moment - d**2)
        .equals(priced(mu), by=on_target)
        .equals(H(mu), by=mean_of_strategy)
        .equals(frontier(d), by=is_best),
        conclusions=3,
    )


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

    Varians terkecil berupa parabola dalam target. Target di bawah $d_{\min}$ dapat dicapai tetapi tidak
    efisien: $d_{\min}$ memberi rata-rata lebih tinggi dengan varians lebih kecil.
    """,
)
def frontier_parabola() -> Argument:
    r"""The frontier and its lowest point

    The least variance is a parabola in the target. A target below $d_{\min}$ can be met, but is not
    efficient: $d_{\min}$ gives a higher mean with less variance.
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

    Dalam bentuk ini pasar tanpa risiko yang tak terlindungi memberi varians terkecil tepat nol, berapa pun
    horizonnya.
    """,
)
def frontier_by_remainders() -> Argument:
    """The frontier as it is computed

    In this form a market with no unhedged risk gives a least variance of exactly zero, however long the
    horizon.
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
