"""The distribution of the standard error e. Weibull lives have logs of smallest extreme value."""

from math import log, pi
from typing import Any, Literal

import numpy as np
from scipy import special

from percband_lib._core import Array, Arrays

Distribution = Literal["normal", "lognormal", "weibull", "logistic"]


class Normal:
    """The other laws replace what differs. `score` is the first two derivatives of `log_pdf`."""

    log_cdf: Any = special.log_ndtr
    cdf: Any = special.ndtr
    quantile: Any = special.ndtri

    def log_pdf(self, e: Array) -> Array:
        return -(e * e + log(2 * pi)) / 2

    def score(self, e: Array) -> Arrays:
        return -e, -np.ones_like(e)

    def log_sf(self, e: Array) -> Array:
        """log(1 - cdf)."""
        return self.log_cdf(-e)

    def log_between(self, low: Array, high: Array) -> Array:
        """The difference is taken in the tail where it does not cancel."""
        more = np.where(low > 0, self.log_sf(low), self.log_cdf(high))
        less = np.where(low > 0, self.log_sf(high), self.log_cdf(low))
        return more + np.log(-np.expm1(less - more))


class Logistic(Normal):
    log_cdf, cdf, quantile = special.log_expit, special.expit, special.logit

    def log_pdf(self, e: Array) -> Array:
        return -abs(e) - 2 * np.log1p(np.exp(-abs(e)))

    def score(self, e: Array) -> Arrays:
        return -np.tanh(e / 2), -2 * np.exp(self.log_pdf(e))


class SmallestExtremeValue(Normal):
    def log_cdf(self, e: Array) -> Array:
        # Below -40, 1 - exp(-exp(e)) is exp(e) to the last digit, and would soon underflow.
        return np.log(self.cdf(np.maximum(e, -40))) + np.minimum(e + 40, 0)

    def cdf(self, e: Array) -> Array:
        return -np.expm1(-_exp(e))

    def quantile(self, probability: Any) -> Any:
        return np.log(-np.log1p(-probability))

    def log_pdf(self, e: Array) -> Array:
        return e - _exp(e)

    def score(self, e: Array) -> Arrays:
        return 1 - _exp(e), -_exp(e)

    def log_sf(self, e: Array) -> Array:
        return -_exp(e)


def _exp(e: Array) -> Array:
    return np.exp(np.minimum(e, 200))  # Beyond, the likelihood is 0 anyway, and exp may overflow.


DISTRIBUTIONS = {"normal": Normal(), "weibull": SmallestExtremeValue(), "logistic": Logistic()}
ON_LOGS = ("lognormal", "weibull")
