"""Each spelling that docs/notation.md lists, against the object that it must give."""

import pytest
from sympy import Derivative, Eq, Integral, Limit, Product, Rational, Sum, exp, log, oo

from derive.notation import symbols as ian
from derive.notation.latex_in import Macro, Scope, Unreadable, read
from derive.notation.sorts import function, integer, real
from derive.notation.symbols import d, i, k, m, n, t, u, v, x

CERTAIN = ian.annuity_certain(n)
SPELLINGS = {
    CERTAIN: [
        r"a_{\overline{n}|}",
        r"a_{\overline{n|}}",
        r"a_{\overline{n}\rvert}",
        r"a_{\enclose{actuarial}{n}}",
        r"a_{\angl{n}}",
        r"a_{\angln}",
        r"a_\angl n",
        r"a_{\lcroof{n}}",
        r"a_{\overline{n}\,\big|}",
        r"a_{\left.\overline{n}\right|}",
        r"a_{\overline{n}\kern-1pt\vert}",
        r"a_{\bar{n}|}",
        r"a_{n\rceil}",
        r"a_{\overline{n}|i}",
        r"\ax{\angln}",
    ],
    ian.p(t, x): [
        "{}_tp_x",
        "{_tp_x}",
        r"\ _{t}p_{x}",
        "{_t}p_x",
        "_tp_x",
        r"{}_t\!p_x",
        r"\prescript{}{t}{p}_x",
        r"\px[t]{x}",
        r"\actsymb[t]{p}{x}",
        "S_x(t)",
        r"\Pr(T_x > t)",
        r"\mathbb{P}[T(x) > t]",
        r"\Pr(X > x + t \mid X > x)",
    ],
    v**t * ian.p(t, x): [r"v^t\,_tp_x", "v^{t} _{t} p_{x}", "v^t_tp_x", r"v^t \times {}_tp_x", "v^t{_tp_x}"],
    ian.q(u, x, t): ["{}_{t|u}q_x", r"{}_{t\mid u}q_x", r"\qx[t|u]{x}", r"P(t < T \le t + u)"],
    ian.insurance(x, n): [
        r"A^1_{x:\overline{n}|}",
        r"A_{x:\overline{n}|}^{\,1}",
        r"A_{\overset{1}{x}:\angl{n}}",
        r"A_{\stackrel{1}{x}:\angl{n}}",
        r"A_{x^1:\angl{n}}",
        r"\Ax{\termxn}",
        r"A_{\lcfirst{x}:\lcroof{n}}",
    ],
    ian.pure_endowment(x, n): [
        "{}_nE_x",
        r"A_{x:\overset{1}{\overline{n}|}}",
        r"A_{x:\overline{n}|}^{\;\;1}",
        r"A^{\phantom{x:}1}_{x:\angln}",
        r"\Ax{\pureendow{x}{n}}",
    ],
    ian.insurance(x, frequency=oo, moment=2): [r"{}^2\bar A_x", r"^2\overline{A}_{x}", r"\Ax*[][2]{x}"],
    ian.annuity_due(x, n, frequency=m): [
        r"\ddot a^{(m)}_{x:\angln}",
        r"\ax**{\endowxn}[(m)]",
        r"\anndue{x}{n}^{(m)}",
        r"ä_{x:n|}^{(m)}",
    ],
    ian.insurance(x, growth=ian.INCREASING): ["(IA)_x", "IA_x", r"\IA_x", r"\left(IA\right)_{x}"],
    ian.expectancy(x, complete=True): [
        r"\mathring e_x",
        r"\overset{\circ}{e}_x",
        r"e^\circ_x",
        r"\eringx{x}",
    ],
    ian.mu(x + t): [r"\mu_{x+t}", r"\mu(x+t)", r"\mu_x(t)", "μ_{x+t}"],
    ian.premium(ian.insurance(x, frequency=oo), frequency=oo): [r"\bar P(\bar A_x)", r"\premium*{\Ax*{x}}"],
    ian.reserve(k, ian.endowment(x, n)): [r"{}_kV_{x:\angln}", r"\Vx[k]{\endowxn}"],
    ian.annuity_certain(10, rate=Rational(1, 20)): [r"a_{\angl{10}0.05}", r"a_{\overline{10}|5\%}"],
    1 - d * ian.annuity_due(x): [
        r"1 - \textcolor{red}{d}\,\ddot a_x.",
        r"\boxed{1 - d \cdot \ddot{a}_x} \tag{3} \label{eq:a}",
        r"$\displaystyle 1-{\color{blue} d}\ddot{a}_{x}$",
        r"1 - \underbrace{d \ddot a_x}_{\text{interest}}, \qquad (2.4)",
    ],
    Sum(v**k, (k, 0, n - 1)): [r"1 + v + \dots + v^{n-1}", "1+v+v^2+...+v^{n-1}", r"\sum_{0 \le k < n} v^k"],
    Sum(k * v**k, (k, 1, n)): [r"v + 2v^2 + \cdots + nv^n", r"\sum\limits_{k=1}^n k v^k"],
    Sum(v**k * ian.p(k, x), (k, 0, oo)): [r"1 + vp_x + v^2\,{}_2p_x + \ldots", r"\sum_{k \ge 0} v^k {}_kp_x"],
    Product(ian.p(1, x + k), (k, 0, n - 1)): [r"p_x p_{x+1} \cdots p_{x+n-1}"],
    Integral(d * v**t, (t, 0, 1)): [r"\int_0^1 d v^t dt", r"\int_{0}^{1} v^t d \,\mathrm{d}t"],
    Derivative(ian.l(x), x): [
        r"\frac{d}{dx} l_x",
        r"\dfrac{d\ell_x}{dx}",
        r"\frac{\partial l(x)}{\partial x}",
    ],
    Limit(CERTAIN, n, oo): [r"\lim_{n \rightarrow \infty} a_{\angln}"],
    d / ian.nominal_discount(m): [r"\frac{d}{d^{(m)}}", r"{d \over d^{(m)}}"],
    exp(-ian.delta) + log(1 + i): [r"e^{-\delta} + \ln(1+i)", r"\exp\{-\delta\} + \log\left[1+i\right]"],
    Rational(1234567, 1000): ["1234.567", "1,234.567", "1.234,567", r"1\,234.567", "1{,}234.567"],
    Rational(1, 20): ["0.05", "0,05", "0{,}05", r"5\%", ".05"],
    function("UL", latex=r"\mathit{UL}_{#1}")(t - 1): ["UL_{t-1}", r"\mathrm{UL}_{t-1}", "(UL)_{t-1}"],
    real("i_prime") * real("i_L"): ["i' i_L", r"i^{\prime} i_{\text{L}}"],
}


@pytest.mark.parametrize(
    ("text", "meaning"), [(text, meaning) for meaning, texts in SPELLINGS.items() for text in texts]
)
def test_spelling(text, meaning):
    assert read(text) == meaning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"i/\delta A_x", "could be"),
        ("18,165", "could be 18165 or 18.165"),
        (r"A^{\ 1}_{x:\angln}", "over the age or the term"),
        (r"\ddot a_n", "no angle"),
        (r"\ln a b", "where the argument"),
        (r"v + v^2 + v^4 + \dots + v^n", "no single pattern"),
        (r"1 + v^2 + \dots + v^n", "no single pattern"),
        ("{1+i}^n", "braces do not print"),
        ("A_{xy}", "several lives"),
        (r"\ddot a_{\overline{xy}}", "several lives"),
        ("q_{[x]+1}", "select"),
        (r"\int_0^1 v^t", "no differential"),
        (r"\frac{\partial f}{\partial x}", "how it depends"),
        (r"\mathbf{u}", "vector"),
        (r"\unheardof{x}", "not known"),
        (r"\frac{1}{2", "never closed"),
        ("(1 + i", "never closed"),
        ("", "no formula"),
        (r"\frac{1}{i - i}", "divides by zero"),
        (r"0 \cdot \frac{1}{0}", "divides by zero"),
        (r"\sqrt{-1}", "no real value"),
        ("9^{9^9}", "limit"),
        ("((9^{9999})^{9999})^{9999}", "limit"),
        ("((1+x)^{9999})^{9999}", "limit"),
        ("99999999!", "limit"),
        ("1" * 500, "limit"),
        ("(" * 500 + "x" + ")" * 500, "limit"),
        ("{" * 500 + "x" + "}" * 500, "limit"),
        ("x + " * 20_000 + "x", "limit"),
        ("__import__('os').getcwd()", ""),
    ],
    ids=lambda text: text[:30],
)
def test_refusal(text, cause):
    with pytest.raises(Unreadable) as refusal:
        read(text)
    assert cause in str(refusal.value)


def test_a_refusal_says_where():
    with pytest.raises(Unreadable) as refusal:
        read(r"1 + v + \oops")
    assert refusal.value.offset == 8


def test_a_bracket_is_an_argument_only_where_a_factor_would_not_need_it():
    salary = function("W", latex="W_{#1}")
    assert read("W_x(1+s)^t") == salary(x) * (1 + real("s")) ** t
    assert read("r(t) + r(t+1)") == sum(function("r", latex="r(#1)")(at) for at in (t, t + 1))


def test_a_letter_is_whole_where_it_counts():
    assert read(r"\ddot a_{x:\angl{t}}").term == integer("t")
    assert read(r"\bar a_{x:\angl{t}}").term == real("t")
    assert read(r"\frac{d}{dn} \bar a_{\angln}").variables == (real("n"),)
    assert read("(1 + k)^n").base == 1 + real("k")


def test_an_index_named_i_is_not_the_rate():
    total = read(r"\sum_{i=1}^n v^i")
    assert total.free_symbols == {n, i}
    assert total.function == v ** integer("i")


def test_a_relation_stands_as_it_was_typed():
    assert read("2 + 2 = 5") == Eq(4, 5, evaluate=False)


def test_the_authors_macros_win_over_a_packages():
    macros = {"px": Macro("{}_{#1}p_{#2}", 2, default="1"), "disc": Macro(r"\frac{1}{1+i}")}
    assert read(r"\px[t]{x} \px{x} \disc", scope=Scope(macros)) == ian.p(t, x) * ian.p(1, x) / (1 + i)


@pytest.mark.parametrize("body", [r"\loop", r"\loop\loop", r"x\loop"])
def test_a_macro_that_never_ends_is_refused(body):
    with pytest.raises(Unreadable, match="limit"):
        read(r"\loop", scope=Scope({"loop": Macro(body)}))


def test_known_symbols_lose_their_standard_meaning():
    days, weight = real("d"), function("p")
    assert read("d p_x", known=[days, weight]) == days * weight(x)
