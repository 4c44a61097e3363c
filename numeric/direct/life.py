"""Life contingencies from first principles, one policy at a time: slow, plain, and independent.

A survivor function `l` is any function of the age. A value is an expectation over the time of death.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from scipy.integrate import quad

Survivors = Callable[[float], float]


def makeham(A: float, B: float, c: float) -> Survivors:
    """Survivors under the force A + B c^x."""
    return lambda age: math.exp(-A * age - B * (c**age - 1) / math.log(c))


def table(start: int, lx: Sequence[float], udd: bool = True) -> Survivors:
    """Survivors between whole ages, on a straight line or at a constant force."""

    def survivors(age: float) -> float:
        row = math.floor(age - start)
        if row >= len(lx):
            return 0.0
        part, now, later = age - start - row, lx[row], lx[row + 1] if row + 1 < len(lx) else 0.0
        return (1 - part) * now + part * later if udd else now ** (1 - part) * later**part

    return survivors


def _integral(f: Callable[[float], float], low: float, high: float) -> float:
    return quad(f, low, high, epsabs=0, epsrel=1e-12, full_output=True)[0] if high > low else 0.0


def _lifespan(l: Survivors, x: float, i: float) -> int:
    """Whole years after which survival, discounted twice over, has vanished."""
    years = 1
    while l(x + years) / l(x) * max(1, (1 + i) ** (-2 * years)) > 1e-30:
        years += 1
    return years


def _amount(growth: str, elapsed: float, year: int, n: float) -> float:
    return {
        "level": 1,
        "increasing": year + 1,
        "decreasing": n - year,
        "increasing-continuously": elapsed,
        "decreasing-continuously": n - elapsed,
    }[growth]


def moment(
    l: Survivors,
    x: float,
    n: float,
    i: float,
    *,
    death: float = 0,
    survival: float = 0,
    annuity: float = 0,
    m: float = 1,
    due: bool = True,
    growth: str = "level",
    defer: float = 0,
    power: int = 1,
) -> float:
    """The mean of a power of the present value: what is paid for each time of death, by its probability."""
    v = 1 / (1 + i)
    years = min(n, _lifespan(l, x + defer, i)) if l(x + defer) else 0
    total = received = 0.0
    if m == math.inf:
        total, received = _continuous(l, x, n, years, v, death, annuity, growth, defer, power)
    else:
        for period in range(round(years * m)):
            start, end = defer + period / m, defer + (period + 1) / m
            amount = _amount(growth, period / m, int(period // m), n)
            received += due * annuity * amount / m * v**start
            total += (l(x + start) - l(x + end)) * (received + death * amount * v**end) ** power
            received += (not due) * annuity * amount / m * v**end
    if years == n:
        received += survival * _amount(growth, n, math.ceil(n) - 1, n) * v ** (defer + n)
    return (total + l(x + defer + years) * received**power) / l(x)


def _continuous(
    l: Survivors,
    x: float,
    n: float,
    years: float,
    v: float,
    death: float,
    annuity: float,
    growth: str,
    defer: float,
    power: int,
) -> tuple[float, float]:
    """Integrate by parts on each smooth piece, so that no density is needed."""
    age = x + defer
    corners = {0, years, *range(math.ceil(years)), *(k - age % 1 for k in range(math.ceil(years) + 1))}
    slope = {"increasing-continuously": 1, "decreasing-continuously": -1}.get(growth, 0)
    total = received = 0.0
    for low, high in pairwise(sorted(t for t in corners if 0 <= t <= years)):

        def benefit(t: float, year: int = math.floor((low + high) / 2)) -> float:
            return _amount(growth, t, year, n) * v ** (defer + t)

        def paid(t: float, low: float = low, before: float = received) -> float:
            return before + (annuity * _integral(benefit, low, t) if annuity else 0) + death * benefit(t)

        def weighted_change(t: float, high: float = high) -> float:
            change = (annuity + death * math.log(v)) * benefit(t) + death * slope * v ** (defer + t)
            return (
                power * (paid(t) ** (power - 1) if power > 1 else 1) * change * (l(age + t) - l(age + high))
            )

        total += paid(low) ** power * (l(age + low) - l(age + high)) + _integral(weighted_change, low, high)
        received = paid(high) - death * benefit(high)
    return total, received


def annuity_certain(n: float, i: float, m: float = 1, due: bool = False, growth: str = "level") -> float:
    """Each payment, discounted."""
    return moment(lambda age: float(age <= n + 1e-9), 0, n, i, annuity=1, m=m, due=due, growth=growth)


def retrospective_reserve(
    l: Survivors, x: float, i: float, premium: float, death: float, years: int
) -> float:
    """Roll a fund forward: take premiums, earn interest, pay claims, and share it among the survivors."""
    fund = 0.0
    for year in range(years):
        fund = (fund + premium * l(x + year)) * (1 + i) - death * (l(x + year) - l(x + year + 1))
    return fund / l(x + years)
