import numpy as np
import pytest

from actuproof.files.rates import read_rates
from numeric.errors import InputError


@pytest.fixture
def read(tmp_path):
    def run(text, **options):
        (tmp_path / "rates.csv").write_text(text, encoding="utf-8")
        return read_rates(tmp_path / "rates.csv", **options)

    return run


def test_the_bi_rate_as_published(bi_file):
    series = read_rates(bi_file)
    assert (series.rates.size, series.rates[0], series.rates[-1], series.dt) == (85, 0.0675, 0.065, 1 / 12)
    assert (str(series.dates[0]), str(series.dates[-1])) == ("2009-07-03", "2016-07-21")


@pytest.mark.filterwarnings("ignore::actuproof.files.text.FileNote")
@pytest.mark.parametrize(
    "text",
    [
        "date,rate\n2016-05-19,0.0675\n2016-06-16,0.065\n2016-07-21,0.06\n2016-08-19,0.0525",
        "No;Tanggal;BI-7Day\n1;19 Agustus 2016;5,25 %\n2;21 Juli 2016;6,00 %\n3;16 Juni 2016;6,50 %\n"
        "4;19 Mei 2016;6,75 %",
        "Tahun,Bulan,Nilai (%)\n2016,Mei,6.75\n2016,Juni,6.5\n2016,Juli,6\n2016,Agustus,5.25",
        "year,month,policy\n2016,5,6.75\n2016,6,6.5\n2016,7,6\n2016,8,5.25",
        "2016-07,6%\n2016-05,6.75%\n2016-08,5.25%\n2016-06,6.5%",
        "period,value\n201605,6.75\n201606,6.5\n201607,6\n201608,5.25",
    ],
)
def test_spellings_of_one_series(read, text):
    series = read(text)
    assert (series.rates.tolist(), series.dt) == ([0.0675, 0.065, 0.06, 0.0525], 1 / 12)


@pytest.mark.parametrize(
    ("days", "dt"), [(1, 1 / 365), (7, 1 / 52), (91, 1 / 4), (365, 1), (45, 45 / 365.25)]
)
def test_spacing(read, days, dt):
    dates = np.datetime64("2001-01-01") + days * np.arange(12)
    assert read("date,rate\n" + "\n".join(f"{day},5%" for day in dates)).dt == dt


def test_business_days(read):
    dates = np.busday_offset("2001-01-01", np.arange(30))
    assert read("date,rate\n" + "\n".join(f"{day},5%" for day in dates)).dt == 1 / 252


def test_a_gap_is_noted(read):
    with pytest.warns(UserWarning, match="after 2016-03-01"):
        assert read("date,rate\n2016-01,5%\n2016-02,5%\n2016-03,5%\n2016-09,5%\n2016-10,5%").dt == 1 / 12


def test_without_dates(read):
    assert read("t,value\n1,0.05\n2,0.06\n3,0.04", dt=0.5).rates.tolist() == [0.05, 0.06, 0.04]
    assert read("0.05\n0.06\n0.04", dt=0.5).rates.tolist() == [0.05, 0.06, 0.04]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rate\n0.05\n0.06", "--dt"),
        ("date,rate\n2016-01,5%\n2016-02,-0.1%", "row 3, column 'rate'.*not positive"),
        ("date,rate\n2016-01,5%\n2016-02,\n2016-03,5%", "row 3.*missing"),
        ("date,rate\n2016-01,5%\n2016-01,6%", "row 3.*also the date of row 2"),
        ("date,rate\n2016-01,0.05\n2016-02,6.5\n2016-03,0.05", "row 3.*one unit"),
        ("date,1M,3M\n2016-01,5%,6%\n2016-02,5%,6%", "--column"),
        ("date,rate\n2016-01,5%", "too few points"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("rate (bps)", "525"), ("rate_bps", "525"), ("Russell 1000", "0.0525"), ("6% bond", "0.0525")],
)
def test_a_header_gives_a_unit_only_where_it_means_one(read, header, cell):
    assert read(f"date,{header}\n2020-01-01,{cell}\n2020-02-01,{cell}\n").rates.tolist() == [0.0525] * 2


def test_a_doubtful_date_names_the_option_that_settles_it(read):
    with pytest.raises(InputError, match="--day-first"):
        read("date,rate\n01/02/2020,5%\n01/03/2020,6%\n")
