r"""Interest and annuities certain

A unit invested at the effective rate $i$ grows to $1+i$ in a year. Every other measure of interest is a
function of $i$, and an annuity certain is a sum of discounted payments. The rate may be zero or negative,
so long as it exceeds $-1$; a closed form that divides by it has a companion for $i = 0$.
"""

from sympy import Eq, Integral, Limit, Ne, Sum, exp, log, oo

from derive.derivation import Argument, Chain, Formula, derivation
from derive.notation import (
    DECREASING,
    DUE,
    INCREASING,
    INCREASING_CONTINUOUSLY,
    annuity_certain,
    d,
    delta,
    i,
    k,
    m,
    n,
    nominal_discount,
    nominal_rate,
    s,
    t,
    u,
    v,
)
from derive.reasons import (
    definition,
    geometric_series,
    hypothesis,
    integration,
    integration_by_parts,
    limit,
    linearity,
    order,
    shifting,
    summation_by_parts,
    telescoping,
)

INDONESIAN = r"""Bunga dan anuitas pasti

Satu satuan yang diinvestasikan pada suku bunga efektif $i$ tumbuh menjadi $1+i$ dalam setahun. Setiap ukuran
bunga yang lain adalah fungsi dari $i$, dan anuitas pasti adalah jumlah pembayaran yang didiskontokan. Suku
bunga boleh nol atau negatif asalkan melebihi $-1$; bentuk tertutup yang membaginya punya pasangan untuk
$i = 0$.
"""

any_rate = [i > -1]
some_interest = [i > -1, Ne(i, 0)]
i_m, d_m = nominal_rate(m), nominal_discount(m)


@derivation(
    "interest.discount-factor",
    any_rate,
    indonesian="Faktor diskon",
    source="Toding Bua' (2022), 2.25 and 2.27",
    computes=[Formula("yearly_discount", {"i": i}, of=v)],
)
def discount_factor() -> Argument:
    """The discount factor

    What grows to 1 in a year is 1 less the interest paid in advance.
    """
    return Argument(
        Chain(1 - d).equals(1 - i / (1 + i), by=definition).equals(1 / (1 + i)).equals(v, by=definition),
        Chain(v).equals(1 / (1 + i), by=definition),
        conclusions=2,
    )


@derivation(
    "interest.discount-rate",
    any_rate,
    indonesian="Tingkat diskon",
    source="Toding Bua' (2022), 2.26",
    computes=[Formula("discount_rate", {"i": i})],
)
def discount_rate() -> Chain:
    """The rate of discount is a year's interest, discounted"""
    return Chain(d).equals(i / (1 + i), by=definition).equals(i * v, by=definition)


@derivation("interest.rate-from-discount", any_rate, indonesian="Suku bunga dari tingkat diskon")
def rate_from_discount() -> Chain:
    """The rate of interest from the rate of discount"""
    return Chain(d / (1 - d)).equals(i * v / v, by=[discount_rate, discount_factor]).equals(i)


@derivation("interest.force", any_rate, indonesian="Laju bunga")
def force() -> Chain:
    """The force of interest"""
    return (
        Chain(delta)
        .equals(log(1 + i), by=definition)
        .equals(-log(v), by=definition)
        .equals(-log(1 - d), by=discount_factor)
    )


@derivation(
    "interest.discounting",
    any_rate,
    indonesian="Mendiskontokan dengan laju bunga",
    computes=[Formula("discount_factor", {"i": i, "t": t})],
)
def discounting() -> Chain:
    """Discounting at the force of interest"""
    return Chain(v**t).equals((1 + i) ** -t, by=definition).equals(exp(-delta * t), by=definition)


@derivation("interest.ordering", some_interest, indonesian="Urutan ukuran bunga")
def ordering() -> Argument:
    r"""The force lies between the rates of discount and interest

    Both follow from $e^u > 1 + u$ for $u \ne 0$, whatever the sign of the rate.
    """
    return Argument(
        Chain(d).equals(1 - exp(-delta), by=definition).less_than(delta, by=order),
        Chain(delta).less_than(exp(delta) - 1, by=order).equals(i, by=definition),
        conclusions=2,
    )


@derivation(
    "interest.nominal-rate",
    [*any_rate, m >= 1],
    indonesian="Suku bunga nominal",
    computes=[Formula("nominal_rate", {"i": i, "m": m}, of=i_m)],
)
def nominal() -> Argument:
    """A nominal rate, compounded $m$ times, earns the effective rate"""
    return Argument(
        Chain(i_m)
        .equals(m * ((1 + i) ** (1 / m) - 1), by=definition)
        .equals(m * (exp(delta / m) - 1), by=definition),
        Chain((1 + i_m / m) ** m).equals(exp(delta), by=definition).equals(1 + i, by=definition),
        conclusions=2,
    )


@derivation(
    "interest.nominal-discount",
    [*any_rate, m >= 1],
    indonesian="Tingkat diskon nominal",
    computes=[Formula("nominal_discount", {"i": i, "m": m}, of=d_m)],
)
def nominal_in_advance() -> Argument:
    """A nominal rate of discount, applied $m$ times, discounts for a year"""
    return Argument(
        Chain(d_m)
        .equals(m * (1 - v ** (1 / m)), by=definition)
        .equals(m * (1 - exp(-delta / m)), by=discounting),
        Chain((1 - d_m / m) ** m).equals(exp(-delta), by=definition).equals(v, by=definition),
        conclusions=2,
    )


@derivation("interest.nominal-pair", [*some_interest, m >= 1], indonesian="Hubungan kedua tingkat nominal")
def nominal_pair() -> Chain:
    """The two nominal rates differ by one period's discount"""
    return (
        Chain(1 / d_m - 1 / i_m)
        .equals(1 / d_m - v ** (1 / m) / d_m, by=definition)
        .equals(1 / m, by=definition)
    )


@derivation("interest.repayment", [*any_rate, n >= 0], indonesian="Pinjaman dilunasi dengan bunga dan pokok")
def repayment() -> Chain:
    """A loan of 1 is worth its interest in advance and its repayment"""
    return (
        Chain(d * annuity_certain(n, DUE))
        .equals((1 - v) * Sum(v**k, (k, 0, n - 1)), by=definition)
        .equals(Sum(v**k - v ** (k + 1), (k, 0, n - 1)), by=linearity)
        .equals(1 - v**n, by=telescoping)
    )


@derivation("interest.annuity-due", [*some_interest, n >= 0], indonesian="Anuitas awal")
def due() -> Chain:
    """The annuity-due"""
    return Chain(annuity_certain(n, DUE)).equals((1 - v**n) / d, by=repayment)


@derivation("interest.annuity-immediate", [*some_interest, n >= 0], indonesian="Anuitas akhir")
def immediate() -> Chain:
    """The annuity-immediate"""
    return (
        Chain(annuity_certain(n))
        .equals(Sum(v ** (k + 1), (k, 0, n - 1)), by=definition)
        .equals(v * annuity_certain(n, DUE), by=linearity)
        .equals(v * (1 - v**n) / d, by=due)
        .equals((1 - v**n) / i, by=discount_rate)
    )


@derivation("interest.no-interest", [Eq(i, 0), n >= 0], indonesian="Anuitas tanpa bunga")
def no_interest() -> Argument:
    """Without interest, an annuity is worth the sum of its payments"""
    return Argument(
        Chain(annuity_certain(n, DUE))
        .equals(Sum(v**k, (k, 0, n - 1)), by=definition)
        .equals(n, by=hypothesis),
        Chain(annuity_certain(n)).equals(n, by=hypothesis),
        Chain(annuity_certain(n, frequency=oo)).equals(n, by=hypothesis),
        Chain(annuity_certain(n, growth=INCREASING))
        .equals(Sum(k + 1, (k, 0, n - 1)), by=hypothesis)
        .equals(n * (n + 1) / 2, by=telescoping),
        conclusions=4,
    )


@derivation("interest.due-and-immediate", [*any_rate, n >= 1], indonesian="Anuitas awal dan anuitas akhir")
def due_and_immediate() -> Chain:
    """An annuity-due is a payment now and a shorter annuity-immediate"""
    return (
        Chain(annuity_certain(n, DUE))
        .equals(Sum(v**k, (k, 0, n - 1)), by=definition)
        .equals(1 + Sum(v ** (k + 1), (k, 0, n - 2)), by=shifting)
        .equals(1 + annuity_certain(n - 1), by=definition)
    )


@derivation("interest.accumulation", [*some_interest, n >= 0], indonesian="Nilai akumulasi")
def accumulation() -> Argument:
    """Accumulated values"""
    return Argument(
        Chain(annuity_certain(n, accumulated=True))
        .equals((1 + i) ** n * annuity_certain(n), by=definition)
        .equals(((1 + i) ** n - 1) / i, by=immediate),
        Chain(annuity_certain(n, DUE, accumulated=True))
        .equals((1 + i) ** n * annuity_certain(n, DUE), by=definition)
        .equals(((1 + i) ** n - 1) / d, by=due),
        conclusions=2,
    )


@derivation("interest.deferred", [*any_rate, n >= 0], indonesian="Anuitas tertunda")
def deferred() -> Chain:
    """The deferred annuity"""
    return (
        Chain(annuity_certain(n, deferral=u))
        .equals(Sum(v ** (u + k + 1), (k, 0, n - 1)), by=definition)
        .equals(v**u * annuity_certain(n), by=linearity)
    )


@derivation(
    "interest.m-thly",
    [*some_interest, n >= 0, m >= 1],
    indonesian="Anuitas yang dibayar $m$ kali setahun",
    computes=[
        Formula("annuity_due", {"n": n, "i": i, "m": m}, of=annuity_certain(n, DUE, frequency=m)),
        Formula("annuity_immediate", {"n": n, "i": i, "m": m}, of=annuity_certain(n, frequency=m)),
    ],
)
def mthly() -> Argument:
    """Annuities paid $m$ times a year"""
    return Argument(
        Chain(annuity_certain(n, DUE, frequency=m))
        .equals(Sum(v ** (k / m) / m, (k, 0, m * n - 1)), by=definition)
        .equals((1 - v**n) / d_m, by=geometric_series),
        Chain(annuity_certain(n, frequency=m))
        .equals(Sum(v ** ((k + 1) / m) / m, (k, 0, m * n - 1)), by=definition)
        .equals((1 - v**n) / i_m, by=geometric_series),
        conclusions=2,
    )


@derivation(
    "interest.continuous",
    [*some_interest, t >= 0],
    indonesian="Anuitas kontinu",
    computes=[Formula("annuity_continuous", {"t": t, "i": i})],
)
def continuous() -> Chain:
    """The continuous annuity"""
    return (
        Chain(annuity_certain(t, frequency=oo))
        .equals(Integral(v**s, (s, 0, t)), by=definition)
        .equals(Integral(exp(-delta * s), (s, 0, t)), by=discounting)
        .equals((1 - v**t) / delta, by=integration)
    )


@derivation("interest.increasing", [*some_interest, n >= 0], indonesian="Anuitas meningkat")
def increasing() -> Argument:
    """Increasing annuities, which pay 1, 2, and so on"""
    level = annuity_certain(n, DUE)
    return Argument(
        Chain(annuity_certain(n, DUE, growth=INCREASING))
        .equals(Sum((k + 1) * v**k, (k, 0, n - 1)), by=definition)
        .equals((level - n * v**n) / d, by=summation_by_parts),
        Chain(annuity_certain(n, growth=INCREASING))
        .equals(v * annuity_certain(n, DUE, growth=INCREASING), by=linearity)
        .equals((level - n * v**n) / i, by=discount_rate),
        conclusions=2,
    )


@derivation("interest.decreasing", [*some_interest, n >= 0], indonesian="Anuitas menurun")
def decreasing() -> Chain:
    """The decreasing annuity"""
    return (
        Chain(annuity_certain(n, growth=DECREASING))
        .equals(Sum((n - k) * v ** (k + 1), (k, 0, n - 1)), by=definition)
        .equals((n - annuity_certain(n)) / i, by=summation_by_parts)
    )


@derivation(
    "interest.increasing-continuously",
    [*some_interest, t >= 0],
    indonesian="Anuitas yang meningkat secara kontinu",
)
def increasing_continuously() -> Chain:
    """The annuity paid at rate $s$ at time $s$"""
    return (
        Chain(annuity_certain(t, frequency=oo, growth=INCREASING_CONTINUOUSLY))
        .equals(Integral(s * v**s, (s, 0, t)), by=definition)
        .equals((annuity_certain(t, frequency=oo) - t * v**t) / delta, by=integration_by_parts)
    )


@derivation("interest.perpetuity", [i > 0], indonesian="Perpetuitas")
def perpetuity() -> Argument:
    """Perpetuities, which converge only at a positive rate"""
    return Argument(
        Chain(Limit(annuity_certain(n), n, oo)).equals(1 / i, by=limit),
        Chain(annuity_certain(oo))
        .equals(Sum(v ** (k + 1), (k, 0, oo)), by=definition)
        .equals(1 / i, by=geometric_series),
        Chain(annuity_certain(oo, DUE)).equals(1 / d, by=geometric_series),
        conclusions=3,
    )
