r"""The coefficients: closed forms and signs

Each recursion is linear in its own sequence, so one lemma solves all six. An empty sum is $0$, and an empty
product is $1$. The signs then show that every division in this chapter is allowed, and that every optimum exists.
"""

from typing import Any

from sympy import Eq, Lambda, Product, Sum

from derive.derivation import Argument, Chain, Claim, Formula, Induction, Instance, derivation
from derive.notation import Dot, define, function
from derive.notation import Expectation as E
from derive.reasons import (
    definition,
    expectation,
    hypothesis,
    induction_hypothesis,
    linearity,
    order,
    splitting,
    telescoping,
)
from derive.topics.allocation.bellman import GROWTH, ONE, PERIOD, RETURN, TERMS, later, market_terms
from derive.topics.allocation.symbols import (
    EARLIER,
    LAST,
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
    i,
    in_period,
    in_time,
    j,
    k,
    lam,
    m,
    moments,
    p,
    p_not_negative,
    p_sums_to_one,
    q,
    recursions,
    s,
    solved,
    u,
    w,
    w_positive,
)

INDONESIAN = r"""Koefisien: bentuk tertutup dan tanda

Tiap rekursi linear dalam barisannya sendiri, sehingga satu lema menyelesaikan keenamnya. Jumlah kosong bernilai $0$,
dan hasil kali kosong bernilai $1$. Tanda-tandanya lalu menunjukkan bahwa setiap pembagian dalam bab ini sah, dan
bahwa setiap optimum ada.
"""

a, factor, forcing = function("a"), function("t"), function("s")


def product(of: Any, first: Any, last: Any) -> Any:
    return Product(of(j), (j, first, last))


def unrolled(last: Any, ratio: Any, added: Any, first: Any = k) -> Any:
    return last * product(ratio, first, T - 1) + Sum(
        added(i) * product(ratio, first, i - 1), (i, first, T - 1)
    )


def backward(claim: Any, base: Any, step: Any, stop: Any = T) -> Induction:
    return Induction(claim, k, base, step, start=0, stop=stop, downward=True)


is_linear = each_period(Eq(a(k), a(k + 1) * factor(k) + forcing(k)))


@derivation(
    "allocation.linear-recursion",
    given=[T >= 0, is_linear],
    source="Fadhilah (2018), 2.22",
    indonesian="""Lema rekursi linear

    Tiap suku tambahan dibawa mundur oleh faktor-faktor sebelumnya. Buktinya dengan induksi mundur.
    """,
)
def linear_recursion() -> Induction:
    """The linear-recursion lemma

    Each added term is carried back by the factors before it. The proof is by backward induction.
    """
    rest = Sum(forcing(i) * product(factor, k, i - 1), (i, k + 1, T - 1))
    return backward(
        Eq(a(k), unrolled(a(T), factor, forcing)),
        Chain(a(T)).equals(unrolled(a(T), factor, forcing, T), by=definition),
        Chain(a(k))
        .equals(a(k + 1) * factor(k) + forcing(k), by=is_linear)
        .equals(unrolled(a(T), factor, forcing, k + 1) * factor(k) + forcing(k), by=induction_hypothesis)
        .equals(a(T) * product(factor, k, T - 1) + rest + forcing(k), by=splitting)
        .equals(unrolled(a(T), factor, forcing), by=splitting),
    )


def solution_of(name: Any, ratio: Any, added: Any) -> Chain:
    """The lemma, for the recursion of one coefficient."""
    values = {a: Lambda(j, name(j)), factor: Lambda(j, ratio(j)), forcing: Lambda(j, added(j))}
    return Chain(name(k)).equals(
        unrolled(LAST[name], ratio, added), by=[linear_recursion.at(values), RECURSION[name]]
    )


def weighted(ratio: Any) -> Any:
    return Sum(p(i) * product(ratio, k, i - 1), (i, k, T))


@derivation(
    "allocation.closed-w-h",
    given=[in_time, RECURSION[w], RECURSION[h]],
    source="Fadhilah (2018), 5.26",
    indonesian=r"""Bentuk tertutup $w_k$ dan $h_k$

    Tiap waktu keluar mempunyai hasil kalinya sendiri. Hasil kali itu tidak dapat dikeluarkan dari jumlahnya.
    """,
)
def closed_w_h() -> Argument:
    r"""Closed forms of $w_k$ and $h_k$

    Each time of exit has a product of its own, which cannot be taken out of the sum.
    """
    return Argument(
        solution_of(w, A, p).equals(weighted(A), by=splitting),
        solution_of(h, J, p).equals(weighted(J), by=splitting),
        conclusions=2,
    )


def alpha_drop(time: Any) -> Any:
    return h(time + 1) ** 2 / w(time + 1) * D(time)


@derivation(
    "allocation.closed-alpha",
    given=[in_time, w_positive, RECURSION[alpha]],
    source="Fadhilah (2018), 5.27",
    indonesian=r"""Bentuk tertutup $\alpha_k$

    Di sini setiap faktornya $1$, sehingga jumlahnya teleskopik.
    """,
)
def closed_alpha() -> Chain:
    r"""The closed form of $\alpha_k$

    Here every factor is $1$, so the sum telescopes.
    """
    return (
        Chain(alpha(k))
        .equals(alpha(T) + Sum(alpha(i) - alpha(i + 1), (i, k, T - 1)), by=telescoping)
        .equals(-Sum(alpha_drop(i), (i, k, T - 1)), by=RECURSION[alpha])
    )


def lam_closed() -> Any:
    saved = Sum(w(i + 1) * c(i + 1) * product(C, k, i), (i, k, T - 1))
    return saved - Sum(c(i) * p(i) * product(C, k, i - 1), (i, k, T))


@derivation(
    "allocation.closed-lambda",
    given=[in_time, RECURSION[lam]],
    source="Fadhilah (2018), 5.27, corrected",
    indonesian=r"""Bentuk tertutup $\lambda_k$

    Jumlah pertama berakhir di $T - 1$ dan hasil kalinya di $i$; jumlah kedua berakhir di $T$.
    """,
)
def closed_lambda() -> Chain:
    r"""The closed form of $\lambda_k$

    The first sum ends at $T - 1$, and its product at $i$; the second sum ends at $T$.
    """
    return solution_of(lam, C, lambda t: w(t + 1) * c(t + 1) * C(t) - p(t) * c(t)).equals(
        lam_closed(), by=[linearity, splitting]
    )


eta = define("eta", [k], EARLIER[gamma] - gamma(k + 1) * E(q(k) ** 2), r"\eta_{#1}")
xi = define("xi", [k], EARLIER[g] - g(k + 1) * E(q(k)), r"\xi_{#1}")


@derivation(
    "allocation.closed-gamma-g",
    given=[in_time, w_positive, RECURSION[gamma], RECURSION[g]],
    source="Fadhilah (2018), 5.28 to 5.30, corrected",
    indonesian=r"""Bentuk tertutup $\gamma_k$ dan $g_k$

    Suku tambahannya, $\eta_k$ dan $\xi_k$, sudah diketahui dari bentuk-bentuk sebelumnya.
    """,
)
def closed_gamma_g() -> Argument:
    r"""Closed forms of $\gamma_k$ and $g_k$

    The added terms $\eta_k$ and $\xi_k$ are known from the forms above.
    """
    return Argument(
        solution_of(gamma, lambda t: E(q(t) ** 2), eta), solution_of(g, lambda t: E(q(t)), xi), conclusions=2
    )


no_sure_ruin = each_period(E((e(k) + Dot(P(k), u)) ** 2) > 0, u)
no_arbitrage = each_period(E((1 + Dot(P(k), u)) ** 2) > 0, u)


@derivation(
    "allocation.market-signs",
    given=[in_period, moments, no_sure_ruin, no_arbitrage],
    indonesian=r"""Tanda dari suku-suku pasar

    Hipotesis pertama menyatakan bahwa tidak ada portofolio yang pasti kehilangan segalanya; yang kedua, bahwa tidak ada
    portofolio tanpa biaya yang hasilnya pasti dan bukan nol. Keduanya tidak mengikuti dari sifat definit $\boldsymbol{\Omega}_k$.
    """,
)
def market_signs() -> Argument:
    r"""The signs of the market terms

    The hypotheses say that no fully invested portfolio is sure to lose everything, and that no portfolio that costs
    nothing has a sure payoff other than zero. Neither follows from $\boldsymbol{\Omega}_k$ being definite.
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

    Yang diperlukan hanya $A_k > 0$ dan peluang positif untuk mencapai periode terakhir. Jika $p_T = 0$, perpendek
    horizonnya.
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

    Tesis mengandaikan rata-rata imbal hasil lebih yang tak nol pada setiap periode. Periode terakhir saja sudah cukup,
    sebab $D_k$ tidak pernah negatif.
    """,
)
def alpha_is_negative() -> Induction:
    r"""$\alpha_k$ is negative before retirement

    The thesis assumes a mean excess return other than zero in every period. The last period alone is enough, since
    $D_k$ is never negative.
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

    Kini lindungi $1$ dan $q_k$ dengan aset acuan juga. Jika ada aset bebas risiko maka $\kappa_k = 0$, dan jika gaji
    dapat direplikasi maka $\zeta_k = 0$.
    """,
)
def unhedged_risks() -> Argument:
    r"""The risks that cannot be hedged

    Now hedge $1$ and $q_k$ with the reference asset too. With a riskless asset $\kappa_k = 0$, and with a salary that
    can be replicated $\zeta_k = 0$.
    """
    chains = [Chain(E(left)).equals(name(k), by=market_terms) for name, left in LEFT.items()]
    return Argument(*chains, Claim(kappa(k) >= 0, by=[chains[0], expectation]), conclusions=4)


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
    given=[in_period, A(k) > 0, p(k) >= 0, w_positive, *recursions],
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

    Melengkapkan kuadrat $f_k$ dalam $z$ menyisakan tiga bilangan ini. Masing-masing bertambah oleh risiko yang tidak
    terlindungi dan oleh ketidakpastian waktu keluar. Program menghitungnya langsung, sebab $1 + \alpha_0$ dapat lebih
    kecil daripada galat pembulatan $\alpha_0$.
    """,
)
def remainders() -> Argument:
    r"""Recursions that do not cancel

    Completing the square of $f_k$ in $z$ leaves these three numbers. Each grows by the unhedged risk and by the
    uncertainty of the time of exit. The program computes them directly, because $1 + \alpha_0$ can be smaller than
    the rounding error of $\alpha_0$.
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
    "allocation.alpha-above-minus-one",
    given=[T >= 1, p_not_negative, p_sums_to_one, A_positive, D_below_one, w_positive, moments, *recursions],
    indonesian=r"""$\alpha_0$ lebih besar daripada $-1$

    Tesis membagi dengan $1 + \alpha_0$ tanpa menunjukkan bahwa nilainya positif. Hal itu berlaku jika tidak ada
    arbitrase, dan menjamin bahwa batas efisien mempunyai titik terendah.
    """,
)
def alpha_above_minus_one() -> Argument:
    r"""$\alpha_0$ is above $-1$

    The thesis divides by $1 + \alpha_0$ without showing that it is positive. It is, when there is no arbitrage, and
    this is what gives the frontier a lowest point.
    """
    last = [RECURSION[w], RECURSION[h], RECURSION[alpha]]
    never_negative = backward(
        rho(k) >= 0,
        Chain(rho(T)).equals(0, by=last).at_least(0),
        Chain(rho(k))
        .equals(RHO_STEP, by=remainders)
        .at_least(0, by=[induction_hypothesis, unhedged_risks, order]),
    )
    positive = backward(
        K(k) > 0,
        Chain(K(T)).equals(w(T), by=last).greater_than(0, by=w_positive),
        Chain(K(k))
        .equals(p(k) + (1 - D(k)) * K(k + 1) + D(k) * rho(k + 1), by=remainders)
        .greater_than(0, by=[induction_hypothesis, never_negative, order]),
    )
    return Argument(
        never_negative,
        positive,
        Chain(1 + alpha(0)).equals(K(0), by=p_sums_to_one).greater_than(0, by=positive),
    )
