r"""Closed forms

Each recursion is linear in its own sequence, so one lemma solves all six. An empty sum is $0$, and an empty
product is $1$.
"""

from typing import Any

from sympy import And, Eq, Lambda, Product, Sum

from derive.derivation import Argument, Chain, Induction, derivation
from derive.notation import Expectation as E
from derive.notation import define, function
from derive.reasons import (
    definition,
    induction_hypothesis,
    linearity,
    splitting,
    telescoping,
)
from derive.topics.allocation.symbols import (
    EARLIER,
    LAST,
    RECURSION,
    A,
    C,
    D,
    J,
    T,
    alpha,
    c,
    each_period,
    g,
    gamma,
    h,
    i,
    in_time,
    j,
    k,
    lam,
    p,
    q,
    w,
    w_positive,
)

INDONESIAN = r"""Bentuk tertutup

Tiap rekursi linear dalam barisannya sendiri, sehingga satu lema menyelesaikan keenamnya. Jumlah kosong
bernilai $0$, dan hasil kali kosong bernilai $1$.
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


def two_parts(ratio: Any, added: Any, removed: Any) -> Any:
    saved = Sum(added(i + 1) * product(ratio, k, i), (i, k, T - 1))
    return saved - Sum(removed(i) * product(ratio, k, i - 1), (i, k, T))


def lam_closed() -> Any:
    return two_parts(C, lambda t: w(t) * c(t), lambda t: c(t) * p(t))


taken = function("o")
has_two_parts = And(
    each_period(Eq(a(k), (a(k + 1) + forcing(k + 1)) * factor(k) - taken(k))), Eq(a(T), -taken(T))
)


@derivation(
    "allocation.two-part-recursion",
    given=[in_time, has_two_parts],
    indonesian=r"""Rekursi dengan dua suku tambahan

    Inilah bentuk rekursi $\lambda_k$. Suku yang ditambahkan sebelum perkalian mendapat satu faktor lebih
    banyak.
    """,
)
def two_part_recursion() -> Chain:
    r"""A recursion with two added terms

    This is the shape of the recursion for $\lambda_k$. The term that is added before multiplying gets one
    more factor.
    """

    def added(time: Any) -> Any:
        return forcing(time + 1) * factor(time) - taken(time)

    saved = Sum(forcing(i + 1) * factor(i) * product(factor, k, i - 1), (i, k, T - 1))
    return (
        Chain(a(k))
        .equals(
            unrolled(-taken(T), factor, added),
            by=[linear_recursion.at({forcing: Lambda(j, added(j))}), has_two_parts],
        )
        .equals(saved - unrolled(taken(T), factor, taken), by=linearity)
        .equals(two_parts(factor, forcing, taken), by=splitting)
    )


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
    values = {a: lam, factor: C, forcing: Lambda(j, w(j) * c(j)), taken: Lambda(j, c(j) * p(j))}
    return Chain(lam(k)).equals(lam_closed(), by=[two_part_recursion.at(values), RECURSION[lam]])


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
