"""The printed figures. The two CSV files hold the long tables, with points for the decimal commas."""

import csv
from collections.abc import Iterator
from functools import partial
from importlib import resources

import numpy as np

from numeric import funding
from numeric.direct import funding as direct
from numeric.insurance import annuity
from numeric.mortality import named
from proofs.audits.entries import Cell, Entry, Table

__all__ = ["POPULATION", "TABLES"]

_ENTRY, _RETIREMENT, _VALUATION, _ACTUAL = 25, 56, 0.04, 0.045
_ACCOUNTS = {"F": "fund", "UL": "unfunded", "L": "loss", "S": "supplement", "C": "contribution"}
_CARRIED_ROUNDING = 0.005  # each year is worked from the last one's three decimals


def _printed(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((resources.files(__package__) / name).read_text("utf-8").splitlines()))


def _plan() -> funding.StationaryPlan:
    return funding.stationary_plan("elt12-male", _ENTRY, _RETIREMENT, _VALUATION)


def _population() -> Iterator[Cell]:
    members = 100 * np.cumprod([1, 1 - 1 / 4, 1 - 1 / 3, 1 - 1 / 2, 0])
    for year, total in enumerate(["100", "175", "225", "250", "250", "250", "250"]):
        yield Cell(f"the total in year {year}", total, members[: year + 1].sum())
    for age, (count, share) in enumerate(
        [("100", "40"), ("75", "30"), ("50", "20"), ("25", "10"), ("0", "0")]
    ):
        yield Cell(f"members aged y + {age}", count, members[age])
        yield Cell(f"percent aged y + {age}", share, 100 * members[age] / members.sum())


def _inputs(survivors_at_56: float | None = None) -> Iterator[Cell]:
    life = named("elt12-male")
    lives = life.lx(np.arange(_ENTRY, 106))
    working = _RETIREMENT - _ENTRY
    yield Cell("the final salary", "1.34785", 1.01 ** (working - 1))
    yield Cell("the pension", "0.899", 2 / 3 * 1.01 ** (working - 1))
    yield Cell("active members", "2878104", lives[:working].sum())
    yield Cell("pensioners", "1559306", lives[working:].sum())
    share = survivors_at_56 / lives[working] if survivors_at_56 else 1.0
    yield Cell("survival from 25 to 56", "0.884", share * float(life.survival(_ENTRY, working)))
    yield Cell("the annuity at 56", "12.564", 1 + float(annuity(life, _RETIREMENT, i=_VALUATION) - 1) / share)


def _years(table: str, assumed: float, as_printed: bool = False) -> Iterator[Cell]:
    rows = [row for row in _printed("printed_years.csv") if row["table"] == table]
    cost, liability = rows[0]["NC"], rows[0]["AL"]
    if as_printed:
        yield from _constants(cost, liability, assumed)
        # Rounded, the two are not quite in equilibrium, so the fund is rolled forward as the thesis does it.
        share = direct.spread_share(5, assumed)
        years = direct.roll_forward(float(cost), float(liability), _VALUATION, assumed, share, [_ACTUAL] * 50)
    else:
        plan = _plan()
        yield Cell("NC", cost, plan.normal_cost)
        yield Cell("AL", liability, plan.liability)
        columns = funding.Spreading(plan, assumed, 5).project(_ACTUAL, 50).columns()
        years = [{name: float(column[t]) for name, column in columns.items()} for t in range(51)]
    tolerance = _CARRIED_ROUNDING if as_printed else None
    for row in rows:
        for letter, name in _ACCOUNTS.items():
            yield Cell(f"{letter} at t = {row['t']}", row[letter], years[int(row["t"])][name], tolerance)


def _constants(cost: str, liability: str, assumed: float) -> Iterator[Cell]:
    """NC with its temporary annuity at the assumed return, and the AL that is in equilibrium with it."""
    working = _RETIREMENT - _ENTRY
    paying = partial(annuity, "elt12-male", _ENTRY, working)
    slipped = float(_plan().normal_cost * paying(i=_VALUATION) / paying(i=assumed))
    discount_rate = _VALUATION / (1 + _VALUATION)
    yield Cell("NC", cost, slipped)
    yield Cell("AL", liability, (1 - slipped) / discount_rate, tolerance=0.001 / discount_rate)


_SUPPLEMENTS = {
    5: "-0.134 -0.069 -0.035 -0.007 0.016 0.034 0.048 0.060 0.070 0.078 0.084",
    7: "-0.134 -0.083 -0.057 -0.034 -0.014 0.004 0.020 0.034 0.046 0.057 0.067",
}
_FOR_LOSSES = {
    5: "0.000 0.065 0.099 0.127 0.150 0.168 0.182 0.194 0.204 0.212 0.218",
    7: "0.000 0.051 0.077 0.100 0.120 0.138 0.154 0.168 0.180 0.191 0.201",
}


def _spread_periods() -> Iterator[Cell]:
    for m, supplements in _SUPPLEMENTS.items():
        policy = funding.Spreading(_plan(), 0.06, m)
        accounts = policy.project(_ACTUAL, 10)
        for t, (whole, part) in enumerate(zip(supplements.split(), _FOR_LOSSES[m].split(), strict=True)):
            yield Cell(f"S at t = {t}, m = {m}", whole, accounts.supplement[t])
            yield Cell(f"S* at t = {t}, m = {m}", part, (1 - policy.deferred_share) * accounts.unfunded[t])


def _deferred_shares(assumed: float) -> Iterator[Cell]:
    for m, printed in ((5, "0.78801"), (7, "0.84417")):
        yield Cell(f"K for m = {m}", printed, funding.Spreading(_plan(), assumed, m).deferred_share)


def _life_table(swapped: bool = False) -> Iterator[Cell]:
    life = named("elt12-male")
    for row in _printed("printed_life_table.csv"):
        age = int(row["age"])
        source = {55: 56, 56: 55}.get(age, age) if swapped else age
        deaths = float(life.lx(source) - life.lx(source + 1))
        yield Cell(f"d at age {age}", row["d"], deaths)
        # The rates come from deaths with one more digit than is printed.
        yield Cell(f"q at age {age}", row["q"], deaths / float(life.lx(age)), tolerance=1e-5)


def _funding_table(number: str, assumed: float, paying: str) -> Table:
    return Table(
        f"table {number}",
        partial(_years, number, assumed),
        cause=rf"The normal cost takes $\ddot a_{{25:\overline{{31}}|}}$ = {paying} at the assumed return, "
        "where 3.10 has the valuation rate. The printed AL is within 0.03 of the one in equilibrium with "
        "that cost. From the printed NC and AL, the years follow to 0.005.",
        replayed=partial(_years, number, assumed, as_printed=True),
    )


POPULATION = Table("table 2.1", _population)
TABLES: list[Entry] = [
    Table(
        "section 4.1",
        _inputs,
        cause="The chance of survival and the annuity at 56 use $l_{56}$ = 84,651, which the appendix's "
        "misplaced $d_{55}$ implies, and not its $l_{56}$ of 84,772. The two nearly "
        "cancel in their product.",
        replayed=partial(_inputs, 85_916 - 1_265),
    ),
    _funding_table("4.1", 0.03, "20.110"),
    _funding_table("4.2", 0.045, "16.927"),
    _funding_table("4.3", 0.06, "14.494"),
    Table(
        "section 4.4",
        partial(_deferred_shares, 0.06),
        cause="The section assumes a return of 6%, and its two values of $K$ are those for 3%.",
        replayed=partial(_deferred_shares, 0.03),
    ),
    Table(
        "table 4.4",
        _spread_periods,
        cause="It does not follow from the stated inputs. Its columns for $m = 5$ should repeat Table 4.3, "
        "where $S_0$ is -0.274 and not -0.134, and its values of $K$ are those for 3%. We could not recover "
        "the inputs that were used.",
    ),
    Table(
        "appendix 3",
        _life_table,
        cause="The deaths at ages 55 and 56 are in each other's rows, and the two rates follow from them.",
        replayed=partial(_life_table, swapped=True),
    ),
]
