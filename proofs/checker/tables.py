"""Expresses a life symbol through the values that an exercise gives. The kernel proves each rewriting."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.operators import Notation, unfold
from proofs.checker.letters import life_symbols

__all__ = ["in_terms_of"]

_LONGEST_TERM = 12


def in_terms_of(symbol: Any, given: Sequence[Any]) -> Any:
    """The symbol in terms of the given symbols and the rate, or None if they do not settle it."""
    if symbol in given:
        return symbol
    if isinstance(symbol, ian.Premium | ian.Reserve):
        formula = symbol.definition().replace(
            lambda part: isinstance(part, ian.Premium), lambda part: part.definition()
        )
        parts = {part: in_terms_of(part, given) for part in life_symbols(formula)}
        return None if None in parts.values() else formula.xreplace(parts)
    for twin, formula in _twins(symbol):
        if twin in given:
            return formula
    return _from_table(symbol, given) if any(life_symbols(*given)) else None


def _twins(symbol: Any) -> list[tuple[Any, Any]]:
    """Symbols that carry the same information: p and q, A and ä, ä and a."""
    if isinstance(symbol, ian.Survival | ian.Death) and getattr(symbol, "deferral", 0) == 0:
        twin = (ian.q if isinstance(symbol, ian.Survival) else ian.p)(symbol.time, symbol.age)
        return [(twin, 1 - twin)]
    if not isinstance(symbol, ian.Insurance | ian.LifeAnnuity) or symbol.frequency not in (1, sympy.oo):
        return []
    discount = ian.d if symbol.frequency == 1 else ian.delta
    cover = ian.insurance if symbol.term == sympy.oo else ian.endowment
    insurance = cover(symbol.age, symbol.term, frequency=symbol.frequency)
    due = ian.annuity_due(symbol.age, symbol.term, frequency=symbol.frequency)
    immediate = ian.annuity_immediate(symbol.age)
    return {
        immediate: [(due, due - 1)],
        insurance: [(due, 1 - discount * due)],
        due: [
            (insurance, (1 - insurance) / discount),
            *[(immediate, 1 + immediate)] * (due == ian.annuity_due(symbol.age)),
        ],
    }.get(symbol, [])


def _from_table(symbol: Any, given: Sequence[Any]) -> Any:
    """Through l at single ages, each tied to the one before by a given p, q or d."""
    survivors = {item: item for item in given if item.func == ian.l}
    steps = [item for item in given if isinstance(item, ian.Survival | ian.Death | ian.Deaths)]
    for step in sorted(steps, key=lambda item: item.age.as_coeff_Add()[0]):
        start = survivors.setdefault(ian.l(step.age), sympy.Dummy(positive=True))
        if getattr(step, "deferral", 0) == 0:
            later = {ian.Survival: start * step, ian.Death: start * (1 - step), ian.Deaths: start - step}[
                step.func
            ]
            survivors.setdefault(ian.l(step.age + step.time), later)
    if not isinstance(symbol, Notation | AppliedUndef) or not survivors:
        return None
    formula = unfold(symbol)
    for total in formula.atoms(sympy.Sum):
        index, low, high = total.limits[0]
        if len(total.limits) > 1 or not (high - low).is_Integer or high - low > _LONGEST_TERM:
            return None
        formula = formula.xreplace(
            {total: sympy.Add(*(total.function.subs(index, low + k) for k in range(high - low + 1)))}
        )
    if formula.has(sympy.Integral, sympy.Sum, ian.Slope) or not formula.atoms(AppliedUndef) <= set(survivors):
        return None
    formula = sympy.factor_terms(formula.xreplace(survivors))
    return None if formula.atoms(sympy.Dummy) else formula
