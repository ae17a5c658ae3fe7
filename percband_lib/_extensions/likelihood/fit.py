"""`fit_likelihood`."""

from dataclasses import replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from percband_lib._core import Given, bad_value, checks, needs_x, refusal
from percband_lib._core.assumptions import BandCode
from percband_lib._core.model import XScale

from .curves import Terms
from .distributions import Distribution
from .model import LikelihoodModel
from .observations import observations
from .result import LikelihoodFit

Spread = Literal["constant", "exponential", "power"]
SPREADS = get_args(Spread)
FEW_FOR_A_SPREAD = 15


def fit_likelihood(
    x: Given,
    y: ArrayLike,
    *,
    distribution: Distribution = "normal",
    right_censored: Given = None,
    left_censored: Given = None,
    interval_start: Given = None,
    spread: Spread = "constant",
    log: bool = False,
    x_scale: XScale = "linear",
    degree: int = 1,
    data: Any = None,
) -> LikelihoodFit:
    """Fit by maximum likelihood: for lives, censored results or a spread that changes with x.

    Every function that makes a band takes the fit. The level is exact for complete data with a
    constant spread, and approximate otherwise. It may be from 0.5 to 0.999, and its
    ``standard_error`` from the integration is at most 0.001.

    Parameters
    ----------
    x : array_like or None
        One column, a table with a column for each stress, or None for one sample.
    y : array_like
        At most two million results. For a censored one give its bound, and for an interval its end.
    distribution : {"normal", "lognormal", "weibull", "logistic"}
        That of the errors. "lognormal" and "weibull" imply `log`.
    right_censored, left_censored : array_like of bool, optional
        True where the result is only known to be above y, as for a run-out, or below it. Units
        that were inspected once are all censored, on one side or the other.
    interval_start : array_like, optional
        The last inspection at which each unit was sound. Equal ends are a measured result, unless
        it is marked as censored. A y of NaN is a survivor, and a start of NaN, or of 0 on a log
        scale, is censored on the left.
    spread : {"constant", "exponential", "power"}
        Whether log sigma is constant, linear in x, or linear in log x.
    log, x_scale, degree, data
        As for `fit_linear`.

    Examples
    --------
    >>> import percband_lib as pb
    >>> hours = [410, 620, 790, 880, 1000, 1000, 150, 260, 310, 390, 450, 560]
    >>> ran_out = [life == 1000 for life in hours]
    >>> fit = pb.fit_likelihood([1] * 6 + [2] * 6, hours, distribution="weibull",
    ...                         right_censored=ran_out)
    >>> band = pb.percentile_band(fit, quantile=0.1, domain=(1, 2), side="lower")
    >>> band.evaluate(1).estimate.round(-1), band.evaluate(1).lower.round(-1)
    (array([450.]), array([170.]))
    """
    observed = observations(
        x,
        y,
        right_censored,
        left_censored,
        interval_start,
        data,
        distribution,
        log,
        x_scale,
        degree,
    )
    given = observed.data
    notes = []
    terms = Terms(given.design, checks.choice("spread", spread, SPREADS))
    if spread != "constant":
        if given.x is None:
            raise needs_x("spread")
        if given.x.ndim > 1:
            raise bad_value("spread", spread, ", but x has several columns; leave it out.")
        if spread == "power" and given.x.min() <= 0:
            raise refusal(
                "spread",
                f"is 'power', which needs every x to be positive, but one is {given.x.min():.12g}; "
                "use 'exponential'.",
            )
        covariate = terms.spread_covariate(given.columns)
        terms = replace(terms, spread_mean=covariate.mean(), spread_sd=covariate.std())
        if (count := np.sum(observed.censored == 0)) < FEW_FOR_A_SPREAD:
            notes.append(
                BandCode.FEW_RESULTS(
                    f"The changing spread is estimated from only {count} measured results, so the "
                    "limits may have less than their stated confidence."
                )
            )
    model = LikelihoodModel(observed, terms, *terms.at(given.columns))
    return model.fit_of(np.eye(model.rank), _checked=model.checked(), _notes=tuple(notes))
