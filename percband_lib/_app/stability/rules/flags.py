"""Single results to investigate: those outside the specification, and regression outliers."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from percband_lib._core.model import Codes, p_of_t, renumbered
from percband_lib._extensions.terms import LinearModel, Term

from ..models import Model
from ..options import Options, specification
from ..sample import Sample

FALSE_FLAG = 0.05  # The most that the probability of any false flag may be, in one analysis.


@dataclass(frozen=True)
class Flag:
    """A result that is outside the specification, or is a regression outlier.

    Attributes
    ----------
    batch, x, y
        The result, in the user's units. An outlier is a mean if replicates were averaged.
    positions : tuple of int
        Where it, or its replicates, stand in the results that were given.
    rows : tuple of int
        Their rows, if the results were read from a table.
    studentised : float or None
        An outlier's residual, divided by a standard error that is estimated without it.
    """

    batch: Hashable
    x: float
    y: float
    positions: tuple[int, ...]
    rows: tuple[int, ...]
    studentised: float | None = None


def out_of_specification(sample: Sample, options: Options) -> tuple[Flag, ...]:
    """Single results, against both criteria, whatever the direction and the averaging."""
    lower, upper = specification(options)
    y = sample.given_y
    outside = (y < lower) | (y > upper)
    if options.below_limit == "censored":  # Such a y is only a bound, which the result is below.
        outside = np.where(sample.is_below_limit[sample.point_of], y <= lower, outside)
    return tuple(_flag(sample, [i], y[i]) for i in np.flatnonzero(outside).tolist())


def out_of_trend(sample: Sample, model: Model) -> tuple[Flag, ...]:
    """An externally studentised residual is t on df - 1. Bonferroni's bound covers them all.

    That holds only for measured results, so the model is refitted to the times that have no others.
    """
    clear = np.flatnonzero(sample.is_clear_of_limit)
    if not model.terms or not clear.size:
        return ()
    fit = refitted(sample, model.terms, clear)
    if not fit.has_scatter:
        return ()
    sse, df = np.full(len(clear), fit.sse), np.full(len(clear), float(fit.df))
    if model.has_own_variances:
        batch = sample.batches.codes[clear]
        sse = np.bincount(batch, fit.residuals**2)[batch]
        df = np.bincount(batch)[batch] - 2.0
    # A point that fixes its own line has no residual.
    tested = (fit.leverage < 1 - 1e-9) & (df > 1)
    scaled, df = fit.residuals[tested] / np.sqrt(1 - fit.leverage[tested]), df[tested] - 1
    with np.errstate(divide="ignore"):  # The other points may lie exactly on the line.
        t = scaled / np.sqrt(np.maximum(sse[tested] - scaled**2, 0) / df)
    flagged = p_of_t(t, df) * len(t) < FALSE_FLAG
    return tuple(
        _flag(sample, np.flatnonzero(sample.point_of == point).tolist(), sample.y[point], value)
        for point, value in zip(clear[tested][flagged], t[flagged].tolist(), strict=True)
    )


def refitted(sample: Sample, terms: Sequence[Term], points: Codes) -> LinearModel:
    """A model of some of the points."""
    own = [replace(t, codes=renumbered(t.codes[points])) for t in terms]
    return LinearModel(sample.scaled_x[points], sample.scaled_y[points], own)


def _flag(sample: Sample, positions: Sequence[int], y: float, t: float | None = None) -> Flag:
    point = sample.point_of[positions[0]]
    rows = () if sample.rows is None else tuple(int(sample.rows[i]) for i in positions)
    batch = sample.series_of(point).batch
    return Flag(batch, float(sample.x[point]), float(y), tuple(positions), rows, t)
