"""`actuproof cir`: fit the Cox-Ingersoll-Ross model, simulate it and price bonds with it."""

import typer

from actuproof.commands.cir import bond, fit, simulate

__all__ = ["app"]

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="""Fit, simulate and price with the Cox-Ingersoll-Ross short rate.

    The model is dr = kappa (theta - r) dt + sigma sqrt(r) dW, with time in years.

    \b
    Example:
      actuproof cir fit examples/bi_rate.csv
    """,
)
app.command("fit")(fit.command)
app.command("simulate")(simulate.command)
app.command("bond")(bond.command)
