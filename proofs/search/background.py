"""What the prover may draw on for a claim that comes with no steps: standard results and hypotheses."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import sympy

from derive.catalogue import topic
from derive.derivation import Derivation
from derive.notation import constant_force, de_moivre, i, no_last_age, nobody_returns, udd
from proofs.kernel.reading import read
from proofs.kernel.terms import INF, ONE, ZERO, Term, subterms
from proofs.search import conditions
from proofs.search.draft import conjuncts

_USUAL = (no_last_age, nobody_returns)


def standard_results(claim: Term, given: Sequence[Any]) -> list[Derivation]:
    """The catalogue's results that the search would not find for itself.

    They give a continuous or m-thly symbol under a rule of mortality, or compare two kinds of symbol.
    """
    shapes, laws = _shapes(claim), {udd, de_moivre()} & set(given)
    within_year = {shape for shape in shapes if shape.is_within_year}
    is_comparison = claim.op in ("lt", "le") and len(shapes) > 1
    if not (laws and within_year or is_comparison):
        return []

    def bears(item: Derivation) -> bool:
        if isinstance(item.statement, sympy.Eq):
            return not laws.isdisjoint(item.given) and _shape(read(item.statement.lhs)) in within_year
        return is_comparison and nobody_returns in item.given and _shapes(read(item.statement)) >= shapes

    return list(filter(bears, (*topic("survival"), *topic("insurance"))))


def asked_by(results: Sequence[Derivation]) -> tuple[Any, ...]:
    """The standard hypotheses that these results need."""
    return tuple(usual for usual in _USUAL if any(usual in item.given for item in results))


class _Shape(NamedTuple):
    """A life's symbol, less its age, its rate and the length of its term."""

    kind: Any
    is_within_year: bool
    options: tuple[Any, ...]


def _shapes(term: Term) -> set[_Shape]:
    return set(filter(None, map(_shape, subterms(term))))


def _shape(term: Term) -> _Shape | None:
    options = dict(zip(getattr(term.data, "fields", ()), term.args[1:], strict=False))
    if not {"age", "term"} <= set(options):
        return None
    frequency = INF if options.get("complete") is ONE else options.get("frequency", ONE)
    lengths = options["term"] is INF, frequency is INF, options.get("deferral", ZERO) is ZERO
    return _Shape(term.data, frequency is not ONE, (*lengths, options.get("growth"), options.get("moment")))


def is_geometric(claim: Term, given: Sequence[Any]) -> bool:
    """Whether it has whole-life values under one force, whose closed forms are quick to find if i > 0."""
    return constant_force() in given and _discounts_for_ever(claim)


def _discounts_for_ever(claim: Term) -> bool:
    return conditions.is_infinite(claim) and read(i).data in claim.free


def standard_hypotheses(claim: Term) -> Iterator[tuple[Any, ...]]:
    """What every course takes for granted, to try on a claim that was not proved without it."""
    extra: tuple[Any, ...] = ()
    if conditions.speaks_of_lives(claim) and any(part.op in ("lt", "le") for part in conjuncts(claim)):
        yield (extra := _USUAL)
    if _discounts_for_ever(claim):
        yield (*extra, i > 0)
