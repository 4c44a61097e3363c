"""Links that introduce a symbol or give it a value, and what they then bind."""

from dataclasses import dataclass
from typing import Any

import sympy

from derive.notation import hypotheses as standard
from derive.notation import symbols as ian
from derive.notation.latex_in.typed import Node, applied
from derive.notation.latex_out import plain
from derive.notation.sorts import real
from proofs.checker.knowledge import Knowledge
from proofs.checker.letters import RATES, is_numeric, is_own, life_symbols, standard_symbols
from proofs.checker.links import Link
from proofs.checker.results import Finding
from proofs.checker.settings import law_stated

__all__ = ["Given", "give", "given_in", "is_condition"]

_HIGHEST_USUAL_RATE = sympy.Rational(3, 10)


@dataclass(frozen=True)
class Given:
    """A link of the form `symbol = body`, either way round."""

    symbol: Any
    body: Node

    @property
    def is_value(self) -> bool:
        return is_numeric(self.body.value)

    def bind(self, link: Link, knowledge: Knowledge) -> Finding:
        is_known = knowledge.knows(self.symbol) and self.symbol not in knowledge.values
        give(self.symbol, self.body, knowledge, is_fresh=not (link.conditions or link.doubts))
        if self.is_value:
            return Finding("definition", f"it gives {plain(self.symbol)} a value")
        anew = " anew; it was not shown to follow from the earlier definition" * is_known
        return Finding("definition", f"it defines {plain(self.symbol)}{anew}")


def given_in(link: Link, knowledge: Knowledge) -> Given | None:
    """The symbol that the link could define or give a value to."""
    if link.relation != "=":
        return None
    for side, other in ((link.left, link.right), (link.right, link.left)):
        symbol, body = side.value, other.value
        if side.kind not in ("atom", "apply") or body.has(symbol):
            continue
        if is_own(symbol):
            if side is link.left or not knowledge.knows(symbol):
                return Given(symbol, other)
            continue
        is_valued = is_numeric(body) or (symbol == ian.i and not standard_symbols(body))
        if is_valued and symbol in standard_symbols(symbol) and not is_numeric(symbol):
            return Given(symbol, other)
    return None


def is_condition(link: Link) -> bool:
    """Whether it only limits its letters, as `t ≥ 0` and `0 < K < 1` do."""
    if link.relation == "=" or all(map(is_numeric, link.sides)) or standard_symbols(*link.sides) - {ian.i}:
        return False
    left, right = link.sides
    is_bound = any(
        (not side.args or is_own(side)) and not (side.free_symbols and other.has(side))
        for side, other in ((left, right), (right, left))
    )
    return link.relation == r"\ne" or is_bound


def _rate_from(symbol: Any, body: Node) -> Node | None:
    """The effective rate, where the value given is that of v, d, δ or a nominal rate."""
    if not isinstance(symbol, RATES) or symbol.free_symbols != {ian.i} or symbol.rate != ian.i:
        return None
    times = symbol.args[0]
    solutions = {
        ian.Discount: lambda v: 1 / v - 1,
        ian.DiscountRate: lambda d: d / (1 - d),
        ian.ForceOfInterest: lambda force: sympy.exp(force) - 1,
        ian.NominalRate: lambda rate: (1 + rate / times) ** times - 1,
        ian.NominalDiscount: lambda rate: (1 - rate / times) ** -times - 1,
    }
    is_usual = body.value.is_comparable and 0 < body.value < 1
    return applied(solutions[symbol.func], "#1", body) if is_usual else None


def give(symbol: Any, body: Node, knowledge: Knowledge, **options: bool) -> None:
    """Bind a symbol, along with the rate or the law of mortality that its value settles."""
    value = body.value
    if symbol == ian.i and value.is_Integer and value >= 1:  # an index
        return
    if (rate := _rate_from(symbol, body) if is_numeric(value) else None) or symbol == ian.i:
        knowledge.values = {key: old for key, old in knowledge.values.items() if not isinstance(key, RATES)}
    if rate:
        is_likely = rate.value < _HIGHEST_USUAL_RATE  # d = 0.5 is sooner a deductible than a rate of discount
        knowledge.define(
            ian.i, rate, **options | ({} if is_likely or options.get("is_assumed") else {"is_fresh": False})
        )
    law = law_stated(symbol, value) if symbol in life_symbols(symbol) else None
    if symbol == real("mu") and value.is_positive and value.is_number:
        law = standard.constant_force(value)
    if law is not None:
        knowledge.law = law
    if is_own(symbol) or symbol == ian.i or is_numeric(value):
        knowledge.define(symbol, body, **options)
    elif law is None:
        knowledge.law, knowledge.has_unnamed_law = None, True
