"""The verdict on one link, and what the link adds to the document's knowledge."""

from dataclasses import replace
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.latex_in import Unreadable
from derive.notation.latex_in.conditions import relation
from derive.notation.latex_in.typed import atom
from derive.notation.latex_out import plain
from derive.notation.operators import Expectation, Variance
from derive.notation.sorts import real
from proofs.checker import intent
from proofs.checker.arithmetic import Calculation, calculations, lone_number, significant_digits
from proofs.checker.givens import Given, give, given_in, is_condition
from proofs.checker.knowledge import Knowledge
from proofs.checker.letters import is_numeric, is_own, life_symbols, standard_symbols
from proofs.checker.links import Link
from proofs.checker.readings import Reading, readings
from proofs.checker.results import Finding
from proofs.checker.settings import (
    Setting,
    law_of_letters,
    law_stated,
    relevant,
    standard_settings,
    unseen_conditions,
)
from proofs.checker.timing import within
from proofs.checker.trials import Trial, in_words, proved
from proofs.search.repairs import Repair, near_misses

__all__ = ["judge"]

_MOST_REPAIRS_TRIED = 4
_NEEDS = {
    "udd": "deaths are uniform within each year of age (UDD)",
    "constant-force": "the force of mortality is constant",
    "de-moivre": "mortality follows De Moivre's law",
    "makeham": "mortality follows Makeham's law",
    "gompertz": "mortality follows Gompertz's law",
}


def judge(link: Link, knowledge: Knowledge, seconds: float) -> Finding:
    """The finding on a link. `seconds` limits the processor time for the verdict, and again for a repair."""
    if is_condition(link):
        return Finding("definition", "it is read as a condition, which binds what follows")
    return _Judge(link, knowledge, seconds).finding()


class _Judge:
    def __init__(self, link: Link, knowledge: Knowledge, seconds: float) -> None:
        self.link, self.knowledge = link, knowledge
        self.given = given_in(link, knowledge)
        self.reading = Reading(link.left, link.right)  # the one that a refutation would rest on
        self.limit = seconds
        self.seconds = seconds * _share(link, any(self.reading.own))
        self.general: Trial | None = None  # the failure of that reading, under no assumption
        self.assumed: list[Trial] = []  # its failures under the standard assumptions
        self.law = ""  # the law whose parameters its letters are
        self.undecided: list[Trial] = []

    def finding(self) -> Finding:
        found = within(self.seconds, self._positive, "late")
        if isinstance(found, Finding) and found.verdict == "conditional" and self.general:
            repair = within(self.seconds / 2, lambda: self._repair(self.general), None)
            return replace(found, suggestion=repair.latex if repair else None)
        if found is None and self.general and not any(trial.sampling.points for trial in self.undecided):
            if not any(self.reading.own):  # with its definitions written out
                self.seconds = self.limit
            found = within(self.seconds, self._not_an_identity, "late")
        if isinstance(found, Finding):
            return found
        seems_true = not self.general and any(trial.sampling.points > 1 for trial in self.undecided)
        if self.given and (is_own(self.given.symbol) or not seems_true):
            return self.given.bind(self.link, self.knowledge)
        self.knowledge.tie(*self.link.sides)
        return self._unknown("the time limit was reached" if found else "no proof was found")

    def _unknown(self, reason: str) -> Finding:
        best = max(self.undecided, key=lambda trial: trial.sampling.points, default=None)
        if best is None or not (points := best.sampling.points):
            if self.reading.is_lopsided:
                return Finding("unknown", f"{reason}; {intent.dependence(*self.reading.own)}")
            return Finding("unknown", f"{reason}, and no point could be sampled")
        where = f" if {_NEEDS[best.setting.name]}, but not in general" if best.setting.name else ""
        return Finding(
            "unknown", f"{reason}; the sides agree at all {points} points sampled{where}", points=points
        )

    def _positive(self) -> Finding | None:
        """Any finding but that the link is no identity."""
        link, given, knowledge = self.link, self.given, self.knowledge
        if link.relation == "=" and (found := self._calculated()):
            return found
        if link.sign == r"\approx":
            return (
                given.bind(link, knowledge)
                if given and given.is_value
                else Finding("unknown", "an approximation is not checked")
            )
        if given and (is_own(given.symbol) or given.symbol == ian.i):
            is_force = given.symbol == real("mu") and life_symbols(given.body.value)
            is_new = not knowledge.knows(given.symbol) or given.is_value or given.symbol == ian.i
            is_mean = knowledge.scope.names_random and isinstance(given.symbol, Expectation | Variance)
            if (is_new and not (is_force or is_mean) and given.body is link.right) or link.sign != "=":
                return given.bind(link, knowledge)
        is_open = not (link.is_alone or knowledge.assumed) and knowledge.law is None
        if is_open and intent.states_mortality(link) and law_stated(*link.sides) is not None:
            return Given(link.left.value, link.right).bind(link, knowledge)
        return self._proved()

    def _calculated(self) -> Finding | None:
        link, knowledge, given = self.link, self.knowledge, self.given
        has_decimals = any(
            "." in node.text
            for side in (link.left, link.right)
            for node in side.walk()
            if node.kind == "number"
        )
        if not has_decimals and not any(map(is_numeric, link.sides)):
            return None
        if any(True for _ in unseen_conditions(link.left, link.right)):
            return None
        local = knowledge
        for condition in link.conditions:
            if isinstance(condition, sympy.Eq) and is_numeric(condition.rhs):
                local = local.copy()
                give(condition.lhs, atom(condition.rhs), local)
        found: list[tuple[Calculation, Finding]] = []
        for way in calculations(link, local):
            found.append((way, way.finding(self.seconds)))
            if found[-1][1].verdict == "proved":
                break
        if not found:
            return None
        way, finding = min(found, key=lambda pair: ("proved", "unknown", "refuted").index(pair[1].verdict))
        if way.used and not has_decimals and {link.left.value, link.right.value} & {0, 1}:
            if not is_own(link.left.value) and (
                general := self._tried(self.reading, self._setting(self.reading))
            ):
                return general  # v + d = 1 needs no rate
            self.undecided = []
        is_new_value = given and given.is_value and way.used and finding.verdict != "proved"
        if given and is_new_value and not self._may_refute_by_values([way for way, _ in found]):
            if finding.verdict == "refuted":
                knowledge.age_values(before=knowledge.paragraph)  # they belong to another example
            return given.bind(link, knowledge)
        if finding.verdict != "refuted":
            if given and given.is_value and is_own(given.symbol):
                give(given.symbol, given.body, knowledge)
            return finding
        if way.used and not self._may_refute_by_values([way for way, _ in found]):
            return None
        is_approximate = link.sign == r"\approx" or link.cue.approximates
        if not (reasons := [*link.doubts, *["an approximation is not checked"] * is_approximate]):
            return finding
        sides = finding.counterexample or {}
        return Finding("unknown", f"the sides are {sides['left']} and {sides['right']}, but {reasons[0]}")

    def _may_refute_by_values(self, ways: list[Calculation]) -> bool:
        """Not where the values may be another example's, or the link may give a new one."""
        link, knowledge, given = self.link, self.knowledge, self.given
        if not all(way.is_fresh for way in ways) or knowledge.unread_assumptions:
            return False
        if any(item.func in knowledge.renamed for item in standard_symbols(*link.sides)):
            return False
        if link.goes_on:
            return True
        stated = lone_number(given.body if given else link.right)
        is_round = stated and significant_digits(stated) < 3 and not link.cue.concludes
        is_new_item = any(
            old.paragraph < knowledge.item for way in ways for old in way.used if not old.is_assumed
        )
        if given and is_new_item:
            return False
        return not (link.cue.supposes or is_round or (given and given.symbol in knowledge.values))

    def _setting(self, reading: Reading) -> Setting:
        knowledge = self.knowledge
        letters = _letters(*reading.sides)
        stated = [*self.link.conditions, *relevant(knowledge.assumed, *reading.sides)]
        earlier = [old for old in knowledge.conditions if _letters(old) <= letters - _letters(*stated)]
        hidden = unseen_conditions(reading.left, reading.right)
        return Setting((*stated, *earlier, *hidden), tuple(knowledge.scope.whole.items()))

    def _trial(self, reading: Reading, setting: Setting) -> Trial:
        return Trial(reading.left.value, self.link.relation, reading.right.value, setting, self.seconds)

    def _tried(self, reading: Reading, setting: Setting) -> Finding | None:
        """The proof of a reading, if there is one. Leaves the trial in `latest`."""
        trial = self.latest = self._trial(reading, setting)
        if trial.is_false:
            return None
        self.undecided.append(trial)
        is_informed = self.knowledge.assumed or self.knowledge.scope.names_random
        if (reading.is_lopsided and not trial.sampling.points and not is_informed) or not trial.outcome:
            return None
        bindings = tuple(binding.statement for binding in reading.used)
        return proved(trial.posed[0], trial.outcome, also=bindings, points=trial.sampling.points)

    def _proved(self) -> Finding | None:
        knowledge = self.knowledge
        for reading in readings(self.link.left, self.link.right, knowledge):
            if reading.used and reading.is_lopsided and not knowledge.assumed:
                continue
            if found := self._tried(reading, self._setting(reading)):
                return found
            if not self.latest.is_false:
                if self.latest.sampling.points or not reading.is_lopsided:
                    return None
            elif (
                self.general is None
                or self.reading.is_lopsided
                or (any(self.reading.own) and not any(reading.own))
            ):
                self.general, self.reading = self.latest, reading
        if self.general is None:
            return None
        reading, valued = self.reading, self._with_values()
        if (
            valued.sides != reading.sides
            and not valued.is_lopsided
            and (found := self._tried(valued, self._setting(valued)))
        ):
            cases = [
                old for old in valued.used if old.is_special_case and old.paragraph < knowledge.paragraph - 1
            ]
            if cases:
                return Finding(
                    "unknown",
                    f"it is not true for all values, but it is if {plain(cases[0].statement)} still holds",
                )
            return found
        has_law = knowledge.law is not None and life_symbols(*reading.sides)
        if has_law and (found := self._tried(valued, self._setting(valued).adding(knowledge.law))):
            return found
        if self.given and self.given.is_value:
            may_be_claim = self.link.is_alone and self.given.body.value == 0
            return self._conditional() if may_be_claim or self._is_constant() else None
        return self._conditional()

    def _with_values(self) -> Reading:
        """The reading with the given values in it, but for the special cases of earlier sections."""
        values = {
            key: old
            for key, old in self.knowledge.values.items()
            if (not self.given or key != self.given.symbol) and (old.is_fresh or not old.is_special_case)
        }
        valued = self.reading
        try:
            for _ in range(3):
                valued = valued.written_out(values)
                _ = valued.sides
        except Unreadable:  # the formula has no value there, so it is not about those values
            return self.reading
        return valued

    def _is_constant(self) -> bool:
        """Whether the symbol that is given a value can have only one, as 0p_x can."""
        return bool(
            self.general and self.given and self.general.is_constant(int(self.given.body is self.link.left))
        )

    def _conditional(self) -> Finding | None:
        assert self.general
        reading = self.reading
        self.law = law_of_letters(set.union(*reading.own), *reading.sides)
        if (reading.is_lopsided and not self.law) or (self.link.doubts and not self.link.is_alone):
            return None
        for setting in standard_settings(*reading.sides, self.general.setting, self.law):
            found = self._tried(reading, setting)
            if found and setting.name:
                note = f"it holds if {_NEEDS[setting.name]}, but not in general"
                counterexample = self.general.sampling.counterexample.as_json()
                return replace(found, verdict="conditional", note=note, counterexample=counterexample)
            if found:
                return found
            self.assumed += [self.latest] * self.latest.is_false
        return None

    def _repair(self, trial: Any) -> Repair | None:
        """The likeliest near miss that is proved in the setting in which the trial failed."""
        tried, sorts = 0, trial.setting.sorts(trial.left, trial.right)
        for repair in near_misses(self.link.left, self.link.relation, self.link.right):
            reading = Reading(repair.left, repair.right)
            for binding in self.reading.used:
                reading = reading.written_out({binding.key: binding})
            left, right = reading.sides
            if left == right and (self.given or repair.left.latex == repair.right.latex):
                continue
            if trial.sampling.counterexample.refutes(
                relation(repair.sign, left.xreplace(sorts), right.xreplace(sorts))
            ):
                continue
            candidate = Trial(left, repair.sign, right, trial.setting, self.seconds / 4)
            if candidate.is_false or not candidate.sampling.points:
                continue
            if candidate.outcome:
                return repair
            if (tried := tried + 1) == _MOST_REPAIRS_TRIED:
                break
        return None

    def _not_an_identity(self) -> Finding:
        """Refuted, unless the author may have meant it as something else."""
        assert self.general
        link, knowledge, reading = self.link, self.knowledge, self.reading
        trial = (
            self.assumed[0]
            if self.assumed and (self.law or not self.assumed[0].setting.name)
            else self.general
        )
        is_given = self.given and (self.given.is_value or not standard_symbols(*reading.sides))
        may_be_slip = self.given and self.given.body.value in (0, 1) and not is_own(self.given.symbol)
        if is_given and not may_be_slip and not self._is_constant():
            return self._set_aside("")
        if self.given and not self.given.is_value and not self.given.body.value.has(sympy.Add):
            return self._set_aside("")  # one symbol or product in place of another is a new definition
        if bar := next(intent.bars(link, trial, reading, knowledge), None):
            return self._set_aside(bar)
        doubt = next(intent.doubts(link, trial, knowledge, self.law), None)
        if self.given and not self.given.is_value:
            doubt = doubt or "it may be a new definition"
        if (
            doubt
            and not self.law
            and (reading.is_lopsided or len(set.symmetric_difference(*reading.own)) > 2)
        ):
            return self._set_aside(doubt)
        repair, note = within(self.seconds / 2, lambda: self._repair(trial), None), ""
        if doubt and not (repair and repair.is_telling):
            return self._set_aside(doubt)
        if (
            not repair
            and self.assumed
            and self.assumed[0].setting.name == "udd"
            and _spans_fractions(self.assumed[0])
        ):
            repair = within(self.seconds / 4, lambda: self._repair(self.assumed[0]), None)
            note = f"the suggestion holds if {_NEEDS['udd']}" if repair else ""
        if self.law:
            note = f"it fails even if {_NEEDS[self.law]}" + ", under which the suggestion holds" * bool(
                repair
            )
        hypotheses = in_words(*(binding.statement for binding in reading.used), *trial.posed[1])
        counterexample = trial.sampling.counterexample.as_json()
        return Finding("refuted", note, hypotheses, counterexample, repair.latex if repair else None)

    def _set_aside(self, reason: str) -> Finding:
        link, knowledge = self.link, self.knowledge
        is_law = intent.states_mortality(link) and not link.doubts
        if given := self.given or (Given(link.left.value, link.right) if is_law else None):
            return given.bind(link, knowledge)
        knowledge.tie(*link.sides)
        if life_symbols(*link.sides) and link.cue.supposes and not any(self.reading.own):
            knowledge.has_unnamed_law = True
        return Finding("unknown", f"it is not true for all values, but {reason}")


def _share(link: Link, has_own_letters: bool) -> float:
    """Of the time limit. A document has many links, and one in its own letters is proved at once or never."""
    if link.is_alone or not has_own_letters:
        return 1
    return 0.15 if life_symbols(*link.sides) else 0.05


def _letters(*formulas: Any) -> set[Any]:
    return {item for formula in formulas for item in formula.free_symbols | formula.atoms(AppliedUndef)}


def _spans_fractions(trial: Trial) -> bool:
    """Whether it ties yearly values to others, which only a rule for fractional ages can do."""
    symbols = life_symbols(trial.left, trial.right)
    kinds = {(getattr(item, "frequency", 1), getattr(item, "complete", 0)) for item in symbols}
    return len(kinds) > 1 or len(trial.setting.hypotheses) > 1
