"""From parameters to curves. Each θ is a candidate for μ(x) and σ(x), and so for a percentile."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtr, stdtrit

from percband_lib._core import Array, Arrays, Function, frozen
from percband_lib._core.bands import OnGrid
from percband_lib._core.model import Design, on_scale, standard_terms

from .distributions import Normal
from .draws import Pivot
from .newton import extremes

Quantity = Callable[[Array, Array], Array]  # A function of μ and σ.


def _percentile(z: float, mu: Array, sigma: Array) -> Array:
    return mu + z * sigma


def score(limit: Any, mu: Array, sigma: Array) -> Array:
    return (limit - mu) / sigma


@frozen
class Terms:
    """The rows of X and of Z, at points on the scale of the fit."""

    design: Design
    spread: str = "constant"
    spread_mean: float = 0.0  # Of x or of log x, whichever log σ is linear in.
    spread_sd: float = 1.0

    def at(self, points: Array) -> Arrays:
        s = standard_terms(self.design, points) * self.design.n**0.5
        X = np.concatenate([np.ones_like(s[..., :1]), s], axis=-1)
        Z = points[..., :0]
        if self.spread != "constant":
            Z = (self.spread_covariate(points) - self.spread_mean) / self.spread_sd
        return X[..., : self.design.coefficients], Z

    def spread_covariate(self, points: Array) -> Array:
        x = on_scale(self.design).back(points)
        return np.log(x) if self.spread == "power" else x


@frozen
class Line:
    """One line of a model, in terms of the pivot."""

    terms: Terms
    beta: Array  # The estimates, which are the pivot's origin and its unit.
    sigma: float
    of_b: Array  # The matrix from b to this line's coefficients.
    pivot: Pivot

    def at(self, points: Array, theta: Array) -> Arrays:
        """μ and σ. But for their last axes, `points` and `theta` are broadcast together."""
        X, Z = self.terms.at(points)
        p = self.of_b.shape[1]
        sigma, loadings = self.sigma / theta[..., p], X @ self.of_b
        mu = sum((loadings[..., j] * (sigma * theta[..., j]) for j in range(p)), X @ self.beta)
        if Z.size:
            sigma = sigma * np.exp(np.minimum(Z[..., 0] * theta[..., p + 1], 300))
        return mu, sigma

    @property
    def law(self) -> Normal:
        return self.pivot.whole.law

    def percentile(self, probability: float) -> Quantity:
        return partial(_percentile, self.law.quantile(probability))

    def estimate(self, quantity: Quantity) -> OnGrid:
        return self.limit(partial(self._estimate, quantity))

    def limit(self, from_draws: Function, *floors: tuple[Quantity, float]) -> OnGrid:
        """Under censoring it reaches at least as far as the likelihood ratio's limit for each
        quantity. With each goes the signed root of that ratio, which is negative for a lower limit.
        """
        return OnGrid(self.terms.design, partial(self._height, from_draws, floors))

    def _estimate(self, quantity: Quantity, points: Array) -> Array:
        return quantity(*self.at(points, self.pivot.top))

    def _height(self, from_draws: Any, floors: Any, points: Array, above: float) -> Array:
        pivot = self.pivot
        heights = from_draws(points).ravel()
        for quantity, root in floors if pivot.is_censored else ():
            sign = np.sign(root)
            radius = stdtrit(pivot.df_of_root, ndtr(abs(root)))
            if radius > 1e-6:
                signed = partial(self._signed, quantity, sign, points)
                heights = sign * np.maximum(
                    sign * heights, extremes(pivot.likelihood, pivot.top, radius, signed)
                )
        return heights - above

    def _signed(self, quantity: Quantity, sign: float, points: Array, theta: Array) -> Array:
        return sign * quantity(*self.at(points, theta))
