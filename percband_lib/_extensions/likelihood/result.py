"""`LikelihoodFit`: what it assumes, and its account of itself."""

from typing import Any

import numpy as np

from percband_lib._core import Array, Record, Texts, frozen_by_name
from percband_lib._core.assumptions import InForce
from percband_lib._core.fit import BaseFit, words
from percband_lib._core.model import CensoredMasks

from .curves import Line

_SPREADS = {
    "constant": "one spread",
    "exponential": "a spread that is exponential in x",
    "power": "a spread that is a power of x",
}


@frozen_by_name
class LikelihoodFit(BaseFit, CensoredMasks):
    """A maximum-likelihood fit. Make one with `fit_likelihood`, and print it.

    Besides those below it has the arguments, and the attributes and methods of `Fit`.

    Attributes
    ----------
    sigma : float
        The errors' scale; for a Weibull fit, 1 over its shape. If the spread changes, this is
        its geometric mean over the data.
    spread_coef : ndarray
        The intercept of log sigma, and its slope in x or in log x if it has one.
    log_likelihood : float
        With densities in the units of y, even if log y was fitted.
    df : int
        The number of results that are not censored, less that of the coefficients.
    """

    distribution: str
    spread: str
    spread_coef: Array
    log_likelihood: float
    df: int
    _of_pivot: Line

    _levels = (0.5, 0.999)

    @property
    def _precision(self) -> str:  # type: ignore[override]
        pivot = self._of_pivot.pivot
        is_whole = pivot.coefficients == pivot.whole.X.shape[1]
        is_exact = is_whole and not pivot.is_censored and self.spread == "constant"
        return "exact" if is_exact else "approximate, even"

    @property
    def _assumption(self) -> str:
        law = f"{self._results} are independent and {self.distribution}, and lie"
        if self.distribution == "weibull":
            law = "the results are independent and Weibull, and their logs lie"
        return f"{law} about {self._mean}, with {_SPREADS[self.spread]}"

    @property
    def _in_force(self) -> InForce:
        own = {"distribution": self.distribution, "spread": self.spread}
        return {name: own.get(name, value) for name, value in super()._in_force.items()}

    @property
    def _usual_domain(self) -> Any:
        if self.x is None or self.spread == "constant":
            return super()._usual_domain
        return self.x.min(), self.x.max()

    @property
    def _counts(self) -> dict[str, int]:
        intervals = 0 if self._starts is None else np.isfinite(self._starts).sum()
        right = self.right_censored.sum()
        left = self.left_censored.sum()
        return {"right_censored": right, "left_censored": left, "interval_censored": intervals}

    @property
    def _rows(self) -> Texts:
        rows = super()._rows | {"sigma": f"{self.sigma:.5g}", "errors": self.distribution}
        if self.spread != "constant":
            covariate = ("log({})" if self.spread == "power" else "{}").format(self._names[0])
            intercept, slope = self.spread_coef
            rows["sigma"] = f"exp({intercept:.6g} {words.signed(slope, 6)} {covariate})"
        if self.distribution == "weibull":
            scale = "the exp of the fit" if self.design.degree else f"{np.exp(self.coef[0]):.6g}"
            shape = f"{1 / self.sigma:.5g}" if self.spread == "constant" else "1/sigma"
            rows |= {
                "errors": "smallest extreme value",
                "Weibull shape": shape,
                "Weibull scale": scale,
            }
        kinds = (f"{n} {kind.replace('_', '-')}" for kind, n in self._counts.items() if n)
        results = ", ".join([str(self._count), *kinds])
        return rows | {"results": results, "log likelihood": f"{self.log_likelihood:.6g}"}

    def _record(self) -> Record:
        return super()._record() | self._counts
