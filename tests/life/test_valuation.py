"""The valuation path against first principles, and against the identities that tie its values together."""

import itertools
import math

import mpmath
import numpy as np
import pytest
from pytest import approx

from numeric import interest, life, survival
from numeric.direct import life as direct
from numeric.errors import InputError
from numeric.insurance import annuity, commutation, endowment, insurance, pure_endowment
from numeric.life import Contract
from numeric.mortality import ConstantForce, LifeTable, SelectTable, named
from numeric.special import upper_gamma

INF = math.inf
LX = [1000, 990, 950, 950, 800, 500, 120, 7]
BASES = {
    "makeham": (named("susm"), direct.makeham(0.00022, 2.7e-6, 1.124)),
    "udd": (LifeTable.from_lx(90, LX), direct.table(90, LX)),
    "constant force": (LifeTable.from_lx(90, LX, "constant-force"), direct.table(90, LX, udd=False)),
}
BENEFITS = [
    {"death": 1},
    {"survival": 1},
    {"annuity": 1},
    {"death": 2, "survival": 3, "annuity": 1, "due": False},
]
SHAPES = [(m, growth) for m in (1, 4, INF) for growth in ("level", "increasing", "decreasing")]
SHAPES += [(INF, "increasing-continuously"), (INF, "decreasing-continuously")]
ENDOWMENT = Contract(death=1, survival=1)


@pytest.mark.parametrize("basis", BASES)
@pytest.mark.parametrize("m, growth", SHAPES)
def test_two_moments_of_every_product_match_first_principles(basis, m, growth):
    mortality, l = BASES[basis]
    policies = [(90, 3, 0, 0.05), (91.25, 4, 1.5, 0.0), (93.5, 12, 0, -0.2), (97, 1, 0, 0.3)]
    policies += [] if growth.startswith("decreasing") else [(92.75, INF, 2, 0.04)]
    x, n, defer, i = np.transpose(policies)
    for benefits, (power, value) in itertools.product(
        BENEFITS, [(1, life.present_value), (2, life.second_moment)]
    ):
        terms = {"m": m, "growth": growth, **benefits}
        expected = [direct.moment(l, x, n, i, defer=u, power=power, **terms) for x, n, u, i in policies]
        assert value(Contract(**terms), mortality, x, n, i=i, defer=defer) == approx(
            expected, rel=1e-10, abs=1e-25
        )


@pytest.mark.parametrize("i", [-0.5, -0.1, -0.00022, 0, 0.05, 1.124 * math.exp(-0.00022) - 1, 3.0, 20.0])
def test_makehams_closed_form_matches_quadrature_on_a_flat_curve(i):
    x, n = np.meshgrid([0, 20.5, 64, 97.3, 125, 146, 147.4, 160], [1e-6, 0.5, 20, INF])
    for contract in (
        Contract(annuity=1, m=INF),
        Contract(death=1, m=INF),
        Contract(death=1, survival=1, m=INF),
    ):
        on_curve = life.present_value(contract, "susm", x, n, i=lambda t: (1 + i) ** -t)
        assert life.present_value(contract, "susm", x, n, i=i) == approx(on_curve, rel=1e-10, abs=0)


def test_upper_gamma_at_and_between_its_poles():
    orders = [-45, -20, -19.9, -7, -2.5, -1 - 1e-9, -1, -0.5, -1e-12, 0, 0.3, 0.5, 0.51, 6]
    s, z = np.meshgrid(orders, [1e-5, 0.3, 1.999, 2, 9, 300])
    with mpmath.workdps(40):
        expected = np.vectorize(lambda s, z: float(mpmath.gammainc(s, z)))(s, z)
    assert upper_gamma(s, z) == approx(expected, rel=1e-12, abs=0)


def test_nothing_cancels_at_a_negative_rate_or_an_old_age():
    # N_20 is some 1e24 times D_20 here, so N_20 - N_22 would have no correct digit.
    assert annuity("susm", 20, 2, i=-0.5) == approx(1 + 2 * survival.survival("susm", 20), rel=1e-14)
    # l_160 is below the smallest double.
    assert insurance("susm", 160, i=0.05) == approx(1 / 1.05)
    assert insurance("susm", [160, 250], i=0, m=INF) == approx(1)


@pytest.mark.parametrize("growth", ["level", "increasing", "increasing-continuously"])
def test_constant_force_for_life_is_the_limit_of_a_long_term(growth):
    contract = Contract(death=2, annuity=1, m=INF if "cont" in growth else 4, growth=growth)
    for_life, long = (
        life.present_value(contract, ConstantForce(0.1), 30, n, i=0.02, defer=2, at=[0, 2, 3.3])
        for n in (INF, 500)
    )
    assert for_life == approx(long, rel=1e-12)


def test_a_tiny_constant_force_still_has_an_expectation():
    assert survival.expectation(ConstantForce(1e-7), 0, complete=True) == approx(1e7, rel=1e-12)


@pytest.mark.parametrize("i", [0.06, 0, -0.02])
@pytest.mark.parametrize("basis", BASES)
def test_prospective_reserves_equal_the_rolled_forward_fund(basis, i):
    mortality, l = BASES[basis]
    premium = life.premium(ENDOWMENT, mortality, 90.5, 5, i=i)
    expected = [direct.retrospective_reserve(l, 90.5, i, premium, 1, years) for years in range(6)]
    assert life.reserve(ENDOWMENT, mortality, 90.5, 5, i=i, at=range(6)) == approx(expected, abs=1e-12)


def test_a_reserve_between_anniversaries_accumulates_to_the_next():
    mid, end = life.reserve(ENDOWMENT, "susm", 60, 10, i=0.05, at=[3.25, 4])
    p = survival.survival("susm", 63.25, 0.75)
    assert mid * 1.05**0.75 == approx(1 - p + p * end)


@pytest.mark.parametrize("m", [1, 12, INF])
def test_reserves_with_limited_premiums_growth_and_deferral(m):
    rising = Contract(death=1, growth="increasing", m=m)
    paid_up = insurance("susm", 52, 8, i=0.05, m=m, growth="increasing") + 12 * insurance(
        "susm", 52, 8, i=0.05, m=m
    )
    assert life.reserve(rising, "susm", 40, 20, i=0.05, years=10, m=m, at=[0, 12]) == approx([0, paid_up])
    pension = life.reserve(Contract(annuity=1, m=m), "susm", 40, i=0.05, defer=25, m=m, at=[25, 30])
    assert pension == approx(annuity("susm", [65, 70], i=0.05, m=m))


def test_a_curve_discounts_each_expected_cash_flow():
    def curve(t):
        return np.exp(-0.03 * t - 0.0004 * t**2)

    for contract in (ENDOWMENT, Contract(annuity=1, m=12), Contract(death=1, m=INF)):
        times, amounts = life.expected_cash_flows(contract, "tmi2011-female", 40, 20, defer=2)
        value = life.present_value(contract, "tmi2011-female", 40, 20, i=curve, defer=2)
        assert value == approx(amounts @ curve(times), rel=1e-13)
    later = life.present_value(Contract(survival=1), "susm", 40, 20, i=curve, at=5)
    assert later == approx(survival.survival("susm", 45, 15) * curve(20) / curve(5))
    premium = endowment("susm", 40, 20, i=curve) / annuity("susm", 40, 20, i=curve)
    assert life.premium(ENDOWMENT, "susm", 40, 20, i=curve) == approx(premium)


def test_commutation_columns_by_hand():
    table = LifeTable.from_lx(1, [100, 60])
    columns = {letter: commutation(letter, table, [1, 2, 3], i=1.0) for letter in "DNSCMR"}
    by_hand = {"D": [50, 15], "N": [65, 15], "S": [80, 15], "C": [10, 7.5], "M": [17.5, 7.5], "R": [25, 7.5]}
    for letter, column in by_hand.items():
        assert columns[letter] == approx([*column, 0])
    assert commutation("M", table, 1, i=1.0, continuous=True) == approx(17.5 / math.log(2))


def test_a_select_life_keeps_its_own_rates():
    table = SelectTable(40, ((0.1, 0.2), (0.15, 0.25)), LifeTable.from_qx(42, [0.5, 0.6, 1]))
    assert pure_endowment(table, [40, 41], 3, i=0) == approx([0.9 * 0.8 * 0.5, 0.85 * 0.75 * 0.4])
    assert survival.survival(table, [40, 41], 2) == approx([0.72, 0.6375])
    assert life.present_value(Contract(survival=1), table, 40, 2, i=0, at=1) == approx(0.8)


@pytest.mark.parametrize("i", [0.05, 0, 1e-13, -0.03])
@pytest.mark.parametrize("m, growth", SHAPES)
def test_annuities_certain(i, m, growth):
    for due in (True, False):
        expected = direct.annuity_certain(7, i, m, due, growth)
        assert interest.annuity_certain(7, i, m=m, due=due, growth=growth) == approx(expected, rel=1e-12)


def test_rates_perpetuities_and_accumulations():
    assert interest.nominal_rate(0.1025, [2, INF]) == approx([0.1, math.log(1.1025)])
    assert interest.nominal_discount(0.25, 1) == approx(interest.discount_rate(0.25)) == approx(0.2)
    assert interest.annuity_certain(INF, 0.05) == approx(20)
    assert interest.annuity_certain(INF, 0.05, growth="increasing") == approx(420)
    assert interest.annuity_certain(2, 0.1, due=True, accumulated=True) == approx(2.31)


def test_lifetimes_under_de_moivre():
    law = named("de-moivre:100")
    assert survival.expectation(law, 40) == approx(29.5)
    assert survival.death(law, 40, 2, defer=[0, 59, 70]) == approx([2 / 60, 1 / 60, 0])
    assert survival.density(law, 40, [3.3, 61]) == approx([1 / 60, 0])
    assert survival.force(law, 40.5) == approx(survival.central_rate(law, 40)) == approx(1 / 59.5)
    assert survival.years_lived(law, [40, 100], INF) == approx([1800, 0])


@pytest.mark.parametrize(
    "attempt, message",
    [
        (lambda: LifeTable.from_qx(40, [0.1, 1.2]), "qx at age 41 is 1.2"),
        (lambda: LifeTable.from_qx(40, [math.nan]), "qx at age 40 is nan"),
        (lambda: LifeTable.from_lx(40, [100, 101]), "lx rises from 100 to 101 at age 41"),
        (lambda: named("makeham:0.1,0.2"), "write makeham:A,B,c"),
        (lambda: named("makeham:0,1e-5,0.9"), "c must be above 1"),
        (lambda: named("tmi2011-mael"), "did you mean tmi2011-male"),
        (lambda: annuity("elt12-male", [30, 24], i=0.05), "age 24 is outside elt12-male"),
        (lambda: annuity("elt12-male", 106, i=0.05), "age 106 is outside"),
        (lambda: annuity("susm", [40, math.nan], i=0.05), "an age is missing"),
        (lambda: annuity("susm", ["forty"], i=0.05), "the age holds something that is not a number"),
        (lambda: annuity("susm", 40, i=-1), "above -100%"),
        (lambda: annuity("susm", 40, i=[0.1, 0.1, math.nan]), "finite number"),
        (lambda: annuity("susm", 40, -1, i=0.05), "term must be 0 or more"),
        (lambda: annuity("susm", 40, 2.5, i=0.05), "2.5 is not a whole number of years"),
        (lambda: annuity("susm", 40, i=0.05, defer=-1), "deferral"),
        (lambda: annuity("susm", 40, i=0.05, m=0), "frequency"),
        (lambda: annuity("susm", [40, 41], [1, 2, 3], i=0.05), "shapes"),
        (lambda: annuity("susm", 0, i=-0.999999), "infinite"),
        (lambda: annuity("constant-force:0.01", 40, i=-0.02), "infinite"),
        (lambda: life.variance(Contract(death=1), "constant-force:0.03", 40, i=-0.02), "infinite"),
        (lambda: insurance("susm", 40, i=0.05, growth="decreasing"), "needs a term"),
        (lambda: life.premium(ENDOWMENT, "susm", 40, 0, i=0.05), "paying term above 0"),
        (lambda: life.premium(ENDOWMENT, "susm", 40, 5, i=0.05, years=6), "outlast"),
        (lambda: life.reserve(ENDOWMENT, "susm", 40, 5, i=0.05, at=6), "after the end"),
    ],
)
def test_impossible_inputs_are_refused_by_name(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()
