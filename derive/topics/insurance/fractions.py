"""Payments within the year, when deaths are uniform"""

from sympy import Expr, Integral, Ne, Sum, oo

from derive.derivation import Chain, derivation
from derive.notation import (
    INCREASING,
    Slope,
    annuity_continuous,
    annuity_due,
    converges,
    d,
    deaths,
    delta,
    i,
    insurance,
    j,
    k,
    l,
    m,
    n,
    nominal_discount,
    nominal_rate,
    pure_endowment,
    s,
    udd,
    v,
)
from derive.reasons import geometric_series, integration, linearity, splitting
from derive.topics import survival
from derive.topics.insurance import relations

INDONESIAN = "Pembayaran di dalam tahun, bila kematian berdistribusi seragam"

age = survival.age
uniform = [udd, i > -1, Ne(i, 0)]
a_whole_age = [*uniform, l(age) > 0]
i_m, d_m = nominal_rate(m), nominal_discount(m)


def _deaths_in_year(start: Expr) -> Expr:
    return Integral(-(v**s) * Slope(l(start + s)), (s, 0, 1))


def _deaths_by_period(start: Expr) -> Expr:
    return Sum(v ** ((j + 1) / m) * deaths(start + j / m, 1 / m), (j, 0, m - 1))


@derivation("insurance.udd-year", uniform, indonesian="Kematian dalam satu tahun, dibayar seketika")
def one_year() -> Chain:
    """One year's deaths, each paid at once"""
    return (
        Chain(_deaths_in_year(age))
        .equals(Integral(v**s * deaths(age), (s, 0, 1)), by=udd)
        .equals(i / delta * v * deaths(age), by=integration)
    )


@derivation(
    "insurance.udd-year-m-thly",
    [*uniform, m >= 1],
    indonesian="Kematian dalam satu tahun, dibayar $m$ kali setahun",
)
def one_year_mthly() -> Chain:
    """One year's deaths, each paid at the end of its period"""
    return (
        Chain(_deaths_by_period(age))
        .equals(Sum(v ** ((j + 1) / m) * deaths(age) / m, (j, 0, m - 1)), by=udd)
        .equals(i / i_m * v * deaths(age), by=geometric_series)
    )


def _year_by_year(term: Expr, frequency: Expr) -> Chain:
    in_year, rate, lemma = (
        (_deaths_in_year, delta, one_year) if frequency == oo else (_deaths_by_period, i_m, one_year_mthly)
    )
    return (
        Chain(insurance(age, term, frequency=frequency))
        .equals(Sum(v**k * in_year(age + k), (k, 0, term - 1)) / l(age), by=splitting)
        .equals(Sum(i / rate * v ** (k + 1) * deaths(age + k), (k, 0, term - 1)) / l(age), by=lemma)
        .equals(i / rate * insurance(age, term), by=linearity)
    )


@derivation(
    "insurance.udd-continuous",
    [*a_whole_age, n >= 0],
    indonesian="Asuransi berjangka kontinu pada kematian seragam",
)
def continuous_term() -> Chain:
    """Term insurance paid at the moment of death"""
    return _year_by_year(n, oo)


@derivation(
    "insurance.udd-continuous-whole-life",
    [*a_whole_age, converges()],
    indonesian="Asuransi seumur hidup kontinu pada kematian seragam",
)
def continuous_whole_life() -> Chain:
    """Whole-life insurance paid at the moment of death"""
    return _year_by_year(oo, oo)


@derivation(
    "insurance.udd-m-thly",
    [*a_whole_age, n >= 0, m >= 1],
    indonesian="Asuransi berjangka $m$ kali setahun pada kematian seragam",
)
def mthly_term() -> Chain:
    """Term insurance paid at the end of the period of death"""
    return _year_by_year(n, m)


@derivation(
    "insurance.udd-m-thly-whole-life",
    [*a_whole_age, converges(), m >= 1],
    indonesian="Asuransi seumur hidup $m$ kali setahun pada kematian seragam",
)
def mthly_whole_life() -> Chain:
    """Whole-life insurance paid at the end of the period of death"""
    return _year_by_year(oo, m)


@derivation(
    "insurance.udd-annuity",
    [*a_whole_age, n >= 0, m >= 1],
    indonesian="Anuitas $m$ kali setahun dari anuitas tahunan",
)
def mthly_annuity() -> Chain:
    r"""The annuity paid $m$ times a year, from the yearly one

    The two factors are usually called $\alpha(m)$ and $\beta(m)$.
    """
    survives = pure_endowment(age, n)
    return (
        Chain(annuity_due(age, n, frequency=m))
        .equals((1 - survives - insurance(age, n, frequency=m)) / d_m, by=relations.mthly_from_annuity)
        .equals((1 - survives - i / i_m * insurance(age, n)) / d_m, by=mthly_term)
        .equals(
            i * d / (i_m * d_m) * annuity_due(age, n) - (i - i_m) / (i_m * d_m) * (1 - survives),
            by=relations.endowment_from_annuity,
        )
    )


@derivation(
    "insurance.udd-life-annuity",
    [*a_whole_age, converges(), m >= 1],
    indonesian="Anuitas seumur hidup $m$ kali setahun dari anuitas tahunan",
)
def mthly_life_annuity() -> Chain:
    """The whole-life annuity paid $m$ times a year, from the yearly one"""
    return (
        Chain(annuity_due(age, frequency=m))
        .equals((1 - insurance(age, frequency=m)) / d_m, by=relations.mthly_whole_life)
        .equals((1 - i / i_m * insurance(age)) / d_m, by=mthly_whole_life)
        .equals(
            i * d / (i_m * d_m) * annuity_due(age) - (i - i_m) / (i_m * d_m),
            by=relations.whole_life_from_annuity,
        )
    )


@derivation(
    "insurance.udd-continuous-life-annuity",
    [*a_whole_age, converges()],
    indonesian="Anuitas kontinu seumur hidup dari anuitas tahunan",
)
def continuous_life_annuity() -> Chain:
    """The continuous whole-life annuity, from the yearly one"""
    return (
        Chain(annuity_continuous(age))
        .equals((1 - insurance(age, frequency=oo)) / delta, by=relations.continuous_whole_life)
        .equals((1 - i / delta * insurance(age)) / delta, by=continuous_whole_life)
        .equals(
            i * d / delta**2 * annuity_due(age) - (i - delta) / delta**2, by=relations.whole_life_from_annuity
        )
    )


@derivation(
    "insurance.udd-increasing",
    [*a_whole_age, converges()],
    indonesian="Asuransi meningkat kontinu pada kematian seragam",
)
def continuous_increasing() -> Chain:
    """Increasing insurance paid at the moment of death"""
    return (
        Chain(insurance(age, frequency=oo, growth=INCREASING))
        .equals(Sum((k + 1) * v**k * _deaths_in_year(age + k), (k, 0, oo)) / l(age), by=linearity)
        .equals(Sum((k + 1) * i / delta * v ** (k + 1) * deaths(age + k), (k, 0, oo)) / l(age), by=one_year)
        .equals(i / delta * insurance(age, growth=INCREASING), by=linearity)
    )


@derivation(
    "insurance.udd-continuous-annuity",
    [*a_whole_age, n >= 0],
    indonesian="Anuitas kontinu dari anuitas tahunan",
)
def continuous_annuity() -> Chain:
    """The continuous annuity, from the yearly one"""
    survives = pure_endowment(age, n)
    return (
        Chain(annuity_continuous(age, n))
        .equals(
            (1 - survives - insurance(age, n, frequency=oo)) / delta, by=relations.continuous_from_annuity
        )
        .equals((1 - survives - i / delta * insurance(age, n)) / delta, by=continuous_term)
        .equals(
            i * d / delta**2 * annuity_due(age, n) - (i - delta) / delta**2 * (1 - survives),
            by=relations.endowment_from_annuity,
        )
    )
