"""A census valued on each basis that `--rates` offers."""

from typing import Any

from actuproof.commands.cir import pricing
from numeric import valuation
from numeric.cir.discounting import simulated_returns
from numeric.valuation import Members, PensionPlan

_COMPARED = ("pvfb", "liability", "normal_cost", "supplemental_cost")
_LONGEST_LIFE = 130


def along(basis: pricing.Basis) -> dict[str, Any]:
    """A basis as the valuation takes it. Harmerita (2018) starts the filtered path again at retirement."""
    return {
        "rates": basis.curve.effective_rates(_LONGEST_LIFE),
        "restart_at_retirement": basis.name == "filtered",
    }


def compare(plan: PensionPlan, members: Members, market: pricing.Market) -> pricing.Comparison:
    """The totals on each basis and, if asked, along each simulated path."""

    def totals(paths: Any, **settings: Any) -> dict[str, Any]:
        every = valuation.totals_along(plan, members, paths, **settings)
        return {name: every[name] for name in _COMPARED}

    last_age = min(_LONGEST_LIFE, max(life.omega for life in plan.lives.values()))
    years = max(1, int(last_age - members.age.min()))
    bases = market.bases(years, plan.interest)
    results: list[Any] = []
    for path in map(along, bases):
        results.append({name: float(total[0]) for name, total in totals([path.pop("rates")], **path).items()})
    blocks = map(totals, simulated_returns(market.simulation(years)))
    return pricing.Comparison(market, bases, results, market.distribution(blocks) if market.paths else None)
