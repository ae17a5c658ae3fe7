"""Whether a refitted percentile band misses the true line anywhere, decided exactly."""

import itertools
from math import isfinite, nan
from typing import Any

import numpy as np
from scipy.special import ndtri

from percband_lib._core import Array
from percband_lib._core.bands import Band
from percband_lib._core.model import (
    Design,
    evaluate_rows,
    multiply_rows,
    roots_of_rows,
    squared_length,
    term_matrix,
)


def percentile_misses(band: Band, box: Array, error: Array, sigma: Array) -> Array:
    """Each row of `error` is a refit's error in the terms (1, s). All is in units of the true σ."""
    design, c, z = band.fit.design, band.constants, ndtri(band.quantile)
    error[:, 0] += z * sigma / c.theta - z  # Now of the band's centre, against the percentile line.
    error /= sigma[:, None]
    least_variance = 1 / design.n + z * z * c.xi
    exceeds = _exceeds_on_box if design.degree <= 1 else _exceeds_on_curve
    missed = np.zeros(len(error), dtype=bool)
    for sign, constant in (1, c.lower), (-1, c.upper):
        if isfinite(constant):
            missed |= exceeds(design, box, sign * error, constant, least_variance)
    return missed


def _exceeds_on_box(design: Design, box: Array, error: Array, c: float, variance: float) -> Any:
    """Whether error · (1, s) > c sqrt(variance + |s|²) anywhere in the box.

    The difference is greatest at a corner, or where it is level along some face.
    """
    terms = term_matrix(design)
    exceeds = np.zeros(len(error), dtype=bool)
    for face in itertools.product(*((low, high, nan) for low, high in box.T)):
        free = np.isnan(face)
        point = np.nan_to_num(face)[None, :]
        if free.any():
            along = terms[1:][free]
            to_coordinates = np.linalg.pinv(along)
            base = terms[0] + point[0] @ terms[1:]
            foot = base @ to_coordinates  # The face is nearest to s = 0 at -foot.
            rise = error[:, 1:] @ to_coordinates
            slack = np.maximum(c * c - np.sum((rise @ along) ** 2, axis=1), 1e-200)
            scale = np.sqrt((variance + np.sum((base - foot @ along) ** 2)) / slack)
            point = np.repeat(point, len(error), axis=0)
            point[:, free] = np.clip(rise * scale[:, None] - foot, *box[:, free])
        s = terms[0] + point @ terms[1:]
        height = error[:, 0] + np.einsum("...j,...j->...", error[:, 1:], s)
        exceeds |= height > c * np.sqrt(variance + np.einsum("ij,ij->i", s, s))
    return exceeds


def _exceeds_on_curve(design: Design, box: Array, error: Array, c: float, variance: float) -> Any:
    """The same for a polynomial: try both ends, and a point between each two crossings."""
    terms = term_matrix(design)
    height = error[:, 1:] @ terms.T
    height[:, 0] += error[:, 0]
    spread = squared_length(terms, variance)
    crossings = roots_of_rows(multiply_rows(height, height) - c * c * spread).real
    ends = np.broadcast_to(box.T, (len(error), 2))
    marks = np.sort(np.hstack([np.clip(crossings, *box), ends]), axis=1)
    places = np.hstack([(marks[:, 1:] + marks[:, :-1]) / 2, ends])
    return (evaluate_rows(height, places) > c * np.sqrt(evaluate_rows(spread, places))).any(axis=1)
