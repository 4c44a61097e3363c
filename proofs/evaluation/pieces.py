"""Comparisons of forms. Each answer holds on the variables' current pieces, which it cuts short if need be.

So one evaluation with a variable in place of a number gives a formula and the range on which it is right.
"""

from flint import fmpq

from proofs.evaluation import forms, numbers
from proofs.evaluation.forms import Atom, Form, Log, Reciprocal, Value, Variable, build, lone_variable
from proofs.evaluation.numbers import ONE, ZERO, NoValue, Undecided, Undefined, work


class Periodic(Exception):
    """An infinite range has infinitely many pieces, which repeat with this period."""

    def __init__(self, variable: Variable, period: fmpq) -> None:
        self.variable, self.period = variable, period


def newest(form: Form) -> Variable:
    if not form.variables:
        raise Undecided("a random value has no one sign")
    return max(form.variables, key=lambda variable: variable.depth)


def is_affine(value: Value) -> bool:
    return all(not monomial or lone_variable(monomial) for monomial in forms.terms_of(value))


def _coefficient(form: Form, variable: Variable) -> numbers.Number:
    return form.terms[frozenset([(variable, 1)])]


def sign(value: Value, slopes: int = 2) -> int:
    if type(value) is not Form:
        return numbers.sign(value)
    variable = newest(value)
    if variable.start is None:
        raise Undecided("an arbitrary number has no sign")
    if is_affine(value):
        return _affine_sign(value, variable)
    try:
        signs = {_term_sign(monomial, coefficient) for monomial, coefficient in value.terms.items()}
    except Undecided:
        signs = set()
    if len(signs) == 1:
        return signs.pop()
    if slopes:
        try:
            at_start = sign(forms.substitute(value, variable, variable.start), slopes - 1)
        except Undefined:
            raise Undecided("a sign is not known") from None
        if at_start and variable.infinitesimal:
            return at_start
        direction = sign(forms.derivative(value, variable), slopes - 1)
        if at_start * direction >= 0:
            return at_start or direction
    raise Undecided("a sign is not known")


def _affine_sign(form: Form, variable: Variable) -> int:
    slope = _coefficient(form, variable)
    rest = build({key: number for key, number in form.terms.items() if lone_variable(key) is not variable})
    root = rest * -numbers.reciprocal(slope)
    if sign(root - variable.start) <= 0:
        return numbers.sign(slope)
    if not variable.infinitesimal and (variable.end is None or sign(variable.end - root) > 0):
        variable.end = root
    return -numbers.sign(slope)


def _term_sign(monomial: forms.Monomial, coefficient: numbers.Number) -> int:
    result = numbers.sign(coefficient)
    for atom, exponent in monomial:
        if not atom.invertible:
            result *= _atom_sign(atom) ** exponent
    return result


def _atom_sign(atom: Atom) -> int:
    match atom:
        case Variable():
            return sign(atom.form())
        case Reciprocal():
            return sign(atom.inner)
        case Log():
            return sign(atom.inner - ONE)
    raise Undecided("a sign is not known")


def floor(value: Value, *, periodic: bool = True) -> Value:
    """With `periodic` off, the caller knows that the value stays in a bounded range."""
    if type(value) is not Form:
        return numbers.floor(value)
    if not is_affine(value):
        raise Undecided("the whole part of a curve")
    whole, start = ZERO, value
    while type(start) is Form:
        variable = newest(start)
        slope = _coefficient(start, variable)
        term = variable.form() * slope
        if periodic and forms.is_whole(term):
            whole, start = whole + term, start - term
        elif variable.start is None or not is_affine(variable.start):
            raise Undecided("the whole part is not known")
        elif periodic and variable.endless and type(slope) is fmpq:
            raise Periodic(variable, fmpq(slope.q) if variable.whole else 1 / abs(slope))
        else:
            start = forms.substitute(start, variable, variable.start)
    rest = value - whole
    below = numbers.floor(start)
    if sign(rest - below) < 0:
        below -= 1
    if sign(rest - below) < 0 or sign(rest - below - 1) >= 0:
        raise Undecided("the whole part is not known")
    return whole + below


def ceiling(value: Value) -> Value:
    return -floor(-value)


def _checked_sign(value: Value) -> int | None:
    """The sign that an operation depends on. Without it, the result is right only where it is defined."""
    try:
        return sign(value)
    except Undecided:
        work.gaps += 1
        return None


def reciprocal(value: Value) -> Value:
    if type(value) is Form:
        _checked_sign(value)
    return forms.reciprocal(value)


def log(value: Value) -> Value:
    if type(value) is Form and _checked_sign(value) in (0, -1):
        raise Undefined("the logarithm of a number that is not positive")
    return forms.log(value)


def power(base: Value, exponent: Value) -> Value:
    if type(base) is not Form:
        if type(exponent) is Form and base == 0:
            if sign(exponent) < 0:
                raise Undefined("division by zero")
            return ZERO
        return forms.raised(base, exponent)
    if type(exponent) is fmpq and exponent != 0 and forms.is_exponential(base):
        return forms.exponential_power(base, exponent)
    if numbers.is_whole(exponent):
        return forms.whole_power(reciprocal(base) if exponent < 0 else base, abs(int(exponent.p)))
    if forms.is_whole(exponent) and sign(base) < 0:
        return forms.raised(-ONE, exponent) * power(-base, exponent)
    return forms.exp(exponent * log(base))


def larger(first: Value, second: Value) -> Value:
    try:
        return first if sign(first - second) >= 0 else second
    except NoValue:
        if Form in (type(first), type(second)):
            raise
        return numbers.arb(first).max(numbers.arb(second))
