import csv
import json
import shutil
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest

from actuproof.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
VALUE = ["value", "census30.csv", "--plan", "db_plan.toml"]
FUND = ["fund", "funding_plan.toml"]
CLEAN = "id,sex,age,entry_age,annual_salary\nA1,M,49,30,72720000\nA2,F,46,46,99144000\n"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    for name in ("census30.csv", "db_plan.toml", "funding_plan.toml"):
        shutil.copy(EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run(capsys):
    def run(*words, status=0):
        assert main(words) == status, capsys.readouterr().err
        return capsys.readouterr()

    return run


@pytest.fixture
def valued(run):
    def valued(text, *options, status=0):
        Path("c.csv").write_text(text, encoding="utf-8")
        result = run("value", "c.csv", "--plan", "db_plan.toml", "--json", *options, status=status)
        return result.err if status else json.loads(result.out)["members"]

    return valued


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def test_the_known_values_of_the_census(run):
    result = json.loads(run(*VALUE, "--json").out)
    members = {member["id"]: member for member in result["members"]} | {"all": result["totals"]}
    known = {
        "A001": (7_609_394.15, 677_604.33),
        "A030": (82_249.70, 87_765.69),
        "all": (49_658_783.42, 19_823_509.48),
    }
    for key, costs in known.items():
        assert (members[key]["normal_cost"], members[key]["supplemental_cost"]) == pytest.approx(
            costs, abs=0.005
        )
    assert members["A005"]["supplemental_cost"] == 0
    assert "49,658,783.42" in run(*VALUE).out


@pytest.mark.parametrize(
    "text",
    [
        "DAFTAR PEGAWAI\n\nGaji Bulanan;USIA;Jenis Kelamin;NIP;Usia Masuk\nRp 6.060.000;49;L;A1;30\n"
        "Rp 8.262.000,00;46;p;A2;\n",
        "KARY,J/K,USIA,Masa Kerja,GAJI\nA1,P,49,19,6.060.000\nA2,W,46,0,8.262.000\n",
        "ID,Gender,Date of Birth,Hire Date,Salary (monthly)\nA1,Male,1967-01-01,1997-01-01,6060000\n"
        "A2,female,1970-12-31,2016-12-31,8262000\n",
        "id,jk,umur,tanggal masuk,gaji per tahun\nA1,Laki-laki,49.9,17 Agustus 1997,72720000\n"
        "A2,Perempuan,46,,99144000\n",
        "id,sex,age,entry age,monthly pay,annual pay\nA1,M,49,30,6060000,\nA2,F,46,46,,99144000\n",
    ],
)
def test_a_census_as_an_office_keeps_it(valued, text):
    assert valued(text, "--valuation-date", "2016-12-31") == valued(CLEAN)


def test_indonesian_customs_settle_what_the_file_leaves_open(valued):
    text = "nip,jk,tanggal lahir,gaji\n1,L,01/12/1980,750.000\n"
    (member,) = valued(text, "--valuation-date", "2020-06-30")
    assert (member["age"], member["salary"]) == (39, 9_000_000)
    assert valued(text, "--valuation-date", "2020-06-30", "--month-first")[0]["age"] == 40


def test_a_workbook_census_with_real_dates(run, valued):
    book = openpyxl.Workbook()
    book.active.append(["Id", "L/P", "Tgl. Lahir", "Usia Masuk", "Gaji Tahunan (Rp)"])
    book.active.append(["A1", "L", datetime(1967, 6, 1), 30, 72720000])
    book.active.append(["A2", "P", datetime(1970, 6, 1), None, 99144000])
    book.save("c.xlsx")
    edit("db_plan.toml", "method", "valuation_date = 2016-12-31\nmethod")
    assert json.loads(run("value", "c.xlsx", "--plan", "db_plan.toml", "--json").out)["members"] == valued(
        CLEAN
    )


@pytest.mark.parametrize(
    "basis, day, age",
    [
        ("last", "2020-02-28", 39),
        ("last", "2020-02-29", 40),
        ("nearest", "2019-08-28", 39),
        ("nearest", "2019-08-29", 40),
    ],
)
def test_ages_turn_on_the_day(valued, basis, day, age):
    edit("db_plan.toml", "method", f'age_basis = "{basis}-birthday"\nmethod')
    assert valued("id,sex,dob,annual salary\n1,M,1980-02-29,1\n", "--valuation-date", day)[0]["age"] == age


def test_every_bad_row_is_listed_and_nothing_is_written(valued):
    rows = [
        "A,M,30,1",
        "B,X,30,1",
        "C,F,abc,1",
        "D,F,30,-5",
        "A,F,30,1",
        "F,F,17,",
        ",M,140,1",
        "H,M,60,1",
        "I,M,,1",
    ]
    error = valued("id,sex,age,monthly_salary\n" + "\n".join(rows), "-o", "out.csv", status=2)
    expected = [
        "3 sex",
        "4 age",
        "5 monthly_salary",
        "6 id",
        "7 age",
        "7 monthly_salary",
        "8 id",
        "8 age",
        "9 age",
        "10 age",
    ]
    assert [line.split(": ")[0] for line in error.splitlines()[1:]] == [
        "c.csv, row {}, column '{}'".format(*place.split()) for place in expected
    ]
    assert "duplicate id 'A', also in row 2" in error and not Path("out.csv").exists()


@pytest.mark.parametrize(
    "text, options, cause",
    [
        ("id,sex,age,salary\n1,M,30,100\n", [], "--salary monthly"),
        ("id,sex,age,monthly salary\n1,M,30,100\n", ["--salary", "annual"], "is monthly, not annual"),
        ("id,sex,dob,annual salary\n1,M,1980-01-01,100\n", [], "--valuation-date"),
        (
            "id,sex,dob,annual salary\n1,M,2030-01-01,100\n",
            ["--valuation-date", "2020-01-01"],
            "after the valuation",
        ),
        ("id,sex,dob,annual salary\n1,M,01/02/1980,100\n", ["--valuation-date", "2020-01-15"], "could be"),
        ("id,age,annual salary\n1,30,100\n", [], "'sex'"),
        ("id,sex,annual salary\n1,M,100\n", [], "'age'"),
        (CLEAN, ["--member", "A9"], "has the id 'A9'"),
        (CLEAN, ["--method", "aggregate"], "method is one of"),
        (CLEAN, ["-o", "c.csv"], "would be overwritten"),
    ],
)
def test_what_is_unclear_is_refused(valued, text, options, cause):
    assert cause in valued(text, *options, status=2)


def test_the_workbook_and_a_name_that_looks_like_a_formula(valued):
    text = "id,nama,sex,age,monthly salary\nA1,=1+1,M,49,6060000\n"
    valued(text, "-o", "out.xlsx", "--member", "A1")
    book = openpyxl.load_workbook("out.xlsx")
    assert book.sheetnames == ["Members", "Totals", "Projection", "Assumptions"]
    assert (book["Members"]["B2"].value, book["Members"]["B2"].data_type) == ("=1+1", "s")
    assert dict(book["Assumptions"].values)["interest"] == 0.07
    assert book["Projection"].max_row == 1 + 10
    valued(text, "-o", "out.csv")
    (row,) = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert row["name"] == "'=1+1" and float(row["normal_cost"]) == pytest.approx(7_609_394.15)


def test_a_members_projection(run):
    years = json.loads(run(*VALUE, "--member", "A030", "--json").out)["projection"]
    assert [years[0]["age"], years[-1]["age"]] == [25, 58]
    assert (years[1]["liability"], years[1]["normal_cost"]) == pytest.approx((105_067, 112_947), abs=1)
    assert years[-1]["accrued_benefit"] == pytest.approx(97_051_968, abs=1)


def test_tables_from_files(run):
    expected = json.loads(run(*VALUE, "--json").out)["totals"]
    shutil.copy(EXAMPLES.parent / "numeric/data/winklevoss_service.csv", "service.csv")
    Path("scale.csv").write_text(
        "usia,skala\n" + "".join(f"{age},{1.075**age}\n" for age in range(60, 19, -1))
    )
    edit("db_plan.toml", '"winklevoss"', '"service.csv"')
    edit("db_plan.toml", "salary_growth = 0.075", 'salary_scale = "scale.csv"')
    assert json.loads(run(*VALUE, "--json").out)["totals"] == pytest.approx(expected)

    Path("service.csv").write_text(
        "age,deaths,withdrawals\n" + "".join(f"{a},1%,0.09\n" for a in range(20, 60))
    )
    first = json.loads(run(*VALUE, "--json").out)["members"][0]
    assert first["normal_cost"] == pytest.approx(7_609_394.15 * 0.9**9 / (30020 / 41808))


@pytest.mark.parametrize(
    "command, old, new, cause",
    [
        (VALUE, "accrual_rate", "acrual_rate", "nearest known key is 'accrual_rate'"),
        (VALUE, "method", 'benefit = "flat"\nmethod', "give flat_amount"),
        (VALUE, '"winklevoss"', '"winkelvoss"', "service_table"),
        (VALUE, "= 58", "= 70", "outside the service table"),
        (FUND, "spread_years = 5", "spread_years = 2.5", "spread_years must be a whole number"),
        (FUND, "0.045", "[0.01, 0.02]", "lists 2 years, but years is 50"),
        (FUND, "years = 50", "return_volatility = -0.1", "return_volatility"),
        (FUND, "entry_age = 25", "entry_age = 20", "age 20 is outside elt12-male"),
    ],
)
def test_bad_plans(run, command, old, new, cause):
    edit(command[-1], old, new)
    (line,) = run(*command, status=2).err.splitlines()
    assert command[-1] in line and cause in line


def test_the_known_values_of_the_fund(run):
    result = json.loads(run(*FUND, "--json").out)
    assert (result["normal_cost"], result["liability"]) == pytest.approx((0.33972790, 17.16707449), abs=1e-8)
    assert len(result["years"]) == 51 and result["years"][10]["unfunded"] == pytest.approx(-1.21315063)
    assert set(result["limits"]) == {"fund", "unfunded", "loss", "supplement", "contribution"}
    assert result["member_pension"] == pytest.approx(2 / 3 * 1.01**30)


def test_a_comparison(run):
    options = [
        "--assumed-return",
        "3%",
        "--assumed-return",
        "6%",
        "--spread-years",
        "5",
        "--spread-years",
        "7",
    ]
    cases = json.loads(run(*FUND, *options, "--json", "-o", "out.xlsx").out)["comparison"]
    assert [(case["assumed_return"], case["spread_years"]) for case in cases] == [
        (0.03, 5),
        (0.03, 7),
        (0.06, 5),
        (0.06, 7),
    ]
    assert cases[2]["limits"]["unfunded"] == pytest.approx(1.28509380)
    assert openpyxl.load_workbook("out.xlsx")["Years"].max_row == 1 + 4 * 51
    assert "6%, m = 7" in run(*FUND, *options).out


def test_a_plan_that_diverges_says_so(run):
    assert "diverges" in run(*FUND, "--spread-years", "60").out
    result = json.loads(run(*FUND, "--spread-years", "60", "--json").out)
    assert result["limits"] is None and result["diverges"] is True


def test_a_list_of_returns(run):
    edit("funding_plan.toml", "0.045", '[0.045, "-10%"]')
    edit("funding_plan.toml", "years = 50", "")
    result = json.loads(run(*FUND, "--json").out)
    assert [year["loss"] > 0 for year in result["years"]] == [False, False, True]
    assert result["years"][1]["unfunded"] == pytest.approx(-0.25000594) and result["limits"] is None


def test_random_returns(run):
    assert "--volatility" in run(*FUND, "--simulate", "100", status=2).err
    edit("funding_plan.toml", "years = 50", "years = 50\nreturn_volatility = 0.1")
    result = json.loads(run(*FUND, "--simulate", "4000", "--json").out)
    sample = result["simulation"]["fund"]
    assert abs(sample["mean"] - result["long_run"]["fund_mean"]) < 4 * sample["standard_error"]
    assert result["steadiest"]["share"] == pytest.approx(1 - 1 / (1.045**2 + 0.01))
    assert "variance diverges" in run(*FUND, "--spread-years", "25", "--volatility", "30%").out


@pytest.mark.parametrize("command", [VALUE, [*VALUE, "--member", "A001"], [*FUND, "--volatility", "5%"]])
def test_plots(run, command):
    run(*command, "--plot", "out.svg")
    assert "<svg" in Path("out.svg").read_text()


@pytest.mark.parametrize(
    ("title", "headers", "cells"),
    [
        ("", "entry age,monthly salary (Rp 000)", "30,5500"),
        ("", "entry age,gaji per bulan (juta Rp)", "30,5.5"),
        ("Daftar gaji (dalam ribuan rupiah)\n", "entry age,gaji bulanan", "30,5500"),
        ("Staff in 2020\n", "entry age,monthly salary,annual salary increase", "30,5500000,3%"),
        ("", "entry age,gaji,tahun kenaikan gaji", "30,5500000,2019"),
        ("", "entry age,gaji tahun 2018", "30,5500000"),
        ("", "masa kerja (bulan),monthly salary", "126,5500000"),
        ("", "service (days),monthly salary", "3700,5500000"),
        ("", "tahun masuk,monthly salary", "2010,5500000"),
    ],
)
def test_a_census_header_is_read_with_its_unit(valued, title, headers, cells):
    (member,) = valued(f"{title}id,sex,age,{headers}\nA,M,40,{cells}\n", "--valuation-date", "2020-06-30")
    assert (member["entry_age"], member["salary"]) == (30, 66_000_000)


def test_an_age_that_contradicts_its_birth_date_gets_a_note(run):
    Path("c.csv").write_text("id,sex,dob,age,annual salary\nA,M,1980-01-01,30,5500\n")
    printed = run("value", "c.csv", "--plan", "db_plan.toml", "--valuation-date", "2021-02-28")
    assert "over a year from that of the birth date" in printed.err
