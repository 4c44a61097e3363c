"""Means, variances and probabilities. Those of one future lifetime become standard symbols."""

from collections.abc import Sequence
from typing import Any

import sympy
from sympy import S, oo
from sympy.core.function import AppliedUndef

from derive.notation import symbols as ian
from derive.notation.latex_in.limits import Unreadable
from derive.notation.operators import Expectation, Notation, Variance
from derive.notation.sorts import function, random, real

__all__ = ["chance", "mean", "variance"]

_BARE = {real("K"): ian.K(ian.x), real("T"): ian.T(ian.x)}
_RANDOM_LETTERS = tuple("XYZLW")
_MIRRORED = {"<": ">", ">": "<", r"\le": r"\ge", r"\ge": r"\le", "=": "="}
_NOT_A_LIFETIME = "only probabilities of one lifetime, T, K or X, are read"


def _lifetimes(value: Any) -> set[Any]:
    return {call for call in value.atoms(AppliedUndef) if call.func in (ian.K, ian.T)}


def _randomised(value: Any) -> Any:
    """Nothing says which of the author's letters are constants, so every one may vary."""
    if value.is_Symbol:
        return value if value.is_integer else random(value.name)
    if isinstance(value, AppliedUndef) and value.func not in (ian.l, ian.K, ian.T):
        return function(value.name, random=True, latex=value.func.template)(*value.args)
    if isinstance(value, sympy.Sum | sympy.Product | sympy.Integral):
        return value.func(_randomised(value.function), *value.limits)
    if not value.args or isinstance(value, Notation | Expectation | AppliedUndef):
        return value
    return value.func(*map(_randomised, value.args))


def _moment(payoff: Any, of_lifetime: Any, in_general: Any) -> Any:
    others = [call for call in payoff.atoms(AppliedUndef) if call.func not in (ian.l, ian.K, ian.T)]
    if not others and not any(symbol.name[0] in _RANDOM_LETTERS for symbol in payoff.free_symbols):
        named = payoff.xreplace(_BARE)
        if len(lifetimes := _lifetimes(named)) == 1:
            return of_lifetime(named, lifetimes.pop().args[0])
    if _lifetimes(payoff):
        raise Unreadable("a mean over a lifetime and another random variable is not read")
    return in_general(_randomised(payoff))


def mean(payoff: Any) -> Any:
    return _moment(payoff, ian.LifetimeMean, Expectation)


def variance(payoff: Any) -> Any:
    return _moment(payoff, ian.LifetimeVariance, Variance)


def _interval(values: Sequence[Any], signs: Sequence[str]) -> tuple[Any, Any, Any]:
    """The lifetime that an event is about, and the times between which it ends."""
    values = [ian.T(S.Zero) if value == real("X") else _BARE.get(value, value) for value in values]
    places = [at for at, value in enumerate(values) if getattr(value, "func", None) in (ian.K, ian.T)]
    if len(places) != 1 or not signs or len(values) > 3 or not set(signs) <= set(_MIRRORED):
        raise Unreadable(_NOT_A_LIFETIME)
    at = places[0]
    lifetime, low, high = values[at], None, oo
    bounds = [(signs[at], values[at + 1])] if at < len(signs) else []
    bounds += [(_MIRRORED[signs[at - 1]], values[at - 1])] if at else []
    year = int(lifetime.func == ian.K)
    if len(bounds) != len(signs) or any(
        _lifetimes(bound) or (sign == "=" and not year) for sign, bound in bounds
    ):
        raise Unreadable(_NOT_A_LIFETIME)
    for sign, bound in bounds:
        if sign in ("=", r"\ge", ">"):
            low = bound + year * int(sign == ">")
        if sign in ("=", r"\le", "<"):
            high = bound + year * (sign != "<")
    return lifetime, low, high


def chance(
    event: tuple[Sequence[Any], Sequence[str]], given: tuple[Sequence[Any], Sequence[str]] | None
) -> Any:
    """The probability of an event such as `t < T ≤ u`, given as its values and the signs between them."""
    lifetime, low, high = _interval(*event)
    age = lifetime.args[0]
    if given:
        same, reached, limit = _interval(*given)
        if same != lifetime or limit != oo:
            raise Unreadable("a probability is read only on the condition that the same life survives")
        age, low, high = age + reached, None if low in (None, reached) else low - reached, high - reached
    if high == oo:
        return ian.p(low or S.Zero, age)
    return ian.q(high, age) if low is None else ian.q(high - low, age, low)
