"""Results that never change, as those of a coarsely rounded test may not."""

import numpy as np

from percband_lib._core import Texts, frozen_by_name
from percband_lib._core.bands import Level, Limit
from percband_lib._core.fit import line_through
from percband_lib._core.model import Design

from ..options import Options, sides_of
from ..sample import Sample, Series
from .model import Bounds, FittedLine, Model


@frozen_by_name
class Unchanging(Model):
    has_scatter = False

    def findings(self, leading: FittedLine) -> Texts:
        return {}


def unchanging(sample: Sample, options: Options) -> Model | None:
    """Level lines, if each series gave one value at all times."""
    x, y = sample.scaled_x, sample.scaled_y
    if len(x) < len(sample.series) + 2 or not sample.has_slope.any():
        return None
    if any(np.ptp(y[points]) > 1e-15 * abs(y[points]).max() for points in sample.members):
        return None
    design = Design.from_x(x)

    def line(owner: Series, series: tuple[int, ...]) -> FittedLine:
        points = np.concatenate([sample.members[i] for i in series])
        value = float(y[points[0]])
        limits: dict[str, Limit] = dict.fromkeys(sides_of(options), Level(value))
        bounds = Bounds(owner, limits, sample.x[points].max())
        return FittedLine(owner, series, line_through(design, value, 0.0, 0.0), bounds)

    if len({y[points[0]] for points in sample.members}) == 1:
        name = "pooled"
        lines = [line(Series(None, {}), tuple(range(len(sample.series))))]
    else:
        name = "common-slope"
        lines = [line(one, (i,)) for i, one in enumerate(sample.series)]
    return Unchanging(
        name=name,
        description="The results never change, so there is no scatter and nothing to test.",
        options=options,
        lines=tuple(lines),
        residuals=np.zeros(len(x)),
    )
