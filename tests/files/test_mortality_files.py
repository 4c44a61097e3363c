import openpyxl
import pytest

from actuproof.files.mortality import load_mortality
from actuproof.files.text import FileNote
from numeric.errors import InputError

pytestmark = pytest.mark.filterwarnings("ignore::actuproof.files.text.FileNote")


def load(tmp_path, text, part=""):
    (tmp_path / "table.csv").write_text(text, "utf-8")
    return load_mortality("table.csv" + part, folder=tmp_path)


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("age,qx\n40,0.1\n41,0.5\n42,1\n", ""),
        ("x,l_x,e_x\n40,1000,1.35\n41,900,0.5\n42,450,0\n43,0,\n", ""),
        ("Usia;P(x)\n42+;0\n41;0,5\n40;0,9\n", ""),
        ("age,1000 qx\n40,100\n41,500\n42,1000\n", ""),
        ("age,q (‰)\n40,100\n41,500\n", ""),
        ("Rates per mille\nage,qx\n40,100\n41,500\n", ""),
        ("age,qx\n40,100\n41,500\n42,1000\n", ""),
        ("age,qx\n40-41,10%\n41-42,50%\n", ""),
        ("40 0.1\n41 0.5\n", ""),
        ("age,qx_male,qx_female\n39,0.1,\n40,0.2,0.1\n41,0.3,0.5\n42,1,\n", ":female"),
        ("usia,Laki-laki,Perempuan\n40,0.1,0.2\n41,0.5,0.6\n", ":male"),
        ("usia,L,P\n40,0.1,0.2\n41,0.5,0.6\n", ":L"),
    ],
)
def test_every_layout_gives_the_same_table(text, part, tmp_path):
    table = load(tmp_path, text, part)
    assert table.start == 40
    assert table.qx == pytest.approx((0.1, 0.5, 1))


def test_a_sheet_is_picked_by_name(tmp_path):
    book = openpyxl.Workbook()
    for title, rate in (("Male", 0.2), ("Female", 0.1)):
        sheet = book.create_sheet(title)
        sheet.append(["age", "qx"])
        sheet.append([40, rate])
    book.save(tmp_path / "t.xlsx")
    assert load_mortality(f"{tmp_path}/t.xlsx:female").qx[0] == 0.1
    with pytest.warns(FileNote, match="read the sheet 'Male', and not 'Female'"):
        load_mortality(tmp_path / "t.xlsx")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("age,qx\n40,1.5\n41,1.7\n", "row 2.*per mille"),
        ("age,qx\n40,0.5\n41,1.2\n", "age 41 is 1.2"),
        ("age,lx\n40,90\n41,95\n", "lx rises"),
        ("age,qx\n40,0.1\n42,0.2\n", "no value at age 41"),
        ("age,qx\n40,0.1\n45,0.2\n50,0.3\n", "abridged"),
        ("age,qx\n40-44,0.1\n45-49,0.2\n", "abridged"),
        ("age,qx\n40,0.1\n40,0.2\n", "also in row 2"),
        ("age,qx\n40,0.1\n41,\n42,0.2\n", "row 3.*missing"),
        ("age,qx\n40.5,0.1\n", "whole number"),
        ("age,qx_male,qx_female\n40,0.1,0.2\n", "pick one"),
        ("age,mx\n40,0.1\n41,0.2\n", "head the column qx or lx"),
        ("year,qx\n40,0.1\n", "no column is headed 'age'"),
    ],
)
def test_refusals(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, text)


def test_names_and_missing_files():
    assert load_mortality("SUSM").name == "susm"
    with pytest.raises(InputError, match="did you mean tmi2011-male"):
        load_mortality("tmi2011-mal")
    with pytest.raises(InputError, match="absent.csv: no such file"):
        load_mortality("absent.csv")


def cells(values, first):
    return "<Axis>" + "".join(f'<Y t="{t}">{value}</Y>' for t, value in enumerate(values, first)) + "</Axis>"


def xml_table(values, axes=("Age",), description="", scaling=0, first=1):
    definitions = "".join(
        f"<AxisDef><AxisName>{a}</AxisName><MinScaleValue>{first}</MinScaleValue></AxisDef>" for a in axes
    )
    about = f"<ScalingFactor>{scaling}</ScalingFactor><TableDescription>{description}</TableDescription>"
    return f"<Table><MetaData>{about}{definitions}</MetaData><Values>{values}</Values></Table>"


def xml_select(rows, start, first=1, **options):
    values = "".join(f'<Axis t="{age}">{cells(row, first)}</Axis>' for age, row in enumerate(rows, start))
    return xml_table(values, ("Age", "Duration"), first=first, **options)


def xtbml(*tables, kind="Insured Lives Mortality"):
    about = f"<ContentClassification><ContentType>{kind}</ContentType></ContentClassification>"
    return f'\ufeff<?xml version="1.0" encoding="utf-8"?>\n<XTbML>{about}{"".join(tables)}</XTbML>'


ULTIMATE = xml_table(cells([0.5, 0.6, 1], 42))


@pytest.mark.parametrize(
    ("text", "part"),
    [
        (xtbml(ULTIMATE), ""),
        (xtbml(xml_table(cells(["", 500, 600, 1000, ""], 41), scaling=3)), ""),
        (xtbml(xml_table(cells([100, 50, 20], 42)), kind="Life Table"), ""),
        (xtbml(xml_table(cells([0.1], 42), description="Employee"), ULTIMATE), ":2"),
        (xtbml(xml_select([[0.1, 0.2]], 40), ULTIMATE), ":ultimate"),
    ],
)
def test_xtbml_by_age(text, part, tmp_path):
    table = load(tmp_path, text, part)
    assert (table.start, table.qx) == (42, (0.5, 0.6, 1))


@pytest.mark.parametrize(
    "text",
    [
        xtbml(xml_select([[0.1, 0.2], [0.15, 0.25]], 40), ULTIMATE),
        xtbml(xml_select([[0.1, 0.2], [0.15, 0.25]], 40, first=0), ULTIMATE),
        xtbml(xml_select([["", 0.3], [0.1, 0.2, ""], [0.15, 0.25], ["", ""]], 39), ULTIMATE),
        xtbml(
            xml_select([[0.1, 0.9], [0.15, 0.2], ["", 0.25]], 40, description="values of q[x-t]+t"), ULTIMATE
        ),
        "x,q[x],q[x]+1,q(x+2),x+2\n40,0.1,0.2,0.5,42\n41,0.15,0.25,0.6,43\n42,,,1,44\n",
        "x,q_[x],q_[x-1]+1,q_x\n40,0.1,,\n41,0.15,0.2,\n42,,0.25,0.5\n43,,,0.6\n",
        "Issue age,1,2,Ultimate\n40,0.1,0.2,0.5\n41,0.15,0.25,0.6\n",
        f"x,l[x],l[x]+1,l(x+2)\n40,1000,900,720\n41,{480 / 0.85},480,360\n42,,,144\n",
    ],
)
def test_select_and_ultimate(text, tmp_path):
    table = load(tmp_path, text)
    assert table.selected_at(40).qx == pytest.approx((0.1, 0.2, 0.5, 0.6, 1))
    assert table.selected_at(41).qx == pytest.approx((0.15, 0.25, 0.6, 1))
    with pytest.raises(InputError, match="selects ages 40 to 41"):
        table.selected_at(39)


def test_am92_is_by_attained_age(tmp_path):
    select = xml_select([[0.000427, 0.000552], [0.000426, 0.000548]], 17, description="Male (AM92)")
    with pytest.warns(FileNote, match="attained age"):
        table = load(tmp_path, xtbml(select, xml_table(cells([0.000587], 19))))
    assert table.selected_at(17).qx[:3] == (0.000427, 0.000548, 0.000587)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (xtbml(ULTIMATE, kind="Projection Scale"), "'Projection Scale', not of mortality"),
        (xtbml(xml_table("", ("Age", "Year"))), "generational"),
        (xtbml(xml_table("", ("Month", "Age"))), "by month and age"),
        (xtbml(ULTIMATE, ULTIMATE), "2 tables; pick one"),
        (xtbml(xml_select([[0.1, 0.2]], 40)), "no ultimate rates"),
        (xtbml(xml_select([[0.1, "", 0.2]], 40), ULTIMATE), "year 2 after selection at age 40 is blank"),
        (xtbml(xml_table(cells([0.1, "", 0.2], 40))), "no value at age 41"),
        (xtbml(xml_table(cells(["high"], 40))), "age 40: 'high' is not a number"),
        (xtbml(ULTIMATE)[:-9], "line 2: broken XML"),
        ("<html></html>", "not an XTbML table"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><XTbML>&b;</XTbML>', "entities"),
    ],
)
def test_xtbml_that_cannot_be_used_is_refused_by_name(text, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        load(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "age,qx per 100000\n40,10000\n41,50000\n",
        'age,"qx (per 10,000)"\n40,1000\n41,5000\n',
        "age,qx x 1000\n40,100\n41,500\n",
        "age,qx (BPS)\n40,0.1\n41,0.5\n",
        "age,Lx,lx\n40,95,100\n41,67.5,90\n42,22.5,45\n",
    ],
)
def test_a_header_states_its_unit(text, tmp_path):
    assert load(tmp_path, text).qx == pytest.approx((0.1, 0.5, 1))


def test_years_lived_are_not_survivors(tmp_path):
    with pytest.raises(InputError, match="qx or lx"):
        load(tmp_path, "age,Lx,Tx\n0,95,140\n1,45,45\n")


def test_rates_after_a_q_of_1_get_a_note(tmp_path):
    with pytest.warns(FileNote, match="nobody alive after age 61"):
        load(tmp_path, "age,qx\n60,0.25\n61,1\n62,0.5\n")
