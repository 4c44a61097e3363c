"""`actuproof cir fit`."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from actuproof.commands.cir import options
from actuproof.commands.shared import (
    JsonOption,
    OutputOption,
    PlotOption,
    parse_number,
    print_json,
    print_table,
)
from numeric.errors import InputError

if TYPE_CHECKING:
    from actuproof.files.rates import RateSeries
    from numeric.cir import Model

_METHODS = ("clse", "ols", "ekf", "mle")
_PARAMETERS = ("kappa", "theta", "sigma")
_SIGMA_NOTE = "The filter cannot learn sigma: its sigma is the CLSE value that it started from."
_DRIFT_NOTE = (
    "Its Q lets kappa and theta drift, so these are their latest values; --constant holds them fixed."
)


@dataclass(frozen=True)
class _Fit:
    model: "Model"
    details: dict[str, Any] = field(default_factory=dict)

    def as_json(self) -> dict[str, Any]:
        return {**asdict(self.model), "feller": self.model.feller, **self.details}


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Short rates, with or without dates.")],
    method: Annotated[
        Literal["all", "clse", "ols", "ekf", "mle"], typer.Option(case_sensitive=False, help="The estimator.")
    ] = "all",
    dt: options.DtOption = None,
    column: options.ColumnOption = None,
    day_first: options.DayFirstOption = None,
    p0: Annotated[
        str | None,
        options.text_option("--p0", "A,B,C,D", "ekf: initial variances of kappa, theta, sigma, r."),
    ] = None,
    q: Annotated[
        str | None, options.text_option("--q", "A,B,C,D", "ekf: their process noise a step.")
    ] = None,
    r: Annotated[str | None, options.text_option("--r", "NUMBER", "ekf: a measurement's variance.")] = None,
    constant: Annotated[
        bool, typer.Option("--constant", help="ekf: set Q and R for constant parameters and exact rates.")
    ] = False,
    measurement: Annotated[
        Literal["rate", "mean"],
        typer.Option(help="ekf: observe the rate, or its conditional mean as Harmerita (2018) does."),
    ] = "rate",
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Estimate kappa, theta and sigma from a history of rates.

    clse is conditional least squares, ols least squares on the Euler scheme, ekf the extended Kalman filter
    and mle exact maximum likelihood. -o writes the estimates or, with --method ekf, the filtered path.

    \b
    Example:
      actuproof cir fit examples/bi_rate.csv --plot fit.png
    """

    settings = _filter_settings(p0, q, r) | ({} if measurement == "rate" else {"measurement": measurement})
    if (settings or constant) and method not in ("all", "ekf"):
        raise InputError(
            f"--p0, --q, --r, --constant and --measurement set the filter, not --method {method}"
        )
    series = options.load_series(file, dt, column, day_first)
    fits, refusals = {}, {}
    for name in _METHODS if method == "all" else (method,):
        try:
            fits[name] = _filter(series, settings, constant) if name == "ekf" else _estimate(series, name)
        except InputError as error:
            refusals[name] = str(error)
    if not fits:
        raise InputError(f"{file}: {next(iter(refusals.values()))}")
    if output:
        _write(output, series, fits, path_first=method == "ekf")
    if plot:
        _draw(plot, series, fits)
    if as_json:
        first = next(iter(fits))
        about = {"method": first, "dt": series.dt, "observations": series.rates.size, "r0": series.rates[-1]}
        every = {"fits": {name: fit.as_json() for name, fit in fits.items()}} if method == "all" else {}
        print_json({**about, **fits[first].as_json(), **every, "refused": refusals})
    else:
        _print(series, fits, refusals)


def _filter_settings(p0: str | None, q: str | None, r: str | None) -> dict[str, Any]:
    settings: dict[str, Any] = {} if r is None else {"r": options.positive(r, "--r")}
    for name, text in (("p0", p0), ("q", q)):
        if text is not None:
            settings[name] = [
                parse_number(part, f"--{name}") for part in text.split(";" if ";" in text else ",")
            ]
            if len(settings[name]) != 4 or min(settings[name]) < 0:
                raise InputError(
                    f"--{name}: give four variances, none negative: of kappa, theta, sigma and r"
                )
    return settings


def _estimate(series: "RateSeries", method: str) -> _Fit:
    from numeric import cir

    if method != "mle":
        return _Fit((cir.clse if method == "clse" else cir.ols)(series.rates, series.dt))
    best = cir.mle(series.rates, series.dt)
    errors = dict(zip(_PARAMETERS, best.standard_errors, strict=True))
    return _Fit(best.model, {"standard_errors": errors, "log_likelihood": best.log_likelihood})


def _filter(series: "RateSeries", settings: dict[str, Any], constant: bool) -> _Fit:
    from numeric import cir, kalman

    start = cir.clse(series.rates, series.dt)
    q, r = (
        kalman.constant_noise(start, series.dt)
        if constant
        else (kalman.PROCESS_NOISE, kalman.MEASUREMENT_NOISE)
    )
    settings = {"p0": kalman.INITIAL_VARIANCES, "q": q, "r": r, "measurement": "rate", **settings}
    result = kalman.ekf(series.rates, series.dt, start, **settings)
    details = {
        "rmse": result.rmse,
        "forecast_rmse": result.forecast_rmse,
        "note": f"{_SIGMA_NOTE}\n{_DRIFT_NOTE}" if any(settings["q"][:2]) else _SIGMA_NOTE,
        "settings": settings,
        "filtered": result.rates,
        "filtered_kappa": result.states[:, 0],
        "filtered_theta": result.states[:, 1],
    }
    return _Fit(result.model, details)


def _estimates(fits: dict[str, _Fit]) -> dict[str, list[Any]]:
    return {
        "method": list(fits),
        **{name: [getattr(fit.model, name) for fit in fits.values()] for name in _PARAMETERS},
        "Feller's condition": ["holds" if fit.model.feller else "fails" for fit in fits.values()],
    }


def _print(series: "RateSeries", fits: dict[str, _Fit], refusals: dict[str, str]) -> None:
    print(options.describe_series(series), end="\n\n")
    table = _estimates(fits)
    if "mle" in fits:
        errors = fits["mle"].details["standard_errors"]
        for column, cell in zip(table.values(), ["  standard error", *errors.values(), ""], strict=True):
            column.append(cell)
    print_table(table, dict.fromkeys(_PARAMETERS, ".8f"))
    print("\nFeller's condition is 2 kappa theta >= sigma^2; where it fails, the rate can touch zero.")
    if "ekf" in fits:
        details = fits["ekf"].details
        print(f"ekf: RMSE {details['rmse']:.3g} filtered, {details['forecast_rmse']:.3g} one step ahead.")
        print(details["note"])
    if "mle" in fits:
        print(f"mle: log-likelihood {fits['mle'].details['log_likelihood']:.4f}.")
        if fits["mle"].model.kappa < 2 * errors["kappa"]:
            print("kappa is within two standard errors of 0, so the evidence for mean reversion is weak.")
    for name, cause in refusals.items():
        print(f"{name}: no estimate: {cause}.")


def _write(path: Path, series: "RateSeries", fits: dict[str, _Fit], *, path_first: bool) -> None:
    from actuproof.files.output import write_table

    estimates = _estimates(fits) | {"dt": [series.dt] * len(fits)}
    if "mle" in fits:
        for name, error in fits["mle"].details["standard_errors"].items():
            estimates[f"{name} standard error"] = [error if method == "mle" else None for method in fits]
    sheets: dict[str, dict[str, Any]] = {"Estimates": estimates}
    if "ekf" in fits:
        dates = {} if series.dates is None else {"date": series.dates}
        filtered = {
            name: values for name, values in fits["ekf"].details.items() if name.startswith("filtered")
        }
        sheets["Filtered path"] = {**dates, "rate": series.rates, **filtered}
    first = "Filtered path" if path_first else "Estimates"
    write_table(path, sheets.pop(first), sheet=first, more_sheets=sheets)


def _draw(path: Path, series: "RateSeries", fits: dict[str, _Fit]) -> None:
    import numpy as np

    from actuproof.files.output import plotting

    past = series.dt * np.arange(series.rates.size) if series.dates is None else series.dates
    r0 = series.rates[-1]
    ahead = np.linspace(0, min(series.dt * series.rates.size, 3 / next(iter(fits.values())).model.kappa), 100)
    with plotting(path, (10, 4.5)) as figure:
        history, forecast = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
        history.plot(past, 100 * series.rates, ".-", color="0.2", lw=0.8, ms=4, label="observed")
        for name, fit in fits.items():
            style = {"color": f"C{_METHODS.index(name)}", "ls": ("-", "--", "-", ":")[_METHODS.index(name)]}
            mean, spread = 100 * fit.model.mean(r0, ahead), 100 * np.sqrt(fit.model.variance(r0, ahead))
            forecast.plot(ahead, mean, label=name, **style)
            forecast.plot(ahead, np.maximum(mean - 2 * spread, 0), ahead, mean + 2 * spread, lw=0.8, **style)
            if name == "ekf":
                history.plot(past, 100 * fit.details["filtered"], label="filtered (ekf)", **style)
        history.set(title="History", ylabel="short rate (%)", xlabel="years" if series.dates is None else "")
        forecast.set(title="Forecast: mean ± 2 standard deviations", xlabel="years after the latest rate")
        figure.legend(loc="outside lower center", ncols=6)
