"""The topic `makeham`: its proofs, and its compiled formulas beside the general valuation path."""

import math

import numpy as np
import pytest
from pytest import approx

from derive.catalogue import topic
from numeric import insurance, makeham, survival
from numeric.errors import InputError
from numeric.mortality import Makeham
from proofs.verify import prove

LAW = Makeham(0.001, 4e-5, 1.09)
X, N, RATES = np.array([0, 33.3, 90, 120]), np.array([1, 20, 60, 5]), np.array([0.05, 0, -0.1, 0.4])


@pytest.mark.parametrize("result", topic("makeham"), ids=lambda result: result.id)
def test_proved_with_no_axiom_and_no_hidden_hypothesis(result):
    outcome = prove(result)
    assert outcome.verdict == "proved" and not outcome.axioms and not outcome.added


def test_explicit_formulas_match_the_general_path():
    assert makeham.force(X, LAW) == approx(0.001 + 4e-5 * 1.09**X, rel=1e-13)
    lifetimes = {
        makeham.survival: survival.survival,
        makeham.distribution: survival.death,
        makeham.density: survival.density,
    }
    for explicit, general in lifetimes.items():
        assert explicit(X, N, LAW) == approx(general(LAW, X, N), rel=1e-12)
    values = {
        makeham.annuity_due: insurance.annuity,
        makeham.endowment: insurance.endowment,
        makeham.premium: insurance.endowment_premium,
    }
    for explicit, general in values.items():
        assert explicit(X, N, RATES, LAW) == approx(general(LAW, X, N, i=RATES), rel=1e-12)
    assert makeham.continuous_annuity(65, math.inf, 0.05) == approx(13.0452573026, abs=1e-10)


@pytest.mark.parametrize(
    "x, n, i", [(-1, 5, 0.05), (40, 0, 0.05), (40, 2.5, 0.05), (40, math.inf, 0.05), (40, 5, -1)]
)
def test_refusals(x, n, i):
    with pytest.raises(InputError):
        makeham.premium(x, n, i)
