"""The long run

Under a constant return the fund has a closed form. It gives the limits, and shows when there are none.
"""

from typing import Any

from sympy import Eq, Lambda, Limit, oo

from derive.derivation import Argument, Chain, Claim, Every, Formula, Induction, Instance, derivation
from derive.notation import define
from derive.reasons import definition, induction_hypothesis, limit, order
from derive.topics.funding.spreading import one_year, terms
from derive.topics.funding.symbols import (
    AL,
    UL,
    K,
    L,
    S,
    actual,
    earned,
    fund_earns,
    i_A,
    spreading,
    stationary,
    t,
    u_A,
    u_actual,
    v_A,
    v_actual,
    v_L,
)

INDONESIAN = """Jangka panjang

Dengan hasil investasi konstan, dana mempunyai bentuk tertutup yang memberikan limitnya, bila limit itu ada.
"""

constant = [*stationary, actual > -1, fund_earns(actual), spreading]
convergent = [*constant, K >= 0, u_actual * K < 1]
settled = AL * (v_actual - v_A) / (v_actual - K)
UL_limit = define("UL_limit", [], settled, r"\mathit{UL}_{\infty}")()
drift = (i_A - actual) * v_A * AL


def long_run(sequence: Any) -> Any:
    return Limit(sequence, t, oo)


@derivation(
    "funding.constant-return",
    given=[*constant, t >= 0],
    indonesian=r"""Hasil investasi yang konstan

    Rugi bergantung pada kewajiban yang belum didanai, sehingga rasio persamaan bedanya menjadi $u'K$, bukan
    $u_A K$: yang menentukan adalah hasil aktual.""",
)
def constant_return() -> Argument:
    r"""A constant return

    The loss depends on the unfunded liability, so the ratio of the difference equation becomes $u'K$, not
    $u_A K$: it is the actual return that counts.
    """
    every_year = one_year.at({earned: Lambda(t, actual)})
    return Argument(
        Chain(L(t + 1)).equals((actual - i_A) * (K * UL(t) - v_A * AL), by=every_year),
        Chain(UL(t + 1)).equals(u_actual * K * UL(t) + drift, by=every_year),
        conclusions=2,
    )


@derivation(
    "funding.loss-recursion",
    given=[*constant, t >= 0],
    source="Irhamni (2011), 3.29",
    indonesian="""Persamaan beda untuk rugi

    Mulai tahun kedua, rugi memenuhi persamaan beda dengan rasio yang sama.""",
)
def loss_recursion() -> Chain:
    """The difference equation of the losses

    From the second year on, the losses obey a difference equation with the same ratio.
    """
    return (
        Chain(L(t + 2) - u_actual * K * L(t + 1))
        .equals(
            (actual - i_A) * (K * UL(t + 1) - v_A * AL - u_actual * K * (K * UL(t) - v_A * AL)),
            by=[constant_return.at({t: t}), constant_return.at({t: t + 1})],
        )
        .equals(-v_A * (actual - i_A) * (1 - u_A * K) * AL, by=constant_return.at({t: t}))
    )


def closed(time: Any) -> Any:
    return UL_limit + u_actual**time * K**time * (UL(0) - UL_limit)


@derivation(
    "funding.closed-form",
    given=[*constant, ~Eq(u_actual * K, 1)],
    computes=[Formula("unfunded_after", {"t": t, "initial": UL(0), "actual": actual, **terms})],
    indonesian=r"""Bentuk tertutup untuk hasil investasi konstan

    Persamaan beda mempunyai satu titik tetap, dan jarak ke titik itu dikalikan $u'K$ setiap tahun.""",
)
def closed_form() -> Argument:
    r"""The closed form for a constant return

    The difference equation has one fixed point, and the distance from it is multiplied by $u'K$ each year.
    """
    nearer = Every(
        t,
        t >= 0,
        Chain(UL(t + 1))
        .equals(u_actual * K * UL(t) + drift, by=constant_return)
        .equals(UL_limit + u_actual * K * (UL(t) - UL_limit), by=definition),
    )
    return Argument(
        nearer,
        Induction(
            Eq(UL(t), closed(t)),
            on=t,
            base=Chain(UL(0)).equals(closed(0)),
            step=Chain(UL(t + 1)).equals(closed(t + 1), by=[Instance(nearer, {t: t}), induction_hypothesis]),
        ),
    )


@derivation(
    "funding.unfunded-limit",
    given=convergent,
    source="Irhamni (2011), 3.33",
    computes=[Formula("unfunded_limit", {"actual": actual, **terms})],
    indonesian=r"""Limit kewajiban yang belum didanai

    Limitnya ada bila $u'K < 1$, yaitu bila bagian yang dilunasi setiap tahun melebihi pertumbuhan sisanya.
    Syarat $K < 1$ saja tidak cukup.""",
)
def unfunded_limit() -> Chain:
    r"""The limit of the unfunded liability

    There is a limit when $u'K < 1$: the share paid each year must outrun the growth of the rest. It is not
    enough that $K < 1$.
    """
    return Chain(long_run(UL(t))).equals(long_run(closed(t)), by=closed_form).equals(settled, by=limit)


@derivation(
    "funding.loss-limit",
    given=convergent,
    source="Irhamni (2011), 3.28, 3.30 and 3.32",
    computes=[Formula("loss_limit", {"actual": actual, **terms})],
    indonesian=r"""Limit rugi

    Rugi tidak hilang: selama asumsinya keliru, rugi yang sama berulang setiap tahun. Besarnya $1 - K u_A$
    kali limit kewajiban yang belum didanai.""",
)
def loss_limit() -> Argument:
    r"""The limit of the loss

    The losses do not stop: while the assumption is wrong, the same loss comes every year. It is $1 - K u_A$
    times the limit of the unfunded liability.
    """

    def explicit(time: Any) -> Any:
        return (actual - i_A) * (K * closed(time - 1) - v_A * AL)

    yearly = Every(
        t,
        t >= 1,
        Chain(L(t))
        .equals((actual - i_A) * (K * UL(t - 1) - v_A * AL), by=constant_return.at({t: t - 1}))
        .equals(explicit(t), by=closed_form),
    )
    return Argument(
        yearly,
        Chain(long_run(L(t)))
        .equals((1 - K * u_A) * UL_limit, by=[limit, yearly])
        .equals(-AL * (actual - i_A) * v_actual * (v_A - K) / (v_actual - K), by=definition),
    )


@derivation(
    "funding.supplement-limit",
    given=convergent,
    source="Irhamni (2011), 3.31 and 3.34",
    indonesian="""Limit iuran tambahan

    Iuran tambahan, dan dengan demikian seluruh iuran, pada akhirnya menjadi stabil.""",
)
def supplement_limit() -> Argument:
    """The limit of the supplement

    The supplement settles, and so does the whole contribution.
    """
    gap = (v_A - v_L) * AL
    yearly = Every(
        t,
        t >= 0,
        Chain(S(t))
        .equals((1 - K) * UL(t) + gap, by=spreading)
        .equals((1 - K) * closed(t) + gap, by=closed_form),
    )
    return Argument(yearly, Chain(long_run(S(t))).equals((1 - K) * settled + gap, by=[limit, yearly]))


@derivation(
    "funding.balance",
    given=[*convergent, Eq(i_A, actual)],
    source="Irhamni (2011), 3.35",
    indonesian="""Asumsi yang tepat berakhir seimbang

    Bila hasil investasi sesuai dengan asumsi, kekurangan awal berapa pun akan terlunasi.""",
)
def balance() -> Chain:
    """A correct assumption ends in balance

    If the fund earns what was assumed, any shortfall at the start is paid off.
    """
    return Chain(long_run(UL(t))).equals(settled, by=unfunded_limit).equals(0, by=Eq(i_A, actual))


@derivation(
    "funding.deficit",
    given=[*convergent, AL > 0, i_A > actual],
    source="Irhamni (2011), 3.41",
    indonesian="""Asumsi yang optimistis berakhir defisit

    Rugi baru datang secepat rugi lama dilunasi, sehingga defisitnya menetap.""",
)
def deficit() -> Chain:
    """An optimistic assumption ends in deficit

    New losses arrive as fast as old ones are paid off, so the deficit is permanent.
    """
    return Chain(long_run(UL(t))).equals(settled, by=unfunded_limit).greater_than(0, by=order)


@derivation(
    "funding.surplus",
    given=[*convergent, AL > 0, i_A < actual],
    source="Irhamni (2011), 3.42",
    indonesian=r"""Asumsi yang hati-hati berakhir surplus

    Di sinilah syarat $u'K < 1$ diperlukan: bila hasil aktual tidak melebihi asumsi, syarat itu sudah
    dijamin oleh $K < v_A$.""",
)
def surplus() -> Chain:
    r"""A cautious assumption ends in surplus

    This is the case that needs $u'K < 1$. When the actual return is no higher than the assumed one, the
    condition already follows from $K < v_A$.
    """
    return Chain(long_run(UL(t))).equals(settled, by=unfunded_limit).less_than(0, by=order)


@derivation(
    "funding.divergence",
    given=[*constant, u_actual * K >= 1, AL > 0, i_A < actual, UL(0) <= 0],
    indonesian=r"""Program yang divergen

    Bila $u'K \ge 1$, surplus tumbuh lebih cepat daripada dikembalikan. Setiap tahun surplus bertambah paling
    sedikit sebesar jumlah positif yang tetap, sehingga tidak ada limit.""",
)
def divergence() -> Induction:
    r"""A plan that diverges

    When $u'K \ge 1$, a surplus grows faster than it is handed back. Each year adds at least the same positive
    amount to it, so there is no limit.
    """
    gain = (actual - i_A) * v_A * AL
    gains = Claim(gain > 0, by=order)
    in_surplus = Claim(UL(t) <= 0, by=[induction_hypothesis, gains])
    return Induction(
        UL(t) <= -t * gain,
        on=t,
        base=Claim(UL(0) <= 0, by=order),
        step=Argument(
            gains,
            in_surplus,
            Chain(UL(t + 1))
            .equals(u_actual * K * UL(t) - gain, by=constant_return.at({t: t}))
            .at_most(UL(t) - gain, by=in_surplus)
            .at_most(-(t + 1) * gain, by=induction_hypothesis),
        ),
    )
