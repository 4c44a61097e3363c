"""One link of a chain, as it was read."""

from dataclasses import dataclass
from typing import Any

from derive.notation.latex_in.typed import Node
from proofs.checker.cues import Cue

__all__ = ["EQUALS", "Link"]

EQUALS = ("=", r"\equiv", r"\coloneqq")


@dataclass(frozen=True)
class Link:
    """`doubts` are reasons to think that it was not read as it was meant; they rule out a refutation.

    `is_alone` says that it was given by itself, and `goes_on` that it is not its chain's first.
    """

    left: Node
    sign: str
    right: Node
    conditions: tuple[Any, ...] = ()
    doubts: tuple[str, ...] = ()
    cue: Cue = Cue()
    is_alone: bool = False
    goes_on: bool = False

    @property
    def sides(self) -> tuple[Any, Any]:
        return self.left.value, self.right.value

    @property
    def relation(self) -> str:
        return "=" if self.sign in (*EQUALS, r"\approx") else self.sign

    @property
    def latex(self) -> str:
        return f"{self.left.latex} {':=' if self.sign == EQUALS[2] else self.sign} {self.right.latex}"
