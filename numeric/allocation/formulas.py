# mypy: ignore-errors
import numpy as np


def _dot(u, w):
    return np.sum(u * w, axis=-1)


def _solve(M, u):
    return np.linalg.solve(M, u[..., None])[..., 0]


def exit_probability(alive_before, alive_after):
    return alive_before - alive_after


def market_terms(e, ee, q, qq, qe, m, b, r, Omega):
    im, ib, ir = _solve(Omega, m), _solve(Omega, b), _solve(Omega, r)
    return ee - _dot(b, ib), qq - _dot(r, ir), qe - _dot(b, ir), _dot(m, im), e - _dot(b, im), q - _dot(r, im)


def last_coefficients(p, c):
    return p, p, 0.0, -c * p, c * c * p, -c * p


def earlier_coefficients(w, h, alpha, lam, gamma, g, p, c, c_next, q, qq, A, B, C, D, J, M):
    return (
        p + w * A,
        p + h * J,
        alpha - h * h / w * D,
        lam * C - p * c + w * c_next * C,
        gamma * qq + p * c * c + (w * c_next + 2 * lam) * c_next * B - lam**2 / w * (qq - B),
        g * q - p * c + h * (c_next * M - lam / w * (q - M)),
    )


def earlier_remainders(rho, sigma, tau, w, h, lam, p, c, c_next, q, qq, A, C, J, risk_1, risk_1q, risk_q):
    l, eta = c_next + lam / w, h / w
    mix, a, b = p * w * A / (p + w * A), c + C * l / A, J * eta / A - 1
    return (
        rho + w * eta**2 * risk_1 + mix * b * b,
        sigma * q + w * l * eta * risk_1q + mix * a * b,
        tau * qq + w * l * l * risk_q + mix * a * a,
    )


def unhedged_risks(A, B, C, D, J, M):
    return 1 - D - J * J / A, M - C * J / A, B - C * C / A


def best_holdings(z, y, mu, w, h, lam, c_next, m, b, r, Omega):
    z, s, t = (np.asarray(a)[..., None] for a in (z, y * (c_next + lam / w), mu * h / w))
    return -_solve(Omega, z * b + s * r + t * m)


def multiplier(target, z, y, h, g, alpha):
    return -(h * z + g * y - target) / alpha


def frontier_shape(z, y, w, h, alpha, lam, rho, sigma, tau):
    Z, K = z + lam * y / w, rho + h * h / w
    return (
        (h * Z + sigma * y) / K,
        tau * y * y + (w * rho * Z * Z - 2 * h * Z * sigma * y - (sigma * y) ** 2) / K,
        -K / alpha,
    )


def frontier_variance(target, mean, variance, curvature):
    return variance + curvature * (target - mean) ** 2
