"""The assumptions

Who stays in service, how money is discounted, and how pay rises.
"""

from typing import Any

from sympy import Eq, Product, Sum

from derive.derivation import Argument, Chain, Formula, Induction, Instance, derivation
from derive.notation import ForAll, annuity_due, define, function, i, l, p, v
from derive.reasons import definition, induction_hypothesis, shifting, splitting
from derive.topics.valuation.symbols import (
    V,
    annuity,
    discount,
    discounting,
    g,
    in_service,
    merit,
    n,
    omega,
    path,
    r,
    rate,
    s,
    some_stay,
    staying,
    t,
    u,
    x,
    y,
)

INDONESIAN = """Asumsi aktuaria

Siapa yang tetap bekerja, bagaimana uang didiskonto, dan bagaimana gaji naik.
"""

_CAUSES = {"deaths": "m", "withdrawals": "t", "disablements": "d", "retirements": "r"}
exits = {cause: function(f"d_{mark}", latex=f"d^{{({mark})}}_{{#1}}") for cause, mark in _CAUSES.items()}
chances = {
    cause: define(f"q_{mark}", [x], exits[cause](x) / in_service(x), f"q^{{({mark})}}_{{#1}}")
    for cause, mark in _CAUSES.items()
}
leaving = ForAll(u, True, Eq(in_service(u + 1), in_service(u) - sum(left(u) for left in exits.values())))


def stays(age: Any) -> Any:
    return 1 - sum(chance(age) for chance in chances.values())


@derivation(
    "valuation.decrements",
    given=[leaving, in_service(x) > 0],
    source="Harmerita (2018), 2.21 and 2.22",
    computes=[Formula("staying", {cause: chance(x) for cause, chance in chances.items()})],
    indonesian="""Penyusutan ganda

    Peserta keluar karena meninggal, mengundurkan diri, cacat, atau pensiun. Setiap orang keluar karena satu
    sebab saja, sehingga peluang-peluangnya dijumlahkan.""",
)
def decrements() -> Chain:
    """Multiple decrements

    Members leave by death, withdrawal, disablement or retirement. Each leaves by one cause only, so the
    chances add.
    """
    return (
        Chain(staying(1, x))
        .equals((in_service(x) - sum(left(x) for left in exits.values())) / in_service(x), by=leaving)
        .equals(stays(x), by=definition)
    )


@derivation(
    "valuation.service-table",
    given=[leaving, some_stay, y <= x, x <= r],
    source="Harmerita (2018), 2.21",
    indonesian="""Tabel masa kerja dari peluang tahunan

    Untuk tetap bekerja selama $n$ tahun, peserta harus bertahan pada setiap tahunnya.""",
)
def service_table() -> Induction:
    """The service table from the yearly chances

    To stay in service for $n$ years is to stay through each of them.
    """

    def each_year(years: Any) -> Any:
        return Product(stays(u), (u, x, x + years - 1))

    return Induction(
        Eq(staying(n, x), each_year(n)),
        on=n,
        stop=r - x,
        base=Chain(staying(0, x)).equals(each_year(0), by=definition),
        step=Chain(staying(n + 1, x))
        .equals(staying(n, x) * staying(1, x + n), by=definition)
        .equals(each_year(n) * stays(x + n), by=[induction_hypothesis, decrements.at({x: x + n})])
        .equals(each_year(n + 1), by=splitting),
    )


above_total_loss = ForAll(u, True, rate(u) > -1)


@derivation(
    "valuation.rate-path",
    given=[discounting, path, above_total_loss],
    source="Harmerita (2018), 2.23 and 2.26",
    indonesian="""Diskonto sepanjang lintasan suku bunga

    Setiap tahun didiskonto dengan suku bunganya sendiri.""",
)
def rate_path() -> Induction:
    """Discounting along a path of rates

    Each year is discounted at its own rate.
    """

    def each_year(years: Any) -> Any:
        return Product(1 / (1 + rate(u)), (u, x, x + years - 1))

    return Induction(
        Eq(discount(n, x), each_year(n)),
        on=n,
        base=Chain(discount(0, x)).equals(each_year(0), by=definition),
        step=Chain(discount(n + 1, x))
        .equals(discount(n, x) / (1 + rate(x + n)), by=Instance(path, {u: x + n}))
        .equals(each_year(n) / (1 + rate(x + n)), by=induction_hypothesis)
        .equals(each_year(n + 1), by=splitting),
    )


fixed = ForAll(u, True, Eq(V(u), v**u))


@derivation(
    "valuation.fixed-rate",
    given=[i > -1, fixed, l(r) > 0, r <= omega],
    source="Harmerita (2018), 2.24 and 2.25",
    indonesian="""Suku bunga tetap

    Pada suku bunga tetap, faktor diskonto dan anuitas di bab ini menjadi faktor dan anuitas yang biasa.""",
)
def fixed_rate() -> Argument:
    """A fixed rate

    At a fixed rate, this chapter's discount factor and annuity are the usual ones.
    """
    return Argument(
        Chain(discount(n, x)).equals(v**n, by=fixed),
        Chain(annuity(r))
        .equals(Sum(v**u * l(u), (u, r, omega)) / (v**r * l(r)), by=fixed)
        .equals(annuity_due(r, omega - r + 1), by=shifting),
        conclusions=2,
    )


@derivation(
    "valuation.pension-annuity",
    given=[discounting, path, above_total_loss, l(x) > 0, l(x + 1) > 0, x <= omega],
    source="Harmerita (2018), 4.36 and 4.37",
    computes=[Formula("pension_annuity", {"survival": p(1, x), "rate": rate(x), "later": annuity(x + 1)})],
    indonesian="""Anuitas pensiun sepanjang lintasan

    Setelah pensiun, hanya kematian yang menghentikan pembayaran. Anuitas dihitung mundur dari usia
    terakhir.""",
)
def pension_annuity() -> Chain:
    """The pension annuity along a path

    After retirement only death stops the payments. The annuity is computed backwards from the last age.
    """
    return (
        Chain(annuity(x))
        .equals(1 + discount(1, x) * p(1, x) * annuity(x + 1), by=splitting)
        .equals(1 + p(1, x) * annuity(x + 1) / (1 + rate(x)), by=Instance(path, {u: x}))
    )


rises = ForAll(u, True, Eq(s(u + 1), s(u) * (1 + g) * merit(u + 1) / merit(u)))


@derivation(
    "valuation.salary-scale",
    given=[g > -1, ForAll(u, True, merit(u) > 0), rises],
    source="Harmerita (2018), 2.28 and 2.29",
    computes=[
        Formula(
            "salary", {"salary": s(x), "growth": g, "t": t, "merit": merit(x), "later_merit": merit(x + t)}
        )
    ],
    indonesian=r"""Skala gaji

    Gaji naik sebesar $g$ setiap tahun bagi semua orang, dan naik lagi menurut usia sesuai skala prestasi $h$.
    Tanpa skala prestasi, $h = 1$.""",
)
def salary_scale() -> Induction:
    r"""The salary scale

    Pay rises by $g$ a year for everyone, and further with age along a merit scale $h$. Without one, $h = 1$.
    """

    def projected(years: Any) -> Any:
        return s(x) * (1 + g) ** years * merit(x + years) / merit(x)

    return Induction(
        Eq(s(x + t), projected(t)),
        on=t,
        base=Chain(s(x)).equals(projected(0)),
        step=Chain(s(x + t + 1))
        .equals(s(x + t) * (1 + g) * merit(x + t + 1) / merit(x + t), by=rises)
        .equals(projected(t + 1), by=induction_hypothesis),
    )
