r"""The extended Kalman filter for the CIR model

The filter tracks the state $(\kappa, \theta, \sigma, r)$. Each step predicts the state from the model,
linearised by its Jacobian $A$, and then corrects it by a gain $K$ times the surprise in the new observation.
$P$ is the covariance of the error, $Q$ that of the model's noise, and $R$ the variance of a measurement. A
statement about a matrix is made through arbitrary vectors $u$ and $w$.
"""

from typing import Any

from sympy import Derivative, Eq, exp

from derive.derivation import Argument, Chain, Claim, Formula, Induction, derivation
from derive.notation import (
    Apply,
    Dot,
    Expectation,
    ForAll,
    Transposed,
    define,
    function,
    k,
    matrix,
    random,
    real,
    vector,
)
from derive.reasons import (
    completing_the_square,
    definition,
    differentiation,
    expectation,
    hypothesis,
    induction_hypothesis,
    order,
)

INDONESIAN = r"""Filter Kalman diperluas untuk model CIR

Filter ini melacak keadaan $(\kappa, \theta, \sigma, r)$. Setiap langkah memprediksi keadaan dari model, yang
dilinearkan dengan matriks Jacobi $A$, lalu mengoreksinya dengan gain $K$ dikalikan selisih pengamatan baru
dari prediksinya. $P$ adalah kovariansi galat, $Q$ kovariansi derau model, dan $R$ variansi pengukuran.
Pernyataan tentang matriks dibuat melalui sembarang vektor $u$ dan $w$."""

kappa, theta, sigma, rate, dt, R = (real(name) for name in ("kappa", "theta", "sigma", "r", "Delta_t", "R"))
STATE = (kappa, theta, sigma, rate)
decay = exp(-kappa * dt)
ahead = define("h", STATE, theta * (1 - decay) + decay * rate, "h(#1, #2, #3, #4)")(*STATE)
SLOPES = ((theta - rate) * dt * decay, 1 - decay, 0, decay)


@derivation(
    "kalman.measurement-jacobian",
    indonesian=r"""Turunan rata-rata bersyarat

    Fungsi $h$ adalah rata-rata bersyarat suku bunga satu langkah ke depan. Turunannya terhadap $\sigma$
    nol, sebab volatilitas melebarkan sebaran suku bunga tetapi tidak menggeser rata-ratanya.""",
    source="Harmerita (2018), 4.32",
    computes=[
        Formula(
            "jacobian",
            {"rate": rate, "dt": dt, "kappa": kappa, "theta": theta},
            of=tuple(Derivative(ahead, part) for part in STATE),
        )
    ],
)
def measurement_jacobian() -> Argument:
    r"""The derivatives of the conditional mean

    The function $h$ is the conditional mean of the rate one step ahead. Its derivative by $\sigma$ is zero,
    since volatility spreads the rate but does not move its mean.
    """
    pairs = zip(STATE, SLOPES, strict=True)
    parts = (Chain(Derivative(ahead, part)).equals(slope, by=differentiation) for part, slope in pairs)
    return Argument(*parts, conclusions=4)


DIRECTION = tuple(real(f"u_{number}") for number in range(1, 5))
MOVES = (
    *(
        define(f"a{number}", STATE, part, f"a_{number}(#1, #2, #3, #4)")(*STATE)
        for number, part in enumerate(STATE[:3], 1)
    ),
    ahead,
)


@derivation(
    "kalman.transition-jacobian",
    indonesian=r"""Matriks Jacobi transisi

    Satu langkah membiarkan ketiga parameter tetap dan memindahkan $r$ ke $h$. Berikut keempat baris $A u$:
    tiga baris matriks identitas, lalu turunan-turunan $h$.""",
    source="Harmerita (2018), 4.34 and 4.35",
)
def transition_jacobian() -> Argument:
    r"""The Jacobian of the transition

    A step leaves the three parameters as they are, and moves $r$ to $h$. These are the four rows of $A u$:
    three of the identity matrix, and then the derivatives of $h$.
    """

    def along(slopes: Any) -> Any:
        return sum(slope * step for slope, step in zip(slopes, DIRECTION, strict=True))

    *constant, moving = (Chain(along(Derivative(move, part) for part in STATE)) for move in MOVES)
    identity = [row.equals(step, by=differentiation) for row, step in zip(constant, DIRECTION, strict=False)]
    return Argument(*identity, moving.equals(along(SLOPES), by=measurement_jacobian), conclusions=4)


u, w, H, K = (vector(name) for name in "uwHK")
A, P, Q = matrix("A"), matrix("P", definite=True), matrix("Q")
error, model_noise, measurement_noise = vector("e", random=True), vector("eta", random=True), random("v")


def form(left: Any, middle: Any, right: Any) -> Any:
    return Dot(left, Apply(middle, right))


def moments(first: Any, second: Any, value: Any) -> ForAll:
    return ForAll((u, w), True, Eq(Expectation(Dot(u, first) * Dot(w, second)), value))


error_covariance = moments(error, error, form(u, P, w))


@derivation(
    "kalman.prediction",
    [error_covariance, moments(model_noise, model_noise, form(u, Q, w)), moments(error, model_noise, 0)],
    indonesian=r"""Kovariansi prediksi

    Dalam model yang dilinearkan, galat $e$ menjadi $A e + \eta$. Derau $\eta$ tidak berkorelasi dengan $e$,
    sehingga kovariansinya menjadi $A P A^\top + Q$.""",
    source="Harmerita (2018), table 2.1",
)
def prediction() -> Chain:
    r"""The covariance of the prediction

    In the linearised model the error $e$ becomes $A e + \eta$. The noise $\eta$ is uncorrelated with $e$, so
    the covariance becomes $A P A^\top + Q$.
    """
    moved = Apply(A, error) + model_noise
    back_u, back_w = Apply(Transposed(A), u), Apply(Transposed(A), w)
    parts = (
        Expectation(Dot(back_u, error) * Dot(back_w, error))
        + Expectation(Dot(back_u, error) * Dot(w, model_noise))
        + Expectation(Dot(back_w, error) * Dot(u, model_noise))
        + Expectation(Dot(u, model_noise) * Dot(w, model_noise))
    )
    return (
        Chain(Expectation(Dot(u, moved) * Dot(w, moved)))
        .equals(parts, by=expectation)
        .equals(form(u, A, Apply(P, back_w)) + form(u, Q, w), by=hypothesis)
    )


NOISE = [
    error_covariance,
    ForAll(u, True, Eq(Expectation(measurement_noise * Dot(u, error)), 0)),
    Eq(Expectation(measurement_noise**2), R),
    R > 0,
]
S = define("S", [], form(H, P, H) + R)()
best_gain = define("K_star", [], Apply(P, H) / S, r"\mathbf{K}^{*}")()


def corrected(direction: Any, gain: Any) -> Any:
    """The error that is left along a direction."""
    return Dot(direction, error) - Dot(direction, gain) * (Dot(H, error) + measurement_noise)


def remaining(left: Any, right: Any, gain: Any) -> Any:
    first, second = Dot(left, gain), Dot(right, gain)
    return form(left, P, right) - first * form(right, P, H) - second * form(left, P, H) + first * second * S


@derivation(
    "kalman.any-gain",
    NOISE,
    indonesian=r"""Kovariansi setelah koreksi dengan sembarang gain

    Selisih pengamatan dari prediksinya adalah $H^\top e + v$, dengan variansi $S$. Koreksi mengurangkan $K$
    kali selisih itu dari galat.""",
)
def any_gain() -> Chain:
    r"""The covariance after a correction with any gain

    The surprise in the observation is $H^\top e + v$, which has the variance $S$. The correction takes $K$
    times that from the error.
    """
    surprise = Dot(H, error) + measurement_noise
    parts = (
        Expectation(Dot(u, error) * Dot(w, error))
        - Dot(u, K) * Expectation(Dot(w, error) * surprise)
        - Dot(w, K) * Expectation(Dot(u, error) * surprise)
        + Dot(u, K) * Dot(w, K) * Expectation(surprise**2)
    )
    return (
        Chain(Expectation(corrected(u, K) * corrected(w, K)))
        .equals(parts, by=expectation)
        .equals(remaining(u, w, K), by=hypothesis)
    )


@derivation(
    "kalman.covariance",
    NOISE,
    indonesian=r"""Gain Kalman dan kovariansi yang dihasilkannya

    Dengan gain $K^* = P H / S$, kovariansi menjadi $(I - K^* H^\top) P$.""",
    source="Harmerita (2018), table 2.1",
    computes=[
        Formula(
            "gain", {"cross": form(u, P, H), "predicted": form(H, P, H), "noise": R}, of=Dot(u, best_gain)
        ),
        Formula(
            "covariance",
            {
                "prior": form(u, P, w),
                "cross": form(u, P, H),
                "other_cross": form(w, P, H),
                "predicted": form(H, P, H),
                "noise": R,
            },
            of=Expectation(corrected(u, best_gain) * corrected(w, best_gain)),
        ),
    ],
)
def covariance() -> Argument:
    r"""The Kalman gain, and the covariance that it leaves

    With the gain $K^* = P H / S$, the covariance becomes $(I - K^* H^\top) P$.
    """
    return Argument(
        Claim(S > 0, by=order),
        Chain(Dot(u, best_gain)).equals(form(u, P, H) / S, by=definition),
        Chain(Expectation(corrected(u, best_gain) * corrected(w, best_gain)))
        .equals(remaining(u, w, best_gain), by=any_gain.at(K=best_gain))
        .equals(form(u, P, w) - form(u, P, H) * form(w, P, H) / S),
        conclusions=2,
    )


@derivation(
    "kalman.optimal-gain",
    NOISE,
    indonesian=r"""Gain Kalman meminimumkan variansi galat

    Lengkapkan kuadrat dalam $u^\top K$. Satu gain adalah yang terbaik untuk semua arah $u$ sekaligus, jadi
    juga untuk setiap komponen keadaan.""",
)
def optimal_gain() -> Argument:
    r"""The Kalman gain minimises the error's variance

    Complete the square in $u^\top K$. One gain is best in every direction $u$ at once, and so for each part
    of the state.
    """
    least = form(u, P, u) - form(u, P, H) ** 2 / S
    return Argument(
        Claim(S > 0, by=order),
        Chain(Expectation(corrected(u, K) ** 2))
        .equals(remaining(u, u, K), by=any_gain.at(w=u))
        .equals(least + S * (Dot(u, K) - Dot(u, best_gain)) ** 2, by=completing_the_square)
        .at_least(least, by=order)
        .equals(Expectation(corrected(u, best_gain) ** 2), by=covariance.at(w=u)),
    )


axis, p, q = vector("e_sigma"), real("p"), real("q")
jacobians, rows, posterior = function("A", "matrix"), function("H", "vector"), function("P", "definite")
prior, estimate, forecast = function("M", "definite"), function("x", "vector"), function("a", "vector")
surprises = function("y")
gains = define("K", [k], Apply(prior(k), rows(k)) / (form(rows(k), prior(k), rows(k)) + R), "K_{#1}")
predicts = ForAll(
    (k, u),
    k >= 0,
    Eq(
        Apply(prior(k), u),
        Apply(jacobians(k), Apply(posterior(k), Apply(Transposed(jacobians(k)), u))) + Apply(Q, u),
    ),
)
corrects = ForAll(
    (k, u), k >= 0, Eq(Apply(posterior(k + 1), u), Apply(prior(k), u) - form(rows(k), prior(k), u) * gains(k))
)
SIGMA_APART = [
    R > 0,
    predicts,
    corrects,
    ForAll(k, k >= 0, Eq(Apply(jacobians(k), axis), axis)),
    ForAll(k, k >= 0, Eq(Apply(Transposed(jacobians(k)), axis), axis)),
    ForAll(k, k >= 0, Eq(Dot(rows(k), axis), 0)),
    Eq(Apply(posterior(0), axis), p * axis),
    Eq(Apply(Q, axis), q * axis),
]


def unseen(by: Any) -> tuple[Chain, Chain]:
    """At step k, the predicted error in sigma is uncorrelated with the rest, and so with the measurement."""
    column = (
        Chain(Apply(prior(k), axis))
        .equals(Apply(jacobians(k), Apply(posterior(k), axis)) + q * axis, by=hypothesis)
        .equals((p + k * q) * Apply(jacobians(k), axis) + q * axis, by=by)
        .equals((p + (k + 1) * q) * axis, by=hypothesis)
    )
    cross = (
        Chain(form(rows(k), prior(k), axis))
        .equals((p + (k + 1) * q) * Dot(rows(k), axis), by=column)
        .equals(0, by=hypothesis)
    )
    return column, cross


@derivation(
    "kalman.sigma-variance",
    SIGMA_APART,
    indonesian=r"""Ketidakpastian tentang $\sigma$ tidak pernah berkurang

    Misalkan $e_\sigma$ sumbu $\sigma$, dan $M_k$ kovariansi prediksi. Baris dan kolom $\sigma$ pada matriks
    Jacobi adalah milik matriks identitas, dan unsur $\sigma$ pada $H$ nol. $P_0$ dan $Q$ diagonal, dengan
    $p$ dan $q$ untuk $\sigma$. Maka galat $\sigma$ tetap tidak berkorelasi dengan yang lain, dan variansinya
    hanya bertambah.""",
)
def sigma_variance() -> Induction:
    r"""The uncertainty about $\sigma$ never falls

    Let $e_\sigma$ be the axis of $\sigma$, and $M_k$ the predicted covariance. The Jacobian's row and column
    for $\sigma$ are those of the identity, and $H$ has a zero there. $P_0$ and $Q$ are diagonal, with $p$
    and $q$ for $\sigma$. Then the error in $\sigma$ stays uncorrelated with the rest, and its variance
    only grows.
    """
    column, cross = unseen(induction_hypothesis)
    step = (
        Chain(Apply(posterior(k + 1), axis))
        .equals(column.start - cross.start * gains(k), by=hypothesis)
        .equals(column.start, by=cross)
        .equals(column.end, by=column)
    )
    base = Chain(Apply(posterior(0), axis)).equals(p * axis, by=hypothesis)
    return Induction(
        Eq(Apply(posterior(k), axis), (p + k * q) * axis), k, base, Argument(column, cross, step)
    )


@derivation(
    "kalman.sigma-not-learned",
    [
        *SIGMA_APART,
        ForAll(k, k >= 0, Eq(Dot(axis, forecast(k)), Dot(axis, estimate(k)))),
        ForAll(k, k >= 0, Eq(estimate(k + 1), forecast(k) + surprises(k) * gains(k))),
    ],
    indonesian=r"""Filter ini tidak dapat mempelajari $\sigma$

    Prediksi $a_k$ membawa $\sigma$ tanpa perubahan, dan gain untuk $\sigma$ selalu nol. Apa pun selisih
    pengamatan $y_k$, taksiran $\sigma$ tetap pada nilai awalnya. Taksirlah $\sigma$ dengan kuadrat terkecil
    atau kemungkinan maksimum.""",
)
def sigma_not_learned() -> Induction:
    r"""The filter cannot learn $\sigma$

    The prediction $a_k$ carries $\sigma$ over unchanged, and the gain for $\sigma$ is always zero. Whatever
    the surprises $y_k$, the estimate of $\sigma$ stays at its starting value. Estimate $\sigma$ by least
    squares or maximum likelihood instead.
    """
    column, cross = unseen(sigma_variance)
    no_gain = Chain(Dot(axis, gains(k))).equals(0, by=cross)
    first = Dot(axis, estimate(0))
    step = (
        Chain(Dot(axis, estimate(k + 1)))
        .equals(Dot(axis, estimate(k)) + surprises(k) * no_gain.start, by=hypothesis)
        .equals(Dot(axis, estimate(k)), by=no_gain)
        .equals(first, by=induction_hypothesis)
    )
    claim = Eq(Dot(axis, estimate(k)), first)
    return Induction(claim, k, Chain(first).equals(first), Argument(column, cross, no_gain, step))


GLOSSARY = {
    estimate: ("the estimated state after $k$ observations", "taksiran keadaan setelah $k$ pengamatan"),
    error: ("the error of the estimated state", "galat taksiran keadaan"),
    H: ("the derivatives of what is measured", "turunan dari besaran yang diukur"),
    K: ("any gain", "sembarang gain"),
    measurement_noise: ("the noise in a measurement", "derau pengukuran"),
    model_noise: ("the model's noise in one step", "derau model dalam satu langkah"),
}
