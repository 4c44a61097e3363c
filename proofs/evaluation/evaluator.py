"""The value of an expression in a model. Notation means its `definition()`, and nothing else."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Any

import sympy
from flint import arb, fmpq
from sympy.core.function import AppliedUndef

from derive.notation import operators
from derive.notation.operators import Notation
from derive.notation.sorts import sort_of
from derive.notation.symbols import K, T, l
from proofs.evaluation import calculus, forms, linear, numbers, pieces
from proofs.evaluation.forms import Coin, Form, Value, in_each_outcome, key_of
from proofs.evaluation.linear import Array
from proofs.evaluation.model import Curve, Model, Rule, Table, Toss, Unit, as_expression, noisy
from proofs.evaluation.numbers import ONE, ZERO, Undecided, Undefined, work
from proofs.evaluation.pieces import sign

Bound = Mapping[sympy.Symbol, Value]
NOTHING_BOUND: Bound = {}


def without_floats(node: Any) -> Any:
    """Each Float as its shortest decimal, before SymPy can round any arithmetic on it."""
    floats = node.atoms(sympy.Float)
    return (
        node.xreplace({number: as_expression(numbers.exact(number)) for number in floats}) if floats else node
    )


@lru_cache(maxsize=20_000)
def definition(symbol: Notation) -> sympy.Expr:
    try:
        return without_floats(symbol).definition()
    except ValueError as error:
        raise Undecided(str(error)) from None


@lru_cache(maxsize=20_000)
def abbreviated(symbol: Any) -> tuple[tuple[sympy.Symbol, ...], sympy.Expr] | None:
    """The parameters and body of a symbol made by `define`, if its arguments can simply be bound to them."""
    if not hasattr(symbol, "parameters") or any(part.has(sympy.oo) for part in symbol.args):
        return None
    return symbol.parameters, definition(symbol.func(*symbol.parameters))


@lru_cache(maxsize=50_000)
def mentioned(node: Any) -> frozenset[sympy.Symbol]:
    """Every symbol that the value may depend on, and perhaps some bound ones."""
    if isinstance(node, sympy.Symbol):
        return frozenset([node])
    found = frozenset().union(*map(mentioned, node.args))
    if hasattr(node, "parameters"):
        return found | mentioned(definition(node.func(*node.parameters))) - set(node.parameters)
    return found


_constant = lru_cache(maxsize=4096, typed=True)(numbers.exact)


def _scalar(value: Value) -> Value:
    if isinstance(value, Array):
        raise Undecided("a vector stands where a number must")
    return value


def _number(value: Value) -> numbers.Number:
    if type(value) not in (fmpq, arb):
        raise Undecided("this function is known only at numbers")
    return value


class Evaluator:
    """Remembers what it has computed, so the model must not change under it."""

    def __init__(self, model: Model, coins: dict[Any, Coin] | None = None) -> None:
        self.model = model
        self.asked: dict[Any, list[tuple[Value, ...]]] = {}  # the arguments that each function was given
        self.fired: dict[Any, Rule] = {}
        self._known: dict[Any, tuple[Value, int, int]] = {}
        self._coins = {} if coins is None else coins
        self._open: list[tuple[Any, Any, tuple[Value, ...]]] = []
        self._assumed: dict[Any, Value] = {}

    def holds(self, condition: Any, bound: Bound) -> bool:
        raise NotImplementedError

    def value(self, node: Any, bound: Bound = NOTHING_BOUND) -> Value:
        return _handler(node.__class__)(self, node, bound)

    def _remembered(self, key: Any, compute: Callable[[], Value]) -> Value:
        if key in self._known:
            value, guesses, gaps = self._known[key]
            work.guesses, work.gaps = work.guesses + guesses, work.gaps + gaps
            return value
        work.spend()
        guesses, gaps = work.guesses, work.gaps
        value = compute()
        if key is not None:
            self._known[key] = value, work.guesses - guesses, work.gaps - gaps
        return value

    def _once(self, node: Any, bound: Bound, compute: Callable[[], Value]) -> Value:
        symbols = mentioned(node) if bound else ()
        relevant = tuple((symbol, key_of(value)) for symbol, value in bound.items() if symbol in symbols)
        return self._remembered((node, relevant) if all(key for _, key in relevant) else None, compute)

    def _along(self, body: Any, variable: sympy.Symbol, bound: Bound) -> calculus.Function:
        return lambda at: self.value(body, {**bound, variable: at})

    def _symbol(self, node: sympy.Symbol, bound: Bound) -> Value:
        if node in bound:
            return bound[node]
        if node not in self.model.values:
            raise Undecided(f"{node} has no value")
        given = self.model.values[node]
        if isinstance(given, sympy.Basic):
            return self._remembered(node, lambda: _of_sort(node, self.value(given)))
        return given

    def _add(self, node: Any, bound: Bound) -> Value:
        total = self.value(node.args[0], bound)
        for part in node.args[1:]:
            total = total + self.value(part, bound)
        return total

    def _multiply(self, node: Any, bound: Bound) -> Value:
        result = self.value(node.args[0], bound)
        for part in node.args[1:]:
            factor = self.value(part, bound)
            if type(factor) is Array:
                result, factor = factor, result
            result = ZERO if _annuls(result, factor) or _annuls(factor, result) else result * factor
        return arb(result) if type(result) is fmpq and result.height_bits() > numbers.MOST_BITS else result

    def _power(self, node: Any, bound: Bound) -> Value:
        base, exponent = (_scalar(self.value(part, bound)) for part in node.args)
        if type(base) is not Form and type(exponent) is not Form:
            return numbers.power(base, exponent)
        if numbers.is_whole(exponent) and exponent >= 0:
            return pieces.power(base, exponent)
        return in_each_outcome(pieces.power, base, exponent)

    def _notation(self, node: Notation, bound: Bound) -> Value:
        def meaning() -> Value:
            if (parts := abbreviated(node)) is None:
                return self.value(definition(node), bound)
            arguments = (self.value(argument, bound) for argument in node.args)
            return self.value(parts[1], {**bound, **dict(zip(parts[0], arguments, strict=True))})

        return self._once(node, bound, meaning)

    def _over_range(self, node: Any, bound: Bound) -> Value:
        operation = _RANGES[type(node)]

        def outermost(limits: tuple[Any, ...], bound: Bound) -> Value:
            if not limits:
                return self.value(node.function, bound)
            if len(limits[-1]) != 3:
                raise Undecided("an integral has no bounds")
            index, low, high = limits[-1]
            return operation(
                lambda at: outermost(limits[:-1], {**bound, index: at}),
                _scalar(self.value(low, bound)),
                None if high is sympy.oo else _scalar(self.value(high, bound)),
            )

        return self._once(node, bound, lambda: outermost(node.limits, bound))

    def _derivative(self, node: sympy.Derivative, bound: Bound) -> Value:
        def repeated(variables: tuple[Any, ...], bound: Bound) -> Value:
            if not variables:
                return self.value(node.expr, bound)
            *earlier, last = variables
            if not isinstance(last, sympy.Symbol):
                raise Undecided("a derivative with respect to a formula")
            point = _scalar(self.value(last, bound))
            return calculus.slope(lambda at: repeated(tuple(earlier), {**bound, last: at}), point)

        if not all(count.is_Integer for _, count in node.variable_count):
            raise Undecided("a derivative of unknown order")
        return self._once(node, bound, lambda: repeated(node.variables, bound))

    def _slope(self, node: operators.Slope, bound: Bound) -> Value:
        (applied,) = node.args
        if not isinstance(applied, AppliedUndef) or len(applied.args) != 1:
            raise Undecided("Slope needs a function of one argument")
        point = _scalar(self.value(applied.args[0], bound))
        smooth = sort_of(applied).continuous
        return calculus.slope(lambda at: self.call(applied.func, (at,)), point, continuous=smooth)

    def _substitution(self, node: sympy.Subs, bound: Bound) -> Value:
        points = (self.value(point, bound) for point in node.point)
        return self.value(node.expr, {**bound, **dict(zip(node.variables, points, strict=True))})

    def _limit(self, node: sympy.Limit, bound: Bound) -> Value:
        body, variable, end, direction = node.args
        function, whole = self._along(body, variable, bound), bool(variable.is_integer)
        if end is sympy.oo:
            return self._once(node, bound, lambda: calculus.limit(function, whole=whole))
        work.guesses += str(direction) == "+-"  # only one side is looked at
        point, side = self.value(end, bound), -1 if str(direction) == "-" else 1
        return calculus.limit(lambda far: function(point + forms.reciprocal(far) * side), whole=False)

    def _piecewise(self, node: sympy.Piecewise, bound: Bound) -> Value:
        for value, condition in node.args:
            if self.holds(condition, bound):
                return self.value(value, bound)
        raise Undefined("no case applies")

    def _expectation(self, node: operators.Expectation, bound: Bound) -> Value:
        return self._once(node, bound, lambda: _mean(self.value(node.args[0], bound)))

    def _ito(self, node: operators.ItoIntegral, bound: Bound) -> Value:
        integrand, variable, low, high = node.args
        function = self._along(integrand, variable, bound)
        energy = calculus.integral(
            lambda at: forms.whole_power(function(at), 2), self.value(low, bound), self.value(high, bound)
        )
        if type(energy) is fmpq and energy == 0:
            return ZERO
        raise Undecided("an Itô integral has no finite distribution")

    def _toss(self, node: Toss, bound: Bound) -> Value:
        *family, index = (self.value(part, bound) for part in node.args)
        return self.coin(tuple(str(_number(part)) for part in family), index)

    def coin(self, family: Any, index: Value) -> Value:
        if (key := key_of(index)) is None:
            raise Undecided("a random value at an inexact index")
        return self._coins.setdefault((family, key), Coin(family, index)).form()

    def _application(self, node: AppliedUndef, bound: Bound) -> Value:
        if node.func in (K, T):
            raise Undecided("a lifetime has no value outside its mean")
        return self.call(node.func, tuple(_scalar(self.value(part, bound)) for part in node.args))

    def call(self, function: Any, arguments: tuple[Value, ...]) -> Value:
        if forms.any_coin(*arguments):
            return in_each_outcome(lambda *outcome: self.call(function, outcome), *arguments)
        keys = tuple(map(key_of, arguments))
        key = (function, keys) if all(keys) else None
        if key not in self._known:
            self.asked.setdefault(function, []).append(arguments)
        if function in self.model.rules:
            return self._remembered(key, lambda: self._by_rule(function, key, arguments))
        return self._remembered(key, lambda: self._freely(function, arguments))

    def _freely(self, function: Any, arguments: tuple[Value, ...]) -> Value:
        meaning = self.model.values.get(function)
        if isinstance(meaning, Table):
            return meaning.at(arguments[0])
        if not isinstance(meaning, Curve):
            raise Undecided(f"{function} has no value there")
        place = meaning.place(arguments)
        if not meaning.noise:
            return meaning.mean(place)
        tossed_at = ZERO if sort_of(function).continuous else place  # a new toss at each place would jump
        coins = [self.coin((meaning.family, number), tossed_at) for number in range(len(meaning.noise) - 1)]
        return noisy(meaning.mean(place), meaning.noise, coins)

    def _by_rule(self, function: Any, key: Any, arguments: tuple[Value, ...]) -> Value:
        varying = any(type(argument) is Form for argument in arguments)
        for other, other_key, outer in reversed(self._open):
            if other is function and varying and any(type(argument) is Form for argument in outer):
                return self._earlier_value(function, outer, arguments)
            if key is not None and other_key == key:  # as in l(y) = l(0) exp(-y), at y = 0
                return self._assumed.setdefault(key, self._freely(function, arguments))
        for rule in self.model.rules[function]:
            bound = self._matched(rule, arguments)
            if bound is not None and self.holds(rule.condition, bound):
                break
        else:
            return self._freely(function, arguments)
        self._open.append((function, key, arguments))
        try:
            value = _of_sort(function, self.value(rule.body, bound))
            if key in self._assumed and not (type(value) is fmpq and value == self._assumed[key]):
                raise Undecided(f"{function} is defined by itself")
        except numbers.NoValue:
            if self._assumed.pop(key, None) is not None:
                self._known.clear()
            raise
        finally:
            self._open.pop()
        self.fired[key] = rule
        return value

    def _matched(self, rule: Rule, arguments: tuple[Value, ...]) -> Bound | None:
        if len(arguments) != len(rule.pattern):
            return None
        bound = {}
        for (variable, offset), argument in zip(rule.pattern, arguments, strict=True):
            rest = argument - self.value(offset)
            if variable is None:
                if sign(rest):
                    return None
            elif variable.is_integer and not forms.is_whole(rest):
                if type(rest) is not fmpq:
                    raise Undecided("an index may not be whole")
                return None
            else:
                bound[variable] = rest
        return bound

    def _earlier_value(self, function: Any, outer: tuple[Value, ...], inner: tuple[Value, ...]) -> Value:
        """A recursion at a varying index may use values that lie nearer the start, by induction."""
        moved = [
            (far, far - near) for far, near in zip(outer, inner, strict=True) if key_of(far - near) != (0, 1)
        ]
        sort = sort_of(function)
        if len(moved) == 1 and sort.kind in ("real", "vector"):
            far, step = moved[0]
            variables = forms.variables_of(far)
            steady = (
                len(variables) == 1
                and forms.is_whole(far)
                and pieces.is_affine(far)
                and numbers.is_whole(step)
            )
            if steady and forms.derivative(far, *variables) * step > 0:
                varying = frozenset().union(*map(forms.variables_of, inner))
                parts = [forms.Unknown(varying, sort.random).form() for _ in range(self.model.dimension)]
                return Array(parts) if sort.kind == "vector" else parts[0]
        raise Undecided("a recursion at a varying index")


def _annuls(zero: Value, other: Value) -> bool:
    """An exact zero times a ball stays exact."""
    return type(other) is arb and type(zero) is fmpq and zero == 0


def _of_sort(item: Any, value: Value) -> Value:
    """A defined value must be one that the symbol or function can take."""
    sort = sort_of(item)
    parts = linear.entries(value)
    if sort.kind == "integer" and not forms.is_whole(value):
        raise Undecided(f"{item} may not be whole")
    if not sort.random and (
        forms.any_coin(*parts) or any(u.random for p in parts for u in forms.unknowns(p))
    ):
        raise Undecided(f"{item} is not random")
    if sort.kind in ("real", "integer"):
        _scalar(value)
    if sort.kind == "definite" and not linear.is_definite(value):
        raise Undecided(f"{item} may not be positive definite")
    if item is l and type(value) is not Form and value < 0:
        raise Undecided("a negative number of lives")
    return value


def _mean(value: Value) -> Value:
    if isinstance(value, Array):
        return Array(map(_mean, value))
    if any(unknown.random for unknown in forms.unknowns(value)):
        raise Undecided("the mean of a recursion at a varying index")
    kept = {}
    for monomial, coefficient in forms.terms_of(value).items():
        coins = [atom for atom, _ in monomial if type(atom) is Coin]
        if not coins:
            kept[monomial] = coefficient
        for varying in (coin for coin in coins if coin.variables):
            for other in coins:
                if other is not varying and other.family == varying.family:
                    sign(varying.index - other.index)  # they are independent only while their indices differ
    return forms.build(kept)


def _extreme(side: int) -> Callable[..., Value]:
    def pick(*values: Value) -> Value:
        best = values[0] * side
        for value in values[1:]:
            best = pieces.larger(best, value * side)
        return best * side

    return pick


def _upper_gamma(self: Evaluator, node: operators.UpperGamma, bound: Bound) -> Value:
    power, start = (self.value(part, bound) for part in node.args)
    if type(power) is not Form and type(start) is not Form and start > 0:
        return numbers.finite(arb(start).gamma_upper(arb(power)))
    return self._notation(node, bound)


def _log(value: Value, base: Value = None) -> Value:
    return pieces.log(value) if base is None else pieces.log(value) * pieces.reciprocal(pieces.log(base))


def _of_numbers(function: Callable[..., Value]) -> Callable[..., Value]:
    return lambda *values: function(*map(_number, values))


def _on_ball(name: str) -> Callable[..., Value]:
    return _of_numbers(lambda number: numbers.finite(getattr(arb(number), name)()))


_RANGES = {sympy.Sum: calculus.summation, sympy.Product: calculus.product, sympy.Integral: calculus.integral}
_OF_NUMBERS: dict[type, Callable[..., Value]] = {
    sympy.exp: forms.exp,
    sympy.log: _log,
    sympy.Abs: lambda value: pieces.larger(value, -value),
    sympy.Max: _extreme(1),
    sympy.Min: _extreme(-1),
    sympy.floor: pieces.floor,
    sympy.ceiling: pieces.ceiling,
    sympy.sign: lambda value: fmpq(sign(value)),
    sympy.factorial: _of_numbers(numbers.factorial),
    sympy.binomial: _of_numbers(numbers.binomial),
    **{getattr(sympy, name): _on_ball(name) for name in ("gamma", "sin", "cos", "erf")},
    **{getattr(sympy, name): _on_ball(name) for name in ("sinh", "cosh", "tanh")},
}
_OF_ARRAYS: dict[type, Callable[..., Value]] = {
    operators.Dot: linear.dot,
    operators.Apply: linear.apply,
    operators.Inverse: linear.inverse,
    operators.Transposed: linear.transposed,
    sympy.Tuple: lambda *parts: Array(parts),
    sympy.UnevaluatedExpr: lambda value: value,
}
_HANDLERS: dict[type, Callable[..., Value]] = {
    sympy.Symbol: Evaluator._symbol,
    sympy.Rational: lambda self, node, bound: _constant(node),
    sympy.Float: lambda self, node, bound: _constant(node),
    type(sympy.E): lambda self, node, bound: numbers.exp(ONE),
    type(sympy.pi): lambda self, node, bound: arb.pi(),
    sympy.Add: Evaluator._add,
    sympy.Mul: Evaluator._multiply,
    sympy.Pow: Evaluator._power,
    sympy.Derivative: Evaluator._derivative,
    sympy.Subs: Evaluator._substitution,
    sympy.Limit: Evaluator._limit,
    sympy.Piecewise: Evaluator._piecewise,
    AppliedUndef: Evaluator._application,
    Notation: Evaluator._notation,
    Toss: Evaluator._toss,
    Unit: lambda self, node, bound: Array(
        fmpq(place == node.args[0]) for place in range(self.model.dimension)
    ),
    operators.UpperGamma: _upper_gamma,
    operators.Slope: Evaluator._slope,
    operators.Expectation: Evaluator._expectation,
    operators.ItoIntegral: Evaluator._ito,
    **dict.fromkeys(_RANGES, Evaluator._over_range),
}


@cache
def _handler(kind: type) -> Callable[[Evaluator, Any, Bound], Value]:
    if kind in _OF_ARRAYS:
        return lambda self, node, bound: _OF_ARRAYS[kind](*(self.value(part, bound) for part in node.args))
    if kind in _OF_NUMBERS:
        return lambda self, node, bound: in_each_outcome(
            _OF_NUMBERS[kind], *(_scalar(self.value(part, bound)) for part in node.args)
        )
    for ancestor in kind.__mro__:
        if ancestor in _HANDLERS:
            return _HANDLERS[ancestor]
    raise Undecided(f"{kind.__name__} has no value here")
