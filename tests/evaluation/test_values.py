from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq
from sympy import Derivative, Integral, Lambda, Limit, Max, Product, Rational, Sum, exp, floor, log, oo, sqrt

from derive import notation as N
from derive.notation import d, delta, i, j, k, l, m, n, s, t, v, x, y
from derive.notation.symbols import Discount
from proofs.evaluation import NoValue, Toss, Undecided, Undefined, approximate, value
from proofs.evaluation.model import Table
from proofs.evaluation.numbers import working

GROWTH = Rational("1.124")
SUSM = {
    i: 0.05,
    l: Lambda(y, exp(-Rational("0.00022") * y - Rational("2.7e-6") * (GROWTH**y - 1) / log(GROWTH))),
}
LIVES = tuple(map(fmpq, (100, 80, 30)))
TABLES = {
    "last age": Table(40, (*LIVES, fmpq(0))),
    "bent": Table(40, (*LIVES, fmpq(0)), "quadratic"),
    "constant force": Table(40, LIVES, "geometric", fmpq(1, 2)),
    "uniform for ever": Table(40, LIVES, "linear", fmpq(1, 2)),
}
a, f = N.real("a"), N.function("f")


def is_zero(number):
    with working(1):
        return abs(arb(number)) < arb(10) ** -30


@pytest.mark.parametrize(
    ("expression", "published"),
    [
        (N.annuity_due(40), 18.4577565717),
        (N.insurance(40, moment=2), 0.0234710499),
        (N.premium(N.endowment(65, 20)), 0.0364710174),
        (N.annuity_continuous(40, 20), 12.6742709848),
        (N.annuity_continuous(65), 13.0452573026),
        (Integral(s ** Rational(-3, 2) * exp(-s), (s, Rational(3, 10), oo)), 1.1503670474),
    ],
)
def test_balls_and_mpmath_agree_to_thirty_digits_on_known_values(expression, published):
    ball, number = value(expression, SUSM), approximate(expression, SUSM)
    assert float(number) == pytest.approx(published, abs=6e-11)
    with working(1):
        assert is_zero(ball - arb(mpmath.nstr(number, 40)))


def test_a_small_table_gives_exact_values():
    values = {i: 0.25, x: 40, l: TABLES["last age"]}
    assert value(N.annuity_due(x), values) == 1 + fmpq(4, 5) * fmpq(4, 5) + fmpq(16, 25) * fmpq(3, 10)
    assert value(N.expectancy(x, complete=True), values) == fmpq(8, 5)
    assert value(N.mu(x + 1), values) == fmpq(50, 80)  # from the right, at a corner
    assert value(N.annuity_due(x), values | {l: TABLES["constant force"]}) == fmpq(49, 25)


@pytest.mark.parametrize("table", TABLES)
@pytest.mark.parametrize(
    "difference",
    [
        N.insurance(x) + d * N.annuity_due(x) - 1,
        N.insurance(x, frequency=oo) + delta * N.annuity_continuous(x) - 1,
        N.insurance(x, frequency=m) + N.nominal_discount(m) * N.annuity_due(x, frequency=m) - 1,
        N.commutation("S", x) / N.commutation("D", x) - N.annuity_due(x, growth=N.INCREASING),
        Derivative(N.annuity_continuous(x), x) - (N.mu(x) + delta) * N.annuity_continuous(x) + 1,
        Derivative(N.insurance(x), i) + v * N.insurance(x, growth=N.INCREASING),
        Limit(N.annuity_due(x, n), n, oo) - N.annuity_due(x),
        Integral(N.p(t, x) * N.mu(x + t), (t, 0, 2)) - N.q(2, x),
    ],
)
def test_identities_hold_at_a_fractional_age_on_every_kind_of_table(difference, table):
    assert is_zero(value(difference, {i: 0.25, x: 40.5, m: 3, l: TABLES[table]}))


@pytest.mark.parametrize(
    ("expression", "exact"),
    [
        (Sum(k**2 / 2**k, (k, 0, oo)), 6),
        (Sum((-Rational(1, 2)) ** k, (k, 0, oo)), fmpq(2, 3)),
        (Sum(Sum(2**-k * j, (j, 0, k)), (k, 0, oo)), 4),
        (Sum(Max(k - 100, 0), (k, 1, 10**6)), 999_900 * 999_901 // 2),
        (Sum(k, (k, 3, 2)), 0),
        (Product(k, (k, 1, 5)), 120),
        (Integral(floor(t), (t, 0, Rational(7, 2))), fmpq(9, 2)),
        (Integral(t * exp(-2 * t), (t, 0, oo)), fmpq(1, 4)),
        (Discount(0.05), fmpq(20, 21)),
        (N.define("G", [a], 0.1 * a)(3), fmpq(3, 10)),
        (sqrt(Rational(9, 4) + a), fmpq(3, 2)),
        (N.Variance(3 + 2 * Toss(0) + Toss(0) * Toss(1)), 5),
    ],
)
def test_exact_values(expression, exact):
    assert value(expression, {a: 0}) == exact


@pytest.mark.parametrize(
    "expression",
    [
        1 / a,
        log(a),
        sqrt(a - 1),
        Sum(k, (k, 3, 1)),
        Sum(k, (k, 0, a + Rational(1, 2))),
        Sum(2**k, (k, 0, oo)),
    ],
)
def test_what_is_undefined_has_no_value(expression):
    with pytest.raises(Undefined):
        value(expression, {a: 0})


@pytest.mark.parametrize(
    "expression",
    [
        Integral(1 / t**2, (t, -1, 1)),
        Integral(1 / (t**2 - 2), (t, 0, 2)),
        Sum(1 / k, (k, 1, oo)),
        Sum((-1) ** k, (k, 0, oo)),
        Limit((-1) ** n, n, oo),
        Sum(k**k, (k, 1, 10**9)),
        N.LifetimeMean(N.T(0) - N.K(0), 0),
    ],
)
def test_a_pole_or_a_divergence_is_never_given_a_number(expression):
    with pytest.raises(NoValue):
        value(expression, {l: Lambda(y, exp(-y))})


def test_an_estimated_limit_is_not_passed_off_as_rigorous():
    with pytest.raises(Undecided):
        value(Limit(N.nominal_rate(m), m, oo), {i: 0.25})


@pytest.mark.parametrize("evaluate", [value, approximate])
@pytest.mark.parametrize("meaning", [[1, 2, 5], {0: 1, 1: 2, 2: 5}, Lambda(k, k**2 + 1)])
def test_a_function_may_be_a_list_a_dict_or_a_lambda(evaluate, meaning):
    assert evaluate(Sum(a * f(k), (k, 0, 2)), {f: meaning, a: Fraction(1, 2)}) == 4


@pytest.mark.parametrize("evaluate", [value, approximate])
def test_vectors_and_matrices(evaluate):
    u, M = N.vector("u"), N.matrix("M", definite=True)
    form = N.Dot(2 * u, N.Apply(N.Inverse(M), u))
    assert float(evaluate(form, {u: [1, 2], M: [[2, 1], [1, 1]]})) == pytest.approx(10)
