"""Each compiled formula three ways: the generated function, the direct code, and mpmath at 30 digits."""

import importlib
import warnings
from collections.abc import Mapping
from random import Random
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy.core.function import UndefinedFunction

from derive.compiler.inputs import right_sides
from derive.derivation import Derivation, Formula
from proofs.crosscheck.registry import Case, hooks
from proofs.evaluation import approximate
from proofs.search.counterexample.plan import items_of

CASES = 3


def compare(derivation: Derivation, formula: Formula, seed: int = 0) -> tuple[int, list[str]]:
    """The number of points at which all three agree, and a line for each at which they do not."""
    name = f"{derivation.topic}.{formula.name}"
    makers = hooks("compares", name)
    if not makers:
        return 0, [f"{name} has no comparison with direct code"]
    generated = getattr(importlib.import_module(f"numeric.generated.{derivation.topic}"), formula.name)
    sides, random = right_sides(derivation.statement, formula.of), Random(f"{name} {seed}")
    problems = [
        _disagreement(make(random), generated, formula, sides) for make in makers for _ in range(CASES)
    ]
    return problems.count(None), [f"{name}: {problem}" for problem in problems if problem]


def _disagreement(case: Case, generated: Any, formula: Formula, sides: list[Any]) -> str | None:
    result = case.generated
    if result is None:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # a NaN fails the comparison below
            result = generated(
                **{name: _argument(meaning, case.values) for name, meaning in formula.inputs.items()}
            )
    precise = _flat([approximate(side, case.values) for side in sides])
    for source, values in (("generated", _flat(result)), ("direct", _flat(case.direct))):
        if values.shape != precise.shape:
            return f"the {source} code gives {values.size} numbers, and the formula {precise.size}"
        # Relative to the value, or to a thousandth of the largest (or of 1) for a value that cancels to zero.
        scale = np.maximum(np.abs(precise), 1e-3 * min(1.0, np.abs(precise).max()) or 1.0)
        if not np.all(np.abs(values - precise) <= case.tolerance * scale):
            return f"the {source} code gives {_listed(values)}, and mpmath {_listed(precise)}"
    return None


def _listed(values: np.ndarray) -> str:
    return ", ".join(f"{value:.12g}" for value in values)


def _floats(value: Any) -> Any:
    if isinstance(value, mpmath.matrix):
        array = np.array(value.tolist(), dtype=float)
        return array[:, 0] if value.cols == 1 else array
    return float(value)


def _flat(result: Any) -> np.ndarray:
    if isinstance(result, list | tuple):
        return np.concatenate([_flat(part) for part in result])
    return np.ravel(_floats(result) if isinstance(result, mpmath.matrix | mpmath.mpf) else result).astype(
        float
    )


def _argument(meaning: Any, values: Mapping[Any, Any]) -> Any:
    """What the generated function is passed: a number, an array, or a series as a function of its index."""
    if isinstance(given := values.get(meaning), list | tuple | np.ndarray):
        return np.asarray(given, dtype=float)
    if isinstance(meaning, UndefinedFunction):
        return _series(lambda *at: approximate(meaning(*map(sympy.Float, at)), values))
    if isinstance(meaning, sympy.Lambda):
        indices, term = list(meaning.variables), meaning.expr
    else:
        free = () if meaning in values else items_of(meaning)
        indices, term = [item for item in free if item.is_Symbol is True and item not in values], meaning
    if not indices:
        return _floats(approximate(term, values))
    return _series(lambda *at: approximate(term, {**values, **dict(zip(indices, at, strict=True))}))


def _series(term: Any) -> Any:
    def series(*indices: Any) -> np.ndarray:
        grid = np.broadcast_arrays(*indices)
        terms = np.array(
            [_floats(term(*map(float, at))) for at in zip(*(axis.ravel() for axis in grid), strict=True)]
        )
        return terms.reshape(grid[0].shape + terms.shape[1:])

    return series
