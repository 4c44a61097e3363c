"""What `fund` works out for one assumed return and spread period."""

from dataclasses import asdict
from typing import Any

import numpy as np

from actuproof.files.pension_plans import FundingPlan
from numeric import funding
from numeric.funding import Spreading

Case = dict[str, Any]  # one policy's results as JSON shows them, but with `years` as columns

RANDOM = ("fund", "contribution")


def planned_case(plan: FundingPlan, policy: Spreading, draws: Any) -> Case:
    actual = plan.actual_return
    accounts = policy.project(actual, plan.years)
    share = 1 - policy.deferred_share
    table = {
        "t": np.arange(plan.years + 1),
        **accounts.columns(),
        "loss_supplement": share * accounts.unfunded,
    }
    case: Case = {"assumed_return": policy.assumed_return, "spread_years": policy.spread_years}
    case |= {"K": policy.deferred_share, "years": table, "limits": None, "diverges": None}
    if not isinstance(actual, list):
        limits = policy.limits(actual)
        case |= {
            "limits": limits and limits.columns(),
            "diverges": limits is None,
            "ratio": policy.ratio(actual),
        }
        if plan.volatility is not None:
            yearly = funding.yearly_moments(policy, actual, plan.volatility, plan.years)
            table["fund_sd"] = np.sqrt(yearly.fund_variance)
            table["contribution_sd"] = np.sqrt(yearly.contribution_variance)
            long_run = funding.long_run_moments(policy, actual, plan.volatility)
            steadiest = funding.steadiest_spread(policy, actual, plan.volatility)
            case |= {"long_run": long_run and asdict(long_run), "steadiest": steadiest and asdict(steadiest)}
    if draws is not None:
        _add_simulation(case, policy.project(draws).columns())
    return case


def model_case(policy: Spreading, draws: Any) -> Case:
    """Returns from a rate model are correlated, so the closed forms do not apply and all is simulated."""
    paths = policy.project(draws).columns()
    table = {"t": np.arange(draws.shape[1] + 1), **{name: path.mean(axis=0) for name, path in paths.items()}}
    table["loss_supplement"] = (1 - policy.deferred_share) * table["unfunded"]
    case: Case = {"assumed_return": policy.assumed_return, "spread_years": policy.spread_years}
    mean = float(draws.mean())
    case |= {"K": policy.deferred_share, "years": table, "limits": None, "mean_return": mean}
    case |= {"diverges": policy.limits(mean) is None, "ratio": policy.ratio(mean)}
    _add_simulation(case, paths)
    return case


def _add_simulation(case: Case, paths: dict[str, Any]) -> None:
    table = case["years"]
    case["simulation"] = {
        "paths": len(paths["fund"]),
        **{name: _sample(paths[name][:, -1]) for name in RANDOM},
    }
    for name in RANDOM:
        table[f"{name}_p5"], table[f"{name}_p95"] = np.percentile(paths[name], [5, 95], axis=0)


def _sample(values: Any) -> dict[str, float]:
    spread = float(values.std(ddof=1))
    percentiles = dict(zip(("p5", "p50", "p95"), np.percentile(values, [5, 50, 95]).tolist(), strict=True))
    return {
        "mean": float(values.mean()),
        "standard_error": spread / len(values) ** 0.5,
        "sd": spread,
        **percentiles,
    }
