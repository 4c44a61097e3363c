"""Tells the standard symbols in a formula from the author's own."""

from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.operators import Expectation, Notation, Variance

__all__ = [
    "RATES",
    "ages",
    "depends_on_rate",
    "is_numeric",
    "is_own",
    "life_symbols",
    "own_atoms",
    "standard_symbols",
    "stem",
]

RATES = (ian.Discount, ian.DiscountRate, ian.ForceOfInterest, ian.NominalRate, ian.NominalDiscount)
_DURATIONS = ("n", "m", "t", "k", "u", "s", "j", "h")
_STANDARD_FUNCTIONS = (ian.l, ian.K, ian.T)


def is_own(item: Any) -> bool:
    """Whether the item is a letter, a member of a sequence or a mean that has no standard meaning."""
    if isinstance(item, AppliedUndef):
        return item.func not in _STANDARD_FUNCTIONS
    return isinstance(item, Expectation | Variance) or (item.is_Symbol and item != ian.i)


def stem(item: Any) -> Any:
    """What the members of one sequence have in common."""
    return item.func if isinstance(item, AppliedUndef) else item


@lru_cache(maxsize=8192)
def _outermost(formula: Any) -> frozenset[Any]:
    if formula.is_Symbol or isinstance(formula, AppliedUndef | Notation | Expectation):
        return frozenset([formula])
    parts = formula.args[: 3 if isinstance(formula, sympy.Limit) else None]  # not its direction
    return frozenset().union(*map(_outermost, parts))


def standard_symbols(*formulas: Any) -> set[Any]:
    return {item for formula in formulas for item in _outermost(formula) if not is_own(item)}


def life_symbols(*formulas: Any) -> set[Any]:
    certain = (*RATES, ian.AnnuityCertain, sympy.Symbol)
    return {
        item
        for item in standard_symbols(*formulas)
        if not isinstance(item, certain) and not hasattr(item, "start")
    }


def is_numeric(formula: Any) -> bool:
    """Whether it is one number on every basis. SymPy would say so of q_50 too."""
    return not (formula.free_symbols or formula.atoms(AppliedUndef) or life_symbols(formula))


def depends_on_rate(formula: Any) -> bool:
    return any(ian.i in item.free_symbols for item in standard_symbols(formula))


def ages(*formulas: Any) -> list[Any]:
    found = [item for formula in formulas for item in formula.atoms(Notation, AppliedUndef)]
    return [
        item.age if hasattr(item, "age") else item.args[0]
        for item in found
        if hasattr(item, "age") or item.func == ian.l
    ]


def own_atoms(formula: Any, *others: Any) -> set[Any]:
    """The formula's own symbols. Not ages and terms, which their places here or in `others` explain."""
    return set(_own_atoms(formula, *others))


@lru_cache(maxsize=2048)
def _own_atoms(formula: Any, *others: Any) -> set[Any]:
    explained: set[Any] = set()
    standard = standard_symbols(formula, *others)
    for part in (part for whole in (formula, *others) for part in sympy.preorder_traversal(whole)):
        if part in standard:
            explained |= {letter for letter in part.free_symbols if letter.name not in ("K", "T")}
        elif isinstance(part, sympy.Sum | sympy.Product | sympy.Integral):
            explained.update(*(limit.free_symbols for limit in part.limits))
        elif isinstance(part, sympy.Limit):
            explained.add(part.args[1])
        elif standard and (part.is_Pow or isinstance(part, sympy.exp)) and standard_symbols(part):
            explained |= {
                letter for letter in part.exp.free_symbols if letter.name in (*_DURATIONS, "x", "y")
            }
    is_actuarial = any(item.args and not isinstance(item, RATES[:3]) for item in standard)
    inside = {call for item in standard_symbols(formula) for call in item.atoms(AppliedUndef)}
    return {
        item
        for item in (*_outermost(formula), *inside)
        if is_own(item)
        and item not in explained
        and not (is_actuarial and item.is_Symbol and item.name in _DURATIONS[:2])
    }
