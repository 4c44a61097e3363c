"""The standard hypotheses about mortality. The kernel knows nothing of l beyond these."""

from typing import Any

from sympy import And, Eq, exp, log

from derive.notation.operators import Assumption, ForAll, Tail
from derive.notation.sorts import integer, real
from derive.notation.symbols import i, l, s, y

__all__ = [
    "constant_force",
    "constant_force_within_year",
    "converges",
    "de_moivre",
    "makeham",
    "no_last_age",
    "nobody_returns",
    "rho",
    "udd",
]

rho = real("rho")
_later_age, _whole_age = real("z"), integer("y")
_within_year = And(s >= 0, s <= 1)

no_last_age = Assumption("no-last-age", ForAll(y, True, l(y) > 0))
"""Needed only where a formula divides by l at every later age."""

nobody_returns = Assumption("non-increasing", ForAll((y, _later_age), y <= _later_age, l(_later_age) <= l(y)))

udd = Assumption(
    "udd",
    ForAll(
        (_whole_age, s), _within_year, Eq(l(_whole_age + s), (1 - s) * l(_whole_age) + s * l(_whole_age + 1))
    ),
)
"""Deaths are uniform between whole ages. Use it with an age of sort integer."""

constant_force_within_year = Assumption(
    "constant-force-within-year",
    ForAll(
        (_whole_age, s),
        _within_year,
        Eq(l(_whole_age + s), l(_whole_age) ** (1 - s) * l(_whole_age + 1) ** s),
    ),
)


def converges(rate: Any = i) -> Assumption:
    """Survival falls at least as fast as rho**t, where rho < 1 + rate, so whole-life values converge.

    It holds for every mortality at a positive rate, and at every rate for a table with a last age or for
    Makeham's law. Expectations of life need `converges(0)`; second moments `converges((1 + i)**2 - 1)`.
    """
    return Assumption("convergence", And(rho > 0, rho < 1 + rate, Tail(l(y), y, rho)))


def constant_force(force: Any = None) -> Assumption:
    """One force of mortality at all ages."""
    force = real("mu") if force is None else force
    return Assumption(
        "constant-force", And(force > 0, l(0) > 0, ForAll(y, True, Eq(l(y), l(0) * exp(-force * y))))
    )


def de_moivre(last_age: Any = None) -> Assumption:
    """Deaths are uniform up to the age omega."""
    last_age = integer("omega") if last_age is None else last_age
    falling = ForAll(y, y <= last_age, Eq(l(y), l(0) * (1 - y / last_age)))
    return Assumption(
        "de-moivre", And(last_age > 0, l(0) > 0, falling, ForAll(y, y >= last_age, Eq(l(y), 0)))
    )


def makeham(accident: Any = None, level: Any = None, ageing: Any = None) -> Assumption:
    """The survivor function whose force of mortality is A + B c**y."""
    a, b, c = (
        real(name) if given is None else given
        for name, given in zip("ABc", (accident, level, ageing), strict=True)
    )
    law = Eq(l(y), l(0) * exp(-a * y - b * (c**y - 1) / log(c)))
    return Assumption("makeham", And(a >= 0, b > 0, c > 1, l(0) > 0, ForAll(y, True, law)))
