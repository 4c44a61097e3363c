"""A link's two sides with more and more of the document's bindings written in."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy

from derive.notation.latex_in.typed import Node, atom
from derive.notation.operators import Expectation, Variance
from proofs.checker.knowledge import Binding, Knowledge, size, substitute, varying_letters
from proofs.checker.letters import own_atoms, stem

__all__ = ["Reading", "readings"]

_MOST_STEPS = 3
_LARGEST = 400  # parts, beyond which writing definitions out only wastes the prover's time


@dataclass(frozen=True)
class Reading:
    left: Node
    right: Node
    used: tuple[Binding, ...] = ()

    @property
    def sides(self) -> tuple[Any, Any]:
        return self.left.value, self.right.value

    @cached_property
    def own(self) -> tuple[set[Any], set[Any]]:
        return own_atoms(*self.sides), own_atoms(*self.sides[::-1])

    @property
    def is_lopsided(self) -> bool:
        """Whether one side has a letter or sequence of the author's that the other lacks."""
        left, right = self.own
        return set(map(stem, left)) != set(map(stem, right))

    def written_out(self, table: dict[Any, Binding], wanted: tuple[Any, Any] | None = None) -> "Reading":
        """One round of substitution, of the `wanted` stems on each side, or else of all."""
        used, sides = list(self.used), []
        bound = varying_letters(sympy.Tuple(*self.sides))
        for at, side in enumerate((self.left, self.right)):
            present = set(map(stem, side.value.atoms(sympy.Symbol, sympy.Function)))
            is_open = side.value.has(Expectation, Variance)  # its letters are random twins of those defined
            stems = (present if wanted is None else present & set(wanted[at])) | (
                _leaves(side) if is_open else set()
            )
            part = {key: old for key, old in table.items() if stem(key) in stems}
            if not part:
                sides.append(side)
                continue

            def once(formula: Any, part: Any = part) -> Any:
                return substitute(formula, [part], used, bound, rounds=1)

            # Leaf by leaf, so that E[Z] becomes a lifetime's mean once Z is written out.
            by_leaf = side.mapped(
                lambda leaf: leaf if (new := once(leaf.content)) == leaf.content else atom(new)
            )
            whole = once(side.value) if by_leaf.value == side.value else by_leaf.value
            sides.append(by_leaf if whole == by_leaf.value else atom(whole))
        return Reading(sides[0], sides[1], tuple(used))


def _leaves(side: Node) -> set[Any]:
    return {stem(leaf.content) for leaf in side.walk() if leaf.kind == "atom"}


def readings(left: Node, right: Node, knowledge: Knowledge) -> Iterator[Reading]:
    """As typed, and then with definitions written out: first those of symbols that only one side has."""
    reading = Reading(left, right)
    seen = [reading.sides]
    yield reading
    for step in range(_MOST_STEPS):
        first, second = (side.atoms(sympy.Symbol, sympy.Function) for side in reading.sides)
        only = ({stem(item) for item in first - second}, {stem(item) for item in second - first})
        table = knowledge.definitions
        tries = [(table, (only[0], ())), (table, ((), only[1]))]
        tries += [(knowledge.recursions, wanted) for _, wanted in tries if not step]
        ahead = reading.written_out(table, only)
        ahead = ahead if ahead.sides != reading.sides else reading.written_out(table)
        for found in (*(reading.written_out(*choice) for choice in tries), ahead):
            is_new = found.sides not in seen and sum(map(size, found.sides)) <= _LARGEST
            if is_new:
                seen.append(found.sides)
                yield found
        if ahead.sides == reading.sides or ahead.sides not in seen:
            return
        reading = ahead
