"""Many polynomials at once: each row holds the coefficients of one, lowest power first."""

from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from .. import Array


def multiply_rows(first: Array, second: Array) -> Array:
    rows = max(len(first), len(second))
    product = np.zeros((rows, first.shape[1] + second.shape[1] - 1))
    for power, column in enumerate(first.T):
        product[:, power : power + second.shape[1]] += column[:, None] * second
    return product


def evaluate_rows(polynomials: Array, places: Array) -> Array:
    """Each polynomial at the places in its own row."""
    return np.asarray(polyval(places, polynomials.T[:, :, None], tensor=False))


def roots_of_rows(polynomials: Array) -> Any:
    """The complex roots of each polynomial: the eigenvalues of its companion matrix."""
    degree = polynomials.shape[1] - 1
    leading = polynomials[:, -1:]
    # A leading coefficient of 0 is nudged, which only adds a root far away.
    least = 1e-30 * abs(polynomials).max(axis=1, keepdims=True) + 1e-300
    companion = np.zeros((len(polynomials), degree, degree))
    companion[:, 1:, :-1] = np.eye(degree - 1)
    companion[:, 0] = -polynomials[:, -2::-1] / np.where(abs(leading) > least, leading, least)
    return np.linalg.eigvals(companion)


def squared_length(terms: Array, added: float = 0.0) -> Array:
    """|s|² + added as one row, where each column of `terms` is a polynomial for a part of s."""
    square = multiply_rows(terms.T, terms.T).sum(axis=0, keepdims=True)
    square[0, 0] += added
    return square
