r"""Estimation by least squares

Observe the rates $r_0, r_1, \ldots, r_n$, each $\Delta t$ after the last. Both estimators fit two unknowns by
least squares, so the general problem comes first.
"""

from typing import Any

from sympy import And, Derivative, Eq, Lambda, Ne, Sum, exp, log, sqrt

from derive.derivation import Argument, Chain, Claim, Formula, derivation
from derive.notation import ForAll, define, function, k, n, real, u
from derive.reasons import differentiation, hypothesis, linearity, order
from derive.topics.cir.symbols import dt, kappa, mean_after, sigma, theta, unit_variance_after

INDONESIAN = r"""Penaksiran dengan kuadrat terkecil

Amati suku bunga $r_0, r_1, \ldots, r_n$, masing-masing berselang $\Delta t$. Kedua penaksir mencari dua
bilangan dengan kuadrat terkecil, sehingga masalah umumnya dibahas lebih dahulu."""


def total(term: Any) -> Sum:
    return Sum(term, (k, 1, n))


X, Y, Z = (function(name) for name in "XYZ")
a, b, a_hat, b_hat = (real(name) for name in ("a", "b", "a_hat", "b_hat"))


def miss(first: Any, second: Any) -> Any:
    return Y(k) - first * X(k) - second * Z(k)


@derivation(
    "cir.normal-equations",
    [n >= 1],
    indonesian="""Persamaan normal

    Kedua turunan parsial jumlah kuadrat bernilai nol tepat ketika sisaan tegak lurus terhadap kedua
    peubah penjelas.""",
    source="Harmerita (2018), 4.15 and 4.17",
)
def normal_equations() -> Argument:
    """The normal equations

    Both partial derivatives of the sum of squares vanish just when the residuals are orthogonal to both
    regressors.
    """
    parts = (
        Chain(Derivative(total(miss(a, b) ** 2), unknown))
        .equals(total(-2 * regressor * miss(a, b)), by=differentiation)
        .equals(-2 * total(regressor * miss(a, b)), by=linearity)
        for unknown, regressor in ((a, X(k)), (b, Z(k)))
    )
    return Argument(*parts, conclusions=2)


@derivation(
    "cir.least-squares",
    [n >= 1, *(Eq(total(regressor * miss(a_hat, b_hat)), 0) for regressor in (X(k), Z(k)))],
    indonesian="""Penyelesaian persamaan normal adalah minimum

    Uraikan kuadratnya di sekitar penyelesaian. Suku silang lenyap karena persamaan normal, dan yang tersisa
    adalah jumlah kuadrat.""",
)
def least_squares() -> Chain:
    """A solution of the normal equations is a minimum

    Expand the squares about the solution. The normal equations remove the cross terms, and what is left
    over is a sum of squares.
    """
    best, shift = miss(a_hat, b_hat), (a - a_hat) * X(k) + (b - b_hat) * Z(k)
    cross = (a - a_hat) * total(X(k) * best) + (b - b_hat) * total(Z(k) * best)
    return (
        Chain(total(miss(a, b) ** 2))
        .equals(total(best**2) - 2 * cross + total(shift**2), by=linearity)
        .equals(total(best**2) + total(shift**2), by=hypothesis)
        .at_least(total(best**2), by=order)
    )


@derivation(
    "cir.constant-fit",
    [n >= 1, Eq(total(Y(k) - a_hat), 0)],
    indonesian="""Konstanta terbaik adalah rata-rata

    Dengan satu bilangan yang dicari, hanya ada satu persamaan normal.""",
)
def constant_fit() -> Argument:
    """The best constant is the mean

    With one unknown there is one normal equation.
    """
    gap = Y(k) - a_hat
    return Argument(
        Chain(a_hat)
        .equals((total(Y(k)) - total(gap)) / n, by=linearity)
        .equals(total(Y(k)) / n, by=hypothesis),
        Chain(total((Y(k) - a) ** 2))
        .equals(total(gap**2) + 2 * (a_hat - a) * total(gap) + n * (a_hat - a) ** 2, by=linearity)
        .equals(total(gap**2) + n * (a_hat - a) ** 2, by=hypothesis)
        .at_least(total(gap**2), by=order),
        conclusions=2,
    )


observed = function("r")
before, after = observed(k - 1), observed(k)
gamma_0, gamma_1, gamma_0_hat, gamma_1_hat = (
    real(name) for name in ("gamma_0", "gamma_1", "gamma_0_hat", "gamma_1_hat")
)
kappa_hat, theta_hat = real("kappa_hat"), real("theta_hat")

line_miss = after - gamma_0_hat - gamma_1_hat * before
spread = n * total(before**2) - total(before) ** 2
slope = (n * total(after * before) - total(after) * total(before)) / spread
intercept = (total(after) - gamma_1_hat * total(before)) / n
LINE_NORMAL = [Eq(total(line_miss), 0), Eq(total(before * line_miss), 0)]
LINE_SOLVED = [Eq(gamma_1_hat, slope), Eq(gamma_0_hat, intercept)]
line_sums = (
    total(after) - n * gamma_0_hat - gamma_1_hat * total(before),
    total(after * before) - gamma_0_hat * total(before) - gamma_1_hat * total(before**2),
)


def expanded(normal: list[Eq], sums: tuple[Any, Any], by: Any = linearity) -> list[Chain]:
    """The normal equations, which are given, written in the sums of the data."""
    pairs = zip(normal, sums, strict=True)
    return [Chain(part).equals(equation.lhs, by=by).equals(0, by=hypothesis) for equation, part in pairs]


def satisfied(normal: list[Eq], sums: tuple[Any, Any], by: Any = linearity) -> list[Chain]:
    """The normal equations, shown to hold at the given solution."""
    pairs = zip(normal, sums, strict=True)
    return [Chain(equation.lhs).equals(part, by=by).equals(0, by=hypothesis) for equation, part in pairs]


def at_regression(regressors: tuple[Any, Any, Any], **values: Any) -> Any:
    terms = {name: Lambda(u, term.subs(k, u)) for name, term in zip((Y, X, Z), regressors, strict=True)}
    return least_squares.at(terms, **values)


@derivation(
    "cir.clse-line",
    [n >= 1, Ne(spread, 0), *LINE_NORMAL],
    indonesian=r"""Kuadrat terkecil bersyarat: garisnya

    Rata-rata bersyarat suatu suku bunga adalah garis lurus $\gamma_0 + \gamma_1 r_{k-1}$ dalam suku bunga
    sebelumnya. Persamaan normal garis itu linear, dan mempunyai satu penyelesaian.""",
    source="Harmerita (2018), 4.16 to 4.19",
    computes=[
        Formula(
            "clse_slope",
            {
                "n": n,
                "before": total(before),
                "after": total(after),
                "squares": total(before**2),
                "products": total(after * before),
            },
            of=gamma_1_hat,
        ),
        Formula(
            "clse_intercept",
            {"n": n, "before": total(before), "after": total(after), "slope": gamma_1_hat},
            of=gamma_0_hat,
        ),
    ],
)
def clse_line() -> Argument:
    r"""Conditional least squares: the line

    The conditional mean of a rate is a straight line $\gamma_0 + \gamma_1 r_{k-1}$ in the rate before it.
    That line's normal equations are linear, and have one solution.
    """
    first, second = expanded(LINE_NORMAL, line_sums)
    return Argument(
        first,
        second,
        Chain(gamma_0_hat).equals(intercept, by=first),
        Chain(gamma_1_hat).equals(slope, by=[first, second]),
        conclusions=2,
    )


@derivation(
    "cir.clse-minimum",
    [n >= 1, Ne(spread, 0), *LINE_SOLVED],
    indonesian="""Kuadrat terkecil bersyarat mencapai minimum

    Kedua rumus itu memenuhi persamaan normal, sehingga tidak ada garis lain yang lebih cocok.""",
)
def clse_minimum() -> Argument:
    """Conditional least squares attains the minimum

    The two formulas satisfy the normal equations, so no other line fits better.
    """
    normal = satisfied(LINE_NORMAL, line_sums)
    lemma = at_regression((after, k**0, before), a=gamma_0, b=gamma_1, a_hat=gamma_0_hat, b_hat=gamma_1_hat)
    other = total((after - gamma_0 - gamma_1 * before) ** 2)
    return Argument(*normal, Chain(other).at_least(total(line_miss**2), by=[lemma, *normal]))


@derivation(
    "cir.clse-parameters",
    [
        dt > 0,
        kappa_hat > 0,
        Eq(gamma_1_hat, exp(-kappa_hat * dt)),
        Eq(gamma_0_hat, theta_hat * (1 - exp(-kappa_hat * dt))),
    ],
    indonesian=r"""Kuadrat terkecil bersyarat: parameternya

    Baca $\kappa$ dan $\theta$ dari kemiringan dan titik potong garis. Kemiringan harus terletak di antara
    0 dan 1; jika tidak, data tidak menunjukkan sifat kembali ke rata-rata.""",
    source="Harmerita (2018), 4.20 to 4.24",
    computes=[
        Formula(
            "clse_parameters",
            {"intercept": gamma_0_hat, "slope": gamma_1_hat, "dt": dt},
            of=(kappa_hat, theta_hat),
        )
    ],
)
def clse_parameters() -> Argument:
    r"""Conditional least squares: the parameters

    Read $\kappa$ and $\theta$ off the line's slope and intercept. The slope must lie between 0 and 1;
    otherwise the data show no mean reversion.
    """
    return Argument(
        Claim(And(gamma_1_hat > 0, gamma_1_hat < 1), by=order),
        Chain(kappa_hat).equals(-log(gamma_1_hat) / dt, by=hypothesis),
        Chain(theta_hat).equals(gamma_0_hat / (1 - gamma_1_hat), by=hypothesis),
        conclusions=2,
    )


sigma_hat, c = real("sigma_hat"), real("c")
positive_rates = ForAll(k, And(k >= 0, k <= n), observed(k) > 0)
_fitted = {kappa: kappa_hat, theta: theta_hat}
unit_variance = define("w", [k], unit_variance_after(dt, before).subs(_fitted), "w_{#1}")
scaled_square = define(
    "q", [k], (after - mean_after(dt, before).subs(_fitted)) ** 2 / unit_variance(k), "q_{#1}"
)


@derivation(
    "cir.clse-volatility",
    [
        n >= 1,
        dt > 0,
        kappa_hat > 0,
        theta_hat > 0,
        positive_rates,
        Eq(total(scaled_square(k) - sigma_hat**2), 0),
    ],
    indonesian=r"""Kuadrat terkecil bersyarat: volatilitas

    Variansi bersyarat langkah ke-$k$ adalah $\sigma^2 w_k$, sehingga setiap kuadrat sisaan terskala $q_k$
    menaksir $\sigma^2$. Persamaan normal memberikan rata-ratanya, dan tidak ada konstanta $c$ yang lebih
    cocok.""",
    source="Harmerita (2018), 4.27",
    computes=[Formula("clse_variance", {"n": n, "scaled_squares": total(scaled_square(k))}, of=sigma_hat**2)],
)
def clse_volatility() -> Argument:
    r"""Conditional least squares: the volatility

    Step $k$ has the conditional variance $\sigma^2 w_k$, so each scaled squared residual $q_k$ estimates
    $\sigma^2$. The normal equation gives their mean, and no other constant $c$ fits them better.
    """
    lemma = constant_fit.at({Y: Lambda(u, scaled_square(u))}, a=c, a_hat=sigma_hat**2)
    return Argument(
        Chain(sigma_hat**2).equals(total(scaled_square(k)) / n, by=lemma),
        Chain(total((scaled_square(k) - c) ** 2)).at_least(
            total((scaled_square(k) - sigma_hat**2) ** 2), by=lemma
        ),
        conclusions=2,
    )


R1, R2, R3, R4 = (
    define(f"R{number}", [], total(term), f"R_{number}")()
    for number, term in enumerate((before, after, 1 / before, after / before), 1)
)


def euler_miss(speed: Any, level: Any) -> Any:
    return (after - before) / sqrt(before) - speed * level * dt / sqrt(before) + speed * sqrt(before) * dt


ols_spread = n**2 - R1 * R3
ols_top = n**2 + R2 * R3 - R1 * R3 - n * R4
ols_kappa, ols_theta = ols_top / (ols_spread * dt), (n * R2 - R4 * R1) / ols_top
OLS_DATA = [n >= 1, dt > 0, positive_rates, Ne(ols_spread, 0), Ne(ols_top, 0)]
OLS_NORMAL = [
    Eq(total(euler_miss(kappa_hat, theta_hat) * side), 0) for side in (1 / sqrt(before), sqrt(before))
]
OLS_SOLVED = [Eq(kappa_hat, ols_kappa), Eq(theta_hat, ols_theta)]
ols_sums = (
    R4 - n - kappa_hat * theta_hat * dt * R3 + kappa_hat * dt * n,
    R2 - R1 - kappa_hat * theta_hat * dt * n + kappa_hat * dt * R1,
)


euler_regression = at_regression(
    ((after - before) / sqrt(before), 1 / sqrt(before), sqrt(before)),
    a=kappa * theta * dt,
    b=-kappa * dt,
    a_hat=kappa_hat * theta_hat * dt,
    b_hat=-kappa_hat * dt,
)


@derivation(
    "cir.ols-normal-equations",
    [n >= 1, positive_rates],
    indonesian=r"""Persamaan normal skema Euler

    Bagi satu langkah Euler dengan $\sqrt{r_{k-1}}$, agar semua galat bervariansi sama. Hasilnya adalah
    regresi dengan koefisien $\kappa \theta$ dan $\kappa$, yang bergantung pada data melalui empat jumlah.""",
    source="Toding Bua' (2022), 2.67",
)
def euler_sums() -> Argument:
    r"""The normal equations of the Euler scheme

    Divide an Euler step by $\sqrt{r_{k-1}}$, so that all the errors have one variance. That leaves a
    regression with the coefficients $\kappa \theta$ and $\kappa$, which sees the data through four sums.
    """
    pairs = zip(OLS_NORMAL, ols_sums, strict=True)
    return Argument(
        *(Chain(equation.lhs).equals(part, by=linearity) for equation, part in pairs), conclusions=2
    )


@derivation(
    "cir.ols-parameters",
    [*OLS_DATA, *OLS_NORMAL],
    indonesian=r"""Kuadrat terkecil pada skema Euler

    Samakan kedua jumlah itu dengan nol, lalu selesaikan. Data terdiri atas $N = n + 1$ suku bunga.""",
    source="Toding Bua' (2022), 2.68 and 2.69",
    computes=[
        Formula(
            "ols_parameters",
            {"n": n, "before": R1, "after": R2, "inverses": R3, "ratios": R4, "dt": dt},
            of=(kappa_hat, theta_hat),
        )
    ],
)
def ols_parameters() -> Argument:
    r"""Least squares on the Euler scheme

    Set both sums to zero, and solve. The data are $N = n + 1$ rates.
    """
    first, second = expanded(OLS_NORMAL, ols_sums, euler_sums)
    speed = (
        Chain(kappa_hat)
        .equals(ols_kappa + (n * first.start - R3 * second.start) / (ols_spread * dt))
        .equals(ols_kappa, by=[first, second])
    )
    level = (
        Chain(theta_hat)
        .equals((R2 - R1 + ols_kappa * dt * R1) / (ols_kappa * dt * n), by=[second, speed])
        .equals(ols_theta)
    )
    return Argument(first, second, speed, level, conclusions=2)


@derivation(
    "cir.ols-minimum",
    [*OLS_DATA, *OLS_SOLVED],
    indonesian="""Kuadrat terkecil pada skema Euler mencapai minimum

    Kedua rumus itu memenuhi persamaan normal, sehingga tidak ada parameter lain yang lebih cocok.""",
)
def ols_minimum() -> Argument:
    """Least squares on the Euler scheme attains the minimum

    The two formulas satisfy the normal equations, so no other parameters fit better.
    """
    normal = satisfied(OLS_NORMAL, ols_sums, euler_sums)
    other, best = (total(euler_miss(*pair) ** 2) for pair in ((kappa, theta), (kappa_hat, theta_hat)))
    return Argument(*normal, Chain(other).at_least(best, by=[euler_regression, *normal]))


epsilon = function("epsilon", latex=r"\varepsilon_{#1}")
sampled = And(k >= 1, k <= n)
euler_scheme = ForAll(
    k, sampled, Eq(after, before + kappa * (theta - before) * dt + sigma * sqrt(before) * epsilon(k))
)


@derivation(
    "cir.ols-residual",
    [k >= 1, k <= n, positive_rates, euler_scheme],
    indonesian=r"""Sisaan skema Euler

    Pada parameter yang sebenarnya, sisaan adalah $\sigma$ kali kenaikan Wiener $\varepsilon_k$. Suku
    $\theta$ di dalamnya membawa faktor $\kappa \Delta t$.""",
    source="Toding Bua' (2022), 2.66 and 2.67",
    computes=[
        Formula("ols_residual", {"before": before, "after": after, "dt": dt, "kappa": kappa, "theta": theta})
    ],
)
def ols_residual() -> Chain:
    r"""The residual of the Euler scheme

    At the true parameters, the residual is $\sigma$ times the Wiener increment $\varepsilon_k$. Its
    $\theta$ term carries the factor $\kappa \Delta t$.
    """
    return (
        Chain(sigma * epsilon(k))
        .equals((after - before - kappa * (theta - before) * dt) / sqrt(before), by=hypothesis)
        .equals(euler_miss(kappa, theta))
    )


@derivation(
    "cir.ols-volatility",
    [n >= 1, positive_rates, *OLS_NORMAL, euler_scheme],
    indonesian=r"""Volatilitas dari sisaan

    Setiap $\varepsilon_k$ bervariansi $\Delta t$, sehingga pada parameter yang sebenarnya jumlah kuadrat
    sisaan dibagi $n \Delta t$ menaksir $\sigma^2$. Pada parameter taksiran jumlah itu tidak pernah lebih
    besar. Karena itu lazimnya satu derajat bebas dikurangkan untuk tiap parameter: pembaginya
    $(n - 2) \Delta t$.""",
    source="Toding Bua' (2022), 2.70",
)
def ols_volatility() -> Chain:
    r"""The volatility from the residuals

    Each $\varepsilon_k$ has the variance $\Delta t$, so at the true parameters the sum of squared residuals
    over $n \Delta t$ estimates $\sigma^2$. At the fitted ones that sum is never larger. So by convention one
    degree of freedom comes off for each parameter, and the divisor is $(n - 2) \Delta t$.
    """
    return (
        Chain(total(euler_miss(kappa_hat, theta_hat) ** 2))
        .at_most(total(euler_miss(kappa, theta) ** 2), by=euler_regression)
        .equals(total(sigma**2 * epsilon(k) ** 2), by=hypothesis)
        .equals(sigma**2 * total(epsilon(k) ** 2), by=linearity)
    )
