"""What the text so far says about its letters."""

from dataclasses import dataclass, field, replace

from derive.notation.latex_in.linear import BOLD
from derive.notation.latex_in.macros import Macro
from derive.notation.latex_in.numbers import DecimalMark
from derive.notation.latex_in.syntax import Factor, factors_in
from derive.notation.sorts import Sort

__all__ = ["Scope", "letter_key"]


@dataclass
class Scope:
    """`own` holds the `letter_key` of each symbol that has lost its standard meaning.

    `functions` holds the keys that a bracket is the argument of, and `whole` says of a letter whether it
    is a whole number, where the author has said so. `sorts` are those of the spellings declared to be
    vectors, matrices or random.
    """

    macros: dict[str, Macro] = field(default_factory=dict)
    decimal_mark: DecimalMark = None
    own: set[str] = field(default_factory=set)
    functions: set[str] = field(default_factory=set)
    whole: dict[str, bool] = field(default_factory=dict)
    sorts: dict[str, Sort] = field(default_factory=dict)

    def copy(self) -> "Scope":
        return replace(
            self,
            own=set(self.own),
            functions=set(self.functions),
            whole=dict(self.whole),
            sorts=dict(self.sorts),
        )

    @property
    def names_random(self) -> bool:
        """Whether the author has said which letters are random, so that the others are constants."""
        return any(sort.random for sort in self.sorts.values())

    def sort_of(self, factor: Factor) -> Sort:
        key = letter_key(factor)
        fixed = key + (factor.sub.word if factor.sub else "")
        return self.sorts.get(fixed) or self.sorts.get(key) or Sort()

    def is_own(self, factor: Factor) -> bool:
        key = letter_key(factor)
        if factor.sub and any(part.text == "angl" for part in factors_in(factor.sub)):
            return False
        return key in self.own or bool(factor.sub and factor.sub.word and key + factor.sub.word in self.own)


def letter_key(factor: Factor) -> str:
    """`d` for d, `d_` for d with any subscript, `bar A_` for a barred one, `_p_` with a left script."""
    left = "_" * bool(factor.left_sub or factor.left_sup)
    accent = factor.accent + " " * bool(factor.accent)
    label = (
        factor.sup.word
        if factor.sub and factor.sup and factor.sup.word.isupper() and not factor.text.startswith(BOLD)
        else ""
    )
    return (
        left
        + accent
        + factor.text
        + "^" * bool(label)
        + label
        + "".join(factor.marks).strip("!")
        + "_" * bool(factor.sub)
    )
