"""A formula in actuarial notation as a function of arrays."""

import math
import sys
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from actuproof.calculator.evaluation import Scope
from actuproof.calculator.statement import Statement, name_key, statement_of
from actuproof.calculator.symbols import is_always_finite, is_standard
from actuproof.files.numbers import parse_number
from derive.notation.latex_out import latex, plain
from numeric import interest
from numeric.batches import Batch, Grid, numbers, require, tabulate
from numeric.errors import InputError
from numeric.mortality import Mortality, SelectTable

__all__ = ["CompiledFormula"]

_RATE_FROM: dict[str, Any] = {"v": lambda v: 1 / v - 1, "d": lambda d: d / (1 - d), "delta": np.expm1}
_BLOCK = 1 << 18  # long enough to repay the lookup tables that each symbol builds


@dataclass(frozen=True, repr=False)
class CompiledFormula:
    """Call it with a number or an array for each of `parameters`. It is only text and data, and pickles."""

    source: str
    mortality: Mortality | SelectTable | None = None
    definitions: Sequence[str] = ()
    defaults: Mapping[str, Any] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.source, str):
            raise InputError(f"a formula is LaTeX text, not {type(self.source).__name__}")
        if self._statement.ages and self.mortality is None:
            raise InputError(f"{self.read_as} depends on mortality; give one, such as susm")

    @property
    def _statement(self) -> Statement:
        return statement_of(self.source, tuple(self.definitions))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names that it needs, in the order of positional arguments: x, n, t and m first, and i last."""
        return (*self._statement.functions, *self._statement.letters)

    @property
    def read_as(self) -> str:
        return plain(self._statement.expression)

    def __repr__(self) -> str:
        basis = f" on {self.mortality.name}" if self.mortality else ""
        return f"<CompiledFormula ({', '.join(self.parameters)}) -> {self.read_as}{basis}>"

    def _repr_latex_(self) -> str:
        return f"${latex(self._statement.expression)}$"

    def __call__(self, *positional: Any, **named: Any) -> Any:
        """A float for numbers, an array for arrays, and a pandas Series for Series."""
        given = self.bind(*positional, **named)
        statement = self._statement
        functions = {f: _sequence(given[name], name) for name, fs in statement.functions.items() for f in fs}
        index = _shared_index([given[name] for name in statement.letters])
        columns = {name: _column(given[name], name) for name in statement.letters}
        with np.errstate(all="ignore"):
            result = self._compute(columns, functions)
        if index is not None and np.shape(result) == (len(index),):
            return sys.modules["pandas"].Series(result, index=index, copy=False)
        return result

    def bind(self, *positional: Any, **named: Any) -> dict[str, Any]:
        """The value that each parameter takes in such a call."""
        names = self.parameters
        if len(positional) > len(names):
            raise InputError(f"{self.read_as} takes only {', '.join(names) or 'no values'}")
        spelled = {name_key(name): name for name in names}
        explicit = _keyed([*zip(names, positional, strict=False), *named.items()], spelled)
        given = {**self._from_mortality(), **_keyed(list(self.defaults.items()), spelled), **explicit}
        if missing := [name for key, name in spelled.items() if key not in given]:
            raise InputError(f"{self.read_as} needs a value for {', '.join(missing)}")
        if unused := sorted(explicit.keys() - spelled.keys() - {"i"}):
            warnings.warn(f"{self.read_as} does not depend on {', '.join(unused)}", stacklevel=3)
        return {name: given[key] for key, name in spelled.items()}

    def _from_mortality(self) -> dict[str, float]:
        """A law's own parameters, and a table's limiting age."""
        found = {name: getattr(self.mortality, name, math.inf) for name in ("A", "B", "c", "mu", "omega")}
        return {name: value for name, value in found.items() if math.isfinite(value)}

    def _compute(self, columns: dict[str, Any], functions: dict[Any, Any]) -> Any:
        statement = self._statement
        expression = statement.expression

        def block(*arrays: Any) -> Any:
            pairs = zip(statement.letters.values(), arrays, strict=True)
            values = {symbol: array for symbols, array in pairs for symbol in symbols}
            if isinstance(self.mortality, SelectTable):
                return self._on_select_table(Scope(values, None, functions), self.mortality)
            return Scope(values, self.mortality, functions)(expression)

        def checked(*arrays: Any) -> Any:
            result = block(*(np.asarray(array, dtype=np.float64) for array in arrays))
            if not np.isfinite(result).all():
                raise self._undefined(result, dict(zip(columns, arrays, strict=True)))
            return result

        if _is_one_symbol(expression) and not isinstance(self.mortality, SelectTable):
            result = block(*columns.values())  # `numeric` checks its inputs, and does its own batching
            if is_always_finite(expression) or np.isfinite(np.sum(result)):
                return result if np.ndim(result) else float(result)
        batch = Batch(list(columns.values()))
        if batch.size <= _BLOCK or Grid.over(batch, len(columns)):
            return tabulate(checked, *columns.values())
        result = np.empty(batch.size)
        for span in batch.spans(_BLOCK):
            result[span] = checked(*batch.block(span))
        return result.reshape(batch.shape)

    def _on_select_table(self, scope: Scope, table: SelectTable) -> Any:
        """Every symbol follows one life, selected at x, or else at the youngest age in the formula."""
        statement = self._statement
        ages = statement.letters.get("x") or [
            a for a in statement.ages if a.free_symbols <= scope.values.keys()
        ]
        if not statement.ages:
            return scope(statement.expression)
        if not ages:
            raise InputError(f"{table.name} is a select table, so the formula needs an age at selection, x")
        selected = np.floor(np.min([scope.flat(scope(age)) for age in ages], axis=0)).reshape(scope.shape)
        result = np.zeros(scope.shape)
        for age in np.unique(selected):
            followed = table.selected_at(age)
            result += Scope(scope.values, followed, scope.functions).where(
                selected == age, statement.expression
            )
        return result

    def _undefined(self, result: Any, columns: dict[str, Any]) -> InputError:
        bad, *spread = np.broadcast_arrays(~np.isfinite(result), *columns.values())
        at = ", ".join(f"{name} = {array[bad][0]:g}" for name, array in zip(columns, spread, strict=True))
        return InputError(
            f"{self.read_as[:120]} has no finite value{f' at {at}' * bool(at)}: "
            "it divides by zero, takes a root or logarithm of a negative number, or overflows"
        )


def _is_one_symbol(expression: Any) -> bool:
    def is_plain(node: Any) -> bool:
        return all(
            argument.is_Atom or (is_standard(argument) and is_plain(argument)) for argument in node.args
        )

    return is_standard(expression) and is_plain(expression)


def _keyed(pairs: list[tuple[str, Any]], wanted: Mapping[str, str]) -> dict[str, Any]:
    """The values by key. The rate may be given as v, d or delta, unless the formula has such a letter."""
    values: dict[str, Any] = {}
    for name, value in pairs:
        key = name_key(name)
        if key in _RATE_FROM and key not in wanted:
            with np.errstate(all="ignore"):
                key, value = "i", _RATE_FROM[key](_column(value, name).astype(np.float64))
        if key in values:
            raise InputError("give only one of i, v, d and delta" if key == "i" else f"{name} is given twice")
        values[key] = value
    return values


def _column(value: Any, name: str) -> Any:
    if value is None:
        raise InputError(f"{name} is None, not a number")
    column = numbers(parse_number(value, name) if isinstance(value, str) else value, name)
    if column.dtype.kind == "f" and column.size and np.isnan(column.min()):
        position = np.arange(column.size).reshape(column.shape)
        require(
            ~np.isnan(column), position, f"{name} is missing (NaN)" + " at position {}" * bool(column.ndim)
        )
    if name == "i":
        interest.check_rates(column)
    return column


def _sequence(value: Any, name: str) -> Any:
    if callable(value):
        return value
    values = _column(value, name)
    if values.ndim > 1 or not values.size:
        raise InputError(f"{name} must be a function, one number, or a list of its values from index 0")
    return values


def _shared_index(values: list[Any]) -> Any:
    """The index of the pandas columns among the values, which are paired by position."""
    pandas = sys.modules.get("pandas")
    indexes = [value.index for value in values if pandas and isinstance(value, pandas.Series)]
    if any(not index.equals(indexes[0]) for index in indexes[1:]):
        raise InputError("the pandas columns have different indexes; align them, or pass their .to_numpy()")
    return indexes[0] if indexes else None
