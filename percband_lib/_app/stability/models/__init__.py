"""The models of a stability study. Each states its own limits, tests and guarantee.

    model        what every model hands over
    limits       the confidence limits of a line
    pooling      the terms for batches and factors, and ICH Q1E's sequence of tests
    fixed        the batches that were tested
    random       a sample of all batches
    censored     fixed batches, with results below a limit in the likelihood
    unchanging   results with no scatter

A new model is a subclass of `Model`, and a line in `fit_model`.
"""

from ..options import Options
from ..sample import Sample
from .censored import censored_batches
from .fixed import fixed_batches
from .limits import confidence_limits
from .model import Bounds, FittedLine, LackOfFit, Model, Variation
from .random import random_batches
from .unchanging import unchanging


def fit_model(sample: Sample, options: Options) -> Model:
    if options.below_limit == "censored" and not sample.is_below_limit.all():
        return censored_batches(sample, options)
    level = unchanging(sample, options)
    if options.pooling != "random":
        return level or fixed_batches(sample, options)
    # Level lines that differ do vary between batches, so they cannot speak for future ones.
    if level and len(level.lines) == 1 and len(sample.batches.labels) >= 3:
        return level
    return random_batches(sample, options)
