"""Where a line's confidence limits first leave the specification."""

from typing import NamedTuple

import numpy as np

from percband_lib._core.bands import Level
from percband_lib._core.model import SCALES

from ..models import Bounds
from ..options import Options, scaled_criterion, scaled_domain


class Crossing(NamedTuple):
    side: str | None  # The acceptance criterion that is met, or that fails at the start.
    time: float | None
    rank: tuple[int, float]  # The worst has the least.

    def status(self, last_time: float) -> str:
        if self.time is None:
            return "broken-at-start" if self.side else "not-reached"
        return "extrapolated" if self.time > last_time else "reached"


def first_crossing(bounds: Bounds, options: Options) -> Crossing:
    """The limits are on the scales of the fit, and the crossing is in the user's units."""
    found = [Crossing(None, None, rank=(2, 0.0))]
    for side, limit in bounds.limits.items():
        margin = bounds.margin(side, options)
        if margin < 0 or (margin == 0 and not isinstance(limit, Level)):
            found.append(Crossing(side, None, rank=(0, margin)))
        elif times := limit.crossings(scaled_criterion(options, side), scaled_domain(options)):
            time = float(SCALES[options.x_scale].back(times[0]))
            if np.isfinite(time):
                found.append(Crossing(side, time, rank=(1, time)))
    return min(found, key=lambda crossing: crossing.rank)
