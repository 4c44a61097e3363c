"""A census as a personnel office keeps it, in English or Indonesian. Every bad row is listed."""

import re
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from actuproof.files.tables import Table, header_key, read_table
from actuproof.files.units import amount_unit, periods_in_a_year
from numeric.batches import Floats
from numeric.errors import InputError
from numeric.valuation import Members, PensionPlan

__all__ = ["AGE_BASES", "SALARY_PERIODS", "Census", "Reading", "read_census"]

Days = NDArray[np.datetime64]

AGE_BASES = ("last-birthday", "nearest-birthday")
SALARY_PERIODS = ("monthly", "annual")

_HEADERS = {
    field: tuple(names.split(", "))
    for field, names in {
        "id": "id, employee id, member id, emp id, staff id, id pegawai, id karyawan, id peserta, nip, nik, "
        "npk, nrp, employee number, employee no, emp no, member number, member no, staff number, staff no, "
        "nomor induk, no induk, nomor pegawai, no pegawai, nomor karyawan, no karyawan, nomor peserta, "
        "no peserta, kode pegawai, kode karyawan, kode, kary, peg, no, nomor, number",
        "name": "name, nama, full name, employee name, member name, nama lengkap, nama pegawai, "
        "nama karyawan, nama peserta, employee, member, pegawai, karyawan, peserta",
        "sex": "sex, gender, jenis kelamin, jns kelamin, kelamin, jk, l/p, m/f",
        "age": "age, usia, umur, current age, attained age, age years, usia sekarang, usia saat ini, "
        "usia tahun, umur tahun, x",
        "birth": "birth date, date of birth, tanggal lahir, dob, born, birthday, birth, tgl lahir, lahir, "
        "birth year, year of birth, tahun lahir",
        "entry_age": "entry age, usia masuk, age at entry, hire age, age at hire, joining age, umur masuk, "
        "usia masuk kerja, usia mulai kerja, usia awal",
        "hired": "hire date, tanggal masuk, date of hire, date hired, hired, doh, entry date, date of entry, "
        "start date, join date, joining date, date joined, date of joining, employment date, tgl masuk, "
        "tanggal masuk kerja, tgl masuk kerja, mulai kerja, mulai bekerja, tanggal mulai kerja, "
        "tgl mulai kerja, tanggal mulai, tanggal bergabung, tgl bergabung, tanggal pengangkatan, tmt, "
        "hire year, year of hire, year hired, entry year, year joined, tahun masuk",
        "service": "service, masa kerja, years of service, service years, past service, lama kerja, "
        "months of service, service months",
        "valued": "valuation date, tanggal valuasi, tgl valuasi, tanggal perhitungan, tanggal penilaian",
        "salary": "monthly salary, annual salary, gaji bulanan, gaji tahunan, gaji per bulan, "
        "gaji per tahun, salary, gaji, gaji pokok, basic salary, base salary, upah, phdp",
    }.items()
}
_PAY = re.compile(r"salary|salaries|gaji|upah|wage|\bpay\b|earnings|penghasilan|phdp")
_PERIODS = {
    "monthly": re.compile(r"month|bulan|\bbln\b|\bmo\b"),
    "annual": re.compile(r"annu|year|tahun|\bthn\b|\byr\b|\bp ?a\b"),
}
_OTHER_PERIOD = re.compile(r"week|hour|\bda(?:y|ily)|minggu|\bjam\b|\bhari|quarter")
_ABOUT_PAY = re.compile(  # a column that speaks of pay, and does not hold it
    r"\b(?:increases?|growth|raises?|changes?|scale|grade|band|step|percent|kenaikan|skala|golongan|persen)\b"
)
_INDONESIAN_PAY = re.compile(r"gaji|upah|penghasilan|phdp")
_INDONESIAN_DATE = re.compile(r"tanggal|tgl|lahir|mulai|tmt")
_SEXES = {
    **dict.fromkeys(("m", "male", "man", "l", "lk", "laki", "lakilaki", "laki2", "lelaki", "pria"), "M"),
    **dict.fromkeys(("f", "female", "woman", "p", "pr", "perempuan", "w", "wanita"), "F"),
}


@dataclass(frozen=True)
class Reading:
    """What a census may leave unsaid."""

    valuation_date: date | None = None
    salary_period: str | None = None
    day_first: bool | None = None
    age_basis: str = AGE_BASES[0]


@dataclass(frozen=True)
class Census:
    """The members in the file's order. Without a column of ids, a member's id is its row."""

    ids: list[str]
    names: list[str] | None
    members: Members


def read_census(path: str | Path, plan: PensionPlan, reading: Reading | None = None) -> Census:
    """Read the members that `plan` is to value, or refuse with one line for every bad cell."""
    reading = reading or Reading()
    table = read_table(path, [name for names in _HEADERS.values() for name in names], collect=True)
    columns = {field: table.find(*names) for field, names in _HEADERS.items() if field != "salary"}
    salary, salary_columns = _salaries(table, reading.salary_period, needed=plan.benefit != "flat")
    ages = _Ages(table, columns, reading)
    members = Members(ages.age, salary, _sexes(table, columns["sex"], plan), ages.entry)
    ids = _ids(table, columns["id"])

    sources = {"age": ages.age_column, "entry_age": ages.entry_column}
    for index, field, cause in members.problems(plan):
        if field == "salary":
            table.complain(index, salary_columns[0], cause)
        else:
            table.complain(index, int(sources[field][index]) if field in sources else columns[field], cause)
    table.raise_problems()

    used = {*columns.values(), *salary_columns}
    if unused := [table.label(column) for column in range(len(table.headers)) if column not in used]:
        table.note(f"did not use the column{'s' * (len(unused) > 1)} {', '.join(unused)}")
    if late := np.count_nonzero(members.age > plan.retirement_age):
        table.note(f"{late:,} past the retirement age of {plan.retirement_age}: valued as retiring today")
    return Census(ids, None if columns["name"] is None else table.text(columns["name"]), members)


def _ids(table: Table, column: int | None) -> list[str]:
    if column is None:
        return list(map(str, table.rows.tolist()))
    ids = table.text(column)
    distinct = set(ids)
    if len(distinct) < len(ids) or "" in distinct:
        first: dict[str, int] = {}
        for index, text in enumerate(ids):
            if not text:
                table.complain(index, column, "the id is missing")
            elif first.setdefault(text, index) != index:
                table.complain(
                    index, column, f"duplicate id {text[:60]!r}, also in row {table.rows[first[text]]}"
                )
    return ids


def _sexes(table: Table, column: int | None, plan: PensionPlan) -> NDArray[np.str_]:
    if column is None:
        if len(set(plan.lives.values())) > 1:
            table.require(*_HEADERS["sex"])
        return np.full(len(table), next(iter(plan.lives)))
    cells = table.text(column)
    keys = {cell: header_key(cell) for cell in set(cells)}
    spellings = dict(_SEXES)
    if {"p", "w"} <= set(keys.values()) and "l" not in keys.values():
        spellings["p"] = "M"
        table.note(f"read P and W in the column {table.label(column)} as pria (male) and wanita (female)")
    meaning = {cell: spellings.get(key, "?") for cell, key in keys.items()}
    sexes = np.array(list(map(meaning.__getitem__, cells)), dtype="U1")
    for index in np.flatnonzero(sexes == "?").tolist():
        cell = cells[index][:60]
        table.complain(index, column, f"{cell!r} is not M, F, L or P" if cell else "the sex is missing")
    return sexes


def _salaries(table: Table, stated: str | None, needed: bool) -> tuple[Floats, list[int]]:
    """Yearly salaries, and their columns. Of an annual and a monthly column, the annual leads."""
    words = [re.sub(r"[\W_]+", " ", header.casefold()) for header in table.headers]
    words = [re.sub(r"\b(?:tahun|thn|year) (?=\d{4})", "", text) for text in words]  # a date, not a period
    pay = [
        k
        for k, text in enumerate(words)
        if _PAY.search(text) and not (_OTHER_PERIOD.search(text) or _ABOUT_PAY.search(text))
    ]
    pay = [k for k in pay if table.kind(k) == "number"] or pay  # and not its date, or its currency
    periods = {k: next((name for name, said in _PERIODS.items() if said.search(words[k])), None) for k in pay}
    if not needed and not pay:
        return np.zeros(len(table)), []
    chosen = sorted((k for k in pay if periods[k]), key=lambda k: periods[k] != "annual") or pay
    if len({periods[k] for k in chosen}) < len(chosen):
        usual = table.find(*_HEADERS["salary"])
        if usual not in chosen:
            both = " and ".join(table.label(k) for k in chosen)
            raise InputError(f"{table.name}: the columns {both} could each be the salary; keep one")
        chosen = [usual]
    chosen = chosen or [table.require(*_HEADERS["salary"])]

    salaries = np.full(len(table), np.nan)
    for column in chosen:
        period = periods.get(column) or stated
        if stated and period != stated and len(chosen) == 1:
            raise InputError(f"{table.name}: the column {table.label(column)} is {period}, not {stated}")
        if period is None and _INDONESIAN_PAY.search(words[column]):
            period = "monthly"
            table.note(f"took {table.label(column)} as monthly; if it is not, give --salary annual")
        if period is None and needed:
            raise InputError(
                f"{table.name}: the column {table.label(column)} could be monthly or annual; "
                "give --salary monthly or --salary annual"
            )
        unit = amount_unit(table.headers[column], " ".join(table.title))
        if unit > 1:
            table.note(f"was read in units of {unit:,.0f}", column)
        amounts = unit * table.numbers(column, blank_ok=len(chosen) > 1 or not needed, money=unit == 1)
        for index in np.flatnonzero(amounts < 0).tolist():
            table.complain(index, column, f"the salary is negative: {amounts[index]:,.10g}")
        salaries = np.where(np.isnan(salaries), amounts * (12 if period == "monthly" else 1), salaries)
    if needed:
        for index in np.flatnonzero(np.isnan(salaries)).tolist():
            table.complain(index, chosen[0], "the salary is missing")
    if unpaid := needed and np.count_nonzero(salaries == 0):
        table.note(f"{unpaid:,} with a salary of 0, first in row {table.rows[(salaries == 0).argmax()]}")
    return np.where(salaries > 0, salaries, 0.0), chosen


def _years_between(start: Days, end: Days) -> Floats:
    """Completed months, in years; NaN if either day is unknown."""
    first, last = start.astype("datetime64[M]"), end.astype("datetime64[M]")
    months = (last - first) / np.timedelta64(1, "M") - ((end - last) < (start - first))
    return months / 12


class _Ages:
    """Whole ages now and at entry, each from the best source that its row has, and that source's column."""

    def __init__(self, table: Table, columns: dict[str, int | None], reading: Reading) -> None:
        self._table, self._columns, self._reading = table, columns, reading
        self._rounding = 0.5 if reading.age_basis == "nearest-birthday" else 0.0
        self._today = self._valuation_date()
        born = self._dates("birth") if self._today is not None or columns["age"] is None else None
        if born is None and columns["age"] is None:
            table.require(*_HEADERS["age"][:2], *_HEADERS["birth"])

        from_birth = None if born is None else self._whole(self._years_since(born, "birth"))
        typed = self._typed("age")
        self.age, self.age_column = self._first_known(birth=from_birth, age=typed)
        if typed is not None and (apart := np.flatnonzero(np.abs(self.age - typed) > 1)).size:
            table.note(
                f"{apart.size:,} whose age is over a year from that of the birth date, which was used; "
                f"first in row {table.rows[apart[0]]}"
            )
        for index in np.flatnonzero(np.isnan(self.age)).tolist():
            table.complain(index, int(self.age_column[index]), "the age or birth date is missing")

        from_hire = None
        has_entry = columns["entry_age"] is not None or columns["service"] is not None
        hired = self._dates("hired") if self._today is not None or not has_entry else None
        if hired is not None:
            from_hire = self.age - self._whole(self._years_since(hired, "hired"))
            if born is not None:
                from_hire = np.where(np.isnat(born), from_hire, self._whole(_years_between(born, hired)))
        service = self._typed("service")
        self.entry, self.entry_column = self._first_known(
            entry_age=self._typed("entry_age"),
            hired=from_hire,
            service=None if service is None else self.age - service,
        )
        joins_today = np.isnan(self.entry)
        if joins_today.any() and not joins_today.all():
            table.note(f"{np.count_nonzero(joins_today):,} with no entry age or hire date: they join today")
        self.entry = np.where(joins_today, self.age, self.entry)
        self.entry_column = np.where(joins_today, self.age_column, self.entry_column)

    def _whole(self, years: Floats) -> Floats:
        return np.floor(years + self._rounding)

    def _valuation_date(self) -> Days | None:
        if self._reading.valuation_date:
            return np.array([self._reading.valuation_date], dtype="datetime64[D]")
        column = self._columns["valued"]
        return None if column is None else self._table.dates(column, day_first=self._reading.day_first)

    def _dates(self, field: str) -> Days | None:
        column = self._columns[field]
        if column is None:
            return None
        table = self._table
        days = table.dates(column, blank_ok=True, day_first=self._reading.day_first)
        doubts = [key for key, cause in table.problems.items() if key[1] == column and "could be" in cause]
        if doubts and _INDONESIAN_DATE.search(table.headers[column].casefold()):
            for key in doubts:
                del table.problems[key]
            table.note(f"read {table.label(column)} with the day first; if it is not, give --month-first")
            days = table.dates(column, blank_ok=True, day_first=True)
        if re.search("year|tahun", table.headers[column].casefold()) and table.kind(column) == "number":
            table.note("gives years alone, which were taken as 1 January", column)
        return days

    def _years_since(self, days: Days, field: str) -> Floats:
        table, column = self._table, self._columns[field]
        assert column is not None
        if self._today is None:
            raise InputError(
                f"{table.name}: the column {table.label(column)} needs a valuation date; "
                "give --valuation-date YYYY-MM-DD, or valuation_date in the plan"
            )
        for index in np.flatnonzero(days > self._today).tolist():
            table.complain(index, column, f"{days[index]} is after the valuation date")
        return _years_between(days, self._today)

    def _typed(self, field: str) -> Floats | None:
        column = self._columns[field]
        if column is None:
            return None
        periods = periods_in_a_year(self._table.headers[column])
        years = self._table.numbers(column, blank_ok=True, small=periods == 1) / periods
        if (years % 1 > 0).any():
            way = "to the nearest year" if self._rounding else "down"
            self._table.note(f"rounded the column {self._table.label(column)} {way}")
        return self._whole(years)

    def _first_known(self, **sources: Floats | None) -> tuple[Floats, NDArray[np.int16]]:
        values, origin = np.full(len(self._table), np.nan), np.zeros(len(self._table), np.int16)
        for field, years in sources.items():
            if years is not None and (column := self._columns[field]) is not None:
                open_rows = np.isnan(values)
                values[open_rows], origin[open_rows] = years[open_rows], column
        return values, origin
