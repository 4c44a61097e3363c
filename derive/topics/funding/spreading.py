"""Spreading gains and losses

The unfunded liability obeys a difference equation, and the supplements pay off each loss.
"""

from typing import Any

from sympy import Eq, Lambda, Sum, oo

from derive.derivation import Argument, Chain, Claim, Every, Formula, Induction, derivation
from derive.notation import ForAll, annuity_certain, function, real
from derive.notation.symbols import DUE
from derive.reasons import (
    definition,
    geometric_series,
    induction_hypothesis,
    order,
    shifting,
    splitting,
)
from derive.topics.funding.symbols import (
    AL,
    NC,
    UL,
    B,
    C,
    F,
    K,
    L,
    S,
    earned,
    equilibrium,
    expected_UL,
    fund_earns,
    i_A,
    i_L,
    j,
    m,
    n,
    spreading,
    stationary,
    t,
    u_A,
    v_A,
    v_L,
)

INDONESIAN = """Penyebaran laba dan rugi

Kewajiban yang belum didanai memenuhi suatu persamaan beda, dan iuran tambahan melunasi setiap rugi.
"""

fund = fund_earns(earned(t + 1))
invested = UL(t) - S(t) - v_L * AL
terms = {"liability": AL, "assumed": i_A, "K": K}


def spread(years: Any) -> Any:
    return annuity_certain(years, DUE, rate=i_A)


@derivation(
    "funding.invested",
    given=[i_L > -1, equilibrium],
    indonesian="""Dana yang diinvestasikan

    Mulai di sini program diringkas oleh tiga konstanta yang memenuhi persamaan keseimbangan. Dengan
    persamaan itu, iuran normal dan manfaat hilang dari jumlah yang diinvestasikan selama setahun.""",
)
def amount_invested() -> Chain:
    """The amount invested

    From here on the plan is three constants that satisfy the equation of equilibrium. That equation removes
    the normal cost and the benefits from the amount that is invested over a year.
    """
    return (
        Chain(F(t) + C(t) - B)
        .equals((AL + NC - B) - UL(t) + S(t), by=definition)
        .equals(v_L * AL - UL(t) + S(t), by=equilibrium)
    )


@derivation(
    "funding.unfunded-liability",
    given=[i_L > -1, equilibrium, fund, t >= 0],
    source="Irhamni (2011), 3.13 to 3.16",
    indonesian="""Kewajiban yang belum didanai, setahun kemudian

    Kewajiban yang belum didanai adalah kewajiban dikurangi dana. Dana memperoleh hasil investasi aktual.""",
)
def unfunded_liability() -> Chain:
    """The unfunded liability a year later

    The unfunded liability is the liability less the fund, and the fund earns the actual return.
    """
    return (
        Chain(UL(t + 1))
        .equals(AL - (1 + earned(t + 1)) * (F(t) + C(t) - B), by=fund)
        .equals(AL + (1 + earned(t + 1)) * invested, by=amount_invested)
    )


@derivation(
    "funding.loss",
    given=[*stationary, fund, t >= 0],
    source="Irhamni (2011), 3.17 and 3.18",
    indonesian="""Rugi setahun

    Rugi adalah kewajiban yang belum didanai dikurangi nilainya seandainya asumsi hasil investasi terpenuhi.
    Besarnya sama dengan kekurangan hasil investasi dikali dana yang diinvestasikan.""",
)
def loss() -> Chain:
    """A year's loss

    The loss is the unfunded liability less what it would have been had the assumed return been earned. It is
    the shortfall in the return, times the amount invested.
    """
    return (
        Chain(L(t + 1))
        .equals(UL(t + 1) - expected_UL(t + 1), by=definition)
        .equals(UL(t + 1) - AL - (1 + i_A) * invested, by=amount_invested)
        .equals((earned(t + 1) - i_A) * invested, by=unfunded_liability)
    )


@derivation(
    "funding.unfunded-from-loss",
    given=stationary,
    source="Irhamni (2011), 3.19",
    indonesian="""Tiga bagian kewajiban yang belum didanai

    Bagian-bagiannya adalah rugi tahun ini, sisa tahun lalu beserta bunganya, dan pengaruh perbedaan antara
    asumsi hasil investasi dan tingkat bunga valuasi.""",
)
def unfunded_from_loss() -> Chain:
    """The three parts of the unfunded liability

    They are this year's loss, last year's balance with interest, and the effect of assuming a return that
    differs from the valuation rate.
    """
    return (
        Chain(UL(t + 1))
        .equals(L(t + 1) + AL - u_A * (F(t) + C(t) - B), by=definition)
        .equals(L(t + 1) + u_A * (UL(t) - S(t)) + u_A * (v_A - v_L) * AL, by=amount_invested)
    )


@derivation(
    "funding.difference-equation",
    given=[*stationary, spreading, t >= 0],
    source="Irhamni (2011), 3.20 to 3.22",
    indonesian=r"""Persamaan beda

    Pada metode penyebaran, iuran tambahan melunasi bagian $k = 1 - K$ dari kewajiban yang belum didanai,
    ditambah jumlah tetap yang meniadakan selisih kedua tingkat bunga. Yang tersisa adalah persamaan beda
    linear orde satu, dengan rugi sebagai suku pemaksanya.""",
)
def difference_equation() -> Chain:
    r"""The difference equation

    Under spreading, the supplement pays the share $k = 1 - K$ of the unfunded liability, plus a constant that
    cancels the gap between the two rates. What is left is a first-order linear difference equation, driven
    by the losses.
    """
    return (
        Chain(UL(t + 1))
        .equals(L(t + 1) + u_A * (UL(t) - S(t)) + u_A * (v_A - v_L) * AL, by=unfunded_from_loss)
        .equals(K * u_A * UL(t) + L(t + 1), by=spreading)
    )


a, force, rho = function("a"), function("f"), real("rho")
first_order = ForAll(t, t >= 0, Eq(a(t + 1), rho * a(t) + force(t + 1)))


@derivation(
    "funding.first-order",
    given=[first_order],
    indonesian="""Persamaan beda linear orde satu

    Solusinya adalah nilai awal dan setiap suku pemaksa, masing-masing dikalikan rasionya sekali untuk setiap
    tahun yang telah lewat.""",
)
def first_order_solution() -> Argument:
    """A first-order linear difference equation

    The solution is the starting value and every forcing term, each multiplied by the ratio once for every
    year that has passed since.
    """

    def forced(time: Any) -> Any:
        return Sum(rho**j * force(time - j), (j, 0, time - 1))

    one_more = Every(
        t,
        t >= 0,
        Chain(forced(t + 1)).equals(force(t + 1) + rho * forced(t), by=shifting),
    )
    return Argument(
        one_more,
        Induction(
            Eq(a(t), rho**t * a(0) + forced(t)),
            on=t,
            base=Chain(a(0)).equals(a(0) + forced(0)),
            step=Chain(a(t + 1))
            .equals(rho * a(t) + force(t + 1), by=first_order)
            .equals(rho ** (t + 1) * a(0) + rho * forced(t) + force(t + 1), by=induction_hypothesis)
            .equals(rho ** (t + 1) * a(0) + forced(t + 1), by=one_more),
        ),
    )


def past_losses(time: Any) -> Any:
    return Sum((K * u_A) ** j * L(time - j), (j, 0, time - 1))


@derivation(
    "funding.solution",
    given=[*stationary, spreading, t >= 0],
    source="Irhamni (2011), 3.23",
    indonesian=r"""Solusi untuk sembarang barisan rugi

    Setiap rugi menyusut dengan faktor $K u_A$ per tahun. Suku pertama hilang bila program dimulai dengan
    dana penuh.""",
)
def solution() -> Argument:
    r"""The solution for any sequence of losses

    Each loss shrinks by the factor $K u_A$ a year. The first term vanishes if the plan starts fully funded.
    """
    every_year = Every(t, t >= 0, Chain(UL(t + 1)).equals(K * u_A * UL(t) + L(t + 1), by=difference_equation))
    solved = first_order_solution.at({a: Lambda(t, UL(t)), force: Lambda(t, L(t)), rho: K * u_A})
    return Argument(every_year, Chain(UL(t)).equals((K * u_A) ** t * UL(0) + past_losses(t), by=solved))


@derivation(
    "funding.supplement",
    given=[*stationary, spreading, Eq(UL(0), 0), t >= 0],
    source="Irhamni (2011), 3.24 and 3.26",
    indonesian=r"""Iuran tambahan sebagai cicilan rugi masa lalu

    Rugi yang terjadi $j$ tahun lalu dicicil tahun ini sebesar $(1-K) K^j u_A^j$ kali besarnya.""",
)
def supplement() -> Chain:
    r"""The supplement as instalments on past losses

    A loss from $j$ years ago calls this year for an instalment of $(1-K) K^j u_A^j$ times its size.
    """
    return (
        Chain(S(t))
        .equals((1 - K) * UL(t) + (v_A - v_L) * AL, by=spreading)
        .equals((1 - K) * past_losses(t) + (v_A - v_L) * AL, by=[solution, Eq(UL(0), 0)])
    )


@derivation(
    "funding.loss-paid-off",
    given=[i_A > -1, K >= 0, K < 1],
    source="Irhamni (2011), 3.25",
    indonesian="""Cicilan melunasi setiap rugi

    Cicilan untuk satu rugi berlangsung selamanya, dan nilai kininya pada asumsi hasil investasi tepat sama
    dengan rugi itu.""",
)
def loss_paid_off() -> Chain:
    """The instalments pay off each loss

    The instalments on one loss go on for ever, and at the assumed return they are worth exactly that loss.
    """
    return (
        Chain(Sum((1 - K) * K**j * u_A**j * L(t) * v_A**j, (j, 0, oo)))
        .equals((1 - K) * L(t) * Sum(K**j, (j, 0, oo)), by=definition)
        .equals(L(t), by=geometric_series)
    )


@derivation(
    "funding.next-loss",
    given=[*stationary, fund, spreading, t >= 0],
    source="Irhamni (2011), 3.27",
    computes=[
        Formula("next_loss", {"unfunded": UL(t), "actual": earned(t + 1), **terms}, of=L(t + 1)),
        Formula("next_unfunded", {"unfunded": UL(t), "actual": earned(t + 1), **terms}, of=UL(t + 1)),
        Formula("supplement", {"unfunded": UL(t), "valuation": i_L, **terms}, of=S(t)),
    ],
    indonesian="""Satu tahun di bawah metode penyebaran

    Iuran tambahan, rugi berikutnya, dan kewajiban yang belum didanai berikutnya ditentukan oleh kewajiban
    yang belum didanai sekarang dan hasil investasi setahun. Tingkat bunga valuasi hanya muncul pada yang
    pertama.""",
)
def one_year() -> Argument:
    """One year under spreading

    Today's unfunded liability and the year's return settle the supplement, the next loss and the next
    unfunded liability. The valuation rate appears only in the first.
    """
    next_loss = (
        Chain(L(t + 1))
        .equals((earned(t + 1) - i_A) * invested, by=loss)
        .equals((earned(t + 1) - i_A) * (K * UL(t) - v_A * AL), by=spreading)
    )
    return Argument(
        Chain(S(t)).equals((1 - K) * UL(t) + (v_A - v_L) * AL, by=spreading),
        next_loss,
        Chain(UL(t + 1))
        .equals(K * u_A * UL(t) + L(t + 1), by=difference_equation)
        .equals((1 + earned(t + 1)) * K * UL(t) + (i_A - earned(t + 1)) * v_A * AL, by=next_loss),
        conclusions=3,
    )


period = Eq((1 - K) * spread(m), 1)


@derivation(
    "funding.spread-period",
    given=[i_A > -1, m >= 1, period],
    source="Irhamni (2011), 3.20",
    computes=[Formula("deferred_share", {"annuity": spread(m)}, of=K)],
    indonesian=r"""Periode penyebaran

    Bagian yang dibayar adalah cicilan pertama dari pelunasan selama $m$ tahun. Untuk setiap $m$ berlaku
    $0 \le K < v_A$, sehingga pengaruh setiap rugi memang menyusut.""",
)
def spread_period() -> Argument:
    r"""The spread period

    The share paid is the first instalment of a repayment over $m$ years. For every $m$ this gives
    $0 \le K < v_A$, so the effect of each loss does die away.
    """
    at_least_one = Induction(
        spread(n) >= 1,
        on=n,
        start=1,
        base=Chain(spread(1)).at_least(1, by=definition),
        step=Chain(spread(n + 1))
        .equals(spread(n) + v_A**n, by=splitting)
        .at_least(1, by=[induction_hypothesis, order]),
    )
    bound = Claim(spread(m) >= 1, by=at_least_one)
    one_year_on = Chain(spread(m)).equals(1 + v_A * spread(m) - v_A**m, by=shifting)
    share = Chain(K).equals(1 - 1 / spread(m), by=period)
    return Argument(
        at_least_one,
        bound,
        one_year_on,
        share,
        Claim(K >= 0, by=[share, bound]),
        Chain(K)
        .equals(1 - 1 / spread(m), by=share)
        .equals(v_A - v_A**m / spread(m), by=one_year_on)
        .less_than(v_A, by=[bound, order]),
        conclusions=3,
    )


@derivation(
    "funding.immediate-payment",
    given=[*stationary, fund, spreading, Eq((1 - K) * spread(1), 1), t >= 0],
    indonesian="""Periode penyebaran satu tahun

    Dengan $m = 1$ setiap rugi langsung dilunasi. Kewajiban yang belum didanai hanyalah rugi tahun terakhir,
    dan dana tidak mungkin divergen.""",
)
def immediate_payment() -> Argument:
    """A spread period of one year

    With $m = 1$ each loss is paid at once. The unfunded liability is only the latest loss, and the fund
    cannot diverge.
    """
    nothing_deferred = Chain(K).equals(0, by=Eq((1 - K) * spread(1), 1))
    return Argument(
        nothing_deferred,
        Chain(UL(t + 1)).equals(L(t + 1), by=[difference_equation, nothing_deferred]),
        Chain(L(t + 1)).equals((i_A - earned(t + 1)) * v_A * AL, by=[one_year, nothing_deferred]),
        conclusions=2,
    )
