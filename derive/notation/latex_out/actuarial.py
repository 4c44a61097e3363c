"""International Actuarial Notation: the letter, and what stands at each of its four corners."""

from collections.abc import Callable
from typing import Any

from sympy import Expr, oo

from derive.notation import symbols as ian

__all__ = ["actuarial_symbol"]

Print = Callable[[Expr], str]

_GROWTH = {
    ian.INCREASING: "I",
    ian.DECREASING: "D",
    ian.INCREASING_CONTINUOUSLY: r"\bar{I}",
    ian.DECREASING_CONTINUOUSLY: r"\bar{D}",
}


def _halo(
    letter: str, right: str = "", upper_right: str = "", *, left: str = "", upper_left: str = ""
) -> str:
    before = (f"^{{{upper_left}}}" if upper_left else "") + (f"_{{{left}}}" if left else "")
    after = (f"_{{{right}}}" if right else "") + (f"^{{{upper_right}}}" if upper_right else "")
    return ("{}" + before if before else "") + letter + after


class _Corners:
    """The parts that the symbols share. An option at its default prints as nothing."""

    def __init__(self, script: Print) -> None:
        self.script = script

    def unless(self, value: Expr, default: Any) -> str:
        return "" if value == default else self.script(value)

    def at_rate(self, symbol: Any, subscript: str = "") -> str:
        if symbol.rate == ian.i:
            return subscript
        return (subscript + r"\,@\," if subscript else "@") + self.script(symbol.rate)

    def angle(self, term: Expr) -> str:
        return rf"\overline{{{self.script(term)}}}|"

    def status(self, symbol: Any) -> str:
        """The life and the term, with a 1 over whichever must fail first for the benefit to be paid."""
        age = self.script(symbol.age)
        if isinstance(symbol, ian.PureEndowment):
            return rf"{age}:\overset{{1}}{{{self.angle(symbol.term)}}}"
        is_endowment = getattr(symbol, "endowment", None)
        if symbol.term == oo and not is_endowment:
            return age
        first = rf"\overset{{1}}{{{age}}}" if is_endowment == 0 else age
        return f"{first}:{self.angle(symbol.term)}"

    def frequency(self, symbol: Any) -> str:
        return "" if symbol.frequency in (1, oo) else f"({self.script(symbol.frequency)})"

    def contract(self, symbol: Any, letter: str, status: str) -> str:
        if symbol.frequency == oo:
            letter = rf"\bar{{{letter}}}"
        elif getattr(symbol, "timing", None) == ian.DUE:
            letter = rf"\ddot{{{letter}}}"
        if symbol.growth != ian.LEVEL:
            letter = f"({_GROWTH[int(symbol.growth)]}{letter})"
        return _halo(
            letter,
            self.at_rate(symbol, status),
            self.frequency(symbol),
            left=f"{self.script(symbol.deferral)}|" if symbol.deferral != 0 else "",
            upper_left=self.unless(symbol.moment, 1) if "moment" in symbol.fields else "",
        )


def _financed(symbol: Any, corners: _Corners, whole: Print) -> str | None:
    """A premium or a reserve. None where the premiums are of a kind that the notation has no mark for."""
    benefit, payments = symbol.benefit, symbol.payments
    if not isinstance(benefit, ian.Insurance | ian.LifeAnnuity | ian.PureEndowment):
        return None
    if not isinstance(payments, ian.LifeAnnuity):
        return None
    if ian.premium(benefit, payments.term, frequency=payments.frequency).payments != payments:
        return None
    years = corners.unless(payments.term, ian.premium(benefit).payments.term)
    is_reserve = isinstance(symbol, ian.Reserve)
    letter = "V" if is_reserve else "P"
    letter = rf"\bar{{{letter}}}" if payments.frequency == oo else letter
    left = {"left": corners.script(symbol.time), "upper_left": years} if is_reserve else {"left": years}
    usual = {"deferral": 0, "frequency": 1, "growth": ian.LEVEL, "moment": 1}
    if isinstance(benefit, ian.LifeAnnuity) or benefit != benefit.changed(**usual):
        return _halo(letter, "", corners.frequency(payments), **left) + f"({whole(benefit)})"
    return _halo(
        letter, corners.at_rate(benefit, corners.status(benefit)), corners.frequency(payments), **left
    )


def actuarial_symbol(symbol: Any, script: Print, whole: Print) -> str | None:
    """The LaTeX of a standard symbol, or None. `script` prints its arguments small, `whole` full size."""
    corners = _Corners(script)
    match symbol:
        case ian.Discount():
            return _halo("v", corners.at_rate(symbol))
        case ian.DiscountRate():
            return _halo("d", corners.at_rate(symbol))
        case ian.ForceOfInterest():
            return _halo(r"\delta", corners.at_rate(symbol))
        case ian.NominalRate() | ian.NominalDiscount():
            letter = "i" if isinstance(symbol, ian.NominalRate) else "d"
            return _halo(letter, corners.at_rate(symbol), f"({script(symbol.frequency)})")
        case ian.Survival() | ian.Deaths():
            letter = "p" if isinstance(symbol, ian.Survival) else "d"
            return _halo(letter, script(symbol.age), left=corners.unless(symbol.time, 1))
        case ian.Death():
            wait = f"{script(symbol.deferral)}|" if symbol.deferral != 0 else ""
            return _halo("q", script(symbol.age), left=wait + corners.unless(symbol.time, 1))
        case ian.ForceOfMortality():
            return _halo(r"\mu", script(symbol.age))
        case ian.Density():
            return _halo("f", script(symbol.age)) + f"({script(symbol.time)})"
        case ian.YearsLived():
            return _halo("L", script(symbol.age), left=corners.unless(symbol.term, 1))
        case ian.CentralRate():
            return _halo("m", script(symbol.age))
        case ian.LifeExpectancy():
            return _halo(r"\mathring{e}" if symbol.complete else "e", corners.status(symbol))
        case ian.AnnuityCertain():
            return corners.contract(symbol, "s" if symbol.accumulated else "a", corners.angle(symbol.term))
        case ian.LifeAnnuity():
            return corners.contract(symbol, "s" if symbol.accumulated else "a", corners.status(symbol))
        case ian.Insurance():
            return corners.contract(symbol, "A", corners.status(symbol))
        case ian.PureEndowment():
            age, moment = corners.at_rate(symbol, script(symbol.age)), corners.unless(symbol.moment, 1)
            return _halo("E", age, left=script(symbol.term), upper_left=moment)
        case ian.Premium() | ian.Reserve():
            return _financed(symbol, corners, whole) or rf"\left({whole(symbol.definition())}\right)"
        case ian.Commutation():
            letter = rf"\bar{{{symbol.letter}}}" if symbol.continuous else symbol.letter
            return _halo(letter, corners.at_rate(symbol, script(symbol.age)))
    return None
