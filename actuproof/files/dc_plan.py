"""The plan file of `allocate`: a defined-contribution member and a market."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, fields
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np

from actuproof.files.mortality import load_mortality
from actuproof.files.plans import Plan, nearest, read_plan
from actuproof.files.returns import UNITS, History, read_returns
from numeric import allocation
from numeric.allocation.market import by_period
from numeric.allocation.plan import check_periods
from numeric.errors import InputError, blaming
from numeric.mortality import SelectTable

__all__ = ["Member", "naming", "read_members"]

_RISK_KEYS = ("salary_volatility", "salary_correlation")
_SALARY_MOMENT_KEYS = ("salary_second_moment", "salary_reference_moment", "salary_excess_moment")
_KEYS = (
    *("name", "periods", "periods_per_year", "wealth", "target", "salary", "salary_growth"),
    *("contribution_rate", "force_of_mortality", "mortality", "age", *_RISK_KEYS, *_SALARY_MOMENT_KEYS),
)
_MOMENT_KEYS = tuple(field.name for field in fields(allocation.Market))
_HISTORY_KEYS = ("returns", "returns_are", "reference", "salary_column")
_MARKET_KEYS = (*_MOMENT_KEYS, *_HISTORY_KEYS, "assets")
_RIVALS = {"mortality": ("force_of_mortality",), "force_of_mortality": ("mortality", "age")}


@dataclass(frozen=True)
class Member:
    """A plan as read. `assets` names the reference asset, then the others."""

    name: str
    place: str  # how an error names it
    plan: allocation.Plan
    assets: list[str]
    target: float | None
    history: History | None


def naming(place: str) -> AbstractContextManager[None]:
    """Put the plan's name before a refusal that does not start with its file's."""
    return blaming(place, unless=place.rpartition(" with ")[0] or place)


def read_members(path: Path, *, vary: Sequence[str] = (), returns: Path | None = None) -> list[Member]:
    """The plan, or one for each choice of values from `vary`'s `KEY=A,B,C`. `returns` replaces its market."""
    file = read_plan(path, (*_KEYS, "market"))
    market = {} if returns and "market" not in file else file.section("market", _MARKET_KEYS).values
    if returns is not None:
        market = {key: market[key] for key in _HISTORY_KEYS if key in market}
        market["returns"] = str(returns.expanduser().absolute())
    file = file.with_value("market", market)
    name, variations = file.text("name", path.stem), dict(map(_variation, vary))
    if not variations:
        return [_member(file, name, str(path))]
    if len(variations) < len(vary):
        raise InputError("--vary: a key is given twice; list all its values in one option")
    rivals = [rival for key in variations for rival in _RIVALS.get(key, ())]
    file = Plan(file.path, {kept: value for kept, value in file.values.items() if kept not in rivals})
    members = []
    for values in product(*variations.values()):
        varied, changes = file, list(zip(variations, values, strict=True))
        for key, value in changes:
            varied = varied.with_value(key, value)
        label = ", ".join(f"{key} = {value}" for key, value in changes)
        members.append(_member(varied, f"{name}, {label}", f"{path} with {label}"))
    return members


def _variation(text: str) -> tuple[str, list[str]]:
    typed, _, listed = text.partition("=")
    known = {key: key for key in _KEYS} | {key: f"market.{key}" for key in _MARKET_KEYS}
    word = typed.strip().casefold().replace("-", "_").removeprefix("market.")
    if word not in known:
        raise InputError(f"--vary: unknown key {typed!r}; the nearest known key is {nearest(word, known)!r}")
    # A law's parameters have commas of their own, and a number never starts another name.
    separator = ";" if ";" in listed else r",(?!\s*[-+.\d])" if known[word] == "mortality" else ","
    values = [value.strip() for value in re.split(separator, listed) if value.strip()]
    if not values:
        raise InputError(f"--vary: give values after the key, as in {word}=0.4,0.5,0.6")
    return known[word], values


def _member(file: Plan, name: str, place: str) -> Member:
    section = file.section("market")
    history = _history(section) if "returns" in section else None
    with naming(place):
        periods = file.integer("periods")
        check_periods(periods)
        market = _moments(section) if history is None else allocation.Market.from_returns(history.returns)
        growth, risk = _salary_growth(file, history)
        plan = allocation.Plan(
            periods=periods,
            wealth=file.number("wealth"),
            market=market,
            salary=file.number("salary") if "contribution_rate" in file else file.number("salary", 0.0),
            salary_growth=growth,
            contribution_rate=_contribution_rate(file),
            survival=_survival(file, periods),
            salary_risk=risk,
        )
    assets = _asset_names(section, plan.assets) if history is None else history.names
    return Member(name, place, plan, assets, file.number("target", None), history)


def _contribution_rate(file: Plan) -> Any:
    if file.number("salary", 0.0) == 0:
        return file.numbers("contribution_rate", 0.0, rates=True)
    return file.numbers("contribution_rate", rates=True)


def _moments(section: Plan) -> allocation.Market:
    _refuse_any(section, _HISTORY_KEYS, "it describes a file of returns, and market.returns names none")
    return allocation.Market(*(section.numbers(key) for key in _MOMENT_KEYS))


def _history(section: Plan) -> History:
    _refuse_any(section, (*_MOMENT_KEYS, "assets"), "give it or market.returns, not both")
    return read_returns(
        section.file("returns"),
        reference=section.text("reference", None),
        salary=section.text("salary_column", None),
        unit=section.text("returns_are", None, choices=UNITS),
    )


def _refuse_any(file: Plan, keys: tuple[str, ...], cause: str) -> None:
    for key in keys:
        if key in file:
            raise file.error(key, cause)


def _asset_names(section: Plan, others: int) -> list[str]:
    names = section.raw("assets", ["reference", *(f"asset {number}" for number in range(1, others + 1))])
    if not isinstance(names, list) or len(names) != others + 1:
        raise section.error("assets", f"mismatched lengths: list {others + 1} names, the reference first")
    return [str(name) for name in names]


def _salary_growth(
    file: Plan, history: History | None
) -> tuple[Any, allocation.SalaryRisk | allocation.SalaryMoments | None]:
    if history is not None and history.salary_growth is not None:
        keys = ("salary_growth", *_RISK_KEYS, *_SALARY_MOMENT_KEYS)
        _refuse_any(file, keys, "give it or market.salary_column, not both")
        moments = allocation.SalaryMoments.from_history(history.salary_growth, history.returns)
        return history.salary_growth.mean() - 1, moments
    growth = file.numbers("salary_growth", 0.0, rates=True)
    if any(key in file for key in _SALARY_MOMENT_KEYS):
        _refuse_any(file, _RISK_KEYS, "give it or the salary's moments, not both")
        return growth, allocation.SalaryMoments(*(file.numbers(key) for key in _SALARY_MOMENT_KEYS))
    if any(key in file for key in _RISK_KEYS):
        volatility = file.numbers("salary_volatility", rates=True)
        return growth, allocation.SalaryRisk(volatility, file.numbers("salary_correlation", None))
    return growth, None


def _survival(file: Plan, periods: int) -> Any:
    """The chance of being alive at k = 0..periods-1. Ages and forces of mortality are in years."""
    per_year = file.number("periods_per_year", 1.0)
    if per_year <= 0:
        raise file.error("periods_per_year", "it must be positive")
    if "mortality" in file:
        _refuse_any(file, ("force_of_mortality",), "give it or mortality, not both")
        age, mortality = file.number("age"), load_mortality(file.text("mortality"), folder=file.folder)
        if isinstance(mortality, SelectTable):
            mortality = mortality.selected_at(age)
        return mortality.survival(age, np.arange(periods) / per_year)
    _refuse_any(file, ("age",), 'an age has no effect without a law or table, such as mortality = "susm"')
    force = by_period("force_of_mortality", file.numbers("force_of_mortality", 0.0), periods)
    if np.any(force < 0):
        raise file.error("force_of_mortality", "it cannot be negative")
    return np.exp(-np.cumsum([0.0, *np.broadcast_to(force, periods)[:-1]]) / per_year)
