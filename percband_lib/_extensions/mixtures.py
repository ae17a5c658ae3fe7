"""Mixtures: a distribution whose centre and scale are themselves uncertain."""

from math import sinh

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr

from percband_lib._core import Array, Arrays, Function
from percband_lib._core.model import normal_density


def trapezoid_rule(step: float) -> Arrays:
    """In normal scores: the probabilities of its nodes, and their weights."""
    scores = np.arange(-4.8, 4.81, step)  # Under 1e-6 lies beyond each end.
    weights = normal_density(scores)
    return ndtr(scores), weights / weights.sum()


def mixture_quantile(
    probability: float,
    centres: Array,
    scales: Array | float,
    weights: Array,
    cdf: Function = ndtr,
) -> float:
    origin = centres[weights.argmax()]
    unit = np.broadcast_to(scales, centres.shape)[weights.argmax()]
    centres, scales = (centres - origin) / unit, scales / unit

    def excess(place: float) -> float:
        return float(cdf((sinh(place) - centres) / scales) @ weights) - probability

    # Each part has all its probability within 40 of its scales. On this axis that is never far.
    low, high = np.arcsinh([np.min(centres - 40 * scales), np.max(centres + 40 * scales)])
    return origin + unit * sinh(brentq(excess, low, high, xtol=1e-13))
