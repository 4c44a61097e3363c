"""The comments that let `actuproof check` read a typeset derivation as it was proved."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy

from derive.notation import hypotheses as standard
from derive.notation import operators as op
from derive.notation import symbols as ian
from derive.notation.latex_out import function_template, latex
from derive.notation.sorts import sort_of
from derive.render.inventory import Inventory, is_defined
from derive.render.model import Block, Directive

__all__ = ["checked", "declarations", "is_ambiguous"]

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


def declarations(formulas: Iterable[Any], hypotheses: Iterable[Any]) -> list[Directive]:
    """Start afresh, then name each letter's sort, each definition and each hypothesis."""
    hypotheses = list(hypotheses)
    inventory = Inventory([*formulas, *hypotheses])
    spelt_out = Inventory(formula for formula in inventory.formulas if formula not in _BY_NAME)
    bound = [symbol for part in spelt_out.parts if isinstance(part, op.ForAll) for symbol in part.variables]
    parameters = [parameter for symbol in inventory.definitions for parameter in symbol.args]
    sorts = {latex(symbol): sort_of(symbol).kind for symbol in (*parameters, *bound, *inventory.variables)}
    sorts |= {latex(symbol): "real" for symbol in inventory.definitions if not symbol.args}
    sorts.pop(latex(ian.i), None)
    directives = [Directive("reset")]
    for kind in ("real", "integer"):
        if letters := sorted(letter for letter in sorts if sorts[letter] == kind):
            directives.append(Directive(f"{kind} {', '.join(letters)}"))
    for use in (*inventory.functions, *inventory.definitions):
        if use.args:
            directives.append(Directive(f"function {function_template(use.func, len(use.args))}"))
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


def _is_scalar(claims: Iterable[Any]) -> bool:
    """The checker reads real numbers: no vectors, random variables or stochastic integrals."""
    inventory = Inventory(claims)
    sorts = [sort_of(item) for item in (*inventory.variables, *inventory.functions)]
    if any(isinstance(part, op.ItoIntegral | op.Expectation | op.Variance) for part in inventory.parts):
        return False
    return all(sort.kind in ("real", "integer") for sort in sorts)


def checked(block: Block, claims: Iterable[Any], conditions: Iterable[Any]) -> list[Block]:
    """The display, opened to the checker under the conditions in force at that point of the proof."""
    if not _is_scalar(claims):
        return [block]
    local = list(_assumptions(conditions))
    opened: list[Block] = [Directive("on"), block, Directive("off")]
    return [Directive("begin"), *local, *opened, Directive("end")] if local else opened
