import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import actuproof
from actuproof import InputError
from actuproof.calculator.evaluation import Scope
from actuproof.cli import main
from derive.notation import unfold
from derive.notation.latex_in import read
from numeric.mortality import LifeTable, SelectTable, named

BASES = ["susm", "tmi2011-male"]
POINT = {
    "x": np.array([40, 62.5, 104]),
    "n": 10,
    "t": 3,
    "u": 2,
    "m": 4,
    "h": 5,
    "i": np.array([0.05, -0.01, 0]),
}


def value(formula, mortality="susm", **given):
    function = actuproof.compile(formula, mortality)
    return function(
        **{name: number for name, number in (POINT | given).items() if name in function.parameters}
    )


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\ddot a_x", 18.4577565717),
        (r"A_{x:\angl{n}}", 0.3812630905),
        (r"P_{x:\angl{n}}", 0.0293426576),
        (r"P = A_{40:\overline{20}|} / \ddot a_{40:\overline{20}|}", 0.0293426576),
        (r"{}^2A_x", 0.0234710499),
        (r"\bar a_{x:\angl{n}}", 12.6742709848),
    ],
)
def test_standard_ultimate_values(formula, expected):
    assert value(formula, x=40, n=20, i=0.05) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("mortality", BASES)
@pytest.mark.parametrize(
    "formula",
    [
        r"{}_{u|}A^{(m)}_x",
        r"{}^2\bar A_{x:\angl{n}}",
        r"(IA)_{x:\angl{n}}",
        r"(DA)^1_{x:\angl{n}}",
        r"(\bar I\bar A)_x",
        r"(I\bar a)_{x:\angl{n}}",
        r"{}_{u|}a^{(m)}_{x:\angl{n}}",
        r"\ddot s_{x:\angl{t}}",
        r"\ddot s^{(m)}_{\angl{n}} + (Da)_{\angl{n}} + \bar a_{\angl{n}}",
        r"{}_hP_x",
        r"P^{(m)}_{x:\angl{n}}",
        r"{}_tV_{x:\angl{n}}",
        r"{}_t\bar V(\bar A_x)",
        r"{}_{u|t}q_x + {}_nE_x + \mu_x + m_x + d_x/l_x",
        r"e_x + \mathring e_{x:\angl{n}} + T_x/L_x",
        r"(N_x + M_x + C_x + \bar N_x)/D_x",
        r"i^{(m)} + d^{(m)} + \delta + v + d",
    ],
)
def test_each_symbol_equals_its_definition(formula, mortality):
    expression = read(formula)
    values = {symbol: np.asarray(POINT[symbol.name], float) for symbol in expression.free_symbols}
    with np.errstate(all="ignore"):
        defined = Scope(values, named(mortality), {})(unfold(expression))
    np.testing.assert_allclose(value(formula, mortality), defined, rtol=1e-10, atol=1e-14)


@pytest.mark.parametrize("mortality", BASES)
@pytest.mark.parametrize(
    ("left", "right"),
    [
        (r"\sum_{k=0}^\infty v^{k+1} {}_kp_x q_{x+k}", r"A_x"),
        (r"\sum_{k=0}^{n-1} v^k \prod_{j=0}^{k-1} p_{x+j}", r"\ddot a_{x:\angl{n}}"),
        (r"\int_0^\infty v^t {}_tp_x \mu_{x+t} dt", r"\bar A_x"),
        (r"\int_0^n e^{-\delta t} {}_tp_x dt", r"\bar a_{x:\angl{n}}"),
        (r"\ddot a_{x:\angl{n}} + {}_nE_x \ddot a_{x+n}", r"\ddot a_x"),
        (r"\mathrm{Var}[v^{K_x+1}]", r"{}^2A_x - (A_x)^2"),
        (r"E[v^{\min(T_x, n)}]", r"\bar A_{x:\angl{n}}"),
        (r"\frac{d}{dx} \bar a_x", r"(\mu_x + \delta) \bar a_x - 1"),
        (r"\frac{d}{di} A_x", r"-v (IA)_x"),
        (r"\frac{d}{dt} {}_tp_x", r"-{}_tp_x \mu_{x+t}"),
        (r"\frac{d^2}{d\delta^2} \bar a_{\angl{n}}", r"\int_0^n t^2 v^t dt"),
        (r"\frac{d}{di} v^n", r"-n v^{n+1}"),
        (r"\lim_{m \to \infty} \ddot a^{(m)}_x", r"\bar a_x"),
        (r"\lim_{m \to \infty} (1 + i/m)^m", r"e^i"),
    ],
)
def test_sums_integrals_and_derivatives(left, right, mortality):
    np.testing.assert_allclose(value(left, mortality), value(right, mortality), rtol=1e-7, atol=1e-9)


def test_integrals_with_a_singular_end_or_a_slow_tail():
    assert value(r"\int_0^1 t^{-1/2} dt") == pytest.approx(2, rel=1e-9)
    assert value(r"\int_1^\infty t^{-2} dt") == pytest.approx(1, rel=1e-9)
    assert value(r"\int_{-\infty}^\infty e^{-t^2} dt") == pytest.approx(math.sqrt(math.pi), rel=1e-12)


def test_a_late_corner_or_a_pause_in_payments_is_not_missed():
    assert value(r"\int_0^{100} \max(t - 99.99, 0) dt") == pytest.approx(5e-5)
    assert value(r"\sum_{k=0}^\infty v^k (\max(1 - k, 0) + \max(k - 99, 0))", i=0.05) == pytest.approx(
        1 + 420 / 1.05**99
    )
    assert value(r"\sum_{k=0}^\infty \frac{20^k}{k!}") == pytest.approx(math.exp(20))
    assert value(r"\lim_{i \to 0} a_{\angl{n}}") == 10


def test_a_formula_may_start_with_a_minus_sign(capsys):
    assert main(["eval", r"-\ln(1 - d)", "--interest", "-1%", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == pytest.approx(math.log(0.99))


def test_arrays_broadcast_and_match_one_policy_at_a_time():
    rng = np.random.default_rng(0)
    ages, terms = rng.integers(20, 60, 300_000), rng.integers(1, 30, 300_000)
    for formula in (r"P_{x:\angl{n}}", r"1000 A_{x:\angl{n}} / \ddot a_{x:\angl{n}}"):
        function = actuproof.compile(formula, "tmi2011-male")
        for rates in (np.full(300_000, 0.04), rng.uniform(0, 0.1, 300_000)):
            together = function(x=ages, n=terms, i=rates)
            assert together[-1] == pytest.approx(function(ages[-1], terms[-1], rates[-1]), rel=1e-11)
    assert function(x=[[30], [40]], n=[5, 10, 15], i=0.05).shape == (2, 3)
    assert function(x=[], n=5, i=0.05).shape == (0,)


def test_pandas_columns_keep_their_index():
    book = pd.DataFrame({"x": [20, 40], "n": pd.array([20, 20], dtype="Int64")}, index=["a", "b"])
    function = actuproof.compile(r"P_{x:\angl{n}}", "susm", i="5%")
    assert function(**book)["b"] == pytest.approx(0.0293426576)
    with pytest.raises(InputError, match="different indexes"):
        function(x=book.x, n=book.n[::-1])


def test_it_pickles():
    function = actuproof.compile(r"\sum_{k=0}^{n-1} b_k v^k {}_kp_x", "elt12-male", where="b_k = k + 1", n=10)
    copy = pickle.loads(pickle.dumps(function))
    assert copy(x=40, i=0.05) == pytest.approx(value(r"(I\ddot a)_{x:\angl{10}}", "elt12-male", x=40, i=0.05))


def test_own_sequences_constants_and_other_ways_to_give_the_rate():
    function = actuproof.compile(r"\sum_{k=0}^{2} b_k v^k + r_0 \lambda")
    assert function(b=[1, 2, 4], v=0.5, r0=2, lam=3) == pytest.approx(9)
    assert function(b=lambda k: 2**k, delta=math.log(2), r_0=0, lambda_=0) == pytest.approx(3)
    with pytest.raises(InputError, match="b has no value at 2"):
        function(b=[1, 2], i=0, r0=0, lam=0)
    assert value(r"\bar A_x - \frac{\mu}{\mu + \delta}", "constant-force:0.02", i=0.03) == pytest.approx(0)


def test_one_life_is_followed_through_a_select_table():
    table = SelectTable(40, ((0.1, 0.2), (0.15, 0.25)), LifeTable.from_qx(42, [0.5, 0.6, 1]))
    np.testing.assert_allclose(value("q_{x+1}", table, x=[40, 41]), [0.2, 0.25])
    assert value("p_{40} p_{41} p_{42}", table) == pytest.approx(0.9 * 0.8 * 0.5)


@pytest.mark.parametrize(
    ("formula", "given", "cause"),
    [
        (r"A_x", {"x": 200}, "age 200 is outside"),
        (r"2 A_x", {"x": [40, np.nan]}, "x is missing .* position 1"),
        (r"1 + i", {"i": -1}, "above -100%"),
        (r"A_x", {"x": [40, 50]}, "shapes"),
        (r"A_x", {"x": "forty"}, "not a number"),
        (r"\frac{1 - v^n}{i}", {}, "no finite value at n = 10, i = 0"),
        (r"\sum_{k=0}^\infty v^k", {"i": -0.01}, "does not settle"),
        (r"\int_0^1 1/t \, dt", {}, "does not settle"),
        (r"\sum_{k=0}^n k", {"n": 2.5}, "whole number"),
        (r"A_x = 1 - d \ddot a_x", {}, "a statement, not a quantity"),
        (r"\frac{A_x", {}, "the formula"),
        (r"z A_x", {}, "needs a value for z"),
    ],
)
def test_refusals(formula, given, cause):
    with pytest.raises(InputError, match=cause):
        value(formula, "tmi2011-male", **given)


@pytest.mark.parametrize(
    "lets", [["--let", "x=40", "--let", "n=20"], ["--let", "x=40", "n=20"], ["--let", "x=40,n=20"]]
)
def test_eval_prints_the_value(lets, capsys):
    assert main(["eval", r"P_{x:\angl{n}}", "--mortality", "susm", "--interest", "5%", *lets, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == pytest.approx(0.0293426576)


def test_eval_tabulates_ranges(tmp_path, capsys):
    files = ["-o", str(tmp_path / "a.csv"), "--plot", str(tmp_path / "a.svg")]
    assert (
        main(["eval", r"\ddot a_x", "--mortality", "susm", "--let", "x=20..40..20", "i=4%..5%..1%", *files])
        == 0
    )
    assert "18.45775657" in capsys.readouterr().out
    assert (tmp_path / "a.csv").read_text().splitlines()[-1].startswith("40.0,0.05,18.45775657")
    assert "<svg" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["A_x", "--interest", "5%"], "depends on mortality"),
        (["A_x", "--mortality", "susm", "--let", "x=40"], "--interest"),
        (["v", "--interest", "5"], "write 5%"),
        (["v", "--interest", "5%", "--let", "delta=0.04"], "only one of"),
        (["x", "--let", "x"], "NAME=VALUE"),
    ],
)
def test_eval_refuses_in_one_line(words, cause, capsys):
    assert main(["eval", *words]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
