import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numeric import funding
from numeric.direct import funding as direct
from numeric.errors import InputError
from numeric.mortality import named

PLAN = funding.stationary_plan("elt12-male", 25, 56, 0.04)
rates = st.floats(-0.03, 0.12)


def test_known_values():
    assert (PLAN.normal_cost, PLAN.liability) == pytest.approx((0.33972790, 17.16707449), abs=1e-8)
    policy = funding.Spreading(PLAN, 0.03, 5)
    unfunded = policy.project(0.045, 10).unfunded
    assert unfunded[[0, 1, 10]] == pytest.approx([0, -0.25000594, -1.21315063], abs=1e-8)
    assert policy.limits(0.045).unfunded == pytest.approx(-1.41618749, abs=1e-8)
    assert funding.Spreading(PLAN, 0.06, 5).limits(0.045).unfunded == pytest.approx(1.28509380, abs=1e-8)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(
    st.sampled_from(["elt12-male", "tmi2011-female", "susm"]),
    st.integers(25, 45),
    st.integers(1, 30),
    rates | st.just(0.0),
    rates | st.just(0.0),
    rates,
    st.integers(1, 40),
    st.floats(-5, 5),
)
def test_closed_forms_agree_with_the_rolled_fund(name, entry, term, valuation, assumed, actual, m, unfunded):
    plan = funding.stationary_plan(name, entry, entry + term, valuation)
    survivors = [lives for lives in named(name).survival(entry, np.arange(120)) if lives > 1e-30]
    cost, liability = direct.stationary_plan(survivors, term, valuation)
    assert (plan.normal_cost, plan.liability) == pytest.approx((cost, liability), rel=1e-9)
    assert plan.liability == pytest.approx(
        (1 + valuation) * (plan.liability + plan.normal_cost - 1), rel=1e-9
    )

    policy = funding.Spreading(plan, assumed, m, unfunded)
    share = direct.spread_share(m, assumed)
    rows = direct.roll_forward(cost, liability, valuation, assumed, share, [actual] * 40, unfunded)
    for accounts in (policy.project(actual, 40), policy.project([actual] * 40)):
        for key, column in accounts.columns().items():
            assert column == pytest.approx([row[key] for row in rows], rel=1e-9, abs=1e-9)


def test_a_matrix_of_returns_is_projected_row_by_row():
    returns = funding.draw_returns(0.05, 0.2, paths=3, years=12, seed=1)
    accounts = funding.Spreading(PLAN, 0.03, 7).project(returns)
    share = direct.spread_share(7, 0.03)
    for path, earned in enumerate(returns):
        rows = direct.roll_forward(PLAN.normal_cost, PLAN.liability, 0.04, 0.03, share, earned)
        for key, column in accounts.columns().items():
            assert column[path] == pytest.approx([row[key] for row in rows], abs=1e-10)


def test_limits_are_where_the_fund_goes():
    policy = funding.Spreading(PLAN, 0.06, 7, initial_unfunded=3)
    late = policy.project([0.045] * 400)
    for key, limit in policy.limits(0.045).columns().items():
        assert late.columns()[key][-1] == pytest.approx(limit, abs=1e-12)


@pytest.mark.parametrize("assumed, sign", [(0.03, -1), (0.045, 0), (0.06, 1)])
def test_surplus_balance_and_deficit(assumed, sign):
    assert np.sign(funding.Spreading(PLAN, assumed, 5).limits(0.045).unfunded) == sign


def test_a_spread_of_one_year_leaves_only_the_latest_loss():
    accounts = funding.Spreading(PLAN, 0.03, 1).project([0.2, -0.1, 0.03])
    assert accounts.unfunded == pytest.approx(accounts.loss)
    assert accounts.unfunded[-1] == pytest.approx(0, abs=1e-12)


def test_on_the_edge_of_divergence_the_surplus_grows_in_a_line():
    policy = funding.Spreading(PLAN, 0.03, 30)
    edge = 1 / policy.deferred_share - 1
    steps = np.diff(policy.project(edge, 20).unfunded)
    assert steps == pytest.approx([steps[0]] * 20, rel=1e-9)
    assert policy.limits(edge + 1e-9) is None and policy.limits(edge - 1e-9) is not None


def test_moments_agree_with_the_raw_moments_and_with_dufresne():
    policy = funding.Spreading(PLAN, 0.03, 6)
    yearly = funding.yearly_moments(policy, 0.045, 0.1, 300)
    share = direct.spread_share(6, 0.03)
    expected = direct.moments(PLAN.liability, 0.03, share, 0.045, 0.1, 9)
    assert (yearly.fund_mean[9], yearly.fund_variance[9]) == pytest.approx(expected, rel=1e-9)
    assert funding.long_run_moments(policy, 0.045, 0.1).fund_variance == pytest.approx(
        yearly.fund_variance[-1]
    )

    unbiased = funding.long_run_moments(funding.Spreading(PLAN, 0.04, 10), 0.04, 0.1)
    k, y = direct.spread_share(10, 0.04), 1.04**2 + 0.01
    assert unbiased.fund_mean == pytest.approx(PLAN.liability)
    assert unbiased.fund_variance == pytest.approx(
        (0.1 * PLAN.liability / 1.04) ** 2 / (1 - y * (1 - k) ** 2)
    )


@pytest.mark.parametrize("assumed", [0.045, 0.03])
def test_long_run_moments_lie_inside_a_simulations_error(assumed):
    policy = funding.Spreading(PLAN, assumed, 5)
    exact = funding.long_run_moments(policy, 0.045, 0.1)
    accounts = policy.project(funding.draw_returns(0.045, 0.1, paths=20_000, years=80, seed=7))
    for name in ("fund", "contribution"):
        last = accounts.columns()[name][:, -1]
        for sample, moment in ((last, "mean"), ((last - last.mean()) ** 2, "variance")):
            error = sample.std() / math.sqrt(len(sample))
            assert abs(sample.mean() - getattr(exact, f"{name}_{moment}")) < 3.5 * error


def test_the_steadiest_spread():
    best = funding.steadiest_spread(funding.Spreading(PLAN, 0.05, 5), 0.05, 0.2)
    assert best.share == pytest.approx(1 - 1 / (1.05**2 + 0.04))
    assert (1 - 1.05**-best.years) / (0.05 / 1.05) == pytest.approx(1 / best.share)
    assert best.whole_years in (math.floor(best.years), math.ceil(best.years))
    assert funding.steadiest_spread(funding.Spreading(PLAN, 0.0, 5), 0.0, 0.1).years == pytest.approx(101)
    assert funding.steadiest_spread(funding.Spreading(PLAN, -0.02, 5), -0.02, 0.1) is None


def test_the_variance_can_diverge_while_the_mean_settles():
    moments = funding.long_run_moments(funding.Spreading(PLAN, 0.04, 40), 0.04, 0.25)
    assert moments.fund_mean == pytest.approx(PLAN.liability) and moments.fund_variance == math.inf


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: funding.stationary_plan("elt12-male", 20, 56, 0.04), "age 20 is outside"),
        (lambda: funding.stationary_plan("susm", 56, 56, 0.04), "must be above entry_age"),
        (lambda: funding.stationary_plan("susm", 25, 56, -1), "above -100%"),
        (lambda: funding.stationary_plan("constant-force:0", 25, 56, 0.04), "still alive"),
        (lambda: funding.Spreading(PLAN, 0.03, 0), "spread_years"),
        (lambda: funding.Spreading(PLAN, 0.03, 5).project([0.1, math.nan]), "actual_return"),
        (lambda: funding.Spreading(PLAN, 0.03, 5).project([0.1], 2), "lists 1 years"),
        (lambda: funding.Spreading(PLAN, 0.03, 50).project(0.9, 5000), "overflows in year"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
