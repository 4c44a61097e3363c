from dataclasses import astuple

import numpy as np
import pytest
from scipy import stats

from numeric import cir, kalman
from numeric.direct import cir as direct
from numeric.direct import kalman as direct_kalman
from numeric.errors import InputError

TRUTH = cir.Model(0.5, 0.06, 0.08)
ESTIMATORS = [cir.clse, cir.ols, cir.mle, kalman.ekf]


@pytest.fixture(scope="module")
def long_series():
    return cir.Simulation(TRUTH, 0.06, years=1500, paths=1, seed=5).rates()[0]


def test_known_values(bi_rates):
    assert astuple(cir.clse(bi_rates, 1)) == pytest.approx((0.02131687, 0.06582104, 0.00533980), abs=5e-9)
    assert astuple(cir.clse(bi_rates, 1 / 12)) == pytest.approx(
        (0.25580244, 0.06582104, 0.01849762), abs=5e-9
    )
    assert astuple(cir.ols(bi_rates, 1)) == pytest.approx((0.02179305, 0.06586648, 0.0053475), abs=5e-8)


@pytest.mark.parametrize("name", ["clse", "ols"])
def test_least_squares_recovers_the_truth_and_solves_the_regression(name, long_series):
    fitted = astuple(getattr(cir, name)(long_series, 1 / 12))
    assert fitted == pytest.approx(astuple(TRUTH), rel=0.12)
    assert fitted[1:] == pytest.approx(astuple(TRUTH)[1:], rel=0.05)
    assert fitted == pytest.approx(getattr(direct, name)(long_series, 1 / 12), rel=1e-9)


def test_likelihood_recovers_the_truth_within_its_standard_errors(long_series):
    best = cir.mle(long_series, 1 / 12)
    assert np.all(
        np.abs(np.subtract(astuple(best.model), astuple(TRUTH))) < 3 * np.array(best.standard_errors)
    )
    # The large-sample errors of kappa and sigma.
    assert best.standard_errors[0] == pytest.approx(np.sqrt(2 * 0.5 / 1500), rel=0.1)
    assert best.standard_errors[2] == pytest.approx(0.08 / np.sqrt(2 * long_series.size), rel=0.1)
    assert best.log_likelihood >= cir.log_likelihood(long_series, 1 / 12, cir.clse(long_series, 1 / 12))


@pytest.mark.parametrize("model", [TRUTH, cir.Model(0.25, 0.066, 0.018), cir.Model(0.2, 0.03, 0.13)])
def test_likelihood_is_the_noncentral_chi_squared(model):
    rates = cir.Simulation(model, 0.05, years=5, paths=1).rates()[0]
    scale = model.sigma**2 * (1 - np.exp(-model.kappa / 12)) / (4 * model.kappa)
    freedom, centre = 4 * model.kappa * model.theta / model.sigma**2, rates[:-1] * np.exp(-model.kappa / 12)
    expected = stats.ncx2.logpdf(rates[1:], freedom, centre / scale, scale=scale).sum()
    assert cir.log_likelihood(rates, 1 / 12, model) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("model", [cir.Model(2, 0.05, 0.0005), cir.Model(0.4, 0.03, 0.22)])
def test_likelihood_with_very_little_or_very_much_noise(model):
    best = cir.mle(cir.Simulation(model, model.theta, years=150, paths=1, seed=1).rates()[0], 1 / 12)
    assert np.all(
        np.abs(np.subtract(astuple(best.model), astuple(model))) < 4 * np.array(best.standard_errors)
    )


def test_filter_recovers_constant_parameters_from_a_wrong_start(long_series):
    start = cir.Model(0.25, 0.075, 0.08)
    q, r = kalman.constant_noise(start, 1 / 12)
    fitted = kalman.ekf(long_series, 1 / 12, start, p0=(1, 1e-3, 0, 0), q=q, r=r).model
    assert fitted.kappa == pytest.approx(TRUTH.kappa, rel=0.15)
    assert fitted.theta == pytest.approx(TRUTH.theta, rel=0.05)


@pytest.mark.parametrize("measurement", ["rate", "mean"])
def test_filter_is_gaussian_conditioning_and_never_moves_sigma(measurement, bi_rates):
    state, covariance = np.array([0.3, 0.07, 0.9, bi_rates[0]]), np.diag(kalman.INITIAL_VARIANCES)
    result = kalman.ekf(bi_rates, 1 / 12, cir.Model(*state[:3]), measurement=measurement)
    for observed in bi_rates[1:]:
        slopes, state = direct_kalman.jacobian(state, 1 / 12), direct_kalman.step(state, 1 / 12)
        covariance = slopes @ covariance @ slopes.T + np.diag(kalman.PROCESS_NOISE)
        row, expected = np.eye(4)[3], state[3]
        if measurement == "mean":
            row, expected = direct_kalman.jacobian(state, 1 / 12)[3], direct_kalman.step(state, 1 / 12)[3]
        gain, covariance = direct_kalman.condition(covariance, row, kalman.MEASUREMENT_NOISE)
        state = state + gain * (observed - expected)
    assert result.states[-1] == pytest.approx(state, rel=1e-9)
    assert set(result.states[:, 2]) == {0.9}
    assert result.rmse == pytest.approx(np.sqrt(np.mean((result.rates - bi_rates)[1:] ** 2)))


@pytest.mark.parametrize("estimator", ESTIMATORS)
@pytest.mark.parametrize(
    ("rates", "message"),
    [
        ([0.05, 0.06, 0.055], "too few points"),
        ([0.05, 0.06, 0, 0.05, 0.04], "rate 3 is 0"),
        ([0.05, np.nan, 0.05, 0.05], "rate 2 is nan"),
        ([0.05] * 9, "constant"),
        (0.02 * 1.05 ** np.arange(30) + 1e-4 * np.sin(np.arange(30)), "no mean reversion"),
        (np.linspace(0.01, 0.08, 20), "no mean reversion"),
        (np.linspace(0.08, 0.01, 20), "no mean reversion"),
    ],
)
def test_a_series_that_cannot_be_fitted_says_why(estimator, rates, message):
    with pytest.raises(InputError, match=message):
        estimator(rates, 1 / 12)


def test_random_walks_give_a_model_or_a_message():
    random = np.random.default_rng(0)
    outcomes = set()
    for size in (4, 5, 8, 20, 60) * 4:
        rates = 0.05 * np.exp(np.cumsum(random.normal(0, 0.1, size)))
        try:
            best = cir.mle(rates, 0.25)
        except InputError:
            outcomes.add("refused")
        else:
            outcomes.add("fitted")
            assert np.isfinite([*astuple(best.model), *best.standard_errors]).all()
    assert outcomes == {"fitted", "refused"}
