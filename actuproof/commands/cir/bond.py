"""`actuproof cir bond`."""

from pathlib import Path
from typing import Annotated

from actuproof.commands.cir import options
from actuproof.commands.shared import (
    JsonOption,
    OutputOption,
    PlotOption,
    parse_number,
    print_json,
    print_table,
    records,
)
from numeric.errors import InputError


def command(
    maturity: Annotated[
        list[str], options.text_option("--maturity", "YEARS", "Years to the payment. Repeat it for several.")
    ],
    r0: options.R0Option = None,
    kappa: options.KappaOption = None,
    theta: options.ThetaOption = None,
    sigma: options.SigmaOption = None,
    rates: options.RatesOption = None,
    dt: options.DtOption = None,
    column: options.ColumnOption = None,
    day_first: options.DayFirstOption = None,
    as_json: JsonOption = False,
    output: OutputOption = None,
    plot: PlotOption = None,
) -> None:
    """Price a zero-coupon bond that pays 1.

    \b
    Example:
      actuproof cir bond --r0 5% --maturity 5 --kappa 0.3 --theta 6% --sigma 0.1
    """
    import numpy as np

    from actuproof.files.output import write_table

    if dt is not None and rates is None:
        raise InputError("--dt is the spacing of the rates in a file, and needs --rates")
    series = options.load_series(rates, dt, column, day_first) if rates else None
    start = options.choose_start(series, r0=r0, kappa=kappa, theta=theta, sigma=sigma)
    years = np.array([parse_number(text, "--maturity") for text in maturity])
    if years.min() < 0:
        raise InputError(f"--maturity: {years.min():g} is negative")
    zero_rates = start.model.zero_rate(start.r0, years)
    table = {
        "maturity": years,
        "price": start.model.bond_price(start.r0, years),
        "continuous_yield": zero_rates,
        "effective_yield": np.expm1(zero_rates),
    }
    if output:
        write_table(output, table, sheet="Bonds")
    if plot:
        _draw(plot, start, float(years.max()) or 1.0)
    if as_json:
        print_json({**records(table)[0], **start.as_json(), "bonds": records(table)})
    else:
        print(start.describe(), end="\n\n")
        shown = {name.replace("_", " "): values for name, values in table.items()}
        print_table(shown, {"continuous yield": ".4%", "effective yield": ".4%"})


def _draw(path: Path, start: options.Start, longest: float) -> None:
    import numpy as np

    from actuproof.files.output import plotting

    years = np.linspace(0, longest, 200)
    with plotting(path, (9, 4)) as figure:
        prices, yields = figure.subplots(1, 2)
        prices.plot(years, start.model.bond_price(start.r0, years))
        prices.set(title="Zero-coupon bond price", xlabel="maturity (years)", ylabel="price of 1")
        yields.plot(years, 100 * start.model.zero_rate(start.r0, years))
        yields.set(title="Yield curve", xlabel="maturity (years)", ylabel="continuous yield (%)")
