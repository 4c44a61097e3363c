"""The cross-check and the `verify` command, on users' files and on the catalogue."""

import json
from dataclasses import replace

import pytest
from sympy import Eq

from actuproof.cli import main
from derive.catalogue import find
from derive.derivation import Chain, Claim, Derivation
from derive.notation import real
from numeric.generated import makeham
from proofs.crosscheck import formulas, registry, report, steps
from proofs.verify import Outcome

HEAD = """
from sympy import *
from derive.derivation import *
from derive.notation import *
from derive.reasons import *
"""
ANNUITY = """
@derivation("mine.annuity", given=[n >= 1, i > 0])
def annuity():
    '''An annuity-due'''
    print("chatter")
    return (
        Chain(annuity_certain(n, DUE))
        .equals(Sum(v**k, (k, 0, n - 1)), by=definition)
        .equals((1 - v**n) / {divisor}, by=geometric_series)
        .equals((1 - v**n) / d)
    )
"""
a = real("a")


@pytest.fixture
def verify(tmp_path, capsys):
    def run(source, *options):
        (path := tmp_path / "mine.py").write_text(HEAD + source, "utf-8")
        status = main(["verify", str(path), *options])
        out, err = capsys.readouterr()
        return status, json.loads(out)["derivations"] if "--json" in options else out, err

    return run


def test_a_users_derivation_is_proved_and_cross_checked(verify):
    status, (row,), _ = verify(ANNUITY.format(divisor="(1 - v)"), "--json")
    assert status == 0
    assert (row["id"], row["verdict"], row["steps"], row["axioms"]) == ("mine.annuity", "proved", 3, [])
    assert row["hypotheses"] == ["n ≥ 1", "i > 0"]
    assert row["points"] >= 3
    assert not row["unsampled"]


def test_a_wrong_step_is_named_with_its_counterexample(verify):
    status, out, _ = verify(ANNUITY.format(divisor="i"))
    assert status == 1
    assert "step 2 is false" in out
    assert "i = 25%" in out
    assert "the left side is 1.8, and the right side is 1.44" in out
    _, (row,), _ = verify(ANNUITY.format(divisor="i"), "--json")
    assert (row["verdict"], row["failure"]["step"]) == ("refuted", 2)
    assert row["failure"]["counterexample"]["values"] == {"i": "25%", "n": "2"}


def test_a_wrong_induction_step_is_refuted_under_its_hypothesis(verify):
    source = """
w = function("w")
rule = ForAll(k, k >= 0, Eq(w(k + 1), 2 * w(k)))
@derivation("mine.doubling", given=[rule, Eq(w(0), 1)])
def doubling():
    step = Chain(w(k + 1)).equals(2 * w(k), by=rule).equals(3 ** (k + 1), by=induction_hypothesis)
    return Induction(Eq(w(k), 3**k), k, Chain(w(0)).equals(1), step)
"""
    status, (row,), _ = verify(source, "--json")
    assert (status, row["verdict"], row["failure"]["step"]) == (1, "refuted", 3)
    assert row["failure"]["counterexample"]["values"]["k"] == "0"


def test_a_true_step_that_is_not_proved_is_unknown_and_says_that_sampling_agreed(verify):
    status, out, _ = verify(
        "@derivation('mine.hard')\ndef hard(): return Claim(Eq(sin(t)**2 + cos(t)**2, 1))"
    )
    assert status == 1
    assert "unknown" in out
    assert "sampling agreed at 24 points" in out


@pytest.mark.parametrize(
    ("proof", "cause"),
    [
        ("Chain(Symbol('p', positive=True) + t).greater_than(t)", "carries SymPy assumptions"),
        ("Claim((g := Function('g', integer=True))(t) ** 2 >= g(t))", "carries SymPy assumptions"),
        ("Chain(0.1 * t + 0.2 * t).equals(0.3 * t)", "0.30000000000000004 looks rounded"),
        ("Chain(annuity_certain(2, rate=0.05)).equals(1 / 1.05 + 1 / 1.05**2)", "looks rounded"),
        ("Claim(real('n') > -1)", "both named n"),
        ("Chain(Sum(real('k'), (k, 1, n))).equals(n * (n + 1) / 2)", "both named k"),
    ],
)
def test_a_true_claim_that_python_or_sympy_would_misread_is_not_refuted(verify, proof, cause):
    status, (row,), _ = verify(f"@derivation('mine.x', [n >= 0])\ndef mine(): return {proof}", "--json")
    assert (status, row["verdict"]) == (1, "unknown")
    assert cause in row["failure"]["reason"]


def test_a_division_by_zero_is_named_beside_the_falsehood_that_it_leads_to(verify):
    source = """
@derivation("mine.twice", [Eq(s, t)])
def twice(): return Chain(s + t).equals((s**2 - t**2) / (s - t)).equals((s * t - t**2) / (s - t)).equals(t)
"""
    out = verify(source)[1]
    assert "the statement is false" in out
    assert "stops at step 1: a divisor may be zero" in out


def test_a_rounded_float_does_not_excuse_a_real_difference(verify):
    _, (row,), _ = verify(
        "@derivation('mine.x')\ndef mine(): return Chain(t / 1.05).equals(0.95 * t)", "--json"
    )
    assert row["verdict"] == "refuted"


def test_a_later_case_is_sampled_only_where_no_earlier_one_applies(verify):
    source = """
@derivation("mine.overlap")
def overlap():
    return Cases(Abs(t) >= t, (t > 0, Chain(Abs(t)).equals(t)), (t < 9, Chain(Abs(t)).equals(-t).at_least(t)))
"""
    assert verify(source)[0] == 0


def test_a_side_condition_is_shown_and_cannot_smuggle_in_the_statement(verify):
    source = """
@derivation("mine.honest")
def honest(): return Chain(log(t**3)).equals(3 * log(t))
@derivation("mine.smuggled")
def smuggled(): return Argument(honest.proof, Claim(t > 0))
@derivation("mine.simplified")
def simplified(): return Chain(t / t).equals(1)
"""
    status, (honest, smuggled, _), _ = verify(source, "--json")
    assert (status, honest["passed"], smuggled["passed"]) == (1, True, False)
    assert "in `given`; the statement is false with t = " in smuggled["problems"][0]
    out = verify(source)[1]
    assert out.count("also needs: ") == 2
    assert "states: 1 = 1" in out


@pytest.mark.parametrize("by", ["first", "second", "Eq(t, s)", "Chain(t).equals(s)", "second.at(t=s, s=t)"])
def test_a_claim_cannot_rest_on_itself_or_on_what_is_not_proved(verify, by):
    source = f"""
@derivation("mine.first")
def first(): return Chain(t).equals(s, by={by})
@derivation("mine.second")
def second(): return Chain(t).equals(s, by=first)
"""
    assert [row["verdict"] for row in verify(source, "--json")[1]] == ["refuted", "refuted"]


def test_contradictory_hypotheses_are_an_error(verify):
    status, out, _ = verify("@derivation('mine.void', [t > 1, t < 0])\ndef void(): return Chain(t).equals(2)")
    assert status == 1
    assert "contradict" in out


UNDRAWABLE = """
f = function("f", smooth=True)
nothing = f(t) ** 2 / (1 + f(t)) - f(t) + 1 - 1 / (1 + f(t))
@derivation("mine.{name}", [ForAll(t, True, Eq(Slope(f(t)), nothing + 2 * t))])
def slope(): return Chain(2 * f(t)).equals(f(t) + f(t) + 0 * t)
"""


def test_zero_points_is_not_a_pass_until_a_model_is_given(verify):
    status, out, _ = verify(UNDRAWABLE.format(name="bare"))
    assert status == 1
    assert "could not be cross-checked at any point" in out
    modelled = (
        "from proofs.crosscheck import model\nmodel('mine.modelled')(lambda random: {f: Lambda(t, t**2)})"
    )
    assert verify(UNDRAWABLE.format(name="modelled") + modelled)[0] == 0


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def broken(:", "mine.py:6"),
        ("@derivation('mine.x')\ndef x(): return Chain(nothing)", "mine.py:7: NameError"),
        ("@derivation('mine.x')\ndef x(): return 3", "must return a Chain"),
        ("", "declares no @derivation"),
    ],
)
def test_a_broken_file_gets_one_line(verify, source, cause):
    status, out, err = verify(source)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert cause in err


def test_an_unknown_name_gets_the_nearest(capsys):
    assert main(["verify", "intrest"]) == 2
    assert "did you mean interest?" in capsys.readouterr().err


def test_two_processes_report_what_one_does(capsys):
    outputs = []
    for jobs in "12":
        assert main(["verify", "interest", "--json", "--jobs", jobs]) == 0
        outputs.append(json.loads(capsys.readouterr().out))
    assert outputs[0] == outputs[1]


def test_a_false_claim_that_a_kernel_let_through_is_caught(monkeypatch):
    monkeypatch.setattr(report, "prove", lambda derivation: Outcome("proved", ()))
    found = report.examine(Derivation("mine.false", lambda: Chain(a).equals(a + a**2 / 10**25)))
    assert (found.verdict, found.passed) == ("refuted", False)


def test_so_is_one_that_is_undefined():
    tally = steps.sample(Derivation("mine.undefined", lambda: Claim(1 / a**2 > 0)), [Eq(a, 0)])
    assert "undefined" in tally.problems[0]


@pytest.mark.parametrize("source", ["generated", "direct"])
@pytest.mark.parametrize("factor", [1 + 1e-7, float("nan")])
def test_a_fault_in_either_code_is_caught(monkeypatch, source, factor):
    derivation, original = find("makeham.survival"), makeham.survival
    (formula,), (hook,) = derivation.computes, registry.hooks("compares", "makeham.survival")
    assert formulas.compare(derivation, formula) == (formulas.CASES, [])
    if source == "generated":
        monkeypatch.setattr(makeham, "survival", lambda **inputs: original(**inputs) * factor)
    else:
        spoilt = [lambda random: replace(case := hook(random), direct=case.direct * factor)]
        monkeypatch.setattr(formulas, "hooks", lambda kind, name: spoilt)
    points, problems = formulas.compare(derivation, formula)
    assert points == 0
    assert f"the {source} code gives" in problems[0]
