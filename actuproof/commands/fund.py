"""`actuproof fund`: a stationary plan's fund and contributions when gains and losses are spread."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from actuproof.commands.cir import options, pricing
from actuproof.commands.shared import (
    JsonOption,
    OutputOption,
    PlotOption,
    parse_rate,
    print_json,
    print_pairs,
    print_table,
    records,
)
from numeric.errors import InputError

if TYPE_CHECKING:
    from actuproof.files.pension_plans import FundingPlan
    from numeric.funding import Spreading

__all__ = ["command"]

Case = dict[str, Any]  # one policy's results as JSON shows them, but with `years` as columns

_ACCOUNTS = ("fund", "unfunded", "loss", "supplement", "contribution")
_RANDOM = ("fund", "contribution")
_ROWS_SHOWN = 120
_MODEL_PATHS = 2_000


def command(
    plan_file: Annotated[Path, typer.Argument(metavar="PLAN", help="The plan, as TOML.")],
    assumed_return: Annotated[
        list[str] | None, typer.Option(metavar="RATE", help="In place of the plan's. Repeat to compare.")
    ] = None,
    spread_years: Annotated[
        list[int] | None, typer.Option(metavar="M", help="In place of the plan's. Repeat to compare.")
    ] = None,
    actual_return: Annotated[str | None, typer.Option(metavar="RATE", help="In place of the plan's.")] = None,
    volatility: Annotated[
        str | None, typer.Option(metavar="RATE", help="The standard deviation of a year's return.")
    ] = None,
    years: Annotated[int | None, typer.Option(metavar="N", min=0, help="How far to project.")] = None,
    simulate: Annotated[
        int | None, typer.Option(metavar="N", min=2, help="Also simulate N paths of random returns.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", min=0, help="The simulation's seed.")] = 0,
    rates: options.RatesOption = None,
    dt: options.DtOption = None,
    column: options.ColumnOption = None,
    day_first: options.DayFirstOption = None,
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Project a defined-benefit fund that spreads its gains and losses.

    Amounts are per unit of yearly benefit outgo. With a volatility, the table holds means and standard
    deviations, and the steadiest spread period is found. With --rates, the fund earns the short rate of a
    fitted CIR model, and the table holds the means of simulated paths.

    \b
    Example:
      actuproof fund examples/funding_plan.toml --assumed-return 3% --assumed-return 6% --plot fund.png
    """
    from actuproof.files.output import check_destination
    from actuproof.files.pension_plans import read_funding_plan
    from numeric.funding import draw_returns

    typed: dict[str, list[Any]] = {
        "--assumed-return": assumed_return or [],
        "--actual-return": [actual_return],
        "--volatility": [volatility],
    }
    for option, texts in typed.items():  # so that a refusal names the option, not the plan's key
        for rate in filter(None, texts):
            parse_rate(rate, option)
    plan = read_funding_plan(
        plan_file,
        assumed_return=assumed_return or None,
        spread_years=spread_years or None,
        actual_return="0" if rates else actual_return,  # the model supplies the returns
        return_volatility=volatility,
        years=years,
    )
    draws = None
    market = pricing.load_market(
        rates, dt, column, day_first, None, (simulate or _MODEL_PATHS) if rates else None, seed
    )
    if market:
        if actual_return or volatility:
            raise InputError(
                "--rates draws the returns, so it cannot go with --actual-return or --volatility"
            )
        if output:
            check_destination(output, inputs=[rates])
        draws = market.returns(plan.years)
    elif simulate:
        if plan.volatility is None or isinstance(plan.actual_return, list):
            raise InputError(
                "--simulate needs random returns: give --volatility, or return_volatility in the plan"
            )
        draws = draw_returns(plan.actual_return, plan.volatility, simulate, plan.years, seed)
    cases = [_model_case(policy, draws) if market else _case(plan, policy, draws) for policy in plan.policies]
    stationary = plan.policies[0].plan
    summary = {
        "normal_cost": stationary.normal_cost,
        "liability": stationary.liability,
        "valuation_rate": stationary.valuation_rate,
        "member_pension": plan.member_pension,
        "member_cost": plan.member_cost,
    }
    if output:
        _write(output, summary, cases)
    if plot:
        _draw(plot, cases, stationary.liability)
    if as_json:
        shown = [case | {"years": records(case["years"])} for case in cases]
        model = {"model": market.start.as_json()} if market else {}
        print_json(summary | model | shown[0] | ({"comparison": shown} if len(cases) > 1 else {}))
    else:
        if market:
            print(f"{market.start.describe()}\nA year's effective return is exp(integral of r) - 1.\n")
        _print(summary, cases)


def _case(plan: "FundingPlan", policy: "Spreading", draws: Any) -> Case:
    import numpy as np

    from numeric import funding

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


def _model_case(policy: "Spreading", draws: Any) -> Case:
    """Returns from a rate model are correlated, so the closed forms do not apply and all is simulated."""
    import numpy as np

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
    import numpy as np

    table = case["years"]
    case["simulation"] = {
        "paths": len(paths["fund"]),
        **{name: _sample(paths[name][:, -1]) for name in _RANDOM},
    }
    for name in _RANDOM:
        table[f"{name}_p5"], table[f"{name}_p95"] = np.percentile(paths[name], [5, 95], axis=0)


def _sample(values: Any) -> dict[str, float]:
    import numpy as np

    spread = float(values.std(ddof=1))
    percentiles = dict(zip(("p5", "p50", "p95"), np.percentile(values, [5, 50, 95]).tolist(), strict=True))
    return {
        "mean": float(values.mean()),
        "standard_error": spread / len(values) ** 0.5,
        "sd": spread,
        **percentiles,
    }


def _name(case: Case) -> str:
    return f"{100 * case['assumed_return']:g}%, m = {case['spread_years']}"


def _show(columns: dict[str, Any], title: str) -> None:
    print()
    formats = {name: "z.4f" for name in columns if name not in ("t", "m")}
    print_table(columns, formats, title=title, max_rows=_ROWS_SHOWN)


def _print(summary: dict[str, float], cases: list[Case]) -> None:
    costs = {"normal cost": f"{summary['normal_cost']:.8f}", "liability": f"{summary['liability']:.8f}"}
    print_pairs(costs, title="Per unit of yearly benefit outgo")
    first = cases[0]
    mean = ", on average" if "long_run" in first or "mean_return" in first else ""
    if len(cases) == 1:
        table = {name.replace("_", " "): column for name, column in first["years"].items()}
        del table["loss supplement"]
        _show(table, f"Assumed return {_name(first)}{mean}")
    else:
        for name, title in (("unfunded", "Unfunded liability"), ("supplement", "Supplement")):
            table = {"t": first["years"]["t"], **{_name(case): case["years"][name] for case in cases}}
            _show(table, f"{title}{mean}, by assumed return and spread period")
    if settled := [case for case in cases if case["limits"]]:
        limits = {name: [case["limits"][name] for case in settled] for name in _ACCOUNTS}
        _show({"assumed": [_name(case) for case in settled], **limits}, f"Limits{mean}")
    if "mean_return" in first:
        print(
            f"\nThe mean return is {first['mean_return']:.4%}. These returns have no limits in closed form."
        )
    elif first["diverges"] is None:
        print("\nA list of returns has no long run, so there are no limits.")
    for case in cases:
        if case["diverges"]:
            print(
                f"\nAt {_name(case)} the plan diverges: (1 + i')K = {case['ratio']:.6f} is not below 1. "
                "Shorten the spread period, or raise the assumed return."
            )
        _print_random(case)


def _print_random(case: Case) -> None:
    lines = {}
    if moments := case.get("long_run"):
        for name in _RANDOM:
            variance = moments[f"{name}_variance"]
            spread = f"sd {variance**0.5:.4f}" if variance < float("inf") else "but its variance diverges"
            lines[f"long-run {name}"] = f"mean {moments[f'{name}_mean']:.4f}, {spread}"
    if best := case.get("steadiest"):
        lines["steadiest spread"] = f"m = {best['whole_years']} at this assumed return"
        lines["Dufresne's optimum"] = (
            f"k = {best['share']:.6f}, m = {best['years']:.2f}, assuming the mean return"
        )
    if lines:
        print()
        print_pairs(lines, title=f"Random returns, at {_name(case)}")
    if sample := case.get("simulation"):
        columns = {key.replace("_", " "): [sample[name][key] for name in _RANDOM] for key in sample["fund"]}
        _show(
            {"": list(_RANDOM), **columns},
            f"The last year of {sample['paths']:,} simulated paths, at {_name(case)}",
        )


def _write(path: Path, summary: dict[str, float], cases: list[Case]) -> None:
    import numpy as np

    from actuproof.files.output import write_table

    table = {name: np.concatenate([case["years"][name] for case in cases]) for name in cases[0]["years"]}
    policies = {name: [case[name] for case in cases] for name in ("assumed_return", "spread_years")}
    if len(cases) > 1:
        table = {
            name: np.repeat(values, len(cases[0]["years"]["t"])) for name, values in policies.items()
        } | table
    limits = {name: [case["limits"] and case["limits"][name] for case in cases] for name in _ACCOUNTS}
    sheets = {
        "Limits": policies | {"diverges": [case["diverges"] for case in cases]} | limits,
        "Plan": {name: [value] for name, value in summary.items()},
    }
    write_table(path, table, sheet="Years", more_sheets=sheets)


def _draw(path: Path, cases: list[Case], liability: float) -> None:
    from actuproof.files.output import plotting

    with plotting(path, (10, 4.6)) as figure:
        left, right = figure.subplots(1, 2)
        for case in cases:
            table = case["years"]
            for axes, name, moving in ((left, "unfunded", "fund"), (right, "contribution", "contribution")):
                label = f"assumed {_name(case)}" + (" (diverges)" if case["diverges"] else "")
                (line,) = axes.plot(table["t"], table[name], label=label if axes is left else None)
                if case["limits"]:
                    axes.axhline(case["limits"][name], color=line.get_color(), linestyle=":", linewidth=1)
                if f"{moving}_p5" in table:
                    band = [table[f"{moving}_{end}"] for end in ("p5", "p95")]
                    band = [liability - edge for edge in band] if axes is left else band
                elif f"{moving}_sd" in table:
                    band = [table[name] + sign * table[f"{moving}_sd"] for sign in (-1, 1)]
                else:
                    continue
                axes.fill_between(table["t"], *band, color=line.get_color(), alpha=0.15, linewidth=0)
        left.set(title="Unfunded liability", xlabel="year", ylabel="per unit of benefit outgo")
        right.set(title="Contribution", xlabel="year")
        keys = ["dotted: the limit"] if any(case["limits"] for case in cases) else []
        if "simulation" in cases[0] or "long_run" in cases[0]:
            keys.append(
                "shaded: " + ("5th to 95th percentile" if "simulation" in cases[0] else "one sd each way")
            )
        figure.legend(loc="outside lower center", ncols=min(3, len(cases)), title="; ".join(keys))
