import csv
import json
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from actuproof.cli import main
from numeric.allocation import Market, Plan, solve
from numeric.mortality import named

EXAMPLES = Path(__file__).parents[2] / "examples"
PLAN = (EXAMPLES / "dc_plan.toml").read_text(encoding="utf-8")
NET = np.array([[3, 12, -2], [4, -9, 6], [2, 21, 5], [3, 4, 9], [5, -3, 1], [1, 14, 3]]) / 100


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for name in ("dc_plan.toml", "dc_history_plan.toml", "returns.csv"):
        shutil.copy(EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def allocate(capsys):
    def run(*words):
        assert main(["allocate", *words, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def edited(old, new):
    assert old in PLAN
    Path("edited.toml").write_text(PLAN.replace(old, new), encoding="utf-8")
    return "edited.toml"


def test_known_values(allocate):
    result = allocate("dc_plan.toml", "--target", "40")
    assert result["variance"] == pytest.approx(5402.78424)
    assert result["holdings"] == pytest.approx([4.640486, 3.124117, -1.147583], abs=1e-6)
    assert result["reference_holding"] + sum(result["holdings"]) == pytest.approx(13.6)
    assert result["minimum"] == pytest.approx({"mean": 39.73732, "variance": 5396.9293})
    assert result["coefficients"]["lambda"][0] == pytest.approx(27.67669011)
    assert result["efficient"] is True


def test_a_low_target_is_answered_and_flagged(allocate, capsys):
    result = allocate("dc_plan.toml", "--target", "1")
    assert (result["variance"], result["efficient"]) == (pytest.approx(132726.027), False)
    assert main(["allocate", "dc_plan.toml", "--target", "1"]) == 0
    assert "not efficient" in capsys.readouterr().out


def test_the_default_target_is_the_lowest_point(allocate):
    result = allocate("dc_plan.toml")
    assert result["efficient"] and result["variance"] == result["minimum"]["variance"]


def test_holdings_in_a_later_state(allocate):
    """In the last period the state's salary matters only through the contribution."""
    state = ("dc_plan.toml", "--target", "50", "--period", "19")
    first = allocate(*state, "--wealth", "30", "--salary", "5")
    assert first["holdings"] == pytest.approx(allocate(*state, "--wealth", "32", "--salary", "0")["holdings"])
    assert first["holdings"] != pytest.approx(allocate(*state)["holdings"])


def test_mortality_as_a_table_in_months(allocate):
    plan = edited("force_of_mortality = 0.1", 'mortality = "tmi2011-male"\nage = 45\nperiods_per_year = 12')
    exits = allocate(plan)["coefficients"]["p"]
    assert sum(exits[:13]) == pytest.approx(named("tmi2011-male").death(45, 1))


def test_a_force_for_each_period(allocate):
    plan = edited("force_of_mortality = 0.1", f"force_of_mortality = {[0.1] * 20}")
    assert allocate(plan)["variance"] == pytest.approx(5396.9293)


def test_several_values_of_one_key_on_one_plot(allocate):
    plans = allocate("dc_plan.toml", "--vary", "contribution_rate=0.4,50%", "--plot", "f.svg")["plans"]
    assert plans[0]["variance"] == pytest.approx(5396.9293)
    assert plans[1]["variance"] == allocate(edited("rate = 0.4", "rate = 0.5"))["variance"]
    assert "contribution_rate = 50%" in Path("f.svg").read_text(encoding="utf-8")


def test_two_keys_give_every_combination(allocate):
    plans = allocate("dc_plan.toml", "--vary", "wealth=12,20", "--vary", "force_of_mortality=0,0.1")["plans"]
    assert [plan["wealth"] for plan in plans] == [12, 12, 20, 20]
    assert plans[0]["variance"] > plans[1]["variance"] == pytest.approx(5396.9293)


def test_laws_with_commas_can_be_compared(allocate):
    plan = edited("force_of_mortality = 0.1", 'mortality = "susm"\nage = 45')
    plans = allocate(plan, "--vary", "mortality=makeham:0.00022,2.7e-6,1.124,susm")["plans"]
    assert [each["variance"] for each in plans] == pytest.approx([allocate(plan)["variance"]] * 2)


def test_tables_of_several_plans(capsys):
    plans = ["allocate", "dc_plan.toml", "dc_history_plan.toml"]
    assert main([*plans, "-o", "all.xlsx"]) == main([*plans, "-o", "h.csv", "--table", "holdings"]) == 0
    assert openpyxl.load_workbook("all.xlsx").sheetnames == ["Frontier", "Coefficients", "Holdings"]
    with open("h.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 35 and rows[0]["shares"] == "" and float(rows[20]["wealth"]) == 200


def test_simulation_shows_errors_and_percentiles(allocate, capsys):
    result = allocate("dc_history_plan.toml", "--simulate", "20000")["simulation"]
    assert abs(result["mean"] - 550) < 4 * result["mean_error"]
    assert result["percentiles"]["5"] < result["percentiles"]["95"]
    assert main(["allocate", "dc_history_plan.toml", "--simulate", "100"]) == 0
    assert "standard error" in capsys.readouterr().out


def rows(values, spec, separator=","):
    return [separator.join([str(2001 + k), *(format(x, spec) for x in row)]) for k, row in enumerate(values)]


PRICES = 50 * np.cumprod(np.vstack([np.ones(3), 1 + NET]), axis=0)


@pytest.mark.parametrize(
    ("lines", "setting"),
    [
        (["year,cash,shares,bonds", *rows(NET, ".2f")], ""),
        (["year,cash,shares,bonds", *rows(NET, ".0%")], ""),
        (["year,cash,shares,bonds", *rows(1 + NET, ".2f")], ""),
        (["year,cash (%),shares (%),bonds (%)", *rows(100 * NET, ".1f")], ""),
        (
            [
                "Imbal hasil",
                "",
                "Tahun;cash;shares;bonds",
                *(r.replace(".", ",") for r in rows(NET, ".3f", ";")),
            ],
            "",
        ),
        (["year,cash,shares,bonds", *rows(100 * NET, ".1f")], 'returns_are = "percent"'),
        (["year,cash,shares,bonds", *rows(PRICES, ".12f")[::-1]], 'returns_are = "prices"'),
        (["year,shares,bonds,cash", *rows(NET[:, [1, 2, 0]], ".2f")], 'reference = "Cash"'),
    ],
)
def test_a_history_in_each_form(allocate, lines, setting):
    Path("r.csv").write_text("\n".join(lines), encoding="utf-8")
    Path("p.toml").write_text(
        f'periods = 4\nwealth = 10\n[market]\nreturns = "r.csv"\n{setting}', encoding="utf-8"
    )
    expected = solve(Plan(4, 10, Market.from_returns(1 + NET))).holdings(13)
    assert allocate("p.toml", "--target", "13")["holdings"] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["year,a,b,c", *rows(100 * NET, ".1f")], "percentages or prices"),
        (["year,a,b,c", *rows(NET[:2], ".2f")], "too few"),
        (["year,a,b,c", *rows(NET[:, [0, 1, 1]], ".2f")], "singular"),
        (["year,a", *rows(NET[:, :1], ".2f")], "at least two assets"),
        (["year,a,b,c", *rows(NET, ".2f"), "2007,0.01,,0.02"], "row 8, column 'b'"),
    ],
)
def test_a_bad_history_is_refused(capsys, lines, message):
    Path("r.csv").write_text("\n".join(lines), encoding="utf-8")
    assert main(["allocate", "dc_plan.toml", "--returns", "r.csv"]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("old", "new", "words", "message"),
    [
        ("wealth =", "welth =", [], "nearest known key is 'wealth'"),
        ("1.2468", "1.0", [], "edited.toml: reference_second_moment: no distribution"),
        ("[-0.0255, 0.0015, 0.0004]", "[0, 0, 0]", [], "excess_mean: it is zero"),
        ("[-0.0827, -0.0924, -0.0446]", "[0.1]", [], "mismatched lengths"),
        ("mortality = 0.1", "mortality = -0.1", [], "cannot be negative"),
        ("force_of_mortality = 0.1", 'mortality = "susm"', [], "'age' is missing"),
        ("periods = 20", 'periods = 20\nmortality = "susm"', [], "not both"),
        ("", "", ["--period", "20"], "not one of 0..19"),
        ("", "", ["--simulate", "1"], "number of members"),
        ("", "", ["--vary", "salry=1,2"], "'salary'"),
        ("", "", ["--vary", "periods=5,0"], "with periods = 0"),
    ],
)
def test_bad_input_gets_one_line(capsys, old, new, words, message):
    assert main(["allocate", edited(old, new), *words]) == 2
    error = capsys.readouterr().err
    assert message in error and error.count("\n") == 1
