"""One claim in one setting: sampling first, since it is quick, and then the prover."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy

from derive.notation import symbols as ian
from derive.notation.latex_out import plain
from derive.notation.operators import Notation, unfold
from proofs.checker.letters import is_numeric
from proofs.checker.results import Finding
from proofs.checker.settings import Setting
from proofs.search.counterexample import search
from proofs.verify import prove_claim

__all__ = ["Trial", "proved"]


def proved(outcome: Any, note: str = "", *, also: tuple[Any, ...] = (), points: int = 0) -> Finding:
    """The finding for a proof that the kernel replayed. `also` are the document's bindings that it used."""
    hypotheses = dict.fromkeys(plain(hypothesis) for hypothesis in (*also, *outcome.hypotheses))
    return Finding(
        "proved", note, tuple(hypotheses), points=points, proof=tuple(getattr(outcome, "rules", ()))
    )


@dataclass
class Trial:
    left: Any
    sign: str
    right: Any
    setting: Setting
    seconds: float

    @cached_property
    def posed(self) -> tuple[Any, tuple[Any, ...]]:
        return self.setting.pose(self.left, self.sign, self.right)

    @cached_property
    def sampling(self) -> Any:
        return search(*self.posed, seconds=self.seconds / 4, points=12, edges=False)

    @property
    def is_false(self) -> bool:
        return self.sampling.counterexample is not None

    @cached_property
    def outcome(self) -> Any:
        """The kernel's outcome if the claim is proved, and otherwise None."""
        if self.is_false:
            return None
        claim, hypotheses = self.posed
        usual = tuple(part for part in self._usual() if part not in hypotheses)
        attempts = [hypotheses, hypotheses + usual] if usual else [hypotheses]
        for given in attempts:
            outcome = prove_claim(claim, given, seconds=self.seconds / 2)
            if outcome.verdict == "proved":
                return outcome
        return None

    def _usual(self) -> list[Any]:
        """What a textbook takes for granted: a positive rate, and terms of at least a year."""
        claim = self.posed[0]
        rates = {item.rate for item in claim.atoms(Notation) if "rate" in item.fields and item.rate.is_Symbol}
        terms = {item.term for item in claim.atoms(Notation) if "term" in item.fields}
        terms |= {power.exp for power in claim.atoms(sympy.Pow) if power.exp.is_integer}
        letters = (rates | terms | {ian.i}) & claim.free_symbols
        return [letter >= 1 if letter.is_integer else letter > 0 for letter in sorted(letters, key=str)]

    @cached_property
    def values(self) -> list[tuple[float, float]]:
        """Both sides, at samples that go on past the first counterexample."""
        return search(*self.posed, seconds=self.seconds / 8, points=16, edges=False, exhaust=True).sides

    @property
    def crosses(self) -> bool:
        """Whether each side is somewhere the greater, so that the equation has a solution."""
        return any(left >= right for left, right in self.values) and any(
            left <= right for left, right in self.values
        )

    def is_constant(self, side: int) -> bool:
        found = [pair[side] for pair in self.values]
        is_flat = len(found) > 3 and max(found) - min(found) <= 1e-12 * max(1, *map(abs, found))
        return is_flat or is_numeric(unfold((self.left, self.right)[side]))
