"""Any cost method

These results hold for an arbitrary sequence of normal costs.
"""

from dataclasses import dataclass
from typing import Any

from sympy import Eq, Ne, Sum

from derive.derivation import Argument, Chain, Formula, Instance, derivation
from derive.notation import define, function
from derive.reasons import definition, linearity, splitting
from derive.topics.valuation.symbols import (
    PVFB,
    D,
    basis,
    discount,
    member,
    path,
    r,
    rate,
    staying,
    u,
    working,
    x,
    y,
    z,
)

INDONESIAN = """Sembarang metode biaya

Hasil-hasil ini berlaku untuk sembarang barisan iuran normal.
"""


@dataclass(frozen=True)
class CostMethod:
    """A sequence of normal costs, the value of those to come, and the liability that they leave."""

    NC: Any
    PVFNC: Any
    AL: Any


def cost_method(costs: Any, tag: str = "") -> CostMethod:
    mark = rf"^{{\mathrm{{{tag}}}}}" if tag else ""
    to_come = Sum(costs(u) * D(u), (u, x, r - 1)) / D(x)
    future = define(f"PVFNC{tag}", [x], to_come, rf"\mathit{{PVFNC}}{mark}_{{#1}}")
    return CostMethod(
        costs, future, define(f"AL{tag}", [x], PVFB(x) - future(x), rf"\mathit{{AL}}{mark}_{{#1}}")
    )


general = cost_method(function("NC", latex=r"\mathit{NC}_{#1}"))
NC, PVFNC, AL = general.NC, general.PVFNC, general.AL


@derivation(
    "valuation.liability-recursion",
    given=[*working, path],
    indonesian="""Rekursi satu tahun untuk kewajiban

    Metode biaya adalah pilihan iuran normal. Kewajiban aktuaria adalah bagian manfaat yang tidak ditutup
    iuran mendatang. Apa pun metodenya, kewajiban dan iuran tahun ini beserta bunganya tepat menyediakan
    kewajiban tahun depan bagi mereka yang bertahan.""",
)
def liability_recursion() -> Chain:
    """The liability's one-year recursion

    A cost method is a choice of normal costs, and the actuarial liability is the part of the benefit that
    future costs will not pay for. Under any method, this year's liability and cost, with interest, provide
    exactly next year's liability for those who stay.
    """
    return (
        Chain((AL(x) + NC(x)) * (1 + rate(x)))
        .equals((1 + rate(x)) * discount(1, x) * staying(1, x) * AL(x + 1), by=splitting)
        .equals(staying(1, x) * AL(x + 1), by=Instance(path, {u: x}))
    )


funded = Eq(PVFNC(y), PVFB(y))


@derivation(
    "valuation.retrospective",
    given=[*member, funded],
    indonesian="""Kewajiban sebagai akumulasi iuran

    Bila iuran normal tepat mendanai manfaat, kewajiban sama dengan iuran masa lalu yang diakumulasikan
    dengan bunga dan dengan bagian peserta yang telah keluar.""",
)
def retrospective() -> Chain:
    """The liability as accumulated costs

    If the normal costs fund the benefit exactly, the liability is the past costs, accumulated with interest
    and with the shares of those who have left.
    """
    return (
        Chain(AL(x))
        .equals(PVFB(y) * D(y) / D(x) - PVFNC(x), by=definition)
        .equals(PVFNC(y) * D(y) / D(x) - PVFNC(x), by=funded)
        .equals(Sum(NC(u) * D(u), (u, y, x - 1)) / D(x), by=splitting)
    )


loading = define("C_z", [], AL(z) / PVFNC(z), "C_z")()
SC = define("SC", [x], loading * NC(x), r"\mathit{SC}_{#1}")


@derivation(
    "valuation.supplemental-cost",
    given=[*basis, y <= z, z < r, Ne(PVFNC(z), 0)],
    source="Harmerita (2018), sections 2.15 and 4.5.2",
    computes=[Formula("supplemental_cost", {"loading": loading, "cost": NC(x)}, of=SC(x))],
    indonesian=r"""Biaya tambahan

    Biaya tambahan adalah kelipatan tetap $C_z$ dari iuran normal. Bila dibayar dari usia $z$ sampai pensiun,
    nilainya tepat sama dengan kewajiban pada usia $z$: biaya itu melunasi seluruh masa kerja sebelumnya.""",
)
def supplemental_cost() -> Argument:
    r"""The supplemental cost

    The supplemental cost is a fixed multiple $C_z$ of the normal cost. Paid from age $z$ to retirement, it is
    worth exactly the liability at age $z$: it pays for all earlier service.
    """
    return Argument(
        Chain(SC(x)).equals(loading * NC(x), by=definition),
        Chain(Sum(SC(u) * D(u), (u, z, r - 1)) / D(z))
        .equals(loading * PVFNC(z), by=linearity)
        .equals(AL(z), by=definition),
        conclusions=2,
    )
