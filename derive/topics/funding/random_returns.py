"""Random returns

The mean and variance of fund and contribution, and the spread period that makes contributions steadiest.
"""

from typing import Any

from sympy import And, Eq, Lambda, Limit, Ne, log, oo

from derive.derivation import Argument, Cases, Chain, Claim, Every, Formula, Induction, Instance, derivation
from derive.notation import Expectation, ForAll, Variance, d, define, delta, function, i, real, v
from derive.reasons import (
    completing_the_square,
    definition,
    expectation,
    induction_hypothesis,
    limit,
    order,
)
from derive.topics.funding.spreading import terms
from derive.topics.funding.symbols import AL, NC, B, K, equilibrium, i_A, i_L, sigma, stationary, t, v_A, v_L

INDONESIAN = """Hasil investasi acak

Rataan dan ragam dana serta iuran, dan periode penyebaran yang membuat iuran paling stabil.
"""

E = Expectation
F = function("F_random", random=True, latex="F_{#1}")
R = function("R", random=True)
C = define("C_random", [t], NC + (1 - K) * (AL - F(t)) + (v_A - v_L) * AL, "C_{#1}")
y = define("y_moment", [], (1 + i) ** 2 + sigma**2, "y")()
inflow = define("G", [], (v_A - K) * AL, "G")()
mean = define("F_limit", [], (1 + i) * inflow / (1 - (1 + i) * K), r"\bar{F}")()

fund = ForAll(t, t >= 0, Eq(F(t + 1), (1 + R(t + 1)) * (F(t) + C(t) - B)))
returns = ForAll(t, t >= 0, And(Eq(E(R(t + 1)), i), Eq(E(R(t + 1) ** 2), i**2 + sigma**2)))
# All that the proofs use of a return's independence from the fund at the start of its year.
independence = ForAll(
    t,
    t >= 0,
    And(*(Eq(E(R(t + 1) ** a * F(t) ** b), E(R(t + 1) ** a) * E(F(t) ** b)) for a in (1, 2) for b in (1, 2))),
)
model = [*stationary, i > -1, fund, returns, independence]
convergent = [*model, K >= 0, y * K**2 < 1]


def long_run(sequence: Any) -> Any:
    return Limit(sequence, t, oo)


@derivation(
    "funding.random-moments",
    given=[*model, t >= 0],
    source="Dufresne (1988)",
    indonesian=r"""Dua momen dana, setahun kemudian

    Sekarang hasil investasi $R_t$ acak, dengan rataan $i$ dan ragam $\sigma^2$, dan bebas dari dana pada
    awal tahunnya. Bentuk distribusinya tidak berpengaruh: yang dipakai hanya bahwa momennya dapat
    difaktorkan.""",
)
def random_moments() -> Argument:
    r"""The fund's two moments, a year later

    Now the return $R_t$ is random, with mean $i$ and variance $\sigma^2$, and is independent of the fund at
    the start of its year. Its distribution does not matter: all that is used is that the moments factorise.
    """
    grown = (1 + R(t + 1)) * (K * F(t) + inflow)
    step = Chain(F(t + 1)).equals((1 + R(t + 1)) * (F(t) + C(t) - B), by=fund).equals(grown, by=equilibrium)
    return Argument(
        step,
        Chain(E(F(t + 1)))
        .equals(E(grown), by=step)
        .equals((1 + i) * (K * E(F(t)) + inflow), by=[expectation, independence, returns]),
        Chain(E(F(t + 1) ** 2))
        .equals(E(grown**2), by=step)
        .equals(
            y * (K**2 * E(F(t) ** 2) + 2 * K * inflow * E(F(t)) + inflow**2),
            by=[expectation, independence, returns],
        ),
        conclusions=2,
    )


@derivation(
    "funding.variance-recursion",
    given=[*model, t >= 0],
    computes=[
        Formula(
            "next_variance",
            {"variance": Variance(F(t)), "next_mean": E(F(t + 1)), "i": i, "sigma": sigma, "K": K},
        )
    ],
    indonesian=r"""Ragam dana, setahun kemudian

    Ragam lama dikalikan $y K^2$, dan hasil investasi tahun itu menambahkan ragam baru.""",
)
def variance_recursion() -> Chain:
    r"""The fund's variance, a year later

    The old variance is multiplied by $y K^2$, and the year's return adds more.
    """
    return Chain(Variance(F(t + 1))).equals(
        y * K**2 * Variance(F(t)) + sigma**2 * v**2 * E(F(t + 1)) ** 2, by=[definition, random_moments]
    )


def expected(time: Any) -> Any:
    return mean + ((1 + i) * K) ** time * (E(F(0)) - mean)


@derivation(
    "funding.expected-fund",
    given=[*model, (1 + i) * K < 1],
    indonesian="""Rataan dana

    Rataan dana bergerak seperti dana yang selalu memperoleh rataan hasil investasi.""",
)
def expected_fund() -> Induction:
    """The fund's mean

    The mean moves as a fund would that earned the mean return every year.
    """
    return Induction(
        Eq(E(F(t)), expected(t)),
        on=t,
        base=Chain(E(F(0))).equals(expected(0)),
        step=Chain(E(F(t + 1)))
        .equals((1 + i) * (K * E(F(t)) + inflow), by=random_moments)
        .equals((1 + i) * (K * expected(t) + inflow), by=induction_hypothesis)
        .equals(expected(t + 1), by=definition),
    )


@derivation(
    "funding.long-run-mean",
    given=[*model, K >= 0, (1 + i) * K < 1],
    source="Dufresne (1988)",
    indonesian=r"""Rataan jangka panjang dana dan iuran

    Bila asumsi hasil investasi sama dengan rataannya, $\bar F$ tepat sama dengan kewajiban.""",
)
def long_run_mean() -> Argument:
    r"""The long-run mean of fund and contribution

    If the assumed return is the mean return, $\bar F$ is exactly the liability.
    """

    def contribution(held: Any) -> Any:
        return NC + (1 - K) * (AL - held) + (v_A - v_L) * AL

    return Argument(
        Chain(long_run(E(F(t)))).equals(mean, by=[limit, expected_fund]),
        Chain(long_run(E(C(t)))).equals(contribution(mean), by=[limit, expectation, expected_fund]),
        conclusions=2,
    )


a = function("a")
alpha, beta, gamma, epsilon, rho = (real(name) for name in ("alpha", "beta", "gamma", "epsilon", "rho"))
forced = ForAll(t, t >= 0, Eq(a(t + 1), alpha * a(t) + gamma * (beta + epsilon * rho ** (t + 1)) ** 2))


@derivation(
    "funding.fading-force",
    given=[forced, alpha >= 0, alpha < 1, rho >= 0, rho < 1],
    indonesian=r"""Persamaan beda dengan suku pemaksa yang menjadi stabil

    Bagian suku pemaksa yang menyusut secara geometris tidak mengubah limit. Solusinya berbentuk lain bila
    $\alpha$ sama dengan salah satu rasio penyusutan itu, sehingga ada beberapa kasus.""",
)
def fading_force() -> Cases:
    r"""A difference equation whose forcing settles

    The parts of the forcing that shrink geometrically do not move the limit. The solution takes another form
    when $\alpha$ equals one of their ratios, so there are several cases.
    """
    fixed = gamma * beta**2 / (1 - alpha)

    def apart(ratio: Any) -> Any:
        return ratio * (ratio**t - alpha**t) / (ratio - alpha)

    def through(first: Any, second: Any) -> Argument:
        solved = fixed + alpha**t * (a(0) - fixed) + gamma * epsilon * (2 * beta * first + epsilon * second)
        solution = Induction(
            Eq(a(t), solved),
            on=t,
            base=Chain(a(0)).equals(solved.subs(t, 0)),
            step=Chain(a(t + 1)).equals(solved.subs(t, t + 1), by=[forced, induction_hypothesis]),
        )
        return Argument(solution, Chain(long_run(a(t))).equals(fixed, by=[limit, solution]))

    return Cases(
        Eq(long_run(a(t)), fixed, evaluate=False),
        (Eq(rho, 0), through(0, 0)),
        (And(rho > 0, Eq(alpha, rho)), through(t * alpha**t, apart(rho**2))),
        (And(rho > 0, Eq(alpha, rho**2)), through(apart(rho), t * alpha**t)),
        (And(Ne(alpha, rho), Ne(alpha, rho**2)), through(apart(rho), apart(rho**2))),
    )


mean_ratio = define("rho_mean", [], (1 + i) * K, r"\rho")()
variance_ratio = define("alpha_variance", [], y * K**2, r"\alpha")()
head_start = define("Delta_mean", [], E(F(0)) - mean, r"\Delta")()


def settles(variance: Any, added: Any, result: Any, *facts: Any) -> Argument:
    """The limit of a variance to which each year adds `added` times the square of the fund's mean."""
    kept, next_mean = variance_ratio * variance(t), mean + head_start * mean_ratio ** (t + 1)
    yearly = Every(
        t,
        t >= 0,
        Chain(variance(t + 1))
        .equals(kept + added * E(F(t + 1)) ** 2, by=[variance_recursion.at({t: t}), *facts])
        .equals(kept + added * next_mean**2, by=Instance(expected_fund, {t: t + 1})),
    )
    lemma = fading_force.at(
        {a: Lambda(t, variance(t))},
        alpha=variance_ratio,
        beta=mean,
        gamma=added,
        epsilon=head_start,
        rho=mean_ratio,
    )
    return Argument(
        Claim(mean_ratio < 1, by=order),
        yearly,
        Chain(long_run(variance(t)))
        .equals(added * mean**2 / (1 - variance_ratio), by=lemma)
        .equals(result, by=definition),
    )


@derivation(
    "funding.long-run-variance",
    given=convergent,
    source="Dufresne (1988)",
    computes=[Formula("variance_limit", {"i": i, "sigma": sigma, **terms})],
    indonesian=r"""Ragam jangka panjang dana

    Ragam mempunyai limit bila $y K^2 < 1$. Syarat ini lebih ketat daripada syarat untuk rataan: dengan
    periode penyebaran yang panjang, rataan dapat stabil sementara ragamnya tumbuh tanpa batas.""",
)
def long_run_variance() -> Argument:
    r"""The long-run variance of the fund

    The variance has a limit when $y K^2 < 1$. That asks more than the mean does: with a long spread period,
    the mean can settle while the variance grows without bound.
    """
    added = define("gamma_fund", [], sigma**2 * v**2, r"\gamma_F")()
    return settles(lambda time: Variance(F(time)), added, sigma**2 * v**2 * mean**2 / (1 - y * K**2))


@derivation(
    "funding.contribution-variance",
    given=[i_L > -1, i_A > -1],
    computes=[Formula("contribution_variance", {"variance": Variance(F(t)), "K": K})],
    indonesian=r"""Ragam iuran

    Iuran menanggung bagian $k = 1 - K$ dari setiap gerak dana.""",
)
def contribution_variance() -> Chain:
    r"""The variance of the contribution

    The contribution takes up the share $k = 1 - K$ of every movement in the fund.
    """
    return Chain(Variance(C(t))).equals((1 - K) ** 2 * Variance(F(t)), by=expectation)


k = real("k")
unsteadiness = define("g", [k], k**2 / (1 - y * (1 - k) ** 2), "g(#1)")


@derivation(
    "funding.long-run-contribution",
    given=convergent,
    source="Dufresne (1988)",
    indonesian=r"""Ragam jangka panjang iuran

    Bagian $k$ yang besar meneruskan setiap guncangan ke iuran; bagian yang kecil membiarkan guncangan
    menumpuk di dalam dana. Fungsi $g$ memuat kedua pengaruh itu.""",
)
def long_run_contribution() -> Argument:
    r"""The long-run variance of the contribution

    A large share $k$ passes every shock on to the contribution; a small one lets shocks pile up in the fund.
    The function $g$ holds both effects.
    """
    result = sigma**2 * v**2 * mean**2 * unsteadiness(1 - K)
    added = define("gamma_contribution", [], (1 - K) ** 2 * sigma**2 * v**2, r"\gamma_C")()
    return settles(lambda time: Variance(C(time)), added, result, contribution_variance)


@derivation(
    "funding.unbiased-assumption",
    given=[i > -1, Eq(i_A, i), (1 + i) * K < 1],
    indonesian=r"""Asumsi yang tidak bias

    Bila asumsi hasil investasi sama dengan rataannya, rataan jangka panjang dana tidak bergantung pada
    periode penyebaran. Maka ragam iuran bergantung pada $k$ hanya melalui $g$.""",
)
def unbiased_assumption() -> Chain:
    r"""An unbiased assumption

    When the assumed return is the mean return, the fund's long-run mean does not depend on the spread period.
    The variance of the contribution then depends on $k$ through $g$ alone.
    """
    return Chain(mean).equals(AL, by=[definition, Eq(i_A, i)])


best = define("k_star", [], 1 - 1 / y, "k^*")()


@derivation(
    "funding.steadiest-share",
    given=[y > 1, y * (1 - k) ** 2 < 1],
    source="Dufresne (1988)",
    computes=[Formula("steadiest_share", {"i": i, "sigma": sigma}, of=best)],
    indonesian=r"""Bagian yang membuat iuran paling stabil

    Di antara semua $k$ yang ragamnya berhingga, $g$ terkecil pada $k^* = 1 - 1/y$. Menyebar lebih lama
    daripada itu membuat dana maupun iuran lebih bergejolak.""",
)
def steadiest_share() -> Argument:
    r"""The share that makes contributions steadiest

    Of all $k$ with a finite variance, $g$ is least at $k^* = 1 - 1/y$. Spreading for longer than that makes
    both the fund and the contribution less steady.
    """
    return Argument(
        Chain(best).equals(1 - 1 / y, by=definition),
        Claim(y * (1 - best) ** 2 < 1, by=order),
        Chain(unsteadiness(k))
        .equals(unsteadiness(best) + y * (k - best) ** 2 / (1 - y * (1 - k) ** 2), by=completing_the_square)
        .at_least(unsteadiness(best), by=order),
        conclusions=3,
    )


period = define("m_k", [], -log(1 - d / k) / delta, "m")()


@derivation(
    "funding.steadiest-period",
    given=[i > -1, Ne(i, 0), k > 0, k > d],
    computes=[Formula("spread_years", {"k": k, "i": i}, of=period)],
    indonesian=r"""Periode penyebaran untuk suatu bagian

    Persamaan $k \ddot a_{\overline{m}|} = 1$ diselesaikan untuk $m$, yang tidak harus bulat. Pada $k = k^*$
    hasilnya adalah periode yang membuat iuran paling stabil.""",
)
def steadiest_period() -> Argument:
    r"""The spread period that goes with a share

    This solves $k \ddot a_{\overline{m}|} = 1$ for $m$, which need not be whole. At $k = k^*$ it is the
    period that makes contributions steadiest.
    """
    return Argument(
        Chain(period).equals(-log(1 - d / k) / delta, by=definition),
        Chain((1 - v**period) / d).equals(1 / k, by=definition),
        conclusions=2,
    )
