"""Whether a statement holds in a model. Only TRUE and FALSE are certain."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import sympy
from flint import arb, fmpq
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from derive.notation.operators import Assumption, ForAll, Tail
from derive.notation.sorts import sort_of
from derive.notation.symbols import l
from proofs.evaluation import calculus, enclosures, forms, linear, numbers, pieces
from proofs.evaluation.evaluator import NOTHING_BOUND, Bound, Evaluator
from proofs.evaluation.forms import Form, Value, Variable, key_of
from proofs.evaluation.linear import Array
from proofs.evaluation.model import Table
from proofs.evaluation.numbers import DIGITS, ZERO, Undecided, Undefined, work

SIGNS = {"==": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
MOST_PIECES = 40
MOST_INSTANCES = 150


class Truth(IntEnum):
    """LIKELY is true to 30 digits, at every instance tried. `min` is "and", and `max` is "or"."""

    FALSE = -2
    UNLIKELY = -1
    LIKELY = 1
    TRUE = 2

    def negated(self) -> "Truth":
        return Truth(-self)

    def doubted(self) -> "Truth":
        return Truth.LIKELY if self > 0 else Truth.UNLIKELY


@dataclass(frozen=True)
class Comparison:
    """A relation's two sides, at some values of its quantified variables."""

    relation: Relational
    bound: Bound
    left: Value
    right: Value


class Judge(Evaluator):
    """`latest` is the last relation compared: after a FALSE, the instance that failed."""

    latest: Comparison | None = None

    def holds(self, condition: Any, bound: Bound) -> bool:
        if condition is sympy.true:
            return True
        truth = self.truth(condition, bound, within=True)
        if abs(truth) < Truth.TRUE:
            raise Undecided("a condition is too close to call")
        return truth > 0

    def truth(self, claim: Any, bound: Bound = NOTHING_BOUND, *, within: bool = False) -> Truth:
        """`within` an Or, a Not or a condition, a random relation must come out alike in every outcome."""
        if isinstance(claim, Relational):
            guesses = work.guesses
            truth = self._relation(claim, bound, within)
            return truth if work.guesses == guesses else truth.doubted()
        if claim is sympy.true or claim is sympy.false:
            return Truth.TRUE if claim else Truth.FALSE
        if isinstance(claim, Assumption):
            return self.truth(claim.claim, bound, within=within)
        if isinstance(claim, sympy.And):
            return _all(lambda part: self.truth(part, bound, within=within), claim.args)
        if isinstance(claim, sympy.Or):
            return _all(lambda part: self.truth(part, bound, within=True).negated(), claim.args).negated()
        if isinstance(claim, sympy.Not):
            return self.truth(claim.args[0], bound, within=True).negated()
        if isinstance(claim, sympy.Implies):
            return self._implied(claim.args[0], claim.args[1], bound, True)
        if isinstance(claim, ForAll):
            return self._for_all(claim, claim.variables, bound, within)
        if isinstance(claim, Tail):
            return self._tail(claim, bound)
        raise Undecided(f"{type(claim).__name__} is not a statement")

    def _relation(self, claim: Relational, bound: Bound, within: bool) -> Truth:
        allowed = SIGNS[claim.rel_op]
        for side, other, direction in ((claim.rhs, claim.lhs, -1), (claim.lhs, claim.rhs, 1)):
            if side is sympy.oo or side is sympy.S.NegativeInfinity:
                self.value(other, bound)
                self.latest = None
                return Truth.TRUE if (direction if side > 0 else -direction) in allowed else Truth.FALSE
        left, right = self.value(claim.lhs, bound), self.value(claim.rhs, bound)
        self.latest = Comparison(claim, bound, left, right)
        if self._is_constructed(claim, bound, left, right):
            return Truth.TRUE
        if not isinstance(left, Array) and not isinstance(right, Array):
            return self._in_every_outcome(claim, bound, left, right, within)
        if allowed != (0,):
            raise Undecided("vectors are not ordered")
        gap = left - right
        lefts = linear.entries(gap * 0 + left)
        pairs = zip(lefts, linear.entries(gap * 0 + right), strict=True)
        return _all(lambda pair: self._in_every_outcome(claim, bound, pair[0], pair[1], within), pairs)

    def _is_constructed(self, claim: Relational, bound: Bound, left: Value, right: Value) -> bool:
        if claim not in self.model.constructed:
            return False
        rule = self.model.constructed[claim]
        if rule is None:
            return not bound and all(_is_near(gap, left) for gap in linear.entries(left - right))
        if set(bound) != set(rule.variables):
            return False
        for side in claim.args:
            if isinstance(side, AppliedUndef):
                keys = tuple(key_of(self.value(argument, bound)) for argument in side.args)
                if self.fired.get((side.func, keys)) is rule and self._matched_as(rule, side, bound):
                    return True
        return False

    def _matched_as(self, rule: Any, side: AppliedUndef, bound: Bound) -> bool:
        """Whether this is the side that the rule defines, and not an earlier value on the other side."""
        matched = self._matched(rule, tuple(self.value(argument, bound) for argument in side.args))
        return matched is not None and all(key_of(matched[name] - bound[name]) == (0, 1) for name in bound)

    def _in_every_outcome(self, claim: Any, bound: Bound, left: Value, right: Value, within: bool) -> Truth:
        gap = left - right
        coin = forms.any_coin(gap)
        if coin is None or (claim.rel_op == "==" and _is_near(gap, ZERO)):
            self.latest = Comparison(claim, bound, left, right)
            return _compared(gap, left, SIGNS[claim.rel_op])
        work.spend(20)
        truths = []
        for side in (1, -1):
            first, second = (forms.tossed(value, coin, side) for value in (left, right))
            truths.append(self._in_every_outcome(claim, bound, first, second, within))
            if truths[-1] is Truth.FALSE and not within:
                break
        if within and truths[0] * truths[1] < 0:
            raise Undecided("a condition is random")
        return min(truths) if not within else min(truths, key=abs)

    def _implied(self, condition: Any, claim: Any, bound: Bound, within: bool) -> Truth:
        applies = self.truth(condition, bound, within=True)
        if applies is Truth.FALSE:
            return Truth.TRUE
        return max(applies.negated(), self.truth(claim, bound, within=within))

    def _for_all(self, claim: ForAll, variables: tuple[Any, ...], bound: Bound, within: bool) -> Truth:
        if not variables:
            return self._implied(claim.condition, claim.claim, bound, within)
        variable, sort = variables[0], sort_of(variables[0])

        def instance(value: Value) -> Truth:
            return self._for_all(claim, variables[1:], {**bound, variable: value}, within)

        if sort.random or sort.kind not in ("real", "integer"):
            return self._for_any(instance, sort.kind, sort.random, len(bound))

        def excluded(value: Value) -> bool:
            return len(variables) == 1 and not self.holds(claim.condition, {**bound, variable: value})

        return _all(lambda side: _Sweep(instance, excluded, side, sort.kind == "integer").run(), (1, -1))

    def _for_any(self, instance: Callable[[Value], Truth], kind: str, random: bool, depth: int) -> Truth:
        """An identity in arbitrary vectors is checked as one of polynomials. Anything else is sampled."""
        size = range(self.model.dimension)
        if kind == "vector" and not random:
            gaps = work.gaps
            try:
                truth = instance(Array(Variable().form() for _ in size))
                if truth > 0:
                    return truth if work.gaps == gaps else Truth.LIKELY
            except (Undecided, Undefined):
                pass
        samples: list[Value] = []
        for step in range(depth, depth + 4):
            vector = Array(fmpq((3 * step + 2) * (place + 1) ** (step % 3 + 1) % 7 - 3) for place in size)
            matrix = Array(Array(vector[a] * vector[b] + (a == b) for b in size) for a in size)
            sample = {"real": vector[0], "integer": vector[0], "vector": vector}.get(kind, matrix)
            samples.append(sample + sample * self.coin("any", fmpq(depth)) if random else sample)
        return min(Truth.LIKELY, _all(instance, samples))

    def _tail(self, claim: Tail, bound: Bound) -> Truth:
        ratio = self.value(claim.ratio, bound)
        function = self._along(claim.expression, claim.variable, bound)
        self.latest = None
        table = None if l in self.model.rules else self.model.values.get(l)
        if (
            isinstance(table, Table)
            and claim.expression == l(claim.variable)
            and type(ratio) is fmpq
            and ratio > 0
        ):
            return Truth.TRUE if table.ratio <= ratio else Truth.FALSE
        formula, variable = calculus.eventually(function, whole=bool(claim.variable.is_integer))
        if key_of(formula) == (0, 1):
            return Truth.TRUE if pieces.sign(ratio) > 0 else Truth.LIKELY
        if pieces.sign(ratio) <= 0 or type(ratio) is Form:
            raise Undecided("a tail is not bounded by a positive ratio")
        scaled = formula * forms.raised(1 / ratio, variable.form())
        if enclosures.majorant(scaled, variable, fmpq(10**4))[1] <= 0:
            return Truth.TRUE
        raise Undecided("a tail may fall too slowly")


def _all(judge: Callable[[Any], Truth], parts: Iterable[Any]) -> Truth:
    """One false part settles it, even if another has no value."""
    truth, trouble = Truth.TRUE, None
    for part in parts:
        try:
            truth = min(truth, judge(part))
        except (Undecided, Undefined) as error:
            trouble = trouble or error
        if truth is Truth.FALSE:
            return truth
    if trouble:
        raise trouble
    return truth


def _is_near(gap: Value, size: Value) -> bool:
    scale = DIGITS * (1 + abs(arb(size)) if type(size) in (fmpq, arb) else 1)
    return all(arb(part).contains(0) and abs(arb(part)) < scale for part in forms.terms_of(gap).values())


def _compared(gap: Value, size: Value, allowed: tuple[int, ...]) -> Truth:
    if key_of(gap) is None and _is_near(gap, size):
        return Truth.LIKELY if 0 in allowed else Truth.UNLIKELY
    return Truth.TRUE if pieces.sign(gap) in allowed else Truth.FALSE


@dataclass
class _Sweep:
    """Checks a claim from 0 to one of the infinities: at each corner, and by formula between corners."""

    instance: Callable[[Value], Truth]
    excluded: Callable[[Value], bool]
    side: int
    whole: bool

    def run(self) -> Truth:
        truth, start = Truth.TRUE, ZERO
        for count in range(MOST_PIECES):
            if count or self.side > 0:
                truth = min(truth, self._at(start))
            if truth is Truth.FALSE:
                return truth
            variable = Variable(start, whole=self.whole)
            truth = min(truth, self._between(variable))
            if truth is Truth.FALSE or variable.end is None:
                return truth
            start = pieces.ceiling(variable.end) if self.whole else variable.end
        return min(truth, Truth.LIKELY)

    def _at(self, place: Value) -> Truth:
        work.spend()
        return self.instance(place * self.side)

    def _count(self, variable: Variable) -> int | None:
        """How many whole numbers the piece holds, if that is known."""
        if not self.whole or variable.end is None:
            return None
        count = pieces.ceiling(variable.end) - variable.start - 1
        return int(count.p) if type(count) is fmpq else None

    def _between(self, variable: Variable) -> Truth:
        gaps = work.gaps
        try:
            if self.excluded(variable.form() * self.side):
                return Truth.TRUE
            count = self._count(variable)
            if count is None or count > calculus.FEW_TERMS:
                truth = self._at(variable.form())
                if truth > 0 and work.gaps == gaps:
                    return truth
        except (Undecided, Undefined):
            pass
        count, start = self._count(variable), variable.start
        if count is not None and count <= MOST_INSTANCES:
            return self._each(start + step for step in range(1, count + 1))
        if self.whole:
            return min(Truth.LIKELY, self._each(start + step for step in range(1, 5)))
        width = fmpq(3) if variable.end is None else variable.end - start
        return min(Truth.LIKELY, self._each(start + width * share for share in (fmpq(1, 2), fmpq(2, 3))))

    def _each(self, places: Iterable[Value]) -> Truth:
        truth = Truth.TRUE
        for place in places:
            truth = min(truth, self._at(place))
            if truth is Truth.FALSE:
                break
        return truth


def is_continuous(judge: Judge, function: Any) -> Truth:
    """Whether the formulas of a function meet at every corner. With several arguments, that is not known."""
    if any(len(rule.pattern) != 1 for rule in judge.model.rules[function]):
        return Truth.LIKELY
    truth = Truth.TRUE
    for side in (1, -1):
        start: numbers.Number = ZERO
        for _ in range(MOST_PIECES):
            variable, gaps = Variable(start), work.gaps
            formula = judge.call(function, (variable.form() * side,))
            for corner in [start] if variable.end is None else [start, variable.end]:
                there = judge.call(function, (corner * side,))
                truth = min(
                    truth, _compared(forms.substitute(formula, variable, corner) - there, there, (0,))
                )
            truth = truth if work.gaps == gaps else min(truth, Truth.LIKELY)
            if (start := variable.end) is None:
                break
        else:
            truth = min(truth, Truth.LIKELY)
    return truth
