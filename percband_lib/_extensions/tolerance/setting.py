"""A request for a tolerance band, checked.

The band is m̂(x) ± σ̂ h(x), with h = multiple × (z + shape × d(x)) and d(x)² = 1/n + |s(x)|².
For an infinite shape, h = multiple × d(x).
"""

from math import inf, nan, sqrt
from typing import Any, NamedTuple

import numpy as np

from percband_lib._core import Array, bad_value, checks, refusal
from percband_lib._core.engine import KNOWN_SIGMA_DF
from percband_lib._core.model import Box, Design, checked_domain, fitted_box, in_sds

from .offset import Central, Content

KINDS = {"content": Content, "central": Central}
CRITERIA = ("volume", "width")
FAR = 1e8  # In standard deviations of x. Further out, only an end of the domain is looked at.
ENDLESS = 1e30  # An end that is this far out stands for an infinite one.


class Found(NamedTuple):
    multiple: float
    coverage: float
    volume: float
    standard_error: float = 0.0
    volume_standard_error: float = 0.0


class Setting(NamedTuple):
    design: Design
    box: Box  # On the scale of the fit.
    offset: Central
    alpha: float
    shape: float

    @property
    def nu(self) -> float:
        return min(float(self.design.df), KNOWN_SIGMA_DF)

    @property
    def parts(self) -> tuple[float, float]:
        """h / multiple is the first of these, plus the second times d."""
        return (0.0, 1.0) if self.shape == inf else (self.offset.z, self.shape)

    @property
    def ends(self) -> Array:
        """The low and the high ends of the domain, in standard deviations of each column."""
        return in_sds(self.design, np.transpose(self.box)).clip(-ENDLESS, ENDLESS)

    @property
    def is_endless(self) -> bool:
        return bool(abs(self.ends).max() == ENDLESS)

    def profile(self, d: Array) -> Array:
        """h / multiple."""
        constant, per_d = self.parts
        return constant + per_d * d

    def multiples(self, d: Array) -> tuple[float, float]:
        """The multiple is `first + c × second`, for a constant c that the search can work with.

        At the hardest of the places `d`, c counts standard errors of the band's edge.
        """
        z = self.offset.z
        profile = self.profile(d)
        error = np.hypot(d, z / sqrt(2 * self.nu))
        hardest = np.argmax((z + 2 * error) / profile)
        return z / profile[hardest], error[hardest] / profile[hardest]


def checked_proportion(value: float) -> float:
    proportion = checks.probability("proportion", value)
    if not 0.5 <= proportion <= 0.999999:
        raise bad_value(
            "proportion",
            proportion,
            "; it is the share of the population that the band must hold, from 0.5 to 0.999999.",
        )
    return proportion


def checked_setting(design: Design, asked: Any) -> Setting:
    """The shape "optimal" comes back as NaN, to be filled in by the search."""
    box = fitted_box(design, checked_domain(design, asked.domain))
    offset = KINDS[asked.kind](asked.proportion)
    shape = asked.shape
    criterion = checks.choice("criterion", asked.criterion, CRITERIA)
    optimal = isinstance(shape, str) and shape == "optimal"
    if not optimal and (isinstance(shape, str) or checks.number("shape", shape, infinite=True) < 0):
        raise bad_value("shape", shape, "; give a number from 0 to inf, or 'optimal'.")
    setting = Setting(
        design, box, offset, 1 - asked.confidence_level, nan if optimal else float(shape)
    )

    if abs(np.clip(0, *setting.ends)).max() >= FAR:
        raise refusal(
            "domain",
            f"{asked.domain} is over 10⁸ standard deviations from the data; check its units.",
        )
    if setting.is_endless:
        if setting.shape < 1e-15:  # With so little bend, even ENDLESS would be too near.
            raise refusal(
                "shape",
                f"is {shape}, but no band of constant width holds on an infinite domain, where "
                "the fit's error has no bound. Give a larger shape, or a finite domain.",
            )
        if optimal and criterion == "width":
            raise refusal(
                "criterion",
                "is 'width', but on an infinite domain every band has an infinite average width. "
                "Use 'volume', or a finite domain.",
            )
    return setting
