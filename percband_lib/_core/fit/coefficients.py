"""From the coefficients of s(x), in which a fit is computed, to those of x, and back."""

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from .. import Array
from ..model import Design, term_matrix


def coefficients_about(origin: ArrayLike, design: Design, standard: Array) -> Array:
    """The coefficients of (1, s(x)) @ standard, written in x - origin."""
    if design.degree == 0:
        return standard[:1]
    scale = np.atleast_1d(np.sqrt(design.sxx))
    about_mean = term_matrix(design) @ standard[1:]
    about_mean[0] += standard[0]
    shift = np.subtract(origin, design.mean) / scale
    return _substitute(about_mean, design.degree, shift=shift, factor=1 / scale)


def standard_coefficients(design: Design, coef: Array) -> Array:
    """The intercept and the slopes in s, of a model whose intercept is at x = 0."""
    if design.degree == 0:
        return np.r_[coef[0], 0.0]
    mean, scale = np.atleast_1d(design.mean), np.atleast_1d(np.sqrt(design.sxx))
    about_mean = _substitute(coef, design.degree, shift=mean, factor=scale)
    terms = term_matrix(design)
    slopes = np.linalg.solve(terms[1:], about_mean[1:])
    return np.r_[about_mean[0] - terms[0] @ slopes, slopes]


def _substitute(coef: Array, degree: int, *, shift: Array, factor: Array) -> Array:
    """The coefficients in u of a model whose variables are shift + factor * u."""
    if degree == 1:
        return np.concatenate([[coef[0] + coef[1:] @ shift], coef[1:] * factor])
    composed = Polynomial(coef)(Polynomial([shift[0], factor[0]])).coef
    return np.pad(composed, (0, len(coef) - len(composed)))
