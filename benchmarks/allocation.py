"""The efficient strategy for 480 monthly periods and 50 assets, with a market that changes every period."""

from functools import partial

import numpy as np
from harness import Row, best_time, report

from numeric import allocation
from numeric.direct.allocation import optimal_rules

ASSETS, PERIODS, TARGET = 50, 480, 900.0


def changing_market(periods: int) -> allocation.Market:
    history = 1.006 + 0.04 * np.random.default_rng(1).standard_normal((periods + 2000, ASSETS + 1))
    windows = [vars(allocation.Market.from_returns(history[k : k + 2000])) for k in range(periods)]
    return allocation.Market(**{key: np.array([window[key] for window in windows]) for key in windows[0]})


def plan_for(market: allocation.Market, periods: int) -> allocation.Plan:
    return allocation.Plan(periods, 10, market, 1, 0.003, 0.1, np.exp(-0.0004 * np.arange(periods)))


def strategy(market: allocation.Market, periods: int) -> np.ndarray:
    """Everything that a user pays for: input checks, the frontier, and the rule of every period."""
    return allocation.solve(plan_for(market, periods)).rules(TARGET)


def main() -> None:
    market = changing_market(PERIODS)
    plan = plan_for(market, PERIODS)
    solution = allocation.solve(plan)
    expected = (TARGET, solution.variance(TARGET))
    np.testing.assert_allclose(allocation.propagate(solution, TARGET), expected, rtol=1e-9)
    riccati = partial(optimal_rules, plan.contributions, plan.alive, plan.moments_by_period)
    by_hand = riccati()[1] * [1, 1, solution.multiplier(TARGET)]
    np.testing.assert_allclose(solution.rules(TARGET), by_hand, rtol=1e-7, atol=1e-9)

    ours = best_time(partial(strategy, market, PERIODS), 3)
    bare, peer = best_time(lambda: allocation.solve(plan).rules(TARGET), 3), best_time(riccati, 3)
    longer = best_time(partial(strategy, changing_market(4 * PERIODS), 4 * PERIODS), 3)
    work = f"efficient strategy, {PERIODS} periods, {ASSETS} assets, new moments each period"
    unchecked = "the same, once the moments are checked"
    report(
        [
            Row(work, f"{1e3 * ours:.0f} ms", target="under 1 s", met=ours < 1),
            Row(
                unchecked,
                f"{1e3 * bare:.0f} ms",
                f"NumPy Riccati loop {1e3 * peer:.0f} ms",
                f"{peer / bare:.1f}×",
            ),
            Row(
                "four times the horizon, checks included",
                f"{1e3 * longer:.0f} ms",
                ratio=f"{longer / ours:.1f}× the time",
                target="linear: under 6×",
                met=longer < 6 * ours,
            ),
        ]
    )


if __name__ == "__main__":
    main()
