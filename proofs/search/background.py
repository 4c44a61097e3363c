"""What the prover may draw on for a claim that comes with no steps: standard results and hypotheses."""

from collections.abc import Iterator, Sequence
from typing import Any

import sympy

from derive.catalogue import topic
from derive.derivation import Derivation
from derive.notation import i, no_last_age, nobody_returns, udd
from proofs.kernel.reading import read
from proofs.kernel.terms import INF, ONE, Term, subterms
from proofs.search import conditions
from proofs.search.draft import conjuncts


def standard_results(claim: Term, given: Sequence[Any]) -> list[Derivation]:
    """Under UDD, the results that turn the claim's continuous and m-thly symbols into yearly ones."""
    wanted = set(filter(None, map(_shape, subterms(claim)))) if udd in given else set()
    results = (item for name in ("survival", "insurance") if wanted for item in topic(name))
    return [
        item
        for item in results
        if udd in item.given
        and isinstance(item.statement, sympy.Eq)
        and _shape(read(item.statement.lhs)) in wanted
    ]


def _shape(term: Term) -> tuple[Any, ...] | None:
    """For a life's symbol that looks within the year, its kind and options, less its age and rate."""
    options = dict(zip(getattr(term.data, "fields", ()), term.args[1:], strict=False))
    if "age" not in options or options.get("frequency", ONE) is ONE and options.get("complete") is not ONE:
        return None
    return term.data, options["term"] is INF, options.get("frequency") is INF, options.get("growth")


def standard_hypotheses(claim: Term) -> Iterator[tuple[Any, ...]]:
    """What every course takes for granted, to try on a claim that was not proved without it."""
    extra: tuple[Any, ...] = ()
    if conditions.speaks_of_lives(claim) and any(part.op in ("lt", "le") for part in conjuncts(claim)):
        yield (extra := (no_last_age, nobody_returns))
    if conditions.is_infinite(claim) and read(i).data in claim.free:
        yield (*extra, i > 0)
