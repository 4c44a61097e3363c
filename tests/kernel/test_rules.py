"""Each rule refuses a false claim or a bad certificate, and accepts a twin that differs in one detail.

A case is a function of that detail. It returns the hypotheses, the claim and the inferences.
"""

import pytest
import sympy
from sympy import (
    Abs,
    And,
    Derivative,
    Integral,
    Lambda,
    Limit,
    Or,
    Piecewise,
    Product,
    Rational,
    Subs,
    Sum,
    exp,
    log,
    oo,
    sqrt,
)

from derive import notation as N
from derive.notation import Apply, Dot, ForAll, ItoIntegral, Slope, Tail
from derive.notation import Expectation as E
from proofs.kernel.reading import read, variable_of
from proofs.kernel.rules import RULES, Inference, Piece, prove
from proofs.kernel.terms import Refused

a, b, c, s, t, z = map(N.real, "abcstz")
j, k, m, n = map(N.integer, "jkmn")
J, K, S, T, Z = map(variable_of, (j, k, s, t, z))
X, Y = N.random("X"), N.random("Y")
u, w, M, P = N.vector("u"), N.vector("w"), N.matrix("M"), N.matrix("P", definite=True)
f, g = N.function("f"), N.function("g")
unbroken, smooth = N.function("c", continuous=True), N.function("l", smooth=True)
HALF = Rational(1, 2)
NOT_SHOWN, IN_USE = "does not follow", "already in use"
CASES = []


def unevaluated(relation):
    return lambda left, right: relation(left, right, evaluate=False)


eq, ne, le, lt = map(unevaluated, (sympy.Eq, sympy.Ne, sympy.Le, sympy.Lt))


def term(item):
    if type(item) is tuple:
        return tuple(map(term, item))
    return read(sympy.Integer(item)) if type(item) is int else read(item) if hasattr(item, "func") else item


def do(rule, *arguments):
    return Inference(rule, term(arguments))


def replay(given, claim, *proof):
    return prove(term(tuple(given)), term(claim), proof)


def piece(scale, whole, backwards=False):
    return Piece(term(scale), term(whole), backwards)


def at(values):
    def value(new):
        parameters, body = (new.variables, new.expr) if isinstance(new, Lambda) else ((), new)
        return tuple(map(variable_of, parameters)), term(body)

    return {variable_of(old): value(new) for old, new in values.items()}


def twins(rule, name, true, false, refusal, case):
    CASES.append(pytest.param(rule, case, true, false, refusal, id=f"{rule}: {name}"))


def alone(rule):
    return lambda claim, *given: (given, claim, do(rule, claim))


def under(rule, claim):
    return lambda hypothesis: ([hypothesis], claim, do(rule, claim))


twins(
    "algebra",
    "a lost term",
    a**2 + 2 * a + 1,
    a**2 + 1,
    "sides differ",
    lambda right: alone("algebra")(eq((a + 1) ** 2, right)),
)
twins(
    "algebra",
    "a tiny difference",
    0,
    Rational(1, 10**60),
    "sides differ",
    lambda crumb: alone("algebra")(eq((a + 1) ** 2, a**2 + 2 * a + 1 + crumb)),
)
twins(
    "algebra",
    "cancelling a zero",
    a > 1,
    a >= 1,
    "divisor",
    under("algebra", eq((a**2 - 1) / (a - 1), a + 1)),
)
twins(
    "algebra", "an inequality", eq, lt, "not an equation", lambda relation: alone("algebra")(relation(a, a))
)

twins("order", "strictness", a > 0, a >= 0, NOT_SHOWN, under("order", lt(0, a**3)))
twins(
    "order",
    "multiplying by a negative",
    c > 0,
    c < 0,
    NOT_SHOWN,
    lambda sign: alone("order")(lt(a * c, b * c), a < b, sign),
)
twins(
    "order",
    "reciprocals across zero",
    a > 0,
    ne(a, 0),
    NOT_SHOWN,
    lambda sign: alone("order")(lt(1 / b, 1 / a), a < b, b > 0, sign),
)
twins("order", "only whole numbers have gaps", n, a, NOT_SHOWN, lambda x: alone("order")(le(1, x), x > 0))
twins("order", "a true claim with no value", a > 0, a >= 0, "logarithm", under("order", le(0, log(a) ** 2)))
twins(
    "order", "the tangent of exp", le, lt, NOT_SHOWN, lambda relation: alone("order")(relation(1 + a, exp(a)))
)
twins(
    "order",
    "the tangent of log",
    le,
    lt,
    NOT_SHOWN,
    lambda relation: alone("order")(relation(log(a), a - 1), a > 0),
)
twins(
    "order",
    "a constant to 30 places",
    2,
    3,
    NOT_SHOWN,
    lambda digit: alone("order")(lt(Rational(f"2.71828182845904523536028747135{digit}"), exp(1))),
)
twins(
    "order",
    "a power of a negative",
    a >= 0,
    a >= -1,
    NOT_SHOWN,
    lambda sign: alone("order")(le(0, a**n), n >= 0, sign),
)
twins(
    "order",
    "zero to the zero",
    n >= 1,
    n >= 0,
    NOT_SHOWN,
    lambda least: alone("order")(eq(sympy.Pow(0, n), 0), least),
)
twins(
    "order",
    "an empty sum is not positive",
    n >= 1,
    n >= 0,
    NOT_SHOWN,
    under("order", lt(0, Sum(exp(k), (k, 1, n)))),
)
twins(
    "order",
    "nor is an empty integral",
    a > 0,
    a >= 0,
    NOT_SHOWN,
    under("order", lt(0, Integral(exp(s), (s, 0, a)))),
)
twins(
    "order",
    "a product with a zero",
    1,
    0,
    NOT_SHOWN,
    lambda low: alone("order")(lt(0, Product(k, (k, low, n))), n >= 1),
)
twins(
    "order",
    "a fact outside its condition",
    a >= 0,
    a >= -1,
    NOT_SHOWN,
    lambda sign: alone("order")(lt(0, f(a)), ForAll(z, z >= 0, f(z) > 0), sign),
)
twins(
    "order",
    "a fact about whole numbers",
    n,
    a,
    NOT_SHOWN,
    lambda x: alone("order")(lt(0, f(x)), ForAll(k, True, f(k) > 0)),
)
twins("order", "one of two", And, Or, NOT_SHOWN, lambda join: alone("order")(lt(0, a), join(a > 0, b > 0)))
twins(
    "order",
    "a faster tail",
    HALF,
    HALF**3,
    NOT_SHOWN,
    lambda ratio: alone("order")(Tail(f(t), t, ratio), Tail(f(t), t, HALF**2)),
)

twins(
    "rewrite",
    "an unknown equation",
    eq(a, b),
    eq(a, c),
    "not a known",
    lambda known: ([known], eq(f(a), f(b)), do("rewrite", eq(a, b), a)),
)
twins(
    "rewrite",
    "an inequality",
    eq,
    le,
    "not a known",
    lambda relation: ([relation(a, b)], eq(f(a), f(b)), do("rewrite", relation(a, b), a)),
)
twins(
    "rewrite",
    "a zero coefficient",
    c > 0,
    c >= 0,
    "may be zero",
    lambda sign: ([eq(c * a, c * b), sign], eq(f(a), f(b)), do("rewrite", eq(c * a, c * b), a)),
)
twins(
    "rewrite",
    "a second root",
    a,
    a**2,
    "not linear",
    lambda left: ([eq(left, a / 2)], eq(f(a), f(0)), do("rewrite", eq(left, a / 2), a)),
)
twins(
    "rewrite",
    "the atom inside another",
    g(b),
    g(a),
    "not linear",
    lambda right: ([eq(a, right)], eq(f(a), f(right)), do("rewrite", eq(a, right), a)),
)
twins(
    "rewrite",
    "an absent atom",
    a,
    c,
    "not an atom",
    lambda atom: ([eq(a, b)], eq(f(atom), f(b)), do("rewrite", eq(a, b), atom)),
)
twins(
    "rewrite",
    "a constant by a random value",
    X,
    a,
    "random",
    lambda atom: ([eq(a, X)], eq(E(X), a), do("rewrite", eq(a, X), atom)),
)
twins(
    "rewrite",
    "dividing by a vector",
    u,
    a,
    "may be zero",
    lambda atom: ([eq(a * u, w), a > 0], eq(Dot(a * u, w), Dot(w, w)), do("rewrite", eq(a * u, w), atom)),
)

twins(
    "have",
    "a claim that its proof does not reach",
    0,
    2,
    NOT_SHOWN,
    lambda low: ([a > 1], lt(low, a), do("have", lt(low, a), (do("order", lt(0, a)),))),
)
twins(
    "have",
    "half of a conjunction",
    b > 0,
    b >= 0,
    NOT_SHOWN,
    lambda sign: ([a > 1, sign], a > 0, do("have", And(a > 0, b > 0), ())),
)
twins(
    "have",
    "a proof that could change later",
    tuple,
    list,
    "a tuple",
    lambda kind: ([a > 1], a > 0, do("have", a > 0, kind())),
)


def chained(claim, *links):
    return links, claim, do("chain", links)


twins("chain", "a gap", b, z, "do not join", lambda middle: chained(le(a, c), le(a, b), le(middle, c)))
twins(
    "chain",
    "an inequality backwards",
    eq,
    le,
    "do not join",
    lambda relation: chained(le(a, c), le(a, b), relation(c, b)),
)
twins(
    "chain",
    "strict from weak",
    lt,
    le,
    NOT_SHOWN,
    lambda relation: chained(lt(a, c), le(a, b), relation(b, c)),
)
twins(
    "chain",
    "unequal is no link",
    eq,
    ne,
    "not known",
    lambda relation: chained(eq(a, c), eq(a, b), relation(b, c)),
)
twins(
    "chain",
    "an unknown link",
    le(b, c),
    le(c, b),
    "not known",
    lambda known: ([le(a, b), known], le(a, c), do("chain", (le(a, b), le(b, c)))),
)


def for_all(condition, claim, *given, variable=t):
    inference = do("generalise", (variable_of(variable),), condition, claim, ())
    return given, ForAll(variable, condition, claim), inference


twins(
    "generalise",
    "a variable with a hypothesis",
    a,
    t,
    IN_USE,
    lambda positive: for_all(t > -1, lt(0, t + positive + 1), positive > 0),
)
twins(
    "generalise",
    "too weak a condition",
    t > 0,
    t >= 0,
    NOT_SHOWN,
    lambda condition: for_all(condition, lt(0, t**3)),
)
twins(
    "generalise",
    "a condition with no value",
    1 + t**2,
    t**2,
    "divisor",
    lambda divisor: for_all(lt(0, 1 / divisor), lt(0, divisor)),
)
twins("generalise", "some outcomes only", a, X, "random", lambda x: for_all(x > t, lt(t, E(x))))
twins(
    "generalise",
    "over a random variable",
    t,
    X,
    "wrong sort",
    lambda x: ([], sympy.true, for_all(sympy.true, le(0, x**2), variable=x)[2]),
)


def instance(fact, value, claim, *given):
    return [fact, *given], claim, do("specialise", fact, value if type(value) is tuple else (value,), ())


POSITIVE = ForAll(z, z >= 0, f(z) > 0)
twins("specialise", "outside the condition", 0, -1, NOT_SHOWN, lambda x: instance(POSITIVE, x, f(x) > 0))
twins(
    "specialise",
    "a fraction for a whole number",
    n,
    n / 2,
    "not of sort integer",
    lambda x: instance(ForAll(k, True, f(k) > 0), x, f(x) > 0),
)
twins(
    "specialise",
    "a value that has none",
    a > 0,
    a >= 0,
    "divisor",
    lambda sign: instance(ForAll(z, True, f(z) > 0), 1 / a, f(1 / a) > 0, sign),
)
twins(
    "specialise",
    "a random value under a mean",
    a,
    Y,
    "random value",
    lambda x: instance(ForAll(z, True, eq(E(z * X), z)), x, eq(E(x * X), x)),
)
twins(
    "specialise",
    "or under a stochastic integral",
    a,
    Y,
    "random value",
    lambda x: instance(ForAll(z, True, eq(ItoIntegral(z, s, 0, 1), z * X)), x, sympy.true),
)
twins(
    "specialise",
    "any matrix for a definite one",
    N.matrix("Q", definite=True),
    M,
    "not of sort definite",
    lambda x: instance(ForAll(P, True, Dot(u, Apply(P, u)) > 0), x, Dot(u, Apply(x, u)) > 0),
)
twins(
    "specialise",
    "an unknown fact",
    POSITIVE,
    f(1) > 0,
    "not a known",
    lambda known: ([known], f(0) > 0, do("specialise", POSITIVE, (0,), ())),
)
twins(
    "specialise",
    "too many values",
    (1,),
    (1, 2),
    "too many",
    lambda values: instance(POSITIVE, values, f(1) > 0),
)
twins(
    "specialise", "too few values", (1,), (), "too few", lambda values: instance(POSITIVE, values, f(1) > 0)
)


def by_cases(condition, claim, *given):
    return given, claim, do("cases", condition, claim, (), ())


twins(
    "cases", "the other case fails", le, lt, NOT_SHOWN, lambda relation: by_cases(a > 0, relation(0, Abs(a)))
)
twins(
    "cases", "the first case fails", le, lt, NOT_SHOWN, lambda relation: by_cases(a <= 0, relation(0, Abs(a)))
)
twins(
    "cases",
    "a condition with no value",
    1 + a**2,
    a**2,
    "divisor",
    lambda divisor: by_cases(lt(0, 1 / divisor), lt(0, divisor)),
)
twins("cases", "the sign of a random variable", a, X, "random", lambda x: by_cases(x > 0, le(0, x * E(x))))
twins(
    "cases",
    "a case does not outlive its proof",
    a >= 0,
    a >= -1,
    NOT_SHOWN,
    lambda sign: ([sign], eq(Abs(a), a), do("cases", a >= 0, le(a, Abs(a)), (), ())),
)


def using(facts, value):
    return tuple(do("specialise", fact, (value,), ()) for fact in facts if isinstance(fact, ForAll))


RISING = ForAll(j, j >= 0, le(f(j), f(j + 1)))


def counted(claim, *given, start=0, stop=oo, downward=False, on=k):
    statement = ForAll(on, And(on >= start, True if stop == oo else on <= stop), claim)
    return (
        given,
        statement,
        do("induction", variable_of(on), start, stop, downward, claim, (), using(given, on)),
    )


twins("induction", "no base", f(0) > 0, f(1) > 0, NOT_SHOWN, lambda base: counted(f(k) > 0, RISING, base))
twins(
    "induction",
    "a step fails at the start",
    0,
    -1,
    NOT_SHOWN,
    lambda start: counted(f(k) > 0, RISING, f(start) > 0, start=start),
)
twins(
    "induction",
    "the last step fails",
    n,
    n + 1,
    NOT_SHOWN,
    lambda stop: counted(f(k) > 0, ForAll(j, j < n, le(f(j), f(j + 1))), f(0) > 0, stop=stop),
)
twins(
    "induction",
    "the wrong direction",
    f(k) < 0,
    f(k) > 0,
    NOT_SHOWN,
    lambda claim: counted(claim, RISING, claim.subs(k, n), stop=n, downward=True),
)
twins(
    "induction",
    "down from infinity",
    n,
    oo,
    "whole numbers",
    lambda stop: counted(le(0, k), stop=stop, downward=True),
)
twins("induction", "over the reals", k, t, "whole numbers", lambda on: counted(le(0, on), on=on))
twins(
    "induction",
    "from a fraction",
    1,
    HALF,
    "whole numbers",
    lambda start: counted(f(k) > 0, ForAll(z, True, le(f(z), f(z + 1))), f(start) > 0, start=start),
)
twins("induction", "a variable with a hypothesis", m, k, IN_USE, lambda small: counted(le(0, k), small < 0))


def used(theorem, values, claim, *given):
    return given, claim, do("lemma", theorem() if callable(theorem) else theorem, at(values), ())


def cube():
    return replay([z > 0], lt(0, z**3))


def no_gap():
    return replay([n > 0], le(1, n))


def constant_comes_out():
    return replay([], eq(E(c * X), c * E(X)))


def square_of(function):
    return lambda: replay([], le(0, function(a) ** 2))


def square_of_slope():
    return replay([], le(0, Slope(smooth(a)) ** 2))


def linear_at_random():
    return replay(*instance(ForAll(z, True, eq(f(z), z * c)), Y, eq(f(Y), Y * c)))


twins(
    "lemma",
    "an unmet hypothesis",
    a > 0,
    a >= 0,
    NOT_SHOWN,
    lambda sign: used(cube, {z: a}, lt(0, a**3), sign),
)
twins(
    "lemma",
    "a hypothesis on a variable left alone",
    z > 0,
    a > 0,
    NOT_SHOWN,
    lambda sign: used(cube, {}, lt(0, z**3), sign),
)
twins(
    "lemma",
    "a bare claim",
    cube,
    read(lt(0, z**3)),
    "not a theorem",
    lambda item: used(item, {}, z > 0, z > 0),
)
twins(
    "lemma",
    "a fraction for a whole number",
    m,
    m / 2,
    "not of sort integer",
    lambda x: used(no_gap, {n: x}, le(1, x), m > 0),
)
twins(
    "lemma",
    "a random value for a constant",
    a,
    Y,
    "random value",
    lambda x: used(constant_comes_out, {c: x}, eq(E(x * X), x * E(X))),
)
twins(
    "lemma",
    "a random value without moments",
    Y**2,
    exp(Y),
    "random value",
    lambda x: used(constant_comes_out, {X: x}, sympy.true),
)
twins(
    "lemma",
    "a value that has none",
    1 + b**2,
    b,
    "divisor",
    lambda divisor: used(square_of(f), {a: 1 / divisor}, le(0, f(1 / divisor) ** 2)),
)
twins(
    "lemma",
    "a function with no value where it is used",
    a > 0,
    a >= 0,
    "logarithm",
    lambda sign: used(square_of(f), {f: Lambda(t, log(t))}, le(0, log(a) ** 2), sign),
)
twins(
    "lemma",
    "a continuous function with a pole",
    1 + t**2,
    t,
    "divisor",
    lambda divisor: used(square_of(unbroken), {unbroken: Lambda(t, 1 / divisor)}, a > 0, a > 0),
)
twins(
    "lemma",
    "any function for a continuous one",
    smooth,
    g,
    "not continuous",
    lambda new: used(square_of(unbroken), {unbroken: Lambda(t, new(t))}, sympy.true),
)
twins(
    "lemma",
    "a cusp for a smooth function",
    1,
    0,
    "divisor",
    lambda lift: used(square_of_slope, {smooth: Lambda(t, sqrt(t**2 + t**4 + lift))}, a > 0, a > 0),
)
twins(
    "lemma",
    "a parameter with a hypothesis",
    b,
    t,
    IN_USE,
    lambda known: used(square_of(unbroken), {unbroken: Lambda(t, exp(t))}, sympy.true, known > 0),
)
twins(
    "lemma",
    "a whole parameter",
    t,
    k,
    "not real",
    lambda x: used(square_of(f), {f: Lambda(x, 2 * x)}, sympy.true),
)
twins(
    "lemma",
    "a parameter too many",
    (t,),
    (t, s),
    "arguments",
    lambda parameters: used(square_of(f), {f: Lambda(parameters, t)}, sympy.true),
)
twins(
    "lemma",
    "a random argument averaged away",
    t * E(X),
    E(t * X),
    "averaged away",
    lambda body: (
        [],
        sympy.true,
        for_all(sympy.true, eq(body.subs(t, z), z * E(X)), variable=z)[2],
        used(linear_at_random, {f: Lambda(t, body), c: E(X)}, None)[2],
    ),
)


twins(
    "lemma",
    "a parameter twice",
    (T, S),
    (T, T),
    "repeated",
    lambda parameters: (
        [],
        a**2 >= 0,
        do("lemma", replay([], le(0, f(a, b) ** 2)), {variable_of(f): (parameters, term(t))}, ()),
    ),
)


def cut(whole, point, *given):
    kind, body, (index, low, high) = whole.func, whole.function, whole.limits[0]
    first, second = (
        kind(body, (index, low, point - int(kind is not Integral))),
        kind(body, (index, point, high)),
    )
    return given, eq(whole, first * second if kind is Product else first + second), do("split", whole, point)


twins(
    "split", "past the end", n + 1, n + 2, "backwards", lambda point: cut(Sum(f(k), (k, 0, n)), point, n >= 0)
)
twins(
    "split", "before the start", 0, -1, "backwards", lambda point: cut(Product(k, (k, 0, n)), point, n >= 0)
)
twins(
    "split",
    "between whole numbers",
    n,
    n / 2,
    "whole numbers",
    lambda point: cut(Sum(f(k), (k, 0, n)), point, n >= 0),
)
twins(
    "split", "around a pole", 3 * HALF, -1, "backwards", lambda point: cut(Integral(1 / s, (s, 1, 2)), point)
)
twins("split", "a divergent sum", HALF, 2, "diverge", lambda ratio: cut(Sum(ratio**k, (k, 0, oo)), 1))
twins(
    "split", "a pole in the first part", 1, 0, "divisor", lambda low: cut(Sum(1 / k, (k, low, n)), 1, n >= 1)
)
twins(
    "split",
    "a stochastic integral",
    Integral(s, (s, 0, 2)),
    ItoIntegral(s, s, 0, 2),
    "not a range",
    lambda whole: ([], sympy.true, do("split", whole, 1)),
)


def moved(target, right, *given, pieces=(), primitive=0, relation="eq", by=None):
    by = by or (K if target.func in (Sum, Product) else S)
    claim = le(right, target) if relation == "ge" else {"eq": eq, "le": le, "lt": lt}[relation](target, right)
    return given, claim, do("transform", target, by, pieces, primitive, relation, ())


def up_to(body, high=n, low=0):
    return Sum(body, (k, low, high))


def geometric(ratio, *given):
    return moved(up_to(ratio**k, oo), 1 / (1 - ratio), *given, primitive=ratio**k / (ratio - 1))


def stochastic(scale, low=0, backwards=False):
    other = ItoIntegral(1, s, low, low + 1)
    return moved(ItoIntegral(scale, s, 0, 1), scale * other, pieces=(piece(scale, other, backwards),))


twins(
    "transform",
    "a wrong primitive",
    k - 1,
    k + 1,
    NOT_SHOWN,
    lambda factor: moved(up_to(k), n * (n + 1) / 2, n >= 0, primitive=k * factor / 2),
)
twins(
    "transform",
    "a backward range",
    n >= -1,
    n >= -2,
    "backwards",
    lambda least: moved(up_to(1), n + 1, least, primitive=k),
)
twins("transform", "a ratio of one", a < 1, a <= 1, "divisor", lambda most: geometric(a, a > 0, most))
twins("transform", "a divergent series", HALF, Rational(2), "does not vanish", geometric)
twins(
    "transform",
    "a swinging series",
    a > -1,
    a >= -1,
    "does not vanish",
    lambda least: geometric(a, least, a < 0),
)
twins(
    "transform",
    "a primitive that tends to a constant",
    0,
    1,
    "does not vanish",
    lambda more: moved(Integral(exp(-s), (s, 0, oo)), 1 - more, primitive=more - exp(-s)),
)
twins(
    "transform",
    "a pole inside",
    1,
    -1,
    "divisor",
    lambda low: moved(Integral(s**-2, (s, low, 2)), Rational(1, low) - HALF, primitive=-1 / s),
)
twins(
    "transform",
    "a primitive with a jump",
    s,
    Piecewise((s, s < 1), (s + 1, True)),
    "cannot differentiate",
    lambda primitive: moved(Integral(1, (s, 0, 2)), primitive.subs(s, 2), primitive=primitive),
)
twins(
    "transform",
    "a primitive with no value on an empty range",
    n >= 1,
    n >= 0,
    "divisor",
    lambda least: moved(up_to(0, n, 1), 0, least, primitive=1 / n),
)
twins(
    "transform",
    "a factor that depends on the index",
    c,
    k,
    IN_USE,
    lambda scale: moved(
        up_to(scale * f(k)), scale * up_to(f(k)), n >= 0, pieces=(piece(scale, up_to(f(k))),)
    ),
)
twins(
    "transform",
    "an index with a hypothesis",
    m,
    k,
    IN_USE,
    lambda known: moved(up_to(1), n + 1, n >= 0, eq(known, 0), primitive=k),
)
twins(
    "transform",
    "a whole variable for an integral",
    S,
    K,
    "such a variable",
    lambda by: moved(Integral(1, (s, 0, 1)), 1, primitive=by.origin, by=by),
)
twins(
    "transform",
    "a longer range",
    n + 1,
    n + 2,
    NOT_SHOWN,
    lambda high: moved(
        up_to(f(k + 1)), up_to(f(k), high, 1), n >= 0, pieces=(piece(1, up_to(f(k), high, 1)),)
    ),
)
twins(
    "transform",
    "a finite piece of an infinite range",
    oo,
    9,
    "unlike ranges",
    lambda high: moved(up_to(HALF**k, oo), up_to(HALF**k, high), pieces=(piece(1, up_to(HALF**k, high)),)),
)
twins(
    "transform",
    "a sum for an integral",
    Integral(s, (s, 0, n)),
    up_to(k),
    "unlike ranges",
    lambda other: moved(Integral(s, (s, 0, n)), other, n >= 0, pieces=(piece(1, other),)),
)
twins(
    "transform",
    "divergent pieces that cancel",
    HALF,
    2,
    "diverge",
    lambda ratio: moved(up_to(0, oo), 0, pieces=tuple(piece(sign, up_to(ratio**k, oo)) for sign in (1, -1))),
)
twins(
    "transform",
    "a reversal left out",
    True,
    False,
    NOT_SHOWN,
    lambda backwards: moved(up_to(f(n - k)), up_to(f(k)), n >= 0, pieces=(piece(1, up_to(f(k)), backwards),)),
)
twins(
    "transform",
    "an infinite range reversed",
    False,
    True,
    "no other end",
    lambda backwards: moved(
        up_to(HALF**k, oo), up_to(HALF**k, oo), pieces=(piece(1, up_to(HALF**k, oo), backwards),)
    ),
)
twins(
    "transform",
    "a factor out of a product",
    1,
    2,
    "not scaled",
    lambda scale: moved(
        Product(scale * k, (k, 1, n)),
        scale * sympy.factorial(n),
        n >= 0,
        pieces=(piece(scale, Product(k, (k, 1, n))),),
        primitive=1,
    ),
)
twins(
    "transform",
    "a product through zero",
    1,
    0,
    "divisor",
    lambda low: moved(Product((k + 1) / k, (k, low, n)), n + 1, n >= 1, primitive=k),
)
twins(
    "transform",
    "comparing products",
    Sum,
    Product,
    "no such relation",
    lambda kind: moved(
        kind(-2, (k, 1, 2)), kind(1, (k, 1, 2)), pieces=(piece(1, kind(1, (k, 1, 2))),), relation="le"
    ),
)
twins(
    "transform",
    "a strict comparison",
    "le",
    "lt",
    "no such relation",
    lambda relation: moved(up_to(-1), 0, n >= -1, relation=relation),
)
twins(
    "transform",
    "a comparison the wrong way",
    "ge",
    "le",
    NOT_SHOWN,
    lambda relation: moved(up_to(k), 0, n >= 0, relation=relation),
)
twins(
    "transform",
    "a bound on a divergent sum",
    HALF,
    2,
    "diverge",
    lambda ratio: moved(up_to(ratio**k, oo), 0, relation="ge"),
)
twins("transform", "a random factor out of the noise", c, X, "not linearity", stochastic)
twins("transform", "the noise of other times", 0, 1, NOT_SHOWN, lambda low: stochastic(c, low))
twins(
    "transform",
    "the noise reversed",
    False,
    True,
    "not linearity",
    lambda backwards: stochastic(c, 0, backwards),
)
twins(
    "transform",
    "an antiderivative of the noise",
    0,
    1,
    "no antiderivative",
    lambda size: moved(ItoIntegral(size, s, 0, 1), size, primitive=size * s),
)


twins(
    "transform",
    "a pole at the end",
    HALF**2,
    sympy.S.Zero,
    "divisor",
    lambda low: moved(Integral(1 / sqrt(s), (s, low, 1)), 2 - 2 * sqrt(low), primitive=2 * sqrt(s)),
)


def tends(body, value, *given, remainder=None, index=t, by=None, start=1):
    target, remainder = Limit(body, index, oo), body - value if remainder is None else remainder
    return (
        given,
        eq(target, value),
        do("limit", target, variable_of(by or index), start, value, remainder, using(given, by or index)),
    )


twins("limit", "a ratio of one", a < 1, a <= 1, "does not vanish", lambda most: tends(a**t, 0, a > 0, most))
twins(
    "limit",
    "a swinging sequence",
    a > -1,
    a >= -1,
    "does not vanish",
    lambda least: tends(a**k, 0, least, a < 0, index=k),
)
twins(
    "limit",
    "a remainder that is not the rest",
    1,
    2,
    NOT_SHOWN,
    lambda value: tends(1 + exp(-t), value, remainder=exp(-t)),
)
twins("limit", "a value that moves", a, t, IN_USE, lambda value: tends(value + exp(-t), value))
twins("limit", "a start that moves", a, t + 1, IN_USE, lambda start: tends(exp(-t), 0, start=start))
twins("limit", "a variable with a hypothesis", a, t, IN_USE, lambda small: tends(exp(-t), 0, small < 0))
twins(
    "limit",
    "along whole numbers only",
    k,
    t,
    "such a variable",
    lambda index: tends(f(index), 0, ForAll(j, True, eq(f(j), 0)), remainder=0, index=index, by=k),
)
twins(
    "limit", "growth that wins", -2, -1, "does not vanish", lambda rate: tends(exp(t) * exp(rate * t) * t, 0)
)
twins(
    "limit",
    "a divisor that vanishes too",
    1,
    0,
    "does not vanish",
    lambda floor: tends(exp(-t) / (floor + f(t)), 0, POSITIVE, Tail(f(z), z, HALF)),
)
twins(
    "limit",
    "a tail read backwards",
    t,
    -t,
    "does not vanish",
    lambda age: tends(f(age), 0, Tail(f(z), z, HALF)),
)
twins(
    "limit", "another function's tail", f, g, "does not vanish", lambda h: tends(h(t), 0, Tail(f(z), z, HALF))
)
twins(
    "limit",
    "the branch that lasts",
    2,
    0,
    "does not vanish",
    lambda late: tends(Piecewise((exp(-t), t < a), (exp(-t * late), True)), 0),
)
twins(
    "limit",
    "a range that keeps its start",
    t,
    0,
    "does not vanish",
    lambda low: tends(Integral(exp(-s), (s, low, 2 * t)), 0),
)


twins(
    "limit",
    "a variable that is free in the body",
    s,
    t,
    IN_USE,
    lambda by: tends(exp(-s) * exp(-t), 0, remainder=exp(-by) * exp(-t), index=s, by=by),
)


def sloped(body, other, *given, end=1, by=t):
    target = Subs(Derivative(body, t), t, 0)
    return (
        given,
        eq(target, other.diff(by).subs(by, 0)),
        do("derivative", target, variable_of(by), end, other, using(given, by)),
    )


def doubling(condition, over=z):
    return ForAll(over, condition, eq(f(over), 2 * over))


twins(
    "derivative",
    "equal at one point only",
    1,
    0,
    NOT_SHOWN,
    lambda end: sloped(f(t), 2 * t, doubling(And(z >= 0, z <= end))),
)
twins(
    "derivative",
    "an empty interval",
    1,
    0,
    NOT_SHOWN,
    lambda end: sloped(f(t), 2 * t, doubling(z >= 0), end=end),
)
twins(
    "derivative",
    "a jump at the point",
    z >= 0,
    z > 0,
    NOT_SHOWN,
    lambda where: sloped(f(t), 2 * t, doubling(where)),
)
twins(
    "derivative",
    "equal on the left",
    z >= 0,
    z <= 0,
    NOT_SHOWN,
    lambda where: sloped(f(t), 2 * t, doubling(where)),
)
twins(
    "derivative",
    "equal at whole numbers",
    (z, t),
    (j, k),
    "such a variable",
    lambda pair: sloped(f(t), 2 * pair[1], doubling(True, pair[0]), by=pair[1]),
)
twins(
    "derivative",
    "a variable with a hypothesis",
    a,
    t,
    IN_USE,
    lambda known: sloped(f(t), 2 * t, doubling(True), eq(known, 0)),
)
twins(
    "derivative",
    "an end that moves",
    1,
    t + 1,
    IN_USE,
    lambda end: sloped(f(t), 2 * t, doubling(True), end=end),
)
twins(
    "derivative",
    "a vertical tangent",
    1,
    0,
    "divisor",
    lambda lift: (
        [],
        sympy.true,
        do("derivative", Subs(Derivative(sqrt(t + lift), t), t, 0), T, 1, sqrt(t + lift), ()),
    ),
)
twins("derivative", "a corner", t, Abs(t), "corner", lambda body: sloped(body, t))


twins(
    "derivative", "a variable that is free in the body", t, s, IN_USE, lambda by: sloped(t + s, by + s, by=by)
)


def bounded(body, ratio, *given, constant=1, start=0, by=t):
    claim = Tail(body, t, ratio)
    return given, claim, do("tail", claim, variable_of(by), start, constant, ())


twins("tail", "too fast a ratio", HALF, HALF**2, NOT_SHOWN, lambda ratio: bounded(HALF**t, ratio))
twins("tail", "bounded above only", HALF, 2, NOT_SHOWN, lambda base: bounded(-(base**t), HALF))
twins(
    "tail",
    "a constant that grows",
    4,
    2**t,
    IN_USE,
    lambda constant: bounded(constant * HALF**t, HALF, constant=constant),
)
twins("tail", "a start that moves", 0, t + 1, IN_USE, lambda start: bounded(HALF**t, HALF, start=start))
twins("tail", "a variable with a hypothesis", a, t, IN_USE, lambda small: bounded(HALF**t, HALF, small < 0))
twins(
    "tail", "a ratio of zero", a > 0, a >= 0, NOT_SHOWN, lambda sign: bounded(sympy.S.Zero, a, sign, start=1)
)
twins(
    "tail",
    "at whole numbers only",
    (z, t),
    (j, k),
    "such a variable",
    lambda pair: bounded(
        f(t), HALF, ForAll(pair[0], True, And(f(pair[0]) <= 0, f(pair[0]) >= 0)), by=pair[1]
    ),
)


twins(
    "tail",
    "a variable that is free in the body",
    t,
    s,
    IN_USE,
    lambda by: bounded(HALF**t / (1 + exp(s)), HALF, by=by),
)


def averaged(relation, *given):
    return given or [relation], relation.func(*map(E, relation.args)), do("expectation", relation)


twins(
    "expectation", "an unknown relation", X <= Y, Y <= X, "not a known", lambda known: averaged(X <= Y, known)
)
twins(
    "expectation",
    "unequal in every outcome",
    lt,
    ne,
    "not a known",
    lambda relation: averaged(relation(X, 0)),
)
twins("expectation", "a mean that may be infinite", X**2, exp(X), "polynomial", lambda x: averaged(lt(0, x)))
twins(
    "expectation",
    "the mean of a square",
    E(X**2),
    E(X) ** 2,
    NOT_SHOWN,
    lambda mean: ([le(1, X**2)], le(1, mean), do("expectation", le(1, X**2))),
)

twins(
    "square",
    "any matrix",
    P,
    M,
    "not positive definite",
    lambda matrix: ([], le(0, Dot(u, Apply(matrix, u))), do("square", u, matrix)),
)
twins(
    "square",
    "the zero vector",
    Dot(u, u) > 0,
    Dot(u, u) >= 0,
    NOT_SHOWN,
    lambda length: ([length], lt(0, Dot(u, Apply(P, u))), do("square", u, P)),
)
twins(
    "square", "two vectors", u, w, NOT_SHOWN, lambda other: ([], le(0, Dot(u, other)), do("square", u, None))
)
twins(
    "square",
    "a vector with no value",
    a > 0,
    a >= 0,
    "divisor",
    lambda sign: ([sign], le(0, Dot(u / a, u / a)), do("square", u / a, None)),
)


@pytest.mark.parametrize(("rule", "case", "true", "false", "refusal"), CASES)
def test_the_twin_is_accepted_and_the_flaw_is_refused(rule, case, true, false, refusal):
    given, claim, *proof = case(true)
    assert proof[-1].rule == rule
    assert replay(given, claim, *proof).claim is term(claim)
    flawed = case(false)
    with pytest.raises(Refused, match=refusal):
        replay(*flawed)


def test_every_rule_has_several_twins():
    tested = [case.values[0] for case in CASES]
    assert set(tested) == set(RULES)
    assert min(map(tested.count, RULES)) >= 3
