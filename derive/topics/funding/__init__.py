r"""Funding a defined-benefit plan

A member joins at age $y$, pays a level cost until age $r$, and then draws a pension for life. When the same
number join every year, the plan's total cost, benefit outgo and liability never change, and only the fund
moves: it earns what the market gives, not what the actuary assumed. Each year the sponsor pays off a fixed
share of the shortfall. This chapter, after Irhamni (2011), finds where the fund goes, when it settles, and,
after Dufresne (1988), how much it varies when returns are random.
"""

# isort: off
from derive.topics.funding import entry_age, spreading, long_run, random_returns

# isort: on
from derive.topics.funding import symbols as _s

__all__ = ["GLOSSARY", "INDONESIAN", "entry_age", "long_run", "random_returns", "spreading"]

INDONESIAN = r"""Pendanaan program pensiun manfaat pasti

Seorang peserta masuk pada usia $y$, membayar iuran tetap sampai usia $r$, lalu menerima pensiun seumur
hidup. Bila jumlah peserta baru sama setiap tahun, total iuran, pembayaran manfaat, dan kewajiban program
tidak pernah berubah; hanya dananya yang bergerak, sebab hasil investasinya ditentukan pasar, bukan asumsi
aktuaris. Setiap tahun pemberi kerja melunasi bagian tetap dari kekurangannya. Bab ini, mengikuti Irhamni
(2011), menentukan ke mana dana bergerak, kapan dana menjadi stabil, dan, mengikuti Dufresne (1988), seberapa
besar ragamnya bila hasil investasi acak.
"""

GLOSSARY = {
    _s.y: ("entry age", "usia masuk"),
    _s.r: ("retirement age", "usia pensiun"),
    _s.omega: ("the last age at which anyone is alive", "usia tertinggi"),
    _s.pension: ("one member's yearly pension", "pensiun tahunan seorang peserta"),
    _s.cost: ("one member's level yearly cost", "iuran normal tahunan seorang peserta"),
    _s.AL: ("the plan's actuarial liability", "kewajiban aktuaria program"),
    _s.NC: ("the plan's yearly normal cost", "iuran normal tahunan program"),
    _s.B: ("the plan's yearly benefit outgo", "pembayaran manfaat tahunan program"),
    _s.F: ("the fund at time $t$", "dana pada waktu $t$"),
    _s.S: ("the supplementary contribution at time $t$", "iuran tambahan pada waktu $t$"),
    _s.i_L: ("the rate at which liabilities are valued", "tingkat bunga valuasi kewajiban"),
    _s.i_A: ("the assumed return", "asumsi tingkat hasil investasi"),
    _s.actual: ("a constant actual return", "tingkat hasil investasi aktual yang konstan"),
    _s.earned: (
        "the actual return of the year ending at $t$",
        "hasil aktual tahun yang berakhir pada $t$",
    ),
    _s.K: ("the share of a shortfall left for later, $1 - k$", "bagian kekurangan yang ditunda, $1 - k$"),
    _s.m: ("the spread period, in years", "periode penyebaran, dalam tahun"),
    _s.sigma: ("the standard deviation of a year's return", "simpangan baku hasil investasi setahun"),
}
