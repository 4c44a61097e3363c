"""Three derivations of a user's own. Give this file to `actuproof verify` or `actuproof derive`."""

from sympy import Eq, Sum

from derive.catalogue import find
from derive.derivation import Chain, Induction, derivation
from derive.notation import (
    DUE,
    ForAll,
    annuity_certain,
    annuity_due,
    d,
    define,
    endowment,
    function,
    i,
    k,
    l,
    n,
    p,
    real,
    v,
    x,
)
from derive.reasons import definition, hypothesis, induction_hypothesis, linearity

a_policy = [i > 0, n >= 1, l(x) > 0]
family_income = define("FI", [x, n], Sum(v**k * (1 - p(k, x)), (k, 0, n - 1)), latex=r"\mathit{FI}_{#1, #2}")


@derivation("mine.family-income", given=a_policy)
def income_from_annuities():
    """A family income benefit

    It pays 1 at the start of each of $n$ years in which the life is no longer there.
    """
    return (
        Chain(family_income(x, n))
        .equals(Sum(v**k * (1 - p(k, x)), (k, 0, n - 1)), by=definition)
        .equals(Sum(v**k, (k, 0, n - 1)) - Sum(v**k * p(k, x), (k, 0, n - 1)), by=linearity)
        .equals(annuity_certain(n, DUE) - annuity_due(x, n), by=definition)
    )


@derivation("mine.family-income-endowment", given=a_policy)
def income_from_endowment():
    """The same benefit from an endowment"""
    return (
        Chain(d * family_income(x, n))
        .equals(d * annuity_certain(n, DUE) - d * annuity_due(x, n), by=income_from_annuities)
        .equals(endowment(x, n) - 1 + d * annuity_certain(n, DUE), by=find("insurance.endowment-annuity"))
        .equals(endowment(x, n) - v**n)
    )


balance, loan, payment = function("B"), real("L"), real("R")
repaid = ForAll(k, k >= 0, Eq(balance(k + 1), (1 + i) * balance(k) - payment))


def owed(years):
    return loan * (1 + i) ** years - payment * annuity_certain(years, accumulated=True)


@derivation("mine.loan", given=[i > -1, Eq(balance(0), loan), repaid])
def loan_balance():
    """The balance of a loan

    A loan $L$ earns interest, and is repaid by $R$ at the end of each year.
    """
    return Induction(
        Eq(balance(n), owed(n)),
        on=n,
        base=Chain(balance(0)).equals(owed(0), by=hypothesis),
        step=Chain(balance(n + 1))
        .equals((1 + i) * balance(n) - payment, by=repaid)
        .equals((1 + i) * owed(n) - payment, by=induction_hypothesis)
        .equals(owed(n + 1)),
    )
