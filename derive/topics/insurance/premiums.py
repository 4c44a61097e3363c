"""Net premiums and reserves"""

from sympy import Derivative, Expr, Ne, oo

from derive.derivation import Argument, Chain, Formula, derivation
from derive.notation import (
    DUE,
    K,
    LifetimeMean,
    LifetimeVariance,
    annuity_certain,
    annuity_continuous,
    annuity_due,
    converges,
    d,
    delta,
    endowment,
    i,
    insurance,
    k,
    m,
    mu,
    n,
    nominal_discount,
    p,
    premium,
    pure_endowment,
    q,
    reserve,
    t,
    v,
    x,
)
from derive.reasons import definition, differentiation, linearity, splitting
from derive.topics.insurance import moments, relations, values
from derive.topics.insurance.standing import any_age, second_moment_converges

INDONESIAN = "Premi dan cadangan neto"

policy = [*any_age, n >= 1]
lifelong = [*any_age, converges()]
P, P_whole = premium(endowment(x, n)), premium(insurance(x))


def V(time: object) -> Expr:
    return reserve(time, endowment(x, n))


@derivation(
    "insurance.equivalence",
    [*lifelong, converges(0)],
    indonesian="Prinsip ekuivalensi",
    source="Toding Bua' (2022), 2.57 to 2.60",
)
def equivalence() -> Chain:
    """The net premium makes the expected loss zero"""
    loss = v ** (K(x) + 1) - P_whole * annuity_certain(K(x) + 1, DUE)
    return (
        Chain(LifetimeMean(loss, x))
        .equals(insurance(x) - P_whole * LifetimeMean(annuity_certain(K(x) + 1, DUE), x), by=linearity)
        .equals(insurance(x) - P_whole * annuity_due(x), by=values.life_annuity)
        .equals(0, by=definition)
    )


@derivation(
    "insurance.endowment-premium",
    policy,
    indonesian="Premi asuransi dwiguna",
    computes=[Formula("endowment_premium", {"annuity": annuity_due(x, n), "i": i})],
)
def endowment_premium() -> Chain:
    """The endowment's premium, from the annuity alone"""
    return (
        Chain(P)
        .equals(endowment(x, n) / annuity_due(x, n), by=definition)
        .equals((1 - d * annuity_due(x, n)) / annuity_due(x, n), by=relations.endowment_from_annuity)
        .equals(1 / annuity_due(x, n) - d)
    )


@derivation("insurance.whole-life-premium", lifelong, indonesian="Premi asuransi seumur hidup")
def whole_life_premium() -> Chain:
    """The whole-life premium"""
    return (
        Chain(P_whole)
        .equals(insurance(x) / annuity_due(x), by=definition)
        .equals(1 / annuity_due(x) - d, by=relations.whole_life_from_annuity)
    )


@derivation("insurance.premium-parts", policy, indonesian="Bagian proteksi dan bagian tabungan dari premi")
def premium_parts() -> Chain:
    """An endowment's premium pays for protection and for saving"""
    return (
        Chain(P)
        .equals((insurance(x, n) + pure_endowment(x, n)) / annuity_due(x, n), by=definition)
        .equals(premium(insurance(x, n)) + premium(pure_endowment(x, n)), by=definition)
    )


@derivation("insurance.m-thly-premium", [*policy, m >= 1], indonesian="Premi yang dibayar $m$ kali setahun")
def mthly_premium() -> Chain:
    """The endowment's premium, with all payments $m$ times a year"""
    payments = annuity_due(x, n, frequency=m)
    return (
        Chain(premium(endowment(x, n, frequency=m), frequency=m))
        .equals(endowment(x, n, frequency=m) / payments, by=definition)
        .equals(1 / payments - nominal_discount(m), by=relations.mthly_from_annuity)
    )


@derivation("insurance.continuous-premium", [*any_age, t > 0], indonesian="Premi kontinu")
def continuous_premium() -> Chain:
    """The endowment's premium, with all payments continuous"""
    return (
        Chain(premium(endowment(x, t, frequency=oo), frequency=oo))
        .equals(endowment(x, t, frequency=oo) / annuity_continuous(x, t), by=definition)
        .equals(1 / annuity_continuous(x, t) - delta, by=relations.continuous_from_annuity)
    )


@derivation(
    "insurance.reserve",
    [*policy, k >= 0, k <= n],
    indonesian="Cadangan prospektif",
    computes=[
        Formula(
            "endowment_reserve", {"annuity": annuity_due(x, n), "annuity_left": annuity_due(x + k, n - k)}
        )
    ],
)
def endowment_reserve() -> Chain:
    """The endowment's reserve, from annuities alone"""
    left = annuity_due(x + k, n - k)
    return (
        Chain(V(k))
        .equals(endowment(x + k, n - k) - P * left, by=definition)
        .equals(1 - (d + P) * left, by=relations.endowment_from_annuity.at(x=x + k, n=n - k))
        .equals(1 - left / annuity_due(x, n), by=endowment_premium)
    )


@derivation("insurance.reserve-ends", policy, indonesian="Cadangan pada awal dan akhir kontrak")
def reserve_ends() -> Argument:
    """The endowment's reserve starts at 0 and ends at 1"""
    return Argument(
        Chain(V(0)).equals(0, by=endowment_reserve),
        Chain(V(n)).equals(1, by=endowment_reserve),
        conclusions=2,
    )


@derivation("insurance.whole-life-reserve", [*lifelong, k >= 0], indonesian="Cadangan asuransi seumur hidup")
def whole_life_reserve() -> Chain:
    """The whole-life reserve"""
    return (
        Chain(reserve(k, insurance(x)))
        .equals(insurance(x + k) - P_whole * annuity_due(x + k), by=definition)
        .equals(1 - annuity_due(x + k) / annuity_due(x), by=relations.whole_life_from_annuity)
    )


@derivation("insurance.retrospective-reserve", [*policy, k >= 0, k <= n], indonesian="Cadangan retrospektif")
def retrospective() -> Chain:
    """The reserve is also past premiums less past claims, accumulated"""
    future = endowment(x + k, n - k) - P * annuity_due(x + k, n - k)
    rest = endowment(x, n) - insurance(x, k) - P * (annuity_due(x, n) - annuity_due(x, k))
    return (
        Chain(V(k))
        .equals(future, by=definition)
        .equals(rest / pure_endowment(x, k), by=splitting)
        .equals((P * annuity_due(x, k) - insurance(x, k)) / pure_endowment(x, k), by=definition)
    )


@derivation("insurance.reserve-recursion", [*policy, k >= 0, k < n], indonesian="Rekursi cadangan")
def reserve_recursion() -> Chain:
    """Reserve and premium, with interest, meet the year's claims and the next reserve"""
    now, later = annuity_due(x + k, n - k), annuity_due(x + k + 1, n - k - 1)
    return (
        Chain((V(k) + P) * (1 + i))
        .equals((1 - d - (now - 1) / annuity_due(x, n)) * (1 + i), by=[endowment_reserve, endowment_premium])
        .equals(
            1 - p(1, x + k) * later / annuity_due(x, n), by=relations.annuity_recursion.at(x=x + k, n=n - k)
        )
        .equals(q(1, x + k) + p(1, x + k) * V(k + 1), by=endowment_reserve)
    )


@derivation("insurance.thiele", [*lifelong, t >= 0], indonesian="Persamaan diferensial Thiele")
def thiele() -> Chain:
    """Thiele's differential equation, for continuous whole-life insurance"""
    cover = insurance(x, frequency=oo)
    held, rate = reserve(t, cover, frequency=oo), premium(cover, frequency=oo)
    now, at_issue = annuity_continuous(x + t), annuity_continuous(x)
    return (
        Chain(Derivative(held, t))
        .equals(Derivative(1 - now / at_issue, t), by=relations.continuous_whole_life)
        .equals((1 - (mu(x + t) + delta) * now) / at_issue, by=differentiation)
        .equals(rate + delta * held - mu(x + t) * (1 - held), by=relations.continuous_whole_life)
    )


@derivation(
    "insurance.loss-variance",
    [*lifelong, converges(0), second_moment_converges, Ne(i, 0)],
    indonesian="Variansi kerugian",
)
def loss_variance() -> Chain:
    """The variance of the loss on a whole-life policy"""
    value, scale = v ** (K(x) + 1), (1 + P_whole / d) ** 2
    return (
        Chain(LifetimeVariance(value - P_whole * (1 - value) / d, x))
        .equals(scale * LifetimeVariance(value, x), by=linearity)
        .equals(scale * (insurance(x, moment=2) - insurance(x) ** 2), by=moments.whole_life_variance)
    )
