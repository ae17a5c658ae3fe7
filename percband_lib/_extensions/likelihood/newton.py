"""Newton's method: to the top of the likelihood, or round one of its contours."""

from typing import Any

import numpy as np

from percband_lib._core import Array, Arrays, Function

from .likelihood import Likelihood

STEPS = 200
TINY = 1e-30  # A step of this size along the imaginary axis gives a derivative with no rounding.


@np.errstate(all="ignore")  # A step that overflows is rejected for its likelihood.
def maximum(likelihood: Likelihood, start: Array) -> Arrays:
    """θ̂ and its covariance."""
    theta = start[None]
    p = likelihood.X.shape[1]
    for _ in range(STEPS):
        value, step, covariance, gain = _newton(likelihood, theta)
        if not gain[0] > 1e-15:
            break
        theta = _towards(likelihood, theta, step, floor=value - 1e-13 * abs(value))
    # The climb also ends on a ridge, or as σ runs to 0, so its answer is checked.
    units = np.r_[np.ones(p), theta[0, p], np.ones(len(start) - p - 1)]
    widest = abs(np.diag(covariance[0])).max() if theta[0, p] < 1e8 else np.inf
    if not (
        gain[0] < 1e-9 and widest < 1e6 * max(units) ** 2 and abs(theta[0, p + 1 :]).sum() < 20
    ):
        raise no_maximum()
    return theta[0], covariance[0]


@np.errstate(all="ignore")
def extremes(likelihood: Likelihood, top: Array, radius: float, quantity: Function) -> Array:
    """The greatest of each `quantity` where 2(ℓ̂ - ℓ) is at most `radius` squared.

    Each step goes to the greatest on the ellipsoid of the local quadratic (Venzon and Moolgavkar
    1988). A quantity that does not settle has no bound, and is inf.
    """
    contour = likelihood.at(top[None]) - radius**2 / 2
    theta = np.tile(top, (len(quantity(top)), 1))
    for _ in range(STEPS // 3):
        value, step, covariance, gain = _newton(likelihood, theta)
        slope = quantity(theta + TINY * 1j * np.eye(len(top))[:, None]).imag.T
        slope /= abs(slope).max(axis=1, keepdims=True)
        uphill = _times(covariance, slope)
        reach = np.maximum(2 * (value - contour) + gain, 0) / np.sum(slope * uphill, axis=1)
        step += uphill * np.sqrt(reach)[:, None]
        change = abs(np.sum(slope * step, axis=1)) / np.sqrt(np.sum(slope * uphill, axis=1))
        change += abs(value - contour)
        theta = _towards(likelihood, theta, step, floor=np.minimum(value, contour) - 1)
        if change.max() < 1e-7:
            break
    return np.where(change < 0.01, quantity(theta), np.inf)


def _newton(likelihood: Likelihood, theta: Array) -> Arrays:
    """The log likelihood, the step to its quadratic's top, the covariance, and twice the gain."""
    value, gradient, information = likelihood.derivatives(theta)
    covariance: Any = np.linalg.inv(np.nan_to_num(information) + 1e-11 * np.eye(theta.shape[1]))
    step = _times(covariance, gradient)
    return value, step, covariance, abs(np.sum(gradient * step, axis=1))


def _towards(likelihood: Likelihood, theta: Array, step: Array, floor: Array) -> Array:
    """Each step is halved until its log likelihood is above the floor."""
    failing = np.arange(len(theta))
    for _ in range(50):
        failing = failing[likelihood.at((theta + step)[failing]) < floor[failing]]
        if not failing.size:
            break
        step[failing] /= 2
    step[failing] = 0.0
    return theta + step


def _times(matrices: Array, vectors: Array) -> Array:
    return (matrices @ vectors[..., None])[..., 0]


def no_maximum() -> ValueError:
    return ValueError(
        "The likelihood has no maximum: the results leave no scatter about the fit, or do not "
        "determine it. Check that no flag is reversed, add measured results, or fit a simpler "
        "model."
    )
