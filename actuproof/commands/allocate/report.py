"""The answers of `allocate` as text, JSON, tables and a plot."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from actuproof.commands.allocate.answer import Answer
from actuproof.commands.shared import note, print_json, print_pairs, print_table, records
from actuproof.files.output import plotting, write_table

_TABLES = {
    "frontier": ("Efficient frontier", Answer.frontier),
    "coefficients": ("Coefficients by period", Answer.coefficients),
    "holdings": ("Holdings by period, at the mean wealth and salary", Answer.expected_holdings),
}


def print_as_json(answers: list[Answer]) -> None:
    results = [_as_json(answer) for answer in answers]
    print_json(results[0] if len(results) == 1 else {"plans": results})


def _as_json(answer: Answer) -> dict[str, Any]:
    result = {
        "name": answer.member.name,
        "target": answer.target,
        "variance": answer.variance,
        "standard_deviation": math.sqrt(answer.variance),
        "efficient": answer.efficient,
        "minimum": answer.solution.minimum._asdict(),
        "multiplier": answer.solution.multiplier(answer.target),
        "period": answer.period,
        "wealth": answer.wealth,
        "salary": answer.salary,
        "reference": answer.member.assets[0],
        "reference_holding": answer.holdings[0],
        "assets": answer.member.assets[1:],
        "holdings": answer.holdings[1:],
        "propagated": answer.propagated._asdict(),
        "coefficients": answer.coefficients(),
        "frontier": records(answer.frontier()),
    }
    return result if answer.simulation is None else {**result, "simulation": asdict(answer.simulation)}


def print_as_text(answers: list[Answer], table: str, *, compare_only: bool) -> None:
    """One plan in full. Several side by side, and in full too if a table or a simulation was asked for."""
    if len(answers) > 1:
        _print_comparison(answers)
        if compare_only and answers[0].simulation is None:
            return
    for answer in answers:
        print("\n" * (len(answers) > 1), end="")
        _print_one(answer, table)


def _amount(value: float) -> str:
    """Enough digits both for a plan in units and for one in rupiah."""
    size = abs(value)
    return (
        f"{value:,.0f}" if 1e7 <= size < 1e15 else f"{value:,.4f}" if 1e-3 <= size < 1e7 else f"{value:z.5g}"
    )


def _print_amounts(columns: dict[str, Any], title: str) -> None:
    shown = {
        header: [_Amount(value) if isinstance(value, float) else value for value in column]
        for header, column in columns.items()
    }
    print_table(shown, title=title)


class _Amount(float):
    def __format__(self, spec: str) -> str:
        return _amount(float(self))


def _print_comparison(answers: list[Answer]) -> None:
    names = [answer.member.name for answer in answers]
    summary = {
        "plan": names,
        "lowest mean": [answer.solution.minimum.mean for answer in answers],
        "least variance": [answer.solution.minimum.variance for answer in answers],
        "target": [answer.target for answer in answers],
        "variance": [answer.variance for answer in answers],
        "efficient": ["yes" if answer.efficient else "no" for answer in answers],
    }
    _print_amounts(summary, "Wealth at exit")
    rows = [
        {"plan": [answer.member.name], **{f" {name}": [held] for name, held in _held(answer)}}
        for answer in answers
    ]
    print()
    _print_amounts(_stacked(rows), f"Holdings in period {answers[0].period}")


def _held(answer: Answer) -> list[tuple[str, float]]:
    return list(zip(answer.member.assets, answer.holdings.tolist(), strict=True))


def _print_one(answer: Answer, table: str) -> None:
    member, solution = answer.member, answer.solution
    print(f"{member.name}: {member.plan.periods} periods, {len(member.assets)} assets")
    if member.history is not None:
        kind = "prices" if member.history.unit == "prices" else f"{member.history.unit} returns"
        count = len(member.history.returns)
        print(
            f"Market estimated from {count} periods of {kind}; the reference asset is {member.assets[0]!r}."
        )
    if solution.horizon < member.plan.periods:
        print(f"Nobody is alive at period {solution.horizon}, so the plan ends there.")
    if not answer.efficient:
        print("This target is not efficient: the lowest point has a higher mean and less variance.")
    points = {
        "target": (answer.target, answer.variance),
        "  by forward propagation": answer.propagated,
        "lowest point of the frontier": solution.minimum,
    }
    means, variances = np.maximum(np.array(list(points.values())), [-np.inf, 0]).T
    print()
    columns = {
        "": list(points),
        "mean": means,
        "variance": variances,
        "standard deviation": np.sqrt(variances),
    }
    _print_amounts(columns, "Wealth at exit")
    print()
    state = f"wealth {_amount(answer.wealth)} and salary {_amount(answer.salary)}"
    _print_amounts(
        {"asset": member.assets, "amount": answer.holdings},
        f"Holdings in period {answer.period}, at {state} (negative: sold short)",
    )
    print()
    first = {name: column[0] for name, column in answer.coefficients().items() if name not in ("k", "p")}
    print_pairs(first, title="Coefficients at k = 0")
    print()
    title, columns_of = _TABLES[table]
    if table == "coefficients":
        print_table(columns_of(answer), title=title)
    else:
        columns = columns_of(answer)
        if table == "frontier":
            columns["standard deviation"] = columns.pop("standard_deviation")
        _print_amounts(columns, title)
    _print_simulation(answer)


def _print_simulation(answer: Answer) -> None:
    simulation = answer.simulation
    if simulation is None:
        return
    print()
    moments = {
        "": ["mean", "variance"],
        "simulated": [simulation.mean, simulation.variance],
        "standard error": [simulation.mean_error, simulation.variance_error],
        "exact": [answer.target, answer.variance],
    }
    _print_amounts(
        moments, f"Simulation of {simulation.members:,} members (normal returns, seed {simulation.seed})"
    )
    print()
    percentiles = {f"{level}%": [wealth] for level, wealth in simulation.percentiles.items()}
    _print_amounts(percentiles, "Percentiles of wealth at exit")
    if abs(simulation.variance - answer.variance) > 3 * simulation.variance_error + 1e-12 * answer.target**2:
        note(
            "the simulated variance is over three standard errors from the exact one. Wealth has fat tails: "
            "a sample that misses the rare outcomes understates both the variance and its error"
        )


def _stacked(tables: list[dict[str, Any]]) -> dict[str, Any]:
    """Tables one under another, blank where one lacks a column."""
    headers = dict.fromkeys(header for table in tables for header in table)
    return {
        header: [
            value
            for table in tables
            for value in (
                np.asarray(table[header]).tolist() if header in table else [None] * len(table["plan"])
            )
        ]
        for header in headers
    }


def write(path: Path, answers: list[Answer], first: str) -> None:
    """Write the chosen table. A workbook has the other two on further sheets."""
    sheets = {}
    for name, (_, columns_of) in _TABLES.items():
        tables = [columns_of(answer) for answer in answers]
        named = [
            {"plan": [answer.member.name] * len(next(iter(table.values()))), **table}
            for answer, table in zip(answers, tables, strict=True)
        ]
        sheets[name.title()] = tables[0] if len(answers) == 1 else _stacked(named)
    write_table(path, sheets.pop(first.title()), sheet=first.title(), more_sheets=sheets)


def draw(path: Path, answers: list[Answer]) -> None:
    top = max(answer.solution.minimum.mean + 1.1 * answer.reach for answer in answers)
    with plotting(path) as figure:
        axes = figure.subplots()
        handles = []
        for answer in answers:
            lowest, variance = answer.solution.minimum, answer.solution.variance
            above = np.linspace(lowest.mean, top, 200)
            below = np.linspace(min(answer.target, lowest.mean - answer.reach / 2), lowest.mean, 100)
            handles += axes.plot(variance(above), above)
            colour = handles[-1].get_color()
            axes.plot(variance(below), below, "--", color=colour, linewidth=1)
            axes.plot(lowest.variance, lowest.mean, "o", color=colour, markerfacecolor="white", zorder=3)
            if answer.target != lowest.mean:
                axes.plot(answer.variance, answer.target, "D", color=colour, markersize=5, zorder=4)
        labels = [answer.member.name for answer in answers] + ["not efficient", "lowest point"]
        handles += axes.plot([], [], "--", color="grey", linewidth=1)
        handles += axes.plot([], [], "o", color="grey", markerfacecolor="white")
        if any(answer.target != answer.solution.minimum.mean for answer in answers):
            handles += axes.plot([], [], "D", color="grey", markersize=5)
            labels.append("target")
        for text in axes.legend(handles, labels).get_texts():
            text.set_parse_math(False)
        axes.set(
            xlabel="Variance of wealth at exit", ylabel="Mean wealth at exit", title="Efficient frontier"
        )
