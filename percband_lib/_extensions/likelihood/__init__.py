"""Bands for other distributions, censored results and a changing spread.

The model is y = μ(x) + σ(x) e, where e has a known density. Given the standardised residuals, the
paper's pivot has the likelihood as its density, read as flat in the coefficients and in log σ
(Fisher 1934; Lawless 1978). A band that holds the level of that density has exact coverage for
complete data with one σ.

Under censoring that density puts too much weight where nothing would have been measured. So each
draw is also weighted by the information, and no limit is narrower than the likelihood ratio's.

    distributions   the standard errors' densities
    likelihood      the log likelihood, and its derivatives
    newton          its maximum, and the likelihood-ratio limits
    condense        a few weighted rows that stand for very many
    draws           weighted draws from the pivot's density
    curves          from parameters to curves
    observations    the user's results, as intervals
    result, model   `LikelihoodFit`, and the fit of any terms
    fit             fit_likelihood
    common          what all its bands share
    pointwise       limits at one x: for a percentile, a proportion or the next result
    simultaneous    percentile and tolerance bands
"""

from . import pointwise, simultaneous
from .distributions import ON_LOGS, Distribution
from .fit import SPREADS, fit_likelihood
from .model import LikelihoodOfTerms
from .observations import Observations, observations
from .result import LikelihoodFit
