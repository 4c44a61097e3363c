"""`actuproof cir simulate`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from actuproof.commands.cir import options
from actuproof.commands.shared import (
    JsonOption,
    OutputOption,
    PlotOption,
    print_json,
    print_table,
    progress,
    records,
)

if TYPE_CHECKING:
    from numeric.cir import Simulation, Summary

_SHOWN_ROWS = 10


def command(
    r0: options.R0Option = None,
    kappa: options.KappaOption = None,
    theta: options.ThetaOption = None,
    sigma: options.SigmaOption = None,
    rates: options.RatesOption = None,
    years: Annotated[str, options.text_option("--years", "YEARS", "How far ahead to simulate.")] = "10",
    dt: Annotated[
        str | None,
        options.text_option("--dt", "YEARS", "The time step, also of --rates. Default: the dates', or 1/12."),
    ] = None,
    paths: Annotated[int, typer.Option(min=1, metavar="N", help="How many paths.")] = 10_000,
    scheme: Annotated[
        Literal["exact", "euler"],
        typer.Option(case_sensitive=False, help="Noncentral chi-squared steps, or Euler-Maruyama."),
    ] = "exact",
    seed: options.SeedOption = 0,
    column: options.ColumnOption = None,
    day_first: options.DayFirstOption = None,
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Simulate paths of the short rate.

    The paths are compared with the model's exact moments and bond price.

    \b
    Example:
      actuproof cir simulate --r0 5% --kappa 0.3 --theta 6% --sigma 0.1 --years 20 --plot fan.png
    """
    from actuproof.files.output import write_table
    from numeric import cir

    series = options.load_series(rates, dt, column, day_first) if rates else None
    start = options.choose_start(series, r0=r0, kappa=kappa, theta=theta, sigma=sigma)
    step = series.dt if series else options.positive("1/12" if dt is None else dt, "--dt")
    horizon = options.positive(years, "--years")
    simulation = cir.Simulation(start.model, start.r0, horizon, step, paths, scheme, seed)
    with progress("Simulating", 1) as advance:
        summary = simulation.summary(advance)
    table = {
        "time": summary.times,
        "mean": summary.mean,
        "standard_deviation": summary.deviation,
        **{f"p{level}": row for level, row in zip(cir.PERCENTILES, summary.percentiles, strict=True)},
        "discount_factor": summary.discount,
    }
    final = _against_theory(simulation, summary)
    if output:
        write_table(output, table, sheet="Simulation")
    if plot:
        _draw(plot, simulation, summary)
    if as_json:
        settings = {"years": horizon, "dt": summary.times[1], "paths": paths, "scheme": scheme, "seed": seed}
        print_json({**start.as_json(), **settings, "final": final, "rows": records(table)})
        return
    print(start.describe())
    print(
        f"{paths:,} {scheme} path{'s' * (paths > 1)}, dt = {options.show_dt(summary.times[1])}, seed {seed}\n"
    )
    last = summary.times.size - 1
    rows = sorted({round(last * part / _SHOWN_ROWS) for part in range(_SHOWN_ROWS + 1)})
    shown = {name.replace("_", " "): values[rows] for name, values in table.items()}
    print_table(shown, dict.fromkeys(shown, ".3%") | {"time": ".4g", "discount factor": ".6f"})
    checks = {
        f"after {horizon:g} years": [name.replace("_", " ") for name in final],
        "simulated": [item["simulated"] for item in final.values()],
        "standard error": [item["standard_error"] for item in final.values()],
        "exact": [item["exact"] for item in final.values()],
    }
    print()
    print_table(checks, {"simulated": ".6f", "standard error": ".6f", "exact": ".6f"})


def _against_theory(simulation: "Simulation", summary: "Summary") -> dict[str, dict[str, Any]]:
    model, r0, years = simulation.model, simulation.r0, simulation.years

    def row(simulated: float, deviation: float | None, exact: float) -> dict[str, Any]:
        error = deviation / simulation.paths**0.5 if deviation is not None and simulation.paths > 1 else None
        return {"simulated": simulated, "standard_error": error, "exact": exact}

    return {
        "mean": row(summary.mean[-1], summary.deviation[-1], model.mean(r0, years)),
        "standard_deviation": row(summary.deviation[-1], None, model.variance(r0, years) ** 0.5),
        "bond_price": row(summary.discount[-1], summary.discount_deviation[-1], model.bond_price(r0, years)),
    }


def _draw(path: Path, simulation: "Simulation", summary: "Summary") -> None:
    from actuproof.files.output import plotting

    low, lower, median, upper, high = 100 * summary.percentiles
    with plotting(path) as figure:
        axes = figure.subplots()
        axes.fill_between(summary.times, low, high, color="C0", alpha=0.18, lw=0, label="5% to 95%")
        axes.fill_between(summary.times, lower, upper, color="C0", alpha=0.35, lw=0, label="25% to 75%")
        samples = replace(simulation, paths=min(3, simulation.paths)).rates()
        axes.plot(summary.times, 100 * samples.T, color="0.35", lw=0.6)[0].set_label("sample paths")
        axes.plot(summary.times, median, color="C0", lw=2, label="median")
        axes.plot(summary.times, 100 * summary.mean, color="C1", ls="--", label="mean")
        title = f"CIR short rate: {simulation.paths:,} paths, {simulation.scheme} scheme"
        axes.set(title=title, xlabel="years from now", ylabel="short rate (%)", xlim=(0, simulation.years))
        figure.legend(loc="outside lower center", ncols=5)
