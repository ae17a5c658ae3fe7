"""An orthonormal basis s(x) for a polynomial or a plane: Gram-Schmidt, by a QR decomposition.

The terms are the powers, or the columns, of the scaled x. If the centred terms at the data are
Q R, then s(x) = (terms - their means) R⁻¹ has orthonormal columns there.
"""

from dataclasses import dataclass

import numpy as np

from .. import EPSILON, Array, Floats


@dataclass(frozen=True)
class Basis:
    """The defaults are a line's, whose one term is s itself."""

    degree: int = 1
    term_means: Floats = (0.0,)
    inverse_r: tuple[Floats, ...] = ((1.0,),)

    def at(self, scaled_x: Array) -> Array:
        return (_terms(scaled_x, self.degree) - self.term_means) @ np.array(self.inverse_r)


def orthonormal_basis(columns: Array, mean: Array, sxx: Array, degree: int) -> Basis:
    terms = _terms((columns - mean) / np.sqrt(sxx), degree)
    term_means = terms.mean(axis=0)  # For a line this is 0, but for the rounding of `mean`.
    if terms.shape[1] == 1:
        return Basis(term_means=tuple(term_means.tolist()))
    r = np.linalg.qr(terms - term_means, mode="r")
    unexplained = abs(np.diag(r)) / np.linalg.norm(r, axis=0)
    rounding = EPSILON * np.max(abs(columns).max(axis=0) / np.ptp(columns, axis=0))
    # With less than 1e-7 of a term its own, under half of its digits would be left.
    for term in np.flatnonzero(~(unexplained > max(1e-7, 16 * rounding)))[:1]:
        raise ValueError(
            f"The terms of x are collinear: term {term} (counting from 0) is a linear "
            "function of those before it. Drop that column, or lower the degree."
        )
    inverse_r = np.linalg.inv(r * np.sign(np.diag(r))[:, None])
    return Basis(degree, tuple(term_means.tolist()), tuple(map(tuple, inverse_r.tolist())))


def _terms(scaled_x: Array, degree: int) -> Array:
    return scaled_x if degree == 1 else scaled_x ** np.arange(1, degree + 1)
