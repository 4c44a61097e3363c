r"""Special cases

So far salary growth has been random and correlated with the returns, as in Yao et al. (2014). Fadhilah (2018)
takes it to be known. Dropping the contributions and the mortality as well leaves the problem of Li and Ng
(2000).
"""

from typing import Any

from sympy import And, Eq, Product, Sum

from derive.derivation import Argument, Chain, Every, Induction, Instance, derivation
from derive.notation import Assumption, Dot, define, function, real
from derive.notation import Expectation as E
from derive.reasons import (
    hypothesis,
    induction_hypothesis,
    splitting,
)
from derive.topics.allocation.closed_forms import (
    alpha_drop,
    backward,
    closed_alpha,
    closed_gamma_g,
    closed_lambda,
    eta,
    lam_closed,
    product,
    unrolled,
    xi,
)
from derive.topics.allocation.frontier import efficient_holdings, frontier, has_lowest_point
from derive.topics.allocation.signs import A_positive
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
    best,
    c,
    d,
    e,
    each_period,
    each_time,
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
    mu,
    p,
    q,
    r,
    solved,
    u,
    w,
    w_positive,
    y,
    z,
    z0,
)

INDONESIAN = r"""Kasus khusus

Sejauh ini pertumbuhan gaji bersifat acak dan berkorelasi dengan imbal hasil, seperti dalam Yao dkk. (2014).
Fadhilah (2018) menganggapnya pasti. Jika iuran dan kematian juga ditiadakan, tersisa masalah Li dan Ng
(2000).
"""

comoves = define("n", [k], r(k) - E(q(k)) * m(k), r"\mathbf{n}_{#1}")


@derivation(
    "allocation.random-salary",
    given=[in_period, w(k + 1) > 0, moments],
    source="Yao et al. (2014)",
    indonesian=r"""Gaji acak dilindungi di pasar

    Vektor $\mathbf{n}_k$ adalah kovarians pertumbuhan gaji dengan imbal hasil lebih. Dibandingkan dengan gaji
    yang pasti, peserta menjual portofolio yang paling mirip dengan gajinya, sebanding dengan nilai iuran
    mendatang.
    """,
)
def random_salary() -> Argument:
    r"""A random salary is hedged in the market

    The vector $\mathbf{n}_k$ is the covariance of salary growth with the excess returns. Beside what a sure
    salary calls for, the member sells the portfolio that is most like the salary, in proportion to the worth
    of future contributions.
    """
    return Argument(
        Chain(E((q(k) - E(q(k))) * Dot(P(k), u))).equals(Dot(comoves(k), u), by=moments),
        Chain(best(k, z, y)).equals(sure_holdings(E(q(k))) - y * future_pay(k) * solved(comoves(k))),
        conclusions=2,
    )


def sure_holdings(growth: Any) -> Any:
    return -solved(z * b(k) + (y * future_pay(k) * growth + mu * h(k + 1) / w(k + 1)) * m(k))


sure = real("q")
sure_salary = each_period(Eq(q(k), sure))


@derivation(
    "allocation.sure-salary",
    given=[in_period, Eq(q(k), sure), moments],
    source="Fadhilah (2018), 5.25",
    indonesian=r"""Gaji yang tumbuh dengan pasti

    Jika $q_k$ adalah bilangan $q$ yang diketahui, tiga dari enam suku pasar mengikuti dari yang lain.
    """,
)
def sure_salary_terms() -> Argument:
    r"""A salary that grows surely

    If $q_k$ is a known number $q$, three of the six market terms follow from the others.
    """
    parallel = Every(
        u,
        True,
        Chain(Dot(r(k), u))
        .equals(E(q(k) * Dot(P(k), u)), by=moments)
        .equals(sure * E(Dot(P(k), u)), by=Eq(q(k), sure))
        .equals(sure * Dot(m(k), u), by=moments),
    )

    def along(*vectors: Any) -> list[Any]:
        return [Eq(q(k), sure), *(Instance(parallel, {u: solved(vector)}) for vector in vectors)]

    return Argument(
        parallel,
        Chain(B(k)).equals(sure**2 * (1 - D(k)), by=along(r(k), m(k))),
        Chain(C(k)).equals(sure * J(k), by=along(b(k))),
        Chain(M(k)).equals(sure * (1 - D(k)), by=along(m(k))),
        conclusions=4,
    )


@derivation(
    "allocation.closed-sure-salary",
    given=[in_time, sure > 0, sure_salary, w_positive, RECURSION[gamma], RECURSION[g]],
    source="Fadhilah (2018), 5.30, corrected",
    indonesian=r"""Bentuk tertutup untuk pertumbuhan gaji yang tetap

    Pangkat $q$ menghitung periode sejak $k$, dan berbeda dari suku ke suku.
    """,
)
def closed_sure_salary() -> Argument:
    r"""Closed forms for a constant salary growth

    The power of $q$ counts the periods from $k$, and differs from term to term.
    """

    def solution(name: Any, power: int, added: Any) -> Chain:
        carried = Sum(added(i) * sure ** (power * (i - k)), (i, k, T - 1))
        return (
            Chain(name(k))
            .equals(unrolled(LAST[name], lambda t: E(q(t) ** power), added), by=closed_gamma_g)
            .equals(LAST[name] * sure ** (power * (T - k)) + carried, by=sure_salary)
        )

    return Argument(solution(gamma, 2, eta), solution(g, 1, xi), conclusions=2)


no_contributions = Assumption("no contributions", each_time(Eq(c(k), 0)))
SALARY_TERMS = (lam, gamma, g)


def vanish(time: Any) -> Any:
    return And(*(Eq(name(time), 0) for name in SALARY_TERMS))


@derivation(
    "allocation.no-contributions",
    given=[T >= 1, no_contributions, w_positive, *(RECURSION[name] for name in SALARY_TERMS)],
    source="Fadhilah (2018), Simulation II",
    indonesian="""Tanpa iuran

    Semua koefisien yang menyangkut gaji bernilai nol.
    """,
)
def without_contributions() -> Induction:
    """No contributions

    Every coefficient that involves the salary is zero.
    """

    def zero(time: Any, *reasons: Any) -> Argument:
        chains = (
            Chain(name(time)).equals(0, by=[RECURSION[name], no_contributions, *reasons])
            for name in SALARY_TERMS
        )
        return Argument(*chains, conclusions=3)

    return backward(vanish(k), zero(T), zero(k, induction_hypothesis))


def plain_frontier(first_w: Any, first_h: Any, first_alpha: Any) -> Any:
    spare = 1 + first_alpha
    return -spare / first_alpha * (d - first_h * z0 / spare) ** 2 + (first_w - first_h**2 / spare) * z0**2


@derivation(
    "allocation.no-contributions-frontier",
    given=[
        in_period,
        has_lowest_point,
        no_contributions,
        w_positive,
        *(RECURSION[name] for name in SALARY_TERMS),
    ],
    source="Fadhilah (2018), 5.44 and 5.45",
    indonesian="""Strategi dan batas efisien tanpa iuran

    Gaji tidak lagi berperan, dan jumlah yang diinvestasikan sama dengan kekayaan.
    """,
)
def no_contributions_frontier() -> Argument:
    """Strategy and frontier with no contributions

    The salary drops out, and the amount invested is the wealth.
    """
    seeking = (d - h(0) * z0) * h(k + 1) / (alpha(0) * w(k + 1))
    return Argument(
        Chain(efficient_holdings(z, y)).equals(
            -solved(z * b(k) + seeking * m(k)), by=[without_contributions, no_contributions]
        ),
        Chain(frontier(d)).equals(plain_frontier(w(0), h(0), alpha(0)), by=without_contributions),
        conclusions=2,
    )


no_mortality = Assumption("no mortality", And(each_period(Eq(p(k), 0)), Eq(p(T), 1)))


def alpha_sum(first: Any) -> Any:
    return Sum(D(i) * product(J, i + 1, T - 1) ** 2 / product(A, i + 1, T - 1), (i, first, T - 1))


@derivation(
    "allocation.no-mortality",
    given=[T >= 1, no_mortality, RECURSION[w], RECURSION[h]],
    source="Fadhilah (2018), 5.46",
    indonesian=r"""Tanpa kematian

    Jika $S(k) = 1$ untuk semua $k$, setiap peserta keluar pada waktu $T$, dan tiap jumlah menyisakan satu
    hasil kali.
    """,
)
def without_mortality() -> Induction:
    r"""No mortality

    If $S(k) = 1$ throughout, every member leaves at $T$, and one product is left of each sum.
    """

    ratios = {w: A, h: J}
    last = (Chain(name(T)).equals(1, by=[RECURSION[name], no_mortality]) for name in ratios)
    earlier = (
        Chain(name(k))
        .equals(name(k + 1) * ratio(k), by=[RECURSION[name], no_mortality])
        .equals(product(ratio, k + 1, T - 1) * ratio(k), by=induction_hypothesis)
        .equals(product(ratio, k, T - 1), by=splitting)
        for name, ratio in ratios.items()
    )
    claim = And(*(Eq(name(k), product(ratio, k, T - 1)) for name, ratio in ratios.items()))
    return backward(claim, Argument(*last, conclusions=2), Argument(*earlier, conclusions=2))


@derivation(
    "allocation.no-mortality-alpha-lambda",
    given=[
        T >= 1,
        in_time,
        no_mortality,
        A_positive,
        w_positive,
        *(RECURSION[name] for name in (w, h, alpha, lam)),
    ],
    source="Fadhilah (2018), 5.46, corrected",
    indonesian=r"""$\alpha_k$ dan $\lambda_k$ tanpa kematian

    Suku terakhir $\lambda_k$ bertanda negatif: iuran pada waktu $T$ tidak termasuk dalam pembayaran.
    """,
)
def no_mortality_alpha_lambda() -> Argument:
    r"""$\alpha_k$ and $\lambda_k$ with no mortality

    The last term of $\lambda_k$ has a minus sign: the contribution at $T$ is no part of the payout.
    """
    saved = Sum(w(i + 1) * c(i + 1) * product(C, k, i), (i, k, T - 1))
    early = Sum(c(i) * p(i) * product(C, k, i - 1), (i, k, T - 1))
    return Argument(
        Chain(alpha(k))
        .equals(-Sum(alpha_drop(i), (i, k, T - 1)), by=closed_alpha)
        .equals(-alpha_sum(k), by=without_mortality),
        Chain(lam(k))
        .equals(lam_closed(), by=closed_lambda)
        .equals(saved - early - c(T) * p(T) * product(C, k, T - 1), by=splitting)
        .equals(saved - c(T) * product(C, k, T - 1), by=no_mortality),
        conclusions=2,
    )


@derivation(
    "allocation.li-ng",
    given=[
        T >= 1,
        has_lowest_point,
        no_contributions,
        no_mortality,
        A_positive,
        w_positive,
        *RECURSION.values(),
    ],
    source="Li and Ng (2000)",
    indonesian="""Tanpa keduanya: masalah Li dan Ng

    Batas efisien kini hanya bergantung pada momen pasar dan kekayaan awal.
    """,
)
def li_ng() -> Argument:
    """Neither: the problem of Li and Ng

    The frontier now depends only on the market's moments and the first wealth.
    """
    return Argument(
        Chain(alpha(0)).equals(-alpha_sum(0), by=no_mortality_alpha_lambda.at({k: 0})),
        Chain(frontier(d))
        .equals(plain_frontier(w(0), h(0), alpha(0)), by=no_contributions_frontier.at({k: 0}))
        .equals(plain_frontier(product(A, 0, T - 1), product(J, 0, T - 1), alpha(0)), by=without_mortality),
        conclusions=2,
    )


rate = function("a")
riskless = each_period(And(Eq(e(k), rate(k)), Eq(b(k), rate(k) * m(k)), rate(k) > 0))
kept = define("kept", [k], Product(1 - D(j), (j, k, T - 1)), r"\Pi_{#1}")
grown = define("F", [k], product(rate, k, T - 1), "F_{#1}")


@derivation(
    "allocation.li-ng-riskless",
    given=[
        T >= 1,
        has_lowest_point,
        riskless,
        no_contributions,
        no_mortality,
        w_positive,
        *RECURSION.values(),
    ],
    source="Li and Ng (2000)",
    indonesian=r"""Li dan Ng dengan aset bebas risiko

    Misalkan aset acuan pasti berimbal hasil $a_k$. Titik terendahnya tanpa risiko: seluruh dana disimpan pada
    aset itu. Di atasnya, simpangan baku naik lurus terhadap target.
    """,
)
def li_ng_riskless() -> Argument:
    r"""Li and Ng with a riskless asset

    Let the reference asset return $a_k$ for sure. The lowest point has no risk: the whole fund stays in that
    asset. Above it, the standard deviation rises in a straight line with the target.
    """

    def forms(time: Any) -> dict[Any, Any]:
        return {w: grown(time) ** 2 * kept(time), h: grown(time) * kept(time), alpha: kept(time) - 1}

    peeled = [
        Chain(kept(k)).equals((1 - D(k)) * kept(k + 1), by=splitting),
        Chain(grown(k)).equals(rate(k) * grown(k + 1), by=splitting),
    ]
    last = (
        Chain(name(T)).equals(form, by=[RECURSION[name], no_mortality]) for name, form in forms(T).items()
    )
    earlier = (
        Chain(name(k))
        .equals(EARLIER[name], by=RECURSION[name])
        .equals(form, by=[induction_hypothesis, riskless, no_mortality, *peeled])
        for name, form in forms(k).items()
    )
    products = backward(
        And(*(Eq(name(k), form) for name, form in forms(k).items())),
        Argument(*last, conclusions=3),
        Argument(*peeled, *earlier, conclusions=3),
    )
    first = Chain(kept(0)).equals(1 + alpha(0), by=products).less_than(1, by=hypothesis)
    return Argument(
        products,
        first,
        Chain(frontier(d))
        .equals(plain_frontier(w(0), h(0), alpha(0)), by=no_contributions_frontier.at({k: 0}))
        .equals(kept(0) / (1 - kept(0)) * (d - grown(0) * z0) ** 2, by=products),
    )
