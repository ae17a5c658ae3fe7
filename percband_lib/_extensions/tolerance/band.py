"""`tolerance_band` and its result."""

from dataclasses import dataclass
from math import inf, isfinite, isnan
from typing import Any, Literal

import numpy as np

from percband_lib._core import checks, percent
from percband_lib._core.bands import (
    Band,
    Curve,
    Limits,
    Statement,
    Words,
    answer,
    answers,
    coverage_row,
    mean_w,
    width_row,
)
from percband_lib._core.fit import BaseFit, Fit

from .draws import Draws, estimated_multiple, estimated_volume
from .setting import KINDS, Found, Setting, checked_proportion, checked_setting
from .shape import best_shape
from .strips import exact_multiple

_SEARCH_POINTS = 256  # In each scrambling. Every shape sees the same points, so few will do.


def tolerance_band(
    fit: BaseFit,
    *,
    proportion: float,
    domain: Any = None,
    confidence_level: float = 0.95,
    kind: Literal["content", "central"] = "content",
    shape: float | Literal["optimal"] = 2.0,
    criterion: Literal["volume", "width"] = "volume",
    rng: Any = 0,
) -> "ToleranceBand":
    """A band that holds a share of the population at every x of the domain: a reference range.

    The band is the fit ± sigma × multiple × (z + shape × d(x)). Here z is the normal quantile at
    (1 + proportion) / 2, and d(x) is the standard error of the fitted mean, in units of sigma.

    Parameters
    ----------
    fit : Fit or LikelihoodFit
        A likelihood fit's band is built about its two percentiles, and has no `shape`.
    proportion : float
        The share of the population to hold, from 0.5.
    domain : (low, high), or one such pair for each covariate
        Where the band must hold, in the units of x. An end may be infinite, unless `shape` is 0.
        Only one sample, with no x, takes none.
    confidence_level : float
        The probability that the band holds on the whole domain.
    kind : {"content", "central"}
        Whether any such share will do, or it must be the one between two equal tails.
    shape : float or "optimal"
        From 0, for a constant width, to inf, for a half-width of sigma × multiple × d(x).
    criterion : {"volume", "width"}
        What "optimal" makes least.
    rng : int or numpy.random.Generator
        A seed, used only with more than two coefficients or a likelihood fit.

    Examples
    --------
    At one x, the band is the ordinary tolerance interval, whose tabled factor here is 2.856.

    >>> import percband_lib as pb
    >>> fit = pb.Fit.from_summary(pb.Design.line(n=10, df=9), coef=(0, 0), sigma=1)
    >>> pb.tolerance_band(fit, proportion=0.9, domain=(0, 0)).evaluate(0).upper.round(3)
    array([2.856])
    """
    asked = Content(
        proportion=proportion,
        domain=domain,
        confidence_level=confidence_level,
        kind=kind,
        shape=shape,
        criterion=criterion,
    )
    return answer(ToleranceBand, fit, asked, rng)


@dataclass(kw_only=True)
class Content(Statement):
    """A proportion of the population lies between the limits, at every x at once."""

    proportion: float
    kind: str = "content"
    shape: float | str = 2.0
    criterion: str = "volume"

    asked_with = "tolerance_band"
    is_simultaneous = True
    for_least_squares = ("shape", "criterion")

    def __post_init__(self) -> None:
        self.proportion = checked_proportion(self.proportion)
        checks.choice("kind", self.kind, KINDS)
        super().__post_init__()

    def words(self, fit: BaseFit) -> Words:
        share = ("the central " if self.kind == "central" else "") + percent(self.proportion)
        subject = f"{'' if self.kind == 'central' else 'at least '}{share} of the population"
        name = "simultaneous tolerance band" if fit.design.degree else "tolerance interval"
        title = f"{self.level} {name} for {share} of the population"
        limits = f"{self.level} tolerance band for {share}"
        return Words(subject, "fit", limits, title, self.promise(fit, subject))


@answers(Fit, Content)
def _limits(fit: Fit, asked: Content, rng: Any) -> Limits:
    setting = checked_setting(fit.design, asked)
    is_line = fit.design.coefficients <= 2
    rng = checks.generator(rng)
    criterion = asked.criterion if isnan(setting.shape) else None
    if criterion:
        setting = setting._replace(shape=_optimal_shape(fit, setting, criterion, rng))
    found = exact_multiple(setting) if is_line else estimated_multiple(setting, rng)
    width = _average_width(fit, setting, found.multiple)
    digits = 5 if is_line else 3
    details = {
        "estimate": "the fitted mean",
        **width_row(fit, width),
        "method": "numerical integration" if is_line else "quasi-Monte Carlo",
        **coverage_row(found.coverage, found.standard_error),
        "multiple": f"{found.multiple:.{digits + 1}g}",
        "shape": f"{setting.shape:.4g}" + (f" (of least {criterion})" if criterion else ""),
    }
    if isfinite(found.volume):
        error = found.volume_standard_error / found.volume
        details["volume"] = f"{found.volume:.{digits}g}"
        details["volume"] += f" (standard error {error:.2%})" if error else ""
    constant, per_d = (found.multiple * part for part in setting.parts)
    facts = found._asdict() | {
        "shape": setting.shape,
        "criterion": criterion,
        "average_width": width,
    }
    lower, upper = Curve(fit, -constant, -per_d), Curve(fit, constant, per_d)
    return Limits(Curve(fit), lower, upper, details, facts, found.standard_error)


def _average_width(fit: Fit, setting: Setting, multiple: float) -> float:
    constant, per_d = setting.parts
    return float(2 * fit.sigma * multiple * (constant + per_d * mean_w(fit.design, setting.box)))


def _optimal_shape(fit: Fit, setting: Setting, criterion: str, rng: np.random.Generator) -> float:
    seed = int(rng.integers(2**63))

    def measure(trial: Setting) -> Found:
        if fit.design.coefficients <= 2:
            return exact_multiple(trial)
        same = np.random.default_rng(seed)
        found = Draws(trial, _SEARCH_POINTS, same).solve()
        return found._replace(
            volume=estimated_volume(trial, found.multiple, _SEARCH_POINTS, same)[0]
        )

    # A domain with no interior has no finite volume, so there both criteria mean the width.
    by_volume = criterion == "volume" and measure(setting._replace(shape=2.0)).volume < inf

    def size(shape: float) -> float:
        if shape == 0 and setting.is_endless:
            return inf
        found = measure(trial := setting._replace(shape=shape))
        return found.volume if by_volume else _average_width(fit, trial, found.multiple)

    if all(low == high for low, high in setting.box) or (not by_volume and size(2.0) == inf):
        return 2.0  # No shape is better than another.
    return best_shape(size)


class ToleranceBand(Band):
    """The `Band` from `tolerance_band`.

    Its ``estimate`` is the fitted mean, and no percentile. Besides those below, its attributes
    are the arguments.

    Attributes
    ----------
    multiple, shape : float
        The band's two numbers. With "optimal", `shape` is the one that was found.
    criterion : {"volume", "width"} or None
        What the shape was chosen by; None if it was given.
    coverage : float
        The probability that the band holds on the whole domain, computed from those two numbers.
    volume : float
        Of the confidence set for the coefficients and sigma, free of units; inf at a single x.
    average_width : float
        On the scales of the fit; inf on an infinite domain.
    standard_error, volume_standard_error : float
        Of the `coverage` and the `volume`. Both are 0 for a straight line.
    """
