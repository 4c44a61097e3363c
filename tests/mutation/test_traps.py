"""False claims that a careless kernel would prove. Each aims at one rule's fine print."""

from math import inf

import pytest
from sympy import Eq, Lambda, Limit, Ne, Piecewise, Rational, Sum, oo

from derive import notation as N
from derive.derivation import Claim, Derivation, Instance
from derive.notation import Expectation as E
from derive.notation import ForAll, K, LifetimeMean, LifetimeVariance, T, define, i, k, l, n, t, u, v, x, y
from derive.notation.symbols import Discount
from proofs.verify import prove, prove_claim

a, c, z, f = N.real("a"), N.real("c"), N.real("z"), N.function("f")
HALF = Rational(1, 2)
GUARDED = Sum(1 / (a**2 * (k + 1)), (k, 0, n))
LIVES = [i > 0, N.converges(0), l(x) > 0, N.Tail(N.Slope(l(y)), y, N.rho)]


def equal(left, right):
    return Eq(left, right, evaluate=False)


TRAPS = {
    "a sum's side condition holds only under its guard": (
        Piecewise((GUARDED, Ne(a, 0)), (-1, True)) >= 0,
        [n >= 0],
    ),
    "and that is so in a hypothesis too": (
        a * a > 0,
        [n >= 0, Piecewise((GUARDED, Ne(a, 0)), (1, True)) > 0],
    ),
    "a decimal rate is not rounded": (equal(Discount(0.05), Rational("0.9523809523809523")), []),
    "nor is a decimal in a definition": (
        equal(define("G", [a], 0.1 * a)(3), Rational("0.30000000000000004")),
        [],
    ),
    "a limit does not capture an argument": (
        equal(define("L", [a], Limit(a + HALF**n, n, oo))(HALF**n), 0),
        [],
    ),
    "nor does an Ito integral": (equal(define("M", [t], N.ItoIntegral(t - u, u, 0, t))(u), 0), [u >= 0]),
    "an abbreviated lifetime is still random": (
        equal(LifetimeVariance(define("Z", [x], v ** T(x))(x), x), 0),
        LIVES,
    ),
    "so is another life's": (equal(LifetimeMean(K(x) * K(y), x), K(y) * LifetimeMean(K(x), x)), LIVES),
    "and the curtate one beside the complete": (
        equal(LifetimeMean(T(x) - K(x), x), LifetimeMean(T(x), x) - K(x)),
        LIVES,
    ),
}


@pytest.mark.parametrize("name", TRAPS)
def test_it_is_not_proved(name, budget):
    budget.left = 20_000
    claim, given = TRAPS[name]
    assert prove_claim(claim, given, seconds=inf).verdict != "proved"


def test_an_expectation_in_a_lambda_does_not_capture_a_random_argument():
    X, Y = N.random("X"), N.random("Y")
    linear = ForAll(z, True, Eq(f(z), z * c))
    lemma = Derivation(
        "trap.lemma", lambda: Claim(equal(f(Y), Y * c), by=Instance(linear, {z: Y})), (linear,)
    )
    used = lemma.at({f: Lambda(z, E(z * X)), c: E(X)})
    trap = Derivation("trap.claim", lambda: Claim(equal(E(Y * X), Y * E(X)), by=used))
    assert prove(lemma).verdict == "proved"
    assert prove(trap).verdict != "proved"
