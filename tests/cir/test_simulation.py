import tracemalloc

import numpy as np
import pytest
from scipy import stats

from numeric import cir
from numeric.cir import discounting
from numeric.errors import InputError

CALM, WILD = cir.Model(0.3, 0.06, 0.1), cir.Model(0.1, 0.06, 0.3)


@pytest.mark.parametrize("model", [CALM, WILD, cir.Model(0, 0, 0.1)])
@pytest.mark.parametrize(("scheme", "dt"), [("exact", 1 / 12), ("euler", 1 / 50)])
def test_moments_and_bond_price_are_inside_their_standard_errors(model, scheme, dt):
    blocks = list(cir.Simulation(model, 0.05, 3, dt, 12_000, scheme).blocks())
    assert all((rates >= 0).all() for rates, _ in blocks)
    final, integral = (np.concatenate([block[part][:, -1] for block in blocks]) for part in (0, 1))
    for sample, expected in [
        (final, model.mean(0.05, 3)),
        ((final - model.mean(0.05, 3)) ** 2, model.variance(0.05, 3)),
        (np.exp(-integral), model.bond_price(0.05, 3)),
    ]:
        assert abs(sample.mean() - expected) < 3.5 * stats.sem(sample)


def test_summary_over_several_blocks_matches_the_exact_law():
    summary = cir.Simulation(CALM, 0.05, 2, dt=2, paths=200_001).summary()
    scale = 0.1**2 * (1 - np.exp(-0.6)) / 1.2
    law = stats.ncx2(4 * 0.3 * 0.06 / 0.1**2, 0.05 * np.exp(-0.6) / scale, scale=scale)
    assert summary.percentiles[:, -1] == pytest.approx(law.ppf(np.array(cir.PERCENTILES) / 100), rel=0.01)
    assert (summary.mean[-1], summary.deviation[-1]) == pytest.approx((law.mean(), law.std()), rel=0.01)


def test_a_seed_repeats_the_paths():
    first, again, other = (cir.Simulation(CALM, 0.05, 1, paths=5, seed=seed).rates() for seed in (1, 1, 2))
    assert first.shape == (5, 13)
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_memory_does_not_grow_with_the_paths():
    def peak(paths):
        tracemalloc.start()
        cir.Simulation(CALM, 0.05, 1, dt=0.5, paths=paths).summary()
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1_300_000) < 1.3 * peak(130_000)


@pytest.mark.parametrize(
    "model", [cir.Model(0.3, 0.06, 0), cir.Model(0.3, 0.06, 1e-12), cir.Model(0, 0, 1e-12)]
)
def test_without_noise_every_path_is_the_mean(model):
    simulation = cir.Simulation(model, 0.05, 2.3, dt=0.5, paths=2)
    assert simulation.rates()[1] == pytest.approx(model.mean(0.05, simulation.times))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"years": 0}, "years is 0"),
        ({"paths": 0}, "paths is 0"),
        ({"dt": 1e-9}, "steps"),
        ({"scheme": "milstein"}, "choose exact or euler"),
        ({"scheme": "euler", "dt": 10}, "unstable"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        cir.Simulation(**{"model": CALM, "r0": 0.05, "years": 10} | changes)


def test_curves_and_their_effective_rates():
    bonds = discounting.bond_curve(CALM, 0.05)
    assert np.cumprod(1 / (1 + bonds.effective_rates(30))) == pytest.approx(
        CALM.bond_price(0.05, range(1, 31))
    )
    path = discounting.path_curve([0.1, 0.2])
    assert path([0, 0.5, 2, 4]) == pytest.approx([1, 1.1**-0.5, 1 / 1.1 / 1.2, 1 / 1.1 / 1.2**3])
    steady = cir.Simulation(cir.Model(1, 0.05, 0), 0.05, 3, paths=2)
    assert next(discounting.simulated_returns(steady)) == pytest.approx(np.full((2, 3), np.expm1(0.05)))
    assert discounting.mean_simulated_rate(steady) == pytest.approx(0.05)
