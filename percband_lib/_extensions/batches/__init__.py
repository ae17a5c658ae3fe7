"""Limits for a percentile of all batches, when those that were tested are a random sample.

pivot   the generalised pivot, and the limit that it gives
fit     fit_batches, and its pointwise limits
"""

from .fit import BatchFit, fit_batches, of_lines
