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
    no_last_age,
    nominal_discount,
    nominal_rate,
    pure_endowment,
    s,
    udd,
    v,
)
from derive.reasons import definition, geometric_series, integration, linearity, shifting, splitting
from derive.topics import survival
from derive.topics.insurance import relations
from derive.topics.insurance.standing import second_moment_converges

INDONESIAN = "Pembayaran di dalam tahun, bila kematian berdistribusi seragam"

age = survival.age
uniform = [udd, i > -1, Ne(i, 0)]
a_whole_age = [*uniform, l(age) > 0]
deferred = [*uniform, no_last_age, converges(), n >= 0]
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
    "insurance.udd-deferred",
    deferred,
    indonesian="Asuransi tertunda kontinu pada kematian seragam",
)
def continuous_deferred() -> Chain:
    """Deferred insurance paid at the moment of death"""
    survives = pure_endowment(age, n)
    return (
        Chain(insurance(age, deferral=n, frequency=oo))
        .equals(survives * insurance(age + n, frequency=oo), by=shifting)
        .equals(i / delta * survives * insurance(age + n), by=continuous_whole_life)
        .equals(i / delta * insurance(age, deferral=n), by=shifting)
    )


@derivation(
    "insurance.udd-deferred-annuity",
    [*deferred, m >= 1],
    indonesian="Anuitas tertunda $m$ kali setahun dari anuitas tahunan",
)
def mthly_deferred_annuity() -> Chain:
    """The deferred annuity paid $m$ times a year, from the yearly one"""
    survives, alpha, beta = pure_endowment(age, n), i * d / (i_m * d_m), (i - i_m) / (i_m * d_m)
    return (
        Chain(annuity_due(age, deferral=n, frequency=m))
        .equals(survives * annuity_due(age + n, frequency=m), by=shifting)
        .equals(survives * (alpha * annuity_due(age + n) - beta), by=mthly_life_annuity)
        .equals(alpha * annuity_due(age, deferral=n) - beta * survives, by=shifting)
    )


@derivation(
    "insurance.udd-second-moment",
    [*a_whole_age, second_moment_converges],
    indonesian="Momen kedua asuransi kontinu pada kematian seragam",
)
def continuous_second_moment() -> Chain:
    """The second moment of insurance paid at the moment of death"""
    doubled = (1 + i) ** 2 - 1
    return (
        Chain(insurance(age, frequency=oo, moment=2))
        .equals(insurance(age, frequency=oo, rate=doubled), by=definition)
        .equals(doubled / (2 * delta) * insurance(age, rate=doubled), by=continuous_whole_life.at(i=doubled))
        .equals((2 * i + i**2) / (2 * delta) * insurance(age, moment=2), by=definition)
    )


def _increasing(term: Expr) -> Chain:
    years = (k, 0, term - 1)
    return (
        Chain(insurance(age, term, frequency=oo, growth=INCREASING))
        .equals(Sum((k + 1) * v**k * _deaths_in_year(age + k), years) / l(age), by=linearity)
        .equals(Sum((k + 1) * i / delta * v ** (k + 1) * deaths(age + k), years) / l(age), by=one_year)
        .equals(i / delta * insurance(age, term, growth=INCREASING), by=linearity)
    )


@derivation(
    "insurance.udd-increasing-term",
    [*a_whole_age, n >= 0],
    indonesian="Asuransi berjangka meningkat kontinu pada kematian seragam",
)
def continuous_increasing_term() -> Chain:
    """Increasing term insurance paid at the moment of death"""
    return _increasing(n)


@derivation(
    "insurance.udd-increasing",
    [*a_whole_age, converges()],
    indonesian="Asuransi meningkat kontinu pada kematian seragam",
)
def continuous_increasing() -> Chain:
    """Increasing insurance paid at the moment of death"""
    return _increasing(oo)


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
