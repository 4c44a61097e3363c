"""Claims that come with no steps: the search finds the proof, and the standard hypotheses that it needs."""

import pytest
from sympy import Derivative, Eq, Float, Ne, Sum, oo

from derive.notation import (
    Expectation,
    annuity_certain,
    annuity_continuous,
    annuity_due,
    constant_force,
    de_moivre,
    delta,
    endowment,
    expectancy,
    i,
    insurance,
    integer,
    k,
    l,
    mu,
    n,
    random,
    real,
    reserve,
    udd,
    v,
    x,
)
from proofs.verify import prove_claim

AMPLE = 600  # seconds, so that no verdict here depends on the machine
age, omega, a, b = integer("x"), integer("omega"), real("a"), real("b")
L, Y, Z = map(random, "LYZ")
TRUE = {
    "a closed form, with i = 0 apart": (
        Eq(annuity_certain(2 * n), annuity_certain(n) * (1 + v**n)),
        [n >= 0],
    ),
    "terms written as numbers": (
        Eq(reserve(5, endowment(40, 15)), 1 - annuity_due(45, 10) / annuity_due(40, 15)),
        [],
    ),
    "a result under UDD": (
        Eq(insurance(age, deferral=n, frequency=oo), i / delta * insurance(age, deferral=n)),
        [udd, n >= 0, i > 0],
    ),
    "a mean of a defined variable": (
        Eq(Expectation(Z), Expectation(Y)),
        [Eq(L, Z - Y), Eq(Expectation(L), 0)],
    ),
    "a divisor inside an empty sum": (Eq(reserve(n, insurance(x, n)), 0), [n > 0]),
    "one force at all ages": (Eq(reserve(n, insurance(x)), 0), [constant_force(), n >= 0]),
    "a law in pieces": (Eq(mu(x), 1 / (omega - x)), [de_moivre(), x < omega]),
    "a comparison of annuities": (annuity_continuous(x) <= annuity_due(x), [i > 0]),
    "a comparison of expectations": (expectancy(x) <= expectancy(x, complete=True), []),
}


@pytest.mark.parametrize("kind", TRUE)
def test_it_is_proved(kind):
    outcome = prove_claim(*TRUE[kind], seconds=AMPLE)
    assert outcome.verdict == "proved", outcome.failure


def test_a_comparison_is_not_proved_backwards():
    assert prove_claim(annuity_continuous(x) >= annuity_due(x), [i > 0], seconds=AMPLE).verdict == "unknown"


def test_a_wrong_derivative_of_a_sum_is_unknown():
    claim = Eq(Derivative(annuity_due(x), i), Sum(k * v**k, (k, 0, n)))
    wrong = Eq(Derivative(Sum(a**k, (k, 0, n)), a), Sum(k * a**k, (k, 0, n)))
    for false in (claim, wrong):
        assert prove_claim(false, [a > 0, i > 0, n >= 1], seconds=AMPLE).verdict == "unknown"


def test_a_side_condition_becomes_a_visible_hypothesis():
    outcome = prove_claim(Eq(annuity_due(x, 2), 1 + v * l(x + 1) / l(x)), seconds=AMPLE)
    assert set(outcome.added) == {i > -1, l(x) > 0}


@pytest.mark.parametrize(
    ("claim", "given"), [(Eq(Sum(k, (k, 5, 2)), 0), []), (Eq((a**2 - b**2) / (a - b), a + b), [Eq(a, b)])]
)
def test_a_side_condition_that_cannot_hold_names_its_step(claim, given):
    outcome = prove_claim(claim, given, seconds=AMPLE)
    assert (outcome.verdict, outcome.failure.number, outcome.added) == ("unknown", 1, ())


def test_a_tiny_decimal_is_not_zero():
    tiny = Float(0.1) ** 400
    assert prove_claim(Eq(tiny * a, 0), seconds=AMPLE).verdict == "unknown"
    assert prove_claim(Ne(tiny * a, 0), [a > 0], seconds=AMPLE).verdict == "proved"
