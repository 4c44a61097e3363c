r"""Makeham's law of mortality

Makeham's force of mortality has two parts: a constant $A$ for accidents, which strike at any age, and a part
$B c^x$ that grows by the factor $c$ with each year of age. Gompertz's law is the case $A = 0$. This chapter
goes from the law to survival probabilities and an endowment's premium, the programme of Toding Bua' (2022).
It then shows that whole-life values are finite at every rate of interest, and finds the continuous annuity in
closed form.
"""

from sympy import Eq, Expr, Integral, Limit, Sum, exp, log, oo

from derive.derivation import Argument, Chain, Claim, Every, Formula, derivation
from derive.notation import hypotheses
from derive.notation.operators import ForAll, Slope, Tail, UpperGamma, define
from derive.notation.sorts import real
from derive.notation.symbols import (
    annuity_continuous,
    annuity_due,
    d,
    delta,
    density,
    endowment,
    i,
    insurance,
    k,
    l,
    mu,
    n,
    p,
    premium,
    q,
    s,
    t,
    v,
    x,
    y,
)
from derive.reasons import completing_the_square, definition, differentiation, integration, limit, order
from derive.topics.insurance import premiums
from derive.topics.survival import from_force as survival_from_force

INDONESIAN = r"""Hukum mortalitas Makeham

Percepatan kematian Makeham terdiri atas dua bagian: konstanta $A$ untuk kecelakaan, yang dapat terjadi pada
usia berapa pun, dan bagian $B c^x$ yang tumbuh dengan faktor $c$ setiap tahun usia. Hukum Gompertz adalah
kasus $A = 0$. Bab ini berangkat dari hukum tersebut menuju peluang hidup dan premi asuransi dwiguna, sesuai
rancangan Toding Bua' (2022). Selanjutnya ditunjukkan bahwa nilai seumur hidup berhingga pada setiap tingkat
bunga, dan anuitas kontinu diperoleh dalam bentuk tertutup.
"""

A, B, c = real("A"), real("B"), real("c")
rho = hypotheses.rho
law = hypotheses.makeham()
model = [law, hypotheses.no_last_age]  # the second follows from the first, as the first result shows
LAW = {"A": A, "B": B, "c": c}

GLOSSARY = {
    A: ("the force of mortality that does not depend on age", "percepatan kematian yang tak bergantung usia"),
    B: ("the force of ageing at birth", "percepatan kematian karena penuaan pada saat lahir"),
    c: ("the yearly growth factor of that force", "faktor pertumbuhan tahunan percepatan tersebut"),
}

H = define("H", [x, t], A * t + B * c**x * (c**t - 1) / log(c), "H_{#1}(#2)")
z = define("z", [x], B * c**x / log(c), "z_{#1}")
b = define("b", [], (A + delta) / log(c))


def _survivors(age: Expr) -> Expr:
    return l(0) * exp(-A * age - B * (c**age - 1) / log(c))


@derivation("makeham.no-last-age", given=[law], indonesian="Tidak ada usia terakhir")
def never_ends() -> Every:
    """There is no last age"""
    return Every(y, True, Chain(l(y)).equals(_survivors(y), by=law).greater_than(0, by=order))


@derivation(
    "makeham.force",
    given=model,
    indonesian="Percepatan kematian",
    source="Toding Bua' (2022), section 2.7",
    computes=[Formula("force", {"x": x, **LAW})],
)
def force() -> Chain:
    """The force of mortality"""
    return (
        Chain(mu(x))
        .equals(-Slope(l(x)) / l(x), by=definition)
        .equals((A + B * c**x) * _survivors(x) / l(x), by=[differentiation, law])
        .equals(A + B * c**x, by=law)
    )


@derivation(
    "makeham.survival-integral",
    given=[*model, t >= 0],
    indonesian="Integral percepatan kematian",
    computes=[Formula("hazard", {"x": x, "t": t, **LAW})],
)
def survival_integral() -> Chain:
    """The force, summed over a period"""
    return (
        Chain(Integral(mu(x + s), (s, 0, t)))
        .equals(Integral(A + B * c ** (x + s), (s, 0, t)), by=force)
        .equals(A * t + B * c**x * (c**t - 1) / log(c), by=integration)
    )


@derivation(
    "makeham.survival",
    given=model,
    indonesian="Peluang hidup",
    computes=[Formula("survival", {"x": x, "t": t, **LAW})],
)
def survival() -> Chain:
    """The probability of surviving"""
    return (
        Chain(p(t, x))
        .equals(l(x + t) / l(x), by=definition)
        .equals(_survivors(x + t) / _survivors(x), by=law)
        .equals(exp(-H(x, t)), by=definition)
    )


_makeham_force = ForAll(y, True, Eq(mu(y), A + B * c**y))


@derivation(
    "makeham.from-force",
    given=[hypotheses.no_last_age, c > 1, t >= 0, _makeham_force],
    indonesian="""Percepatan kematian menentukan hukumnya

    Sebaliknya, setiap model dengan percepatan kematian ini memiliki peluang hidup yang sama.
    """,
)
def from_force() -> Chain:
    """The force determines the law

    Conversely, any model with this force of mortality has the same survival probabilities.
    """
    return (
        Chain(p(t, x))
        .equals(exp(-Integral(mu(x + s), (s, 0, t))), by=survival_from_force)
        .equals(exp(-Integral(A + B * c ** (x + s), (s, 0, t))), by=_makeham_force)
        .equals(exp(-H(x, t)), by=integration)
    )


@derivation(
    "makeham.distribution",
    given=model,
    indonesian="Fungsi distribusi sisa usia",
    source="Toding Bua' (2022), 2.61",
    computes=[Formula("distribution", {"x": x, "t": t, **LAW})],
)
def distribution() -> Chain:
    """The distribution of the future lifetime"""
    return Chain(q(t, x)).equals(1 - p(t, x), by=definition).equals(1 - exp(-H(x, t)), by=survival)


@derivation(
    "makeham.density",
    given=model,
    indonesian="Fungsi kepadatan sisa usia",
    computes=[Formula("density", {"x": x, "t": t, **LAW})],
)
def lifetime_density() -> Chain:
    """The density of the future lifetime"""
    return (
        Chain(density(t, x))
        .equals(p(t, x) * mu(x + t), by=definition)
        .equals(p(t, x) * (A + B * c ** (x + t)), by=force)
        .equals((A + B * c ** (x + t)) * exp(-H(x, t)), by=survival)
    )


_ANNUITY = Sum(v**k * exp(-H(x, k)), (k, 0, n - 1))
_POLICY = {"x": x, "n": n, "i": i, **LAW}


@derivation(
    "makeham.annuity-due",
    given=[*model, i > -1, n >= 0],
    indonesian="Anuitas hidup awal berjangka",
    computes=[Formula("annuity_due", _POLICY)],
)
def temporary_annuity() -> Chain:
    """The temporary life annuity-due"""
    return (
        Chain(annuity_due(x, n))
        .equals(Sum(v**k * p(k, x), (k, 0, n - 1)), by=definition)
        .equals(_ANNUITY, by=survival)
    )


@derivation(
    "makeham.endowment",
    given=[*model, i > -1, n >= 0],
    indonesian="Asuransi jiwa dwiguna",
    computes=[Formula("endowment", _POLICY)],
)
def endowment_insurance() -> Chain:
    """The endowment insurance"""
    dying = exp(-H(x, k)) * (1 - exp(-H(x + k, 1)))
    return (
        Chain(endowment(x, n))
        .equals(Sum(v ** (k + 1) * p(k, x) * q(1, x + k), (k, 0, n - 1)) + v**n * p(n, x), by=definition)
        .equals(Sum(v ** (k + 1) * dying, (k, 0, n - 1)) + v**n * exp(-H(x, n)), by=[survival, distribution])
    )


@derivation(
    "makeham.premium",
    given=[*model, i > -1, n >= 1],
    indonesian="Premi tahunan asuransi jiwa dwiguna",
    computes=[Formula("premium", _POLICY)],
)
def endowment_premium() -> Chain:
    """The endowment's yearly premium"""
    return (
        Chain(premium(endowment(x, n)))
        .equals(1 / annuity_due(x, n) - d, by=premiums.endowment_premium)
        .equals(1 / _ANNUITY - d, by=temporary_annuity)
    )


@derivation(
    "makeham.tail",
    given=[*model, rho > 0],
    indonesian=r"""Peluang hidup turun lebih cepat daripada deret geometri mana pun

    Karena $c^y$ tumbuh setidaknya secepat kuadrat, eksponen $l_y$ akhirnya di bawah setiap garis lurus.
    """,
)
def tail() -> Argument:
    """Survival falls faster than any geometric sequence

    Since $c^y$ grows at least like a square, the exponent of $l_y$ ends up below every straight line.
    """
    half, margin = y * log(c) / 2, log(rho) ** 2 / (B * log(c))
    tangent = Chain(exp(half)).at_least(1 + half, by=order)
    square = Chain(c**y).at_least((1 + half) ** 2, by=tangent)
    exponent = (
        Chain(-A * y - B * (c**y - 1) / log(c))
        .at_most(-B * log(c) * y**2 / 4, by=square)
        .equals(y * log(rho) + margin - (B * half + log(rho)) ** 2 / (B * log(c)), by=completing_the_square)
        .at_most(y * log(rho) + margin, by=order)
    )
    bound = Chain(l(y)).equals(_survivors(y), by=law).at_most(l(0) * exp(margin) * rho**y, by=exponent)
    bounded = Every(y, y >= 0, Argument(tangent, square, exponent, bound))
    return Argument(bounded, Claim(Tail(l(y), y, rho), by=bounded))


_CONVERGES = Claim(Tail(l(y), y, (1 + i) / 2), by=tail.at(rho=(1 + i) / 2))


@derivation(
    "makeham.whole-life",
    given=[*model, i > -1],
    indonesian=r"""Nilai seumur hidup konvergen pada setiap tingkat bunga

    Ambil $\rho = (1+i)/2$. Suku-sukunya dibatasi oleh kelipatan $2^{-k}$, sekalipun bunganya negatif.
    """,
)
def whole_life() -> Argument:
    r"""Whole-life values converge at every rate

    Take $\rho = (1+i)/2$. The terms are then at most a multiple of $2^{-k}$, even at a negative rate.
    """
    return Argument(
        _CONVERGES,
        Chain(Limit(annuity_due(x, n), n, oo)).equals(annuity_due(x), by=limit),
        Chain(Limit(insurance(x, n), n, oo)).equals(insurance(x), by=limit),
        Chain(Limit(annuity_continuous(x, t), t, oo)).equals(annuity_continuous(x), by=limit),
        conclusions=3,
    )


@derivation(
    "makeham.continuous-temporary",
    given=[*model, i > -1, t >= 0],
    indonesian=r"""Anuitas hidup kontinu berjangka

    Substitusi $u = z_x c^s$ mengubah integrannya menjadi integran fungsi gamma tak lengkap.
    """,
)
def continuous_temporary() -> Chain:
    r"""The continuous temporary annuity

    Substitute $u = z_x c^s$, and the integrand is that of the incomplete gamma function.
    """
    gamma = UpperGamma(-b(), z(x)) - UpperGamma(-b(), z(x + t))
    return (
        Chain(annuity_continuous(x, t))
        .equals(Integral(v**s * p(s, x), (s, 0, t)), by=definition)
        .equals(Integral(v**s * exp(-H(x, s)), (s, 0, t)), by=survival)
        .equals(exp(z(x)) * z(x) ** b() * gamma / log(c), by=integration)
    )


@derivation(
    "makeham.continuous-annuity",
    given=[*model, i > -1],
    indonesian=r"""Anuitas hidup kontinu seumur hidup

    Bila $t$ membesar, $z_{x+t}$ ikut membesar, dan fungsi gamma kedua pada anuitas berjangka lenyap.
    """,
    computes=[Formula("continuous_annuity", {"x": x, "i": i, **LAW})],
)
def continuous_annuity() -> Argument:
    r"""The continuous whole-life annuity

    As $t$ grows, so does $z_{x+t}$, and the temporary annuity's second gamma function vanishes.
    """
    temporary = Limit(annuity_continuous(x, t), t, oo)
    return Argument(
        _CONVERGES,
        Chain(annuity_continuous(x))
        .equals(temporary, by=limit)
        .equals(exp(z(x)) * z(x) ** b() * UpperGamma(-b(), z(x)) / log(c), by=continuous_temporary),
    )
