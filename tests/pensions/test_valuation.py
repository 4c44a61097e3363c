from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numeric.direct.valuation import Member
from numeric.errors import InputError
from numeric.mortality import LifeTable, named
from numeric.valuation import (
    BENEFITS,
    LEVELS,
    METHODS,
    Members,
    PensionPlan,
    SalaryScale,
    ServiceTable,
    project,
    totals_along,
    value,
    winklevoss,
)

PLAN = PensionPlan(
    retirement_age=58,
    early_retirement_age=50,
    accrual=0.025,
    salary_growth=0.075,
    interest=0.07,
    service_table=winklevoss(),
    mortality={"M": "tmi2011-male", "F": "tmi2011-female"},
)


def test_a_plan_small_enough_to_check_by_eye():
    # Half stay each year; the pension of 200 is paid at 62 and, to half of the pensioners, at 63.
    plan = PensionPlan(
        retirement_age=62,
        benefit="flat",
        accrual=100,
        interest=0,
        service_table=ServiceTable.from_rates(60, {"withdrawals": [0.5, 0.5]}),
        mortality=LifeTable.from_qx(60, [0, 0, 0.5, 1]),
    )
    members = Members([60, 61, 62], 0, entry_age=60)
    values = value(plan, members)
    assert values.pvfb == pytest.approx([75, 150, 300])
    assert values.normal_cost == pytest.approx([37.5, 75, 0])
    assert values.liability == pytest.approx([0, 75, 300])
    assert values.termination_liability == pytest.approx([0, 150, 300])
    assert value(replace(plan, method="entry-age-normal"), members).normal_cost == pytest.approx([50, 50, 0])


def test_the_male_annuity_at_58():
    values = value(PLAN, Members(58, 1.0, entry_age=30))
    assert values.pvfb / values.projected_benefit == pytest.approx([10.716646], abs=1e-6)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.sampled_from(METHODS),
    st.sampled_from(BENEFITS),
    st.sampled_from(LEVELS),
    st.lists(st.integers(20, 58), min_size=2, max_size=2).map(sorted).filter(lambda ages: ages[0] < 58),
    st.sampled_from("MF"),
    st.sampled_from([0.0, 0.075, -0.01]),
    st.lists(st.floats(-0.02, 0.15), min_size=1, max_size=60),
    st.integers(1, 10),
)
def test_every_method_and_benefit_agrees_with_the_cash_flows(
    method, benefit, level, ages, sex, growth, path, n
):
    entry, age = ages
    merit = SalaryScale(25, tuple(1 + 0.02 * year for year in range(20)))
    plan = replace(
        PLAN,
        method=method,
        benefit=benefit,
        level=level,
        salary_growth=growth,
        salary_scale=merit,
        final_average_years=n,
    )
    scale = {u: (1 + growth) ** u * (1 + 0.02 * min(max(u - 25, 0), 19)) for u in range(60)}
    yearly = path + [path[-1]] * 120
    member = Member(
        entry,
        age,
        58,
        salaries={u: 5000 * scale[u] / scale[age] for u in scale},
        in_service=dict(enumerate(winklevoss().lx, 20)),
        alive=dict(enumerate(plan.lives[sex].lx(np.arange(112)))),
        discount=lambda u: 1.07 ** (age - u) if u < age else 1 / np.prod([1 + i for i in yearly[: u - age]]),
        accrual=0.025,
        benefit=benefit,
        averaged=n,
        level=level,
    )
    # Other members share the arrays, so that a mix-up between cells would show.
    values = value(plan, Members([33, age, 57], [1, 5000, 2], [sex, sex, "F"], [21, entry, 40]), path)
    expected = {
        "pvfb": member.pvfb(),
        "liability": member.liability(method),
        "normal_cost": member.normal_cost(method),
        "supplemental_cost": member.supplemental_cost(method, 50),
        "termination_liability": member.termination_liability(),
    }
    for name, amount in expected.items():
        assert values.columns()[name][1] == pytest.approx(amount, rel=1e-9, abs=1e-12 * member.pvfb()), name


@pytest.mark.parametrize("method", METHODS)
def test_a_projection_obeys_the_recursion_and_ends_funded(method):
    path = 0.05 + 0.03 * np.sin(np.arange(90))
    years = project(replace(PLAN, method=method), Members(30, 1e6, "F"), path)
    lx = np.array(winklevoss().lx[10:39])
    grown = (years["liability"] + years["normal_cost"])[:-1] * (1 + path[:28])
    assert grown == pytest.approx(years["liability"][1:] * lx[1:] / lx[:-1], rel=1e-12)
    assert years["liability"][0] == 0 and years["liability"][-1] == years["pvfb"][-1]


def test_totals_along_many_paths_are_the_totals_along_each():
    plan = replace(PLAN, method="entry-age-normal")
    members = Members([25, 40, 40, 60], [1, 2, 3, 4], ["M", "F", "F", "M"], [22, 30, 30, 45])
    paths = np.random.default_rng(0).uniform(0, 0.1, (300, 70))
    totals = totals_along(plan, members, paths)
    for row in (0, 299):
        each = value(plan, members, paths[row]).totals()
        assert {name: column[row] for name, column in totals.items()} == pytest.approx(
            {k: each[k] for k in totals}
        )


def test_restarting_the_path_values_the_pension_on_its_first_years():
    path, member = [0.07] * 33 + [0.0], Members(25, 1.0)
    restarted = value(PLAN, member, path, restart_at_retirement=True).pvfb
    assert restarted == pytest.approx(value(PLAN, member).pvfb, rel=0.02)
    assert value(PLAN, member, path).pvfb > 1.9 * restarted


@pytest.mark.parametrize("method", METHODS)
def test_a_member_past_retirement_retires_today(method):
    values = value(replace(PLAN, method=method, salary_growth=0), Members([70, 58], 100, entry_age=[30, 58]))
    annuity = sum(named("tmi2011-male").survival(70, t) / 1.07**t for t in range(50))
    assert values.liability == pytest.approx([100 * annuity, 0])
    assert not values.normal_cost.any() and not values.supplemental_cost.any()


def test_a_law_of_mortality_and_no_service_table():
    plan = replace(PLAN, mortality="constant-force:0.05", service_table=None, salary_growth=0)
    ratio = np.exp(-0.05) / 1.07
    assert value(plan, Members(48, 40)).pvfb == pytest.approx([10 * ratio**10 / (1 - ratio)])
    with pytest.raises(InputError, match="does not converge"):
        value(replace(plan, interest=-0.05), Members(48, 40))


def test_below_the_mortality_table_the_service_tables_deaths_stand_in():
    plan = replace(PLAN, mortality="elt12-male", benefit="flat", interest=0)
    young, older = value(plan, Members([24, 25], 0, entry_age=[23, 24])).termination_liability
    assert young / older == pytest.approx(1 - 202 / 375358)


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: value(PLAN, Members([30, 19], 1)), "member 2: age 19 is below 20"),
        (lambda: value(PLAN, Members(30.5, 1)), "not a whole number"),
        (lambda: value(PLAN, Members(30, np.nan)), "salary"),
        (lambda: value(PLAN, Members(30, 1, "X")), "not M or F"),
        (lambda: value(PLAN, Members(30, 1, entry_age=31)), "above the age"),
        (lambda: value(PLAN, Members(60, 1)), "after the retirement age"),
        (lambda: value(PLAN, Members(30, 1), [0.05, -1]), "above -100%"),
        (lambda: Members([30, 31], [1, 2, 3]), "one length"),
        (lambda: replace(PLAN, retirement_age=66), "outside the service table"),
        (lambda: replace(PLAN, early_retirement_age=58), "must be below"),
        (lambda: ServiceTable(20, (10, 11)), "lx rises"),
        (lambda: ServiceTable.from_rates(20, {"deaths": [0.6], "withdrawals": [0.6]}), "add up to over 1"),
        (lambda: ServiceTable.from_counts(20, [100, 90], {"deaths": [50, 0]}), "50 leave at age 20"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
