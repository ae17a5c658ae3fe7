"""The shape of least volume or width.

The size is flat near its least, which may lie at either end of the range. So the whole range is
scanned, as the *share* shape / (shape + 2), and SciPy then searches round the best of the scan.
"""

import functools
from collections.abc import Callable
from math import inf

import numpy as np
from scipy.optimize import minimize_scalar

_SCAN = [0.0, 0.02, 0.1, 0.2, 1 / 3, 0.5, 2 / 3, 0.8, 0.95, 1.0]


def best_shape(size: Callable[[float], float]) -> float:
    """`size` is infinite for a shape that cannot be used."""

    def shape(share: float) -> float:
        return 2 * share / (1 - share) if share < 1 else inf

    size_at = functools.cache(lambda share: size(shape(share)))
    best = int(np.argmin([size_at(share) for share in _SCAN]))
    low, high = _SCAN[max(best - 1, 0)], _SCAN[min(best + 1, len(_SCAN) - 1)]
    inner = minimize_scalar(size_at, bounds=(low, high), options={"xatol": (high - low) / 500})
    # A gain in the sixth digit is noise, and the scan has the rounder numbers, 0 among them.
    return shape(float(inner.x) if inner.fun < size_at(_SCAN[best]) * (1 - 1e-5) else _SCAN[best])
