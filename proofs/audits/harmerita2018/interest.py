r"""Sections 4.1 to 4.3. The thesis writes $\alpha$ and $\mu$ for the catalogue's kappa and theta.

A differential is entered in its integral form, and a conditional moment is counted from time 0.
"""

from typing import Any

from sympy import Derivative, Eq, Integral, Lambda, Ne, exp, log, sqrt

from derive.derivation import Argument, Chain, Claim
from derive.notation import Expectation, ItoIntegral, Variance, define, n, real, s, t, u, x
from derive.reasons import hypothesis, integration, linearity
from derive.topics.cir import process, symbols
from derive.topics.cir.estimation import (
    after,
    before,
    gamma_0,
    gamma_0_hat,
    gamma_1,
    gamma_1_hat,
    total,
)
from derive.topics.cir.symbols import dt, f, f_t, f_x, f_xx, r, r0, sigma
from proofs.audits.entries import Definition, Entry, Equation
from proofs.audits.harmerita2018 import background

alpha, mu, T = real("alpha"), real("mu"), real("T")
RENAMED = {symbols.kappa: alpha, symbols.theta: mu}
MODEL = [symbols.cir_process.xreplace(RENAMED), alpha > 0, mu > 0]
SPAN = [*MODEL, t >= 0, t <= T]
STEP = [*MODEL, dt >= 0]
decay = exp(-alpha * dt)


def noise(weight: Any, end: Any = T) -> Any:
    return ItoIntegral(sigma * weight * sqrt(r(u)), u, t, end)


def solved(end: Any) -> Any:
    return process.solution.at({**RENAMED, s: t, t: end})


grown = exp(alpha * u)
_factor = {f: grown * x, f_t: alpha * grown * x, f_x: grown, f_xx: 0}
ito = process.ito_formula.at(
    {**RENAMED, s: t, t: T, **{name: Lambda((u, x), body) for name, body in _factor.items()}}
)
gain = exp(alpha * T) * r(T) - exp(alpha * t) * r(t)
ito_applied = Eq(gain, Integral(alpha * grown * r(u) + grown * alpha * (mu - r(u)), (u, t, T)) + noise(grown))
simplified = Eq(gain, Integral(alpha * mu * grown, (u, t, T)) + noise(grown))
pull = mu * (exp(alpha * T) - exp(alpha * t))
integrated = (
    Claim(simplified, by=ito),
    Argument(Chain(gain).equals(simplified.rhs).equals(pull + noise(grown), by=integration)),
)

mean, variance = (lemma.at({**RENAMED, t: dt}) for lemma in (process.mean, process.variance))
printed_variance = sigma**2 * (mu / (2 * alpha) * (1 - decay) ** 2 + r0 / alpha * (decay - decay**2))
LINE = [Eq(gamma_0, mu * (1 - decay)), Eq(gamma_1, decay)]


def shock_variance(weight: Any) -> Eq:
    """What the isometry gives for the shock with this weight, against the variance of 4.12."""
    expected_rate = symbols.mean_after(u).xreplace(RENAMED)
    return Eq(Integral(weight**2 * sigma**2 * expected_rate, (u, 0, dt)), printed_variance)


SOLUTION: list[Entry] = [
    Definition("4.1", r"the integrating factor, in $f(t, r) = e^{\alpha t} r$"),
    Equation(
        "4.2",
        background.ito_rate(1),
        given=background.NO_NOISE,
        correction=background.ito_rate(background.noise**2),
        note=r"As in 2.3, the second-order term lacks its factor, here $\sigma^2 r(t)$. The $f$ of 4.1 is "
        "linear in $r$, so nothing that follows is affected.",
    ),
    Equation("4.3", ito_applied, given=SPAN, by=ito),
    Equation("4.4", simplified, given=SPAN, by=ito),
    Equation(
        "4.5",
        Argument(
            *integrated,
            Claim(Eq(exp(alpha * T) * r(T), exp(alpha * t) * r(t) + pull + noise(grown))),
            conclusions=3,
        ),
        given=SPAN,
    ),
    Equation(
        "4.6",
        Argument(
            *integrated,
            Claim(Eq(r(T), exp(-alpha * T) * (exp(alpha * t) * r(t) + pull + noise(grown)))),
            Claim(Eq(r(T), symbols.mean_after(T - t, r(t)).xreplace(RENAMED) + noise(exp(-alpha * (T - u))))),
            conclusions=2,
        ),
        given=SPAN,
    ),
    Equation("4.7", Eq(Expectation(r(dt)), r0 * decay + mu * (1 - decay)), given=STEP, by=mean),
    Equation("4.8", Eq(Variance(r(dt)), printed_variance), given=STEP, by=variance),
    Equation("4.9", Eq(Expectation(r(dt)), mu * (1 - decay) + r0 * decay), given=STEP, by=mean),
    Equation("4.10", Eq(Expectation(r(dt)), gamma_0 + gamma_1 * r0), given=[*STEP, *LINE], by=mean),
    Equation("4.11", Eq(Expectation(r(dt)), gamma_0 + gamma_1 * r0), given=[*STEP, *LINE], by=mean),
    Equation("4.12", Eq(Variance(r(dt)), printed_variance), given=STEP, by=variance),
    Definition("4.13", r"$\varepsilon_t$, the gap between a rate and its conditional mean"),
    Equation(
        "after 4.13",
        shock_variance(decay),
        given=[alpha > 0, mu > 0, r0 > 0, dt > 0],
        correction=shock_variance(exp(-alpha * (dt - u))),
        note=r"The shock is printed with the constant weight $e^{-\alpha \Delta t}$; by 4.6 the weight is "
        r"$e^{-\alpha (t - u)}$. The isometry then gives another variance than 4.12, as shown. Nor are the "
        "shocks identically distributed, since their variance depends on the rate.",
    ),
]

alpha_hat, mu_hat, sigma_hat = real("alpha_hat"), real("mu_hat"), real("sigma_hat")
fitted_decay = exp(-alpha_hat * dt)
miss = after - gamma_0_hat - gamma_1_hat * before
FIRST, SECOND = Eq(total(miss), 0), Eq(total(before * miss), 0)
first_in_sums = Chain(total(after) - n * gamma_0_hat - gamma_1_hat * total(before))
second_in_sums = Chain(total(after * before) - gamma_0_hat * total(before) - gamma_1_hat * total(before**2))
NORMAL = [
    first_in_sums.equals(FIRST.lhs, by=linearity).equals(0, by=hypothesis),
    second_in_sums.equals(SECOND.lhs, by=linearity).equals(0, by=hypothesis),
]
spread = n * total(before**2) - total(before) ** 2
slope = (n * total(after * before) - total(after) * total(before)) / spread
FITTED = [n >= 1, Ne(spread, 0), FIRST, SECOND]
PARAMETERS = [
    dt > 0,
    alpha_hat > 0,
    Eq(gamma_1_hat, fitted_decay),
    Eq(gamma_0_hat, mu_hat * (1 - fitted_decay)),
]
sloped = Claim(Eq(gamma_1_hat, slope), by=NORMAL)
level = Eq(mu_hat, (total(after) - fitted_decay * total(before)) / (n * (1 - fitted_decay)))
squares = total((after - gamma_0 - gamma_1 * before) ** 2)
expansion = (
    after**2 - 2 * gamma_0 * after - 2 * gamma_1 * after * before + 2 * gamma_0 * gamma_1 * before
) + gamma_1**2 * before**2


def from_normal_equations(*claims: Any) -> Argument:
    return Argument(*NORMAL, *(Claim(claim, by=NORMAL) for claim in claims), conclusions=len(claims))


def from_slope(*claims: Any) -> Argument:
    decayed = Claim(Eq(fitted_decay, slope), by=sloped)
    return Argument(
        *NORMAL,
        sloped,
        decayed,
        Claim(slope > 0, by=decayed),
        *(Claim(c, by=decayed) for c in claims),
        conclusions=len(claims),
    )


def by_intercept(last: Any) -> Eq:
    return Eq(Derivative(squares, gamma_0), -2 * total(after) + 2 * total(gamma_1 * before) + last)


def step_variance(last: Any) -> Eq:
    variance_of_step = sigma**2 * symbols.unit_variance_after(dt).xreplace(RENAMED)
    return Eq(variance_of_step, sigma**2 * (mu / (2 * alpha) * (1 - decay) ** 2 + r0 / alpha * last))


ESTIMATION: list[Entry] = [
    Definition("4.14", "the conditional sum of squares"),
    Definition("4.15", r"the normal equation for $\gamma_0$, which is to be solved"),
    Equation(
        "after 4.15",
        [Eq(Derivative(squares, gamma_0), Derivative(total(expansion), gamma_0)), by_intercept(2 * gamma_0)],
        given=[n >= 1],
        correction=[
            Eq(Derivative(squares, gamma_0), Derivative(total(expansion + gamma_0**2), gamma_0)),
            by_intercept(2 * n * gamma_0),
        ],
        note=r"The expanded square lacks $\gamma_0^2$, and the next line has $2 \gamma_0$ for "
        r"$2 n \gamma_0$. The lines after them, and 4.16, are right.",
    ),
    Equation(
        "4.16",
        from_normal_equations(Eq(gamma_0_hat, (total(after) - gamma_1_hat * total(before)) / n)),
        given=FITTED,
    ),
    Definition("4.17", r"the normal equation for $\gamma_1$, which is to be solved"),
    Equation(
        "4.18",
        from_normal_equations(
            Eq(gamma_1_hat * total(before**2), total(after * before) - gamma_0_hat * total(before))
        ),
        given=FITTED,
    ),
    Equation("4.19", from_normal_equations(sloped.statement), given=FITTED),
    Equation(
        "4.20",
        from_slope(Eq(fitted_decay, slope), Eq(-alpha_hat * dt, log(slope)), Eq(alpha_hat, -log(slope) / dt)),
        given=[*FITTED, *PARAMETERS],
    ),
    Equation(
        "4.21",
        Eq(mu_hat, gamma_0_hat / (1 - fitted_decay)),
        given=PARAMETERS,
        note=r"Here and in 4.22 some $\alpha$ lack their hat, and are read as the estimate.",
    ),
    Equation(
        "4.22",
        from_normal_equations(
            Eq(mu_hat, (total(after) - gamma_1_hat * total(before)) / n / (1 - fitted_decay)), level
        ),
        given=[*FITTED, *PARAMETERS],
    ),
    Equation("4.23", from_slope(Eq(alpha_hat, -log(slope) / dt)), given=[*FITTED, *PARAMETERS]),
    Equation("4.24", from_normal_equations(level), given=[*FITTED, *PARAMETERS]),
    Definition(
        "4.25",
        "the mean squared residual, as an estimate of the conditional variance",
        note="Its sign of equality means that the one estimates the other.",
    ),
    Equation(
        "4.26",
        Eq(
            total(miss**2) / n,
            total((after - (mu_hat * (1 - fitted_decay) + fitted_decay * before)) ** 2) / n,
        ),
        given=[n >= 1, *PARAMETERS],
    ),
    Equation(
        "4.27",
        step_variance(decay),
        given=[alpha > 0, mu > 0, r0 > 0, dt > 0],
        correction=step_variance(decay - decay**2),
        note=r"Its first two lines restate the variance 4.12 without the term $-e^{-2 \alpha \Delta t}$. The "
        "last line, which is the estimator, has the term again and is right: see cir.clse-volatility.",
    ),
]

rate = real("r")
STATE = (alpha, mu, sigma, rate)
h = define("h", STATE, mu * (1 - decay) + decay * rate, "h(#1, #2, #3, #4)")(*STATE)
H = ((mu - rate) * dt * decay, 1 - decay, 0, decay)
last_row = [Eq(Derivative(h, part), entry) for part, entry in zip(STATE, H, strict=True)]
first_rows = [
    Eq(Derivative(row, part), int(row == part), evaluate=False) for row in STATE[:3] for part in STATE
]
linearised = sum(entry * part for entry, part in zip(H, STATE, strict=True))

FILTER: list[Entry] = [
    Equation(
        "4.28",
        Eq(r(t + 1), exp(-alpha) * r(t) + mu * (1 - exp(-alpha)) + noise(exp(-alpha * (t + 1 - u)), t + 1)),
        given=[*MODEL, t >= 0],
        by=solved(t + 1),
    ),
    Definition("4.29", "the system model"),
    Definition("4.30", r"the state $(\alpha, \mu, \sigma, r)$ and its transition"),
    Definition("4.31", "the measurement model: the conditional mean, plus noise"),
    Equation("4.32", last_row, note=r"The zero means that the filter cannot learn $\sigma$."),
    Definition("4.33", "the initial covariance"),
    Definition("4.34", "$A$, the Jacobian of the transition"),
    Equation("4.35", [*first_rows, *last_row]),
    Equation(
        "after 4.35",
        Eq(h, linearised),
        given=[alpha > 0, dt > 0],
        correction=Eq(h, linearised - alpha * H[0]),
        note="The correction step takes $H x$ for the predicted measurement $h(x)$ of 2.10. The two differ, "
        r"because $h$ is not linear in $\alpha$.",
    ),
]

ENTRIES = [*SOLUTION, *ESTIMATION, *FILTER]
