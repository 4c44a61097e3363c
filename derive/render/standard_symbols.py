"""The standard notation in words, for the table that opens a chapter."""

from collections.abc import Callable
from typing import Any

from derive.notation import operators as op
from derive.notation import symbols as ian

__all__ = ["STANDARD_SYMBOLS"]


def _is(kind: Any) -> Callable[[Any], bool]:
    return lambda item: isinstance(item, kind)


def _has(option: str, usual: Any) -> Callable[[Any], bool]:
    return lambda item: option in getattr(item, "fields", ()) and getattr(item, option) not in usual


STANDARD_SYMBOLS: tuple[tuple[Callable[[Any], bool], str, str, str], ...] = (
    (lambda item: item == ian.i, "i", "effective yearly rate of interest", "tingkat bunga efektif tahunan"),
    (_is(ian.Discount), "v", "discount factor, $1/(1+i)$", "faktor diskon, $1/(1+i)$"),
    (_is(ian.DiscountRate), "d", "rate of discount, $i/(1+i)$", "tingkat diskon, $i/(1+i)$"),
    (_is(ian.ForceOfInterest), r"\delta", r"force of interest, $\ln(1+i)$", r"laju bunga, $\ln(1+i)$"),
    (
        _is(ian.NominalRate | ian.NominalDiscount),
        "i^{(m)}, d^{(m)}",
        "nominal rates of interest and discount, convertible $m$ times a year",
        "tingkat bunga dan diskon nominal, dikonversi $m$ kali setahun",
    ),
    (
        _is(ian.AnnuityCertain),
        r"a_{\overline{n}|}, \ddot{a}_{\overline{n}|}",
        "present value of 1 a year for $n$ years, in arrears and in advance",
        "nilai sekarang dari 1 per tahun selama $n$ tahun, di akhir dan di awal tahun",
    ),
    (
        lambda item: item.func == ian.l,
        "l_{x}",
        "number alive at age $x$: continuous in $x$, and smooth between isolated corners",
        "jumlah yang hidup pada usia $x$: kontinu dalam $x$, dan mulus sepotong-sepotong",
    ),
    (
        _is(ian.Deaths),
        "{}_{t}d_{x}",
        "number who die between ages $x$ and $x+t$",
        "jumlah yang meninggal antara usia $x$ dan $x+t$",
    ),
    (
        _is(ian.Survival | ian.Death),
        "{}_{t}p_{x}, {}_{t}q_{x}",
        "probability that a life aged $x$ survives, or dies within, $t$ years; a $t$ of 1 is left out",
        "peluang seseorang berusia $x$ tetap hidup, atau meninggal, dalam $t$ tahun; $t=1$ tidak ditulis",
    ),
    (_is(ian.ForceOfMortality), r"\mu_{x}", "force of mortality, $-l'_x/l_x$", "laju kematian, $-l'_x/l_x$"),
    (
        lambda item: item.func in (ian.K, ian.T),
        "T_{x}, K_{x}",
        "future lifetime of a life aged $x$, and its whole years",
        "sisa usia seseorang berusia $x$, dan jumlah tahun penuhnya",
    ),
    (_is(ian.Density), "f_{x}(t)", "density of the future lifetime", "fungsi kepadatan sisa usia"),
    (
        _is(ian.YearsLived | ian.CentralRate),
        "{}_{n}L_{x}, m_{x}",
        "years lived between ages $x$ and $x+n$, and the central death rate",
        "jumlah tahun yang dijalani antara usia $x$ dan $x+n$, dan tingkat kematian sentral",
    ),
    (
        _is(ian.LifeExpectancy),
        r"e_{x}, \mathring{e}_{x}",
        "curtate and complete expectation of life",
        "harapan hidup ringkas dan lengkap",
    ),
    (
        _is(ian.PureEndowment),
        "{}_{n}E_{x}",
        "pure endowment: value of 1 paid in $n$ years if the life survives",
        "dwiguna murni: nilai dari 1 yang dibayar setelah $n$ tahun jika masih hidup",
    ),
    (
        _is(ian.Insurance),
        r"A_{x}, A_{\overset{1}{x}:\overline{n}|}, A_{x:\overline{n}|}",
        "whole-life, term and endowment insurance of 1, paid at the end of the year of death",
        "asuransi seumur hidup, berjangka dan dwiguna sebesar 1, dibayar di akhir tahun kematian",
    ),
    (
        _is(ian.LifeAnnuity),
        r"\ddot{a}_{x}, a_{x}, \ddot{a}_{x:\overline{n}|}",
        "life annuity of 1 a year: in advance, in arrears, and for at most $n$ years",
        "anuitas hidup 1 per tahun: awal, akhir, dan berjangka $n$ tahun",
    ),
    (
        _is(ian.Premium | ian.Reserve),
        "P, {}_{t}V",
        "level net premium and net reserve at time $t$, marked with the benefit that they pay for",
        "premi murni tetap dan cadangan murni pada waktu $t$, diberi tanda manfaat yang dibiayainya",
    ),
    (
        _is(ian.Commutation),
        "D_{x}, N_{x}, S_{x}",
        "commutation columns $v^x l_x$, its tail sums, and theirs; $C_x$, $M_x$, $R_x$ likewise for deaths",
        "kolom komutasi $v^x l_x$, jumlah ekornya, dan seterusnya; $C_x$, $M_x$, $R_x$ untuk kematian",
    ),
    (
        _has("accumulated", (0,)),
        r"s, \ddot{s}",
        "an annuity accumulated to the end of its term",
        "anuitas yang diakumulasikan ke akhir jangka waktunya",
    ),
    (
        lambda item: "timing" in getattr(item, "fields", ()) and item.frequency != 1,
        r"\ddot{a}^{(m)}, \bar{a}",
        "paid $m$ times a year, or continuously",
        "dibayar $m$ kali setahun, atau secara kontinu",
    ),
    (
        lambda item: isinstance(item, ian.Insurance) and item.frequency != 1,
        r"A^{(m)}, \bar{A}",
        "paid at the end of the $1/m$ of a year in which death falls, or at the moment of death",
        "dibayar di akhir $1/m$ tahun saat kematian terjadi, atau pada saat kematian",
    ),
    (
        _has("deferral", (0,)),
        r"{}_{u|}q_{x}, {}_{u|}\ddot{a}_{x}",
        "deferred by $u$ years",
        "ditunda $u$ tahun",
    ),
    (
        _has("growth", (0,)),
        "I, D",
        "before a symbol: the amount rises or falls by 1 a year; with a bar, continuously",
        "di depan simbol: besarnya naik atau turun 1 per tahun; dengan garis atas, secara kontinu",
    ),
    (
        _has("moment", (1,)),
        "{}^{2}A",
        "valued at twice the force of interest",
        "dinilai pada dua kali laju bunga",
    ),
    (
        _has("rate", (ian.i,)),
        r"@\,j",
        "valued at the rate $j$ in place of $i$",
        "dinilai pada tingkat $j$, bukan $i$",
    ),
    (
        _is(op.UpperGamma),
        r"\Gamma(a, z)",
        r"upper incomplete gamma function, $\int_z^\infty u^{a-1} e^{-u}\,\mathrm{d}u$",
        r"fungsi gamma tak lengkap atas, $\int_z^\infty u^{a-1} e^{-u}\,\mathrm{d}u$",
    ),
    (_is(op.ItoIntegral), "W_{t}", "Wiener process", "proses Wiener"),
)
"""How to tell that a page uses a symbol; the symbol; and its meaning in English and Indonesian."""
