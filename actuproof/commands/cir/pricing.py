"""What `--rates FILE` adds to a command that discounts: the bases to compare, and a simulated spread."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from actuproof.commands.cir import options
from actuproof.commands.shared import print_table, progress
from numeric.errors import InputError, blaming

if TYPE_CHECKING:
    import numpy as np

    from numeric.cir import Simulation
    from numeric.cir.discounting import Curve


class Discount(StrEnum):
    BOND = "bond"
    MEAN = "mean"
    FILTERED = "filtered"
    ALL = "all"


DiscountOption = Annotated[
    Discount | None,
    typer.Option(
        metavar="WAY",
        case_sensitive=False,
        help="With --rates: bond (the model's bond prices; the default), mean (the mean of simulated rates), "
        "filtered (the Kalman filter's path), or all, to compare them.",
    ),
]
SimulateOption = Annotated[
    int | None,
    typer.Option(min=2, metavar="N", help="With --rates: the distribution over N simulated paths."),
]

_MEAN_PATHS = 10_000
_STEP = 1 / 12
_MOST_RETURNS = 10_000_000
# Percentiles come from this many paths at most, so that memory stays bounded; moments come from them all.
_KEPT_PATHS = 200_000


@dataclass(frozen=True)
class Basis:
    name: str
    description: str
    curve: "Curve"


@dataclass(frozen=True)
class Market:
    """A CIR model fitted to the user's rates, and how they asked to use it."""

    start: options.Start
    discount: Discount
    paths: int | None
    seed: int

    def simulation(self, years: float) -> "Simulation":
        from numeric import cir

        paths = self.paths or _MEAN_PATHS
        return cir.Simulation(self.start.model, self.start.r0, years, _STEP, paths, seed=self.seed)

    def returns(self, years: int) -> "np.ndarray":
        """Effective yearly returns on cash, with a row for each path."""
        import numpy as np

        from numeric.cir.discounting import simulated_returns

        simulation = self.simulation(years)
        if simulation.paths * years > _MOST_RETURNS:
            raise InputError(
                f"{simulation.paths:,} paths of {years} years are over {_MOST_RETURNS:,} returns"
            )
        return np.concatenate(list(simulated_returns(simulation)))

    def bases(self, years: float, fixed: float | None) -> list[Basis]:
        """The basis asked for, then those to compare it with. `years` is how long the payments last."""
        from numeric.cir import discounting

        ways = [way for way in Discount if way != Discount.ALL]
        chosen = ways if self.discount == Discount.ALL else [self.discount]
        origin = ""
        if fixed is None:
            fixed, origin = math.expm1(self.start.r0), ", the equivalent of the latest short rate"
        flat = Basis("fixed", f"{fixed:.4%} effective{origin}", discounting.flat_curve(fixed))
        return [*(self._basis(way, years) for way in chosen), flat]

    def _basis(self, way: Discount, years: float) -> Basis:
        from numeric import kalman
        from numeric.cir import discounting

        if way == Discount.BOND:
            curve = discounting.bond_curve(self.start.model, self.start.r0)
            return Basis("bond", "the model's bond prices, from the latest short rate", curve)
        if way == Discount.MEAN:
            rate = discounting.mean_simulated_rate(self.simulation(years))
            description = (
                f"{rate:.4%}, the mean simulated short rate over {years:.4g} years, used as effective"
            )
            return Basis("mean", description, discounting.flat_curve(rate))
        series = self.start.series
        assert series is not None
        with blaming(series.name):
            path = kalman.ekf(series.rates, series.dt).rates
        description = "the filtered short rates, oldest first, each used as one year's effective rate"
        return Basis("filtered", description, discounting.path_curve(path))

    def distribution(self, blocks: Iterable[Mapping[str, "np.ndarray"]]) -> dict[str, dict[str, float]]:
        """The statistics of each named result, given a value for each path, a block of paths at a time."""
        import numpy as np

        from numeric.cir import PERCENTILES

        assert self.paths
        kept: list[np.ndarray] = []
        sums = squares = done = 0
        with progress("Simulating", self.paths) as advance:
            for block in blocks:
                values = np.array(list(block.values()))
                if done < _KEPT_PATHS:
                    kept.append(values)
                gaps = values - kept[0][:, :1]  # about the first path, so that the squares do not cancel
                sums, squares, done = sums + gaps.sum(1), squares + (gaps**2).sum(1), done + gaps.shape[1]
                advance(gaps.shape[1])
        deviation = np.sqrt(np.maximum(squares - sums**2 / done, 0) / (done - 1))
        percentiles = np.percentile(np.hstack(kept), PERCENTILES, axis=1)
        columns = {
            "mean": kept[0][:, 0] + sums / done,
            "standard_error": deviation / math.sqrt(done),
            "standard_deviation": deviation,
            **{f"p{level}": row for level, row in zip(PERCENTILES, percentiles, strict=True)},
        }
        return {name: {key: float(row[at]) for key, row in columns.items()} for at, name in enumerate(block)}


def load_market(
    rates: Path | None,
    dt: str | None,
    column: str | None,
    day_first: bool | None,
    discount: Discount | None,
    simulate: int | None,
    seed: int,
) -> Market | None:
    """The market that the options describe, or None without --rates."""
    if rates is None:
        dependent = {"--dt": dt, "--column": column, "--discount": discount, "--simulate": simulate}
        if given := [flag for flag, value in dependent.items() if value is not None]:
            raise InputError(f"{given[0]} needs --rates FILE, a history of short rates")
        return None
    start = options.fitted_start(options.load_series(rates, dt, column, day_first))
    return Market(start, discount or Discount.BOND, simulate, seed)


@dataclass(frozen=True)
class Comparison:
    """The same results on each basis and, if it was asked for, their distribution over simulated paths."""

    market: Market
    bases: list[Basis]
    results: list[Mapping[str, Any]]
    simulated: dict[str, dict[str, float]] | None

    def as_json(self) -> dict[str, Any]:
        pairs = zip(self.bases, self.results, strict=True)
        simulation = {"paths": self.market.paths, "seed": self.market.seed, **(self.simulated or {})}
        return {
            "discount": self.bases[0].name,
            "model": self.market.start.as_json(),
            "bases": {basis.name: {"description": basis.description, **result} for basis, result in pairs},
            "simulation": simulation if self.simulated else None,
        }

    def sheets(self) -> dict[str, dict[str, list[Any]]]:
        """The comparison as tables: for a workbook, and for the terminal."""
        model = self.market.start.as_json()
        sheets = {
            "Rate model": {"item": list(model), "value": list(model.values())},
            "Bases": {
                "basis": [basis.name for basis in self.bases],
                **{_words(key): [result[key] for result in self.results] for key in self.results[0]},
                "discounted by": [basis.description for basis in self.bases],
            },
        }
        if self.simulated:
            statistics = [_words(key) for key in next(iter(self.simulated.values()))]
            columns = {_words(name): list(values.values()) for name, values in self.simulated.items()}
            sheets["Simulation"] = {"statistic": statistics, **columns}
        return sheets

    def print(self, spec: Callable[[str], str]) -> None:
        """`spec` gives the number format of each result, by its name."""
        sheets, formats = self.sheets(), {_words(key): spec(key) for key in self.results[0]}
        print(f"\n{self.market.start.describe()}\n")
        descriptions = sheets["Bases"].pop("discounted by")
        print_table(sheets["Bases"], formats)
        print()
        for basis, description in zip(self.bases, descriptions, strict=True):
            print(f"{basis.name}: {description}")
        if self.simulated:
            title = f"\nOver {self.market.paths:,} simulated paths of the short rate, seed {self.market.seed}"
            print_table(sheets["Simulation"], formats, title=title)


def _words(key: str) -> str:
    return key.replace("_", " ")
