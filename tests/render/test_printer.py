import pytest
import sympy
from sympy import And, Derivative, Eq, Integral, Limit, Rational, Sum, exp, log, oo, sqrt

from derive import notation as N
from derive.notation import commutation as column
from derive.notation import d, delta, i, k, m, n, p, q, t, u, v, x
from derive.notation.latex_out import break_lines, latex, plain, symbol_latex, width, with_angles

A, B, c, j = map(N.real, "ABcj")
w, h = N.function("w"), N.function("h")
P, S = N.function("P", "vector"), N.function("S", "definite")


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (p(t, x), r"{}_{t}p_{x}"),
        (q(1, x), r"q_{x}"),
        (q(u, x, t), r"{}_{t|u}q_{x}"),
        (q(1, x, k), r"{}_{k|}q_{x}"),
        (N.endowment(x, n), r"A_{x:\overline{n}|}"),
        (N.insurance(x, n, frequency=oo), r"\bar{A}_{\overset{1}{x}:\overline{n}|}"),
        (N.insurance(x, moment=2, deferral=u), r"{}^{2}_{u|}A_{x}"),
        (N.insurance(x, frequency=oo, growth=N.INCREASING_CONTINUOUSLY), r"(\bar{I}\bar{A})_{x}"),
        (N.annuity_due(x, n, frequency=m), r"\ddot{a}_{x:\overline{n}|}^{(m)}"),
        (N.annuity_certain(n, N.DUE, accumulated=True), r"\ddot{s}_{\overline{n}|}"),
        (N.annuity_due(x, rate=j), r"\ddot{a}_{x\,@\,j}"),
        (N.expectancy(x, complete=True), r"\mathring{e}_{x}"),
        (N.premium(N.pure_endowment(x, n)), r"P_{x:\overset{1}{\overline{n}|}}"),
        (N.premium(N.insurance(x), 10), r"{}_{10}P_{x}"),
        (N.reserve(t, N.insurance(x, frequency=oo), n, frequency=oo), r"{}^{n}_{t}\bar{V}(\bar{A}_{x})"),
        (N.commutation("N", x, continuous=True), r"\bar{N}_{x}"),
    ],
)
def test_each_corner_of_a_symbol(expression, expected):
    assert latex(expression) == expected


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (1 - d * N.annuity_due(x), "1 - d äₓ"),
        ((k + 1) * v ** (k + 1) * p(k, x) * q(1, x + k), "(k + 1) vᵏ⁺¹ ₖpₓ qₓ₊ₖ"),
        (v * q(1, x) + v * p(1, x) * N.insurance(x + 1), "v qₓ + v pₓ Aₓ₊₁"),
        (p(t, x) * p(u, x + t), "ₜpₓ · ᵤpₓ₊ₜ"),
        (x + n - t + 1, "x + n + 1 - t"),
        (((1 + i) ** n - 1) / d, "((1 + i)ⁿ - 1)/d"),
        (i / delta * N.insurance(x), "(i/δ) Aₓ"),
        (A + B * c**x, "A + B cˣ"),
        (w(k) * x**2 + h(k) * x + A, "wₖ x² + hₖ x + A"),
        (N.Dot(P(k), N.Apply(N.Inverse(S(k)), P(k))), "PₖᵀSₖ⁻¹Pₖ"),
        (column("M", x) - column("M", x + n) + column("D", x + n), "Mₓ - Mₓ₊ₙ + Dₓ₊ₙ"),
        (column("D", x) - d * column("N", x), "Dₓ - d Nₓ"),
        (N.insurance(x, n) + N.pure_endowment(x, n), "A¹_{x:n⌉} + ₙEₓ"),
        (n * N.pure_endowment(x, n), "n · ₙEₓ"),
        (exp(-delta / m), "e^(-δ/m)"),
        (And(k >= 0, k < n), "0 ≤ k < n"),
        (Rational(1, 20) * A, "0.05 A"),
        (sympy.Float(2.7e-6), "0.0000027"),
    ],
)
def test_order_is_an_actuarys(expression, expected):
    assert plain(expression) == expected


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (N.insurance(x) ** 2, r"(A_{x})^{2}"),
        (N.nominal_rate(m) ** 2, r"(i^{(m)})^{2}"),
        (N.real("mu_star") ** 2, r"(\mu^{*})^{2}"),
        ((-1) ** n, r"(-1)^{n}"),
        (Rational(2, 3) ** n * A, r"A\,\left(\frac{2}{3}\right)^{n}"),
        (2 * 3**n, r"2 \cdot 3^{n}"),
        (v ** (k / (m * n)), r"v^{k/(m\,n)}"),
        (Sum(w(k) + 1, (k, 0, n)), r"\sum_{k=0}^{n} (1 + w_{k})"),
        (
            Sum(w(k), (k, 0, n)) * Sum(h(k), (k, 0, n)),
            r"\left(\sum_{k=0}^{n} h_{k}\right)\,\sum_{k=0}^{n} w_{k}",
        ),
        (log(c) * N.insurance(x), r"\ln(c)\,A_{x}"),
        (Derivative(t * p(t, x), t), r"\frac{\mathrm{d}}{\mathrm{d}t}\,(t \cdot {}_{t}p_{x})"),
        (Limit(1 - v**n, n, oo), r"\lim_{n \to \infty} (1 - v^{n})"),
        (sympy.Add(A, -(B + c), evaluate=False), r"A + (-B - c)"),
        (N.define("f", [t], t, "#1^{2}")(A + B), r" (A + B)^{2}"),
    ],
)
def test_brackets_leave_one_reading(expression, expected):
    assert latex(expression) == expected


def test_a_bound_index_never_takes_a_free_letter():
    assert plain(N.insurance(x + k, n).definition()).startswith("Σ[j=0..n-1]")
    assert plain(N.annuity_continuous(x + t).definition()).endswith("ds")


def test_symbols_that_differ_print_differently():
    options = [
        {},
        {"deferral": u},
        {"frequency": m},
        {"frequency": oo},
        {"growth": 1},
        {"moment": 2},
        {"rate": j},
    ]
    kinds = (N.insurance, N.endowment, N.annuity_due, N.annuity_immediate)
    symbols = {kind(x, term, **option) for kind in kinds for term in (n, oo) for option in options}
    benefits = [symbol for symbol in symbols if hasattr(symbol, "endowment")]
    symbols |= {N.premium(benefit, years) for benefit in benefits for years in (None, 5)}
    assert len(set(map(latex, symbols))) == len(set(map(plain, symbols))) == len(symbols)


def test_names():
    names = ["kappa_hat", "i_L", "r0", "UL", "i'", "Delta_t", "a%b"]
    expected = [r"\hat{\kappa}", "i_{L}", "r_{0}", r"\mathit{UL}", "i'", r"{\Delta t}", r"\text{a\%b}"]
    assert [symbol_latex(name) for name in names] == expected


def test_a_string_is_never_parsed():
    with pytest.raises(sympy.SympifyError):
        latex("1 + 1")


def test_angles_nest():
    assert with_angles(r"a_{\overline{K_{x}+1}|} \overline{y} |") == r"a_{\angl{K_{x}+1}} \overline{y} |"


long_sum = sympy.expand((A + B + c + i) ** 4)


@pytest.mark.parametrize(
    "expression",
    [
        long_sum,
        long_sum / (1 + long_sum),
        sqrt(long_sum),
        exp(long_sum),
        long_sum**3,
        Integral(long_sum, (A, 0, 1)),
    ],
)
def test_long_formulas_break_into_balanced_lines(expression):
    whole = latex(Eq(x, expression))
    lines = break_lines(whole, 25)
    assert len(lines) > 2
    assert all(width(line) <= 25 for line in lines)
    assert all(
        line.count("{") == line.count("}") and line.count(r"\left") == line.count(r"\right") for line in lines
    )
    assert all("".join(lines).count(letter) == whole.count(letter) for letter in "A+")
