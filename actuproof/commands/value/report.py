"""A valuation as text, tables and a plot."""

from pathlib import Path
from typing import Any

import numpy as np

from actuproof.commands.shared import print_pairs, print_table
from actuproof.files.census import Reading
from actuproof.files.output import plotting, write_table
from numeric.valuation import PensionPlan

_LABELS = {
    "salary": "salary",
    "accrued_benefit": "accrued pension",
    "projected_benefit": "projected pension",
    "pvfb": "PVFB",
    "liability": "liability",
    "normal_cost": "normal cost",
    "supplemental_cost": "supplemental cost",
    "termination_liability": "termination liability",
}
_MEMBER_COLUMNS = ("id", "name", "sex", "age", "pvfb", "liability", "normal_cost", "supplemental_cost")
_ROWS_SHOWN = 60


def list_assumptions(plan: PensionPlan, reading: Reading) -> dict[str, Any]:
    """Everything that the values rest on, defaults included, under the plan file's keys."""
    listed = {
        "method": plan.method,
        "level": plan.cost_level if plan.method == "entry-age-normal" else None,
        "benefit": plan.benefit,
        "flat_amount" if plan.benefit == "flat" else "accrual_rate": plan.accrual,
        "final_average_years": plan.final_average_years if plan.benefit == "final-average" else None,
        "retirement_age": plan.retirement_age,
        "early_retirement_age": plan.early_retirement_age,
        "interest": plan.interest,
        "salary_growth": plan.salary_growth,
        "salary_scale": plan.salary_scale and plan.salary_scale.name,
        "service_table": plan.service_table.name if plan.service_table else "none",
        **{f"mortality.{sex}": life.name for sex, life in plan.lives.items()},
        "valuation_date": reading.valuation_date and reading.valuation_date.isoformat(),
        "age_basis": reading.age_basis,
    }
    return {key: value for key, value in listed.items() if value is not None}


def print_members(members: dict[str, Any], totals: dict[str, float], method: str) -> None:
    _print({name: members[name] for name in _MEMBER_COLUMNS if name in members})
    print()
    amounts = {_LABELS[name]: f"{total:,.2f}" for name, total in totals.items()}
    width, count = max(map(len, amounts.values())), len(members["id"])
    title = f"Totals for {count:,} member{'s' * (count > 1)} ({method})"
    print_pairs({label: amount.rjust(width) for label, amount in amounts.items()}, title=title)
    if (members["entry_age"] == members["age"]).all():
        print("\nEveryone joins today, so nothing has accrued. An entry age or hire date gives past service.")


def print_projection(projection: dict[str, Any], title: str) -> None:
    _print({name: column for name, column in projection.items() if name != "projected_benefit"}, title)


def _print(columns: dict[str, Any], title: str | None = None) -> None:
    labelled = {_LABELS.get(name, name): column for name, column in columns.items()}
    print_table(labelled, dict.fromkeys(_LABELS.values(), ",.2f"), title=title, max_rows=_ROWS_SHOWN)


def write(
    path: Path,
    members: dict[str, Any],
    totals: dict[str, float],
    assumptions: dict[str, Any],
    projection: dict[str, Any] | None,
    comparison: dict[str, Any],
) -> None:
    if projection and path.suffix.lower() == ".csv":
        write_table(path, projection)
        return
    sheets = {
        "Totals": {"members": [len(members["id"])], **{name: [total] for name, total in totals.items()}},
        **({"Projection": projection} if projection else {}),
        "Assumptions": {"assumption": list(assumptions), "value": list(assumptions.values())},
        **comparison,
    }
    formats = dict.fromkeys(_LABELS, "#,##0.00")
    # Fourteen digits print three times as fast as seventeen, which counts in a census of a million.
    write_table(path, members, sheet="Members", more_sheets=sheets, formats=formats, digits=14)


def draw(path: Path, members: dict[str, Any], projection: dict[str, Any] | None, member: str | None) -> None:
    panels = (("pvfb", "termination_liability", "liability"), ("normal_cost", "supplemental_cost"))
    with plotting(path, (10, 4.4)) as figure:
        figure.suptitle(
            f"Member {member}, while in service" if projection else "Totals by age", parse_math=False
        )
        for axes, names in zip(figure.subplots(1, 2), panels, strict=True):
            for place, name in enumerate(names):
                if projection:
                    years = slice(-1 if name.endswith("cost") else None)  # no cost falls due at retirement
                    axes.plot(projection["age"][years], projection[name][years], label=_LABELS[name])
                else:
                    bands = np.unique(members["age"] // 5)
                    heights = np.bincount(members["age"] // 5, members[name])[bands]
                    width = 0.8 / len(names)
                    axes.bar(bands - 0.4 + width * (place + 0.5), heights, width, label=_LABELS[name])
                    axes.set_xticks(bands, [f"{5 * band}–{5 * band + 4}" for band in bands])
            axes.set(xlabel="age", axisbelow=True)
            axes.yaxis.set_major_formatter("{x:,.12g}")
            axes.legend()
