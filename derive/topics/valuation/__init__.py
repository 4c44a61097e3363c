r"""Valuing a defined-benefit plan

A member who joined at age $y$ and stays in service to age $r$ earns a pension for life. This chapter, after
Harmerita (2018) and Winklevoss (1993), values that pension, and then divides its value among the years of
service in three ways. Money is discounted by an arbitrary positive function $V$ of the member's age, so every
result holds both at a fixed rate and along a path of rates.
"""

# isort: off
from derive.topics.valuation import assumptions, benefits, funding_rules, methods

# isort: on
from derive.topics.valuation import symbols as _s

__all__ = ["GLOSSARY", "INDONESIAN", "assumptions", "benefits", "funding_rules", "methods"]

INDONESIAN = r"""Valuasi program pensiun manfaat pasti

Peserta yang masuk pada usia $y$ dan tetap bekerja sampai usia $r$ berhak atas pensiun seumur hidup. Bab ini,
mengikuti Harmerita (2018) dan Winklevoss (1993), menilai pensiun itu, lalu membagi nilainya ke tahun-tahun
masa kerja dengan tiga cara. Uang didiskonto dengan sembarang fungsi positif $V$ dari usia peserta, sehingga
setiap hasil berlaku pada suku bunga tetap maupun sepanjang suatu lintasan suku bunga.
"""

GLOSSARY = {
    _s.y: ("entry age", "usia masuk"),
    _s.z: ("the age from which earlier service is paid for", "usia mulai melunasi masa kerja lalu"),
    _s.r: ("retirement age", "usia pensiun"),
    _s.omega: ("the last age at which a pension is paid", "usia terakhir pembayaran pensiun"),
    _s.in_service: ("members in service at an age", "banyaknya peserta aktif pada suatu usia"),
    _s.V: ("today's value of 1 paid at an age", "nilai kini dari 1 yang dibayar pada suatu usia"),
    _s.rate: ("the effective interest rate in a year of age", "suku bunga efektif pada suatu tahun usia"),
    _s.s: ("salary at an age", "gaji pada suatu usia"),
    _s.g: ("yearly salary growth", "kenaikan gaji per tahun"),
    _s.merit: ("the merit scale", "skala prestasi"),
    _s.k: ("the share of salary that a year of service earns", "faktor penghargaan per tahun masa kerja"),
    _s.B: ("the yearly pension earned by an age", "pensiun tahunan yang terhimpun sampai suatu usia"),
    _s.weight: ("the pattern of the costs: salary, or 1", "pola iuran: gaji, atau 1"),
}
