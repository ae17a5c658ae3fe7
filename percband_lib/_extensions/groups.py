"""`fit_groups`: one model, handed out as one fit for each group."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from percband_lib._core import ArgumentError, Given, Option, Record, checks, needs_x
from percband_lib._core.fit import words
from percband_lib._core.model import Codes, Data, Residuals, XScale, codes_of, members_of

from .likelihood import Distribution, LikelihoodOfTerms, observations
from .terms import LinearModel, Term


def fit_groups(
    x: Given,
    y: ArrayLike,
    group: Any,
    *,
    common_slope: bool = False,
    log: bool = False,
    x_scale: XScale = "linear",
    distribution: Distribution = "normal",
    right_censored: Given = None,
    left_censored: Given = None,
    interval_start: Given = None,
    data: Any = None,
) -> dict[Hashable, Any]:
    """Fit a line for each group, or with no x a mean, and one sigma for them all.

    A band from one of these fits has its level for that group, and not for all groups at once.

    Parameters
    ----------
    x : array_like or None
    y : array_like
    group : array_like
        A label for each result.
    common_slope : bool
        Fit parallel lines.
    log, x_scale, data
        As for `fit_linear`.
    distribution, right_censored, left_censored, interval_start
        As for `fit_likelihood`. Complete normal results are fitted by least squares.

    Returns
    -------
    dict
        Each group's `Fit` or `LikelihoodFit`, by its label, in order of first appearance.

    Examples
    --------
    >>> import percband_lib as pb
    >>> strength = [101, 99, 103, 98, 81, 84, 79, 80]
    >>> fits = pb.fit_groups(None, strength, ["dry"] * 4 + ["wet"] * 4)
    >>> pb.pointwise_band(fits["wet"], quantile=0.1, side="lower").evaluate().lower.round(1)
    array([74.6])
    """
    observed = observations(
        x, y, right_censored, left_censored, interval_start, data, distribution, log, x_scale
    )
    _, group = checks.from_table(data, y=y, group=group)
    given = observed.data
    codes, names = codes_of("group", group, observed.censored)
    if checks.flag("common_slope", common_slope) and x is None:
        raise needs_x("common_slope")
    model = grouped_model(given, codes, common_slope)
    likelihood = None
    if observed.distribution == "normal" and not np.ptp(observed.ends, axis=1).any():
        checked = residuals_of(given, model, codes, names)
    else:
        likelihood = LikelihoodOfTerms(observed, model.terms)
        checked = likelihood.checked(model.grouped(codes, names))
    shape = (
        "parallel lines" if common_slope else f"{words.shape_of_mean(given.design)} for each group"
    )
    fits: dict[Hashable, Any] = {}
    for name, rows in zip(names, members_of(codes), strict=True):
        own: Record = {"group": name, "_checked": checked, "_shape": shape}
        if (line := model.line(rows[0])) is None:
            raise ArgumentError(
                f"The group {name!r} has only one value of x, and so no slope. Leave it out, or "
                "share the others' slope with ",
                Option("common_slope", True),
                ".",
            )
        if likelihood:
            fits[name] = likelihood.line(rows[0], rows, **own)
        else:
            design = replace(line.design, _x_scale=given.design._x_scale)
            fits[name] = replace(
                line, design=design, residuals=model.residuals[rows], **given.kept(rows), **own
            )
    return fits


def grouped_model(data: Data, codes: Codes, common_slope: bool = False) -> LinearModel:
    if data.design.covariates > 1:
        raise ValueError(f"x has {data.design.covariates} columns; groups and batches take one.")
    terms = [Term("group", codes)]
    if data.x is not None:
        terms.append(Term("slope", np.zeros_like(codes) if common_slope else codes, is_slope=True))
    model = LinearModel(data.columns[:, 0], data.response, terms)
    if not model.has_scatter:
        raise ValueError(
            f"The fit is perfect: the {len(data.y)} results leave no scatter within their "
            f"{terms[0].groups} groups. A band needs some; add results, or use fewer groups."
        )
    return model


def residuals_of(
    data: Data, model: LinearModel, codes: Codes, names: Sequence[Hashable]
) -> Residuals:
    return Residuals(data, model.residuals / model.sigma, model.sigma, model.grouped(codes, names))
