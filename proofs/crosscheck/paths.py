"""The value of a statement about the CIR process on simulated paths. No finite model has an Itô integral."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any

import numpy as np
import sympy

from derive.notation import Expectation, ItoIntegral, Variance, unfold
from derive.topics.cir.symbols import kappa, r, r0, sigma, theta

__all__ = ["Paths"]

_BATCHES, _PATHS_A_BATCH = 24, 100
_OPERATIONS: dict[Any, Any] = {sympy.Add: np.add, sympy.Mul: np.multiply, sympy.Pow: np.power}
_FUNCTIONS: dict[Any, Any] = {sympy.exp: np.exp, sympy.log: np.log}


class Paths:
    """Euler paths on [0, 1]. Values have the axes (time, batch, path), and a mean is taken within a batch.

    `meanings` gives each symbol a number or an expression, and each function a `Lambda`.
    """

    def __init__(self, meanings: Mapping[Any, Any], seed: int, steps: int = 100) -> None:
        self.meanings, self.steps = meanings, steps
        shape = (steps, _BATCHES, _PATHS_A_BATCH)
        self.increments = np.random.default_rng(seed).standard_normal(shape) / steps**0.5
        speed, level, volatility = (meanings[symbol] for symbol in (kappa, theta, sigma))
        rates = [np.full(shape[1:], float(meanings[r0]))]
        for increment in self.increments:
            change = speed * (level - rates[-1]) / steps + volatility * np.sqrt(rates[-1]) * increment
            rates.append(np.maximum(rates[-1] + change, 0))
        self.rates = np.array(rates)

    def compare(self, statement: Any, bias: float = 0.02) -> Iterator[tuple[float, float, float]]:
        """For each equation, both sides and a tolerance: the Euler scheme's relative `bias`, and sampling."""
        for equation in sympy.And.make_args(statement):
            if not isinstance(equation, sympy.Eq):
                continue
            left, right = np.broadcast_arrays(*(self._value(unfold(side), {}) for side in equation.args))
            size, gaps = float(np.abs(right).mean()), left - right
            if equation.has(Expectation, Variance):
                error = gaps.std(ddof=1) / _BATCHES**0.5
                yield float(left.mean()), float(right.mean()), 5 * error + bias * size
            else:  # it holds on every path
                yield float(np.sqrt(np.mean(gaps**2))), 0.0, bias * size

    def _step(self, time: Any) -> np.ndarray:
        return np.rint(np.ravel(time) * self.steps).astype(int)

    def _value(self, expression: Any, bound: dict[Any, Any]) -> Any:
        kind = expression.func
        if expression.is_number:
            return float(expression)
        if expression.is_Symbol:
            if expression in bound:
                return bound[expression]
            return self._value(sympy.S.One * self.meanings[expression], bound)
        if kind in (sympy.Integral, ItoIntegral):
            body, variable, *ends = (
                expression.args if kind is ItoIntegral else (expression.function, *expression.limits[0])
            )
            steps = np.arange(*(self._step(self._value(end, bound))[0] for end in ends))
            values = self._value(body, bound | {variable: steps[:, None, None] / self.steps})
            widths = (
                self.increments[steps] if kind is ItoIntegral else np.full((steps.size, 1, 1), 1 / self.steps)
            )
            return np.sum(values * widths, axis=0, keepdims=True)
        if kind in self.meanings:
            return self._value(self.meanings[kind](*expression.args), bound)
        arguments = [self._value(argument, bound) for argument in expression.args]
        if kind == r:
            return self.rates[self._step(arguments[0])]
        if kind is Expectation:
            return np.mean(arguments[0], axis=-1, keepdims=True)
        return _FUNCTIONS[kind](*arguments) if kind in _FUNCTIONS else reduce(_OPERATIONS[kind], arguments)
