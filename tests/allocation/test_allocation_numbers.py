import doctest
import itertools
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numeric import allocation
from numeric.allocation import Market, Plan, SalaryMoments, SalaryRisk, propagate, simulate, solve
from numeric.direct import allocation as direct
from numeric.errors import InputError

MARKET = Market(
    1.043,
    1.2468,
    [-0.0255, 0.0015, 0.0004],
    [-0.0827, -0.0924, -0.0446],
    [[0.2365, 0.0719, 0.1184], [0.0719, 0.3449, 0.1378], [0.1184, 0.1378, 0.3262]],
)
THESIS = Plan(20, 12, MARKET, 4, 0.0284, 0.4, np.exp(-0.1 * np.arange(20)))


def plan_of_outcomes(returns, growth, **rest):
    """A plan whose periods each have equally likely outcomes: returns[k, outcome, asset]."""
    markets = [vars(Market.from_returns(period)) for period in returns]
    risks = [vars(SalaryMoments.from_history(q, period)) for q, period in zip(growth, returns, strict=True)]
    market = Market(**{key: [entry[key] for entry in markets] for key in markets[0]})
    risk = SalaryMoments(**{key: [entry[key] for entry in risks] for key in risks[0]})
    return Plan(len(returns), market=market, salary_growth=growth.mean(axis=1) - 1, salary_risk=risk, **rest)


def random_plan(seed, periods, assets):
    random = np.random.default_rng(seed)
    returns = 1.05 + 0.15 * random.standard_normal((periods, 4 * assets + 8, assets + 1))
    growth = 1.02 + 0.2 * (returns[..., -1] - 1.05) + 0.02 * random.standard_normal(returns.shape[:2])
    return plan_of_outcomes(
        returns,
        growth,
        wealth=random.uniform(0, 50),
        salary=random.uniform(1, 10),
        contribution_rate=random.uniform(-0.1, 0.5, periods + 1),
        survival=np.cumprod([1, *random.uniform(0.85, 1, periods - 1)]) if seed % 3 else None,
    )


def riskless_market(rate, excess, variance):
    return Market(rate, rate**2, [excess], [rate * excess], [[variance + excess**2]])


def test_the_example_in_the_docstring():
    assert doctest.testmod(allocation) == (0, 3)


def test_known_values():
    solution = solve(THESIS)
    first = [values[0] for values in solution.coefficients]
    expected = [11.13766072, 1.40602118, -0.01164778, 27.67669011, 117.89661307, 5.03814508]
    assert first == pytest.approx(expected, abs=5e-9)
    assert solution.minimum == pytest.approx((39.73732, 5396.9293), rel=2e-7)
    assert solution.variance([40, 60, 1]) == pytest.approx([5402.78424, 40235.6574, 132726.027], rel=5e-9)
    assert solution.is_efficient([40, 60, 1]).tolist() == [True, True, False]
    assert solution.holdings(40) == pytest.approx([4.640486, 3.124117, -1.147583], abs=5e-7)
    assert solution.exit_probabilities.sum() == pytest.approx(1, abs=1e-15)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 30), st.integers(1, 6), st.floats(-1, 3))
def test_forward_propagation_agrees_on_random_markets(seed, periods, assets, scale):
    solution = solve(random_plan(seed, periods, assets))
    target = scale * 60
    mean, variance = propagate(solution, target)
    assert mean == pytest.approx(target, rel=1e-9, abs=1e-9)
    assert variance == pytest.approx(solution.variance(target), rel=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_a_riccati_recursion_finds_the_same_strategy(seed):
    plan = random_plan(seed, 9, 3)
    solution = solve(plan)
    _, rules = direct.optimal_rules(plan.contributions, plan.alive, plan.moments_by_period)
    assert rules * [1, 1, solution.multiplier(70)] == pytest.approx(solution.rules(70), rel=1e-9)


def test_no_strategy_on_a_whole_tree_does_better():
    """Every node chooses its own holdings, so this assumes neither Bellman's principle nor a linear rule."""
    random = np.random.default_rng(5)
    periods, outcomes, target = 3, 5, 30.0
    returns = 1.05 + 0.2 * random.standard_normal((periods, outcomes, 3))
    growth = 1.03 + 0.05 * random.standard_normal((periods, outcomes))
    rates, alive, exits = [0.3, 0.1, 0.5, 0.2], [1, 0.9, 0.6], [0.1, 0.3, 0.6]
    nodes = [node for depth in range(periods) for node in itertools.product(range(outcomes), repeat=depth)]
    rows, weights = [], []
    for path in itertools.product(range(outcomes), repeat=periods):
        wealth, salary = np.append(np.zeros(2 * len(nodes)), 10.0), 4.0  # affine in all the holdings
        for k, outcome in enumerate(path):
            wealth[-1] += rates[k] * salary
            wealth = wealth * returns[k, outcome, 0]
            at = 2 * nodes.index(path[:k])
            wealth[at : at + 2] += returns[k, outcome, 1:] - returns[k, outcome, 0]
            salary *= growth[k, outcome]
            rows.append(wealth.copy())
            weights.append(exits[k] / outcomes**periods)
    rows, weights = np.array(rows), np.array(weights)
    second, mean = rows.T @ (weights[:, None] * rows), weights @ rows
    system = np.block([[second[:-1, :-1], mean[:-1, None]], [mean[None, :-1], np.zeros((1, 1))]])
    best = np.append(np.linalg.solve(system, np.append(-second[:-1, -1], target - mean[-1]))[:-1], 1)

    plan = plan_of_outcomes(returns, growth, wealth=10, salary=4, contribution_rate=rates, survival=alive)
    assert solve(plan).variance(target) == pytest.approx(best @ second @ best - target**2, rel=1e-9)
    assert solve(plan).holdings(target) == pytest.approx(best[:2], rel=1e-8)


@pytest.mark.parametrize("periods", [1, 10, 480])
def test_a_riskless_asset_gives_the_frontier_of_li_and_ng(periods):
    """At 480 periods 1 + alpha is 1e-18, which the textbook form of the frontier rounds to zero."""
    solution = solve(Plan(periods, 100, riskless_market(1.004, 0.015, 0.0025)))
    sure, kept = 100 * 1.004**periods, (0.0025 / (0.0025 + 0.015**2)) ** periods
    assert solution.minimum == pytest.approx((sure, 0), rel=1e-11, abs=1e-12)
    assert solution.variance(sure + 50) == pytest.approx(kept / (1 - kept) * 50**2, rel=1e-9, abs=0)


def test_sure_contributions_accumulate_as_an_annuity():
    solution = solve(Plan(480, 0, riskless_market(1.004, 0.015, 0.0025), 1e7, 0, 0.1))
    assert solution.minimum.mean == pytest.approx(1e6 * 1.004 * (1.004**480 - 1) / 0.004, rel=1e-11)
    assert solution.minimum.variance < 1e-3


def test_a_long_horizon_with_many_assets():
    history = 1.006 + 0.04 * np.random.default_rng(1).standard_normal((2000, 50))
    plan = Plan(480, 10, Market.from_returns(history), 1, 0.003, 0.1, np.exp(-0.0004 * np.arange(480)))
    solution = solve(plan)
    assert propagate(solution, 900) == pytest.approx((900, solution.variance(900)), rel=1e-9)


def test_correlations_and_moments_state_the_same_salary():
    random = np.random.default_rng(2)
    returns = 1.05 + 0.1 * random.standard_normal((30, 3))
    growth = 1.02 + 0.3 * (returns[:, 1] - 1) + 0.01 * random.standard_normal(30)
    base = Plan(8, 10, Market.from_returns(returns), 5, growth.mean() - 1, 0.2)
    by_moments = replace(base, salary_risk=SalaryMoments.from_history(growth, returns))
    by_correlation = replace(
        base, salary_risk=SalaryRisk(growth.std(), np.corrcoef(growth, returns.T)[0, 1:])
    )
    assert solve(by_moments).minimum == pytest.approx(solve(by_correlation).minimum, rel=1e-10)
    assert solve(by_moments).holdings(30)[0] < solve(base).holdings(30)[0]  # the salary is already that asset


def test_the_plan_ends_when_nobody_is_left():
    alive = [1, 0.7, 0.2]
    long, short = (
        solve(replace(THESIS, survival=alive + [0] * 17)),
        solve(replace(THESIS, periods=3, survival=alive)),
    )
    assert (long.horizon, long.minimum) == (3, short.minimum)
    with pytest.raises(InputError, match="nobody lives longer"):
        long.holdings(20, 5)


def test_holdings_broadcast_and_follow_the_rules():
    solution = pickle.loads(pickle.dumps(solve(THESIS)))
    many = solution.holdings([[40], [60]], 7, [10, 20, 30], 5)
    assert many.shape == (2, 3, 3)
    assert many[1, 2] == pytest.approx(solution.rules(60)[7] @ [30, 5, 1])
    assert solution.exit_probabilities @ solution.expected_states(60)[:, 0] == pytest.approx(60)


def test_an_excess_mean_may_vanish_in_some_periods():
    market = Market(1.03, 1.1, [[0.04], [0.0]], [0.04], [[0.05]])
    solution = solve(Plan(2, 10, market))
    assert propagate(solution, 12) == pytest.approx((12, solution.variance(12)), rel=1e-10)


@pytest.mark.parametrize(
    "plan", [replace(THESIS, periods=5, survival=[1, 0.9, 0.7, 0.6, 0.3]), random_plan(1, 4, 1)]
)
def test_simulation_is_within_its_standard_error(plan):
    solution = solve(plan)
    target = 1.2 * solution.minimum.mean
    result = simulate(solution, target, 120_000, seed=3)
    assert abs(result.mean - target) < 4 * result.mean_error < 0.05 * target
    assert (
        abs(result.variance - solution.variance(target)) < 4 * result.variance_error < 0.1 * result.variance
    )
    assert list(result.percentiles.values()) == sorted(result.percentiles.values())
    assert (
        simulate(solution, target, 50, 3)
        == simulate(solution, target, 50, 3)
        != simulate(solution, target, 50, 4)
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"reference_second_moment": 1.0}, "reference_second_moment: no distribution"),
        ({"excess_mean": [0.6, 0, 0]}, "excess_second_moment: no distribution"),
        ({"cross_moment": [0.4, 0, 0]}, "market: no distribution"),
        ({"excess_second_moment": [[1, 2, 0], [2, 1, 0], [0, 0, 1]]}, "not positive semidefinite"),
        ({"excess_second_moment": [[1, 0.1, 0], [0, 1, 0], [0, 0, 1]]}, "not symmetric"),
        ({"excess_second_moment": [[1, 1, 0], [1, 1, 0], [0, 0, 1]]}, "singular: an asset is redundant"),
        ({"excess_second_moment": [[1, 0], [0, 1]]}, "mismatched lengths: its size is 2 x 2"),
        ({"excess_second_moment": [[1, 0, 0], [0, 1], [0, 0, 1]]}, "rows of equal length"),
        ({"cross_moment": [0, 0]}, "cross_moment: mismatched lengths"),
        ({"reference_mean": [1.0] * 19}, "it lists 19 periods, and needs 20"),
        ({"reference_mean": [1.0] * 19 + [1.2]}, "period 19: no distribution"),
        ({"excess_mean": [0, 0, 0]}, "excess_mean: it is zero"),
        ({"excess_mean": [0, np.nan, 0]}, "finite"),
    ],
)
def test_an_impossible_market_is_refused_by_cause(changes, message):
    with pytest.raises(InputError, match=message):
        replace(THESIS, market=replace(MARKET, **changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"market": riskless_market(1.03, 0.02, 0)}, "arbitrage"),
        ({"periods": 0}, "periods"),
        ({"contribution_rate": [0.1] * 5}, "contribution_rate: mismatched lengths"),
        ({"survival": np.linspace(1, 2, 20)}, "never rise"),
        ({"salary_growth": -1}, "salary_growth"),
        ({"salary_risk": SalaryRisk(0.1, [1, -1, 1, -1])}, "contradict"),
        ({"periods": 20_000, "survival": None}, "beyond the range"),
    ],
)
def test_an_impossible_plan_is_refused_by_cause(changes, message):
    with pytest.raises(InputError, match=message):
        solve(replace(THESIS, **changes))
