"""Life contingencies on a million random policies, beside other libraries and hand-written NumPy and numba.

Every peer's answers must agree with ours to 1e-10 before anything is timed. A peer too slow for a
million policies is checked and timed on the first few. Our times include input checks and building tables.
"""

import math
import os
import tracemalloc
from collections.abc import Callable, Iterator
from typing import Any

import numba
import numpy as np
import pyliferisk
from actuarialmath import SULT
from actuarialmath import Makeham as PeerMakeham
from harness import Row, best_time, report
from lifeActuary.commutation_table import CommutationFunctions
from scipy.integrate import quad

import actuproof
from numeric import insurance

POLICIES = 1_000_000
A, B, C, RATE = 0.00022, 2.7e-6, 1.124, 0.05
LOG_C = math.log(C)

random = np.random.default_rng(1)
AGES, TERMS = random.integers(20, 61, POLICIES), random.integers(5, 41, POLICIES)
RATES, EXACT_AGES = random.uniform(0.01, 0.08, POLICIES), random.uniform(20, 60, POLICIES)
LX = 1e5 * np.exp(-A * np.arange(131) - B * (C ** np.arange(131) - 1) / LOG_C)
PX = LX[1:] / LX[:-1]


def shown(seconds: float) -> str:
    unit, size = next(pair for pair in (("ms", 1e-3), ("µs", 1e-6), ("ns", 0)) if seconds >= pair[1])
    return f"{float(f'{seconds / (size or 1e-9):.3g}'):g} {unit}"


Peer = tuple[str, Callable[[], Any], float | None]  # its name, its work, and the ratio that we aim for


def compare(work: str, ours: dict[str, Callable[[], Any]], peers: list[Peer]) -> Iterator[Row]:
    answers = {name: np.asarray(peer()) for name, peer, _ in peers}
    for compute in ours.values():
        values = compute()
        for name, answer in answers.items():
            np.testing.assert_allclose(values[: len(answer)], answer, rtol=1e-10, err_msg=f"{work}: {name}")
    times = {route: best_time(compute, 3) / POLICIES for route, compute in ours.items()}
    mine = " / ".join(map(shown, times.values()))
    for name, peer, target in peers:
        theirs = best_time(peer, 3) / len(answers[name])
        ratios = [theirs / time for time in times.values()]
        yield Row(
            work,
            mine,
            f"{name} {shown(theirs)}",
            " / ".join(f"{r:,.{int(r < 20)}f}×" for r in ratios),
            f"{target:g}×" if target else "",
            min(ratios) >= target if target else None,
        )


def both_routes(function: Callable[..., Any], latex: str, x: Any, i: Any, **options: Any) -> dict[str, Any]:
    compiled = actuproof.compile(latex, mortality="susm")
    return {
        "numeric": lambda: function("susm", x, TERMS, i=i, **options),
        "compile": lambda: compiled(x=x, n=TERMS, i=i),
    }


def first(count: int, *columns: Any) -> list[tuple[Any, ...]]:
    return list(zip(*(column[:count].tolist() for column in columns), strict=True))


def by_pyliferisk(table: Any, x: int, n: int) -> float:
    return pyliferisk.AExn(table, x, n) / pyliferisk.aaxn(table, x, n)


def pyliferisk_table(i: float) -> Any:
    return pyliferisk.Actuarial(lx=LX.tolist(), qx=[], i=i)


def commutation_by_hand() -> Any:
    D = LX / (1 + RATE) ** np.arange(len(LX))
    N = np.cumsum(D[::-1])[::-1]
    return D[AGES] / (N[AGES] - N[AGES + TERMS]) - RATE / (1 + RATE)


def one_rate() -> Iterator[Row]:
    table, sult = pyliferisk_table(RATE), SULT(i=RATE)
    columns = CommutationFunctions(i=100 * RATE, data_type="q", mt=[0, *(1 - PX)])
    many, some, few = (first(count, AGES, TERMS) for count in (POLICIES, 5000, 200))
    peers: list[Peer] = [
        ("pyliferisk", lambda: [by_pyliferisk(table, x, n) for x, n in many], 60),
        ("lifeActuary", lambda: [columns.nAEx(x, n) / columns.naax(x, n) for x, n in some], None),
        (
            "actuarialmath",
            lambda: [sult.endowment_insurance(x, t=n) / sult.temporary_annuity(x, t=n) for x, n in few],
            None,
        ),
        ("NumPy by hand", commutation_by_hand, 1),
    ]
    ours = both_routes(insurance.endowment_premium, r"P_{x:\angl{n}}", AGES, RATE)
    yield from compare("endowment premium, one rate", ours, peers)


def recursion_by_hand() -> Any:
    v, annuity = 1 / (1 + RATES), np.zeros(POLICIES)
    for k in range(TERMS.max() - 1, -1, -1):
        annuity = (k < TERMS) * (1 + v * PX[AGES + k] * annuity)
    return 1 / annuity - (1 - v)


def loop_by_hand(ages: Any, terms: Any, rates: Any, px: Any) -> Any:
    premiums = np.empty(len(ages))
    for policy in numba.prange(len(ages)):
        v, annuity, endowment = 1 / (1 + rates[policy]), 0.0, 1.0
        for k in range(terms[policy]):
            annuity += endowment
            endowment *= v * px[ages[policy] + k]
        premiums[policy] = 1 / annuity - (1 - v)
    return premiums


def many_rates() -> Iterator[Row]:
    few = first(100, AGES, TERMS, RATES)
    ours = both_routes(insurance.endowment_premium, r"P_{x:\angl{n}}", AGES, RATES)
    os.environ["ACTUPROOF_NUMBA"] = "0"
    peers: list[Peer] = [
        ("pyliferisk", lambda: [by_pyliferisk(pyliferisk_table(i), x, n) for x, n, i in few], None),
        ("NumPy by hand", recursion_by_hand, 2),
    ]
    yield from compare("the same, a rate for each policy", ours, peers)
    del os.environ["ACTUPROOF_NUMBA"]
    serial, parallel = numba.njit(loop_by_hand), numba.njit(loop_by_hand, parallel=True)
    peers = [
        ("numba loop by hand", lambda: serial(AGES, TERMS, RATES, PX), 1.3),
        ("that loop on all cores", lambda: parallel(AGES, TERMS, RATES, PX), None),
    ]
    yield from compare("the same, with `fast`", ours, peers)


def by_quad(x: float, n: int) -> float:
    decay, ageing = A + math.log1p(RATE), B * C**x / LOG_C
    return quad(lambda t: math.exp(-decay * t - ageing * (C**t - 1)), 0, n)[0]


def continuous() -> Iterator[Row]:
    law = PeerMakeham(A=A, B=B, c=C).set_interest(i=RATE)
    some, few = first(10_000, EXACT_AGES, TERMS), first(100, EXACT_AGES, TERMS)
    peers: list[Peer] = [
        ("SciPy `quad`", lambda: [by_quad(x, n) for x, n in some], 50),
        ("actuarialmath", lambda: [law.temporary_annuity(x, t=n, discrete=False) for x, n in few], None),
    ]
    ours = both_routes(insurance.annuity, r"\bar a_{x:\angl{n}}", EXACT_AGES, RATE, m=math.inf)
    yield from compare("continuous Makeham annuity, fractional ages", ours, peers)


def scaling() -> Iterator[Row]:
    premium = actuproof.compile(r"P_{x:\angl{n}}", mortality="susm")
    for work, rates in (("one rate", {"i": RATE}), ("a rate each", {"i": RATES})):
        small = {"x": AGES, "n": TERMS, **rates}
        large = {name: np.tile(column, 10) if np.ndim(column) else column for name, column in small.items()}
        short, long = (best_time(lambda inputs=inputs: premium(**inputs)) for inputs in (small, large))
        tracemalloc.start()
        extra = -premium(**large).nbytes + tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield Row(
            f"ten million premiums, {work}",
            f"{shown(long)}, {extra / 1e6:.0f} MB beyond the output",
            f"one million {shown(short)}",
            f"{long / short:.1f}× as long",
            "about 10× (at most 13×)",
            long < 13 * short,
        )


if __name__ == "__main__":
    report([*one_rate(), *many_rates(), *continuous(), *scaling()])
