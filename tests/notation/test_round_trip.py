"""Whatever is printed is read back as the same expression."""

import sympy
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from sympy import oo

from derive.notation import symbols as ian
from derive.notation.latex_in import read
from derive.notation.latex_out import break_lines, latex
from derive.notation.operators import Apply, Dot, Expectation, Inverse, Transposed, UpperGamma
from derive.notation.sorts import function, integer, matrix, random, real, vector
from derive.notation.symbols import i, k, m, n, t, u, x

OWN = [
    real(name)
    for name in ("kappa", "i_L", "UL", "theta_hat", "r0", "mu_star", "i_prime", "Delta_t", "B", "j")
]
FUNCTIONS = [function("w"), function("AL"), function("g", latex="g(#1)"), function("lam")]
KNOWN = [*OWN, *FUNCTIONS, x, t, u, n, m, k]

pick = st.sampled_from
ages = pick([x, x + 1, x + n, x + t, x + k + 1, sympy.Integer(40)])
terms = pick([n, n - 1, n + m, k + 1, 2 * n, sympy.Integer(1), sympy.Integer(20)])
times = st.one_of(terms, pick([t, t + u, k / m, sympy.Rational(1, 2)]))
rates = pick([i, i, i, real("j"), real("i_L"), sympy.Rational(1, 20)])
frequencies = pick([1, 1, m, 12, oo])
options = {"deferral": pick([0, 0, m, 10]), "frequency": frequencies, "rate": rates}
growths = pick([0, 0, 1, -1])
lives = options | {"moment": pick([1, 1, 2])}
covers = st.one_of(
    st.builds(ian.insurance, ages, **lives),
    st.builds(ian.insurance, ages, terms, growth=growths, **lives),
    st.builds(ian.endowment, ages, terms, growth=growths, **lives),
    st.builds(ian.pure_endowment, ages, terms, rate=rates),
)
symbols = st.one_of(
    covers,
    st.builds(ian.annuity_due, ages, st.one_of(terms, st.just(oo)), **lives),
    st.builds(ian.annuity_immediate, ages, terms, growth=growths, accumulated=st.booleans(), **lives),
    st.builds(ian.annuity_certain, terms, pick([0, 1]), growth=growths, accumulated=st.booleans(), **options),
    st.builds(ian.premium, covers, pick([None, m]), frequency=frequencies),
    st.builds(ian.reserve, pick([k, k + 1]), covers, pick([None, m]), frequency=frequencies),
    st.builds(ian.commutation, pick("DNSCMR"), ages, continuous=st.booleans(), rate=rates),
    st.builds(ian.expectancy, ages, st.one_of(terms, st.just(oo)), complete=st.booleans()),
    st.builds(ian.p, times, ages),
    st.builds(ian.q, times, ages, pick([0, u, k])),
    st.builds(ian.deaths, ages, terms),
    st.builds(ian.density, pick([t, t + u]), ages),
    st.builds(ian.YearsLived, ages, pick([1, n, oo])),
    st.builds(lambda kind, age: kind(age), pick([ian.l, ian.mu, ian.CentralRate]), ages),
    st.builds(
        lambda kind, rate: kind(rate), pick([ian.Discount, ian.DiscountRate, ian.ForceOfInterest]), rates
    ),
    st.builds(lambda kind, rate: kind(m, rate), pick([ian.NominalRate, ian.NominalDiscount]), rates),
    st.builds(lambda kind, at: kind(at), pick(FUNCTIONS), terms),
    pick([ian.Slope(ian.l(x)), ian.LifetimeMean(ian.v ** ian.T(x), x), UpperGamma(t, x), ian.v, ian.d, i]),
    pick(KNOWN[: len(OWN)]),
    st.fractions(-20, 20, max_denominator=20).filter(bool).map(sympy.Rational),
)


def _larger(parts):
    index, time = integer("h"), real("z")
    return st.one_of(
        st.builds(sympy.Add, parts, parts),
        st.builds(lambda a, b: a - b, parts, parts),
        st.builds(sympy.Mul, parts, parts, parts),
        st.builds(lambda a, b: a / b, parts, parts),
        st.builds(sympy.Pow, parts, pick([2, 3, -1, n, -t, 1 / m, k + 1, sympy.S.Half])),
        st.builds(lambda kind, a: kind(a), pick([sympy.exp, sympy.log]), parts),
        st.builds(lambda a, top: sympy.Sum(a * ian.p(index, x), (index, 0, top)), parts, pick([n - 1, oo])),
        st.builds(lambda a: sympy.Product(a + index, (index, 1, n)), parts),
        st.builds(lambda a: sympy.Integral(a * ian.v**time, (time, 0, t)), parts),
        st.builds(lambda a: sympy.Derivative(a * ian.p(t, x), t), parts),
        st.builds(lambda a, b: sympy.Piecewise((a, t <= n), (b, True)), parts, parts),
    )


formulas = st.recursive(symbols, _larger, max_leaves=6)

quick = settings(derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck))


def _is_real(formula):
    return not formula.has(sympy.I, sympy.nan, sympy.zoo, sympy.pi, sympy.Abs)


def _tidied(formula):
    """SymPy multiplies a number into a bracket, or not, by the order in which the factors came."""
    return formula.replace(lambda part: part.is_Mul, lambda part: sympy.expand_mul(part, deep=False))


@settings(quick, max_examples=150)
@given(symbols)
def test_each_symbol_is_read_as_it_was_printed(symbol):
    assert read(latex(symbol), KNOWN) == symbol


@settings(quick, max_examples=150)
@given(formulas)
def test_each_formula_is_read_as_it_was_printed(formula):
    assume(_is_real(formula))
    again = read(latex(formula), KNOWN)
    assert again == formula or _tidied(again) == _tidied(formula)


@settings(quick, max_examples=30)
@given(st.lists(formulas, min_size=3, max_size=4))
def test_breaking_a_line_changes_nothing(parts):
    formula = sympy.Add(*parts)
    assume(_is_real(formula))
    rows = r" \\ &\qquad ".join(break_lines(latex(formula), 14))
    assert _tidied(read(rf"\begin{{align*}} & {rows} \end{{align*}}", KNOWN)) == _tidied(formula)


ARRAYS = [vector("u"), function("P", "vector", random=True), matrix("M"), function("Omega", "definite")]
matrices = pick([ARRAYS[2], Transposed(ARRAYS[2]), ARRAYS[3](k), Inverse(ARRAYS[3](k + 1))])
vectors = st.recursive(
    pick([ARRAYS[0], ARRAYS[1](k)]),
    lambda parts: st.one_of(
        st.builds(Apply, matrices, parts), st.builds(lambda a, b: a + t * b, parts, parts)
    ),
    max_leaves=3,
)


@settings(quick, max_examples=40)
@given(vectors, vectors, vectors)
def test_vectors_and_means_are_read_as_they_were_printed(first, second, third):
    formula = Expectation(random("Z") * Dot(first, second) ** 2) + t * Dot(third, first) * Dot(second, third)
    assert read(latex(formula), [*ARRAYS, random("Z"), t, k]) == formula
