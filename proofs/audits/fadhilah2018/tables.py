"""Appendices 9 to 16: the printed frontiers and holdings, beside the right ones and the thesis's program."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np

from numeric import allocation
from numeric.allocation.market import Floats
from proofs.audits.entries import Cell, Table

T, WEALTH, SALARY, GROWTH = 20, 12.0, 4.0, 1.0284
MEAN, SECOND_MOMENT = 1.043, 1.2468
EXCESS, CROSS = np.array([-0.0255, 0.0015, 0.0004]), np.array([-0.0827, -0.0924, -0.0446])
OMEGA = np.array([[0.2365, 0.0719, 0.1184], [0.0719, 0.3449, 0.1378], [0.1184, 0.1378, 0.3262]])
_MISPRINT = "-200.1000"


@dataclass(frozen=True)
class Run:
    """One column of the appendices. Its variances are printed in units of `scale`."""

    rate: float
    force: float
    scale: float

    @property
    def alive(self) -> Floats:
        return np.exp(-self.force * np.arange(T))

    @property
    def exits(self) -> Floats:
        return np.concatenate([[0.0], -np.diff(self.alive), self.alive[-1:]])

    @property
    def salaries(self) -> Floats:
        return SALARY * GROWTH ** np.arange(T + 1)

    @property
    def wealths(self) -> Floats:
        """The program's path of wealth: contributions pile up, and earn nothing."""
        return WEALTH + self.rate * np.concatenate([[0.0], np.cumsum(self.salaries[:-1])])

    @property
    def targets(self) -> Floats:
        """The program's target for each row, which starts at 1."""
        if self.force == 0:
            return np.append(np.ones(T - 1), self.wealths[T - 1])
        return np.append(1.0, np.cumsum(self.exits * self.wealths)[1:])


Results = tuple[Floats, Floats]  # the variance for each row, and the holdings for each row and asset


@cache
def correct(run: Run) -> Results:
    market = allocation.Market(MEAN, SECOND_MOMENT, EXCESS, CROSS, OMEGA)
    solution = allocation.solve(allocation.Plan(T, WEALTH, market, SALARY, GROWTH - 1, run.rate, run.alive))
    holdings = [solution.holdings(run.targets[k], k, run.wealths[k], run.salaries[k]) for k in range(T)]
    return solution.variance(run.targets), np.array(holdings)


@cache
def as_programmed(run: Run) -> Results:
    """What the listings of appendices 6 to 8 compute."""
    c, p, q = run.rate, run.exits, GROWTH
    to_cross, to_excess = np.linalg.solve(OMEGA, CROSS), np.linalg.solve(OMEGA, EXCESS)
    A, J, D = SECOND_MOMENT - CROSS @ to_cross, MEAN - CROSS @ to_excess, EXCESS @ to_excess
    B, C, M = q**2 * (1 - D), q * J, q * (1 - D)
    left, tail = T - np.arange(T + 1), np.cumsum(p[::-1])[::-1]
    w, h = tail * A**left, tail * J**left
    lam = (np.cumsum(w[::-1])[::-1] - w - tail) * c * C**left
    alpha = -D * (np.sum(h[1:] ** 2 / w[1:]) if run.force else T * (J**2 / A) ** (T - 1))
    eta = c**2 * p[:-1] + (w[1:] * c + 2 * lam[1:]) * c * B - lam[1:] ** 2 / w[1:] * (q**2 - B)
    xi = -c * p[:-1] + h[1:] * (c * M - lam[1:] / w[1:] * (q - M))
    gamma = (c * p[T] ** 2 if run.force else c**2) * q ** (2 * T) + eta.sum() * q ** (2 * T - 2)
    g = -c * p[T] * q**T + xi.sum() * q ** (T - 1)

    z, d = run.wealths + c * run.salaries, run.targets[:T]
    linear = h[0] * z[0] + g * SALARY
    constant = w[0] * z[0] ** 2 + 2 * lam[0] * z[0] * SALARY + gamma * SALARY**2
    variances = np.append(constant - d**2 - (d - linear) ** 2 / alpha, 0.0)  # the last is never filled in
    seeking = (linear - d) / alpha * h[1:] / w[1:] - run.salaries[:T] * (c + lam[1:] / w[1:]) * q
    return variances, np.outer(seeking, to_excess) - np.outer(z[:T], to_cross)


def _printed(appendix: int) -> list[list[str]]:
    lines = Path(__file__).with_name("appendices.txt").read_text(encoding="utf-8").splitlines()
    return [line.split()[2:] for line in lines if line.startswith(f"{appendix} ")]


def _cells(appendix: int, runs: list[Run], compute: Callable[[Run], Results]) -> Iterator[Cell]:
    for k, row in enumerate(_printed(appendix)):
        for column, run in enumerate(runs):
            where = f"at k = {k}, c = {run.rate}, β = {run.force}"
            variances, holdings = compute(run)
            if appendix <= 12:
                unit = f"variance / {run.scale:,.0f}"
                yield Cell(f"{unit} {where}", row[2 * column], variances[k] / run.scale)
                yield Cell(f"target {where}", row[2 * column + 1], run.targets[k])
            else:
                for asset in range(3):
                    printed = row[3 * column + asset]
                    last_digit = 10.0 ** -len(printed.partition(".")[2])  # some are rounded twice
                    yield Cell(f"asset {asset + 1} {where}", printed, holdings[k, asset], last_digit)


def _replayed(appendix: int, runs: list[Run]) -> Iterator[Cell]:
    return (cell for cell in _cells(appendix, runs, as_programmed) if cell.printed != _MISPRINT)


RUNS = [
    [Run(0.4, 0.1, 1e5), Run(0.5, 0.1, 1e5), Run(0.6, 0.1, 1e5)],
    [Run(0.4, 0.1, 1e5), Run(0.4, 0.25, 1e5), Run(0.4, 0.5, 1e6)],
    [Run(0, 0.1, 1e4), Run(0, 0.25, 1e5), Run(0, 0.5, 1e5)],
    [Run(0.4, 0, 1e6), Run(0.5, 0, 1e6), Run(0.6, 0, 1e6)],
]

_POWERS = (
    r"The program takes $w_k$ to be $(p_k + \dots + p_T) A^{T-k}$, and $h_k$ likewise, in place of the "
    "thesis's own 5.19 and 5.20."
)
_SALARY = (
    r"It also takes one power of $C$ out of the sums in $\lambda_k$, and uses 5.30 for $\gamma_0$ and $g_0$."
)
_SQUARE = r" In $\gamma_0$ it has $c p_T^2$ for $c^2 p_T$."
_ALPHA = r"The program gives every term of $\alpha_0$ the same power, $(J^2 / A)^{T-1}$."
_CAUSES = [f"{_POWERS} {_SALARY}{_SQUARE}"] * 2 + [_POWERS, f"{_ALPHA} {_SALARY}"]
_NOTES = {
    **dict.fromkeys(
        range(9, 12), "The variance of 0 in the last row is a cell that the program never fills."
    ),
    **dict.fromkeys(range(13, 17), "Each row is for another target, so the rows are not one strategy."),
}
_NOISE = {16: f"One holding reads {_MISPRINT} in our copy, where the program gives -201.0000."}

TABLES = [
    Table(
        f"appendix {appendix}",
        partial(_cells, appendix, runs, correct),
        cause=cause,
        replayed=partial(_replayed, appendix, runs),
        note=_NOTES.get(appendix, ""),
        noise=_NOISE.get(appendix, ""),
    )
    for appendix, runs, cause in zip(range(9, 17), RUNS * 2, _CAUSES * 2, strict=True)
]
