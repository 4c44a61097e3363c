"""Written by `python -m proofs.generate valuation` from proved results. Do not edit."""

import numpy as np

from numeric import primitives
from numeric.primitives import Result, Scalars, Series

__all__ = [
    "accrued_benefit",
    "accrued_benefit_loading",
    "career_average_benefit",
    "entry_age",
    "entry_age_loading",
    "final_average_benefit",
    "flat_benefit",
    "pension_annuity",
    "pvfb",
    "salary",
    "staying",
    "supplemental_cost",
    "termination_liability",
    "unit_credit",
    "unit_credit_loading",
    "weights_to_come",
]


def staying(deaths: Scalars, withdrawals: Scalars, disablements: Scalars, retirements: Scalars) -> Result:
    """Multiple decrements

    Compiled from the derivation `valuation.decrements`, and valid under its hypotheses.

    deaths: q_m(x); withdrawals: q_t(x); disablements: q_d(x); retirements: q_r(x)
    """
    return -deaths - disablements - retirements - withdrawals + 1


def pension_annuity(survival: Scalars, rate: Scalars, later: Scalars) -> Result:
    """The pension annuity along a path

    Compiled from the derivation `valuation.pension-annuity`, and valid under its hypotheses.

    survival: Survival(1, x); rate: i_u(x); later: a_path(x + 1)
    """
    return later * survival / (rate + 1) + 1


def salary(salary: Scalars, growth: Scalars, t: Scalars, merit: Scalars, later_merit: Scalars) -> Result:
    """The salary scale

    Compiled from the derivation `valuation.salary-scale`, and valid under its hypotheses.

    salary: s(x); growth: g; merit: h(x); later_merit: h(t + x)
    """
    return later_merit * salary * np.exp(t * np.log1p(growth)) / merit


def flat_benefit(amount: Scalars, y: Scalars, x: Scalars) -> Result:
    """A flat benefit

    Compiled from the derivation `valuation.flat-benefit`, and valid under its hypotheses.

    amount: b
    """
    return amount * (x - y)


def career_average_benefit(k: Scalars, salary: Series, y: Scalars, x: Scalars) -> Result:
    """A career-average benefit

    Compiled from the derivation `valuation.career-average`, and valid under its hypotheses.

    salary: s
    """

    def term0(u: Scalars) -> Result:
        return primitives.at(salary, 0, u)

    return k * primitives.total(term0, y, x - 1)


def final_average_benefit(k: Scalars, salary: Series, y: Scalars, x: Scalars, n: Scalars) -> Result:
    """A final-average benefit

    Compiled from the derivation `valuation.final-average`, and valid under its hypotheses.

    salary: s
    """

    def term0(u: Scalars) -> Result:
        return primitives.at(salary, 0, u)

    return k * (x - y) * primitives.total(term0, -n + x, x - 1) / n


def pvfb(benefit: Scalars, staying: Scalars, discount: Scalars, annuity: Scalars) -> Result:
    """The present value of future benefits

    Compiled from the derivation `valuation.pvfb`, and valid under its hypotheses.

    benefit: B(r); staying: p_T(r - x, x); discount: v_path(r - x, x); annuity: a_path(r)
    """
    return annuity * benefit * discount * staying


def termination_liability(
    accrued: Scalars, surviving: Scalars, discount: Scalars, annuity: Scalars
) -> Result:
    """The plan termination liability

    Compiled from the derivation `valuation.termination-liability`, and valid under its hypotheses.

    accrued: B(x); surviving: Survival(r - x, x); discount: v_path(r - x, x); annuity: a_path(r)
    """
    return accrued * annuity * discount * surviving


def supplemental_cost(loading: Scalars, cost: Scalars) -> Result:
    """The supplemental cost

    Compiled from the derivation `valuation.supplemental-cost`, and valid under its hypotheses.

    loading: C_z(); cost: NC(x)
    """
    return cost * loading


def accrued_benefit(
    accrued: Scalars, next_accrued: Scalars, staying: Scalars, discount: Scalars, annuity: Scalars
) -> tuple[Result, Result]:
    """The accrued benefit method

    Compiled from the derivation `valuation.accrued-benefit`, and valid under its hypotheses.

    accrued: B(x); next_accrued: B(x + 1); staying: p_T(r - x, x); discount: v_path(r - x, x);
    annuity: a_path(r)
    """
    c0 = annuity * discount * staying
    return accrued * c0, c0 * (-accrued + next_accrued)


def accrued_benefit_loading(early: Scalars, benefit: Scalars) -> Result:
    """The supplemental loading under the accrued benefit method

    Compiled from the derivation `valuation.accrued-benefit-loading`, and valid under its
    hypotheses.

    early: B(z); benefit: B(r)
    """
    return early / (benefit - early)


def unit_credit(pvfb: Scalars, y: Scalars, x: Scalars, r: Scalars) -> tuple[Result, Result]:
    """The projected unit credit method

    Compiled from the derivation `valuation.unit-credit`, and valid under its hypotheses.

    pvfb: PVFB(x)
    """
    c0 = -y
    c1 = pvfb / (c0 + r)
    return c1 * (c0 + x), c1


def unit_credit_loading(y: Scalars, z: Scalars, r: Scalars) -> Result:
    """The supplemental loading under projected unit credit

    Compiled from the derivation `valuation.unit-credit-loading`, and valid under its hypotheses.
    """
    c0 = -z
    return (-c0 - y) / (c0 + r)


def weights_to_come(weight: Scalars, D: Scalars, later: Scalars) -> Result:
    """A level pattern of costs

    Compiled from the derivation `valuation.cost-pattern`, and valid under its hypotheses.

    weight: w(x); D: D_T(x); later: N_w(x + 1)
    """
    return D * weight + later


def entry_age(
    pvfb: Scalars, weight: Scalars, D: Scalars, N: Scalars, N_entry: Scalars
) -> tuple[Result, Result]:
    """The entry age normal method

    Compiled from the derivation `valuation.entry-age`, and valid under its hypotheses.

    pvfb: PVFB(x); weight: w(x); D: D_T(x); N: N_w(x); N_entry: N_w(y)
    """
    c0 = 1 / N_entry
    return pvfb * (-N * c0 + 1), D * c0 * pvfb * weight


def entry_age_loading(N_entry: Scalars, N_early: Scalars) -> Result:
    """The supplemental loading under entry age normal

    Compiled from the derivation `valuation.entry-age-loading`, and valid under its hypotheses.

    N_entry: N_w(y); N_early: N_w(z)
    """
    return (-N_early + N_entry) / N_early
