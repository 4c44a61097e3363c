r"""The model

A member joins at time $0$ and retires at time $T$. At the start of period $k$ the fund holds $x_k$, the
member adds the share $c_k$ of the salary $y_k$, and the total $z_k$ is invested. The fund is paid out at
retirement, or at the end of the period of death.
"""

from typing import Any

from sympy import And, Eq, Integral, Sum, exp

from derive.derivation import Argument, Chain, Claim, Formula, derivation
from derive.notation import Dot, ForAll, function, real
from derive.notation import Expectation as E
from derive.reasons import (
    definition,
    hypothesis,
    linearity,
    order,
    splitting,
    telescoping,
)
from derive.topics.allocation.symbols import (
    P,
    S,
    T,
    c,
    dynamics,
    e,
    each_time,
    exits,
    holdings,
    i,
    in_period,
    invested,
    k,
    mean,
    n,
    next_state,
    p,
    q,
    s,
    salary,
    second_moment,
    wealth,
)

INDONESIAN = r"""Model

Peserta masuk pada waktu $0$ dan pensiun pada waktu $T$. Pada awal periode $k$ dana berisi $x_k$, peserta
menambahkan bagian $c_k$ dari gaji $y_k$, dan jumlahnya, $z_k$, diinvestasikan. Dana dibayarkan saat pensiun,
atau pada akhir periode kematian.
"""

alive, leaves = function("I", random=True), function("chi", random=True)
force, t, age = function("beta", continuous=True, latex=r"\beta(#1)"), real("t"), real("s")


@derivation(
    "allocation.wealth-dynamics",
    given=[n >= 1],
    source="Fadhilah (2018), 5.2",
    indonesian=r"""Kekayaan satu periode kemudian

    Sebanyak $a_i$ ditempatkan pada aset $i$ yang berimbal hasil bruto $R_i$, dan sisanya pada aset acuan yang
    berimbal hasil $e_k$. Jumlah terakhir ditulis $\mathbf{P}_k^\top \mathbf{u}_k$: vektor $\mathbf{P}_k$
    memuat imbal hasil lebih $R_i - e_k$, dan $\mathbf{u}_k$ memuat penempatan $a_i$.
    """,
)
def wealth_dynamics() -> Chain:
    r"""Wealth one period later

    Put $a_i$ in asset $i$, whose gross return is $R_i$, and the rest in the reference asset, whose return is
    $e_k$. From here on the last sum is written $\mathbf{P}_k^\top \mathbf{u}_k$: the vector $\mathbf{P}_k$
    holds the excess returns $R_i - e_k$, and $\mathbf{u}_k$ the amounts $a_i$.
    """
    amount, gross = function("a", random=True), function("R", random=True)
    paid_in = wealth(k) + c(k) * salary(k)
    return Chain(e(k) * (paid_in - Sum(amount(i), (i, 1, n))) + Sum(gross(i) * amount(i), (i, 1, n))).equals(
        paid_in * e(k) + Sum((gross(i) - e(k)) * amount(i), (i, 1, n)), by=linearity
    )


@derivation(
    "allocation.state-dynamics",
    given=[in_period, dynamics],
    source="Fadhilah (2018), 5.1, 5.3 and 5.4",
    indonesian=r"""Keadaan setelah iuran

    Gaji tumbuh dengan faktor $q_k$. Pasangan $(z_k, y_k)$ sudah memuat semua yang perlu diketahui tentang
    masa lalu.
    """,
)
def state_dynamics() -> Chain:
    r"""The state after the contribution

    Salary grows by the factor $q_k$. The pair $(z_k, y_k)$ is all that needs to be known of the past.
    """
    paid_in = wealth(k) + c(k) * salary(k)
    return (
        Chain(invested(k + 1))
        .equals(wealth(k + 1) + c(k + 1) * salary(k + 1), by=definition)
        .equals(paid_in * e(k) + Dot(P(k), holdings(k)) + c(k + 1) * q(k) * salary(k), by=dynamics)
        .equals(next_state(invested(k), salary(k), holdings(k))[0], by=definition)
    )


is_exit = And(Eq(leaves(k), alive(k - 1) - alive(k)), Eq(leaves(T), alive(T - 1)))
chances = And(each_time(Eq(p(k), E(leaves(k)))), each_time(Eq(E(alive(k)), S(k))))


@derivation(
    "allocation.exit-probabilities",
    given=[k >= 1, k <= T - 1, is_exit, chances],
    source="Fadhilah (2018), 5.5 to 5.8",
    computes=[Formula("exit_probability", {"alive_before": S(k - 1), "alive_after": S(k)}, of=p(k))],
    indonesian=r"""Peluang keluar

    Misalkan $I_k$ bernilai $1$ jika peserta hidup pada waktu $k$, dan $\chi_k$ bernilai $1$ jika dana
    dibayarkan pada waktu $k$; selain itu keduanya $0$. Peluang suatu kejadian adalah nilai harapan
    indikatornya. Siapa pun yang hidup pada waktu $T - 1$ dibayar pada waktu $T$, dan tidak ada yang dibayar
    pada waktu $0$.
    """,
)
def exit_probabilities() -> Argument:
    r"""The probabilities of exit

    Let $I_k$ be $1$ if the member is alive at time $k$, and $\chi_k$ be $1$ if the fund is paid out at time
    $k$; otherwise each is $0$. A probability is the mean of such an indicator. Whoever is alive at $T - 1$ is
    paid at $T$, and nobody is paid at time $0$.
    """
    return Argument(
        Chain(p(k))
        .equals(E(leaves(k)), by=chances)
        .equals(E(alive(k - 1) - alive(k)), by=is_exit)
        .equals(S(k - 1) - S(k), by=chances),
        Chain(p(T))
        .equals(E(leaves(T)), by=chances)
        .equals(E(alive(T - 1)), by=is_exit)
        .equals(S(T - 1), by=chances),
        conclusions=2,
    )


def surviving(until: Any) -> Any:
    return exp(-Integral(force(age), (age, 0, until)))


by_force = ForAll(t, t >= 0, Eq(S(t), surviving(t)))


@derivation(
    "allocation.exit-by-force",
    given=[k >= 1, k <= T - 1, exits, by_force, ForAll(t, t >= 0, force(t) >= 0)],
    source="Fadhilah (2018), 5.9",
    indonesian=r"""Peluang keluar dari laju kematian

    Dengan laju kematian $\beta$, tidak ada $p_k$ yang negatif, dan $p_T$ positif.
    """,
)
def exit_by_force() -> Argument:
    r"""Exit probabilities from a force of mortality

    Under a force of mortality $\beta$ no $p_k$ is negative, and $p_T$ is positive.
    """
    within = exp(-Integral(force(age), (age, k - 1, k)))
    early = Chain(p(k)).equals(S(k - 1) - S(k), by=exits).equals(surviving(k - 1) - surviving(k), by=by_force)
    last = Chain(p(T)).equals(S(T - 1), by=exits).equals(surviving(T - 1), by=by_force)
    return Argument(
        early,
        last,
        Chain(p(k)).equals(surviving(k - 1) * (1 - within), by=[early, splitting]).at_least(0, by=order),
        Claim(p(T) > 0, by=[last, order]),
        conclusions=4,
    )


@derivation(
    "allocation.exits-sum-to-one",
    given=[T >= 1, Eq(S(0), 1), exits],
    indonesian="""Jumlah peluang keluar adalah satu

    Ini berlaku untuk setiap fungsi kesintasan, dari hukum maupun dari tabel.
    """,
)
def exits_sum_to_one() -> Chain:
    """The exit probabilities sum to one

    This holds for every survival function, from a law or from a table.
    """
    return (
        Chain(Sum(p(s), (s, 0, T)))
        .equals(p(0) + Sum(p(s), (s, 1, T - 1)) + p(T), by=splitting)
        .equals(Sum(S(s - 1) - S(s), (s, 1, T - 1)) + S(T - 1), by=exits)
        .equals(S(0), by=telescoping)
        .equals(1, by=hypothesis)
    )


death_is_independent = And(
    each_time(Eq(E(leaves(k) * wealth(k)), p(k) * E(wealth(k)))),
    each_time(Eq(E(leaves(k) * wealth(k) ** 2), p(k) * E(wealth(k) ** 2))),
)


@derivation(
    "allocation.payout-moments",
    given=[T >= 1, death_is_independent],
    source="Fadhilah (2018), 5.11",
    indonesian=r"""Momen pembayaran

    Tepat satu $\chi_s$ bernilai $1$, sehingga pembayaran adalah jumlah dari $\chi_s x_s$, dan kuadratnya
    adalah jumlah dari $\chi_s x_s^2$. Kematian saling bebas dengan pasar, sehingga ia hanya muncul melalui
    bobot $p_s$.
    """,
)
def payout_moments() -> Argument:
    r"""The moments of the payout

    Exactly one $\chi_s$ is $1$, so the payout is the sum of $\chi_s x_s$, and its square is the sum of
    $\chi_s x_s^2$. Death is independent of the market, so it enters only through the weights $p_s$.
    """
    return Argument(
        Chain(Sum(E(leaves(s) * wealth(s)), (s, 0, T))).equals(mean, by=death_is_independent),
        Chain(Sum(E(leaves(s) * wealth(s) ** 2), (s, 0, T))).equals(second_moment, by=death_is_independent),
        conclusions=2,
    )
