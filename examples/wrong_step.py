"""A derivation with a slip in its second step, for `actuproof verify` to find."""

from sympy import Sum

from derive.derivation import Chain, derivation
from derive.notation import annuity_due, annuity_immediate, i, k, l, n, p, v, x
from derive.reasons import definition, splitting


@derivation("mine.due-and-immediate", given=[i > 0, n >= 1, l(x) > 0])
def due_and_immediate():
    """An annuity in advance is a first payment, and the rest in arrears"""
    return (
        Chain(annuity_due(x, n))
        .equals(Sum(v**k * p(k, x), (k, 0, n - 1)), by=definition)
        .equals(1 + Sum(v**k * p(k, x), (k, 1, n)), by=splitting)
        .equals(1 + annuity_immediate(x, n), by=definition)
    )
