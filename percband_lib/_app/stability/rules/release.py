"""Release limits, after Allen, Dukes and Gerger (1991).

A batch that measures r at release, as the mean of m results, has a true mean at the time T of
about r + bT. With a common slope b, the error of that is Student's t times

    sqrt(T² se(b)² + σ̂²/m).

So the lower release limit is h - bT, plus t times that root. At T = 0 only the assay's term is
left, and that is what binds on the side that the attribute moves away from.
"""

from dataclasses import dataclass
from math import floor, isinf, sqrt

import numpy as np
from scipy.special import stdtrit

from percband_lib._core import (
    Blocks,
    Diagnostics,
    Notes,
    Paragraph,
    Result,
    Texts,
    Warnings,
    bad_value,
    checks,
    percent,
)
from percband_lib._core.model import SCALES, scale_of_y

from ...reading import some
from ..codes import StabilityCode
from ..findings import Findings
from ..options import SIGN, criterion
from ..sample import Series
from .durations import duration

Limits = dict[str, float | None]


@dataclass(frozen=True, repr=False, kw_only=True)
class ReleaseLimits(Result):
    """What a new batch must measure at release. Print it for a summary.

    Attributes
    ----------
    lower, upper : float or None
        Limits for the mean of the results at release; None where there is no specification limit.
    at : float
        The time until which the batch's true mean is to stay within specification.
    replicates : int
        How many results are averaged at release.
    confidence_level : float or None
        That of each limit, one-sided. It is None if the results never change.
    statement : str
        The limits and their promise, in words. There they are rounded inward, to the decimals of
        the specification. To keep the 0 of 95.0, give that limit as ``Decimal("95.0")``.
    diagnostics : tuple of Diagnostic
    """

    lower: float | None
    upper: float | None
    at: float
    replicates: int
    confidence_level: float | None
    statement: str
    diagnostics: Diagnostics
    _printed: Texts

    def _blocks(self) -> Blocks:
        return [Paragraph("Release limits", self.statement), Warnings(self.diagnostics)]


def release_limits(result: Findings, at: float, replicates: int) -> ReleaseLimits:
    at = checks.number("at", at)
    replicates = checks.count("replicates", replicates, least=1)
    start = _time_of_release(result)
    if at < start:
        raise bad_value("at", at, f", which is before release; give a time from {start:.12g}.")
    fit = result._model.line_for_release()
    y_scale = scale_of_y(result.log)
    span = np.diff(SCALES[result.x_scale].forward([start, at]))[0]
    t = stdtrit(fit.df, result.confidence_level) * fit.sigma
    at_release = t / sqrt(replicates)
    at_end = t * sqrt(span * span / fit.design.sxx + 1 / replicates)

    limits: Limits = dict.fromkeys(SIGN)
    for side, sign in SIGN.items():
        level = criterion(result, side)
        if level is not None and (level > 0 or not result.log):
            margin = max(at_release, at_end + sign * fit.coef[1] * span)
            limits[side] = float(y_scale.back(y_scale.forward(level) - sign * margin))
            if isinf(limits[side] or 0):
                raise bad_value("at", at, ", too far beyond the data; check its units.")
    printed = _rounded_inward(limits, result._decimals)
    return ReleaseLimits(
        **limits,
        at=at,
        replicates=replicates,
        confidence_level=result.confidence_level if result._model.has_scatter else None,
        statement=_statement(result, printed, at, replicates),
        diagnostics=tuple(_cautions(result, limits, printed)),
        _printed=printed,
    )


def _time_of_release(result: Findings) -> float:
    """Time 0 has no logarithm, so on that scale the data's first time stands for it."""
    return result._sample.x.min() if result.x_scale == "log" else 0.0


def _rounded_inward(limits: Limits, decimals: int) -> Texts:
    """With more decimals only where these would close a gap that the limits leave open."""
    # With these signs, inward is downward on both sides, and the two sum to the room between them.
    signed = {side: SIGN[side] * limit for side, limit in limits.items() if limit is not None}
    for places in range(decimals, decimals + 15):
        # The 1e-9 keeps a limit that is on the grid, but for rounding error, where it is.
        steps = {side: floor(limit * 10.0**places + 1e-9) for side, limit in signed.items()}
        if len(steps) < 2 or sum(signed.values()) <= 0 or sum(steps.values()) >= 0:
            break
    return {side: f"{SIGN[side] * n / 10**places + 0.0:.{places}f}" for side, n in steps.items()}


def _statement(result: Findings, printed: Texts, at: float, replicates: int) -> str:
    bounds = {"lower": "at least", "upper": "at most"}
    needs = " and ".join(f"{bounds[side]} {limit}" for side, limit in printed.items())
    unit = "pull's mean" if result.average_replicates else "result"
    mean = "The geometric mean" if result.log else "The mean"
    subject = f"{mean} of {replicates} {unit}s" if replicates > 1 else f"One {unit}"
    start = _time_of_release(result)
    when = f", taken to be at {duration(result, start)} as in the data," if start else ""
    requirement = f"{subject} at release{when} must be {needs}."
    if not result._model.has_scatter:
        return f"{requirement} That is only the specification, with no margin for error."
    return (
        f"{requirement} The batch's true mean then stays within specification to "
        f"{duration(result, at)}, with {percent(result.confidence_level)} confidence for each "
        "limit, if it changes at the same rate as the batches tested."
    )


def _cautions(result: Findings, limits: Limits, printed: Texts) -> Notes:
    if not result._model.has_scatter:
        yield StabilityCode.NO_SCATTER(
            "The results never change, so no scatter could be estimated, and the release limits "
            "have no confidence level.",
            "Ask for the results with more digits.",
        )
    low, high = float(printed.get("lower", "-inf")), float(printed.get("upper", "inf"))
    if low > high or (limits["lower"] is not None and limits["lower"] == limits["upper"]):
        yield StabilityCode.RELEASE_LIMITS(
            f"The release limits leave no room: the lower, {printed['lower']}, is not below the "
            f"upper, {printed['upper']}.",
            "Shorten the time, or average more results at release.",
        )
    sample = result._sample
    failed = []
    for series, points in zip(sample.series, sample.members, strict=True):
        time = sample.x[points].min()
        first = sample.y[points][sample.x[points] == time].mean()
        if not low <= first <= high:
            whose = "" if series == Series(None, {}) else f" ({series})"
            when = f" at {duration(result, time)}" if time else ""
            failed.append(f"{first:.10g}{whose}{when}")
    if failed:
        yield StabilityCode.RELEASE_LIMITS(
            f"{len(failed)} of the {len(sample.series)} batches tested would not have passed these "
            f"release limits with their first results: {some(failed)}."
        )
    if result.method != "mean":
        yield StabilityCode.RELEASE_LIMITS(
            "Release limits are for a batch's mean, though this shelf life is for a percentile."
        )
