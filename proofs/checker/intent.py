"""Whether a link that is not an identity was meant as one. This is what keeps false alarms away.

A `bar` rules a refutation out. A `doubt` does so unless the link is one slip away from a proved identity,
since a given or an equation to solve is hardly ever that.
"""

from collections.abc import Iterator
from typing import Any

import sympy

from derive.notation import hypotheses as standard
from derive.notation import symbols as ian
from derive.notation.latex_in.typed import Node
from derive.notation.latex_out import plain
from derive.notation.operators import Expectation, Notation, Variance
from proofs.checker.knowledge import Knowledge
from proofs.checker.letters import (
    RATES,
    depends_on_rate,
    is_numeric,
    life_symbols,
    own_atoms,
    standard_symbols,
    stem,
)
from proofs.checker.links import EQUALS, Link
from proofs.checker.readings import Reading
from proofs.checker.trials import Trial

__all__ = ["bars", "dependence", "doubts", "states_mortality"]

_OFTEN_REUSED = (ian.CommutationS, ian.CommutationC, ian.CommutationR)
_TO_SOLVE = "it holds only for some values, so it is read as an equation to solve"


def _listed(items: set[Any]) -> str:
    names = sorted(plain(item) for item in items)
    return ", ".join(names[:4]) + ", …" * (len(names) > 4)


def bars(link: Link, trial: Trial, reading: Reading, knowledge: Knowledge) -> Iterator[str]:
    yield from link.doubts
    if stale := {old.subject for old in reading.used if not old.is_fresh or old.subject.has(Expectation)}:
        yield f"it rests on an earlier definition of {_listed(stale)}, which may no longer be meant"
    if link.cue.excuse:
        yield link.cue.excuse
    if knowledge.unread_assumptions:
        yield "an assumption in force could not be read"
    if link.cue.approximates or (not link.is_alone and (_is_woolhouse(trial) or _accelerates(trial))):
        yield "it is read as an approximation"
    if any(side.has(Expectation, Variance) for side in (trial.left, trial.right)):
        yield "nothing says how its random variables are distributed"
    is_bound = link.sign not in EQUALS and is_numeric(trial.left) != is_numeric(trial.right)
    if is_bound and not life_symbols(trial.left, trial.right) and not link.goes_on:
        yield "it is read as a condition"


def _is_woolhouse(trial: Trial) -> bool:
    """The usual approximations to m-thly and continuous annuities are exact under UDD with no interest."""
    symbols = standard_symbols(trial.left, trial.right)
    frequencies = {item.frequency for item in symbols if isinstance(item, ian.LifeAnnuity)}
    if len(frequencies) < 2 or not all(
        isinstance(item, ian.LifeAnnuity | ian.PureEndowment) for item in symbols
    ):
        return False
    left, right = (side.xreplace({ian.i: sympy.S.Zero}) for side in (trial.left, trial.right))
    limiting = Trial(left, "=", right, trial.setting.adding(standard.udd), trial.seconds)
    return not limiting.is_false and limiting.sampling.points > 0


def _accelerates(trial: Trial) -> bool:
    """Whether it moves claims forward by a part of a year, as (1 + i)^(1/2) A does."""
    covers = life_symbols(trial.left, trial.right)
    powers = trial.left.atoms(sympy.Pow) | trial.right.atoms(sympy.Pow)
    return len({item.frequency for item in covers if isinstance(item, ian.Insurance)}) > 1 and any(
        power.base in (1 + ian.i, ian.v) and sympy.denom(sympy.together(power.exp)).as_coeff_Mul()[0] % 2 == 0
        for power in powers
    )


def states_mortality(link: Link) -> bool:
    """Whether it has the form of a law of mortality: μ_x or l_x equal to a formula in plain letters."""
    left, right = link.sides
    is_table = left in life_symbols(left) and not depends_on_rate(left)
    return is_table and link.sign in EQUALS and not link.goes_on and not standard_symbols(right)


def _data(side: Node) -> set[Any]:
    """The numbers that stand as amounts, not as exponents or bounds."""
    if side.kind == "number":
        return {side.content}
    parts = side.parts[:1] if side.kind in ("pow", "sum", "prod", "int") else side.parts
    return set().union(*map(_data, parts))


def doubts(link: Link, trial: Trial, knowledge: Knowledge, law: str) -> Iterator[str]:
    left, right = trial.left, trial.right
    symbols = standard_symbols(left, right)
    if link.cue.supposes and not link.goes_on:
        yield "the text puts it forward as a premise"
    if link.cue.stipulates and not link.goes_on:
        yield "the text puts a condition on it in words"
    if reused := {item for item in symbols if item.func in knowledge.renamed}:
        yield f"the text gives {_listed(reused)} a meaning of its own"
    lives = life_symbols(left, right)
    if len({item.func for item in lives}) == 1 and isinstance(next(iter(lives)), _OFTEN_REUSED):
        yield f"{_listed(lives)} may not be meant as a commutation function"
    if not link.is_alone and (borrowed := _borrowed_letters(symbols)):
        yield f"with no rate of interest in sight, {_listed(borrowed)} may have another meaning"
    if lives and knowledge.has_unnamed_law:
        yield "it may hold for the mortality that the text has given"
    if law and law != "constant-force":
        yield "it may be meant for another law of mortality"
    if states_mortality(link) and not trial.is_constant(0):
        yield "it is read as a given"
    if link.sign not in EQUALS and not link.is_alone and lives and trial.crosses:
        yield "it holds for some mortalities, so it is read as a condition"
    if not law:
        yield from _about_own_letters(link, trial, knowledge)
    yield from _about_numbers(link, trial)


def _borrowed_letters(symbols: set[Any]) -> set[Any]:
    """The plain D, N, a or P beside a life table's columns, which demographers use for counts and shares."""
    valued = {item for item in symbols if depends_on_rate(item)}
    is_plain = all(
        isinstance(item, ian.Commutation)
        or (isinstance(item, ian.LifeAnnuity) and item == ian.annuity_immediate(item.age))
        or (isinstance(item, ian.Premium) and item == ian.premium(ian.insurance(item.benefit.age)))
        for item in valued
    )
    return valued if is_plain and life_symbols(*symbols - valued) else set()


def dependence(left: set[Any], right: set[Any]) -> str:
    """What to say of a link whose sides have different symbols of the author's."""
    return f"it depends on what {_listed(left ^ right)} {'stands' if len(left ^ right) == 1 else 'stand'} for"


def _about_own_letters(link: Link, trial: Trial, knowledge: Knowledge) -> Iterator[str]:
    left, right = own_atoms(trial.left, trial.right), own_atoms(trial.right, trial.left)
    if not left | right:
        return
    if left != right:
        yield dependence(left, right)
    elif tied := {item for item in left if stem(item) in knowledge.tied or item in knowledge.values}:
        yield f"it may follow from what the text has said of {_listed(tied)}"
    elif not link.goes_on and not _is_closed_form(trial, left):
        may_solve = not (link.is_alone and len(left) > 1)
        is_actuarial = bool(standard_symbols(trial.left, trial.right) - {ian.i})
        if (may_solve and len(left) == 1) or ((may_solve or is_actuarial) and trial.crosses):
            yield _TO_SOLVE


def _is_closed_form(trial: Trial, letters: set[Any]) -> bool:
    """Whether one side claims to be the value of the other's sum, for any number of terms."""
    sums = [side.atoms(sympy.Sum) for side in (trial.left, trial.right)]
    lengths = {letter for total in set.union(*sums) for letter in total.limits[0][2].free_symbols}
    return (
        not all(sums)
        and bool(lengths)
        and all(letter.is_Symbol for letter in letters)
        and all(lengths <= side.free_symbols for side in (trial.left, trial.right))
    )


def _about_numbers(link: Link, trial: Trial) -> Iterator[str]:
    symbols = standard_symbols(trial.left, trial.right)
    structural = {
        abs(part) for item in symbols if isinstance(item, Notation) for part in item.args if part.is_Integer
    }
    amounts = _data(link.left) | _data(link.right)
    data = amounts - {0, 1} - ({2} if link.is_alone else set()) - {part for part in structural if part > 2}
    typed_numbers = [is_numeric(side) for side in (trial.left, trial.right)]
    if any(typed_numbers):
        other = 1 - typed_numbers.index(True)
        formula = (trial.left, trial.right)[other]
        has_operator = formula.has(sympy.Sum, sympy.Integral, sympy.Limit, sympy.Product)
        is_identity = amounts <= {0, 1} and (len(symbols) > 1 or has_operator) and link.sign in EQUALS
        if not (is_identity or trial.is_constant(other)):
            yield _TO_SOLVE if link.sign in EQUALS else "it is read as a condition"
    elif any(not amount.is_Integer for amount in data) and not (link.is_alone and _is_tiny(data)):
        yield "its decimals stand for values that the formula does not give"
    elif any(amount % 100 == 0 for amount in data) and (_data(link.left) & data) != (
        _data(link.right) & data
    ):
        yield "one side may be for an amount, and the other for a unit"
    elif data and (
        trial.crosses
        or not any(node.kind == "add" for side in (link.left, link.right) for node in side.walk())
    ):
        if not any(side.has(sympy.Sum, sympy.Product) for side in link.sides):
            yield _TO_SOLVE
    elif (trial.left.free_symbols | trial.right.free_symbols) == {ian.i} and not life_symbols(*symbols):
        has_terms = not all(isinstance(item, (*RATES, sympy.Symbol)) for item in symbols)
        if has_terms and trial.crosses:
            yield _TO_SOLVE


def _is_tiny(data: set[Any]) -> bool:
    return all(amount.is_Integer or abs(amount - round(amount)) < sympy.Rational(1, 1000) for amount in data)
