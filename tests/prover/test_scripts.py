"""Each shape of proof, on the kind of result that it is for."""

from sympy import And, Derivative, Eq, Integral, Lambda, Limit, Product, Rational, Sum, exp, oo, sqrt

from derive.derivation import Argument, Cases, Chain, Claim, Every, Induction, derivation
from derive.notation import (
    Apply,
    Dot,
    Expectation,
    ForAll,
    Inverse,
    ItoIntegral,
    Tail,
    annuity_due,
    d,
    endowment,
    function,
    h,
    i,
    integer,
    j,
    k,
    l,
    matrix,
    n,
    p,
    random,
    real,
    rho,
    s,
    t,
    v,
    vector,
    x,
    y,
)
from derive.reasons import (
    completing_the_square,
    definition,
    hypothesis,
    induction_hypothesis,
    integration,
    limit,
    linearity,
    order,
    shifting,
    splitting,
    telescoping,
)
from proofs.verify import prove

a, b, w, r = (function(name) for name in "abwr")
last, c, kappa = integer("T"), real("c"), real("kappa")
recursion = ForAll(k, (k >= 0) & (k < last), Eq(w(k), a(k) + b(k) * w(k + 1)))


def solution(k, a=a, b=b):
    return Sum(a(j) * Product(b(h), (h, k, j - 1)), (j, k, last))


def proved(proof, *given):
    outcome = prove(derivation("test.claim", given)(lambda: proof))
    assert outcome.verdict == "proved", outcome.failure
    return outcome


@derivation("test.linear-recursion", given=[last >= 0, recursion, Eq(w(last), a(last))])
def linear_recursion():
    return Induction(
        Eq(w(k), solution(k)),
        on=k,
        stop=last,
        downward=True,
        base=Chain(w(last)).equals(solution(last), by=hypothesis),
        step=Chain(w(k))
        .equals(a(k) + b(k) * w(k + 1), by=recursion)
        .equals(a(k) + b(k) * solution(k + 1), by=induction_hypothesis)
        .equals(solution(k), by=splitting),
    )


def test_the_endowment_needs_only_a_living_policyholder():
    chain = (
        Chain(endowment(x, n))
        .equals(Sum(v ** (k + 1) * (p(k, x) - p(k + 1, x)), (k, 0, n - 1)) + v**n * p(n, x), by=definition)
        .equals(1 - (1 - v) * Sum(v**k * p(k, x), (k, 0, n - 1)), by=telescoping)
        .equals(1 - d * annuity_due(x, n), by=definition)
    )
    assert proved(chain, n >= 1, i > 0).added == (l(x) > 0,)


def test_backward_induction():
    assert prove(linear_recursion).verdict == "proved", prove(linear_recursion).failure


def test_a_lemma_about_sequences_serves_a_particular_one():
    own = ForAll(k, (k >= 0) & (k < last), Eq(r(k), r(k + 1) * c + a(k) ** 2))
    lemma = linear_recursion.at({w: r, a: Lambda(k, a(k) ** 2), b: Lambda(k, c)})
    chain = Chain(r(0)).equals(solution(0, lambda j: a(j) ** 2, lambda _: c), by=lemma)
    proved(chain.equals(Sum(a(j) ** 2 * c**j, (j, 0, last))), last >= 0, own, Eq(r(last), a(last) ** 2))


def test_forward_induction_with_a_ratio_that_may_be_zero_then_a_limit():
    forward = ForAll(k, k >= 0, Eq(w(k + 1), c * w(k) + 1))
    closed = Induction(
        Eq(w(k), (1 - c**k) / (1 - c)),
        on=k,
        base=Chain(w(0)).equals(0, by=hypothesis),
        step=Chain(w(k + 1)).equals((1 - c ** (k + 1)) / (1 - c), by=[forward, induction_hypothesis]),
    )
    proved(
        Argument(closed, Chain(Limit(w(n), n, oo)).equals(1 / (1 - c), by=closed)),
        forward,
        Eq(w(0), 0),
        c > -1,
        c < 1,
    )


def test_a_convolution_solves_a_difference_equation():
    def total(n):
        return Sum(c**j * a(n - j), (j, 0, n))

    proved(Chain(total(n + 1)).equals(a(n + 1) + c * total(n), by=shifting), n >= 0)


def test_a_recursion_telescopes():
    step = ForAll(k, k >= 0, Eq(w(k + 1), (1 + i) * (w(k) - a(k))))
    proved(Chain(Sum(v**k * a(k), (k, 0, n - 1))).equals(w(0) - v**n * w(n), by=step), step, n >= 0, i > -1)


def test_completing_the_square_in_matrix_form():
    form, e, g = matrix("S", definite=True), vector("e"), vector("g")
    best = -Apply(Inverse(form), g)
    chain = (
        Chain(Dot(e, Apply(form, e)) + 2 * Dot(g, e))
        .equals(Dot(e - best, Apply(form, e - best)) + Dot(g, best), by=completing_the_square)
        .at_least(Dot(g, best), by=order)
    )
    proved(chain)


def test_moments_of_a_random_vector():
    gain, form, e, g, mean = (
        vector("P", random=True),
        matrix("S", definite=True),
        vector("e"),
        vector("g"),
        vector("m"),
    )
    first = ForAll(e, True, Eq(Expectation(Dot(gain, e)), Dot(mean, e)))
    second = ForAll((e, g), True, Eq(Expectation(Dot(gain, e) * Dot(gain, g)), Dot(e, Apply(form, g))))
    holding = Apply(Inverse(form), mean) + e
    result = c**2 + 2 * c * Dot(mean, holding) + Dot(holding, Apply(form, holding))
    proved(Chain(Expectation((c + Dot(gain, holding)) ** 2)).equals(result, by=hypothesis), first, second)


def test_a_mean_square_is_not_negative():
    proved(Chain(Expectation((random("X") - c) ** 2)).at_least(0, by=order))


def test_normal_equations_for_any_sample_size():
    squares = Sum((r(k) - c - kappa * r(k - 1)) ** 2, (k, 1, n))
    slope = -2 * Sum(r(k), (k, 1, n)) + 2 * n * c + 2 * kappa * Sum(r(k - 1), (k, 1, n))
    proved(
        Argument(Chain(squares).at_least(0, by=order), Chain(Derivative(squares, c)).equals(slope)), n >= 1
    )


def test_constants_come_out_of_a_stochastic_integral():
    rate = function("r", random=True, continuous=True)
    noise = ItoIntegral(exp(kappa * s) * sqrt(rate(s)), s, 0, t)
    whole = ItoIntegral(c * exp(-kappa * (t - s)) * sqrt(rate(s)), s, 0, t)
    proved(
        Chain(whole).equals(c * exp(-kappa * t) * noise, by=linearity),
        t >= 0,
        ForAll(s, s >= 0, rate(s) >= 0),
    )


def test_an_integral_and_a_limit_of_exponentials():
    value = (1 - exp(-2 * kappa * t)) / (2 * kappa)
    area = Chain(Integral(exp(-2 * kappa * (t - s)), (s, 0, t))).equals(value, by=integration)
    settled = Chain(Limit(value, t, oo)).equals(1 / (2 * kappa), by=limit)
    proved(Argument(area, settled, conclusions=2), kappa > 0, t >= 0)


def test_cases_and_arbitrary_values():
    claim = c**2 >= c / 2 - Rational(1, 2)
    proved(Cases(claim, (c > 0, Claim(claim, by=order)), (c <= 0, Claim(claim, by=order))))
    positive = ForAll(k, k >= 0, And(a(k) > 0, b(k) > 0))
    proved(Every(k, (k >= 0) & (k <= last), Chain(solution(k)).greater_than(0, by=order)), positive, k >= 5)


def test_a_geometric_bound_is_a_tail():
    bound = ForAll(t, t >= 2, And(l(t) >= 0, l(t) <= 5 * rho**t))
    proved(Claim(Tail(l(y), y, rho), by=bound), bound, rho > 0)
