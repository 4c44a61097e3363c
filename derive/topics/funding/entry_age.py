"""Entry age normal

The cost and the liability of one member, and then of a population that never changes.
"""

from typing import Any

from sympy import And, Eq, Sum, oo

from derive.derivation import Argument, Chain, Claim, Formula, Induction, Instance, derivation
from derive.notation import ForAll, annuity_due, converges, define, function, l, p, pure_endowment, q
from derive.reasons import (
    algebra,
    definition,
    induction_hypothesis,
    order,
    shifting,
    splitting,
)
from derive.topics.funding.symbols import cost, i_L, j, n, omega, pension, r, t, v_L, w, x, y

INDONESIAN = """Entry age normal

Iuran dan kewajiban seorang peserta, lalu iuran dan kewajiban populasi yang tidak pernah berubah.
"""


def annuity(age: Any, *term: Any) -> Any:
    return annuity_due(age, *term, rate=i_L)


def endowment(age: Any, term: Any) -> Any:
    return pure_endowment(age, term, rate=i_L)


costs = function("NC_t", latex=r"(\mathit{NC})_{#1}")
APVFB = define("APVFB", [x], pension * annuity_due(x, deferral=r - x, rate=i_L), r"(\mathit{APVFB})_{#1}")
APVFNC = define(
    "APVFNC", [x], Sum(cost * v_L ** (t - x) * p(t - x, x), (t, x, r - 1)), r"(\mathit{APVFNC})_{#1}"
)
member_AL = define("member_AL", [x], APVFB(x) - APVFNC(x), r"(\mathit{AL})_{#1}")

basis = [i_L > -1, converges(i_L)]
alive_to_retirement = ForAll(w, And(w >= y, w <= r), l(w) > 0)
in_service = [*basis, y <= x, x <= r, alive_to_retirement]
equivalence = Eq(APVFNC(y), APVFB(y))


@derivation(
    "funding.future-benefits",
    given=[*basis, l(x) > 0, l(r) > 0],
    source="Irhamni (2011), 3.1 and 3.2",
    indonesian=r"""Nilai kini manfaat yang akan datang

    Pensiun adalah anuitas hidup yang ditunda sampai usia $r$. Nilainya pada usia $x$ sama dengan nilainya
    pada saat pensiun, didiskonto dengan bunga dan peluang hidup. Pada $x = r$ tinggal $B_r \ddot a_r$.""",
)
def future_benefits() -> Chain:
    r"""The value of the future pension

    The pension is a life annuity deferred to age $r$. Its value at age $x$ is its value at retirement,
    discounted for interest and survival. At $x = r$ only $B_r \ddot a_r$ is left.
    """
    return Chain(APVFB(x)).equals(pension * endowment(x, r - x) * annuity(r), by=definition)


@derivation(
    "funding.expected-costs",
    given=[i_L > -1, l(x) > 0],
    source="Irhamni (2011), 3.3 and 3.4",
    indonesian=r"""Nilai harapan iuran yang dibayar

    Peserta yang meninggal pada tahun ke-$(w+1)$ telah membayar $w+1$ iuran, dan yang bertahan membayar
    semuanya. Merata-ratakan menurut tahun kematian sama dengan membobot tiap iuran dengan peluang
    dibayarnya.""",
)
def expected_costs() -> Induction:
    r"""The expected value of the costs paid

    A member who dies in year $w+1$ has paid $w+1$ costs, and a survivor pays them all. Averaging over the
    year of death is the same as weighting each cost by the chance that it is paid.
    """
    paid = define("Z", [n], Sum(costs(x + j) * v_L**j, (j, 0, n - 1)), "Z_{#1}")

    def on_death(years: Any) -> Any:
        return Sum(paid(w + 1) * q(1, x, w), (w, 0, years - 1))

    def weighted(years: Any) -> Any:
        return Sum(costs(x + j) * v_L**j * p(j, x), (j, 0, years - 1))

    return Induction(
        Eq(on_death(n) + paid(n) * p(n, x), weighted(n)),
        on=n,
        base=Chain(on_death(0) + paid(0) * p(0, x)).equals(weighted(0), by=definition),
        step=Chain(on_death(n + 1) + paid(n + 1) * p(n + 1, x))
        .equals(on_death(n) + paid(n + 1) * p(n, x), by=splitting)
        .equals(on_death(n) + paid(n) * p(n, x) + costs(x + n) * v_L**n * p(n, x), by=splitting)
        .equals(weighted(n) + costs(x + n) * v_L**n * p(n, x), by=induction_hypothesis)
        .equals(weighted(n + 1), by=splitting),
    )


@derivation(
    "funding.future-costs",
    given=[i_L > -1, x <= r, l(x) > 0],
    source="Irhamni (2011), 3.3",
    indonesian="""Nilai kini iuran tetap

    Iuran yang sama besar setiap tahun sampai pensiun membentuk anuitas hidup berjangka.""",
)
def future_costs() -> Chain:
    """The value of a level cost

    The same cost every year until retirement is a temporary life annuity.
    """
    return (
        Chain(APVFNC(x))
        .equals(cost * Sum(v_L**j * p(j, x), (j, 0, r - x - 1)), by=shifting)
        .equals(cost * annuity(x, r - x), by=definition)
    )


@derivation(
    "funding.normal-cost",
    given=[*basis, y < r, alive_to_retirement, equivalence],
    source="Irhamni (2011), 3.5 and 3.10",
    computes=[
        Formula(
            "normal_cost",
            {
                "pension": pension,
                "endowment": endowment(y, r - y),
                "annuity": annuity(r),
                "paying": annuity(y, r - y),
            },
        )
    ],
    indonesian=r"""Iuran normal metode entry age normal

    Iuran dipilih sehingga pada usia masuk nilai kini iuran sama dengan nilai kini manfaat. Kedua anuitas
    dihitung pada tingkat bunga valuasi $i_L$.""",
)
def normal_cost() -> Argument:
    r"""The entry-age-normal cost

    The cost is set so that, at entry, the costs to come are worth as much as the pension. Both annuities
    are taken at the valuation rate $i_L$.
    """
    paying = annuity(y, r - y)
    positive = Induction(
        annuity(y, n) > 0,
        on=n,
        start=1,
        stop=r - y,
        base=Chain(annuity(y, 1)).equals(1, by=definition).greater_than(0, by=order),
        step=Chain(annuity(y, n + 1))
        .equals(annuity(y, n) + v_L**n * p(n, y), by=splitting)
        .greater_than(0, by=[induction_hypothesis, order]),
    )
    return Argument(
        positive,
        Claim(paying > 0, by=positive),
        Chain(cost)
        .equals(APVFNC(y) / paying, by=future_costs.at({x: y}))
        .equals(APVFB(y) / paying, by=equivalence)
        .equals(pension * endowment(y, r - y) * annuity(r) / paying, by=future_benefits.at({x: y})),
    )


@derivation(
    "funding.member-liability",
    given=[*basis, x <= r, l(x) > 0, l(r) > 0],
    source="Irhamni (2011), 3.6 and 3.11",
    computes=[
        Formula(
            "member_liability",
            {
                "pension": pension,
                "endowment": endowment(x, r - x),
                "annuity": annuity(r),
                "cost": cost,
                "paying": annuity(x, r - x),
            },
        )
    ],
    indonesian=r"""Kewajiban aktuaria seorang peserta

    Kewajiban adalah bagian pensiun yang tidak akan ditutup oleh iuran mendatang. Setelah pensiun tidak ada
    lagi iuran, sehingga kewajibannya $B_r \ddot a_x$.""",
)
def member_liability() -> Chain:
    r"""One member's liability

    The liability is the part of the pension that future costs will not pay for. After retirement there are
    no more costs, and it is $B_r \ddot a_x$.
    """
    return (
        Chain(member_AL(x))
        .equals(APVFB(x) - APVFNC(x), by=definition)
        .equals(
            pension * endowment(x, r - x) * annuity(r) - cost * annuity(x, r - x),
            by=[future_benefits, future_costs],
        )
    )


@derivation(
    "funding.retrospective",
    given=[*in_service, equivalence],
    indonesian="""Prospektif sama dengan retrospektif

    Kewajiban juga sama dengan iuran yang telah dibayar, diakumulasikan dengan bunga dan dengan bagian
    peserta yang telah meninggal.""",
)
def retrospective() -> Argument:
    """Prospective equals retrospective

    The liability is also the costs already paid, accumulated with interest and with the shares of those who
    have died.
    """
    past = endowment(y, x - y)
    benefits = Chain(APVFB(x)).equals(APVFB(y) / past, by=[future_benefits, future_benefits.at({x: y})])
    return Argument(
        benefits,
        Chain(member_AL(x))
        .equals(APVFB(y) / past - APVFNC(x), by=benefits)
        .equals(APVFNC(y) / past - APVFNC(x), by=equivalence)
        .equals(
            cost * (annuity(y, r - y) / past - annuity(x, r - x)), by=[future_costs, future_costs.at({x: y})]
        )
        .equals(cost * annuity(y, x - y) / past, by=splitting),
    )


@derivation(
    "funding.active-recursion",
    given=[*basis, x < r, l(x) > 0, l(x + 1) > 0, l(r) > 0],
    indonesian="""Satu tahun bagi peserta aktif

    Kewajiban dan iuran para peserta berusia $x$, beserta bunganya, menjadi kewajiban mereka yang
    bertahan.""",
)
def active_recursion() -> Chain:
    """One year of an active member

    The liability and the costs of those aged $x$, with interest, become the liability of the survivors.
    """
    later = pension * endowment(x + 1, r - x - 1) * annuity(r) - cost * annuity(x + 1, r - x - 1)
    return (
        Chain(l(x) * (member_AL(x) + cost))
        .equals(
            l(x) * (pension * endowment(x, r - x) * annuity(r) - cost * (annuity(x, r - x) - 1)),
            by=member_liability,
        )
        .equals(v_L * l(x + 1) * later, by=shifting)
        .equals(v_L * l(x + 1) * member_AL(x + 1), by=member_liability.at({x: x + 1}))
    )


active_total = define("AL_active", [], Sum(l(x) * member_AL(x), (x, y, r - 1)), r"\mathit{AL}^{a}")()
annuity_total = define("A_retired", [], Sum(l(x) * annuity(x), (x, r, omega)), r"A^{p}")()
plan_AL = define("plan_AL", [], active_total + pension * annuity_total, r"\mathit{AL}")()
plan_NC = define("plan_NC", [], cost * Sum(l(x), (x, y, r - 1)), r"\mathit{NC}")()
plan_B = define("plan_B", [], pension * Sum(l(x), (x, r, omega)), "B")()


@derivation(
    "funding.active-members",
    given=[*basis, y <= r, alive_to_retirement],
    indonesian=r"""Semua peserta aktif bersama-sama

    Dalam populasi stasioner ada $l_x$ peserta pada setiap usia. Bila rekursi satu tahun dijumlahkan, yang
    tersisa hanya kewajiban peserta baru dan kewajiban mereka yang baru pensiun.""",
)
def active_members() -> Argument:
    r"""All the active members together

    A stationary population has $l_x$ members at each age. When the one-year recursion is summed, only the
    liabilities of the new entrants and of the new pensioners are left.
    """

    def held(age: Any) -> Any:
        return l(age) * member_AL(age)

    def outflow(end: Any) -> Any:
        return (1 - v_L) * Sum(held(x), (x, y, end - 1)) + cost * Sum(l(x), (x, y, end - 1))

    summed = Induction(
        Eq(outflow(n), v_L * held(n) - v_L * held(y)),
        on=n,
        start=y,
        stop=r,
        base=Chain(outflow(y)).equals(0, by=algebra),
        step=Chain(outflow(n + 1))
        .equals(outflow(n) + (1 - v_L) * held(n) + cost * l(n), by=splitting)
        .equals(l(n) * (member_AL(n) + cost) - v_L * held(y), by=induction_hypothesis)
        .equals(v_L * held(n + 1) - v_L * held(y), by=active_recursion.at({x: n})),
    )
    return Argument(
        summed,
        Chain((1 - v_L) * active_total + plan_NC)
        .equals(v_L * held(r) - v_L * held(y), by=Instance(summed, {n: r}))
        .equals(v_L * l(r) * pension * annuity(r) - v_L * held(y), by=member_liability.at({x: r})),
    )


alive_to_omega = ForAll(w, And(w >= r, w <= omega), l(w) > 0)
none_after_omega = ForAll(w, w > omega, Eq(l(w), 0))


@derivation(
    "funding.pensioners",
    given=[*basis, r <= omega, alive_to_omega, none_after_omega],
    indonesian="""Semua pensiunan bersama-sama

    Penjumlahan yang sama untuk para pensiunan, per satu satuan pensiun. Pada usia tertinggi tinggal satu
    pembayaran.""",
)
def pensioners() -> Argument:
    """All the pensioners together

    The same sum over the pensioners, for a pension of 1. At the last age one payment is left.
    """

    def held(age: Any) -> Any:
        return l(age) * annuity(age)

    def outflow(start: Any) -> Any:
        return Sum(l(x), (x, start, omega)) - (1 - v_L) * Sum(held(x), (x, start, omega))

    last = (
        Chain(annuity(omega))
        .equals(1 + Sum(v_L**j * l(omega + j) / l(omega), (j, 1, oo)), by=splitting)
        .equals(1, by=none_after_omega)
    )
    summed = Induction(
        Eq(outflow(n), v_L * held(n)),
        on=n,
        start=r,
        stop=omega,
        downward=True,
        base=Chain(outflow(omega)).equals(v_L * held(omega), by=last),
        step=Chain(outflow(n))
        .equals(l(n) - (1 - v_L) * held(n) + outflow(n + 1), by=splitting)
        .equals(l(n) - (1 - v_L) * held(n) + v_L * held(n + 1), by=induction_hypothesis)
        .equals(v_L * held(n), by=shifting),
    )
    return Argument(
        last,
        summed,
        Chain(Sum(l(x), (x, r, omega)) - (1 - v_L) * annuity_total).equals(v_L * held(r), by=summed),
    )


@derivation(
    "funding.equilibrium",
    given=[*basis, y <= r, r <= omega, alive_to_retirement, alive_to_omega, none_after_omega, equivalence],
    source="Irhamni (2011), 3.12",
    indonesian="""Persamaan keseimbangan

    Kewajiban yang dilepas peserta aktif pada usia pensiun tepat sama dengan yang diterima para pensiunan.
    Jadi bunga atas kewajiban menutup selisih antara manfaat dan iuran, dan kewajibannya tetap.""",
)
def equation_of_equilibrium() -> Argument:
    """The equation of equilibrium

    What the active members hand over at retirement is just what the pensioners take on. So interest on the
    liability makes up the gap between benefits and costs, and the liability stays where it is.
    """
    handed_over = (
        Chain((1 - v_L) * active_total + plan_NC)
        .equals(v_L * l(r) * pension * annuity(r) - v_L * l(y) * member_AL(y), by=active_members)
        .equals(v_L * l(r) * pension * annuity(r), by=equivalence)
        .equals(plan_B - (1 - v_L) * pension * annuity_total, by=pensioners)
    )
    return Argument(
        handed_over,
        Chain(plan_AL).equals((1 + i_L) * (plan_AL + plan_NC - plan_B), by=handed_over),
    )
