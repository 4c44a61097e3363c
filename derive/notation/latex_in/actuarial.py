"""Which lettered symbols are standard, and what each stands for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from sympy import S, oo

from derive.notation import symbols as ian
from derive.notation.latex_in.corners import Raised, deferral_of, names_in, raised_of, status_of
from derive.notation.latex_in.limits import Unreadable
from derive.notation.latex_in.scope import Scope
from derive.notation.latex_in.syntax import Factor, Row, factors_in
from derive.notation.operators import Slope

__all__ = ["ActuarialSymbol", "Lives", "with_growth"]

_AGE_LETTERS = {"x", "y", "omega"}
_TABLE_LETTERS = ("l", "p", "q", "d", "mu")
_LIFE_LETTERS = (*_TABLE_LETTERS, *"aAPVEeDNSCMRLTmK")
_POWERS = {"p": "tnksuhjm", "q": "nk"}  # any other raised letter is a label, as the w of a withdrawal rate is
_GROWTH = {
    ("I", ""): ian.INCREASING,
    ("D", ""): ian.DECREASING,
    ("I", "bar"): ian.INCREASING_CONTINUOUSLY,
    ("D", "bar"): ian.DECREASING_CONTINUOUSLY,
}
_YOUNGEST_INSURED = 15
"""Below this, a numbered letter such as A_1 or R_2 is taken for a member of the author's own sequence."""


class Lives:
    """Whether a formula is about lives, and which of its letters are ages. Elsewhere, p_k is any sequence."""

    def __init__(self, rows: Sequence[Row], scope: Scope) -> None:
        factors = [factor for row in rows for factor in factors_in(row)]
        symbols = [
            factor for factor in factors if factor.kind == "NAME" and factor.sub and not scope.is_own(factor)
        ]
        self.names = {factor.text for factor in factors if factor.kind == "NAME"}
        self.ages = set(_AGE_LETTERS)
        covers = {symbol.accent for symbol in symbols if symbol.text == "A"}
        self.pays_at_death = not scope.whole and (
            covers == {"bar"} or not covers and bool(self.names & {"delta", "mu"})
        )
        self.has_moments = any(symbol.left_sup for symbol in symbols)
        self.present = len({factor.text for factor in symbols} & {"l", "p", "q", "mu"}) > 1
        for symbol in symbols:
            assert symbol.sub
            age = symbol.sub.split(":", ";", "@")[0]
            if symbol.text not in _LIFE_LETTERS or any(part.text == "angl" for part in factors_in(age)):
                continue
            is_marked = symbol.accent == "ddot" or symbol.left_sub or ":" in symbol.sub.separators
            if is_marked and age.word.isalpha() and age.word not in ("n", "m", "k", "K", "t", "T"):
                self.ages.add(age.word)
            is_numbered = age.word.isdigit() and int(age.word) >= _YOUNGEST_INSURED
            self.present |= bool(is_marked or is_numbered or names_in(age) & _AGE_LETTERS)
        for factor in factors:  # the index of a sum over ages is an age, and so is its start
            bounds = names_in(factor.sub) | names_in(factor.sup)
            if (
                factor.kind == "OPERATOR"
                and factor.sub
                and "=" in factor.sub.separators
                and bounds & self.ages
            ):
                index, start = factor.sub.split("=")[:2]
                self.ages |= names_in(index) | (names_in(start) if index.word in _AGE_LETTERS else set())

    def is_age(self, row: Row, letter: str = "l") -> bool:
        names = names_in(row)
        if any(factor.kind == "NAME" and factor.sub for factor in factors_in(row)):
            return False
        if names & self.ages:
            return True
        if any(len(name) > 1 or name.isupper() for name in names):
            return False
        if not names:
            is_adult = not row.word.isdigit() or int(row.word) >= _YOUNGEST_INSURED
            return is_adult or letter == "l" or (self.present and letter in (*_TABLE_LETTERS, *"eTLDNCM"))
        numbers = [int(factor.text) for factor in factors_in(row) if factor.text.isdigit()]
        return (self.present and letter in _TABLE_LETTERS) or max(numbers, default=0) >= _YOUNGEST_INSURED


def with_growth(factor: Factor) -> tuple[Factor, int] | None:
    """The plain symbol inside (IA), (Dä) or (ĪĀ), with the bracket's scripts, and how its amount changes."""
    letters = list(factor.args[0].term) if factor.text == "(" else [factor]
    if len(letters) == 1 and letters[0].kind == "NAME" and letters[0].text in ("IA", "DA"):
        only = letters[0]
        letters = [Factor("NAME", only.text[0], only.offset, accent=only.accent), replace(only, text="A")]
    elif len(letters) == 1 and letters[0].text == "bar" and len(letters[0].args[0].term) == 2:
        letters = [replace(part, accent="bar") for part in letters[0].args[0].term]
    if len(letters) != 2 or letters[1].text not in ("A", "a", "s") or letters[0].text not in ("I", "D"):
        return None
    growth, letter = letters
    if growth.sub or not (factor.sub or letter.sub):
        return None
    if growth.sup:
        raise Unreadable("amounts that change m times a year are not read", factor.offset)
    outer = {
        name: getattr(factor, name) or getattr(letter, name)
        for name in ("sub", "sup", "left_sub", "left_sup")
    }
    kind = _GROWTH.get((growth.text, growth.accent))
    return None if kind is None else (replace(letter, marks=factor.marks, **outer), kind)


class ActuarialSymbol:
    """One lettered symbol. `read` gives its value, or None if it is not a standard one.

    Afterwards, `power` is the exponent that it carries, and `doubts` are reasons to think that the author
    meant something else by it.
    """

    def __init__(
        self, symbol: Factor, value: Callable[[Row], Any], lives: Lives, growth: int = ian.LEVEL
    ) -> None:
        self.symbol, self.value, self.lives, self.growth = symbol, value, lives, growth
        self.letter, self.accent = symbol.text, symbol.accent
        self.power: Row | None = None
        self.doubts: list[str] = []
        self.raised = Raised()

    def read(self) -> Any:
        symbol = self.symbol
        marks = [mark for mark in symbol.marks if not mark.startswith("over-") and mark != "!"]
        if (
            self.letter == "e"
            and symbol.sub
            and self.lives.is_age(symbol.sub.split(":")[0], "")
            and (marks == ["°"] or (symbol.sup and symbol.sup.word in ("0", "o")))
        ):
            self.symbol, self.accent, marks = replace(symbol, sup=None), "mathring", []
        if self.letter not in (*_LIFE_LETTERS, "s", "i", "v", "delta"):
            return None
        self.raised = raised_of(self.symbol)
        if self.raised.is_label and (symbol.sub or self.letter != "v"):
            return None
        if self.letter == "l" and marks == ["'"]:
            return Slope(alive) if (alive := self._read()) is not None else None
        value = None if marks else self._read()
        self.check_power()
        return value

    def check_power(self) -> None:
        raised = self.power.word if self.power else ""
        if self.letter in ("i", "d", "a", "s", "A") and raised in ("m", "p", "12"):
            self.doubts.append(f"the power {raised} may be meant as a frequency, ({raised})")
        elif raised.isdigit() and len(raised) == 2 and (self.letter == "mu" or self.symbol.left_sub):
            self.doubts.append(f"the power {raised} may be meant as two states")

    def _read(self) -> Any:
        subscript = self.symbol.sub
        is_rate = subscript is None or subscript.items[0] == ()
        if self.letter in ("v", "i", "delta") or (self.letter == "d" and is_rate):
            return self.interest()
        if is_rate:
            return None
        assert subscript
        is_marked = self.accent or self.growth or self.symbol.left_sub or self.symbol.left_sup
        has_term = {":", ";"} & set(subscript.separators) or any(
            f.text == "angl" for f in factors_in(subscript)
        )
        if not (is_marked or has_term or self.lives.is_age(subscript.split("@")[0], self.letter)):
            return None
        self.status = status_of(self.symbol)
        if self.status.age and self.status.age.separators:
            if all(part.word.isdigit() for part in self.status.age.split(",")):
                raise Unreadable("symbols on several lives are not read", self.symbol.offset)
            return None
        self.check_second_life(subscript)
        if self.status.first == "last":
            return self.guaranteed()
        if self.letter in ("a", "s"):
            return self.annuity()
        if self.status.age is None:
            return None
        return (
            self.insurance()
            if self.letter == "A"
            else self.financed()
            if self.letter in "PV"
            else self.table()
        )

    def check_second_life(self, subscript: Row) -> None:
        age, term = (row.word if row else "" for row in (self.status.age, self.status.term))
        has_angle = any(factor.text == "angl" for factor in factors_in(subscript))
        if not has_angle and age.isdigit() and term.isdigit() and int(term) >= max(int(age) - 15, 26):
            self.doubts.append(f"{term} has no angle, so it may be the age of a second life")

    def optional(self, row: Row | None, default: Any) -> Any:
        return default if row is None else self.value(row)

    @property
    def rate(self) -> Any:
        if self.status.rate and self.status.rate.word == "delta":
            return ian.i
        return self.optional(self.status.rate, ian.i)

    def interest(self) -> Any:
        symbol, rate = self.symbol, ian.i
        if self.accent or symbol.left_sub:
            return None
        if symbol.sub:
            lone = symbol.sub.lone
            is_number = lone and lone.kind == "NUMBER" and ("%" in lone.marks or lone.text.startswith("0."))
            if symbol.sub.items[0] == () and symbol.sub.separators == ("@",):
                rate = self.value(symbol.sub.split("@")[1])
            elif self.letter == "v" and (is_number or symbol.sub.word in ("i", "j")):
                rate = self.value(symbol.sub)
            else:
                return None
        if symbol.left_sup:
            rate = (1 + rate) ** self.value(symbol.left_sup) - 1
        if self.raised.frequency and self.letter in ("i", "d"):
            frequency = self.value(self.raised.frequency)
            nominal = ian.NominalRate if self.letter == "i" else ian.NominalDiscount
            return ian.ForceOfInterest(rate) if frequency == oo else nominal(frequency, rate)
        self.power = symbol.sup
        meanings = {"v": ian.Discount, "d": ian.DiscountRate, "delta": ian.ForceOfInterest}
        return meanings.get(self.letter, S)(rate)

    def frequency(self) -> Any:
        if self.accent == "bar" and self.raised.frequency:
            raise Unreadable("a symbol is both continuous and paid m times a year", self.symbol.offset)
        return oo if self.accent == "bar" else self.optional(self.raised.frequency, S.One)

    def takes_power(self) -> bool:
        """Whether the superscript is accounted for. On a contract, only a number is read as a power."""
        self.power = self.raised.power
        if self.power and self.power.word == "2" and self.letter == "A" and not self.lives.has_moments:
            self.doubts.append("A² may be meant as the second moment, whose 2 stands on the left")
        return not names_in(self.power) and not (self.power and self.power.word == "0")

    def periods(self) -> tuple[Any, Any]:
        """The deferral, and the term, which older books put on the left."""
        deferral, term = deferral_of(self.symbol)
        if term and self.status.term:
            raise Unreadable("a left subscript has no bar to mark it as a deferral", self.symbol.offset)
        return self.optional(deferral, S.Zero), self.optional(term or self.status.term, oo)

    def annuity(self) -> Any:
        status, symbol = self.status, self.symbol
        if (
            self.accent not in ("", "bar", "ddot")
            or self.raised.one
            or status.first
            or not self.takes_power()
        ):
            return None
        if status.age and not status.term and (self.letter == "s" or status.age.word == "infty"):
            if self.letter == "s" and not self.accent:
                return None
            self.status = status = replace(status, age=None, term=status.age)
        deferral, term = self.periods()
        options = {
            "deferral": deferral,
            "frequency": self.frequency(),
            "growth": self.growth,
            "rate": self.rate,
        }
        self.check_growth(options["frequency"], term)
        timing = ian.DUE if self.accent == "ddot" else ian.IMMEDIATE
        moment = self.optional(symbol.left_sup, S.One)
        if status.age is None:
            if moment != 1:
                options["rate"] = (1 + self.rate) ** moment - 1
            return ian.annuity_certain(term, timing, accumulated=self.letter == "s", **options)
        if not status.term:
            self.check_age(status.age)
        make = ian.annuity_due if timing == ian.DUE else ian.annuity_immediate
        return make(self.value(status.age), term, accumulated=self.letter == "s", moment=moment, **options)

    def guaranteed(self) -> Any:
        """An annuity that is certain for its term, and then for life."""
        self.status = replace(self.status, first="")
        temporary = (
            self.annuity() if self.letter == "a" and not (self.growth or self.symbol.left_sub) else None
        )
        if temporary is None:
            raise Unreadable("a bar over age and term is read only on a level annuity", self.symbol.offset)
        term, options = temporary.term, {"frequency": temporary.frequency, "rate": temporary.rate}
        return ian.annuity_certain(term, temporary.timing, **options) + temporary.changed(
            term=oo, deferral=term
        )

    def check_age(self, age: Row) -> None:
        """With no angle, what stands below an annuity is an age, unless the angle was only left out."""
        if names_in(age) and not self.lives.is_age(age, self.letter):
            raise Unreadable("an annuity's subscript has no angle, and is no age", self.symbol.offset)
        is_short = not age.word.isdigit() or not 40 < int(age.word) <= 100
        if (
            is_short
            and not names_in(age)
            and self.lives.names & set("vi")
            and not self.lives.names & set("ApqlNDE")
        ):
            self.doubts.append("a number with no angle may be meant as a term")

    def check_growth(self, frequency: Any, term: Any) -> None:
        if abs(self.growth) == ian.INCREASING_CONTINUOUSLY and frequency != oo:
            raise Unreadable(
                "an amount that changes continuously needs a bar on both letters", self.symbol.offset
            )
        if self.growth < 0 and term == oo:
            raise Unreadable("a decreasing amount needs a term", self.symbol.offset)

    def first(self) -> str:
        """Where the 1 stands."""
        if not self.raised.one:
            return self.status.first
        if "over-either" in self.symbol.marks:
            cause = r"the 1 could stand over the age or the term; write \overset{1}{x} or {}_nE_x"
            raise Unreadable(cause, self.symbol.offset)
        return "term" if "over-term" in self.symbol.marks else "age"

    def cover(self, term: Any, moment: Any = S.One, **options: Any) -> Any:
        assert self.status.age
        age, first = self.value(self.status.age), self.first()
        if first == "term":
            length = term + options.get("deferral", 0)
            return None if self.growth else ian.pure_endowment(age, length, moment=moment, rate=self.rate)
        make = ian.endowment if self.status.term and not first and term != oo else ian.insurance
        return make(age, term, growth=self.growth, moment=moment, rate=self.rate, **options)

    def insurance(self) -> Any:
        if self.accent not in ("", "bar") or not self.takes_power():
            return None
        deferral, term = self.periods()
        self.check_growth(self.frequency(), term)
        moment = self.optional(self.symbol.left_sup, S.One)
        return self.cover(term, moment, deferral=deferral, frequency=self.frequency())

    def financed(self, benefit: Any = None) -> Any:
        """A premium or reserve, for the cover that its subscript names, or for the benefit in its bracket."""
        symbol = self.symbol
        if benefit is None:
            is_immediate = self.accent == "bar" and self.lives.pays_at_death
            if self.accent == "bar" and not is_immediate:
                self.doubts.append("with no benefit in brackets, it is read as paid at the year's end")
            benefit = self.cover(self.optional(self.status.term, oo), frequency=oo if is_immediate else 1)
        else:
            self.raised = raised_of(symbol)
        if self.accent not in ("", "bar") or not self.takes_power() or self.raised.is_label:
            return None
        if self.letter == "P" and not symbol.left_sup:
            if symbol.left_sub and "|" in symbol.left_sub.separators:
                return None
            if symbol.left_sub and not self.lives.names & set("AaNM"):
                self.doubts.append("a capital P is a premium, but may be meant as the probability p")
            return ian.premium(benefit, self.optional(symbol.left_sub, None), frequency=self.frequency())
        if self.letter == "P" or not symbol.left_sub:
            return None
        years = self.optional(symbol.left_sup, None)
        return ian.reserve(self.value(symbol.left_sub), benefit, years, frequency=self.frequency())

    def table(self) -> Any:
        """The functions of a life table and its commutation columns."""
        letter, symbol, status = self.letter, self.symbol, self.status
        assert status.age
        is_complete = letter == "e" and self.accent in ("mathring", "dot", "bar")
        is_column = letter in "DNSCMR"
        if self.accent and not (is_complete or (is_column and self.accent == "bar")):
            return None
        if self.raised.frequency or self.raised.one or status.first or (status.term and letter != "e"):
            return None
        if (symbol.left_sup and letter != "E") or (symbol.left_sub and letter not in "pqdLEm"):
            return None
        label = symbol.sup.word if symbol.sup else ""
        if label == "0" or (label.isalpha() and label not in _POWERS.get(letter, "")):
            return None
        self.power, age = symbol.sup, self.value(status.age)
        deferral, span = deferral_of(symbol)
        wait, time = self.optional(deferral, S.Zero), self.optional(span, S.One)
        if deferral and letter != "q":
            return None
        if is_column:
            return ian.commutation(letter, age, continuous=self.accent == "bar", rate=self.rate)
        if letter == "E":
            moment = self.optional(symbol.left_sup, S.One)
            return ian.pure_endowment(age, time, moment=moment, rate=self.rate) if span else None
        if letter == "m" and span:
            return ian.Deaths(time, age) / ian.YearsLived(age, time)
        return {
            "l": ian.l(age),
            "p": ian.p(time, age),
            "q": ian.q(time, age, wait),
            "d": ian.deaths(age, time),
            "mu": ian.mu(age),
            "e": ian.expectancy(age, self.optional(status.term, oo), complete=is_complete),
            "L": ian.YearsLived(age, time),
            "T": ian.YearsLived(age, oo),
            "m": ian.CentralRate(age),
            "K": ian.K(age),
        }[letter]
