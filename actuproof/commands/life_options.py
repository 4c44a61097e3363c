"""Options that `premium` and `life-table` share."""

import math
from enum import StrEnum
from typing import Annotated

import typer

from actuproof.commands.shared import MORTALITY_HELP
from numeric.errors import InputError

_FREQUENCIES = {
    "yearly": 1,
    "annual": 1,
    "half-yearly": 2,
    "quarterly": 4,
    "monthly": 12,
    "continuous": math.inf,
    "inf": math.inf,
}


class FractionalAges(StrEnum):
    UDD = "udd"
    CONSTANT_FORCE = "constant-force"


MortalityOption = Annotated[str, typer.Option("--mortality", metavar="M", help=MORTALITY_HELP)]
FractionalOption = Annotated[
    FractionalAges,
    typer.Option(
        "--fractional",
        case_sensitive=False,
        help="How a table's deaths fall within a year of age: uniformly, or at a constant force.",
    ),
]


def parse_frequency(text: str, option: str) -> float:
    """Periods in a year; infinite when continuous."""
    word = text.strip().lower()
    if word.isdecimal() and len(word) < 7 and int(word) > 0:
        return int(word)
    if word not in _FREQUENCIES:
        raise InputError(
            f"{option}: {text!r} is not a number of periods a year, "
            "yearly, half-yearly, quarterly, monthly or continuous"
        )
    return _FREQUENCIES[word]


def frequency_name(m: float) -> str:
    if m == math.inf:
        return "continuously"
    return next((name for name, count in _FREQUENCIES.items() if count == m), f"{m:g} times a year")
