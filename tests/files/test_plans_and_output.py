import numpy as np
import openpyxl
import pytest

from actuproof.files.output import check_destination, plotting, replacing, write_table, write_text
from actuproof.files.plans import read_plan
from numeric.errors import InputError

KEYS = ("interest", "method", "years", "market")


def plan_of(tmp_path, text, encoding="utf-8"):
    (tmp_path / "p.toml").write_text(text, encoding)
    return read_plan(tmp_path / "p.toml", KEYS)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_plan_as_people_type_it(encoding, tmp_path):
    text = '```toml\nInterest =\xa0"5%"  # it’s “net”\nmethod = “Entry age”\n'
    text += 'years = 20.0\n[market]\nmean = [1, "2/3"]\n```\n'
    plan = plan_of(tmp_path, text, encoding)
    assert (plan.rate("interest"), plan.integer("years")) == (0.05, 20)
    assert plan.text("method", choices=["entry-age", "unit"]) == "entry-age"
    assert plan.section("market", ["mean"]).numbers("mean") == [1, 2 / 3]
    assert plan.with_value("market.mean", 3).section("market").number("mean") == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("intrest = 0.05", "unknown key 'intrest'; the nearest known key is 'interest'"),
        ("years = 1", "'interest' is missing"),
        ("years = 1\ninterest = 5%\n", "line 2.*in quotes"),
        ("years = 1\ninterest = 0,05", "line 2.*with a point"),
        ("interest = 0.05\ninterest = 0.06\n", "given twice"),
        ("interest = 0.05\nInterest = 0.06", "given twice"),
        ("interest = nan", "not a finite number"),
        ("interest = true", "expected a number"),
        ("interest = 7", "write 7% or 0.07"),
    ],
)
def test_plan_refusals(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        plan_of(tmp_path, text).rate("interest")


def test_text_stays_text_and_numbers_keep_every_digit(tmp_path):
    columns = {"name": ["=1+1", "a,b"], "value": np.array([-1 / 3, np.nan])}
    write_table(tmp_path / "t.csv", columns)
    assert (tmp_path / "t.csv").read_text() == f'name,value\n\'=1+1,{-1 / 3}\n"a,b",\n'
    write_table(tmp_path / "t.xlsx", columns, more_sheets={"Assumptions": {"key": ["i"]}})
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    assert (book.active["A2"].value, book.active["A2"].data_type) == ("=1+1", "s")
    assert book.active["B2"].value == pytest.approx(-1 / 3, rel=1e-15)
    assert book["Assumptions"]["A2"].value == "i"


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "out.svg"
    write_text(path, "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    with pytest.raises(InputError), plotting(path):
        raise InputError("no data")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_bad_destinations(tmp_path):
    write_text(tmp_path / "census.csv", "")
    for name, cause in [
        ("", "folder"),
        ("a.doc", "end in"),
        ("no/a.csv", "does not exist"),
        ("census.csv", "input"),
    ]:
        with pytest.raises(InputError, match=cause):
            check_destination(tmp_path / name, [".csv"], inputs=[tmp_path / "census.csv"])
