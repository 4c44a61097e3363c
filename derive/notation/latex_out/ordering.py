"""The order in which an actuary writes terms and factors. SymPy keeps no record of the author's.

Factors run from amount, through discount and survival, to the value that follows: (k+1) v^k kp_x q_{x+k}.
Terms that add come before terms that subtract. A constant leads (1 + i), unless it steps an index (k + 1).
"""

from functools import lru_cache
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from derive.notation import operators, symbols
from derive.notation.sorts import sort_of

__all__ = ["CONTINGENT", "GROWTH", "VECTOR", "is_negative", "ordered_factors", "ordered_terms", "rank"]

PARAMETER, RATE, GROWTH, SEQUENCE, STATE = 10, 14, 20, 25, 27
CONTINGENT, VECTOR, OPERATOR = 30, 80, 90

_INDICES = ("omega", "x", "y", "z", "T", "N", "n", "m", "t", "k", "j", "h", "u", "s")
_STATES = ("z", "Z", "x", "X", "y", "Y")
_COUNTS = ("m", "n", "N")
_RANKS: tuple[tuple[Any, float], ...] = (
    (symbols.DiscountRate | symbols.ForceOfInterest | symbols.NominalRate | symbols.NominalDiscount, RATE),
    (symbols.Premium, 16),
    (symbols.Discount | sympy.exp, GROWTH),
    (symbols.AnnuityCertain, CONTINGENT),
    (symbols.PureEndowment, 40),
    (symbols.Survival, 42),
    (symbols.Death | symbols.Deaths | symbols.Density, 44),
    (symbols.ForceOfMortality | symbols.CentralRate, 45),
    (symbols.Commutation | symbols.YearsLived, 50),
    (symbols.LifeAnnuity | symbols.Insurance | symbols.LifeExpectancy | symbols.Reserve, 55),
    (operators.UpperGamma, 58),
    (operators.Dot, 60),
    (operators.Expectation | operators.Variance | symbols.LifetimeMean | symbols.LifetimeVariance, 65),
    (sympy.Piecewise, 70),
    (operators.Apply, VECTOR),
    (sympy.Sum | sympy.Product | sympy.Integral | operators.ItoIntegral, OPERATOR),
    (sympy.Derivative | sympy.Limit, OPERATOR),
)

# A topic's own symbol stands where the standard one that it is spelt like does.
_LOOKALIKES = (
    (("v_{#", "v^"), GROWTH),
    (("{}_",), 42),
    ((r"\ddot{a}", r"\bar{a}"), 55),
    ((r"\mathbf", r"\boldsymbol"), VECTOR),
)


@lru_cache(maxsize=4096)
def rank(factor: sympy.Basic) -> float:
    """Where a factor stands in a product: the lower, the further left."""
    if factor.is_Number:
        return 0
    for kinds, place in _RANKS:
        if isinstance(factor, kinds):
            return place
    if isinstance(factor, sympy.Symbol | AppliedUndef) and sort_of(factor).kind == "vector":
        return VECTOR
    template = getattr(factor, "template", None) or ""
    for opening, place in _LOOKALIKES:
        if template.startswith(opening):
            return place
    if factor.is_Add and all(term.is_Number or _is_index(term) for term in factor.args):
        return RATE + 1.5
    if factor.is_Symbol:
        if factor.name in _STATES:
            return STATE
        if factor.name in _COUNTS:
            return PARAMETER - 1
        if _is_amount(factor.name):
            return SEQUENCE
        is_time = _is_index(factor) or factor.name.startswith("Delta")
        return RATE + 1 if is_time else PARAMETER
    if isinstance(factor, AppliedUndef) and not factor.free_symbols and factor.func != symbols.l:
        return SEQUENCE if _is_amount(factor.func.__name__) else PARAMETER + 2
    if isinstance(factor, AppliedUndef):
        if factor.func == symbols.l:
            return 43 if factor.free_symbols else PARAMETER - 1
        return STATE + 2 if factor.func.__name__ in _STATES[::2] else SEQUENCE + 3 * sort_of(factor).random
    if isinstance(factor, operators.Notation):
        if type(factor).__name__ in _STATES[::2] and factor.args:
            return STATE + 2
        is_value = factor.args or _is_amount(type(factor).__name__) or factor.definition().has(sympy.Sum)
        return SEQUENCE if is_value else PARAMETER + 0.2
    if factor.is_Pow:
        return min(rank(factor.base) if factor.exp.is_Number else max(rank(factor.base), GROWTH), VECTOR - 2)
    inner = max((rank(argument) for argument in factor.args), default=1)
    if factor.is_Mul:
        return inner
    # A bracket follows the plain factors of its own kind, and closes any sum inside it.
    return min(int(inner), VECTOR - 2 if inner > VECTOR + 1 else VECTOR) + (0.5 if factor.is_Add else 0.7)


def _is_amount(name: str) -> bool:
    """Initials, such as AL and NC, name sums of money, which follow the rates that apply to them."""
    return name[:2].isalpha() and name[:2].isupper() and len(name) > 1


def _is_index(item: sympy.Basic) -> bool:
    if item.is_Symbol:
        return item.name in _INDICES or bool(item.is_integer)
    if isinstance(item, AppliedUndef):
        return item.func in (symbols.K, symbols.T)
    if item.is_Mul:
        return all(part.is_Number or _is_index(part) for part in item.args)
    return bool(item.is_Pow and item.exp.is_Integer and _is_index(item.base))


@lru_cache(maxsize=4096)
def _size(item: sympy.Basic) -> int:
    """Options at their defaults are not printed, so they do not count."""
    if isinstance(item, operators.Notation):
        return 1 + sum(_size(part) for part in item.args if not part.is_Number and part != symbols.i)
    return 1 + sum(_size(part) for part in item.args)


def _alphabet(item: sympy.Basic) -> tuple[Any, ...]:
    head = item.base if item.is_Pow else item
    name = getattr(head, "name", type(head).__name__)
    place = _INDICES.index(name) if name in _INDICES else -1
    return place, name, sympy.default_sort_key(item)


def ordered_factors(factors: list[sympy.Expr]) -> list[sympy.Expr]:
    def key(factor: sympy.Expr) -> tuple[Any, ...]:
        if factor.is_Number:
            return (0,)
        head = factor.base if factor.is_Pow else factor
        is_frequency = getattr(head, "name", "") == "m"
        place = max(rank(factor), STATE + 1) if isinstance(factor, sympy.log) else rank(factor)
        return place, not is_frequency, _size(getattr(head, "age", head)), _alphabet(factor)

    return sorted(factors, key=key)


def is_negative(term: sympy.Expr) -> bool:
    """Whether the term is written with a leading minus."""
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Number and first.is_extended_negative)


def ordered_terms(total: sympy.Expr) -> list[sympy.Expr]:
    variable = [term for term in total.args if not term.is_Number]
    if all(_is_index(term) for term in variable):
        return sorted(total.args, key=_index_order)
    if all(isinstance(_main(term), symbols.Commutation) for term in total.args):
        by_age = sorted(total.args, key=_column_order)
        if not is_negative(by_age[0]):
            return by_age

    def key(term: sympy.Expr) -> tuple[Any, ...]:
        if term.is_Number:
            return is_negative(term), 0 if term > 0 and (term.is_Integer or rank(total) < RATE) else 2
        body, main = term.as_coeff_Mul()[1], _main(term)
        if body.has(operators.ItoIntegral) and not all(
            other.has(operators.ItoIntegral) for other in variable
        ):
            return True, 3  # the noise follows the drift
        powers = _falling_powers(sympy.Mul.make_args(body))
        sizes = _size(main), _size(body), rank(body), -getattr(main, "growth", 0)
        return is_negative(term), 1, _comes_later(body, variable), powers, sizes, _alphabet(body)

    return sorted(total.args, key=key)


def _main(term: sympy.Expr) -> Any:
    return max(sympy.Mul.make_args(term), key=rank)


def _index_order(term: sympy.Expr) -> tuple[Any, ...]:
    body = term.as_coeff_Mul()[1]
    return is_negative(term), term.is_Number, body.is_Pow, body.is_Mul, _alphabet(body)


def _column_order(term: sympy.Expr) -> tuple[Any, ...]:
    """M_x - M_{x+n} + D_{x+n}."""
    column = _main(term)
    return _size(column.age), "RSMNCD".index(column.letter), sympy.default_sort_key(term)


def _comes_later(term: sympy.Expr, terms: list[sympy.Expr]) -> bool:
    """A survival benefit follows the cover, a deferred value the present one, a premium its reserve."""
    main = _main(term)
    if isinstance(main, symbols.LifeAnnuity | symbols.Insurance):
        return bool(main.deferral != 0)
    if isinstance(term, symbols.Survival):  # after a sum, it would seem to be inside it
        return False
    if isinstance(main, symbols.Premium):
        return any(other.has(symbols.Reserve) for other in terms)
    is_discounted = any(factor.is_Pow and factor.base == symbols.v for factor in sympy.Mul.make_args(term))
    at_term = rank(main) in (40, 42) or (is_discounted and rank(main) < 50)
    return at_term and any(rank(other) > 50 for other in terms)


def _falling_powers(factors: tuple[sympy.Expr, ...]) -> list[int]:
    """Quadratics with named coefficients are written in falling powers; 1 + v + v² rises."""
    powers = {
        base.name: int(exponent)
        for base, exponent in (item.as_base_exp() for item in factors)
        if base.is_Symbol and base.name in _STATES and exponent.is_Integer and exponent > 0
    }
    if len(powers) == len(factors):
        powers = {}
    return [-sum(powers.values()), *(-powers.get(name, 0) for name in _STATES)]
