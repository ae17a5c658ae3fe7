"""`fit_batches`, and the limits that `pointwise_band` gives for it."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from percband_lib._core import Given, Record, Texts, checks, frozen_by_name, refusal, short
from percband_lib._core.assumptions import BandCode, InForce
from percband_lib._core.bands import Limits, OnGrid, Pointwise, answers
from percband_lib._core.fit import BaseFit, Fit, on_design
from percband_lib._core.model import Design, XScale, checked_data, codes_of, members_of

from ..groups import grouped_model, residuals_of
from .pivot import HIGHEST_LEVEL, BatchLines, GeneralisedPivot


def fit_batches(
    x: Given,
    y: ArrayLike,
    batch: Any,
    *,
    log: bool = False,
    x_scale: XScale = "linear",
    data: Any = None,
) -> BatchFit:
    """Fit a line for each batch, or with no x a mean, as a random sample of all batches.

    `pointwise_band` then bounds a percentile of the results of future batches, such as a basis
    value. Its level is close to the one asked for, and not exact. At least three batches are
    needed. The other arguments are those of `fit_linear`.

    Examples
    --------
    >>> import percband_lib as pb
    >>> strength = [101, 99, 103, 95, 97, 94, 106, 104, 105, 99, 100, 98]
    >>> fit = pb.fit_batches(None, strength, ["A"] * 3 + ["B"] * 3 + ["C"] * 3 + ["D"] * 3)
    >>> pb.pointwise_band(fit, quantile=0.1, side="lower").evaluate().lower.round(1)
    array([83.2])
    """
    x, y, batch = checks.from_table(data, x=x, y=y, batch=batch)
    given = checked_data(x, y, 1, log, x_scale)
    codes, names = codes_of("batch", batch, given.y)
    model = grouped_model(given, codes)
    lines = {name: model.line(rows[0]) for name, rows in zip(names, members_of(codes), strict=True)}
    usable = {name: line for name, line in lines.items() if line}
    if len(usable) < 3:
        need = "" if x is None else " with two different values of x"
        raise refusal(
            "batch",
            f"names {len(usable)} batches{need}, but the variation between batches needs at "
            "least three. Add batches, or leave it out to speak only of those tested.",
        )
    single = ", ".join(short(name) for name in names if name not in usable)
    left_out = (
        f"These batches have only one value of x, and so no line, and were left out: {single}."
    )
    return of_lines(
        usable,
        given.design,
        **given.kept(),
        residuals=model.residuals,
        _checked=residuals_of(given, model, codes, names),
        _notes=(BandCode.ONE_TIME_POINT(left_out),) if single else (),
    )


def of_lines(lines: dict[Any, Fit], design: Design, **more: Any) -> BatchFit:
    """The fitted line is the mean of the batches' own."""
    own = BatchLines(list(lines.values()))
    each = np.c_[own.at(np.array(design.mean))[0] * own.sigma, own.slope * design.sxx**0.5]
    estimates = on_design(design, each.mean(axis=0), np.cov(each.T) / len(each))
    return BatchFit(
        **estimates, sigma=own.sigma, df=own.df, batches=tuple(lines), _lines=own, **more
    )


@frozen_by_name
class BatchFit(BaseFit):
    """Batches as a random sample of all batches. Make one with `fit_batches`.

    Its line is the mean of those of the `batches` that were used. `sigma`, `df` and the residuals
    are within batches.
    """

    batches: tuple[Hashable, ...]
    df: float
    _lines: BatchLines
    _is_for_means: bool = False  # Whether limits are for the batches' means.

    _levels = (0.5, HIGHEST_LEVEL)
    _precision = "close to the one stated"
    _population = " of all batches"

    @property
    def _assumption(self) -> str:
        batches = "the batches are a random sample from a normal population"
        return f"{batches}, and within each {super()._assumption}"

    @property
    def _in_force(self) -> InForce:
        return {
            name: value for name, value in super()._in_force.items() if name in ("log", "x_scale")
        }

    @property
    def _rows(self) -> Texts:
        return super()._rows | {
            "batches": f"{len(self.batches)}, with {self._count} results",
            "sigma": f"{self.sigma:.5g} within batches, on {self.df} degrees of freedom",
        }

    def _record(self) -> Record:
        return super()._record() | {"batches": len(self.batches)}


@answers(BatchFit, Pointwise)
def _limits(fit: BatchFit, asked: Pointwise, rng: Any) -> Limits:
    z = ndtri(asked.quantile)

    def limit(sign: int) -> OnGrid:
        pivot = GeneralisedPivot(
            len(fit.batches), fit.df, sign * z, 1 - asked.tail, not fit._is_for_means
        )
        return OnGrid(fit.design, partial(fit._lines.limit, pivot, sign))

    estimate = OnGrid(fit.design, partial(fit._lines.estimate, z))
    return Limits(estimate, limit(-1), limit(1), {"method": "a generalised pivot"}, is_slow=True)
