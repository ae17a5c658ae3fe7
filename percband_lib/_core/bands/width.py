"""The mean of a curve's w(x), from which a band's average width follows."""

from math import cosh, inf, isfinite, sinh, sqrt

import numpy as np

from .. import Texts
from ..fit import BaseFit
from ..model import Box, Design, d_at, standard_terms, unit_rule


def mean_w(design: Design, box: Box, added_variance: float = 0.0) -> float:
    """The mean of sqrt(1/n + |s|² + added_variance) over a box. It is inf if the box is."""
    if not np.isfinite(box).all():
        return inf
    least = sqrt(1 / design.n + added_variance)
    if design.coefficients <= 2:
        # With s = least × sinh(a) the mean has a closed form, written here not to cancel.
        a, b = np.arcsinh(standard_terms(design, np.transpose(box))[:, 0] / least)
        half = (b - a) / 2
        middle = cosh((a + b) / 2)
        flat = (half / sinh(half) if half else 1.0) - cosh(half)
        return least * (middle * cosh(half) + flat / middle / 2)
    nodes, weights = unit_rule(min(400, int(3e5 ** (1 / len(box)))))  # 300,000 points at most
    axes = [low + (high - low) * nodes for low, high in box]
    grid = np.stack(np.meshgrid(*axes), axis=-1)
    w = d_at(design, grid.reshape(-1, len(box)), added_variance).reshape(grid.shape[:-1])
    for _ in box:
        w = w @ weights
    return float(w)


def width_row(fit: BaseFit, width: float) -> Texts:
    digits = 5 if fit.design.coefficients <= 2 else 3  # An estimate does not support more.
    scales = " (on the scales of the fit)" if fit.log or fit.x_scale != "linear" else ""
    return {"average width": f"{width:.{digits}g}{scales}"} if isfinite(width) else {}
