"""Which letters are whole numbers. Each is real unless its place, or custom, says that it counts."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import sympy
from sympy import oo
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.operators import Notation
from derive.notation.sorts import integer, real

__all__ = ["whole_letters"]

_ALWAYS = ("n", "m", "omega")
_AS_DURATIONS = ("k", "j", "h")


def _letters(value: Any) -> set[str]:
    """The letters that a count is made of, but not those inside a function: not the x of K(x) + 1."""
    if isinstance(value, AppliedUndef | sympy.floor | sympy.ceiling):
        return set()
    return {value.name} if value.is_Symbol else set().union(*map(_letters, value.args))


def _counts(item: Any) -> Iterator[Any]:
    """The arguments of an item that must be whole for it to be defined."""
    if isinstance(item, sympy.Sum | sympy.Product):
        yield from (bound for limit in item.limits for bound in limit[1:])
    elif isinstance(item, sympy.factorial | sympy.binomial):
        yield from item.args
    elif isinstance(item, ian.LifeExpectancy) and not item.complete:
        yield item.term
    elif isinstance(item, ian.Reserve) and (
        item.payments.frequency,
        getattr(item.benefit, "frequency", oo),
    ) != (oo, oo):
        yield item.time
    elif isinstance(item, Notation) and "frequency" in item.fields:
        yield item.frequency
        if "term" in item.fields and (item.frequency != oo or abs(item.growth) == ian.INCREASING):
            yield item.term


def whole_letters(formulas: Iterable[Any], declared: Mapping[str, bool]) -> dict[sympy.Symbol, sympy.Symbol]:
    """The substitution that makes whole each letter that should be, in formulas that belong together."""
    names, smooth = set(_ALWAYS), set()
    for formula in formulas:
        for item in sympy.preorder_traversal(formula):
            names.update(*map(_letters, _counts(item)))
            if isinstance(item, sympy.Integral | sympy.Derivative):
                smooth |= {variable.name for variable in item.variables}
            elif isinstance(item, sympy.Limit) and item.args[2] != oo:
                smooth.add(item.args[1].name)
            elif isinstance(item, Notation | AppliedUndef) or item.is_Pow:
                timed = (
                    item.args[1:]
                    if item.is_Pow
                    else item.args[: -1 if "rate" in getattr(item, "fields", ()) else None]
                )
                names |= set(_AS_DURATIONS) & set().union(
                    *(_letters(part) for part in timed if not isinstance(part, Notation))
                )
    names = (names | {name for name, is_whole in declared.items() if is_whole}) - smooth - {"i"}
    return {real(name): integer(name) for name in names if declared.get(name, True)}
