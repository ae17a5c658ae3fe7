"""The normal error, U = σ̂/σ, and the rule by which both are integrated."""

from math import pi, sqrt
from typing import Any

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import chdtri, stdtr

from .. import Arrays


def normal_density(z: Any) -> Any:
    return np.exp(-z * z / 2) / sqrt(2 * pi)


def u_exceeded(probability: Any, df: float) -> Any:
    """The value that U exceeds with this probability."""
    return np.sqrt(chdtri(df, probability) / df)


def p_of_t(t: Any, df: Any) -> Any:
    """The p-value of a two-sided t test."""
    return 2 * stdtr(df, -abs(t))


def unit_rule(count: int) -> Arrays:
    """Gauss and Legendre's nodes and weights, on the interval from 0 to 1."""
    nodes, weights = leggauss(count)
    return (1 + nodes) / 2, weights / 2
