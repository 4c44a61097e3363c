r"""The price of a zero-coupon bond

A payment of 1 at time $t$ is worth the mean of its discount factor $D$. The parameters are taken as they
stand, with no market price of risk.
"""

from typing import Any

from sympy import And, Derivative, Eq, Integral, Lambda, exp, log, sqrt

from derive.derivation import Argument, Chain, Claim, Every, Formula, Instance, cited, derivation
from derive.notation import Expectation, ForAll, Slope, define, function, random, real, t, u, x
from derive.reasons import definition, differentiation, hypothesis, order
from derive.topics.cir.symbols import DERIVATIVES, MODEL, f, f_t, f_x, f_xx, kappa, r, r0, sigma, theta

INDONESIAN = r"""Harga obligasi tanpa kupon

Pembayaran sebesar 1 pada saat $t$ bernilai rata-rata faktor diskontonya, $D$. Parameter dipakai apa adanya,
tanpa harga pasar risiko."""

discount, payoff = random("D"), random("V")
along_the_path = exp(-Integral(r(u), (u, 0, t)))
bound = function("C", continuous=True, latex="C(#1)")
inside = And(u >= 0, x >= 0)


def generator(value: Any, slope: Any, curvature: Any) -> Any:
    return kappa * (theta - x) * slope + sigma**2 * x * curvature / 2 - x * value


@cited(
    "cir.feynman-kac",
    "Feynman–Kac",
    [
        *MODEL,
        *DERIVATIVES,
        ForAll((u, x), inside, Eq(f_t(u, x), generator(f(u, x), f_x(u, x), f_xx(u, x)))),
        ForAll((u, x), inside, And(f(u, x) >= -bound(u), f(u, x) <= bound(u))),
        t >= 0,
        Eq(payoff, along_the_path * f(0, r(t))),
    ],
    indonesian="""Teorema Feynman–Kac

    Misalkan $f(u, x)$ mulus, terbatas dalam $x$, dan memenuhi persamaan diferensial parsial ini, dengan $u$
    sisa waktu. Maka $f$ adalah nilai harapan terdiskonto dari pembayaran $f(0, r(t))$.""",
)
def feynman_kac() -> Eq:
    """The Feynman–Kac theorem

    Let $f(u, x)$ be smooth, be bounded in $x$, and solve this partial differential equation, in which $u$ is
    the time left. Then $f$ is the expected discounted value of the payment $f(0, r(t))$.
    """
    return Eq(Expectation(payoff), f(t, r0))


alpha, beta = (function(name, smooth=True, latex=rf"\{name}(#1)") for name in ("alpha", "beta"))


def riccati(slope: Any) -> Any:
    return 1 - kappa * slope - sigma**2 * slope**2 / 2


@derivation(
    "cir.affine-price",
    [
        *MODEL,
        t >= 0,
        Eq(discount, along_the_path),
        Eq(alpha(0), 0),
        Eq(beta(0), 0),
        ForAll(u, True, Eq(Slope(alpha(u)), kappa * theta * beta(u))),
        ForAll(u, True, Eq(Slope(beta(u)), riccati(beta(u)))),
        ForAll(u, u >= 0, beta(u) >= 0),
    ],
    indonesian=r"""Persamaan Riccati memberikan harga

    Coba $f(u, x) = e^{-\alpha(u) - \beta(u) x}$. Persamaan diferensial parsialnya lalu linear dalam $x$,
    dan kedua koefisiennya adalah dua persamaan diferensial biasa untuk $\alpha$ dan $\beta$.""",
)
def affine_price() -> Argument:
    r"""The Riccati equations give the price

    Try $f(u, x) = e^{-\alpha(u) - \beta(u) x}$. The partial differential equation is then linear in $x$, and
    its two coefficients are two ordinary differential equations for $\alpha$ and $\beta$.
    """
    price = exp(-alpha(u) - beta(u) * x)
    ageing = generator(price, -beta(u) * price, beta(u) ** 2 * price)
    solves = Every(
        (u, x),
        True,
        Chain(Derivative(price, u))
        .equals(-(Slope(alpha(u)) + Slope(beta(u)) * x) * price, by=differentiation)
        .equals(-(kappa * theta * beta(u) + riccati(beta(u)) * x) * price, by=hypothesis)
        .equals(ageing),
    )
    bounded = Every((u, x), inside, Chain(price).at_most(exp(-alpha(u)), by=order))
    chosen = {f: price, f_t: ageing, f_x: -beta(u) * price, f_xx: beta(u) ** 2 * price}
    values = {name: Lambda((u, x), body) for name, body in chosen.items()}
    theorem = feynman_kac.at({**values, bound: Lambda(u, exp(-alpha(u))), payoff: discount})
    return Argument(
        solves,
        bounded,
        Chain(Expectation(discount)).equals(
            exp(-alpha(t) - beta(t) * r0), by=[theorem, solves, bounded, hypothesis]
        ),
    )


h = define("h", [], sqrt(kappa**2 + 2 * sigma**2))()
g = define("g", [u], (1 - exp(-h * u)) / h, "g(#1)")
z = define("z", [u], sigma**2 * g(u) / (h + kappa), "z(#1)")
B = define("B", [u], g(u) / (1 - z(u)), "B(#1)")
A = define("A", [u], 2 * kappa * theta * (u / (h + kappa) + log(1 - z(u)) / sigma**2), "A(#1)")
REGULAR = [kappa >= 0, sigma > 0]


@derivation(
    "cir.bond-stable",
    REGULAR,
    indonesian=r"""Penyebut tetap jauh dari nol

    Penyelesaian ditulis dengan $g(u)$, anuitas pasti kontinu pada laju $h$. Karena $z(u)$ kurang dari
    setengah, $1 - z(u)$ tidak kehilangan angka berarti, dan tidak ada eksponensial yang membesar.""",
)
def stable() -> Chain:
    """The denominator keeps away from zero

    The solution is written with $g(u)$, the continuous annuity certain at the force $h$. As $z(u)$ is below
    one half, $1 - z(u)$ loses no digits, and no exponential grows with the maturity.
    """
    return (
        Chain(2 * z(u))
        .equals((h - kappa) / h * (1 - exp(-h * u)), by=definition)
        .less_than((h - kappa) / h, by=order)
        .at_most(1, by=order)
    )


@derivation(
    "cir.riccati",
    REGULAR,
    indonesian=r"""Penyelesaian persamaan Riccati

    Turunkan, lalu gunakan $2 \sigma^2 = (h - \kappa)(h + \kappa)$.""",
)
def riccati_solution() -> Argument:
    r"""The solution of the Riccati equations

    Differentiate, and use $2 \sigma^2 = (h - \kappa)(h + \kappa)$.
    """
    return Argument(
        Claim(z(u) < 1, by=stable),
        Chain(Derivative(B(u), u))
        .equals(exp(-h * u) / (1 - z(u)) ** 2, by=differentiation)
        .equals(riccati(B(u))),
        Chain(Derivative(A(u), u))
        .equals(2 * kappa * theta / (h + kappa) * (1 - exp(-h * u) / (1 - z(u))), by=differentiation)
        .equals(kappa * theta * B(u)),
        conclusions=2,
    )


_PARAMETERS = {"r0": r0, "maturity": t, "kappa": kappa, "theta": theta, "sigma": sigma}


@derivation(
    "cir.bond-price",
    [*MODEL, sigma > 0, t >= 0, Eq(discount, along_the_path)],
    indonesian=r"""Harga obligasi

    Ketika $\sigma$ mengecil, $z$ mengecil seperti $\sigma^2$, sehingga $\ln(1 - z) / \sigma^2$ tetap teliti
    bila dihitung dengan log1p. Demikian pula $g$, dengan expm1, ketika $\kappa$ juga mengecil.""",
    computes=[
        Formula("bond_price", _PARAMETERS, of=Expectation(discount)),
        Formula("bond_exponent", _PARAMETERS, of=-log(Expectation(discount))),
    ],
)
def bond_price() -> Argument:
    r"""The bond price

    As $\sigma$ shrinks, $z$ shrinks like $\sigma^2$, so $\ln(1 - z) / \sigma^2$ stays accurate when it is
    computed with log1p. So does $g$, with expm1, as $\kappa$ shrinks too.
    """
    lemma = affine_price.at({alpha: Lambda(u, A(u)), beta: Lambda(u, B(u))})
    positive = Every(u, u >= 0, Claim(B(u) >= 0, by=[stable, order]))
    price = Chain(Expectation(discount)).equals(
        exp(-A(t) - B(t) * r0), by=[lemma, riccati_solution, positive]
    )
    exponent = Chain(-log(price.start)).equals(A(t) + B(t) * r0, by=price)
    return Argument(positive, price, Claim(price.start > 0, by=price), exponent, conclusions=3)


@derivation(
    "cir.bond-textbook",
    [*REGULAR, t >= 0],
    indonesian=r"""Bentuk buku teks

    Inilah harga sebagaimana lazim dicetak. Bentuk ini memangkatkan bilangan yang dekat 1 dengan
    $2 \kappa \theta / \sigma^2$, sehingga kehilangan semua angkanya untuk $\sigma$ kecil, dan meluap untuk
    jangka waktu yang panjang.""",
)
def textbook() -> Argument:
    r"""The textbook form

    This is the price as it is usually printed. It raises a number near 1 to the power
    $2 \kappa \theta / \sigma^2$, so it loses every digit for a small $\sigma$, and it overflows for a long
    maturity.
    """
    below = 2 * h + (kappa + h) * (exp(h * t) - 1)
    power, eta, w = 2 * kappa * theta / sigma**2, real("eta"), real("w")

    def as_exponential(root: Any, share: Any) -> Any:
        return exp(power * ((kappa - root) * t / 2 - log(share)))

    def as_power(root: Any, denominator: Any) -> Any:
        return (2 * root * exp((kappa + root) * t / 2) / denominator) ** power

    condition = And(eta > 0, w > 0, Eq(x, 2 * eta * exp(eta * t) * w))
    logarithms = Every((eta, w, x), condition, Chain(as_exponential(eta, w)).equals(as_power(eta, x)))
    return Argument(
        logarithms,
        Chain(1 - z(t)).equals(below / (2 * h * exp(h * t)), by=definition),
        Chain(B(t)).equals(2 * (exp(h * t) - 1) / below, by=definition),
        Chain(exp(-A(t)))
        .equals(as_exponential(h, 1 - z(t)), by=definition)
        .equals(as_power(h, below), by=Instance(logarithms, {eta: h, w: 1 - z(t), x: below})),
        conclusions=2,
    )
