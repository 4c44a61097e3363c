"""The benefit

Three formulas for the pension, and what it is worth today.
"""

from typing import Any

from sympy import Eq, Ne, Sum

from derive.derivation import Chain, Formula, Induction, derivation
from derive.notation import ForAll, define, l, p, real
from derive.reasons import geometric_series, induction_hypothesis, linearity, splitting
from derive.topics.valuation.symbols import (
    PVFB,
    B,
    V,
    annuity,
    deferral,
    discount,
    discounting,
    g,
    k,
    member,
    n,
    omega,
    r,
    s,
    staying,
    u,
    unit_pension,
    x,
    y,
)

INDONESIAN = """Manfaat pensiun

Tiga rumus besar pensiun, dan nilainya hari ini.
"""

amount = real("b")
starts_at_nil = Eq(B(y), 0)


def accrues(yearly: Any) -> Any:
    return ForAll(u, u >= y, Eq(B(u + 1), B(u) + yearly))


@derivation(
    "valuation.flat-benefit",
    given=[starts_at_nil, accrues(amount)],
    source="Harmerita (2018), 2.30",
    computes=[Formula("flat_benefit", {"amount": amount, "y": y, "x": x})],
    indonesian="""Manfaat tetap

    Setiap tahun masa kerja menambah pensiun dengan jumlah yang sama, berapa pun gajinya.""",
)
def flat_benefit() -> Induction:
    """A flat benefit

    Each year of service adds the same amount to the pension, whatever the salary.
    """
    return Induction(
        Eq(B(x), amount * (x - y)),
        on=x,
        start=y,
        base=Chain(B(y)).equals(0, by=starts_at_nil),
        step=Chain(B(x + 1))
        .equals(B(x) + amount, by=accrues(amount))
        .equals(amount * (x + 1 - y), by=induction_hypothesis),
    )


def pay(first: Any, end: Any) -> Any:
    return Sum(s(u), (u, first, end - 1))


@derivation(
    "valuation.career-average",
    given=[starts_at_nil, accrues(k * s(u))],
    source="Harmerita (2018), 2.27 and 2.32",
    computes=[Formula("career_average_benefit", {"k": k, "salary": s, "y": y, "x": x})],
    indonesian="""Manfaat rata-rata gaji selama bekerja

    Setiap tahun menambah pensiun sebesar bagian $k$ dari gaji tahun itu.""",
)
def career_average() -> Induction:
    """A career-average benefit

    Each year adds the share $k$ of that year's salary to the pension.
    """
    return Induction(
        Eq(B(x), k * pay(y, x)),
        on=x,
        start=y,
        base=Chain(B(y)).equals(k * pay(y, y), by=starts_at_nil),
        step=Chain(B(x + 1))
        .equals(B(x) + k * s(x), by=accrues(k * s(u)))
        .equals(k * pay(y, x) + k * s(x), by=induction_hypothesis)
        .equals(k * pay(y, x + 1), by=splitting),
    )


final_average = define("B_final", [x], Sum(k * (x - y) * s(u) / n, (u, x - n, x - 1)), "B^{F}_{#1}")


@derivation(
    "valuation.final-average",
    given=[n >= 1],
    source="Harmerita (2018), 2.31",
    computes=[Formula("final_average_benefit", {"k": k, "salary": s, "y": y, "x": x, "n": n})],
    indonesian="""Manfaat rata-rata gaji terakhir

    Setiap tahun masa kerja dihargai bagian $k$ dari rata-rata $n$ gaji terakhir. Dengan $n = x - y$, manfaat
    ini sama dengan manfaat rata-rata gaji selama bekerja.""",
)
def final_average_benefit() -> Chain:
    """A final-average benefit

    Every year of service earns the share $k$ of the mean of the last $n$ salaries. With $n = x - y$ this is
    the career-average benefit.
    """
    return Chain(final_average(x)).equals(k * (x - y) * pay(x - n, x) / n, by=linearity)


steady_growth = ForAll(u, True, Eq(s(u), s(y) * (1 + g) ** (u - y)))


@derivation(
    "valuation.total-salary",
    given=[g > -1, Ne(g, 0), steady_growth, n >= 0],
    indonesian="""Jumlah gaji dengan kenaikan tetap

    Dengan kenaikan gaji yang tetap, jumlah gaji pada kedua rumus manfaat adalah deret geometri.""",
)
def total_salary() -> Chain:
    """Total salary under steady growth

    When pay grows at one rate, the salary total in both benefit formulas is a geometric series.
    """
    return (
        Chain(pay(x - n, x))
        .equals(Sum(s(y) * (1 + g) ** (u - y), (u, x - n, x - 1)), by=steady_growth)
        .equals(s(y) * (1 + g) ** (x - y) * (1 - (1 + g) ** -n) / g, by=geometric_series)
    )


@derivation(
    "valuation.pvfb",
    given=member,
    source="Harmerita (2018), 2.33",
    computes=[Formula("pvfb", {"benefit": B(r), "staying": staying(r - x, x), **deferral})],
    indonesian="""Nilai kini manfaat yang akan datang

    Setiap pembayaran mensyaratkan peserta tetap bekerja sampai pensiun, lalu tetap hidup. Faktor-faktor yang
    sama untuk semua pembayaran dapat dikeluarkan dari jumlah.""",
)
def future_benefits() -> Chain:
    """The present value of future benefits

    Each payment needs the member to stay in service to retirement, and then to live. The factors that all
    the payments share come out of the sum.
    """
    return Chain(PVFB(x)).equals(B(r) * unit_pension, by=linearity)


PTL = define("PTL", [x], B(x) * Sum(V(u) / V(x) * l(u) / l(x), (u, r, omega)), r"\mathit{PTL}_{#1}")


@derivation(
    "valuation.termination-liability",
    given=[discounting, l(x) > 0, l(r) > 0, r <= omega],
    source="Harmerita (2018), 2.34",
    computes=[Formula("termination_liability", {"accrued": B(x), "surviving": p(r - x, x), **deferral})],
    indonesian="""Kewajiban penghentian program

    Bila program dihentikan hari ini, peserta tetap berhak atas pensiun yang telah terhimpun. Hanya kematian
    yang dapat menggugurkannya.""",
)
def termination_liability() -> Chain:
    """The plan termination liability

    If the plan stops today, the member keeps the pension earned so far. Only death can take it away.
    """
    return Chain(PTL(x)).equals(B(x) * discount(r - x, x) * p(r - x, x) * annuity(r), by=linearity)
