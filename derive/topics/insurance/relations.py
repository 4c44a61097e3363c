"""Insurances from annuities, and recursions"""

from sympy import Derivative, Integral, Ne, Sum, oo

from derive.derivation import Argument, Chain, derivation
from derive.notation import (
    INCREASING,
    INCREASING_CONTINUOUSLY,
    annuity_certain,
    annuity_continuous,
    annuity_due,
    annuity_immediate,
    converges,
    d,
    de_moivre,
    delta,
    density,
    endowment,
    i,
    insurance,
    integer,
    k,
    l,
    m,
    mu,
    n,
    nominal_discount,
    p,
    pure_endowment,
    q,
    s,
    t,
    v,
    x,
)
from derive.reasons import (
    definition,
    differentiation,
    integration_by_parts,
    linearity,
    shifting,
    splitting,
    summation_by_parts,
    telescoping,
)
from derive.topics import survival
from derive.topics.insurance.standing import a_life, a_term, any_age, for_life

INDONESIAN = "Asuransi dari anuitas, dan rekursi"


@derivation(
    "insurance.endowment-annuity",
    a_term,
    indonesian="""Asuransi dwiguna dari anuitas

    Asuransi dwiguna adalah 1 yang dibayar sekarang, dikurangi bunga di muka selama tertanggung hidup.""",
)
def endowment_from_annuity() -> Chain:
    """The endowment from the annuity

    An endowment is 1 paid now, less interest in advance while the life survives.
    """
    return (
        Chain(endowment(x, n))
        .equals(Sum(v ** (k + 1) * q(1, x, k), (k, 0, n - 1)) + v**n * p(n, x), by=definition)
        .equals(
            Sum(v ** (k + 1) * (p(k, x) - p(k + 1, x)), (k, 0, n - 1)) + v**n * p(n, x), by=survival.deferred
        )
        .equals(1 - (1 - v) * Sum(v**k * p(k, x), (k, 0, n - 1)), by=telescoping)
        .equals(1 - d * annuity_due(x, n), by=definition)
    )


@derivation("insurance.whole-life-annuity", for_life, indonesian="Asuransi seumur hidup dari anuitas")
def whole_life_from_annuity() -> Chain:
    """Whole-life insurance from the annuity"""
    return (
        Chain(insurance(x))
        .equals(Sum(v ** (k + 1) * (p(k, x) - p(k + 1, x)), (k, 0, oo)), by=survival.deferred)
        .equals(1 - (1 - v) * Sum(v**k * p(k, x), (k, 0, oo)), by=telescoping)
        .equals(1 - d * annuity_due(x), by=definition)
    )


@derivation("insurance.term-annuity", a_term, indonesian="Asuransi berjangka dari anuitas")
def term_from_annuities() -> Chain:
    """Term insurance from two annuities"""
    return (
        Chain(insurance(x, n))
        .equals(Sum(v ** (k + 1) * p(k, x) - v ** (k + 1) * p(k + 1, x), (k, 0, n - 1)), by=survival.deferred)
        .equals(v * annuity_due(x, n) - annuity_immediate(x, n), by=linearity)
    )


@derivation(
    "insurance.m-thly-annuity",
    [*a_term, m >= 1],
    indonesian="Asuransi dwiguna dari anuitas, $m$ kali setahun",
)
def mthly_from_annuity() -> Chain:
    """The endowment from the annuity, $m$ times a year"""
    paid_on_death = Sum(v ** ((k + 1) / m) * (p(k / m, x) - p((k + 1) / m, x)), (k, 0, m * n - 1))
    return (
        Chain(endowment(x, n, frequency=m))
        .equals(paid_on_death + v**n * p(n, x), by=survival.deferred)
        .equals(1 - (1 - v ** (1 / m)) * Sum(v ** (k / m) * p(k / m, x), (k, 0, m * n - 1)), by=telescoping)
        .equals(1 - nominal_discount(m) * annuity_due(x, n, frequency=m), by=linearity)
    )


@derivation(
    "insurance.m-thly-whole-life",
    [*for_life, m >= 1],
    indonesian="Asuransi seumur hidup dari anuitas, $m$ kali setahun",
)
def mthly_whole_life() -> Chain:
    """Whole-life insurance from the annuity, $m$ times a year"""
    return (
        Chain(insurance(x, frequency=m))
        .equals(Sum(v ** ((k + 1) / m) * (p(k / m, x) - p((k + 1) / m, x)), (k, 0, oo)), by=survival.deferred)
        .equals(1 - nominal_discount(m) * annuity_due(x, frequency=m), by=telescoping)
    )


@derivation(
    "insurance.continuous-from-annuity", [*a_life, t >= 0], indonesian="Asuransi dwiguna kontinu dari anuitas"
)
def continuous_from_annuity() -> Chain:
    """The continuous endowment from the annuity"""
    return (
        Chain(endowment(x, t, frequency=oo))
        .equals(Integral(v**s * density(s, x), (s, 0, t)) + v**t * p(t, x), by=definition)
        .equals(1 - delta * Integral(v**s * p(s, x), (s, 0, t)), by=integration_by_parts)
        .equals(1 - delta * annuity_continuous(x, t), by=definition)
    )


@derivation(
    "insurance.continuous-whole-life",
    for_life,
    indonesian="Asuransi seumur hidup kontinu dari anuitas",
    source="Toding Bua' (2022), 2.37",
)
def continuous_whole_life() -> Chain:
    """Continuous whole-life insurance from the annuity"""
    return (
        Chain(insurance(x, frequency=oo))
        .equals(Integral(v**s * density(s, x), (s, 0, oo)), by=definition)
        .equals(1 - delta * annuity_continuous(x), by=integration_by_parts)
    )


@derivation("insurance.increasing-annuity", a_term, indonesian="Asuransi meningkat dari anuitas")
def increasing_from_annuities() -> Chain:
    """Increasing insurance from annuities"""
    return (
        Chain(insurance(x, n, growth=INCREASING))
        .equals(Sum((k + 1) * v ** (k + 1) * (p(k, x) - p(k + 1, x)), (k, 0, n - 1)), by=survival.deferred)
        .equals(
            annuity_due(x, n) - d * annuity_due(x, n, growth=INCREASING) - n * pure_endowment(x, n),
            by=summation_by_parts,
        )
    )


@derivation(
    "insurance.increasing-continuously",
    [*a_life, t >= 0],
    indonesian="Asuransi yang meningkat secara kontinu",
)
def increasing_continuously() -> Chain:
    """Insurance that pays the time to death, from annuities"""
    rising = annuity_continuous(x, t, growth=INCREASING_CONTINUOUSLY)
    return (
        Chain(insurance(x, t, frequency=oo, growth=INCREASING_CONTINUOUSLY))
        .equals(Integral(s * v**s * density(s, x), (s, 0, t)), by=definition)
        .equals(annuity_continuous(x, t) - delta * rising - t * pure_endowment(x, t), by=integration_by_parts)
    )


next_year = l(x + 1) > 0


left = integer("omega") - x


@derivation(
    "insurance.de-moivre",
    [*for_life, de_moivre(), left > 0, Ne(i, 0)],
    indonesian="Asuransi kontinu pada hukum De Moivre",
)
def uniform_lifetime() -> Chain:
    """Under De Moivre's law, insurance is an annuity certain spread over the years left"""
    return (
        Chain(insurance(x, frequency=oo))
        .equals(1 - delta * annuity_continuous(x), by=continuous_whole_life)
        .equals(1 - delta * Integral(v**s * (1 - s / left), (s, 0, left)), by=de_moivre())
        .equals(annuity_certain(left, frequency=oo) / left, by=integration_by_parts)
    )


@derivation(
    "insurance.annuity-recursion", [*a_life, next_year, n >= 1], indonesian="Rekursi anuitas berjangka"
)
def annuity_recursion() -> Chain:
    """The temporary annuity, from one age to the next"""
    return (
        Chain(annuity_due(x, n))
        .equals(1 + Sum(v ** (k + 1) * p(k + 1, x), (k, 0, n - 2)), by=splitting)
        .equals(
            1 + Sum(v ** (k + 1) * p(1, x) * p(k, x + 1), (k, 0, n - 2)), by=survival.multiplication.at(t=1)
        )
        .equals(1 + v * p(1, x) * annuity_due(x + 1, n - 1), by=linearity)
    )


@derivation(
    "insurance.endowment-recursion", [*a_life, next_year, n >= 1], indonesian="Rekursi asuransi dwiguna"
)
def endowment_recursion() -> Chain:
    """The endowment, from one age to the next"""
    return (
        Chain(endowment(x, n))
        .equals(1 - d * annuity_due(x, n), by=endowment_from_annuity)
        .equals(1 - d - v * p(1, x) * d * annuity_due(x + 1, n - 1), by=annuity_recursion.at(x=x, n=n))
        .equals(v * q(1, x) + v * p(1, x) * endowment(x + 1, n - 1), by=endowment_from_annuity)
    )


@derivation("insurance.whole-life-recursion", [*for_life, next_year], indonesian="Rekursi nilai seumur hidup")
def whole_life_recursion() -> Argument:
    """Whole-life values, from one age to the next"""
    growing = insurance(x + 1, growth=INCREASING)
    return Argument(
        Chain(annuity_due(x)).equals(1 + v * p(1, x) * annuity_due(x + 1), by=splitting),
        Chain(insurance(x)).equals(v * q(1, x) + v * p(1, x) * insurance(x + 1), by=splitting),
        Chain(insurance(x, growth=INCREASING)).equals(insurance(x) + v * p(1, x) * growing, by=shifting),
        conclusions=3,
    )


@derivation(
    "insurance.annuity-slope", [*any_age, converges()], indonesian="Turunan anuitas kontinu terhadap usia"
)
def annuity_slope() -> Chain:
    """How the continuous annuity changes with age"""
    tail = Integral(v**s * l(s), (s, x, oo))
    return (
        Chain(Derivative(annuity_continuous(x), x))
        .equals(Derivative(tail / (v**x * l(x)), x), by=shifting)
        .equals((mu(x) + delta) * tail / (v**x * l(x)) - 1, by=differentiation)
        .equals((mu(x) + delta) * annuity_continuous(x) - 1, by=shifting)
    )
