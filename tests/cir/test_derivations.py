import pytest
from sympy import Eq, Lambda, Rational

from derive import catalogue
from derive.derivation import Chain, Derivation
from derive.notation import Expectation, s, t, u, x
from derive.topics.cir import process
from derive.topics.cir.symbols import f, f_t, f_x, f_xx, kappa, mean_after, r, r0, sigma, theta
from proofs.crosscheck.paths import Paths
from proofs.verify import prove

ITO, ISOMETRY = "Itô's formula", "Itô's isometry"
AXIOMS = {
    "cir.solution": {ITO},
    **dict.fromkeys(
        ["cir.mean", "cir.variance", "cir.stationary-mean", "cir.stationary-variance"], {ITO, ISOMETRY}
    ),
    **dict.fromkeys(["cir.affine-price", "cir.bond-price"], {"Feynman–Kac"}),
}


@pytest.mark.parametrize("item", catalogue.select(["cir", "kalman"]), ids=lambda item: item.id)
def test_each_result_lists_just_the_theorems_that_it_uses(item):
    outcome = prove(item)
    assert (outcome.verdict, outcome.added) == ("cited" if item.cites else "proved", ())
    assert set(outcome.axioms) == ({item.cites} if item.cites else AXIOMS.get(item.id, set()))
    assert item.indonesian


def test_the_cited_theorems_say_nothing_of_a_process_that_is_not_cir():
    def claim():
        return Chain(Expectation(r(t))).equals(mean_after(t), by=process.mean)

    assert (
        prove(Derivation("test.any-process", claim, (kappa >= 0, theta >= 0, t >= 0)), 2).verdict == "unknown"
    )


def test_simulated_paths_tell_a_true_statement_from_a_false_one():
    bodies = {f: x**2, f_t: 0, f_x: 2 * x, f_xx: 2}
    meanings = {r0: 1, kappa: 0.7, theta: 1.6, sigma: 0.45, s: 0.2, t: 1}
    paths = Paths(meanings | {name: Lambda((u, x), body) for name, body in bodies.items()}, seed=0)

    def agrees(statement):
        ((observed, expected, tolerance),) = paths.compare(statement)
        return abs(observed - expected) <= tolerance

    ito, variance = process.ito_formula.statement, process.variance.statement
    assert agrees(ito) and agrees(variance)
    assert not agrees(ito.xreplace({sigma**2: 0}))
    assert not agrees(Eq(variance.lhs, variance.rhs * Rational(3, 2)))
