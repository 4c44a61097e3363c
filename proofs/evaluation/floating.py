"""The value of an expression in mpmath, to 30 digits: every sum term by term, every integral by quadrature.

It is plain rather than rigorous, and shares no arithmetic with the ball evaluator or with compiled code.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import mpmath
import sympy
from mpmath import mp, mpf
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from derive.notation import operators
from proofs.evaluation.evaluator import definition, mentioned
from proofs.evaluation.numbers import Undecided, Undefined

WORKING_DIGITS = 40
MOST_TERMS = 200_000
QUIET_TERMS = 25  # an infinite sum ends after this many negligible terms in a row

_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    sympy.exp: mpmath.exp,
    sympy.log: mpmath.log,
    sympy.Abs: abs,
    sympy.Max: max,
    sympy.Min: min,
    sympy.floor: mpmath.floor,
    sympy.ceiling: mpmath.ceil,
    sympy.sign: mpmath.sign,
    sympy.factorial: mpmath.factorial,
    sympy.binomial: mpmath.binomial,
    sympy.gamma: mpmath.gamma,
    **{getattr(sympy, name): getattr(mpmath, name) for name in ("sin", "cos", "erf", "sinh", "cosh", "tanh")},
    operators.UpperGamma: mpmath.gammainc,
    operators.Dot: mpmath.fdot,
    operators.Apply: lambda matrix, vector: matrix * vector,
    operators.Inverse: mpmath.inverse,
    operators.Transposed: lambda matrix: matrix.T,
}
_ORDER = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


def approximate(expression: Any, values: Mapping[Any, Any] | None = None) -> Any:
    """An mpmath number or matrix. A function is a Lambda, a list from index 0, a dict, or a callable."""
    with mp.workdps(WORKING_DIGITS):
        try:
            return _Floating(values or {}).value(expression, {})
        except ZeroDivisionError:
            raise Undefined("division by zero") from None


class _Floating:
    def __init__(self, values: Mapping[Any, Any]) -> None:
        self.values = values
        self.known: dict[Any, Any] = {}
        self.negligible = mpf(10) ** -33

    def given(self, value: Any) -> Any:
        if isinstance(value, sympy.Basic):
            return self.value(value, {})
        if hasattr(value, "tolist") and not isinstance(value, mpmath.matrix):
            value = value.tolist()
        if isinstance(value, list | tuple):
            return mpmath.matrix(
                [list(map(self.given, row)) if _is_list(row) else self.given(row) for row in value]
            )
        if isinstance(value, Fraction):
            return mpf(value.numerator) / value.denominator
        return (
            mpf(repr(value)) if isinstance(value, float) else mpf(value) if isinstance(value, int) else value
        )

    def value(self, node: Any, bound: dict[Any, Any]) -> Any:
        if node.is_Symbol and node in bound:
            return bound[node]
        if bound and not mentioned(node).isdisjoint(bound):
            return self._computed(node, bound)
        if (node, mp.prec) not in self.known:
            self.known[node, mp.prec] = self._computed(node, {})
        return self.known[node, mp.prec]

    def _computed(self, node: Any, bound: dict[Any, Any]) -> Any:
        if not bound and node in self.values:
            return self.given(self.values[node])
        if node.is_Add or node.is_Mul:
            result = self.value(node.args[0], bound)
            for part in node.args[1:]:
                result = result + self.value(part, bound) if node.is_Add else result * self.value(part, bound)
            return result
        if node.is_Pow:
            return _real(self.value(node.base, bound) ** self.value(node.exp, bound))
        if isinstance(node, AppliedUndef):
            return self._call(node.func, [self.value(part, bound) for part in node.args])
        if type(node) in _FUNCTIONS:
            return _real(_FUNCTIONS[type(node)](*(self.value(part, bound) for part in node.args)))
        if isinstance(node, operators.Notation):
            return self.value(definition(node), bound)
        if node.is_Rational:
            return mpf(node.p) / node.q
        if node.is_Float:
            return mpf(repr(float(node)) if node._prec <= 53 else str(node))
        if node.is_NumberSymbol or node in (sympy.oo, -sympy.oo):
            return node._to_mpmath(mp.prec)
        if isinstance(node, sympy.Tuple):
            return self.given(
                [list(row) if isinstance(row, sympy.Tuple) else self.value(row, bound) for row in node]
            )
        if isinstance(node, sympy.Sum | sympy.Product | sympy.Integral):
            return self._over(node, node.limits, bound)
        if isinstance(node, sympy.Piecewise):
            for value, condition in node.args:
                if self._holds(condition, bound):
                    return self.value(value, bound)
            raise Undefined("no case applies")
        if isinstance(node, operators.Slope):
            (applied,) = node.args
            return _slope(lambda at: self._call(applied.func, [at]), self.value(applied.args[0], bound))
        if isinstance(node, sympy.Derivative):
            *earlier, last = node.variables
            inner = sympy.Derivative(node.expr, *earlier) if earlier else node.expr
            return _slope(lambda at: self.value(inner, {**bound, last: at}), self.value(last, bound))
        if isinstance(node, sympy.Limit) and node.args[2] is sympy.oo:
            return self._limit(lambda at: self.value(node.args[0], {**bound, node.args[1]: at}))
        raise Undecided(
            f"{node} has no value" if node.is_Symbol else f"{type(node).__name__} has no value here"
        )

    def _call(self, function: Any, arguments: list[Any]) -> Any:
        key = (function, mp.prec, *(argument._mpf_ for argument in arguments))
        if key not in self.known:
            self.known[key] = self._applied(function, arguments)
        return self.known[key]

    def _applied(self, function: Any, arguments: list[Any]) -> Any:
        meaning = self.values.get(function)
        if isinstance(meaning, sympy.Lambda):
            return self.value(meaning.expr, dict(zip(meaning.variables, arguments, strict=True)))
        if callable(meaning):
            return self.given(meaning(*arguments))
        places = tuple(
            int(argument) if argument == int(argument) else float(argument) for argument in arguments
        )
        try:
            if isinstance(meaning, Mapping):
                return self.given(meaning[places if len(places) > 1 else places[0]])
            for place in places:
                meaning = meaning[place if place >= 0 else len(meaning)]  # type: ignore[index, arg-type]
        except (LookupError, TypeError):
            raise Undecided(f"{function} has no value at {', '.join(map(str, places))}") from None
        return self.given(meaning)

    def _holds(self, condition: Any, bound: dict[Any, Any]) -> bool:
        if isinstance(condition, Relational):
            gap = self.value(condition.lhs, bound) - self.value(condition.rhs, bound)
            return mpmath.sign(gap) in _ORDER[condition.rel_op]
        truths = (self._holds(part, bound) for part in condition.args)
        if isinstance(condition, sympy.And | sympy.Or):
            return all(truths) if isinstance(condition, sympy.And) else any(truths)
        return not next(truths) if isinstance(condition, sympy.Not) else bool(condition)

    def _over(self, node: Any, limits: tuple[Any, ...], bound: dict[Any, Any]) -> Any:
        if not limits:
            return self.value(node.function, bound)
        index, low, high = limits[-1][0], *(self.value(end, bound) for end in limits[-1][1:])

        def body(at: Any) -> Any:
            return self._over(node, limits[:-1], {**bound, index: at})

        if isinstance(node, sympy.Integral):
            return self._integral(body, low, high)
        if high == mpmath.inf and isinstance(node, sympy.Sum):
            return self._series(lambda step: body(low + step), QUIET_TERMS)
        first, last = (int(mpmath.nint(end)) for end in (low, high))
        if abs(low - first) + abs(high - last) > self.negligible or last < first - 1:
            raise Undefined("a sum or a product needs whole bounds, in order")
        terms = (body(mpf(step)) for step in range(first, last + 1))
        if isinstance(node, sympy.Product):
            return mpmath.fprod(terms)
        total = next(terms, mpf(0))
        for term in terms:
            total = total + term
        return total

    def _series(self, term: Callable[[int], Any], patience: int) -> Any:
        total, quiet = mpf(0), 0
        for step in range(MOST_TERMS):
            value = term(step)
            total += value
            quiet = quiet + 1 if abs(value) <= self.negligible * abs(total) else 0
            if quiet >= (patience if total else 8 * patience):
                return total
        raise Undecided("an infinite sum does not settle")

    def _integral(self, body: Callable[[Any], Any], low: Any, high: Any) -> Any:
        if high == mpmath.inf:
            total, width = mpf(0), 16
            for _ in range(60):
                part = self._panel(body, low, low + width, abs(total))
                total, low, width = total + part, low + width, width + width // 2
                if abs(part) + abs(body(low)) <= self.negligible * abs(total) and (total or width > 200):
                    return total
            raise Undecided("an infinite integral does not settle")
        if high < low:
            raise Undefined("a range runs backwards")
        return self._panel(body, low, high, 0)

    def _panel(self, body: Callable[[Any], Any], low: Any, high: Any, beside: Any, depth: int = 0) -> Any:
        """Gauss–Legendre, halved where it is not yet accurate. Corners usually lie at whole numbers."""
        value, error = mpmath.quad(body, [low, high], method="gauss-legendre", maxdegree=4, error=True)
        if error <= 100 * self.negligible * (abs(value) + beside):
            return value
        if depth > 12:
            raise Undecided("an integral does not settle")
        middle = (low + high) / 2
        middle = mpmath.nint(middle) if low < mpmath.nint(middle) < high else middle
        first = self._panel(body, low, middle, beside + abs(value), depth + 1)
        return first + self._panel(body, middle, high, beside + abs(value), depth + 1)

    def _limit(self, function: Callable[[Any], Any]) -> Any:
        earlier = function(mpf(64))
        for power in range(7, 150):
            value = function(mpf(2) ** power)
            if abs(value - earlier) <= self.negligible * (1 + abs(value)):
                return value
            earlier = value
        raise Undecided("a limit does not settle")


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def _real(value: Any) -> Any:
    if isinstance(value, mpmath.mpc):
        if value.imag:
            raise Undefined("a value is not real")
        return value.real
    return value


def _slope(function: Callable[[Any], Any], point: Any) -> Any:
    """From the right, by one tiny step at more than twice the precision."""
    step = mpf(2) ** -mp.prec
    with mp.workprec(2 * mp.prec + 20):
        return (function(point + step) - function(point)) / step
