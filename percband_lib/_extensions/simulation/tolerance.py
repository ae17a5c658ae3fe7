"""Whether a refitted tolerance band holds: straight from its definition, at the worst x found."""

from math import inf, sqrt

import numpy as np
from scipy.special import ndtr, ndtri

from percband_lib._core import Array, Mask
from percband_lib._core.bands import Band
from percband_lib._core.model import least_over_box

GRID_POINTS = {1: 49, 2: 9, 3: 5}  # Along each axis, by the number of covariates; otherwise 3.


def tolerance_misses(band: Band, box: Array, error: Array, sigma: Array) -> Mask:
    """Each row of `error` is a refit's error in the terms (1, s). All is in units of the true σ."""
    design = band.fit.design
    z = ndtri((1 + band.proportion) / 2)
    constant, per_d = (0.0, 1.0) if band.shape == inf else (z, band.shape)

    def margin(angles: Array) -> Array:
        s = design._basis.at(np.tan(angles) / sqrt(design.n))
        e = abs(error[:, 0] + np.einsum("...j,...j->...", error[:, 1:], s))
        d = np.sqrt(1 / design.n + np.einsum("...j,...j->...", s, s))
        w = sigma * band.multiple * (constant + per_d * d)
        if band.kind == "central":
            return (w - e - z) / d
        return 1 - band.proportion - ndtr(e - w) - ndtr(-e - w)

    low, high = np.arctan(box * sqrt(design.n))  # As angles, far ends need no special care.
    axes = np.linspace(low, high, GRID_POINTS.get(design.covariates, 3)).T
    return least_over_box(margin, list(axes), refine=True) < 0
