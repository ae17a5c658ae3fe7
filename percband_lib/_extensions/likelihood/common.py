"""What all the bands of a likelihood fit share: the domain as angles, and the method in words."""

from typing import Any

import numpy as np

from percband_lib._core import Array, Record, refusal
from percband_lib._core.assumptions import BandCode
from percband_lib._core.bands import Limits, Statement
from percband_lib._core.model import checked_domain, fitted_box, in_sds, sd_of

from .result import LikelihoodFit

FURTHEST = 1e6  # In standard deviations of x. An end further out is as good as infinite.


def angles_of(fit: LikelihoodFit, asked: Statement) -> Array:
    """The low and the high ends of the domain, as the book's angle for each covariate."""
    design = fit.design
    box = checked_domain(design, asked.domain)
    # A changing spread has no bound on an infinite domain.
    if fit.spread != "constant" and not (
        np.isfinite(box).all() and (fit.spread != "power" or box[0][0] > 0)
    ):
        need = "finite and positive" if fit.spread == "power" else "finite"
        problem = "is {:.12g} to {:.12g}".format(*box[0])
        raise refusal("domain", f"{problem}; with this spread its ends must be {need}.")
    scores = in_sds(design, np.transpose(fitted_box(design, box)))
    return np.arctan(scores.clip(-FURTHEST, FURTHEST))


def points_at(fit: LikelihoodFit, angles: Array) -> Array:
    return fit.design.mean + np.tan(angles) * sd_of(fit.design)


def from_draws(
    fit: LikelihoodFit,
    asked: Statement,
    curves: Any,
    error: float,
    facts: Record | None = None,
    **details: str,
) -> Limits:
    estimate, lower, upper = curves
    pivot = fit._of_pivot.pivot
    notes = []
    method = "weighted draws, given the standardised residuals"
    if pivot.is_censored:
        method = "weighted draws, and never narrower than the likelihood ratio"
    if not pivot.is_proper:  # Then the likelihood does not vanish as σ grows.
        ends = points_at(fit, angles_of(fit, asked))
        for side, limit in ("lower", lower), ("upper", upper):
            if side in asked.sides and np.isinf(limit.at(ends)).any():
                notes.append(
                    BandCode.UNBOUNDED(
                        f"The {side} limit is unbounded on some or all of the domain: the "
                        "inspections do not show that more units fail as time goes on.",
                        "Inspect more units, or over a wider range of times.",
                    )
                )
    details = {
        "method": method,
        "integration": f"the level has a standard error of {error:.1g}",
    } | details
    is_slow = pivot.is_censored or not asked.is_simultaneous
    return Limits(
        estimate, lower, upper, details, facts or {}, error, tuple(notes), is_slow=is_slow
    )
