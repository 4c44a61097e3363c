"""Sums, integrals, slopes and limits of a function, found piece by piece. A `high` of None is infinity."""

from collections.abc import Callable
from contextlib import suppress
from math import comb
from typing import Any

from flint import arb, ctx, fmpq

from proofs.evaluation import enclosures, forms, numbers, pieces
from proofs.evaluation.forms import Atom, Form, Growth, Value, Variable, substitute, terms_of, variables_of
from proofs.evaluation.numbers import DIGITS, ONE, ZERO, Undecided, Undefined, work
from proofs.evaluation.pieces import Periodic, sign

Function = Callable[[Value], Value]
MOST_PIECES = 400
FEW_TERMS = 12  # added one by one, as that is quicker than their closed form
MOST_TERMS = 5000
STEADILY_FURTHER = [fmpq(far) for far in range(8, 800, 25)]  # short strides keep a recursion shallow


class Deferred(Atom):
    """A sum or an integral that waits until its older variables are numbers."""

    def __init__(self, body: Value, variable: Variable, low: Value, high: Value) -> None:
        if any(forms.unknowns(body)):
            raise Undecided("a sum of a recursion over a varying range")
        self.body, self.variable, self.low, self.high = body, variable, low, high
        self.variables = (variables_of(body) - {variable}) | variables_of(low) | variables_of(high)

    def at(self, variable: Variable, value: Value, exponent: Any) -> Value:
        body, low, high = (substitute(part, variable, value) for part in (self.body, self.low, self.high))
        return forms.whole_power(_accumulate(body, self.variable, low, high), exponent)

    def slope(self, variable: Variable) -> Value:
        total = _accumulate(forms.derivative(self.body, variable), self.variable, self.low, self.high)
        for end, side in ((self.high, 1), (self.low, -1)):
            if variable in variables_of(end):
                total = (
                    total + substitute(self.body, self.variable, end) * forms.derivative(end, variable) * side
                )
        return total


def _formula(function: Function, variable: Variable) -> Value:
    value = function(variable.form())
    if isinstance(value, tuple):
        raise Undecided("vectors are only added over a finite range")
    return value


def _accumulate(body: Value, variable: Variable, low: Value, high: Value) -> Value:
    """The integral of one formula from low to high, or its sum over low <= variable < high."""
    if _is_zero(body):
        return ZERO
    primitive: Value = ZERO
    hard = {}
    for monomial, coefficient in terms_of(body).items():
        part = _primitive(monomial, variable, high is None)
        if part is None:
            hard[monomial] = coefficient
        else:
            primitive = primitive + part * coefficient
    total = (ZERO if high is None else substitute(primitive, variable, high)) - substitute(
        primitive, variable, low
    )
    return total + _enclose(forms.build(hard), variable, low, high) if hard else total


def _primitive(monomial: forms.Monomial, variable: Variable, endless: bool) -> Value | None:
    """The antiderivative or antidifference of z**p b**z. If `endless`, only one that vanishes at infinity."""
    degree, growths = 0, []
    for atom, exponent in monomial:
        if atom is variable:
            degree = exponent
        elif type(atom) is Growth and atom.variable is variable:
            growths.append((atom, exponent))
        elif variable in atom.variables:
            return None
    rate = enclosures.rate_of(monomial, variable)
    if (endless and not rate < 0) or (growths and arb(rate).contains(0)):
        return None
    if variable.whole:
        ratio = substitute(forms.build({frozenset(growths): ONE}), variable, ONE)
        coefficients = _antidifference(degree, ratio)
    elif growths:
        coefficients = {degree: 1 / rate}
        for lower in range(degree - 1, -1, -1):
            coefficients[lower] = -coefficients[lower + 1] * (lower + 1) / rate
    else:
        coefficients = {degree + 1: fmpq(1, degree + 1)}
    rest = monomial - {(variable, degree)}
    return forms.build({rest | {(variable, p)} if p else rest: c for p, c in coefficients.items()})


def _antidifference(degree: int, ratio: numbers.Number) -> dict[int, numbers.Number]:
    """The polynomial Q with ratio * Q(z + 1) - Q(z) = z**degree."""
    found: dict[int, numbers.Number] = {}
    for power in range(degree, -1, -1):
        wanted = fmpq(power == degree) - ratio * sum(comb(p, power) * c for p, c in found.items())
        if ratio == 1:
            found[power + 1] = wanted / (power + 1)
        else:
            found[power] = wanted * numbers.reciprocal(ratio - 1)
    return found


def _enclose(body: Value, variable: Variable, low: Value, high: Value) -> Value:
    if (variables_of(body) - {variable}) | variables_of(low) | variables_of(high):
        work.gaps += 1  # it may turn out not to exist
        return Deferred(body, variable, low, high).form()
    tail = ZERO
    if high is None:
        if _plainly_grows(body):
            raise Undefined("an infinite sum or integral diverges")
        high, tail = enclosures.cut_tail(body, variable, low)
    if not variable.whole:
        return enclosures.quadrature(body, low, high) + tail
    return _one_by_one(lambda index: substitute(body, variable, index), low, high - low) + tail


def _plainly_grows(body: Value) -> bool:
    """Whether it is made of distinct exact terms z**p b**z, none of which falls, so that none cancel."""
    return all(
        type(coefficient) is fmpq
        and enclosures.rate_of(monomial) >= 0
        and all(type(atom) is Variable or (type(atom) is Growth and atom.base) for atom, _ in monomial)
        for monomial, coefficient in terms_of(body).items()
    )


def _one_by_one(term: Function, low: Value, count: fmpq) -> Value:
    if count > MOST_TERMS:
        raise Undecided("a sum is too long")
    work.spend(int(count.p))
    total = ZERO
    for step in range(int(count.p)):
        total = total + term(low + step)
    return total


def _length(low: Value, high: Value) -> Value:
    """The number of terms from low to high."""
    if not (forms.is_whole(low) and (high is None or forms.is_whole(high))):
        surely = type(low) is fmpq and (high is None or type(high) is fmpq)
        raise (Undefined if surely else Undecided)("a sum or a product needs whole bounds")
    if high is not None and sign(high - low + 1) < 0:
        raise Undefined("a range runs backwards")
    return None if high is None else high - low + 1


def summation(term: Function, low: Value, high: Value) -> Value:
    count = _length(low, high)
    if type(count) is fmpq and count <= 5 * FEW_TERMS:
        return _one_by_one(term, low, count)
    stop = None if high is None else high + 1
    total: Value = ZERO
    for _ in range(MOST_PIECES):
        if stop is not None and sign(stop - low) <= 0:
            return total
        total = total + term(low)
        index = Variable(low, stop, whole=True)
        index.endless = stop is None
        try:
            formula = _formula(term, index)
        except Periodic as pattern:
            if pattern.variable is not index:
                raise
            return total + _repeating(summation, term, low + 1, pattern.period, pattern.period - 1)
        except (Undefined, Undecided):
            formula = None  # the piece may hold no whole number, or few enough to take in turn
            if index.end is None or type(pieces.ceiling(index.end) - low) is Form:
                raise
        end = None if index.end is None else pieces.ceiling(index.end)
        count = None if end is None else end - low - 1
        if formula is None:
            total = total + _one_by_one(term, low + 1, count)
        elif isinstance(count, fmpq) and count <= FEW_TERMS:
            total = total + _one_by_one(lambda at: substitute(formula, index, at), low + 1, count)  # noqa: B023
        else:
            total = total + _accumulate(formula, index, low + 1, end)
        if end is None:
            return total
        low = end
    raise Undecided("a sum has too many pieces")


def _repeating(add_up: Callable[..., Value], term: Function, low: Value, period: fmpq, last: fmpq) -> Value:
    """An infinite range, one period at a time. Its parts must converge too, or they might cancel."""

    def one_period(count: Value) -> Value:
        def part(offset: Value) -> Value:
            value = term(low + count * period + offset)
            for variable in variables_of(count):
                if not _is_zero(value) and not all(
                    enclosures.rate_of(key, variable) < 0 for key in terms_of(value)
                ):
                    work.guesses += 1
            return value

        return add_up(part, ZERO, last)

    return summation(one_period, ZERO, None)


def _is_zero(value: Value) -> bool:
    return type(value) is fmpq and value == 0


def product(factor: Function, low: Value, high: Value) -> Value:
    count = _length(low, high)
    if type(count) is not fmpq:
        return _long_product(factor, low, high)
    if count > MOST_TERMS:
        raise Undecided("a product is too long")
    work.spend(int(count.p))
    result: Value = ONE
    for step in range(int(count.p)):
        result = result * factor(low + step)
    return result


def _long_product(factor: Function, low: Value, high: Value) -> Value:
    """A product of any length whose factors are constant on each piece."""
    if high is None:
        raise Undecided("an infinite product")
    result: Value = ONE
    for _ in range(MOST_PIECES):
        if sign(high - low) < 0:
            return result
        result = result * factor(low)
        index = Variable(low, high + 1, whole=True)
        try:
            constant = _formula(factor, index)
        except Undefined:
            raise Undecided("a product of unknown length") from None
        if index in variables_of(constant):
            raise Undecided("a product of unknown length")
        end = pieces.ceiling(index.end)
        result, low = result * pieces.power(constant, end - low - 1), end
    raise Undecided("a product has too many pieces")


def integral(integrand: Function, low: Value, high: Value) -> Value:
    if high is not None and (direction := sign(high - low)) <= 0:
        if direction:
            raise Undefined("a range runs backwards")
        return ZERO
    total: Value = ZERO
    for _ in range(MOST_PIECES):
        variable = Variable(low, high)
        variable.endless = high is None
        try:
            formula = _formula(integrand, variable)
        except Periodic as pattern:
            if pattern.variable is not variable:
                raise
            return total + _repeating(integral, integrand, low, pattern.period, pattern.period)
        total = total + _accumulate(formula, variable, low, variable.end)
        if variable.end is high:
            return total
        low = variable.end
    raise Undecided("an integral has too many pieces")


def slope(function: Function, point: Value, *, continuous: bool = False) -> Value:
    """The derivative from the right."""
    variable = Variable(point)
    variable.infinitesimal = True
    formula = _formula(function, variable)
    try:
        if not continuous:
            jump = substitute(formula, variable, point) - function(point)
            if type(jump) is not Form and (jump > 0 or jump < 0):
                raise Undecided("a function jumps where its slope is wanted")
        return substitute(forms.derivative(formula, variable), variable, point)
    except Undefined as error:
        raise Undecided(str(error)) from None


def eventually(function: Function, *, whole: bool) -> tuple[Value, Variable]:
    """The formula that holds from some point on."""
    start: Value = fmpq(200)
    for _ in range(FEW_TERMS):
        variable = Variable(start, whole=whole)
        try:
            formula = _formula(function, variable)
        except Undefined:
            if variable.end is None:
                raise
        if variable.end is None:
            return formula, variable
        start = variable.end
    raise Undecided("a formula never settles")


def limit(function: Function, *, whole: bool) -> Value:
    """The limit at infinity."""
    try:
        formula, variable = eventually(function, whole=whole)
        if any(forms.unknowns(formula)) or any(
            type(atom) is Deferred for atom in forms.nested_atoms(formula)
        ):
            raise Undecided("a recursion or a sum has no formula")
    except Undecided:
        return _apparent_limit(function, STEADILY_FURTHER)
    with suppress(Undecided):
        return _limit_of(formula, variable)
    if not any(type(atom) is forms.Reciprocal for atom in forms.nested_atoms(formula)):
        return _apparent_limit(function, STEADILY_FURTHER)
    precision, ctx.prec = ctx.prec, 1000
    try:
        return _apparent_limit(function, [fmpq(2**140), fmpq(2**150 + 1)])
    finally:
        ctx.prec = precision


def _limit_of(formula: Value, variable: Variable) -> Value:
    total: Value = ZERO
    for monomial, term in terms_of(formula).items():
        moving = frozenset(factor for factor in monomial if variable in factor[0].variables)
        simple = frozenset(factor for factor in moving if type(factor[0]) in (Variable, Growth))
        if simple:
            falls = enclosures.rate_of(simple, variable) < 0
            if not (falls and moving == simple) and not _vanishes(Form({moving: ONE}), variable):
                raise Undecided("a limit is not known")
            continue
        for atom, exponent in moving:
            if not isinstance(atom, forms.Applied):
                raise Undecided("a limit is not known")
            try:
                inner = _limit_of(atom.inner, variable)
                term = term * type(atom)(variable.form()).at(variable, inner, exponent)
            except (Undecided, Undefined):
                if not _vanishes(Form({moving: ONE}), variable):
                    raise Undecided("a limit is not known") from None
                term = ZERO
                break
        total = total + term * forms.build({monomial - moving: ONE})
    return total


def _vanishes(form: Form, variable: Variable) -> bool:
    return enclosures.majorant(form, variable, fmpq(2000))[1] < 0


def _apparent_limit(function: Function, points: list[fmpq]) -> Value:
    """Far-off values that agree to 30 digits. This is evidence only, and is counted as a guess."""
    work.guesses += 1
    earlier = None
    for point in points:
        value = function(point)
        if type(value) not in (fmpq, arb):
            break
        if earlier is not None and (gap := abs(arb(value - earlier))) < DIGITS * (1 + abs(arb(value))) / 1000:
            return value + arb(0, gap.upper())
        earlier = value
    raise Undecided("a limit is not known")
