"""Earlier payments are worth more"""

from sympy import Integral, Sum, oo

from derive.derivation import Argument, Chain, derivation
from derive.notation import (
    annuity_continuous,
    annuity_due,
    annuity_immediate,
    converges,
    d,
    endowment,
    expectancy,
    i,
    insurance,
    k,
    n,
    no_last_age,
    nobody_returns,
    pure_endowment,
    s,
    t,
    x,
)
from derive.reasons import definition, integration, order, splitting
from derive.topics.insurance import relations

INDONESIAN = "Pembayaran yang lebih awal bernilai lebih besar"

falling = [no_last_age, nobody_returns]
discounting = [*falling, i >= 0, converges()]
years = (k, 0, oo)
one_year = Integral(pure_endowment(x, s), (s, k, k + 1))


@derivation("insurance.later-payment", [*falling, i >= 0, s <= t], indonesian="Pembayaran yang lebih lambat")
def later() -> Chain:
    """A later payment is worth less"""
    return Chain(pure_endowment(x, t)).at_most(pure_endowment(x, s), by=order)


@derivation("insurance.year-bounds", [*falling, i >= 0], indonesian="Pembayaran sepanjang satu tahun")
def year_bounds() -> Argument:
    """Payments through a year are worth less than at its start, and more than at its end"""
    start, end = pure_endowment(x, k), pure_endowment(x, k + 1)
    return Argument(
        Chain(one_year).at_most(Integral(start, (s, k, k + 1)), by=later).equals(start, by=integration),
        Chain(one_year).at_least(Integral(end, (s, k, k + 1)), by=later).equals(end, by=integration),
        conclusions=2,
    )


@derivation("insurance.annuity-bounds", discounting, indonesian="Anuitas kontinu di antara anuitas tahunan")
def annuities() -> Argument:
    """The continuous annuity lies between the yearly ones"""
    by_year = Chain(annuity_continuous(x)).equals(Sum(one_year, years), by=splitting)
    in_advance, in_arrears = (Sum(pure_endowment(x, time), years) for time in (k, k + 1))
    return Argument(
        by_year.at_most(in_advance, by=year_bounds).equals(annuity_due(x), by=definition),
        by_year.at_least(in_arrears, by=year_bounds).equals(annuity_immediate(x), by=definition),
        conclusions=2,
    )


@derivation(
    "insurance.expectation-bound",
    [*falling, converges(0)],
    indonesian="Harapan hidup lengkap melebihi harapan hidup bulat",
)
def expectations() -> Chain:
    """The complete expectation of life exceeds the curtate one"""
    return (
        Chain(expectancy(x, complete=True))
        .equals(annuity_continuous(x, rate=0), by=definition)
        .at_least(annuity_immediate(x, rate=0), by=annuities.at(i=0))
        .equals(expectancy(x), by=definition)
    )


@derivation(
    "insurance.endowment-bound",
    [*discounting, n >= 0],
    indonesian="Asuransi dwiguna bernilai lebih besar daripada asuransi seumur hidup",
)
def endowments() -> Chain:
    """An endowment is worth more than whole-life insurance"""
    return (
        Chain(insurance(x))
        .equals(1 - d * annuity_due(x), by=relations.whole_life_from_annuity)
        .equals(1 - d * annuity_due(x, n) - d * annuity_due(x, deferral=n), by=splitting)
        .at_most(1 - d * annuity_due(x, n), by=order)
        .equals(endowment(x, n), by=relations.endowment_from_annuity)
    )
