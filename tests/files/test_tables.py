from datetime import date

import numpy as np
import openpyxl
import pytest

from actuproof.files.tables import read_table
from actuproof.files.text import FileNote, decode
from numeric.errors import InputError

CLEAN = "name,born,salary,rate\nRené,1975-03-21,6060000.5,0.065\nSiti,1980-11-02,750000,0.0675\n"
EUROPEAN = "name;born;salary;rate\nRené;21/03/1975;6.060.000,5;6,5%\nSiti;02/11/1980;750.000;6,75%\n"
SAVED_AS = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16, unmarked": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "old line ends": CLEAN.replace("\n", "\r").encode(),
    "semicolons": EUROPEAN.encode(),
    "declared separator": ("sep=;\n" + EUROPEAN).encode(),
    "title": ("Staff list, March 2024\nPrinted:,2024-03-01\n\n" + CLEAN).encode(),
    "empty rows": (CLEAN.replace("\nSiti", "\n,,,\n \nSiti") + ",,,\n").encode(),
    "margins": "".join(f",{line},\n" for line in CLEAN.splitlines()).encode(),
    "headers": CLEAN.replace("name,born,salary,rate", " NAME ,Born.,Salary (Rp),RATE").encode(),
    "units row": CLEAN.replace("rate\n", "rate\n-,-,Rp,%\n")
    .replace("0.065", "6.5")
    .replace("0.0675", "6.75")
    .encode(),
    "footer": (CLEAN + "Total,,6810000.5,\nSource: payroll\n").encode(),
    "repeated header": CLEAN.replace("Siti", "name,born,salary,rate\nSiti").encode(),
    "markdown": "".join(
        f"| {line.replace(',', ' | ')} |\n"
        for line in CLEAN.replace("rate\n", "rate\n---,---,---,---\n").splitlines()
    ).encode(),
    "spaces": CLEAN.replace(",", "   ").encode(),
}


def table_of(tmp_path, content, **options):
    path = tmp_path / "t.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(path, **options)


def assert_is_the_clean_table(table):
    assert table.text(table.require("name")) == ["René", "Siti"]
    assert table.dates(table.require("born")).tolist() == [date(1975, 3, 21), date(1980, 11, 2)]
    assert table.numbers(table.require("salary")).tolist() == [6060000.5, 750000]
    assert table.rates(table.require("rate")).tolist() == [0.065, 0.0675]


@pytest.mark.filterwarnings("ignore::actuproof.files.text.FileNote")
@pytest.mark.parametrize("expect", [(), ("name", "salary")])
@pytest.mark.parametrize("form", SAVED_AS)
def test_every_form_gives_the_clean_result(form, expect, tmp_path):
    assert_is_the_clean_table(table_of(tmp_path, SAVED_AS[form], expect=expect))


def test_a_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Data")
    sheet.append(["Staff"])
    sheet.append(["name", "born", "salary", "rate (%)"])
    sheet.append(["René", date(1975, 3, 21), 6060000.5, 0.065])
    sheet.append(["Siti", "2 Nov 1980", "Rp 750.000", 6.75])
    sheet["D3"].number_format = "0.0%"
    book.save(tmp_path / "t.xlsx")
    assert_is_the_clean_table(read_table(tmp_path / "t.xlsx"))


@pytest.mark.parametrize(
    "text", ["rate\n0,065\n0,07\n", "BI rate\n6.5 %\n7 %\n", "0.065\n0.07\n", "0,065\n0,07\n"]
)
def test_one_column(text, tmp_path):
    assert table_of(tmp_path, text).rates(0).tolist() == [0.065, 0.07]


def test_what_is_assumed_or_left_out_is_announced(tmp_path):
    with pytest.warns(FileNote, match="read as percent"):
        assert table_of(tmp_path, "r\n6.5\n7\n").rates(0, percent_above=1).tolist() == [0.065, 0.07]
    with pytest.warns(FileNote, match="comments: 3"):
        assert len(table_of(tmp_path, "id,age\nA,1\n# B,2\nC,3\n")) == 2
    with pytest.warns(FileNote, match="cp1251"):
        assert decode("имя,возраст\nИван Петров,40".encode("cp1251"), "f").startswith("имя")


@pytest.mark.parametrize("last", ["Page 3,40", "#12,40", "Sumber Rejeki,40", "A003"])
def test_a_last_member_is_not_taken_for_a_footer(last, tmp_path):
    assert len(table_of(tmp_path, f"id,age\nA001,30\nA002,35\n{last}\n")) == 3


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("a,b\n", "no rows"),
        ("a;b\n1;1.234\n2;2.345\n", r"row 2, column 'b': '1.234' could be 1.234 or 1234"),
        ("a,b\n1,2\n2,6,5\n3,4\n", "row 3: more cells than the header"),
        ("a,b\n1,6,5\n2,7,5\n", "row 2: more cells than the header"),
        ('a,b\n1,"2\n3,4\n5,6\n', "row 2: a quotation mark"),
        ("a,b\n1,2\n\n3,x\n", "row 4, column 'b': 'x' is not a number"),
        ("a,b\n1,2\n3,nan\n", "row 3, column 'b': the number is missing"),
        ("b,B\n1,2\n", "one name"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"\xd0\xcf\x11\xe0 old", "save it as .xlsx"),
        (b"PK\x03\x04 cut short", "damaged"),
        ("a,b\nééé,1\n".encode() + b"\xe9,2\n", "line 3: a byte is not UTF-8"),
    ],
)
def test_refusals(content, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        table = table_of(tmp_path, content)
        table.numbers(table.require("b"))


def test_a_first_row_with_no_values_is_not_taken_for_the_header(tmp_path):
    assert table_of(tmp_path, "a,b\nn/a,#DIV/0!\n1,2\n3,4\n").headers == ["a", "b"]


def test_the_order_of_day_and_month_is_never_guessed(tmp_path):
    table = table_of(tmp_path, "day,n\n01/02/2024,1\n01/03/2024,2\n")
    with pytest.raises(InputError, match="row 2, column 'day'.*could be"):
        table.dates(0)
    assert str(table.dates(0, day_first=False)[0]) == "2024-01-02"
    assert str(table_of(tmp_path, "day,n\n01/02/2024,1\n01/13/2024,2\n").dates(0)[0]) == "2024-01-02"


def test_collected_problems_are_listed_in_order(tmp_path):
    table = table_of(tmp_path, "a,b\n1,x\ny,2\n3,4\n", collect=True)
    assert np.isnan(table.numbers(0)[1]) and np.isnan(table.numbers(1)[0])
    with pytest.raises(InputError, match=r"2 problems in 2 rows\n.*row 2, column 'b'.*\n.*row 3, column 'a'"):
        table.raise_problems()


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["Rp 6.060.000", "Rp 750.000", "-Rp 1.000,5", "0"], [6060000, 750000, -1000.5, 0]),
        (["1,250.5", "2,000", "(30)"], [1250.5, 2000, -30]),
        (["0.125", "1.250"], [0.125, 1.25]),
        (["0,125", "1,250", "1,5%", "1,5e2"], [0.125, 1.25, 0.015, 150]),
    ],
)
def test_one_clear_cell_settles_the_column(cells, values, tmp_path):
    assert (
        table_of(tmp_path, "id;n\n" + "".join(f"a;{cell}\n" for cell in cells)).numbers(1).tolist() == values
    )


def test_a_long_file_keeps_every_row(tmp_path):
    table = table_of(tmp_path, "id,n\n" + "".join(f"A{k},{k}\n" for k in range(20_000)))
    np.testing.assert_array_equal(table.numbers(1), np.arange(20_000))
    assert table.rows[-1] == 20_001
