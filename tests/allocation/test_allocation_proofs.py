from dataclasses import replace

import pytest
from sympy import Eq

from derive.catalogue import topic
from derive.derivation import Claim
from derive.topics.allocation import bellman, closed_forms, signs, symbols
from derive.topics.allocation.symbols import EARLIER, T, k, m, p
from proofs.crosscheck.report import examine
from proofs.verify import prove


@pytest.mark.parametrize("derivation", topic("allocation"), ids=lambda item: item.id)
def test_proved_and_cross_checked_with_nothing_cited(derivation):
    report = examine(derivation)
    assert (report.verdict, report.axioms, report.added, report.problems) == ("proved", [], [], [])
    assert report.points > 0 and not report.unsampled and all(report.formulas.values())
    assert len(derivation.paragraphs("id")) == len(derivation.paragraphs("en")) > 1
    assert derivation.paragraphs("id") != derivation.paragraphs("en")


@pytest.mark.parametrize("name", [symbols.w, symbols.h, symbols.alpha])
def test_a_wrong_recursion_is_not_proved(name):
    wrong = Claim(Eq(name(k), EARLIER[name] + p(k)), by=bellman.matching)
    assert prove(replace(bellman.matching, write=lambda: wrong), 0.5).verdict == "unknown"


@pytest.mark.parametrize(
    ("derivation", "dropped"),
    [
        (signs.w_is_positive, p(T) > 0),
        (signs.w_is_positive, signs.A_positive),
        (signs.alpha_is_negative, symbols.Dot(m(T - 1), m(T - 1)) > 0),
        (closed_forms.linear_recursion, closed_forms.is_linear),
    ],
)
def test_each_hypothesis_is_needed(derivation, dropped):
    given = tuple(hypothesis for hypothesis in derivation.given if hypothesis != dropped)
    assert len(given) < len(derivation.given)
    assert prove(replace(derivation, given=given), 1.0).verdict == "unknown"
