"""The contracts, as expected present values"""

from sympy import Integral, Limit, Sum, oo

from derive.derivation import Argument, Chain, derivation
from derive.notation import (
    DECREASING,
    DUE,
    INCREASING,
    K,
    LifetimeMean,
    annuity_certain,
    annuity_continuous,
    annuity_due,
    annuity_immediate,
    converges,
    density,
    endowment,
    insurance,
    k,
    l,
    m,
    mu,
    n,
    p,
    pure_endowment,
    q,
    s,
    t,
    u,
    v,
    x,
)
from derive.reasons import (
    definition,
    integration_by_parts,
    limit,
    linearity,
    shifting,
    splitting,
    summation_by_parts,
)
from derive.topics import survival
from derive.topics.insurance.standing import a_life, a_term, any_age, for_life

INDONESIAN = "Kontrak sebagai nilai sekarang yang diharapkan"


@derivation(
    "insurance.term", [*any_age, n >= 0], indonesian="Asuransi berjangka", source="Toding Bua' (2022), 2.36"
)
def term() -> Chain:
    """Term insurance pays at the end of the year of death, within $n$ years"""
    return (
        Chain(insurance(x, n))
        .equals(Sum(v ** (k + 1) * q(1, x, k), (k, 0, n - 1)), by=definition)
        .equals(Sum(v ** (k + 1) * p(k, x) * q(1, x + k), (k, 0, n - 1)), by=survival.deferred_product)
    )


@derivation(
    "insurance.whole-life",
    [*any_age, converges()],
    indonesian="Asuransi seumur hidup",
    source="Toding Bua' (2022), 2.38",
)
def whole_life() -> Chain:
    """Whole-life insurance pays whenever death comes"""
    return (
        Chain(LifetimeMean(v ** (K(x) + 1), x))
        .equals(insurance(x), by=definition)
        .equals(Sum(v ** (k + 1) * p(k, x) * q(1, x + k), (k, 0, oo)), by=survival.deferred_product)
    )


@derivation("insurance.whole-life-limit", for_life, indonesian="Seumur hidup sebagai limit")
def whole_life_limit() -> Argument:
    """Whole-life values are the limits of temporary ones"""
    return Argument(
        Chain(Limit(insurance(x, n), n, oo)).equals(insurance(x), by=limit),
        Chain(Limit(annuity_due(x, n), n, oo)).equals(annuity_due(x), by=limit),
        Chain(Limit(pure_endowment(x, n), n, oo)).equals(0, by=limit),
        conclusions=3,
    )


@derivation(
    "insurance.pure-endowment",
    [*a_life, l(x + t) > 0],
    indonesian="Dwiguna murni",
    source="Toding Bua' (2022), 2.42",
)
def pure() -> Chain:
    """Pure endowments multiply, like discount factors"""
    return (
        Chain(pure_endowment(x, t + u))
        .equals(v ** (t + u) * p(t + u, x), by=definition)
        .equals(v**t * p(t, x) * v**u * p(u, x + t), by=survival.multiplication.at(t=t, u=u))
        .equals(pure_endowment(x, t) * pure_endowment(x + t, u), by=definition)
    )


@derivation(
    "insurance.endowment",
    [*any_age, n >= 0],
    indonesian="Asuransi dwiguna",
    source="Toding Bua' (2022), 2.50 and 2.51",
)
def endowment_sum() -> Chain:
    """Endowment insurance pays on death within the term, or on survival"""
    return (
        Chain(endowment(x, n))
        .equals(insurance(x, n) + pure_endowment(x, n), by=definition)
        .equals(Sum(v ** (k + 1) * p(k, x) * q(1, x + k), (k, 0, n - 1)) + v**n * p(n, x), by=term)
    )


@derivation(
    "insurance.continuous-endowment",
    [*any_age, t >= 0],
    indonesian="Asuransi dwiguna kontinu",
    source="Toding Bua' (2022), 2.31 and 2.46",
)
def continuous_endowment() -> Chain:
    """Endowment insurance paid at the moment of death"""
    return (
        Chain(endowment(x, t, frequency=oo))
        .equals(Integral(v**s * density(s, x), (s, 0, t)) + v**t * p(t, x), by=definition)
        .equals(
            Integral(v**s * p(s, x) * mu(x + s), (s, 0, t)) + v**t * p(t, x), by=survival.lifetime_density
        )
    )


@derivation(
    "insurance.temporary-annuity",
    a_term,
    indonesian="Anuitas hidup awal berjangka",
    source="Toding Bua' (2022), 2.54 and 2.55",
)
def temporary_annuity() -> Chain:
    """The temporary annuity-due, by time of death and by payment

    A life that dies in year $k+1$ has received an annuity certain of $k+1$ payments.
    """
    return (
        Chain(
            Sum(annuity_certain(k + 1, DUE) * q(1, x, k), (k, 0, n - 1)) + annuity_certain(n, DUE) * p(n, x)
        )
        .equals(Sum(v**k * p(k, x), (k, 0, n - 1)), by=summation_by_parts)
        .equals(annuity_due(x, n), by=definition)
    )


@derivation(
    "insurance.life-annuity",
    [*for_life, converges(0)],
    indonesian="Anuitas hidup awal seumur hidup",
    source="Toding Bua' (2022), 2.52 and 2.53",
)
def life_annuity() -> Chain:
    """The whole-life annuity-due, by time of death and by payment"""
    return (
        Chain(LifetimeMean(annuity_certain(K(x) + 1, DUE), x))
        .equals(Sum(annuity_certain(k + 1, DUE) * q(1, x, k), (k, 0, oo)), by=definition)
        .equals(Sum(v**k * p(k, x), (k, 0, oo)), by=summation_by_parts)
        .equals(annuity_due(x), by=definition)
    )


@derivation("insurance.continuous-annuity", [*a_life, t >= 0], indonesian="Anuitas hidup kontinu")
def continuous_annuity() -> Chain:
    """The continuous annuity, by time of death and by payment"""
    by_death = Integral(annuity_certain(s, frequency=oo) * density(s, x), (s, 0, t))
    return (
        Chain(by_death + annuity_certain(t, frequency=oo) * p(t, x))
        .equals(Integral(v**s * p(s, x), (s, 0, t)), by=integration_by_parts)
        .equals(annuity_continuous(x, t), by=definition)
    )


@derivation("insurance.annuity-immediate", [*a_term, m >= 1], indonesian="Anuitas hidup akhir")
def immediate() -> Chain:
    """An annuity-immediate drops the first payment and adds a last"""
    return (
        Chain(annuity_immediate(x, n, frequency=m))
        .equals(Sum(pure_endowment(x, (k + 1) / m) / m, (k, 0, m * n - 1)), by=definition)
        .equals(annuity_due(x, n, frequency=m) - (1 - pure_endowment(x, n)) / m, by=shifting)
    )


@derivation("insurance.life-annuity-immediate", for_life, indonesian="Anuitas hidup akhir seumur hidup")
def life_immediate() -> Chain:
    """The whole-life annuity-immediate"""
    return (
        Chain(annuity_immediate(x))
        .equals(Sum(v**k * p(k, x), (k, 1, oo)), by=shifting)
        .equals(annuity_due(x) - 1, by=splitting)
    )


@derivation("insurance.deferred-insurance", [*for_life, n >= 0, l(x + n) > 0], indonesian="Asuransi tertunda")
def deferred_insurance() -> Argument:
    """Deferred insurance"""
    deferred = insurance(x, deferral=n)
    return Argument(
        Chain(deferred)
        .equals(Sum(v ** (n + k + 1) * q(1, x, n + k), (k, 0, oo)), by=definition)
        .equals(pure_endowment(x, n) * insurance(x + n), by=linearity),
        Chain(insurance(x)).equals(insurance(x, n) + deferred, by=splitting),
        conclusions=2,
    )


@derivation(
    "insurance.deferred-annuity",
    [*for_life, n >= 0, l(x + n) > 0],
    indonesian="Anuitas hidup tertunda",
    source="Irhamni (2011), 3.1",
)
def deferred_annuity() -> Argument:
    """The deferred annuity"""
    deferred = annuity_due(x, deferral=n)
    return Argument(
        Chain(deferred)
        .equals(Sum(v ** (n + k) * p(n + k, x), (k, 0, oo)), by=definition)
        .equals(pure_endowment(x, n) * annuity_due(x + n), by=linearity),
        Chain(annuity_due(x)).equals(annuity_due(x, n) + deferred, by=splitting),
        conclusions=2,
    )


@derivation("insurance.increasing-and-decreasing", a_term, indonesian="Asuransi meningkat dan menurun")
def increasing_and_decreasing() -> Chain:
    """Increasing and decreasing insurance add up to a level one"""
    return (
        Chain(insurance(x, n, growth=INCREASING) + insurance(x, n, growth=DECREASING))
        .equals(Sum((k + 1 + n - k) * v ** (k + 1) * q(1, x, k), (k, 0, n - 1)), by=linearity)
        .equals((n + 1) * insurance(x, n), by=linearity)
    )


@derivation(
    "insurance.increasing-layers", for_life, indonesian="Kontrak meningkat sebagai lapisan kontrak tertunda"
)
def increasing_layers() -> Argument:
    """An increasing contract is a stack of deferred ones"""
    return Argument(
        Chain(Sum(insurance(x, deferral=k), (k, 0, oo))).equals(
            insurance(x, growth=INCREASING), by=summation_by_parts
        ),
        Chain(Sum(annuity_due(x, deferral=k), (k, 0, oo))).equals(
            annuity_due(x, growth=INCREASING), by=summation_by_parts
        ),
        conclusions=2,
    )
