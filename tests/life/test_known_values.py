"""Values computed apart from this package, and cases that other libraries have got wrong."""

import math

import numpy as np
import pytest
from pytest import approx

from numeric import life, survival
from numeric.insurance import annuity, endowment, endowment_premium, insurance
from numeric.life import Contract
from numeric.mortality import BUILT_IN, ConstantForce, LifeTable, named

TWO_AGES = LifeTable.from_qx(40, [0.25, 1])


@pytest.mark.parametrize(
    "x, expected",
    [
        (20, (19.9663938004, 0.0492193428, 0.3782907666, 13.0558939012, 0.0289747121)),
        (40, (18.4577565717, 0.1210592109, 0.3812630905, 12.9934750990, 0.0293426576)),
        (65, (13.5497900377, 0.3547719030, 0.4337137496, 11.8920112587, 0.0364710174)),
        (100, (2.7156329295, 0.8706841462, 0.8706841462, 2.7156329295, 0.3206192327)),
    ],
)
def test_standard_ultimate_model_at_five_percent(x, expected):
    for_life = [value("susm", x, i=0.05) for value in (annuity, insurance)]
    for_twenty = [value("susm", x, 20, i=0.05) for value in (endowment, annuity, endowment_premium)]
    assert for_life + for_twenty == approx(expected, abs=6e-11)


def test_second_moment_continuous_annuities_and_low_rates():
    assert life.second_moment(Contract(death=1), "susm", 40, i=0.05) == approx(0.0234710499, abs=6e-11)
    assert annuity("susm", 40, 20, i=0.05, m=math.inf) == approx(12.6742709848, abs=6e-11)
    assert annuity("susm", 65, i=0.05, m=math.inf) == approx(13.0452573026, abs=6e-11)
    assert annuity("susm", 40, 10, i=[0, -0.005]) == approx([9.9706041025, 10.1988113836], abs=6e-11)


@pytest.mark.parametrize("rule", ["udd", "constant-force"])
@pytest.mark.parametrize("m", [1, 12, math.inf])
def test_the_last_years_deaths_count(rule, m):
    table = LifeTable.from_lx(0, range(100, 0, -10), rule)
    assert insurance(table, [7, 6.2, 8 + 1 / 12, 9], i=0, m=m) == approx(1, abs=1e-13)


def test_variances_on_a_two_age_table():
    assert life.variance(Contract(death=1), TWO_AGES, 40, i=0.05) == approx(0.000385641785, abs=1e-12)
    assert life.variance(Contract(death=2, survival=1), TWO_AGES, 40, 1, i=0) == approx(0.1875)


def test_constant_force_at_the_moment_of_death():
    policy = (Contract(death=100_000, m=math.inf), ConstantForce(0.02), 30)
    assert life.present_value(*policy, i=math.expm1(0.03)) == approx(40_000, rel=1e-12)
    assert life.second_moment(*policy, i=math.expm1(0.03)) == approx(2.5e9, rel=1e-12)


@pytest.mark.parametrize("name", BUILT_IN)
def test_deferrals_and_terms_past_the_end(name):
    deferred = annuity(name, 50, i=0.05, m=12, defer=[0, 10, 60, 200])
    assert deferred[0] == approx(annuity(name, 50, i=0.05, m=12), rel=1e-14)
    assert (np.diff(deferred) <= 0).all() and deferred[-1] == 0
    for value in (annuity, insurance):
        assert value(name, 90, 500, i=0.05) == approx(value(name, 90, i=0.05), rel=1e-14)
    assert endowment(name, 90, 500, i=0.05) == approx(insurance(name, 90, i=0.05), rel=1e-14)


@pytest.mark.parametrize("rule", ["udd", "constant-force"])
@pytest.mark.parametrize("name", BUILT_IN)
def test_survival_is_defined_and_never_rises(name, rule):
    assert 0.99 < survival.survival(named(name, rule), 50, 0.5) < 1
    curve = survival.survival(named(name, rule), 95.6, np.linspace(0, 60, 1201))
    assert curve[0] == 1 and curve[-1] < 1e-100 and (np.diff(curve) <= 0).all()


def test_indonesian_male_annuity_at_retirement():
    assert annuity("tmi2011-male", 58, i=0.07) == approx(10.716646, abs=1e-6)
