"""The hypotheses under which a link is tried: those that its symbols imply, and the standard assumptions."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import sympy
from sympy import S, oo

from derive.notation import hypotheses as standard
from derive.notation import symbols as ian
from derive.notation.latex_in.conditions import relation
from derive.notation.latex_in.reading import replaced
from derive.notation.latex_in.typed import Node
from derive.notation.latex_in.whole import whole_letters
from derive.notation.operators import Assumption, ForAll, Notation
from derive.notation.sorts import integer, real
from proofs.checker.letters import ages, life_symbols

__all__ = [
    "NAMED",
    "Setting",
    "law_of_letters",
    "law_stated",
    "relevant",
    "standard_settings",
    "unseen_conditions",
]

NAMED = {
    "udd": standard.udd,
    "constant-force": standard.constant_force(),
    "constant-force-within-year": standard.constant_force_within_year,
    "de-moivre": standard.de_moivre(),
    "makeham": standard.makeham(),
    "gompertz": standard.makeham(accident=S.Zero),
}
_WITHIN_YEAR = (standard.udd, standard.constant_force_within_year)
_OMEGA = integer("omega")
_LAST_AGE = Assumption("last-age", ForAll(ian.y, ian.y >= _OMEGA, sympy.Eq(ian.l(ian.y), 0)))


@dataclass(frozen=True)
class Setting:
    """`whole` says of some letters whether they are whole. `name` is that of an assumption nobody made."""

    hypotheses: tuple[Any, ...] = ()
    whole: tuple[tuple[str, bool], ...] = ()
    name: str = ""

    def adding(self, *hypotheses: Any, whole: Mapping[str, bool] | None = None, name: str = "") -> "Setting":
        more = tuple((whole or {}).items())
        return replace(
            self, hypotheses=self.hypotheses + hypotheses, whole=more + self.whole, name=name or self.name
        )

    @property
    def last_age(self) -> Any:
        """ω, where mortality follows De Moivre's law."""
        laws = (law for law in self.hypotheses if isinstance(law, Assumption) and law.name == "de-moivre")
        ends = (part.condition.lts for law in laws for part in law.atoms(ForAll) if part.claim.rhs == 0)
        return next(ends, None)

    def sorts(self, left: Any, right: Any) -> dict[Any, Any]:
        declared = dict(self.whole)
        counts_years = any(map(_is_yearly, life_symbols(left, right))) and self.last_age is not None
        if counts_years or any(hypothesis in _WITHIN_YEAR for hypothesis in self.hypotheses):
            declared = dict.fromkeys(_age_letters(left, right), True) | declared
        return whole_letters([left, right], declared)

    def pose(self, left: Any, sign: str, right: Any) -> tuple[Any, tuple[Any, ...]]:
        """The claim and its hypotheses, with each letter of its proper sort."""
        sorts = self.sorts(left, right)
        claim = replaced(relation(sign, left, right), sorts)
        stated = [part if isinstance(part, Assumption) else replaced(part, sorts) for part in self.hypotheses]
        has_law = any(isinstance(part, Assumption) and _OMEGA in part.free_symbols for part in stated)
        last_age = [_LAST_AGE] if _OMEGA in claim.free_symbols and life_symbols(claim) and not has_law else []
        found = (*stated, *last_age, *_ranges(claim), *_within_table(claim, self.last_age))
        return claim, tuple(
            dict.fromkeys(part for whole in found for part in sympy.And.make_args(whole) if part != S.true)
        )


def _is_yearly(symbol: Any) -> bool:
    return getattr(symbol, "frequency", oo) != oo or getattr(symbol, "complete", 1) == 0


def _within_table(claim: Any, last_age: Any) -> Iterator[Any]:
    """De Moivre's formulas are meant for periods that end by ω."""
    for item in sorted(life_symbols(claim), key=sympy.default_sort_key) if last_age is not None else ():
        spans = [getattr(item, name, 0) for name in ("age", "time", "term", "deferral")]
        end = item.args[0] if item.func == ian.l else sympy.Add(*(span for span in spans if span != oo))
        if (
            end.free_symbols
            and end.free_symbols <= claim.free_symbols
            and not end.has(last_age, ian.K, ian.T)
        ):
            yield end <= last_age


def _ranges(claim: Any) -> Iterator[Any]:
    """Times and terms are not negative, premiums are paid at least once, and a reserve is within its term."""
    bound = {
        letter for part in claim.atoms(sympy.Sum, sympy.Product, sympy.Integral) for letter in part.variables
    }
    bound |= {part.args[1] for part in claim.atoms(sympy.Limit)}
    for item in sorted(claim.atoms(Notation), key=sympy.default_sort_key):
        limits = [getattr(item, name) >= 0 for name in ("time", "term", "deferral") if name in item.fields]
        for span in (limit.lhs for limit in tuple(limits) if limit.is_Relational and limit.lhs.is_Add):
            if all(part.is_Symbol for part in span.args):  # t + u is one period after another
                limits += (part >= 0 for part in span.args)
        if "frequency" in item.fields:
            limits.append(item.frequency >= 1)
        if isinstance(item, ian.Premium | ian.Reserve):
            limits.append(item.payments.term > 0)
        if isinstance(item, ian.Reserve):
            limits.append(item.time <= item.benefit.term + getattr(item.benefit, "deferral", 0))
        for limit in limits:
            if (
                not limit.free_symbols & bound
                and not limit.has(ian.K, ian.T, oo)
                and not claim.has(sympy.Piecewise)
            ):
                yield limit


def unseen_conditions(*sides: Node) -> Iterator[Any]:
    """What the typed formula needs in order to be defined, where SymPy has cancelled the need away: x/x."""
    values = [side.value for side in sides]
    free = set().union(
        *(leaf.content.free_symbols for side in sides for leaf in side.walk() if not leaf.parts)
    )
    free -= {node.content for side in sides for node in side.walk() if node.kind in ("sum", "prod", "int")}
    powers = {power for value in values for power in value.atoms(sympy.Pow)}
    for node in (node for side in sides for node in side.walk()):
        if (
            not node.parts
            or not node.value.free_symbols <= free
            or any(value.has(sympy.Piecewise) for value in values)
        ):
            continue
        first, last = node.parts[0].value, node.parts[-1].value
        if node.kind == "div" or (node.kind == "pow" and last.is_negative):
            for factor in sympy.Mul.make_args(last if node.kind == "div" else first):
                base = factor.as_base_exp()[0]
                is_seen = any(power.base == base and not power.exp.is_positive for power in powers)
                if not (is_seen or base.is_number) and base.free_symbols <= free:
                    yield sympy.Ne(base, 0)
        elif node.kind == "pow" and last.is_Rational and not last.is_Integer and first.free_symbols:
            if not any(power.base == first and not power.exp.is_Integer for power in powers):
                yield first >= 0
        elif (
            node.content is sympy.log
            and first.free_symbols
            and not any(value.has(node.value) for value in values)
        ):
            yield first > 0


def _age_letters(*formulas: Any) -> set[str]:
    letters = {letter.name for age in ages(*formulas) for letter in age.free_symbols}
    return letters & {"x", "y", "z", "r"}


def _fractions(left: Any, right: Any, setting: Setting) -> list[Any]:
    """The real letters that carry a life past a whole age."""
    whole = setting.sorts(left, right)
    letters = set().union(*(item.free_symbols for item in life_symbols(left, right)))
    free = (left.free_symbols | right.free_symbols) & letters
    return sorted(
        (letter for letter in free if letter not in whole and letter.name in ("t", "s", "u")), key=str
    )


def within_year(left: Any, right: Any, setting: Setting) -> Iterator[Setting]:
    """The setting as it is meant under a rule for fractional ages, whose fractions stay within the year."""
    fractions = _fractions(left, right, setting)
    if not fractions:
        yield setting
        return
    is_inside = [letter >= 0 for letter in fractions]
    yield setting.adding(*is_inside, sympy.Add(*fractions) < 1)
    if len(fractions) > 1:
        yield setting.adding(*is_inside, *(letter < 1 for letter in fractions))
    if ian.t in fractions:
        others = [letter for letter in fractions if letter != ian.t]
        yield setting.adding(*is_inside, *(letter < 1 for letter in others), whole={"t": True})


def law_of_letters(own: set[Any], left: Any, right: Any) -> str:
    """The law whose customary parameters are just the letters that the formula uses, if there is one."""
    names = {str(item) for item in own} | {"omega"} & {
        letter.name for letter in left.free_symbols | right.free_symbols
    }
    laws = {
        "constant-force": {"mu"},
        "de-moivre": {"omega"},
        "makeham": {"A", "B", "c"},
        "gompertz": {"B", "c"},
    }
    names -= {"x", "t"}
    return (
        next((law for law, letters in laws.items() if names == letters), "")
        if life_symbols(left, right)
        else ""
    )


def standard_settings(left: Any, right: Any, base: Setting, law: str) -> Iterator[Setting]:
    """The assumptions to try, in turn, on a link that does not hold for every mortality."""
    made = [hypothesis for hypothesis in base.hypotheses if isinstance(hypothesis, Assumption)]
    if any(hypothesis in _WITHIN_YEAR for hypothesis in made):
        yield from within_year(left, right, base)
    elif made or not life_symbols(left, right):
        return
    elif law:
        yield base.adding(NAMED[law], name=law)
    else:
        yield from within_year(left, right, base.adding(standard.udd, name="udd"))
        yield base.adding(NAMED["constant-force"], name="constant-force")


def law_stated(symbol: Any, formula: Any) -> Any:
    """The standard law that `symbol = formula` states, such as μ_x = 0.02 or l_x = 100 - x; or None."""
    if isinstance(symbol, ian.ForceOfMortality) and symbol.age.free_symbols:
        age = real("x")
        letter = next(iter(sorted(symbol.age.free_symbols, key=str)))
        force = formula.subs(letter, age - (symbol.age - letter)) if symbol.age != age else formula
        if not force.free_symbols & (symbol.age.free_symbols | {age}):
            return standard.constant_force(force)
        if age not in (last := sympy.expand(1 / force + age)).free_symbols:
            return _de_moivre(last)
        accident, growing = force.as_independent(age, as_Add=True)
        level, power = growing.as_independent(age, as_Add=False)
        if power.is_Pow and power.exp == age and age not in power.base.free_symbols:
            return standard.makeham(accident, level, power.base)
    is_survivors = symbol.func == ian.l or (isinstance(symbol, ian.Survival) and symbol.age == 0)
    if is_survivors and (age := symbol.args[0]).is_Symbol and formula.is_polynomial(age):
        slope = sympy.diff(formula, age)
        if slope != 0 and age not in slope.free_symbols:
            return _de_moivre(sympy.cancel(age - formula / slope))
    return None


def _de_moivre(last_age: Any) -> Any:
    last_age = last_age.xreplace({real("omega"): _OMEGA})
    return (
        standard.de_moivre(last_age) if last_age == _OMEGA or (last_age.is_Integer and last_age > 0) else None
    )


def relevant(hypotheses: Sequence[Any], *formulas: Any) -> list[Any]:
    """The hypotheses that bear on the formulas, directly or through one another."""

    def subjects(formula: Any) -> set[Any]:
        calls = {call.func for call in formula.atoms(sympy.core.function.AppliedUndef)}
        letters = {letter.name for letter in formula.free_symbols}
        return calls | letters | ({ian.l} if life_symbols(formula) else set())

    wanted = set().union(*map(subjects, formulas))
    for _ in hypotheses:
        wanted = wanted.union(*(found for found in map(subjects, hypotheses) if found & wanted))
    return [hypothesis for hypothesis in hypotheses if subjects(hypothesis) & wanted]
