r"""The Bellman step

We want the least variance of the payout among strategies whose mean payout is $d$. A variance cannot be
minimised one period at a time, so the constraint is first given a price $2 \mu$. That leaves the mean of a
sum of costs $L_k$, one for each time, which can be minimised backward from $T$. We guess that the least cost
still to come is a quadratic $f_k$ in the state, and find what its coefficients must be.

Only two moments of the market matter: $\mathbf{m}_k$, $\mathbf{b}_k$ and $\mathbf{r}_k$ are the means of
$\mathbf{P}_k$, $e_k \mathbf{P}_k$ and $q_k \mathbf{P}_k$, and $\boldsymbol{\Omega}_k$ is the mean of
$\mathbf{P}_k \mathbf{P}_k^\top$. It is positive definite when no asset is redundant.
"""

from typing import Any

from sympy import Eq, Sum

from derive.derivation import Argument, Chain, Claim, Every, Formula, Instance, derivation
from derive.notation import Apply, Dot, ForAll, Inverse, matrix, random, vector
from derive.notation import Expectation as E
from derive.reasons import algebra, completing_the_square, definition, expectation, linearity, order
from derive.topics.allocation.symbols import (
    EARLIER,
    LAST,
    A,
    B,
    C,
    D,
    J,
    M,
    Omega,
    P,
    T,
    alpha,
    averaged,
    b,
    best,
    c,
    cost,
    d,
    e,
    f,
    future_pay,
    g,
    gamma,
    h,
    idle,
    in_period,
    invested,
    k,
    lam,
    m,
    mean,
    moments,
    mu,
    next_state,
    p,
    pull,
    q,
    quadratic,
    r,
    recursions,
    s,
    salary,
    second_moment,
    solved,
    squared,
    u,
    w,
    wealth,
    y,
    z,
)

INDONESIAN = r"""Langkah Bellman

Kita mencari varians pembayaran terkecil di antara strategi yang rata-rata pembayarannya $d$. Varians tidak
dapat diminimumkan periode demi periode, maka kendalanya lebih dahulu diberi harga $2 \mu$. Yang tersisa
adalah nilai harapan dari jumlah biaya $L_k$, satu untuk tiap waktu, yang dapat diminimumkan mundur dari $T$.
Kita menduga bahwa sisa biaya terkecil berupa fungsi kuadrat $f_k$ dari keadaan, lalu mencari koefisiennya.

Hanya dua momen pasar yang berperan: $\mathbf{m}_k$, $\mathbf{b}_k$ dan $\mathbf{r}_k$ adalah nilai harapan
$\mathbf{P}_k$, $e_k \mathbf{P}_k$ dan $q_k \mathbf{P}_k$, sedangkan $\boldsymbol{\Omega}_k$ adalah nilai
harapan $\mathbf{P}_k \mathbf{P}_k^\top$. Matriks ini definit positif jika tidak ada aset yang mubazir.
"""

# The algebra below is used for a known state and for a random one, so it is proved for the latter.
Z, Y, U, V = random("Z"), random("Y"), vector("U", random=True), vector("V", random=True)
definite = matrix("Omega", definite=True)

VECTORS = {"m": m(k), "b": b(k), "r": r(k), "Omega": Omega(k)}
TERMS = {"A": A(k), "B": B(k), "C": C(k), "D": D(k), "J": J(k), "M": M(k)}
PERIOD = {"p": p(k), "c": c(k), "c_next": c(k + 1), "q": E(q(k)), "qq": E(q(k) ** 2)}


def later(*names: Any) -> dict[str, Any]:
    return {name.__name__: name(k + 1) for name in names}


def total_cost(first: Any) -> Any:
    return Sum(E(cost(s, invested(s), salary(s))), (s, first, T))


@derivation(
    "allocation.lagrangian",
    given=[T >= 1],
    source="Fadhilah (2018), 5.13 to 5.16",
    indonesian=r"""Penyisipan Lagrange

    Jika kendala dipenuhi, ruas kiri adalah varians pembayaran, berapa pun $\mu$. Di ruas kanan hanya jumlah
    biayanya yang bergantung pada strategi.
    """,
)
def lagrangian() -> Chain:
    r"""The Lagrangian embedding

    When the constraint holds, the left side is the variance of the payout, whatever $\mu$ is. On the right,
    only the sum of costs depends on the strategy.
    """
    priced = Sum(p(s) * E(wealth(s) ** 2 + 2 * mu * wealth(s)), (s, 0, T))
    return (
        Chain(second_moment - d**2 + 2 * mu * (mean - d))
        .equals(priced - d**2 - 2 * mu * d, by=linearity)
        .equals(total_cost(0) - d**2 - 2 * mu * d, by=definition)
    )


def unhedged(payoff: Any, moment: Any) -> Any:
    """What is left of a payoff after the best hedge with the excess returns."""
    return payoff - Dot(P(k), solved(moment))


ONE, RETURN, GROWTH = unhedged(1, m(k)), unhedged(e(k), b(k)), unhedged(q(k), r(k))
PRODUCTS = (RETURN**2, GROWTH**2, GROWTH * RETURN, 1 - ONE**2, RETURN * ONE, GROWTH * ONE)
SCALARS = {"e": E(e(k)), "ee": E(e(k) ** 2), "q": E(q(k)), "qq": E(q(k) ** 2), "qe": E(q(k) * e(k))}


@derivation(
    "allocation.market-terms",
    given=[in_period, moments],
    source="Fadhilah (2018), 5.25",
    computes=[Formula("market_terms", SCALARS | VECTORS, of=tuple(map(E, PRODUCTS)))],
    indonesian=r"""Enam bilangan yang merangkum pasar

    Lindungi $e_k$, $q_k$ dan konstanta $1$ sebaik mungkin dengan imbal hasil lebih, dalam arti kuadrat
    terkecil. Keenam bilangan ini adalah momen kedua dari sisanya. Banyaknya aset tidak muncul lagi dalam
    rekursi.
    """,
)
def market_terms() -> Argument:
    r"""Six numbers that sum up the market

    Hedge each of $e_k$, $q_k$ and the constant $1$ as well as the excess returns allow, by least squares.
    These six numbers are the second moments of what is left. The number of assets plays no further part in
    the recursions.
    """
    pairs = zip(PRODUCTS, TERMS.values(), strict=True)
    return Argument(*(Chain(E(product)).equals(term, by=moments) for product, term in pairs), conclusions=6)


@derivation(
    "allocation.complete-square",
    indonesian=r"""Melengkapkan kuadrat dalam bentuk matriks

    Suku pertama di ruas kanan tidak pernah negatif, dan bernilai nol di
    $\mathbf{U} = -\boldsymbol{\Omega}^{-1} \mathbf{V}$. Di sanalah minimumnya.
    """,
)
def complete_square() -> Argument:
    r"""Completing the square in matrix form

    The first term on the right is never negative, and is zero at
    $\mathbf{U} = -\boldsymbol{\Omega}^{-1} \mathbf{V}$. So the minimum is there.
    """
    shifted = U + Apply(Inverse(definite), V)
    square = Dot(shifted, Apply(definite, shifted))
    return Argument(
        Chain(Dot(U, Apply(definite, U)) + 2 * Dot(V, U)).equals(
            square - Dot(V, Apply(Inverse(definite), V)), by=completing_the_square
        ),
        Claim(square >= 0, by=order),
        conclusions=2,
    )


@derivation(
    "allocation.next-value",
    given=[in_period, w(k + 1) > 0, moments],
    source="Fadhilah (2018), 5.32",
    indonesian=r"""Nilai harapan satu periode ke depan

    Dari keadaan $(z, y)$, tempatkan $\mathbf{u}$. Nilai harapan $f_{k+1}$ berupa fungsi kuadrat dari
    $\mathbf{u}$, dengan $N_k$ sebagai nilainya jika seluruh dana berada pada aset acuan.
    """,
)
def next_value() -> Chain:
    r"""The mean value one period ahead

    From the state $(z, y)$, hold $\mathbf{u}$. The mean of $f_{k+1}$ is a quadratic in $\mathbf{u}$, and
    $N_k$ is its value when the whole fund is in the reference asset.
    """
    return (
        Chain(E(f(k + 1, *next_state(z, y, u))))
        .equals(idle(k, z, y) + w(k + 1) * gains(z, y, u), by=expectation)
        .equals(averaged(z, y, u), by=moments)
    )


def gains(amount: Any, pay: Any, held: Any) -> Any:
    """The terms of the mean of f at the next state that depend on the holdings, over w."""
    gain = Dot(P(k), held)
    return (
        E(gain**2)
        + 2 * E(amount * e(k) * gain)
        + 2 * future_pay(k) * E(pay * q(k) * gain)
        + 2 * mu * h(k + 1) / w(k + 1) * E(gain)
    )


@derivation(
    "allocation.best-holdings",
    given=[w(k + 1) > 0],
    source="Fadhilah (2018), 5.33",
    computes=[
        Formula(
            "best_holdings",
            {"z": Z, "y": Y, "mu": mu, **later(w, h, lam), "c_next": c(k + 1), **VECTORS},
            of=best(k, Z, Y),
        )
    ],
    indonesian=r"""Penempatan terbaik

    Karena $w_{k+1} > 0$, fungsi kuadrat itu paling kecil di $\mathbf{u}^*_k$. Ketiga sukunya melindungi dana,
    melindungi iuran mendatang, dan mengejar imbal hasil. Huruf besar menandai keadaan yang boleh acak.
    """,
)
def best_holdings() -> Argument:
    r"""The best holdings

    Since $w_{k+1} > 0$, that quadratic is least at $\mathbf{u}^*_k$. Its three terms hedge the fund, hedge
    the future contributions, and seek return. Capitals mark a state that may be random.
    """
    at_state = complete_square.at({V: pull(k, Z, Y), definite: Omega(k)})
    return Argument(
        Chain(averaged(Z, Y, U)).equals(least(Z, Y) + w(k + 1) * squared(U - best(k, Z, Y)), by=at_state),
        Chain(best(k, Z, Y)).equals(-solved(pull(k, Z, Y).definition()), by=definition),
        conclusions=2,
    )


def least(amount: Any, pay: Any) -> Any:
    return idle(k, amount, pay) - w(k + 1) * Dot(pull(k, amount, pay), solved(pull(k, amount, pay)))


def collected(amount: Any, pay: Any) -> Any:
    return quadratic(EARLIER, amount, pay)


@derivation(
    "allocation.least-value",
    given=[w(k + 1) > 0],
    source="Fadhilah (2018), 5.34",
    indonesian=r"""Nilai terkecil kembali berupa fungsi kuadrat

    Tambahkan biaya saat ini, lalu kelompokkan menurut pangkat keadaan dan $\mu$.
    """,
)
def least_value() -> Chain:
    r"""The least value is again a quadratic

    Add the present cost, and collect the powers of the state and of $\mu$.
    """
    return Chain(cost(k, Z, Y) + least(Z, Y)).equals(collected(Z, Y), by=[definition, algebra])


# Values of (z, y, mu) that pick out each coefficient, given those before it.
PROBES = {w: (1, 0, 0), alpha: (0, 0, 1), gamma: (0, 1, 0), h: (1, 0, 1), lam: (1, 1, 0), g: (0, 1, 1)}


def matched(identity: Any, time: Any, coefficients: dict[Any, Any], *reasons: Any) -> Argument:
    claims: list[Claim] = []
    for name, probe in PROBES.items():
        at_probe = Instance(identity, dict(zip((z, y, mu), probe, strict=True)))
        claims.append(Claim(Eq(name(time), coefficients[name]), by=[at_probe, *reasons]))
    return Argument(*claims, conclusions=6)


is_bellman = ForAll((z, y, mu), True, Eq(f(k, z, y), cost(k, z, y) + least(z, y)))
is_final = ForAll((z, y, mu), True, Eq(f(T, z, y), cost(T, z, y)))


@derivation(
    "allocation.recursions",
    given=[w(k + 1) > 0, is_bellman],
    source="Fadhilah (2018), 5.19 to 5.24",
    computes=[
        Formula("earlier_coefficients", later(*LAST) | PERIOD | TERMS, of=tuple(name(k) for name in LAST))
    ],
    indonesian=r"""Enam rekursi, dengan menyamakan koefisien

    Andaikan $f_k$ sama dengan nilai terkecil itu untuk semua $z$, $y$ dan $\mu$. Memberi ketiganya nilai $0$
    dan $1$ memisahkan koefisiennya satu per satu.
    """,
)
def matching() -> Argument:
    r"""The six recursions, by matching coefficients

    Suppose that $f_k$ equals that least value for all $z$, $y$ and $\mu$. Setting these to $0$ and $1$ picks
    out the coefficients one at a time.
    """
    both = Every(
        (z, y, mu),
        True,
        Chain(f(k, z, y))
        .equals(cost(k, z, y) + least(z, y), by=is_bellman)
        .equals(collected(z, y), by=least_value.at({Z: z, Y: y})),
    )
    return Argument(both, *matched(both.statement, k, EARLIER).parts, conclusions=6)


@derivation(
    "allocation.last-coefficients",
    given=[is_final],
    source="Fadhilah (2018), 5.18 to 5.24",
    computes=[Formula("last_coefficients", {"p": p(T), "c": c(T)}, of=tuple(name(T) for name in LAST))],
    indonesian="""Awal rekursi

    Saat pensiun tidak ada lagi yang dipilih, dan hanya biaya terakhir yang tersisa.
    """,
)
def last_coefficients() -> Argument:
    """Where the recursions start

    At retirement there is nothing more to choose, and only the last cost is left.
    """
    return matched(is_final, T, LAST)


def regret(amount: Any, pay: Any, held: Any) -> Any:
    return w(k + 1) * squared(held - best(k, amount, pay))


@derivation(
    "allocation.regret",
    given=[in_period, w(k + 1) > 0, recursions],
    source="Fadhilah (2018), 5.35",
    indonesian=r"""Harga dari penempatan lain

    Mulai dari sini koefisiennya didefinisikan oleh rekursi tersebut. Setiap penempatan berbiaya $f_k$
    ditambah sebuah kuadrat, yang mengukur jaraknya dari $\mathbf{u}^*_k$.
    """,
)
def step_regret() -> Chain:
    r"""The price of other holdings

    From here on the recursions define the coefficients. Any holdings cost $f_k$ plus a square, which measures
    their distance from $\mathbf{u}^*_k$.
    """
    return (
        Chain(cost(k, Z, Y) + averaged(Z, Y, U))
        .equals(cost(k, Z, Y) + least(Z, Y) + regret(Z, Y, U), by=best_holdings)
        .equals(f(k, Z, Y) + regret(Z, Y, U), by=[least_value, recursions])
    )


@derivation(
    "allocation.bellman-equation",
    given=[in_period, w(k + 1) > 0, moments, recursions],
    source="Fadhilah (2018), 5.18",
    indonesian=r"""Fungsi kuadrat itu memenuhi persamaan Bellman

    Tidak ada penempatan yang biayanya kurang dari $f_k$, dan $\mathbf{u}^*_k$ berbiaya tepat sebesar itu.
    """,
)
def bellman_equation() -> Argument:
    r"""The quadratic solves the Bellman equation

    No holdings cost less than $f_k$, and $\mathbf{u}^*_k$ costs exactly that.
    """

    def outcome(held: Any) -> Chain:
        return Chain(cost(k, z, y) + E(f(k + 1, *next_state(z, y, held)))).equals(
            cost(k, z, y) + averaged(z, y, held), by=next_value.at({u: held})
        )

    def at(held: Any) -> Instance:
        return step_regret.at({Z: z, Y: y, U: held})

    return Argument(
        outcome(u).equals(f(k, z, y) + regret(z, y, u), by=at(u)).at_least(f(k, z, y), by=order),
        outcome(best(k, z, y)).equals(f(k, z, y), by=at(best(k, z, y))),
        conclusions=2,
    )
