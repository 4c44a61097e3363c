r"""Survival models and life tables

Everything rests on one function: $l_x$, the number alive at age $x$. A life table lists it at whole ages,
and an assumption fills in each year. The results ask only that $l$ is positive where they divide by it, so
most hold for a table with a last age.
"""

from sympy import Derivative, Eq, Expr, Integral, Product, Rational, S, Sum, exp, log, oo

from derive.derivation import Argument, Chain, Formula, Induction, derivation
from derive.notation import (
    CentralRate,
    K,
    LifetimeMean,
    LifetimeVariance,
    Slope,
    T,
    YearsLived,
    constant_force,
    constant_force_within_year,
    converges,
    de_moivre,
    deaths,
    density,
    expectancy,
    integer,
    k,
    l,
    mu,
    n,
    no_last_age,
    nobody_returns,
    p,
    q,
    real,
    s,
    t,
    u,
    udd,
    x,
)
from derive.reasons import (
    definition,
    differentiation,
    induction_hypothesis,
    integration,
    integration_by_parts,
    linearity,
    splitting,
    summation_by_parts,
    telescoping,
)

INDONESIAN = r"""Model survival dan tabel mortalitas

Semuanya bertumpu pada satu fungsi: $l_x$, banyaknya orang yang hidup pada usia $x$. Tabel mortalitas
memuatnya pada usia bulat, dan suatu asumsi mengisi setiap tahun. Hasil-hasilnya hanya mensyaratkan $l$
positif bila menjadi pembagi, sehingga sebagian besar berlaku untuk tabel yang memiliki usia terakhir.
"""

alive = l(x) > 0
finite_lifetime = converges(0)
age = integer("x")  # the assumptions within a year run from a whole age
alive_at_whole_age = l(age) > 0


@derivation(
    "survival.complement",
    [alive],
    indonesian="Hidup atau meninggal",
    source="Toding Bua' (2022), 2.10 and 2.14",
)
def complement() -> Chain:
    """A life either survives or dies"""
    return Chain(q(t, x)).equals((l(x) - l(x + t)) / l(x), by=definition).equals(1 - p(t, x), by=definition)


@derivation(
    "survival.survival-function",
    [l(0) > 0, alive],
    indonesian="Fungsi survival",
    source="Toding Bua' (2022), 2.13",
)
def survival_function() -> Chain:
    """Survival from any age, from the survival function of a newborn"""
    return (
        Chain(p(t, x))
        .equals((l(x + t) / l(0)) / (l(x) / l(0)), by=definition)
        .equals(p(x + t, 0) / p(x, 0), by=definition)
    )


@derivation(
    "survival.probability",
    [no_last_age, nobody_returns, t >= 0],
    indonesian="Peluang hidup terletak antara 0 dan 1",
)
def probability() -> Argument:
    """A survival probability lies between 0 and 1"""
    ratio = Chain(p(t, x)).equals(l(x + t) / l(x), by=definition)
    return Argument(ratio.greater_than(0, by=no_last_age), ratio.at_most(1, by=nobody_returns), conclusions=2)


@derivation("survival.multiplication", [alive, l(x + t) > 0], indonesian="Aturan perkalian")
def multiplication() -> Chain:
    """Surviving two periods is surviving each in turn"""
    return (
        Chain(p(t + u, x))
        .equals(l(x + t + u) / l(x), by=definition)
        .equals(p(t, x) * p(u, x + t), by=definition)
    )


@derivation("survival.year-by-year", [no_last_age], indonesian="Peluang hidup dari tahun ke tahun")
def year_by_year() -> Induction:
    """A life table is built from its one-year rates"""

    def years(count: Expr) -> Product:
        return Product(1 - q(1, x + k), (k, 0, count - 1))

    return Induction(
        Eq(p(n, x), years(n)),
        on=n,
        base=Chain(p(0, x)).equals(years(S.Zero), by=definition),
        step=Chain(p(n + 1, x))
        .equals(p(n, x) * p(1, x + n), by=multiplication.at(t=n, u=1))
        .equals(years(n) * (1 - q(1, x + n)), by=[induction_hypothesis, complement])
        .equals(years(n + 1), by=splitting),
    )


@derivation(
    "survival.deferred",
    [alive],
    indonesian="Peluang meninggal tertunda",
    source="Toding Bua' (2022), 2.11 and 2.12",
)
def deferred() -> Chain:
    """Dying within $u$ years after surviving $t$"""
    return (
        Chain(q(u, x, t))
        .equals((l(x + t) - l(x + t + u)) / l(x), by=definition)
        .equals(q(t + u, x) - q(t, x), by=definition)
        .equals(p(t, x) - p(t + u, x), by=complement)
    )


@derivation(
    "survival.deferred-product",
    [alive, l(x + t) > 0],
    indonesian="Bertahan hidup, lalu meninggal",
    source="Toding Bua' (2022), 2.15 and 2.16",
)
def deferred_product() -> Chain:
    """Deferred death is survival, then death"""
    return (
        Chain(q(u, x, t))
        .equals(p(t, x) - p(t + u, x), by=deferred)
        .equals(p(t, x) * (1 - p(u, x + t)), by=multiplication)
        .equals(p(t, x) * q(u, x + t), by=complement)
    )


@derivation("survival.table-deaths", [n >= 0], indonesian="Kematian dalam tabel mortalitas")
def table_deaths() -> Chain:
    """A table's deaths add up to the fall in its survivors"""
    return (
        Chain(Sum(deaths(x + k), (k, 0, n - 1)))
        .equals(Sum(l(x + k) - l(x + k + 1), (k, 0, n - 1)), by=definition)
        .equals(l(x) - l(x + n), by=telescoping)
    )


@derivation(
    "survival.force", [alive], indonesian="Percepatan kematian", source="Toding Bua' (2022), 2.17 and 2.18"
)
def force() -> Chain:
    """The force of mortality is the rate at which the logarithm of survival falls"""
    return (
        Chain(mu(x))
        .equals(-Slope(l(x)) / l(x), by=definition)
        .equals(-Derivative(log(l(x)), x), by=differentiation)
    )


@derivation(
    "survival.density",
    [alive, l(x + t) > 0],
    indonesian="Fungsi kepadatan sisa usia",
    source="Toding Bua' (2022), 2.19",
)
def lifetime_density() -> Argument:
    """The density of the future lifetime"""
    return Argument(
        Chain(Derivative(q(t, x), t))
        .equals(-Slope(l(x + t)) / l(x), by=differentiation)
        .equals(density(t, x), by=definition),
        Chain(density(t, x)).equals(p(t, x) * mu(x + t), by=definition),
        conclusions=2,
    )


@derivation("survival.from-force", [no_last_age, t >= 0], indonesian="Peluang hidup dari percepatan kematian")
def from_force() -> Argument:
    """Survival from the force of mortality"""
    hazard = Integral(mu(x + s), (s, 0, t))
    total = (
        Chain(hazard)
        .equals(Integral(-Slope(l(x + s)) / l(x + s), (s, 0, t)), by=definition)
        .equals(log(l(x)) - log(l(x + t)), by=integration)
    )
    return Argument(
        total,
        Chain(p(t, x)).equals(exp(log(l(x + t)) - log(l(x))), by=definition).equals(exp(-hazard), by=total),
    )


_until, _during = (Integral(mu(start + s), (s, 0, length)) for start, length in ((x, t), (x + t, u)))


@derivation(
    "survival.deferred-from-force",
    [no_last_age, t >= 0, u >= 0],
    indonesian="Peluang meninggal tertunda dari percepatan kematian",
    computes=[Formula("deferred_death", {"until": _until, "during": _during})],
)
def deferred_from_force() -> Chain:
    """Deferred death from the force of mortality"""
    return (
        Chain(q(u, x, t))
        .equals(p(t, x) * (1 - p(u, x + t)), by=definition)
        .equals(exp(-_until) * (1 - exp(-_during)), by=from_force)
    )


@derivation("survival.distribution", [alive, t >= 0], indonesian="Fungsi distribusi sisa usia")
def distribution() -> Chain:
    """The density adds up to the probability of death"""
    return (
        Chain(Integral(density(s, x), (s, 0, t)))
        .equals((l(x) - l(x + t)) / l(x), by=integration)
        .equals(q(t, x), by=definition)
    )


@derivation(
    "survival.curtate-total",
    [alive, finite_lifetime],
    indonesian="Distribusi sisa usia diskret",
    source="Toding Bua' (2022), 2.16",
)
def curtate_total() -> Chain:
    """The curtate lifetime's probabilities add up to 1"""
    return (
        Chain(Sum(q(1, x, k), (k, 0, oo)))
        .equals(Sum(p(k, x) - p(k + 1, x), (k, 0, oo)), by=deferred)
        .equals(1, by=telescoping)
    )


@derivation("survival.curtate-expectation", [alive, finite_lifetime], indonesian="Harapan hidup diskret")
def curtate_expectation() -> Chain:
    """The curtate expectation of life"""
    return (
        Chain(LifetimeMean(K(x), x))
        .equals(Sum(k * q(1, x, k), (k, 0, oo)), by=definition)
        .equals(Sum(p(k, x), (k, 1, oo)), by=summation_by_parts)
        .equals(expectancy(x), by=definition)
    )


@derivation("survival.curtate-variance", [alive, finite_lifetime], indonesian="Variansi sisa usia diskret")
def curtate_variance() -> Chain:
    """The variance of the curtate lifetime"""
    return (
        Chain(LifetimeVariance(K(x), x))
        .equals(Sum(k**2 * q(1, x, k), (k, 0, oo)) - expectancy(x) ** 2, by=curtate_expectation)
        .equals(Sum((2 * k - 1) * p(k, x), (k, 1, oo)) - expectancy(x) ** 2, by=summation_by_parts)
    )


@derivation("survival.complete-expectation", [alive, finite_lifetime], indonesian="Harapan hidup lengkap")
def complete_expectation() -> Argument:
    """The complete expectation of life"""
    area = Integral(p(t, x), (t, 0, oo))
    return Argument(
        Chain(LifetimeMean(T(x), x))
        .equals(Integral(t * density(t, x), (t, 0, oo)), by=definition)
        .equals(area, by=integration_by_parts)
        .equals(expectancy(x, complete=True), by=definition),
        Chain(expectancy(x, complete=True)).equals(YearsLived(x, oo) / l(x), by=linearity),
        conclusions=2,
    )


@derivation(
    "survival.expectation-recursion",
    [alive, l(x + 1) > 0, finite_lifetime],
    indonesian="Rekursi harapan hidup",
)
def expectation_recursion() -> Chain:
    """The expectation of life, from one age to the next"""
    return (
        Chain(expectancy(x))
        .equals(p(1, x) + Sum(p(k + 1, x), (k, 1, oo)), by=splitting)
        .equals(p(1, x) + Sum(p(1, x) * p(k, x + 1), (k, 1, oo)), by=multiplication.at(t=1))
        .equals(p(1, x) * (1 + expectancy(x + 1)), by=linearity)
    )


@derivation(
    "survival.udd",
    [udd, alive_at_whole_age, s >= 0, s <= 1],
    indonesian="Kematian berdistribusi seragam dalam setahun",
)
def udd_survival() -> Chain:
    """Survival within a year, when deaths are uniform"""
    return (
        Chain(p(s, age))
        .equals(l(age + s) / l(age), by=definition)
        .equals(((1 - s) * l(age) + s * l(age + 1)) / l(age), by=udd)
        .equals(1 - s * q(1, age), by=definition)
    )


@derivation(
    "survival.udd-density",
    [udd, alive_at_whole_age, s >= 0, s < 1],
    indonesian="Kepadatan pada kematian seragam",
)
def udd_density() -> Chain:
    """The density is level within a year, when deaths are uniform"""
    return (
        Chain(density(s, age))
        .equals(-Slope(l(age + s)) / l(age), by=definition)
        .equals((l(age) - l(age + 1)) / l(age), by=udd)
        .equals(q(1, age), by=definition)
    )


@derivation(
    "survival.udd-force",
    [udd, alive_at_whole_age, l(age + s) > 0, s >= 0, s < 1],
    indonesian="Percepatan kematian pada kematian seragam",
    computes=[Formula("udd_force", {"s": s, "q": q(1, age)})],
)
def udd_force() -> Argument:
    """The force rises through the year, when deaths are uniform"""
    return Argument(
        Chain(1 - s * q(1, age)).equals(p(s, age), by=udd_survival).greater_than(0, by=definition),
        Chain(mu(age + s))
        .equals(density(s, age) / p(s, age), by=definition)
        .equals(q(1, age) / (1 - s * q(1, age)), by=[udd_density, udd_survival]),
    )


@derivation("survival.udd-years-lived", [udd], indonesian="Tahun yang dijalani pada kematian seragam")
def udd_years_lived() -> Chain:
    """Those who die in a year live half of it, when deaths are uniform"""
    return (
        Chain(YearsLived(age, 1))
        .equals(Integral((1 - s) * l(age) + s * l(age + 1), (s, 0, 1)), by=udd)
        .equals(l(age) - deaths(age) / 2, by=integration)
    )


@derivation(
    "survival.udd-central-rate",
    [udd, alive_at_whole_age, l(age + 1) >= 0],
    indonesian="Tingkat kematian pusat pada kematian seragam",
)
def udd_central_rate() -> Argument:
    """The central death rate, when deaths are uniform"""
    return Argument(
        Chain(YearsLived(age, 1))
        .equals(l(age) - deaths(age) / 2, by=udd_years_lived)
        .greater_than(0, by=definition),
        Chain(CentralRate(age))
        .equals(deaths(age) / (l(age) - deaths(age) / 2), by=udd_years_lived)
        .equals(q(1, age) / (1 - q(1, age) / 2), by=definition),
    )


@derivation(
    "survival.udd-expectation",
    [udd, alive_at_whole_age, finite_lifetime],
    indonesian="Harapan hidup pada kematian seragam",
)
def udd_expectation() -> Chain:
    """The complete expectation is half a year more, when deaths are uniform"""
    return (
        Chain(expectancy(age, complete=True))
        .equals(Sum(YearsLived(age + k, 1), (k, 0, oo)) / l(age), by=splitting)
        .equals(Sum(l(age + k) - deaths(age + k) / 2, (k, 0, oo)) / l(age), by=udd_years_lived)
        .equals(expectancy(age) + Rational(1, 2), by=telescoping)
    )


@derivation(
    "survival.udd-temporary-expectation",
    [udd, alive_at_whole_age, n >= 0],
    indonesian="Harapan hidup berjangka pada kematian seragam",
)
def udd_temporary_expectation() -> Chain:
    """Each death within the term adds half a year, when deaths are uniform"""
    return (
        Chain(expectancy(age, n, complete=True))
        .equals(Sum(YearsLived(age + k, 1), (k, 0, n - 1)) / l(age), by=splitting)
        .equals(Sum(l(age + k) - deaths(age + k) / 2, (k, 0, n - 1)) / l(age), by=udd_years_lived)
        .equals(expectancy(age, n) + q(n, age) / 2, by=telescoping)
    )


within_year = [constant_force_within_year, alive_at_whole_age, l(age + 1) > 0, s >= 0]


@derivation(
    "survival.constant-force", [*within_year, s <= 1], indonesian="Percepatan kematian konstan dalam setahun"
)
def constant_force_survival() -> Chain:
    """Survival within a year, when the force is constant"""
    return (
        Chain(p(s, age))
        .equals(l(age) ** (1 - s) * l(age + 1) ** s / l(age), by=constant_force_within_year)
        .equals(p(1, age) ** s, by=definition)
    )


@derivation(
    "survival.constant-force-value",
    [*within_year, s < 1, l(age + s) > 0],
    indonesian="Nilai percepatan kematian yang konstan",
    computes=[Formula("constant_force", {"q": q(1, age)})],
)
def constant_force_value() -> Chain:
    """The value of a force that is constant within the year"""
    return (
        Chain(mu(age + s))
        .equals(log(l(age)) - log(l(age + 1)), by=constant_force_within_year)
        .equals(-log(p(1, age)), by=definition)
        .equals(-log(1 - q(1, age)), by=definition)
    )


@derivation(
    "survival.udd-hazard",
    [udd, alive_at_whole_age, l(age + s) > 0, s >= 0, s <= 1],
    indonesian="Percepatan kumulatif pada kematian seragam",
    computes=[Formula("udd_hazard", {"s": s, "q": q(1, age)})],
)
def udd_hazard() -> Argument:
    """The force summed over part of a year, when deaths are uniform"""
    return Argument(
        Chain(1 - s * q(1, age)).equals(p(s, age), by=udd_survival).greater_than(0, by=definition),
        Chain(-log(p(s, age))).equals(-log(1 - s * q(1, age)), by=udd_survival),
    )


@derivation(
    "survival.constant-force-hazard",
    [*within_year, s <= 1, l(age + s) > 0],
    indonesian="Percepatan kumulatif bila percepatannya konstan",
    computes=[Formula("constant_force_hazard", {"s": s, "q": q(1, age)})],
)
def constant_force_hazard() -> Chain:
    """The force summed over part of a year, when it is constant"""
    return (
        Chain(-log(p(s, age)))
        .equals(-s * log(p(1, age)), by=constant_force_survival)
        .equals(-s * log(1 - q(1, age)), by=definition)
    )


@derivation("survival.exponential", [constant_force(), alive], indonesian="Sisa usia eksponensial")
def exponential() -> Argument:
    """One force at all ages gives an exponential lifetime"""
    level = real("mu")
    return Argument(
        Chain(p(t, x)).equals(exp(-level * t), by=constant_force()),
        Chain(expectancy(x, complete=True))
        .equals(Integral(exp(-level * s), (s, 0, oo)), by=constant_force())
        .equals(1 / level, by=integration),
        conclusions=2,
    )


@derivation(
    "survival.de-moivre", [de_moivre(), alive, t >= 0, x + t < integer("omega")], indonesian="Hukum De Moivre"
)
def uniform() -> Chain:
    """De Moivre's law gives a uniform lifetime"""
    return (
        Chain(q(t, x))
        .equals(1 - l(x + t) / l(x), by=definition)
        .equals(t / (integer("omega") - x), by=de_moivre())
    )
