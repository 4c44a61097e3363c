"""The value of an expression over arrays. It walks the tree: no text is ever run as code."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from itertools import combinations
from typing import Any

import numpy as np
import sympy
from sympy.core.function import AppliedUndef

from actuproof.calculator.symbols import is_standard, standard_value
from derive.notation import symbols as s
from derive.notation.latex_out import plain
from derive.notation.operators import Notation, Slope, unfold
from numeric import calculus, primitives
from numeric.batches import require
from numeric.errors import InputError
from numeric.mortality import Mortality

__all__ = ["Scope"]

_MOST_TERMS = 10_000_000
_ELEMENTWISE: dict[Any, Callable[..., Any]] = {
    sympy.exp: np.exp,
    sympy.log: np.log,
    sympy.Abs: np.abs,
    sympy.sign: np.sign,
    sympy.floor: np.floor,
    sympy.ceiling: np.ceil,
    sympy.sin: np.sin,
    sympy.cos: np.cos,
    sympy.tan: np.tan,
    sympy.factorial: primitives.factorial,
    sympy.binomial: primitives.binomial,
    sympy.gamma: lambda z: primitives.factorial(z - 1),
    sympy.Pow: np.float_power,
    sympy.Eq: np.equal,
    sympy.Ne: np.not_equal,
    sympy.Lt: np.less,
    sympy.Le: np.less_equal,
    sympy.Gt: np.greater,
    sympy.Ge: np.greater_equal,
    sympy.Not: np.logical_not,
}
_FOLDED: dict[Any, Callable[..., Any]] = {
    sympy.Add: np.add,
    sympy.Min: np.minimum,
    sympy.Max: np.maximum,
    sympy.And: np.logical_and,
    sympy.Or: np.logical_or,
}
_WEIGHTS = (s.Survival, s.PureEndowment, s.Death, s.Deaths, s.Density, s.Commutation)
_NOT_ELEMENTARY = (AppliedUndef, sympy.Sum, sympy.Product, sympy.Integral, sympy.Piecewise, sympy.Abs)
_NOT_ELEMENTARY += (sympy.Min, sympy.Max, sympy.floor, sympy.ceiling)  # type: ignore[assignment]


@dataclass(frozen=True)
class Scope:
    """What each symbol stands for. The arrays broadcast together."""

    values: Mapping[Any, Any]
    mortality: Mortality | None
    functions: Mapping[Any, Any]  # the user's own functions and sequences

    def __call__(self, node: Any) -> Any:
        if node in self.values:
            return self.values[node]
        if node is sympy.true or node is sympy.false:
            return np.bool_(bool(node))
        if node.is_Atom and node.is_number:
            return np.float64(float(node) if node.is_extended_real else np.nan)
        if is_standard(node):
            return standard_value(node, self, self.mortality)
        if isinstance(node, Notation):
            return self(_definition(node))
        if node.func in _ELEMENTWISE:
            return _ELEMENTWISE[node.func](*map(self, node.args))
        if node.func in _FOLDED:
            return reduce(_FOLDED[node.func], map(self, node.args))
        if node.func in self.functions:
            return self._own_function(node)
        if node.func in _COMPOUND:
            return _COMPOUND[node.func](self, node)
        raise InputError(f"{plain(node)} cannot be computed")

    def binding(self, symbol: Any, value: Any) -> "Scope":
        return replace(self, values={**self.values, symbol: value})

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*map(np.shape, self.values.values()))

    def flat(self, value: Any) -> Any:
        return np.broadcast_to(np.asarray(value, dtype=np.float64), self.shape).ravel()

    def where(self, mask: Any, node: Any) -> Any:
        """The node's value where the mask holds, and 0 elsewhere, where it is never computed."""
        if np.all(mask):
            return self(node)
        result = np.zeros(self.shape)
        chosen = np.broadcast_to(mask, result.shape)
        if chosen.any():
            part = {
                k: np.broadcast_to(v, result.shape)[chosen] if np.ndim(v) else v
                for k, v in self.values.items()
            }
            result[chosen] = replace(self, values=part)(node)
        return result

    def family(self, node: Any, variable: Any) -> Callable[[Any, Any], Any]:
        """The node as a function of a variable, for the cases that `flat` numbers."""
        columns = {k: self.flat(v) if np.ndim(v) else v for k, v in self.values.items()}

        def at(rows: Any, points: Any) -> Any:
            chosen = {k: v[rows] if np.ndim(v) else v for k, v in columns.items()}
            return replace(self, values={**chosen, variable: points})(node)

        return at

    def _own_function(self, node: Any) -> Any:
        arguments = [self(argument) for argument in node.args]
        given = self.functions[node.func]
        result = np.asarray(primitives.at(given, 0, *arguments), dtype=np.float64)
        require(~np.isnan(result), arguments[0], f"{_braceless(node.name)} has no value at {{:g}}")
        return result


def _braceless(text: str) -> str:
    return text.replace("{", "(").replace("}", ")")


@lru_cache(maxsize=256)
def _definition(node: Notation) -> Any:
    return node.definition()


def _product(scope: Scope, node: Any) -> Any:
    """Where nobody is left alive, the other factors are not needed: they may lie past the table's end."""
    weights = [factor for factor in node.args if isinstance(factor, _WEIGHTS) or factor.func == s.l]
    weights.sort(key=lambda factor: np.max(scope(getattr(factor, "age", factor.args[0])), initial=0))
    result: Any = np.float64(1)
    for factor in weights:  # youngest first
        result = result * scope.where(result != 0, factor)
    alive = result != 0
    for factor in node.args:
        if factor.is_Pow and factor.exp == -1:
            result = result / scope(factor.base)
        elif factor not in weights:
            result = result * scope.where(alive, factor)
    return result


def _cases(scope: Scope, node: Any) -> Any:
    result, left = np.float64(0), np.True_
    for value, condition in node.args:
        holds = left & (scope.where(left, condition) != 0)
        result, left = result + scope.where(holds, value), left & ~holds
    if np.any(left):
        raise InputError(f"no case of {plain(node)} applies")
    return result


def _outermost(node: Any) -> tuple[Any, ...]:
    """The body, variable and bounds of the outermost of several nested ranges."""
    *inner, limits = node.limits
    if len(limits) != 3:
        raise InputError(f"{plain(node)} has no bounds")
    return (node.func(node.function, *inner) if inner else node.function, *limits)


def _settled(scope: Scope, node: Any, result: Any) -> Any:
    if not np.isfinite(result).all():
        raise InputError(f"{plain(node)} is not finite here, or does not settle on a value")
    return result.reshape(scope.shape)


def _sum(scope: Scope, node: Any) -> Any:
    term, index, *bounds = _outermost(node)
    low, high = (np.round(np.asarray(scope(bound), dtype=np.float64), 9) for bound in bounds)
    require(low % 1 == 0, low, "a sum or product must start at a whole number, not {:g}")
    require(np.floor(high) == high, high, "a sum or product must end at a whole number, not {:g}")
    require(high >= low - 1, high, "a sum or product cannot end at {:g}, which is before its start")
    is_sum, endless = isinstance(node, sympy.Sum), np.isinf(high)
    if np.all(endless):
        terms = scope.family(term if is_sum else sympy.log(term, evaluate=False), index)
        result = _settled(scope, node, calculus.series(terms, scope.flat(low)))
        return result if is_sum else np.exp(result)
    if np.any(endless):
        return scope.where(endless, node) + scope.where(~endless, node)
    if np.any(high < low):
        return np.where(high < low, 0.0 if is_sum else 1.0, scope.where(high >= low, node))
    require(high - low < _MOST_TERMS, high - low + 1, "{:g} terms are too many; the limit is ten million")
    if not is_sum and isinstance(term, s.Survival):  # stop where nobody is left, as in `_product`
        alive: Any = np.float64(1)
        for offset in range(int(np.max(high - low)) + 1):
            if not np.any(running := (alive != 0) & (low + offset <= high)):
                break
            alive = np.where(running, alive * scope.binding(index, low + offset).where(running, term), alive)
        return alive
    fold = primitives.total if is_sum else primitives.product
    return fold(lambda k: scope.binding(index, k)(term), np.broadcast_to(low, scope.shape), high)


def _integral(scope: Scope, node: Any) -> Any:
    integrand, variable, *bounds = _outermost(node)
    start, stop = (scope.flat(scope(bound)) for bound in bounds)
    low, high = np.minimum(start, stop), np.maximum(start, stop)
    if bounds[0] == -sympy.oo:
        middle = sympy.S.Zero if bounds[1] == sympy.oo else bounds[1]
        mirrored = sympy.Integral(integrand.subs(variable, -variable), (variable, -middle, sympy.oo))
        return scope(mirrored) + scope(sympy.Integral(integrand, (variable, middle, bounds[1])))
    require(np.isfinite(low), low, "an integral cannot start at {:g}")
    is_table = scope.mortality is not None and np.isfinite(scope.mortality.omega)
    known = (
        corner
        for corner in _corners(integrand, variable, is_table)
        if corner.free_symbols <= scope.values.keys()
    )
    corners = [np.nan_to_num(scope.flat(scope(corner))) for corner in known]
    result = calculus.integral(scope.family(integrand, variable), low, high, corners)
    return _settled(scope, node, np.where(start > stop, -result, result))


@lru_cache(maxsize=256)
def _corners(integrand: Any, variable: Any, is_table: bool) -> list[Any]:
    """Values of the variable at which an age reaches a birthday, a floor steps, or a case changes."""

    def stepping(node: Any) -> Iterator[Any]:
        if isinstance(node, sympy.floor | sympy.ceiling | sympy.Abs) or (is_table and node.func == s.l):
            yield node.args[0]
        elif isinstance(node, sympy.Min | sympy.Max | sympy.Rel):
            yield from (one - other for one, other in combinations(node.args, 2))
        elif is_table and hasattr(node, "age"):
            start = node.age + getattr(node, "deferral", 0)
            yield from (node.age, start, start + getattr(node, "time", getattr(node, "term", 0)))

    found = set()
    for node in sympy.preorder_traversal(integrand):
        for argument in stepping(node):
            slope = argument.coeff(variable)
            rest = argument - slope * variable
            if slope.is_Number and slope != 0 and not rest.has(variable, sympy.oo, -sympy.oo):
                found.add(-rest / slope)
    return sorted(found, key=sympy.default_sort_key)


@lru_cache(maxsize=256)
def _elementary(node: Any) -> Any:
    """The node unfolded, if that leaves only arithmetic, which SymPy differentiates exactly."""
    unfolded = unfold(node)
    return None if unfolded.has(*_NOT_ELEMENTARY) else unfolded


def _derivative(scope: Scope, node: Any) -> Any:
    *inner, (variable, order) = node.variable_count
    body = sympy.Derivative(node.expr, *inner, evaluate=False) if inner else node.expr
    if not (variable.is_Symbol and order.is_Integer):
        raise InputError(
            f"{plain(node)} cannot be computed: differentiate by a variable, a fixed number of times"
        )
    if not inner and (unfolded := _elementary(body)) is not None:
        return scope(unfolded.diff(variable, order))
    if order == 1 and (body.is_Add or body.is_Mul) and body.has(sympy.Derivative):
        # A difference of differences is mostly noise, so let the inner derivative go up an order instead.
        slopes = [
            sympy.Derivative(part, variable) if part.has(variable) else sympy.S.Zero for part in body.args
        ]
        others = [body / part if body.is_Mul else 1 for part in body.args]
        return scope(sympy.Add(*(slope * other for slope, other in zip(slopes, others, strict=True))))
    result = calculus.derivative(scope.family(body, variable), scope.flat(scope(variable)), int(order))
    return _settled(scope, node, result)


def _slope(scope: Scope, node: Any) -> Any:
    call, point = node.args[0], sympy.Dummy(real=True)
    return scope.binding(point, scope(call.args[0]))(sympy.Derivative(call.func(point), point))


def _limit(scope: Scope, node: Any) -> Any:
    body, variable, point, _ = node.args
    if (unfolded := _elementary(body)) is not None:
        fixed = {
            k: sympy.Rational(repr(float(v)))
            for k, v in scope.values.items()
            if not np.ndim(v) and np.isfinite(v)
        }
        fixed.pop(variable, None)
        try:
            found = sympy.limit(unfolded.xreplace(fixed), variable, point.xreplace(fixed))
        except (NotImplementedError, ValueError, TypeError, sympy.PoleError):
            found = node
        if not found.has(sympy.Limit, sympy.AccumBounds):
            return scope(found)
    elif variable not in body.replace(is_standard, lambda _: sympy.Dummy()).free_symbols:
        # A standard symbol is its own limit: at 0%, for life, or paid continuously.
        return scope.binding(variable, scope(point))(body)
    raise InputError(f"{plain(node)} cannot be computed; write the limit's value instead")


_COMPOUND: dict[Any, Callable[[Scope, Any], Any]] = {
    sympy.Mul: _product,
    sympy.Piecewise: _cases,
    sympy.Sum: _sum,
    sympy.Product: _sum,
    sympy.Integral: _integral,
    sympy.Derivative: _derivative,
    sympy.Limit: _limit,
    Slope: _slope,
}
