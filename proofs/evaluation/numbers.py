"""Numbers that are exact (`fmpq`) or enclosed in a ball (`arb`), and the limits on working with them."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import sympy
from flint import arb, ctx, fmpq, fmpz

Number = Any  # fmpq | arb
ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)
PRECISION = 256
GOAL = arb(2) ** -125  # the relative error allowed to a quadrature or a cut tail: 37 digits
DIGITS = arb(10) ** -30
MOST_BITS = 50_000  # a longer exact power is taken as a ball


class NoValue(ArithmeticError):
    """An expression was given no value."""


class Undefined(NoValue):
    """It has none: a division by zero, a backward range, a divergent sum."""


class Undecided(NoValue):
    """It may have one, which cannot be enclosed here."""


class Exhausted(NoValue):
    """The work allowed has been spent."""


class Work(threading.local):
    """What the running evaluation may still spend, and how often it has relied on something not rigorous."""

    fuel: float = float("inf")
    deadline: float = float("inf")
    guesses: int = 0  # values that rest on evidence only
    gaps: int = 0  # formulas that are right where they are defined, which may not be on the whole piece

    def spend(self, amount: int = 1) -> None:
        self.fuel -= amount
        if self.fuel < 0 or time.process_time() > self.deadline:
            raise Exhausted("the calculation is too long")


work = Work()


@contextmanager
def working(fuel: float, deadline: float = float("inf")) -> Iterator[None]:
    """Set the precision and the budget. Fuel counts steps, so that a seeded run ends alike on any machine."""
    before = ctx.prec, work.fuel, work.deadline
    ctx.prec, work.fuel, work.deadline = PRECISION, fuel, deadline
    try:
        yield
    except RecursionError:
        raise Exhausted("the calculation is nested too deeply") from None
    finally:
        ctx.prec, work.fuel, work.deadline = before


def exact(number: Any) -> fmpq:
    """A Python or SymPy number as a fraction. A float means its shortest decimal."""
    if isinstance(number, fmpq):
        return number
    if isinstance(number, sympy.Rational):
        return fmpq(int(number.p), int(number.q))
    if isinstance(number, sympy.Float):
        shortest = repr(float(number))
        number = shortest if sympy.Float(float(number)) == number and number._prec <= 53 else str(number)
    fraction = Fraction(repr(float(number)) if isinstance(number, float) else number)
    return fmpq(int(fraction.numerator), int(fraction.denominator))


def finite(ball: arb) -> arb:
    if not ball.is_finite():
        raise Undecided("a value could not be enclosed")
    return ball


def sign(number: Number) -> int:
    if number > 0:
        return 1
    if number < 0:
        return -1
    if number == 0:
        return 0
    raise Undecided("a ball holds zero")


def is_whole(number: Any) -> bool:
    return type(number) is fmpq and number.q == 1


def floor(number: Number) -> fmpq:
    whole = number.floor() if type(number) is fmpq else number.floor().unique_fmpz()
    if whole is None:
        raise Undecided("a ball holds a whole number")
    return fmpq(whole)


def reciprocal(number: Number) -> Number:
    if sign(number) == 0:
        raise Undefined("division by zero")
    return 1 / number


def exp(number: Number) -> Number:
    return ONE if number == 0 else finite(arb(number).exp())


def log(number: Number) -> Number:
    if sign(number) <= 0:
        raise Undefined("the logarithm of a number that is not positive")
    return ZERO if number == 1 else arb(number).log()


def power(base: Number, exponent: Number) -> Number:
    if is_whole(exponent):
        if exponent == 0:
            return ONE
        if exponent < 0:
            base, exponent = reciprocal(base), -exponent
        if type(base) is fmpq and (base.height_bits() - 1) * exponent.p <= MOST_BITS:
            return base ** int(exponent.p if base.height_bits() > 1 else 2 - exponent.p % 2)
        return finite(arb(base) ** exponent.p)
    if base == 1:
        return ONE
    if sign(base) == 0 and sign(exponent) > 0:
        return ZERO
    if sign(base) <= 0:
        if type(exponent) is arb and exponent.contains_integer():
            raise Undecided("an exponent may be whole")
        raise Undefined("a real power of a number that is not positive")
    if type(base) is fmpq and type(exponent) is fmpq and exponent.q <= 64:
        degree = int(exponent.q)
        root = fmpq(base.p.root(degree), base.q.root(degree))
        if root**degree == base:
            return power(root, fmpq(exponent.p))
    return finite(arb(base) ** arb(exponent))


def factorial(number: Number) -> Number:
    if not is_whole(number):
        raise Undecided("the factorial of a number that may not be whole")
    if number < 0:
        raise Undefined("the factorial of a negative number")
    return fmpq(fmpz.fac_ui(int(number.p))) if number < 5000 else arb(number + 1).gamma()


def binomial(top: Number, bottom: Number) -> Number:
    if not is_whole(bottom) or bottom > 5000:
        raise Undecided("a binomial coefficient needs a small whole number below")
    if bottom < 0 and not top >= 0:
        raise Undecided("conventions differ on a binomial coefficient of two negative numbers")
    result = ONE if bottom >= 0 else ZERO
    for step in range(int(bottom.p)):
        result = result * (top - step) / (step + 1)
    return result


def decimal(number: Number, digits: int = 10) -> str:
    """Rounded to `digits` significant digits, without trailing zeros."""
    middle = arb(number).mid()
    if type(number) is arb and number.contains(0):
        return "0"
    mantissa, _, exponent = middle.str(digits, radius=False).partition("e")
    mantissa = mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa
    return f"{mantissa}e{exponent}" if exponent else mantissa


def written(number: Number) -> str:
    """As a person would write an input: a short decimal if there is one, and otherwise the fraction."""
    if type(number) is fmpq and number.height_bits() < 60:
        return decimal(number, 20) if (number * 10**12).q == 1 else str(number)
    return f"{decimal(number)}…"
