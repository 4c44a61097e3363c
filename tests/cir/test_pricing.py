import openpyxl
import pytest

from numeric import kalman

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
