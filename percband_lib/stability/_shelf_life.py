"""`shelf_life`: choose the model, find each line's first crossing, and take the earliest."""

import math
import warnings
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array, Interval
from .._fit import Fit
from ._cautions import cautions, few_batches
from ._crossing import first_crossing
from ._limits import SIGN, Curve, confidence_limit
from ._models import Study
from ._options import USUAL_PROPORTION, Options, batch_codes
from ._result import BatchResult, ShelfLife


def shelf_life(
    x: ArrayLike,
    y: ArrayLike,
    *,
    lower_limit: float | None = None,
    upper_limit: float | None = None,
    direction: str | None = None,
    method: str = "mean",
    proportion: float = USUAL_PROPORTION,
    confidence_level: float = 0.95,
    domain: Interval | None = None,
    batch: Iterable[Hashable] | None = None,
    pooling: str = "test",
    pooling_level: float = 0.25,
    variance: str = "pooled",
    log: bool = False,
    time_unit: str | None = None,
) -> ShelfLife:
    """The first time at which a confidence limit meets a specification limit.

    Parameters
    ----------
    x, y : array_like
        The times and the results.
    lower_limit, upper_limit : float, optional
        The specification, in the units of y. Give one or both.
    direction : {"falling", "rising"}, optional
        If it is known beforehand, only the limit ahead is used, one-sided.
    method : {"mean", "pointwise", "simultaneous"}
        The confidence limit for the mean, as in ICH Q1E; the noncentral-t limit for a percentile;
        or the exact one-sided UV band for a percentile.
    proportion : float
        The share of results that must be within specification; "mean" does not use it. With two
        limits in play, each tail gets half of the rest.
    confidence_level : float
        With two limits in play, the mean's limits are two-sided at this level, and each
        percentile's limit is one-sided at it.
    domain : (float, float), optional
        The times to search: from 0 onward by default. "simultaneous" needs it.
    batch : array_like, optional
        A label for each result.
    pooling : {"test", "pooled", "common-slope", "separate"}
        The model, or "test" to choose it by testing slopes and then intercepts.
    pooling_level : float
        The significance level of those tests.
    variance : {"pooled", "own"}
        Whether separate lines share a variance, as in Q1E. It has no effect on the other models.
    log : bool
        Fit log y, for first-order decay. Limits and results stay in the units of y.
    time_unit : {"days", "weeks", "months", "years"}, optional
        The unit of x. With it the result gives Q1E's cap on extrapolation.

    Returns
    -------
    ShelfLife

    Warns
    -----
    UserWarning
        With fewer than three batches.

    Notes
    -----
    For a model fixed beforehand, the chance that the shelf life is later than the true one is at
    most 1 - confidence_level, whatever the number of batches and limits. Choosing the model by a
    test is not covered. The percentile is that of measured results in the batches tested.

    Examples
    --------
    >>> import percband_lib as pb
    >>> month = [0, 6, 12, 18] * 3
    >>> assay = [100.1, 98.9, 97.2, 96.1, 99.8, 98.4, 97.5, 95.8, 100.3, 98.5, 97.1, 96.2]
    >>> batch = ["A"] * 4 + ["B"] * 4 + ["C"] * 4
    >>> result = pb.stability.shelf_life(month, assay, batch=batch, lower_limit=95)
    >>> round(result.shelf_life, 1), result.status, result.model
    (21.3, 'extrapolated', 'pooled')
    """
    options = Options(
        method=method,
        lower_limit=lower_limit,
        upper_limit=upper_limit,
        direction=direction,
        proportion=proportion,
        confidence_level=confidence_level,
        domain=(0.0, math.inf) if domain is None else domain,
        pooling=pooling,
        pooling_level=pooling_level,
        variance=variance,
        log=log,
        time_unit=time_unit,
    )
    if method == "simultaneous" and domain is None:
        raise ValueError(
            "The simultaneous method needs a domain: the times that the band must cover, "
            "such as 0 to 36 months."
        )
    times, results = _checks.vector("x", x), _checks.vector("y", y)
    _checks.same_length(x=times, y=results)
    study = Study(times, options.response(results), *batch_codes(batch, times))
    result = _analyse(study, results, options)
    if len(study.names) < 3:
        warnings.warn(few_batches(result), stacklevel=2)
    return replace(result, warnings=tuple(cautions(result)))


@dataclass(frozen=True)
class _Outcome:
    """Where one line's limits first leave the specification."""

    fit: Fit
    curves: dict[str, Curve]
    side: str | None
    time: float | None
    rank: tuple[int, float]  # the worst line has the least

    def status(self, last_time: float) -> str:
        if self.time is None:
            return "broken-at-start" if self.side else "not-reached"
        return "extrapolated" if self.time > last_time else "reached"


def _margin(curve: Curve, specification: float, side: str, x: Array) -> Array:
    return SIGN[side] * (specification - curve(x))


def _follow(fit: Fit, options: Options) -> _Outcome:
    limit = partial(confidence_limit, fit, method=options.method, domain=options.domain)
    curves = {s: limit(side=s, tail=options.tail, level=options.level) for s in options.sides}
    outcomes = [_Outcome(fit, curves, None, None, rank=(2, 0.0))]
    for side, curve in curves.items():
        margin = partial(_margin, curve, options.specification(side), side)
        at_start = float(margin(np.array(options.domain[:1]))[0])
        if at_start <= 0:
            outcomes.append(_Outcome(fit, curves, side, None, rank=(0, at_start)))
        elif (time := first_crossing(margin, fit.design, options.domain)) is not None:
            outcomes.append(_Outcome(fit, curves, side, time, rank=(1, time)))
    return min(outcomes, key=lambda outcome: outcome.rank)


def _analyse(study: Study, y: Array, options: Options) -> ShelfLife:
    name = study.choose(options.pooling, options.pooling_level)
    model = study.models[name]
    pooled = name == "pooled"
    line = study.own_line if name == "separate" and options.variance == "own" else model.line
    outcomes = [_follow(line(group), options) for group in range(len(model.n))]
    last_time = float(study.x.max())
    batches = []
    for group, rows in enumerate(study.members):
        outcome = outcomes[0 if pooled else group]
        status = outcome.status(last_time if pooled else study.x[rows].max())
        data = study.x[rows], y[rows], model.residuals[rows]
        found = study.names[group], outcome.time, status, outcome.side, outcome.fit
        batches.append(BatchResult(*found, *data, outcome.curves, options.log))
    worst = min(range(len(outcomes)), key=lambda group: outcomes[group].rank)
    return ShelfLife(
        shelf_life=outcomes[worst].time,
        status=outcomes[worst].status(last_time),
        model=name,
        p_slopes=study.p_value("common-slope", "separate"),
        p_intercepts=study.p_value("pooled", "common-slope"),
        batches=tuple(batches),
        limiting_batch=study.names[worst] if outcomes[worst].side and not pooled else None,
        side=outcomes[worst].side,
        sides=options.sides,
        lack_of_fit=study.lack_of_fit(name),
        extrapolation_cap=options.cap(last_time),
        warnings=(),
        **vars(options),
    )
