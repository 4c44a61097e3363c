"""The comments that let `actuproof check` read a typeset derivation as it was proved."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from derive.notation import hypotheses as standard
from derive.notation import operators as op
from derive.notation import symbols as ian
from derive.notation.latex_in.linear import shape_of
from derive.notation.latex_out import function_template, latex
from derive.notation.sorts import Sort, sort_of
from derive.render.inventory import Inventory, is_defined
from derive.render.model import Block, Directive

__all__ = ["checked", "declarations", "is_ambiguous"]

_KINDS = ("real", "integer", "function", "vector", "matrix", "definite")
_BY_NAME = (standard.udd, standard.constant_force(), standard.de_moivre(), standard.makeham())


def _assumptions(conditions: Iterable[Any]) -> Iterator[Directive]:
    for condition in conditions:
        if condition in _BY_NAME:
            yield Directive(f"assume {condition.name}")
        elif isinstance(condition, op.Assumption):
            yield from _assumptions([condition.claim])
        elif isinstance(condition, sympy.And):
            yield from _assumptions(condition.args)
        elif condition != sympy.true:
            yield Directive(f"assume {latex(condition)}")


def _spelling(use: Any) -> str:
    return function_template(use.func, len(use.args)) if use.args else latex(use)


def _sort_of_use(use: Any) -> Sort:
    """A defined symbol is a vector, or random, if its definition is."""
    if not is_defined(use):
        return sort_of(use)
    body = op.unfold(use)
    means = body.atoms(op.Expectation)
    outside = body.xreplace({mean: sympy.Dummy() for mean in means})
    is_random = outside.has(op.ItoIntegral) or any(
        sort_of(item).random for item in outside.atoms(sympy.Symbol, AppliedUndef)
    )
    return Sort("vector" if shape_of(body) else "real", is_random)


def _kind(spelling: str, sort: Sort) -> str:
    return "function" if "#" in spelling and sort.kind in ("real", "integer") else sort.kind


def declarations(formulas: Iterable[Any], hypotheses: Iterable[Any]) -> list[Directive]:
    """Start afresh, then name each letter's sort, each definition and each hypothesis."""
    hypotheses = list(hypotheses)
    inventory = Inventory([*formulas, *hypotheses])
    spelt_out = Inventory(formula for formula in inventory.formulas if formula not in _BY_NAME)
    bound = [symbol for part in spelt_out.parts if isinstance(part, op.ForAll) for symbol in part.variables]
    parameters = [parameter for symbol in inventory.definitions for parameter in symbol.args]
    sorts = {latex(symbol): sort_of(symbol) for symbol in (*parameters, *bound, *inventory.variables)}
    sorts |= {_spelling(use): _sort_of_use(use) for use in (*inventory.functions, *inventory.definitions)}
    sorts.pop(latex(ian.i), None)
    groups = {
        **{kind: [name for name in sorts if _kind(name, sorts[name]) == kind] for kind in _KINDS},
        "random": [name for name in sorts if sorts[name].random],
    }
    directives = [Directive("reset")]
    directives += (Directive(f"{kind} {', '.join(sorted(names))}") for kind, names in groups.items() if names)
    meanings = [sympy.Eq(symbol, symbol.definition(), evaluate=False) for symbol in inventory.definitions]
    general = [
        op.ForAll(meaning.lhs.args, True, meaning) if meaning.lhs.args else meaning for meaning in meanings
    ]
    return [*directives, *_assumptions([*general, *hypotheses])]


def is_ambiguous(formulas: Iterable[Any]) -> bool:
    """Whether one of the author's letters is spelt like a standard symbol that is also in use."""
    inventory = Inventory(formulas)
    own = [use for use in (*inventory.functions, *inventory.definitions) if use.args]
    openings = tuple(function_template(use.func, len(use.args)).partition("#")[0] for use in own)
    letters = {latex(item) for item in (*inventory.variables, *inventory.definitions)}
    spellings = {
        "e" if isinstance(part, sympy.exp) else latex(part)
        for part in inventory.parts
        if (isinstance(part, op.Notation | sympy.exp) and not is_defined(part)) or part.func == ian.l
    }
    return any(spelling in letters or spelling.startswith(openings) for spelling in spellings)


def checked(block: Block, conditions: Iterable[Any]) -> list[Block]:
    """The display, opened to the checker under the conditions in force at that point of the proof."""
    local = list(_assumptions(conditions))
    opened: list[Block] = [Directive("on"), block, Directive("off")]
    return [Directive("begin"), *local, *opened, Directive("end")] if local else opened
