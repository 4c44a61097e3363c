"""Random values of each sort: round ones on the first attempts, and more awkward ones after."""

from dataclasses import dataclass, field
from random import Random
from typing import Any

from flint import fmpq
from sympy.core.function import UndefinedFunction

from derive.notation import hypotheses as standard
from derive.notation.sorts import sort_of
from derive.notation.symbols import l
from proofs.evaluation.forms import Coin, Value
from proofs.evaluation.linear import Array
from proofs.evaluation.model import Curve, Table, noisy
from proofs.evaluation.numbers import HALF, ZERO
from proofs.search.counterexample.plan import Plan

ROUND_ATTEMPTS = 2
FIRST_EDGE = 4
USUAL_AGE = 40
PINS = range(5)


def _numbers(text: str) -> tuple[fmpq, ...]:
    return tuple(map(fmpq, text.split()))


@dataclass(frozen=True)
class Pool:
    round: tuple[fmpq, ...]
    awkward: tuple[fmpq, ...] = ()
    edges: tuple[fmpq, ...] = ()


POOLS = {
    role: Pool(*map(_numbers, texts))
    for role, texts in {
        "rate": ("1/4 1/10 1/20 1/5", "3/50 7/100 3/20 1/25 1/2", "0 -1/10 -1/5 2"),
        "age": ("40", "81/2 41 161/4"),
        "whole age": ("40", "41"),
        "last age": ("44 43", "45 46 50"),
        "frequency": ("2", "3 4", "1"),
        "time": ("1 2 3", "1/2 1/4 3/4 3/2 2/5 7/3", "0"),
        "whole": ("2 1 3", "4 3 5", "0 0 -1 -2 7 13"),
        "real": ("2 3 1/2 5", "1/4 3/4 3/2 1/10 2/5 7/10 4 6/5 1/5 7/3", "0 1 -1 -1/2 -3 20"),
        "tail": ("3/4", "3/5 9/10 99/100 1"),
        "force": ("1/10 1/20", "1/50 3/10 1/2"),
        "accident": ("1/100", "1/1000 1/250", "0"),
        "level": ("1/1000", "1/2000 1/500"),
        "ageing": ("11/10", "9/8 8/7"),
    }.items()
}
_BY_NAME = {"i": "rate", "omega": "last age", "delta": "force", "t": "time", "s": "time", "u": "time"}
_MAKEHAM = {"A": "accident", "B": "level", "c": "ageing"}


@dataclass
class Draws:
    """`roles` are the pairs of `contents`. `ages` are those that the claim was seen to ask l for."""

    plan: Plan
    items: list[Any]
    roles: set[tuple[str, Any]]
    random: Random
    edges: bool
    differentiated: bool
    attempt: int = 0
    ages: range = range(USUAL_AGE, USUAL_AGE + 1)
    scattered: bool = False  # a few ages, far apart
    coins: dict[Any, list[Value]] = field(default_factory=dict)

    def role(self, symbol: Any) -> str:
        whole = sort_of(symbol).kind == "integer"
        functions = [item for item in self.items if isinstance(item, UndefinedFunction)]
        if functions == [l] and (("age", symbol) in self.roles or symbol.name in ("x", "y")):
            return "whole age" if whole else "age"
        if ("frequency", symbol) in self.roles:
            return "frequency"
        if whole:
            return "last age" if symbol.name == "omega" and l in self.items else "whole"
        if ("rate", symbol) in self.roles or symbol.name.startswith("i_"):
            return "rate"
        if symbol == standard.rho and l in self.items:
            return "tail"
        if l in self.plan.model.rules and symbol.name in (*_MAKEHAM, "mu"):
            return _MAKEHAM.get(symbol.name, "force")
        timed = any((name, symbol) in self.roles for name in ("time", "term", "deferral"))
        return "time" if timed else _BY_NAME.get(symbol.name, "real")

    def pool(self, symbol: Any) -> list[fmpq]:
        """Every value that the symbol may be drawn at, the likeliest first."""
        pool = POOLS[self.role(symbol)]
        groups = [pool.round, pool.awkward] if self.attempt < ROUND_ATTEMPTS else [pool.round + pool.awkward]
        if self.edges:
            first = self.attempt >= FIRST_EDGE and self.random.random() < 0.25
            groups.insert(0 if first else len(groups), pool.edges)
        if self.attempt == 0:
            return [number for group in groups for number in group]
        return [number for group in groups for number in self.random.sample(group, len(group))]

    def everything(self) -> dict[Any, Any]:
        values: dict[Any, Any] = {}
        taken: list[fmpq] = []
        for item in sorted(self.items, key=lambda item: item.name != "n"):
            if not self.plan.is_free(item) and item is not l:
                continue
            if is_plain(item):
                pool = self.pool(item)
                apart = self.attempt < FIRST_EDGE  # equal values hide mistakes
                values[item] = next((new for new in pool[:3] if apart and new not in taken), pool[0])
                taken.append(values[item])
            else:
                values[item] = self.one(item, values)
        return values

    def one(self, item: Any, values: dict[Any, Any], *, again: bool = False) -> Any:
        sort = sort_of(item)
        if item is l:
            return self._table(values, again)
        if isinstance(item, UndefinedFunction):
            return self._curve(item, again)
        if is_plain(item):
            return self.random.choice(self.pool(item))
        mean = self._value(sort.kind, self._style(again))
        if not sort.random:
            return mean
        noise = self._noise(sort.kind)
        coins = self.coins.setdefault(self._family(item), [Coin().form(), Coin().form()])
        return noisy(mean, noise, coins[: len(noise) - 1])

    def _style(self, again: bool) -> str:
        if self.attempt == 0 and not again:
            return "small"
        signed = self.edges and (again or self.attempt >= FIRST_EDGE)
        return self.random.choice(["small", "unit", "unit", *(["signed"] if signed else [])])

    def _value(self, kind: str, style: str) -> Value:
        size = range(self.plan.model.dimension)
        if kind == "vector":
            return Array(self._value("real", style) for _ in size)
        if kind == "matrix":
            return Array(self._value("vector", style) for _ in size)
        if kind == "definite":
            shared = self._value("vector", style)
            own = [self.random.randint(1, 3) for _ in size]
            return Array(Array(shared[a] * shared[b] + own[a] * (a == b) for b in size) for a in size)
        if style == "signed":
            return fmpq(self.random.randint(-4, 4))
        whole = kind == "integer" or style == "small"
        return fmpq(self.random.randint(1, 5)) if whole else fmpq(self.random.randint(1, 9), 10)

    def _family(self, item: Any) -> Any:
        return "shared" if self.random.random() < 0.4 else item

    def _noise(self, kind: str) -> tuple[Value, ...]:
        scale = self.random.choice([fmpq(1), fmpq(1, 10), fmpq(1, 100)][: 1 + 2 * self.attempt])
        scale = fmpq(1) if kind == "integer" else scale
        if kind == "vector":
            first, second = (self._value(kind, "small") for _ in range(2))
            second = Array([-second[0], *second[1:]])  # so that the two are not parallel
            return first * scale, second * scale, ZERO
        if self.attempt % 8 == 7:  # no spread: a long random recursion then has a value
            return ZERO, ZERO
        sizes = [self._value("real", "small") * scale for _ in range(3)]
        return tuple(sizes) if self.random.random() < 0.4 else (sizes[0], ZERO)

    def _curve(self, function: Any, again: bool) -> Curve:
        sort, style, choose = sort_of(function), self._style(again), self.random.choice
        level = self._value(sort.kind, style)
        chance = {"noise": self._noise(sort.kind), "family": self._family(function)} if sort.random else {}
        shapes = ["pinned"] * 3 + ["flat"] * again
        if sort.kind == "real" and (sort.continuous or self.differentiated):
            shapes = ["line", "settling", "settling", "vanishing", "growing", *["flat"] * again]
        elif sort.continuous:
            shapes = ["flat"]
        elif sort.kind == "real" and (self.attempt or again):
            shapes = [*shapes, "pinned", "line", "settling", "vanishing"]
        if function in self.plan.steady:
            shapes = ["flat"] * 9 + shapes[:1]
        shape, size = choose(shapes), self._value("real", style)
        if shape == "pinned":
            return Curve(level, pins={place: self._value(sort.kind, style) for place in PINS}, **chance)
        if shape == "line":
            return Curve(level, slope=size * choose([1, 1, -1] if self.edges and again else [1]), **chance)
        if shape == "flat":
            return Curve(level, **chance)
        ratio = fmpq(11, 10) if shape == "growing" else choose([HALF, fmpq(2, 3)])
        return Curve(ZERO if shape == "vanishing" else level, size=size, ratio=ratio, **chance)

    def _table(self, values: dict[Any, Any], again: bool) -> Table:
        needs, turn = self.plan.by_table, self.random.randrange(1, 13) if again else self.attempt
        if l in self.plan.model.rules:
            return Table(0, _numbers("100 50"), "geometric", HALF)
        between = ("linear", "geometric", "quadratic", "geometric")[turn % 4]
        if standard.udd in needs or standard.constant_force_within_year in needs:
            between = "linear" if standard.udd in needs else "geometric"
        endless = between == "geometric" or standard.no_last_age in needs or turn % 8 == 4
        first, count = self.ages.start, 3 + (turn > 1) + (turn > 3) * self.random.randrange(3)
        if len(self.ages) > 6 and (turn % 4 > 1) != self.scattered:
            count = min(len(self.ages) + 1, 130)
        omega = next(
            (value for item, value in values.items() if item.name == "omega" and is_plain(item)), None
        )
        if omega is not None and omega.q == 1 and 1 < omega - first < 130 and not needs - {standard.udd}:
            count, endless, between = (
                int(omega.p) - first + (again and self.random.random() < 0.5),
                False,
                between.replace("geometric", "linear"),
            )
        if (
            again and endless and self.random.random() < 0.5
        ):  # light mortality, for hypotheses with real figures
            return Table(first, _numbers("1000 998 995 990"), between, fmpq(49, 50))
        if turn < 2 and count == 3:
            lives = _numbers("100 80 40" if not endless else "100 80 30")
        else:
            radix, step = (100, 5) if count < 12 else (1000, 1)
            later = self.random.sample(range(2 * step, radix, step), count - 1)
            lives = tuple(map(fmpq, [radix, *sorted(later, reverse=True)]))
        return Table(first, lives, between, HALF) if endless else Table(first, (*lives, ZERO), between)


def is_plain(item: Any) -> bool:
    """Whether it is a symbol for one fixed number."""
    sort = sort_of(item)
    return not isinstance(item, UndefinedFunction) and sort.kind in ("real", "integer") and not sort.random
