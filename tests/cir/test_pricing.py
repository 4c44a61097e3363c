import numpy as np
import openpyxl
import pytest

from numeric import cir, kalman
from numeric.mortality import named

POLICY = ("premium", "--age", "40", "--term", "20", "--mortality", "susm")


def test_known_endowment(answer, bi_file):
    result = answer(*POLICY, "--rates", bi_file, "--dt", "1/12")
    values = [result[key] for key in ("insurance", "annuity", "premium")]
    assert values == pytest.approx([0.27430592, 11.44788425, 0.02396128], abs=5e-9)
    assert list(result["bases"]) == ["bond", "fixed"]


def test_the_theses_ways_beside_a_fixed_rate(answer, printed, bi_file, bi_rates):
    words = (*POLICY, "--rates", bi_file, "--interest", "5%")
    bases = answer(*words, "--discount", "all", "--simulate", "500")["bases"]
    assert bases["fixed"]["premium"] == pytest.approx(0.0293426576)
    low, high = (answer(*POLICY, "--interest", rate)["premium"] for rate in ("6.65%", "6.5%"))
    assert low < bases["mean"]["premium"] < high
    pure = answer(*words, "--discount", "filtered", "--product", "pure-endowment")
    path = kalman.ekf(bi_rates, 1 / 12).rates[:20]
    assert pure["insurance"] / pure["bases"]["fixed"]["insurance"] == pytest.approx(
        (1.05 / (1 + path)).prod()
    )
    text = printed(*words, "--simulate", "50")
    assert "5.0000% effective" in text and "short rate" in text and "p95" in text


@pytest.mark.parametrize(
    "terms",
    [
        ("--term", "20"),
        ("--term", "2.5", "--frequency", "continuous", "--premium-frequency", "12"),
        ("--product", "annuity", "--defer", "25"),
    ],
)
def test_simulated_values_centre_on_the_bond_basis(answer, bi_file, terms, tmp_path):
    words = ("premium", "--age", "40", "--mortality", "tmi2011-male", "--rates", bi_file, *terms)
    result = answer(*words, "--simulate", "1500", "-o", tmp_path / "policy.xlsx")
    for key in ("insurance", "annuity"):
        spread = result["simulation"][key]
        assert abs(spread["mean"] - result[key]) < 4 * spread["standard_error"]
        assert spread["p5"] < spread["mean"] < spread["p95"]
    assert {"Bases", "Simulation"} <= set(openpyxl.load_workbook(tmp_path / "policy.xlsx").sheetnames)


def test_options_that_need_rates(refusal):
    assert "--simulate needs --rates" in refusal(*POLICY, "--interest", "5%", "--simulate", "10")
    assert "--rates" in refusal(*POLICY)


def test_value_discounts_by_bond_prices(answer, printed, examples, bi_file, bi_rates, tmp_path):
    words = ("value", examples / "census30.csv", "--plan", examples / "db_plan.toml", "--rates", bi_file)
    result = answer(*words, "--discount", "all", "--simulate", "400", "-o", tmp_path / "plan.xlsx")
    bases = result["bases"]
    assert bases["fixed"]["normal_cost"] == pytest.approx(49_658_783.42, abs=0.01)
    assert result["totals"]["pvfb"] == pytest.approx(bases["bond"]["pvfb"])
    spread = result["simulation"]["pvfb"]
    assert abs(spread["mean"] - bases["bond"]["pvfb"]) < 4 * spread["standard_error"]
    assert "Bases" in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames

    # A030 is a man of 25, who earns a pension of 737,010 this year and stays to 58 with chance 30020/309132.
    years, life = np.arange(54), named("tmi2011-male")
    pension = 737_010 * 30020 / 309132 * life.survival(58, years)
    prices = cir.clse(bi_rates, 1 / 12).bond_price(0.065, 33 + years)
    assert result["members"][-1]["normal_cost"] == pytest.approx(pension @ prices)
    factors = np.cumprod([1, *1 / (1 + kalman.ekf(bi_rates, 1 / 12).rates)])
    filtered = answer(*words, "--discount", "filtered", "--member", "A030")
    assert filtered["projection"][0]["normal_cost"] == pytest.approx(factors[33] * pension @ factors[:54])
    assert "7.0000% effective" in printed(*words)


def test_fund_draws_its_returns_from_the_model(answer, printed, refusal, examples, tmp_path):
    # With next to no noise, the rate stays at 5% and the fund earns exp(0.05) - 1 every year.
    steady = cir.Simulation(cir.Model(1, 0.05, 1e-5), 0.05, 20, paths=1).rates()[0]
    (tmp_path / "steady.csv").write_text("rate\n" + "\n".join(map(str, steady)))
    plan = ("fund", examples / "funding_plan.toml", "--years", "15")
    words = (*plan, "--rates", tmp_path / "steady.csv", "--dt", "1/12", "--simulate", "50")
    result = answer(*words, "--plot", tmp_path / "fund.png", "-o", tmp_path / "fund.xlsx")
    fixed = answer(*plan, "--actual-return", np.expm1(0.05))
    assert result["years"][-1]["fund"] == pytest.approx(fixed["years"][-1]["fund"], rel=1e-4)
    assert result["simulation"]["fund"]["sd"] > 0
    assert "effective return" in printed(*words)
    assert "--rates draws the returns" in refusal(*words, "--volatility", "5%")
