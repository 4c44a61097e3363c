import math
import pickle

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numeric import cir
from numeric.direct import cir as direct
from numeric.errors import InputError


def textbook_price(*values):
    with mpmath.workdps(120):
        r0, years, kappa, theta, sigma = map(mpmath.mpf, values)
        h = mpmath.sqrt(kappa**2 + 2 * sigma**2)
        below = 2 * h + (kappa + h) * mpmath.expm1(h * years)
        level = (2 * h * mpmath.exp((kappa + h) * years / 2) / below) ** (2 * kappa * theta / sigma**2)
        return float(level * mpmath.exp(-2 * mpmath.expm1(h * years) / below * r0))


def magnitudes(low, high):
    return st.floats(low, high).map(lambda exponent: 10**exponent)


def test_known_bond_prices():
    assert cir.bond_price(0.05, 5, 0.3, 0.06, 1e-8) == pytest.approx(0.7602527474, abs=1e-10)
    assert cir.bond_price(0.05, 5, 0.1, 0.06, 0.3) == pytest.approx(0.8099698455, abs=1e-10)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.floats(0, 0.3), magnitudes(-6, 3), magnitudes(-14, 2), st.floats(0, 0.2), magnitudes(-14, 0.5))
def test_price_keeps_its_digits_at_every_scale(r0, years, kappa, theta, sigma):
    expected = textbook_price(r0, years, kappa, theta, sigma)
    assert cir.bond_price(r0, years, kappa, theta, sigma) == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(("kappa", "sigma"), [(0, 0), (0, 0.2), (0.4, 0), (2, 0.9)])
@pytest.mark.parametrize("years", [0, 0.5, 30])
def test_zero_parameters_agree_with_the_differential_equations(kappa, sigma, years):
    arguments = 0.04, years, kappa, 0.07, sigma
    assert cir.bond_price(*arguments) == pytest.approx(direct.bond_price(*arguments), rel=1e-11)
    moments = cir.mean(*arguments[:4]), cir.variance(*arguments)
    assert moments == pytest.approx(direct.moments(*arguments), rel=1e-10, abs=1e-30)


def test_yield_outlasts_the_price():
    h = math.sqrt(0.3**2 + 2 * 0.1**2)
    assert cir.bond_price(0.05, 1e9, 0.3, 0.06, 0.1) == 0
    assert cir.zero_rate(0.05, [0, 1e9], 0.3, 0.06, 0.1) == pytest.approx([0.05, 2 * 0.3 * 0.06 / (h + 0.3)])


def test_moments_settle_to_the_stationary_ones():
    late = cir.mean(0.2, 500, 0.3, 0.06), cir.variance(0.2, 500, 0.3, 0.06, 0.1)
    assert cir.stationary_moments(0.3, 0.06, 0.1) == pytest.approx(late)
    with pytest.raises(InputError, match="no stationary moments"):
        cir.stationary_moments(0, 0.06, 0.1)


def test_arrays_broadcast_across_blocks():
    rates, years = np.linspace(0, 0.1, 150)[:, None], np.arange(200)
    prices = pickle.loads(pickle.dumps(cir.bond_price))(rates, years, 0.3, 0.06, [[0.1]])
    assert prices.shape == (150, 200)
    assert prices[149, 37] == pytest.approx(cir.bond_price(0.1, 37, 0.3, 0.06, 0.1), rel=1e-14)
    assert cir.bond_price([], 1, 0.3, 0.06, 0.1).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0.05, -0.01], 1, 0.3, 0.06, 0.1), "r0 is -0.01 at position 1"),
        ((0.05, math.nan, 0.3, 0.06, 0.1), "maturity is nan"),
        ((0.05, 1, -1, 0.06, 0.1), "kappa is -1"),
        ((0.05, 1, 0.3, math.inf, 0.1), "theta is inf"),
        ((0.05, 1, 0.3, 0.06, "high"), "sigma must be a number"),
        (([0.05, 0.06], [1, 2, 3], 0.3, 0.06, 0.1), "shapes do not match"),
    ],
)
def test_impossible_inputs_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        cir.bond_price(*arguments)
