"""Three cost methods

For each: its liability, that it funds the benefit exactly, its recursion and its supplemental loading.
"""

from typing import Any

from sympy import And, Lambda, Sum

from derive.derivation import Argument, Chain, Claim, Derivation, Formula, Induction, derivation
from derive.notation import ForAll, define
from derive.reasons import definition, induction_hypothesis, linearity, order, splitting, telescoping
from derive.topics.valuation.benefits import future_benefits, starts_at_nil
from derive.topics.valuation.funding_rules import CostMethod, cost_method, general, liability_recursion
from derive.topics.valuation.symbols import (
    PVFB,
    B,
    D,
    annuity,
    basis,
    deferral,
    member,
    n,
    path,
    r,
    rate,
    staying,
    u,
    unit_pension,
    weight,
    working,
    x,
    y,
    z,
)

INDONESIAN = """Tiga metode biaya

Untuk setiap metode: kewajibannya, bukti bahwa manfaat tepat terdanai, rekursinya, dan faktor biaya
tambahannya.
"""


def _method(tag: str, cost: Any) -> CostMethod:
    return cost_method(define(f"NC{tag}", [x], cost, rf"\mathit{{NC}}^{{\mathrm{{{tag}}}}}_{{#1}}"), tag)


def _funds(method: CostMethod, values: Derivation, *facts: Any) -> Chain:
    return (
        Chain(method.PVFNC(y))
        .equals(PVFB(y) - method.AL(y), by=definition)
        .equals(PVFB(y), by=[values.at({x: y}), *facts])
    )


def _recursion(method: CostMethod) -> Chain:
    return Chain((method.AL(x) + method.NC(x)) * (1 + rate(x))).equals(
        staying(1, x) * method.AL(x + 1), by=liability_recursion.at({general.NC: Lambda(u, method.NC(u))})
    )


def _loading(method: CostMethod, values: Derivation, result: Any) -> Chain:
    return Chain(method.AL(z) / (PVFB(z) - method.AL(z))).equals(
        result, by=[values.at({x: z}), future_benefits.at({x: z})]
    )


loaded = [*basis, y <= z, z < r, B(r) > 0, annuity(r) > 0]
accrued = _method("AB", (B(x + 1) - B(x)) * D(r) / D(x) * annuity(r))


@derivation(
    "valuation.accrued-benefit",
    given=member,
    source="Harmerita (2018), 2.35 and section 4.5.2",
    computes=[
        Formula(
            "accrued_benefit",
            {"accrued": B(x), "next_accrued": B(x + 1), "staying": staying(r - x, x), **deferral},
            of=(accrued.AL(x), accrued.NC(x)),
        )
    ],
    indonesian="""Metode accrued benefit

    Iuran normal membeli tambahan pensiun yang diperoleh pada tahun itu. Iuran-iuran mendatang membentuk deret
    teleskopik, dan yang tersisa sebagai kewajiban adalah nilai pensiun yang telah terhimpun.""",
)
def accrued_benefit() -> Argument:
    """The accrued benefit method

    The normal cost buys the pension that is earned in the year. The future costs telescope, and the liability
    that they leave is the value of the pension earned so far.
    """
    future = (
        Chain(accrued.PVFNC(x))
        .equals(Sum(B(u + 1) - B(u), (u, x, r - 1)) * unit_pension, by=linearity)
        .equals((B(r) - B(x)) * unit_pension, by=telescoping)
    )
    return Argument(
        future,
        Chain(accrued.NC(x)).equals((B(x + 1) - B(x)) * unit_pension, by=definition),
        Chain(accrued.AL(x)).equals(B(x) * unit_pension, by=[future_benefits, future]),
        conclusions=2,
    )


@derivation(
    "valuation.accrued-benefit-funds",
    given=[*basis, y <= r, starts_at_nil],
    indonesian="""Iuran accrued benefit tepat mendanai manfaat

    Pada usia masuk belum ada pensiun yang terhimpun, sehingga seluruh manfaat ditutup oleh iuran.""",
)
def accrued_benefit_funds() -> Chain:
    """Accrued benefit costs fund the benefit exactly

    At entry no pension has been earned, so the costs to come pay for all of it.
    """
    return _funds(accrued, accrued_benefit, starts_at_nil)


@derivation(
    "valuation.accrued-benefit-recursion",
    given=[*working, path],
    indonesian="Rekursi kewajiban pada metode accrued benefit",
)
def accrued_benefit_recursion() -> Chain:
    """The liability's recursion under the accrued benefit method"""
    return _recursion(accrued)


@derivation(
    "valuation.accrued-benefit-loading",
    given=[*loaded, B(z) < B(r)],
    source="Harmerita (2018), section 4.5.2",
    computes=[Formula("accrued_benefit_loading", {"early": B(z), "benefit": B(r)})],
    indonesian=r"""Faktor biaya tambahan pada metode accrued benefit

    Faktor $C_z$ adalah pensiun yang terhimpun sebelum usia $z$ dibagi pensiun yang terhimpun sesudahnya.
    Nilainya nol bagi peserta yang masuk pada usia $z$.""",
)
def accrued_benefit_loading() -> Chain:
    r"""The supplemental loading under the accrued benefit method

    The multiple $C_z$ is the pension earned before age $z$ over the pension earned after it. It is nil for a
    member who joins at age $z$.
    """
    return _loading(accrued, accrued_benefit, B(z) / (B(r) - B(z)))


credit = _method("PUC", PVFB(x) / (r - y))


@derivation(
    "valuation.unit-credit",
    given=[*member, y < r],
    computes=[
        Formula("unit_credit", {"pvfb": PVFB(x), "y": y, "x": x, "r": r}, of=(credit.AL(x), credit.NC(x)))
    ],
    indonesian="""Metode projected unit credit

    Pensiun yang diproyeksikan dibagi rata ke seluruh tahun masa kerja. Kewajiban adalah bagian tahun-tahun
    yang telah dijalani.""",
)
def unit_credit() -> Argument:
    """The projected unit credit method

    The projected pension is divided equally among the years of service. The liability is the share of the
    years already served.
    """
    future = (
        Chain(credit.PVFNC(x))
        .equals(Sum(PVFB(x) / (r - y), (u, x, r - 1)), by=definition)
        .equals(PVFB(x) * (r - x) / (r - y), by=telescoping)
    )
    return Argument(
        future,
        Chain(credit.NC(x)).equals(PVFB(x) / (r - y), by=definition),
        Chain(credit.AL(x)).equals(PVFB(x) * (x - y) / (r - y), by=future),
        conclusions=2,
    )


@derivation(
    "valuation.unit-credit-funds",
    given=[*basis, y < r],
    indonesian="Iuran projected unit credit tepat mendanai manfaat",
)
def unit_credit_funds() -> Chain:
    """Projected unit credit costs fund the benefit exactly"""
    return _funds(credit, unit_credit)


@derivation(
    "valuation.unit-credit-recursion",
    given=[*working, path],
    indonesian="Rekursi kewajiban pada metode projected unit credit",
)
def unit_credit_recursion() -> Chain:
    """The liability's recursion under projected unit credit"""
    return _recursion(credit)


@derivation(
    "valuation.unit-credit-loading",
    given=loaded,
    computes=[Formula("unit_credit_loading", {"y": y, "z": z, "r": r})],
    indonesian=r"""Faktor biaya tambahan pada metode projected unit credit

    Faktor $C_z$ adalah masa kerja sebelum usia $z$ dibagi masa kerja sesudahnya.""",
)
def unit_credit_loading() -> Chain:
    r"""The supplemental loading under projected unit credit

    The multiple $C_z$ is the service before age $z$ over the service after it.
    """
    return _loading(credit, unit_credit, (z - y) / (r - z))


N = define("N_w", [x], Sum(weight(u) * D(u), (u, x, r - 1)), "N^{w}_{#1}")
positive_weights = ForAll(u, And(u >= y, u < r), weight(u) > 0)
level = _method("EAN", weight(x) * PVFB(y) * D(y) / N(y))


@derivation(
    "valuation.cost-pattern",
    given=[*working, positive_weights],
    computes=[Formula("weights_to_come", {"weight": weight(x), "D": D(x), "later": N(x + 1)})],
    indonesian=r"""Pola iuran yang rata

    Metode entry age normal membuat iuran sebanding dengan $w$: gaji, untuk persentase gaji yang tetap, atau
    1, untuk jumlah yang tetap. $N^w_x$ adalah nilai pola itu dari usia $x$ sampai pensiun, dan nilainya
    positif.""",
)
def cost_pattern() -> Argument:
    r"""A level pattern of costs

    Entry age normal makes the cost proportional to $w$: the salary, for a level share of pay, or 1, for a
    level amount. $N^w_x$ is the value of that pattern from age $x$ to retirement, and it is positive.
    """
    never_negative = Induction(
        N(n) >= 0,
        on=n,
        start=y,
        stop=r,
        downward=True,
        base=Chain(N(r)).at_least(0, by=definition),
        step=Chain(N(n))
        .equals(weight(n) * D(n) + N(n + 1), by=splitting)
        .at_least(0, by=[induction_hypothesis, order]),
    )
    step = Chain(N(x)).equals(weight(x) * D(x) + N(x + 1), by=splitting)
    later = Claim(N(x + 1) >= 0, by=never_negative)
    return Argument(never_negative, later, step, Claim(N(x) > 0, by=[step, later, order]), conclusions=2)


@derivation(
    "valuation.entry-age",
    given=[*member, y < r, positive_weights],
    computes=[
        Formula(
            "entry_age",
            {"pvfb": PVFB(x), "weight": weight(x), "D": D(x), "N": N(x), "N_entry": N(y)},
            of=(level.AL(x), level.NC(x)),
        )
    ],
    indonesian="""Metode entry age normal

    Satu tarif iuran ditetapkan pada usia masuk untuk seluruh masa kerja. Kewajiban adalah bagian manfaat yang
    sebanding dengan bagian pola iuran yang telah lewat.""",
)
def entry_age() -> Argument:
    """The entry age normal method

    One rate of cost is set at entry for the whole career. The liability is the benefit's value times the
    share of the pattern of costs that has gone by.
    """
    positive = Claim(N(y) > 0, by=cost_pattern.at({x: y}))
    future = Chain(level.PVFNC(x)).equals(PVFB(x) * N(x) / N(y), by=linearity)
    return Argument(
        positive,
        future,
        Chain(level.NC(x)).equals(PVFB(x) * weight(x) * D(x) / N(y), by=definition),
        Chain(level.AL(x)).equals(PVFB(x) * (1 - N(x) / N(y)), by=future),
        conclusions=2,
    )


def _with_positive(proof: Chain, *ages: Any) -> Argument:
    return Argument(*(Claim(N(age) > 0, by=cost_pattern.at({x: age})) for age in ages), proof)


@derivation(
    "valuation.entry-age-funds",
    given=[*basis, y < r, positive_weights],
    indonesian="Iuran entry age normal tepat mendanai manfaat",
)
def entry_age_funds() -> Argument:
    """Entry-age-normal costs fund the benefit exactly"""
    return _with_positive(_funds(level, entry_age), y)


@derivation(
    "valuation.entry-age-recursion",
    given=[*working, path, positive_weights],
    indonesian="Rekursi kewajiban pada metode entry age normal",
)
def entry_age_recursion() -> Argument:
    """The liability's recursion under entry age normal"""
    return _with_positive(_recursion(level), y)


@derivation(
    "valuation.entry-age-loading",
    given=[*loaded, positive_weights],
    computes=[Formula("entry_age_loading", {"N_entry": N(y), "N_early": N(z)})],
    indonesian=r"""Faktor biaya tambahan pada metode entry age normal

    Faktor $C_z$ adalah nilai pola iuran sebelum usia $z$ dibagi nilainya sesudah usia itu.""",
)
def entry_age_loading() -> Argument:
    r"""The supplemental loading under entry age normal

    The multiple $C_z$ is the value of the pattern of costs before age $z$ over its value after.
    """
    return _with_positive(_loading(level, entry_age, (N(y) - N(z)) / N(z)), y, z)
