"""Commutation functions"""

from functools import partial

from sympy import Sum, oo

from derive.derivation import Argument, Chain, derivation
from derive.notation import (
    INCREASING,
    annuity_continuous,
    annuity_due,
    commutation,
    converges,
    d,
    endowment,
    i,
    insurance,
    k,
    n,
    t,
    v,
    x,
)
from derive.reasons import (
    definition,
    linearity,
    splitting,
    summation_by_parts,
)
from derive.topics.insurance.standing import for_life

INDONESIAN = "Fungsi komutasi"

D, N, S, C, M, R = (partial(commutation, letter) for letter in "DNSCMR")
columns_converge = [i > -1, converges()]


@derivation("insurance.commutation-steps", columns_converge, indonesian="Membangun kolom komutasi")
def steps() -> Argument:
    """Each column is built from the oldest age down"""
    return Argument(
        *(
            Chain(total(x)).equals(part(x) + total(x + 1), by=splitting)
            for total, part in ((N, D), (S, N), (M, C), (R, M))
        ),
        conclusions=4,
    )


@derivation("insurance.commutation-deaths", columns_converge, indonesian="Kolom kematian dari kolom hidup")
def deaths_from_survivors() -> Chain:
    """The column of deaths from those of survivors"""
    return (
        Chain(M(x))
        .equals(Sum(v * D(x + k) - D(x + k + 1), (k, 0, oo)), by=definition)
        .equals(v * N(x) - N(x + 1), by=linearity)
        .equals(D(x) - d * N(x), by=steps.at(x=x))
    )


@derivation("insurance.commutation-annuity", [*for_life, n >= 0], indonesian="Anuitas dengan fungsi komutasi")
def annuities() -> Argument:
    """Annuities by commutation functions"""
    return Argument(
        Chain(annuity_due(x, n))
        .equals(Sum(D(x + k), (k, 0, n - 1)) / D(x), by=linearity)
        .equals((N(x) - N(x + n)) / D(x), by=splitting),
        Chain(annuity_due(x, deferral=n)).equals(N(x + n) / D(x), by=linearity),
        Chain(annuity_due(x)).equals(N(x) / D(x), by=linearity),
        conclusions=3,
    )


@derivation(
    "insurance.commutation-insurance", [*for_life, n >= 0], indonesian="Asuransi dengan fungsi komutasi"
)
def insurances() -> Argument:
    """Insurances by commutation functions"""
    term = (
        Chain(insurance(x, n))
        .equals(Sum(C(x + k), (k, 0, n - 1)) / D(x), by=linearity)
        .equals((M(x) - M(x + n)) / D(x), by=splitting)
    )
    return Argument(
        term,
        Chain(endowment(x, n))
        .equals(insurance(x, n) + D(x + n) / D(x), by=definition)
        .equals((M(x) - M(x + n) + D(x + n)) / D(x), by=term),
        Chain(insurance(x)).equals(M(x) / D(x), by=linearity),
        conclusions=3,
    )


@derivation(
    "insurance.commutation-increasing",
    [*for_life, n >= 0],
    indonesian="Kontrak meningkat dengan fungsi komutasi",
)
def increasing() -> Argument:
    """Increasing contracts by commutation functions"""
    return Argument(
        Chain(annuity_due(x, n, growth=INCREASING))
        .equals(Sum((k + 1) * D(x + k), (k, 0, n - 1)) / D(x), by=linearity)
        .equals((S(x) - S(x + n) - n * N(x + n)) / D(x), by=summation_by_parts),
        Chain(insurance(x, n, growth=INCREASING))
        .equals(Sum((k + 1) * C(x + k), (k, 0, n - 1)) / D(x), by=linearity)
        .equals((R(x) - R(x + n) - n * M(x + n)) / D(x), by=summation_by_parts),
        conclusions=2,
    )


@derivation(
    "insurance.commutation-continuous",
    [*for_life, t >= 0],
    indonesian="Kontrak kontinu dengan fungsi komutasi",
)
def continuous() -> Argument:
    """Continuous contracts by commutation functions"""
    return Argument(
        Chain(annuity_continuous(x, t)).equals(
            (N(x, continuous=True) - N(x + t, continuous=True)) / D(x), by=splitting
        ),
        Chain(insurance(x, t, frequency=oo)).equals(
            (M(x, continuous=True) - M(x + t, continuous=True)) / D(x), by=splitting
        ),
        conclusions=2,
    )
