"""The step to which results were rounded, found from their values alone."""

import numpy as np

from .. import Array

_MOST_DIGITS = 11  # A result with more is as good as unrounded.


def rounding_steps(y: Array) -> Array:
    """For each result, the step of the lattice that it lies on, or 0 if there is none.

    Each power of ten is looked at apart, since a laboratory may round to significant figures.
    """
    steps = np.full(len(y), _common_step(np.unique(y)))
    decades = np.floor(np.log10(abs(y) + 1e-300))
    for decade in np.unique(decades):
        values = np.unique(y[decades == decade])
        if len(values) >= 5:  # Fewer may share a large step by chance.
            steps[decades == decade] = _common_step(values)
    return steps


def _common_step(values: Array) -> float:
    """The greatest common divisor of the gaps between sorted, distinct values."""
    if len(values) < 2:
        return 0.0
    gaps = np.diff(values)
    if _are_whole(gaps / gaps.min()):
        return gaps.min()
    highest = int(np.log10(abs(values).max()))
    for unit in 10.0 ** np.arange(highest, highest - _MOST_DIGITS, -1):
        if _are_whole(values / unit):
            return unit * np.gcd.reduce(np.round(gaps / unit).astype(np.int64))
    return 0.0


def _are_whole(values: Array) -> bool:
    is_in_range = abs(values).max() < 10.0**_MOST_DIGITS
    return bool(is_in_range and abs(values - np.round(values)).max() < 1e-4)
