"""The moments of returns and salary growth, and the checks that some distribution has them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from numeric.batches import Floats
from numeric.errors import InputError

# Positions in the random vector (1, e, q, P) of one period.
ONE, REFERENCE, GROWTH = 0, 1, 2
EXCESS = slice(3, None)

ROUNDING = 1e-12  # a relative size below which a variance cannot be told from zero

_PERIODS_IN_CACHE = 16
_SHAPES = ("one number", "a list with a number for each asset", "a square matrix with a row for each asset")


@dataclass(frozen=True)
class Market:
    """Moments of the reference asset's gross return e, and of the other assets' excess returns P.

    Any of them may have a leading axis, with an entry for each period.
    """

    reference_mean: ArrayLike  # E[e]
    reference_second_moment: ArrayLike  # E[e^2]
    excess_mean: ArrayLike  # E[P]
    cross_moment: ArrayLike  # E[e P]
    excess_second_moment: ArrayLike  # E[P P']

    @classmethod
    def from_returns(cls, gross_returns: ArrayLike) -> "Market":
        """The sample moments of a history: a row a period, a column an asset, the reference first."""
        history = as_floats("returns", gross_returns)
        if history.ndim != 2 or history.shape[1] < 2:
            raise InputError("returns: give a column for the reference asset and at least one other")
        rows, assets = history.shape
        if rows < assets:
            raise InputError(f"returns: {rows} rows are too few for {assets} assets; the matrix is singular")
        reference = history[:, 0]
        excess = history[:, 1:] - reference[:, None]
        return cls(
            reference.mean(),
            np.mean(reference**2),
            excess.mean(axis=0),
            reference @ excess / rows,
            excess.T @ excess / rows,
        )


@dataclass(frozen=True)
class SalaryRisk:
    """Random salary growth: its standard deviation, and its correlation with each asset's return.

    `correlation` has the reference asset first; None means uncorrelated. Both may vary by period.
    """

    volatility: ArrayLike
    correlation: ArrayLike | None = None


@dataclass(frozen=True)
class SalaryMoments:
    """Random salary growth q by its moments, as Yao et al. (2014) give it."""

    second_moment: ArrayLike  # E[q^2]
    reference_moment: ArrayLike  # E[q e]
    excess_moment: ArrayLike  # E[q P]

    @classmethod
    def from_history(cls, gross_growth: ArrayLike, gross_returns: ArrayLike) -> "SalaryMoments":
        """The sample moments of q, beside the history that `Market.from_returns` takes."""
        q, history = as_floats("salary growth", gross_growth), as_floats("returns", gross_returns)
        if history.ndim != 2 or q.shape != history.shape[:1]:
            raise InputError("salary growth: mismatched lengths: give one number for each row of returns")
        with_assets = q @ history / len(q)
        return cls(np.mean(q**2), with_assets[0], with_assets[1:] - with_assets[0])


def as_floats(name: str, value: ArrayLike) -> Floats:
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name}: expected numbers, in rows of equal length") from None
    if not np.all(np.abs(array) < 1e100):
        raise InputError(f"{name}: every number must be finite, and below 1e100 in size")
    return array


def by_period(name: str, value: ArrayLike, periods: int, shape: tuple[int, ...] = ()) -> Floats:
    """`value` with a leading axis: of length `periods`, or of length 1 where it does not vary."""
    array = as_floats(name, value)
    if array.ndim == len(shape):
        array = array[None]
    elif array.ndim != len(shape) + 1:
        raise InputError(f"{name}: expected {_SHAPES[len(shape)]}, or a list of those by period")
    elif len(array) != periods:
        raise InputError(f"{name}: mismatched lengths: it lists {len(array)} periods, and needs {periods}")
    if array.shape[1:] != shape:
        found, wanted = (" x ".join(map(str, sizes)) for sizes in (array.shape[1:], shape))
        raise InputError(f"{name}: mismatched lengths: its size is {found}, but excess_mean implies {wanted}")
    return array


def joint_moments(
    market: Market, salary_growth: ArrayLike, risk: SalaryRisk | SalaryMoments | None, periods: int
) -> Floats:
    """E[v v'] for v = (1, e, q, P), checked. The leading axis is the period, or has length 1."""
    excess_mean = as_floats("excess_mean", market.excess_mean)
    if excess_mean.ndim == 0 or excess_mean.size == 0:
        raise InputError(f"excess_mean: expected {_SHAPES[1]}")
    assets = excess_mean.shape[-1]
    e = by_period("reference_mean", market.reference_mean, periods)
    ee = by_period("reference_second_moment", market.reference_second_moment, periods)
    p = by_period("excess_mean", excess_mean, periods, (assets,))
    ep = by_period("cross_moment", market.cross_moment, periods, (assets,))
    pp = by_period("excess_second_moment", market.excess_second_moment, periods, (assets, assets))
    q = 1 + by_period("salary_growth", salary_growth, periods)
    _refuse(e <= 0, "reference_mean", "a gross return must have a positive mean (1.05 for 5%)")
    _refuse(q <= 0, "salary_growth", "it must be above -100%")
    if not p.any():
        raise InputError(
            "excess_mean: it is zero for every asset, so no strategy changes the expected wealth "
            "and there is no frontier"
        )
    _check_variances(e, ee, p, pp)
    qq, qe, qp = _salary_moments(risk, q, e, ee, p, ep, pp, periods)

    moments = np.zeros((max(map(len, (e, ee, p, ep, pp, q, qq, qe, qp))), assets + 3, assets + 3))
    columns: tuple[int | slice, ...] = (ONE, REFERENCE, GROWTH, EXCESS)
    for row, entries in enumerate([(1.0, e, q, p), (e, ee, qe, ep), (q, qe, qq, qp)]):
        for column, entry in zip(columns, entries, strict=True):
            moments[:, row, column] = moments[:, column, row] = entry
    moments[:, EXCESS, EXCESS] = (pp + pp.swapaxes(1, 2)) / 2
    _check_joint(moments, random_salary=risk is not None)
    return moments


def _salary_moments(
    risk: SalaryRisk | SalaryMoments | None,
    q: Floats,
    e: Floats,
    ee: Floats,
    p: Floats,
    ep: Floats,
    pp: Floats,
    periods: int,
) -> tuple[Floats, Floats, Floats]:
    assets = p.shape[1]
    if risk is None:
        return q**2, q * e, q[:, None] * p
    if isinstance(risk, SalaryMoments):
        return (
            by_period("salary_second_moment", risk.second_moment, periods),
            by_period("salary_reference_moment", risk.reference_moment, periods),
            by_period("salary_excess_moment", risk.excess_moment, periods, (assets,)),
        )
    spread = by_period("salary_volatility", risk.volatility, periods)
    _refuse(spread < 0, "salary_volatility", "a standard deviation cannot be negative")
    given = np.zeros(assets + 1) if risk.correlation is None else risk.correlation
    correlation = by_period("salary_correlation", given, periods, (assets + 1,))
    _refuse(np.abs(correlation).max(axis=1) > 1, "salary_correlation", "a correlation lies between -1 and 1")
    other_variances = ee[:, None] + 2 * ep + np.diagonal(pp, axis1=1, axis2=2) - (e[:, None] + p) ** 2
    with_reference = correlation[:, 0] * spread * np.sqrt(np.maximum(ee - e**2, 0))
    with_others = correlation[:, 1:] * spread[:, None] * np.sqrt(np.maximum(other_variances, 0))
    return q**2 + spread**2, q * e + with_reference, q[:, None] * p + with_others - with_reference[:, None]


def _refuse(faulty: NDArray[np.bool_], name: str, cause: str) -> None:
    if faulty.any():
        period = f", period {int(np.argmax(faulty))}" if len(faulty) > 1 else ""
        raise InputError(f"{name}{period}: {cause}")


def _check_variances(e: Floats, ee: Floats, p: Floats, pp: Floats) -> None:
    negative = "no distribution has these moments: {} is below the square of {}, so a variance is negative"
    _refuse(ee < e**2 * (1 - ROUNDING), "reference_second_moment", negative.format("it", "reference_mean"))
    _refuse(
        np.any(np.diagonal(pp, axis1=1, axis2=2) < p**2 * (1 - ROUNDING), axis=1),
        "excess_second_moment",
        negative.format("an entry on its diagonal", "that asset's excess_mean"),
    )
    lopsided = np.abs(pp - pp.swapaxes(1, 2)).max(axis=(1, 2)) > 1e-9 * np.abs(pp).max(axis=(1, 2))
    _refuse(lopsided, "excess_second_moment", "no distribution has these moments: it is not symmetric")


def _check_joint(moments: Floats, random_salary: bool) -> None:
    size = np.sqrt(np.abs(np.diagonal(moments, axis1=1, axis2=2)))
    size = np.where(size > 0, size, 1.0)
    scaled = moments / size[:, :, None] / size[:, None, :]
    excess = list(range(3, moments.shape[1]))

    def below(positions: list[int], floor: float) -> NDArray[np.bool_]:
        """In which periods this part of the matrix has an eigenvalue under `floor`."""
        faulty = np.zeros(len(scaled), dtype=bool)
        for start in range(0, len(scaled), _PERIODS_IN_CACHE):
            block = slice(start, start + _PERIODS_IN_CACHE)
            part = scaled[block, positions][:, :, positions] - floor * np.eye(len(positions))
            try:
                np.linalg.cholesky(part)  # much quicker than eigenvalues, when all is well
            except np.linalg.LinAlgError:
                faulty[block] = np.linalg.eigvalsh(part)[:, 0] < 0
        return faulty

    impossible = "no distribution has these moments: "
    _refuse(below(excess, -ROUNDING), "excess_second_moment", impossible + "it is not positive semidefinite")
    _refuse(
        below(excess, ROUNDING),
        "excess_second_moment",
        "the matrix is singular: an asset is redundant, since the others replicate it",
    )
    _refuse(
        below([ONE, REFERENCE, *excess], -ROUNDING),
        "market",
        impossible + "the covariance matrix that they imply is not positive semidefinite, so some "
        "portfolio has a negative variance (check cross_moment and excess_mean)",
    )
    _refuse(
        below([ONE, *excess], ROUNDING),
        "market",
        "the covariance of the excess returns is singular: a portfolio that costs nothing makes a sure "
        "gain (an arbitrage), so every target is free of risk",
    )
    _refuse(
        below([REFERENCE, *excess], ROUNDING),
        "market",
        "the assets' second moments are singular: a fully invested portfolio is sure to lose everything",
    )
    if random_salary:
        _refuse(
            below([ONE, REFERENCE, GROWTH, *excess], -ROUNDING),
            "salary risk",
            impossible + "the salary's variance and its correlations with the assets contradict each other",
        )
