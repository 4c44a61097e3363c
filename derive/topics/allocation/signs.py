r"""Signs

These results show that every division in the chapter is allowed, and that every optimum exists.
"""

from sympy import Sum

from derive.derivation import Argument, Chain, Claim, Formula, Induction, Instance, derivation
from derive.notation import Dot, define
from derive.notation import Expectation as E
from derive.reasons import (
    definition,
    hypothesis,
    induction_hypothesis,
    order,
    splitting,
)
from derive.topics.allocation.bellman import GROWTH, ONE, PERIOD, RETURN, TERMS, later, market_terms
from derive.topics.allocation.closed_forms import alpha_drop, backward
from derive.topics.allocation.symbols import (
    EARLIER,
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
    e,
    each_period,
    future_pay,
    g,
    gamma,
    h,
    in_period,
    k,
    lam,
    m,
    moments,
    p,
    p_not_negative,
    p_sums_to_one,
    q,
    s,
    solved,
    u,
    w,
    w_positive,
)

INDONESIAN = """Tanda

Hasil-hasil ini menunjukkan bahwa setiap pembagian dalam bab ini sah, dan bahwa setiap optimum ada.
"""

no_sure_ruin = each_period(E((e(k) + Dot(P(k), u)) ** 2) > 0, u)
no_arbitrage = each_period(E((1 + Dot(P(k), u)) ** 2) > 0, u)


@derivation(
    "allocation.market-signs",
    given=[in_period, moments, no_sure_ruin, no_arbitrage],
    indonesian=r"""Tanda dari suku-suku pasar

    Hipotesis pertama menyatakan bahwa tidak ada portofolio yang pasti kehilangan segalanya; yang kedua, bahwa
    tidak ada portofolio tanpa biaya yang hasilnya pasti dan bukan nol. Keduanya tidak mengikuti dari sifat
    definit $\boldsymbol{\Omega}_k$.
    """,
)
def market_signs() -> Argument:
    r"""The signs of the market terms

    The hypotheses say that no fully invested portfolio is sure to lose everything, and that no portfolio that
    costs nothing has a sure payoff other than zero. Neither follows from $\boldsymbol{\Omega}_k$ being
    definite.
    """
    return Argument(
        Chain(A(k))
        .equals(E(RETURN**2), by=market_terms)
        .greater_than(0, by=Instance(no_sure_ruin, {u: -solved(b(k))})),
        Chain(1 - D(k))
        .equals(E(ONE**2), by=market_terms)
        .greater_than(0, by=Instance(no_arbitrage, {u: -solved(m(k))})),
        conclusions=2,
    )


A_positive, D_below_one = each_period(A(k) > 0), each_period(D(k) < 1)


@derivation(
    "allocation.w-positive",
    given=[T >= 0, p_not_negative, p(T) > 0, A_positive, RECURSION[w]],
    source="Fadhilah (2018), Proposition 2.19.1",
    indonesian=r"""$w_k$ positif

    Yang diperlukan hanya $A_k > 0$ dan peluang positif untuk mencapai periode terakhir. Jika $p_T = 0$,
    perpendek horizonnya.
    """,
)
def w_is_positive() -> Induction:
    r"""$w_k$ is positive

    This needs only $A_k > 0$ and some chance of reaching the last period. If $p_T = 0$, shorten the horizon.
    """
    return backward(
        w(k) > 0,
        Chain(w(T)).equals(p(T), by=RECURSION[w]).greater_than(0, by=hypothesis),
        Chain(w(k))
        .equals(EARLIER[w], by=RECURSION[w])
        .greater_than(0, by=[induction_hypothesis, A_positive, order]),
    )


@derivation(
    "allocation.alpha-negative",
    given=[T >= 1, Dot(m(T - 1), m(T - 1)) > 0, w_positive, RECURSION[w], RECURSION[h], RECURSION[alpha]],
    source="Fadhilah (2018), Proposition 2.19.2",
    indonesian=r"""$\alpha_k$ negatif sebelum pensiun

    Tesis mengandaikan rata-rata imbal hasil lebih yang tak nol pada setiap periode. Periode terakhir saja
    sudah cukup, sebab $D_k$ tidak pernah negatif.
    """,
)
def alpha_is_negative() -> Induction:
    r"""$\alpha_k$ is negative before retirement

    The thesis assumes a mean excess return other than zero in every period. The last period alone is enough,
    since $D_k$ is never negative.
    """
    return backward(
        alpha(k) < 0,
        Chain(alpha(T - 1))
        .equals(alpha(T) - alpha_drop(T - 1), by=RECURSION[alpha])
        .equals(-w(T) * D(T - 1), by=[RECURSION[w], RECURSION[h], RECURSION[alpha]])
        .less_than(0, by=order),
        Chain(alpha(k))
        .equals(EARLIER[alpha], by=RECURSION[alpha])
        .at_most(alpha(k + 1), by=order)
        .less_than(0, by=induction_hypothesis),
        stop=T - 1,
    )


kappa = define("kappa", [k], 1 - D(k) - J(k) ** 2 / A(k), r"\kappa_{#1}")
nu = define("nu", [k], M(k) - C(k) * J(k) / A(k), r"\nu_{#1}")
zeta = define("zeta", [k], B(k) - C(k) ** 2 / A(k), r"\zeta_{#1}")
ONE_LEFT, GROWTH_LEFT = ONE - J(k) / A(k) * RETURN, GROWTH - C(k) / A(k) * RETURN
LEFT = {kappa: ONE_LEFT**2, nu: ONE_LEFT * GROWTH_LEFT, zeta: GROWTH_LEFT**2}


@derivation(
    "allocation.unhedged-risks",
    given=[in_period, A(k) > 0, moments],
    computes=[Formula("unhedged_risks", TERMS, of=tuple(map(E, LEFT.values())))],
    indonesian=r"""Risiko yang tidak dapat dilindungi

    Kini lindungi $1$ dan $q_k$ dengan aset acuan juga. Jika ada aset bebas risiko maka $\kappa_k = 0$, dan
    jika gaji dapat direplikasi maka $\zeta_k = 0$.
    """,
)
def unhedged_risks() -> Argument:
    r"""The risks that cannot be hedged

    Now hedge $1$ and $q_k$ with the reference asset too. With a riskless asset $\kappa_k = 0$, and with a
    salary that can be replicated $\zeta_k = 0$.
    """
    chains = [Chain(E(left)).equals(name(k), by=market_terms) for name, left in LEFT.items()]
    return Argument(
        *chains, Chain(kappa(k)).equals(E(LEFT[kappa]), by=chains[0]).at_least(0, by=order), conclusions=4
    )


K = define("K", [k], Sum(p(s), (s, k, T)) + alpha(k), "K_{#1}")
rho = define("rho", [k], K(k) - h(k) ** 2 / w(k), r"\rho_{#1}")
sigma = define("sigma", [k], g(k) - h(k) * lam(k) / w(k), r"\sigma_{#1}")
tau = define("tau", [k], gamma(k) - lam(k) ** 2 / w(k), r"\tau_{#1}")
REMAINDERS = (rho, sigma, tau)

_share, _ratio = p(k) * w(k + 1) * A(k) / (p(k) + w(k + 1) * A(k)), h(k + 1) / w(k + 1)
_of_mu, _of_pay = J(k) * _ratio / A(k) - 1, c(k) + C(k) * future_pay(k) / A(k)
RHO_STEP = rho(k + 1) + h(k + 1) * _ratio * kappa(k) + _share * _of_mu**2


@derivation(
    "allocation.remainders",
    given=[in_period, A(k) > 0, p(k) >= 0, w_positive, *RECURSION.values()],
    computes=[
        Formula(
            "earlier_remainders",
            later(*REMAINDERS, w, h, lam)
            | PERIOD
            | {name: TERMS[name] for name in "ACJ"}
            | {name.__name__: name(k) for name in LEFT},
            of=tuple(name(k) for name in REMAINDERS),
        )
    ],
    indonesian=r"""Rekursi tanpa pengurangan yang saling meniadakan

    Melengkapkan kuadrat $f_k$ dalam $z$ menyisakan tiga bilangan ini. Masing-masing bertambah oleh risiko
    yang tidak terlindungi dan oleh ketidakpastian waktu keluar. Program menghitungnya langsung, sebab
    $1 + \alpha_0$ dapat lebih kecil daripada galat pembulatan $\alpha_0$.
    """,
)
def remainders() -> Argument:
    r"""Recursions that do not cancel

    Completing the square of $f_k$ in $z$ leaves these three numbers. Each grows by the unhedged risk and by
    the uncertainty of the time of exit. The program computes them directly, because $1 + \alpha_0$ can be
    smaller than the rounding error of $\alpha_0$.
    """
    sigma_step = sigma(k + 1) * E(q(k)) + h(k + 1) * future_pay(k) * nu(k) + _share * _of_mu * _of_pay
    tau_step = tau(k + 1) * E(q(k) ** 2) + w(k + 1) * future_pay(k) ** 2 * zeta(k) + _share * _of_pay**2
    peeled = Chain(K(k)).equals(p(k) + K(k + 1) - alpha_drop(k), by=[splitting, RECURSION[alpha]])
    return Argument(
        peeled,
        Chain(rho(k)).equals(RHO_STEP, by=[peeled, RECURSION[w], RECURSION[h]]),
        Chain(sigma(k)).equals(sigma_step, by=[RECURSION[name] for name in (w, h, lam, g)]),
        Chain(tau(k)).equals(tau_step, by=[RECURSION[name] for name in (w, lam, gamma)]),
        conclusions=4,
    )


@derivation(
    "allocation.rho-not-negative",
    given=[T >= 1, p_not_negative, A_positive, w_positive, moments, *RECURSION.values()],
    indonesian=r"""$\rho_k$ tidak pernah negatif

    Ia bermula dari $0$, dan setiap langkah mundur hanya menambahkan kuadrat.
    """,
)
def rho_not_negative() -> Induction:
    r"""$\rho_k$ is never negative

    It starts from $0$, and each step back adds only squares.
    """
    return backward(
        rho(k) >= 0,
        Chain(rho(T)).equals(0, by=[RECURSION[w], RECURSION[h], RECURSION[alpha]]).at_least(0),
        Argument(
            Claim(p(k) + w(k + 1) * A(k) > 0, by=order),
            Chain(rho(k))
            .equals(RHO_STEP, by=remainders.at(k=k))
            .at_least(rho(k + 1) + h(k + 1) * _ratio * kappa(k), by=order)
            .at_least(rho(k + 1), by=unhedged_risks)
            .at_least(0, by=induction_hypothesis),
        ),
    )


@derivation(
    "allocation.alpha-above-minus-one",
    given=[
        T >= 1,
        p_not_negative,
        p_sums_to_one,
        A_positive,
        D_below_one,
        w_positive,
        moments,
        *RECURSION.values(),
    ],
    indonesian=r"""$\alpha_0$ lebih besar daripada $-1$

    Tesis membagi dengan $1 + \alpha_0$ tanpa menunjukkan bahwa nilainya positif. Hal itu berlaku jika tidak
    ada arbitrase, dan menjamin bahwa batas efisien mempunyai titik terendah.
    """,
)
def alpha_above_minus_one() -> Argument:
    r"""$\alpha_0$ is above $-1$

    The thesis divides by $1 + \alpha_0$ without showing that it is positive. It is, when there is no
    arbitrage, and this is what gives the frontier a lowest point.
    """
    positive = backward(
        K(k) > 0,
        Chain(K(T)).equals(w(T), by=[RECURSION[w], RECURSION[alpha]]).greater_than(0, by=w_positive),
        Chain(K(k))
        .equals(p(k) + K(k + 1) - alpha_drop(k), by=[splitting, RECURSION[alpha]])
        .equals(p(k) + (1 - D(k)) * K(k + 1) + D(k) * rho(k + 1), by=definition)
        .at_least(p(k) + (1 - D(k)) * K(k + 1), by=[rho_not_negative, order])
        .greater_than(0, by=[induction_hypothesis, order]),
    )
    return Argument(positive, Chain(1 + alpha(0)).equals(K(0), by=p_sums_to_one).greater_than(0, by=positive))
