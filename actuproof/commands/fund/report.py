"""The cases of `fund` as text, tables and a plot."""

from pathlib import Path
from typing import Any

import numpy as np

from actuproof.commands.fund.cases import RANDOM, Case
from actuproof.commands.shared import print_pairs, print_table
from actuproof.files.output import plotting, write_table

_ACCOUNTS = ("fund", "unfunded", "loss", "supplement", "contribution")
_ROWS_SHOWN = 120


def _name(case: Case) -> str:
    return f"{100 * case['assumed_return']:g}%, m = {case['spread_years']}"


def _show(columns: dict[str, Any], title: str) -> None:
    print()
    formats = {name: "z.4f" for name in columns if name not in ("t", "m")}
    print_table(columns, formats, title=title, max_rows=_ROWS_SHOWN)


def print_as_text(summary: dict[str, float], cases: list[Case]) -> None:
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
        for name in RANDOM:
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
        columns = {key.replace("_", " "): [sample[name][key] for name in RANDOM] for key in sample["fund"]}
        _show(
            {"": list(RANDOM), **columns},
            f"The last year of {sample['paths']:,} simulated paths, at {_name(case)}",
        )


def write(path: Path, summary: dict[str, float], cases: list[Case]) -> None:
    table = {name: np.concatenate([case["years"][name] for case in cases]) for name in cases[0]["years"]}
    policies = {name: [case[name] for case in cases] for name in ("assumed_return", "spread_years")}
    if len(cases) > 1:
        table = {
            name: np.repeat(values, len(cases[0]["years"]["t"])) for name, values in policies.items()
        } | table
    limits = {name: [case["limits"] and case["limits"][name] for case in cases] for name in _ACCOUNTS}
    if any(case.get("long_run") for case in cases):
        for name in (f"{account}_variance" for account in RANDOM):
            limits[name] = [case["long_run"] and case["long_run"][name] for case in cases]
    sheets = {
        "Limits": policies | {"diverges": [case["diverges"] for case in cases]} | limits,
        "Plan": {name: [value] for name, value in summary.items()},
    }
    write_table(path, table, sheet="Years", more_sheets=sheets)


def draw(path: Path, cases: list[Case], liability: float) -> None:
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
