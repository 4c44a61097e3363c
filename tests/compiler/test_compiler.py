import math
import subprocess
import sys

import mpmath
import numpy as np
import pytest
from sympy import Abs, And, Eq, Integral, Lambda, Max, Piecewise, Product, Rational, Sum, exp, log, oo, sqrt

from derive.compiler import CompileError, module_source
from derive.derivation import Claim, Derivation, Formula
from derive.notation import (
    Apply,
    Dot,
    ForAll,
    Inverse,
    Transposed,
    UpperGamma,
    annuity_due,
    d,
    define,
    delta,
    function,
    i,
    j,
    k,
    l,
    matrix,
    n,
    p,
    real,
    t,
    v,
    vector,
    x,
)
from proofs import generate

a, b, result = real("a"), real("b"), real("result")
r = function("r")


def stating(statement, *formulas, given=()):
    return Derivation("test.claim", lambda: Claim(statement), tuple(given), "A title.", computes=formulas)


def build(item):
    namespace = {}
    exec(module_source("test", [item]), namespace)
    return namespace["f"]


def compiled(expression, given=(), **inputs):
    return build(stating(Eq(result, expression, evaluate=False), Formula("f", inputs), given=given))


def test_notation_is_unfolded_and_arrays_broadcast():
    f = compiled((1 - v**n) / d, n=n, i=i)
    rates, terms = np.array([[0.05], [-0.005]]), np.arange(4)
    expected = [[sum((1 + rate) ** -year for year in range(term)) for term in terms] for rate in rates[:, 0]]
    np.testing.assert_allclose(f(terms, rates), expected, rtol=1e-14)
    assert "test.claim" in f.__doc__


@pytest.mark.parametrize(
    ("expression", "limit"),
    [
        ((1 - v**n) / i, 10),
        (delta / i, 1),
        ((1 - v) / i, 1),
        (((1 + i) ** 2 - 1) / i, 2),
        (((1 + i) ** Rational(1, 12) - 1) / i, 1 / 12),
        ((n - n * exp(-i * n)) / i, 100),
        (log(1 - i * n) / i, -10),
    ],
)
def test_no_digits_are_lost_near_zero(expression, limit):
    assert compiled(expression, n=n, i=i)(10, 1e-15) == pytest.approx(limit, rel=1e-12)


def test_a_base_that_may_be_negative_is_not_logged():
    assert compiled(1 - a**n, a=a, n=n)(-0.5, 3) == 1.125
    assert compiled(1 - (1 + a) ** n, a=a, n=n)(-3.0, 3) == 9
    assert compiled(1 - (1 + a) ** n, given=[a > -1], a=a, n=n)(1e-18, 3) == pytest.approx(-3e-18, abs=1e-30)


@pytest.mark.parametrize(
    "expression",
    [
        a / (b * n) - 1 / a**2,
        n**-2 + a ** (-n) + 2**-n,
        (a + b) ** -3 * sqrt(a) / sqrt(b + 1),
        -(a**2) + (-a) ** n - (a - b) ** 2,
        a ** Rational(2, 3) / 3 - Rational(1, 7) / b + 0.1,
        Max(a, b, n) - Abs(a - b) + exp(1),
        (1 / (a * b)) ** n + 1 / (1 + 1 / a) + a ** (1 / b),
    ],
)
def test_arithmetic_keeps_its_meaning_for_integer_arrays(expression):
    value = compiled(expression, a=a, b=b, n=n)(np.array([2]), np.array([5]), np.array([3]))
    assert value[0] == pytest.approx(float(expression.subs({a: 2, b: 5, n: 3})), rel=1e-14)


def test_incomplete_gamma_takes_a_negative_order():
    assert compiled(UpperGamma(a, b), a=a, b=b)(-0.5, 0.3) == pytest.approx(float(mpmath.gammainc(-0.5, 0.3)))


@pytest.mark.filterwarnings("error")
def test_the_case_not_taken_may_divide_by_zero():
    f = compiled(Piecewise((n, Eq(i, 0)), ((1 - v**n) / i, True)), n=n, i=i)
    assert f(10, 0.0) == 10
    np.testing.assert_allclose(f(1, np.array([0, 0.25])), [1, 0.8])


def test_sums_and_products_take_array_bounds():
    f = compiled(Sum(a**k * Product(j, (j, 1, k)), (k, 1, n)), a=a, n=n)
    expected = [
        [sum(z**m * math.factorial(m) for m in range(1, top + 1)) for top in (0, 1, 5)] for z in (1, 2)
    ]
    np.testing.assert_allclose(f(np.array([[1.0], [2.0]]), np.array([0, 1, 5])), expected)


def test_an_input_is_not_captured_by_an_index_of_the_same_name():
    assert compiled(k * Sum(k, (k, 1, n)), k=k, n=n)(10, 3) == 60


def test_a_sum_runs_over_a_data_series():
    f = compiled(Sum((r(k) - r(k - 1)) ** 2, (k, 1, n)), r=r, n=n)
    series = np.random.default_rng(0).random((2, 100_001))
    np.testing.assert_allclose(f(series, 100_000), (np.diff(series) ** 2).sum(axis=1))
    assert np.isnan(f(series[0, :3], 3))


def test_a_series_may_be_a_term_a_lambda_or_a_function():
    by_term = compiled(Sum(v**k * p(k + 1, x), (k, 0, n - 1)), alive=p(k, x), n=n, i=i)
    assert by_term(np.array([1, 0.5, 0.25]), 2, 1.0) == 0.625
    by_lambda = compiled(annuity_due(x, n), lives=Lambda(k, l(x + k)), n=n, i=i)
    assert by_lambda(np.array([100.0, 50, 25]), 3, 0.0) == 1.75
    by_function = compiled(annuity_due(x, n), l=l, x=x, n=n, i=i)
    assert by_function(lambda age: 100 - age, 90.0, 2, 0.0) == 1.9


def test_vectors_and_matrices_broadcast_over_leading_axes():
    M, u, w = matrix("M", definite=True), vector("u"), vector("w")
    best = a * Apply(Inverse(M), u) - Dot(u, Apply(Transposed(M), w)) * w / 2
    f = compiled(best, M=M, u=u, w=w, a=a)
    rng = np.random.default_rng(1)
    Ms, us, ws, scales = (
        rng.random((3, 3, 3)) + 3 * np.eye(3),
        rng.random((3, 3)),
        rng.random(3),
        rng.random(3),
    )
    expected = [
        s * np.linalg.inv(m) @ z - (z @ m.T @ ws) * ws / 2 for m, z, s in zip(Ms, us, scales, strict=True)
    ]
    np.testing.assert_allclose(f(Ms, us, ws, scales), expected)


def test_a_sum_of_vectors():
    e = function("e", "vector")
    f = compiled(Sum(k * e(k), (k, 0, n)), e=e, n=n)
    np.testing.assert_allclose(f(np.array([[1.0, 2], [3, 4], [5, 6]]), np.array([1, 2])), [[3, 4], [13, 16]])


def test_recursion_steps_return_a_tuple():
    w, growth = function("w"), define("growth", [k], 1 + r(k))
    steps = ForAll(k, k >= 0, And(Eq(w(k), growth(k) * w(k + 1)), Eq(l(k), w(k + 1) + r(k))))
    f = build(stating(steps, Formula("f", {"later": w(k + 1), "rate": r(k)}, of=(w(k), l(k)))))
    assert f(2.0, 0.5) == (3.0, 2.5)


def test_an_input_may_be_part_of_a_sum_or_product():
    assert compiled(a * b * t + 1, both=a * b, t=t)(6, 2) == 13


@pytest.mark.parametrize(
    ("expression", "cause"),
    [(a + b, "b is not among"), (Sum(a**k, (k, 0, oo)), "infinite"), (Integral(a, (t, 0, 1)), "closed form")],
)
def test_refusals_name_the_derivation_and_the_cause(expression, cause):
    with pytest.raises(CompileError, match=f"test.claim, function f: .*{cause}"):
        compiled(expression, a=a)


def test_scalar_formulas_compile_under_numba():
    numba = pytest.importorskip("numba")
    f = compiled((1 - v**n) / d + Max(sqrt(a), a**n), n=n, i=i, a=a)
    assert numba.njit(f)(10, 0.05, 2.0) == pytest.approx(f(10, 0.05, 2.0))


def test_a_proved_result_is_written_clean_and_a_change_makes_it_stale(tmp_path):
    formula = Formula("f", {"i": i})
    item = stating(Eq(d, i * v), formula, given=[i > -1])
    generate.write("test", [item], tmp_path)
    assert not generate.is_stale("test", [item], tmp_path)
    assert generate.is_stale("test", [stating(Eq(d, v), formula)], tmp_path)
    subprocess.run([sys.executable, "-m", "ruff", "check", "--no-cache", tmp_path], check=True)


def test_a_false_result_is_not_written(tmp_path):
    with pytest.raises(CompileError, match="not proved: test.claim"):
        generate.write("test", [stating(Eq(d, v), Formula("f", {"i": i}), given=[i > 0])], tmp_path)
    assert not list(tmp_path.iterdir())
