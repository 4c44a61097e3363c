"""The thesis's results, computed again from its printed inputs. `printed/` holds its figures."""

import csv
import math
from collections.abc import Iterator
from dataclasses import astuple, replace
from functools import cache, partial
from importlib import resources

import numpy as np

from numeric import cir, valuation
from numeric.mortality import named
from proofs.audits.entries import Cell, Entry, Table

RETIREMENT, EARLY_RETIREMENT = 58, 50
LIVES = {"M": "tmi2011-male", "F": "tmi2011-female"}
COSTS = ("pvfb", "liability", "normal_cost", "supplemental_cost")


@cache
def printed(name: str) -> list[dict[str, str]]:
    text = (resources.files(__package__) / "printed" / f"{name}.csv").read_text("utf-8")
    return list(csv.DictReader(text.splitlines()))


def column(name: str, header: str) -> np.ndarray:
    return np.array([float(row[header]) for row in printed(name)])


def estimates(months: int, figures: str, *, as_programmed: bool = False) -> Iterator[Cell]:
    rates = column("appendix_a", "rate")[:months]
    values = _program(rates) if as_programmed else astuple(cir.clse(rates, 1))
    yield from map(Cell, ("alpha", "mu", "sigma"), figures.split(), values)


def _program(rates: np.ndarray) -> tuple[float, float, float]:
    """What the program in appendix B computes."""
    padded = np.concatenate([rates[:1], rates])
    alpha, mu, _ = astuple(cir.clse(padded, 1))
    decay, before, after = math.exp(-alpha), padded[:-2], padded[1:-1]
    residuals = after - (mu + mu * decay) + decay * before
    variances = before / alpha * (decay - decay**2) + mu / 2 * alpha * (1 - decay) ** 2
    return alpha, mu, math.sqrt(np.sum(residuals**2 / variances) / rates.size)


def survivors(ages: tuple[int, ...] | range) -> Iterator[Cell]:
    for sex in ("male", "female"):
        for age in ages:
            alive = 100_000 * float(named(f"tmi2011-{sex}").survival(0, age))
            yield Cell(f"{sex} l at {age}", printed("appendix_f")[age][sex], alive)


def exits(ages: tuple[int, ...] | range) -> Iterator[Cell]:
    table = valuation.winklevoss()
    in_service = dict(enumerate(table.lx, table.start))
    for row in printed("appendix_e"):
        if (age := int(row["age"])) in ages:
            # Each count is rounded to a whole life.
            yield Cell(f"exits at {age}", row["exits"], in_service[age] - in_service.get(age + 1, 0), 1)


def annuity(years: tuple[int, ...] | range) -> Iterator[Cell]:
    rows = printed("appendix_g")
    factors = np.cumprod([1, *1 / (1 + column("appendix_g", "rate")[1:])])
    alive = named(LIVES["M"]).survival(RETIREMENT, np.arange(len(rows)))
    # Each rate is printed to four places, so a factor is known to half of that for each year that it spans.
    doubt = 0.5e-4 * np.arange(len(rows)) * factors
    for year in years:
        row = rows[year]
        yield Cell(f"v at t = {year}", row["discount"], factors[year], doubt[year] + 0.5e-5)
        yield Cell(f"p at t = {year}", row["survival"], alive[year])
        yield Cell(
            f"term at t = {year}", row["term"], factors[year] * alive[year], doubt[year] * alive[year] + 1e-7
        )
    yield Cell("the annuity", "11.1032444", factors @ alive, doubt @ alive)


def plan(interest: float) -> valuation.PensionPlan:
    return valuation.PensionPlan(
        retirement_age=RETIREMENT,
        early_retirement_age=EARLY_RETIREMENT,
        accrual=0.025,
        salary_growth=0.075,
        interest=interest,
        mortality=LIVES,
        service_table=valuation.winklevoss(),
    )


def projection(discounts_from: str | None, interest: float = 0.07) -> dict[str, np.ndarray]:
    """The example member: at a fixed rate, or on a table's discount factors and then those of appendix G."""
    rates = None
    if discounts_from:
        working, retired = column(discounts_from, "discount"), column("appendix_g", "discount")
        rates = np.concatenate([working[1:] / working[:-1], retired[:-1] / retired[1:]]) - 1
    return valuation.project(plan(interest), valuation.Members([25], [29_480_400]), rates)


def _on_rounded_factors(label: str, figure: str, value: float) -> Cell:
    """The factors are printed to five places, and the smallest is near 0.1."""
    return Cell(label, figure, value, 0.5 + 6e-5 * value)


def member(name: str) -> Iterator[Cell]:
    values = projection(name)
    for year, row in enumerate(printed(name)):
        yield Cell(f"B at {row['age']}", row["accrued_benefit"], values["accrued_benefit"][year])
        for cost in COSTS:
            label = f"{cost.replace('_', ' ')} at {row['age']}"
            yield _on_rounded_factors(label, row[cost], values[cost][year])


def comparison() -> Iterator[Cell]:
    fixed, moving = (
        values["supplemental_cost"] for values in (projection(None, 0.065), projection("table_4_6"))
    )
    for year, row in enumerate(printed("table_4_7")):
        yield Cell(f"constant rate at {row['age']}", row["constant"], fixed[year], 1)
        yield _on_rounded_factors(f"CIR at {row['age']}", row["cir"], moving[year])


def errors(appendix: str, against_system: str, against_actual: str) -> Iterator[Cell]:
    filtered = column("appendix_c_d", f"filtered_{appendix}")
    for other, figure in ((f"system_{appendix}", against_system), ("actual", against_actual)):
        error = math.sqrt(np.mean((filtered - column("appendix_c_d", other)) ** 2))
        yield Cell(f"RMSE against the {other.partition('_')[0]} rates", figure, error)


def census(percent: int, total: str, *, as_programmed: bool = False) -> Iterator[Cell]:
    rows, basis = printed("appendix_i_j"), plan(percent / 100)
    costs = []
    for row in rows:
        age = int(row["age"])
        early = max(EARLY_RETIREMENT, age + 1) if as_programmed else EARLY_RETIREMENT
        one = valuation.Members([age], [float(row["salary"])], row["sex"])
        costs.append(valuation.value(replace(basis, early_retirement_age=early), one).supplemental_cost[0])
        yield Cell(row["id"], row[f"at_{percent}"], costs[-1], 1)
    yield Cell("total", total, sum(costs), len(rows) / 2)


def census_table(letter: str, percent: int, total: str) -> Table:
    return Table(
        f"appendix {letter}",
        partial(census, percent, total),
        cause="Member A005 joins at 51, past the early retirement age, so the formula gives no supplemental "
        "cost. The printed figure takes 52 as that member's early retirement age.",
        replayed=partial(census, percent, total, as_programmed=True),
        note="The CIR column is not checked, since the rates behind it are printed only in part.",
    )


ENTRIES: list[Entry] = [
    Table(
        "table 4.1",
        partial(estimates, 85, "0.0210 0.0659 0.0512"),
        cause=r"The printed $\sigma$ is about ten times too high: the program in appendix B has wrong signs "
        r"in its residual, as table 4.2 confirms. With them, the 85 printed rates give $\sigma = 0.0509$. "
        "The small gaps that remain may come from the data, since the program runs over 87 rates.",
    ),
    Table(
        "table 4.2",
        partial(estimates, 36, "0.0159 0.0469 0.1384"),
        cause=r"The program in appendix B counts the first rate twice, which moves $\alpha$ and $\mu$. For "
        r"$\sigma$ it takes the residual as $r_t - \mu (1 + e^{-\alpha}) + e^{-\alpha} r_{t-1}$, with two "
        r"wrong signs; it also multiplies by $\alpha / 2$ where it should divide by $2 \alpha$, and leaves "
        "out the last step.",
        replayed=partial(estimates, 36, "0.0159 0.0469 0.1384", as_programmed=True),
        noise="The listing's brackets do not balance. They are read in the way that gives the printed "
        "figures.",
    ),
    Table("table 4.3", partial(survivors, (0, 1, 109, 110, 111))),
    Table("table 4.4", partial(annuity, (*range(11), *range(44, 53)))),
    Table("table 4.5", partial(exits, (20, 21, *range(58, 66)))),
    Table("table 4.6", partial(member, "table_4_6"), note="Its discount factors are taken as inputs."),
    Table("table 4.7", comparison, note="The constant rate is not stated. It is 6.5%."),
    *(
        Table(
            f"appendix {letter.upper()}",
            partial(errors, letter, *figures),
            note="The paths are taken as inputs, since they rest on unseeded random numbers.",
        )
        for letter, figures in (("c", ("0.010494", "0.001212")), ("d", ("0.003579", "0.002108")))
    ),
    Table("appendix E", partial(exits, range(20, 66))),
    Table("appendix F", partial(survivors, range(112))),
    Table("appendix G", partial(annuity, range(53))),
    Table(
        "appendix H",
        partial(member, "appendix_h"),
        cause="The normal and supplemental costs do not follow from the discount factors beside them, as the "
        "PVFB and the liability do. They agree with each other, so they seem to come from another path of "
        "rates.",
    ),
    census_table("I", 7, "20722113"),
    census_table("J", 6, "26836637"),
]
