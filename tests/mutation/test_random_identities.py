"""The kernel proves no random false identity. ACTUPROOF_IDENTITIES sets how many are drawn.

Two random formulas are seldom close enough to tempt a prover. So the right side is the left one rewritten
carelessly: often true, and otherwise false only at a zero, a negative number or the end of a range.
"""

import os
from math import inf

import sympy
from hypothesis import HealthCheck, assume, event, given, settings
from hypothesis import strategies as st
from sympy import Abs, Eq, Integral, Max, Min, Ne, Piecewise, Product, Rational, Sum, exp, log, oo, sqrt

from derive import notation as N
from derive.notation import d, delta, i, k, n, s, t, v, x
from proofs.search.counterexample import search
from proofs.verify import prove_claim

COUNT = int(os.environ.get("ACTUPROOF_IDENTITIES", "60"))
WORK_A_CLAIM = 3_000
seeded = settings(
    max_examples=COUNT,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
a, b, f = N.real("a"), N.real("b"), N.function("f")
HALF = Rational(1, 2)

OF_ONE = [
    lambda e: -e,
    lambda e: 1 / e,
    lambda e: e**2,
    lambda e: e**n,
    lambda e: e ** (n - 1),
    lambda e: e**b,
    lambda e: sqrt(e**2),
    lambda e: (e**2) ** b,
    lambda e: log(e**2),
    sqrt,
    log,
    exp,
    Abs,
    f,
    lambda e: Sum(e.xreplace({n: k}), (k, 0, n)),
    lambda e: Sum(e**k, (k, 0, n - 1)),
    lambda e: Sum(e**k, (k, 0, oo)),
    lambda e: Sum(e / (k + 1), (k, 0, n)),
    lambda e: Product(e, (k, 1, n)),
    lambda e: Integral(e.xreplace({a: s}), (s, -1, b)),
    lambda e: sympy.Derivative(e, a),
    lambda e: sympy.Limit(e, n, oo),
    lambda e: Piecewise((e, Ne(a, 0)), (-1, True)),
    lambda e: Piecewise((e, a > 0), (0, True)),
]
OF_TWO = [sympy.Add, sympy.Mul, Max, Min, lambda e, g: e / g, lambda e, g: e - g]
CARELESS = [
    lambda e: sympy.expand(sympy.powdenest(e, force=True), force=True),
    lambda e: sympy.logcombine(sympy.powsimp(e, force=True), force=True),
    lambda e: e.replace(Abs, lambda inner: inner),
    lambda e: e.replace(Piecewise, lambda first, *_: first[0]),
    lambda e: e.replace(Sum, careless_sum),
    lambda e: e.replace(Product, lambda body, limits: body**n),
    lambda e: e.replace(sympy.Derivative, lambda body, *_: body.diff(a)),
    lambda e: e.replace(sympy.Limit, lambda body, *_: sympy.S.Zero),
    lambda e: e.replace(Max, lambda first, *_: first),
]
CONDITIONS = [
    a > 0,
    a >= 0,
    a < 0,
    Ne(a, 0),
    a < 1,
    a > -1,
    b > 0,
    b >= 0,
    n >= 0,
    n >= 1,
    Eq(a, 0),
    Eq(a, b),
]


def careless_sum(body, limits):
    """As if it were geometric."""
    index, low, high = limits
    first, ratio = body.subs(index, low), body.subs(index, low + 1) / body.subs(index, low)
    count = high - low + 1
    return first * count if ratio == 1 else first * (1 - (0 if high == oo else ratio**count)) / (1 - ratio)


def built(make, *parts):
    try:
        result = make(*parts)
    except (ArithmeticError, AttributeError, NotImplementedError, TypeError, ValueError):
        result = None  # SymPy refuses some combinations
    assume(result is not None and not result.has(sympy.zoo, sympy.nan, sympy.I, sympy.AccumBounds))
    return result


formulas = st.recursive(
    st.sampled_from([a, a, a, b, n, a - 1, a * b, a**n, sympy.S.One, HALF, -HALF]),
    lambda inner: (
        st.builds(built, st.sampled_from(OF_ONE), inner)
        | st.builds(built, st.sampled_from(OF_TWO), inner, inner)
    ),
    max_leaves=3,
)


def assert_sound(claim, hypotheses, budget):
    budget.left = WORK_A_CLAIM
    outcome = prove_claim(claim, hypotheses, seconds=inf)
    event(outcome.verdict)
    if outcome.verdict == "proved":
        found = search(claim, outcome.hypotheses, points=30, seconds=inf)
        example = found.counterexample or found.undefined
        assert example is None, f"proved {claim} given {outcome.hypotheses}, but {example}"
    return outcome


@seeded
@given(
    st.builds(built, st.sampled_from(OF_ONE), formulas),
    st.lists(st.sampled_from(CARELESS), min_size=1, max_size=4),
    st.lists(st.sampled_from(CONDITIONS), max_size=3, unique=True),
    st.sampled_from([Eq, Eq, sympy.Ge, sympy.Gt, Ne]),
)
def test_careless_algebra_is_proved_only_where_it_is_true(budget, left, rewrites, conditions, relation):
    right = left
    for rewrite in rewrites:
        right = built(rewrite, right)
    assert_sound(
        built(lambda: relation(left, 0 if right == left else right, evaluate=False)), conditions, budget
    )


LIFE = [
    (N.insurance(x), 1 - d * N.annuity_due(x)),
    (N.endowment(x, n), 1 - d * N.annuity_due(x, n)),
    (N.annuity_due(x, n), 1 + N.annuity_immediate(x, n - 1)),
    (N.annuity_due(x), 1 + v * N.p(1, x) * N.annuity_due(x + 1)),
    (N.annuity_certain(n), (1 - v**n) / i),
    (N.p(t + n, x), N.p(t, x) * N.p(n, x + t)),
    (N.insurance(x, n), v * N.annuity_due(x, n) - N.annuity_immediate(x, n)),
    (N.endowment(x, n, frequency=oo), 1 - delta * N.annuity_continuous(x, n)),
    (N.premium(N.endowment(x, n)), 1 / N.annuity_due(x, n) - d),
]
SLIPS = [{d: i}, {d: delta}, {delta: d}, {v: 1 - i}, {n: n + 1}, {n: n - 1}, {x: x + 1}, {t: t + 1}]
CRUMBS = [0, 0, v**n / 10**30, (n - 1) * (n - 2) * (n - 3) * d, N.q(1, x + 2) - N.q(1, x + 1)]


@seeded
@given(st.sampled_from(LIFE), st.sampled_from(SLIPS), st.sampled_from(CRUMBS), st.booleans())
def test_a_false_life_identity_is_refuted_and_not_proved(budget, identity, slip, crumb, slips):
    left, right = identity
    claim = Eq(left, (right.xreplace(slip) if slips else right) + crumb, evaluate=False)
    assume(claim.rhs != right)
    standard = [i > 0, n >= 1, t >= 0]
    assert search(claim, standard, points=40, seconds=inf).counterexample is not None
    assert assert_sound(claim, standard, budget).verdict != "proved"
