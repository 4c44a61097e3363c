"""`premium` and `life-table`, as a user types them."""

import csv
import json

import pytest
from pytest import approx

from actuproof.cli import main
from numeric import insurance

SUSM = "--mortality susm --interest 5%"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        assert main(line.split()) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) if "--json" in line else printed.out

    return run


def test_an_endowment(run):
    result = run(f"premium --age 40 --term 20 {SUSM} --json")
    assert [result[key] for key in ("premium", "insurance", "annuity")] == approx(
        [0.0293426576, 0.3812630905, 12.9934750990], abs=1e-10
    )
    assert result["reserves"][0]["reserve"] == 0 and result["reserves"][20]["reserve"] == approx(1)
    assert "2,934.27 a year, paid yearly for 20 years" in run(
        f"premium --age 40 --term 20 --benefit 100000 {SUSM}"
    )


@pytest.mark.parametrize(
    "options, value",
    [
        ("--product whole-life", 0.1210592109),
        ("--product annuity", 18.4577565717),
        ("--product annuity-immediate", 17.4577565717),
        ("--product annuity --term 20 --frequency continuous", 12.6742709848),
        ("--product pure-endowment --term 20", insurance.pure_endowment("susm", 40, 20, i=0.05)),
        (
            "--product term --term 10 --defer 5 --growth increasing --frequency 12 --premium-frequency 4",
            insurance.insurance("susm", 40, 10, i=0.05, defer=5, growth="increasing", m=12),
        ),
        ("--product annuity --term 1/2 --frequency 12", insurance.annuity("susm", 40, 0.5, i=0.05, m=12)),
    ],
)
def test_every_product(run, options, value):
    result = run(f"premium --age 40 {options} {SUSM} --json")
    assert result["insurance"] == approx(value, abs=1e-10)
    assert result["premium"] * result["annuity"] == approx(value)
    assert result["standard_deviation"] > 0
    assert "standard deviation" in run(f"premium --age 40 {options} {SUSM}")


def test_a_users_table_at_its_last_ages(run, tmp_path):
    (tmp_path / "q.csv").write_text("age,qx\n40,0.25\n41,1\n")
    line = "premium --age 40 --mortality q.csv --json"
    assert run(f"{line} --product whole-life --interest 5%")["variance"] == approx(0.000385641785)
    assert run(f"{line} --term 1 --benefit 2 --survival-benefit 1 --interest 0")["variance"] == approx(0.1875)
    assert [row["age"] for row in run(f"{line} --term 30 --interest -1%")["reserves"]] == [40, 41]
    assert "q.csv" in run("life-table --mortality q.csv -o q.csv", 2)
    assert (tmp_path / "q.csv").read_text().startswith("age,qx")


def test_an_infinite_variance_does_not_hide_the_premium(run):
    basis = "--mortality constant-force:0.03 --interest -2%"
    assert run(f"premium --age 40 --product whole-life {basis} --json")["variance"] is None
    assert run(f"life-table {basis} --to 1 --json")["rows"][0]["second_moment"] is None


def test_life_table_rows_and_files(run, tmp_path):
    rows = run(f"life-table {SUSM} --json -o table.csv --plot table.svg")["rows"]
    assert rows[20]["lx"] == approx(100_000) and rows[65]["annuity_due"] == approx(13.5497900377)
    assert rows[40]["second_moment"] == approx(0.0234710499)
    assert rows[40]["Mx"] / rows[40]["Dx"] == approx(0.1210592109)
    with (tmp_path / "table.csv").open() as file:
        assert float(list(csv.DictReader(file))[65]["insurance"]) == approx(0.3547719030)
    assert "Survivors" in (tmp_path / "table.svg").read_text()
    assert (
        run("life-table --mortality elt12-male --fractional constant-force").splitlines()[-1].split()[0]
        == "105"
    )


def test_premium_files(run, tmp_path):
    run(f"premium --age 10 --term 5 {SUSM} -o reserves.csv --plot premium.svg")
    assert (tmp_path / "reserves.csv").read_text().splitlines()[0] == "year,age,survival,reserve"
    assert "age at issue" in (tmp_path / "premium.svg").read_text()


@pytest.mark.parametrize(
    "line, message",
    [
        (f"premium --age 40 {SUSM}", "needs --term"),
        (f"premium --age 40 --term 5 --product whole-life {SUSM}", "has no --term"),
        (f"premium --age 40 --term 0 {SUSM}", "--term must be above 0"),
        (f"premium --age 40 --term 5 --frequency often {SUSM}", "--frequency"),
        (f"premium --age 40 --term 5 --defer -1 {SUSM}", "deferral"),
        ("premium --age 40 --term 5 --mortality susm", "--interest"),
        ("premium --age 40 --term 5 --mortality susm --interest -100%", "-100%"),
        ("premium --age 20 --term 5 --mortality elt12-male --interest 5%", "age 20 is outside elt12-male"),
        (f"life-table {SUSM} --from 50 --to 40", "--to 40 is below"),
        (f"life-table {SUSM} --selected-at 40", "not one"),
    ],
)
def test_refusals_are_one_line(run, line, message):
    error = run(line, 2)
    assert message in error and error.count("\n") == 1
