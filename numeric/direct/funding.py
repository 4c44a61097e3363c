"""A stationary pension plan from first principles: count the members, then roll the fund forward."""

from collections.abc import Sequence

__all__ = [
    "member_liabilities",
    "moments",
    "roll_forward",
    "spread_share",
    "stationary_plan",
    "steadiest_share",
]


def member_liabilities(
    survivors: Sequence[float], working_years: int, rate: float
) -> tuple[float, list[float]]:
    """The level yearly cost of a pension of 1, and the liability at each age from entry on.

    `survivors` runs from the entry age to the last age at which anyone lives.
    """

    def value(start: int, first: int, last: int) -> float:
        paid = range(max(start, first), last)
        return sum(survivors[age] / (1 + rate) ** (age - start) for age in paid) / survivors[start]

    end = len(survivors)
    cost = value(0, working_years, end) / value(0, 0, working_years)
    return cost, [value(age, working_years, end) - cost * value(age, 0, working_years) for age in range(end)]


def stationary_plan(survivors: Sequence[float], working_years: int, rate: float) -> tuple[float, float]:
    """The whole plan's normal cost and liability, per unit of benefit outgo."""
    cost, liabilities = member_liabilities(survivors, working_years, rate)
    outgo = sum(survivors[working_years:])
    held = sum(members * liability for members, liability in zip(survivors, liabilities, strict=True))
    return cost * sum(survivors[:working_years]) / outgo, held / outgo


def spread_share(years: int, rate: float) -> float:
    """The level payment, made in advance for `years` years, that repays 1."""
    return 1 / sum((1 + rate) ** -year for year in range(years))


def roll_forward(
    normal_cost: float,
    liability: float,
    valuation_rate: float,
    assumed_return: float,
    share: float,
    returns: Sequence[float],
    unfunded: float = 0.0,
) -> list[dict[str, float]]:
    """The fund's accounts, one year at a time, with a benefit outgo of 1."""
    fund, loss = liability - unfunded, 0.0
    rate_gap = liability / (1 + assumed_return) - liability / (1 + valuation_rate)
    rows = []
    for earned in [*returns, 0.0]:
        supplement = share * (liability - fund) + rate_gap
        rows.append(
            {
                "fund": fund,
                "unfunded": liability - fund,
                "loss": loss,
                "supplement": supplement,
                "contribution": normal_cost + supplement,
            }
        )
        invested = fund + normal_cost + supplement - 1
        fund = invested * (1 + earned)
        loss = invested * (1 + assumed_return) - fund
    return rows


def moments(
    liability: float, assumed_return: float, share: float, mean: float, volatility: float, years: int
) -> tuple[float, float]:
    """The fund's mean and variance after `years` independent returns, from its two raw moments."""
    inflow = liability * (share + 1 / (1 + assumed_return) - 1)
    first, second = liability, liability**2
    for _ in range(years):
        invested_square = (1 - share) ** 2 * second + 2 * (1 - share) * inflow * first + inflow**2
        first = (1 + mean) * ((1 - share) * first + inflow)
        second = ((1 + mean) ** 2 + volatility**2) * invested_square
    return first, second - first**2


def steadiest_share(mean: float, volatility: float, years: int = 300) -> float:
    """The share that gives the contribution its least variance after `years`, by ternary search."""

    def variance(share: float) -> float:
        return share**2 * moments(1.0, mean, share, mean, volatility, years)[1]

    low, high = 0.0, 1.0
    while high - low > 1e-8:
        first, second = (2 * low + high) / 3, (low + 2 * high) / 3
        low, high = (low, second) if variance(first) < variance(second) else (first, high)
    return low
