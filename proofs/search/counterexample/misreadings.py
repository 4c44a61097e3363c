"""Ways in which a statement may not say what its author meant, so that a difference refutes nothing."""

from collections.abc import Iterable, Iterator
from typing import Any

import sympy
from flint import arb, fmpq
from sympy.core.function import AppliedUndef

from derive.notation.operators import ForAll, ItoIntegral, Tail
from proofs.evaluation import forms
from proofs.evaluation.truth import Comparison
from proofs.kernel.reading import variable_of
from proofs.kernel.terms import Refused

ROUNDED_DIGITS = 15  # a float this long was computed, not typed
ROUNDING = fmpq(1, 10**12)


def has_assumptions(statements: Iterable[Any]) -> bool:
    """Whether a symbol is declared positive, say, which no drawn value would respect."""
    try:
        for item in sympy.Tuple(*statements).atoms(sympy.Symbol, AppliedUndef):
            variable_of(item.func if isinstance(item, AppliedUndef) else item)
    except Refused:
        return True
    return False


def rounded_float(statements: Iterable[Any]) -> str | None:
    """A number such as 0.1 + 0.2, which Python rounded before the statement was made."""
    found = []
    for number in sympy.Tuple(*statements).atoms(sympy.Float, sympy.Rational):
        text = repr(abs(float(number)))
        digits = text.partition("e")[0].replace(".", "").strip("0")
        # A standard symbol has already turned its float into a fraction.
        if len(digits) >= ROUNDED_DIGITS and (
            number.is_Float or number.q > 1 and abs(number) == sympy.Rational(text)
        ):
            found.append(text)
    return min(found, default=None)


def is_within_rounding(comparison: Comparison) -> bool:
    def size(value: forms.Value) -> arb:
        return sum((abs(arb(part)) for part in forms.terms_of(value).values()), arb(0))

    return not size(comparison.left - comparison.right) > ROUNDING * (1 + size(comparison.left))


def shared_name(statements: Iterable[Any]) -> str | None:
    """A name that two different symbols have in one scope, such as a real k inside a sum over the whole k."""
    for symbols in _scopes(sympy.Tuple(*statements)):
        names = sorted(symbol.name for symbol in symbols if not symbol.is_Dummy)
        for name, following in zip(names, names[1:], strict=False):
            if name == following:
                return name
    return None


def _scopes(whole: sympy.Tuple) -> Iterator[set[sympy.Symbol]]:
    yield whole.free_symbols
    for binder in whole.atoms(
        sympy.Sum, sympy.Product, sympy.Integral, sympy.Limit, ForAll, ItoIntegral, Tail
    ):
        yield set().union(*(part.free_symbols for part in binder.args))
