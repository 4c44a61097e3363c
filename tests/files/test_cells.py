from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from actuproof.files.dates import parse_date, spell_date
from actuproof.files.numbers import parse_number, parse_rate, spell
from numeric.errors import InputError


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("6.50 %", 0.065),
        ("6,5%", 0.065),
        ("0,065", 0.065),
        ("1.5‰", 0.0015),
        ("Rp 6.060.000", 6_060_000),
        ("Rp750.000,-", 750_000),
        ("Rp. 1.250.000,50", 1_250_000.5),
        ("$1,250", 1250),
        ("(1,250.50)", -1250.5),
        ("−2.5", -2.5),
        ("1\u00a0234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("12,34,567", 1_234_567),
        ("2,7E-06", 2.7e-6),
        (".5", 0.5),
        ("１２", 12),
        ("2/3", 2 / 3),
    ],
)
def test_numbers(text, value):
    assert parse_number(text, "here") == value


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1_000", "1.2.3", "12,34,5", "--1", "10²", "1/0", True]
)
def test_what_is_not_a_number(text):
    with pytest.raises(InputError, match="^here: "):
        parse_number(text, "here")


def test_doubtful_values_are_asked_about():
    with pytest.raises(InputError, match="could be 1250 or 1.25"):
        parse_number("1,250", "here")
    with pytest.raises(InputError, match="write 5% or 0.05"):
        parse_rate("5", "here")
    assert parse_rate("150%", "here") == 1.5
    with pytest.raises(InputError, match="2024-02-01 or 2024-01-02"):
        parse_date("01/02/2024", "here")


@pytest.mark.parametrize(
    "text",
    [
        "2016-08-21",
        "21-Aug-16",
        "21 Agustus 2016",
        "Minggu, 21 Agt 2016",
        "August 21st, 2016",
        "21/8/2016",
        "8/21/16",
        "21.08.2016",
        "20160821",
        "2016-08-21T09:30:00+07:00",
        "42603",
    ],
)
def test_dates(text):
    assert parse_date(text, "here") == date(2016, 8, 21)


@pytest.mark.parametrize("text", ["2016-07", "Jul-16", "Juli 2016", "07/2016", "2016Q3", "2016M07"])
def test_a_period_is_its_first_day(text):
    assert parse_date(text, "here") == date(2016, 7, 1)


def test_a_two_digit_birth_year_lies_in_the_past():
    assert parse_date("17-Mei-65", "here") == date(1965, 5, 17)
    assert spell_date("31/02/2016") is None


@settings(derandomize=True, max_examples=300)
@given(st.text("0123456789.,-/ %eRp():'q²٣"))
def test_no_cell_raises(text):
    number, day = spell(text), spell_date(text)
    assert number is None or abs(number.value()) < float("inf")
    assert day is None or any(day)
