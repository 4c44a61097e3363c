"""International Actuarial Notation. Each symbol has one definition, in terms of the rate and of l.

The classes carry every option as an argument; the functions below them are how formulas are written.
A term of `oo` is for life, and a frequency of `oo` is continuous.
"""

from collections.abc import Callable
from typing import Any

from sympy import Dummy, Expr, Integral, Max, Piecewise, S, Sum, log, oo

from derive.notation.operators import Notation, Slope
from derive.notation.sorts import function, integer, real

i, x, y, t, s, u = (real(name) for name in "ixytsu")
n, m, k, j, h = (integer(name) for name in "nmkjh")
l = function("l", smooth=True)
"""The survivor function: the number alive at each real age."""

DUE, IMMEDIATE = 0, 1
LEVEL, INCREASING, DECREASING = 0, 1, -1  # the amount steps once a year
INCREASING_CONTINUOUSLY, DECREASING_CONTINUOUSLY = 2, -2


class Discount(Notation):
    fields = ("rate",)

    def definition(self) -> Expr:
        return 1 / (1 + self.rate)


class DiscountRate(Notation):
    fields = ("rate",)

    def definition(self) -> Expr:
        return self.rate / (1 + self.rate)


class ForceOfInterest(Notation):
    fields = ("rate",)

    def definition(self) -> Expr:
        return log(1 + self.rate)


class NominalRate(Notation):
    fields = ("frequency", "rate")

    def definition(self) -> Expr:
        return self.frequency * ((1 + self.rate) ** (1 / self.frequency) - 1)


class NominalDiscount(Notation):
    fields = ("frequency", "rate")

    def definition(self) -> Expr:
        return self.frequency * (1 - Discount(self.rate) ** (1 / self.frequency))


class Survival(Notation):
    """tp_x."""

    fields = ("time", "age")

    def definition(self) -> Expr:
        return l(self.age + self.time) / l(self.age)


class Death(Notation):
    """tq_x, or u|tq_x when deferred by u."""

    fields = ("time", "age", "deferral")

    def definition(self) -> Expr:
        start = self.age + self.deferral
        return (l(start) - l(start + self.time)) / l(self.age)


class Deaths(Notation):
    """td_x."""

    fields = ("time", "age")

    def definition(self) -> Expr:
        return l(self.age) - l(self.age + self.time)


class ForceOfMortality(Notation):
    fields = ("age",)

    def definition(self) -> Expr:
        return -Slope(l(self.age)) / l(self.age)


class Density(Notation):
    """f_x(t), the density of the future lifetime. Unlike the force, it exists past a table's last age."""

    fields = ("time", "age")

    def definition(self) -> Expr:
        return -Slope(l(self.age + self.time)) / l(self.age)


class YearsLived(Notation):
    """nL_x; T_x when the term is for life."""

    fields = ("age", "term")

    def definition(self) -> Expr:
        time = Dummy("t", real=True)
        return Integral(l(self.age + time), (time, 0, self.term))


class CentralRate(Notation):
    """m_x."""

    fields = ("age",)

    def definition(self) -> Expr:
        return Deaths(1, self.age) / YearsLived(self.age, 1)


class LifeExpectancy(Notation):
    """e_x, curtate or complete."""

    fields = ("age", "term", "complete")

    def definition(self) -> Expr:
        if self.complete:
            time = Dummy("t", real=True)
            return Integral(Survival(time, self.age), (time, 0, self.term))
        year = Dummy("k", integer=True)
        return Sum(Survival(year, self.age), (year, 1, self.term))


K = function("K", "integer")
"""The curtate future lifetime K_x, inside `LifetimeMean`."""
T = function("T")
"""The future lifetime T_x, inside `LifetimeMean`."""


class LifetimeMean(Notation):
    """E[g(K_x)] or E[g(T_x)]."""

    fields = ("payoff", "age")

    def definition(self) -> Expr:
        time, year = Dummy("t", real=True), Dummy("k", integer=True)
        lifetimes = _lifetimes(self.payoff)
        if lifetimes == {T(self.age)}:
            return Integral(_at(self.payoff, time) * Density(time, self.age), (time, 0, oo))
        if lifetimes - {K(self.age)}:
            raise ValueError("an expectation must be over one lifetime, K or T, at its own age")
        return Sum(_at(self.payoff, year) * Death(1, self.age, year), (year, 0, oo))


def _lifetimes(payoff: Any) -> set[Expr]:
    """The lifetimes that a payoff depends on, apart from those that it averages over itself."""
    if payoff.func in (K, T):
        return {payoff}
    if isinstance(payoff, LifetimeMean | LifetimeVariance):
        return _lifetimes(payoff.age)
    parts = [payoff.definition()] if hasattr(payoff, "hidden") else payoff.args
    return set().union(*map(_lifetimes, parts))


def _at(payoff: Any, value: Expr) -> Any:
    if not _lifetimes(payoff):
        return payoff
    if payoff.func in (K, T):
        return value
    if hasattr(payoff, "hidden"):  # a user's abbreviation may hold a lifetime that its arguments do not show
        return _at(payoff.definition(), value)
    return payoff.func(*(_at(part, value) for part in payoff.args))


class LifetimeVariance(Notation):
    """Var[g(K_x)] or Var[g(T_x)]."""

    fields = ("payoff", "age")

    def definition(self) -> Expr:
        return LifetimeMean(self.payoff**2, self.age) - LifetimeMean(self.payoff, self.age) ** 2


def _over_term(symbol: Any, value_at: Callable[[Expr], Expr]) -> Expr:
    """Add up, over the symbol's term, the value of the period that starts at each time."""
    frequency, growth, term = symbol.frequency, symbol.growth, symbol.term
    time, period, year = Dummy("t", real=True), Dummy("k", integer=True), Dummy("j", integer=True)

    def total(start: Expr, length: Expr, amount: Callable[[Expr], Expr] = lambda _: S.One) -> Expr:
        if frequency == oo:
            return Integral(amount(time) * value_at(start + time), (time, 0, length))
        last = oo if length == oo else frequency * length - 1
        return Sum(amount(period) * value_at(start + period / frequency), (period, 0, last))

    if growth == LEVEL:
        return total(symbol.deferral, term)
    if growth in (INCREASING_CONTINUOUSLY, DECREASING_CONTINUOUSLY):
        if frequency != oo:
            raise ValueError("an amount that changes continuously must be paid continuously")
        return total(symbol.deferral, term, lambda at: at if growth > 0 else term - at)

    def yearly_amount(at: Expr) -> Expr:
        return at + 1 if growth > 0 else term - at

    if frequency == 1:
        return total(symbol.deferral, term, yearly_amount)
    return Sum(yearly_amount(year) * total(symbol.deferral + year, S.One), (year, 0, term - 1))


def _payments(symbol: Any, value_of_one: Callable[[Expr], Expr]) -> Expr:
    if symbol.frequency == oo:
        return _over_term(symbol, value_of_one)
    lag = symbol.timing / symbol.frequency
    return _over_term(symbol, lambda start: value_of_one(start + lag) / symbol.frequency)


class AnnuityCertain(Notation):
    """a, ä, ā over an angle; s when accumulated to the end of the term."""

    fields = ("term", "deferral", "frequency", "timing", "growth", "accumulated", "rate")

    def definition(self) -> Expr:
        if self.accumulated:
            return (1 + self.rate) ** (self.deferral + self.term) * self.changed(accumulated=0)
        return _payments(self, lambda time: Discount(self.rate) ** time)


class PureEndowment(Notation):
    """nE_x. A `moment` of 2 doubles the force of interest."""

    fields = ("age", "term", "moment", "rate")

    def definition(self) -> Expr:
        return Discount(self.rate) ** (self.moment * self.term) * Survival(self.term, self.age)


class LifeAnnuity(Notation):
    """a, ä, ā on a life; s when accumulated with survivorship to the end of the term."""

    fields = ("age", "term", "deferral", "frequency", "timing", "growth", "accumulated", "moment", "rate")

    def definition(self) -> Expr:
        if self.accumulated:
            end = PureEndowment(self.age, self.deferral + self.term, self.moment, self.rate)
            return self.changed(accumulated=0) / end
        return _payments(
            self, lambda time: PureEndowment(self.age, time, self.moment, self.rate).definition()
        )


class Insurance(Notation):
    """A. With `endowment`, the last death benefit is also paid on survival to the end of the term."""

    fields = ("age", "term", "deferral", "frequency", "growth", "endowment", "moment", "rate")

    def definition(self) -> Expr:
        if self.endowment:
            amounts = {LEVEL: 1, DECREASING: 1, DECREASING_CONTINUOUSLY: 0}
            survival = PureEndowment(self.age, self.deferral + self.term, self.moment, self.rate)
            return self.changed(endowment=0) + amounts.get(int(self.growth), self.term) * survival
        factor, span = Discount(self.rate), 1 / self.frequency
        if self.frequency == oo:
            return _over_term(self, lambda time: factor ** (self.moment * time) * Density(time, self.age))
        return _over_term(
            self, lambda start: factor ** (self.moment * (start + span)) * Death(span, self.age, start)
        )


class Premium(Notation):
    """P: the level net premium for `benefit`, payable as the life annuity `payments`."""

    fields = ("benefit", "payments")

    def definition(self) -> Expr:
        return self.benefit / self.payments


class Reserve(Notation):
    """tV: the prospective net reserve at `time`, for the contract of `Premium`."""

    fields = ("time", "benefit", "payments")

    def definition(self) -> Expr:
        payments = self.payments
        left = payments.term - self.time
        if payments.term != _end(self.benefit):
            left = Max(left, 0)
        future_premiums = payments.changed(age=payments.age + self.time, term=left)
        return _remaining(self.benefit, self.time) - Premium(self.benefit, payments) * future_premiums


def _end(benefit: Any) -> Expr:
    return benefit.term + getattr(benefit, "deferral", 0)


def _remaining(benefit: Any, time: Expr) -> Expr:
    """The value, to a survivor at `time`, of what is left of the benefit."""
    deferral = getattr(benefit, "deferral", 0)
    running = benefit.changed(age=benefit.age + time, term=_end(benefit) - time, deferral=0)
    if getattr(benefit, "growth", LEVEL) > 0:
        running += (time - deferral) * running.changed(growth=LEVEL)
    if deferral == 0:
        return running
    waiting = benefit.changed(age=benefit.age + time, deferral=deferral - time)
    return Piecewise((waiting, time <= deferral), (running, True))


class Commutation(Notation):
    """A commutation function, named by its class's `letter`; barred when `continuous`."""

    fields = ("age", "continuous", "rate")
    letter = ""

    def _later(self, column: Any, amount: Callable[[Expr], Expr] = lambda _: S.One) -> Expr:
        year = Dummy("k", integer=True)
        return Sum(amount(year) * column(self.age + year, self.continuous, self.rate), (year, 0, oo))

    def _flow(self, density: Callable[[Expr], Expr], length: Expr) -> Expr:
        time = Dummy("t", real=True)
        return Integral(
            Discount(self.rate) ** (self.age + time) * density(self.age + time), (time, 0, length)
        )


def _dying(age: Expr) -> Expr:
    return -Slope(l(age))


class CommutationD(Commutation):
    letter = "D"

    def definition(self) -> Expr:
        return self._flow(l, S.One) if self.continuous else Discount(self.rate) ** self.age * l(self.age)


class CommutationC(Commutation):
    letter = "C"

    def definition(self) -> Expr:
        if self.continuous:
            return self._flow(_dying, S.One)
        return Discount(self.rate) ** (self.age + 1) * Deaths(1, self.age)


class CommutationN(Commutation):
    letter = "N"

    def definition(self) -> Expr:
        return self._flow(l, oo) if self.continuous else self._later(CommutationD)


class CommutationM(Commutation):
    letter = "M"

    def definition(self) -> Expr:
        return self._flow(_dying, oo) if self.continuous else self._later(CommutationC)


class CommutationS(Commutation):
    letter = "S"

    def definition(self) -> Expr:
        return self._later(CommutationN)


class CommutationR(Commutation):
    letter = "R"

    def definition(self) -> Expr:
        return self._later(CommutationM)


v, d, delta = Discount(i), DiscountRate(i), ForceOfInterest(i)


def nominal_rate(frequency: Any, rate: Any = i) -> Expr:
    return NominalRate(frequency, rate)


def nominal_discount(frequency: Any, rate: Any = i) -> Expr:
    return NominalDiscount(frequency, rate)


def annuity_certain(
    term: Any,
    timing: int = IMMEDIATE,
    *,
    deferral: Any = 0,
    frequency: Any = 1,
    growth: int = LEVEL,
    accumulated: bool = False,
    rate: Any = i,
) -> Expr:
    timing = IMMEDIATE if frequency == oo else timing
    return AnnuityCertain(term, deferral, frequency, timing, growth, int(accumulated), rate)


def p(time: Any, age: Any) -> Expr:
    return Survival(time, age)


def q(time: Any, age: Any, deferral: Any = 0) -> Expr:
    return Death(time, age, deferral)


def deaths(age: Any, time: Any = 1) -> Expr:
    return Deaths(time, age)


def mu(age: Any) -> Expr:
    return ForceOfMortality(age)


def density(time: Any, age: Any) -> Expr:
    return Density(time, age)


def expectancy(age: Any, term: Any = oo, *, complete: bool = False) -> Expr:
    return LifeExpectancy(age, term, int(complete))


def pure_endowment(age: Any, term: Any, *, moment: Any = 1, rate: Any = i) -> Expr:
    return PureEndowment(age, term, moment, rate)


def insurance(
    age: Any,
    term: Any = oo,
    *,
    deferral: Any = 0,
    frequency: Any = 1,
    growth: int = LEVEL,
    moment: Any = 1,
    rate: Any = i,
) -> Any:
    """Whole-life insurance, or term insurance when given a term."""
    return Insurance(age, term, deferral, frequency, growth, 0, moment, rate)


def endowment(age: Any, term: Any, **options: Any) -> Any:
    """Endowment insurance, with the options of `insurance`."""
    return insurance(age, term, **options).changed(endowment=1)


def annuity_due(
    age: Any,
    term: Any = oo,
    *,
    deferral: Any = 0,
    frequency: Any = 1,
    growth: int = LEVEL,
    accumulated: bool = False,
    moment: Any = 1,
    rate: Any = i,
) -> Any:
    timing = IMMEDIATE if frequency == oo else DUE
    return LifeAnnuity(age, term, deferral, frequency, timing, growth, int(accumulated), moment, rate)


def annuity_immediate(age: Any, term: Any = oo, **options: Any) -> Any:
    return annuity_due(age, term, **options).changed(timing=IMMEDIATE)


def annuity_continuous(age: Any, term: Any = oo, **options: Any) -> Any:
    return annuity_due(age, term, frequency=oo, **options)


def premium(benefit: Any, years: Any = None, *, frequency: Any = 1) -> Any:
    """Payable for `years`; by default to the end of the cover, or of an annuity's deferral."""
    if years is None:
        years = benefit.deferral if isinstance(benefit, LifeAnnuity) else _end(benefit)
    return Premium(benefit, annuity_due(benefit.age, years, frequency=frequency, rate=benefit.rate))


def reserve(time: Any, benefit: Any, years: Any = None, *, frequency: Any = 1) -> Expr:
    return Reserve(time, *premium(benefit, years, frequency=frequency).args)


def commutation(letter: str, age: Any, *, continuous: bool = False, rate: Any = i) -> Expr:
    """`commutation("N", x)` is N_x; the letters are D, N, S, C, M and R."""
    columns = {column.letter: column for column in Commutation.__subclasses__()}
    return columns[letter](age, int(continuous), rate)
