"""The worst x: the supremum M(V) of e(x) · V, for a polynomial or a box of covariates.

Both work in a local coordinate y that fits the domain, so that a narrow one loses no digits.
With psi(y) the terms in y, e is psi(y) @ matrix scaled to unit length. So e · V is
psi(y) · a / |psi(y) @ matrix|, where a = matrix @ V is called the *error* below.
"""

import itertools
from math import atan, cos, inf, nan, sin, sqrt

import numpy as np
from numpy.polynomial import Polynomial

from ... import Array
from ...model import (
    Box,
    Design,
    evaluate_rows,
    in_sds,
    multiply_rows,
    roots_of_rows,
    squared_length,
    term_matrix,
)
from ..problem import domain_angles

FAR = 1e7  # A side of a box that lies further out than this is as good as infinite.


class Domain:
    matrix: Array
    determinant: float  # Of `matrix`, known without rounding; 0 if the domain has no interior.
    sample: Array  # psi(y) at points spread over the domain.

    def suprema(self, errors: Array) -> Array:
        """Two rows: the supremum of e · V and that of -e · V, for each row of `errors`."""
        batches = np.array_split(errors, 1 + len(errors) // 8192)  # This bounds the memory.
        return np.hstack([self._suprema(batch) for batch in batches])

    def _suprema(self, errors: Array) -> Array:
        raise NotImplementedError


def domain_of(design: Design, box: Box, k: float) -> Domain:
    root = sqrt(design.n)
    ends = in_sds(design, np.transpose(box))
    lengths = np.diff(box)[:, 0] * root / np.sqrt(design.sxx)
    # The rows of `base` belong to the terms in those units, and its columns to V.
    base = np.column_stack([np.eye(design.coefficients)[0] * k, root * term_matrix(design)])
    if design.degree > 1:
        base /= root ** np.arange(design.coefficients)[:, None]
        return Powers(base, ends[0, 0], ends[1, 0], lengths[0])
    base[1:] /= root
    return Covariates(base, ends, lengths)


class Powers(Domain):
    """A polynomial on an interval. The supremum is at an end, or at a root of the derivative."""

    def __init__(self, base: Array, low: float, high: float, length: float) -> None:
        # x = top(y) / bottom(y) turns the domain's middle angle to 0, which tames infinite ends.
        angles = domain_angles(low, high, length)
        degree = len(base) - 1
        middle = (angles.t_a + angles.t_b) / 2
        scale = min(angles.tan_half, 1.0)
        top = Polynomial([sin(middle), scale * cos(middle)])
        bottom = Polynomial([cos(middle), -scale * sin(middle)])
        local = np.zeros_like(base)
        for power in range(degree + 1):
            term = (top**power * bottom ** (degree - power)).coef
            local[: len(term), power] = term
        self.matrix = local @ base
        self.determinant = abs(np.linalg.det(base)) * scale ** (degree * (degree + 1) / 2)
        self.end = max(angles.tan_half, 1.0)
        self.sample = np.vander(_spread_over(-self.end, self.end, 65), degree + 1, increasing=True)

    def _suprema(self, errors: Array) -> Array:
        square = squared_length(self.matrix)
        turning = 2 * multiply_rows(_derivative(errors), square)
        turning -= multiply_rows(errors, _derivative(square))
        # The highest power cancels. Complex roots are kept, since a spare point does no harm.
        roots = roots_of_rows(turning[:, :-1]).real
        ends = np.broadcast_to([-self.end, self.end], (len(errors), 2))
        places = np.hstack([np.clip(roots, -self.end, self.end), ends])
        values = evaluate_rows(errors, places) / np.sqrt(evaluate_rows(square, places))
        return np.array([values.max(axis=1), -values.min(axis=1)])


class Covariates(Domain):
    """A plane on a box, whose vectors e fill a cone.

    The supremum is the length of V's projection on that cone, which lies in one of its faces.
    Where the projection is zero, the supremum is negative and is reached at a corner.
    """

    def __init__(self, base: Array, ends: Array, lengths: Array) -> None:
        origin = np.clip(0.0, *ends)
        scale = np.minimum(lengths, 1.0)
        local = np.diag(np.r_[1.0, scale])
        local[0, 1:] = origin
        self.matrix = local @ base
        self.determinant = abs(np.linalg.det(base)) * float(scale.prod())
        far = FAR * (1 + abs(origin))
        self.ends = np.clip((ends - origin) / np.where(scale > 0, scale, 1.0), -far, far)
        axes = [_spread_over(low, high, 4) for low, high in self.ends.T]
        self.sample = np.array(list(itertools.product([1.0], *axes)))

    def _suprema(self, errors: Array) -> Array:
        errors = np.ascontiguousarray(errors.T)
        highest, lowest = best = np.full((2, errors.shape[1]), -inf)
        choices = [(low, high, nan) if low < high else (low,) for low, high in self.ends.T]
        for face in itertools.product(*choices):
            free = np.isnan(face)
            # The face is spanned by its free axes and by one of its points.
            span = np.vstack([np.eye(len(errors))[1:][free], np.r_[1.0, np.nan_to_num(face)]])
            inverse = np.linalg.inv(np.linalg.qr((span @ self.matrix).T, mode="r"))
            projection = inverse.T @ span @ errors
            weights = inverse @ projection
            signed = np.copysign(np.linalg.norm(projection, axis=0), weights[-1])
            low, high = self.ends[:, free, None]
            place = weights[:-1] / np.where(weights[-1] == 0, 1e-300, weights[-1])
            inside = np.all((low <= place) & (place <= high), axis=0)
            np.maximum(highest, signed, out=highest, where=inside)
            np.maximum(lowest, -signed, out=lowest, where=inside)
        return best


def _derivative(polynomials: Array) -> Array:
    return polynomials[:, 1:] * np.arange(1, polynomials.shape[1])


def _spread_over(low: float, high: float, count: int) -> Array:
    return np.tan(np.linspace(atan(low), atan(high), count))
