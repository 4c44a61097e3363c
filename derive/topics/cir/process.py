"""The rate and its moments

The equation is linear in its drift, so an integrating factor solves it, and the moments follow.
"""

from sympy import And, Eq, Integral, Lambda, Limit, exp, oo, sqrt

from derive.derivation import Chain, Formula, cited, derivation
from derive.notation import Expectation, ItoIntegral, Variance, function, s, t, u, x
from derive.reasons import definition, expectation, hypothesis, integration, limit
from derive.topics.cir.symbols import (
    DERIVATIVES,
    MODEL,
    REVERTING,
    f,
    f_t,
    f_x,
    f_xx,
    kappa,
    mean_after,
    r,
    r0,
    shocks,
    sigma,
    theta,
    unit_variance_after,
)

INDONESIAN = """Suku bunga dan momen-momennya

Suku drift persamaan ini linear, sehingga dapat diselesaikan dengan faktor integrasi; momennya menyusul."""

weight = function("phi", continuous=True, latex=r"\varphi(#1)")


@cited(
    "cir.ito-formula",
    "Itô's formula",
    [*MODEL, *DERIVATIVES, s >= 0, t >= s],
    indonesian=r"""Rumus Itô

    Aturan rantai untuk fungsi mulus $f$ dari waktu dan suku bunga. Dibandingkan kalkulus biasa ada satu suku
    tambahan, yaitu turunan kedua dikalikan setengah variansi sesaat $\sigma^2 r$.""",
    source="Harmerita (2018), 2.3 and 4.2",
)
def ito_formula() -> Eq:
    r"""Itô's formula

    The chain rule for a smooth function $f$ of time and the rate. It has one term more than in ordinary
    calculus: the second derivative, times half the instantaneous variance $\sigma^2 r$.
    """
    here = (u, r(u))
    change = f_t(*here) + kappa * (theta - r(u)) * f_x(*here) + sigma**2 * r(u) * f_xx(*here) / 2
    noise = ItoIntegral(sigma * sqrt(r(u)) * f_x(*here), u, s, t)
    return Eq(f(t, r(t)), f(s, r(s)) + Integral(change, (u, s, t)) + noise)


@cited(
    "cir.ito-isometry",
    "Itô's isometry",
    [*MODEL, t >= 0],
    indonesian=r"""Isometri Itô

    Untuk bobot tak acak dan kontinu $\varphi$, integral Itô berikut mempunyai rata-rata nol, dan momen
    keduanya adalah integral dari ekspektasi kuadrat integrannya.""",
)
def isometry() -> And:
    r"""Itô's isometry

    For a continuous weight $\varphi$ that is not random, this Itô integral has mean zero, and its second
    moment is the integral of the integrand's expected square.
    """
    integral = ItoIntegral(weight(u) * sqrt(r(u)), u, 0, t)
    second_moment = Integral(weight(u) ** 2 * Expectation(r(u)), (u, 0, t))
    return And(Eq(Expectation(integral), 0), Eq(Expectation(integral**2), second_moment))


@derivation(
    "cir.solution",
    [*MODEL, s >= 0, t >= s],
    indonesian=r"""Penyelesaian dengan faktor integrasi

    Terapkan rumus Itô pada $f(u, x) = e^{-\kappa (t - u)} x$. Faktor integrasi ini menghapus $r$ dari suku
    drift. Suku bunga pada saat $t$ adalah rata-rata tertimbang dari nilai awalnya dan $\theta$, ditambah
    guncangan yang memudar.""",
    source="Harmerita (2018), 4.1 to 4.6",
)
def solution() -> Chain:
    r"""The solution by an integrating factor

    Apply Itô's formula to $f(u, x) = e^{-\kappa (t - u)} x$. This integrating factor removes $r$ from the
    drift. The rate at $t$ is a weighted mean of its starting value and $\theta$, plus shocks that fade.
    """
    factor = exp(-kappa * (t - u))
    chosen = {f: factor * x, f_t: kappa * factor * x, f_x: factor, f_xx: 0}
    ito = ito_formula.at({name: Lambda((u, x), body) for name, body in chosen.items()})
    noise = ItoIntegral(sigma * factor * sqrt(r(u)), u, s, t)
    return (
        Chain(r(t))
        .equals(exp(-kappa * (t - s)) * r(s) + Integral(kappa * theta * factor, (u, s, t)) + noise, by=ito)
        .equals(mean_after(t - s, r(s)) + noise, by=integration)
    )


fading = isometry.at({weight: Lambda(u, sigma * exp(-kappa * (t - u)))})


@derivation(
    "cir.mean",
    [*MODEL, t >= 0],
    indonesian=r"""Rata-rata bersyarat

    Guncangan $M(t)$ mempunyai rata-rata nol, sehingga selisih terhadap $\theta$ diharapkan menyusut dengan
    laju $\kappa$. Model ini tidak bergantung pada tanggal, jadi saat 0 dapat berarti saat mana pun ketika
    suku bunga diketahui.""",
    source="Harmerita (2018), 4.7",
    computes=[Formula("mean", {"r0": r0, "time": t, "kappa": kappa, "theta": theta})],
)
def mean() -> Chain:
    r"""The conditional mean

    The shocks $M(t)$ have mean zero, so the gap to $\theta$ is expected to shrink at the rate $\kappa$.
    The model does not depend on the date, so time 0 stands for any time at which the rate is known.
    """
    return (
        Chain(Expectation(r(t)))
        .equals(Expectation(mean_after(t) + shocks(t)), by=[solution.at(s=0), hypothesis])
        .equals(mean_after(t) + Expectation(shocks(t)), by=expectation)
        .equals(mean_after(t), by=fading)
    )


@derivation(
    "cir.variance",
    [*REVERTING, t >= 0],
    indonesian=r"""Variansi bersyarat

    Hanya guncangan yang acak. Isometri mengubah momen keduanya menjadi integral biasa dari rata-rata yang
    baru saja diperoleh. Variansi bertambah bersama suku bunga awal; inilah akibat dari akar kuadrat.""",
    source="Harmerita (2018), 4.8",
    computes=[Formula("variance", {"r0": r0, "time": t, "kappa": kappa, "theta": theta, "sigma": sigma})],
)
def variance() -> Chain:
    """The conditional variance

    Only the shocks are random. The isometry turns their second moment into an ordinary integral of the
    mean just found. The variance grows with the starting rate: that is what the square root does.
    """
    rate, squared_weight = mean_after(t) + shocks(t), sigma**2 * exp(-2 * kappa * (t - u))
    return (
        Chain(Variance(r(t)))
        .equals(Expectation(r(t) ** 2) - Expectation(r(t)) ** 2, by=definition)
        .equals(Expectation(rate**2) - Expectation(rate) ** 2, by=[solution.at(s=0), hypothesis])
        .equals(Expectation(shocks(t) ** 2) - Expectation(shocks(t)) ** 2, by=expectation)
        .equals(Integral(squared_weight * Expectation(r(u)), (u, 0, t)), by=fading)
        .equals(Integral(squared_weight * mean_after(u), (u, 0, t)), by=mean)
        .equals(sigma**2 * unit_variance_after(t), by=integration)
    )


@derivation(
    "cir.stationary-mean",
    REVERTING,
    indonesian=r"""Rata-rata stasioner

    Suku bunga awal akhirnya terlupakan, dan $\theta$ adalah rata-rata jangka panjang.""",
)
def stationary_mean() -> Chain:
    r"""The stationary mean

    The starting rate is forgotten in the end, and $\theta$ is the long-run mean.
    """
    return (
        Chain(Limit(Expectation(r(t)), t, oo))
        .equals(Limit(mean_after(t), t, oo), by=mean)
        .equals(theta, by=limit)
    )


@derivation(
    "cir.stationary-variance",
    REVERTING,
    indonesian="""Variansi stasioner

    Tarikan menuju rata-rata mengimbangi guncangan, sehingga variansi tetap terbatas.""",
    computes=[Formula("stationary_variance", {"kappa": kappa, "theta": theta, "sigma": sigma})],
)
def stationary_variance() -> Chain:
    """The stationary variance

    The pull towards the mean balances the shocks, so the variance stays bounded.
    """
    return (
        Chain(Limit(Variance(r(t)), t, oo))
        .equals(Limit(sigma**2 * unit_variance_after(t), t, oo), by=variance)
        .equals(sigma**2 * theta / (2 * kappa), by=limit)
    )
