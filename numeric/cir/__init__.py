"""The Cox-Ingersoll-Ross model of the short rate: moments, bond prices, estimators and simulation.

Every rate here is a short rate (a force of interest), and time is in years.
"""

from numeric.cir.least_squares import clse, ols
from numeric.cir.likelihood import Likelihood, log_likelihood, mle
from numeric.cir.model import Model, bond_price, mean, stationary_moments, variance, zero_rate
from numeric.cir.simulation import PERCENTILES, Simulation, Summary

__all__ = [
    "PERCENTILES",
    "Likelihood",
    "Model",
    "Simulation",
    "Summary",
    "bond_price",
    "clse",
    "log_likelihood",
    "mean",
    "mle",
    "ols",
    "stationary_moments",
    "variance",
    "zero_rate",
]
