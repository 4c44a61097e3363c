"""Written by `python -m proofs.generate allocation` from proved results. Do not edit."""

from numeric import primitives
from numeric.primitives import Matrices, Result, Scalars, Vectors

__all__ = [
    "best_holdings",
    "earlier_coefficients",
    "earlier_remainders",
    "exit_probability",
    "frontier_shape",
    "frontier_variance",
    "last_coefficients",
    "market_terms",
    "multiplier",
    "unhedged_risks",
]


def exit_probability(alive_before: Scalars, alive_after: Scalars) -> Result:
    """The probabilities of exit

    Compiled from the derivation `allocation.exit-probabilities`, and valid under its hypotheses.

    alive_before: S(k - 1); alive_after: S(k)
    """
    return -alive_after + alive_before


def market_terms(
    e: Scalars,
    ee: Scalars,
    q: Scalars,
    qq: Scalars,
    qe: Scalars,
    m: Vectors,
    b: Vectors,
    r: Vectors,
    Omega: Matrices,
) -> tuple[Result, Result, Result, Result, Result, Result]:
    """Six numbers that sum up the market

    Compiled from the derivation `allocation.market-terms`, and valid under its hypotheses.

    e: Expectation(e(k)); ee: Expectation(e(k)**2); q: Expectation(q(k)); qq: Expectation(q(k)**2);
    qe: Expectation(e(k)*q(k)); m: m(k); b: b(k); r: r(k); Omega: Omega(k)
    """
    c0 = primitives.solve(Omega, r)
    c1 = primitives.solve(Omega, m)
    return (
        ee - primitives.dot(b, primitives.solve(Omega, b)),
        qq - primitives.dot(r, c0),
        qe - primitives.dot(b, c0),
        primitives.dot(m, c1),
        e - primitives.dot(b, c1),
        q - primitives.dot(r, c1),
    )


def best_holdings(
    z: Scalars,
    y: Scalars,
    mu: Scalars,
    w: Scalars,
    h: Scalars,
    lam: Scalars,
    c_next: Scalars,
    m: Vectors,
    b: Vectors,
    r: Vectors,
    Omega: Matrices,
) -> Result:
    """The best holdings

    Compiled from the derivation `allocation.best-holdings`, and valid under its hypotheses.

    z: Z; y: Y; w: w(k + 1); h: h(k + 1); lam: lam(k + 1); c_next: c(k + 1); m: m(k); b: b(k); r:
    r(k); Omega: Omega(k)
    """
    c0 = 1 / w
    return -primitives.solve(
        Omega,
        b * primitives.spread(z, 1)
        + m * primitives.spread(c0 * h * mu, 1)
        + r * primitives.spread(y * (c0 * lam + c_next), 1),
    )


def earlier_coefficients(
    w: Scalars,
    h: Scalars,
    alpha: Scalars,
    lam: Scalars,
    gamma: Scalars,
    g: Scalars,
    p: Scalars,
    c: Scalars,
    c_next: Scalars,
    q: Scalars,
    qq: Scalars,
    A: Scalars,
    B: Scalars,
    C: Scalars,
    D: Scalars,
    J: Scalars,
    M: Scalars,
) -> tuple[Result, Result, Result, Result, Result, Result]:
    """The six recursions, by matching coefficients

    Compiled from the derivation `allocation.recursions`, and valid under its hypotheses.

    w: w(k + 1); h: h(k + 1); alpha: alpha(k + 1); lam: lam(k + 1); gamma: gamma(k + 1); g: g(k +
    1); p: p(k); c: c(k); c_next: c(k + 1); q: Expectation(q(k)); qq: Expectation(q(k)**2); A: A(k);
    B: B(k); C: C(k); D: D(k); J: J(k); M: M(k)
    """
    c0 = 1 / w
    c1 = -c * p
    c2 = c_next * w
    return (
        A * w + p,
        J * h + p,
        -D * c0 * h**2 + alpha,
        C * (c2 + lam) + c1,
        B * c_next * (c2 + 2 * lam) + c**2 * p - c0 * lam**2 * (-B + qq) + gamma * qq,
        c1 + g * q + h * (M * c_next - c0 * lam * (-M + q)),
    )


def last_coefficients(p: Scalars, c: Scalars) -> tuple[Result, Result, Result, Result, Result, Result]:
    """Where the recursions start

    Compiled from the derivation `allocation.last-coefficients`, and valid under its hypotheses.

    p: p(T); c: c(T)
    """
    c0 = -c * p
    return p, p, 0, c0, c**2 * p, c0


def unhedged_risks(
    A: Scalars, B: Scalars, C: Scalars, D: Scalars, J: Scalars, M: Scalars
) -> tuple[Result, Result, Result]:
    """The risks that cannot be hedged

    Compiled from the derivation `allocation.unhedged-risks`, and valid under its hypotheses.

    A: A(k); B: B(k); C: C(k); D: D(k); J: J(k); M: M(k)
    """
    c0 = 1 / A
    return -D - J**2 * c0 + 1, -C * J * c0 + M, B - C**2 * c0


def earlier_remainders(
    rho: Scalars,
    sigma: Scalars,
    tau: Scalars,
    w: Scalars,
    h: Scalars,
    lam: Scalars,
    p: Scalars,
    c: Scalars,
    c_next: Scalars,
    q: Scalars,
    qq: Scalars,
    A: Scalars,
    C: Scalars,
    J: Scalars,
    kappa: Scalars,
    nu: Scalars,
    zeta: Scalars,
) -> tuple[Result, Result, Result]:
    """Recursions that do not cancel

    Compiled from the derivation `allocation.remainders`, and valid under its hypotheses.

    rho: rho(k + 1); sigma: sigma(k + 1); tau: tau(k + 1); w: w(k + 1); h: h(k + 1); lam: lam(k +
    1); p: p(k); c: c(k); c_next: c(k + 1); q: Expectation(q(k)); qq: Expectation(q(k)**2); A: A(k);
    C: C(k); J: J(k); kappa: kappa(k); nu: nu(k); zeta: zeta(k)
    """
    c0 = 1 / w
    c1 = 1 / A
    c2 = J * c0 * c1 * h - 1
    c3 = A * w
    c4 = c3 * p / (c3 + p)
    c5 = c0 * lam + c_next
    c6 = C * c1 * c5 + c
    return (
        c0 * h**2 * kappa + c2**2 * c4 + rho,
        c2 * c4 * c6 + c5 * h * nu + q * sigma,
        c4 * c6**2 + c5**2 * w * zeta + qq * tau,
    )


def multiplier(target: Scalars, z: Scalars, y: Scalars, h: Scalars, g: Scalars, alpha: Scalars) -> Result:
    """The best multiplier

    Compiled from the derivation `allocation.multiplier`, and valid under its hypotheses.

    target: d; z: z_hat; y: y_hat; h: h(0); g: g(0); alpha: alpha(0)
    """
    return (-g * y - h * z + target) / alpha


def frontier_variance(target: Scalars, mean: Scalars, variance: Scalars, curvature: Scalars) -> Result:
    """The frontier and its lowest point

    Compiled from the derivation `allocation.frontier`, and valid under its hypotheses.

    target: d; mean: d_min(); variance: V_min(); curvature: Gamma()
    """
    return curvature * (-mean + target) ** 2 + variance


def frontier_shape(
    z: Scalars,
    y: Scalars,
    w: Scalars,
    h: Scalars,
    alpha: Scalars,
    lam: Scalars,
    rho: Scalars,
    sigma: Scalars,
    tau: Scalars,
) -> tuple[Result, Result, Result]:
    """The frontier as it is computed

    Compiled from the derivation `allocation.frontier-by-remainders`, and valid under its
    hypotheses.

    z: z_hat; y: y_hat; w: w(0); h: h(0); alpha: alpha(0); lam: lam(0); rho: rho(0); sigma:
    sigma(0); tau: tau(0)
    """
    c0 = 1 / w
    c1 = c0 * h**2 + rho
    c2 = 1 / c1
    c3 = sigma * y
    c4 = c0 * lam * y + z
    c5 = c4 * h
    c6 = y**2
    return c2 * (c3 + c5), c2 * (-2 * c3 * c5 + c4**2 * rho * w - c6 * sigma**2) + c6 * tau, -c1 / alpha
