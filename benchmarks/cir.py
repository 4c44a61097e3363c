"""CIR bond prices against QuantLib, and the extended Kalman filter against filterpy."""

from pathlib import Path

import numpy as np
import QuantLib
from filterpy.kalman import ExtendedKalmanFilter
from harness import Row, best_time, report

from actuproof.files.rates import read_rates
from numeric import cir, kalman
from numeric.direct import kalman as direct

BONDS = 1_000_000
AGREEMENT = 1e-10
TARGET = 40
KAPPA, THETA, SIGMA = 0.3, 0.06, 0.1


def require_agreement(what: str, ours: np.ndarray, theirs: np.ndarray) -> float:
    difference = float(np.max(np.abs(ours - theirs)))
    if not difference <= AGREEMENT:
        raise SystemExit(f"{what} differ by {difference:.3g}")
    return difference


def bond_rows() -> list[Row]:
    random = np.random.default_rng(0)
    rates, maturities = random.uniform(0.005, 0.15, BONDS), random.uniform(0.1, 40, BONDS)
    pairs = list(zip(rates.tolist(), maturities.tolist(), strict=True))
    discount = QuantLib.CoxIngersollRoss(0.05, THETA, KAPPA, SIGMA).discountBond

    def ours() -> np.ndarray:
        return cir.bond_price(rates, maturities, KAPPA, THETA, SIGMA)

    def theirs() -> list[float]:
        return [discount(0.0, maturity, rate) for rate, maturity in pairs]

    require_agreement("bond prices", ours(), np.array(theirs()))
    # QuantLib refuses parameters that break Feller's condition.
    kappas, thetas = random.uniform(0.05, 2, 2000), random.uniform(0.01, 0.1, 2000)
    sigmas = random.uniform(0.2, 0.99, 2000) * np.sqrt(2 * kappas * thetas)
    models = zip(pairs, kappas, thetas, sigmas, strict=False)
    peer = [
        QuantLib.CoxIngersollRoss(r, th, k, s).discountBond(0.0, years, r) for (r, years), k, th, s in models
    ]
    mine = cir.bond_price(rates[:2000], maturities[:2000], kappas, thetas, sigmas)
    require_agreement("bond prices under random models", mine, np.array(peer))

    our_time, their_time = best_time(ours) / BONDS, best_time(theirs, 1) / BONDS
    ratio = their_time / our_time
    times = f"{our_time * 1e9:.1f} ns", f"QuantLib {their_time * 1e9:.0f} ns"
    return [Row("CIR bond price", *times, f"{ratio:.0f}×", f"{TARGET}×", ratio >= TARGET)]


class PeerFilter(ExtendedKalmanFilter):
    dt = 1.0

    def predict_x(self, u: object = 0) -> None:
        self.F = direct.jacobian(self.x, self.dt)
        self.x = direct.step(self.x, self.dt)


def peer_states(rates: np.ndarray, dt: float, measurement: str) -> np.ndarray:
    start = cir.clse(rates, dt)
    peer = PeerFilter(dim_x=4, dim_z=1)
    peer.dt, peer.x = dt, np.array([start.kappa, start.theta, start.sigma, rates[0]])
    peer.P, peer.Q = np.diag(kalman.INITIAL_VARIANCES), np.diag(kalman.PROCESS_NOISE)
    peer.R = np.array([[kalman.MEASUREMENT_NOISE]])
    slope, value = {
        "rate": (lambda x: np.eye(4)[3:], lambda x: x[3:]),
        "mean": (lambda x: direct.jacobian(x, dt)[3:], lambda x: direct.step(x, dt)[3:]),
    }[measurement]
    states = [peer.x.copy()]
    for observed in rates[1:]:
        peer.predict()
        peer.update(np.array([observed]), slope, value)
        states.append(peer.x.copy())
    return np.array(states)


def filter_rows() -> list[Row]:
    series = read_rates(Path(__file__).parents[1] / "examples" / "bi_rate.csv")
    rates, dt = series.rates, series.dt
    for measurement in ("rate", "mean"):
        ours = kalman.ekf(rates, dt, measurement=measurement).states
        require_agreement("filtered states", ours, peer_states(rates, dt, measurement))
    our_time = best_time(lambda: kalman.ekf(rates, dt)) / rates.size
    their_time = best_time(lambda: peer_states(rates, dt, "rate")) / rates.size
    times = f"{our_time * 1e6:.0f} µs", f"filterpy {their_time * 1e6:.0f} µs"
    return [Row("extended Kalman filter, a step", *times, f"{their_time / our_time:.1f}×")]


if __name__ == "__main__":
    report(bond_rows() + filter_rows())
