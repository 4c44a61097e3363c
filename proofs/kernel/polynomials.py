"""Polynomials over atoms, with rational exponents. They stand for rational functions.

An atom with a negative exponent is not zero, and one with a fractional exponent is not negative. A
denominator or radicand that is itself a polynomial is an atom too, a *base*, whose exponent stays below 1.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import floor, lcm
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from proofs.kernel.terms import Refused, Term, make, number

Exponent = int | Fraction
Monomial = frozenset[tuple[Term, Exponent]]
Powers = dict[Term, Exponent]

MOST_PRODUCTS, MOST_BITS, MOST_DEGREE_TO_FACTOR = 100_000, 200_000, 48
_NO_ATOMS: Monomial = frozenset()
_bases: dict[Term, "Poly"] = {}


def fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


class Poly:
    __slots__ = ("_factors", "_term", "terms")

    def __init__(self, terms: Mapping[Monomial, Any]) -> None:
        self.terms = {monomial: coefficient for monomial, coefficient in terms.items() if coefficient}
        self._factors: tuple[Any, Powers] | None = None
        self._term: Term | None = None

    @staticmethod
    def constant(value: Exponent) -> "Poly":
        return Poly({_NO_ATOMS: fmpq(value.numerator, value.denominator)})

    @staticmethod
    def product(coefficient: Any, powers: Powers) -> "Poly":
        """A monomial, with each base's whole powers multiplied out."""
        whole = {
            atom: floor(e)
            for atom, e in powers.items()
            if atom in _bases and (e >= 1 or e < 0 and atom.op == "num")
        }
        rest = ((atom, e - whole.get(atom, 0)) for atom, e in powers.items())
        result = Poly(
            {
                frozenset((atom, int(e) if e.denominator == 1 else e) for atom, e in rest if e): fmpq(
                    coefficient
                )
            }
        )
        for atom, count in whole.items():
            result = result * _bases[atom] ** count
        return result

    @staticmethod
    def total(parts: Iterable["Poly"]) -> "Poly":
        terms: dict[Monomial, Any] = {}
        for part in parts:
            for monomial, coefficient in part.terms.items():
                terms[monomial] = terms.get(monomial, 0) + coefficient
        return Poly(terms)

    def __add__(self, other: "Poly") -> "Poly":
        return Poly.total((self, other))

    def __sub__(self, other: "Poly") -> "Poly":
        return self + -other

    def __neg__(self) -> "Poly":
        return Poly({monomial: -coefficient for monomial, coefficient in self.terms.items()})

    def __mul__(self, other: "Poly") -> "Poly":
        if len(self.terms) * len(other.terms) > MOST_PRODUCTS:
            raise Refused("the expression is too large to expand")
        terms: dict[Monomial, Any] = {}
        for a, c in self.terms.items():
            for b, d in other.terms.items():
                for monomial, coefficient in _times(a, b):
                    terms[monomial] = terms.get(monomial, 0) + coefficient * c * d
        return Poly(terms)

    def __pow__(self, count: int) -> "Poly":
        if count < 0 and not self.factors()[0]:
            raise Refused("division by zero")
        if count < 0 or len(self.terms) == 1:
            coefficient, powers = self.factors()
            if abs(count) * (coefficient.height_bits() - 1) > MOST_BITS:
                raise Refused("the power is too large to compute")
            return Poly.product(coefficient**count, {atom: e * count for atom, e in powers.items()})
        if count < 2:
            return self if count else Poly.constant(1)
        half = self ** (count // 2)
        return half * half * self ** (count % 2)

    def value(self) -> Fraction | None:
        """The number that this is, if it has no atoms."""
        return None if any(self.terms) else fraction(self.terms.get(_NO_ATOMS, fmpq(0)))

    def atoms(self) -> list[Term]:
        return sorted({atom for monomial in self.terms for atom, _ in monomial}, key=lambda atom: atom.key)

    def term(self) -> Term:
        def factors(monomial: Monomial, coefficient: Any) -> list[Term]:
            powers = [atom if e == 1 else atom ** number(e) for atom, e in monomial]
            return powers if coefficient == 1 else [number(fraction(coefficient)), *powers]

        self._term = self._term or make("add", *(make("mul", *factors(*item)) for item in self.terms.items()))
        return self._term

    def as_atom(self) -> Term:
        """The atom that this is, or a new base that stands for it."""
        term = self.term()
        if term not in self.atoms():
            _bases[term] = self
        return term

    def cleared(self) -> tuple["Poly", Powers]:
        """The numerator, and the powers of bases that multiply it to give this."""
        lowest: Powers = {}
        for monomial in self.terms:
            for atom, e in monomial:
                if e < 0 and atom in _bases:
                    lowest[atom] = min(lowest.get(atom, 0), floor(e))
        if not lowest:
            return self, {}
        raised = [(atom, -e) for atom, e in lowest.items()]
        groups: dict[Monomial, dict[Monomial, Any]] = {}  # terms with the same bases are multiplied out once
        for monomial, coefficient in self.terms.items():
            bases = frozenset(item for item in monomial if item[0] in lowest)
            groups.setdefault(bases, {})[monomial - bases] = coefficient
        parts = (Poly(rest) * Poly.product(1, _merged(bases, raised)) for bases, rest in groups.items())
        numerator, more = Poly.total(parts).cleared()
        return numerator, _merged(lowest.items(), more.items())

    def is_zero(self) -> bool:
        return not self.cleared()[0].terms

    def reduced(self) -> "Poly":
        """The same value in lowest terms."""
        return Poly.product(*self.factors()) if self.cleared()[1] else self

    def factors(self) -> tuple[Any, Powers]:
        """A coefficient and powers of atoms and irreducible bases, whose product this is."""
        if self._factors is None:
            self._factors = _factor(self)
        return self._factors


def expand(atom: Term) -> Poly:
    return _bases[atom] if atom in _bases else Poly.product(1, {atom: 1})


def _merged(first: Iterable[tuple[Term, Exponent]], second: Iterable[tuple[Term, Exponent]]) -> Powers:
    powers = dict(first)
    for atom, e in second:
        powers[atom] = powers.get(atom, 0) + e
    return {atom: e for atom, e in powers.items() if e}


@lru_cache(maxsize=200_000)
def _times(first: Monomial, second: Monomial) -> tuple[tuple[Monomial, Any], ...]:
    return tuple(Poly.product(1, _merged(first, second)).terms.items())


def _factor(poly: Poly) -> tuple[Any, Powers]:
    if len(poly.terms) == 1:
        return next((coefficient, dict(monomial)) for monomial, coefficient in poly.terms.items())
    numerator, powers = poly.cleared()
    if not numerator.terms:
        return fmpq(0), {}
    atoms, rows = numerator.atoms(), [dict(monomial) for monomial in numerator.terms]
    if not atoms:
        return numerator.terms[_NO_ATOMS], powers
    lowest = [min(row.get(atom, 0) for row in rows) for atom in atoms]
    scales = [lcm(*(row.get(atom, 0).denominator for row in rows)) for atom in atoms]
    columns = list(zip(atoms, lowest, scales, strict=True))
    exponents = [tuple(int((row.get(atom, 0) - low) * scale) for atom, low, scale in columns) for row in rows]
    ring = fmpq_mpoly_ctx.get(("x", len(atoms)), "lex")
    plain = ring.from_dict(dict(zip(exponents, numerator.terms.values(), strict=True)))
    coefficient, factors = (
        plain.factor() if plain.total_degree() <= MOST_DEGREE_TO_FACTOR else (fmpq(1), [(plain, 1)])
    )
    found = list(zip(atoms, lowest, strict=True))
    for factor, count in factors:
        pieces = (
            Poly.product(
                c, {atom: Fraction(int(e), scale) for (atom, _, scale), e in zip(columns, row, strict=True)}
            )
            for row, c in factor.terms()
        )
        found.append((Poly.total(pieces).as_atom(), int(count)))
    return fmpq(coefficient), _merged(powers.items(), found)
