"""Values that still depend on a variable: polynomials in z, in b**z, and in what is neither.

Sums and integrals of z**p b**z have closed forms, so an infinite range is summed exactly. A `Value` is a
number or a `Form`; Python's + - * work on both, and a form that becomes constant turns into a number.
"""

import itertools
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

from flint import arb, fmpq

from proofs.evaluation import numbers
from proofs.evaluation.numbers import HALF, ONE, ZERO, Number, Undecided, work

Value = Any  # Number | Form; at the top, also a Vector or a Matrix
Monomial = frozenset  # of (atom, exponent)
CONSTANT: Monomial = frozenset()
MOST_PRODUCTS, MOST_TERMS = 20_000, 1000
_depths = itertools.count()


class Atom:
    """A factor of a monomial. Two atoms are the same only if they are one object."""

    variables: frozenset["Variable"] = frozenset()
    invertible = False  # whether any rational exponent is allowed

    def form(self, exponent: Any = 1) -> "Form":
        return Form({frozenset([(self, exponent)]): ONE})

    def at(self, variable: "Variable", value: Value, exponent: Any) -> Value:
        raise Undecided("a value is not known as a formula")

    def slope(self, variable: "Variable") -> Value:
        raise Undecided("a value is not known as a formula")


class Variable(Atom):
    """Ranges over the open piece from `start` to `end`, which shrinks whenever a comparison needs it to.

    Both ends may depend on older variables. With no `start` it is any number, and has no sign.
    """

    def __init__(self, start: Value = None, end: Value = None, *, whole: bool = False) -> None:
        self.start, self.end, self.whole = start, end, whole
        self.depth = next(_depths)
        self.variables = frozenset([self])
        self.endless = False  # summed or integrated to infinity
        self.infinitesimal = False  # only a neighbourhood of the start matters
        self._growths: dict[Any, Growth] = {}

    def growth(self, base: Any) -> "Growth":
        if base not in self._growths:
            self._growths[base] = Growth(self, base, ONE if base == "e" else arb(abs(base)).log())
        return self._growths[base]

    def at(self, variable: "Variable", value: Value, exponent: Any) -> Value:
        return whole_power(value, exponent)

    def slope(self, variable: "Variable") -> Value:
        return ONE


class Growth(Atom):
    """exp(rate * variable). The base is a prime, -1 or "e", so that equal growths cancel; or else None."""

    def __init__(self, variable: Variable, base: Any, rate: Number) -> None:
        self.variable, self.base, self.rate = variable, base, rate
        self.variables, self.invertible = variable.variables, base != -1

    def at(self, variable: Variable, value: Value, exponent: Any) -> Value:
        if self.base in ("e", None):
            return exp(value * (self.rate * exponent))
        return raised(fmpq(self.base), value * exponent)

    def slope(self, variable: Variable) -> Value:
        if self.base == -1:
            raise Undecided("an alternating sign has no slope")
        return self.form() * self.rate


class Coin(Atom):
    """A fair coin, +1 or -1. Random values are polynomials in coins. A family tosses one for each index."""

    def __init__(self, family: Any = None, index: Value = None) -> None:
        self.family, self.index, self.variables = family, index, variables_of(index)


class Applied(Atom):
    """A function of a form, where the result is no polynomial."""

    def __init__(self, inner: "Form") -> None:
        self.inner, self.variables = inner, inner.variables


class Exp(Applied):
    invertible = True

    def at(self, variable: Variable, value: Value, exponent: Any) -> Value:
        return exp(substitute(self.inner, variable, value) * exponent)

    def slope(self, variable: Variable) -> Value:
        return self.form() * derivative(self.inner, variable)


class Log(Applied):
    def at(self, variable: Variable, value: Value, exponent: Any) -> Value:
        return whole_power(log(substitute(self.inner, variable, value)), exponent)

    def slope(self, variable: Variable) -> Value:
        return reciprocal(self.inner) * derivative(self.inner, variable)


class Reciprocal(Applied):
    def at(self, variable: Variable, value: Value, exponent: Any) -> Value:
        return whole_power(substitute(self.inner, variable, value), -exponent)

    def slope(self, variable: Variable) -> Value:
        return -self.form(2) * derivative(self.inner, variable)


class Unknown(Atom):
    """Some number that depends on the variables: an earlier value of a recursion."""

    def __init__(self, variables: frozenset[Variable], random: bool) -> None:
        self.variables, self.random = variables, random


class Form:
    __slots__ = ("_variables", "terms")

    def __init__(self, terms: dict[Monomial, Number]) -> None:
        self.terms = terms
        self._variables: frozenset[Variable] | None = None

    @property
    def variables(self) -> frozenset[Variable]:
        if self._variables is None:
            self._variables = frozenset().union(*(atom.variables for atom in self.atoms()))
        return self._variables

    def atoms(self) -> Iterable[Atom]:
        return (atom for monomial in self.terms for atom, _ in monomial)

    def __add__(self, other: Value) -> Value:
        if isinstance(other, tuple):
            return NotImplemented
        if len(self.terms) > MOST_TERMS:
            raise Undecided("a polynomial is too large to expand")
        terms = dict(self.terms)
        for monomial, coefficient in terms_of(other).items():
            terms[monomial] = terms[monomial] + coefficient if monomial in terms else coefficient
        return build(terms)

    def __mul__(self, other: Value) -> Value:
        if isinstance(other, tuple):
            return NotImplemented
        if type(other) is not Form:
            return ZERO if other == 0 else Form({key: old * other for key, old in self.terms.items()})
        if len(self.terms) * len(other.terms) > MOST_PRODUCTS:
            raise Undecided("a polynomial is too large to expand")
        work.spend(len(self.terms) * len(other.terms))
        terms: dict[Monomial, Number] = {}
        for left, first in self.terms.items():
            for right, second in other.terms.items():
                key = _times(left, right)
                terms[key] = terms[key] + first * second if key in terms else first * second
        return build(terms)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Value:
        return self * -1

    def __sub__(self, other: Value) -> Value:
        return self + -other

    def __rsub__(self, other: Value) -> Value:
        return -self + other


def _times(left: Monomial, right: Monomial) -> Monomial:
    if not left or not right:
        return left or right
    powers = dict(left)
    for atom, exponent in right:
        if atom not in powers:
            powers[atom] = exponent
        elif type(atom) is Coin or (total := powers[atom] + exponent) == 0:
            del powers[atom]
        else:
            powers[atom] = _plain(total)
    return frozenset(powers.items())


def _plain(exponent: Any) -> Any:
    """Whole exponents are kept as Python integers, which hash far faster."""
    return int(exponent.p) if numbers.is_whole(exponent) else exponent


def build(terms: dict[Monomial, Number]) -> Value:
    kept = {monomial: coefficient for monomial, coefficient in terms.items() if not coefficient == 0}  # noqa: SIM201 - for a ball, != means "surely not"
    if not kept:
        return ZERO
    return kept[CONSTANT] if len(kept) == 1 and CONSTANT in kept else Form(kept)


def terms_of(value: Value) -> dict[Monomial, Number]:
    return value.terms if type(value) is Form else {CONSTANT: fmpq(value) if type(value) is int else value}


def variables_of(value: Value) -> frozenset[Variable]:
    return value.variables if type(value) is Form else frozenset()


def key_of(value: Value) -> Any:
    """Equal for values that are surely equal; None where that cannot be said."""
    if type(value) is fmpq:
        return int(value.p), int(value.q)
    if type(value) is Form and all(type(number) is fmpq for number in value.terms.values()):
        return frozenset((monomial, key_of(number)) for monomial, number in value.terms.items())
    return None


def lone_variable(monomial: Monomial) -> Variable | None:
    """The variable, if the monomial is just that."""
    if len(monomial) == 1:
        ((atom, exponent),) = monomial
        if type(atom) is Variable and exponent == 1:
            return atom
    return None


def is_whole(value: Value) -> bool:
    return all(
        numbers.is_whole(coefficient) and all(type(atom) is Variable and atom.whole for atom, _ in monomial)
        for monomial, coefficient in terms_of(value).items()
    )


def substitute(form: Value, variable: Variable, value: Value) -> Value:
    if variable not in variables_of(form):
        return form
    work.spend(len(form.terms))
    known: dict[Any, Value] = {}
    total: Value = ZERO
    for monomial, term in form.terms.items():
        changing = [factor for factor in monomial if variable in factor[0].variables]
        for factor in changing:
            if factor not in known:
                known[factor] = factor[0].at(variable, value, factor[1])
            term = term * known[factor]
        rest = monomial.difference(changing)
        total = total + (Form({rest: ONE}) * term if rest else term)
    return total


def derivative(form: Value, variable: Variable) -> Value:
    total: Value = ZERO
    for monomial, coefficient in terms_of(form).items():
        for atom, exponent in monomial:
            if variable in atom.variables:
                lowered = _times(monomial, frozenset([(atom, -1)]))
                total = total + build({lowered: coefficient * exponent}) * atom.slope(variable)
    return total


def nested_atoms(value: Value) -> Iterable[Atom]:
    for atom in value.atoms() if type(value) is Form and value.variables else ():
        yield atom
        yield from nested_atoms(getattr(atom, "inner", None))


def unknowns(value: Value) -> Iterable[Unknown]:
    return (atom for atom in nested_atoms(value) if type(atom) is Unknown)


def any_coin(*values: Value) -> Coin | None:
    atoms = (atom for value in values if type(value) is Form for atom in value.atoms())
    return next((atom for atom in atoms if type(atom) is Coin), None)


def tossed(value: Value, coin: Coin, side: int) -> Value:
    factor, terms = frozenset([(coin, 1)]), terms_of(value)
    with_coin = {monomial - factor: number * side for monomial, number in terms.items() if factor <= monomial}
    return build(with_coin) + build({key: number for key, number in terms.items() if not factor <= key})


def in_each_outcome(function: Callable[..., Value], *values: Value) -> Value:
    """Apply a function of numbers to random values."""
    coin = any_coin(*values)
    if coin is None:
        return function(*values)
    work.spend(10)
    heads, tails = (
        in_each_outcome(function, *(tossed(value, coin, side) for value in values)) for side in (1, -1)
    )
    return (heads + tails) * HALF + coin.form() * ((heads - tails) * HALF)


def whole_power(base: Value, exponent: int) -> Value:
    if type(base) is not Form:
        return numbers.power(base, fmpq(exponent))
    if exponent < 0:
        base, exponent = reciprocal(base), -exponent
    result: Value = ONE
    for _ in range(exponent):
        result = result * base
    return result


def is_exponential(form: Form) -> bool:
    """Whether it is one term, of factors that are positive everywhere."""
    return len(form.terms) == 1 and all(atom.invertible for atom in form.atoms())


def exponential_power(form: Form, exponent: fmpq) -> Value:
    ((monomial, coefficient),) = form.terms.items()
    powers = frozenset((atom, _plain(exponent * old)) for atom, old in monomial)
    return Form({powers: numbers.power(coefficient, exponent)})


def reciprocal(value: Value) -> Value:
    if type(value) is not Form:
        return numbers.reciprocal(value)
    return exponential_power(value, -ONE) if is_exponential(value) else Reciprocal(value).form()


def exp(value: Value) -> Value:
    result: Value = ONE
    rest = {}
    for monomial, coefficient in terms_of(value).items():
        variable = lone_variable(monomial)
        if not monomial:
            result = result * numbers.exp(coefficient)
        elif variable is None:
            rest[monomial] = coefficient
        elif type(coefficient) is fmpq:
            result = result * variable.growth("e").form(_plain(coefficient))
        else:
            result = result * Growth(variable, None, coefficient).form()
    return result * Exp(Form(rest)).form() if rest else result


def log(value: Value) -> Value:
    if type(value) is not Form:
        return numbers.log(value)
    if not is_exponential(value):
        return Log(value).form()
    ((monomial, coefficient),) = value.terms.items()
    total = numbers.log(coefficient)
    for atom, exponent in monomial:
        total = total + (atom.inner if type(atom) is Exp else atom.variable.form() * atom.rate) * exponent
    return total


@lru_cache(maxsize=4096)
def _primes(numerator: int, denominator: int) -> tuple[tuple[int, int], ...]:
    number = fmpq(numerator, denominator)
    above = [(int(prime), times) for prime, times in number.p.factor()]
    return (*above, *((int(prime), -times) for prime, times in number.q.factor()))


def raised(base: Number, exponent: Value) -> Value:
    """A number other than zero to any power."""
    if type(exponent) is not Form:
        return numbers.power(base, exponent)
    if numbers.sign(base) < 0:
        return _alternating(exponent) * raised(-base, exponent)
    if type(base) is not fmpq or base.height_bits() > 64:
        return exp(exponent * numbers.log(base))
    result: Value = ONE
    primes = _primes(*key_of(base))
    for monomial, coefficient in exponent.terms.items():
        variable = lone_variable(monomial)
        if not monomial:
            result = result * numbers.power(base, coefficient)
        elif variable is None or type(coefficient) is not fmpq:
            result = result * exp(Form({monomial: coefficient}) * numbers.log(base))
        else:
            powers = ((variable.growth(prime), _plain(coefficient * times)) for prime, times in primes)
            result = result * build({frozenset(powers): ONE})
    return result


def _alternating(exponent: Form) -> Value:
    if not is_whole(exponent):
        raise Undecided("a negative number to a power that may not be whole")
    result: Value = ONE
    for monomial, coefficient in exponent.terms.items():
        if coefficient.p % 2 and not monomial:
            result = -result
        elif coefficient.p % 2:
            if (variable := lone_variable(monomial)) is None:
                raise Undecided("a sign that does not simply alternate")
            result = result * variable.growth(-1).form()
    return result
