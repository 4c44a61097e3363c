"""The one valuation path for contracts on a single life.

A `Contract` says what is paid. Each function here values any contract, on any mortality, at a rate, an
array of rates or a discount curve. `numeric.insurance` names the common products.
"""

from numeric.life.contract import Basis, Contract, DiscountCurve, Growth
from numeric.life.values import (
    Interest,
    expected_cash_flows,
    paying_years,
    premium,
    present_value,
    reserve,
    second_moment,
    standard_deviation,
    variance,
)

__all__ = [
    "Basis",
    "Contract",
    "DiscountCurve",
    "Growth",
    "Interest",
    "expected_cash_flows",
    "paying_years",
    "premium",
    "present_value",
    "reserve",
    "second_moment",
    "standard_deviation",
    "variance",
]
