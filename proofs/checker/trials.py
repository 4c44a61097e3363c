"""One claim in one setting: sampling first, since it is quick, and then the prover."""

import time
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy
from sympy import oo
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.latex_out import plain
from derive.notation.operators import Expectation, ItoIntegral, Notation, Variance
from proofs.checker.letters import is_own
from proofs.checker.results import Finding
from proofs.checker.settings import Setting
from proofs.search.counterexample import Sampling, search
from proofs.verify import prove_claim

__all__ = ["Trial", "in_words", "proved"]

_POINTS = 10


def _has_no_model(claim: Any) -> bool:
    """Whether it needs the tail of an arbitrary sequence, or a distribution: no sample could settle it."""
    endless = [
        part for part in claim.atoms(sympy.Sum, sympy.Product, sympy.Integral, sympy.Limit) if part.has(oo)
    ]
    for part in endless:
        variables = {part.args[1]} if isinstance(part, sympy.Limit) else set(part.variables)
        if any(is_own(call) and call.free_symbols & variables for call in part.atoms(AppliedUndef)):
            return True
    return bool(claim.has(Expectation, Variance, ItoIntegral))


def in_words(*hypotheses: Any) -> tuple[str, ...]:
    """Each hypothesis once, and of several bounds on one quantity only the tightest."""
    kept: dict[Any, tuple[Any, Any]] = {}
    for hypothesis in hypotheses:
        key, slack = hypothesis, (0, True)
        if getattr(hypothesis, "rel_op", "") in ("<", "<=", ">", ">="):
            constant, key = (hypothesis.gts - hypothesis.lts).as_coeff_Add(rational=True)
            key, slack = key if key != 0 else hypothesis, (constant, "=" in hypothesis.rel_op)
        if key not in kept or slack < kept[key][0]:
            kept[key] = slack, hypothesis
    return tuple(dict.fromkeys(plain(hypothesis) for _, hypothesis in kept.values()))


def proved(
    claim: Any, outcome: Any, note: str = "", *, also: tuple[Any, ...] = (), points: int = 0
) -> Finding:
    """The finding for a proof that the kernel replayed. `also` are the document's bindings that it used."""
    hypotheses = in_words(*also, *outcome.hypotheses)
    return Finding("proved", note, hypotheses, points=points, proof=outcome.rules, claim=claim)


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
        if _has_no_model(self.posed[0]):
            return Sampling()
        return search(*self.posed, seconds=self.seconds / 4, points=_POINTS, edges=False)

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
        # The prover gets most of the time only where sampling has given reason to hope.
        deadline = time.process_time() + self.seconds * (0.8 if self.sampling.points else 0.3)
        for given in attempts:
            outcome = prove_claim(claim, given, seconds=max(deadline - time.process_time(), self.seconds / 8))
            if outcome.verdict == "proved":
                return outcome
        return None

    def _usual(self) -> list[Any]:
        """What a textbook takes for granted: a positive rate, terms of at least a year, and reserves
        that are held for somebody."""
        claim = self.posed[0]
        rates = {item.rate for item in claim.atoms(Notation) if "rate" in item.fields and item.rate.is_Symbol}
        terms = {item.term for item in claim.atoms(Notation) if "term" in item.fields}
        terms |= {power.exp for power in claim.atoms(sympy.Pow) if power.exp.is_integer}
        letters = (rates | terms | {ian.i}) & claim.free_symbols
        alive = {ian.l(item.benefit.age + item.time) > 0 for item in claim.atoms(ian.Reserve)}
        return [
            *(letter >= 1 if letter.is_integer else letter > 0 for letter in sorted(letters, key=str)),
            *sorted((part for part in alive if part.free_symbols <= claim.free_symbols), key=str),
        ]

    @cached_property
    def values(self) -> list[tuple[float, float]]:
        """Both sides, at samples that go on past the first counterexample."""
        return search(*self.posed, seconds=self.seconds / 8, points=12, edges=False, exhaust=True).sides

    @property
    def crosses(self) -> bool:
        """Whether each side is somewhere the greater, so that the equation has a solution."""
        return any(left >= right for left, right in self.values) and any(
            left <= right for left, right in self.values
        )

    def is_constant(self, side: int) -> bool:
        """Whether the side has one whole value on every basis, as 0p_x has."""
        found = {round(pair[side], 9) for pair in self.values}
        if len(found) != 1 or not (only := found.pop()).is_integer():
            return False
        fixed = Trial(
            (self.left, self.right)[side], "=", sympy.Integer(int(only)), self.setting, self.seconds
        )
        return fixed.outcome is not None
