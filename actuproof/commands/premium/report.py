"""A priced policy as text and as a picture."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from actuproof.commands.cir import pricing
from actuproof.commands.life_options import frequency_name
from actuproof.commands.premium.policy import Policy
from actuproof.commands.shared import print_pairs, print_table
from numeric.errors import InputError
from numeric.life import Interest

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def print_as_text(
    title: str,
    policy: Policy,
    values: dict[str, Any],
    reserves: dict[str, Any],
    comparison: pricing.Comparison | None,
) -> None:
    contract = policy.contract
    money = ",.2f" if max(contract.death, contract.survival, contract.annuity) >= 1000 else ",.8f"
    span = "life" if math.isinf(policy.premium_years) else f"{policy.premium_years:g} years"
    paid = f"a year, paid {frequency_name(policy.premium_frequency)} for {span}"
    if policy.premium_years == policy.premium_frequency == 1:
        paid = "paid once"
    elif 1 < policy.premium_frequency < math.inf:
        paid += f" ({values['premium'] / policy.premium_frequency:{money}} each time)"
    deviation = values["standard_deviation"]
    print_pairs(
        {
            "net premium": f"{values['premium']:{money}} {paid}",
            "value of benefits": format(values["insurance"], money),
            "standard deviation": "infinite" if deviation is None else format(deviation, money),
            "premium annuity": f"{values['annuity']:,.8f}",
        },
        title=title,
    )
    if comparison:
        print("The standard deviation is from mortality alone; --simulate N shows that from interest.")
        comparison.print(lambda name: ",.8f" if name == "annuity" else money)
    print()
    print_table(
        reserves,
        {"survival": ".6f", "reserve": "z" + money},
        title="Net reserves, before any premium then due",
    )


def draw(figure: Figure, policy: Policy, i: Interest) -> None:
    """The premium by age at issue, beside this policy's reserve by age."""
    ages, premiums = [], []
    for age in policy.age + np.arange(-25, 21):
        try:
            premiums.append(replace(policy, age=age).premium(i))
        except InputError:  # outside the table
            continue
        ages.append(age)
    by_issue, by_duration = figure.subplots(1, 2)
    by_issue.plot(ages, premiums)
    by_issue.plot([policy.age], [policy.premium(i)], "o", color="C0")
    by_issue.set(xlabel="age at issue", title="Net premium a year")
    reserves = policy.reserves(i)
    by_duration.plot(reserves["age"], reserves["reserve"], ".-", color="C1")
    by_duration.set(xlabel="age", title=f"Net reserve, issued at {policy.age:g}")
    for axes in (by_issue, by_duration):
        axes.yaxis.set_major_formatter("{x:,.10g}")
        axes.locator_params(axis="x", integer=True, steps=[1, 2, 5, 10])
