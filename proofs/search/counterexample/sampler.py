"""Points that meet some hypotheses: draw everything, then mend the first that fails, until none does."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from random import Random
from typing import Any

import sympy
from flint import fmpq

from derive.notation.latex_out import plain
from derive.notation.operators import ForAll
from derive.notation.sorts import sort_of
from derive.notation.symbols import l
from proofs.evaluation import forms, numbers, pieces
from proofs.evaluation.model import Model, Table
from proofs.evaluation.numbers import Undecided, Undefined, work
from proofs.evaluation.truth import Comparison, Judge, Truth, is_continuous
from proofs.search.counterexample import solving
from proofs.search.counterexample.draws import Draws, is_plain
from proofs.search.counterexample.plan import (
    DIFFERENTIATED,
    Continuous,
    contents,
    in_order,
    items_of,
    make_plan,
)

MOST_REPAIRS = 80
HOPELESS = 12  # a hypothesis that has no value this often, and never had one, ends the sampling


@dataclass(frozen=True)
class Point:
    """`certain`: every hypothesis was certified, and not only found true at the instances tried."""

    model: Model
    certain: bool
    by_table: set[Any]
    passed: Mapping[Any, tuple[Truth, set[Any]]]  # each check, with the items that it depended on


class Sampler:
    """`given` fixes some symbols and functions, as `Model.give` takes them. Call it while `working`."""

    def __init__(
        self,
        hypotheses: Iterable[Any],
        claims: Iterable[Any],
        *,
        seed: Any = 0,
        edges: bool = True,
        given: Mapping[Any, Any] | None = None,
    ) -> None:
        hypotheses, claims = [sympy.S(hypothesis) for hypothesis in hypotheses], list(claims)
        self.plan = plan = make_plan(hypotheses, given or {})
        mentions = set().union(*map(contents, claims + hypotheses))
        items = plan.reach(set().union(*map(items_of, claims + hypotheses)))
        roles = {pair for pair in mentions if isinstance(pair, tuple)}
        self.random = Random(str(seed))
        differentiated = DIFFERENTIATED in mentions
        self.draws = Draws(plan, in_order(items), roles, self.random, edges, differentiated)
        self._depends = {check: self._free_items(check) for check in plan.checks}
        self._checks = sorted(plan.checks, key=lambda check: not all(map(is_plain, self._depends[check])))
        self._equations = Counter(
            item for check in plan.checks if _is_equation(check) for item in self._depends[check]
        )
        self._boundaries: dict[Any, list[fmpq]] = {}
        self._undecided: Counter[Any] = Counter()
        self._decided: set[Any] = set()
        self._moves = 0
        self.unmet: Any = None  # the hypothesis that stopped the last attempt

    def _free_items(self, check: Any) -> list[Any]:
        items = [check.function] if isinstance(check, Continuous) else items_of(check)
        return [item for item in in_order(self.plan.reach(items)) if self.plan.is_free(item)]

    def _basis(self, check: Any) -> set[Any]:
        """Equal for two samplers only if the check means the same to both, given the same drawn values."""
        return {(item, len(self.plan.model.rules.get(item, ()))) for item in self._depends[check]}

    @property
    def is_hopeless(self) -> bool:
        stuck = any(
            count >= HOPELESS and check not in self._decided for check, count in self._undecided.items()
        )
        return stuck or (self.unmet is not None and not self._depends[self.unmet])

    @property
    def obstacle(self) -> str:
        """Why the last attempt gave no point."""
        if self.unmet is None:
            return "checking the hypotheses takes too long"
        unmet = plain(self.unmet) if isinstance(self.unmet, sympy.Basic) else "a function is continuous"
        return f"no values were found for which {unmet}"

    def point(self, attempt: int, base: Point | None = None) -> Point | None:
        """`base` met some of these hypotheses, and is changed as little as need be."""
        self.draws.attempt = attempt
        fixed, passed = self.plan.model, {}
        values = self.draws.everything()
        if base is not None and base.by_table == self.plan.by_table:
            values |= {item: base.model.values[item] for item in values if _is_drawn(base.model, item)}
            for check, (truth, items) in base.passed.items():
                if check in self._depends and self._basis(check) == items:
                    passed[check] = truth
        model = Model(values | fixed.values, fixed.rules, fixed.constructed, fixed.dimension)
        for repairs in range(MOST_REPAIRS):
            judge = Judge(model)
            for check in self._checks:
                if check not in passed:
                    judge.latest = None
                    if (truth := self._truth(judge, check)) < 0:
                        break
                    passed[check] = truth
            else:
                self.unmet = None
                record = {check: (truth, self._basis(check)) for check, truth in passed.items()}
                return Point(
                    model, all(truth is Truth.TRUE for truth in passed.values()), self.plan.by_table, record
                )
            self.unmet = check
            if self.is_hopeless:
                break
            changes = self._jointly(model, check) or dict(
                [self._mend(model, check, judge.latest, passed, repairs)]
            )
            model = replace(model, values=model.values | changes)
            passed = {
                old: truth for old, truth in passed.items() if changes.keys().isdisjoint(self._depends[old])
            }
        return None

    def _truth(self, judge: Judge, check: Any) -> Truth:
        work.spend(40)
        try:
            truth = (
                is_continuous(judge, check.function) if isinstance(check, Continuous) else judge.truth(check)
            )
        except (Undecided, Undefined):
            self._undecided[check] += 1
            judge.latest = None
            return Truth.FALSE
        self._decided.add(check)
        return truth

    def _jointly(self, model: Model, check: Any) -> dict[Any, Any] | None:
        """Equations that share unknowns, such as normal equations, undo each other when solved one by one."""
        plain_equations = [other for other in self._checks if isinstance(other, sympy.Eq)]
        if check not in plain_equations:
            return None
        symbols = [item for item in self._depends[check] if is_plain(item) and not item.is_integer]
        sharing = [
            other
            for other in plain_equations
            if other not in model.constructed and not set(symbols).isdisjoint(self._depends[other])
        ]
        self.random.shuffle(symbols)
        return (
            solving.joint_solution(model, sharing, symbols) if check in sharing and len(sharing) > 1 else None
        )

    def _mend(
        self, model: Model, check: Any, failed: Comparison | None, passed: Mapping[Any, Truth], repairs: int
    ) -> tuple[Any, Any]:
        items = self.random.sample(self._depends[check], len(self._depends[check]))
        if (
            failed is not None
            and failed.relation.rel_op == "=="
            and self.random.random() > repairs / 200
            and (solved := self._solved(model, failed, items, repairs)) is not None
        ):
            return solved
        if failed is not None:
            involved = self.plan.reach(items_of(failed.relation))
            items = [item for item in items if item in involved] or items
        if self.random.random() < 0.85:
            items.sort(key=lambda item: self._equations[item] > 0)
        fallback = None
        for item in items[:3]:
            others = [other for other in passed if item in self._depends[other]]
            cheap = all(map(is_plain, self._depends[check]))
            for meaning in islice(self._candidates(model, item, failed), 24 if cheap else 3):
                judge = Judge(model.changed(item, meaning))
                if self._truth(judge, check) > 0:
                    if not cheap or all(self._truth(judge, other) > 0 for other in others):
                        return item, meaning
                    fallback = fallback or (item, meaning)
        return fallback or (items[0], self.draws.one(items[0], model.values, again=True))

    def _solved(
        self, model: Model, failed: Comparison, items: list[Any], repairs: int
    ) -> tuple[Any, Any] | None:
        residual = solving.Residual(failed)
        try:
            residual(model)
        except (Undecided, Undefined):
            return None
        involved = self.plan.reach(items_of(failed.relation))
        if self.random.random() > repairs / 100:  # what other equations do not need is the safest to change
            items = sorted(
                items, key=lambda item: (sort_of(item).random, self._equations[item], is_plain(item))
            )
        for item in (item for item in items if item in involved):
            knobs = list(solving.knobs(model, item, residual.asked.get(item, [])))
            for knob in self.random.sample(knobs, len(knobs)) if item is l else knobs:
                for setting in solving.solutions(model, residual, knob):
                    return item, knob.turned(setting)
        return None

    def _candidates(self, model: Model, item: Any, failed: Comparison | None) -> Iterator[Any]:
        if not is_plain(item):
            while True:
                yield self.draws.one(item, model.values, again=True)
        yield from (number for number in self.draws.pool(item)[:16] if number != model.values[item])
        known = self._boundaries.setdefault(item, [])
        if failed is None or (edge := solving.boundary(model, failed, item)) is None:
            return
        near = [
            edge + 1,
            edge - 1,
            *((edge + other) / 2 for other in known[-2:] if other != edge),
            edge / 2,
            edge,
        ]
        known.append(edge)
        if sort_of(item).kind == "integer":
            near = [numbers.floor(edge) + step for step in (2, -1, 1, 0)]
        yield from self.random.sample(near, len(near)) if self.draws.attempt else near

    def moves_table(self, judge: Judge) -> bool:
        """Learn which ages the claims ask for. True if the table lay elsewhere: redo the attempt."""
        table = judge.model.values.get(l)
        if not isinstance(table, Table) or l in self.plan.model.rules or l in self.plan.given:
            return False
        ages = [age for (asked,) in judge.asked.get(l, ()) if (age := _whole_age(asked)) is not None]
        if not ages or self._moves > 2:
            return False
        before = table.first, self.draws.scattered
        self.draws.ages = range(min(ages), max(ages) + 1)
        self.draws.scattered = (
            len(set(ages)) <= 6 and len(self.draws.ages) > len(table.lives) + 4 or before[1]
        )
        moved = before != (min(ages), self.draws.scattered) or (before[1] and max(ages) > table.last)
        self._moves += 1 if moved else 3
        return moved


def _is_drawn(model: Model, item: Any) -> bool:
    return item in model.values and not isinstance(model.values[item], sympy.Basic)


def _whole_age(age: forms.Value) -> int | None:
    try:
        while type(age) is forms.Form:
            variable = pieces.newest(age)
            age = forms.substitute(age, variable, variable.start)
        return int(numbers.floor(age).p)
    except (Undecided, Undefined, TypeError):
        return None


def _is_equation(check: Any) -> bool:
    return isinstance(check.claim if isinstance(check, ForAll) else check, sympy.Eq)
