"""Chapter 2, and chapter 3 up to the equation of equilibrium.

The thesis's $s_X(x)$ is entered as $l_x / l_0$, and a probability as the integral of its density.
"""

from typing import Any

from sympy import Eq, Integral, Ne, Sum, oo

from derive.catalogue import find
from derive.derivation import Argument, Chain
from derive.notation import (
    DUE,
    K,
    LifetimeMean,
    annuity_certain,
    annuity_due,
    converges,
    d,
    define,
    density,
    function,
    i,
    integer,
    l,
    no_last_age,
    p,
    q,
    s,
    t,
    u,
    v,
    x,
)
from derive.topics.funding import entry_age as ean
from derive.topics.funding import symbols as plan
from derive.topics.funding.symbols import cost, i_L, j, n, pension, r, v_L, w, y
from proofs.audits.entries import Definition, Entry, Equation, chain
from proofs.audits.irhamni2011.tables import POPULATION

__all__ = ["CHAPTER_2", "ENTRY_AGE", "PARTS"]

survives = define("s_X", [u], l(u) / l(0), "s_X(#1)")
dies_by = define("Pr_by", [t], Integral(density(s, x), (s, 0, t)), r"\Pr(T(x) \le #1)")
dies_in = define("Pr_W", [w], Integral(density(s, x), (s, w, w + 1)), r"\Pr(W = #1)")
ALIVE = [l(0) > 0, l(x) > 0]


def _certain(term: Any, rate: Any = i) -> Any:
    return annuity_certain(term, DUE, rate=rate)


_paid_until_death = Sum(_certain(w + 1) * p(w, x) * q(1, x + w), (w, 0, n - 1))
_k = integer("k")
_coefficient, _force = function("c"), function("b")
_solution, _particular = function("a"), function("a_k", latex="a^{(k)}_{#1}")


def _left_side(sequence: Any) -> Any:
    return Sum(_coefficient(j) * sequence(r - j), (j, 0, _k))


CHAPTER_2: list[Entry] = [
    Definition("2.1", "the future lifetime $T(x)$"),
    Definition("2.2", "$F_X$, the distribution function of the age at death"),
    Definition("2.3", "the survival function $s_X$"),
    Definition("2.4", "${}_tp_x$, the survival function of $T(x)$"),
    Equation("2.5", Eq(q(t, x), 1 - p(t, x)), given=ALIVE),
    Equation("2.6", chain(p(t, x), 1 - dies_by(t), survives(x + t) / survives(x)), given=[*ALIVE, t >= 0]),
    Equation(
        "2.7",
        chain(
            q(t, x),
            1 - p(t, x),
            1 - survives(x + t) / survives(x),
            (survives(x) - survives(x + t)) / survives(x),
        ),
        given=ALIVE,
    ),
    Definition("2.8", "the curtate future lifetime $W(x)$"),
    Equation(
        "2.9",
        chain(
            dies_in(w),
            dies_by(w + 1) - dies_by(w),
            q(w + 1, x) - q(w, x),
            p(w, x) - p(w + 1, x),
            p(w, x) - survives(x + w + 1) / survives(x),
            p(w, x) - p(w, x) * p(1, x + w),
            p(w, x) * (1 - p(1, x + w)),
            p(w, x) * q(1, x + w),
        ),
        given=[*ALIVE, w >= 0, l(x + w) > 0],
    ),
    Equation(
        "2.11",
        chain(
            _certain(n),
            Sum(v**j, (j, 0, n - 1)),
            (1 - v**n) / (1 - v),
            (1 - v**n) / (1 - 1 / (1 + i)),
            (1 - v**n) * (1 + i) / i,
            (1 - v**n) / d,
        ),
        given=[i > -1, Ne(i, 0), n >= 0],
        noise=r"One stacked denominator, $((1+i)-1)/(1+i)$, has come apart into two lines, with the "
        "denominators $(1+i)-1$ and $1+i$. They are read as one.",
    ),
    Equation(
        "2.12",
        chain(
            annuity_due(x),
            LifetimeMean(_certain(K(x) + 1), x),
            Sum(_certain(w + 1) * p(w, x) * q(1, x + w), (w, 0, oo)),
            1 + Sum(v ** (w + 1) * p(w + 1, x), (w, 0, oo)),
            1 + Sum(v**j * p(j, x), (j, 1, oo)),
            Sum(v**j * p(j, x), (j, 0, oo)),
        ),
        given=[i > 0, converges(), no_last_age],
    ),
    Equation(
        "2.13",
        chain(
            annuity_due(x, n),
            _paid_until_death + _certain(n) * p(n, x),
            -_certain(n + 1) * p(n, x)
            + 1
            + Sum(v ** (w + 1) * p(w + 1, x), (w, 0, n - 1))
            + _certain(n) * p(n, x),
            -_certain(n + 1) * p(n, x) + Sum(v**j * p(j, x), (j, 0, n)) + _certain(n) * p(n, x),
            Sum(v**j * p(j, x), (j, 0, n - 1)),
        ),
        given=[i > -1, n >= 0, no_last_age],
    ),
    POPULATION,
    Definition("2.14", "the linear difference equation of order $k$"),
    Equation(
        "after 2.14",
        Eq(_left_side(lambda at: _solution(at) - _particular(at)), 0),
        given=[_k >= 0, Eq(_left_side(_particular), _force(r)), Eq(_left_side(_solution), _force(r))],
        note="Equations (a) to (d): two solutions differ by a solution of the homogeneous equation.",
    ),
]

age = plan.x
_life_annuity = find("insurance.life-annuity")
_BASIS = [i_L > -1, converges(i_L), no_last_age]
_MEANS = [i_L > 0, converges(0), *_BASIS[1:]]
_SCRIPTS = r"Left scripts have been lost or moved: ${}_{r-x}p_x$ appears as $p_x$ or $p_{r-x}$."
_wait = r - age


def _on_death(start: Any) -> Any:
    return Sum(_certain(j + 1, i_L) * p(j, start) * q(1, start + j), (j, 0, oo))


def _costs_from(start: Any, yearly: Any = ean.costs) -> Any:
    return Sum(yearly(plan.t) * v_L ** (plan.t - start) * p(plan.t - start, start), (plan.t, start, r - 1))


def _expected_costs(start: Any) -> Argument:
    def paid(years: Any) -> Any:
        return Sum(ean.costs(start + j) * v_L**j, (j, 0, years - 1))

    term = r - start
    on_death = Sum(paid(w + 1) * q(1, start, w), (w, 0, term - 1))
    return Argument(
        Chain(on_death + paid(term) * p(term, start))
        .equals(
            Sum(ean.costs(start + j) * v_L**j * p(j, start), (j, 0, term - 1)),
            by=ean.expected_costs.at({age: start, n: term}),
        )
        .equals(_costs_from(start))
    )


def _deferred(start: Any) -> Any:
    return pension * v_L ** (r - start) * p(r - start, start) * ean.annuity(r)


_level_cost = _deferred(y) / ean.annuity(y, r - y)
_liability, _normal_cost, _outgo = function("AL"), function("NC"), function("B")
_year, _d_L = plan.t, 1 - v_L
_change = _liability(_year + 1) - _liability(_year)
_one_year = Eq(_liability(_year + 1), (1 + i_L) * (_liability(_year) + _normal_cost(_year) - _outgo(_year)))

ENTRY_AGE: list[Entry] = [
    Equation(
        "3.1",
        chain(
            pension * v_L**_wait * Sum(_certain(j + 1, i_L) * p(j + _wait, age) * q(1, r + j), (j, 0, oo)),
            pension * v_L**_wait * p(_wait, age) * _on_death(r),
            _deferred(age),
            by=_life_annuity.at(x=r, i=i_L),
        ),
        given=[*_MEANS, age < r],
    ),
    Equation(
        "3.2",
        chain(pension * _on_death(age), pension * ean.annuity(age), by=_life_annuity.at(x=age, i=i_L)),
        given=_MEANS,
    ),
    Equation(
        "3.3",
        _expected_costs(age),
        given=[i_L > -1, age < r, l(age) > 0],
        noise="Where it sums by parts, the variable that runs to $r - x$ is garbled. It is read as $w$.",
    ),
    Equation("3.4", _expected_costs(y), given=[i_L > -1, y < r, l(y) > 0]),
    Definition("3.5", "the equivalence principle, which fixes the normal cost", ean.equivalence),
    Definition(
        "3.6",
        "a member's actuarial liability",
        Eq(ean.member_AL(age), ean.APVFB(age) - ean.APVFNC(age)),
        noise="APVFNK is read as APVFNC.",
    ),
    Definition("3.7", "the unfunded liability"),
    Definition("3.8", "the loss"),
    Definition("3.9", "the contribution"),
    Equation("3.10", ean.normal_cost),
    Equation(
        "3.11",
        Chain(ean.APVFB(age) - ean.APVFNC(age))
        .equals(_deferred(age) - cost * ean.annuity(age, _wait), by=[ean.future_benefits, ean.future_costs])
        .equals(_deferred(age) - _level_cost * ean.annuity(age, _wait)),
        given=[*_BASIS, y <= age, age < r, ean.annuity(y, r - y) > 0, Eq(cost, _level_cost)],
        note="Its second case, for pensioners, is 3.2.",
        noise=_SCRIPTS,
    ),
    Equation("3.12", ean.equation_of_equilibrium, note="It is proved here from 3.10 and 3.11."),
    Equation(
        "after 3.12",
        Eq(v_L * _change, _normal_cost(_year) + _d_L * _liability(_year + 1) - _outgo(_year)),
        given=[i_L > -1, _one_year],
        correction=Eq(v_L * _change, _normal_cost(_year) + _d_L * _liability(_year) - _outgo(_year)),
        note="The interest belongs on the liability at the start of the year. The thesis goes on to take a "
        "constant liability, so 3.12 is not affected.",
    ),
]

_f, _g = function("f", latex="f(#1)"), function("g", latex="g(#1)")
_ends = _f(n) * _g(n) - _f(0) * _g(0)
_product_change = Sum(_f(j + 1) * _g(j + 1) - _f(j) * _g(j), (j, 0, n - 1))
_first, _second = (
    Sum(term, (j, 0, n - 1)) for term in (_f(j + 1) * (_g(j + 1) - _g(j)), _g(j) * (_f(j + 1) - _f(j)))
)

PARTS: list[Entry] = [
    Equation(
        "appendix 2",
        [Eq(_product_change, _first + _second), Eq(_product_change, _ends), Eq(_second, _ends - _first)],
        given=[n >= 0],
        note="Equations (1) and (2), and summation by parts.",
    )
]
