"""What the kernel refuses apart from its rules: in reading, sorts, definedness, the normal form and theorems.

Each refusal stands beside a twin that is accepted.
"""

from dataclasses import replace

import pytest
import sympy
from sympy import (
    Abs,
    And,
    Derivative,
    Eq,
    Integral,
    Limit,
    Max,
    Min,
    Ne,
    Piecewise,
    Product,
    Rational,
    Subs,
    Sum,
    binomial,
    exp,
    factorial,
    log,
    oo,
    sqrt,
)

from derive import notation as N
from derive.notation import Apply, Dot, ForAll, Inverse, Slope, Tail, Transposed, define, l
from derive.notation import Expectation as E
from proofs.kernel.context import Context
from proofs.kernel.definedness import SideCondition, require_defined
from proofs.kernel.reading import read, variable_of
from proofs.kernel.rules import Contradictory, Inference, Theorem, cite, prove, suppose
from proofs.kernel.terms import FALSE, Refused, substitute

a, b, c, s, t = map(N.real, "abcst")
j, k, n = map(N.integer, "jkn")
X, Y = N.random("X"), N.random("Y")
u, w, P = N.vector("u"), N.vector("w"), N.matrix("P", definite=True)
A, B = N.matrix("A"), N.matrix("B")
f, unbroken = N.function("f"), N.function("g", continuous=True)
HALF = Rational(1, 2)
AXIOM = "Itô's formula"


def equal(left, right):
    return Eq(left, right, evaluate=False)


def terms(items):
    return tuple(map(read, items))


def proved(claim, *given, proof=(), root=None):
    return prove(terms(given), read(claim), proof, root)


def slope_at(body, point):
    return Subs(Derivative(body, t), t, point)


def step_where(condition):
    return Integral(Piecewise((1, condition), (0, True)), (s, 0, 1))


UNREADABLE = {
    "text": (a, "a", "not a formula"),
    "an unknown function": (exp(a), sympy.sin(a), "no meaning"),
    "a complex number": (sqrt(2), sqrt(-2), "no meaning"),
    "one over zero": (a / 2, a / 0, "no meaning"),
    "arithmetic on infinity": (a * 2, a * oo, "cannot take"),
    "a sign that the statement does not show": (a, sympy.Symbol("a", positive=True), "assumptions"),
    "or a function's": (f(a), sympy.Function("f", positive=True)(a), "assumptions"),
    "a symbol that does not commute": (
        sympy.Symbol("a"),
        sympy.Symbol("a", commutative=False),
        "assumptions",
    ),
    "an integral with no ends": (Integral(s, (s, 0, a)), Integral(s, s), "no meaning"),
    "a limit at a point": (Limit(f(t), t, oo), Limit(f(t), t, 0), "no meaning"),
    "two values at once": (Subs(f(a, b), a, 0), Subs(f(a, b), (a, b), (0, 0)), "each symbol"),
    "the denial of a universal": (~And(a > 0, b > 0), ~ForAll(t, True, f(t) > 0), "negated"),
    "a sum over the reals": (Sum(k, (k, 0, n)), Sum(s, (s, 0, n)), "wrong sort"),
    "an integral over whole numbers": (Integral(s, (s, 0, n)), Integral(k, (k, 0, n)), "wrong sort"),
    "a derivative by a whole number": (Derivative(a**2, a), Derivative(n**2, n), "wrong sort"),
    "an infinite product": (Product(a, (k, 0, n)), Product(a, (k, 0, oo)), "cannot take"),
    "a range from infinity": (Sum(a, (k, 0, oo)), Sum(a, (k, oo, 0)), "cannot take"),
    "a random end": (Integral(E(s * X), (s, 0, a)), Integral(E(s * X), (s, 0, Y)), "cannot be random"),
    "the slope of any function": (Slope(l(a)), Slope(unbroken(a)), "smooth"),
    "a number plus a vector": (w + u, a + u, "cannot take"),
    "a product of vectors": (a * u, w * u, "cannot take"),
    "a product of matrices": (Apply(A, Apply(B, u)), Apply(A * B, u), "cannot take"),
    "dividing by a vector": (u / a, a / u, "cannot take"),
    "ordered vectors": (equal(u, w), u <= w, "cannot take"),
    "the inverse of any matrix": (Inverse(P), Inverse(A), "cannot take"),
    "the mean of a reciprocal": (E(X / a), E(a / X), "polynomial"),
    "the mean of an exponential": (E(X**2), E(2**X), "polynomial"),
    "the mean of any function": (E(f(a) * X), E(f(X)), "polynomial"),
    "the mean of a series": (E(Sum(X**2, (k, 0, n))), E(Sum(X**2, (k, 0, oo))), "polynomial"),
}


@pytest.mark.parametrize("name", UNREADABLE)
def test_reading_and_sorts(name):
    good, bad, refusal = UNREADABLE[name]
    assert read(good).size
    with pytest.raises(Refused, match=refusal):
        read(bad)


def test_a_float_is_its_shortest_decimal():
    assert read(sympy.Float(0.1)) is read(Rational(1, 10)) is not read(Rational(0.1))


def test_a_bound_variable_has_no_name_and_captures_nothing():
    assert read(Sum(k * a, (k, 0, n))) is read(Sum(j * a, (j, 0, n)))
    for inside in (
        read(Subs(Sum(k * a, (k, 0, n)), a, k)),
        read(define("G", [a], Sum(k * a, (k, 0, n)))(k)).args[0],
    ):
        assert inside is read(Sum(j * k, (j, 0, n))) is not read(Sum(k * k, (k, 0, n)))


def test_a_real_parameter_does_not_take_a_vector():
    doubling = {variable_of(f): ((variable_of(t),), read(2 * t))}
    assert substitute(read(f(a)), doubling) is read(2 * a)
    with pytest.raises(Refused, match="vector"):
        substitute(read(f(u)), doubling)


# A formula, a hypothesis under which it has a value, a weaker one under which it may not, and others.
NEEDS = {
    "division": (1 / a, Ne(a, 0), a >= 0),
    "a whole power": (a**n, n >= 0, n >= -1),
    "a real power of zero": (a**b, b > 0, b >= 0, a >= 0),
    "a real power of a negative": (a**b, a >= 0, a >= -1, b > 0),
    "a root": (sqrt(a), a >= 0, a >= -1),
    "an odd root": (a ** Rational(1, 3), a >= 0, a <= 0),
    "a logarithm": (log(a), a > 0, a >= 0),
    "a logarithm's base": (log(2, a, evaluate=False), a > 1, a >= 1),
    "a factorial": (factorial(n), n >= 0, n >= -1),
    "a binomial coefficient": (binomial(n, k), k <= n, k <= n + 1, k >= 0),
    "a guard": (Piecewise((1 / a, a > b), (0, True)), b >= 0, b >= -1),
    "the other branch": (Piecewise((0, a < b), (1 / a, True)), b > 0, b >= 0),
    "a condition": (Piecewise((0, 1 / a < b), (1, True)), a > 0, a >= 0),
    "a function's argument": (f(1 / a), a > 0, a >= 0),
    "a symbol's definition": (N.p(t, a), l(a) > 0, l(a) >= 0),
    "a backward sum": (Sum(k, (k, 1, n)), n >= 0, n >= -1),
    "a backward integral": (Integral(s, (s, 0, a)), a >= 0, a >= -1),
    "a pole in a sum": (Sum(1 / k, (k, n, 5)), n >= 1, n >= 0, n <= 5),
    "a pole at an integral's end": (Integral(1 / s, (s, a, 1)), a > 0, a >= 0, a <= 1),
    "a series": (Sum(k * a**k, (k, 0, oo)), a < 1, a <= 1, a > 0),
    "an alternating series": (Sum(a**k, (k, 0, oo)), a > -1, a >= -1, a < 0),
    "an infinite integral": (Integral(exp(-a * s), (s, 0, oo)), a > 0, a >= 0),
    "a tail": (Sum(f(k), (k, 0, oo)), Tail(f(t), t, HALF), Tail(f(t), t, 1)),
    "a tail that growth outruns": (Sum(a**k * f(k), (k, 0, oo)), a < 2, a <= 2, a > 0, Tail(f(t), t, HALF)),
    "a tail's ratio": (Tail(f(t), t, a), a > 0, a >= 0),
    "a vertical tangent": (Derivative(sqrt(a), a), a > 0, a >= 0),
    "a derivative where there is no value": (Derivative(log(a), a), a > 0, Ne(a, 0)),
    "a corner met backwards": (slope_at(l(a * t), 0), a >= 0, a >= -1),
    "an integrand that ends": (slope_at(Integral(sqrt(1 - s), (s, 0, t)), a), a < 1, a <= 1, a >= 0),
    "a universal": (ForAll(t, t >= a, 1 / t < b), a > 0, a >= 0),
    "a divisor under a hypothesis's guard": (1 / a, 1 / a > b, Piecewise((1 / a, a > 0), (0, True)) > b),
    "or in its empty sum": (1 / a, Sum(1 / a, (k, 1, n)) + 1 / a > b, Sum(1 / a, (k, 1, n)) > b),
    "a limit": (Limit(f(t), t, oo), Limit(f(t), t, oo) > 0, Limit(f(k), k, oo) > 0),
}


@pytest.mark.parametrize("name", NEEDS)
def test_a_side_condition(name):
    formula, enough, too_little, *others = NEEDS[name]
    require_defined(suppose(terms([enough, *others]), Context()), read(formula))
    with pytest.raises(SideCondition):
        require_defined(suppose(terms([too_little, *others]), Context()), read(formula))


NO_VALUE = {
    "no case applies": (Piecewise((1, a > 0), (0, True)), Piecewise((1, a > 0), (0, a < 0))),
    "a sum to a fraction": (Sum(k, (k, 0, n**2)), Sum(k, (k, 0, n**2 / 2))),
    "the harmonic series": (Sum(HALF**k / k, (k, 1, oo)), Sum(1 / k, (k, 1, oo))),
    "growth in disguise": (Sum(HALF**k * k**2, (k, 1, oo)), Sum(HALF**k * k**k, (k, 1, oo))),
    "any integrand": (Integral(unbroken(s), (s, 0, 1)), Integral(f(s), (s, 0, 1))),
    "a jump on any set": (step_where(unbroken(s) > 0), step_where(f(s) > 0)),
    "a pole behind a guard": tuple(
        Integral(Piecewise((body, s > 0), (0, True)), (s, 0, 1)) for body in (s, 1 / s)
    ),
    "one over what jumps": tuple(
        Integral(Piecewise((s, s > 0), (1, True)) ** power, (s, 0, 1)) for power in (2, -1)
    ),
    "the slope of any function": (Derivative(l(a), a), Derivative(unbroken(a), a)),
    "a second derivative": (Derivative(l(a), a), Derivative(l(a), a, a)),
    "the slope of a series": tuple(slope_at(Sum(t * HALF**k, (k, 0, end)), 0) for end in (5, oo)),
    "a sum of roots that ends": tuple(
        slope_at(Integral(Sum((k - s) ** power, (k, 1, 2)), (s, 0, t)), 1) for power in (2, HALF)
    ),
}


@pytest.mark.parametrize("name", NO_VALUE)
def test_a_formula_that_may_have_no_value(name):
    good, bad = NO_VALUE[name]
    require_defined(Context(), read(good))
    with pytest.raises(SideCondition):
        require_defined(Context(), read(bad))


# A left side, a right side that equals it, one that does not, and the hypotheses.
EQUAL = {
    "the root of a square": (
        sqrt(a**2 - 2 * a + 1) ** 2,
        (a - 1) ** 2,
        (a - 1) * sqrt(a**2 - 2 * a + 1),
        a < 0,
    ),
    "the root of a number": ((a + sqrt(2)) * (a - sqrt(2)), a**2 - 2, a**2 - sqrt(2)),
    "one in a divisor": (a / (1 + sqrt(2)), a * (sqrt(2) - 1), a * (1 - sqrt(2))),
    "one that SymPy does not see": (2 ** (a - HALF), 2**a * sqrt(2) / 2, 2**a * sqrt(2)),
    "the root of a negative's square": (sqrt(a**2 * b**2), -a * b, a * b, a < 0, b > 0),
    "the logarithm of a square": (log(a**2), 2 * log(-a), 2 * log(1 - a), a < 0),
    "a power of a power": ((a**2) ** b, (-a) ** (2 * b), -((-a) ** (2 * b)), a < 0),
    "a negative base": (a**n, (-1) ** n * (-a) ** n, (-a) ** n, a < 0),
    "an alternating sign": ((-1) ** (n + 1), -((-1) ** n), (-1) ** n),
    "a base that may be zero": (a ** (n + 1), a * a**n, a**n, n >= 0),
    "zero to the zero": (a**n, 1, 0, Eq(a, 0), Eq(n, 0)),
    "the exponential of a sum": (exp(a + b), exp(a) * exp(b), exp(a) + exp(b)),
    "the logarithm of a sum": (log(a * b), log(a) + log(b), log(a + b), a > 0, b > 0),
    "a maximum": (Max(a, b), b, a, a <= b),
    "a minimum": (Min(a, b), a, b, a <= b),
    "an absolute value": (Abs(a), -a, a, a <= 0),
    "a tie between unlike branches": (
        Piecewise((1, a < 0), (2, True)),
        2,
        Piecewise((1, a <= 0), (2, True)),
        a >= 0,
    ),
    "an empty sum": (Sum(f(k), (k, n, n - 1)), 0, f(n)),
    "an empty product": (Product(0, (k, n, n - 1)), 1, 0),
    "a sum's last term": (Sum(f(k), (k, n, n + 1)), f(n) + f(n + 1), f(n)),
    "a constant product": (Product(a, (k, 0, n)), a ** (n + 1), a**n, n >= 0),
    "two indices": (
        Sum(f(j, k), (j, 0, n), (k, 0, n)),
        Sum(f(k, j), (k, 0, n), (j, 0, n)),
        Sum(f(k, k), (j, 0, n), (k, 0, n)),
        n >= 0,
    ),
    "a range says nothing outside it": (
        Sum(Abs(k), (k, 0, n)) + Abs(k),
        Sum(k, (k, 0, n)) + Abs(k),
        Sum(k, (k, 0, n)) + k,
        n >= 0,
    ),
    "the order of arguments": (f(a * (b + 1), c), f(a * b + a, c), f(c, a * b + a)),
    "the chain rule": (Derivative(l(2 * a), a), 2 * Slope(l(2 * a)), Slope(l(2 * a))),
    "a moving lower end": (Derivative(Integral(l(s), (s, a, b)), a), -l(a), l(a), a < b),
    "a moving exponent": (Derivative(a**a, a), a**a * (1 + log(a)), a**a, a > 0),
    "the mean of a product": (E(a * X * Y), a * E(X * Y), a * E(X) * E(Y)),
    "the mean of a mean": (E(X * E(X)), E(X) ** 2, X * E(X)),
    "a transpose": (Dot(Apply(A, u), w), Dot(u, Apply(Transposed(A), w)), Dot(u, Apply(A, w))),
    "matrices do not commute": (
        Apply(A, Apply(B, 2 * u)),
        2 * Apply(A, Apply(B, u)),
        2 * Apply(B, Apply(A, u)),
    ),
    "nor does an inverse cancel from afar": (
        Apply(A, u),
        Apply(Inverse(P), Apply(P, Apply(A, u))),
        Apply(Inverse(P), Apply(A, Apply(P, u))),
    ),
    "a dot product is no product": (Dot(u + w, u - w), Dot(u, u) - Dot(w, w), Dot(u, u) - Dot(u, w)),
}


@pytest.mark.parametrize("name", EQUAL)
def test_the_normal_form(name):
    left, right, wrong, *given = EQUAL[name]
    rewrites = tuple(Inference("rewrite", terms([fact, fact.lhs])) for fact in given if fact.func is Eq)

    def by_algebra(claim):
        return proved(claim, *given, proof=(*rewrites, Inference("algebra", (read(claim),))))

    assert by_algebra(equal(left, right))
    with pytest.raises(Refused, match="sides differ"):
        by_algebra(equal(left, wrong))


def test_a_product_of_negatives_is_not_taken_apart():
    for whole, parts in ((log(a * b), log(a) + log(b)), (sqrt(a * b), sqrt(a) * sqrt(b))):
        assert proved(equal(whole, parts), a > 0, b > 0)
        with pytest.raises(SideCondition):
            proved(equal(whole, parts), a * b > 0)


CONTRADICTIONS = {
    "signs": (a > 1, a < 2, a < 1),
    "equations": (Eq(a, 1), Eq(2 * a, 2), Eq(2 * a, 3)),
    "no whole number between": (n > 0, n < 2, n < 1),
    "an exponential": (a > 0, exp(b) < a, exp(b) < -a),
    "a universal": (ForAll(t, t >= 0, f(t) > 0), f(-1) < 0, f(1) < 0),
    "plain falsehood": (a > 0, sympy.true, sympy.false),
}


@pytest.mark.parametrize("name", CONTRADICTIONS)
def test_contradictory_hypotheses_prove_nothing(name):
    first, compatible, contrary = CONTRADICTIONS[name]
    assert proved(first, first, compatible)
    with pytest.raises(Contradictory):
        proved(first, first, contrary)


def test_a_proof_has_to_reach_its_claim():
    proof = (Inference("order", (read(a > 0),)),)
    assert proved(a > 0, a > 1, proof=proof)
    with pytest.raises(Refused, match="does not follow"):
        proved(a > 2, a > 1, proof=proof)
    with pytest.raises(Refused, match="no rule"):
        proved(a > 0, a > 1, proof=(Inference("suppose", (read(a > 0),)),))
    with pytest.raises(Refused, match="a statement"):
        proved(a > 0, a > 1, b)


def test_a_shared_root_carries_no_fact_from_one_proof_to_the_next():
    root = Context()
    for claim in (equal(Abs(a), a), log(a) <= a):
        proof = (Inference("order", (read(claim),)),)
        assert proved(claim, a > 0, proof=proof, root=root)
        with pytest.raises(Refused):
            proved(claim, a > -1, proof=proof, root=root)
    with pytest.raises(Refused, match="no facts"):
        proved(a > 0, root=root.with_fact(read(a > 0)))


def test_only_the_kernel_makes_or_changes_a_theorem():
    theorem = proved(a > 0, a > 1)
    with pytest.raises(Refused, match="only the kernel"):
        Theorem((), FALSE, frozenset(), object())
    with pytest.raises((TypeError, ValueError), match="seal"):
        replace(theorem, hypotheses=())
    with pytest.raises(AttributeError):
        theorem.claim = FALSE


def test_only_a_named_theorem_that_can_hold_is_cited():
    assert cite(AXIOM, terms([a > 0]), read(a > 1)).axioms == {AXIOM}
    with pytest.raises(Refused, match="may not be cited"):
        cite("it is obvious", terms([a > 0]), read(a > 1))
    with pytest.raises(Contradictory):
        cite(AXIOM, terms([a > 0]), read(a < 0))


def test_an_axiom_stays_with_all_that_rests_on_it():
    claim = f(a) > 0
    theorem = cite(AXIOM, (), read(claim))
    for _ in range(2):
        inner = (Inference("lemma", (theorem, {}, ())),)
        theorem = proved(claim, proof=(Inference("have", (read(claim), inner)),))
        assert theorem.axioms == {AXIOM}
    assert not proved(claim, claim).axioms
