"""The products that `premium` names, and what each pays."""

from __future__ import annotations

import math
from enum import StrEnum
from typing import TYPE_CHECKING, Any

from actuproof.commands.life_options import frequency_name
from actuproof.commands.shared import parse_number
from numeric.errors import InputError

if TYPE_CHECKING:
    from actuproof.commands.premium.policy import Policy


class Product(StrEnum):
    ENDOWMENT = "endowment"
    WHOLE_LIFE = "whole-life"
    TERM = "term"
    PURE_ENDOWMENT = "pure-endowment"
    ANNUITY = "annuity"
    ANNUITY_DUE = "annuity-due"
    ANNUITY_IMMEDIATE = "annuity-immediate"


class Growth(StrEnum):
    LEVEL = "level"
    INCREASING = "increasing"
    DECREASING = "decreasing"
    INCREASING_CONTINUOUSLY = "increasing-continuously"
    DECREASING_CONTINUOUSLY = "decreasing-continuously"


_PRODUCTS = {  # its name, and what the benefit is paid as
    Product.ENDOWMENT: ("endowment insurance", ("death", "survival")),
    Product.WHOLE_LIFE: ("whole-life insurance", ("death",)),
    Product.TERM: ("term insurance", ("death",)),
    Product.PURE_ENDOWMENT: ("pure endowment", ("survival",)),
    Product.ANNUITY: ("life annuity-due", ("annuity",)),
    Product.ANNUITY_DUE: ("life annuity-due", ("annuity",)),
    Product.ANNUITY_IMMEDIATE: ("life annuity-immediate", ("annuity",)),
}


def amounts_of(product: Product, benefit: str, survival_benefit: str | None) -> dict[str, Any]:
    amounts = dict.fromkeys(_PRODUCTS[product][1], parse_number(benefit, "--benefit"))
    if min(amounts.values()) <= 0:
        raise InputError(f"--benefit must be above 0, not {benefit}")
    if survival_benefit is not None:
        if product != Product.ENDOWMENT:
            raise InputError("--survival-benefit is for --product endowment")
        amounts["survival"] = parse_number(survival_benefit, "--survival-benefit")
        if amounts["survival"] < 0:
            raise InputError(f"--survival-benefit must be 0 or more, not {survival_benefit}")
    return amounts


def term_of(product: Product, term: str | None) -> float:
    if term is None:
        if product in (Product.ENDOWMENT, Product.TERM, Product.PURE_ENDOWMENT):
            raise InputError(
                f"--product {product} needs --term; for cover for life, use --product whole-life"
            )
        return math.inf
    if product == Product.WHOLE_LIFE:
        raise InputError(
            "whole-life insurance has no --term; use --product term, or --premium-years to limit premiums"
        )
    years = parse_number(term, "--term")
    if years <= 0:
        raise InputError(f"--term must be above 0, not {term}")
    return years


def describe(product: Product, policy: Policy) -> str:
    contract = policy.contract
    words = [
        f"{policy.term:g}-year" if math.isfinite(policy.term) else "",
        contract.growth.split("-")[0] if contract.growth != "level" else "",
        "life annuity" if contract.annuity and contract.m == math.inf else _PRODUCTS[product][0],
        f"at age {policy.age:g}",
    ]
    parts = [" ".join(filter(None, words)).capitalize()]
    if policy.defer:
        parts.append(f"deferred {policy.defer:g} years")
    if contract.m != 1 and contract.annuity:
        parts.append(f"paid {frequency_name(contract.m)}")
    elif contract.m != 1 and contract.death:
        when = "moment" if contract.m == math.inf else f"end of the 1/{contract.m:g} year"
        parts.append(f"paid at the {when} of death")
    return ", ".join(parts)
