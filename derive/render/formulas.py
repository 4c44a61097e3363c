"""A claim as rows of a display, with its quantifiers put into words."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy

from derive.notation.latex_out import RELATIONS, conjuncts, latex, width
from derive.notation.operators import Assumption, ForAll
from derive.notation.sorts import sort_of
from derive.render.model import Math, Row, Spans, joined
from derive.render.words import Words

__all__ = ["KINDS", "Clause", "clauses", "condition", "ranging"]

KINDS = {
    "integer": ("whole", "whole"),
    "real": ("real", "real"),
    "vector": ("vector", "vectors"),
    "matrix": ("matrix", "matrices"),
    "definite": ("symmetric positive definite",) * 2,
}
"""Each sort's name, for one and for several."""

_WIDEST_RANGE = 10.0  # em: up to this, "whole k >= 0" reads better than "whole k with k >= 0"


@dataclass(frozen=True)
class Clause:
    """One formula, which holds for all `variables` that meet the `conditions`."""

    formula: Any
    variables: tuple[sympy.Symbol, ...] = ()
    conditions: tuple[Any, ...] = ()

    def quantifier(self, words: Words) -> Spans:
        if not self.variables:
            return ()
        return words("for all {}", ranging(self.variables, sympy.And(*self.conditions), words, plural=True))

    def row(self, words: Words, reason: Spans = (), label: str = "") -> Row:
        """The quantifier stands before the reason."""
        formula, aside = self.formula, joined([self.quantifier(words), reason], "; ")
        if not formula.is_Relational:
            return Row("", words.formula(formula), aside, label)
        right = f"{RELATIONS[formula.rel_op]} {words.formula(formula.rhs)}"
        return Row(words.formula(formula.lhs), right, aside, label)


def clauses(
    claim: Any, variables: tuple[Any, ...] = (), conditions: tuple[Any, ...] = ()
) -> Iterator[Clause]:
    if isinstance(claim, Assumption):
        yield from clauses(claim.claim, variables, conditions)
    elif isinstance(claim, ForAll):
        yield from clauses(claim.claim, (*variables, *claim.variables), (*conditions, claim.condition))
    elif isinstance(claim, sympy.And):
        for part in sorted(claim.args, key=lambda part: (not part.is_Relational, len(latex(part)))):
            yield from clauses(part, variables, conditions)
    else:
        yield Clause(claim, variables, conditions)


def condition(claim: Any, words: Words) -> Spans:
    """A condition within a sentence."""
    return joined([(Math(part),) for part in conjuncts(claim)], words[" and "])


def ranging(variables: Any, where: Any, words: Words, plural: bool = False) -> Spans:
    """Such as `whole k with 0 <= k < n`."""
    variables = variables if isinstance(variables, list | tuple) else (variables,)
    groups: dict[str, list[str]] = {}
    for variable in variables:
        groups.setdefault(KINDS[sort_of(variable).kind][plural], []).append(latex(variable))
    named = joined(
        [(words[name] + " ", Math(", ".join(group))) for name, group in groups.items()], words[" and "]
    )
    if where is True or where == sympy.true:
        return named
    bound = latex(where)
    if (
        len(variables) == 1
        and where.is_Relational
        and where.lhs == variables[0]
        and width(bound) < _WIDEST_RANGE
    ):
        return named[0], Math(bound)
    return words("{} with {}", named, condition(where, words))
