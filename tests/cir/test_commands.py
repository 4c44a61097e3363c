import csv

import openpyxl
import pytest

MODEL = ("--r0", "5%", "--kappa", "0.1", "--theta", "0.06", "--sigma", "0.3")


def test_fit_one_method(answer, bi_file):
    fit = answer("cir", "fit", bi_file, "--method", "clse", "--dt", "1")
    assert [fit["kappa"], fit["theta"], fit["sigma"]] == pytest.approx([0.02131687, 0.06582104, 0.0053398])
    assert fit["feller"] is True


def test_fit_side_by_side(answer, printed, bi_file, tmp_path):
    result = answer("cir", "fit", bi_file, "--plot", tmp_path / "fit.png", "-o", tmp_path / "fit.xlsx")
    fits = result["fits"]
    assert list(fits) == ["clse", "ols", "ekf", "mle"]
    assert result["kappa"] == fits["clse"]["kappa"] == pytest.approx(0.25580244)
    assert len(fits["ekf"]["filtered"]) == 85 and 0 < fits["ekf"]["rmse"] < fits["ekf"]["forecast_rmse"]
    assert fits["mle"]["standard_errors"]["kappa"] > 0
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")
    assert openpyxl.load_workbook(tmp_path / "fit.xlsx").sheetnames == ["Estimates", "Filtered path"]
    text = printed("cir", "fit", bi_file)
    assert "dt = 1/12 year" in text and "cannot learn sigma" in text and "Feller" in text


def test_filter_options(answer, bi_file, tmp_path):
    fit = ("cir", "fit", bi_file, "--method", "ekf")
    frozen = answer(*fit, "--p0", "0,0,0,1e-4", "--q", "0,0,0,1e-6", "-o", tmp_path / "path.csv")
    assert frozen["kappa"] == pytest.approx(0.25580244)
    assert len((tmp_path / "path.csv").read_text().splitlines()) == 86
    assert answer(*fit, "--constant")["rmse"] < 1e-7
    assert answer(*fit, "--measurement", "mean")["kappa"] != answer(*fit)["kappa"]


def test_one_method_may_fail_while_others_answer(answer, refusal, tmp_path):
    file = tmp_path / "zigzag.csv"
    file.write_text("rate\n5%\n6%\n5.1%\n6.2%\n5%\n5.9%\n5.2%")
    result = answer("cir", "fit", file, "--dt", "1")
    assert "ols" in result["fits"] and "between 0 and 1" in result["refused"]["clse"]
    file.write_text("rate\n1%\n2%\n4%\n8.1%\n16%")
    assert "zigzag.csv: the series shows no mean reversion" in refusal("cir", "fit", file, "--dt", "1")


def test_bond(answer, printed, bi_file, tmp_path):
    result = answer("cir", "bond", *MODEL, "--maturity", "5", "--plot", tmp_path / "bond.svg")
    assert result["price"] == pytest.approx(0.8099698455, abs=1e-10)
    assert (1 + result["effective_yield"]) ** -5 == pytest.approx(result["price"])
    assert "fails" in printed("cir", "bond", *MODEL, "--maturity", "5")
    fitted = answer("cir", "bond", "--rates", bi_file, "--maturity", "0", "--maturity", "1", "--r0", "7%")
    assert (fitted["r0"], fitted["price"], len(fitted["bonds"])) == (0.07, 1, 2)


def test_simulate(answer, printed, tmp_path):
    words = ("cir", "simulate", *MODEL, "--years", "2", "--paths", "2000", "--scheme", "euler", "--seed", "3")
    result = answer(*words, "-o", tmp_path / "fan.csv", "--plot", tmp_path / "fan.png")
    assert result == answer(*words)
    bond = result["final"]["bond_price"]
    assert abs(bond["simulated"] - bond["exact"]) < 4 * bond["standard_error"]
    assert len(list(csv.DictReader((tmp_path / "fan.csv").read_text().splitlines()))) == 25
    assert "standard error" in printed("cir", "simulate", *MODEL, "--paths", "1")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("bond", "--maturity", "5", "--r0", "5%"), "--kappa, --theta, --sigma"),
        (("bond", *MODEL, "--maturity", "-1"), "--maturity"),
        (("bond", *MODEL, "--maturity", "1", "--sigma", "-1"), "--sigma"),
        (("simulate", *MODEL, "--dt", "0"), "--dt"),
        (("fit", "absent.csv"), "absent.csv"),
        (("fit", "absent.csv", "--q", "1,2"), "four variances"),
        (("fit", "absent.csv", "--method", "ols", "--constant"), "set the filter"),
    ],
)
def test_refusals(refusal, words, message):
    assert message in refusal("cir", *words)
