"""Second moments and variances"""

from sympy import Integral, Min, Ne, Piecewise, Sum, oo

from derive.derivation import Argument, Chain, derivation
from derive.notation import (
    DUE,
    K,
    LifetimeMean,
    LifetimeVariance,
    T,
    annuity_certain,
    converges,
    d,
    density,
    endowment,
    i,
    insurance,
    k,
    n,
    p,
    q,
    s,
    v,
    x,
)
from derive.reasons import definition, linearity, splitting, telescoping
from derive.topics import interest
from derive.topics.insurance.standing import a_life, for_life, second_moment_converges

INDONESIAN = "Momen kedua dan variansi"

two_moments = [*for_life, second_moment_converges]
ends = Min(K(x) + 1, n)  # when an endowment pays


@derivation("insurance.second-moment", [*a_life, second_moment_converges], indonesian="Aturan momen")
def second_moment() -> Chain:
    """The second moment is the value at twice the force of interest"""
    return (
        Chain(LifetimeMean(v ** (2 * K(x) + 2), x))
        .equals(Sum((v**2) ** (k + 1) * q(1, x, k), (k, 0, oo)), by=definition)
        .equals(insurance(x, moment=2), by=definition)
    )


@derivation("insurance.whole-life-variance", two_moments, indonesian="Variansi asuransi seumur hidup")
def whole_life_variance() -> Chain:
    """The variance of whole-life insurance"""
    value = v ** (K(x) + 1)
    return (
        Chain(LifetimeVariance(value, x))
        .equals(LifetimeMean(value**2, x) - LifetimeMean(value, x) ** 2, by=definition)
        .equals(insurance(x, moment=2) - insurance(x) ** 2, by=second_moment)
    )


@derivation("insurance.continuous-variance", two_moments, indonesian="Variansi asuransi kontinu")
def continuous_variance() -> Chain:
    """The variance of insurance paid at the moment of death"""
    first, second = (Integral(v ** (power * s) * density(s, x), (s, 0, oo)) for power in (1, 2))
    return (
        Chain(LifetimeVariance(v ** T(x), x))
        .equals(second - first**2, by=definition)
        .equals(insurance(x, frequency=oo, moment=2) - insurance(x, frequency=oo) ** 2, by=definition)
    )


dies_some_time = [*a_life, n >= 1, converges(0)]


@derivation(
    "insurance.endowment-variance",
    dies_some_time,
    indonesian="Variansi asuransi dwiguna",
    source="Toding Bua' (2022), 2.49",
)
def endowment_variance() -> Argument:
    """The variance of endowment insurance"""
    moments = [
        Chain(LifetimeMean(v ** (power * ends), x))
        .equals(insurance(x, n, moment=power) + v ** (power * n) * Sum(q(1, x, k), (k, n, oo)), by=splitting)
        .equals(endowment(x, n, moment=power), by=telescoping)
        for power in (1, 2)
    ]
    return Argument(
        *moments,
        Chain(LifetimeVariance(v**ends, x)).equals(
            endowment(x, n, moment=2) - endowment(x, n) ** 2, by=moments
        ),
    )


@derivation(
    "insurance.term-variance",
    dies_some_time,
    indonesian="Variansi asuransi berjangka",
    source="Toding Bua' (2022), 2.34",
)
def term_variance() -> Chain:
    """The variance of term insurance"""
    value = Piecewise((v ** (K(x) + 1), K(x) < n), (0, True))
    return Chain(LifetimeVariance(value, x)).equals(
        insurance(x, n, moment=2) - insurance(x, n) ** 2, by=splitting
    )


@derivation(
    "insurance.pure-endowment-variance",
    dies_some_time,
    indonesian="Variansi dwiguna murni",
    source="Toding Bua' (2022), 2.41",
)
def pure_endowment_variance() -> Chain:
    """The variance of a pure endowment"""
    value, survives = Piecewise((0, K(x) < n), (v**n, True)), Sum(q(1, x, k), (k, n, oo))
    return (
        Chain(LifetimeVariance(value, x))
        .equals(v ** (2 * n) * (survives - survives**2), by=splitting)
        .equals(v ** (2 * n) * p(n, x) * q(n, x), by=telescoping)
    )


@derivation(
    "insurance.annuity-variance",
    [*two_moments, converges(0), Ne(i, 0)],
    indonesian="Variansi anuitas seumur hidup",
)
def annuity_variance() -> Chain:
    """The variance of a whole-life annuity"""
    return (
        Chain(LifetimeVariance(annuity_certain(K(x) + 1, DUE), x))
        .equals(LifetimeVariance((1 - v ** (K(x) + 1)) / d, x), by=interest.due)
        .equals(LifetimeVariance(v ** (K(x) + 1), x) / d**2, by=linearity)
        .equals((insurance(x, moment=2) - insurance(x) ** 2) / d**2, by=whole_life_variance)
    )


@derivation(
    "insurance.temporary-annuity-variance",
    [*dies_some_time, Ne(i, 0)],
    indonesian="Variansi anuitas berjangka",
)
def temporary_annuity_variance() -> Chain:
    """The variance of a temporary annuity"""
    return (
        Chain(LifetimeVariance((1 - v**ends) / d, x))
        .equals(LifetimeVariance(v**ends, x) / d**2, by=linearity)
        .equals((endowment(x, n, moment=2) - endowment(x, n) ** 2) / d**2, by=endowment_variance)
    )
