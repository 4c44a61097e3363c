"""How a command is told which model to use: by its parameters, or by a file of rates to fit."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from actuproof.commands.shared import parse_number, parse_rate
from numeric.errors import InputError, blaming

if TYPE_CHECKING:
    from actuproof.files.rates import RateSeries
    from numeric.cir import Model


def text_option(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help)


RatesOption = Annotated[
    Path | None, text_option("--rates", "FILE", "Fit the CIR model, by CLSE, to this history of short rates.")
]
DtOption = Annotated[
    str | None,
    text_option("--dt", "YEARS", "Years between rates, such as 1/12. Default: the dates' spacing."),
]
ColumnOption = Annotated[
    str | None, text_option("--column", "NAME", "The rates' column, if there are several.")
]
DayFirstOption = Annotated[
    bool | None, typer.Option("--day-first/--month-first", help="How to read a date such as 01/02/2024.")
]
SeedOption = Annotated[int, typer.Option("--seed", min=0, metavar="N", help="Seed of the random numbers.")]
R0Option = Annotated[
    str | None, text_option("--r0", "RATE", "The short rate now. Default: the file's latest.")
]
KappaOption = Annotated[str | None, text_option("--kappa", "NUMBER", "Speed of mean reversion, a year.")]
ThetaOption = Annotated[str | None, text_option("--theta", "RATE", "The long-run short rate.")]
SigmaOption = Annotated[str | None, text_option("--sigma", "NUMBER", "Volatility.")]


def positive(text: str, flag: str) -> float:
    value = parse_number(text, flag)
    if value <= 0:
        raise InputError(f"{flag}: {text} is not positive")
    return value


def load_series(
    path: Path, dt: str | None, column: str | None = None, day_first: bool | None = None
) -> "RateSeries":
    from actuproof.files.rates import read_rates

    return read_rates(path, None if dt is None else positive(dt, "--dt"), column=column, day_first=day_first)


def show_dt(dt: float) -> str:
    periods = round(1 / dt)
    if periods > 1 and abs(periods * dt - 1) < 1e-12:
        return f"1/{periods} year"
    return f"{dt:.6g} year{'' if dt == 1 else 's'}"


def describe_series(series: "RateSeries") -> str:
    span = "" if series.dates is None else f" from {series.dates[0]} to {series.dates[-1]}"
    origin = "from the dates" if series.dt_from_dates else "as given"
    return f"{series.name}: {series.rates.size} short rates{span}; dt = {show_dt(series.dt)}, {origin}"


def describe_feller(model: "Model") -> str:
    if model.feller:
        return "Feller's condition, 2 kappa theta >= sigma^2, holds."
    return "Feller's condition, 2 kappa theta >= sigma^2, fails: the rate can touch zero."


@dataclass(frozen=True)
class Start:
    """A model, the short rate that it starts from, and the series that it was fitted to, if any."""

    model: "Model"
    r0: float
    series: "RateSeries | None" = None

    def as_json(self) -> dict[str, Any]:
        fitted = {} if self.series is None else {"dt": self.series.dt}
        return {"r0": self.r0, **asdict(self.model), "feller": self.model.feller, **fitted}

    def describe(self) -> str:
        model = self.model
        lines = [] if self.series is None else [describe_series(self.series)]
        lines.append(
            f"CIR model: kappa {model.kappa:.6g}, theta {model.theta:.4%}, sigma {model.sigma:.6g},"
            f" from the short rate {self.r0:.4%}"
        )
        return "\n".join([*lines, describe_feller(model)])


def fitted_start(series: "RateSeries") -> Start:
    """The CLSE fit, from the latest rate."""
    from numeric import cir

    with blaming(series.name):
        return Start(cir.clse(series.rates, series.dt), float(series.rates[-1]), series)


def choose_start(series: "RateSeries | None", **typed: str | None) -> Start:
    """The typed r0, kappa, theta and sigma; a fit to the series supplies those that are missing."""
    from numeric import cir

    values = {} if series is None else fitted_start(series).as_json()
    for name, text in typed.items():
        if text is not None:
            values[name] = (parse_rate if name in ("r0", "theta") else parse_number)(text, f"--{name}")
            if values[name] < 0:
                raise InputError(f"--{name}: {text} is negative, which the CIR model does not allow")
    if missing := [f"--{name}" for name in typed if name not in values]:
        raise InputError(f"give {', '.join(missing)}, or --rates FILE to fit the model")
    return Start(cir.Model(values["kappa"], values["theta"], values["sigma"]), values["r0"], series)
