"""A few weighted rows whose log likelihood is that of very many.

The terms of the sum are smooth in θ, so they span few dimensions. We sum all of them at some values
of θ about the maximum, and find weights for a sample of the rows that give the same sums. The
weights are not negative, so the result is a likelihood like any other, and is as concave. It is
checked at further values of θ, and is used only if it passes.
"""

import numpy as np
from scipy.optimize import nnls

from percband_lib._core import Array

from .likelihood import Likelihood

SAMPLE = 1500
ERROR = 0.002  # In the log likelihood, as a share of 1 + its fall from the maximum.


@np.errstate(all="ignore")
def condensed(likelihood: Likelihood, top: Array, covariance: Array, few: int) -> Likelihood:
    """With `few` rows it is quick enough as it stands."""
    if len(likelihood.counts) <= 30 * SAMPLE:
        likelihood = likelihood.merged()
    if len(likelihood.counts) <= few:
        return likelihood
    rng, p, count = np.random.default_rng(0), likelihood.X.shape[1], 28 * len(top)
    steps = rng.multivariate_normal(0 * top, covariance, count) * rng.uniform(0.5, 3, (count, 1))
    steps[:, p] = np.expm1(steps[:, p])  # So that τ stays positive.
    theta = np.vstack([top, top + steps])

    fall, influence = np.zeros(count), np.zeros(len(likelihood.counts))
    for rows, _, _, terms in likelihood.blocks(theta):
        changes = terms[0] - terms[1:]
        fall += changes @ likelihood.counts[rows]
        influence[rows] = abs(changes[:8]).clip(max=1).sum(axis=0) * likelihood.counts[rows]
    # Rows are taken in proportion to their influence, so that a few failures are all among them.
    chosen = np.unique(rng.choice(len(influence), SAMPLE, p=influence / influence.sum()))
    sample = likelihood.of_rows(chosen, np.ones(len(chosen)))
    changes = np.empty((count, len(chosen)))
    for rows, _, _, terms in sample.blocks(theta):
        changes[:, rows] = (terms[0] - terms[1:]) / (1 + abs(fall))[:, None]
    target = fall / (1 + abs(fall))
    fitted = slice(3 * count // 4)
    try:
        weights = nnls(changes[fitted], target[fitted], maxiter=30 * SAMPLE)[0]
    except (RuntimeError, ValueError):
        return likelihood
    if not abs(changes @ weights - target).max() < ERROR:
        return likelihood
    return likelihood.of_rows(chosen[weights > 0], weights[weights > 0])
