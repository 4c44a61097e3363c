import json
import os
import subprocess
import sys
from math import inf

import pytest
from sympy import And, Derivative, Eq, Limit, Or, Piecewise, Product, Rational, Sum, exp, log, oo, sqrt

from derive import notation as N
from derive.notation import Apply, Dot, ForAll, d, delta, i, j, k, l, n, p, q, t, v, x, y
from derive.notation import Expectation as E
from proofs.search.counterexample import search

a, b, force, sigma = map(N.real, ("a", "b", "mu", "sigma"))
age, T, omega = map(N.integer, ("x", "T", "omega"))
w, A, f = map(N.function, "wAf")
X, Y = N.random("X"), N.random("Y")
R, F = (N.function(name, random=True) for name in "RF")
P, mean, S = N.function("P", "vector", random=True), N.function("m", "vector"), N.function("S", "definite")
u, z = N.vector("u"), N.vector("z")

COUNT, UNBROKEN = N.function("N", "integer", random=True), N.function("g", continuous=True)
STEP = N.define("H", [y], Piecewise((1, y > 0), (0, True)))

PERIOD = And(k >= 0, k < T)
BACKWARD = [
    T >= 1,
    Eq(w(T), 1),
    ForAll(k, PERIOD, Eq(w(k), f(k) + w(k + 1) * A(k))),
    ForAll(k, PERIOD, A(k) > 0),
]
FORWARD = [ForAll(k, k >= 0, Eq(w(k + 1), a * w(k) + b)), a > 0, a < 1, n >= 0]
MOMENTS = [
    ForAll((k, u, z), PERIOD, Eq(E(Dot(P(k), u) * Dot(P(k), z)), Dot(u, Apply(S(k), z)))),
    ForAll((k, u), PERIOD, Eq(E(Dot(P(k), u)), Dot(mean(k), u))),
    T >= 1,
]
RETURNS = [
    ForAll(k, True, And(Eq(E(R(k)), force), Eq(N.Variance(R(k)), sigma**2))),
    ForAll(k, k >= 0, Eq(F(k + 1), F(k) * (1 + R(k)))),
    Eq(F(0), 1),
    n >= 0,
]
SHARPE = Dot(mean(0), Apply(N.Inverse(S(0)), mean(0)))


def equal(left, right):
    return Eq(left, right, evaluate=False)


def pair(left, true, false, *hypotheses):
    return equal(left, true), equal(left, false), hypotheses


def discounted_sum(last):
    return Sum(f(k) * Product(A(j), (j, 0, last)), (k, 0, T - 1)) + Product(A(j), (j, 0, T - 1))


# Each is a true claim, a false one much like it, and their hypotheses.
PAIRS = {
    "whole life": pair(N.insurance(x), 1 - d * N.annuity_due(x), 1 - i * N.annuity_due(x), N.converges()),
    "given ages": pair(q(2, 50), q(1, 50) + p(1, 50) * q(1, 51), q(1, 50) + q(1, 51)),
    "ages far apart": pair(p(35, 30), p(20, 30) * p(15, 50), p(20, 30) * p(14, 50)),
    "a crumb": pair(N.annuity_certain(n), (1 - v**n) / i, (1 - v**n) / i + v**n / 10**30, n >= 1),
    "a crumb in a ball": pair(exp(-delta * t), v**t, v**t + Rational(1, 10**30)),
    "udd": pair(
        N.insurance(age, frequency=oo), i / delta * N.insurance(age), d / delta * N.insurance(age), N.udd
    ),
    "udd for ever": pair(
        N.expectancy(age, complete=True),
        N.expectancy(age) + Rational(1, 2),
        N.expectancy(age),
        N.udd,
        N.no_last_age,
        N.converges(0),
    ),
    "force within a year": pair(
        p(0.5, age), sqrt(p(1, age)), 1 - q(1, age) / 2, N.constant_force_within_year
    ),
    "constant force": pair(
        N.annuity_continuous(x), 1 / (force + delta), 1 / (force + i), N.constant_force(), i > 0
    ),
    "de moivre": pair(N.expectancy(x, complete=True), (omega - x) / 2, omega - x, N.de_moivre(), x < omega),
    "makeham": pair(
        N.insurance(x), 1 - d * N.annuity_due(x), 1 - delta * N.annuity_due(x), N.makeham(), i > 0
    ),
    "a given force": pair(p(t, x), exp(-force * t), exp(-force * t**2), ForAll(y, True, Eq(N.mu(y), force))),
    "a last age": pair(p(omega - age, age), 0, p(omega - age - 1, age), ForAll(y, y >= omega, Eq(l(y), 0))),
    "slope": pair(Derivative(p(t, x), t), -p(t, x) * N.mu(x + t), p(t, x) * N.mu(x + t)),
    "given delta": pair(v, exp(-Rational(1, 20)), 0.95, Eq(delta, 0.05)),
    "given d": pair(v, 0.95, 0.96, Eq(d, 0.05)),
    "given q": pair(p(2, 40), 0.72, 0.7, Eq(q(1, 40), 0.1), Eq(q(1, 41), 0.2)),
    "two equations": pair(a, 2, 3, Eq(a * (1 + n) + b, 2 * n + 3), Eq(a * n - b * (n + 2) + a, n), n >= 1),
    "backward": pair(w(0), discounted_sum(k - 1), discounted_sum(k), *BACKWARD),
    "forward": pair(w(n), a**n * w(0) + b * (1 - a**n) / (1 - a), a**n * w(0) + b * n, *FORWARD),
    "returns": pair(E(F(n) ** 2), ((1 + force) ** 2 + sigma**2) ** n, (1 + force) ** (2 * n), *RETURNS),
    "correlation": pair(E(X * (Y + 1)), E(X * Y) + E(X), E(X) * E(Y) + E(X)),
    "moments": (SHARPE <= 1, Rational(1, 100) > SHARPE, MOMENTS),
    "narrow bounds": (a < 101, a < 100.2, [a > 100, a < 101]),
    "quantified": (ForAll(k, k >= 0, a * k + 1 > 0), ForAll(k, k >= 0, a * k < 1000), [a > 0]),
    "negative letters": pair(log(a**2), 2 * log(abs(a)), 2 * log(abs(a)) * abs(a) / a),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_true_claim_agrees_and_the_false_one_is_refuted(name):
    true, false, hypotheses = PAIRS[name]
    agreeing = search(true, hypotheses, points=6, seconds=inf)
    assert agreeing.counterexample is None
    assert agreeing.points >= 3
    example = search(false, hypotheses, seconds=inf).counterexample
    assert example.left != example.right or false.func is not Eq
    assert not example.refutes(true)
    assert json.loads(json.dumps(example.as_json()))["values"]


def test_a_counterexample_is_small_enough_to_redo():
    example = search(equal(N.annuity_due(x, n), N.annuity_immediate(x, n)), [n >= 1]).counterexample
    assert example.values == {"i": "25%", "n": "2", "x": "40", "l": "100, 80, 40, 0 at ages 40 to 43"}
    assert (example.left, example.right) == ("1.64", "0.896")


def test_what_needs_an_assumption_is_refuted_without_it():
    assert search(PAIRS["udd"][0]).counterexample
    assert search(PAIRS["force within a year"][0]).counterexample
    assert search(equal(q(1, x), q(1, x + 1))).counterexample


@pytest.mark.parametrize(
    ("claim", "hypotheses"),
    [
        (equal(a, 1), [a > 1, a < 0]),
        (a**2 > 0, [ForAll(y, True, Eq(N.mu(y), 1 / a))]),
        (COUNT(0) ** 2 >= COUNT(0), []),
        (equal(N.annuity_certain(1, rate=1.05**2 - 1), Rational(400, 441)), []),
        (equal(UNBROKEN(0), 1), [ForAll(y, y > 0, Eq(UNBROKEN(y), STEP(y)))]),
        (equal(1 / (a - b), 5), [Eq(a, b)]),
        (equal(a, 1), [N.Assumption("udd", Eq(a, 1))]),
        (equal(a, 0), [ForAll(k, k >= 0, a * k <= 1000), a >= 0]),
        (equal(a, 0), [ForAll(k, k >= 0, a**2 * log(k + 2) ** 3 + a**2 * k * log(k + 3) <= 10**6)]),
        (equal(a, 0), [ForAll(y, True, Eq(f(y), f(y) + a))]),
        (equal(b, 0), [ForAll(k, True, Eq(w(k), w(k + 1) + b)), ForAll(k, True, And(w(k) > 0, w(k) < 1000))]),
        (equal(a, 0), [ForAll(k, k >= 1, Eq(w(k), w(0) + a)), Eq(w(7), w(0))]),
        (equal(a, 0), [ForAll(k, k >= 0, Eq(w(k + 1), w(k) / (k - 51)))]),
        (Or(X > 0, X <= 0, evaluate=False), []),
        (equal(Limit(w(n), n, oo), 17), FORWARD[:3]),
        (equal(N.ItoIntegral(t, t, 0, 1), 0), []),
        (equal(N.annuity_certain(n, growth=N.INCREASING_CONTINUOUSLY), 0), []),
    ],
)
def test_nothing_is_refuted_unless_every_hypothesis_and_both_sides_are_certain(claim, hypotheses):
    assert search(claim, hypotheses, seconds=inf).counterexample is None


def continuous_claims(continuous):
    """True only by continuity."""
    g, r = (N.function(name, random=name == "r", continuous=continuous) for name in "gr")
    arrow = N.function("arrow", "vector", continuous=continuous)
    return [
        (equal(g(0, 0), 1), [ForAll((y, t), side, Eq(g(y, t), 1)) for side in (t > 0, t < 0)]),
        (
            Dot(arrow(0), u) <= Dot(arrow(7), u),
            [ForAll(t, t < 0, Dot(arrow(t), u) <= Dot(arrow(7), u))],
        ),
        (equal(N.Variance(r(0)), 0), [ForAll(t, t > 0, Eq(E(r(t) * r(0)), E(r(t)) * E(r(0))))]),
    ]


@pytest.mark.parametrize("which", range(3))
def test_a_function_with_a_jump_refutes_nothing_about_continuous_ones(which):
    assert search(*continuous_claims(False)[which], points=8, seconds=inf).counterexample
    assert not search(*continuous_claims(True)[which], points=8, seconds=inf).counterexample


def test_the_search_is_the_same_in_every_process():
    script = (
        "from derive.notation import *; from proofs.search.counterexample import search\n"
        "f, g, a = function('f'), function('g'), real('a')\n"
        "print(search(f(n) + g(k) > a * t, [f(n) < 1, g(k) < f(n), a < t, n > k]).counterexample)"
    )
    runs = {
        subprocess.run(
            [sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed}, capture_output=True
        ).stdout
        for seed in "12"
    }
    assert len(runs) == 1
    assert b"left side" in runs.pop()
